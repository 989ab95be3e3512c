"""Plans and simulated runs, as the tests of every layer need them."""

import copy
from dataclasses import dataclass
from itertools import count

import yaml

from rfconform.bench.opening import load_bench
from rfconform.plan.load import load_plan
from rfconform.run import runner
from rfconform_sim import Simulator

_NUMBERS = count()

SMALL_CELL = {
    "station": "base",
    "rated_power": "30 dBm",
    "carriers": [{"center": "2140 MHz", "bandwidth": "20 MHz"}],
    "tests": ["aclr", "oob", "spurious"],
}


def write_yaml(path, data):
    path.write_text(yaml.safe_dump(data, sort_keys=False, allow_unicode=True), encoding="utf-8")
    return path


def plan_file(folder, **keys):
    """The small cell, with these keys changed. None removes one."""
    data = {key: value for key, value in {**SMALL_CELL, **keys}.items() if value is not None}
    return write_yaml(folder / f"plan-{next(_NUMBERS)}.yaml", data)


def carrier(center_mhz, bandwidth_mhz, **keys):
    return {"center": f"{center_mhz:.10g} MHz", "bandwidth": f"{bandwidth_mhz} MHz", **keys}


def merged(base, changes):
    made = copy.deepcopy(base)
    for key, value in changes.items():
        if value is None:
            made.pop(key, None)
        elif isinstance(value, dict) and isinstance(made.get(key), dict) and key != "loss":
            made[key] = merged(made[key], value)
        else:
            made[key] = value
    return made


def bench_file(folder, sim, **changes):
    """The simulator's own bench file, with these keys merged in. None removes one."""
    return write_yaml(folder / f"bench-{next(_NUMBERS)}.yaml", merged(sim.bench_file(), changes))


@dataclass
class Simulated:
    run: runner.Run
    sim: Simulator

    @property
    def results(self):
        return self.run.results

    def checks(self, **wanted):
        return [
            check
            for check in self.results.checks
            if all(getattr(check, key) == value for key, value in wanted.items())
        ]

    def check(self, **wanted):
        (found,) = self.checks(**wanted)
        return found


def simulate(folder, scenario="healthy", *, plan=None, bench=None, sim=None, **options):
    """Run the small cell, or `plan`: changed keys, a name or a path. `sim` goes to Simulator."""
    source = plan_file(folder, **plan or {}) if plan is None or isinstance(plan, dict) else plan
    with Simulator(scenario, **sim or {}) as simulator:
        setup = load_bench(bench_file(folder, simulator, **bench or {}))
        out = folder / f"run-{next(_NUMBERS)}"
        options = runner.Options(out=out, **{"reports": False, **options})
        return Simulated(runner.run(load_plan(source), setup, options), simulator)
