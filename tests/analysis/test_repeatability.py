from dataclasses import replace

import numpy as np
import pytest

from rfconform.analysis import repeatability
from tests.emissions.analyzer import spectrum


@pytest.mark.parametrize("samples", [1, 2.5, 8, 60, 1900])
def test_the_quantiles_are_those_of_a_gamma_distribution(samples):
    readings = np.random.default_rng(1).gamma(samples, 1 / samples, 400_000)
    assert 0.0003 < np.mean(readings < repeatability.lowest(samples)) < 0.0013
    assert 0.0008 < np.mean(readings > repeatability.highest(samples, z=3)) < 0.0018


def test_precise_means_a_fifth_of_a_decibel_at_two_sigma():
    assert 2 * repeatability.sigma_db(repeatability.PRECISE_SAMPLES) == pytest.approx(
        0.2, abs=0.001
    )


@pytest.mark.parametrize("margin_db", [1, 3, 10, 20])
def test_the_samples_to_clear_a_margin_do_clear_it(margin_db):
    samples = repeatability.samples_to_clear(margin_db)
    assert repeatability.highest(samples, z=3) / repeatability.lowest(samples) < 10 ** (
        margin_db / 10
    )


def counted(noisy, **signal):
    swept = spectrum(2e9, 2.002e9, 30e3, **signal)
    if noisy:
        per_bin = swept.dwell_s * swept.step_hz
        luck = np.random.default_rng(2).gamma(per_bin, 1 / per_bin, len(swept.level_mw))
        swept = replace(swept, level_mw=swept.level_mw * luck)
    return repeatability.samples_in(swept, np.array([2.0005e9]), np.array([2.0015e9]), 4000).item()


def test_noise_that_fills_a_quarter_of_a_band_has_a_quarter_of_the_samples():
    assert counted(True, floor_dbm_hz=-100) == pytest.approx(4000, rel=0.02)
    assert counted(True, blocks=[(2.0009e9, 2.00115e9, -30)]) == pytest.approx(1000, rel=0.1)


def test_a_tone_is_told_from_narrow_noise_by_its_smoothness():
    assert counted(False, tones=[(2.001e9, -30)]) == 4000
    assert counted(True, tones=[(2.001e9, -30)]) < 300
