"""Measures the slots and frames of an OFDM carrier from its samples, without demodulating it.

NR's half subframes show as one longer prefix, and a frame as a resemblance one frame later.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis.baseband import Baseband, Samples, advance, peaks, sums
from rfconform.analysis.cyclic_prefix import Prefixes
from rfconform.bench.roles import Floats

RHYTHM_S = 0.5e-3  # NR lengthens one prefix this often
EXTRA_S = 16 / 30.72e6  # by this much
_WINDOW_S = 10.3e-3  # one frame, and an SSB that straddles its end
_LEAST_LOOP_S = 0.4e-3  # shorter lags show the symbols, not the frame
_FRINGES_S = 10e-6  # resource blocks far apart give a row of peaks this long, not one peak
_CUT_EDGES = 2  # of prefixes, which the start and the end of a burst may have moved
_BLOCK_S = 64e-6  # about one symbol


@dataclass(frozen=True)
class Repeat:
    lag_s: float
    likeness: float  # the correlation coefficient


@dataclass(frozen=True, eq=False)
class Frames(Baseband):
    """A carrier whose first `window` samples are compared with what follows them."""

    reach_s: float  # the longest lag

    @property
    def window(self) -> int:
        spare = len(self.samples) - round(self.reach_s * self.rate_hz)
        return min(spare, round(_WINDOW_S * self.rate_hz))

    @cached_property
    def load(self) -> float:
        """The share of the window's time, and of the frequencies in use, that holds the power."""
        block = round(4 * _BLOCK_S * self.rate_hz)
        blocks = self.samples[: self.window // block * block].reshape(-1, block)
        cell = 64  # bins: a resource block or so, and enough for a steady mean
        power = np.abs(np.fft.fft(blocks)[:, : block // cell * cell]) ** 2
        cells = sums(power.ravel(), cell).astype(np.float64)
        filled = cell * cells.sum() ** 2 / (np.sum(cells**2) + 1e-30)
        return min(1.0, float(filled / (self.filled_hz * blocks.size / self.rate_hz)))

    @property
    def chance(self) -> float:
        """The RMS likeness of unrelated signals."""
        return float((1 + self.load * self.filled_hz * self.window / self.rate_hz) ** -0.5)

    @cached_property
    def correlation(self) -> Samples:
        head = np.fft.fft(self.samples[: self.window], len(self.spectrum))
        lags = np.fft.ifft(self.spectrum * head.conj())
        return lags[: round(self.reach_s * self.rate_hz)]

    @cached_property
    def energy(self) -> Floats:
        return np.cumsum(np.abs(self.samples) ** 2, dtype=np.float64)


def long_prefixes_s(prefixes: Prefixes) -> tuple[list[float], float]:
    """By how much one prefix is longer in each half of 1 ms, and the standard error of that."""
    comparison, symbol_s = prefixes.comparison, prefixes.symbol_s
    turn = np.angle(comparison.likeness(prefixes.middles_s, prefixes.length_s / 2))
    agreement = (comparison.product * np.exp(-1j * turn)).real  # less any frequency error
    count = 2 * round(RHYTHM_S / symbol_s)  # symbols to a group
    points = 14 * 1024 // count  # to a symbol
    groups = int(comparison.duration_s / (count * symbol_s) - 0.1)
    at = np.arange(groups * count * points) * (symbol_s / comparison.step_s / points)
    index = np.rint(at).astype(int).reshape(groups, -1)
    folded = np.array([agreement[index].sum(axis=0), comparison.power[index].sum(axis=0)], float)
    prefix = round(points * prefixes.length_s / symbol_s)
    start = round((prefixes.middles_s[0] - prefixes.length_s / 2) / symbol_s % 1 * points)
    *extras_s, sigma_s = _fit_saw(folded, count, start, prefix) * (symbol_s / points)
    return extras_s, sigma_s


def _fit_saw(folded: Floats, count: int, start: int, prefix: int) -> Floats:
    """The extra lengths of two prefixes half a group apart, then their standard error, in points.

    Against an even grid, each symbol comes a little earlier than the last, until a long prefix
    makes up for it. The heights of that saw's two teeth are fitted to both edges of every prefix.
    """
    agreement, power = np.roll(folded, prefix - start, 1).reshape(2, count, -1)[..., : 3 * prefix]
    usual = power[:, prefix : 2 * prefix].mean(axis=1, keepdims=True)
    floor = 0.01 * usual.max()  # so that an empty symbol shows no prefix
    rows = 1 - (power - agreement + floor) / ((power + usual) / 2 + floor)  # 1 in a prefix, else 0
    heights = np.median(rows[:, prefix : 2 * prefix], axis=1)
    sent = np.flatnonzero(heights > heights.max() / 2)
    if len(sent) < 0.7 * count:
        return np.array([0, 0, np.inf])
    # The scatter is least inside a prefix, so its edges are taken as near the top as noise allows.
    top = heights[sent, None]
    drop = np.minimum(2 * (1 - top), 0.2 * top)
    area = np.cumsum(np.maximum(rows[sent] - top + drop, -2 * drop), axis=1)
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
        kept = np.argsort(np.abs(seen - model @ extras))[:-_CUT_EDGES]
        model, rest = model[kept], seen[kept]
        extras = np.linalg.lstsq(model, rest, rcond=None)[0]
        variance = np.sum((rest - model @ extras) ** 2) / (len(rest) - 4)
        fits.append((variance, *extras, np.sqrt(variance / np.sum(model.sum(axis=1) ** 2))))
    return np.array(min(fits)[1:])


def strongest_repeat(carrier: Frames, low_s: float = 0, high_s: float = np.inf) -> Repeat:
    """The shortest lag in this range at which the signal is as like itself as at any other."""
    low = round(max(low_s, _LEAST_LOOP_S) * carrier.rate_hz)
    high = round(min(high_s * carrier.rate_hz, len(carrier.correlation) - 20))
    lags, heights = peaks(carrier.correlation, low, high)
    if not len(lags):
        return Repeat(low_s, 0.0)
    start, energy = lags.astype(int), carrier.energy
    later = energy[start + carrier.window] - energy[start]
    likeness = heights / np.sqrt(energy[carrier.window] * later + 1e-9 * energy[-1] ** 2)
    best = likeness.max()
    first = int(np.argmax(likeness >= max(0.98 * best - 4 * carrier.chance, 0.7 * best)))
    fringes = lags[first:] < lags[first] + _FRINGES_S * carrier.rate_hz
    first += int(likeness[first:][fringes].argmax())
    return Repeat(float(lags[first]) / carrier.rate_hz, float(likeness[first]))


def repeats_only(carrier: Frames, lags_s: list[float], not_lags_s: list[float]) -> bool:
    """Whether one part of the signal comes again after all of some lags and none of the others.

    The part is the whole window, the same eighth of each millisecond, or a tile about the size of
    an SSB. Amid fresh data, DM-RS or an SSB is too small a share to show in the whole.
    """
    cell = 50  # bins; a block is about one symbol
    block = cell * max(4, round(_BLOCK_S * carrier.rate_hz / cell))
    time_ms = np.arange(carrier.window // block) * (1e3 * block / carrier.rate_hz)
    eighths = (time_ms - np.arange(32)[:, None] / 32) % 1 < 1 / 8

    def spectra(lag_s: float) -> Samples:
        whole, part = divmod(lag_s * carrier.rate_hz, 1)
        blocks = carrier.samples[int(whole) :][: carrier.window // block * block]
        return np.fft.fftshift(np.fft.fft(blocks.reshape(-1, block)) * advance(block, part), 1)

    def parts(values: NDArray[Any]) -> NDArray[Any]:
        cells = sums(values.ravel(), cell).reshape(len(values), -1)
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
