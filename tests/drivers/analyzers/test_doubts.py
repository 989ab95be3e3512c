"""What an analyzer says against itself, and what it may have left on, as the sources describe."""

from dataclasses import replace

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError
from rfconform_drivers.session import Session
from rfconform_sim.instruments.anritsu_analyzer import AnritsuAnalyzer
from rfconform_sim.instruments.keysight_alignment import Alignment
from rfconform_sim.instruments.rs_analyzer import RohdeSchwarzAnalyzer
from tests.drivers.analyzers.test_sweeping import CARRIER, reads_true
from tests.drivers.simulated import ANALYZERS, driven


def capture(analyzer):
    return analyzer.capture(2.14e9, 5e6, 1e-4, 20)


def withheld(analyzer):
    try:
        return analyzer.sweep(CARRIER).uncalibrated
    except InstrumentError as error:
        return "align" in str(error)


@pytest.mark.parametrize("model", ANALYZERS)
def test_an_unlocked_analyzer_gives_neither_a_sweep_nor_a_capture(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        analyzer.prepare()
        fault = sim.inject("reference_unlocked")
        for measure in (lambda: analyzer.sweep(CARRIER), lambda: capture(analyzer)):
            with pytest.raises(InstrumentError, match=r"unlocked.*Remedy: check its reference"):
                measure()
        fault.clear()
        assert reads_true(analyzer.sweep(CARRIER))


@pytest.mark.parametrize("model", ["keysight", "rs-fsw", "rs-fsv"])
def test_a_failed_alignment_withholds_a_sweep_and_a_capture(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        sim.inject("alignment_failed")
        assert withheld(analyzer)
        with pytest.raises(InstrumentError, match="align"):
            capture(analyzer)


@pytest.mark.parametrize("bit", [2, 3, 4, 5, 6, 7, 9, 11, 12, 14])
def test_each_bit_of_a_keysights_calibration_register_withholds_the_sweep(monkeypatch, bit):
    monkeypatch.setattr(Alignment, "_status", lambda self: 1 << bit)
    log = []
    with driven("analyzer", log=log.append) as (_, analyzer):
        assert withheld(analyzer) and withheld(analyzer)
    assert sum("*CAL?" in line for line in log) == 1


def test_an_rs_that_doubts_its_temperature_is_uncalibrated(monkeypatch):
    monkeypatch.setattr(RohdeSchwarzAnalyzer, "_questionable", lambda self: 1 << 4)
    with driven("analyzer", analyzer="rs-fsw") as (_, analyzer):
        assert analyzer.sweep(CARRIER).uncalibrated


def test_an_alignment_that_a_signal_spoils_withholds_the_sweep():
    with driven("analyzer") as (sim, analyzer):
        sim.inject("alignment_due")
        with pytest.raises(InstrumentError, match=r"skipped.*Remedy: switch off every signal"):
            analyzer.sweep(CARRIER)


def test_closing_waits_for_the_alignment_that_it_sets_off():
    log = []
    with driven("analyzer", log=log.append, bench={"timeout_s": 0.3}) as (sim, analyzer):
        analyzer.prepare()
        sim.clock.sweep(12 * 3600)
        slow = sim.inject("slow_alignment", delay_s=0.6)
        analyzer.close()
        Session(analyzer.link.connection, log.append).close()
    assert slow.hits and not [line for line in log if "no answer" in line]


@pytest.mark.parametrize("model", ["rs-fsw", "rs-fsv"])
@pytest.mark.parametrize("missing", ["ACT", "CAT"])
def test_either_list_of_transducers_is_enough(lacking, model, missing):
    lacking(rf"CORR:TRAN:{missing}\?")
    bench = {"setup": (":CORR:TRAN:SEL 'Horn'",)}
    with driven("analyzer", analyzer=model, bench=bench) as (_, analyzer):
        assert reads_true(analyzer.sweep(CARRIER)) and analyzer.warnings == []


@pytest.mark.parametrize(
    ("model", "pattern", "words"),
    [
        ("rs-fsw", r"CORR:TRAN:(ACT|CAT)\?", "transducer"),
        ("rs-fsw", r"POW:NCOR\?", ":POW:NCOR?"),
        ("keysight", r"CORR:CSET:ALL\?", ":CORR:CSET:ALL?"),
        ("keysight", r"CORR:SA:GAIN\?", ":CORR:SA:GAIN?"),
        ("anritsu", r"CORR\?", ":CORR?"),
        ("anritsu", r"ROSC:SOUR\?", "reference"),
        ("anritsu", r"SYST:HARD:OPT:CAT\?", "preamplifier"),
    ],
)
def test_what_cannot_be_read_is_named_in_a_warning(lacking, model, pattern, words):
    lacking(pattern)
    with driven("analyzer", analyzer=model) as (_, analyzer):
        analyzer.sweep(CARRIER)
        analyzer.prepare()
        (warning,) = analyzer.warnings
    assert words in warning and "Remedy" in warning


@pytest.mark.parametrize(
    ("catalogue", "warned"),
    [("1,2,3,'Cable.TDF'", False), ("1,2,3,Cable", False), ("1,2,3,'Cable',4,'\xb1\xb2'", True)],
)
def test_forms_of_the_list_of_transducers(monkeypatch, lacking, catalogue, warned):
    encode = RohdeSchwarzAnalyzer._encode
    monkeypatch.setattr(
        RohdeSchwarzAnalyzer,
        "_encode",
        lambda self, reply: encode(self, catalogue if "'Horn'" in str(reply) else reply),
    )
    lacking(r"CORR:TRAN:ACT\?")
    bench = {"setup": (":CORR:TRAN:SEL 'Horn'",)}
    with driven("analyzer", analyzer="rs-fsw", bench=bench) as (_, analyzer):
        assert reads_true(analyzer.sweep(CARRIER)) and bool(analyzer.warnings) == warned


@pytest.mark.parametrize("model", ANALYZERS)
def test_a_tone_at_the_edge_of_a_sweep_lies_where_it_is(model):
    at_hz = 1.0004e9  # near the start, where the two kinds of axis differ by half a bin
    scenario = {"transmitter": {"spurs": [{"frequency": f"{at_hz} Hz", "level": "0 dBm"}]}}
    sweep = replace(CARRIER, start_hz=1e9, stop_hz=1.03e9)
    with driven("analyzer", scenario, analyzer=model) as (_, analyzer):
        trace = analyzer.sweep(sweep)
    centre_hz = np.average(trace.frequency_hz[:40], weights=10 ** (trace.level_dbm[:40] / 10))
    assert centre_hz == pytest.approx(at_hz, abs=1.5e3)  # a bin is 30 kHz


@pytest.mark.parametrize("option", ["008", "069", "169"])
def test_an_anritsu_keeps_its_preamplifier(monkeypatch, option):
    options = AnritsuAnalyzer._options
    monkeypatch.setattr(AnritsuAnalyzer, "_options", lambda s: options(s).replace("008", option))
    with driven("analyzer", analyzer="anritsu") as (sim, analyzer):
        sim.inject("old_firmware")
        analyzer.prepare()
        assert analyzer.abilities.has_preamp


def test_an_anritsu_does_without_the_commands_that_no_manual_shows(lacking):
    lacking(r"(CORR:IMP|FREQ:OFFS:STAT)\??")
    with driven("analyzer", analyzer="anritsu") as (_, analyzer):
        assert reads_true(analyzer.sweep(CARRIER)) and analyzer.warnings == []


@pytest.mark.parametrize("fault", ["reference_unlocked", "alignment_failed"])
@pytest.mark.parametrize("model", ["keysight", "rs-fsw", "anritsu"])
def test_a_fault_that_lasts_one_sweep_never_gives_a_low_trace(model, fault):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        sim.inject(fault, count=1)
        trace = analyzer.sweep(CARRIER)
    assert trace.uncalibrated or reads_true(trace)


def test_a_refusal_to_restore_the_alignment_is_not_lost(lacking):
    with driven("analyzer") as (_, analyzer):
        analyzer.prepare()
        lacking("CAL:AUTO", -221)
        analyzer.close()
    (warning,) = analyzer.warnings
    assert "-221" in warning and "automatic alignment" in warning
