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
_UNIT = re.compile(r"[kmg]?hz|db\S*", re.IGNORECASE)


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
        """A cell's number, and the folded unit that follows it in that cell or the next, if any."""
        cell = row.cell(column)
        if self.decimal_mark == "." and _SIMPLE.fullmatch(cell):
            number, unit = float(cell), ""
        else:
            number, unit = self._spelt(row, cell)
        if not math.isfinite(number):
            problem = f"{shown(cell)} is not a number" if cell else "a value is missing"
            raise self.error(row, problem, "correct the row, or save the file again")
        if not unit and _UNIT.fullmatch(beside := row.cell(column + 1)):
            unit = fold(beside)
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


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with any unit or none."""
    return bool(_CELL.fullmatch(cell.lower()))


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number, alone or with a unit of frequency or level."""
    if _SIMPLE.fullmatch(cell):
        return True
    match = _CELL.fullmatch(cell.lower())
    if not match:
        return False
    return match[4] in HZ_EXPONENTS or match[4] == "" or match[4].startswith("db")


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "!", "//", "%")) and not is_no_number(row.cells[0])


def is_no_number(cell: str) -> bool:
    """Whether a cell holds what a program writes for a number that it lacks."""
    return bool(_NO_NUMBER.fullmatch(cell))


def uncommented(row: Row) -> Row:
    """Without its comment mark, or a SCPI block's prefix. No cell may be left."""
    first = re.sub(r"\A(#\d+(?=[A-Za-z])|[#!/% ]+)", "", row.cells[0])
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
