"""Measures the timing of an OFDM carrier from its samples, without demodulating it.

A cyclic prefix is a copy of its symbol's end, so the signal resembles itself one useful symbol
later, in a rhythm that shows each symbol. A frame shows as a resemblance one frame later.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Floats

Samples = NDArray[np.complexfloating[Any, Any]]  # numpy 1 widens an FFT's result; numpy 2 does not

RHYTHM_S = 0.5e-3  # NR lengthens one prefix this often
_USEFUL_S = (7e-6, 150e-6)  # the search takes in spacings from 7.5 to 120 kHz
_WINDOW_S = 10.3e-3  # one frame, and an SSB that straddles its end
_LEAST_LOOP_S = 0.4e-3  # shorter lags show the symbols, not the frame


@dataclass(frozen=True)
class Symbols:
    spacing_hz: float
    mean_s: float  # with the prefix
    extras_s: tuple[float, ...]  # by how much one prefix is longer, in each half of 1 ms
    extra_sigma_s: float


@dataclass(frozen=True)
class Repeat:
    lag_s: float
    likeness: float  # the correlation coefficient


@dataclass(frozen=True, eq=False)
class Baseband:
    """One carrier. Its first `window` samples are compared with what follows them."""

    samples: Samples
    spectrum: Samples
    rate_hz: float
    filled_hz: float  # the width of a flat spectrum with as many independent samples
    reach_s: float  # the longest lag

    @property
    def window(self) -> int:
        spare = len(self.samples) - round(self.reach_s * self.rate_hz)
        return min(spare, round(_WINDOW_S * self.rate_hz))

    @property
    def chance(self) -> float:
        """The RMS likeness of unrelated signals."""
        return float((self.filled_hz * self.window / self.rate_hz) ** -0.5)

    @cached_property
    def correlation(self) -> Samples:
        head = np.fft.fft(self.samples[: self.window], len(self.spectrum))
        lags = np.fft.ifft(self.spectrum * head.conj())
        return lags[: round(self.reach_s * self.rate_hz)]

    @cached_property
    def energy(self) -> Floats:
        return np.cumsum(np.abs(self.samples) ** 2, dtype=np.float64)


def find_symbols(carrier: Baseband) -> Symbols | None:
    """The symbols' timing, or None if no steady run of cyclic prefixes stands out."""
    low, high = (round(lag_s * carrier.rate_hz) for lag_s in _USEFUL_S)
    lags, heights = _peaks(np.fft.ifft(carrier.spectrum * carrier.spectrum.conj()), low, high)
    # DM-RS on every other subcarrier gives a taller peak at half the lag, but has no such rhythm.
    tallest = lags[np.argsort(-heights)[:4]]
    if not len(tallest):
        return None
    (strength, symbol_s), lag = max((_rhythm(carrier, round(lag)), lag) for lag in tallest)
    if not strength:
        return None

    step = max(1, round(0.12e-6 * carrier.rate_hz))
    step_s, useful_s = step / carrier.rate_hz, float(lag) / carrier.rate_hz
    earlier = carrier.samples[: -round(lag) - 1]
    later = np.fft.ifft(carrier.spectrum * _advance(len(carrier.spectrum), lag))[: len(earlier)]
    product = _sums(later * earlier.conj(), step)
    agreement = (product * np.exp(-1j * np.angle(product.sum()))).real  # less any frequency error
    power = _sums(np.abs(later) ** 2 + np.abs(earlier) ** 2, step) / 2
    count = 2 * round(RHYTHM_S / symbol_s)  # symbols to a group
    points = 14 * 1024 // count  # to a symbol

    def fold(first: int, last: int) -> Floats:
        """Two rows, agreement and power, along the sum of these groups of symbols."""
        at = np.arange(first * count * points, last * count * points) * (symbol_s / step_s / points)
        index = np.rint(at).astype(int).reshape(last - first, -1)
        return np.array([agreement[index].sum(axis=0), power[index].sum(axis=0)], np.float64)

    half = int(len(power) * step_s / (count * symbol_s) - 0.1) // 2
    for _ in range(2):  # the drift from the first half to the second corrects the symbol's length
        both = np.fft.rfft(fold(half, 2 * half)[0]) * np.fft.rfft(fold(0, half)[0]).conj()
        shifts = np.arange(-(points // 8), points // 8)
        drift = shifts[np.fft.irfft(both, count * points)[shifts].argmax()]
        symbol_s *= 1 + float(drift) / (half * count * points)
    prefix = round(points * (1 - useful_s / symbol_s))
    *extras_s, sigma_s = _long_prefixes(fold(0, 2 * half), count, prefix) * (symbol_s / points)
    return Symbols(1 / useful_s, symbol_s, tuple(extras_s), sigma_s)


def _rhythm(carrier: Baseband, lag: int) -> tuple[float, float]:
    """The strength and the length of symbols with this useful part. The strength is 0 in doubt."""
    step = lag // 16
    product = _sums(carrier.samples[lag:] * carrier.samples[:-lag].conj(), step)
    pad = 1 << (4 * len(product)).bit_length()
    lines = np.abs(np.fft.fft(product - product.mean(), pad))
    low, high = (round(pad * step / lag / stretch) for stretch in (1.35, 1.01))
    best = low + int(lines[low:high].argmax())
    lobe = 2 * pad // len(product)
    others = np.r_[lines[low : best - lobe], lines[best + lobe : high]]
    # Bursts give a comb of lines, of which the tallest need not be the symbol rate.
    if lines[best] <= max(8 * np.median(others), 1.3 * others.max()):
        return 0.0, 0.0
    before, top, after = (float(line) for line in lines[best - 1 : best + 2])
    line = best + (after - before) / (2 * (2 * top - before - after))
    return top, pad * step / line / carrier.rate_hz


def _long_prefixes(folded: Floats, count: int, prefix: int) -> Floats:
    """The extra lengths of two prefixes half a group apart, then their standard error, in points.

    Against an even grid, each symbol comes a little earlier than the last, until a long prefix
    makes up for it. The heights of that saw's two teeth are fitted to both edges of every prefix.
    """
    mean = folded[0].reshape(count, -1).mean(axis=0)
    start = int(np.convolve(np.r_[mean, mean[: prefix - 1]], np.ones(prefix), "valid").argmax())
    agreement, power = np.roll(folded, prefix - start, 1).reshape(2, count, -1)[..., : 3 * prefix]
    usual = power[:, prefix : 2 * prefix].mean(axis=1, keepdims=True)
    floor = 0.01 * usual.max()  # so that an empty symbol shows no prefix
    rows = 1 - (power - agreement + floor) / ((power + usual) / 2 + floor)  # 1 in a prefix, else 0
    heights = np.median(rows[:, prefix : 2 * prefix], axis=1)
    sent = np.flatnonzero(heights > heights.max() / 2)
    if len(sent) < 0.7 * count:
        return np.array([0, 0, np.inf])
    # The scatter is least inside a prefix, so its edges are taken near the top.
    area = np.cumsum(rows[sent] - 0.8 * heights[sent, None], axis=1)
    middle = 3 * prefix // 2
    edges = np.stack([area[:, :middle].argmin(axis=1), area[:, middle:].argmax(axis=1)])
    seen = (edges - edges.mean(axis=1, keepdims=True)).ravel()

    def tooth(long: int) -> Floats:
        since = (sent - long) % count
        shape = np.stack([-since / count - (since == 0), -since / count])
        return np.ravel(shape - shape.mean(axis=1, keepdims=True))

    fits = []
    for long in range(count // 2):
        model = np.stack([tooth(long), tooth(long + count // 2)], axis=1)
        extras = np.linalg.lstsq(model, seen, rcond=None)[0]
        variance = np.sum((seen - model @ extras) ** 2) / (len(seen) - 4)
        fits.append((variance, *extras, np.sqrt(variance / np.sum(model.sum(axis=1) ** 2))))
    return np.array(min(fits)[1:])


def strongest_repeat(carrier: Baseband, low_s: float = 0, high_s: float = np.inf) -> Repeat:
    """The shortest lag in this range at which the signal is as like itself as at any other."""
    low = round(max(low_s, _LEAST_LOOP_S) * carrier.rate_hz)
    high = round(min(high_s * carrier.rate_hz, len(carrier.correlation) - 20))
    lags, heights = _peaks(carrier.correlation, low, high)
    if not len(lags):
        return Repeat(low_s, 0.0)
    start, energy = lags.astype(int), carrier.energy
    later = energy[start + carrier.window] - energy[start]
    likeness = heights / np.sqrt(energy[carrier.window] * later + 1e-9 * energy[-1] ** 2)
    best = likeness.max()
    first = int(np.argmax(likeness >= max(0.98 * best - 4 * carrier.chance, 0.7 * best)))
    return Repeat(float(lags[first]) / carrier.rate_hz, float(likeness[first]))


def repeats_only(carrier: Baseband, lags_s: list[float], not_lags_s: list[float]) -> bool:
    """Whether one part of the signal comes again after all of some lags and none of the others.

    The part is the whole window, the same eighth of each millisecond, or a tile about the size of
    an SSB. Amid fresh data, DM-RS or an SSB is too small a share to show in the whole.
    """
    cell = 50  # bins; a block is about one symbol
    block = cell * max(4, round(64e-6 * carrier.rate_hz / cell))
    time_ms = np.arange(carrier.window // block) * (1e3 * block / carrier.rate_hz)
    eighths = (time_ms - np.arange(32)[:, None] / 32) % 1 < 1 / 8

    def spectra(lag_s: float) -> Samples:
        whole, part = divmod(lag_s * carrier.rate_hz, 1)
        blocks = carrier.samples[int(whole) :][: carrier.window // block * block]
        return np.fft.fftshift(np.fft.fft(blocks.reshape(-1, block)) * _advance(block, part), 1)

    def parts(values: NDArray[Any]) -> NDArray[Any]:
        cells = _sums(values.ravel(), cell).reshape(len(values), -1)
        tiles = np.lib.stride_tricks.sliding_window_view(cells, (3, 4)).sum(axis=(2, 3))
        blocks = cells.sum(axis=1)
        return np.concatenate([[blocks.sum()], (eighths * blocks).sum(axis=1), tiles.ravel()])

    head = spectra(0).conj()
    head_power = np.abs(head) ** 2
    head_energy = parts(head_power)
    floor = head_power.mean() / 4  # or leakage into empty bins would pass for a signal

    def compare(lag_s: float) -> tuple[Floats, Floats]:
        """Each part's likeness, and how much of that could be chance."""
        later = spectra(lag_s)
        power = np.abs(later) ** 2
        scale = np.sqrt(head_energy * parts(power + floor / 100)) + floor
        chance = np.sqrt(parts(head_power * power + floor**2))
        return np.abs(parts(later * head)) / scale, chance / scale

    again, chance = np.transpose([compare(lag_s) for lag_s in lags_s], (1, 0, 2))
    sooner = np.max([compare(lag_s)[0] for lag_s in not_lags_s], axis=0)
    return bool(np.any(np.all(again > 1.02 * sooner + 5 * chance, axis=0)))


def _peaks(correlation: Samples, low: int, high: int) -> tuple[Floats, Floats]:
    """Where the taller peaks between two lags stand, to a part of a sample, and their heights."""
    size = np.abs(correlation[low - 1 : high + 1])
    inner = size[1:-1]
    tall = inner > 0.2 * inner.max(initial=0)
    tops = np.flatnonzero(tall & (inner > size[:-2]) & (inner >= size[2:]))
    if len(tops) > 1000:
        tops = np.sort(tops[np.argpartition(-inner[tops], 1000)[:1000]])
    taps, offsets = np.arange(-16, 17), np.linspace(-0.6, 0.6, 61)
    distance = offsets - taps[:, None]
    kernel = np.sinc(distance) * np.cos(np.pi * distance / 34) ** 2
    fine = np.abs(np.einsum("pt,to->po", correlation[low + tops[:, None] + taps], kernel))
    return low + tops + offsets[fine.argmax(axis=1)], fine.max(axis=1)


def _advance(bins: int, samples: float) -> Samples:
    """The factor on a spectrum that brings its signal forward."""
    angle = (np.fft.fftfreq(bins) * (2 * np.pi * samples)).astype(np.float32)
    return np.asarray(np.cos(angle) + 1j * np.sin(angle), np.complex64)


def _sums(values: NDArray[Any], step: int) -> NDArray[Any]:
    rows = values[: len(values) // step * step].reshape(-1, step)
    return np.asarray(np.einsum("ij->i", rows))  # several times faster than sum() on short rows
