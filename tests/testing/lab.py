"""A lab's folder of plans, and pytest run in it."""

import sys
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

import pytest

from rfconform import read_results
from rfconform.cli.app import main
from tests.support import SMALL_CELL, merged, write_yaml

CAMPAIGN = {
    "carriers": None,
    "campaign": {"bands": ["n1"], "bandwidths": ["20 MHz"], "channels": ["low", "high"]},
    "tests": ["aclr", "power"],
}
QUICK = ["--assert=plain", "-pno:hypothesispytest", "-pno:pytest_cov", "-pno:cacheprovider"]
PYTEST = [sys.executable, "-m", "pytest", *QUICK]
_NUMBERS = count()

# The simulated transmitter, with something to do once it has come on.
RADIO = """
import os, signal
from rfconform_sim import RemoteTransmitter

class Radio(RemoteTransmitter):
    def on(self):
        super().on()
        {action}
"""


@dataclass(eq=False)
class Session:
    status: int = -1
    text: str = ""
    collected: list[str] = field(default_factory=list)
    reports: list[pytest.TestReport] = field(default_factory=list)

    def pytest_collection_finish(self, session):
        self.collected = [item.nodeid for item in session.items]

    def pytest_runtest_logreport(self, report):
        if report.when == "call" or not report.passed:
            self.reports.append(report)

    @property
    def outcomes(self):
        return dict(Counter(report.outcome for report in self.reports))

    @property
    def last_line(self):
        return self.text.strip().splitlines()[-1]


class Lab:
    def __init__(self, path, capsys):
        self.path, self._capsys = path, capsys
        self.write("pytest.ini", "[pytest]\n")

    def write(self, name, text):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(text, encoding="utf-8")
        return self.path / name

    def plan(self, name="cell", /, **keys):
        return write_yaml(self.write(f"plans/{name}.yaml", ""), merged(SMALL_CELL, keys))

    def bench(self, sim, name="bench", on=None, **keys):
        """`on` is a statement, run each time that the transmitter has come on."""
        if on:
            module = f"radio_{next(_NUMBERS)}"
            self.write(f"{module}.py", RADIO.format(action=on))
            keys["dut"] = {"plugin": f"{module}:Radio"}
        write_yaml(self.path / f"{name}.yaml", merged(sim.bench_file(), keys))
        return f"--rf-bench={name}.yaml"

    def own_tests(self, text):
        """Named anew each time, for the module stays imported."""
        return self.write(f"test_own_{next(_NUMBERS)}.py", text).name

    def pytest(self, *args):
        session = Session()
        self._capsys.readouterr()
        arguments = [*QUICK, "--import-mode=importlib", "--capture=sys", *args]
        session.status = pytest.main(arguments, plugins=[session])
        session.text = "".join(self._capsys.readouterr())
        return session

    def rfconform(self, *args):
        with pytest.raises(SystemExit) as ended:
            main(args)
        return ended.value.code

    def results(self, name="cell", out="out"):
        return read_results(self.path / out / name)
