import re

import numpy as np
import pytest
from py3gpp import nrOFDMDemodulate

from rfconform.procedures.intermod.waveforms import dual, modulated, two_tone

SEPARATIONS_HZ = [10e6, 25e6, 45.005e6, 55e6, 99.9e6]


def evm(samples):
    """Of QPSK at 7.68 MS/s, through py3gpp, with no equaliser."""
    grid = nrOFDMDemodulate(waveform=samples, nrb=25, scs=15, initialNSlot=0, SampleRate=7680000)
    assert grid.shape == (300, 14 * len(samples) // 7680)
    grid /= np.sqrt(np.mean(np.abs(grid) ** 2))
    ideal = (np.sign(grid.real) + 1j * np.sign(grid.imag)) / np.sqrt(2)
    return np.sqrt(np.mean(np.abs(grid - ideal) ** 2))


def across_the_seam(waveform, points):
    """The spectrum, as shares of the power, of 16-bit samples with the seam in mid-window."""
    samples = np.roll(waveform.samples, points // 2)[:points].astype(complex)
    power = np.abs(np.fft.fft(np.round(samples * 32767) * np.kaiser(points, 16))) ** 2
    return np.fft.fftfreq(points, 1 / waveform.sample_rate_hz), power / power.sum()


def brought_to_baseband(waveform, center_hz):
    rate_hz, count = waveform.sample_rate_hz, len(waveform.samples)
    turned = waveform.samples * np.exp(-2j * np.pi * center_hz * np.arange(count) / rate_hz)
    half = round(count * 3.84e6 / rate_hz)
    return np.fft.ifft(np.fft.fft(turned)[np.r_[:half, -half:0]])


@pytest.mark.parametrize("make", [modulated, lambda: two_tone(5e6), lambda: dual(45.005e6)])
def test_any_generator_can_play_it(make):
    waveform = make()
    count = len(waveform.samples)
    assert re.fullmatch("[a-z0-9_]+", waveform.name)
    assert waveform.samples.dtype == np.complex64
    assert count >= 512 and count % 4 == 0
    lines = np.fft.fft(waveform.samples)
    between = np.fft.ifft(np.insert(lines, count // 2, np.zeros(3 * count))) * 4
    assert 0.7 < np.abs(between).max() <= 1


def test_a_name_is_always_the_same_samples():
    assert np.array_equal(modulated.__wrapped__().samples, modulated().samples)
    assert not modulated().samples.flags.writeable
    names = [w.name for w in (modulated(), two_tone(5e6), two_tone(1e6), dual(45.005e6))]
    assert names == ["modulated", "two_tone", "two_tone_1000", "dual_45005"]


def test_py3gpp_demodulates_one_frame_of_the_modulated_interferer():
    waveform = modulated()
    assert (len(waveform.samples), waveform.sample_rate_hz) == (76800, 7.68e6)
    assert evm(waveform.samples) < 0.02


@pytest.mark.parametrize("points", [1024, 76800])
def test_the_looped_interferer_stays_inside_its_channel(points):
    offset_hz, share = across_the_seam(modulated(), points)
    assert share[np.abs(offset_hz) >= 2.5e6].sum() < 1e-8
    assert share[np.abs(offset_hz) <= 2.3e6].sum() > 0.999


@pytest.mark.parametrize("spacing_hz", [5e6, 1e6])
def test_two_equal_tones_and_nothing_else(spacing_hz):
    waveform = two_tone(spacing_hz)
    power = np.abs(np.fft.fft(np.round(waveform.samples.astype(complex) * 32767))) ** 2
    offset_hz = np.fft.fftfreq(len(power), 1 / waveform.sample_rate_hz)
    present = power > 1e-14 * power.sum()
    assert offset_hz[present] == pytest.approx([spacing_hz / 2, -spacing_hz / 2])
    assert power[present] / power.sum() == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("separation_hz", SEPARATIONS_HZ)
def test_dual_loops_inside_its_two_channels_at_the_lowest_rate(separation_hz):
    waveform = dual(separation_hz)
    assert 0 <= waveform.sample_rate_hz - (separation_hz + 5e6) * 1.25 < 250e3
    offset_hz, share = across_the_seam(waveform, 16384)
    assert share[np.abs(np.abs(offset_hz) - separation_hz / 2) >= 2.5e6].sum() < 1e-7


@pytest.mark.parametrize("separation_hz", [10e6, 45.005e6])
def test_dual_is_two_equal_uncorrelated_nr_carriers(separation_hz):
    lower, upper = (
        brought_to_baseband(dual(separation_hz), side * separation_hz / 2) for side in (-1, 1)
    )
    assert max(evm(lower), evm(upper)) < 0.02
    energy = np.vdot(lower, lower).real
    assert np.vdot(upper, upper).real == pytest.approx(energy, rel=1e-4)
    for other in (upper, upper.conj()):
        at_every_lag = np.fft.ifft(np.fft.fft(lower) * np.fft.fft(other).conj())
        assert np.abs(at_every_lag).max() < 0.05 * energy


@pytest.mark.parametrize(("make", "hz"), [(dual, 4e6), (dual, 10_000_500), (two_tone, 0)])
def test_a_distance_that_cannot_be_made_is_refused(make, hz):
    with pytest.raises(ValueError, match="whole number of kHz"):
        make(hz)


@pytest.mark.parametrize(
    ("mhz", "blocks", "khz"), [(3, 15, 15), (10, 52, 15), (40, 216, 15), (60, 162, 30)]
)
def test_any_width_fills_its_own_channel_and_has_its_own_name(mhz, blocks, khz):
    waveform = modulated(mhz * 1e6)
    rate_hz = waveform.sample_rate_hz
    assert (waveform.name, len(waveform.samples) / rate_hz) == (f"modulated_{mhz}000", 0.01)
    offset_hz, share = across_the_seam(waveform, 32768)
    assert share[np.abs(offset_hz) >= mhz * 0.5e6].sum() < 1e-8
    assert share[np.abs(offset_hz) <= blocks * khz * 3e3].sum() == pytest.approx(0.5, abs=0.03)
    one_ms = waveform.samples[: round(rate_hz / 1e3)]
    grid = nrOFDMDemodulate(
        waveform=one_ms, nrb=blocks, scs=khz, initialNSlot=0, SampleRate=int(rate_hz)
    )
    assert np.std(np.abs(grid.real)) < 0.02 * np.mean(np.abs(grid.real))


def test_dual_of_another_width():
    waveform = dual(40e6, 10e6)
    offset_hz, share = across_the_seam(waveform, 16384)
    from_center_hz = np.abs(np.abs(offset_hz) - 20e6)
    assert waveform.name == "dual_40000_10000"
    assert share[from_center_hz >= 5e6].sum() < 1e-7
    assert share[from_center_hz >= 2.34e6].sum() == pytest.approx(0.5, abs=0.05)
