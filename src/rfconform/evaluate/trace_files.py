"""A plan judged on saved traces, by the same limit check and into the same kind of run folder."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.bench_file import MAIN, Route
from rfconform.bench.roles import AnalyzerAbilities
from rfconform.emissions.constants import FINAL_RBWS_PER_PERIOD
from rfconform.emissions.window_power import has_whole_periods
from rfconform.errors import InputError
from rfconform.evaluate.spectra import (
    AC_COUPLED_BELOW_HZ,
    rbws_per_period,
    reads_low,
    seams,
    spectra_of,
)
from rfconform.evaluate.step import evaluate_step, evaluate_with_transmitter_off
from rfconform.evaluate.trace_routes import bench_with, routes_of, within_loss, without_carriers
from rfconform.formats.traces.read import read_traces
from rfconform.formats.traces.saved import SavedTrace, gaussian_noise_bandwidth_hz
from rfconform.formats.units import format_span
from rfconform.limits.intervals import without
from rfconform.limits.requirements import Span
from rfconform.messages import evaluate as messages
from rfconform.plan.load import Plan
from rfconform.plan.steps import Outcome, steps_of
from rfconform.problems import Problem
from rfconform.results import Check, InstrumentRecord, PathRecord
from rfconform.run.runner import Run
from rfconform.store import as_used, record
from rfconform.store.folder import RunFolder, now
from rfconform.store.journal import Journal, write_reports

_ANY_ANALYZER = AnalyzerAbilities(math.inf, [1.0], [2], [0.0], min_hz=0.0)
_AC_COUPLED = Problem("coupling", messages.AC_COUPLED())
_TOO_QUICK = messages.ONLY_STEADY()


class _Source(NamedTuple):
    trace: SavedTrace
    route: Route
    is_further: bool  # a bench file's route, other than the main one, under a carrier


def evaluate(
    plan: Plan,
    files: Sequence[Path],
    *,
    loss: str | Sequence[str | Route] | None = None,
    rbw_hz: float | None = None,
    detector: str | None = None,
    units: Sequence[str] = (),
    out: Path | None = None,
) -> Run:
    """`loss` is one for all files, or a list with one for each. Raises InputError."""
    if len(plan.cases) > 1:
        problem = f"the plan has {len(plan.cases)} cases, and traces can show only one"
        raise InputError(problem, "pick it with --only", plan.document.path)
    if plan.keys.decision == "guarded":
        problem = "guarded acceptance needs a bench file's uncertainty, and traces have none"
        raise plan.document.error(("decision",), problem, "give a guard under overrides instead")
    losses = [loss or "0 dB"] * len(files) if isinstance(loss, str | None) else loss
    setup = bench_with(loss if isinstance(loss, str) and loss else "0 dB")
    routes = routes_of(losses)
    if len(set(routes)) == 1:
        setup = replace(setup, routes={MAIN: replace(routes[0], name=MAIN)})
    has_carrier = bool(plan.tests_with(transmitter_on=True))
    sources = [
        _Source(
            _completed(each, bool(loss), rbw_hz, detector),
            route,
            has_carrier and isinstance(stated, Route) and route.name != MAIN,
        )
        for file, stated, route in zip(files, losses, routes, strict=True)
        for each in read_traces(file, units)
    ]
    traces = [source.trace for source in sources]
    spectra = _spectra(plan, sources)

    identities = dict.fromkeys(each.instrument for each in traces if each.instrument.model)
    results = replace(
        record.opening_results(plan, setup),
        origin="traces",
        simulated=any(identity.simulated for identity in identities),
        instruments=[InstrumentRecord("analyzer", *vars(each).values()) for each in identities],
        paths=_paths(files, routes),
        warnings=[*plan.warnings, *_warnings(traces, bool(loss)), *_expired(routes)],
    )
    if too_quick := list(_too_quick(traces, spectra, plan.keys.signal_period)):
        departures, warnings = [*results.departures, _TOO_QUICK], [*results.warnings, *too_quick]
        results = replace(results, signal_period_s=None, departures=departures, warnings=warnings)
    folder = RunFolder.new(out, plan.name)
    for name, text in as_used.files_as_used(plan, None).items():
        folder.write(name, text)
    (folder.path / "traces").mkdir()
    for number, file in enumerate(files, 1):
        (folder.path / "traces" / f"{number:02}-{file.name[-100:]}").write_bytes(file.read_bytes())

    journal = Journal(folder, plan, results)
    unusable = [*_unusable(traces), *_beyond_the_loss(sources)]
    for step in journal.load_finished(steps_of(plan, setup, _ANY_ANALYZER)):
        if not step.transmitter_on:
            outcome = evaluate_with_transmitter_off(step, spectra, alone=not has_carrier)
        elif has_carrier:
            outcome = evaluate_step(step, spectra, fills_channel=plan.fills_channel)
        else:
            outcome = Outcome(step)
        if not step.interferer:
            outcome.checks = [_explained(check, unusable) for check in outcome.checks]
        journal.save(outcome)
    journal.results = replace(results, finished=True, stopped_by=None, ended=now())
    results = journal.conclude(None)
    folder.save_results(results)
    write_reports(folder, results)
    return Run(results, folder.path)


def _spectra(plan: Plan, sources: Sequence[_Source]) -> list[Spectrum]:
    """Traces are joined at their seams only if they came through the same path."""
    found: dict[Route, list[Spectrum]] = {source.route: [] for source in sources}
    for trace, route, is_further in sources:
        trace = within_loss(trace, route) if len(found) > 1 else trace
        trace = without_carriers(trace, plan.cases[0].carriers) if is_further else trace
        if len(trace.frequency_hz) > 1:
            found[route] += [
                replace(each, settings=replace(each.settings, route=route.name))
                for each in spectra_of(trace, route.loss, plan.keys.signal_period)
            ]
    return [each for spectra in found.values() for each in (*spectra, *seams(spectra))]


def _completed(
    trace: SavedTrace, has_loss: bool, rbw_hz: float | None, detector: str | None
) -> SavedTrace:
    """What the file states goes before what the command line does."""
    if not trace.rbw_hz:
        if not rbw_hz:
            raise InputError("the file states no RBW", "give it, as in --rbw 100kHz", trace.file)
        trace = replace(trace, rbw_hz=rbw_hz)
    noise_hz = trace.noise_bandwidth_hz or gaussian_noise_bandwidth_hz(trace.rbw_hz)
    level_dbm = trace.level_dbm - (trace.offset_db if has_loss else 0.0)  # or it would count twice
    return replace(
        trace, level_dbm=level_dbm, noise_bandwidth_hz=noise_hz, detector=trace.detector or detector
    )


def _paths(files: Sequence[Path], routes: Sequence[Route]) -> list[PathRecord]:
    """Where there are several, each names its files."""
    names: dict[Route, list[str]] = {route: [] for route in routes}
    for file, route in zip(files, routes, strict=True):
        names[route].append(file.name)
    return [
        PathRecord(
            route.name,
            messages.LOSS_FOR_FILES(loss=route.loss.description, files=", ".join(own))
            if len(names) > 1
            else route.loss.description,
        )
        for route, own in names.items()
    ]


def _expired(routes: Sequence[Route]) -> Iterator[str]:
    for route in dict.fromkeys(routes):
        if route.loss.expires and route.loss.expires < date.today():
            yield messages.LOSS_EXPIRED(path=route.name, day=route.loss.expires)


def _warnings(traces: Sequence[SavedTrace], has_loss: bool) -> Iterator[str]:
    if not has_loss:
        yield messages.NO_LOSS()
    for trace in traces:
        name = messages.TRACE(file=trace.file.name, number=trace.number)
        yield from (
            messages.TRACE_REMARK(file=trace.file.name, number=trace.number, remark=remark)
            for remark in trace.warnings
        )
        if word := reads_low(trace):
            yield messages.NOT_USED(trace=name, setting=word)
        if trace.offset_db and has_loss:
            yield messages.OFFSET_REPLACED(trace=name, offset_db=trace.offset_db)
        if trace.transducer_on or trace.noise_corrected:
            yield messages.CORRECTED(trace=name)
        if trace.detector is None:
            yield messages.NO_DETECTOR(trace=name)


def _too_quick(
    traces: Sequence[SavedTrace], spectra: Sequence[Spectrum], period_s: float
) -> Iterator[str]:
    """Of the traces that can decide a check, because no slow one is as good in every way."""
    slow = [
        each
        for each in spectra
        if each.rbws_per_period and has_whole_periods(each) and each.is_dense
    ]
    for trace in traces:
        if not trace.rbw_hz or reads_low(trace) or rbws_per_period(trace, period_s):
            continue
        low_hz, high_hz = float(trace.frequency_hz[0]), float(trace.frequency_hz[-1])
        better = (each for each in slow if each.rbw_hz <= trace.rbw_hz and not each.bound_only)
        if without((low_hz, high_hz), [(each.low_hz, each.high_hz) for each in better]):
            needed_s = period_s * (high_hz - low_hz) / trace.rbw_hz / FINAL_RBWS_PER_PERIOD
            text = messages.SWEPT_TOO_QUICKLY if trace.sweep_time_s else messages.NO_SWEEP_TIME
            name = messages.TRACE(file=trace.file.name, number=trace.number)
            yield text(trace=name, period_ms=period_s * 1e3, needed_s=needed_s)


def _unusable(traces: Sequence[SavedTrace]) -> Iterator[tuple[Span, Problem]]:
    """What the traces hold but cannot show."""
    for trace in traces:
        low_hz, high_hz = float(trace.frequency_hz[0]), float(trace.frequency_hz[-1])
        if word := reads_low(trace):
            reason = messages.READS_LOW(file=trace.file.name, setting=word)
            yield (low_hz, high_hz), Problem("settings", reason)
        elif trace.ac_coupled and low_hz < AC_COUPLED_BELOW_HZ:
            yield (0.0, AC_COUPLED_BELOW_HZ), _AC_COUPLED


def _beyond_the_loss(sources: Sequence[_Source]) -> Iterator[tuple[Span, Problem]]:
    for trace, route, _ in sources:
        low_hz, high_hz = float(trace.frequency_hz[0]), float(trace.frequency_hz[-1])
        for span_hz in (low_hz, route.loss.low_hz), (route.loss.high_hz, high_hz):
            if span_hz[0] < span_hz[1]:
                reason = messages.LOSS_UNKNOWN(
                    file=trace.file.name, span=format_span(route.loss.low_hz, route.loss.high_hz)
                )
                yield (max(span_hz[0], low_hz), min(span_hz[1], high_hz)), Problem("path", reason)


def _explained(check: Check, unusable: Sequence[tuple[Span, Problem]]) -> Check:
    """A range that lacks a trace only because its trace was of no use."""
    if check.cause == "coverage" and check.start_hz and check.stop_hz:
        for (low_hz, high_hz), problem in unusable:
            if low_hz < check.stop_hz and high_hz > check.start_hz:
                return problem.applied_to(check)
    return check
