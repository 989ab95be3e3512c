"""A plan judged on saved traces, by the same limit check and into the same kind of run folder."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rfconform.bench.bench_file import MAIN, BenchSetup, read_bench
from rfconform.bench.roles import AnalyzerAbilities
from rfconform.errors import InputError
from rfconform.evaluate.spectra import AC_COUPLED_BELOW_HZ, reads_low, seams, spectra_of
from rfconform.evaluate.step import evaluate_step
from rfconform.formats.traces.read import read_traces
from rfconform.formats.traces.saved import SavedTrace, gaussian_noise_bandwidth_hz
from rfconform.formats.yaml_file import document_of
from rfconform.limits.requirements import Span
from rfconform.plan.load import Plan
from rfconform.plan.steps import steps_of
from rfconform.problems import Problem
from rfconform.results import Check, InstrumentRecord
from rfconform.run.runner import Run
from rfconform.store import as_used, record
from rfconform.store.folder import RunFolder, now
from rfconform.store.journal import Journal, write_reports

_ANY_ANALYZER = AnalyzerAbilities(math.inf, [1.0], [2], [0.0], min_hz=0.0)
_AC_COUPLED = Problem(
    "coupling",
    "The trace was saved with AC coupling, which reads low under 10 MHz. Save one with DC "
    "coupling, if no DC voltage can reach the analyzer.",
)


def evaluate(
    plan: Plan,
    files: Sequence[Path],
    *,
    loss: str | None = None,
    rbw_hz: float | None = None,
    detector: str | None = None,
    out: Path | None = None,
) -> Run:
    """Raises InputError."""
    if len(plan.cases) > 1:
        problem = f"the plan has {len(plan.cases)} cases, and traces can show only one"
        raise InputError(problem, "pick it with --only", plan.document.path)
    if plan.keys.decision == "guarded":
        problem = "guarded acceptance needs a bench file's uncertainty, and traces have none"
        raise plan.document.error(("decision",), problem, "give a guard under overrides instead")
    setup = _bench_with(loss)
    traces = [
        _completed(each, loss, rbw_hz, detector) for file in files for each in read_traces(file)
    ]
    spectra = [s for each in traces for s in spectra_of(each, setup.routes[MAIN].loss)]
    spectra += list(seams(spectra))

    identities = dict.fromkeys(each.instrument for each in traces if each.instrument.model)
    results = replace(
        record.opening_results(plan, setup),
        origin="traces",
        simulated=any(identity.simulated for identity in identities),
        instruments=[InstrumentRecord("analyzer", *vars(each).values()) for each in identities],
        warnings=list(_warnings(traces, loss)),
    )
    folder = RunFolder.new(out, plan.name)
    for name, text in as_used.files_as_used(plan, None).items():
        folder.write(name, text)
    (folder.path / "traces").mkdir()
    for number, file in enumerate(files, 1):
        (folder.path / "traces" / f"{number:02}-{file.name[-100:]}").write_bytes(file.read_bytes())

    journal = Journal(folder, plan, results)
    unusable = list(_unusable(traces))
    for step in journal.load_finished(steps_of(plan, setup, _ANY_ANALYZER)):
        outcome = evaluate_step(step, spectra, fills_channel=plan.keys.allocation == "full")
        if not step.interferer:
            outcome.checks = [_explained(check, unusable) for check in outcome.checks]
        journal.save(outcome)
    journal.results = replace(results, finished=True, stopped_by=None, ended=now())
    results = journal.conclude(None)
    folder.save_results(results)
    write_reports(folder, results)
    return Run(results, folder.path)


def _bench_with(loss: str | None) -> BenchSetup:
    keys = {"analyzer": {"resource": "none"}, "paths": {MAIN: {"loss": loss or "0 dB"}}}
    try:
        return read_bench(document_of(keys, "--loss"))
    except InputError as error:
        problem = error.problem.removeprefix(f"paths.{MAIN}.loss: ")
        raise InputError(problem, error.remedy, error.file, error.line) from None


def _completed(
    trace: SavedTrace, loss: str | None, rbw_hz: float | None, detector: str | None
) -> SavedTrace:
    """What the file states goes before what the command line does."""
    if not trace.rbw_hz:
        if not rbw_hz:
            raise InputError("the file states no RBW", "give it, as in --rbw 100kHz", trace.file)
        trace = replace(trace, rbw_hz=rbw_hz)
    noise_hz = trace.noise_bandwidth_hz or gaussian_noise_bandwidth_hz(trace.rbw_hz)
    level_dbm = trace.level_dbm - (trace.offset_db if loss else 0.0)  # or it would count twice
    return replace(
        trace, level_dbm=level_dbm, noise_bandwidth_hz=noise_hz, detector=trace.detector or detector
    )


def _warnings(traces: Sequence[SavedTrace], loss: str | None) -> Iterator[str]:
    if not loss:
        yield "No --loss was given, so the traces' levels are taken as those at the antenna port."
    for trace in traces:
        name = f"{trace.file.name}, trace {trace.number}"
        if word := reads_low(trace):
            yield f"{name} was not used: {word} reads low."
        if trace.offset_db and loss:
            yield f"{name}: its level offset of {trace.offset_db:g} dB was replaced by --loss."
        if trace.transducer_on or trace.noise_corrected:
            yield f"{name}: the analyzer had corrected its levels, in a way that cannot be checked."
        if trace.detector is None:
            yield f"{name} names no detector, so it is read 2.51 dB higher and cannot give a FAIL."


def _unusable(traces: Sequence[SavedTrace]) -> Iterator[tuple[Span, Problem]]:
    """What the traces hold but cannot show."""
    for trace in traces:
        low_hz, high_hz = float(trace.frequency_hz[0]), float(trace.frequency_hz[-1])
        if word := reads_low(trace):
            reason = (
                f"{trace.file.name} was saved with {word}, which reads low by an unknown amount. "
                "Sweep with the RMS detector and clear-write."
            )
            yield (low_hz, high_hz), Problem("settings", reason)
        elif trace.ac_coupled and low_hz < AC_COUPLED_BELOW_HZ:
            yield (0.0, AC_COUPLED_BELOW_HZ), _AC_COUPLED


def _explained(check: Check, unusable: Sequence[tuple[Span, Problem]]) -> Check:
    """A range that lacks a trace only because its trace was of no use."""
    if check.cause == "coverage" and check.start_hz and check.stop_hz:
        for (low_hz, high_hz), problem in unusable:
            if low_hz < check.stop_hz and high_hz > check.start_hz:
                return problem.applied_to(check)
    return check
