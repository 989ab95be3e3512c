"""Faults of the transmitter and the instruments."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from rfconform_sim import FAULTS, Simulator
from tests.sim.wire import GENERATORS, QUIET, refused, send


def carrier_dbm(bench):
    return bench.power_dbm(2130e6, 2150e6) + 22


@pytest.mark.parametrize(
    ("fault", "params", "reading"),
    [
        ("carrier_drop", {}, -38.8),
        ("carrier_weak", {"drop_db": 4}, 26),
        ("carrier_shift", {"shift_hz": 10e6}, 27),
        ("overloaded", {}, 24),
        ("uncalibrated", {}, 27),
    ],
)
def test_a_condition_begins_and_ends_by_sweeps(lab, fault, params, reading):
    bench = lab()
    injection = bench.sim.inject(fault, after=1, count=2, **params)
    readings, flags = [], []
    for _ in range(4):
        readings.append(carrier_dbm(bench))
        flags.append(int(bench.analyzer.query("STAT:QUES:INT:COND?")))
    assert readings == approx([30, reading, reading, 30], abs=0.2)
    flag = {"overloaded": 16, "uncalibrated": 8}.get(fault, 0)
    assert flags == [0, flag, flag, 0]
    assert injection.hits and bench.events("fault") == [{"name": fault}]
    assert bench.sim.truth().power_dbm(2130e6, 2150e6) == approx(30, abs=0.01)


def test_a_condition_lasts_until_cleared(lab):
    bench = lab()
    injection = bench.sim.inject("carrier_weak")
    assert [carrier_dbm(bench), carrier_dbm(bench)] == approx([24, 24], abs=0.1)
    injection.clear()
    assert carrier_dbm(bench) == approx(30, abs=0.1)


@pytest.mark.parametrize(
    ("fault", "spoiled"),
    [
        ("trace_short", lambda trace, old: len(trace) == 991),
        ("trace_stale", lambda trace, old: np.array_equal(trace, old)),
        ("trace_cleared", lambda trace, old: set(trace) == {-1000}),
        ("trace_nan", lambda trace, old: np.isnan(trace).sum() == 5),
        ("trace_sentinel", lambda trace, old: (trace < -9e37).sum() == 5),
        ("swapped_bytes", lambda trace, old: np.nanmax(np.abs(trace)) > 1e10),
        ("newline_in_block", lambda trace, old: set(trace.astype(">f4").tobytes()[3::4]) == {10}),
    ],
)
@pytest.mark.filterwarnings("ignore:invalid value")
def test_one_trace_is_spoiled(lab, fault, spoiled):
    bench = lab()
    bench.sim.inject(fault, after=1)
    traces = [bench.sweep(2e9, 2.2e9, 1e6) for _ in range(3)]
    assert spoiled(traces[1], traces[0])
    assert not spoiled(traces[2], traces[1])


def test_settings_that_do_not_take(lab):
    bench = lab()
    analyzer = bench.analyzer
    bench.sim.inject("ignored_setting", setting="attenuation")
    bench.sim.inject("snapped_setting", setting="rbw", factor=3)
    asked = "BAND 10e3;BAND?;:POW:ATT 30;ATT?"
    assert analyzer.query_ascii_values(asked, separator=";") == [30e3, 10]
    assert analyzer.query_ascii_values(asked, separator=";") == [10e3, 30]
    bench.sim.inject("low_top_frequency", top_hz=3e9)
    assert refused(analyzer, "FREQ:STOP 4e9") == [-222]
    assert float(analyzer.query("FREQ:STOP?")) == 3e9


SIGNS = {  # a query, and its reply under the fault
    "level_clipped": [("POW?", "-1.0000000000000E+01"), ("POW:LIM?", "-10"), ("POW:CURR?", "-10")],
    "unleveled": [
        ("STAT:QUES:POW:COND?", "2"),
        ("SYST:ERR:STAT?", "unleveled"),
        ("POW:CURR?", "-10"),
    ],
    "tripped": [("STAT:QUES:POW:COND?", "1"), ("OUTP:PROT:TRIP?", "1"), ("OUTP?", "0")],
    "wrong_waveform": [
        ("RAD:ARB:WAV?", "SINE"),
        ("BB:ARB:WAV:SEL?", "SINE"),
        ("RAD:ARB:WMA:WAV?", "SINE"),
    ],
    "arb_stopped": [("RAD:ARB?", "0"), ("BB:ARB:TRIG:RMOD?", "STOP"), ("RAD:ARB?", "0")],
}


@pytest.mark.parametrize("fault", SIGNS)
@pytest.mark.parametrize("model", GENERATORS)
def test_a_generators_fault_shows_in_its_output_and_its_own_words(lab, model, fault):
    bench = lab(QUIET, generator=model)
    bench.sim.connect("thru")
    bench.play_two_tones(1e9, 0)
    query, sign = SIGNS[fault][GENERATORS.index(model)]
    assert sign not in bench.generator.query(query)
    bench.sim.inject(fault)
    assert sign in bench.generator.query(query)
    assert bench.power_dbm(1002e6, 1003e6) < -3.01 - 9.9


@pytest.mark.parametrize("model", GENERATORS)
def test_a_generator_ignores_off(lab, model):
    bench = lab(generator=model)
    bench.play(1e9, 0)
    bench.sim.inject("ignores_off", count=2)
    assert bench.generator.query("OUTP OFF;OUTP?;*RST;OUTP?") == "1;1"
    assert bench.sim.rf_on
    send(bench.generator, "OUTP OFF")
    assert not bench.sim.rf_on


def test_the_transmitter_ignores_off_or_does_not_answer(lab):
    bench = lab()
    bench.sim.inject("ignores_off", on="transmitter")
    with pytest.raises(RuntimeError, match="did not switch off"):
        bench.transmitter.off()
    impatient = type(bench.transmitter)(bench.bench["dut"]["options"]["port"], timeout_s=0.05)
    for fault in ("silent", "unreachable"):
        bench.sim.inject(fault, on="transmitter")
        with pytest.raises(ConnectionError, match="does not answer"):
            impatient.off()
    assert bench.sim.transmitter_on


@pytest.mark.parametrize(
    ("fault", "params", "words"),
    [
        ("nonsense", {}, "there are carrier_drop"),
        ("tripped", {"on": "second_generator"}, "no second_generator"),
        ("tripped", {"unit": "days"}, "messages or sweeps"),
        ("carrier_weak", {"db": 3}, "takes drop_db"),
    ],
)
def test_a_wrong_injection_is_refused(fault, params, words):
    with pytest.raises(ValueError, match=words):
        Simulator().inject(fault, **params)


def test_the_manual_lists_every_fault_and_scenario():
    manual = (Path(__file__).parents[2] / "docs" / "simulator.md").read_text(encoding="utf-8")
    assert [
        name for name in (*FAULTS, *Simulator.scenarios()) if f"| `{name}` |" not in manual
    ] == []
