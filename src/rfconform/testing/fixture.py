"""The open bench, for a lab's own tests."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rfconform.bench.bench import Bench
from rfconform.bench.opening import instruments_of, reserved
from rfconform.bench.roles import Analyzer, Dut, Generator, Sensor
from rfconform.config.bench import MAIN, BenchSetup
from rfconform.config.loss import Loss
from rfconform.run.signals import Signals


@dataclass(frozen=True)
class RfBench:
    """What `rf_bench` gives: prepared instruments, on the main route, with RF off."""

    analyzer: Analyzer
    generators: list[Generator]
    sensor: Sensor | None
    dut: Dut | None  # None where the bench file has no control over the transmitter
    simulated: bool
    _loss: Loss = field(repr=False)

    def loss_db(self, frequency_hz: float) -> float:
        """From the antenna port to the analyzer. NaN where the bench file does not state it."""
        return float(self._loss.at(frequency_hz))


@contextmanager
def lent(setup: BenchSetup, signals: Signals, left_on: Callable[[str], None]) -> Iterator[RfBench]:
    """However the block ends, RF is switched off. `left_on` hears of each source that was not."""
    bench, switch = Bench(setup), setup.switch
    if switch and not (bench.dut or switch.manual or switch.allow_hot_switching):
        problem = "the switch would move with RF on, since nothing controls the transmitter"
        remedy = "set dut.control, or allow_hot_switching: true if the switch is rated for it"
        raise setup.document.error(("switch",), problem, remedy)
    with reserved(setup):
        try:
            with signals.interruptible():
                bench.open(instruments_of(setup))
                bench.select(main := setup.routes[MAIN])
                parts = bench.analyzer, bench.generators, bench.sensor, bench.dut
                yield RfBench(*parts, bench.simulated, main.loss)
        finally:
            for source in bench.shut_down():
                left_on(source)
            try:
                if bench.dut:  # the test switches it on behind the bench's back
                    bench.dut.off()
            except Exception as error:
                left_on(f"transmitter: {error}")
