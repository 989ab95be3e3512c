"""From a file's rows to frequencies and levels that can be trusted, or a refusal."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rfconform.errors import InputError
from rfconform.formats.table import Row, Table
from rfconform.formats.text import fold, shown
from rfconform.formats.units import HZ_EXPONENTS, format_hz, format_span

Array = NDArray[np.float64]

AGAIN = "save the trace again from the analyzer"
SPECTRUM = "save a trace of level against frequency, from the analyzer's spectrum mode"

# What 1 of each unit is in dBm, at 50 Ω.
_VOLT_DBM = 30 - 10 * math.log10(50)
_AMPERE_DBM = 30 + 10 * math.log10(50)
_DB_UNITS = {
    **{"dbm": 0.0, "dbmw": 0.0, "dbw": 30.0, "dbpw": -90.0},
    **{"dbv": _VOLT_DBM, "dbmv": _VOLT_DBM - 60, "dbuv": _VOLT_DBM - 120},
    **{"dba": _AMPERE_DBM, "dbma": _AMPERE_DBM - 60, "dbua": _AMPERE_DBM - 120},
}
_LINEAR_UNITS = {
    **{"w": (10, 30.0), "mw": (10, 0.0), "uw": (10, -30.0), "a": (20, _AMPERE_DBM)},
    **{"v": (20, _VOLT_DBM), "mv": (20, _VOLT_DBM - 60), "uv": (20, _VOLT_DBM - 120)},
}
_LINEAR = "[munp]?[wv]|watts?|volts?"

# Beyond these are the marks for "no reading", such as −1000 dBm and SCPI's 9.91e37.
_LOWEST_DBM, _HIGHEST_DBM = -400.0, 150.0
_CLEARED_DBM = -200.0
_HIGHEST_HZ = 1e13


@dataclass(frozen=True)
class Block:
    """The rows of one run of data, each with the same number of cells."""

    table: Table
    rows: Sequence[Row]
    stated_points: float | None = None

    def __post_init__(self) -> None:
        last = self.rows[-1] if self.rows else None
        if self.stated_points not in (None, len(self.rows)):
            problem = (
                f"the header states {self.stated_points:.0f} points, and the file has "
                f"{len(self.rows)}: it was cut short or edited"
            )
            raise self.table.error(last, problem, AGAIN)
        if len(self.rows) < 2:
            raise self.table.error(last, "the trace has fewer than two points", AGAIN)
        for row in self.rows:
            if len(row.cells) != self.width:
                problem = f"the row has {len(row.cells)} columns, and the first has {self.width}"
                raise self.table.error(row, problem, AGAIN)

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    def frequency_hz(
        self, column: int, unit: str, stated_hz: tuple[float, float] | None = None
    ) -> Array:
        """The x axis, which must rise and must fill the span that the header states."""
        numbers, units = self._column(column, unit)
        if other := next((each for each in units if each not in HZ_EXPONENTS), None):
            problem = f"this is not a spectrum: its x axis is in {shown(other)}"
            raise self.table.error(self.rows[units.index(other)], problem, SPECTRUM)
        with np.errstate(over="ignore"):
            scale = 10.0 ** np.array([HZ_EXPONENTS[each] for each in units])
            # Rounded, or 2.14 GHz is not 2140 MHz.
            frequency_hz = np.where(scale == 1, numbers, np.round(numbers * scale, 3))
        self._refuse(np.abs(frequency_hz) > _HIGHEST_HZ, "the frequency is not a reading", AGAIN)
        if np.ptp(frequency_hz) == 0 or frequency_hz[-1] <= 0:
            problem = "this is not a spectrum: it has no span of frequencies"
            raise self.table.error(self.rows[0], problem, SPECTRUM)
        self._refuse(
            np.diff(frequency_hz, prepend=-np.inf) <= 0,
            "the frequency does not rise from the row before",
            "use the analyzer's own file: a spreadsheet may have rounded the frequencies",
        )
        if stated_hz:
            self.require_span(frequency_hz, stated_hz)
        return frequency_hz

    def level_dbm(self, column: int, unit: str) -> Array | None:
        """A column of levels, or None for a trace that is blank."""
        numbers, units = self._column(column, unit)
        unit = units[0]
        self._refuse(np.array(units) != unit, "the unit differs from the first row's", AGAIN)
        if unit in _DB_UNITS:
            level_dbm = numbers + _DB_UNITS[unit]
        elif unit in _LINEAR_UNITS:
            factor, offset_db = _LINEAR_UNITS[unit]
            level_dbm = factor * np.log10(np.maximum(numbers, 1e-300)) + offset_db
        elif re.search(r"(/|per|_)m(eter)?\Z|\Adb(pt|g)\Z", unit):
            problem = f"the levels are field strength ({unit}), not conducted power"
            raise self.table.error(self.rows[0], problem, "measure at the antenna port, in dBm")
        else:
            stated = f"are in {shown(unit)}, which is not a power" if unit else "have no unit"
            raise self.table.error(self.rows[0], f"the levels {stated}", "save the trace in dBm")
        if not numbers.any() or (level_dbm.max() == level_dbm.min() <= _CLEARED_DBM):
            return None
        self._refuse(
            (level_dbm < _LOWEST_DBM) | (level_dbm > _HIGHEST_DBM),
            "the level is the analyzer's mark for no reading",
            "let the sweep finish, then save the trace again",
        )
        return level_dbm

    def require_span(self, frequency_hz: Array, span_hz: tuple[float, float]) -> None:
        if not fills(frequency_hz, span_hz):
            problem = (
                f"the data runs from {format_hz(frequency_hz[0])} to "
                f"{format_hz(frequency_hz[-1])}, but the header states "
                f"{format_span(*span_hz)}: the file was cut short or edited"
            )
            raise self.table.error(self.rows[-1], problem, AGAIN)

    def _column(self, column: int, unit: str) -> tuple[Array, list[str]]:
        """A column's numbers and their units: those in its cells, or else the one given."""
        numbers, typed = zip(*(self.table.quantity(row, column) for row in self.rows), strict=True)
        if "" in typed:
            differs = np.array(typed) != typed[0]
            self._refuse(differs, "the unit differs from the first row's", AGAIN)
        spelt = {each: _spelt(each or unit) for each in set(typed)}
        return np.array(numbers), [spelt[each] for each in typed]

    def _refuse(self, faulty: NDArray[np.bool_], problem: str, remedy: str) -> None:
        if faulty.any():
            raise self.table.error(self.rows[int(faulty.argmax())], problem, remedy)


def fills(frequency_hz: Array, span_hz: tuple[float, float]) -> bool:
    """A point may stand at its bin's centre, half a step inside the span."""
    steps_hz = np.diff(frequency_hz)[[0, -1]]
    return bool((np.abs(frequency_hz[[0, -1]] - span_hz) <= 0.75 * steps_hz + 1).all())


def checked_units(typed: Sequence[str]) -> list[str]:
    """What --unit gives: at most one unit of frequency, and one of level."""
    units = [_spelt(each) for each in typed]
    kinds = HZ_EXPONENTS, _DB_UNITS | _LINEAR_UNITS
    if sum(any(unit in kind for unit in units) for kind in kinds) != len(set(units)):
        remedy = "give one unit of level, such as dBm or dBuV, or one of frequency, or one of each"
        raise InputError(f"{shown(', '.join(typed))} cannot be a trace's units", remedy, "--unit")
    return units


def level_unit(text: str) -> str:
    """The unit of level in a heading such as Magnitude [dBµV], or "" if there is none."""
    text = re.sub(r"(?<=[a-zA-Z]) ?(/| per ) ?(?=\d* ?[kKMG]?[hH]z|m\b)", "/", text)  # dBm per Hz
    text = re.sub(r"_(per_|(?=[kmg]?hz\b|m\b))", "/", _spelt(text, " "))  # psd_dbm_hz
    text = re.sub(rf"(\bp|power|level|amplitude)(?: in | ?/ ?|[_ ])({_LINEAR})\Z", r"(\2)", text)
    found = re.search(rf"(?<![a-z])db[a-z/]*|(?<=[(\[])({_LINEAR}|a)(?=[)\]])", text)
    return found[0] if found else ""


def _spelt(unit: str, space: str = "") -> str:
    # Read as CP932, the µ of a Western code page is a half-width オ.
    unit = fold(unit).replace("μ", "u").replace("オ", "u")
    unit = re.sub(r"db ?\(([mu][wva](?:/m)?)\)|db ([mu][wva])\b", r"db\1\2", unit)  # dB(µV)
    unit = unit.replace(" ", space)
    return {"watt": "w", "watts": "w", "volt": "v", "volts": "v"}.get(unit, unit)
