"""Read the traces in a file that an analyzer saved. The layout is told from the content.

`general.py` reads any table. A layout that it cannot read is a module in `layouts/`, with
`recognises(table) -> bool` and `read(table) -> Iterator[SavedTrace]`. It is found by being there.
"""

import importlib
import pkgutil
from collections.abc import Sequence
from pathlib import Path

from rfconform.errors import InputError
from rfconform.formats.sections import sections_of
from rfconform.formats.table import Table, read_table
from rfconform.formats.traces import general, layouts
from rfconform.formats.traces.points import AGAIN, checked_units
from rfconform.formats.traces.saved import SavedTrace
from rfconform.formats.workbook import naming, read_sheets

__all__ = ["SavedTrace", "read_traces"]


def read_traces(path: Path | str, units: Sequence[str] = ()) -> list[SavedTrace]:
    """Every trace in the file that is not blank: at least one, or else an InputError.

    `units`, such as MHz and dBm, are for an axis whose unit the file does not state.
    """
    path, units = Path(path), checked_units(units)
    sheets = [sheet for sheet in read_sheets(path) if sheet.text.strip()]
    traces: list[SavedTrace] = []
    for sheet in sheets:
        with naming(sheet):
            traces += _read(read_table(sheet.text, path), units, may_be_notes=len(sheets) > 1)
    if not traces:
        remedy = "let a sweep finish, and save the trace that is on display"
        problem = "the file holds no trace that is not blank" if sheets else "the file is empty"
        raise InputError(problem, remedy, path)
    for trace in traces:
        settings = (trace.rbw_hz, trace.noise_bandwidth_hz, trace.sweep_time_s)
        if not all(value is None or 0 < value < 1e12 for value in settings):
            raise InputError("the RBW or the sweep time is out of range", AGAIN, path)
    return traces


def _read(table: Table, units: Sequence[str], may_be_notes: bool) -> list[SavedTrace]:
    for found in pkgutil.iter_modules(layouts.__path__):
        layout = importlib.import_module(f"{layouts.__name__}.{found.name}")
        if layout.recognises(table):
            return list(layout.read(table))
    if may_be_notes and all(len(section.rows) < 2 for section in sections_of(table)):
        return []
    return list(general.read(table, units))
