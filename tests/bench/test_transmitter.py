"""A lab's own program or plug-in in control of the transmitter."""

import json
import sys
import time

import pytest

from rfconform.bench.opening import load_bench
from rfconform.bench.roles import InstrumentError
from rfconform.bench.transmitter import CommandDut, make_dut
from rfconform.errors import InputError
from tests.run.rig import ACLR, outcomes, rig
from tests.support import carrier, write_yaml

PROGRAM = """
import json, socket, sys
port, word, action = sys.argv[1:]
given = sys.stdin.read()
with open("calls.txt", "a", encoding="utf-8") as calls:
    print(json.dumps([word, action, given]), file=calls)
with socket.create_connection(("127.0.0.1", int(port))) as link:
    link.sendall(json.dumps({"do": action, "setup": json.loads(given or "{}")}).encode() + b"\\n")
    link.recv(100)
"""
PLUGIN = """
import sys

class Radio:
    def __init__(self, fails):
        self.fails = fails
    def configure(self, setup):
        if self.fails == "exit":
            sys.exit(0)
        if setup["band"] == "n3":
            raise RuntimeError("no such band")
    def on(self): ...
    def off(self): ...

class Half:
    def configure(self, setup): ...
    def on(self): ...
"""
CASES = [{"name": "$(x) ①", "carriers": [carrier(1850, 10)]}, {"carriers": [carrier(2140, 20)]}]
CAMPAIGN = {**ACLR, "carriers": None, "campaign": {"cases": CASES}}


def test_a_command_takes_a_campaign_through_its_cases_with_no_shell(tmp_path):
    (tmp_path / "set dut.py").write_text(PROGRAM, encoding="utf-8")
    with rig(tmp_path, plan=CAMPAIGN) as bench:
        keys = bench.sim.bench_file()
        port = str(keys["dut"]["options"]["port"])
        command = [sys.executable, "-S", "set dut.py", port, "a b; $HOME > x"]
        write_yaml(bench.bench, keys | {"dut": {"control": "command", "command": command}})
        assert bench.run().results.verdict == "PASS"
    calls = [json.loads(line) for line in (tmp_path / "calls.txt").read_text("utf-8").splitlines()]
    assert [action for _, action, _ in calls] == ["off", *["configure", "on", "off"] * 2]
    assert {word for word, _, _ in calls} == {"a b; $HOME > x"}
    setup = json.loads(calls[1][2])
    assert (setup["case"], setup["band"]) == ("$(x) ①", "n3")
    assert setup["carriers"] == [{"center_hz": 1850e6, "bandwidth_hz": 10e6, "power_dbm": 30.0}]


def test_a_command_that_fails_is_quoted(tmp_path):
    dut = CommandDut(
        [sys.executable, "-S", "-c", "import sys; sys.exit('PA is hot')"], tmp_path, 60
    )
    with pytest.raises(InstrumentError, match="status 1: PA is hot"):
        dut.on()


@pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
def test_a_command_that_hangs_is_ended_with_all_that_it_started(tmp_path):
    dut = CommandDut(
        ["sh", "-c", "(while :; do echo on >> late; sleep 0.02; done) & wait"], tmp_path, 0.3
    )
    with pytest.raises(InstrumentError, match=r"did not end within 0\.3 s"):
        dut.on()
    time.sleep(0.1)
    (tmp_path / "late").unlink(missing_ok=True)
    time.sleep(0.2)
    assert not (tmp_path / "late").exists()


def plugin(tmp_path, name, **options):
    (tmp_path / "lab_radio.py").write_text(PLUGIN, encoding="utf-8")
    return {"dut": {"plugin": f"lab_radio:{name}", "options": {"port": None, **options}}}


def test_a_case_that_a_plugin_cannot_set_spoils_no_other(tmp_path):
    with rig(tmp_path, plan=CAMPAIGN, bench=plugin(tmp_path, "Radio", fails="n3")) as bench:
        run = bench.run()
    first, second = (run.checks(case=case.name) for case in run.results.cases)
    assert (outcomes(first), outcomes(second)) == ({("ERROR", "transmitter")}, {("PASS", None)})
    assert "no such band" in first[0].reason


def test_a_plugin_that_exits_with_0_is_no_pass(tmp_path):
    with rig(tmp_path, plan=ACLR, bench=plugin(tmp_path, "Radio", fails="exit")) as bench:
        run = bench.run()
    assert (run.run.exit_status, outcomes(run.results.checks)) == (3, {("ERROR", "transmitter")})


@pytest.mark.parametrize(
    ("dut", "words"),
    [
        ({"control": "command", "command": ["python set_dut.py"]}, "each argument on its own"),
        ({"control": "plugin", "plugin": "no_such_module:Radio"}, "No module named"),
        ({"control": "plugin", "plugin": "lab_radio:Radio"}, "fails"),
        ({"control": "plugin", "plugin": "lab_radio:Half"}, "no method off"),
    ],
)
def test_a_control_that_cannot_work_is_refused_with_its_line(tmp_path, dut, words):
    (tmp_path / "lab_radio.py").write_text(PLUGIN, encoding="utf-8")
    keys = {"analyzer": {"resource": "unused"}, "paths": {"main": {"loss": "22 dB"}}, "dut": dut}
    with pytest.raises(InputError, match=words) as refusal:
        make_dut(load_bench(write_yaml(tmp_path / "bench.yaml", keys)), print)
    assert refusal.value.line >= 6
