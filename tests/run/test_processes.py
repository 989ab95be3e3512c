"""Real processes: signals, kills, pipes, a full disk and consoles."""

import json
import os
import select
import signal
import subprocess
import sys
import time
from random import Random

import pytest

from rfconform.errors import InputError
from rfconform.store.journal import read_results
from tests.run.rig import ACLR, FOUR_STEPS, PASSED, At, failing, outcomes, rig, until

posix = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals and limits")
KILLS = int(os.environ.get("RFCONFORM_KILLS", "2"))


def said(process):
    return process.communicate(timeout=120)[0].decode(errors="replace")


def assert_off(sim):
    assert not sim.rf_on and not sim.transmitter_on


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
def test_a_signal_in_mid_intermodulation(tmp_path, name):
    number = getattr(signal, name)
    if name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN:
        pytest.skip("under nohup a run outlives its terminal")
    with rig(tmp_path, plan=FOUR_STEPS) as bench, bench.process_under_interferer() as process:
        process.send_signal(number)
        output = said(process)
    assert_off(bench.sim)
    assert process.returncode == 128 + number
    assert "Traceback" not in output
    saved = json.loads((bench.out / "results.json").read_text(encoding="ascii"))
    assert (saved["verdict"], saved["finished"]) == ("INCONCLUSIVE", False)
    assert name in saved["stopped_by"]
    assert {c["verdict"] for c in saved["checks"] if c["test"] != "intermod"} == {"PASS"}
    assert (bench.out / "report.html").is_file()


@posix
def test_ctrl_c_again_and_again_does_not_cut_the_shutdown_short(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench, bench.process_under_interferer() as process:
        # Switching off now takes a second attempt, after a slow first one.
        bench.sim.inject("ignores_off")
        bench.sim.inject("late_reply", on="generator", delay_s=0.3)
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
            time.sleep(0.005)
        output = said(process)
    assert_off(bench.sim)
    assert process.returncode == 130
    assert "Traceback" not in output and "Report: " in output


def test_a_generator_that_stays_on_is_the_last_thing_said(tmp_path):
    scenario = failing({"fault": "ignores_off", "count": None})
    with rig(tmp_path, scenario, FOUR_STEPS) as bench, bench.process("--fast") as process:
        last = said(process).splitlines()[-1]
    assert last.startswith("!!! RF MAY STILL BE ON. SWITCH IT OFF BY HAND !!! generator")
    assert process.returncode == 3


def test_a_closed_pipe_stops_nothing(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench, bench.process("--fast") as process:
        process.stdout.close()
        assert process.wait(120) == 0
    assert_off(bench.sim)
    assert read_results(bench.out).verdict == "PASS"


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="needs prlimit")
def test_a_disk_that_takes_no_more_under_the_interferer(tmp_path):
    import resource

    with rig(tmp_path, plan=FOUR_STEPS) as bench, bench.process() as process:
        until(lambda: bench.sim.rf_on)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, 0))
        output = said(process)
    assert_off(bench.sim)
    assert process.returncode == 3
    assert "cannot be written" in output and "Traceback" not in output
    assert read_results(bench.out).verdict == "INCONCLUSIVE"


@posix
def test_ctrl_c_at_a_terminal_asks_for_rf_off_and_an_early_enter_confirms_nothing(tmp_path):
    def wait_for(words):
        seen = b""
        while words not in seen:
            assert select.select([ours], [], [], 60)[0], seen
            seen += os.read(ours, 4096)

    ours, theirs = os.openpty()
    manual = {"dut": {"control": "manual", "plugin": None, "options": None}}
    terminal = {"stdin": theirs, "stderr": theirs, "stdout": subprocess.DEVNULL}
    with rig(tmp_path, plan=ACLR, bench=manual) as bench, bench.process(**terminal) as process:
        wait_for(b"RF OFF")
        os.write(ours, b"\n\n\n\n")
        wait_for(b"set the transmitter")
        time.sleep(0.3)
        assert bench.sim.clock.sweeps == 1  # only the one that sets the attenuator
        process.send_signal(signal.SIGINT)
        wait_for(b"RF OFF")
        os.write(ours, b"\n")
        assert process.wait(120) == 130
    os.close(ours)
    os.close(theirs)
    assert read_results(bench.out).rf_left_on == []


def test_input_from_the_null_device_is_no_terminal(tmp_path):
    """Windows says that it is one."""
    manual = {"dut": {"control": "manual", "plugin": None, "options": None}}
    with rig(tmp_path, plan=ACLR, bench=manual) as bench, bench.process() as process:
        output = process.communicate(timeout=120)[0]
    assert (process.returncode, bench.sim.clock.messages) == (2, 0)
    assert b"no terminal" in output


def test_a_cp932_console(tmp_path):
    plan = {
        **ACLR,
        "name": "基地局 – µ 𠮷 🙂",
        "tests": ["spurious"],
    }  # CP932 has only the kanji 基地局
    with (
        rig(tmp_path, plan=plan) as bench,
        bench.process("--fast", "--all", env={"PYTHONIOENCODING": "cp932"}) as process,
    ):
        output = process.communicate(timeout=120)[0].decode("cp932")
    assert process.returncode == 0, output
    assert "基地局" in output
    assert read_results(bench.out).name == plan["name"]


def test_a_killed_run_holds_no_lock_and_the_next_switches_its_rf_off_first(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        with bench.process_under_interferer() as process:
            with pytest.raises(InputError, match=r"in use by rfconform process \d+") as refusal:
                bench.run(out=tmp_path / "second")
            assert sys.platform == "win32" or f"process {process.pid} " in str(refusal.value)
            assert bench.sim.rf_on and not (tmp_path / "second").exists()
        assert bench.sim.rf_on and bench.sim.transmitter_on
        killed = read_results(bench.out)
        assert (killed.verdict, outcomes(killed.checks)) == ("INCONCLUSIVE", PASSED)

        seen = len(bench.sim.events)
        bench.plan.write_text(bench.plan.read_text("utf-8").replace("- intermod", ""), "utf-8")
        assert bench.run(out=tmp_path / "second").results.verdict == "PASS"
    first = [(event.kind, event.instrument) for event in bench.sim.events[seen:][:2]]
    assert first == [("rf_off", "generator"), ("rf_off", "transmitter")]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    with rig(tmp_path_factory.mktemp("unbroken"), "weak-isolation", FOUR_STEPS) as bench:
        return bench.run()


@pytest.mark.parametrize("seed", range(KILLS))
def test_a_run_killed_at_any_moment_resumes_to_the_same_verdicts(tmp_path, unbroken, seed):
    """RFCONFORM_KILLS=20 tries twenty moments, from before the first message to the reports."""
    rng = Random(seed)
    messages = rng.uniform(-0.05, 1.05) * unbroken.sim.clock.messages
    with rig(tmp_path, "weak-isolation", FOUR_STEPS) as bench:
        with bench.process("--fast", stdout=subprocess.DEVNULL) as process:
            until(bench.out.exists)
            last = min(messages, unbroken.sim.clock.messages - 5)
            until(lambda: bench.sim.clock.messages >= last or process.poll() is not None)
            time.sleep(rng.uniform(0, 0.1 if messages > last else 0.005))
        saved = len(list(bench.out.glob("steps/*.json")))
        if saved < 4 and (bench.out / "results.json").exists():
            assert not read_results(bench.out).finished
        progress = At()
        resumed = bench.run(progress, resume=True)
    assert_off(bench.sim)
    assert len(progress.steps) == 4 - saved
    assert resumed.results.finished
    verdicts = [[(c.key, c.verdict) for c in run.results.checks] for run in (resumed, unbroken)]
    assert verdicts[0] == verdicts[1]
    assert {"PASS", "FAIL"} <= {verdict for _, verdict in verdicts[0]}
