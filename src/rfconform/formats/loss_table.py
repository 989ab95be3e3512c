"""Loss tables in CSV and its relatives: read as a spreadsheet saves them, written with dates."""

import csv
import re
from datetime import date
from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import ArrayLike

from rfconform.errors import InputError
from rfconform.formats.table import Row, Table, frequency_unit, headed_rows, read_table
from rfconform.formats.text import fold, iso_date, shown
from rfconform.formats.units import HZ_EXPONENTS, MAX_DB

_HEADINGS = "head the columns with their units, such as Frequency (MHz), Loss (dB)"
_FREQUENCY = re.compile("freq|周波数")
_DB = re.compile(r"(?<![a-z])db(?![a-zμ/])")
_LOSS = re.compile(r"loss|atten|(?<![a-z])(il|att)(?![a-z])|損失|減衰|ロス")
_GAIN = re.compile("gain|利得|ゲイン")
_S21 = re.compile("s21|transmission|通過|伝送")
_SOMETHING_ELSE = re.compile("return|s11|s22|uncert|phase|deg|反射|リターン|不確か|位相")
_EXPIRES = re.compile(r'[#!"\s,;]*(?:expires|有効期限)[\s:,;="]+(.*?)[\s,;"]*')
_NOISE_DB = 0.5  # a short cable may measure as this much gain


def read_csv(text: str, path: Path) -> list[tuple[float, float]]:
    """The points of a table, as frequency in Hz and loss in dB."""
    table = read_table(text, path)
    headings, rows = headed_rows(table)
    if not rows:
        problem = "the file holds no rows of frequency and loss"
        raise InputError(problem, f"put one frequency and its loss on each row; {_HEADINGS}", path)
    frequency_column, loss_column = _columns(table, headings, rows[0])
    width = max(len(headings), 2) if headings else len(rows[0].cells)
    headings = headings + [""] * (width - len(headings))
    frequencies_hz, values_db = [], []
    for row in rows:
        if any(cell[:1].isdigit() for cell in row.cells[width:]):
            problem = "the row has more numbers than the table has columns"
            raise table.error(row, problem, "with decimal commas, separate the columns with ;")
        frequencies_hz.append(_frequency_hz(table, row, frequency_column, headings))
        values_db.append(_value_db(table, row, loss_column, headings))
    sign = _sign(table, headings[loss_column], rows, values_db)
    seen: dict[float, float] = {}
    for row, frequency_hz, value_db in zip(rows, frequencies_hz, values_db, strict=True):
        if seen.setdefault(frequency_hz, sign * value_db) != sign * value_db:
            problem = "this frequency is given twice, with different losses"
            raise table.error(row, problem, "remove one of the rows")
    return list(seen.items())


def read_expiry(text: str, path: Path) -> date | None:
    """The date on a title or comment line that reads `expires: 2027-03-31`."""
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) < 200 and (match := _EXPIRES.fullmatch(fold(line))):
            try:
                return date.fromisoformat(iso_date(match[1]))
            except ValueError:
                problem = f"the expiry date {shown(match[1])} is not clear"
                raise InputError(problem, "write it as 2027-03-31", path, number) from None
    return None


def write_loss(
    path: Path,
    frequency_hz: ArrayLike,
    loss_db: ArrayLike,
    *,
    measured: date,
    expires: date,
    comment: str,
) -> None:
    """Write a dated table. A path that amplifies is written as gain, so that its sign is clear."""
    points = np.column_stack([frequency_hz, loss_db]).astype(float)
    if not np.isfinite(points).all():
        raise ValueError("a loss table cannot hold NaN or infinity")
    amplifies = _in_doubt(points[:, 1].tolist())
    draft = path.with_name(path.name + ".part")
    with draft.open("w", encoding="utf-8-sig", newline="") as file:  # Excel needs the BOM
        writer = csv.writer(file)
        writer.writerows([f"# note: {line}"] for line in comment.splitlines())
        writer.writerows([[f"# measured: {measured:%Y-%m-%d}"], [f"# expires: {expires:%Y-%m-%d}"]])
        writer.writerow(["Frequency (Hz)", "Gain (dB)" if amplifies else "Loss (dB)"])
        writer.writerows((points * [1, -1 if amplifies else 1]).tolist())
    draft.replace(path)


def _columns(table: Table, headings: list[str], first: Row) -> tuple[int, int]:
    """Which column is the frequency and which the loss."""
    count = max(len(headings), len(first.cells))
    labels = [fold(" ".join(headings[column : column + 1])) for column in range(count)]
    frequency = next(
        (
            column
            for column, label in enumerate(labels)
            if _FREQUENCY.search(label) or frequency_unit(label) or _is_hz(first.cell(column))
        ),
        0,
    )
    others = [
        column
        for column in range(len(headings) or count)
        if column != frequency
        and not _SOMETHING_ELSE.search(labels[column])
        and not _unit_beside(first, column - 1)
    ]
    named = [c for c in others if any(word.search(labels[c]) for word in (_LOSS, _GAIN, _S21))]
    in_db = [c for c in others if _DB.search(f"{labels[c]} {fold(first.cell(c))}")]
    candidates = named or in_db or others
    if len(candidates) != 1:
        problem = "it is not clear which column holds the loss"
        raise table.error(first, problem, f"keep two columns, and {_HEADINGS}")
    return frequency, candidates[0]


def _is_hz(cell: str) -> bool:
    return cell[:1].isdigit() and cell.lower().endswith("hz")


def _frequency_hz(table: Table, row: Row, column: int, headings: list[str]) -> float:
    number, unit = table.quantity(row, column)
    unit = unit or _unit_beside(row, column) or frequency_unit(headings[column]) or ""
    if unit not in HZ_EXPONENTS:
        problem = f"the frequency {shown(row.cell(column))} has no unit of frequency"
        raise table.error(row, problem, _HEADINGS)
    if number < 0:
        raise table.error(row, "the frequency is negative", "put the frequency first in each row")
    return number * 10.0 ** HZ_EXPONENTS[unit]


def _value_db(table: Table, row: Row, column: int, headings: list[str]) -> float:
    number, unit = table.quantity(row, column)
    if not _DB.search(unit or _unit_beside(row, column) or headings[column]):
        raise table.error(row, f"the loss {shown(row.cell(column))} has no unit of dB", _HEADINGS)
    if abs(number) > MAX_DB:
        raise table.error(row, f"{shown(row.cell(column))} is no loss in dB", "correct the row")
    return number


def _unit_beside(row: Row, column: int) -> str:
    """A unit in a column of its own."""
    unit = fold(row.cell(column + 1))
    return unit if unit in HZ_EXPONENTS or unit == "db" else ""


def _sign(table: Table, heading: str, rows: list[Row], values_db: list[float]) -> int:
    """1 for a column of loss, -1 for one of gain. A wrong guess would be off by twice the loss."""
    if _GAIN.search(heading) and not _LOSS.search(heading):
        return -1
    sign = -1 if _S21.search(heading) and not _LOSS.search(heading) else 1
    losses_db = [sign * value_db for value_db in values_db]
    if _in_doubt(losses_db) or _GAIN.search(heading):
        worst = losses_db.index(min(losses_db))
        raise table.error(
            rows[worst],
            f"the sign is in doubt: {values_db[worst]:g} dB may be a loss or a gain",
            "head the column Loss (dB) with positive values, or S21 (dB) with negative ones; "
            "for an amplifier, head it Gain (dB)",
        )
    return sign


def _in_doubt(losses_db: list[float]) -> bool:
    return min(losses_db) < -_NOISE_DB or median(losses_db) < 0
