"""True margins, by sliding each measurement band over the simulator's own spectrum.

The limits come from rfconform. Nothing else does: not its sweeps, its sums or its judge.
"""

import numpy as np

from rfconform.limits.requirements import Channel, Mask

INTERFERER_HZ = 5e6
_STEPS = 1200


def margin_db(spectrum, rule: Mask | Channel, interferer_hz: float | None = None) -> float:
    """Positive where the limit is met. Infinite where the interferer leaves nothing to judge."""
    if isinstance(rule, Mask):
        (low_hz, high_hz), width_hz = rule.span_hz, rule.bandwidth_hz
        span_hz = low_hz + 2 * rule.open_start, high_hz - 2 * rule.open_stop
        parts = _beside(span_hz, interferer_hz)
        parts = [p for p in parts if p == span_hz or p[1] - p[0] > width_hz - 1]
        return min((_slid(spectrum, p, width_hz, rule.limit_dbm) for p in parts), default=np.inf)
    parts = _beside(rule.span_hz, interferer_hz)
    if sum(high - low for low, high in parts) < 1e6:
        return np.inf
    power_dbm = _dbm(sum(spectrum.power_mw(*part) for part in parts))
    reference_dbm = _dbm(sum(spectrum.power_mw(*carrier.span_hz) for carrier in rule.reference))
    if rule.absolute_bandwidth_hz is None:
        absolute_db = rule.absolute_dbm - power_dbm
    else:
        absolute_db = min(
            _slid(spectrum, part, rule.absolute_bandwidth_hz, lambda _: rule.absolute_dbm)
            for part in parts
        )
    return max(reference_dbm + rule.limit_dbc - power_dbm, absolute_db)


def _beside(span_hz, interferer_hz):
    if interferer_hz is None:
        return [span_hz]
    low_hz, high_hz = span_hz
    below = low_hz, min(high_hz, interferer_hz - INTERFERER_HZ / 2)
    above = max(low_hz, interferer_hz + INTERFERER_HZ / 2), high_hz
    return [(low, high) for low, high in (below, above) if high - low > 1e-3]


def _slid(spectrum, span_hz, width_hz, limit_dbm) -> float:
    """All along the span, more finely over each patch of noise, and up to each tone."""
    low_hz, high_hz = span_hz
    width_hz = min(width_hz, high_hz - low_hz)
    starts = [np.linspace(low_hz, high_hz - width_hz, _STEPS)]
    for patch in spectrum.patches:
        first_hz, last_hz = max(patch.edges_hz[0], low_hz), min(patch.edges_hz[-1], high_hz)
        if first_hz < last_hz:
            starts.append(np.linspace(first_hz - width_hz, last_hz, _STEPS))
    starts += [np.linspace(hz - width_hz + 0.1, hz - 0.1, 21) for hz, _ in spectrum.tones]
    start_hz = np.clip(np.concatenate(starts), low_hz, high_hz - width_hz)
    level_dbm = spectrum.power_dbm(start_hz - 1e-3, start_hz + width_hz + 1e-3)
    return float(np.min(limit_dbm(start_hz + width_hz / 2) - level_dbm))


def _dbm(power_mw) -> float:
    return float(10 * np.log10(power_mw))
