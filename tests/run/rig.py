"""A simulated bench that a test can meddle with in mid-run, from this process or another."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

from rfconform.bench.opening import load_bench
from rfconform.plan.load import load_plan
from rfconform.run import runner
from rfconform_sim import Simulator
from tests.support import Simulated, bench_file, carrier, plan_file

INTERMOD = {"tests": ["aclr", "oob", "spurious", "intermod"]}
# At the band's lower edge only the three upper interferers apply: four steps in all.
FOUR_STEPS = {**INTERMOD, "carriers": [carrier(2120, 20)]}
POSITIONS_HZ = [2132.5e6, 2137.5e6, 2142.5e6]
ACLR = {"tests": ["aclr"]}
HIGH_POWER = {"rated_power": "46 dBm", "tests": ["spurious"]}
HIDING = {
    "extends": "high-power",
    "paths": {
        "reject": {
            "loss": {
                "9 kHz": "12 dB",
                "2060 MHz": "12 dB",
                "2110 MHz": "120 dB",
                "2170 MHz": "120 dB",
                "2220 MHz": "12 dB",
                "3 GHz": "12 dB",
            }
        }
    },
}


def failing(*faults, **scenario):
    """The scenario with these faults, each a name or the arguments of `inject`."""
    return {**scenario, "faults": [{"fault": f} if isinstance(f, str) else f for f in faults]}


class At(runner.Progress):
    """Acts as a step begins, or after so many of its sweeps. Steps count from 0."""

    def __init__(self, step=None, action=None, sweeps=0):
        self._actions, self.steps, self._sweeps = {(step, sweeps): action}, [], 0

    def then(self, step, action, sweeps=0):
        self._actions[step, sweeps] = action
        return self

    def step(self, step):
        self.steps.append(step)
        self._sweeps = 0
        self._act()

    def swept(self, time_s):
        self._sweeps += 1
        self._act()

    def _act(self):
        if action := self._actions.get((len(self.steps) - 1, self._sweeps)):
            action()


class Rig:
    def __init__(self, folder, sim, plan, bench):
        self.folder, self.sim, self.out = folder, sim, folder / "run"
        self.plan, self.bench = plan_file(folder, **plan), bench_file(folder, sim, **bench)

    def run(self, progress=None, **options):
        options = runner.Options(**{"out": self.out, "fast": True, "reports": False, **options})
        ran = runner.run(load_plan(self.plan), load_bench(self.bench), options, progress)
        return Simulated(ran, self.sim)

    def events(self, *kinds):
        return [event for event in self.sim.events if event.kind in kinds]

    @contextmanager
    def process(self, *flags, env=(), **popen):
        """`rfconform run`, as a user starts it."""
        command = [sys.executable, "-m", "rfconform", "run", self.plan, "--bench", self.bench]
        pipes = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
        }
        with subprocess.Popen(
            [*command, "--out", self.out, *flags], env=os.environ | dict(env), **pipes | popen
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    @contextmanager
    def process_under_interferer(self):
        """One that is waiting for a trace, with the generator on and a step or more saved."""
        with self.process() as process:
            while not self.sim.rf_on:
                assert process.poll() is None
                time.sleep(0.001)
            stall = self.sim.inject("late_reply", delay_s=8.0)
            until(lambda: stall.hits)
            assert self.sim.rf_on
            yield process


@contextmanager
def rig(folder, scenario="healthy", plan=None, bench=None, **sim):
    with Simulator(scenario, **sim) as simulator:
        yield Rig(folder, simulator, plan or {}, bench or {})


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never came to that"
        time.sleep(0.002)


def outcomes(checks):
    """The verdicts and causes among those that apply."""
    return {(c.verdict, c.cause) for c in checks if c.verdict != "NOT_APPLICABLE"}


PASSED = {("PASS", None)}
