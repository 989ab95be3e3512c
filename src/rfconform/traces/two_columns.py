"""Plain text with frequency and level, as a tinySA or a lab's own script writes it."""

from collections.abc import Iterator

from rfconform.config.table import Row, Table, frequency_unit, headed_rows, is_quantity
from rfconform.config.text import fold
from rfconform.traces.header import SPECTRUM, Header, key_of
from rfconform.traces.points import Block, level_unit
from rfconform.traces.saved import SavedTrace, detector_of, gaussian_noise_bandwidth_hz

_HEADINGS = "head the columns with their units, such as Frequency (MHz), Level (dBm)"
_SURELY_HZ = 100e3  # a smaller number with no unit is more likely in MHz or GHz


def read(table: Table) -> Iterator[SavedTrace]:
    headings, rows = headed_rows(table)
    if not rows or len(rows[0].cells) != 2:
        raise table.error(
            rows[0] if rows else None,
            "this is not a trace in a layout that rfconform knows",
            "save it as the analyzer's CSV or ASCII export, or as two columns: frequency and level",
        )
    block = Block(table, rows)
    headings = [*headings, "", ""][:2]
    titles = [row for row in table.rows if row.line < rows[0].line]
    if any(word in headings[0] for word in ("time", "(s)", "[s]", "時間")):
        raise table.error(rows[0], "this is not a spectrum: its x axis is time", SPECTRUM)
    x, y = (1, 0) if frequency_unit(headings[1]) and level_unit(headings[0]) else (0, 1)
    x_unit, y_unit = frequency_unit(headings[x]), level_unit(headings[y])
    frequency_hz = block.frequency_hz(x, x_unit or "hz")
    if not x_unit and not table.quantity(rows[0], x)[1]:
        named = {frequency_unit(cell) for row in titles for cell in _words(row)}
        if frequency_hz[-1] < _SURELY_HZ or named - {None, "hz"}:
            raise table.error(rows[0], "the unit of the frequencies is not clear", _HEADINGS)
    if not y_unit and not table.quantity(rows[0], y)[1]:
        units = {level_unit(cell) for row in titles for cell in _words(row)}
        if units - {"", "db", "dbm"} or any(mark in headings[y] for mark in "(["):
            raise table.error(rows[0], "the unit of the levels is not clear", _HEADINGS)
    if (level_dbm := block.level_dbm(y, y_unit or "dbm")) is not None:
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
