"""An analyzer skips part of its alignment under a signal. So it waits until RF is off."""

from rfconform.bench.rf_control import Bench


class Alignment:
    """Where the transmitter is not controlled, the analyzer aligns whenever it needs to."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._waiting = False
        if bench.dut and hasattr(bench.analyzer, "may_align"):
            bench.analyzer.may_align = self._may_align

    def interrupts(self) -> bool:
        """Whether the step is to be made again. It then begins with RF off, and with a sweep."""
        waiting, self._waiting = self._waiting, False
        if waiting:
            self._bench.transmitting = None
        return waiting

    def _may_align(self) -> bool:
        self._waiting = self._bench.transmitting is not None
        return not self._waiting
