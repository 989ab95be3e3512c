"""The benches that the flags name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.locks import same_instrument
from rfconform.bench.manual import has_terminal
from rfconform.bench.opening import bench_of, instruments_of, load_bench, simulator
from rfconform.errors import InputError
from rfconform.run.preflight import refuse_manual_without_terminal

SEED = 0


@dataclass(frozen=True)
class Benches:
    """Either a scenario or bench files. Paths are from where this process's pytest started."""

    scenario: str | None
    files: list[str]
    start: Path

    @classmethod
    def of(cls, config: pytest.Config) -> "Benches":
        return cls(config.option.rf_sim, config.option.rf_bench, config.invocation_params.dir)

    def label(self, number: int) -> str:
        if not self.files:
            return "the simulated bench"
        return f"bench {number + 1}, " * (len(self.files) > 1) + self.files[number]

    @contextmanager
    def setup(self, number: int) -> Iterator[BenchSetup]:
        """A simulator is new each time, so that no test depends on those before it."""
        if self.scenario is None:
            setup = load_bench(self.start / self.files[number])
            if not has_terminal():
                refuse_manual_without_terminal(setup)
            yield setup
        else:
            path = self.start / self.scenario
            is_file = os.path.isfile(path)  # noqa: PTH113  (it takes any name without raising)
            with simulator(path if is_file else self.scenario, seed=SEED) as simulated:
                yield bench_of(simulated)

    def check(self, workers: int, local: list[int], *, terminal: bool) -> None:
        """Raises InputError. Only the `local` workers' files are on this machine."""
        if self.files and workers != len(self.files):
            problem = f"there are {workers} worker(s) and {len(self.files)} bench(es)"
            remedy = "give one --rf-bench for each worker; -n auto starts one for each bench"
            raise InputError(problem, remedy, "--rf-bench")
        users: dict[str, int] = {}
        for number in local if self.files else local[:1]:
            with self.setup(number) as setup:
                if not terminal:
                    refuse_manual_without_terminal(setup)
                for name, entry in instruments_of(setup).items():
                    other = users.setdefault(same_instrument(entry.resource), number)
                    if other != number:
                        problem = f"the {name} is also part of {self.label(other)}"
                        remedy = "give each worker instruments of its own"
                        raise setup.document.error((name, "resource"), problem, remedy)
