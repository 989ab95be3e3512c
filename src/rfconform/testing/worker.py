"""The side of a session that has the bench: it collects the plans and runs their tests."""

import shutil
import signal
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.roles import InstrumentError
from rfconform.errors import InputError
from rfconform.messages import testing as messages
from rfconform.plan.load import Plan
from rfconform.results import Results
from rfconform.run import preflight, runner
from rfconform.run.signals import Signals, Stopped
from rfconform.testing.benches import Benches
from rfconform.testing.collect import PlanItem, collector_of
from rfconform.testing.fixture import RfBench, open_rf_bench
from rfconform.testing.messages import refusal
from rfconform.testing.piece import ATTRIBUTE, Piece, packed

_PIECE = pytest.StashKey[Piece]()


class Worker:
    def __init__(self, config: pytest.Config, bench: int, tell: Callable[[list[str]], None]):
        """`tell` is given the sources that are not known to be off, each time that changes."""
        self._benches, self._bench, self._tell = Benches.of(config), bench, tell
        self._fast: bool = config.option.rf_fast
        self._scratch = Path(tempfile.mkdtemp(prefix="rfconform-"))
        self._names: dict[Path, str] = {}
        self._selected: dict[Path, Plan] = {}
        self._stopped_by = ""

    def stop(self, reason: str) -> None:
        """From any thread. A plan's test ends after its current sweep, and no other begins."""
        self._stopped_by = self._stopped_by or reason

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.File | None:
        return collector_of(file_path, parent)

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if isinstance(item, PlanItem) and item.path not in self._names:
            taken, stem = {name.lower() for name in self._names.values()}, item.path.stem
            names = (stem + f"-{number}" * (number > 1) for number in count(1))
            self._names[item.path] = next(name for name in names if name.lower() not in taken)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        items: dict[Path, list[PlanItem]] = {}
        for item in session.items:
            if isinstance(item, PlanItem):
                items.setdefault(item.path, []).append(item)
        for path, mine in items.items():
            cases = tuple({case.name: case for item in mine for case in item.cases}.values())
            tests = tuple(dict.fromkeys(item.test for item in mine))
            self._selected[path] = replace(mine[0].plan, cases=cases, tests=tests)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self) -> None:
        if self._stopped_by:  # pytest-xdist had already handed it out
            pytest.skip(f"not run: {self._stopped_by}")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if _PIECE in item.stash:
            setattr(report, ATTRIBUTE, item.stash[_PIECE])
            del item.stash[_PIECE]
        if self._stopped_by:
            item.session.shouldstop = self._stopped_by
        return report

    @pytest.hookimpl(trylast=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        vars(report).pop(ATTRIBUTE, None)  # it has been sent, and pytest keeps every report

    def pytest_unconfigure(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)

    def measure(self, item: PlanItem) -> Results:
        plan = replace(item.plan, cases=item.cases, tests=(item.test,))
        folder = self._scratch / "run"
        shutil.rmtree(folder, ignore_errors=True)
        with self._using() as (setup, signals, left_on):
            # What is refused of a plan, such as cases with nothing to change between them, must
            # not get through one test at a time.
            if selected := self._selected.get(item.path):
                preflight.refuse_mismatch(selected, setup)
                del self._selected[item.path]
            watch = _StopOnRequest(lambda: bool(self._stopped_by or signals.received))
            run = runner.run(plan, setup, runner.Options(out=folder, fast=self._fast), watch)
            left_on += run.results.rf_left_on
            signals.received = signals.received or run.signal
            item.stash[_PIECE] = Piece(
                plan=self._names[item.path],
                case=item.case.name,
                test=item.test,
                bench=self._bench,
                files=packed(folder),
            )
        return run.results

    @contextmanager
    def rf_bench(self) -> Iterator[RfBench]:
        with self._using() as (setup, signals, left_on), ExitStack() as stack:
            try:
                bench = stack.enter_context(open_rf_bench(setup, signals, left_on))
            except InstrumentError as error:
                raise pytest.fail.Exception(str(error), pytrace=False) from None
            yield bench
        if left_on and not signals.received:  # after a signal there is no test left to fail
            pytest.fail(f"RF MAY STILL BE ON: {' '.join(left_on)}", pytrace=False)

    @contextmanager
    def _using(self) -> Iterator[tuple[BenchSetup, Signals, list[str]]]:
        """The bench, and a list for the sources that could not be switched off."""
        label = self._benches.label(self._bench)
        left_on: list[str] = []
        with Signals().caught() as signals:
            if self._benches.files:  # said first, for a process that is killed says nothing
                self._tell([f"{label}: its worker ended while the bench was in use"])
            try:
                with self._benches.setup(self._bench) as setup:
                    yield setup, signals, left_on
            except InputError as error:
                raise pytest.fail.Exception(refusal(error), pytrace=False) from None
            finally:
                self._tell([f"{label}: {source}" for source in left_on])
                if left_on:
                    self.stop(messages.RF_MAY_BE_ON())
                if signals.received:
                    self.stop(messages.STOPPED_BY(signal=signal.Signals(signals.received).name))


class _SessionEnded(Stopped):
    def __str__(self) -> str:
        return messages.END_OF_SESSION()


class _StopOnRequest(runner.Progress):
    """Ends a run as a signal does, where none reaches it: on another machine, say."""

    def __init__(self, ended: Callable[[], bool]) -> None:
        self._ended = ended

    def step(self, step: object) -> None:
        self.swept(0.0)

    def swept(self, time_s: float) -> None:
        if self._ended():
            raise _SessionEnded(signal.SIGINT)
