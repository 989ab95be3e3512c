"""Keysight X-Series CSV: settings by name, `DATA`, then frequency and a column for each trace."""

import re
from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Table
from rfconform.formats.text import fold
from rfconform.formats.traces.header import SPECTRUM, Header, key_of
from rfconform.formats.traces.points import Block
from rfconform.formats.traces.saved import SavedTrace, detector_of, trace_mode_of

# Noise bandwidth over RBW, by the width that the RBW names. For a Gaussian filter, the 6 dB width
# is √2 times the 3 dB width, and the impulse bandwidth is √2 times the noise bandwidth.
_NOISE_FACTORS = {"3db": 1.056, "6db": 1.056 / 2**0.5, "noise": 1.0, "impulse": 1 / 2**0.5}


def recognises(table: Table) -> bool:
    keys = [key_of(row) for row in table.rows[:200]]
    titled = any(row.cells in (["Trace"], ["AllTrace"]) for row in table.rows[:5])
    return (titled or "data" in keys) and bool({"yaxisunits", "yaxisunit"} & set(keys))


def read(table: Table) -> Iterator[SavedTrace]:
    rows = table.rows
    end = next((index for index, row in enumerate(rows) if key_of(row) == "data"), None)
    header = Header(table, rows[: end or 200])
    x_unit = header.text("xaxisunits", "xaxisunit") or "Hz"
    y_unit = header.text("yaxisunits", "yaxisunit")
    if not fold(x_unit).endswith("hz"):
        problem = f"this is not a spectrum: it holds {y_unit} against time"
        raise table.error(header.row("xaxisunits", "xaxisunit"), problem, SPECTRUM)
    header.require_50_ohms("inputzcorrection")
    block = Block(table, rows[end + 1 :] if end else [], header.number("numberofpoints"))
    frequency_hz = block.frequency_hz(0, x_unit, header.span_hz("startfrequency", "stopfrequency"))
    rbw_hz, average_type = header.hz("rbw"), header.text("averagetype")
    coupling = fold(header.text("rfcoupling"))
    offset_db = (header.number("refleveloffset") or 0) - (header.number("externalgain") or 0)
    for column in range(1, max(block.width, 2)):
        if (level_dbm := block.level_dbm(column, y_unit)) is None:
            continue
        if header.is_on("tracemath", column=column) or header.is_on("normalize"):
            problem = f"trace {column} is computed, by trace math or normalisation, not measured"
            raise table.error(header.row("tracemath"), problem, "switch those off and sweep again")
        named = re.search(r"\d{1,2}", header.text("tracename", column=column))
        yield SavedTrace(
            frequency_hz,
            level_dbm,
            table.file,
            "Keysight X-Series CSV",
            number=int(named[0]) if named else column,
            instrument=_identity(header),
            rbw_hz=rbw_hz,
            vbw_hz=header.hz("vbw"),
            noise_bandwidth_hz=None if rbw_hz is None else rbw_hz * _noise_factor(header),
            detector=detector_of(header.text("detector", column=column), average_type),
            trace_mode=trace_mode_of(header.text("tracetype", column=column), average_type),
            sweep_time_s=header.seconds("sweeptime"),
            attenuation_db=header.number("attenuation"),
            offset_db=float(offset_db),
            ac_coupled=coupling == "ac" if coupling else None,
            noise_corrected=header.is_on("noisefloorextension", "nfe"),
        )


def _noise_factor(header: Header) -> float:
    width = fold(header.text("rbwfilterbw")).replace(" ", "").lstrip("-") or "3db"
    if "flat" in fold(header.text("rbwfilter")):
        return 1.0  # a flat top's is a little over its width, so band power errs high
    return _NOISE_FACTORS.get(width, min(_NOISE_FACTORS.values()))


def _identity(header: Header) -> Identity:
    row = next((row for row in header.rows if re.match(r"[A-Z]\.\d+\.\d+", row.cells[0])), None)
    return Identity("Keysight", row.cell(1) if row else "", "", row.cell(0) if row else "")
