"""Reads a scenario's YAML into plain data, and says where a mistake is."""

import codecs
import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

_MAX_BYTES = 1 << 20
_MAX_NODES = 20_000
_MAX_DEPTH = 12
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) *([a-z/]*)")

Parser = Callable[[Any], Any]
Keys = tuple[Any, ...]


class ScenarioError(ValueError):
    def __init__(
        self, problem: str, remedy: str, file: Path | None = None, line: int | None = None
    ) -> None:
        where = f"{file}{f', line {line}' if line else ''}: " if file else ""
        super().__init__(f"{where}{problem}. {remedy}")
        self.problem, self.remedy, self.file, self.line = problem, remedy, file, line


@dataclass(frozen=True)
class Each:
    """In a schema: a mapping with keys of the user's choice."""

    key: Parser
    value: Any


@dataclass
class Source:
    """A scenario as written, with the line of each key."""

    data: Any
    file: Path | None = None
    lines: dict[Keys, int] = field(default_factory=dict)

    def error(self, keys: Keys, problem: str, remedy: str) -> ScenarioError:
        line = next(
            (self.lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), None
        )
        name = ".".join(str(key) for key in keys)
        return ScenarioError(f"{name}: {problem}" if name else problem, remedy, self.file, line)

    def parse(self, schema: Any, value: Any, keys: Keys = ()) -> Any:
        """Check a value against a schema: a dict of keys, an Each, a list of one, or a parser."""
        if callable(schema):
            try:
                return schema(value)
            except ScenarioError as error:
                raise self.error(keys, error.problem, error.remedy) from None
        if isinstance(schema, list):
            if not isinstance(value, list | tuple):
                raise self.error(keys, "this must be a list", "Write it in [ ], or as - items.")
            return [self.parse(schema[0], item, (*keys, n)) for n, item in enumerate(value)]
        if not isinstance(value, Mapping):
            raise self.error(keys, "this must hold keys", "Write them as key: value.")
        if isinstance(schema, Each):
            return {
                self.parse(schema.key, key, (*keys, key)): (
                    None if item is None else self.parse(schema.value, item, (*keys, key))
                )
                for key, item in value.items()
            }
        for key in value:
            if key not in schema:
                raise self.error((*keys, key), "unknown key", suggest(str(key), list(schema)))
        return {key: self.parse(schema[key], item, (*keys, key)) for key, item in value.items()}


def suggest(word: str, known: list[str]) -> str:
    close = difflib.get_close_matches(word, known, 1)
    return f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(known)}."


def read(file: Path) -> Source:
    """Scalars stay text, so that YAML does not turn a key such as `on` into a truth value."""
    source = Source(None, file)
    budget = iter(range(_MAX_NODES))

    def plain(node: yaml.Node, keys: Keys) -> Any:
        if len(keys) > _MAX_DEPTH or next(budget, None) is None:
            raise source.error((), "the file nests too deep or holds too much", "Simplify it.")
        if isinstance(node, yaml.SequenceNode):
            source.lines |= {(*keys, n): v.start_mark.line + 1 for n, v in enumerate(node.value)}
            return [plain(item, (*keys, n)) for n, item in enumerate(node.value)]
        if isinstance(node, yaml.ScalarNode):
            return None if node.tag.endswith(":null") else _normal(node.value, keys)
        mapping = {}
        for key_node, item in node.value:
            key = str(plain(key_node, (*keys, "?")))
            source.lines[(*keys, key)] = key_node.start_mark.line + 1
            if key in mapping:
                raise source.error((*keys, key), "given twice", "Keep one.")
            mapping[key] = plain(item, (*keys, key))
        return mapping

    try:
        root = yaml.compose(_text(file).replace("\u3000", " "), yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = f"this is not valid YAML: {getattr(error, 'problem', 'it cannot be parsed')}"
        remedy = "Check the indentation, colons and brackets."
        raise ScenarioError(problem, remedy, file, mark.line + 1 if mark else None) from None
    source.data = plain(root, ()) if root else {}
    return source


def _normal(text: str, keys: Keys) -> str:
    """Full-width letters and digits become plain ones, but not in a file's name."""
    return text if keys == ("extends",) else unicodedata.normalize("NFKC", text)


def _text(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            raw = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise ScenarioError(f"cannot be read: {error.strerror}", "Check the path.", file) from None
    if len(raw) > _MAX_BYTES:
        raise ScenarioError("the file is over 1 MB", "Check that it is a scenario.", file)
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp932"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise ScenarioError("the file is not text", "Save it as UTF-8.", file)


def quantity(example: str, low: float, high: float, **units: float) -> Parser:
    """A parser of a number with one of these units. `w` and `mw` become dBm."""

    def parse(value: Any) -> float:
        text = unicodedata.normalize("NFKC", str(value)).replace("−", "-").strip().lower()
        found = _QUANTITY.fullmatch(text)
        unit = found[2].replace("/", "_") if found else "?"
        if not found or (unit not in units and (units or unit)):
            problem = f"{value!r} has no unit" if not unit else f"{value!r} is not understood"
            raise ScenarioError(problem, f"Write it like {example}.")
        number = float(found[1]) * units.get(unit, 1)
        if unit in ("w", "mw"):
            number = 10 * math.log10(number) if number > 0 else -math.inf
        if not low <= number <= high:
            raise ScenarioError(f"{value!r} is out of range", f"Write it like {example}.")
        return number

    return parse


def one_of(*names: str) -> Parser:
    def parse(value: Any) -> str:
        name = str(value).lower()
        if name not in names:
            raise ScenarioError(f"{value!r} is unknown", f"Use one of: {', '.join(names)}.")
        return name

    return parse


def flag(value: Any) -> bool:
    return one_of("true", "false", "yes", "no")(value) in ("true", "yes")
