"""A call into a C library, made so that Ctrl-C and a deadline still end the wait for it."""

import math
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

WAKE_S = 0.1  # on Windows, Ctrl-C is noticed only between waits

T = TypeVar("T")


class BlockingCall(Generic[T]):
    """Starts at once, on a thread that does not keep the program from ending."""

    def __init__(self, action: Callable[[], T]) -> None:
        self._action = action
        self._done = threading.Event()
        self._error: BaseException | None = None
        try:
            threading.Thread(target=self._run, daemon=True).start()
        except RuntimeError:  # no thread starts while Python is exiting
            self._run()

    def wait(self, deadline: float = math.inf) -> bool:
        """Whether it has ended by then."""
        while not self._done.is_set() and (left_s := deadline - time.monotonic()) > 0:
            self._done.wait(min(left_s, WAKE_S))
        return self._done.is_set()

    def result(self, deadline: float = math.inf) -> T:
        """Raises TimeoutError, or what the call raised."""
        if not self.wait(deadline):
            raise TimeoutError
        if self._error:
            raise self._error
        return self._value

    def _run(self) -> None:
        try:
            self._value = self._action()
        except BaseException as error:
            self._error = error
        self._done.set()
