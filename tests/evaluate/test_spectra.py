"""Saved traces as a lab brings them, judged on the row 2010–2025 MHz: −52 dBm in 1 MHz."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rfconform.bench.roles import Sweep
from rfconform.emissions.limit_check import check_limit
from rfconform.evaluate import spectra as saved
from rfconform.formats.loss import Loss
from rfconform.formats.traces.saved import SavedTrace
from tests.emissions.analyzer import row, surveyed, trace

NO_LOSS = Loss((), (0.0,))


def levels(rbw_hz, per_rbw, low_hz=2010e6, high_hz=2025e6, sigma_db=0.0, **signal):
    points = round(per_rbw * (high_hz - low_hz) / rbw_hz) + 1
    swept = trace(
        Sweep(low_hz, high_hz, rbw_hz, points, "rms", 1, 0, 10), **{"floor_dbm_hz": -140, **signal}
    )
    noise_db = np.random.default_rng(0).normal(0, sigma_db, points)
    on_floor = swept.level_dbm < swept.level_dbm.min() + 3
    return swept.frequency_hz, swept.level_dbm + noise_db * on_floor


def spectra(at_hz, level_dbm, rbw_hz, loss=NO_LOSS, **stated):
    keys = {"rbw_hz": rbw_hz, "noise_bandwidth_hz": 1.0645 * rbw_hz, "detector": "rms", **stated}
    return [*saved.spectra_of(SavedTrace(at_hz, level_dbm, Path("t"), "", **keys), loss)]


def judged(*made):
    return check_limit(surveyed(row(), *made))


@pytest.mark.parametrize(("rbw_hz", "per_rbw"), [(1e6, 1), (1e6, 2), (1e6, 60), (30e3, 2)])
@pytest.mark.parametrize("at_hz", [2017e6, 2017.25e6, 2017.5e6])
@pytest.mark.parametrize(("over_db", "verdict"), [(-10, "PASS"), (-1, "PASS"), (1, "FAIL")])
def test_a_lone_tone_in_a_quick_trace_is_read_whole(rbw_hz, per_rbw, at_hz, over_db, verdict):
    made = levels(rbw_hz, per_rbw, sigma_db=1, floor_dbm_hz=-145, tones=[(at_hz, -52 + over_db)])
    check = judged(*spectra(*made, rbw_hz))
    assert (check.verdict, check.value) == (verdict, pytest.approx(-52 + over_db, abs=0.1))
    assert check.frequency_hz == pytest.approx(at_hz, abs=0.5e6)


@pytest.mark.parametrize("rbw_hz", [1e6, 100e3])
def test_a_single_point_over_the_limit_fails(rbw_hz):
    at_hz, level_dbm = levels(rbw_hz, 10)
    level_dbm[len(at_hz) // 2] = -51
    check = judged(*spectra(at_hz, level_dbm, rbw_hz))
    assert (check.verdict, check.value) == ("FAIL", pytest.approx(-51, abs=0.05))


def test_a_block_wider_than_the_band_is_not_summed_as_a_tone():
    made = levels(1e6, 4, blocks=[(2016.7e6, 2018.2e6, -53.5 + 10 * np.log10(1.5))])
    # At this RBW it cannot be told from two tones in one window, which would be over the limit.
    assert judged(*spectra(*made, 1e6, sweep_time_s=1)).cause == "edge"
    at_hz, level_dbm = made
    assert judged(*spectra(at_hz, level_dbm - 1.5, 1e6, sweep_time_s=1)).verdict == "PASS"


@pytest.mark.parametrize("over_db", [-1, 1])
def test_noise_near_the_limit_needs_a_slow_sweep(over_db):
    made = levels(100e3, 2, sigma_db=2, blocks=[(2015e6, 2019e6, -52 + over_db + 6.02)])
    assert judged(*spectra(*made, 100e3, sweep_time_s=0.004)).cause == "scatter"
    slow = judged(*spectra(*made, 100e3, sweep_time_s=1))
    assert slow.verdict == ("FAIL" if over_db > 0 else "PASS")


def test_a_spike_of_noise_is_no_tone():
    at_hz, level_dbm = levels(1e6, 1, floor_dbm_hz=-119)
    level_dbm[7] += 9  # as one in 3,000 single samples is
    level_dbm[::2] += 0.5
    (spectrum,) = spectra(at_hz, level_dbm, 1e6)
    quick = replace(spectrum, dwell_s=1e-6, residual_noise_dbm_hz=-170)
    assert judged(quick).cause == "scatter"


def test_the_loss_is_that_at_the_emission():
    sloping = Loss((2010e6, 2025e6), (0.0, 15.0))
    made = levels(100e3, 2, floor_dbm_hz=-160, tones=[(2020e6, -65)])
    assert judged(*spectra(*made, 100e3, sloping)).value == pytest.approx(-55, abs=0.02)


def test_maximum_hold_proves_no_failure_alone_or_joined():
    tones = [(2016.9e6, -40)]
    held = spectra(*levels(30e3, 2, high_hz=2017e6, tones=tones), 30e3, trace_mode="max hold")
    other = spectra(*levels(100e3, 2, low_hz=2017e6, tones=tones), 100e3)
    assert judged(*held, *other, *saved.bridges(held + other, (2016e6, 2018e6))).cause == "settings"


def test_a_short_trace_with_no_sweep_time_is_trusted_by_its_smoothness():
    assert judged(*spectra(*levels(1e6, 60, floor_dbm_hz=-115), 1e6)).verdict == "PASS"
    rough = levels(1e6, 1, sigma_db=3, floor_dbm_hz=-120)
    assert judged(*spectra(*rough, 1e6)).cause == "scatter"


@pytest.mark.parametrize("detector", ["rms", "peak"])
def test_a_gap_in_a_list_of_ranges_is_not_passed(detector):
    at_hz, level_dbm = levels(100e3, 2)
    kept = abs(at_hz - 2017e6) > 2e6
    check = judged(*spectra(at_hz[kept], level_dbm[kept], 100e3, detector=detector))
    assert (check.cause, check.value < -70) == ("coverage", True)


@pytest.mark.parametrize("stated", [{"detector": "peak", "vbw_hz": 1e3}, {"detector": "sample"}])
def test_a_detector_that_averages_logs_is_read_higher(stated):
    check = judged(*spectra(*levels(100e3, 2, floor_dbm_hz=-130), 100e3, **stated))
    assert check.value == pytest.approx(-70 + 2.51, abs=0.05)


@pytest.mark.parametrize(("over_db", "verdicts"), [(-2, {"PASS", "INCONCLUSIVE"}), (4, {"FAIL"})])
def test_a_tone_where_unlike_traces_meet_is_neither_lost_nor_magnified(over_db, verdicts):
    tones = [(2016.8e6, -52 + over_db)]
    narrow = spectra(*levels(30e3, 2, high_hz=2017e6, tones=tones), 30e3)
    wide = spectra(*levels(1e6, 4, low_hz=2017e6, tones=tones), 1e6)
    (bridge,) = saved.bridges(narrow + wide, (2016e6, 2018e6))
    assert judged(bridge).verdict in verdicts
