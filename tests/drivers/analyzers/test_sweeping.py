"""Analyzer drivers on the simulated bench, healthy and with each fault."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, LinkError, Sweep
from tests.drivers.simulated import ANALYZERS, SILENT, TRANSPORTS, driven

CARRIER = Sweep(2.12e9, 2.16e9, 100e3, 1001, "rms", 0.2, 10.0, 20.0)
CARRIER_DBM = 30 - 22  # the transmitter's power, less the path's loss
MAKERS = ["keysight", "rs-fsw", "anritsu"]


def power_dbm(trace):
    bin_hz = trace.frequency_hz[1] - trace.frequency_hz[0]
    return 10 * np.log10(np.sum(10 ** (trace.level_dbm / 10)) * bin_hz / trace.noise_bandwidth_hz)


def reads_true(trace):
    return abs(power_dbm(trace) - CARRIER_DBM) < 0.2


@pytest.mark.parametrize("model", ANALYZERS)
def test_true_power_after_a_dirty_start_and_after_a_capture(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        analyzer.prepare()
        assert reads_true(analyzer.sweep(CARRIER))
        capture = analyzer.capture(2.14e9, 20e6, 0.005, 20)
        assert len(capture.samples) >= 0.005 * capture.sample_rate_hz >= 0.005 * 20e6
        assert not capture.overloaded
        assert reads_true(analyzer.sweep(CARRIER))
        analyzer.close()
        assert sim.errors == {}


@pytest.mark.parametrize("model", ANALYZERS)
def test_any_sweep_can_follow_any_other(model):
    random = np.random.default_rng(5)
    with driven("analyzer", SILENT, analyzer=model) as (sim, analyzer):
        analyzer.prepare()
        before = sim.clock.sweeps
        for _ in range(25):
            start_hz = float(random.integers(1, 12000)) * 1e6
            attenuation_db = float(random.choice(analyzer.abilities.attenuations_db[:7]))
            sweep = Sweep(
                start_hz,
                start_hz + float(random.choice([1e6, 500e6])),
                float(random.choice([30e3, 1e6])),
                1001,
                str(random.choice(["rms", "peak"])),
                float(random.choice([0, 2])),
                attenuation_db + float(random.choice([-30, -10, 0, 10])),
                attenuation_db,
                bool(random.integers(2)) and analyzer.abilities.has_preamp,
            )
            trace = analyzer.sweep(sweep)
            got = trace.sweep
            assert got.sweep_time_s >= sweep.sweep_time_s and not trace.uncalibrated
            free = {
                "sweep_time_s": got.sweep_time_s,
                "reference_level_dbm": got.reference_level_dbm,
            }
            assert got == replace(sweep, **free)
        assert sim.clock.sweeps - before == 25  # none was repeated


@pytest.mark.parametrize("model", MAKERS)
def test_messages_for_a_sweep(model):
    log = []
    with driven("analyzer", analyzer=model, log=log.append) as (_, analyzer):
        analyzer.sweep(CARRIER)
        log.clear()
        analyzer.sweep(replace(CARRIER, stop_hz=2.17e9))
    sent = [line for line in log if line.startswith(">")]
    assert len(sent) == 3
    assert sent[0].startswith("> :FREQ:STOP 2170000000;:SWE:TIME:AUTO ON;")


@pytest.mark.parametrize("consent", [False, True])
@pytest.mark.parametrize("model", ["keysight", "rs-fsw"])
def test_dc_coupling_needs_consent_and_is_undone(model, consent):
    log, bench = [], {"allow_dc_coupling": consent}
    with driven("analyzer", analyzer=model, log=log.append, bench=bench) as (_, analyzer):
        analyzer.sweep(CARRIER)
        analyzer.close()
        assert analyzer.link.ask(":INP:COUP?") == ["AC"]
    assert any("COUP DC" in line for line in log) == consent
    assert analyzer.abilities.ac_coupled_below_hz == (0 if consent else 10e6)


def test_coupling_that_is_lost_in_a_recovery_is_noticed():
    with driven("analyzer", bench={"allow_dc_coupling": True}) as (sim, analyzer):
        analyzer.prepare()
        sim.inject("close_link")
        sim.inject("ignored_setting", setting="COUP", count=None)
        with pytest.raises(InstrumentError, match=r":INP:COUP\? gives AC"):
            analyzer.sweep(CARRIER)


def test_set_up_commands_may_ask_but_cannot_add_an_offset():
    setup = (":FREQ:CENT?", ":DISP:WIND:TRAC:Y:RLEV:OFFS -10")
    with driven("analyzer", bench={"setup": setup}) as (_, analyzer):
        assert reads_true(analyzer.sweep(CARRIER))


def test_a_wrong_set_up_command_is_quoted():
    with driven("analyzer", bench={"setup": (":NO:SUCH 1",)}) as (_, analyzer):
        with pytest.raises(InstrumentError, match=r"-113.* after :NO:SUCH 1\. Remedy"):
            analyzer.prepare()
        analyzer.close()
        assert analyzer.link.ask(":DISP:ENAB?") == ["1"]


@pytest.mark.parametrize("model", ANALYZERS)
def test_flags(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        assert analyzer.sweep(
            replace(CARRIER, attenuation_db=0, reference_level_dbm=-10)
        ).overloaded
        assert not analyzer.sweep(CARRIER).overloaded
        sim.inject("uncalibrated")
        assert analyzer.sweep(CARRIER).uncalibrated == (model != "anritsu")  # it has no such flag


def test_an_overload_in_the_error_queue_is_a_flag(monkeypatch):
    with driven("analyzer") as (_, analyzer):
        analyzer.prepare()
        query = analyzer.link.query

        def overloading(message, wait_s=0.0):
            reply = query(message, wait_s)
            entry = '+780,"Input Overload;ADC over range"'
            return f"{reply.rpartition(';')[0]};{entry}" if ":INIT:IMM" in message else reply

        monkeypatch.setattr(analyzer.link, "query", overloading)
        assert analyzer.sweep(CARRIER).overloaded


def test_a_bad_capture_is_never_returned():
    with driven("analyzer") as (sim, analyzer):
        sim.inject("empty_block", count=None)
        with pytest.raises(InstrumentError, match="I/Q record that lasts 0 s"):
            analyzer.capture(2.14e9, 5e6, 0.001, 20)


TRACE_FAULTS = [
    "trace_short",
    "trace_stale",
    "trace_cleared",
    "trace_nan",
    "trace_sentinel",
    "swapped_bytes",
    "empty_block",
    "number_sentinel",
    "dirty_state",
]


@pytest.mark.parametrize("fault", TRACE_FAULTS)
@pytest.mark.parametrize("model", MAKERS)
def test_a_bad_trace_is_swept_again_and_never_returned(model, fault):
    with driven("analyzer", analyzer=model, bench={"timeout_s": 2}) as (sim, analyzer):
        first = analyzer.sweep(CARRIER)
        injection = sim.inject(fault)
        second = analyzer.sweep(CARRIER)
        assert injection.hits == 1 and reads_true(second)
        assert not np.array_equal(first.level_dbm, second.level_dbm)
        sim.inject(fault, count=None)
        with pytest.raises(InstrumentError, match="Remedy"):
            analyzer.sweep(CARRIER)


@pytest.mark.parametrize("model", MAKERS)
def test_the_unread_trace_of_a_failed_attempt_is_not_returned_by_the_next(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        analyzer.prepare()
        snapped = sim.inject("snapped_setting", setting="STAR", factor=0.5)
        stale = sim.inject("trace_stale", after=1)
        trace = analyzer.sweep(CARRIER)
        assert snapped.hits == stale.hits == 1 and reads_true(trace)


@pytest.mark.parametrize("fault", ["ignored_setting", "snapped_setting"])
@pytest.mark.parametrize("model", MAKERS)
def test_no_single_setting_can_be_lost_unnoticed(model, fault):
    headers = ["ATT", "STAR", "STOP", "BAND", "POIN", "TIME", "DET", "TYPE", "CORR", "OFFS", "CONT"]
    for header in headers:
        with driven("analyzer", analyzer=model) as (sim, analyzer):
            sim.inject(fault, setting=header, count=None)
            with contextlib.suppress(InstrumentError):
                trace = analyzer.sweep(CARRIER)
                assert reads_true(trace) and trace.sweep == CARRIER, header


HARMLESS = ["indefinite_block", "parenthesized_block", "no_terminator", "crlf", "exact_chunk"]
HARMLESS += ["newline_in_block"]
BREAKING = ["close_link", "reset_link", "close_mid_block", "reset_mid_block", "latin1_error"]
SLOW = {
    "late_reply": {"delay_s": 0.3},
    "split_reply": {"delay_s": 0.3},
    "trickle": {"delay_s": 0.02},
    "no_reply": {},
}


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_forms_of_reply_that_need_no_second_sweep(transport):
    with driven("analyzer", transport=transport) as (sim, analyzer):
        analyzer.prepare()
        for count, fault in enumerate(HARMLESS):
            injection = sim.inject(fault, count=None)
            assert all(reads_true(analyzer.sweep(CARRIER)) for _ in range(2)), fault
            assert injection.hits and sim.clock.sweeps == 2 * (count + 1), fault
            injection.clear()
        assert sim.errors == {}


@pytest.mark.parametrize("fault", [*BREAKING, *SLOW])
@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_broken_link_is_mended(transport, fault):
    with driven("analyzer", transport=transport) as (sim, analyzer):
        analyzer.prepare()
        if fault in SLOW:
            analyzer.link.connection = replace(analyzer.link.connection, timeout_s=0.2)
        injection = sim.inject(fault, **SLOW.get(fault, {}))
        assert reads_true(analyzer.sweep(CARRIER))
        assert injection.hits == 1 and sim.errors == {}


@pytest.mark.parametrize(
    ("transport", "fault", "params"),
    [
        ("socket", "slow_sweep", {"factor": 1.3}),
        ("socket", "repeated_sweep", {"sweeps": 3}),
        ("vxi11", "small_chunks", {"delay_s": 0.02}),
        ("socket", "single_client", {"holdoff_s": 0.3}),
        ("socket", "unreachable", {"duration_s": 0.3}),
    ],
)
def test_slow_and_fussy_instruments(transport, fault, params):
    with driven("analyzer", transport=transport, bench={"timeout_s": 0.5}) as (sim, analyzer):
        analyzer.prepare()
        sim.inject(fault, **params)
        analyzer.close()
        assert reads_true(analyzer.sweep(CARRIER))


def test_a_sweep_never_has_two_messages_under_way():
    with driven("analyzer") as (sim, analyzer):
        analyzer.prepare()
        sim.inject("reset_on_merged_writes")
        assert reads_true(analyzer.sweep(CARRIER)) and sim.clock.sweeps == 1


@pytest.mark.parametrize("fault", ["unreachable", "silent"])
@pytest.mark.parametrize("transport", TRANSPORTS)
def test_an_instrument_that_is_gone(impatient, transport, fault):
    with driven("analyzer", transport=transport) as (sim, analyzer):
        analyzer.prepare()
        analyzer.link.connection = replace(analyzer.link.connection, timeout_s=0.1)
        sim.inject(fault)
        with pytest.raises(LinkError, match=analyzer.link.connection.resource):
            analyzer.sweep(CARRIER)
        analyzer.close()


@pytest.mark.parametrize("model", ANALYZERS)
def test_zero_span_shows_bursts_and_sweeps_work_afterwards(model):
    bursts = {"transmitter": {"bursts": {"period": "10 ms", "length": "8 ms"}}}
    with driven("analyzer", bursts, analyzer=model) as (sim, analyzer):
        analyzer.prepare()
        for _ in range(2):
            trace = analyzer.sweep(Sweep(2.14e9, 2.14e9, 3e6, 1001, "rms", 0.04, 10.0, 20.0))
            assert (trace.sweep.start_hz, trace.sweep.stop_hz) == (2.14e9, 2.14e9)
            assert np.mean(trace.level_dbm > -20) == pytest.approx(0.8, abs=0.01)
            swept = analyzer.sweep(replace(CARRIER, sweep_time_s=2.0))
            assert power_dbm(swept) == pytest.approx(CARRIER_DBM - 0.97, abs=0.1)
        assert not sim.errors


@pytest.mark.parametrize("model", MAKERS)
def test_the_vbw_does_not_slow_a_sweep_and_is_read_back(model):
    log = []
    with driven("analyzer", analyzer=model, log=log.append) as (sim, analyzer):
        analyzer.prepare()
        quick = replace(CARRIER, rbw_hz=10e3, sweep_time_s=0.0)
        assert analyzer.sweep(quick).sweep.sweep_time_s == pytest.approx(0.92 * 40e6 / 10e3**2)
        sim.inject("ignored_setting", setting="vbw")
        assert reads_true(analyzer.sweep(CARRIER))  # at the second attempt
    assert any("the VBW is 30000 Hz" in line for line in log)
