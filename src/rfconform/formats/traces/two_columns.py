"""Plain text with frequency and level, as a tinySA or a lab's own script writes it."""

from collections.abc import Iterator

from rfconform.formats.table import Row, Table, frequency_unit, headed_rows, is_quantity
from rfconform.formats.text import fold
from rfconform.formats.traces.header import SPECTRUM, Header, key_of
from rfconform.formats.traces.points import Block, level_unit
from rfconform.formats.traces.saved import SavedTrace, detector_of, gaussian_noise_bandwidth_hz

_HEADINGS = "head the columns with their units, such as Frequency (MHz), Level (dBm)"
_SURELY_HZ = 100e3  # a smaller number with no unit is more likely in MHz or GHz


def read(table: Table) -> Iterator[SavedTrace]:
    headings, rows = headed_rows(table)
    xs = [column for column, heading in enumerate(headings) if frequency_unit(heading)]
    ys = [column for column, heading in enumerate(headings) if level_unit(heading)]
    headed = len(xs) == len(ys) == 1 and xs != ys
    if not rows or not (headed or max(len(row.cells) for row in rows) == 2):
        raise table.error(
            rows[0] if rows else None,
            "this is not a trace in a layout that rfconform knows",
            "save it as the analyzer's CSV or ASCII export, or as two columns: frequency and level",
        )
    x, y = (xs[0], ys[0]) if headed else (0, 1)
    block = Block(table, [Row(row.line, [row.cell(x), row.cell(y)]) for row in rows])
    x_heading, y_heading = ([*headings, "", ""][column] for column in (x, y))
    titles = [row for row in table.rows if row.line < rows[0].line]
    if any(word in x_heading for word in ("time", "(s)", "[s]", "時間")):
        raise table.error(rows[0], "this is not a spectrum: its x axis is time", SPECTRUM)
    x_unit, y_unit = frequency_unit(x_heading), level_unit(y_heading)
    frequency_hz = block.frequency_hz(0, x_unit or "hz")
    if not x_unit and not table.quantity(rows[0], x)[1]:
        named = {frequency_unit(cell) for row in titles for cell in _words(row)}
        if frequency_hz[-1] < _SURELY_HZ or named - {None, "hz"}:
            raise table.error(rows[0], "the unit of the frequencies is not clear", _HEADINGS)
    if not y_unit and not table.quantity(rows[0], y)[1]:
        units = {level_unit(cell) for row in titles for cell in _words(row)}
        if units - {"", "db", "dbm"} or any(mark in y_heading for mark in "(["):
            raise table.error(rows[0], "the unit of the levels is not clear", _HEADINGS)
    if (level_dbm := block.level_dbm(1, y_unit or "dbm")) is not None:
        header = Header(table, [row for row in titles if _is_setting(row)])
        rbw_hz = header.hz("rbw")
        yield SavedTrace(
            frequency_hz,
            level_dbm,
            table.file,
            "two columns",
            rbw_hz=rbw_hz,
            noise_bandwidth_hz=gaussian_noise_bandwidth_hz(rbw_hz),
            detector=detector_of(header.text("detector")),
        )


def _words(row: Row) -> list[str]:
    """The cells that may name a column's unit: a setting's own unit does not."""
    return [] if any(map(is_quantity, row.cells)) else row.cells


def _is_setting(row: Row) -> bool:
    """In a file of no known layout, an RBW counts only with its unit."""
    return key_of(row) == "detector" or fold(" ".join(row.cells[1:3])).endswith("hz")
