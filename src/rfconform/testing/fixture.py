"""The open bench, for a lab's own tests."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rfconform.api import open_bench
from rfconform.bench.bench_file import MAIN, BenchSetup
from rfconform.bench.roles import Analyzer, Dut, Generator, Sensor
from rfconform.run.preflight import refuse_hot_switching
from rfconform.run.signals import Signals


@dataclass(frozen=True)
class RfBench:
    """What `rf_bench` gives: prepared instruments, on the main route, with RF off."""

    analyzer: Analyzer
    generators: list[Generator]
    sensor: Sensor | None
    dut: Dut | None  # None where the bench file has no control over the transmitter
    simulated: bool
    _setup: BenchSetup = field(repr=False)

    def loss_db(self, frequency_hz: float, port: str | None = None) -> float:
        """From the antenna port to the analyzer. NaN where the bench file does not state it."""
        if self._setup.ports and not self._setup.cable_of(port):
            raise ValueError(f"give port, one of: {', '.join(self._setup.ports)}")
        return float(self._setup.at_port(port).routes[MAIN].loss.at(frequency_hz))


@contextmanager
def open_rf_bench(setup: BenchSetup, signals: Signals, left_on: list[str]) -> Iterator[RfBench]:
    refuse_hot_switching(setup)
    with open_bench(setup, signals, left_on) as bench:
        bench.select(setup.routes[MAIN])
        parts = bench.analyzer, bench.generators, bench.sensor, bench.hand_over_dut()
        yield RfBench(*parts, bench.simulated, setup)
