import numpy as np
import pytest

from rfconform.analysis.bursts import Bursts, bursts_in, share_between_bursts

POINT_S = 21e-6


def zero_span(spans_s, period_s, phase_s, floor=1e-6):
    """Each point is the mean of 21 instants, with the scatter of 170 samples."""
    time_s = (np.arange(2001 * 21) * 1e-6 + phase_s) % period_s
    on = sum((time_s >= start_s) & (time_s < stop_s) for start_s, stop_s in spans_s)
    scatter = np.random.default_rng(0).gamma(170, 1 / 170, 2001)
    return (on.reshape(-1, 21).mean(axis=1) + floor) * scatter


@pytest.mark.parametrize(
    ("spans_s", "period_s", "duty"),
    [
        ([(0, 8e-3)], 10e-3, 0.8),
        ([(0, 3.7e-3)], 5e-3, 0.74),
        ([(0, 0.5e-3)], 2.5e-3, 0.2),
        ([(0, 1e-3), (2e-3, 5e-3), (7e-3, 8e-3)], 10e-3, 0.5),
        ([(0, 5e-3)], 20e-3, 0.25),
    ],
)
def test_period_and_duty_at_any_phase(spans_s, period_s, duty):
    for phase_s in np.linspace(0, period_s, 13):
        found = bursts_in(zero_span(spans_s, period_s, phase_s), POINT_S)
        assert (found.period_s, found.duty) == pytest.approx((period_s, duty), rel=0.01)


def test_a_level_that_only_varies_is_no_burst():
    assert bursts_in(zero_span([(0, 5e-3)], 10e-3, 0, floor=0.1), POINT_S) == Bursts()


@pytest.mark.parametrize("spans_s", [[(0, 30e-3)], [(0, 4e-3), (10e-3, 15e-3), (20e-3, 23e-3)]])
def test_a_pattern_that_does_not_repeat_is_none(spans_s):
    assert bursts_in(zero_span(spans_s, 0.1, 0), POINT_S) is None


def test_a_dwell_holds_whole_bursts():
    found = [Bursts(period_s, 0.5).whole_periods_s(0.01) for period_s in (0.003, 0.00499, 0.02)]
    assert found == pytest.approx([0.012, 0.00998, 0.02])


@pytest.mark.parametrize(("floor", "share"), [(1e-6, 0), (1, 0.8 / 1.2), (1e6, 0.8)])
def test_the_share_of_power_in_the_pauses(floor, share):
    level_mw = zero_span([(0, 2e-3)], 10e-3, 1e-3, floor)
    assert share_between_bursts(level_mw, POINT_S, 8e6, Bursts(0.01, 0.2)) == pytest.approx(
        share, abs=0.02
    )


def test_pulses_that_come_in_every_pause_are_not_taken_for_bursts():
    level_mw = zero_span([(0, 0.5e-3)], 7e-3, 0)
    assert share_between_bursts(level_mw, POINT_S, 8e6, Bursts(0.01, 0.2)) == pytest.approx(0.8)


def test_steady_noise_in_a_narrow_rbw_is_not_taken_for_bursts():
    for seed in range(20):
        level_mw = np.random.default_rng(seed).gamma(0.6, 1, 2001)  # 110 kHz for 5 µs
        share = share_between_bursts(level_mw, 5.25e-6, 110e3, Bursts(2.5e-3, 0.8))
        assert share == pytest.approx(0.2, rel=0.05)
