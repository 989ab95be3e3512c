"""A lab's overrides, and the steps that a plan makes."""

from itertools import groupby

import pytest

from rfconform.store.folder import RunFolder
from tests.support import carrier, simulate


def sweeps(run, low_hz, high_hz):
    traces = RunFolder(run.run.folder).traces("0001-001")
    return [t.sweep for t in traces if t.sweep.start_hz < high_hz and t.sweep.stop_hz > low_hz]


def overridden(tmp_path, *overrides, scenario="reference"):
    return simulate(tmp_path, scenario, plan={"tests": ["spurious"], "overrides": list(overrides)})


def test_an_rbw_holds_in_its_range_alone_and_is_recorded(tmp_path):
    run = overridden(
        tmp_path, {"test": "spurious", "from": "30 MHz", "to": "500 MHz", "rbw": "47 kHz"}
    )
    assert {sweep.rbw_hz for sweep in sweeps(run, 45e6, 480e6)} == {47e3}
    assert {sweep.rbw_hz for sweep in sweeps(run, 510e6, 990e6)} == {8e6}
    assert run.results.overrides == [
        "Plan override for spurious from 30 MHz to 500 MHz: RBW 47 kHz."
    ]
    assert run.results.verdict == "PASS"


def test_span_detector_sweep_time_and_averages_reach_the_analyzer(tmp_path):
    settings = {"span": "0.5 GHz", "detector": "peak", "sweep_time": "0.8 s", "averages": 3}
    run = overridden(tmp_path, {"from": "3 GHz", "span": "9 GHz"}, {"from": "3 GHz", **settings})
    made = sweeps(run, 3.1e9, 13e9)
    assert len(made) == 3 * len(set(made))
    assert max(s.stop_hz - s.start_hz for s in made) == pytest.approx(0.5e9, rel=0.03)
    assert {(s.detector, s.sweep_time_s) for s in made} == {("peak", 0.8)}


@pytest.mark.parametrize("setting", [{"detector": "peak"}, {"rbw": "3 MHz"}, {"span": "100 MHz"}])
def test_no_override_hides_or_invents_a_failure(setting, tmp_path):
    for level, verdict in (("-51.5 dBm", "FAIL"), ("-52.5 dBm", "PASS")):
        spurs = [{"frequency": "2017 MHz", "level": level}]
        scenario = {"extends": "reference", "transmitter": {"spurs": spurs}}
        run = overridden(tmp_path, {"from": "2 GHz", "to": "2.1 GHz", **setting}, scenario=scenario)
        assert run.results.verdict == verdict


def test_a_skipped_range_is_not_swept_and_is_a_departure(tmp_path):
    run = overridden(tmp_path, {"to": "30 MHz", "skip": True})
    assert not sweeps(run, 0, 20e6)  # the filter's skirt reaches under 30 MHz
    assert [c.name for c in run.checks(verdict="NOT_APPLICABLE")] == ["9–150 kHz", "150 kHz–30 MHz"]
    assert "Plan override for every test to 30 MHz: left out." in run.results.departures


def test_each_interferer_kind_takes_the_positions_that_apply(tmp_path):
    kinds = ["modulated", "two_tone", "dual"]
    plan = {
        "carriers": [carrier(2120, 10)],
        "tests": ["intermod"],
        "intermod": {"interferers": kinds},
    }
    run = simulate(tmp_path, "reference", plan=plan, fast=True)
    passes = [
        key for key, _ in groupby((c.interferer, c.interferer_hz / 1e6) for c in run.checks())
    ]
    single = [2112.5, 2127.5, 2132.5, 2137.5]
    assert passes == [*((kind, mhz) for kind in kinds[:2] for mhz in single), ("dual", 2127.5)]
    assert run.results.verdict == "PASS"
    excluded = run.checks(interferer="modulated", interferer_hz=2127.5e6, verdict="NOT_APPLICABLE")
    assert [check.name for check in excluded] == ["+7.5 MHz / 4.5 MHz", "Δf 0.05–5.05 MHz, upper"]


def test_with_no_position_the_test_does_not_apply(tmp_path):
    plan = {
        "carriers": [carrier(2115, 10)],
        "tests": ["intermod"],
        "intermod": {"interferers": ["dual"]},
    }
    assert simulate(tmp_path, plan=plan).check().verdict == "NOT_APPLICABLE"


@pytest.mark.parametrize("scenario", ["two-generators", "healthy"])
def test_two_tones_and_dual_show_a_weak_isolation_on_one_generator_or_two(scenario, tmp_path):
    weak = {"isolation": "0 dB", "amplifier": {"output_intercept": "1 dB"}}
    plan = {"tests": ["aclr", "intermod"], "carriers": [carrier(2125, 20)]}
    plan["intermod"] = {"interferers": ["two_tone", "dual"]}
    run = simulate(tmp_path, {"extends": scenario, "transmitter": weak}, plan=plan, fast=True)
    assert {check.interferer for check in run.checks(verdict="FAIL")} == {"two_tone", "dual"}
    assert not run.checks(verdict="ERROR") and not run.sim.rf_on
