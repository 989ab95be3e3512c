"""Rohde & Schwarz handheld (FSH) CSV: settings by name, then columns headed with their units."""

from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Table, frequency_unit
from rfconform.formats.traces.header import SPECTRUM, Header, key_of
from rfconform.formats.traces.points import Block, data_after, level_unit
from rfconform.formats.traces.saved import (
    SavedTrace,
    detector_of,
    gaussian_noise_bandwidth_hz,
    trace_mode_of,
)


def recognises(table: Table) -> bool:
    keys = {key_of(row) for row in table.rows[:200]}
    return "instrument" in keys and bool({"instrumentmode", "measmode", "tracedetector"} & keys)


def read(table: Table) -> Iterator[SavedTrace]:
    rows = table.rows
    heads = [i for i, row in enumerate(rows) if row.cells[1:] and frequency_unit(row.cells[0])]
    head = next((index for index in heads if key_of(rows[index]).startswith("freq")), None)
    if head is None:
        raise table.error(None, "this is not a spectrum: it has no column of frequencies", SPECTRUM)
    header, block = Header(table, rows[:head]), Block(table, data_after(rows, head))
    header.require_50_ohms("rfinput")
    centre_hz, width_hz = header.hz("centerfrequency"), header.hz("span")
    span_hz = header.span_hz("startfrequency", "stopfrequency")
    if centre_hz is not None and width_hz is not None:
        span_hz = centre_hz - width_hz / 2, centre_hz + width_hz / 2
    frequency_hz = block.frequency_hz(0, frequency_unit(rows[head].cells[0]) or "", span_hz)
    # Auto peak has a column each for the largest and the smallest level.
    column = 2 if rows[head].cell(1).lower().startswith("min") and block.width > 2 else 1
    if (level_dbm := block.level_dbm(column, level_unit(rows[head].cell(column)))) is None:
        return
    model, _, serial = header.text("instrument").partition(" - ")
    rbw_hz = header.hz("rbw")
    yield SavedTrace(
        frequency_hz,
        level_dbm,
        table.file,
        "R&S handheld CSV",
        instrument=Identity("Rohde & Schwarz", model, serial, header.text("firmwareversion")),
        rbw_hz=rbw_hz,
        vbw_hz=header.hz("vbw"),
        noise_bandwidth_hz=gaussian_noise_bandwidth_hz(rbw_hz),
        detector=detector_of(header.text("tracedetector")),
        trace_mode=trace_mode_of(header.text("tracemode")),
        sweep_time_s=header.seconds("swt"),
        attenuation_db=header.number("rfattenuator"),
        offset_db=header.number("refoffset") or 0.0,
        transducer_on=header.is_on("primarytransducer") or header.is_on("secondarytransducer"),
    )
