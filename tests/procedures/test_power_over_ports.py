from dataclasses import replace

import pytest

from rfconform.errors import InputError
from rfconform.plan.load import load_plan
from rfconform.problems import Problem
from rfconform.procedures.procedure import CarrierReadings
from rfconform.procedures.registry import PROCEDURES
from rfconform.run.estimate import typical_bench
from rfconform.store import record
from tests.support import carrier, plan_file, simulate

PORTS = {"ports": ["ANT1", "ANT2"]}
TOGETHER = {**PORTS, "simultaneous": True}
WEAK = Problem("carrier", "It is too weak.")


def mobile(rated_power, campaign):
    keys = {"station": "mobile", "carriers": [carrier(1950, 5)], "tests": ["power"]}
    return {**keys, "rated_power": rated_power, "campaign": campaign}


def judged(folder, *read_dbm, problems=(), **keys):
    """Two ports of a base station, each rated at 30 dBm."""
    plan = load_plan(plan_file(folder, **{"tests": ["power"], "campaign": TOGETHER, **keys}))
    results, cases, checks = record.opening_results(plan, typical_bench(plan)), [], []
    for case, each, dbm in zip(plan.cases, results.cases, read_dbm, strict=False):
        cases.append(record.with_powers(each, [dbm]))
        found = PROCEDURES["power"].checks(case.requirements, CarrierReadings(dbm, 1e4))
        checks += record.label_checks(found, case, None, results)
    for number, problem in problems:
        checks[number] = problem.applied_to(checks[number])
    results = record.with_verdict(replace(results, cases=cases, finished=True), checks)
    assert record.with_verdict(results, results.checks) == results
    return results.checks


def test_two_simultaneous_ports_of_200_mw_fail(tmp_path):
    run = simulate(tmp_path, plan=mobile("200 mW", TOGETHER), reports=False)
    assert (run.results.verdict, run.results.warnings) == ("FAIL", [])
    for check in run.checks(method="declared"):
        assert (check.verdict, check.value, check.limit) == ("FAIL", 26.021, 23.01)
    measured = [(check.verdict, check.value) for check in run.checks(method="dwell")]
    assert measured == [("PASS", pytest.approx(26.02, abs=0.15))] * 2


def test_two_simultaneous_ports_of_100_mw_pass(tmp_path):
    run = simulate(tmp_path, plan=mobile("100 mW", TOGETHER), reports=False)
    assert run.results.verdict == "PASS"


def test_a_campaign_that_says_nothing_is_judged_by_port_and_warned(tmp_path):
    run = simulate(tmp_path, plan=mobile("200 mW", PORTS), reports=False)
    assert [check.name for check in run.checks()] == ["Antenna power", "Rated power"] * 2
    assert run.results.verdict == "PASS"
    assert ["simultaneous" in warning for warning in run.results.warnings] == [True]
    apart = mobile("200 mW", {**PORTS, "simultaneous": False})
    assert load_plan(plan_file(tmp_path, **apart)).warnings == []


@pytest.mark.parametrize(
    ("read_dbm", "sum_w", "verdict"),
    [((33, 30), 2.995, "PASS"), ((33, 32.4), 3.733, "PASS"), ((33, 32.5), 3.774, "FAIL")],
)
def test_the_tolerance_holds_for_the_sum(tmp_path, read_dbm, sum_w, verdict):
    """2 W + 87 % is 3.74 W. Alone, a port of 33 dBm would fail."""
    found = [(check.verdict, 10 ** (check.value / 10 - 3)) for check in judged(tmp_path, *read_dbm)]
    assert found == [(verdict, pytest.approx(sum_w, abs=0.001))] * 2


def test_no_sum_passes_without_a_valid_reading_of_each_port(tmp_path):
    assert [check.cause for check in judged(tmp_path, 33)] == ["ports"]
    for problem in (WEAK, Problem("instrument", "No answer.")):
        checks = judged(tmp_path, 32, 26, problems=[(1, problem)])
        assert [check.cause for check in checks] == ["ports", problem.cause]


def test_weak_ports_fail(tmp_path):
    checks = judged(tmp_path, 26, 26, problems=[(0, WEAK), (1, WEAK)])
    assert [(check.verdict, check.value) for check in checks] == [("FAIL", 29.01)] * 2


def test_guarded_acceptance_holds_for_the_sum(tmp_path):
    checks = judged(tmp_path, 32.7, 32.7, decision="guarded")
    assert [check.cause for check in checks] == ["guard"] * 2


def test_only_the_ports_of_one_channel_and_condition_add_up(tmp_path):
    campaign = {**TOGETHER, "bands": ["n8"], "bandwidths": ["5 MHz"], "channels": ["low", "high"]}
    campaign["conditions"] = {"cold": {}, "hot": {}}
    cases = load_plan(plan_file(tmp_path, carriers=None, campaign=campaign)).cases
    assert cases[-1].sent_with == ("n8 5MHz high ANT1 hot", "n8 5MHz high ANT2 hot")
    assert len({case.sent_with for case in cases}) == 4


@pytest.mark.parametrize(
    ("campaign", "problem"),
    [
        ({"ports": ["ANT1"]}, "two ports or more"),
        ({**PORTS, "cases": [{"carriers": [carrier(2140, 5)], "port": "ANT1"}]}, "two ports"),
        (
            {**PORTS, "bands": ["n8"], "cases": [{"carriers": [carrier(2140, 5)], "port": "ANT1"}]},
            "no counterpart at the port ANT2",
        ),
    ],
)
def test_a_sum_that_lacks_a_port_is_refused(tmp_path, campaign, problem):
    keys = {"campaign": {**campaign, "simultaneous": True}}
    with pytest.raises(InputError, match=problem):
        load_plan(plan_file(tmp_path, **keys, **{"carriers": None} if "cases" in campaign else {}))
