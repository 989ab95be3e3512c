"""Rohde & Schwarz ASCII export (.DAT, .CSV): settings by name, and `Values` before each trace."""

import re
from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Row, Table
from rfconform.formats.text import fold, shown
from rfconform.formats.traces.header import AGAIN, SPECTRUM, Header, key_of
from rfconform.formats.traces.points import Block, data_after
from rfconform.formats.traces.saved import (
    GAUSSIAN_6_DB,
    SavedTrace,
    detector_of,
    gaussian_noise_bandwidth_hz,
    trace_mode_of,
)


def recognises(table: Table) -> bool:
    keys = {key_of(row) for row in table.rows[:200]}
    return "type" in keys and bool({"values", "yunit", "centerfreq"} & keys)


def read(table: Table) -> Iterator[SavedTrace]:
    settings: dict[str, Row] = {}
    index = 0
    while index < len(table.rows):
        row = table.rows[index]
        index += 1
        if re.fullmatch(r"trace\d*", key_of(row)):
            settings["trace"] = row
        else:
            settings[key_of(row)] = row
        if key_of(row) == "values":
            header = Header(table, list(settings.values()))
            block = Block(table, data_after(table.rows, index - 1), header.number("values"))
            yield from _trace(header, block, settings.get("trace"))
            index += len(block.rows)
            for key in ("trace", "tracemode", "detector"):  # these hold for one trace only
                settings.pop(key, None)
    if "values" not in settings:
        raise table.error(table.rows[-1], "the file holds settings but no trace", AGAIN)


def _trace(header: Header, block: Block, title: Row | None) -> Iterator[SavedTrace]:
    table, mode = header.table, header.text("mode")
    if mode and not re.match("analyzer|spectrum|receiver", fold(mode)):
        problem = f"this is not a spectrum: it was saved in the mode {shown(mode)}"
        raise table.error(header.row("mode"), problem, SPECTRUM)
    if fold(header.text("tracemode")) == "blank":
        return
    header.require_50_ohms("inputimpedance", "impedance")
    frequency_hz = block.frequency_hz(0, header.text("xunit") or "Hz", _span_hz(header))
    # Auto peak writes each point's largest and smallest level.
    unit = header.text("yunit")
    if (level_dbm := block.level_dbm(1, unit)) is None:
        return
    detector = detector_of(header.text("detector"))
    if block.width > (3 if detector in ("peak", None) else 2):
        problem = "the rows hold more than one trace"
        raise table.error(block.rows[0], problem, "export one trace to each file")
    named = re.search(r"\d{1,2}", " ".join(title.cells)) if title else None
    rbw_hz, attenuation_db = header.hz("rbw"), header.number("rfatt")
    if attenuation_db is not None:
        attenuation_db += header.number("elatt") or 0
    coupling = fold(header.text("inputcoupling", "coupling"))
    yield SavedTrace(
        frequency_hz,
        level_dbm,
        table.file,
        "R&S ASCII export",
        number=int(named[0]) if named else 1,
        instrument=Identity("Rohde & Schwarz", header.text("type"), "", header.text("version")),
        rbw_hz=rbw_hz,
        vbw_hz=header.hz("vbw"),
        noise_bandwidth_hz=_noise_bandwidth_hz(rbw_hz, fold(header.text("filtertype"))),
        detector=detector,
        trace_mode=trace_mode_of(header.text("tracemode"), header.text("averagemode")),
        sweep_time_s=header.seconds("swt"),
        attenuation_db=attenuation_db,
        offset_db=header.number("leveloffset") or 0.0,
        transducer_on=header.is_on("transducer"),
        ac_coupled=coupling == "ac" if coupling else None,
        noise_corrected=header.is_on("noisecancellation", "noisecorrection"),
    )


def _span_hz(header: Header) -> tuple[float, float] | None:
    span_hz = header.span_hz("start", "stop")
    centre_hz, width_hz = header.hz("centerfreq"), header.hz("span")
    if span_hz is None and centre_hz is not None and width_hz is not None:
        return centre_hz - width_hz / 2, centre_hz + width_hz / 2
    return span_hz


def _noise_bandwidth_hz(rbw_hz: float | None, filter_type: str) -> float | None:
    if rbw_hz is not None and re.search("6 ?db|emi|cispr|mil", filter_type):
        return rbw_hz * GAUSSIAN_6_DB
    if re.search("chan|cfil|rrc", filter_type):
        return rbw_hz
    return gaussian_noise_bandwidth_hz(rbw_hz)
