"""Read the traces in a file that an analyzer saved. The layout is told from the content.

A layout is a module in `layouts/` with `recognises(table) -> bool` and
`read(table) -> Iterator[SavedTrace]`. It is found by being there.
"""

import importlib
import pkgutil
from pathlib import Path

from rfconform.errors import InputError
from rfconform.formats.table import read_table
from rfconform.formats.text import read_text
from rfconform.formats.traces import layouts, two_columns
from rfconform.formats.traces.header import AGAIN
from rfconform.formats.traces.saved import SavedTrace

__all__ = ["SavedTrace", "read_traces"]


def read_traces(path: Path | str) -> list[SavedTrace]:
    """Every trace in the file that is not blank: at least one, or else an InputError."""
    path = Path(path)
    table = read_table(read_text(path), path)
    if not table.rows:
        raise InputError("the file is empty", AGAIN, path)
    modules = (
        importlib.import_module(f"{layouts.__name__}.{found.name}")
        for found in pkgutil.iter_modules(layouts.__path__)
    )
    layout = next((module for module in modules if module.recognises(table)), two_columns)
    traces: list[SavedTrace] = list(layout.read(table))
    if not traces:
        remedy = "let a sweep finish, and save the trace that is on display"
        raise InputError("every trace in the file is blank", remedy, path)
    for trace in traces:
        settings = (trace.rbw_hz, trace.noise_bandwidth_hz, trace.sweep_time_s)
        if not all(value is None or 0 < value < 1e12 for value in settings):
            raise InputError("the RBW or the sweep time is out of range", AGAIN, path)
    return traces
