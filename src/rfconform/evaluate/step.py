"""One step judged on spectra that were saved, where nothing can be swept again."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from rfconform.analysis import channel_power, repeatability
from rfconform.analysis.spectrum import Spectrum, to_db
from rfconform.emissions.checks import emission_checks
from rfconform.emissions.constants import FINAL_RBW_SHARE
from rfconform.emissions.limit_check import unmeasured_check
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.emissions.window_power import is_final
from rfconform.evaluate.spectra import bridges
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Carrier, Case, Channel, Span
from rfconform.messages import evaluate as messages
from rfconform.messages import transmitter_off
from rfconform.plan.steps import Outcome, Step
from rfconform.problems import Problem
from rfconform.procedures.procedure import CarrierReadings
from rfconform.procedures.registry import carrier_problem
from rfconform.results import Check

# The widest RBW, as a share of the channel, that shows a carrier's presence, power and shape.
_SHOWS_PRESENCE, _SHOWS_POWER, _SHOWS_SHAPE = 1 / 4, 1 / 19, 1 / 50
_LEAST_BURSTS_DB = 0.5  # a duty of 90 % lowers the mean by about this much
_NEEDS_BENCH = Problem("coverage", messages.NEEDS_BENCH())
_STATE_UNKNOWN = Problem("coverage", transmitter_off.STATE_UNKNOWN())
_CARRIER_ON = Problem("carrier", transmitter_off.TRACE_SHOWS_CARRIER())
_NO_REFERENCE = Problem("coverage", messages.NO_REFERENCE())


def evaluate_step(step: Step, spectra: Sequence[Spectrum], *, fills_channel: bool) -> Outcome:
    if step.interferer:
        return Outcome(step, step.invalid_checks(_NEEDS_BENCH))
    case, outcome = step.case, Outcome(step)
    means = [each.over_one_period() for each in spectra]
    powers_dbm, samples = {}, math.inf
    for carrier in case.carriers:
        showing = _showing(means, carrier.span_hz, carrier.bandwidth_hz * _SHOWS_PRESENCE)
        for spectrum in showing:
            if problem := _carrier_problem(spectrum, carrier, case, fills_channel):
                return Outcome(step, step.invalid_checks(problem))
        if not showing:
            outcome.warnings.append(messages.CARRIER_NOT_SHOWN(at=format_hz(carrier.center_hz)))
        if best := _best(showing, carrier.bandwidth_hz * _SHOWS_POWER):
            powers_dbm[carrier] = channel_power.power_dbm(best, carrier)
            samples = min(samples, best.dwell_s * carrier.bandwidth_hz)
            if (under_db := carrier.power_dbm - powers_dbm[carrier]) > _LEAST_BURSTS_DB:
                at = format_hz(carrier.center_hz)
                outcome.warnings.append(messages.MAY_BE_BURSTS(at=at, under_db=under_db))

    known = [
        scan_range
        for scan_range in step.ranges
        if not isinstance(scan_range.rule, Channel)
        or powers_dbm.keys() >= set(scan_range.rule.reference)
    ]
    outcome.checks, outcome.curves = emission_checks(
        known, powers_dbm, partial(_fill, spectra), reference_samples=samples
    )
    outcome.curves += step.spectrum_curves(spectra)
    outcome.checks += [
        unmeasured_check(t.rule, _NO_REFERENCE) for t in step.ranges if t not in known
    ]
    if len(powers_dbm) == len(case.carriers):
        outcome.powers_dbm = list(powers_dbm.values())
    outcome.checks += _carrier_checks(step, means, outcome.powers_dbm, samples)
    return outcome


def evaluate_with_transmitter_off(
    step: Step, spectra: Sequence[Spectrum], *, alone: bool
) -> Outcome:
    """`alone` is whether the plan has no other tests, so that all traces are of this state."""
    if not alone:
        return Outcome(step, step.invalid_checks(_STATE_UNKNOWN))
    means = [each.over_one_period() for each in spectra]
    for carrier in step.case.carriers:
        for spectrum in _showing(means, carrier.span_hz, carrier.bandwidth_hz * _SHOWS_PRESENCE):
            if not channel_power.missing_carrier(spectrum, carrier, fills_channel=False):
                return Outcome(step, step.invalid_checks(_CARRIER_ON))
    checks, curves = emission_checks(step.ranges, {}, partial(_fill, spectra))
    return Outcome(step, checks, curves, warnings=[transmitter_off.NOT_PROVED()])


def _fill(spectra: Sequence[Spectrum], measurements: Sequence[RangeMeasurement]) -> None:
    for measurement in measurements:
        add_saved(measurement, spectra)


def add_saved(measurement: RangeMeasurement, spectra: Sequence[Spectrum]) -> None:
    """Where traces overlap, the best one counts, whatever the order of the files."""
    scan_range = measurement.scan_range

    def quality(each: Spectrum) -> tuple[float, ...]:
        sharpness = -max(each.rbw_hz / scan_range.width_hz, FINAL_RBW_SHARE)
        samples = min(each.dwell_s * scan_range.width_hz, repeatability.PRECISE_SAMPLES)
        ranks = is_final(each, scan_range), not each.bound_only, each.rbws_per_period > 0, sharpness
        return (
            *ranks,
            round(samples),
            -each.rbw_hz,
            -(each.settings.attenuation_db or 0),
            each.dwell_s,
        )

    for spectrum in sorted(spectra, key=quality):
        measurement.add(spectrum)
    half_hz = scan_range.width_hz / 2
    for low_hz, high_hz in measurement.gaps_hz:
        for bridge in bridges(spectra, (low_hz - half_hz, high_hz + half_hz)):
            measurement.add(bridge, (low_hz, high_hz))


def _showing(spectra: Sequence[Spectrum], span_hz: Span, widest_rbw_hz: float) -> list[Spectrum]:
    def shows(each: Spectrum) -> bool:
        low_hz, high_hz = max(each.low_hz, each.loss.low_hz), min(each.high_hz, each.loss.high_hz)
        sharp = max(each.rbw_hz, each.step_hz) <= widest_rbw_hz
        return sharp and low_hz <= span_hz[0] and span_hz[1] <= high_hz

    return [*filter(shows, spectra)] or [*filter(shows, bridges(spectra, span_hz))]


def _best(spectra: Sequence[Spectrum], widest_rbw_hz: float) -> Spectrum | None:
    fit = (each for each in spectra if not each.bound_only and each.rbw_hz <= widest_rbw_hz)
    return max(fit, key=lambda each: each.dwell_s, default=None)


def _carrier_problem(
    spectrum: Spectrum, carrier: Carrier, case: Case, fills_channel: bool
) -> Problem | None:
    """A rough trace is given the benefit of its scatter."""
    samples = max(spectrum.dwell_s * carrier.bandwidth_hz, 1.0)
    sharp = max(spectrum.rbw_hz, spectrum.step_hz) <= carrier.bandwidth_hz * _SHOWS_SHAPE
    shows_shape = sharp and not spectrum.bound_only and samples >= repeatability.PRECISE_SAMPLES
    most_dbm = channel_power.power_dbm(spectrum, carrier) - float(
        to_db(repeatability.lowest(samples))
    )
    return channel_power.missing_carrier(
        spectrum, carrier, fills_channel=fills_channel and shows_shape
    ) or carrier_problem(case.requirements, carrier, most_dbm)


def _carrier_checks(
    step: Step, spectra: Sequence[Spectrum], powers_dbm: list[float], samples: float
) -> list[Check]:
    def spectrum(span_hz: Span, channel_hz: float) -> Spectrum | None:
        widest_hz = channel_hz * _SHOWS_SHAPE
        return _best(_showing(spectra, span_hz, widest_hz), widest_hz)

    readings = CarrierReadings(captures=dict.fromkeys(step.case.carriers, _NEEDS_BENCH))
    if powers_dbm and samples >= repeatability.PRECISE_SAMPLES:
        power_dbm = channel_power.total_dbm(powers_dbm)
        readings = CarrierReadings(power_dbm, samples, spectrum, readings.captures)
        readings = replace(readings, each_carrier_dbm=powers_dbm)
    rough = Problem("coverage", messages.CARRIER_TOO_ROUGH())
    return [
        rough.applied_to(check) if check.verdict == "INCONCLUSIVE" and not check.cause else check
        for check in step.carrier_checks(readings)
    ]
