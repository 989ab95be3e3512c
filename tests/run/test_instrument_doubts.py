"""Whole runs on an analyzer that doubts itself, or has old firmware and few options."""

import pytest

from tests.support import simulate

UNCONTROLLED = {"dut": {"control": "none", "plugin": None, "options": None}}
ACLR = {"tests": ["aclr"]}


def faulty(*faults, **keys):
    return {"faults": list(faults), **keys}


@pytest.mark.parametrize("after", [0, 1, 2])
def test_an_alignment_is_made_with_the_transmitter_off(tmp_path, after):
    run = simulate(tmp_path, faulty({"fault": "alignment_due", "after": after}), plan=ACLR)
    assert run.results.verdict == "PASS"
    assert run.results.cases[0].carriers[0].measured_dbm == pytest.approx(30, abs=0.2)
    assert [event.kind for event in run.sim.events].count("rf_on") == (2 if after else 1)


@pytest.mark.parametrize(
    ("fault", "bench", "words"),
    [
        ("alignment_due", UNCONTROLLED, "skipped"),
        ("alignment_failed", {}, "alignment failed"),
        ("reference_unlocked", {}, "unlocked"),
    ],
)
def test_nothing_passes_on_an_analyzer_that_doubts_itself(tmp_path, fault, bench, words):
    scenario = faulty({"fault": fault, "after": 2, "drop_db": 0.2})
    checks = simulate(tmp_path, scenario, plan=ACLR, bench=bench).checks(test="aclr")
    assert checks and all(each.cause == "instrument" and words in each.reason for each in checks)


@pytest.mark.parametrize(
    ("model", "option", "old"),
    [
        ("keysight", "B25", False),
        ("keysight", "B25", True),
        ("rs-fsw", "B28", True),
        ("anritsu", "005", True),
    ],
)
def test_the_frame_is_read_from_a_part_of_the_carrier(tmp_path, model, option, old):
    faults = [{"fault": "narrow_iq"}] + [{"fault": "old_firmware"}] * old
    scenario = faulty(*faults, analyzer={"model": model})
    run = simulate(tmp_path, scenario, plan={"tests": ["frame"]})
    assert [check.verdict for check in run.checks(test="frame")] == ["PASS"] * 3
    assert [f"option {option}" in each for each in run.results.warnings] == [True]
