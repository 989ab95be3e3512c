"""The settings in a trace file's header, found by name so that their order does not matter."""

import re
from dataclasses import dataclass

from rfconform.formats.table import Row, Table
from rfconform.formats.text import fold, shown
from rfconform.formats.units import HZ_EXPONENTS

AGAIN = "save the trace again from the analyzer"
SPECTRUM = "save a trace of level against frequency, from the analyzer's spectrum mode"

_S_EXPONENTS = {"s": 0, "ms": -3, "us": -6, "μs": -6}
_NOT_STATED = re.compile(r"[- ]*|n/a|auto|off")


def key_of(row: Row) -> str:
    """A row's first cell, as its letters and digits in lower case: `Rf Att` is `rfatt`."""
    return re.sub("[^a-z0-9]", "", row.cells[0].lower())


@dataclass(frozen=True)
class Header:
    """Rows of `name, value[, unit]`. Names are as `key_of` gives them; the last row wins."""

    table: Table
    rows: list[Row]

    def row(self, *names: str) -> Row | None:
        return next((row for row in reversed(self.rows) if key_of(row) in names), None)

    def text(self, *names: str, column: int = 1) -> str:
        row = self.row(*names)
        return row.cell(column) if row else ""

    def is_on(self, *names: str, column: int = 1) -> bool | None:
        if not (word := fold(self.text(*names, column=column))):
            return None
        return word.strip("- ") not in ("off", "0", "false", "none", "")

    def number(self, *names: str) -> float | None:
        return self._scaled(names, {"db": 0}, "db")

    def hz(self, *names: str, unit: str = "hz") -> float | None:
        return self._scaled(names, HZ_EXPONENTS, unit)

    def seconds(self, *names: str) -> float | None:
        return self._scaled(names, _S_EXPONENTS, "s")

    def span_hz(self, start: str, stop: str, unit: str = "hz") -> tuple[float, float] | None:
        start_hz, stop_hz = self.hz(start, unit=unit), self.hz(stop, unit=unit)
        return None if start_hz is None or stop_hz is None else (start_hz, stop_hz)

    def require_50_ohms(self, *names: str) -> None:
        if re.match(r"75\b", self.text(*names)):
            problem = "the trace was measured for 75 Ω"
            raise self.table.error(self.row(*names), problem, "set the input to 50 Ω")

    def _scaled(self, names: tuple[str, ...], units: dict[str, int], default: str) -> float | None:
        row = self.row(*names)
        if row is None or _NOT_STATED.fullmatch(fold(row.cell(1))):
            return None
        number, unit = self.table.quantity(row, 1)
        unit = unit or (fold(row.cell(2)) if fold(row.cell(2)) in units else default)
        if unit not in units:
            problem = f"{row.cells[0]} is {shown(row.cell(1))}, in a unit that does not fit"
            raise self.table.error(row, problem, AGAIN)
        return float(f"{number * 10.0 ** units[unit]:.15g}")
