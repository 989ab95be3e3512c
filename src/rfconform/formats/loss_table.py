"""Loss tables, read as labs and instruments save them, and written with their dates."""

import csv
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from statistics import median

import numpy as np
from numpy.typing import ArrayLike

from rfconform.errors import InputError
from rfconform.formats.loss_columns import (
    DB,
    GAIN,
    HEADINGS,
    IMAGINARY,
    LOSS,
    Column,
    choices,
    columns_of,
)
from rfconform.formats.sections import Section
from rfconform.formats.table import Row
from rfconform.formats.text import fold, iso_date, shown
from rfconform.formats.units import HZ_EXPONENTS, MAX_DB
from rfconform.formats.workbook import Sheet, naming

Points = list[tuple[float, float]]  # frequency in Hz and loss in dB

_LINEAR = re.compile(r"(?<![a-z])(lin|mag|mlin|abs\b|u\))")
_REAL = re.compile(r"(?<![a-z])re(al)?(?![a-z])")
_EXPIRES = re.compile(r'[#!"\s,;]*(?:expires|有効期限)[\s:,;="]+(.*?)[\s,;"]*')
_NOISE_DB = 0.5  # a short cable may measure as this much gain
_KNOTS_A_DECADE = 50  # a line between these is within 0.003 dB of a slope of 20 dB a decade


def read_tables(
    sheets: Sequence[Sheet], path: Path, names: Sequence[str]
) -> tuple[Points, date | None]:
    """The loss that `names` pick, and its expiry date. Columns that agree need no name."""
    first, *others = columns = columns_of(sheets, path, names)
    if others and not _agree(columns):
        problem = "it is not clear which column holds the loss"
        line = None if first.sheet.name else first.section.rows[0].line
        raise InputError(problem, choices(columns, path, names), path, line)
    with naming(first.sheet):
        points = _points(first)
        dates = [read_expiry(sheet.text, path) for sheet in {column.sheet for column in columns}]
    return points, min(filter(None, dates), default=None)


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


def _agree(columns: Sequence[Column]) -> bool:
    with suppress(InputError):
        first = _points(columns[0])
        return all(_points(other) == first for other in columns[1:])
    return False


def _points(column: Column) -> Points:
    section, rows = column.section, column.section.rows
    section.refuse_surplus_numbers()
    section.header.require_50_ohms()
    if fold(section.header.text("antennaunit")) not in ("", "none"):
        problem = "this correction is an antenna's factor, not a loss"
        raise section.table.error(section.header.row("antennaunit"), problem, "save the path's own")
    frequencies_hz = _frequencies_hz(section, column.index)
    values_db = _linear_as_db(column) or [_value_db(column, row) for row in rows]
    sign = _sign(column, values_db)
    seen: dict[float, float] = {}
    for row, frequency_hz, value_db in zip(rows, frequencies_hz, values_db, strict=True):
        if seen.setdefault(frequency_hz, sign * value_db) != sign * value_db:
            problem = "this frequency is given twice, with different losses"
            raise section.table.error(row, problem, "remove one of the rows")
    scale = fold(section.header.text("frequencyinterpolation", "xaxisscaling"))
    return _on_log_axis(sorted(seen.items())) if scale.startswith("log") else list(seen.items())


def _frequencies_hz(section: Section, beside: int) -> list[float]:
    table, frequencies_hz = section.table, []
    if not section.frequency_columns:
        raise table.error(section.rows[0], "the table has no unit of frequency", HEADINGS)
    column = section.frequency_column_of(beside)
    # A unit in one cell says nothing of the next.
    shared = section.frequency_unit(column, in_cells=False) or "hz" * _is_transducer(section)
    for row in section.rows:
        number, unit = table.quantity(row, column)
        if (unit := unit or shared) not in HZ_EXPONENTS:
            problem = f"the frequency {shown(row.cell(column))} has no unit of frequency"
            raise table.error(row, problem, HEADINGS)
        if number < 0:
            raise table.error(
                row, "the frequency is negative", "put the frequency first in each row"
            )
        frequencies_hz.append(number * 10.0 ** HZ_EXPONENTS[unit])
    return frequencies_hz


def _is_transducer(section: Section) -> bool:
    """An R&S analyzer's correction file, whose frequencies are always in Hz."""
    return fold(section.header.text("type")) == "rs_transducerfactor"


def _value_db(column: Column, row: Row) -> float:
    section = column.section
    number, unit = section.table.quantity(row, column.index)
    # An X-Series correction file names no unit, and is always in dB.
    if not DB.search(unit or column.label) and (unit or not section.header.row("antennaunit")):
        problem = f"the loss {shown(row.cell(column.index))} has no unit of dB"
        raise section.table.error(row, problem, HEADINGS)
    if abs(number) > MAX_DB:
        problem = f"{shown(row.cell(column.index))} is no loss in dB"
        raise section.table.error(row, problem, "correct the row")
    return number


def _linear_as_db(column: Column) -> list[float]:
    """A transmission that is a ratio of voltages, or its real and imaginary parts. Else nothing."""
    section, index = column.section, column.index
    if column.in_db or not column.is_transmission or LOSS.search(column.label):
        return []
    paired = _REAL.search(column.label) and IMAGINARY.search(section.heading(index + 1))
    if not paired and not _LINEAR.search(column.label):
        return []
    values_db = []
    for row in section.rows:
        size = section.table.quantity(row, index)[0]
        size = math.hypot(size, section.table.quantity(row, index + 1)[0]) if paired else size
        if size <= 0:
            problem = f"{shown(row.cell(index))} is no linear magnitude"
            raise section.table.error(row, problem, "if the column is in dB, head it S21 (dB)")
        values_db.append(20 * math.log10(size))
    return values_db


def _on_log_axis(points: Points) -> Points:
    """With knots enough that a line between them follows the analyzer's own interpolation."""
    knots_hz, values_db = np.array(points).T
    if not 1e-3 < knots_hz[0] < knots_hz[-1] < 1e15:
        return points
    count = int(math.log10(knots_hz[-1] / knots_hz[0]) * _KNOTS_A_DECADE) + 2
    between_hz = np.geomspace(knots_hz[0], knots_hz[-1], count)[1:-1]
    dense_hz = np.union1d(knots_hz.round(3), between_hz.round(3))
    dense_db = np.interp(np.log(dense_hz), np.log(knots_hz), values_db)
    return list(zip(dense_hz.tolist(), dense_db.tolist(), strict=True))


def _sign(column: Column, values_db: list[float]) -> int:
    """1 for a column of loss, -1 for one of gain. A wrong guess would be off by twice the loss."""
    label = column.label
    if GAIN.search(label) and not LOSS.search(label):
        return -1
    sign = -1 if column.is_transmission and not LOSS.search(label) else 1
    losses_db = [sign * value_db for value_db in values_db]
    if _in_doubt(losses_db) or GAIN.search(label):
        worst = losses_db.index(min(losses_db))
        raise column.section.table.error(
            column.section.rows[worst],
            f"the sign is in doubt: {values_db[worst]:g} dB may be a loss or a gain",
            "head the column Loss (dB) with positive values, or S21 (dB) with negative ones; "
            "for an amplifier, head it Gain (dB)",
        )
    return sign


def _in_doubt(losses_db: list[float]) -> bool:
    return min(losses_db) < -_NOISE_DB or median(losses_db) < 0
