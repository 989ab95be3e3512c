import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from rfconform import load_plan
from rfconform.plan.load import shipped_plans
from tests.support import plan_file, write_yaml


def results(folder):
    return json.loads((Path(folder) / "results.json").read_text(encoding="ascii"))


def test_the_demo_passes_and_leaves_a_whole_run_folder(rfconform):
    status, out, err = rfconform("run", "demo", "--sim")
    (folder,) = Path("runs").iterdir()
    assert (status, "Verdict: PASS (SIMULATED)" in out) == (0, True)
    assert "two_tone at 2162.5 MHz" in err and "\x1b" not in out + err
    names = {"results.json", "report.html", "checks.csv", "junit.xml", "scpi.log", "traces"}
    assert names | {"plan.yaml", "bench.yaml", "standard.yaml"} <= {
        p.name for p in folder.iterdir()
    }
    assert (folder / "report.html").stat().st_size < 2e6
    made = results(folder)
    assert (made["format"], made["simulated"], made["conformance"]) == (1, True, False)
    assert {check["test"] for check in made["checks"]} == {"aclr", "oob", "spurious", "intermod"}
    assert (
        load_plan(folder / "plan.yaml").cases[0].requirements
        == load_plan("demo").cases[0].requirements
    )


@pytest.mark.parametrize(
    "name", [name for name in shipped_plans() if name != "demo" and "3gpp" not in name]
)
def test_every_shipped_plan_passes_on_a_healthy_transmitter(name, rfconform):
    only = ["--only", "n28 15MHz", "--only", "n3 5MHz high"] if name == "campaign" else []
    only += ["--only", "low rated"] if name.startswith("certification") else []
    assert rfconform("run", "--sim", name, "--fast", *only)[0] == 0


@pytest.mark.parametrize(
    ("plan", "scenario", "failed"),
    [
        ("reference", "overdriven", {("aclr", "1.1(1)")}),
        ("reference", "oob-spur", {("oob", "4.1")}),
        ("reference", "harmonic", {("spurious", "5.1")}),
        ("reference", "protected-band-spur", {("spurious", "5.1")}),
        ("reference", "weak-isolation", {("intermod", "1.1(1)"), ("intermod", "4.1")}),
        ("mobile-n1", "mobile-failing", {("aclr", "1.2"), ("spurious", "5.2")}),
        ("gap", "multicarrier-failing", {("aclr", "1.1(2)a"), ("aclr", "1.1(2)b")}),
    ],
)
def test_each_failing_scenario_fails_its_clause(plan, scenario, failed, rfconform):
    status, out, _ = rfconform("run", plan, "--sim", scenario, "--stop-on-fail", "--out", "o")
    checks = results("o")["checks"]
    assert {(c["test"], c["clause"]) for c in checks if c["verdict"] == "FAIL"} == failed
    assert (status, out.index("FAIL") < out.index("PASS")) == (1, True)


@pytest.mark.parametrize(
    "flags", [[], ["--sim", "--bench", "b.yaml"], ["--sim", "helthy"], ["--bench", "none.yaml"]]
)
def test_the_bench_is_never_guessed(flags, rfconform):
    status, _, err = rfconform("run", "demo", *flags)
    assert (status, "Remedy:" in err, Path("runs").exists()) == (2, True, False)


def test_bad_input_touches_no_instrument_and_a_silent_one_is_named(rfconform, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        resource = f"TCPIP::127.0.0.1::{listener.getsockname()[1]}::SOCKET"
        analyzer = {"resource": resource, "timeout": "50 ms"}
        bench = write_yaml(
            tmp_path / "b.yaml", {"analyzer": analyzer, "paths": {"main": {"loss": "30 dB"}}}
        )
        status, _, err = rfconform("run", "demo", "--bench", bench)
        assert (status, "demo.yaml:8: intermod needs a generator" in err) == (2, True)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
        status, out, _ = rfconform("run", plan_file(tmp_path), "--bench", bench, "--out", "o")
    assert (status, resource in out, results("o")["verdict"]) == (3, True, "ERROR")


def test_a_served_simulator_gives_the_same_verdicts(rfconform, tmp_path):
    serve = [
        sys.executable,
        "-m",
        "rfconform",
        "sim",
        "serve",
        "oob-spur",
        "--write",
        "served.yaml",
    ]
    with subprocess.Popen(
        serve, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            assert "Listening" in server.stderr.readline()
            served = rfconform("run", "reference", "--bench", "served.yaml", "--out", "served")
        finally:
            server.terminate()
        assert server.stdout.read() == (tmp_path / "served.yaml").read_text(encoding="utf-8")
    assert served[0] == rfconform("run", "reference", "--sim", "oob-spur", "--out", "own")[0] == 1
    assert results("served")["checks"] == results("own")["checks"]
    assert results("served")["simulated"]
