"""Modelled bench time, host time and memory. Run: python -m benchmarks.speed [SECTION]...

The sections are bench, host, campaign and scale. The last takes minutes, and runs only if named.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import count
from pathlib import Path

from benchmarks import fixed_dwell
from rfconform.api import open_bench
from rfconform.bench.opening import bench_of
from rfconform.bench.roles import Sweep
from rfconform.bench.transmitter import setup_of
from rfconform.emissions.limit_check import check_limit
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.limits.scan_ranges import scan_ranges_of
from rfconform.plan.load import load_plan
from rfconform.plan.steps import steps_of
from rfconform.procedures.intermod import waveforms
from rfconform.run import estimate, runner
from rfconform.sweeps.sweeper import at_antenna_port
from rfconform_sim import RemoteTransmitter, Simulator

EMISSIONS = ("aclr", "oob", "spurious", "intermod")
CASES = {  # the plan, and the scenario
    "reference": ("reference", "reference"),
    "marginal": ("reference", "marginal"),
    "failing": ("reference", "overdriven"),
    "mobile": ("mobile-n1", "reference"),
    "gap": ("gap", "reference"),
}
DIALECTS = {"rs-fsw": "rs", "rs-fsv": "rs", "rs-fsv3000": "rs", "anritsu": "anritsu"}
_NUMBERS = count()


class Stopwatch(runner.Progress):
    """The host's own time from the first step to the last sweep, the simulator's taken out."""

    def __init__(self, sim):
        self.sim, self.start_s, self.host_s = sim, 0.0, 0.0

    def begin(self, times_s):
        self.start_s = time.perf_counter() - self.sim.clock.host_s

    def swept(self, time_s):
        self.host_s = time.perf_counter() - self.sim.clock.host_s - self.start_s


def emission_plan(name):
    plan = load_plan(name)
    return replace(plan, tests=tuple(test for test in plan.tests if test in EMISSIONS))


def row(case, way, clock, verdict="", host_ms="", predicted=""):
    times = (clock.total_s, clock.sweeping_s, clock.messages_s, clock.switching_s)
    print(
        f"{case:10} {way:18}{''.join(f'{each:9.2f}' for each in times)}"
        f"{clock.sweeps:7}{clock.messages:9}{predicted:>10}{host_ms:>9}  {verdict}"
    )


def product(folder, case, *, fast, **dialect):
    name, scenario = CASES[case]
    plan = emission_plan(name)
    with Simulator(scenario, **dialect) as sim:
        setup, monitor = bench_of(sim), Stopwatch(sim)
        options = runner.Options(out=folder / str(next(_NUMBERS)), fast=fast)
        verdict = runner.run(plan, setup, options, monitor).results.verdict
    steps = steps_of(plan, setup, estimate.typical_analyzer(setup))
    predicted_s = sum(each.time_s for each in estimate.estimates(plan, steps, fast=fast))
    way = f"{dialect.get('analyzer', 'keysight')} {'fast' * fast}"
    host_ms = f"{1e3 * monitor.host_s / sim.clock.sweeps:.1f}"
    row(case, way, sim.clock, verdict, host_ms, f"{predicted_s:.2f}")


def script(case):
    name, scenario = CASES[case]
    (only,) = emission_plan(name).cases
    with Simulator(scenario) as sim:
        bench = sim.bench_file()
        transmitter = RemoteTransmitter(**bench["dut"]["options"])
        transmitter.configure(setup_of(only))
        transmitter.on()
        fixed_dwell.run(bench, only.requirements, waveforms.modulated())
        if sim.errors:
            raise SystemExit(f"the script left errors: {sim.errors}")
    row(case, "fixed-dwell script", sim.clock)


def bench_time(folder):
    print("Modelled bench time in s, and host time for each sweep in ms")
    heads = "".join(f"{head:>9}" for head in ("Total", "Sweeping", "Messages", "Switches"))
    print(f"{'Case':10} {'Way':18}{heads}{'Sweeps':>7}{'Messages':>9}{'Predicted':>10}{'Host':>9}")
    for case in CASES:
        product(folder, case, fast=False)
        product(folder, case, fast=True)
        script(case)
    for analyzer, generator in DIALECTS.items():
        for fast in (False, True):
            product(folder, "reference", fast=fast, analyzer=analyzer, generator=generator)


# Started from a small process, since a child's peak memory begins at that of its parent.
_LAUNCHER = """
import resource, subprocess, sys, time
start_s = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
print(time.perf_counter() - start_s, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3)
"""


def timed(*arguments):
    """A new interpreter's wall time in s and peak memory in MB, byte code cached. On Linux."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-c", _LAUNCHER, *map(str, arguments)]
    return tuple(map(float, subprocess.check_output(command, env=environment).split()))


def simulated(folder, plan):
    return timed("-m", "rfconform", "run", plan, "--sim", "--out", folder / str(next(_NUMBERS)))


def host_time(folder):
    print("\nHost time, the median of five")
    commands = {
        "import numpy, pyvisa": lambda: timed("-c", "import numpy, pyvisa"),
        "rfconform limits demo": lambda: timed("-m", "rfconform", "limits", "demo"),
        "rfconform run demo --sim": lambda: simulated(folder, "demo"),
    }
    rounds = [[command() for command in commands.values()] for _ in range(5)]
    medians = [
        [statistics.median(x) for x in zip(*each, strict=True)]
        for each in zip(*rounds, strict=True)
    ]
    for name, (time_s, peak_mb) in zip(commands, medians, strict=True):
        print(f"{name:26}{time_s:6.2f} s  {time_s / medians[0][0]:5.1f} times  {peak_mb:4.0f} MB")

    requirements = load_plan("demo").cases[0].requirements
    (scan_range,) = scan_ranges_of(requirements.masks[-1], requirements)
    times_s = []
    with Simulator() as sim, open_bench(setup := bench_of(sim)) as bench:
        for _ in range(5):
            start_s = time.perf_counter() - sim.clock.host_s
            sweep = Sweep(scan_range.low_hz, scan_range.high_hz, 1e6, 100_001, "rms", 1, 20, 20)
            measurement = RangeMeasurement(scan_range)
            measurement.add(at_antenna_port(bench.analyzer.sweep(sweep), setup.routes["main"]))
            assert check_limit(measurement).verdict == "PASS"
            times_s.append(time.perf_counter() - sim.clock.host_s - start_s)
    print(f"{'100,001 points, judged':26}{1e3 * statistics.median(times_s):6.1f} ms")


def campaign(folder, ports=1):
    plan = folder / f"ports-{ports}.yaml"
    names = ", ".join(f"ANT{number + 1}" for number in range(ports))
    plan.write_text(f"extends: campaign\ncampaign: {{ports: [{names}]}}\n", encoding="utf-8")
    time_s, peak_mb = simulated(folder, plan)
    print(f"\nA campaign of {len(load_plan(plan).cases)} cases: {time_s:.1f} s, {peak_mb:.0f} MB")


SECTIONS = {
    "bench": bench_time,
    "host": host_time,
    "campaign": campaign,
    "scale": lambda folder: campaign(folder, ports=10),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for section in sys.argv[1:] or ["bench", "host", "campaign"]:
            SECTIONS[section](Path(scratch))
