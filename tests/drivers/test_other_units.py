"""Units that differ from the simulated ones: older firmware, fewer options, and fussy links."""

import re
import socket
import threading
from dataclasses import replace

import pytest

from rfconform.bench.opening import load_bench
from rfconform.bench.rf_control import Bench
from rfconform.bench.roles import InstrumentError, Signal
from rfconform.procedures.intermod.waveforms import modulated
from rfconform_drivers import scpi, wire
from rfconform_sim import Simulator
from rfconform_sim.instruments.keysight_generator import KeysightGenerator
from rfconform_sim.links import raw
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import ScpiError
from tests.drivers.analyzers.test_sweeping import CARRIER, MAKERS, reads_true
from tests.drivers.simulated import GENERATORS, SILENT, driven
from tests.support import bench_file

CLEAN = {"dirty": False}
QUICK = {"timeout_s": 0.5}


@pytest.fixture
def queueing(monkeypatch):
    """Make every instrument queue an entry whenever it gets a header that fits a pattern."""
    find = Instrument._find

    def queue(pattern, code, text):
        def find_and_queue(self, header, is_query):
            if re.fullmatch(pattern, header) and not is_query:
                entry = ScpiError(-300)
                entry.code, entry.text = code, text
                self.queue(entry)
            return find(self, header, is_query)

        monkeypatch.setattr(Instrument, "_find", find_and_queue)

    return queue


@pytest.mark.parametrize(
    ("model", "pattern"),
    [
        ("keysight", r"CORR:(CSET:ALL|NOIS:FLO)\??|CAL:AUTO:ALER\??|INP:COUP\??"),
        ("keysight", r"(TRAC:TYPE|CORR:SA:GAIN)\?"),
        ("rs-fsv3000", r"(SWE:TYPE|CORR:TRAN.*|POW:NCOR)\??"),
        ("keysight", r"STAT:QUES:(CAL:(SKIP|EXT:FAIL)|TEMP):COND\?"),
        ("rs-fsv", r"DISP:TRAC:X:SPAC\??"),
        ("anritsu", r"(SYST:HARD:OPT:CAT|UNIT:POW|CORR|SWE:RUL)\?|SWE:TIME:AUTO:MODE"),
    ],
)
def test_an_analyzer_does_without_what_is_optional(lacking, model, pattern):
    lacking(pattern)
    log = []
    with driven("analyzer", CLEAN, analyzer=model, bench=QUICK, log=log.append) as (sim, analyzer):
        assert reads_true(analyzer.sweep(CARRIER))
        log.clear()
        assert reads_true(analyzer.sweep(replace(CARRIER, stop_hz=2.17e9)))
        assert sum(line.startswith(">") for line in log) == 3
        assert analyzer.abilities.max_hz > 12.75e9
        analyzer.close()
        assert sim.errors == {}


@pytest.mark.parametrize(
    ("model", "pattern", "problem"),
    [
        ("keysight", "CORR:NOIS:FLO", r"FLO\? gives 1, not 0"),
        ("rs-fsw", "CORR:TRAN", "after :CORR:TRAN:SEL"),
        ("anritsu", r"STAT:ERR\?", "STAT:ERR"),
    ],
)
def test_it_does_not_do_without_what_keeps_a_reading_true(lacking, model, pattern, problem):
    lacking(pattern)
    with (
        driven("analyzer", analyzer=model) as (_, analyzer),
        pytest.raises(InstrumentError, match=problem),
    ):
        analyzer.sweep(CARRIER)


def test_a_transducer_that_is_on_but_not_selected_is_switched_off():
    bench = {"setup": (":CORR:TRAN:SEL 'Another'",)}
    with driven("analyzer", analyzer="rs-fsw", bench=bench) as (_, analyzer):
        assert reads_true(analyzer.sweep(CARRIER))


@pytest.mark.parametrize(
    ("model", "preamp", "due_dbm"),
    [("keysight", False, 10), ("keysight", True, -30), ("rs-fsw", False, 20), ("anritsu", True, 0)],
)
def test_the_reference_level_keeps_within_what_the_attenuation_allows(model, preamp, due_dbm):
    log = []
    with driven("analyzer", SILENT, analyzer=model, log=log.append) as (_, analyzer):
        trace = analyzer.sweep(replace(CARRIER, reference_level_dbm=28, preamp=preamp))
    assert trace.sweep.reference_level_dbm == due_dbm
    assert not any("-222" in line for line in log)


def test_a_setting_that_meets_a_limit_is_judged_by_its_read_back(lacking):
    with driven("analyzer", analyzer="rs-fsw") as (_, analyzer):
        analyzer.prepare()
        lacking("DISP:TRAC:Y:RLEV", -222)
        trace = analyzer.sweep(CARRIER)
        assert trace.sweep.reference_level_dbm == 0 and trace.overloaded
        lacking("BAND:RES", -222)
        with pytest.raises(InstrumentError, match="rbw_hz is"):
            analyzer.sweep(replace(CARRIER, rbw_hz=10e3))


@pytest.mark.parametrize(
    ("pattern", "code", "text"),
    [
        (r"\*RST|POW:ATT", 780, "Input Overload;ADC over range"),
        ("INIT:IMM", 1780, "Input Overload;ADC over range"),
        ("INIT:IMM|CAL:AUTO", 64, "Align Now All required"),
    ],
)
def test_a_condition_in_the_error_queue_is_no_refusal(queueing, pattern, code, text):
    queueing(pattern, code, text)
    with driven("analyzer") as (sim, analyzer):
        trace = analyzer.sweep(CARRIER)
        assert reads_true(trace) and not trace.overloaded and sim.clock.sweeps == 1


def test_a_failed_alignment_in_the_error_queue_is_an_error(queueing):
    queueing("INIT:IMM", 42, "RF Alignment Failure")
    with driven("analyzer") as (_, analyzer), pytest.raises(InstrumentError, match="Failure"):
        analyzer.sweep(CARRIER)


@pytest.mark.parametrize("cured", [True, False])
def test_a_keysight_is_aligned_when_that_is_due_and_the_sweep_repeated(monkeypatch, cured):
    with driven("analyzer") as (sim, analyzer):
        analyzer.link.send(":CAL:AUTO:ALER NONE")
        analyzer.prepare()
        sim.clock.sweep(12 * 3600)
        if not cured:
            monkeypatch.setattr(analyzer, "align", lambda: None)
        traces = [analyzer.sweep(CARRIER) for _ in range(2)]
        assert [trace.uncalibrated for trace in traces] == [not cured] * 2
        assert sum(event.kind == "sweep" for event in sim.events) == 3
        assert analyzer.link.ask(":CAL:AUTO?") == ["OFF"]
        analyzer.close()
        assert analyzer.link.ask(":CAL:AUTO?", ":CAL:AUTO:ALER?") == ["ON", "NONE"]


@pytest.mark.parametrize("manner", ["a line for each", "only the first"])
def test_anritsu_instruments_that_do_not_answer_joined_queries(monkeypatch, manner):
    execute = Instrument.execute

    def apart(self, message):
        replies = execute(self, message)
        return replies[:1] if manner == "only the first" or not replies else [b"\n".join(replies)]

    monkeypatch.setattr(Instrument, "execute", apart)
    with driven("analyzer", analyzer="anritsu") as (sim, analyzer):
        assert reads_true(analyzer.sweep(CARRIER))
        assert len(analyzer.capture(2.14e9, 5e6, 0.001, 20).samples) == 10_000
    with driven("generator", generator="anritsu") as (sim, generator):
        generator.play(Signal(2.15e9, -3, modulated()))
        assert sim.rf_on
        generator.off()
        assert not sim.rf_on and sim.errors == {}


@pytest.fixture
def merging(monkeypatch):
    """Messages that follow each other closely always arrive together."""
    serve = raw.ScpiServer.serve

    class Slow:
        def __init__(self, link):
            self._link = link

        def recv(self, size):
            if self._link.recv(1, socket.MSG_PEEK):
                threading.Event().wait(0.005)
            return self._link.recv(size)

        def __getattr__(self, name):
            return getattr(self._link, name)

    monkeypatch.setattr(raw.ScpiServer, "serve", lambda self, link: serve(self, Slow(link)))


@pytest.mark.usefixtures("merging")
@pytest.mark.parametrize("model", MAKERS)
def test_an_analyzer_that_drops_the_link_on_merged_messages(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        sim.inject("reset_on_merged_writes")
        assert reads_true(analyzer.sweep(CARRIER))


@pytest.mark.usefixtures("merging")
@pytest.mark.parametrize("model", GENERATORS)
def test_a_generator_that_drops_the_link_on_merged_messages(model):
    with driven("generator", generator=model) as (sim, generator):
        sim.inject("reset_on_merged_writes")
        generator.off()
        generator.play(Signal(2.15e9, -3, modulated()))
        assert sim.rf_on
        generator.off()
        assert not sim.rf_on


@pytest.mark.parametrize("pattern", [r"SYST:ERR:STAT\?", r"OUTP1:PROT:TRIP\?"])
def test_an_rs_generator_without_one_alarm_still_has_the_other(lacking, pattern):
    lacking(pattern)
    with driven("generator", generator="rs") as (sim, generator):
        generator.play(Signal(2.15e9, -3, modulated()))
        sim.inject("unleveled")
        with pytest.raises(InstrumentError, match="standing fault"):
            generator.verify()


def test_a_generator_that_does_not_tell_its_range_is_held_to_its_read_back(monkeypatch):
    monkeypatch.setattr("rfconform_sim.scpi.values.Number.extreme", lambda self, argument: None)
    with driven("generator", {"generator": {"max_level": "10 dBm"}}) as (sim, generator):
        generator.play(Signal(123_456.789, -3))
        with pytest.raises(InstrumentError, match="-222"):
            generator.play(Signal(2e9, 15))
        assert not sim.rf_on


@pytest.mark.parametrize("reply", ['"/var/user/a_b.wv"', '"/var/user/a_b"', "'a_b.wv'", '"A_B"'])
def test_a_waveform_file_may_be_named_in_short(reply):
    assert scpi.same(reply, '"/var/user/a_b.wv"')
    assert not scpi.same(reply, '"/var/user/a_b2.wv"')


def test_closing_does_not_wait_long_for_a_vxi11_instrument_that_has_stopped(monkeypatch):
    monkeypatch.setattr(wire, "_FAREWELL_S", 0.05)
    hang_up, hung_up = wire.Wire._hang_up, []
    monkeypatch.setattr(wire.Wire, "_hang_up", lambda self: hung_up.append(hang_up(self)))
    with driven("analyzer", transport="vxi11") as (_, analyzer):
        rpc = analyzer.link._link[0]._resource.visalib.sessions
        interface = rpc[analyzer.link._link[0]._resource.session].interface
        monkeypatch.setattr(type(interface.sock), "sendall", lambda *arguments: None)
        analyzer.link.close()
    assert hung_up


@pytest.mark.parametrize(("model", "top", "warned"), [("A", 6, 1), ("A", 3, 0), ("B", 6, 0)])
def test_an_mxg_that_cannot_report_a_trip_says_so(monkeypatch, tmp_path, model, top, warned):
    monkeypatch.setattr(KeysightGenerator, "identity", f"Agilent,N5182{model},SIMULATED,1")
    with Simulator({"generator": {"top_frequency": f"{top} GHz"}}) as sim:
        bench = Bench(load_bench(bench_file(tmp_path, sim)))
        bench.open({"generator"})
        bench.shut_down()
    assert sum("leave verify_interferer on" in each for each in bench.warnings) == warned


@pytest.mark.parametrize("model", ["keysight", "rs"])
def test_a_generator_that_is_unlocked_does_not_confirm_its_signal(model):
    with driven("generator", generator=model) as (sim, generator):
        generator.play(Signal(2.15e9, -3))
        sim.inject("reference_unlocked", on="generator")
        with pytest.raises(InstrumentError, match="unlocked"):
            generator.verify()
