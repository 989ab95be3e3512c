import numpy as np
import pytest

from rfconform.analysis import repeatability


@pytest.mark.parametrize("samples", [1, 2.5, 8, 60, 1900])
def test_the_quantiles_are_those_of_a_gamma_distribution_or_beyond(samples):
    readings = np.random.default_rng(1).gamma(samples, 1 / samples, 2_000_000)
    assert 0.0002 < np.mean(readings < repeatability.lowest(samples)) < 0.0011
    assert np.mean(readings > repeatability.highest(samples)) < 1e-5
    assert repeatability.highest(samples) < 1.25 * readings.max()


def test_precise_means_a_fifth_of_a_decibel_at_two_sigma():
    sigma_db = repeatability.sigma_db(repeatability.PRECISE_SAMPLES)
    assert 2 * sigma_db == pytest.approx(0.2, abs=0.001)


@pytest.mark.parametrize(("count", "t"), [(4, 10.215), (16, 3.733), (64, 3.225)])
def test_student_s_t_is_that_of_the_tables_for_one_in_a_thousand(count, t):
    assert repeatability.student_t(count) == pytest.approx(t, rel=0.015)
