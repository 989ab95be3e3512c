"""An analyzer's contract, shown on its own noise."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rfconform.bench.roles import Analyzer, Sweep, Trace
from rfconform_drivers.contract.findings import Finding, Outcome, collect, refuses


def check_analyzer(driver: Analyzer) -> list[Finding]:
    checks = {
        "the reported frequency range and lists of settings are valid": _abilities,
        "the settings read back as they were set": _read_back,
        "the trace points are evenly spaced from start to stop": _axis,
        "each sweep gives a new trace": _fresh,
        "a longer sweep time gives a smoother trace": _sweep_time,
        "the noise floor rises with the RBW": _noise_and_rbw,
        "the noise floor rises with the attenuation": _noise_and_attenuation,
        "power averaging is used, not log or voltage averaging": _power_averaging,
        "the peak detector reads noise higher than the RMS detector": _peak,
        "both ends of the frequency range can be swept": _ends,
        "a sweep above the analyzer's range is refused": _refusal,
    }
    return collect(driver, {name: partial(check, driver) for name, check in checks.items()})


def _nearest(choices: Sequence[float], value: float) -> Any:
    return min(choices, key=lambda choice: abs(choice - value))


def _start_hz(driver: Analyzer) -> float:
    return min(1.2e9, driver.abilities.max_hz / 2)  # clear of the bands in which phones work


def _sweep(driver: Analyzer, **changes: Any) -> Trace:
    """20 MHz of the analyzer's own noise."""
    can = driver.abilities
    start_hz = _start_hz(driver)
    usual = Sweep(
        start_hz=start_hz,
        stop_hz=start_hz + 20e6,
        rbw_hz=_nearest(can.rbws_hz, 100e3),
        points=_nearest(can.points, 1001),
        detector="rms",
        sweep_time_s=0.3,
        reference_level_dbm=-20.0,
        attenuation_db=_nearest(can.attenuations_db, 10),
    )
    return driver.sweep(replace(usual, **changes))


def _mean_dbm(trace: Trace) -> float:
    return 10 * math.log10(np.mean(10 ** (trace.level_dbm / 10)))


def _noise_change(found_db: float, expected_db: float, tolerance_db: float) -> Outcome:
    detail = (
        f"The noise level changed by {found_db:+.2f} dB. The change must be between "
        f"{expected_db - tolerance_db:+.2f} and {expected_db + tolerance_db:+.2f} dB."
    )
    return abs(found_db - expected_db) <= tolerance_db, detail


def _abilities(driver: Analyzer) -> Outcome:
    can = driver.abilities
    lists = can.rbws_hz, can.points, can.attenuations_db
    in_order = all(len(each) and list(each) == sorted(set(each)) for each in lists)
    detail = f"The driver reports a range of {can.min_hz / 1e6:g} to {can.max_hz / 1e6:g} MHz."
    if not in_order:
        detail = "The lists of RBWs, points and attenuations must each ascend, and not be empty."
    return in_order and can.min_hz < can.max_hz, detail


def _read_back(driver: Analyzer) -> Outcome:
    can = driver.abilities
    asked = {
        "rbw_hz": _nearest(can.rbws_hz, 300e3),
        "points": _nearest(can.points, 2001),
        "attenuation_db": _nearest(can.attenuations_db, 20),
        "detector": "peak",
    }
    trace = _sweep(driver, **asked)
    got = {name: getattr(trace.sweep, name) for name in asked}
    flagged = trace.overloaded or trace.uncalibrated
    detail = f"The analyzer was set to {asked}, and reads back {got}."
    if flagged:
        detail += " It marks the sweep as overloaded or uncalibrated."
    return got == asked and not flagged, detail


def _axis(driver: Analyzer) -> Outcome:
    trace = _sweep(driver)
    sweep, axis_hz = trace.sweep, trace.frequency_hz
    step_hz = (sweep.stop_hz - sweep.start_hz) / sweep.points
    passed = (
        len(axis_hz) == len(trace.level_dbm) == sweep.points
        and np.allclose(np.diff(axis_hz), step_hz, rtol=0.02)
        and -1 <= axis_hz[0] - sweep.start_hz <= 0.51 * step_hz
        and -1 <= sweep.stop_hz - axis_hz[-1] <= 0.51 * step_hz
    )
    return passed, (
        f"The trace has {len(axis_hz)} points from {axis_hz[0]:.0f} to {axis_hz[-1]:.0f} Hz. "
        f"The sweep has {sweep.points} points from {sweep.start_hz:.0f} to {sweep.stop_hz:.0f} Hz."
    )


def _fresh(driver: Analyzer) -> Outcome:
    equal = np.mean(_sweep(driver).level_dbm == _sweep(driver).level_dbm)
    detail = f"In two sweeps, {equal:.0%} of the points are equal. Less than 50% may be equal."
    return bool(equal < 0.5), detail


def _sweep_time(driver: Analyzer) -> Outcome:
    """Sixteen times the sweep time leaves a quarter of the trace noise, if it is all measuring."""
    fast, slow = _sweep(driver, sweep_time_s=0.1), _sweep(driver, sweep_time_s=1.6)
    ratio = np.std(np.diff(slow.level_dbm)) / np.std(np.diff(fast.level_dbm))
    passed = slow.sweep.sweep_time_s >= 1.52 and ratio < 0.5
    return bool(passed), (
        f"A sweep time of 1.6 s reads back as {slow.sweep.sweep_time_s:g} s, and must be at least "
        f"1.52 s. The trace noise is then {ratio:.2f} times that of a 0.1 s sweep, and must be "
        "less than 0.5 times."
    )


def _noise_and_rbw(driver: Analyzer) -> Outcome:
    narrow = _sweep(driver)
    wide = _sweep(driver, rbw_hz=_nearest(driver.abilities.rbws_hz, 1e6))
    expected_db = 10 * math.log10(wide.noise_bandwidth_hz / narrow.noise_bandwidth_hz)
    passed, detail = _noise_change(_mean_dbm(wide) - _mean_dbm(narrow), expected_db, 0.5)
    ratio = wide.noise_bandwidth_hz / wide.sweep.rbw_hz
    detail += f" The driver's noise bandwidth is {ratio:.3f} x RBW, and must be 0.95 to 1.2 x RBW."
    return passed and 0.95 <= ratio <= 1.2, detail


def _noise_and_attenuation(driver: Analyzer) -> Outcome:
    low = _sweep(driver)
    high_db = _nearest(driver.abilities.attenuations_db, 30)
    step_db = high_db - low.sweep.attenuation_db
    high = _sweep(driver, attenuation_db=high_db, reference_level_dbm=-20.0 + step_db)
    return _noise_change(_mean_dbm(high) - _mean_dbm(low), step_db, 1.0)


def _power_averaging(driver: Analyzer) -> Outcome:
    """A point of about one sample reads true power however it is averaged. Over many samples,
    averaging the logarithm reads 2.51 dB lower, and averaging the voltage 1.05 dB."""
    can = driver.abilities
    points = _nearest(can.points, 10001)
    span = {"stop_hz": _start_hz(driver) + 20e3 * (points - 1), "points": points}
    brief = _sweep(driver, sweep_time_s=0.0, **span)
    long = _sweep(driver, sweep_time_s=2.0, **span)
    return _noise_change(_mean_dbm(long) - _mean_dbm(brief), 0.0, 0.5)


def _peak(driver: Analyzer) -> Outcome:
    excess_db = _mean_dbm(_sweep(driver, detector="peak")) - _mean_dbm(_sweep(driver))
    return _noise_change(excess_db, 7.5, 5.0)


def _ends(driver: Analyzer) -> Outcome:
    can = driver.abilities
    top = _sweep(driver, start_hz=can.max_hz - 20e6, stop_hz=can.max_hz)
    rbw_hz = _nearest(can.rbws_hz, 1e3)
    bottom = _sweep(driver, start_hz=can.min_hz, stop_hz=can.min_hz + 141e3, rbw_hz=rbw_hz)
    low_hz, high_hz = bottom.sweep.start_hz, top.sweep.stop_hz
    passed = low_hz <= can.min_hz + 10 and high_hz >= can.max_hz - 1e3
    return passed, (
        f"The sweeps reached {low_hz / 1e6:g} MHz and {high_hz / 1e6:g} MHz. The driver reports "
        f"a range of {can.min_hz / 1e6:g} to {can.max_hz / 1e6:g} MHz."
    )


def _refusal(driver: Analyzer) -> Outcome:
    outcome = refuses(lambda: _sweep(driver, stop_hz=2 * driver.abilities.max_hz))
    _sweep(driver)  # and it still works
    return outcome
