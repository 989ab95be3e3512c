"""The calls that `rfconform` offers to scripts and notebooks."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.opening import (
    bench_of,
    instruments_of,
    load_bench,
    lock_instruments,
    simulator,
)
from rfconform.bench.rf_control import Bench
from rfconform.bench.roles import InstrumentError
from rfconform.errors import InputError
from rfconform.plan.load import Plan, load_plan
from rfconform.run import runner
from rfconform.run.runner import Run
from rfconform.run.signals import Signals, Stopped


def run_plan(
    plan: Plan | Path | str,
    *,
    bench: Path | str | None = None,
    sim: Path | str | None = None,
    out: Path | str | None = None,
    resume: bool = False,
    fast: bool = False,
    stop_on_fail: bool = False,
    ask: Callable[[str], None] | None = None,
) -> Run:
    """Run a plan on a bench file, or on a scenario of the simulated bench such as "healthy".

    `ask(request)` returns once a person has done it; the default asks at the terminal. Bad input
    raises InputError. A signal raises KeyboardInterrupt, once RF is off and the results are saved.
    """
    loaded = plan if isinstance(plan, Plan) else load_plan(plan)
    options = runner.Options(Path(out) if out else None, resume, fast, stop_on_fail, ask)
    with chosen_bench(bench, sim) as setup:
        finished = runner.run(loaded, setup, options)
    if finished.signal:
        raise Stopped(finished.signal)
    return finished


@contextmanager
def chosen_bench(bench: Path | str | None, sim: Path | str | None) -> Iterator[BenchSetup]:
    if (bench is None) == (sim is None):
        remedy = "give either --bench FILE for instruments, or --sim for the simulated bench"
        raise InputError("it is not clear which bench is meant", remedy)
    with ExitStack() as stack:
        yield load_bench(bench) if bench else bench_of(stack.enter_context(simulator(sim)))


@contextmanager
def open_bench(
    setup: BenchSetup, signals: Signals | None = None, left_on: list[str] | None = None
) -> Iterator[Bench]:
    """Every instrument, prepared, with RF off. However the block ends, RF is off again.

    A source that may still be on is added to `left_on`, or without that list raises an error.
    """
    bench = Bench(setup)
    with lock_instruments(setup), (signals or Signals()).caught() as signals:
        try:
            with signals.interruptible():
                bench.open(instruments_of(setup))
                yield bench
        finally:
            if left_on is not None:
                left_on += bench.shut_down()
            elif sources := bench.shut_down():
                raise InstrumentError(f"RF MAY STILL BE ON. {' '.join(sources)}")
