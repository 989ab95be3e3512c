"""YAML text to a tree in which every value knows its file and line.

Built from the parser's events, so that the limits hold before anything large exists. A scalar
becomes a number or a boolean only if that prints back as typed: 0012, 1.10 and yes stay text,
and the field that receives them decides what they mean.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from rfconform.errors import InputError
from rfconform.formats.text import fold, shown

MAX_DEPTH = 32
MAX_VALUES = 300_000  # with every alias expanded
MAX_CHARACTERS = 8_000_000  # of those values together

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NUMBER = re.compile(r"-?[0-9]{1,18}(\.[0-9]{1,18})?")
_PATH_REMEDY = "write a Windows path in single quotes, or with / between its folders"
_FROM_ESCAPE = re.compile("[\x00-\x1f\x85\xa0\u2028\u2029]")
_PATH_LIKE = re.compile(r"\A([A-Za-z]:\S|[A-Za-z]:[\x00-\x1f]|\\)|\.[A-Za-z][A-Za-z0-9]{0,3}\Z")

_BLANK = "[ \t\u3000\xa0]"
_INDENT = re.compile(f"{_BLANK}*(?:-{_BLANK}+)*")
_TIGHT_COLON = re.compile(r" *(\w\w+:)[^\s:](?:(?!: ).)*")
_WIDE_COLON = re.compile(rf"\A([\w.-]+(?:{_BLANK}[\w.-]+)?){_BLANK}*：")
_QUOTED_OR_GAP = re.compile(
    rf"""((?<![^\s\[{{,])(?:"[^"]*"|'[^']*'))"""
    rf"|(?<=[:,\[\]{{}}\"']){_BLANK}+|(?<!{_BLANK}){_BLANK}+(?=[#\]}}]|$)"
)
_OPENS_BLOCK = re.compile(r"(\A|: )[|>][-+0-9]{0,2}( #.*| )?\Z")


@dataclass(frozen=True)
class Node:
    """`value` is a scalar, a list of nodes, or a dict of them. In a dict, `line` is the key's."""

    value: Any
    file: Path
    line: int | None

    def data(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.data() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.data() for node in self.value]
        return self.value

    def child(self, step: str | int) -> "Node | None":
        if isinstance(self.value, dict):
            wanted = fold(str(step))
            return next((node for key, node in self.value.items() if fold(key) == wanted), None)
        if isinstance(self.value, list) and isinstance(step, int):
            return self.value[step] if 0 <= step < len(self.value) else None
        return None


def parse(text: str, file: Path) -> Node:
    """The tree of a file's one YAML document."""
    wide, narrow = _tidy(text, file, "  "), _tidy(text, file, " ")
    if wide == narrow:
        return _parse(wide, file)
    # A full-width space is one character and looks like two. Either reading will do, if it is
    # the only one that makes sense.
    trees, errors = [], []
    for reading in (wide, narrow):
        try:
            trees.append(_parse(reading, file))
        except InputError as error:
            errors.append(error)
    if not trees:
        raise errors[0]
    if trees[0] != trees[-1]:
        pairs = zip(wide.split("\n"), narrow.split("\n"), strict=True)
        line = next(number for number, (a, b) in enumerate(pairs, 1) if a != b)
        problem = "full-width spaces make the indentation ambiguous"
        raise InputError(problem, "indent with ordinary spaces", file, line)
    return trees[0]


def _tidy(text: str, file: Path, full_width: str) -> str:
    """Put ASCII where an input method left a full-width space or colon in YAML's own syntax."""
    if text.isascii() and "\t" not in text:
        return text
    lines = []
    block_indent: int | None = None
    for number, line in enumerate(text.split("\n"), 1):
        rest = _INDENT.sub("", line, count=1)
        indent = line[: len(line) - len(rest)].replace("\u3000", full_width).replace("\xa0", " ")
        if block_indent is not None and (not rest or len(indent) > block_indent):
            lines.append(indent + rest)
            continue
        if "\t" in indent and rest and not rest.startswith("#"):
            raise InputError("a tab is used to indent", "indent with spaces", file, number)
        rest = _QUOTED_OR_GAP.sub(lambda match: match[1] or " ", _WIDE_COLON.sub(r"\1: ", rest))
        block_indent = len(indent) if _OPENS_BLOCK.search(rest) else None
        lines.append(indent.replace("\t", " ") + rest)
    return "\n".join(lines)


def _parse(text: str, file: Path) -> Node:
    try:
        return _Builder(yaml.parse(text, Loader=_LOADER), file).document()
    except yaml.MarkedYAMLError as error:
        problem = error.problem or ""
        unclosed = "flow" in (error.context or "") or "could not find" in problem
        unclosed = unclosed or "end of stream" in problem
        mark = (error.context_mark if unclosed else None) or error.problem_mark
        remedy = (
            "check the indentation, the brackets and the space after each colon; "
            "put quotes around text that holds : # [ { or starts with a symbol"
        )
        if "escape" in problem or "hex" in problem:
            problem, remedy = "a backslash in double quotes starts an escape", _PATH_REMEDY
        line = mark.line + 1 if mark else None
        # The parser takes key:value for text, and objects only at the next key.
        lines = text.split("\n")[: line or 0]
        before = [n for n, each in enumerate(lines, 1) if each.strip()[:1] not in ("", "#")]
        for number in [] if "escape" in problem else before[-2:]:
            if key := _TIGHT_COLON.fullmatch(lines[number - 1]):
                problem, remedy = f"no space follows {key[1]}", "put a space after the colon"
                line = number
                break
        raise InputError(f"this is not valid YAML: {problem}", remedy, file, line) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(0, text.find(chr(error.character)))) + 1
        problem = f"the character U+{error.character:04X} is not allowed in YAML"
        raise InputError(problem, "delete it", file, line) from None


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


class _Builder:
    def __init__(self, events: Iterator[Any], file: Path) -> None:
        self.events = events
        self.file = file
        self.anchors: dict[str, Node] = {}
        self.values = 0
        self.characters = 0

    def document(self) -> Node:
        root = Node(None, self.file, None)
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self.node(next(self.events), 0)
                if root.value is None:
                    root = node
                elif node.value is not None:
                    raise self.error(event, "a second document starts here", "remove the ---")
        return root

    def node(self, event: Any, depth: int) -> Node:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                problem = f"*{event.anchor} refers to no finished &{event.anchor} above it"
                raise self.error(event, problem, "define it first, or put the text in quotes")
            self.count_alias(event, self.anchors[event.anchor], depth)
            return self.anchors[event.anchor]
        self.count(event, getattr(event, "value", None), depth)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            problem = f"the YAML tag {shown(event.tag)} is not supported"
            raise self.error(event, problem, "put text that starts with ! in quotes")
        value: Any
        if isinstance(event, yaml.MappingStartEvent):
            value = self.mapping(depth + 1)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.node(item, depth + 1) for item in self.until(yaml.SequenceEndEvent)]
        else:
            value = self.scalar(event)
        node = Node(value, self.file, _line(event))
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, tuple[str, Node]] = {}
        for event in self.until(yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text", "write it as key: value")
            key = event.value.strip()
            self.count(event, key, depth)
            node = replace(self.node(next(self.events), depth), line=_line(event))
            if node.value is None and re.search("[:：]", key):
                problem = f"{shown(key)} is not a key and a value"
                raise self.error(event, problem, "put an ordinary colon and a space between them")
            if fold(key) in entries:
                first = entries[fold(key)][1].line
                problem = f"the key {shown(key)} is given twice, first on line {first}"
                raise self.error(event, problem, "remove one of them")
            entries[fold(key)] = key, node
        if "<<" in entries:
            merged = entries.pop("<<")[1]
            for source in merged.value if isinstance(merged.value, list) else [merged]:
                if not isinstance(source.value, dict):
                    remedy = "give it the alias of a mapping"
                    raise InputError("<< merges only mappings", remedy, self.file, merged.line)
                for key, node in source.value.items():
                    entries.setdefault(fold(key), (key, node))
        return dict(entries.values())

    def scalar(self, event: Any) -> Any:
        text: str = event.value
        if event.style == '"' and _FROM_ESCAPE.search(text) and _PATH_LIKE.search(text):
            raise self.error(event, "a backslash in double quotes starts an escape", _PATH_REMEDY)
        if event.style or event.tag:
            return text
        text = text.strip()
        if text in _WORDS or text in ("Null", "NULL"):
            return _WORDS[text.lower()]
        if match := _NUMBER.fullmatch(text):
            number = float(text) if match[1] else int(text)
            return number if str(number) == text else text
        return text

    def until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self.events), end):
            yield event

    def count_alias(self, event: Any, node: Node, depth: int) -> None:
        self.count(event, node.value, depth)
        if isinstance(node.value, dict | list):
            for child in node.value.values() if isinstance(node.value, dict) else node.value:
                self.count_alias(event, child, depth + 1)

    def count(self, event: Any, value: object, depth: int) -> None:
        self.values += 1
        self.characters += len(value) if isinstance(value, str) else 0
        if depth > MAX_DEPTH:
            problem = f"the nesting is deeper than the limit of {MAX_DEPTH} levels"
            raise self.error(event, problem, "check the brackets and the indentation")
        if self.values > MAX_VALUES or self.characters > MAX_CHARACTERS:
            problem = (
                f"with its aliases expanded, the file is over the limit of {MAX_VALUES:,} values "
                f"or {MAX_CHARACTERS:,} characters"
            )
            raise self.error(event, problem, "use fewer aliases, or split the file")

    def error(self, event: Any, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.file, _line(event))
