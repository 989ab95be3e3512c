"""Rigol DSA CSV: a trace's name, `Freq,,Amp`, then rows of `frequency,Hz,level,dBm`."""

import re
from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Row, Table
from rfconform.formats.traces.header import AGAIN
from rfconform.formats.traces.points import Block, data_after
from rfconform.formats.traces.saved import SavedTrace


def recognises(table: Table) -> bool:
    return any(map(_is_heading, table.rows[:10]))


def read(table: Table) -> Iterator[SavedTrace]:
    heads = [index for index, row in enumerate(table.rows) if _is_heading(row)]
    place = 0
    for head, end in zip(heads, [*heads[1:], len(table.rows) + 1], strict=True):
        rows = data_after(table.rows, head)
        if (after := head + 1 + len(rows)) < end - 1:
            raise table.error(table.rows[after], "this row is not a point", AGAIN)
        block = Block(table, rows)
        names = re.findall(r"trace ?(\d)", " ".join(table.rows[max(head - 1, 0)].cells).lower())
        for group, column in enumerate(range(0, block.width, 4)):  # traces may be side by side
            place += 1
            x_unit, y_unit = (rows[0].cell(column + step) for step in (1, 3))
            for row in rows:
                if (row.cell(column + 1), row.cell(column + 3)) != (x_unit, y_unit):
                    raise table.error(row, "the unit differs from the first row's", AGAIN)
            frequency_hz = block.frequency_hz(column, x_unit)
            if (level_dbm := block.level_dbm(column + 2, y_unit)) is not None:
                yield SavedTrace(
                    frequency_hz,
                    level_dbm,
                    table.file,
                    "Rigol DSA CSV",
                    number=int(names[group]) if group < len(names) else place,
                    instrument=Identity("Rigol", "", "", ""),
                )


def _is_heading(row: Row) -> bool:
    return [cell.lower() for cell in row.cells[:3]] == ["freq", "", "amp"]
