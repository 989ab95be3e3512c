"""A whole run. However it ends, RF is switched off first, and then the results are written."""

import traceback
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.locks import locked
from rfconform.bench.manual import Ask, ask_at_terminal, has_terminal
from rfconform.bench.opening import lock_instruments
from rfconform.bench.rf_control import Bench, TransmitterError
from rfconform.bench.roles import InstrumentError
from rfconform.errors import InputError
from rfconform.messages import run as messages
from rfconform.plan.load import Plan
from rfconform.plan.routes import route_warnings
from rfconform.plan.steps import Step, steps_of
from rfconform.problems import Problem
from rfconform.results import Cause, Results
from rfconform.run import preflight
from rfconform.run.estimate import times_s, typical_analyzer
from rfconform.run.measuring import Measurer
from rfconform.run.signals import Signals
from rfconform.store import as_used, record
from rfconform.store.folder import ScpiLog, now
from rfconform.store.journal import Journal, open_folder, refuse_changes, write_reports


@dataclass(frozen=True)
class Options:
    out: Path | None = None
    resume: bool = False
    fast: bool = False
    stop_on_fail: bool = False
    ask: Ask | None = None  # how to reach a person; default: the terminal
    reports: bool = True  # besides results.json


@dataclass(frozen=True)
class Run:
    results: Results
    folder: Path
    signal: int | None = None  # the number of the one that stopped it

    @property
    def exit_status(self) -> int:
        return 128 + self.signal if self.signal else self.results.exit_status


class Progress:
    """Told how a run goes, in seconds of predicted bench time. This one says nothing."""

    def begin(self, times_s: dict[Step, float]) -> None: ...

    def step(self, step: Step) -> None: ...

    def swept(self, time_s: float) -> None: ...


def run(
    plan: Plan,
    setup: BenchSetup,
    options: Options,
    progress: Progress | None = None,
    signals: Signals | None = None,
) -> Run:
    """Raises InputError, with no RF on. Every other ending is in the results."""
    preflight.refuse_mismatch(plan, setup)
    if not options.ask and not has_terminal():
        preflight.refuse_manual_without_terminal(setup)
    bench, progress = Bench(setup, options.ask or ask_at_terminal), progress or Progress()
    with lock_instruments(setup), (signals or Signals()).caught() as signals:
        journal = _begin(plan, setup, options)
        with locked(str(journal.folder.path.resolve())), closing(ScpiLog(journal.folder)) as log:
            stop = refusal = None
            try:
                with signals.interruptible():
                    steps = _open(plan, bench, journal, log)
                    stop = _measure(plan, bench, journal, steps, options, progress, signals)
                    if log.failure:
                        raise log.failure
            except BaseException as error:  # a plug-in's sys.exit(0) must not read as PASS
                refusal = error if isinstance(error, InputError) else None
                stop = _why(error, log)
            finally:
                left_on = bench.shut_down()
            if options.resume:  # the run's earlier part may have left these on
                left_on += bench.unreached
            if refusal and not left_on:
                raise refusal
            results = _end(plan, bench, journal, stop, left_on, options)
    return Run(results, journal.folder.path, signals.received)


def _begin(plan: Plan, setup: BenchSetup, options: Options) -> Journal:
    digests = as_used.digests(plan, setup)
    folder = open_folder(options.out, plan.name, digests, resume=options.resume)
    try:
        before = folder.results() if (folder.path / "results.json").is_file() else None
        fast = options.fast or bool(before and before.fast)
        results = record.opening_results(plan, setup, fast=fast)
        expired = preflight.expired(setup, date.today())
        results = replace(results, warnings=results.warnings + expired)
        if before:
            results = replace(results, started=before.started)
            results = replace(results, simulated=before.simulated, instruments=before.instruments)
        else:
            folder.save_digests(digests)
            for name, text in as_used.files_as_used(plan, setup).items():
                folder.write(name, text)
            folder.save_results(results)
    except OSError as error:
        problem = f"the run folder cannot be written: {error.strerror}"
        raise InputError(
            problem, "free some space, or name another with --out", folder.path
        ) from None
    return Journal(folder, plan, results)


def _open(plan: Plan, bench: Bench, journal: Journal, log: ScpiLog) -> list[Step]:
    """Connect, and return the steps that are left to do."""
    generators = bench.setup.generators if plan.generator_test else {}
    sensors = ["sensor"] if bench.setup.sensor_loss else []
    bench.open({"analyzer", "switch", *generators, *sensors}, log)
    if bench.sensor and bench.dut:  # only then is the transmitter known to be off
        bench.sensor.zero()
    steps = steps_of(plan, bench.setup, bench.analyzer.abilities)
    preflight.refuse_unplayable(steps, bench.setup, bench.generators)
    bench.warnings += route_warnings(plan, bench.setup, steps)
    identities, folder = as_used.identities(bench.records), journal.folder
    refuse_changes(folder, identities)
    refuse_changes(folder, order := as_used.order_of(steps))
    folder.save_digests(folder.digests() | identities | order)
    journal.results = replace(journal.results, instruments=bench.records, simulated=bench.simulated)
    to_do = journal.load_finished(steps)
    folder.save_results(journal.results)
    return to_do


def _measure(
    plan: Plan,
    bench: Bench,
    journal: Journal,
    steps: Sequence[Step],
    options: Options,
    progress: Progress,
    signals: Signals,
) -> Problem | None:
    """Returns why it stopped early, if it did."""

    def swept(time_s: float) -> None:
        signals.check()
        progress.swept(time_s)

    progress.begin(dict(zip(steps, times_s(plan, steps, fast=options.fast), strict=True)))
    measurer = Measurer(plan, bench, fast=options.fast, on_sweep=swept)
    measurer.first_dbm |= journal.first_powers_dbm()
    measurer.bursts |= journal.bursts()
    measurer.earlier |= journal.checks()
    for outcome in measurer.measure(steps, progress.step):
        failed = any(check.verdict == "FAIL" for check in journal.save(outcome))
        if failed and options.stop_on_fail and outcome.step is not steps[-1]:
            return Problem("unfinished", _resumable(messages.STOPPED_AT_FAILURE()))
    return None


def _why(error: BaseException, log: ScpiLog) -> Problem:
    if isinstance(error, KeyboardInterrupt):
        by = str(error) or "Ctrl-C"
        return Problem("unfinished", _resumable(messages.STOPPED_BY(by=by)))
    if isinstance(error, InputError):
        return Problem("unfinished", " ".join(str(error).split()))
    if isinstance(error, InstrumentError):
        cause: Cause = "transmitter" if isinstance(error, TransmitterError) else "instrument"
        return Problem(cause, _resumable(str(error)))
    if isinstance(error, OSError):
        return Problem("unfinished", _resumable(messages.FOLDER_NOT_WRITTEN(error=error)))
    log("".join(traceback.format_exception(error)))
    reason = messages.FAULT(error=repr(error))
    return Problem("unfinished", reason)


def _end(
    plan: Plan,
    bench: Bench,
    journal: Journal,
    stop: Problem | None,
    left_on: list[str],
    options: Options,
) -> Results:
    before = journal.results
    journal.results = replace(
        before,
        simulated=before.simulated or bench.simulated,
        instruments=before.instruments or bench.records,
        finished=stop is None,
        stopped_by=stop.reason if stop else None,
        ended=now(),
        rf_left_on=left_on,
        warnings=before.warnings + bench.warnings,
    )
    if not journal.has_steps:  # the analyzer never said what it can do
        with suppress(InputError):
            journal.load_finished(steps_of(plan, bench.setup, typical_analyzer(bench.setup)))
    results = journal.conclude(stop)
    try:
        journal.folder.save_results(results)
    except OSError as error:
        stopped_by = _resumable(messages.RESULTS_NOT_WRITTEN(error=error))
        return record.with_verdict(
            replace(results, finished=False, stopped_by=stopped_by), results.checks
        )
    try:
        if options.reports:
            write_reports(journal.folder, results)
    except Exception as error:  # whatever it is, the verdict and RF left on must still be said
        why = str(error) if isinstance(error, OSError) else repr(error)
        warning = messages.REPORTS_NOT_WRITTEN(error=why)
        return replace(results, warnings=[*results.warnings, warning])
    return results


def _resumable(why: str) -> str:
    return messages.RESUME(why=why)
