"""Anritsu signal analyzer CSV: `Trace-A,start,stop`, `detector,points`, `Wave Data`, levels."""

import re
from collections.abc import Iterator

import numpy as np

from rfconform.bench.roles import Identity
from rfconform.formats.table import Row, Table, is_quantity
from rfconform.formats.traces.header import AGAIN, SPECTRUM, Header, key_of
from rfconform.formats.traces.points import Block, data_after, level_unit
from rfconform.formats.traces.saved import (
    SavedTrace,
    detector_of,
    gaussian_noise_bandwidth_hz,
    is_detector,
)

_TRACE = re.compile("trace-[a-f]", re.IGNORECASE)


def recognises(table: Table) -> bool:
    return any(
        _TRACE.fullmatch(row.cells[0]) or key_of(row).startswith("wavedata")
        for row in table.rows[:200]
    )


def read(table: Table) -> Iterator[SavedTrace]:
    marks = [index for index, row in enumerate(table.rows) if key_of(row).startswith("wavedata")]
    if not marks:
        raise table.error(table.rows[-1], "the file holds settings but no Wave Data", AGAIN)
    start = 0
    for mark in marks:
        rows = data_after(table.rows, mark)
        yield from _trace(Header(table, table.rows[start:mark]), Block(table, rows))
        start = mark + 1 + len(rows)


def _trace(header: Header, block: Block) -> Iterator[SavedTrace]:
    table = header.table
    titles = [row for row in header.rows if _TRACE.fullmatch(row.cells[0])]
    counts = [row for row in header.rows if is_detector(row.cells[0]) and is_quantity(row.cell(1))]
    if len(titles) != 1 or len(counts) != 1 or block.width != 1:
        problem = "Wave Data must follow one trace's range, detector and point count"
        raise table.error(block.rows[0], problem, "save one trace to each file")
    title, count = titles[0], counts[0]
    block = Block(table, block.rows, table.quantity(count, 1)[0])
    ends = [Row(title.line, [name, title.cell(n)]) for n, name in ((1, "start"), (2, "stop"))]
    span_hz = Header(table, ends).span_hz("start", "stop")
    # In zero span the row holds times, which are far less than a hertz for each point.
    if span_hz is None or not len(block.rows) / 100 < span_hz[1] - span_hz[0] < 1e13:
        raise table.error(title, "this is not a spectrum: it has no span of frequencies", SPECTRUM)
    units = {level_unit(cell) for row in header.rows for cell in row.cells} - {"", "db"}
    if len(units) > 1:
        raise table.error(title, "the header names several units of level", "save the trace in dBm")
    if (level_dbm := block.level_dbm(0, units.pop() if units else "dBm")) is None:
        return
    model = re.search(r"MS2\d{3}[A-Z]", " ".join(" ".join(row.cells) for row in header.rows))
    rbw_hz = header.hz("rbw")
    yield SavedTrace(
        np.linspace(*span_hz, len(level_dbm)),
        level_dbm,
        table.file,
        "Anritsu signal analyzer CSV",
        number=" abcdef".index(title.cells[0][-1].lower()),
        instrument=Identity("Anritsu", model[0] if model else "", "", ""),
        rbw_hz=rbw_hz,
        vbw_hz=header.hz("vbw"),
        noise_bandwidth_hz=gaussian_noise_bandwidth_hz(rbw_hz),
        detector=detector_of(count.cells[0]),
    )
