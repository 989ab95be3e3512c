"""What is wrong with a request, a read-back or a trace, in words; None where nothing is."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from rfconform.bench.roles import AnalyzerAbilities, Capture, Floats, Samples, Sweep

# Outside these lie the makers' marks for "no data" (-999, -1000, 9.9E37), and swapped bytes.
_LOWEST_DBM, _HIGHEST_DBM = -200.0, 100.0


def beyond(sweep: Sweep, can: AnalyzerAbilities) -> str | None:
    if sweep.start_hz == sweep.stop_hz and not (can.has_zero_span and sweep.sweep_time_s):
        return "in zero span" + " with no sweep time" * can.has_zero_span
    if not 0 <= sweep.start_hz <= sweep.stop_hz <= can.max_hz:
        return f"{sweep.start_hz:g} to {sweep.stop_hz:g} Hz: it ends at {can.max_hz:g} Hz"
    if not 0 <= sweep.sweep_time_s <= can.max_sweep_time_s:
        return f"for {sweep.sweep_time_s:g} s: its longest is {can.max_sweep_time_s:g} s"
    if sweep.preamp and not can.has_preamp:
        return "with a preamplifier: it has none"
    if not math.isfinite(sweep.reference_level_dbm):
        return f"with a reference level of {sweep.reference_level_dbm} dBm"
    for name, choices in _listed(can).items():
        if not choices[0] <= getattr(sweep, name) <= choices[-1]:
            return f"with {name} {getattr(sweep, name):g}: it has {choices[0]:g} to {choices[-1]:g}"
    return None


def not_taken(wanted: Sweep, got: Sweep, can: AnalyzerAbilities) -> str | None:
    """A setting may snap to a neighbouring step. The reference level may follow the attenuator."""
    slack_hz = max(2.0, 0.01 * (wanted.stop_hz - wanted.start_hz) / wanted.points)
    taken = {
        "start_hz": abs(got.start_hz - wanted.start_hz) <= slack_hz,
        "stop_hz": abs(got.stop_hz - wanted.stop_hz) <= slack_hz,
        "sweep_time_s": got.sweep_time_s > 0 and got.sweep_time_s >= 0.95 * wanted.sweep_time_s,
    }
    for name, choices in _listed(can).items():
        below = choices[bisect_right(choices, getattr(wanted, name)) - 1]
        above = choices[bisect_left(choices, getattr(wanted, name))]
        slack = 0.01 if name == "rbw_hz" else 0.0
        taken[name] = below * (1 - slack) <= getattr(got, name) <= above * (1 + slack)
    for name in (name for name, is_taken in taken.items() if not is_taken):
        return f"{name} is {getattr(got, name):.12g}, not {getattr(wanted, name):.12g}"
    return None


def invalid(level_dbm: Floats, points: int, previous_dbm: Floats | None) -> str | None:
    if len(level_dbm) != points:
        return f"has {len(level_dbm)} points instead of {points}"
    lowest_dbm, highest_dbm = level_dbm.min(), level_dbm.max()
    if not _LOWEST_DBM < lowest_dbm <= highest_dbm < _HIGHEST_DBM:  # NaN fails this too
        return f"holds values that are not levels ({lowest_dbm:g} to {highest_dbm:g})"
    if lowest_dbm == highest_dbm:
        return "is flat, as if cleared"
    if previous_dbm is not None and np.array_equal(level_dbm, previous_dbm):
        return "is stale: it equals the one before"
    return None


def unusable(
    capture: Capture, bandwidth_hz: float, duration_s: float, previous: Samples | None
) -> str | None:
    samples, rate_hz = capture.samples, capture.sample_rate_hz
    if rate_hz < (bandwidth_hz := capture.bandwidth_hz or bandwidth_hz):
        return f"has {rate_hz:g} samples a second, too few for {bandwidth_hz:g} Hz"
    if len(samples) < max(2.0, duration_s * rate_hz - 1):
        return f"lasts {len(samples) / rate_hz:g} s instead of {duration_s:g} s"
    if not np.abs(samples).max() < 999:  # volts or root milliwatts; NaN fails this too
        return "holds values that are not samples"
    if (samples == samples[0]).all():
        return "is flat, as if cleared"
    if previous is not None and np.array_equal(samples, previous):
        return "is stale: it equals the one before"
    return None


def _listed(can: AnalyzerAbilities) -> dict[str, Sequence[float]]:
    return {"rbw_hz": can.rbws_hz, "points": can.points, "attenuation_db": can.attenuations_db}
