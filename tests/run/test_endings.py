"""However a run ends, RF is off, the results say why, and they do not read as PASS."""

import errno
import os
import signal
import sys

import pytest

from rfconform import files
from rfconform.cli import main
from rfconform.report import files as reports
from rfconform.store import folder
from rfconform.store.journal import read_results
from tests.run.rig import ACLR, FOUR_STEPS, PASSED, POSITIONS_HZ, At, failing, outcomes, rig
from tests.support import plan_file


def raising(error):
    def action(*_):
        raise error

    return action


def assert_stopped(run, words, status=3):
    assert not run.sim.rf_on and not run.sim.transmitter_on
    assert (run.run.exit_status, run.results.finished) == (status, False)
    assert words in run.results.stopped_by
    assert read_results(run.run.folder).verdict in ("INCONCLUSIVE", "ERROR")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ZeroDivisionError("oops"), "A fault in rfconform"),
        (SystemExit(0), "A fault in rfconform"),
        (KeyboardInterrupt(), "stopped by Ctrl-C"),
    ],
    ids=repr,
)
def test_an_exception_under_the_interferer(tmp_path, error, words):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        run = bench.run(At(1, raising(error), sweeps=2))
    assert_stopped(run, words)
    assert outcomes(run.checks(interferer_hz=None)) == PASSED
    assert outcomes(run.checks(test="intermod")) == {("INCONCLUSIVE", "unfinished")}


def test_a_signal_that_a_library_swallows_still_stops_the_run(tmp_path):
    def swallow():
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    before = signal.getsignal(signal.SIGINT)
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        run = bench.run(At(1, swallow, sweeps=2))
    assert_stopped(run, "SIGINT", 130)
    assert signal.getsignal(signal.SIGINT) is before


def test_after_one_ctrl_c_the_command_ignores_more_until_its_process_ends(tmp_path, monkeypatch):
    monkeypatch.setattr("rfconform.run.runner._open", lambda *_: signal.raise_signal(signal.SIGINT))
    before = {number: signal.getsignal(number) for number in signal.valid_signals()}
    try:
        with pytest.raises(SystemExit, match="130"):
            main(["run", str(plan_file(tmp_path)), "--sim", "--out", str(tmp_path / "run")])
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    finally:
        for number, handler in before.items():
            if signal.getsignal(number) != handler:
                signal.signal(number, handler)


def test_a_disk_that_fills_up_and_is_cleared(tmp_path, monkeypatch):
    full = raising(OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        run = bench.run(At(2, lambda: monkeypatch.setattr(files.os, "fsync", full), sweeps=2))
        assert_stopped(run, "cannot be written")
        assert not list(bench.out.rglob("*.tmp"))
        monkeypatch.undo()
        assert bench.run(resume=True).results.verdict == "PASS"


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="needs /dev/full")
def test_a_log_that_cannot_be_written_is_no_pass(tmp_path, monkeypatch):
    class Full(folder.ScpiLog):
        def __init__(self, run):
            (run.path / "scpi.log").symlink_to("/dev/full")
            super().__init__(run)

    monkeypatch.setattr("rfconform.run.runner.ScpiLog", Full)
    with rig(tmp_path, plan=ACLR) as bench:
        assert_stopped(bench.run(), "No space left")


def test_a_fault_in_the_reports_hides_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(reports, "write_reports", raising(KeyError("oops")))
    with rig(tmp_path, "overdriven", ACLR) as bench:
        run = bench.run(reports=True)
    assert run.run.exit_status == 1
    assert "rfconform report" in run.results.warnings[-1]


def test_an_analyzer_that_is_lost(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        run = bench.run(At(2, lambda: bench.sim.inject("reset_mid_block", count=None), sweeps=2))
    assert_stopped(run, "--resume")
    assert outcomes(run.checks(interferer_hz=POSITIONS_HZ[0])) == PASSED
    assert outcomes(run.checks(interferer_hz=POSITIONS_HZ[2])) == {("ERROR", "instrument")}


def test_an_analyzer_that_never_answers_leaves_every_check_on_record(tmp_path):
    with rig(tmp_path, failing("unreachable"), ACLR, {"analyzer": {"timeout": "0.1 s"}}) as bench:
        run = bench.run()
    assert_stopped(run, "127.0.0.1")
    assert [check.verdict for check in run.results.checks] == ["ERROR"] * 8  # as clause 1.1(1)


def test_the_generator_is_switched_off_over_a_new_connection(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:

        def cut():
            bench.sim.inject("reset_link", on="generator")
            raise KeyboardInterrupt

        run = bench.run(At(1, cut, sweeps=2))
    assert_stopped(run, "Ctrl-C")
    assert run.results.rf_left_on == []


def test_a_generator_that_stays_on_does_not_keep_the_transmitter_on(tmp_path):
    with rig(tmp_path, failing({"fault": "ignores_off", "count": None}), FOUR_STEPS) as bench:
        run = bench.run()
    assert run.sim.rf_on and not run.sim.transmitter_on
    assert [source.partition(":")[0] for source in run.results.rf_left_on] == ["generator"]
    assert not bench.events("retuned_with_rf_on")


def test_a_transmitter_that_stays_on_is_no_pass(tmp_path):
    with rig(tmp_path, plan=ACLR) as bench:
        run = bench.run(At(0, lambda: bench.sim.inject("ignores_off", on="transmitter"), sweeps=2))
    assert outcomes(run.results.checks) == PASSED
    assert (run.results.verdict, run.run.exit_status) == ("ERROR", 3)
    assert run.results.rf_left_on[0].startswith("transmitter: ")


def test_stop_at_the_first_failure(tmp_path):
    with rig(tmp_path, "overdriven", FOUR_STEPS) as bench:
        run = bench.run(stop_on_fail=True)
    assert (run.run.exit_status, run.results.finished) == (1, False)
    assert outcomes(run.checks(test="intermod")) == {("INCONCLUSIVE", "unfinished")}
