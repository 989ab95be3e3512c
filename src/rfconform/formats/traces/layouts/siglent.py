"""Siglent SSA CSV: settings by name, then each trace's name, type, detector and `Trace Data`."""

from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Table
from rfconform.formats.text import fold
from rfconform.formats.traces.header import AGAIN, Header, key_of
from rfconform.formats.traces.points import Block, data_after
from rfconform.formats.traces.saved import (
    SavedTrace,
    detector_of,
    gaussian_noise_bandwidth_hz,
    trace_mode_of,
)

_LONGEST_SWEEP_S = 10_000


def recognises(table: Table) -> bool:
    return any(key_of(row) in ("machinemodule", "machinemodel") for row in table.rows[:200])


def read(table: Table) -> Iterator[SavedTrace]:
    marks = [index for index, row in enumerate(table.rows) if key_of(row) == "tracedata"]
    if not marks:
        raise table.error(table.rows[-1], "the file holds settings but no Trace Data", AGAIN)
    header = Header(table, table.rows[: marks[0]])
    header.require_50_ohms("impedance")
    identity = [header.text("machinemodule", "machinemodel", column=n) for n in (1, 2)]
    rbw_hz, average_type = header.hz("rbw"), header.text("averagetype")
    # The sweep time has no unit. A number too large for seconds is in microseconds.
    sweep_time = header.number("sweeptime") or 0
    start = 0
    for place, mark in enumerate(marks, 1):
        own, rows = Header(table, table.rows[start:mark]), data_after(table.rows, mark)
        start = mark + 1 + len(rows)
        if fold(own.text("tracetype")) == "blank":
            continue
        block = Block(table, rows, header.number("numberofpoints"))
        span_hz = header.span_hz("startfrequency", "stopfrequency")
        frequency_hz = block.frequency_hz(0, "Hz", span_hz)
        if (level_dbm := block.level_dbm(1, header.text("yaxisunit"))) is None:
            continue
        name = fold(own.text("tracename"))
        if header.is_on("tracemath") and name == fold(header.text("tracevariablez") or name):
            problem = "a trace is computed by trace math, not measured"
            raise table.error(header.row("tracemath"), problem, "switch it off and sweep again")
        yield SavedTrace(
            frequency_hz,
            level_dbm,
            table.file,
            "Siglent SSA CSV",
            number="abcdef".find(name[-1:] or "?") + 1 or place,
            instrument=Identity("Siglent", identity[0], "", identity[1]),
            rbw_hz=rbw_hz,
            vbw_hz=header.hz("vbw"),
            noise_bandwidth_hz=gaussian_noise_bandwidth_hz(rbw_hz),
            detector=detector_of(own.text("tracedetector"), average_type),
            trace_mode=trace_mode_of(own.text("tracetype"), average_type),
            sweep_time_s=sweep_time / 1e6 if sweep_time > _LONGEST_SWEEP_S else None,
            attenuation_db=header.number("attenuation"),
            offset_db=header.number("refoffset", "refleveloffset") or 0.0,
        )
