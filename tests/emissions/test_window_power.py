"""Bounds against closed forms, and the manual's worked example."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import to_db
from rfconform.emissions import constants
from rfconform.emissions.attenuator_step_test import split_by_source
from rfconform.emissions.limit_check import uncertainty_db
from rfconform.emissions.window_power import read, ripple
from tests.emissions.analyzer import row, spectrum


def shortest_pulse(rbw_hz, per_rbw, speed, at_hz, phase):
    """A tone with a mean of -52 dBm that is on for one instant of each period."""
    swept = spectrum(1970e6, 2060e6, rbw_hz, per_rbw=per_rbw, per_mhz=1e9, saved=False)
    seen_hz = at_hz + (np.arange(-9, 10) + phase) * speed * rbw_hz
    passed_mw = 10**-5.2 * 2 ** -((2 * (seen_hz - at_hz) / rbw_hz) ** 2)
    points_mw, _ = np.histogram(seen_hz, swept.edges_hz, weights=passed_mw)
    level_mw = swept.level_mw + points_mw * speed * rbw_hz / swept.step_hz
    return replace(swept, level_mw=level_mw, rbws_per_period=speed)


@pytest.mark.parametrize("rbw_hz", [300e3, 1e6, 3e6])
@pytest.mark.parametrize(
    ("speed", "per_rbw"),
    [
        (constants.PRESCAN_RBWS_PER_PERIOD, constants.PRESCAN_POINTS_PER_RBW),
        (constants.FINAL_RBWS_PER_PERIOD, constants.FINAL_POINTS_PER_RBW),
    ],
)
def test_no_phase_or_place_hides_a_pulse_from_the_bound(rbw_hz, speed, per_rbw):
    rng, scan_range = np.random.default_rng(0), row()
    for at_hz in (2010e6, 2025e6, 2010.1e6, *rng.uniform(2010e6, 2025e6, 5)):
        for phase in np.arange(0, 1, 1 / 8):
            swept = shortest_pulse(rbw_hz, per_rbw, speed, at_hz, phase)
            bound_db = to_db(read(swept, scan_range, scan_range.centers_hz).upper.max())
            assert -0.25 < bound_db < 12, (at_hz, phase)


@pytest.mark.parametrize("speed", [0.9, 1.25, 1.7])
def test_the_ripple_is_that_of_a_gaussian_filter_sampled_once_a_period(speed):
    away = np.add.outer(np.linspace(0, 1, 41), np.arange(-9, 10)) * speed
    sums = (2 ** -((2 * away) ** 2)).sum(axis=1) * speed / 1.0645
    assert 1 - sums.min() == approx(ripple(speed), rel=0.03)


def test_the_worked_example_of_the_manual():
    assert (to_db(1 - ripple(1.7)), to_db(repeatability.lowest(300))) == approx(
        (-3.8, -0.81), abs=0.01
    )
    readings = np.array([6.62, 6.70, 6.75, 6.69])
    assert to_db(readings.mean() / 1e3 * 20.6 / 348.5) + 22 == approx(-12.03, abs=0.005)
    spread_db = 4.34 * repeatability.student_t(4) * readings.std(ddof=1) / readings.mean() / 2
    assert spread_db == approx(0.18, abs=0.005)
    assert split_by_source([1.250, 1.253, 1.90], [6, 24]) == approx((0.0026, 0.0064), abs=1e-4)
    assert math.hypot(uncertainty_db(spread_db, 0.9), 0.5) == approx(0.58, abs=0.005)
