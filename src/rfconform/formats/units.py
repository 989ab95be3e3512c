"""Quantities as people type them. Each carries its unit; nothing ambiguous is guessed.

A parser takes whatever a file held, and returns a finite float or raises
`ValueError("problem. Remedy: what to do")`.
"""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from rfconform.formats.text import fold, shown

# Powers of ten. Letter case is ignored: no bench has millihertz, megawatts or megaseconds.
HZ_EXPONENTS = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9}
_MW_EXPONENTS = {"kw": 6, "w": 3, "mw": 0, "uw": -3, "μw": -3, "nw": -6, "pw": -9}
_S_EXPONENTS = {"s": 0, "sec": 0, "ms": -3, "us": -6, "μs": -6, "ns": -9}
_S_FACTORS = {"min": 60, "h": 3600}

_QUANTITY = re.compile(r"([+-]?) ?([0-9.,]{1,40})(e[+-]?[0-9]{1,3})? ?([^0-9.,]*)")
_DIGITS = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
_LARGEST = Decimal("1e18")
MAX_DB = 1000  # so that a sum of a few, as a power, is still a finite float


def parse_hz(value: object) -> float:
    """A frequency, or an offset, which may be zero or negative."""
    number, unit = _split(value, "a frequency", "2140 MHz", HZ_EXPONENTS)
    return float(number.scaleb(HZ_EXPONENTS[unit]))


def parse_dbm(value: object) -> float:
    """A power in dBm, dBW or watts, as dBm."""
    offsets_db = {"dbm": 0, "dbw": 30}
    number, unit = _split(value, "a power", "43 dBm or 20 W", offsets_db | _MW_EXPONENTS)
    if unit in offsets_db:
        return float(number + offsets_db[unit])
    if number <= 0:
        raise ValueError(f"{shown(value)} is no power. Remedy: give more than 0 W, or use dBm")
    return float(10 * number.scaleb(_MW_EXPONENTS[unit]).log10())


def parse_db(value: object) -> float:
    return float(_split(value, "a ratio in dB", "40 dB", {"db": 0})[0])


def parse_dbc(value: object) -> float:
    return float(_split(value, "a level in dBc", "-45 dBc", {"dbc": 0})[0])


def parse_dbm_hz(value: object) -> float:
    """A power density, as dBm in 1 Hz."""
    widths = {f"dbm/{unit}": exponent for unit, exponent in HZ_EXPONENTS.items()}
    number, unit = _split(value, "a power density", "-150 dBm/Hz", widths)
    return float(number - 10 * widths[unit])


def parse_s(value: object) -> float:
    number, unit = _split(value, "a time", "10 s or 5 ms", _S_EXPONENTS | _S_FACTORS)
    if number < 0:
        raise ValueError(f"{shown(value)} is a negative time. Remedy: give 0 s or more")
    return float(number.scaleb(_S_EXPONENTS.get(unit, 0)) * _S_FACTORS.get(unit, 1))


def parse_percent(value: object) -> float:
    """A percentage, as a fraction."""
    return float(_split(value, "a percentage", "50 %", {"%": 0})[0].scaleb(-2))


def parse_ppm(value: object) -> float:
    exponents = {"ppm": 0, "ppb": -3}
    number, unit = _split(value, "a share of a frequency", "0.001 ppm", exponents)
    return float(number.scaleb(exponents[unit]))


def format_hz(frequency_hz: float) -> str:
    """As an engineer writes it: 9 kHz, 2140 MHz, 12.75 GHz."""
    return " ".join(_scaled(frequency_hz))


def format_span(low_hz: float, high_hz: float) -> str:
    """2010–2025 MHz, or 9 kHz–12.75 GHz where the units differ."""
    (low, low_unit), (high, high_unit) = _scaled(low_hz), _scaled(high_hz)
    start = low if low_unit == high_unit else f"{low} {low_unit}"
    return f"{start}–{high} {high_unit}"


def _scaled(frequency_hz: float) -> tuple[str, str]:
    size_hz = abs(round(frequency_hz, 3))
    for unit, exponent, from_hz in (("GHz", 9, 1e10), ("MHz", 6, 1e6), ("kHz", 3, 1e3)):
        if from_hz <= size_hz < math.inf:
            return f"{frequency_hz / 10**exponent:.{exponent}f}".rstrip("0").rstrip("."), unit
    return f"{round(frequency_hz, 3) + 0.0:g}", "Hz"


def _split(value: object, kind: str, example: str, units: Mapping[str, int]) -> tuple[Decimal, str]:
    """The number and its folded unit. Decimal, so that 1475.9 MHz is a whole number of hertz."""
    remedy = f"Remedy: write a number and its unit, such as {example}"
    if value is None:
        raise ValueError(f"{kind} is missing. {remedy}")
    match = _QUANTITY.fullmatch(fold(str(value)))
    if not match:
        raise ValueError(f"{shown(value)} is not {kind}. {remedy}")
    sign, digits, exponent, unit = match.groups("")
    unit = unit.replace(" ", "")
    if not unit:
        raise ValueError(f"{shown(value)} has no unit. {remedy}")
    if unit not in units:
        raise ValueError(f"{shown(value)} does not have the unit of {kind}. {remedy}")
    if _THOUSANDS.fullmatch(digits):
        if digits.count(",") == 1 and "." not in digits:
            raise ValueError(
                f"the comma in {shown(value)} is ambiguous. "
                f"Remedy: write {digits.replace(',', '')} or {digits.replace(',', '.')}"
            )
        digits = digits.replace(",", "")
    digits = digits.replace(",", ".")
    if not _DIGITS.fullmatch(digits):
        raise ValueError(f"{shown(value)} is not {kind}. {remedy}")
    number = Decimal(sign + digits + exponent)
    if number and not 1 / _LARGEST < abs(number) < _LARGEST:
        raise ValueError(f"{shown(value)} is far out of range. {remedy}")
    if unit.startswith("db") and abs(number) > MAX_DB:
        raise ValueError(f"{shown(value)} is far out of range. {remedy}")
    return number, unit


def _positive_hz(value: object) -> float:
    frequency_hz = parse_hz(value)
    if frequency_hz <= 0:
        raise ValueError(f"{shown(value)} is not above 0 Hz. Remedy: give a positive frequency")
    return frequency_hz


def _schema(*examples: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "examples": list(examples)})


Hz = Annotated[float, BeforeValidator(_positive_hz), _schema("2140 MHz")]
Dbm = Annotated[float, BeforeValidator(parse_dbm), _schema("43 dBm", "20 W")]
Db = Annotated[float, BeforeValidator(parse_db), _schema("40 dB")]
Dbc = Annotated[float, BeforeValidator(parse_dbc), _schema("-45 dBc")]
Seconds = Annotated[float, BeforeValidator(parse_s), _schema("10 s")]
Percent = Annotated[float, BeforeValidator(parse_percent), _schema("50 %")]
Ppm = Annotated[float, BeforeValidator(parse_ppm), _schema("0.001 ppm")]
DbmPerHz = Annotated[float, BeforeValidator(parse_dbm_hz), _schema("-150 dBm/Hz")]
