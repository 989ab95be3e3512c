"""Tektronix RSA and SignalVu CSV, of the Spectrum and EMC displays: sections in brackets."""

import re
from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.header import Header, key_of
from rfconform.formats.table import Row, Table, is_quantity
from rfconform.formats.text import fold, shown
from rfconform.formats.traces.points import AGAIN, SPECTRUM, Block
from rfconform.formats.traces.saved import GAUSSIAN_6_DB, SavedTrace, detector_of, trace_mode_of

Sections = list[tuple[str, list[Row]]]
_POINT = re.compile(r"[-+]? ?\.?[0-9]")  # though it may be a damaged one


def recognises(table: Table) -> bool:
    titles = ("[global parameters]", "[traces]", "[trace]")
    return any(row.cells[0].lower() in titles for row in table.rows[:400])


def read(table: Table) -> Iterator[SavedTrace]:
    sections: Sections = [("", [])]
    for row in table.rows:
        if re.fullmatch(r"\[.*\]", row.cells[0]):
            sections.append((key_of(row), []))
        else:
            sections[-1][1].append(row)
    display = sections[0][1][-1] if sections[0][1] else None
    if display and not re.fullmatch(r"(spectrum|emc\w*?)\d*", key_of(display)):
        problem = f"this is not a spectrum: it is from the display {shown(display.cells[0])}"
        raise table.error(display, problem, SPECTRUM)
    traces = [rows for name, rows in sections if name == "trace" and rows]
    if not traces:
        raise table.error(table.rows[-1], "the file holds settings but no trace", AGAIN)
    for position, rows in enumerate(traces, 1):
        yield from _trace(table, sections, rows, position)


def _trace(table: Table, sections: Sections, rows: list[Row], place: int) -> Iterator[SavedTrace]:
    title = rows[0]
    first = next((index for index, row in enumerate(rows) if _POINT.match(row.cells[0])), len(rows))
    head = Header(table, rows[:first])
    block = Block(table, rows[first:], head.number("numberpoints"))
    # The Spectrum display writes level first; the EMC display, which has XUnits, frequency.
    x, y = (0, 1) if head.row("xunits") else (1, 0)
    x_unit = head.text("xunits") or head.text("xstart", column=2) or "Hz"
    frequency_hz = block.frequency_hz(x, x_unit, head.span_hz())
    unit = next((cell for cell in title.cells[1:] if cell), "")
    if (level_dbm := block.level_dbm(y, unit)) is None:
        return
    shared = ("globalparameters", "parameters", "results")
    header = Header(table, [row for name, rows in sections if name in shared for row in rows])
    owned = (rows for name, rows in sections if name == "traceparameters" and rows)
    own = Header(table, next((rows for rows in owned if key_of(rows[0]) == key_of(title)), []))
    # An EMC scan lists every detector that it could use. Its description names the one it did.
    described = own.text("tracedescription").removeprefix(title.cells[0]) if x == 0 else ""
    rbw_hz = header.hz("resolutionbandwidth") or _rbw_of_ranges_hz(header)
    noise_bandwidth_hz = header.hz("markerpowerenbw")
    if rbw_hz and not noise_bandwidth_hz:
        six_db = x == 0 or re.search("cispr|6 ?db|mil", fold(header.text("rbwwindowtype")))
        noise_bandwidth_hz = rbw_hz * (GAUSSIAN_6_DB if six_db else 1.0)  # at the least
    named = re.search(r"\d{1,2}", title.cells[0])
    yield SavedTrace(
        frequency_hz,
        level_dbm,
        table.file,
        "Tektronix RSA CSV",
        number=int(named[0]) if named else place,
        instrument=Identity("Tektronix", "", "", ""),
        rbw_hz=rbw_hz,
        noise_bandwidth_hz=noise_bandwidth_hz,
        detector=detector_of(own.text("detection") or described),
        trace_mode=trace_mode_of(own.text("function", "traceprocessingfunction")),
        attenuation_db=header.number("rfattenuation", "actualrfattenuation"),
    )


def _rbw_of_ranges_hz(header: Header) -> float | None:
    """An EMC scan has an RBW for each range. The trace has one only if they agree."""
    widths_hz = {
        Header(header.table, [Row(row.line, ["rbw", *row.cells[column:]])]).hz("rbw")
        for row in header.rows
        if key_of(row) == "rbw"
        for column, cell in enumerate(row.cells)
        if is_quantity(cell)
    }
    return widths_hz.pop() if len(widths_hz) == 1 else None
