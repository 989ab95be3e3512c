"""Anritsu signal analyzer CSV: `Trace-A,start,stop`, `detector,points`, `Wave Data`, levels."""

import re
from collections.abc import Iterator
from dataclasses import replace

from rfconform.formats.table import Row, Table, is_quantity
from rfconform.formats.traces import general
from rfconform.formats.traces.points import level_unit
from rfconform.formats.traces.saved import SavedTrace, is_detector

_TRACE = re.compile("trace-[a-f]", re.IGNORECASE)


def recognises(table: Table) -> bool:
    return any(_TRACE.fullmatch(row.cells[0]) and row.cell(2) for row in table.rows[:200])


def read(table: Table) -> Iterator[SavedTrace]:
    """The general reader does the work, once the settings have names."""
    head = [cell for row in table.rows[:200] for cell in row.cells]
    units = {level_unit(cell) for cell in head} - {"", "db"} or {"dBm"}
    if len(units) > 1:
        raise table.error(None, "the header names several units of level", "save the trace in dBm")
    model = re.search(r"MS2\d{3}[A-Z]", " ".join(head))
    fixed = [["Model", model[0] if model else ""], ["X Unit", "Hz"], ["Y Unit", units.pop()]]
    rows = [Row(1, cells) for cells in fixed]
    for row in table.rows:
        name, named = row.cells[0], [row.cells]
        if _TRACE.fullmatch(name):
            named = [["Trace Name", name], ["Start", row.cell(1)], ["Stop", row.cell(2)]]
        elif is_detector(name) and is_quantity(row.cell(1)):
            named = [["Detector", name], ["Points", row.cell(1)]]
        rows += [Row(row.line, cells) for cells in named]
    for trace in general.read(replace(table, rows=rows)):
        yield replace(trace, layout="Anritsu signal analyzer CSV")
