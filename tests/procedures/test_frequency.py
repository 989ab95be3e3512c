from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import yaml

from rfconform.bench.roles import Capture
from rfconform.limits.requirements import Carrier, Transmitter
from rfconform.plan.departures import differences
from rfconform.plan.load import load_plan
from rfconform.procedures.procedure import CarrierReadings
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.expand import expand
from rfconform.standards.load import standard_text, the_notice
from rfconform_sim.physics import transmitter
from rfconform_sim.physics.capture import record
from rfconform_sim.scenario import load
from tests.procedures.waveforms import by_figures, by_py3gpp, captured, data, one_hopping_block
from tests.support import carrier, plan_file, simulate, write_yaml

PLAN = {"tests": ["frequency"], "carriers": [carrier(2140, 5)]}


def measured(capture, error_hz, mhz=5, reference_ppm=0.001):
    """At 2140 MHz and 30 dBm, where the limit is 214 Hz. `error_hz` may vary with time."""
    time_s = np.arange(len(capture.samples)) / capture.sample_rate_hz
    offset_hz = (error_hz(time_s) if callable(error_hz) else error_hz + 0 * time_s) - 3700
    turns = np.cumsum(offset_hz) / capture.sample_rate_hz
    capture = replace(capture, samples=capture.samples * np.exp(2j * np.pi * turns))
    sent = Carrier(2140e6, mhz * 1e6, 30)
    readings = CarrierReadings(captures={sent: capture}, reference_accuracy_ppm=reference_ppm)
    requirements = expand(the_notice(), Transmitter("base", 30, (sent,)))
    (check,) = PROCEDURES["frequency"].checks(requirements, readings)
    return check


@cache
def full(mhz=5, khz=15, snr_db=50):
    return captured(by_py3gpp(data(10, mhz, khz), mhz, khz), mhz, ppm=0, snr_db=snr_db)


@pytest.mark.parametrize(("mhz", "khz"), [(5, 15), (5, 30), (10, 60)])
@pytest.mark.parametrize("subcarriers", [-2, -0.5, 1, 1.37])
def test_py3gpp_s_waveform_reads_within_5_hz(mhz, khz, subcarriers):
    check = measured(full(mhz, khz), subcarriers * khz * 1e3, mhz)
    assert check.value == pytest.approx(subcarriers * khz * 1e3, abs=5)
    assert (check.verdict, check.unit) == ("FAIL", "Hz")


def test_test_model_2_shows_a_whole_subcarrier():
    capture = captured(by_py3gpp(one_hopping_block()), ppm=0, snr_db=40)
    assert measured(capture, -15_020).value == pytest.approx(-15_020, abs=5)


@pytest.mark.parametrize(
    ("error_hz", "reference_ppm", "outcome"),
    [
        (-209, 0.001, ("PASS", None)),
        (219, 0.001, ("FAIL", None)),
        (213, 0.001, ("INCONCLUSIVE", "reference")),
        (100, 0.05, ("PASS", None)),  # the reference is within 107 Hz
        (120, 0.05, ("INCONCLUSIVE", "reference")),
        (-310, 0.05, ("INCONCLUSIVE", "reference")),
        (-330, 0.05, ("FAIL", None)),
        (0, None, ("INCONCLUSIVE", "reference")),
        (5000, None, ("INCONCLUSIVE", "reference")),
    ],
)
def test_a_verdict_holds_wherever_the_reference_lies(error_hz, reference_ppm, outcome):
    check = measured(full(), error_hz, reference_ppm=reference_ppm)
    assert (check.verdict, check.cause) == outcome
    assert check.margin_hz == pytest.approx(214 - abs(error_hz), abs=1)


def test_a_noisy_reading_near_the_limit_is_not_judged():
    check = measured(full(snr_db=15), 205, reference_ppm=0)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "scatter")


def test_a_frequency_that_moves_is_judged_in_its_worst_millisecond():
    check = measured(full(), lambda time_s: 400 * np.sin(2 * np.pi * 100 * time_s))
    assert check.verdict == "FAIL"
    assert abs(check.value) == pytest.approx(385, abs=15)


def test_a_resource_block_of_error_does_not_hide_in_a_partial_allocation():
    grid = data(10)
    grid[-12:] = 0
    check = measured(captured(by_figures(grid), ppm=0, snr_db=40), 180e3)
    assert (check.verdict, check.cause, check.value) == ("INCONCLUSIVE", "signal", None)


def test_a_capture_narrower_than_the_channel_is_not_judged():
    check = measured(replace(full(), bandwidth_hz=4e6), 0)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "range")


def test_a_tone_is_not_judged():
    check = measured(captured(np.exp(2j * np.pi * np.arange(76800) / 12), snr_db=40), 0)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "signal")


@pytest.mark.parametrize(
    ("station", "center_mhz", "rated_dbm", "limit_hz"),
    [("base", 2140, 38, 214), ("base", 2140, 38.1, 107), ("mobile", 730, 23, 73)],
)
def test_frequency_tolerance(station, center_mhz, rated_dbm, limit_hz):
    sent = Carrier(center_mhz * 1e6, 10e6, rated_dbm)
    requirements = expand(the_notice(), Transmitter(station, rated_dbm, (sent,)))
    (check,) = PROCEDURES["frequency"].checks(requirements, CarrierReadings())
    assert (check.limit, check.source) == (limit_hz, "3gpp")
    assert [note.id for note in requirements.notes_on(["frequency"])] == ["R11"]


def test_a_lab_s_own_tolerance_is_not_called_3gpp_s(tmp_path):
    limits = {"extends": "mic-nr-fdd", "base": {"frequency": {"plus": "12 Hz"}}}
    write_yaml(tmp_path / "ours.yaml", limits)
    plan = load_plan(plan_file(tmp_path, **PLAN, standard="ours.yaml"))
    (check,) = PROCEDURES["frequency"].checks(plan.cases[0].requirements, CarrierReadings())
    assert (check.limit, check.source) == (226, "lab")
    assert "is 0.1 ppm + 12 Hz in place of 0.1 ppm" in differences(plan)[1][0]


def test_an_older_plan_and_limit_file_do_not_meet_the_test(tmp_path):
    limits = yaml.safe_load(standard_text(the_notice()))
    del limits["base"]["frequency"], limits["mobile"]["frequency"]
    write_yaml(tmp_path / "older.yaml", limits)
    for standard in ("mic-nr-fdd", "older.yaml"):
        plan = load_plan(plan_file(tmp_path, tests=None, standard=standard))
        assert plan.tests == ("aclr", "oob", "spurious", "intermod", "frame", "power", "obw")
        assert differences(plan)[1] == []


def test_the_failing_scenario_fails(tmp_path):
    check = simulate(tmp_path, "off-frequency", plan=PLAN, reports=False).check()
    assert (check.verdict, check.value) == ("FAIL", pytest.approx(300, abs=1))


def test_the_analyzer_s_own_error_does_not_fail_the_transmitter(tmp_path):
    scenario = {"analyzer": {"reference_error": "0.2 ppm"}}
    bench = {"analyzer": {"reference_accuracy": "200 ppb"}}
    check = simulate(tmp_path, scenario, plan=PLAN, bench=bench, reports=False).check()
    assert (check.cause, check.value) == ("reference", pytest.approx(-428, abs=1))


@pytest.mark.parametrize(("mhz", "khz"), [(5, 30), (10, 60)])
def test_filtered_bursts_read_within_5_hz(mhz, khz):
    keys = {"frame": {"spacing": f"{khz} kHz"}, "frequency_error": "3700 Hz"}
    model, rate_hz = load({"transmitter": keys}, {}).transmitter, 1.25e6 * mhz
    setup = transmitter.Setup(30, (transmitter.Carrier(2140e6, mhz * 1e6, 30),))
    count = round(0.0305 * rate_hz)
    samples = record(model, setup, 2140e6, rate_hz, count, np.random.default_rng(0))
    samples *= np.arange(count) / rate_hz % 10e-3 < 1e-3
    check = measured(Capture(samples, rate_hz), -1.6e3 * khz, mhz)
    assert check.value == pytest.approx(-1.6e3 * khz, abs=5)
