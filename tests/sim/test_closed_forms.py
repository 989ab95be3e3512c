"""The analyzer's signal path against textbook figures."""

import numpy as np
import pytest
from pytest import approx

from tests.sim.wire import ANALYZERS, NOISE_BANDWIDTH, QUIET, db, linear, send

SWEPT = ":SWE:TYPE SWE"  # or it would choose an FFT, and ignore the sweep time


@pytest.fixture
def thru(lab):
    bench = lab(QUIET)
    bench.sim.connect("thru")
    return bench


@pytest.mark.parametrize(("rbw", "attenuation"), [(1e3, 0), (100e3, 0), (100e3, 30), (1e6, 10)])
@pytest.mark.parametrize("analyzer", ["keysight", "rs-fsw", "anritsu"])
def test_floor_follows_noise_bandwidth_and_attenuation(lab, analyzer, rbw, attenuation):
    bench = lab(QUIET, analyzer=analyzer)
    level = bench.sweep(2e9, 2e9 + 500 * rbw, rbw, 1000, attenuation=attenuation)
    expected = -154 + attenuation + db(rbw * NOISE_BANDWIDTH[bench.maker])
    assert db(linear(level).mean()) == approx(expected, abs=0.015)


def test_preamplifier_lowers_the_floor_and_overloads_sooner(thru):
    thru.play(1e9, -10)
    plain = thru.power_dbm(3e9, 3.01e9, attenuation=0)
    assert not thru.overloaded()
    assert thru.power_dbm(3e9, 3.01e9, attenuation=0, also=":POW:GAIN ON") == approx(
        plain - 12, abs=0.15
    )
    assert thru.overloaded()


@pytest.mark.parametrize(
    ("setting", "low_db"),
    [(":AVER:TYPE LOG", 2.51), (":AVER:TYPE SCAL", 1.05), (":DET:TRAC1 POS;:BAND:VID 100", 2.51)],
)
def test_averaging_other_than_power_reads_noise_low(lab, setting, low_db):
    bench = lab(QUIET)
    rms = bench.sweep(2e9, 2.1e9, 1e6, 10).mean()
    assert rms - bench.sweep(2e9, 2.1e9, 1e6, 300, also=setting).mean() == approx(low_db, abs=0.02)


def test_sample_detector_is_exponential(lab):
    bench = lab(QUIET)
    rms = bench.sweep(2e9, 3e9, 100e3, 10).mean()
    level = bench.sweep(2e9, 3e9, 100e3, 10, 40001, also=":DET:TRAC1 SAMP")
    assert (rms - level.mean(), level.std()) == approx((2.51, 5.57), abs=0.1)


def test_peak_detector_follows_the_makers_formula(lab):
    bench = lab(QUIET)
    rms = bench.sweep(2e9, 3e9, 1e6, 1).mean()
    peak = bench.sweep(2e9, 3e9, 1e6, 1, also=":DET:TRAC1 POS")
    expected = db(np.log(2 * np.pi * (1 / 1001) * 1.499e6 + np.e))
    assert db(linear(peak).mean()) - rms == approx(expected, abs=0.1)
    assert bench.sweep(2e9, 3e9, 1e6, 1, also=":DET:TRAC1 NEG").mean() < rms - 20


@pytest.mark.parametrize(("time_s", "points"), [(0.01, 101), (0.01, 2001), (0.16, 2001)])
def test_scatter_of_a_bands_sum_follows_rbw_and_time(lab, time_s, points):
    """2001 points in 10 ms leave each bin 0.15 independent samples: neighbours must share."""
    bench = lab()
    bench.sweep(2139e6, 2141e6, 30e3, time_s, points)
    sums = []
    for _ in range(300):
        bench.analyzer.query(":INIT;*OPC?")
        sums.append(db(linear(bench.trace()).sum()))
    assert np.std(sums) == approx(4.34 / np.sqrt(30e3 * time_s), rel=0.13)


@pytest.mark.parametrize("points", [11, 101, 5001])
@pytest.mark.parametrize("offset_hz", [0, 17e3, 50e3])
def test_a_tone_integrates_to_its_power_wherever_it_falls(thru, points, offset_hz):
    thru.play(1e9 + offset_hz, -20)
    assert thru.power_dbm(999.5e6, 1000.5e6, points=points) == approx(-20, abs=0.005)
    assert thru.sweep(
        999.5e6, 1000.5e6, 30e3, points=points, also=":DET:TRAC1 POS"
    ).max() == approx(-20, abs=0.02)


def test_filter_is_gaussian(thru):
    thru.play(1e9, -10)
    level = thru.sweep(999e6, 1001e6, 100e3, 1, 2001, also=":DET:TRAC1 SAMP") + 10
    assert level[[1050, 1100, 1150]] == approx([-3.01, -12.04, -27.09], rel=0.02)


def test_third_order_products_rise_3_db_per_db(thru):
    thru.play_two_tones(1e9, -17)
    for level_dbm in (-17, -14):
        thru.play(1e9, level_dbm)
        product = thru.power_dbm(1007.4998e6, 1007.5002e6, 30, 100, attenuation=0, also=SWEPT)
        assert product == approx(3 * (level_dbm - 3.01) - 2 * 20, abs=0.05)


@pytest.mark.parametrize("attenuation", [0, 10])
def test_second_harmonic_follows_the_intercept(thru, attenuation):
    thru.play(1e9, -15)
    harmonic = thru.power_dbm(
        1999.9998e6, 2000.0002e6, 30, 100, attenuation=attenuation, also=SWEPT
    )
    assert harmonic == approx(2 * -15 - 50 - attenuation, abs=0.1)


def test_the_mixer_adds_regrowth_to_a_modulated_carrier(lab):
    """Gaussian noise through a cubic: 2 P³/TOI² in all, a sixth of it in each next channel."""
    clean = {"amplifier": {"third_order": "-200 dBc", "fifth_order": "-200 dBc"}}
    bench = lab({"transmitter": clean})
    regrowth = bench.power_dbm(2150.1e6, 2169e6, attenuation=14)
    beyond = 1.5 - 10.1 / 19.08  # of the product's width, in carrier widths
    assert regrowth == approx(8 + db(2 * beyond**3 / 6) + 2 * (8 - 14 - 20), abs=0.2)


def test_too_fast_a_sweep_reads_a_tone_low_and_says_so(thru):
    thru.play(1e9, -20)
    assert thru.sweep(0.95e9, 1.05e9, 10e3, 0.025, also=":DET:TRAC1 POS").max() < -30
    assert thru.analyzer.query(":STAT:QUES:INT:COND?;UNC:COND?") == "8;1"


@pytest.mark.parametrize("analyzer", ANALYZERS)
def test_overload_is_flagged_and_compresses(lab, analyzer):
    bench = lab(analyzer=analyzer)
    assert bench.power_dbm(2130e6, 2150e6) == approx(8, abs=0.1)
    assert not bench.overloaded()
    assert bench.power_dbm(2130e6, 2150e6, attenuation=0) < 7.5
    assert bench.overloaded()


def test_a_low_reference_level_overloads_the_if_of_an_fsw(lab):
    bench = lab(analyzer="rs-fsw")
    assert bench.power_dbm(2130e6, 2150e6, also=":DISP:TRAC:Y:RLEV -10") < 0
    assert bench.analyzer.query(":STAT:QUES:POW:COND?") == "4"
    bench.sweep(3e9, 4e9, 1e6, also=":DISP:TRAC:Y:RLEV -10")
    assert bench.analyzer.query(":STAT:QUES:POW:COND?;EVEN?;EVEN?") == "0;4;0"


def test_ac_coupling_reads_low_only_under_10_mhz(thru):
    thru.play(100e3, -20)
    assert thru.power_dbm(90e3, 110e3, 1e3) < -35
    assert thru.power_dbm(90e3, 110e3, 1e3, also=":INP:COUP DC") == approx(-20, abs=0.02)
    thru.play(10e6, -20)
    assert thru.power_dbm(9e6, 11e6, also=":INP:COUP AC") == approx(-20, abs=0.06)


def test_feed_through_at_0_hz_needs_a_narrow_filter(lab):
    bench = lab(QUIET)
    assert bench.sweep(9e3, 150e3, 10e3, 1)[0] > -20
    assert bench.sweep(9e3, 150e3, 1e3, 10)[0] < -80


@pytest.mark.parametrize(("kind", "above_db"), [("AVER", 0), ("MAXH", db(5.19)), ("MINH", -20)])
def test_trace_types_combine_sweeps(lab, kind, above_db):
    """The mean, largest and least of 100 exponentials: 1, the harmonic number, and 1/100."""
    bench = lab(QUIET)
    rms = bench.sweep(2e9, 3e9, 100e3, 10).mean()
    send(bench.analyzer, f":TRAC:TYPE {kind};:DET:TRAC1 SAMP")
    assert db(linear(bench.sweep(2e9, 3e9, 100e3, 10)).mean()) - rms == approx(above_db, abs=0.4)
    assert bench.sim.clock.sweeps == 101


def test_the_seed_decides_the_scatter(lab):
    first, same, other = (lab(seed=seed).sweep(2e9, 2.2e9, 1e6) for seed in (1, 1, 2))
    assert np.array_equal(first, same)
    assert not np.array_equal(first, other)


def test_clock_charges_messages_sweeps_and_the_attenuator(lab):
    bench = lab()
    analyzer, clock = bench.open("analyzer"), bench.sim.clock
    message = ":FREQ:STAR 1e9;STOP 1.1e9;:BAND 30e3;:POW:ATT 20;ATT 20;:INIT;*OPC?"
    analyzer.query(message)
    assert (clock.messages, clock.sweeps) == (1, 1)
    assert clock.messages_s == approx(1e-3 + (len(message) + 3) / 10e6)
    assert clock.sweeping_s == approx(0.01 + 0.92 * 100e6 / 30e3**2)
    assert clock.switching_s == approx(0.02)
    assert clock.total_s == approx(clock.messages_s + clock.sweeping_s + 0.02)
    assert clock.host_s > 0
    assert float(analyzer.query(":FREQ:STOP 11e9;:BAND 3e6;:SWE:TIME?")) == approx(7.4e9 / 400e9)
    assert float(analyzer.query(":FREQ:SPAN 1e6;:SWE:TIME?")) == approx(1e-3)


def test_a_keysight_s_average_detector_slows_the_sweep_until_the_vbw_is_set(lab):
    analyzer = lab().analyzer
    analyzer.write(":FREQ:STAR 30e6;STOP 300e6;:BAND 10e3")
    assert float(analyzer.query(":SWE:TIME?")) == approx(24.92, rel=0.01)
    assert float(analyzer.query(":BAND:VID 10e3;:SWE:TIME?")) == approx(
        2.492, rel=0.01
    )  # an N9038A
