import io
import json
import sys
from dataclasses import replace

import pytest

from rfconform import run_plan
from rfconform.store.folder import RunFolder
from tests.support import carrier
from tests.testing.lab import CAMPAIGN

NO_CONTROL = {"dut": None}
ALARM = "!!! RF MAY STILL BE ON"


def test_the_merged_run_is_the_one_that_the_command_makes(lab):
    lab.write("plans/limits.yaml", "extends: mic-nr-fdd\nbase: {aclr: {limit: -43 dBc}}\n")
    overrides = [{"test": "aclr", "guard": "1 dB"}]
    plan = lab.plan(**CAMPAIGN, standard="limits.yaml", overrides=overrides)
    session = lab.pytest("--rf-sim", "--rf-out=out", "--rf-fast")
    ours, whole = lab.results(), run_plan(plan, sim="healthy", out="whole", fast=True).results
    assert (session.status, session.outcomes) == (0, {"passed": 4})
    assert f"Report: {lab.path / 'out' / 'cell' / 'report.html'}" in session.text
    assert "PASS (SIMULATED" in session.text

    measured = {"started": "", "ended": "", "sweep_time_s": 0, "checks": [], "cases": []}
    instruments = [replace(each, resource="") for each in whole.instruments]
    assert replace(ours, **measured) == replace(whole, **measured, instruments=instruments)
    assert {c.key: c.verdict for c in ours.checks} == {c.key: c.verdict for c in whole.checks}
    assert any("-43" in departure for departure in ours.departures)
    assert [case.carriers[0].measured_dbm for case in ours.cases] == pytest.approx(
        [30, 30], abs=0.3
    )

    folder = RunFolder(lab.path / "out" / "cell")
    tests = json.loads((folder.path / "tests.json").read_text(encoding="utf-8"))
    assert [(each["case"], each["test"]) for each in tests][2] == ("n1 20MHz high", "aclr")
    (step,) = tests[2]["steps"]
    assert {check.case for check in folder.step(step).checks} == {"n1 20MHz high"}
    assert list(folder.traces(step))
    assert (folder.path / "scpi.log").read_text(encoding="utf-8").count("===== ") == 4

    page = (folder.path / "report.html").read_bytes()
    assert page.count(b"<svg") == (lab.path / "whole" / "report.html").read_bytes().count(b"<svg")
    (folder.path / "report.html").unlink()
    assert lab.rfconform("report", "out/cell") == 0
    assert (folder.path / "report.html").read_bytes() == page
    assert lab.rfconform("compare", "whole", "out/cell") == 0


def test_one_test_measures_the_power_of_all_the_ports_that_send_together(lab):
    lab.plan(tests=["power"], campaign={"ports": ["ANT1", "ANT2"], "simultaneous": True})
    session = lab.pytest("--rf-sim", "--rf-out=out", "--rf-fast")
    results = lab.results()
    assert (session.outcomes, results.verdict) == ({"passed": 1}, "PASS")
    assert [check.value for check in results.checks] == pytest.approx([33.01] * 2, abs=0.15)
    assert list(RunFolder(lab.path / "out" / "cell").step_names()) == [1, 2]


def test_a_failure_shows_the_failing_checks_and_x_leaves_the_run_unfinished(lab):
    lab.plan(tests=["aclr", "power"])
    session = lab.pytest("--rf-sim=overdriven", "-x")
    (report,) = session.reports
    (folder,) = lab.path.glob("runs/*-pytest/cell")
    results = RunFolder(folder).results()
    failed = [check for check in results.checks if check.verdict == "FAIL"]
    lines = report.longreprtext.splitlines()
    assert len(lines) == len(failed) + 1 > 1
    assert lines[0].startswith("FAIL 1.1(1) ACLR")
    assert "limit -13.00 dBm, margin -" in lines[0] and "-44.20 dBc" in lines[0]
    assert lines[-1].startswith("FAIL (SIMULATED)")
    assert (session.status, results.verdict, results.finished) == (1, "FAIL", False)
    assert "stopping after 1 failures" in results.stopped_by


def test_what_could_not_be_measured_fails_with_its_reason(lab):
    lab.plan(tests=["aclr"])
    lab.write("silent.yaml", "faults: [{fault: carrier_drop}]\n")
    session = lab.pytest("--rf-sim=silent.yaml", "--rf-out=out")
    assert session.outcomes == {"failed": 1}
    check = lab.results().checks[0]
    assert check.verdict in ("INCONCLUSIVE", "ERROR")
    assert check.reason[:30] in session.reports[0].longreprtext


def test_a_test_that_does_not_apply_is_skipped(lab):
    lab.plan(tests=["aclr"], overrides=[{"test": "aclr", "skip": True}])
    assert lab.pytest("--rf-sim").outcomes == {"skipped": 1}


def test_a_deselected_test_is_listed_as_not_measured(lab):
    lab.plan(**CAMPAIGN)
    session = lab.pytest("--rf-sim", "--rf-out=out", "-k", "power and high")
    results = lab.results()
    assert (session.status, session.outcomes) == (0, {"passed": 1})
    assert (results.verdict, results.finished) == ("INCONCLUSIVE", False)
    assert "3 of the plan's 4 tests have no result" in session.text
    assert {(c.case, c.test, c.cause) for c in results.checks} == {
        ("n1 20MHz low", "aclr", "unfinished"),
        ("n1 20MHz low", "power", "unfinished"),
        ("n1 20MHz high", "aclr", "unfinished"),
        ("n1 20MHz high", "power", None),
    }


def test_plans_of_one_name_get_a_folder_each(lab):
    lab.plan("a/cell", name="A", tests=["power"])
    lab.plan("b/cell", name="B", tests=["power"], carriers=[carrier(2120, 10)])
    lab.pytest("--rf-sim", "--rf-out=out")
    assert [lab.results(name).name for name in ("cell", "cell-2")] == ["A", "B"]


def test_cases_with_nothing_to_change_between_them_are_refused_as_by_the_command(lab, sim):
    lab.plan(tests=["power"], campaign={"ports": ["ANT1", "ANT2"]})
    session = lab.pytest(bench := lab.bench(sim, **NO_CONTROL))
    assert session.outcomes == {"failed": 2}
    assert "nothing controls the transmitter" in session.reports[1].longreprtext
    assert sim.clock.messages == 0
    assert lab.pytest(bench, "-k", "ANT2").outcomes == {"passed": 1}


def test_a_person_is_asked_at_a_terminal(lab, sim, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    lab.plan(tests=["power"])
    monkeypatch.setattr(sys, "stdin", Terminal("\n" * 9))
    bench = lab.bench(sim, dut={"control": "manual", "plugin": None, "options": None})
    session = lab.pytest(bench, "-s")
    assert session.outcomes == {"passed": 1}
    assert "Switch the transmitter's RF ON" in session.text


def test_ctrl_c_ends_the_session_with_rf_off(lab, sim):
    lab.plan()
    session = lab.pytest(lab.bench(sim, on="signal.raise_signal(signal.SIGINT)"), "--rf-out=out")
    results = lab.results()
    assert (session.status, session.outcomes) == (pytest.ExitCode.INTERRUPTED, {"failed": 1})
    assert not sim.transmitter_on
    assert (results.verdict, results.rf_left_on) == ("INCONCLUSIVE", [])
    assert "stopped by SIGINT" in results.stopped_by
    assert "--resume" not in repr(results) + session.text
    assert ALARM not in session.text


def test_rf_left_on_ends_the_session_and_is_said_last(lab, sim):
    lab.plan()
    bench = lab.bench(sim, on="self.off = lambda: 1 / 0")
    session = lab.pytest(bench, "--rf-out=out")
    assert (session.status, session.outcomes) == (pytest.ExitCode.INTERRUPTED, {"failed": 1})
    assert session.last_line.startswith(ALARM)
    (source,) = lab.results().rf_left_on
    assert source.startswith("bench.yaml: transmitter")
    assert source in session.last_line


def test_results_that_cannot_be_written_fail_the_session(lab, sim):
    lab.plan(tests=["power"])
    session = lab.pytest(lab.bench(sim, on="open('out/cell', 'w').close()"), "--rf-out=out")
    assert (session.status, session.outcomes) == (1, {"passed": 1})
    assert "cell: the results cannot be kept" in session.text
