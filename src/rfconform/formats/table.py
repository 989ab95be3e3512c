"""Rows and numbers of delimited text, whichever separator and decimal mark its writer used."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from rfconform.errors import InputError
from rfconform.formats.text import fold, plain, shown
from rfconform.formats.units import HZ_EXPONENTS

MAX_ROWS = 1_000_000
MAX_ROW_CHARACTERS = 10_000

_Item = TypeVar("_Item")
_CELL = re.compile(r"([+-]?) ?(\.?[0-9](?:[0-9.,]| (?=[0-9]{3}\b))*)(e[+-]?[0-9]{1,3})? ?(\D*)")
_SIMPLE = re.compile(r"[+-]?[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
_SPACED_CELL = re.compile(r"\S+(?: +(?:[(\[][^\s]*|[kmg]?hz\b|db\S*))?", re.IGNORECASE)
_NO_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?|#?n/a|#[a-z/0]+[!?]|#{3,}|)", re.IGNORECASE)
_DIVIDED = re.compile(r"(freq[a-z.]*|\bf|周波数) ?/")  # f/MHz, which is no density such as dBm/Hz
_HZ_WORD = re.compile(r"(?<![a-z0-9/])(?<![0-9] )[kmg]?hz(?![a-z])")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, in ASCII where there is such a form; never empty

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    file: Path
    rows: list[Row]
    separator: str
    decimal_mark: str | None  # None where no number shows it

    def quantity(self, row: Row, column: int) -> tuple[float, str]:
        """A cell's number, and the folded unit that follows it in the cell, if any."""
        cell = row.cell(column)
        if self.decimal_mark == "." and _SIMPLE.fullmatch(cell):
            number, unit = float(cell), ""
        else:
            number, unit = self._spelt(row, cell)
        if not math.isfinite(number):
            problem = f"{shown(cell)} is not a number" if cell else "a value is missing"
            raise self.error(row, problem, "correct the row, or save the file again")
        return number, unit

    def error(self, row: Row | None, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, self.file, row.line if row else None)

    def _spelt(self, row: Row, cell: str) -> tuple[float, str]:
        if not (match := _CELL.fullmatch(cell.lower())):
            return math.nan, ""
        sign, digits, exponent, unit = match.groups("")
        digits = digits.replace(" ", "")
        grouped = _GROUPED.fullmatch(digits)
        if grouped and (grouped[2] or grouped[3]):
            digits = digits.replace(grouped[1], "")
        elif grouped and grouped[1] != self.decimal_mark and sign != "-" and not exponent:
            if self.separator != "," or self.decimal_mark != ".":
                problem = f"the {grouped[1]!r} in {shown(cell)} may mark thousands or decimals"
                raise self.error(row, problem, "save the numbers without thousands separators")
            digits = digits.replace(",", "")
        try:
            return float(sign + digits.replace(",", ".") + exponent), unit.replace(" ", "")
        except ValueError:
            return math.nan, ""


def read_table(text: str, file: Path) -> Table:
    """Blank rows, and the empty cells with which a spreadsheet pads a table, are left out."""
    if text.count("\n") > MAX_ROWS:
        problem = f"the file has more than the limit of {MAX_ROWS:,} rows"
        raise InputError(problem, "save fewer points", file)
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > MAX_ROW_CHARACTERS:
            problem = f"the row is longer than the limit of {MAX_ROW_CHARACTERS:,} characters"
            raise InputError(problem, "save one point on each row", file, number)
        if not line.isascii():
            line = "\t".join(plain(part) for part in line.split("\t"))
        if line.strip() and not line.lower().startswith(("sep=", '"sep=')):
            lines.append((number, line))
    separator = _separator([line for _, line in _sample(lines)])
    rows = [Row(number, cells) for number, line in lines if (cells := _cells(line, separator))]
    while rows and not any(row.cells[0] for row in rows):
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    return Table(file, rows, separator, _decimal_mark(_sample(rows), separator))


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number, alone or with a unit of frequency or level."""
    match = _CELL.fullmatch(cell.lower())
    if not match:
        return False
    return match[4] in HZ_EXPONENTS or match[4] == "" or match[4].startswith("db")


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "!", "//", "%")) and not is_no_number(row.cells[0])


def is_no_number(cell: str) -> bool:
    """Whether a cell holds what a program writes for a number that it lacks."""
    return bool(_NO_NUMBER.fullmatch(cell))


def frequency_unit(heading: str) -> str | None:
    """The unit in a heading such as Freq [MHz], f/MHz, frequency_hz or 周波数(GHz)."""
    match = _HZ_WORD.search(_DIVIDED.sub(" ", fold(heading)))
    return match[0] if match else None


def headed_rows(table: Table) -> tuple[list[str], list[Row]]:
    """A simple table's folded column headings and its data, without titles, comments and notes."""
    rows = [row for row in table.rows if not is_comment(row)]
    numbers = [sum(map(is_quantity, row.cells)) for row in rows]
    first = next((index for index, count in enumerate(numbers) if count >= 2), None)
    if first is None:
        return [], []
    while first and _is_data(rows[first - 1]) and _beside(rows[first - 1], rows[first]):
        first -= 1  # a damaged row of data is not a title
    units = [i for i in range(first) if not numbers[i] and _names_frequency_unit(rows[i])]
    if units:  # nor is any row with a number, once the headings are past
        first = next(index for index in range(units[-1], first + 1) if numbers[index])
    last = max(index for index, row in enumerate(rows) if numbers[index] >= 2 or _is_data(row))
    above = [
        _uncommented(row) for row in table.rows if row.line < rows[first].line and row.cells[1:]
    ]
    heads = [row for row in above[-2:] if not any(map(is_quantity, row.cells))]
    if heads and not all(map(_is_unit, heads[-1].cells)):
        heads = heads[-1:]  # two rows only where the second holds the first's units
    width = max(len(row.cells) for row in heads) if heads else 0
    headings = [fold(" ".join(row.cell(column) for row in heads)) for column in range(width)]
    return headings, rows[first : last + 1]


def _beside(row: Row, data: Row) -> bool:
    return len(row.cells) > 1 or row.line + 1 == data.line


def _is_data(row: Row) -> bool:
    first, *rest = row.cells
    return is_quantity(first) or (is_no_number(first) and any(map(is_quantity, rest)))


def _names_frequency_unit(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(frequency_unit, row.cells))


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?([kmg]?hz|db\S*?|deg|-*)[)\]]?", fold(cell)))


def _uncommented(row: Row) -> Row:
    first = row.cells[0].lstrip("#!/% ")
    return Row(row.line, [first, *row.cells[1:]] if first or not row.cells[0] else row.cells[1:])


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = _SPACED_CELL.findall(line)
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    # A spreadsheet that expected another separator pads the row with its own.
    cells = [cell.strip().rstrip(",; \t") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _sample(items: list[_Item]) -> list[_Item]:
    return items[:50] + items[50 :: len(items) // 200 + 1]


def _separator(lines: list[str]) -> str:
    """The first that splits most of the data. The comma is late: it may be a decimal mark."""
    lines = [line for line in lines if not line.lstrip('" ').startswith(("#", "!"))]

    def score(separator: str) -> int:
        rows = [_cells(line, separator) for line in lines]
        pairs = sum(sum(map(is_quantity, cells)) >= 2 for cells in rows)
        # Under a header of semicolons, a lone -50,3 is one number.
        lone = sum(len(cells) == 1 and is_quantity(cells[0]) for cells in rows)
        return pairs + (lone if pairs and separator in ";\t" else 0)

    scores = {separator: score(separator) for separator in ";\t, "}
    best = max(scores.values())
    if best == 0:
        return max(",;\t", key=lambda separator: sum(separator in line for line in lines))
    return next(separator for separator, count in scores.items() if count * 2 > best)


def _decimal_mark(rows: list[Row], separator: str) -> str | None:
    marks: Counter[str] = Counter()
    for row in rows:
        for column, cell in enumerate(row.cells if any(map(is_quantity, row.cells[:2])) else ()):
            match = _CELL.fullmatch(cell.lower())
            if match and (found := re.findall("[.,]", match[2])) and found.count(found[-1]) == 1:
                may_be_thousands = len(found) == 1 and _GROUPED.fullmatch(match[2])
                # Only a frequency reaches the thousands, and that comes first.
                if not may_be_thousands or match[1] == "-" or column == len(row.cells) - 1:
                    marks[found[-1]] += 1
    if marks:
        return marks.most_common(1)[0][0]
    return None if separator == ";" else "."
