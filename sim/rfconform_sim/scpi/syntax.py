"""Program messages: where one ends, how it splits, and which command a header names."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

Argument = str | bytes  # bytes are a block's payload; a string keeps its quotes

_TEXTS = {
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -110: "Command header error",
    -113: "Undefined header",
    -131: "Invalid suffix",
    -161: "Invalid block data",
    -213: "Init ignored",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -230: "Data corrupt or stale",
    -231: "Data questionable",
    -241: "Hardware missing",
    -250: "Mass storage error",
    -256: "File name not found",
    -300: "Device-specific error",
    -350: "Queue overflow",
    -410: "Query INTERRUPTED",
    -420: "Query UNTERMINATED",
}
_LANDMARK = re.compile(rb"\"[^\"\n]*\"|'[^'\n]*'|\([^)\n]*\)|#[1-9]|[\n;,]")
_HEADER = re.compile(r"(\*[A-Z]+|:?[A-Z][A-Z0-9_]*(?::[A-Z][A-Z0-9_]*)*)(\??)")
_PATTERN_NODE = re.compile(r"(\[?):?([*A-Za-z|]+)(\d*)\]?")


class ScpiError(Exception):
    """Goes to the error queue."""

    def __init__(self, code: int, detail: str = "") -> None:
        self.code = code
        self.text = _TEXTS[code] + (f";{detail[:80]}" if detail else "")
        super().__init__(f"{code},{self.text}")


def _landmarks(data: bytes | bytearray) -> Iterator[tuple[bytes, int, int]]:
    """Separators and blocks outside strings, as (mark, start, end). A block's end may be due."""
    at = 0
    while found := _LANDMARK.search(data, at):
        mark, at = bytes(found[0]), found.end()
        if mark[:1] == b"#":
            digits = data[at : at + int(mark[1:])]
            if digits.isdigit():
                at += int(mark[1:]) + int(digits)
                yield b"#", found.start(), at
        elif len(mark) == 1:
            yield mark, found.start(), at


def message_end(data: bytes | bytearray) -> int | None:
    """Just past the first LF that is not inside a block."""
    return next((end for mark, _, end in _landmarks(data) if mark == b"\n"), None)


def units(message: bytes) -> Iterator[list[bytes]]:
    """Each command of a message, cut at its commas."""
    fields, at = [], 0
    for mark, start, end in _landmarks(message):
        if mark != b"#":
            fields.append(message[at:start])
            at = end
        if mark in b";\n":
            yield fields
            fields = []
    yield [*fields, message[at:]]


def parse(fields: list[bytes]) -> tuple[str, bool, list[Argument]]:
    """A command's header in upper case, whether it is a query, and its arguments."""
    head, *first = fields[0].split(None, 1) or [b""]
    found = _HEADER.fullmatch(head.decode("latin-1").upper())
    if not found or (len(fields) > 1 and not first):
        raise ScpiError(-102, head.decode("ascii", "replace").replace("\ufffd", "?"))
    return found[1], bool(found[2]), [_argument(field) for field in first + fields[1:]]


def _argument(field: bytes) -> Argument:
    field = field.lstrip()
    if not field.startswith(b"#"):
        return field.decode("latin-1").strip()
    start = 2 + int(field[1:2]) if field[1:2].isdigit() else 0
    if not field[2:start].isdigit():
        raise ScpiError(-161)
    end = start + int(field[2:start])
    if end > len(field) or field[end:].strip():
        raise ScpiError(-161, "the length is not that of the data")
    return field[start:end]


def block(payload: bytes) -> bytes:
    length = str(len(payload))
    return f"#{len(length)}{length}".encode() + payload


def short_form(keyword: str) -> str:
    return "".join(letter for letter in keyword if not letter.islower())


@lru_cache(maxsize=4096)
def matching(header: str, patterns: tuple[str, ...], terse: bool = False) -> tuple[int, ...]:
    """Which patterns, written as manuals write them, take this header.

    `[:SENSe]:BANDwidth|BWIDth` has an optional node and two spellings; the suffix of `TRACe1` may
    be left out, and any other must be given. `terse` takes only short forms, with no suffix.
    """
    words = tuple(header.split(":"))
    return tuple(n for n, pattern in enumerate(patterns) if _fits(words, _nodes(pattern, terse)))


@cache
def _nodes(pattern: str, terse: bool) -> tuple[tuple[bool, frozenset[str]], ...]:
    nodes = []
    for optional, keywords, suffix in _PATTERN_NODE.findall(pattern):
        forms = {short_form(keyword) for keyword in keywords.split("|")}
        if not terse:
            forms |= set(keywords.upper().split("|"))
        suffixes = {suffix} if suffix != "1" else {""} if terse else {"", "1"}
        nodes.append((bool(optional), frozenset(f + s for f in forms for s in suffixes)))
    return tuple(nodes)


def _fits(words: tuple[str, ...], nodes: tuple[tuple[bool, frozenset[str]], ...]) -> bool:
    if not nodes:
        return not words
    optional, forms = nodes[0]
    if words and words[0] in forms and _fits(words[1:], nodes[1:]):
        return True
    return optional and _fits(words, nodes[1:])
