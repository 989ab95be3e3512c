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
        "abilities": _abilities,
        "read-back": _read_back,
        "frequency axis": _axis,
        "fresh traces": _fresh,
        "sweep time": _sweep_time,
        "noise follows RBW": _noise_and_rbw,
        "noise follows attenuation": _noise_and_attenuation,
        "power averaging": _power_averaging,
        "peak detector": _peak,
        "ends of the range": _ends,
        "refuses what it cannot do": _refusal,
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


def _within(found_db: float, due_db: float, tolerance_db: float) -> Outcome:
    detail = f"{found_db:+.2f} dB; {due_db:+.2f} +/- {tolerance_db} dB is due"
    return abs(found_db - due_db) <= tolerance_db, detail


def _abilities(driver: Analyzer) -> Outcome:
    can = driver.abilities
    lists = can.rbws_hz, can.points, can.attenuations_db
    in_order = all(len(each) and list(each) == sorted(set(each)) for each in lists)
    detail = f"to {can.max_hz:g} Hz" if in_order else "its lists of settings must ascend"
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
    return got == asked and not flagged, f"{got}{', but flagged' if flagged else ''}"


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
    return passed, f"{len(axis_hz)} points, {axis_hz[0]:.0f} to {axis_hz[-1]:.0f} Hz"


def _fresh(driver: Analyzer) -> Outcome:
    equal = np.mean(_sweep(driver).level_dbm == _sweep(driver).level_dbm)
    return bool(equal < 0.5), f"{equal:.0%} of the points of two sweeps are equal"


def _sweep_time(driver: Analyzer) -> Outcome:
    """Sixteen times the time leaves a quarter of the scatter, if it is really spent measuring."""
    fast, slow = _sweep(driver, sweep_time_s=0.1), _sweep(driver, sweep_time_s=1.6)
    ratio = np.std(np.diff(slow.level_dbm)) / np.std(np.diff(fast.level_dbm))
    passed = slow.sweep.sweep_time_s >= 1.52 and ratio < 0.5
    return bool(passed), f"{slow.sweep.sweep_time_s:g} s leaves {ratio:.2f} of the scatter of 0.1 s"


def _noise_and_rbw(driver: Analyzer) -> Outcome:
    narrow = _sweep(driver)
    wide = _sweep(driver, rbw_hz=_nearest(driver.abilities.rbws_hz, 1e6))
    due_db = 10 * math.log10(wide.noise_bandwidth_hz / narrow.noise_bandwidth_hz)
    passed, detail = _within(_mean_dbm(wide) - _mean_dbm(narrow), due_db, 0.5)
    ratio = wide.noise_bandwidth_hz / wide.sweep.rbw_hz
    return passed and 0.95 <= ratio <= 1.2, f"{detail}; noise bandwidth {ratio:.3f} x RBW"


def _noise_and_attenuation(driver: Analyzer) -> Outcome:
    low = _sweep(driver)
    high_db = _nearest(driver.abilities.attenuations_db, 30)
    step_db = high_db - low.sweep.attenuation_db
    high = _sweep(driver, attenuation_db=high_db, reference_level_dbm=-20.0 + step_db)
    return _within(_mean_dbm(high) - _mean_dbm(low), step_db, 1.0)


def _power_averaging(driver: Analyzer) -> Outcome:
    """A point of about one sample reads true power however it is averaged. Over many samples,
    averaging the logarithm reads 2.51 dB lower, and averaging the voltage 1.05 dB."""
    can = driver.abilities
    points = _nearest(can.points, 10001)
    span = {"stop_hz": _start_hz(driver) + 20e3 * (points - 1), "points": points}
    brief = _sweep(driver, sweep_time_s=0.0, **span)
    long = _sweep(driver, sweep_time_s=2.0, **span)
    return _within(_mean_dbm(long) - _mean_dbm(brief), 0.0, 0.5)


def _peak(driver: Analyzer) -> Outcome:
    excess_db = _mean_dbm(_sweep(driver, detector="peak")) - _mean_dbm(_sweep(driver))
    return _within(excess_db, 7.5, 5.0)


def _ends(driver: Analyzer) -> Outcome:
    can = driver.abilities
    top = _sweep(driver, start_hz=can.max_hz - 20e6, stop_hz=can.max_hz)
    rbw_hz = _nearest(can.rbws_hz, 1e3)
    bottom = _sweep(driver, start_hz=can.min_hz, stop_hz=can.min_hz + 141e3, rbw_hz=rbw_hz)
    low_hz, high_hz = bottom.sweep.start_hz, top.sweep.stop_hz
    passed = low_hz <= can.min_hz + 10 and high_hz >= can.max_hz - 1e3
    return passed, f"swept from {low_hz:g} Hz and up to {high_hz:g} Hz"


def _refusal(driver: Analyzer) -> Outcome:
    outcome = refuses(lambda: _sweep(driver, stop_hz=2 * driver.abilities.max_hz))
    _sweep(driver)  # and it still works
    return outcome
