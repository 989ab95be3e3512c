"""The one judge: a survey becomes a check, whether its traces were swept or read from files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import to_db
from rfconform.emissions import reasons
from rfconform.emissions.attenuator_step_test import on_floor
from rfconform.emissions.range_measurement import RangeMeasurement, Windows
from rfconform.limits.requirements import Channel, Mask
from rfconform.problems import Problem
from rfconform.results import SEVERITY, Check, worst_first


def unmeasured_check(rule: Mask | Channel, problem: Problem) -> Check:
    return problem.applied_to(_about(rule))


def check_limit(measurement: RangeMeasurement, *, must_step: bool = True) -> Check:
    """`must_step`: a failure counts only once the attenuation was stepped to test it."""
    bands = measurement.bands
    if bands is None:
        return unmeasured_check(
            measurement.scan_range.rule, measurement.problem or reasons.not_covered(measurement)
        )
    problem: Problem | None
    if bands.over.any():
        problem = reasons.not_the_transmitters(bands, measurement, must_step)
    elif measurement.problem or measurement.gaps_hz:
        problem = measurement.problem or reasons.not_covered(measurement)
    else:
        problem = reasons.contradicted(bands) or reasons.in_doubt(bands)
    check = _measured(bands)
    if problem:
        return problem.applied_to(check)
    return replace(check, verdict="FAIL" if bands.over.any() else "PASS")


def as_aclr(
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
    sigma_db = repeatability.sigma_db(reference_samples)
    check = replace(ratio, value=value_dbc, limit=rule.limit_dbc, unit="dBc", decided_by="ratio")
    check = replace(check, uncertainty_db=math.hypot(ratio.uncertainty_db or 0.0, 2 * sigma_db))
    rough = reference_samples < repeatability.PRECISE_SAMPLES and not check.cause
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
        test=rule.test,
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


def _measured(bands: Windows) -> Check:
    worst, rule = bands.worst, bands.scan_range.rule
    readings = bands.readings_at(worst)
    exact = bool(bands.over[worst] or (bands.precise[worst] and not bands.blurred[worst]))
    fraction_db = float(to_db((bands.level if exact else bands.upper)[worst]))
    limit_dbm, center_hz = float(to_db(bands.limit_mw[worst])), float(bands.center_hz[worst])
    return replace(
        _about(rule),
        frequency_hz=round(_middle_hz(bands), 0) if isinstance(rule, Mask) else rule.center_hz,
        value=round(limit_dbm + fraction_db, 3),
        limit=round(limit_dbm, 3),
        unit="dBm",
        margin_db=round(-fraction_db, 3) + 0.0,
        upper_bound=readings.wide or readings.in_skirt or on_floor(bands) or not exact,
        uncertainty_db=2 * repeatability.sigma_db(bands.samples[worst]),
        method="wide search" if readings.wide else "dwell" if bands.precise[worst] else "search",
        settings=readings.spectrum.settings_at(center_hz),
    )


def _middle_hz(bands: Windows) -> float:
    """The middle of the bands that hold the worst emission whole: for a tone, its frequency."""
    worst, center_hz = bands.worst, bands.center_hz
    alike = abs(center_hz - center_hz[worst]) < bands.scan_range.width_hz
    alike &= (bands.source == bands.source[worst]) & (bands.limit_mw == bands.limit_mw[worst])
    alike &= bands.level >= 0.9 * bands.level[worst]
    return float(center_hz[alike].mean())
