import dataclasses
import re
import signal

import numpy as np
import pytest

from rfconform.bench.opening import load_bench
from rfconform.commission import selftest as module
from rfconform.commission.loopback import Loopback
from rfconform.commission.selftest import selftest
from rfconform.procedures.intermod import waveforms
from rfconform_drivers.analyzers.keysight import XSeries
from rfconform_drivers.generators import keysight
from rfconform_sim import Simulator
from tests.support import bench_file


def looped(folder, sim, bench=None, **keys):
    def ask(words):
        assert "disconnect" in words
        assert not sim.rf_on
        sim.connect("thru")

    setup = load_bench(bench_file(folder, sim, **bench or {}))
    test = selftest(setup, ask, **{"out": folder / "out.txt", "loopback": True, **keys})
    return test, (folder / "out.txt").read_text(encoding="utf-8")


def failed(test):
    return {finding.name for finding in test.findings if finding.passed is False}


@pytest.fixture
def no_contract(monkeypatch):
    """For speed, where the loopback alone is in question."""
    monkeypatch.setattr(module, "_contract", lambda *_, **__: None)


def test_a_sound_bench_passes_and_the_file_holds_it_all(tmp_path):
    with Simulator("high-power", analyzer="rs-fsw", generator="rs", sensor="rs") as sim:
        test, text = looped(tmp_path, sim)
    assert (test.exit_status, failed(test), sim.rf_on, sim.errors) == (0, set(), False, {})
    parts = {"generator", "analyzer", "switch", "sensor", "loopback"}
    assert {finding.part for finding in test.findings} == parts
    assert not {"switched", "configured"} & {event.kind for event in sim.events}
    for words in ("FSW-26", "driver rs-fsw", "pyvisa", "Python 3", "SIMULATED", "analyzer > *IDN?"):
        assert words in text


@pytest.mark.usefixtures("no_contract")
@pytest.mark.parametrize("instrument", ["analyzer", "generator"])
def test_a_level_error_fails_the_levels_alone(tmp_path, instrument):
    with Simulator({instrument: {"level_error": "-1.3 dB"}}) as sim:
        test, text = looped(tmp_path, sim)
    assert failed(test) == {f"the CW level at {mhz} MHz is correct" for mhz in (800, 2140)}
    assert "is -21.30 dBm. It must be between -21.00 and -19.00 dBm." in text
    assert test.exit_status == 3


@pytest.mark.usefixtures("no_contract")
def test_a_wrong_noise_bandwidth_and_a_wrong_clock_fail(tmp_path, monkeypatch):
    slow = dataclasses.replace(waveforms.modulated(), sample_rate_hz=7e6)
    tones = waveforms.two_tone(4e6)
    monkeypatch.setattr(XSeries, "noise_bandwidth_ratio", 1.0)
    monkeypatch.setattr(waveforms, "modulated", lambda: slow)
    monkeypatch.setattr(waveforms, "two_tone", lambda _: tones)
    with Simulator() as sim:
        test, _ = looped(tmp_path, sim)
    rbws = "30 kHz", "100 kHz", "1 MHz"
    assert failed(test) == {
        *(f"the {rbw} RBW has the expected noise bandwidth" for rbw in rbws),
        "the interferer has the correct bandwidth",
        "each of two tones has half the power of CW",
    }


@pytest.mark.usefixtures("no_contract")
def test_clipped_samples_fail_the_leakage(tmp_path, monkeypatch):
    pack = keysight.to_int16
    monkeypatch.setattr(keysight, "to_int16", lambda *a, **k: np.clip(pack(*a, **k), -6000, 6000))
    with Simulator() as sim:
        test, _ = looped(tmp_path, sim)
    assert "the interferer has low adjacent channel leakage" in failed(test)


@pytest.mark.usefixtures("no_contract")
def test_a_pattern_that_is_not_named_is_skipped_not_passed(tmp_path):
    with Simulator(generator="anritsu", analyzer="anritsu") as sim:
        test, _ = looped(tmp_path, sim, {"generator": {"patterns": None}})
    assert test.summary.startswith("10 ok, 0 failed, 4 skipped")


def test_stale_traces_fail_the_contract_with_no_rf(tmp_path):
    with Simulator() as sim:
        sim.inject("trace_stale", after=4, count=None)
        test, text = looped(tmp_path, sim, loopback=False)
    assert "each sweep gives a new trace" in failed(test)
    assert "FAILED  analyzer, each sweep gives a new trace" in text
    assert "rf_on" not in {event.kind for event in sim.events}


@pytest.mark.parametrize(("loss", "lowest_db"), [("22 dB", 60), ("60 dB", 30)])
def test_a_transmitter_that_is_on_keeps_the_attenuator_high(tmp_path, loss, lowest_db):
    with Simulator({"extends": "high-power", "paths": {"main": {"loss": loss}}}) as sim:
        sim.inject("carrier_weak", drop_db=0 if lowest_db == 60 else 16)
        setup = load_bench(bench_file(tmp_path, sim))
        test = selftest(setup, lambda _: None, out=tmp_path / "out.txt", loopback=True)
    assert failed(test) == {"no signal at the input"}
    assert {event.kind for event in sim.events} <= {"sweep", "fault"}
    assert min(e.detail["attenuation_db"] for e in sim.events if e.kind == "sweep") == lowest_db


@pytest.mark.usefixtures("no_contract")
def test_a_signal_half_way_leaves_rf_off_and_the_file_written(tmp_path, monkeypatch):
    def stop(_):
        assert sim.rf_on
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Loopback, "_attenuator", stop)
    with Simulator() as sim:
        test, text = looped(tmp_path, sim)
    assert (test.exit_status, sim.rf_on) == (130, False)
    assert "stopped by SIGINT" in text
    assert "generator > :OUTP OFF" in text.rpartition("stopped by")[2].partition("== FAILED")[2]


@pytest.mark.usefixtures("no_contract")
def test_a_generator_that_stays_on_is_reported(tmp_path):
    with Simulator() as sim:
        sim.inject("ignores_off", on="generator", count=None)
        test, _ = looped(tmp_path, sim)
        assert "still has RF ON" in test.left_on[0]
        assert {"the signal disappears when RF is switched off", "RF is off at the end"} <= failed(
            test
        )
        again = selftest(test.setup, pytest.fail, out=tmp_path / "again.txt")
    assert again.left_on
    assert again.exit_status == 3


@pytest.mark.parametrize(
    ("fault", "params", "line"),
    [
        ("narrow_iq", {}, "skipped analyzer, a point that you must check yourself: .*option B25"),
        ("narrow_iq", {"bandwidth_hz": 0.0}, "skipped analyzer, an I/Q capture.*Basic"),
        ("close_mid_block", {"match": "WAV0", "count": None}, "FAILED  analyzer, an I/Q capture"),
    ],
)
def test_it_makes_a_capture_of_a_runs_size(tmp_path, monkeypatch, fault, params, line):
    monkeypatch.setattr("rfconform_drivers.contract.check_analyzer", lambda driver: [])
    with Simulator() as sim:
        sim.inject(fault, **params)
        _, text = looped(tmp_path, sim, loopback=False)
    assert re.search(line, text)
