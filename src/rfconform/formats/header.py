"""The settings in a file's header, found by name so that their order does not matter."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from rfconform.formats.table import Row, Table, is_number, is_quantity, uncommented
from rfconform.formats.text import fold, shown
from rfconform.formats.units import HZ_EXPONENTS

_S_EXPONENTS = {"s": 0, "sec": 0, "ms": -3, "msec": -3, "us": -6, "μs": -6}
_UNIT = r"(?:[kmg]?hz|db[a-zμ/]*|[mμu]?s(?:ec)?)"
_UNIT_IN_NAME = re.compile(rf"(.*?)(?: ?[(\[/_]| in | )({_UNIT})[)\]]?", re.I)
_AFTER_UNIT = re.compile(rf"(\d ?{_UNIT})[ ,;]+", re.I)
_IMPEDANCES = (
    *(f"{kind}impedance" for kind in ("", "input", "system", "reference", "port")),
    *("inputz", "inputzcorrection", "rfinput", "z0", "systemz0"),
)
_WORDS = [  # a name and its value in one cell, with only a space between them
    re.compile(r"([A-Z_]+\d?(?: UNIT)?) (?![A-Z]+ [-+]?\d)(\S.*)"),
    re.compile(r"(\D+?) ([-+]?\d.*)"),
    re.compile(r"(.+) (\S+)"),
]


def key_of(row: Row) -> str:
    """A row's first cell, as its letters and digits in lower case: `Rf Att` is `rfatt`."""
    return re.sub("[^a-z0-9]", "", row.cells[0].lower())


@dataclass(frozen=True)
class Header:
    """Rows of `name, value[, unit]`. Names are as `key_of` gives them; the last row wins."""

    table: Table
    rows: list[Row]

    def row(self, *names: str) -> Row | None:
        return next(self._named(names), None)

    def text(self, *names: str, column: int = 1) -> str:
        """A row may have a value for each trace, or one for them all."""
        row = self.row(*names)
        return row.cell(column if len(row.cells) > 2 else 1) if row else ""

    def is_on(self, *names: str, column: int = 1) -> bool | None:
        if self.row(*names) is None:
            return None
        word = fold(self.text(*names, column=column)).strip("- ")
        return word not in ("off", "0", "false", "no", "none", "")

    def number(self, *names: str) -> float | None:
        return self._scaled(names, {"db": 0}, "db")

    def hz(self, *names: str, unit: str = "hz") -> float | None:
        """`unit` is that of a bare number. If it is "", a bare number does not count."""
        return self._scaled(names, HZ_EXPONENTS, unit)

    def seconds(self, *names: str, unit: str = "s") -> float | None:
        return self._scaled(names, _S_EXPONENTS, unit)

    def span_hz(self, unit: str = "hz") -> tuple[float, float] | None:
        start_hz, stop_hz, center_hz, width_hz = (
            self.hz(word, f"x{word}", f"{word}freq", f"{word}frequency", *others, unit=unit)
            for word, *others in (
                ("start", "freqstart", "frequencystart"),
                ("stop", "freqstop", "frequencystop", "endfrequency"),
                ("center", "centre", "centrefreq", "centrefrequency"),
                ("span", "freqspan", "frequencyspan"),
            )
        )
        if start_hz is not None and stop_hz is not None:
            return start_hz, stop_hz
        if center_hz is not None and width_hz is not None:
            return center_hz - width_hz / 2, center_hz + width_hz / 2
        return None

    def require_50_ohms(self) -> None:
        for name in _IMPEDANCES:
            ohms = re.match(r"(\d+(?:[.,]\d*)?) ?(ohms?|ω)?\Z", fold(self.text(name)))
            # A small number is an input's number, or a code.
            if ohms and 10 < (value := float(ohms[1].replace(",", "."))) != 50:
                problem = f"this was measured for {value:g} Ω"
                raise self.table.error(self.row(name), problem, "measure again, for 50 Ω")

    @cached_property
    def _keyed(self) -> list[tuple[str, Row]]:
        return [(key_of(row), row) for row in reversed(self.rows)]

    def _named(self, names: tuple[str, ...]) -> Iterator[Row]:
        return (row for key, row in self._keyed if key in names)

    def _scaled(self, names: tuple[str, ...], units: dict[str, int], bare: str) -> float | None:
        if (
            row := next((row for row in self._named(names) if is_number(row.cell(1))), None)
        ) is None:
            return None
        number, unit = self.table.quantity(row, 1)
        if not (unit := unit or (fold(row.cell(2)) if fold(row.cell(2)) in units else bare)):
            return None
        if unit not in units:
            problem = f"{row.cells[0]} is {shown(row.cell(1))}, in a unit that does not fit"
            raise self.table.error(row, problem, "correct the row, or save the file again")
        return float(f"{number * 10.0 ** units[unit]:.15g}")


def header_of(table: Table, rows: Iterable[Row]) -> Header:
    """From rows such as `RBW,100,kHz`, `# RBW (kHz): 100`, `RBW 100 kHz` or `RBW,1e5,VBW,3e5`."""
    return Header(table, [found for row in rows for found in _settings(row, table.separator)])


def _settings(row: Row, separator: str) -> Iterator[Row]:
    cells = uncommented(row).cells
    cells = [" ".join(cells)] if separator == " " else cells
    if not cells:
        return
    if not re.search("[:=]", cells[0]) and (len(cells) == 1 or row.cells[0].startswith("!")):
        words = next(filter(None, (form.fullmatch(cells[0]) for form in _WORDS)), None)
        cells = [*words.groups(), *cells[1:]] if words else cells
    parts: list[str] = []
    names = {0}
    for cell in _AFTER_UNIT.sub("\\1\n", "\n".join(cells)).split("\n"):
        while named := re.match(r"(\(?[a-zA-Z][^:=]*?) *[:=] *", cell):
            names.add(len(parts))
            parts.append(named[1])
            cell = cell[named.end() :]
        if cell or len(parts) - 1 not in names:
            parts.append(cell)
    for place, name in enumerate(parts):
        values = parts[place + 1 :]
        if place in names or (place > 1 and values and is_quantity(values[0])):
            if values and is_number(values[0]) and (with_unit := _UNIT_IN_NAME.fullmatch(name)):
                name, values = with_unit[1], [values[0], with_unit[2]]
            yield Row(row.line, [name, *values])
