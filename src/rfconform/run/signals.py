"""Signals end a run, but never its shutdown.

Inside `interruptible`, the first signal raises `Stopped`. Any other, and any that comes outside
it, is only noted. So RF is switched off and the results are written, however often Ctrl-C is hit.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


class Stopped(KeyboardInterrupt):
    """A signal ended the run. RF is off and the results are written by the time it is seen."""

    def __init__(self, number: int) -> None:
        super().__init__(signal.Signals(number).name)
        self.number = number


class Signals:
    def __init__(self) -> None:
        self.received: int | None = None
        self._armed = False

    @contextmanager
    def caught(self, *, to_the_end: bool = False) -> Iterator["Signals"]:
        """`to_the_end`: once one has come, the process is ending, and more are ignored for good."""
        numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
        if threading.current_thread() is not threading.main_thread():
            numbers = []
        # A run under nohup was asked to outlive its terminal.
        numbers = [
            n for n in numbers if n.name != "SIGHUP" or signal.getsignal(n) != signal.SIG_IGN
        ]
        before = {number: signal.signal(number, self._handle) for number in numbers}
        try:
            yield self
        finally:
            for number, handler in before.items():
                ending = to_the_end and self.received
                signal.signal(number, signal.SIG_IGN if ending else handler or signal.SIG_DFL)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        try:
            self._armed = True
            self.check()
            yield
        finally:
            self._armed = False

    def check(self) -> None:
        """Raise again what a library, a plug-in or a finalizer may have swallowed."""
        if self.received:
            self._armed = False
            raise Stopped(self.received)

    def _handle(self, number: int, _frame: FrameType | None) -> None:
        self.received = self.received or number
        if self._armed:
            self._armed = False
            raise Stopped(number)
