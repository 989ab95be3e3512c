"""What a generator puts out, worked out from the samples that it plays."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from rfconform_sim.physics import nr
from rfconform_sim.physics.spectrum import CELL_HZ, Complexes, Floats, Patch, Spectrum, ratio

_TONE_SHARE = 0.01  # a line with this much of the power is a tone, and does not scatter
_EXCERPT = 8192  # samples enough for the faint higher-order products
_OVERSAMPLING = 4


@dataclass(frozen=True, eq=False)
class Baseband:
    """Spectra about 0 Hz of a waveform u with a mean power of 1, and of its products."""

    signal: Spectrum
    square: Spectrum  # u²
    envelope: Spectrum  # |u|² less its mean
    cube: Spectrum  # u|u|² less its part along u
    rms: float = 1.0  # of the samples as they were given


CW = Baseband(Spectrum(tones=((0.0, 1.0),)), Spectrum(tones=((0.0, 1.0),)), Spectrum(), Spectrum())


@dataclass(frozen=True)
class Interferer:
    frequency_hz: float
    level_dbm: float
    baseband: Baseband = CW

    def spectrum(self) -> Spectrum:
        return self.baseband.signal.scaled(ratio(self.level_dbm)).shifted(self.frequency_hz)


def analyze(samples: Complexes, rate_hz: float, scaling: float = 1.0) -> Baseband | None:
    """Looped samples with a full scale of 1, through a converter. None if all are zero."""
    rms = float(np.sqrt(np.mean(np.abs(samples) ** 2)))
    if rms == 0:
        return None
    offset_hz = np.fft.fftfreq(len(samples), 1 / rate_hz).astype(np.float64)
    power = np.abs(np.fft.fft(samples) / (len(samples) * rms)) ** 2
    strong = np.flatnonzero(power > _TONE_SHARE)
    tones = tuple((float(offset_hz[n]), float(power[n])) for n in strong)
    power[strong] = 0
    signal = _binned(offset_hz, power) + Spectrum(tones=tones)

    u = _interpolated(np.resize(samples, _EXCERPT)) / rms
    window = np.hanning(len(u)) ** 2
    fine_hz = np.fft.fftfreq(len(u), 1 / (rate_hz * _OVERSAMPLING)).astype(np.float64)

    def spectrum(product: Complexes) -> Spectrum:
        bins = np.abs(np.fft.fft(product * window)) ** 2
        return _binned(fine_hz, bins / (len(u) * np.sum(window**2)))

    # Interpolation overshoots between samples, and the converter clips I and Q at full scale.
    top = 1 / (rms * scaling)
    clipped = np.clip(u.real, -top, top) + 1j * np.clip(u.imag, -top, top)
    envelope = u * u.conj()
    along = np.average(envelope**2, weights=window) / max(
        np.average(envelope.real, weights=window), 1e-30
    )
    return Baseband(
        signal + spectrum(clipped - u),
        spectrum(u * u),
        spectrum(envelope - np.average(envelope, weights=window)),
        spectrum(u * (envelope - along)),
        rms,
    )


@cache
def modulated() -> Baseband:
    """A clean 5 MHz NR carrier: 25 resource blocks of QPSK at 15 kHz."""
    unfiltered, rate_hz = nr.samples(5e6, 15e3, 10e-3, np.random.default_rng(5))
    return _pattern(np.fft.ifft(nr.filtered_bins(unfiltered, rate_hz, 5e6, 15e3)[1]), rate_hz)


@cache
def two_tone() -> Baseband:
    """Two tones 5 MHz apart."""
    return _pattern(np.cos(2 * np.pi * np.arange(1024) / 8).astype(np.complex128), 20e6)


def _pattern(samples: Complexes, rate_hz: float) -> Baseband:
    baseband = analyze(0.7 * samples / np.abs(samples).max(), rate_hz)
    assert baseband is not None
    return baseband


def _interpolated(samples: Complexes) -> Complexes:
    bins, half = np.fft.fft(samples), len(samples) // 2
    padding = np.zeros(len(samples) * (_OVERSAMPLING - 1))
    return np.fft.ifft(np.concatenate((bins[:half], padding, bins[half:]))) * _OVERSAMPLING


def _binned(offset_hz: Floats, power: Floats) -> Spectrum:
    if power.sum() < 1e-15:
        return Spectrum()
    cells = np.rint(offset_hz / CELL_HZ).astype(np.int64)
    first = int(cells.min())
    summed = np.bincount(cells - first, power).astype(np.float64)
    return Spectrum((Patch.of((first - 0.5) * CELL_HZ, CELL_HZ, summed),))
