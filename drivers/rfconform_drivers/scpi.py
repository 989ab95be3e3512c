"""SCPI as text and bytes: messages, replies and blocks. Nothing here does I/O."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from rfconform.bench.roles import Identity, InstrumentError

MAX_REPLY_BYTES = 64 * 2**20  # 8 million I/Q samples
_SLOWEST_BYTES_PER_S = 200e3  # GPIB
_ROUNDED_DIGITS = 6  # the fewest that an instrument is known to print

_UNIT = re.compile(r"""(?:"[^"]*"|'[^']*'|[^;])+""")
_ANSWER = re.compile(r"""((?:"[^"]*"|'[^']*'|[^;])*);""")
_ERROR = re.compile(r"\s*([+-]?\d{1,9})\s*,")


def join(commands: Iterable[str]) -> str:
    """One message, in which each command starts again from the root."""
    return ";".join(each if each.startswith((":", "*")) else f":{each}" for each in commands)


def split(message: str) -> list[str]:
    """A message's commands. A `;` inside quotes divides nothing."""
    return [unit.strip() for unit in _UNIT.findall(message)]


def answers(reply: str) -> list[str]:
    """split(), for a reply, in which an empty answer counts."""
    return [answer.strip() for answer in _ANSWER.findall(reply + ";")]


def is_query(command: str) -> bool:
    return command.partition(" ")[0].endswith("?")


def brief(message: str) -> str:
    return message if len(message) <= 200 else f"{message[:200]}..."


def transfer_s(size_bytes: int) -> float:
    """The longest that moving this much should take."""
    return size_bytes / _SLOWEST_BYTES_PER_S


def encode(message: str) -> bytes:
    if not (message.isascii() and message.isprintable()):
        raise InstrumentError(
            f"{message!a} cannot be sent as one SCPI message. "
            "Remedy: use printable ASCII on a single line."
        )
    return message.encode("ascii")


def quoted(text: str) -> str:
    """A name as a string parameter. Whatever could end the string is refused, not escaped."""
    if not re.fullmatch(r"[A-Za-z0-9 _.,:/+=()\[\]&%@!~-]+", text):
        raise InstrumentError(
            f"{text!a} cannot be sent as a name. "
            "Remedy: use ASCII letters, digits and plain punctuation, without quotes or ';'."
        )
    return f'"{text}"'


def number(answer: str) -> float:
    """A finite number. SCPI's stand-ins for NaN and infinity, about 9.9E37, are not one."""
    try:
        value = float(answer)
    except ValueError:
        value = math.nan
    if not abs(value) < 9e37:
        raise InstrumentError(
            f"The instrument answered {answer[:60]!a} where a number was due. "
            "Remedy: check that it is in its SCPI language and shows no fault."
        )
    return value


@lru_cache(maxsize=256)  # the same answers come after every sweep
def same(answer: str, expected: str | float) -> bool:
    """Whether an answer is this number, this keyword (short or long), or this quoted string."""
    word = _bare(answer)
    if isinstance(expected, str):
        exact = expected.startswith('"')
        return word == _bare(expected) if exact else word.startswith(expected.upper())
    try:
        value = float({"ON": "1", "OFF": "0"}.get(word, word))
    except ValueError:
        return False
    return math.isclose(value, expected, rel_tol=1e-9, abs_tol=max(1e-6, _rounding(word)))


def _rounding(number: str) -> float:
    """Half of the last digit. A short number, such as 2E9, is taken as exact."""
    _, digits, exponent = Decimal(number if number[-1].isdigit() else 0).as_tuple()
    return 0.501 * 10.0 ** min(int(exponent), 30) if len(digits) >= _ROUNDED_DIGITS else 0.0


def _bare(text: str) -> str:
    """A waveform file may be named with or without its folder and extension."""
    unquoted = re.sub(r"""\s*["']\s*""", "", text).strip().upper()
    return re.sub(r"^/[\w/]*/|\.WV$", "", unquoted)


def error_code(answer: str) -> int | None:
    """The code of an error queue entry, where 0 is "no error". None for any other text."""
    match = _ERROR.match(answer + ",")
    return int(match[1]) if match and ("," in answer or int(match[1]) == 0) else None


def identity(answer: str) -> Identity | None:
    fields = [field.strip() for field in answer.strip('" ').split(",", 3)]
    return Identity(*fields) if len(fields) == 4 and answer.isprintable() else None


def options(answer: str) -> set[str]:
    """The option names in a reply to `*OPT?`, which must be a message's last query."""
    return set(re.findall(r"[A-Z0-9]+", answer.upper()))


def block(payload: bytes) -> bytes:
    """`#`, the number of digits in the length, the length, and the payload."""
    length = str(len(payload))
    return f"#{len(length)}{length}".encode("ascii") + payload


def block_header(data: bytes | bytearray) -> tuple[int, int | None] | None:
    """Where a block's payload starts and how long it is; None until the header is whole.

    The forms are `#44004`, R&S's `#(4004)`, and `#0`, which states no length.
    Raises ValueError for anything else.
    """
    head = bytes(data[:24])
    if head.startswith(b"#0"):
        return 2, None
    if match := re.match(rb"#\((\d{1,20})\)", head):
        return match.end(), int(match[1])
    if match := re.match(rb"#([1-9])(\d*)", head):
        digits = int(match[1])
        if len(match[2]) >= digits:
            return 2 + digits, int(match[2][:digits])
        if match.end() == len(head):
            return None
    elif re.fullmatch(rb"(#(\(\d{0,20})?)?", head):
        return None
    raise ValueError(f"a binary block was due, but the reply began {head!r}")
