"""Pulses, bursts and wander, as a swept analyzer sees them."""

import numpy as np
import pytest
from pytest import approx

from tests.sim.wire import db, linear

SWEPT = ":SWE:TYPE SWE;:BAND:VID 10e6"


def pulsed(length, **keys):
    spur = {"frequency": "3 GHz", "level": "0 dBm", "pulse": {"period": "10 ms", "length": length}}
    return {"transmitter": {"spurs": [spur | keys]}}


def swept_in_time(rbw_hz, hz_per_period, length_s, phase_s):
    """A pulsed tone's power as integrated from a chirp through a Gaussian filter, over its mean."""
    rate_hz, speed = 8 * rbw_hz, hz_per_period / 0.01
    time_s = np.arange(-3 * rbw_hz / speed, 3 * rbw_hz / speed, 1 / rate_hz)
    mixed = ((time_s - phase_s) % 0.01 < length_s) * np.exp(1j * np.pi * speed * time_s**2)
    shape = 2 ** -((2 * np.fft.fftfreq(len(time_s), 1 / rate_hz) / rbw_hz) ** 2)
    energy = np.sum(abs(np.fft.fft(mixed)) ** 2 * shape) / len(time_s) / rate_hz
    return energy * speed / (1.0645 * rbw_hz) / (length_s / 0.01)


@pytest.mark.parametrize("rbws_per_period", [0.9, 2])
def test_a_swept_pulse_reads_as_it_does_through_a_filter_in_time(lab, rbws_per_period):
    bench, time_s = lab(pulsed("1 ms")), 10 / rbws_per_period * 0.01
    read = [bench.power_dbm(2.9995e9, 3.0005e9, 100e3, time_s, also=SWEPT) + 22 for _ in range(40)]
    phases_s = np.arange(0, 0.01, 0.0005)
    true = [db(swept_in_time(100e3, rbws_per_period * 100e3, 1e-3, at_s)) for at_s in phases_s]
    assert (min(read), max(read)) == approx((min(true), max(true)), abs=0.1 * rbws_per_period**2)


def test_a_quick_sweep_sees_a_pulse_as_often_as_it_is_on_and_at_its_level_while_it_lasts(lab):
    bench = lab(pulsed("2 ms"))
    peaks_dbm = np.array(
        [bench.sweep(2.9e9, 3.1e9, 1e6, also=SWEPT).max() + 22 for _ in range(100)]
    )
    assert np.mean(peaks_dbm > -20) == approx(0.2, abs=0.1)
    assert peaks_dbm.max() == approx(7, abs=0.2)


def test_pulsed_noise_scatters_as_the_time_that_it_is_on(lab):
    bench = lab(pulsed("0.1 ms", width="10 MHz"))
    read = [bench.power_dbm(2.999e9, 3.001e9, 100e3, 0.1, 101, also=SWEPT) for _ in range(60)]
    assert np.std(read) == approx(4.34 / np.sqrt(100e3 * 0.1 * 0.01), rel=0.3)


@pytest.mark.parametrize(("between_bursts", "mean_dbm"), [(False, -7), (True, 0)])
def test_a_spur_follows_the_bursts_unless_told(lab, between_bursts, mean_dbm):
    spur = {"frequency": "3 GHz", "level": "0 dBm", "between_bursts": between_bursts}
    bench = lab({"transmitter": {"bursts": {"period": "5 ms", "length": "1 ms"}, "spurs": [spur]}})
    assert bench.power_dbm(2.9995e9, 3.0005e9, 100e3, also=SWEPT) + 22 == approx(mean_dbm, abs=0.1)
    assert bench.sim.truth().power_dbm(2.9995e9, 3.0005e9) == approx(0, abs=0.001)


def test_power_wanders_by_its_depth(lab):
    bench = lab({"transmitter": {"wander": {"depth": "0.5 dB", "period": "2 s"}}})
    level_dbm = bench.sweep(2.139e9, 2.141e9, 3e6, 4, 101, also=SWEPT)
    assert np.ptp(level_dbm) == approx(1, abs=0.1)
    assert db(linear(level_dbm).mean()) == approx(8 + db(3 * 1.056 / 19.08), abs=0.1)
