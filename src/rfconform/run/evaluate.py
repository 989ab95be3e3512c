"""A plan judged on saved traces, by the same judge and into the same kind of run folder."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rfconform.bench.roles import AnalyzerAbilities
from rfconform.config.bench import MAIN, BenchSetup, read_bench
from rfconform.config.units import format_hz
from rfconform.config.yaml_file import document_of
from rfconform.errors import InputError
from rfconform.limits.cases import Case
from rfconform.limits.plan import Plan
from rfconform.limits.requirements import Carrier, Channel, Span
from rfconform.measure import carriers, saved, scatter
from rfconform.measure.emissions import judge_emissions
from rfconform.measure.judge import unmeasured
from rfconform.measure.spectrum import Spectrum, to_db
from rfconform.measure.survey import Problem, Survey
from rfconform.results import Check, InstrumentRecord
from rfconform.run import as_used, record
from rfconform.run.folder import RunFolder, now
from rfconform.run.journal import Journal, write_reports
from rfconform.run.measuring import Outcome
from rfconform.run.runner import Run
from rfconform.run.steps import Step, steps_of
from rfconform.traces.read import read_traces
from rfconform.traces.saved import SavedTrace, gaussian_noise_bandwidth_hz

_ANY_ANALYZER = AnalyzerAbilities(math.inf, [1.0], [2], [0.0], min_hz=0.0)
_NEEDS_BENCH = Problem(
    "coverage",
    "Saved traces cannot show this test. Run it on a bench, or leave it out of the plan's tests.",
)
_NO_REFERENCE = Problem(
    "coverage",
    "No RMS trace shows the whole carrier, so its power is not known. Add one with an RBW of a "
    "twentieth of the channel or less; for a file that names no detector, give --detector.",
)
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
    spectra = [
        found for each in traces if (found := saved.spectrum_of(each, setup.routes[MAIN].loss))
    ]
    spectra += list(saved.seams(spectra))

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
    ac_coupled = any(each.ac_coupled for each in traces)
    for step in journal.take_up(steps_of(plan, setup, _ANY_ANALYZER)):
        outcome = _judged(step, spectra, fills_channel=plan.keys.allocation == "full")
        outcome.checks = [_blame_coupling(each) if ac_coupled else each for each in outcome.checks]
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
        if word := saved.reads_low(trace):
            yield f"{name} was not used: {word} reads low."
        if trace.offset_db and loss:
            yield f"{name}: its level offset of {trace.offset_db:g} dB was replaced by --loss."
        if trace.transducer_on or trace.noise_corrected:
            yield f"{name}: the analyzer had corrected its levels, in a way that cannot be checked."
        if trace.detector is None:
            yield f"{name} names no detector, so it is read 2.51 dB higher and can fail nothing."


def _judged(step: Step, spectra: Sequence[Spectrum], *, fills_channel: bool) -> Outcome:
    if step.interferer:
        return Outcome(step, step.void(_NEEDS_BENCH))
    case, outcome = step.case, Outcome(step)
    powers_dbm, samples = {}, math.inf
    for carrier in case.carriers:
        showing = _showing(spectra, carrier.span_hz, carrier.bandwidth_hz / 4)
        for spectrum in showing:
            if problem := _carrier_problem(spectrum, carrier, case, fills_channel):
                return Outcome(step, step.void(problem))
        if not showing:
            outcome.warnings.append(
                f"No trace shows the carrier at {format_hz(carrier.center_hz)}, so nothing "
                "confirms that the transmitter was on, or the loss."
            )
        if best := _best(showing, carrier.bandwidth_hz / 19):
            powers_dbm[carrier] = carriers.power_dbm(best, carrier)
            samples = min(samples, best.samples_per_hz * carrier.bandwidth_hz)

    def fill(surveys: Sequence[Survey]) -> None:
        for survey in surveys:
            for spectrum in spectra:
                survey.add(spectrum)

    known = [
        target
        for target in step.targets
        if not isinstance(target.rule, Channel) or powers_dbm.keys() >= set(target.rule.reference)
    ]
    outcome.checks, outcome.curves = judge_emissions(
        known, powers_dbm, fill, must_step=False, reference_samples=samples
    )
    outcome.checks += [unmeasured(t.rule, _NO_REFERENCE) for t in step.targets if t not in known]
    if len(powers_dbm) == len(case.carriers):
        outcome.powers_dbm = list(powers_dbm.values())
    outcome.checks += _of_carriers(step, spectra, outcome.powers_dbm, samples)
    return outcome


def _showing(spectra: Sequence[Spectrum], span_hz: Span, widest_rbw_hz: float) -> list[Spectrum]:
    return [
        each
        for each in spectra
        if each.low_hz <= span_hz[0] < span_hz[1] <= each.high_hz
        and each.loss.low_hz <= span_hz[0] < span_hz[1] <= each.loss.high_hz
        and max(each.rbw_hz, each.step_hz) <= widest_rbw_hz
    ]


def _best(spectra: Sequence[Spectrum], widest_rbw_hz: float) -> Spectrum | None:
    fit = (each for each in spectra if not each.bound_only and each.rbw_hz <= widest_rbw_hz)
    return max(fit, key=lambda each: each.samples_per_hz, default=None)


def _carrier_problem(
    spectrum: Spectrum, carrier: Carrier, case: Case, fills_channel: bool
) -> Problem | None:
    """A rough trace is given the benefit of its scatter."""
    samples = max(spectrum.samples_per_hz * carrier.bandwidth_hz, 1.0)
    sharp = max(spectrum.rbw_hz, spectrum.step_hz) <= carrier.bandwidth_hz / 50
    shows_shape = sharp and not spectrum.bound_only and samples >= scatter.PRECISE_SAMPLES
    most_dbm = carriers.power_dbm(spectrum, carrier) - float(to_db(scatter.lowest(samples)))
    return carriers.not_there(
        spectrum, carrier, fills_channel=fills_channel and shows_shape
    ) or carriers.too_weak(most_dbm, carrier, case.requirements)


def _of_carriers(
    step: Step, spectra: Sequence[Spectrum], powers_dbm: list[float], samples: float
) -> list[Check]:
    """The frame, power and OBW checks: the last two need a precise trace of the carriers."""
    requirements, judged = step.case.requirements, list[Check]()
    if powers_dbm and samples >= scatter.PRECISE_SAMPLES:
        judged += carriers.power_checks(requirements, carriers.total_dbm(powers_dbm), samples)
        for block, span_hz in carriers.blocks(step.case.carriers):
            widest_hz = min(carrier.bandwidth_hz for carrier in block) / 50
            if best := _best(_showing(spectra, span_hz, widest_hz), widest_hz):
                judged.append(carriers.obw_check(requirements, block, span_hz, best))
    by_name = {check.name: check for check in judged}
    rough = Problem(
        "coverage",
        "No trace shows the carrier well enough. Add a slow RMS sweep over twice the channel, "
        "with an RBW of a hundredth of it.",
    )
    return [
        by_name.get(check.name)
        or (_NEEDS_BENCH if check.test == "frame" else rough).applied_to(check)
        for check in step.carrier_checks()
    ]


def _blame_coupling(check: Check) -> Check:
    low = check.cause == "coverage" and (check.start_hz or math.inf) < saved.AC_COUPLED_BELOW_HZ
    return _AC_COUPLED.applied_to(check) if low else check
