"""A YAML file as validated models, with every error located at its file and line."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rfconform.errors import InputError
from rfconform.formats.file_kinds import Kind, mistaken
from rfconform.formats.model import Model, Text, explain, respell
from rfconform.formats.text import fold, read_text, shown
from rfconform.formats.yaml_tree import Node, parse

__all__ = ["Document", "Model", "Text", "document_of", "load_document", "load_extending"]

FORMAT = 1
MAX_YAML_BYTES = 8_000_000
MAX_EXTENDS = 16

Where = tuple[str | int, ...]
ModelT = TypeVar("ModelT", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """A file's mapping. In a `where`, keys match in any letter case and width."""

    path: Path
    _root: Node

    @cached_property
    def data(self) -> dict[str, Any]:
        """Plain dicts, lists and scalars, with the keys as they were typed."""
        return dict(self._root.data())

    def validate(self, model: type[ModelT]) -> ModelT:
        root = self._root if "format" in model.model_fields else _without(self._root, "format")
        try:
            return model.model_validate(respell(model, root.data()))
        except ValidationError as failure:
            where, error = self._first(failure.errors(include_url=False))
        problem, remedy = explain(error)
        named = where[:-1] if error["type"] == "extra_forbidden" else where
        label = ".".join(step for step in named if isinstance(step, str))
        raise self.error(where, f"{label}: {problem}" if label else problem, remedy)

    def expect(self, kind: Kind) -> None:
        """Refuse a file of another kind. Its first unknown key would say much less."""
        if mistake := mistaken(self._root.value, kind):
            raise InputError(*mistake, self.path)

    def error(self, where: Where, problem: str, remedy: str) -> InputError:
        """An error at that key, or at its nearest parent that the file has."""
        node = self._nearest(where)
        return InputError(problem, remedy, node.file, node.line)

    def file_of(self, where: Where) -> Path:
        """The file that gave that key; a path in its value is relative to this file's folder."""
        return self._nearest(where).file

    def over(self, base: "Document") -> "Document":
        """Mappings merge key by key, lists and scalars replace, and null removes."""
        return Document(self.path, _merge(self._root, base._root))

    def without(self, key: str) -> "Document":
        return Document(self.path, _without(self._root, key))

    def _nearest(self, where: Where) -> Node:
        node = self._root
        for step in where:
            if (child := node.child(step)) is None:
                break
            node = child
        return node

    def _first(self, errors: list[ErrorDetails]) -> tuple[Where, ErrorDetails]:
        """The first by line, leaving out those that only follow from another."""
        found = [(self._where(error), error) for error in errors[:200]]
        # A list with a bad item is also too short.
        parents = {where[:length] for where, _ in found for length in range(len(where))}
        found = [(where, error) for where, error in found if where not in parents]
        # Each member of a union objects to what was meant for another.
        meant = {where for where, error in found if not _is_other_kind(error)}
        found = [item for item in found if item[0] not in meant or not _is_other_kind(item[1])]
        # A misspelt key is also a missing one.
        return min(
            found, key=lambda item: (item[1]["type"] == "missing", self._nearest(item[0]).line or 0)
        )

    def _where(self, error: ErrorDetails) -> Where:
        """An error's place, without the names that pydantic adds for the members of a union."""
        node, where = self._root, []
        for step in error["loc"]:
            if (child := node.child(step)) is not None:
                node = child
                where.append(step)
        return tuple(where)


def load_document(path: Path | str) -> Document:
    path = Path(path)
    return _document(parse(read_text(path, MAX_YAML_BYTES), path))


def document_of(data: Mapping[str, Any], name: Path | str) -> Document:
    """A document for data that came from no file. Errors carry `name` and no line."""
    return _document(_tree(data, Path(name)))


def load_extending(
    path: Path | str, find: Callable[[str, Path], Path], kind: Kind | None = None
) -> Document:
    """Load a file over the one that its `extends` names, and so on.

    `find(name, folder of the file that names it)` gives that file's path.
    """
    return merged(load_chain(path, find, kind))


def load_chain(
    path: Path | str, find: Callable[[str, Path], Path], kind: Kind | None = None
) -> list[Document]:
    """The file, the one that it extends, and so on."""
    chain = [load_document(path)]
    # One that extends a file of the right kind is of that kind, whatever stray keys it has.
    if kind and not chain[0]._root.child("extends"):
        chain[0].expect(kind)
    while (named := chain[-1]._root.child("extends")) and named.value is not None:
        try:
            parent = _parent(chain[-1], named.value, find)
        except InputError:
            if kind:
                chain[-1].expect(kind)
            raise
        if any(parent.resolve() == document.path.resolve() for document in chain):
            problem = f"extends goes round in a circle, back to {parent.name}"
            raise chain[-1].error(("extends",), problem, "remove one extends")
        if len(chain) > MAX_EXTENDS:
            problem = f"extends goes deeper than the limit of {MAX_EXTENDS} files"
            raise chain[-1].error(("extends",), problem, "merge some of the files")
        chain.append(load_document(parent))
    return chain


def merged(chain: list[Document]) -> Document:
    whole = chain[-1]
    for document in reversed(chain[:-1]):
        whole = document.over(whole)
    return whole.without("extends")


def _is_other_kind(error: ErrorDetails) -> bool:
    wants_word = error["type"] in ("literal_error", "enum")
    return error["type"].endswith("_type") or (
        wants_word and isinstance(error["input"], dict | list)
    )


def _parent(document: Document, name: object, find: Callable[[str, Path], Path]) -> Path:
    if isinstance(name, dict | list):
        raise document.error(("extends",), "extends takes one name", "give one name or path")
    try:
        parent = find(str(name), document.path.parent)
        read_text(parent, MAX_YAML_BYTES)
    except InputError as error:
        if error.line is not None:
            raise
        problem = f"extends {shown(name)}: {error.problem}"
        raise document.error(("extends",), problem, error.remedy) from None
    return parent


def _document(root: Node) -> Document:
    if not isinstance(root.value, dict):
        problem = "the file is empty" if root.value is None else "the file holds no keys"
        remedy = "write each setting on its own line, as key: value, with a space after the colon"
        raise InputError(problem, remedy, root.file, root.line)
    document = Document(root.file, root)
    if (stated := root.child("format")) and fold(str(stated.data())) != str(FORMAT):
        problem = f"the file is in format {shown(stated.data())}; this rfconform reads {FORMAT}"
        raise document.error(("format",), problem, f"upgrade rfconform, or write format: {FORMAT}")
    return document


def _tree(data: Any, file: Path) -> Node:
    if isinstance(data, Mapping):
        return Node({str(key): _tree(item, file) for key, item in data.items()}, file, None)
    if isinstance(data, list | tuple):
        return Node([_tree(item, file) for item in data], file, None)
    return Node(data, file, None)


def _without(node: Node, name: str) -> Node:
    return replace(node, value={key: item for key, item in node.value.items() if fold(key) != name})


def _merge(top: Node, base: Node | None) -> Node:
    if not isinstance(top.value, dict):
        return top
    inherited = base.value if base and isinstance(base.value, dict) else {}
    entries = {fold(key): (key, node) for key, node in inherited.items()}
    for typed, node in top.value.items():
        key, under = entries.get(fold(typed), (typed, None))
        if node.value is None:
            entries.pop(fold(typed), None)
        else:
            entries[fold(typed)] = key, _merge(node, under)
    return replace(top, value=dict(entries.values()))
