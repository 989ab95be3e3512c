"""The sweep loop on the simulated bench, against the simulator's true powers."""

import random

import numpy as np
import pytest

from benchmarks.accuracy import QUIET, planted
from benchmarks.fault_truth import margin_db
from rfconform.plan.load import load_plan
from tests.support import carrier, plan_file, simulate

STATIONS = {
    "base n1": {},
    "base n3": {"carriers": [carrier(1815, 10)]},
    "base n28": {"carriers": [carrier(788, 5)]},
    "base gap": {"carriers": [carrier(2120, 10), carrier(2145, 15)]},
    "mobile n28": {"station": "mobile", "rated_power": "23 dBm", "carriers": [carrier(733, 5)]},
    "mobile n26": {"station": "mobile", "rated_power": "23 dBm", "carriers": [carrier(830, 15)]},
    "mobile n74": {"station": "mobile", "rated_power": "23 dBm", "carriers": [carrier(1445, 20)]},
}


def with_spurs(*spurs, **transmitter):
    return {**QUIET, "transmitter": {**QUIET["transmitter"], **transmitter, "spurs": list(spurs)}}


def tone(hz, dbm, **keys):
    return {"frequency": f"{hz:.1f} Hz", "level": f"{dbm:.3f} dBm", **keys}


@pytest.mark.parametrize("seed", range(24))
def test_a_random_emission_near_its_limit_reads_its_true_power(seed, tmp_path):
    found = planted(seed, tmp_path)
    assert found.check.method == "dwell"
    assert abs(found.error_db) < (0.1 if "tone" in found.kind else 0.3)
    assert max(map(abs, found.aclr_errors_db), default=0) < 0.3


@pytest.mark.parametrize("station", STATIONS)
@pytest.mark.parametrize("over_db", [-0.5, 0.5])
def test_a_tone_half_a_decibel_either_side_of_every_row(station, over_db, tmp_path):
    plan = plan_file(tmp_path, **STATIONS[station], tests=["oob", "spurious"])
    waiting = list(load_plan(plan).cases[0].requirements.masks)
    pick = random.Random(station)
    while waiting:  # as many rows in one run as do not share spectrum
        rows, spurs = [], []
        for mask in waiting:
            at_hz = pick.uniform(0.45, 0.55) * (mask.stop_hz - mask.start_hz) + mask.start_hz
            shares = [
                hz
                for row, hz in rows
                if row.span_hz[0] - 1e3 < at_hz < row.span_hz[1] + 1e3
                or mask.span_hz[0] - 1e3 < hz < mask.span_hz[1] + 1e3
            ]
            if not shares:
                rows.append((mask, at_hz))
                spurs.append(tone(at_hz, float(mask.limit_dbm(at_hz)) + over_db))
        run = simulate(tmp_path, with_spurs(*spurs), plan=plan, fast=over_db > 0)
        for mask, _ in rows:
            check = run.check(test=mask.test, name=mask.name)
            assert check.verdict == ("FAIL" if over_db > 0 else "PASS"), check
            assert check.margin_db == pytest.approx(-over_db, abs=0.2)
            waiting.remove(mask)


@pytest.mark.parametrize("station", ["base n1", "base gap", "mobile n26"])
@pytest.mark.parametrize("over_db", [-1, 1])
def test_an_emission_one_decibel_either_side_of_every_channel(station, over_db, tmp_path):
    keys = {"rated_power": "40 dBm", **STATIONS[station], "tests": ["aclr"]}  # so the ratio decides
    plan = plan_file(tmp_path, **keys)
    for channel in load_plan(plan).cases[0].requirements.channels:
        reference_dbm = 10 * np.log10(sum(10 ** (c.power_dbm / 10) for c in channel.reference))
        spur = tone(
            channel.center_hz + 0.2e6, reference_dbm + channel.limit_dbc + over_db, width="0.8 MHz"
        )
        run = simulate(tmp_path, with_spurs(spur), plan=plan)
        check, true_dbm = run.check(name=channel.name), run.sim.truth().power_dbm(*channel.span_hz)
        assert check.verdict == ("FAIL" if over_db > 0 else "PASS")
        assert check.value == pytest.approx(true_dbm - reference_dbm, abs=0.3)


@pytest.mark.parametrize("at_hz", [2010e6, 2025e6, 1915.7e6, 1e9, 9e3])
def test_a_tone_on_a_boundary_counts_in_full(at_hz, tmp_path):
    masks = load_plan("demo").cases[0].requirements.masks
    touching = [mask for mask in masks if at_hz in mask.span_hz]
    limit_dbm = min(float(mask.limit_dbm(at_hz)) for mask in touching)
    run = simulate(tmp_path, with_spurs(tone(at_hz, limit_dbm + 0.5)), plan={"tests": ["spurious"]})
    failed = run.checks(verdict="FAIL")
    assert {c.name for c in failed} == {m.name for m in touching if m.limit_dbm(at_hz) == limit_dbm}
    assert [check.margin_db for check in failed] == pytest.approx([-0.5] * len(failed), abs=0.1)


@pytest.mark.parametrize("length", [None, "71 us"])
def test_a_tone_where_two_sweeps_meet_counts_in_full(length, tmp_path):
    options = {"plan": {"tests": ["spurious"]}, "sim": {"analyzer": "anritsu"}}
    clean = simulate(tmp_path, with_spurs(), **options).sim.events
    starts_hz = sorted(e.detail["start_hz"] for e in clean if e.kind == "sweep")
    seam_hz = next(hz for hz in starts_hz if hz > 4e9)
    pulse = {"pulse": {"period": "10 ms", "length": length}} if length else {}
    for at_hz in seam_hz + np.array([0, 15e6, 15.5e6, 31e6]):  # the sweeps overlap by 31 MHz
        run = simulate(tmp_path, with_spurs(tone(at_hz, -12.5, **pulse)), **options)
        assert run.check(verdict="FAIL").value == pytest.approx(-12.5, abs=0.15)


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize("at_hz", [2009.99e6, 2025.05e6, 2026e6, 1884.4e6])
def test_a_legal_tone_just_outside_a_protected_band_does_not_fail_it(at_hz, fast, tmp_path):
    run = simulate(tmp_path, with_spurs(tone(at_hz, -20)), plan={"tests": ["spurious"]}, fast=fast)
    assert run.results.verdict == "PASS"


@pytest.mark.parametrize("seed", range(6))
def test_narrow_noise_over_the_limit_is_never_missed_by_a_quick_search(seed, tmp_path):
    noise = tone(2157e6, -12, width="20 kHz")
    run = simulate(tmp_path, with_spurs(noise), plan={"tests": ["oob"]}, sim={"seed": seed})
    assert run.check(verdict="FAIL").value == pytest.approx(-12, abs=0.3)


def test_the_analyzer_s_own_harmonic_is_stepped_away_or_named_but_never_a_failure(tmp_path):
    def harmonic(shi):
        scenario = {"analyzer": {"shi": shi}}
        return simulate(tmp_path, scenario, plan={"tests": ["spurious"]}).checks()[-1]

    # With the usual 22 dB of attenuation, the first of these reads 8 dB over the limit.
    assert harmonic("10 dBm").verdict == "PASS"
    assert harmonic("-25 dBm").verdict == "INCONCLUSIVE"


def test_a_high_power_station_needs_its_reject_route(tmp_path):
    plan = {"rated_power": "46 dBm", "tests": ["spurious"]}
    with_route = simulate(tmp_path, "high-power", plan=plan)
    assert with_route.results.verdict == "PASS"
    assert with_route.check(name="2010–2025 MHz").settings.route == "reject"
    hidden = simulate(tmp_path, "high-power-no-reject", plan=plan).check(verdict="INCONCLUSIVE")
    assert (hidden.name, hidden.cause) == ("2010–2025 MHz", "floor")
    floor_dbm = -150 + 60 + hidden.settings.attenuation_db + 40
    missing_db = float(hidden.reason.split("At least ")[1].split()[0])
    assert missing_db == pytest.approx(floor_dbm + 52, abs=0.4)


def test_a_floor_over_the_limit_is_the_cause_when_the_time_runs_out(tmp_path, monkeypatch):
    monkeypatch.setattr("rfconform.emissions.constants.MOST_RANGE_S", 0.0)
    plan = {"rated_power": "46 dBm", "tests": ["spurious"]}
    run = simulate(tmp_path, "high-power-no-reject", plan=plan)
    assert run.check(name="2010–2025 MHz").cause == "floor"


def test_a_narrow_failure_over_a_high_floor_is_stepped_again_until_it_is_sure(tmp_path):
    scenario = {"extends": "switched", "transmitter": {"spurs": [tone(3000.2e6, -12.5)]}}
    run = simulate(tmp_path, scenario, plan={"rated_power": "46 dBm", "tests": ["spurious"]})
    assert run.check(verdict="FAIL").frequency_hz == pytest.approx(3000.2e6, abs=2e5)


def test_a_whole_row_just_over_its_limit_fails_though_the_rounds_run_out(tmp_path):
    noise = tone(500e6, -12.5 + 10 * np.log10(9000), width="900 MHz")
    run = simulate(tmp_path, with_spurs(noise), plan={"tests": ["spurious"]})
    assert run.check(verdict="FAIL").margin_db == pytest.approx(-0.5, abs=0.3)


@pytest.mark.parametrize(
    "keys", [{"fast": True}, {"plan": {"overrides": [{"test": "aclr", "rbw": "1 MHz"}]}}]
)
def test_a_wide_sweep_beside_the_carrier_does_not_spoil_a_raised_cosine_channel(keys, tmp_path):
    mobile = {"station": "mobile", "rated_power": "23 dBm", "rrc": True}
    plan = {**mobile, "carriers": [carrier(1925, 5), carrier(1935, 5)], **keys.get("plan", {})}
    assert simulate(tmp_path, QUIET, **{**keys, "plan": plan}).results.verdict == "PASS"


def test_a_lab_s_averages_are_taken(tmp_path):
    plan = {"tests": ["aclr"], "overrides": [{"test": "aclr", "averages": 3}]}
    run = simulate(tmp_path, plan=plan)
    start_hz = run.checks()[0].settings.start_hz
    assert sum(event.detail.get("start_hz") == start_hz for event in run.sim.events) == 3


@pytest.mark.parametrize(("under_db", "cause"), [(0.38, "guard"), (0.46, None)])
def test_guarded_acceptance_keeps_the_budget_and_the_scatter_clear(under_db, cause, tmp_path):
    run = simulate(  # the root of 0.3² + 0.13² + 0.13² + 0.2² + 0.11² is 0.42
        tmp_path,
        with_spurs(tone(3e9, -13 - under_db)),
        plan={"tests": ["spurious"], "decision": "guarded"},
        bench={"uncertainty": {"analyzer": "0.3 dB"}},
    )
    assert run.checks()[-1].cause == cause


def test_a_value_near_the_analyzer_s_floor_is_only_an_upper_bound(tmp_path):
    run = simulate(tmp_path, plan={"tests": ["aclr"]})
    assert [abs(c.frequency_hz - 2140e6) for c in run.checks(upper_bound=True)] == [40e6, 40e6]


def test_an_overload_raises_the_attenuation(tmp_path):
    run = simulate(tmp_path, {"analyzer": {"overload": "-10 dBm"}}, plan={"tests": ["aclr"]})
    assert run.results.verdict == "PASS"
    assert min(check.settings.attenuation_db for check in run.checks()) >= 8 + 10 + 10


def test_a_wide_rbw_gives_only_upper_bounds_and_they_are_never_under_the_truth(tmp_path):
    default, fast = (simulate(tmp_path, "reference", fast=fast) for fast in (False, True))
    masks = {mask.name: mask for mask in load_plan("reference").cases[0].requirements.masks}
    for run in default, fast:
        assert run.results.verdict == "PASS"
        wide = run.checks(method="wide search")
        assert len(wide) > 5
        for check in (check for check in wide if check.name in masks):
            assert check.upper_bound
            assert check.uncertainty_db == pytest.approx(np.hypot(0.13, 0.2), abs=0.01)
            assert 10 <= check.margin_db < margin_db(run.sim.truth(), masks[check.name])
    assert fast.sim.clock.total_s < default.sim.clock.total_s / 10
