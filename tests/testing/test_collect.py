import subprocess
import sys
from pathlib import Path

import pytest

from rfconform.plan.load import shipped_plans
from rfconform.standards.load import SHIPPED as STANDARDS
from rfconform.testing.recognise import is_plan
from rfconform_sim import scenario
from tests.testing.lab import CAMPAIGN, QUICK


def test_without_a_flag_nothing_is_collected_and_nothing_heavy_is_imported(lab):
    lab.plan()
    lab.own_tests("def test_bench(rf_bench): pass")
    script = (
        f"import pytest, sys; pytest.main({[*QUICK, '-rs']});"
        "print(sorted(name for name in sys.modules if name.startswith("
        "('rfconform', 'numpy', 'pydantic', 'pyvisa', 'yaml', 'jinja2'))))"
    )
    text = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "collected 1 item" in text
    assert "needs --rf-sim or --rf-bench" in text
    assert text.splitlines()[-1] == "['rfconform', 'rfconform.pytest_plugin']"
    assert not (lab.path / "runs").exists()


@pytest.mark.parametrize(
    "args", [["plans", "--rf-sim"], ["--rf-sim", "plans"], ["--rf-bench", "bench.yaml", "plans"]]
)
def test_a_test_for_each_case_and_test(lab, args):
    lab.plan(tests=["oob", "aclr"])
    lab.plan("all", **CAMPAIGN)
    lab.plan("../elsewhere")
    assert lab.pytest("--co", *args).collected == [
        "plans/all.yaml::aclr[n1 20MHz low]",
        "plans/all.yaml::power[n1 20MHz low]",
        "plans/all.yaml::aclr[n1 20MHz high]",
        "plans/all.yaml::power[n1 20MHz high]",
        "plans/cell.yaml::aclr",
        "plans/cell.yaml::oob",
    ]


def test_k_and_node_ids_pick_by_case_and_test(lab):
    lab.plan(**CAMPAIGN)
    wanted = ["plans/cell.yaml::aclr[n1 20MHz high]"]
    assert lab.pytest("--co", "--rf-sim", "-k", "high and aclr").collected == wanted
    assert lab.pytest("--co", "--rf-sim", *wanted).collected == wanted


def test_a_conftest_beside_the_plans_can_add_flags(lab):
    lab.plan()
    lab.write("plans/conftest.py", "def pytest_addoption(parser): parser.addoption('--ours')")
    try:
        assert len(lab.pytest("--co", "--rf-sim", "plans", "--ours=1").collected) == 3
    finally:
        sys.modules.pop("plans.conftest", None)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("extends: base-n1\nname: Ours\n", True),
        ("extends: cell.yaml\n", True),
        ("extends: base-n1\ntets: [aclr]\n", True),
        ("extends: bse-n1\nname: Misspelt\n", True),
        ("extends: bse-n1\ntests: [aclr]\n", True),
        ("extends: other.yaml\n", True),  # round in a circle
        ("staton: base\nrated_power: 30 dBm\ncariers: []\nname: x\n", True),
        ("station: base\ncarriers: [{center: \n", True),
        ("ＳＴＡＴＩＯＮ： base\n", True),
        ("station: base\nrated_power: 30 dBm\x00\n", True),
        ("analyzer: {resource: x}\npaths: {main: {loss: 1 dB}}\n", False),
        ("extends: mic-nr-fdd\nname: Ours\n", False),
        ("extends: mic-nr-fdd\nbase: {}\n", False),
        ("extends: reference\ntransmitter: {carriers: [], rated_power: 1 W}\n", False),
        ("extends: default\nrules: {}\n", False),
        ("name: CI\non: push\njobs: {}\n", False),
        ("station: Tokyo\nrain: 3\nwind: 4\n", False),
        ("kind: Pod\n---\nkind: Service\n", False),
        ("- a list\n", False),
        ("", False),
    ],
)
def test_which_files_are_meant_as_plans(lab, text, wanted):
    lab.plan()
    assert is_plan(lab.write("plans/other.yaml", text)) is wanted


def test_of_the_shipped_files_only_the_plans_are_plans():
    scenarios = list(Path(scenario.__file__).with_name("scenarios").glob("*.yaml"))
    assert len(scenarios) > 10
    assert not any(map(is_plan, [*scenarios, *STANDARDS.glob("*.yaml")]))
    assert all(map(is_plan, shipped_plans().values()))


def test_parts_of_plans_and_the_copies_in_run_folders_are_passed_over(lab):
    lab.write("plans/_common.yaml", "station: base\nrated_power: 30 dBm\n")
    lab.plan("old/plan")
    lab.write("plans/old/results.json", "{}")
    assert lab.pytest("--co", "--rf-sim").status == pytest.ExitCode.NO_TESTS_COLLECTED
    assert len(lab.pytest("--co", "--rf-sim", "plans/old/plan.yaml").collected) == 3


def test_a_broken_plan_is_a_collection_error_with_its_place_and_remedy(lab):
    lab.plan(rated_power="30 volts")
    session = lab.pytest("--rf-sim")
    assert session.status == pytest.ExitCode.INTERRUPTED
    assert "cell.yaml:2: rated_power" in session.text
    assert "Remedy:" in session.text
    assert ".py" not in session.text


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["--rf-sim", "--rf-bench=bench.yaml"], "not clear which bench"),
        (["--rf-sim="], "not clear which bench"),
        (["--rf-sim=helthy"], "healthy"),
        (["--rf-sim", "scenario.yaml", "plans"], "scenario.yaml"),
        (["--rf-bench=absent.yaml"], "absent.yaml: there is no such file"),
        (["--rf-bench=bench.yaml", "-n2"], "2 worker(s) and 1 bench(es)"),
        (["--rf-bench=bench.yaml"] * 2, "1 worker(s) and 2 bench(es)"),
        (["--rf-bench=bench.yaml"] * 2 + ["-nauto"], "also part of bench 1, bench.yaml"),
        (["--rf-bench=manual.yaml"], "use -s and no -n"),
        (["--rf-bench=manual.yaml", "-n1"], "use -s and no -n"),
        (["--rf-sim", "--rf-out=plans"], "not empty"),
    ],
)
def test_usage_errors(lab, args, said):
    lab.plan()
    bench = "analyzer: {resource: 'TCPIP::127.0.0.1::1::SOCKET'}\npaths: {main: {loss: 30 dB}}\n"
    lab.write("bench.yaml", bench)
    lab.write("manual.yaml", bench + "dut: {control: manual}\n")
    lab.write("scenario.yaml", "extends: harmonic\n")
    session = lab.pytest(*args)
    assert (session.status, session.reports) == (pytest.ExitCode.USAGE_ERROR, [])
    assert said in session.text
