from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from rfconform.emissions.attenuator_step_test import split_by_source, step_attenuator
from rfconform.emissions.checks import emission_checks
from rfconform.emissions.final_measurement import FinalMeasurement
from rfconform.emissions.limit_check import check_limit, worst_of_each
from rfconform.emissions.range_measurement import RangeMeasurement, Shares
from rfconform.limits.requirements import Channel
from rfconform.limits.scan_ranges import ScanRange, SweepOverride
from rfconform.problems import Problem
from tests.emissions.analyzer import CARRIER, path, route, row, spectrum, surveyed

LOW, HIGH = 2009e6, 2026e6


def judged(scan_range=None, rbw_hz=100e3, **keys):
    return check_limit(surveyed(scan_range or row(), spectrum(LOW, HIGH, rbw_hz, **keys)))


@pytest.mark.parametrize(("level_dbm", "verdict"), [(-52.02, "PASS"), (-51.98, "FAIL")])
def test_the_verdict_turns_at_the_limit(level_dbm, verdict):
    check = judged(tones=[(2017.3e6, level_dbm)])
    assert (check.verdict, check.upper_bound, check.method) == (verdict, False, "dwell")
    assert (check.value, check.limit) == pytest.approx((level_dbm, -52), abs=0.002)
    assert check.margin_db == pytest.approx(-52 - level_dbm, abs=0.002)
    assert check.frequency_hz == pytest.approx(2017.3e6, abs=15e3)


def test_a_value_equal_to_its_limit_passes():
    check = judged(floor_dbm_hz=-112)
    assert (check.verdict, check.margin_db) == ("PASS", 0)


def test_two_tones_in_one_band_add():
    check = judged(rbw_hz=10e3, tones=[(2017e6, -54.5), (2017.9e6, -54.5)])
    assert (check.verdict, check.value) == ("FAIL", pytest.approx(-51.49, abs=0.01))


def test_two_tones_that_blur_has_half_hidden_do_not_pass():
    assert judged(tones=[(2017e6, -54.5), (2017.99e6, -54.5)]).verdict == "INCONCLUSIVE"


def test_a_block_as_wide_as_the_band_does_not_pass_on_what_blur_left_of_it():
    check = judged(rbw_hz=300e3, blocks=[(2017e6, 2018e6, -51.8)])
    assert (check.verdict, check.upper_bound) == ("INCONCLUSIVE", True)


@pytest.mark.parametrize("edge_hz", [2010e6, 2025e6])
def test_a_tone_on_the_edge_is_in_doubt_until_the_finest_rbw_counts_it_in_full(edge_hz):
    rough = spectrum(LOW, HIGH, 100e3, tones=[(edge_hz, -51.5)])
    fine = spectrum(edge_hz - 1.5e6, edge_hz + 1.5e6, 1e3, per_mhz=5000, tones=[(edge_hz, -51.5)])
    assert check_limit(surveyed(row(), rough)).cause == "edge"
    check = check_limit(surveyed(row(), rough, fine))
    assert (check.verdict, check.value) == ("FAIL", pytest.approx(-51.5, abs=0.02))


def test_a_strong_tone_just_outside_never_fails_the_row():
    tones = [(2025.02e6, -20)]
    rough = spectrum(LOW, HIGH, 100e3, tones=tones)
    fine = spectrum(2023e6, 2025.1e6, 3e3, per_mhz=5000, tones=tones)
    assert check_limit(surveyed(row(), rough)).verdict == "INCONCLUSIVE"
    assert check_limit(surveyed(row(), rough, fine)).verdict == "PASS"


def test_few_samples_prove_only_a_wide_margin():
    assert judged(rbw_hz=1e6, per_mhz=2.5, floor_dbm_hz=-122).cause == "scatter"
    assert judged(rbw_hz=1e6, per_mhz=2.5, floor_dbm_hz=-109).cause == "scatter"
    check = judged(rbw_hz=1e6, per_mhz=2.5, floor_dbm_hz=-130)
    assert (check.verdict, check.upper_bound, check.method) == ("PASS", True, "search")


@pytest.mark.parametrize("keys", [{"detector": "peak"}, {"rbw_hz": 3e6}])
def test_a_peak_or_a_wide_sweep_proves_a_pass_and_never_a_failure(keys):
    passed = judged(tones=[(2017e6, -55)], **keys)
    assert (passed.verdict, passed.upper_bound) == ("PASS", True)
    assert passed.value > -55.01
    assert judged(tones=[(2017e6, -30)], **keys).cause == "settings"


@pytest.mark.parametrize("offset_hz", np.linspace(0, 500e3, 5))
@pytest.mark.parametrize("per_rbw", [1, 2, 8])
def test_a_search_at_the_measurement_bandwidth_bounds_a_tone_between_bins(offset_hz, per_rbw):
    check = judged(rbw_hz=1e6, per_rbw=per_rbw, tones=[(2017e6 + offset_hz, -60)])
    assert -60.01 < check.value < -58


def test_a_hole_between_traces_is_not_passed():
    check = check_limit(
        surveyed(row(), spectrum(LOW, 2016e6, 100e3), spectrum(2016.2e6, HIGH, 100e3))
    )
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "coverage")
    overlapping = spectrum(LOW, 2017e6, 100e3), spectrum(2016e6, HIGH, 100e3)
    assert check_limit(surveyed(row(), *overlapping)).verdict == "PASS"


def test_points_too_far_apart_show_nothing():
    check = judged(per_rbw=0.2)
    assert (check.cause, check.value) == ("settings", None)


def test_the_order_of_the_sweeps_does_not_matter():
    signal = {"tones": [(2017e6, -53)], "floor_dbm_hz": -125}
    spectra = [
        spectrum(LOW, HIGH, 1e6, per_mhz=100, **signal),
        spectrum(2015e6, 2019e6, 300e3, per_mhz=400, **signal),
        spectrum(2015.5e6, 2018.5e6, 100e3, **signal),
    ]
    (check,) = {check_limit(surveyed(row(), *order)) for order in permutations(spectra)}
    assert check.settings.rbw_hz == 100e3


@pytest.mark.parametrize("attenuation_db", [6, 10, 16])
def test_an_emission_that_comes_and_goes_is_not_passed(attenuation_db):
    seen = spectrum(
        LOW, HIGH, 300e3, per_mhz=400, attenuation_db=attenuation_db, tones=[(2017e6, -40)]
    )
    check = check_limit(surveyed(row(), seen, spectrum(LOW, HIGH, 100e3)))
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "scatter")


@pytest.mark.parametrize("attenuation_db", [4, 22])
def test_a_reading_that_another_attenuation_explains_does_not_spoil_a_pass(attenuation_db):
    own = spectrum(LOW, HIGH, 300e3, per_mhz=400, attenuation_db=attenuation_db, floor_dbm_hz=-108)
    assert (
        check_limit(surveyed(row(), own, spectrum(LOW, HIGH, 100e3, floor_dbm_hz=-120))).cause
        is None
    )


@pytest.mark.parametrize("rbw_hz", [500e3, 1e6])
def test_a_block_that_a_coarse_filter_has_flattened_does_not_pass(rbw_hz):
    assert judged(rbw_hz=rbw_hz, blocks=[(2017e6, 2018e6, -51.6)]).verdict == "INCONCLUSIVE"


def test_a_flat_floor_at_the_measurement_bandwidth_is_read_by_the_noise_bandwidth():
    assert judged(rbw_hz=1e6, floor_dbm_hz=-113).value == pytest.approx(-53, abs=0.01)


@pytest.mark.parametrize("per_rbw", [1, 1.25])
@pytest.mark.parametrize("outside_hz", np.linspace(10e3, 200e3, 6))
def test_coarse_points_do_not_carry_a_legal_tone_into_the_row(per_rbw, outside_hz):
    tones = [(2010e6 - outside_hz, -25)]
    for low_hz in np.linspace(2000e6, 2001e6, 5):
        swept = spectrum(low_hz, HIGH, 1e6, per_rbw=per_rbw, tones=tones)
        assert check_limit(surveyed(row(), swept)).cause == "edge"


def swept(scan_range, *spectra, shares=None):
    """As on a bench, where each trace replaces the one before."""
    measurement = RangeMeasurement(scan_range)
    for each in spectra:
        measurement.add(replace(each, saved=False))
    measurement.shares = shares
    return check_limit(measurement)


def test_a_measured_failure_is_not_displaced_by_a_lucky_window():
    quick = spectrum(LOW, HIGH, 300e3, per_mhz=400, tones=[(2012e6, -50.6), (2020e6, -51)])
    final = spectrum(2018e6, 2022e6, 100e3, per_mhz=50_000, tones=[(2020e6, -51)])
    check = swept(row(), quick, final, shares=Shares(0, 0))
    assert (check.verdict, check.value) == ("FAIL", pytest.approx(-51, abs=0.01))


def stepped(transmitter_dbm, noise_dbm=-100, distortion_dbm=-100, through=None, far_error_db=0):
    """The attenuator step test on an ideal analyzer."""

    def at(step_db, low_hz=LOW, high_hz=HIGH):
        error_db = far_error_db * (step_db > 20)
        tones = [(2017e6, transmitter_dbm), (2017e6, distortion_dbm - step_db)]
        keys = {"floor_dbm_hz": noise_dbm - 60 + step_db + error_db, "tones": tones}
        keys |= {"attenuation_db": 20 + step_db, "through": through, "saved": False}
        return spectrum(low_hz, high_hz, 100e3, per_mhz=1e5, **keys)

    def sweep(request, into):
        into.add(
            at(request.attenuation_db - 20, request.low_hz, request.high_hz), request.centers_hz
        )

    measurement = RangeMeasurement(row())
    measurement.add(at(0))
    measurement.shares = step_attenuator(FinalMeasurement(measurement, 0, 20), path(), sweep)
    return check_limit(measurement)


def test_a_reading_over_the_limit_fails_only_if_it_holds_still_as_the_attenuation_steps():
    assert stepped(-51.5).verdict == "FAIL"
    assert stepped(-45, noise_dbm=-50).verdict == "FAIL"
    assert stepped(-52.5, noise_dbm=-57).cause == "floor"
    assert stepped(-52.5, distortion_dbm=-55).cause == "distortion"
    assert stepped(-53, noise_dbm=-60, distortion_dbm=-54).cause == "distortion"
    assert swept(row(), spectrum(LOW, HIGH, 100e3, tones=[(2017e6, -40)])).cause == "floor"


def test_a_floor_at_the_limit_is_called_noise():
    assert stepped(-100, noise_dbm=-51.8).cause == "floor"


def test_a_step_that_reads_low_by_its_error_makes_no_failure():
    assert stepped(-52.5, noise_dbm=-42, far_error_db=-0.25).cause == "floor"


def test_the_shares_solve_the_equation():
    levels = [1.5 + 0.2 * gain + 0.4 / gain for gain in (1, 10**0.6, 10**2.4)]
    assert split_by_source(levels, [6, 24]) == pytest.approx((0.2, 0.4))


def test_a_bench_takes_no_line_for_steady_on_few_samples():
    assert (
        swept(row(), spectrum(LOW, HIGH, 300e3, per_mhz=20, tones=[(2017e6, -53)])).cause
        == "scatter"
    )


def test_noise_in_part_of_a_window_has_fewer_samples():
    for hz, dbm, samples in (4e6, -54, 500), (100e3, -60, 50):
        check = judged(rbw_hz=10e3, per_mhz=500, blocks=[(2017e6, 2017e6 + hz, dbm)])
        assert check.value + 60 == pytest.approx(-10 * np.log10(gamma_low(samples)), rel=0.15)


def gamma_low(samples):
    return np.quantile(np.random.default_rng(0).gamma(samples, 1 / samples, 200_000), 1e-3)


def test_the_missing_dynamic_range_is_named():
    assert "12.0 dB of dynamic range is missing" in stepped(-100, noise_dbm=-40).reason


def test_an_amplifier_s_stated_noise_is_not_the_transmitter_s():
    assert stepped(-51, through=route(output_noise_dbm_hz=-115)).cause == "floor"


def test_a_guard_margin_leaves_a_narrow_pass_inconclusive():
    guarded = row(override=SweepOverride(guard_db=1.0))
    assert judged(guarded, tones=[(2017e6, -52.9)]).cause == "guard"
    assert judged(guarded, tones=[(2017e6, -53.1)]).verdict == "PASS"
    assert judged(guarded, tones=[(2017e6, -51.9)]).verdict == "FAIL"


def test_trouble_with_a_later_sweep_spoils_a_pass():
    measurement = surveyed(row(), spectrum(LOW, HIGH, 100e3))
    measurement.problem = Problem("instrument", "It broke.")
    assert check_limit(measurement).verdict == "ERROR"


def test_a_row_in_parts_is_as_good_as_its_worst():
    passed, failed = judged(), judged(tones=[(2017e6, -50)])
    other = replace(passed, name="another")
    assert worst_of_each([passed, other, failed, passed]) == [failed, other]


def aclr(
    reference_dbm,
    blocks=(),
    tones=(),
    absolute=(-13.0, 1e6),
    rolloff=0.0,
    exclusions=(),
    rbw_hz=30e3,
    **keys,
):
    channel = Channel("1.1(1)", "c", 2170e6, 4.5e6, -44.2, (CARRIER,), *absolute, rolloff)
    low_hz, high_hz = channel.span_hz
    loud = ((2172.75e6, 2177.75e6),)
    scan_range = ScanRange(
        channel, low_hz, high_hz, high_hz - low_hz, None, exclusions, rolloff, loud
    )
    swept = spectrum(2165e6, 2175e6, rbw_hz, blocks=blocks, tones=tones)

    def fill(measurements):
        for measurement in measurements:
            measurement.add(swept)

    (check,), _ = emission_checks([scan_range], {CARRIER: reference_dbm}, fill, **keys)
    return check


def flat(dbm_per_mhz):
    return [(2160e6, 2180e6, dbm_per_mhz + 10 * np.log10(20))]


def test_a_channel_passes_on_its_ratio():
    check = aclr(46, flat(-6))
    assert (check.verdict, check.decided_by, check.unit) == ("PASS", "ratio", "dBc")
    assert (check.value, check.limit, check.margin_db) == pytest.approx(
        (-45.468, -44.2, 1.268), abs=0.002
    )


def test_or_else_on_every_megahertz_in_it():
    check = aclr(30, flat(-13.5))
    assert (check.verdict, check.decided_by, check.absolute_limit_dbm) == ("PASS", "absolute", -13)
    assert (check.value, check.limit, check.margin_db) == pytest.approx(
        (-36.968, -44.2, 0.5), abs=0.002
    )
    assert (check.bandwidth_hz, check.absolute.bandwidth_hz) == (4.5e6, 1e6)
    assert aclr(30, flat(-12.5)).verdict == "FAIL"
    assert aclr(30, tones=[(2169e6, -12.5)]).verdict == "FAIL"


def test_the_alternative_holds_on_both_sides_of_a_hole_and_not_in_it():
    keys = {"blocks": flat(-14), "exclusions": ((2169.5e6, 2170.5e6),)}
    assert aclr(30, tones=[(2170e6, 0)], **keys).verdict == "PASS"
    for at_hz in 2168.5e6, 2171.5e6:
        assert aclr(30, tones=[(at_hz, -12)], **keys).verdict == "FAIL"


def test_a_rough_reference_decides_no_narrow_margin():
    keys = {"absolute": (None, None), "reference_samples": 100}
    assert aclr(46, flat(-6), **keys).cause == "scatter"
    assert aclr(46, flat(-8), **keys).verdict == "PASS"


def test_a_mobile_s_alternative_is_on_the_whole_channel():
    assert aclr(-10, flat(-57), absolute=(-50.0, None)).verdict == "PASS"
    assert aclr(-10, flat(-56), absolute=(-50.0, None)).verdict == "FAIL"
    assert aclr(-10, flat(-57), absolute=(None, None)).verdict == "FAIL"


def test_the_interferer_s_hole_is_left_out_of_a_channel():
    check = aclr(46, flat(-6), tones=[(2170e6, 16)], exclusions=((2169e6, 2171e6),))
    assert check.value == pytest.approx(-6 + 10 * np.log10(2.5) - 46, abs=0.01)


@pytest.mark.parametrize("rolloff", [0, 0.22])
def test_a_carrier_s_skirt_in_too_wide_an_rbw_fails_no_channel(rolloff):
    beside = [(2173e6, 2177.5e6, 46)]
    check = aclr(46, beside, absolute=(None, None), rolloff=rolloff, rbw_hz=1e6)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "settings" if rolloff else "edge")


def test_a_raised_cosine_passes_half_at_the_nominal_edge_and_keeps_the_noise_bandwidth():
    assert aclr(46, tones=[(2172.25e6, 0)], rolloff=0.22).value == pytest.approx(-49.01, abs=0.01)
    assert aclr(46, flat(-6), rolloff=0.22).value == pytest.approx(-45.468, abs=0.005)
