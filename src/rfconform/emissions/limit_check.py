"""The one limit check: a range becomes a check, whether its traces were swept or saved."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import ratio, to_db
from rfconform.emissions import constants as c
from rfconform.emissions import reasons
from rfconform.emissions.range_measurement import RangeMeasurement, Shares
from rfconform.emissions.window_power import Windows, reach_hz, ripple
from rfconform.limits.requirements import Channel, Mask
from rfconform.messages import emissions as messages
from rfconform.problems import Problem
from rfconform.results import SEVERITY, AbsoluteReading, Check, worst_first


def uncertainty_db(spread_db: float, rbws_per_period: float) -> float:
    """The method's own, with k = 2: repeatability, noise bandwidth, RBW leakage and pulses."""
    repeatability_db = 2 * spread_db / repeatability.SURE_Z
    pulses_db = -float(to_db(1 - ripple(rbws_per_period)))
    return math.hypot(repeatability_db, c.NOISE_BANDWIDTH_DB, 2 * c.LEAKAGE_DB, pulses_db)


def unmeasured_check(rule: Mask | Channel, problem: Problem) -> Check:
    return problem.applied_to(_about(rule))


def check_limit(measurement: RangeMeasurement) -> Check:
    windows, scan_range = measurement.windows, measurement.scan_range
    if windows is None:
        problem = measurement.problem or reasons.not_covered(measurement)
        return unmeasured_check(scan_range.rule, problem)
    check = _measured(measurement, windows)
    if over := windows.lower.max() > 1:
        problems = [reasons.not_the_transmitters(measurement, windows)]
    else:
        problems = [measurement.problem]
        problems += [reasons.not_covered(measurement)] if measurement.gaps_hz else []
        problems += [reasons.contradicted(scan_range, r, windows) for r in measurement.readings]
        problems += [reasons.in_doubt(scan_range, windows)]
    for problem in filter(None, problems):
        return problem.applied_to(check)
    return replace(check, verdict="FAIL" if over else "PASS")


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
    if rough and abs(ratio.margin_db or 0.0) < repeatability.SURE_Z * sigma_db:
        reason = messages.CARRIER_SCATTERS()
        check = Problem("scatter", reason).applied_to(check)
    if not absolute:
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
        absolute=AbsoluteReading(
            rule.absolute_bandwidth_hz or rule.bandwidth_hz,
            other.upper_bound,
            other.uncertainty_db,
            other.method,
            other.settings,
        ),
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


def _measured(measurement: RangeMeasurement, windows: Windows) -> Check:
    worst, scan_range = measurement.worst, measurement.scan_range
    spectrum, center_hz = windows.spectra[worst], float(windows.center_hz[worst])
    sharp = windows.upper[worst] <= windows.level[worst] * ratio(c.LEAKAGE_DB)
    exact = windows.lower[worst] > 1 or (windows.measured[worst] and sharp)
    shown = windows.level if exact else windows.upper
    # The middle of the windows that hold the worst emission whole: for a tone, its frequency.
    alike = abs(windows.center_hz - center_hz) < scan_range.width_hz + 2 * reach_hz(spectrum)
    alike &= (windows.spectra == spectrum) & (shown * ratio(2 * c.REPEATABILITY_DB) >= shown[worst])
    shares = measurement.shares or Shares(0.0, 0.0)
    fails = shares.emission_in(windows.lower[worst]) > 1
    is_near_floor = shares.noise_as_read * ratio(c.NEAR_FLOOR_DB) > shown[worst]
    noise = shares.noise_as_read if fails and is_near_floor else 0.0
    over_db, limit_dbm = float(to_db(shown[worst] - noise)), float(scan_range.limit_dbm(center_hz))
    wide = windows.wide[worst]
    on_floor = windows.level[worst] < 1 and reasons.on_floor(scan_range, windows, worst)
    # A bound has these two in it already.
    doubts = (windows.spread_db[worst], spectrum.rbws_per_period) if exact else (0.0, 0.0)
    in_pauses = shares.in_pauses - noise * (1 - shares.duty)
    rule, overstated = scan_range.rule, bool(in_pauses * ratio(c.NEAR_FLOOR_DB) > shown[worst])
    return replace(
        _about(rule),
        frequency_hz=float(windows.center_hz[alike].mean().round())
        if isinstance(rule, Mask)
        else rule.center_hz,
        value=round(limit_dbm + over_db, 3),
        limit=round(limit_dbm, 3),
        unit="dBm",
        margin_db=round(-over_db, 3) + 0.0,
        upper_bound=not exact or overstated or bool(on_floor),
        uncertainty_db=uncertainty_db(*doubts),
        method="wide search" if wide else "dwell" if windows.measured[worst] else "search",
        settings=spectrum.settings_at(center_hz),
    )
