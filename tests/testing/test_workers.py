"""Under pytest-xdist."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest

from rfconform import InputError, run_plan
from rfconform.testing.benches import Benches
from rfconform.testing.merge import Merged
from rfconform.testing.piece import packed
from rfconform_sim import Simulator
from tests.testing.lab import CAMPAIGN, PYTEST

SERVER = """
from execnet.gateway_base import get_execmodel
from execnet.script import socketserver

socketserver.execmodel = get_execmodel("thread")
listening = socketserver.bind_and_listen(("127.0.0.1", 0), socketserver.execmodel)
print(listening.getsockname()[1], flush=True)
socketserver.startserver(listening)
"""


@contextmanager
def second_machine(folder):
    """An execnet socket server on loopback. Gives its --tx."""
    command = [sys.executable, "-c", SERVER]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f"--tx=socket=127.0.0.1:{int(server.stdout.readline())}//chdir=checkout"
        finally:
            server.kill()


def workers_of(session):
    return {report.node.gateway.id for report in session.reports}


def test_workers_here_and_behind_a_socket_give_the_checks_of_a_serial_run(lab, tmp_path_factory):
    lab.plan(**CAMPAIGN)
    remote = tmp_path_factory.mktemp("remote")
    shutil.copytree(lab.path, remote / "checkout")
    lab.pytest("--rf-sim", "--rf-out=serial")
    serial = lab.results(out="serial")
    assert (serial.verdict, len({(c.case, c.test) for c in serial.checks})) == ("PASS", 4)

    local = lab.pytest("--rf-sim", "plans", "-n2", "--rf-out=local")
    with second_machine(remote) as socket:
        far = lab.pytest(
            *("-o", "testpaths=plans", "--dist=load", "--tx=popen", socket),
            *("--rf-sim", "--rf-out=far"),
        )
    for session, out in ((local, "local"), (far, "far")):
        assert (session.status, workers_of(session)) == (0, {"gw0", "gw1"})
        results = lab.results(out=out)
        assert (results.verdict, results.checks) == ("PASS", serial.checks)
        assert (results.cases, results.instruments) == (serial.cases, serial.instruments)
        assert len(list(lab.path.glob(f"{out}/cell/traces/*.npz"))) == 4
    assert not list(remote.rglob("results.json"))


def test_each_worker_has_its_own_bench(lab, sim):
    lab.plan(**CAMPAIGN)
    with Simulator(analyzer="rs-fsw") as other:
        benches = lab.bench(sim, "left"), lab.bench(other, "right")
        assert lab.pytest(*benches, "-nauto", "--rf-out=out").status == 0
    results = lab.results()
    analyzers = [each for each in results.instruments if each.role == "analyzer"]
    assert len({each.model for each in analyzers}) == len(analyzers) == 2
    assert analyzers[1].resource.endswith("(bench 2, right.yaml)")
    assert "main (bench 1, left.yaml)" in [path.name for path in results.paths]
    assert "shared among 2 benches" in results.warnings[-1]
    tests = json.loads((lab.path / "out/cell/tests.json").read_text(encoding="utf-8"))
    assert {each["bench"] for each in tests} == {"bench 1, left.yaml", "bench 2, right.yaml"}
    assert len(list(lab.path.glob("out/cell/bench-[12].yaml"))) == 2


def test_a_worker_that_dies_on_a_bench_may_have_left_rf_on(lab, sim):
    lab.plan(tests=["aclr", "power", "obw"])
    dies_the_second_time = "os.path.exists('once') and os._exit(1); open('once', 'w').close()"
    bench = lab.bench(sim, on=dies_the_second_time)
    session = lab.pytest(bench, "-n1", "--max-worker-restart=0", "--rf-out=out")
    results = lab.results()
    assert sim.transmitter_on
    assert session.outcomes == {"passed": 1, "failed": 1}
    assert session.last_line.startswith("!!! RF MAY STILL BE ON")
    assert (results.verdict, results.finished) == ("INCONCLUSIVE", False)
    assert results.rf_left_on == ["bench.yaml: its worker ended while the bench was in use"]


@pytest.mark.skipif(os.name == "nt", reason="one process cannot be sent Ctrl-C")
def test_a_signal_that_reaches_only_the_controller_stops_the_workers(lab):
    lab.plan(tests=["intermod"])
    with Simulator(pace=1) as sim:
        bench = lab.bench(sim, on="os.kill(os.getppid(), signal.SIGTERM)")
        command = [*PYTEST, bench, "-n1", "--rf-out=out"]
        ended = subprocess.run(command, capture_output=True, text=True)
    results = lab.results()
    assert ended.returncode == pytest.ExitCode.INTERRUPTED
    assert not sim.transmitter_on
    assert "MAY STILL BE ON" not in ended.stdout
    assert (results.verdict, results.finished) == ("INCONCLUSIVE", False)
    assert "stopped by SIGTERM" in results.stopped_by


def test_a_machine_with_another_plan_is_not_merged_and_a_killed_session_is_no_pass(lab):
    def piece(out, **keys):
        folder = run_plan(lab.plan(tests=["power"], **keys), sim="healthy", out=out).folder
        return {"plan": "cell", "case": "", "test": "power", "bench": 0, "files": packed(folder)}

    merged = Merged(lab.path / "out" / "cell", Benches("healthy", [], lab.path))
    merged.add(piece("here"))
    killed = lab.results()
    assert (killed.verdict, killed.checks[0].verdict) == ("INCONCLUSIVE", "PASS")
    with pytest.raises(InputError, match="the workers differ"):
        merged.add(piece("there", rated_power="29 dBm"))
    assert merged.conclude("", [], whole=False).verdict == "INCONCLUSIVE"
