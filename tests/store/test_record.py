"""Uncertainty, the decision rule, and what a run says about itself."""

import math
from dataclasses import replace

import pytest

from rfconform.bench.opening import load_bench
from rfconform.plan.load import load_plan
from rfconform.results import AbsoluteReading
from rfconform.store import as_used, record
from rfconform.store.folder import RunFolder
from rfconform.store.record import label_checks
from tests.report import runs
from tests.run.rig import ACLR, rig

BUDGET = {"uncertainty": {"analyzer": "0.6 dB", "path_loss": "0.8 dB"}}  # 1 dB in all


def tones(*levels_dbm):
    """In three rows whose limit is -13 dBm."""
    places = "500 MHz", "1500 MHz", "5000 MHz"
    spurs = [{"frequency": f, "level": f"{x} dBm"} for f, x in zip(places, levels_dbm, strict=True)]
    return {"transmitter": {"spurs": spurs}}


@pytest.mark.parametrize(
    ("rule", "verdicts"),
    [("simple", ["PASS", "PASS", "FAIL"]), ("guarded", ["PASS", "INCONCLUSIVE", "FAIL"])],
)
def test_the_decision_rule(tmp_path, rule, verdicts):
    plan = {"tests": ["spurious"], "decision": rule}
    with rig(tmp_path, tones(-14.4, -13.6, -12.6), plan, BUDGET) as bench:
        run = bench.run()
    checks = [run.check(start_hz=start_hz) for start_hz in (30e6, 1000e6, 2180e6)]
    assert [check.verdict for check in checks] == verdicts
    assert run.results.decision_rule == rule
    for check in checks:  # with the noise bandwidth, RBW leakage and at most 0.13 dB of scatter
        assert (
            math.hypot(1, 0.13, 0.2)
            <= check.uncertainty_db + 5e-4
            <= math.hypot(1, 0.13, 0.2, 0.13)
        )
    assert all(check.uncertainty_db > 1 for check in run.results.checks)


def test_guarded_acceptance_holds_for_the_antenna_power_too(tmp_path):
    plan = {"tests": ["power"], "decision": "guarded"}
    with rig(tmp_path, {"transmitter": {"power_error": "2 dB"}}, plan, BUDGET) as bench:
        check = bench.run().check(name="Antenna power")  # +87 % is 2.72 dB
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "guard")


@pytest.fixture(scope="module")
def passed(tmp_path_factory):
    plan = {**ACLR, "overrides": [{"test": "spurious", "from": "6 GHz", "skip": True}]}
    with rig(tmp_path_factory.mktemp("passed"), plan=plan) as bench:
        return bench.run()


def test_only_a_whole_safe_run_on_a_real_bench_is_conformance(passed):
    results = passed.results
    assert (results.verdict, results.simulated, results.conformance) == ("PASS", True, False)
    assert results.departures == [
        "Plan override for spurious from 6000 MHz: left out.",
        "Tests of the notice that were not run: oob, spurious, frame, intermod.",
        "--fast assumes that every emission is steady. One that comes and goes can be missed.",
    ]
    whole = replace(results, simulated=False, departures=[])
    assert record.with_verdict(whole, results.checks).conformance
    for change in (
        {"simulated": True},
        {"departures": ["x"]},
        {"finished": False},
        {"rf_left_on": ["x"]},
    ):
        assert not record.with_verdict(replace(whole, **change), results.checks).conformance
    assert record.with_verdict(whole, []).verdict == "INCONCLUSIVE"


def test_the_files_in_a_run_folder_make_the_same_run(passed):
    folder = passed.run.folder
    again = as_used.digests(load_plan(folder / "plan.yaml"), load_bench(folder / "bench.yaml"))
    saved = RunFolder(folder).digests()
    assert again == {key: saved[key] for key in again}


def test_guarded_acceptance_looks_at_the_reading_that_decided():
    reading = AbsoluteReading(1e6, False, 0.3, "dwell", None)
    ratio = {"upper_bound": True, "uncertainty_db": 0.1, "margin_db": 0.45}
    check = replace(runs.by_the_absolute_limit(), absolute=reading, **ratio)
    results = runs.results([], decision_rule="guarded", uncertainty_budget_db={"analyzer": 0.4})
    (judged,) = label_checks([check], load_plan("demo").cases[0], None, results)
    assert (judged.cause, judged.absolute.uncertainty_db) == ("guard", 0.5)
