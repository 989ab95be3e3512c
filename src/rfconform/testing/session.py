"""A worker and a controller joined: in one process, or by a channel beside pytest-xdist's own.

Down that channel goes the word to stop. Up it come the sources that are not known to be off.
"""

import contextlib
import signal
import threading
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import pytest

from rfconform.errors import InputError
from rfconform.messages import testing as messages
from rfconform.testing.benches import Benches
from rfconform.testing.controller import Controller
from rfconform.testing.messages import refusal
from rfconform.testing.worker import Worker


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session: pytest.Session) -> None:
    """By now pytest-xdist has decided whether to distribute, and has not started a worker."""
    config, register = session.config, session.config.pluginmanager.register
    if given := getattr(config, "workerinput", None):
        bench, channel = given["rfconform"]

        def tell(sources: list[str]) -> None:
            with contextlib.suppress(OSError):
                channel.send(sources)

        register(worker := Worker(config, bench, tell), "rfconform-worker")
        channel.setcallback(worker.stop, endmarker="the controller is gone")
        return
    controller = Controller(config)
    distributed = config.pluginmanager.has_plugin("dsession")
    if not config.option.collectonly:
        with _as_usage_error():
            if not distributed:
                Benches.of(config).check(1, [0], terminal=True)
            if config.option.rf_out:
                controller.open_folder()
    register(controller, "rfconform-controller")
    if distributed:
        register(_Workers(config, controller), "rfconform-workers")
    else:
        register(Worker(config, 0, controller.hears("")), "rfconform-worker")


class _Workers:
    """The controller's dealings with pytest-xdist, which does all the scheduling."""

    def __init__(self, config: pytest.Config, controller: Controller) -> None:
        self._config, self._controller = config, controller
        self._scheduling: Any = config.pluginmanager.get_plugin("dsession")
        self._specs: list[int] = []
        self._channels: list[Any] = []

    def pytest_xdist_setupnodes(self, specs: Sequence[Any]) -> None:
        self._specs = [id(spec) for spec in specs]  # a worker's replacement has the same spec
        local = [n for n, spec in enumerate(specs) if spec.popen and not (spec.chdir or spec.via)]
        with _as_usage_error():
            Benches.of(self._config).check(len(specs), local, terminal=False)

    def pytest_configure_node(self, node: Any) -> None:
        channel = node.gateway.newchannel()
        channel.setcallback(self._controller.hears(node.gateway.id))
        self._channels.append(channel)
        bench = self._specs.index(id(node.gateway.spec)) if self._config.option.rf_bench else 0
        node.workerinput["rfconform"] = bench, channel

    def pytest_testnodedown(self, node: Any) -> None:
        if self._controller.left_on.get(node.gateway.id):
            self._stop("RF may still be on")
        elif reason := getattr(node, "workeroutput", {}).get("shouldstop"):
            self._stop(reason)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        """At the first signal, wait for the workers to switch off and report."""
        before: dict[int, Any] = {}

        def restore() -> None:
            for number, handler in before.items():
                signal.signal(number, handler or signal.SIG_DFL)

        def handle(number: int, _frame: object) -> None:
            restore()
            # Not from here: the signal may have come in the middle of another message.
            reason = messages.STOPPED_BY(signal=signal.Signals(number).name)
            threading.Thread(target=self._stop, args=[reason]).start()

        if threading.current_thread() is threading.main_thread():
            before |= {n: signal.signal(n, handle) for n in (signal.SIGINT, signal.SIGTERM)}
        try:
            return (yield)
        finally:
            restore()
            self._controller.stopped_by = self._scheduling.shouldstop or ""

    def _stop(self, reason: str) -> None:
        self._scheduling.shouldstop = reason
        for channel in self._channels:
            with contextlib.suppress(OSError):
                channel.send(reason)


@contextlib.contextmanager
def _as_usage_error() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise pytest.UsageError(refusal(error)) from None
