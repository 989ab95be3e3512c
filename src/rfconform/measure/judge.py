"""The one judge: a survey becomes a check, whether its traces were swept or read from files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from rfconform.config.units import format_hz, format_span
from rfconform.limits.requirements import Channel, Mask
from rfconform.measure import scatter
from rfconform.measure.attribution import Shares, attribute, of_limit
from rfconform.measure.spectrum import to_db
from rfconform.measure.survey import Bands, Problem, Survey
from rfconform.results import SEVERITY, Check, worst_first


def unmeasured(rule: Mask | Channel, problem: Problem) -> Check:
    return problem.applied_to(_about(rule))


def judge(survey: Survey, *, must_step: bool = True) -> Check:
    """`must_step`: a failure counts only once the attenuation was stepped to test it."""
    bands = survey.bands
    if bands is None:
        return unmeasured(survey.target.rule, survey.problem or _not_covered(survey))
    problem: Problem | None
    if bands.over.any():
        problem = _not_the_transmitters(bands, survey, must_step)
    elif survey.problem or survey.gaps_hz:
        problem = survey.problem or _not_covered(survey)
    else:
        problem = _contradicted(bands) or _in_doubt(bands)
    check = _measured(bands)
    if problem:
        return problem.applied_to(check)
    return replace(check, verdict="FAIL" if bands.over.any() else "PASS")


def as_ratio(
    ratio: Check,
    rule: Channel,
    reference_dbm: float,
    reference_samples: float,
    absolute: Sequence[Check],
) -> Check:
    """A channel's check in dBc. It passes on its ratio, or else on its absolute limit."""
    if ratio.value is None:
        return ratio
    value_dbc = round(ratio.value - reference_dbm, 3)
    sigma_db = scatter.sigma_db(reference_samples)
    check = replace(ratio, value=value_dbc, limit=rule.limit_dbc, unit="dBc", decided_by="ratio")
    check = replace(check, uncertainty_db=math.hypot(ratio.uncertainty_db or 0.0, 2 * sigma_db))
    rough = reference_samples < scatter.PRECISE_SAMPLES and not check.cause
    if rough and abs(ratio.margin_db or 0.0) < 4 * sigma_db:
        reason = "Too near the limit for the scatter of the carrier's power. Sweep it more slowly."
        check = Problem("scatter", reason).applied_to(check)
    if check.verdict == "PASS" or not absolute:
        return check
    other = min(absolute, key=worst_first)
    check = replace(check, absolute_dbm=other.value, absolute_limit_dbm=rule.absolute_dbm)
    if _nearer_a_pass(other) <= _nearer_a_pass(check):
        return check
    return replace(
        check,
        verdict=other.verdict,
        cause=other.cause,
        reason=other.reason,
        margin_db=other.margin_db,
        decided_by="absolute",
    )


def worst_of_each(checks: Iterable[Check]) -> list[Check]:
    """A row that was measured in parts is as good as its worst part."""
    worst: dict[object, Check] = {}
    for check in checks:
        worst[check.key] = min(worst.get(check.key, check), check, key=worst_first)
    return list(worst.values())


def _nearer_a_pass(check: Check) -> tuple[int, float]:
    return SEVERITY.index(check.verdict), -math.inf if check.margin_db is None else check.margin_db


def _about(rule: Mask | Channel) -> Check:
    """A rule's check before anything is known."""
    if isinstance(rule, Mask):
        start_hz, stop_hz = rule.start_hz, rule.stop_hz
        limit = round(float(rule.limit_dbm((start_hz + stop_hz) / 2)), 3)
    else:
        (start_hz, stop_hz), limit = rule.span_hz, rule.limit_dbc
    return Check(
        test=rule.test if isinstance(rule, Mask) else "aclr",
        clause=rule.clause,
        verdict="INCONCLUSIVE",
        frequency_hz=(start_hz + stop_hz) / 2,
        bandwidth_hz=rule.bandwidth_hz,
        limit=limit,
        unit="dBm" if isinstance(rule, Mask) else "dBc",
        name=rule.name,
        start_hz=start_hz,
        stop_hz=stop_hz,
        source=rule.source,
    )


def _measured(bands: Bands) -> Check:
    worst, rule = bands.worst, bands.target.rule
    readings = bands.readings_at(worst)
    exact = bool(bands.over[worst] or (bands.precise[worst] and not bands.blurred[worst]))
    fraction_db = float(to_db((bands.level if exact else bands.upper)[worst]))
    limit_dbm, center_hz = float(to_db(bands.limit_mw[worst])), float(bands.center_hz[worst])
    wide = readings.sharpness > 1.1
    on_floor = bands.level[worst] < min(10 * of_limit(bands, readings.spectrum.floor_dbm_hz), 1)
    return replace(
        _about(rule),
        frequency_hz=round(_middle_hz(bands), 0) if isinstance(rule, Mask) else rule.center_hz,
        value=round(limit_dbm + fraction_db, 3),
        limit=round(limit_dbm, 3),
        unit="dBm",
        margin_db=round(-fraction_db, 3) + 0.0,
        upper_bound=bool(wide or on_floor or readings.in_skirt or not exact),
        uncertainty_db=2 * scatter.sigma_db(bands.samples[worst]),
        method="wide search" if wide else "dwell" if bands.precise[worst] else "search",
        settings=readings.spectrum.settings_at(center_hz),
    )


def _middle_hz(bands: Bands) -> float:
    """The middle of the bands that hold the worst emission whole: for a tone, its frequency."""
    worst, center_hz = bands.worst, bands.center_hz
    alike = abs(center_hz - center_hz[worst]) < bands.target.width_hz
    alike &= (bands.source == bands.source[worst]) & (bands.limit_mw == bands.limit_mw[worst])
    alike &= bands.level > 0.9 * bands.level[worst]
    return float(center_hz[alike].mean() if bands.confirmed[worst] else center_hz[worst])


def _not_covered(survey: Survey) -> Problem:
    target = survey.target
    low_hz, high_hz = survey.gaps_hz[0]
    half_hz = target.width_hz / 2
    span = format_span(round(low_hz - half_hz, -2), round(high_hz + half_hz, -2))
    for spectrum in survey.too_sparse:
        if spectrum.low_hz < high_hz and spectrum.high_hz > low_hz:
            return Problem(
                "settings",
                f"The trace over {span} has a point every {format_hz(round(spectrum.step_hz))} "
                f"with an RBW of {format_hz(spectrum.rbw_hz)}, so an emission can hide between "
                "points. Sweep with more points or less span: two points per RBW.",
            )
    return Problem("coverage", f"No trace covers {span}. Add one that does.")


def _not_the_transmitters(bands: Bands, survey: Survey, must_step: bool) -> Problem | None:
    shares = attribute(bands)
    if shares is None and must_step:
        return survey.problem or Problem(
            "floor",
            "The reading is over the limit, but the attenuation could not be stepped to tell it "
            "from the analyzer's own. Put more loss before the analyzer.",
        )
    level = float(bands.level[bands.worst])
    # A saved trace's floor is only assumed, and gives way to one that was measured.
    noise_dbm_hz = bands.readings_at(bands.worst).spectrum.own_noise_dbm_hz
    steady = of_limit(bands, noise_dbm_hz) if must_step or shares is None else 0.0
    shares = shares or Shares(float(bands.least[bands.worst]), 0.0, 0.0)
    if shares.transmitter - steady > 1:
        return None
    missing_db = float(to_db(level))
    if shares.transmitter - steady > 0.9 * level:
        return Problem(
            "scatter",
            f"The reading is {missing_db:.2f} dB over the limit, which is too little to tell from "
            "the bench's own share in it. Lower the emission, or use a route with less loss.",
        )
    own = "noise" if shares.noise + steady >= shares.distortion else "distortion"
    return Problem(
        "floor" if own == "noise" else "distortion",
        f"The bench's own {own} can explain the reading, which is over the limit. At "
        f"least {missing_db:.1f} dB of dynamic range is missing. Add a route with a "
        "filter that rejects the carrier" + (", and with less loss." if own == "noise" else "."),
    )


def _contradicted(bands: Bands) -> Problem | None:
    """An emission that one sweep saw and a later one did not has not been shown to pass."""
    for each in bands.readings:
        least = each.lower_mw / each.limit_mw / scatter.highest(each.samples, z=6)
        band = min(
            int(np.searchsorted(bands.center_hz, each.center_hz[least.argmax()])),
            len(bands.level) - 1,
        )
        # At another attenuation, the analyzer's own share can make the difference.
        if least.max() > 1.1 and each.attenuation_db == bands.readings_at(band).attenuation_db:
            at = format_hz(round(each.center_hz[least.argmax()]))
            return Problem(
                "scatter",
                f"One sweep read over the limit at {at} and another under it. The emission, or "
                "the carrier, comes and goes. Make the transmitter steady, and measure again.",
            )
    return None


def _in_doubt(bands: Bands) -> Problem | None:
    worst = int(np.argmax(bands.ceiling))
    if bands.ceiling[worst] <= bands.target.accepted * (1 + 1e-9):
        return None
    readings, target = bands.readings_at(worst), bands.target
    at, settings = format_hz(round(bands.center_hz[worst])), readings.spectrum.settings
    if bands.ceiling[worst] <= 1:
        return Problem(
            "guard",
            f"Under the limit at {at}, but by less than the guard of {target.guard_db:.2f} dB. "
            "Lower the emission, or the measurement's uncertainty.",
        )
    if readings.spectrum.bound_only or readings.sharpness > 1.1:
        return Problem(
            "settings",
            f"Over the limit at {at} with detector {settings.detector} and an RBW of "
            f"{format_hz(settings.rbw_hz)}, which read high and cannot prove a failure. Sweep "
            f"with the RMS detector and an RBW of {format_hz(round(target.width_hz / 10))}.",
        )
    if bands.precise[worst] and bands.upper[worst] > 1.12 * bands.lower[worst]:
        return Problem(
            "edge",
            f"At an RBW of {format_hz(settings.rbw_hz)}, an emission near {at} cannot be placed "
            "inside or outside the measurement band. Look at it with a narrower RBW.",
        )
    return Problem(
        "scatter",
        f"Too near the limit at {at} for the time spent there: the reading scatters by "
        f"{2 * scatter.sigma_db(bands.samples[worst]):.1f} dB (2σ). Sweep that band more slowly.",
    )
