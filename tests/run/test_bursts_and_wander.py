"""Transmitters that send bursts, and power that wanders."""

from dataclasses import replace

import pytest

from benchmarks import pulses
from rfconform.results import Check
from rfconform.run.wander import charged
from rfconform_drivers.analyzers.keysight import XSeries
from tests.run.rig import HIGH_POWER, PASSED, outcomes
from tests.support import carrier, simulate

MOBILE = {"station": "mobile", "rated_power": "23 dBm", "carriers": [carrier(1950, 10)]}


def bursts(length, period="10 ms", spurs=(), **keys):
    return {
        "transmitter": {"bursts": {"period": period, "length": length, **keys}, "spurs": [*spurs]}
    }


@pytest.mark.parametrize(("seed", "duty"), list(enumerate(pulses.DUTIES)))
def test_every_level_is_the_mean_in_the_burst(seed, duty, tmp_path):
    results, errors_db = pulses.in_bursts(seed, tmp_path, duty)
    assert results.verdict == "PASS"
    for each in errors_db.values():
        assert each and max(map(abs, each)) < 0.2
    (case,) = results.cases
    assert (case.burst_period_s, case.duty) == pytest.approx((0.01, duty), rel=0.01)
    (obw,) = (check for check in results.checks if check.test == "obw")
    assert obw.value == pytest.approx(0.99 * 19.08e6, rel=0.005)


@pytest.mark.parametrize("fast", [False, True])
def test_a_mobile_that_sends_8_ms_in_10_passes(fast, tmp_path):
    run = simulate(
        tmp_path, bursts("8 ms"), plan=MOBILE | {"tests": ["aclr", "oob", "power"]}, fast=fast
    )
    assert run.results.verdict == "PASS"
    assert run.check(name="Antenna power").value == pytest.approx(23, abs=0.1)
    assert not [event for event in run.sim.events if event.detail.get("overloaded")]


def test_a_driver_without_zero_span_or_vbw_measures_bursts_too(monkeypatch, tmp_path):
    find = XSeries.find_abilities
    monkeypatch.setattr(
        XSeries, "find_abilities", lambda it: replace(find(it), has_zero_span=False)
    )
    monkeypatch.setattr(XSeries, "commands", replace(XSeries.commands, vbw=None))
    run = simulate(tmp_path, bursts("2 ms"), plan={"tests": ["aclr", "power"]})
    assert (run.results.verdict, run.results.cases[0].duty) == (
        "PASS",
        pytest.approx(0.2, abs=0.003),
    )
    assert all(
        e.detail["start_hz"] < e.detail["stop_hz"] for e in run.sim.events if e.kind == "sweep"
    )


def test_bursts_with_no_steady_pattern_give_no_verdict(tmp_path):
    run = simulate(tmp_path, bursts("5 ms", jitter=0.3))
    assert outcomes(run.checks()) == {("INCONCLUSIVE", "carrier")}
    assert "no steady pattern" in run.checks()[0].reason


@pytest.mark.parametrize(
    ("level", "expected"), [(-15, ("INCONCLUSIVE", "signal")), (-12, ("FAIL", None))]
)
def test_an_emission_that_goes_on_between_bursts_is_not_failed_by_the_duty(
    level, expected, tmp_path
):
    spur = {"frequency": "3 GHz", "level": f"{level} dBm", "between_bursts": True}
    run = simulate(tmp_path, bursts("2 ms", spurs=[spur]), plan={"tests": ["spurious"]}, fast=True)
    check = run.check(start_hz=2180e6)
    assert (check.verdict, check.cause, check.upper_bound) == (*expected, True)


@pytest.mark.parametrize("analyzer", ["keysight", "rs-fsv"])
def test_a_failure_s_value_leaves_out_the_analyzer_s_noise(analyzer, tmp_path):
    scenario = bursts("2 ms", spurs=[{"frequency": "2018.4 MHz", "level": "-50 dBm"}])
    near = [{"to": "2010 MHz", "skip": True}, {"from": "2025 MHz", "skip": True}]
    plan = {"tests": ["spurious"], "overrides": near}
    run = simulate(
        tmp_path, scenario | {"extends": "reference"}, plan=plan, sim={"analyzer": analyzer}
    )
    assert run.check(verdict="FAIL").value == pytest.approx(-50, abs=0.3)


def test_a_case_that_starts_behind_a_filter_gets_its_own_bursts(tmp_path):
    scenario = {"extends": "high-power", **bursts("5 ms")}
    plan = {**HIGH_POWER, "campaign": {"ports": ["A", "B"], "simultaneous": False}}
    run = simulate(tmp_path, scenario, plan=plan, fast=True)
    assert outcomes(run.checks()) == PASSED
    assert [case.duty for case in run.results.cases] == pytest.approx([0.5, 0.5], abs=0.005)


@pytest.mark.parametrize("period", ["0.3 s", "7 s"])
def test_a_clean_transmitter_that_wanders_passes(period, tmp_path):
    wander = {
        "extends": "reference",
        "transmitter": {"wander": {"depth": "0.5 dB", "period": period}},
    }
    run = simulate(tmp_path, wander, plan="reference", reports=False)
    assert run.results.verdict == "PASS"
    assert run.results.cases[0].wander_db == pytest.approx(1, abs=0.3)


def test_wander_spoils_only_the_check_that_it_could_change(tmp_path):
    transmitter = {"wander": {"depth": "0.5 dB", "period": "2 s"}}
    transmitter["spurs"] = [{"frequency": "3 GHz", "level": "-14.5 dBm"}]
    run = simulate(tmp_path, {"transmitter": transmitter})
    check = run.check(verdict="INCONCLUSIVE")
    assert (check.cause, check.frequency_hz) == ("carrier", pytest.approx(3e9, abs=1e6))
    assert "wandered" in check.reason


@pytest.mark.parametrize(
    ("test", "margin_db", "stands"),
    [
        *[("oob", 3.1, True), ("oob", 2.9, False), ("oob", -1.1, True), ("oob", -0.9, False)],
        *[("power", 1.1, True), ("power", 0.9, False)],
    ],
)
def test_what_a_decibel_of_wander_costs(test, margin_db, stands):
    check = Check(test, "", "PASS" if margin_db > 0 else "FAIL", margin_db=margin_db)
    assert (charged(check, 1.0) == check) is stands


def test_the_analyzer_s_noise_in_the_bursts_does_not_fail_what_goes_on_between_them(tmp_path):
    noise = {"frequency": "1239 MHz", "width": "2 MHz", "level": "-10.5 dBm"}  # -13.5 dBm/MHz
    scenario = bursts("2 ms", spurs=[noise | {"between_bursts": True}])
    skipped = [{"to": "1230 MHz", "skip": True}, {"from": "1250 MHz", "skip": True}]
    plan = {"tests": ["spurious"], "overrides": skipped}
    run = simulate(tmp_path, scenario | {"analyzer": {"noise": "-121 dBm/Hz"}}, plan=plan)
    assert run.check(start_hz=1e9).verdict == "INCONCLUSIVE"
