"""The runs of points in a file, each with its header, its headings and its frequency axis."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from rfconform.formats.header import Header, header_of, key_of
from rfconform.formats.table import Row, Table, is_comment, is_no_number, is_quantity, uncommented
from rfconform.formats.text import fold
from rfconform.formats.units import HZ_EXPONENTS

MAX_SECTIONS = 1000
SURELY_HZ = 100e3  # a smaller number with no unit is more likely in MHz or GHz
X_UNIT = ("xaxisunits", "xaxisunit", "xunit", "xunits", "frequnit", "frequencyunit")
_Y_NAMES = ("yaxis", "y", "data", "level", "amplitude", "trace", "power")
Y_UNIT = tuple(name + unit for name in _Y_NAMES for unit in ("unit", "units"))

_OPENS_DATA = re.compile(r"(trace|wave)?data(unit\w*)?|wavedata\w*|values|begin(ch\d+data)?")
_FREQUENCY = re.compile("freq|周波数")
_NO_AXIS = re.compile(r"(?<![a-z])(db|[rv]?bw\b)|bandwidth")
_COUNTER = re.compile(r"(no|nr|n|#|index|idx|point|pt|bin|row|sample|番号)\.?( ?(no\.?|number|#))?")
_DIVIDED = re.compile(r"(freq[a-z.]*|\bf|周波数) ?/")  # f/MHz, which is no density such as dBm/Hz
_RUN_ON = re.compile(  # as in FrequencyMHz and LeveldBm
    r"(freq(?:uency)?|level|amplitude|power|loss|gain)(?=([kmg]?hz|db[a-zμ]*|[mμu]?w)\b)"
)
_HZ_WORD = re.compile(r"(?<![a-z0-9/])(?<![0-9] )[kmg]?hz(?![a-z])")


@dataclass(frozen=True)
class Section:
    table: Table
    titles: list[Row]  # between the section before and the first point
    header: Header  # the settings in those rows and in all earlier ones
    own: Header  # in those rows alone
    headings: list[str]
    rows: list[Row]

    def heading(self, column: int) -> str:
        return _RUN_ON.sub(r"\1 ", fold("".join(self.headings[column : column + 1])))

    def cell_unit(self, column: int) -> str:
        """The unit in a column's cells, or in the cells beside them."""
        row = next(row for row in self._some_rows if is_quantity(row.cell(column)))
        return self.table.quantity(row, column)[1]

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold numbers, but for a row counter."""
        width = max(len(row.cells) for row in self._some_rows)
        return [
            column
            for column in range(width)
            if any(is_quantity(row.cell(column)) for row in self._some_rows)
            and not self._counts_rows(column)
        ]

    @cached_property
    def frequency_columns(self) -> list[int]:
        """Those that say so, or else the first of several."""
        named = [column for column in self.columns if self._names_frequency(column)]
        return named or self.columns[: len(self.columns) > 1]

    def frequency_column_of(self, column: int) -> int:
        """Tables may stand side by side."""
        before = [each for each in self.frequency_columns if each < column]
        return before[-1] if before else self.frequency_columns[0]

    def frequency_unit(self, column: int, in_cells: bool = True) -> str:
        """As it is stated, or the one in which the data ends near the header's stop frequency."""
        unit = self.cell_unit(column) if in_cells else ""
        unit = unit or frequency_unit(self.heading(column)) or self._x_unit
        if unit or not (span_hz := self.span_hz("")):
            return unit
        last = self.table.quantity(self.rows[-1], column)[0]
        fits = (
            u for u, n in HZ_EXPONENTS.items() if span_hz[1] / 2 < last * 10**n < span_hz[1] * 2
        )
        return next(fits, "")

    def span_hz(self, unit: str) -> tuple[float, float] | None:
        """The header's. `unit` is that of bare numbers, if they are too small to be surely Hz."""
        span_hz = self.header.span_hz()
        if span_hz and span_hz[1] < SURELY_HZ:
            return self.header.span_hz(unit or self._x_unit)
        return span_hz

    def refuse_surplus_numbers(self) -> None:
        width = max(len(self.headings), 2) if self.headings else len(self.rows[0].cells)
        for row in self.rows:
            if is_quantity(row.cell(width)):  # after an empty cell, a number is only a note
                problem = "the row has more numbers than the table has columns"
                remedy = "head every column; with decimal commas, separate the columns with ;"
                raise self.table.error(row, problem, remedy)

    @property
    def _x_unit(self) -> str:
        shared = fold(self.header.text("unit", "units"))
        return fold(self.header.text(*X_UNIT)) or (shared if shared in HZ_EXPONENTS else "")

    @property
    def _some_rows(self) -> list[Row]:
        return [*self.rows[:3], self.rows[-1]]

    def _names_frequency(self, column: int) -> bool:
        heading = self.heading(column)
        named = frequency_unit(heading) or _FREQUENCY.search(heading)
        return bool(named or self.cell_unit(column) in HZ_EXPONENTS) and not _NO_AXIS.search(
            heading
        )

    def _counts_rows(self, column: int) -> bool:
        if _COUNTER.fullmatch(self.heading(column)):
            return True
        if column or self._names_frequency(column) or self.rows[0].cell(0) not in ("0", "1"):
            return False
        first = int(self.rows[0].cell(0))
        if any(row.cell(0) != str(count) for count, row in enumerate(self.rows, first)):
            return False
        # 1, 2, 3 are frequencies after all if the header says so.
        last, span_hz = first + len(self.rows) - 1, self.span_hz("")
        if span_hz is None:
            return not self._x_unit or len(self.rows[0].cells) > 2
        return all(span_hz != (first * 10**n, last * 10**n) for n in HZ_EXPONENTS.values())


def frequency_unit(heading: str) -> str:
    """The unit in a heading such as Freq [MHz], f/MHz, frequency_hz or 周波数(GHz)."""
    match = _HZ_WORD.search(_DIVIDED.sub(" ", fold(heading)))
    return match[0] if match else ""


def sections_of(table: Table) -> list[Section]:
    """A damaged row stays among the points, so that it is refused at its line."""
    rows, sections, end = table.rows, [], 0
    earlier: dict[str, Row] = {}
    if len(runs := _runs(rows)) > MAX_SECTIONS:
        problem = f"the file has more than the limit of {MAX_SECTIONS} tables"
        raise table.error(None, problem, "save fewer sweeps to each file")
    for first, last in runs:
        first = _first_point(rows, end, first)
        while last + 1 < len(rows) and _continues(rows[last + 1], rows[last]):
            last += 1
        titles, end = rows[end:first], last + 1
        if any(key_of(row).startswith("begin") and _opens_data(row) for row in titles[-2:]):
            _require_end(table, rows[end:])
        own = header_of(table, titles)
        header = Header(table, [*earlier.values(), *own.rows])
        earlier |= {key_of(row): row for row in own.rows}
        points = [row for row in rows[first:end] if not is_comment(row)]
        headings = _headings(titles, own, len(points[0].cells))
        sections.append(Section(table, titles, header, own, headings, points))
    return sections


def _runs(rows: list[Row]) -> list[tuple[int, int]]:
    """The first and last row of each run of points. Only a heading or `DATA` starts a new one."""
    numeric = [i for i, row in enumerate(rows) if is_quantity(row.cells[0])]
    points = [i for i in numeric if any(map(is_quantity, rows[i].cells[1:]))]
    if len(points) < 2:  # each row starts with a label, or is a level alone
        labelled = [i for i, row in enumerate(rows) if _numbers(row) >= 2]
        points = numeric if len(numeric) > max(len(labelled), 1) else labelled
    runs = [(point, point) for point in points[:1]]
    for before, point in pairwise(points):
        first = runs[-1][0]
        if not any(map(_introduces, rows[before + 1 : point])):
            runs[-1] = first, point
        elif first < before:
            runs.append((point, point))
        elif any(map(_introduces, rows[max(first - 2, 0) : first])):
            runs[-1] = first, point
        else:  # a lone row of numbers in a header, such as a list of options
            runs[-1] = point, point
    return runs


def _first_point(rows: list[Row], start: int, first: int) -> int:
    """Damaged points may stand above the first whole one. Under headings, any number is one."""
    while first > start and _is_point(above := rows[first - 1]):
        if len(above.cells) == 1 and above.line + 1 < rows[first].line:
            break
        first -= 1
    top = first
    while top > start and _numbers(rows[top - 1]) and not _opens_data(rows[top - 1]):
        top -= 1
    return top if top > start and _is_heading(rows[top - 1]) else first


def _require_end(table: Table, after: list[Row]) -> None:
    if not after or key_of(after[0]) != "end":
        problem = "the data does not lie between BEGIN and END: the file was cut short"
        raise table.error((after or table.rows[-1:])[0], problem, "save the file again")


def _headings(titles: list[Row], own: Header, width: int) -> list[str]:
    if (listed := own.row("data")) and len(listed.cells) > 2:  # ! DATA Freq,S21
        return listed.cells[1:]
    heads: list[Row] = []
    for row in (_without_notes(uncommented(each)) for each in titles):
        if row.cells and _opens_data(row):
            heads = heads if heads and _is_heading(heads[-1]) else []
        elif len(row.cells) >= min(width, 2) or (row.cells and _is_unit(row.cells[0])):
            heads = [] if _is_setting(row) else [*heads[-1:], row]
    if heads and not all(map(_is_unit, heads[-1].cells)):
        heads = heads[-1:]  # two rows only where the second holds the first's units
    count = max((len(row.cells) for row in heads), default=0)
    return [" ".join(row.cell(column) for row in heads).strip() for column in range(count)]


def _without_notes(row: Row) -> Row:
    """A sheet may have figures beside its headings, beyond an empty column."""
    gap = next((n for n in range(2, len(row.cells)) if not row.cells[n]), len(row.cells))
    return Row(row.line, row.cells[:gap]) if any(map(is_quantity, row.cells[gap:])) else row


def _numbers(row: Row) -> int:
    return 0 if is_comment(row) else sum(map(is_quantity, row.cells))


def _is_point(row: Row) -> bool:
    first = row.cells[0]
    return is_quantity(first) or (is_no_number(first) and _numbers(row) > 0)


def _continues(row: Row, point: Row) -> bool:
    alike = len(row.cells) == len(point.cells) and _numbers(row) > (not row.cells[0][:1].isdigit())
    return _is_point(row) or alike


def _introduces(row: Row) -> bool:
    bracketed = re.fullmatch(r"\[.+\]", row.cells[0])
    return not is_comment(row) and bool(_opens_data(row) or _is_heading(row) or bracketed)


def _opens_data(row: Row) -> bool:
    return bool(_OPENS_DATA.fullmatch(key_of(row))) and not _is_heading(row)


def _is_heading(row: Row) -> bool:
    named = any(frequency_unit(cell) or _FREQUENCY.match(fold(cell)) for cell in row.cells)
    return len(row.cells) > 1 and named and not _is_setting(row)


def _is_setting(row: Row) -> bool:
    names_unit = re.search(r"units?\Z|interpolation", key_of(row)) and len(row.cells) == 2
    return bool(names_unit) or any(map(is_quantity, row.cells))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?([kmg]?hz|db\S*?|[mu]?[wv]|deg|-*)[)\]]?", fold(cell)))
