"""Emissions that come and go, on the simulated bench."""

import pytest

from benchmarks import fault_draws, pulses
from benchmarks.accuracy import QUIET
from benchmarks.fault_truth import margin_db
from rfconform.plan.load import load_plan
from tests.support import carrier, plan_file, simulate


def pulsed(level_dbm, length="1 ms", period="10 ms", frequency="5 GHz", **keys):
    spur = {"frequency": frequency, "level": f"{level_dbm} dBm", **keys}
    spur["pulse"] = {"period": period, "length": length}
    return {**QUIET, "transmitter": {**QUIET["transmitter"], "spurs": [spur]}}


@pytest.mark.parametrize(("seed", "length"), list(enumerate(pulses.LENGTHS[:3])))
@pytest.mark.parametrize(("over_db", "verdict"), [(2, "FAIL"), (-2, "PASS")])
def test_a_pulse_in_every_row_is_judged_by_its_mean(seed, length, over_db, verdict, tmp_path):
    found = pulses.pulsed(seed, tmp_path, length, over_db)
    assert len(found) >= 13
    for check, error_db in found:
        assert (check.verdict, error_db) == (verdict, pytest.approx(0, abs=0.2)), check


def test_pulsed_noise_is_swept_until_it_repeats(tmp_path):
    run = simulate(tmp_path, pulsed(-6, "0.2 ms", width="4 MHz"), plan={"tests": ["spurious"]})
    assert run.check(verdict="FAIL").value == pytest.approx(-12.02, abs=0.3)


@pytest.mark.parametrize(("true_db", "verdict"), [(-2, "FAIL"), (2, "PASS")])
def test_a_pulsed_product_that_only_one_interferer_raises(true_db, verdict, tmp_path):
    keys = {"carriers": [carrier(2115, 10)], "rated_power": "40 dBm", "tests": ["intermod"]}
    (case,) = load_plan(plan_file(tmp_path, **keys)).cases
    transmitter = {"isolation": "0 dB", "products_pulse": {"period": "10 ms", "length": "1 ms"}}
    scenario = {**QUIET, "transmitter": {**transmitter, "amplifier": {"third_order": "-50 dBc"}}}
    rules = [*case.requirements.channels, *case.requirements.masks]
    fault_draws.tune(
        scenario, case, rules, 2132.5e6, ("output_intercept", "dB", 0.0, -0.5), true_db
    )
    run = simulate(tmp_path, scenario, plan=keys)
    assert min(margin_db(run.sim.truth(), rule) for rule in rules) > 6
    worst = min((c for c in run.checks() if c.margin_db is not None), key=lambda c: c.margin_db)
    assert (worst.verdict, worst.margin_db) == (verdict, pytest.approx(true_db, abs=0.3))


def test_a_longer_period_is_found_once_the_plan_states_it(tmp_path):
    scenario, plan = pulsed(-11, period="40 ms"), {"tests": ["spurious"], "signal_period": "40 ms"}
    for seed in range(3):
        run = simulate(tmp_path, scenario, plan=plan, sim={"seed": seed}, reports=False)
        assert run.check(verdict="FAIL").value == pytest.approx(-11, abs=0.2)
    assert run.results.signal_period_s == 0.04


def test_fast_says_that_it_assumes_steady_emissions(tmp_path):
    default, fast = (simulate(tmp_path, fast=fast, reports=False).results for fast in (False, True))
    assert (default.signal_period_s, fast.signal_period_s) == (0.01, None)
    (departure,) = set(fast.departures) - set(default.departures)
    assert "steady" in departure


@pytest.mark.parametrize("tests", [["spurious", "intermod"], ["intermod"]])
def test_the_transmitter_s_own_pulse_fails_under_each_interferer(tests, tmp_path):
    run = simulate(tmp_path, pulsed(-11), plan={"carriers": [carrier(2115, 10)], "tests": tests})
    assert [c.verdict for c in run.checks(test="intermod", start_hz=2180e6)] == ["FAIL"] * 3
