"""The interferers' samples.

Each waveform is shaped as a line spectrum on its own loop length, so the loop has no seam and
nothing lies outside the channel but rounding noise.
"""

import hashlib
import math
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Waveform

# A 5 MHz NR carrier: 25 resource blocks at 15 kHz, with subcarrier 150 on the RF carrier.
_WIDTH_HZ = 5e6
_RATE_HZ = 7.68e6
_FFT = 512
_SUBCARRIERS = 300
_PREFIXES = (40, 36, 36, 36, 36, 36, 36) * 2  # of one 1 ms slot

# The filter closes short of the channel's edge, to keep out of the skirt of the RBW beside it.
_FLAT_HZ = 2.26e6
_STOP_HZ = 2.44e6

_PEAK = 0.8  # leaves room for the peaks between samples, which a generator interpolates
_USABLE = 0.8  # the share of its sample rate over which a generator is flat
_DUAL_SLOTS = 2  # a whole frame would be up to 5 MB to upload, at each offset
_RATE_STEP_HZ = 250e3


@cache
def modulated() -> Waveform:
    """The notice's interferer: one 10 ms frame of QPSK on a 5 MHz NR carrier."""
    return _waveform("modulated", np.fft.ifft(_carrier_lines("modulated", slots=10)), _RATE_HZ)


@cache
def two_tone(spacing_hz: float) -> Waveform:
    """Two equal tones, one on each side of the RF carrier."""
    spacing_khz = _whole_khz(spacing_hz, least_hz=1e3)
    name = "two_tone" if spacing_hz == _WIDTH_HZ else f"two_tone_{spacing_khz}"
    # A cosine at a quarter of the rate: rounding it to integers adds no products of its own.
    return _waveform(name, np.tile([1 + 0j, 0, -1, 0], 128), 2 * spacing_hz)


@lru_cache(maxsize=8)
def dual(separation_hz: float) -> Waveform:
    """Two uncorrelated modulated interferers of equal power, their centres this far apart."""
    separation_khz = _whole_khz(separation_hz, least_hz=_WIDTH_HZ)
    steps = math.ceil(round((separation_hz + _WIDTH_HZ) / _USABLE) / _RATE_STEP_HZ)
    rate_hz = steps * _RATE_STEP_HZ
    line_hz = 1000 // _DUAL_SLOTS
    shift = round(separation_hz / 2 / line_hz)
    reach = round(_STOP_HZ / line_hz)
    own = np.arange(-reach, reach + 1)
    lines = np.zeros(round(rate_hz / line_hz), np.complex128)
    for seed, center in (("lower", -shift), ("upper", shift)):
        carrier = _carrier_lines(seed, _DUAL_SLOTS)[own]
        lines[center + own] = carrier / np.linalg.norm(carrier)
    return _waveform(f"dual_{separation_khz}", np.fft.ifft(lines), rate_hz)


def _carrier_lines(seed: str, slots: int) -> NDArray[np.complex128]:
    """The spectrum of a filtered NR carrier that loops after so many slots, in FFT order."""
    prefixes = _PREFIXES * slots
    # A hash gives the same data under every numpy, whose generators promise no such thing.
    data = hashlib.shake_128(seed.encode()).digest(len(prefixes) * _SUBCARRIERS)
    quadrants = np.frombuffer(data, np.uint8).reshape(-1, _SUBCARRIERS) % 4
    grid = np.zeros((len(prefixes), _FFT), np.complex128)
    grid[:, np.arange(_SUBCARRIERS) - _SUBCARRIERS // 2] = np.exp(0.5j * np.pi * (quadrants + 0.5))
    symbols = zip(np.fft.ifft(grid), prefixes, strict=True)
    samples = np.concatenate([part for body, n in symbols for part in (body[-n:], body)])

    offset_hz = np.abs(np.fft.fftfreq(len(samples), 1 / _RATE_HZ))
    opening = np.clip((_STOP_HZ - offset_hz) / (_STOP_HZ - _FLAT_HZ), 0, 1)
    return np.asarray(np.fft.fft(samples) * np.sin(np.pi / 2 * opening) ** 2)


def _whole_khz(distance_hz: float, least_hz: float) -> int:
    khz = round(distance_hz / 1e3)
    if distance_hz < least_hz or abs(distance_hz - khz * 1e3) > 0.01:
        raise ValueError(f"{distance_hz} Hz is not a whole number of kHz from {least_hz:g} Hz up")
    return khz


def _waveform(name: str, samples: NDArray[np.complex128], rate_hz: float) -> Waveform:
    scaled = (samples * (_PEAK / np.abs(samples).max())).astype(np.complex64)
    scaled.flags.writeable = False  # every caller gets this same array
    return Waveform(name, scaled, rate_hz)
