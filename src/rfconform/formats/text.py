"""Text as people save it: the one place where a file's bytes become a string."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from rfconform.errors import InputError

MAX_TEXT_BYTES = 64_000_000

_RESAVE = "save it again as plain text, in UTF-8"
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_BLOCK_PREFIX = re.compile(rb"#([1-9])([0-9]+)")  # of a file that was fetched over SCPI
# Not those inside a number, where they may stand for lost digits.
_STRAY_NULS = re.compile(rb"(?<![-.0-9\0])\0+|(?<!\0)\0+(?![.0-9\0])")
_MINUS_SIGNS = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))


def read_text(path: Path | str, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """A UTF-8, UTF-16 or CP932 file's text, with no byte-order mark and with LF line ends."""
    path = Path(path)
    data = read_bytes(path, max_bytes)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text", _RESAVE, path)
    return _tidied(_decode(data, path), path)


def exported_text(data: bytes, path: Path) -> str:
    """As `read_text`, but it forgives what instruments leave in the files that they write."""
    if prefix := _BLOCK_PREFIX.match(data):
        end = prefix.start(2) + int(prefix[1])
        stated = int(prefix[2][: int(prefix[1])] or 0)
        # A comment can start like this too, so the length must fit, give or take the line ends.
        if end <= prefix.end() and abs(len(data) - end - stated) <= data.count(b"\n") + 2:
            data = data[end:]
    written = data.rstrip(b"\0")
    even, odd = written[::2].count(0), written[1::2].count(0)
    if data.startswith(_UTF16_MARKS) or abs(even - odd) * 4 > len(written):
        return _tidied(_decode(data, path).replace("\0", ""), path)
    return _tidied(_forgiving(_STRAY_NULS.sub(b"", data).removeprefix(codecs.BOM_UTF8)), path)


def _forgiving(data: bytes) -> str:
    """A Western byte in one comment must not spoil Japanese headings on another line."""
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    lines = data.splitlines(keepends=True)
    return "".join(map(_forgiving, lines)) if len(lines) > 1 else data.decode("cp1252", "replace")


def _tidied(text: str, path: Path) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        problem = f"this is not a text file: it holds the control code {ord(control[0]):#04x}"
        raise InputError(problem, _RESAVE, path, line)
    return text


def plain(text: str) -> str:
    """Text with full-width forms, ㎒ and typographic minus signs in ASCII, and spaces tidied."""
    if not text.isascii():
        # Superscripts and circled digits stay: 10³ must not become 103.
        text = "".join(
            char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)
            for char in text
            if unicodedata.category(char) != "Cf"
        ).translate(_MINUS_SIGNS)
    return " ".join(text.split())


def fold(text: str) -> str:
    """The form in which keys, keywords and units are compared."""
    return plain(text).casefold()


def iso_date(text: str) -> str:
    """2027/3/1 and 2027年3月1日 as 2027-03-01. With the year first, a date has one reading."""
    match = re.fullmatch(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?", plain(text))
    return "{}-{:0>2}-{:0>2}".format(*match.groups()) if match else text


def shown(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file", "name a file inside it", path)
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", "check its name and folder", path) from None
    except (OSError, ValueError) as error:
        problem = f"the file cannot be read: {getattr(error, 'strerror', None) or error}"
        remedy = "check its name and permissions, and close any program that holds it open"
        raise InputError(problem, remedy, path) from None
    if len(data) > max_bytes:
        problem = f"the file is larger than the limit of {max_bytes:,} bytes"
        raise InputError(problem, "check that this is the file you meant", path)
    return data


def _decode(data: bytes, path: Path) -> str:
    if data.startswith(_UTF16_MARKS):
        encodings = ["utf-16"]
    elif data.startswith(codecs.BOM_UTF8):
        encodings = ["utf-8"]
    elif data.count(0) * 10 > len(data):  # every other byte of ASCII in UTF-16 is zero
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8", "cp932"]
    reached = 0
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            reached = max(reached, error.start)
    problem = "this is not text in UTF-8, UTF-16 or CP932 (Shift JIS)"
    raise InputError(problem, _RESAVE, path, data.count(b"\n", 0, reached) + 1)
