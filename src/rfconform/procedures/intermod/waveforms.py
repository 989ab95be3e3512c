"""The interferers' samples.

Each waveform is shaped as a line spectrum on its own loop length, so the loop has no seam and
nothing lies outside the channel but rounding noise.
"""

import hashlib
import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Waveform

_USUAL_WIDTH_HZ = 5e6  # its waveforms' names carry no width
_LEAST_WIDTH_HZ, _MOST_WIDTH_HZ = 1e6, 100e6
WIDTHS = "a whole number of kHz from 1 MHz to 100 MHz"

# NR's resource blocks by channel bandwidth in MHz (TS 38.104, table 5.3.2-1), at 15 kHz as far as
# that spacing goes, and then at 30 kHz. Any other width is filled to 90 %.
_BLOCKS = {
    **{3: 15, 5: 25, 7: 35, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216},
    **{45: 242, 50: 270, 60: 162, 70: 189, 80: 217, 90: 245, 100: 273},
}
_WIDEST_AT_15_KHZ_HZ = 50e6
_FILLED = 0.9

# The filter closes short of the channel's edge, to keep out of the skirt of the RBW beside it.
_FLAT_INTO_GUARD, _STOP_INTO_GUARD = 0.04, 0.76

_PEAK = 0.8  # leaves room for the peaks between samples, which a generator interpolates
_USABLE = 0.8  # the share of its sample rate over which a generator is flat
_USABLE_BY_OFDM = 0.85  # gives the sample rates that NR signals usually have
_DUAL_MS = 2  # a whole frame would be up to 5 MB to upload, at each offset
_RATE_STEP_HZ = 250e3


class _Grid(NamedTuple):
    """An NR carrier, with its middle subcarrier on the RF carrier."""

    width_hz: float
    spacing_hz: float
    subcarriers: int
    fft: int

    @classmethod
    def of(cls, width_hz: float) -> "_Grid":
        if not can_make(width_hz):
            raise ValueError(f"{width_hz} Hz is not {WIDTHS}")
        spacing_hz = 15e3 if width_hz <= _WIDEST_AT_15_KHZ_HZ else 30e3
        filling = int(_FILLED * width_hz / (12 * spacing_hz))
        blocks = next((n for mhz, n in _BLOCKS.items() if mhz * 1e6 == width_hz), filling)
        fft = 1 << math.ceil(math.log2(12 * blocks / _USABLE_BY_OFDM))
        return cls(width_hz, spacing_hz, 12 * blocks, fft)

    @property
    def rate_hz(self) -> float:
        return self.fft * self.spacing_hz

    @property
    def prefixes(self) -> tuple[int, ...]:
        """Those of 1 ms. The first of each half is longer."""
        usual, symbols = self.fft * 144 // 2048, round(7 * self.spacing_hz / 15e3)
        return (usual + round(self.rate_hz * 16 / 30.72e6), *[usual] * (symbols - 1)) * 2

    def into_guard_hz(self, share: float) -> float:
        """The offset from the centre that lies so far across the guard band."""
        used_hz = self.subcarriers * self.spacing_hz
        return (used_hz + share * (self.width_hz - used_hz)) / 2


def can_make(width_hz: float) -> bool:
    return _LEAST_WIDTH_HZ <= width_hz <= _MOST_WIDTH_HZ and width_hz % 1e3 == 0


@lru_cache(maxsize=8)
def modulated(width_hz: float = _USUAL_WIDTH_HZ) -> Waveform:
    """One 10 ms frame of QPSK on an NR carrier of this channel bandwidth."""
    grid = _Grid.of(width_hz)
    samples = np.fft.ifft(_carrier_lines(grid, "modulated", duration_ms=10))
    return _waveform(f"modulated{_suffix(width_hz)}", samples, grid.rate_hz)


@cache
def two_tone(spacing_hz: float) -> Waveform:
    """Two equal tones, one on each side of the RF carrier."""
    _whole_khz(spacing_hz, least_hz=1e3)
    name = f"two_tone{_suffix(spacing_hz)}"
    # A cosine at a quarter of the rate: rounding it to integers adds no products of its own.
    return _waveform(name, np.tile([1 + 0j, 0, -1, 0], 128), 2 * spacing_hz)


@lru_cache(maxsize=8)
def dual(separation_hz: float, width_hz: float = _USUAL_WIDTH_HZ) -> Waveform:
    """Two uncorrelated modulated interferers of equal power, their centres this far apart."""
    grid, separation_khz = _Grid.of(width_hz), _whole_khz(separation_hz, least_hz=width_hz)
    steps = math.ceil(round((separation_hz + width_hz) / _USABLE) / _RATE_STEP_HZ)
    rate_hz = steps * _RATE_STEP_HZ
    line_hz = 1000 // _DUAL_MS
    shift = round(separation_hz / 2 / line_hz)
    reach = round(grid.into_guard_hz(_STOP_INTO_GUARD) / line_hz)
    own = np.arange(-reach, reach + 1)
    lines = np.zeros(round(rate_hz / line_hz), np.complex128)
    for seed, center in (("lower", -shift), ("upper", shift)):
        carrier = _carrier_lines(grid, seed, _DUAL_MS)[own]
        lines[center + own] = carrier / np.linalg.norm(carrier)
    return _waveform(f"dual_{separation_khz}{_suffix(width_hz)}", np.fft.ifft(lines), rate_hz)


def _carrier_lines(grid: _Grid, seed: str, duration_ms: int) -> NDArray[np.complex128]:
    """The spectrum of a filtered NR carrier that loops after so long, in FFT order."""
    prefixes, used = grid.prefixes * duration_ms, grid.subcarriers
    # A hash gives the same data under every numpy, whose generators promise no such thing.
    data = hashlib.shake_128(seed.encode()).digest(len(prefixes) * used)
    quadrants = np.frombuffer(data, np.uint8).reshape(-1, used) % 4
    bins = np.zeros((len(prefixes), grid.fft), np.complex128)
    bins[:, np.arange(used) - used // 2] = np.exp(0.5j * np.pi * (quadrants + 0.5))
    symbols = zip(np.fft.ifft(bins), prefixes, strict=True)
    samples = np.concatenate([part for body, n in symbols for part in (body[-n:], body)])

    offset_hz = np.abs(np.fft.fftfreq(len(samples), 1 / grid.rate_hz))
    flat_hz, stop_hz = map(grid.into_guard_hz, (_FLAT_INTO_GUARD, _STOP_INTO_GUARD))
    opening = np.clip((stop_hz - offset_hz) / (stop_hz - flat_hz), 0, 1)
    return np.asarray(np.fft.fft(samples) * np.sin(np.pi / 2 * opening) ** 2)


def _suffix(width_hz: float) -> str:
    """A generator keeps a waveform by its name, so another width needs another name."""
    return "" if width_hz == _USUAL_WIDTH_HZ else f"_{round(width_hz / 1e3)}"


def _whole_khz(distance_hz: float, least_hz: float) -> int:
    khz = round(distance_hz / 1e3)
    if distance_hz < least_hz or abs(distance_hz - khz * 1e3) > 0.01:
        raise ValueError(f"{distance_hz} Hz is not a whole number of kHz from {least_hz:g} Hz up")
    return khz


def _waveform(name: str, samples: NDArray[np.complex128], rate_hz: float) -> Waveform:
    scaled = (samples * (_PEAK / np.abs(samples).max())).astype(np.complex64)
    scaled.flags.writeable = False  # every caller gets this same array
    return Waveform(name, scaled, rate_hz)
