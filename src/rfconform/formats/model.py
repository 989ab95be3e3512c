"""The base of every file's model, and what its validation errors say to a person."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator
from pydantic_core import ErrorDetails

from rfconform.formats.text import fold, iso_date, plain, shown


def _as_typed(value: object) -> object:
    return str(value).lower() if isinstance(value, bool) else value


Text = Annotated[str, BeforeValidator(_as_typed)]
"""Free text. A scalar such as 0012, 1.10, yes or 2026-01-01 stays as it was typed."""


@dataclass(frozen=True)
class _Unknown:
    """Stands in for an unknown key's value, to carry the known keys into pydantic's error."""

    known: tuple[str, ...]


class Model(BaseModel):
    """Keys and keywords are taken in any letter case and width; free text is kept as typed."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, data: Any) -> Any:
        if not isinstance(data, dict) or cls.model_config.get("extra") != "forbid":
            return respell(cls, data)
        known = tuple(key for key, _ in _keys(cls).values())
        return {
            key: value if key in known or key in cls.model_fields else _Unknown(known)
            for key, value in respell(cls, data).items()
        }


def respell(annotation: Any, value: Any) -> Any:
    """`value` with its keys, keywords and digits spelt as the type spells them."""
    for option in _options(annotation):
        origin, arguments = get_origin(option), get_args(option)
        is_class = origin is None and isinstance(option, type)
        if isinstance(value, dict):
            if is_class and issubclass(option, BaseModel):
                value = _respell_fields(option, value)
            elif origin in (dict, Mapping):
                keys, values = arguments
                value = {respell(keys, key): respell(values, item) for key, item in value.items()}
        elif isinstance(value, list):
            if origin in (list, set, frozenset, Sequence) or Ellipsis in arguments:
                value = [respell(arguments[0], item) for item in value]
            elif origin is tuple:
                kinds = arguments + (Any,) * len(value)
                value = [respell(*pair) for pair in zip(kinds, value, strict=False)]
        elif isinstance(value, bool):
            if option in (int, float) and bool not in _options(annotation):
                value = _as_typed(value)  # pydantic would take true for 1
        elif isinstance(value, str):
            if is_class and issubclass(option, Enum):
                origin, arguments = Literal, tuple(member.value for member in option)
            if origin is Literal and value not in arguments:
                value = {fold(str(word)): word for word in arguments}.get(fold(value), value)
            elif option in (int, float, bool) and str not in _options(annotation):
                value = plain(value)
            elif is_class and option.__name__ == "date":
                value = iso_date(value)
    return value


def _respell_fields(model: type[BaseModel], data: dict[Any, Any]) -> dict[Any, Any]:
    result = {}
    for typed, value in data.items():
        key, annotation = _keys(model).get(fold(str(typed)), (typed, Any))
        result[typed if key in data else key] = respell(annotation, value)
    return result


@cache
def _keys(model: type[BaseModel]) -> dict[str, tuple[str, Any]]:
    if not model.__pydantic_complete__ and "ForwardRef" in repr(model.model_fields):
        model.model_rebuild()
    named = ((field.alias or name, field) for name, field in model.model_fields.items())
    return {fold(key): (key, field.annotation) for key, field in named}


def _options(annotation: Any) -> list[Any]:
    origin = get_origin(annotation)
    if origin is Annotated:
        return _options(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [option for member in get_args(annotation) for option in _options(member)]
    return [annotation]


_LIST = "a list, such as [a, b]"
_EXPECTED = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "string": "text",
    "path": "a path",
    "date": "a date, such as 2027-03-31",
    **dict.fromkeys(("list", "tuple", "set", "frozen"), _LIST),
    **dict.fromkeys(("dict", "model", "mapping"), "keys and values, each as key: value"),
}


def explain(error: ErrorDetails) -> tuple[str, str]:
    """One of pydantic's errors as a problem and its remedy."""
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    key = error["loc"][-1] if error["loc"] else ""
    if kind == "union_tag_not_found":
        kind, key = "missing", context["discriminator"].strip("'")
    if kind == "missing":
        if isinstance(key, int):
            return "the list is too short", "add the missing item"
        return f"the key {key!r} is missing", f"add {key}: with its value"
    if kind == "extra_forbidden":
        known = given.known if isinstance(given, _Unknown) else ()
        return f"unknown key {shown(key)}", suggest(str(key), known)
    if kind in ("literal_error", "enum", "union_tag_invalid"):
        given = context.get("tag", given)
        words = re.split(", | or ", str(context.get("expected") or context["expected_tags"]))
        choices = [word.strip("'") for word in words]
        return f"{shown(given)} is not one of the choices", suggest(str(given), choices)
    if kind in ("value_error", "assertion_error"):
        problem, _, remedy = str(context["error"]).rpartition(". Remedy: ")
        return (problem, remedy) if problem else (remedy, "correct the value")
    if expected := _EXPECTED.get(kind.split("_")[0]) if "_pattern" not in kind else None:
        if given is None:
            return "no value is given", f"give {expected}, or remove the key"
        if expected == _LIST and "_too_" not in kind:
            return f"{shown(given)} is not a list", _as_list(given)
        if "_too_" not in kind:
            return f"{shown(given)} is not of the right kind", f"give {expected}"
    message = error["msg"].replace("Input should", "it should").replace(" after validation", "")
    return f"{shown(given)} is not allowed", message[:1].lower() + message[1:]


def _as_list(given: object) -> str:
    if isinstance(given, dict):
        return "start each item with a dash and a space, even if there is only one"
    if isinstance(given, str) and re.fullmatch(r"[a-zA-Z][\w./, -]{0,60}", given):
        return f"give a list, such as [{', '.join(given.replace(',', ' ').split())}]"
    return f"give {_LIST}"


def suggest(typed: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not among the choices."""
    from difflib import get_close_matches

    spelt = {fold(choice): choice for choice in choices}
    listing = f"use one of: {', '.join(spelt.values())}" if spelt else "remove it"
    close = get_close_matches(fold(typed)[:100], spelt, n=1)
    return f"did you mean {spelt[close[0]]!r}? Otherwise {listing}" if close else listing
