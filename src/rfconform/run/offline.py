"""One step judged on spectra that were saved, where nothing can be swept again."""

import math
from collections.abc import Sequence

from rfconform.config.units import format_hz
from rfconform.limits.cases import Case
from rfconform.limits.requirements import Carrier, Channel, Span
from rfconform.measure import carriers, saved, scatter
from rfconform.measure.emissions import judge_emissions
from rfconform.measure.judge import unmeasured
from rfconform.measure.spectrum import Spectrum, to_db
from rfconform.measure.survey import Problem, Survey
from rfconform.results import Check
from rfconform.run.measuring import Outcome
from rfconform.run.steps import Step

# The widest RBW, as a share of the channel, that shows a carrier's presence, power and shape.
_SHOWS_PRESENCE, _SHOWS_POWER, _SHOWS_SHAPE = 1 / 4, 1 / 19, 1 / 50
_NEEDS_BENCH = Problem(
    "coverage",
    "Saved traces cannot show this test. Run it on a bench, or leave it out of the plan's tests.",
)
_NO_REFERENCE = Problem(
    "coverage",
    "No RMS trace shows the whole carrier, so its power is not known. Add one with an RBW of a "
    "twentieth of the channel or less; for a file that names no detector, give --detector.",
)


def judged(step: Step, spectra: Sequence[Spectrum], *, fills_channel: bool) -> Outcome:
    if step.interferer:
        return Outcome(step, step.void(_NEEDS_BENCH))
    case, outcome = step.case, Outcome(step)
    powers_dbm, samples = {}, math.inf
    for carrier in case.carriers:
        showing = _showing(spectra, carrier.span_hz, carrier.bandwidth_hz * _SHOWS_PRESENCE)
        for spectrum in showing:
            if problem := _carrier_problem(spectrum, carrier, case, fills_channel):
                return Outcome(step, step.void(problem))
        if not showing:
            outcome.warnings.append(
                f"No trace shows the carrier at {format_hz(carrier.center_hz)}, so nothing "
                "confirms that the transmitter was on, or the loss."
            )
        if best := _best(showing, carrier.bandwidth_hz * _SHOWS_POWER):
            powers_dbm[carrier] = carriers.power_dbm(best, carrier)
            samples = min(samples, best.samples_per_hz * carrier.bandwidth_hz)

    def fill(surveys: Sequence[Survey]) -> None:
        for survey in surveys:
            for spectrum in spectra:
                survey.add(spectrum)
            half_hz = survey.target.width_hz / 2
            for low_hz, high_hz in survey.gaps_hz:
                for bridge in saved.bridges(spectra, (low_hz - half_hz, high_hz + half_hz)):
                    survey.add(bridge)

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
    def shows(each: Spectrum) -> bool:
        low_hz, high_hz = max(each.low_hz, each.loss.low_hz), min(each.high_hz, each.loss.high_hz)
        sharp = max(each.rbw_hz, each.step_hz) <= widest_rbw_hz
        return sharp and low_hz <= span_hz[0] and span_hz[1] <= high_hz

    return [*filter(shows, spectra)] or [*filter(shows, saved.bridges(spectra, span_hz))]


def _best(spectra: Sequence[Spectrum], widest_rbw_hz: float) -> Spectrum | None:
    fit = (each for each in spectra if not each.bound_only and each.rbw_hz <= widest_rbw_hz)
    return max(fit, key=lambda each: each.samples_per_hz, default=None)


def _carrier_problem(
    spectrum: Spectrum, carrier: Carrier, case: Case, fills_channel: bool
) -> Problem | None:
    """A rough trace is given the benefit of its scatter."""
    samples = max(spectrum.samples_per_hz * carrier.bandwidth_hz, 1.0)
    sharp = max(spectrum.rbw_hz, spectrum.step_hz) <= carrier.bandwidth_hz * _SHOWS_SHAPE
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
            widest_hz = min(carrier.bandwidth_hz for carrier in block) * _SHOWS_SHAPE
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
