"""Finds the symbols of an OFDM carrier by their cyclic prefixes, without demodulating it.

A prefix is a copy of its symbol's end, so the signal resembles itself one useful symbol later.
Reference signals on every second, third or sixth subcarrier resemble themselves sooner. The rhythm
tells the two apart: at the true lag the signal is alike during each prefix, and not in between.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis.baseband import TAPS, Baseband, Samples, around, fast_length, peaks, sums
from rfconform.bench.roles import Floats

NR_SPACINGS_HZ = (15e3, 30e3, 60e3)

_USEFUL_S = (7e-6, 150e-6)  # the search takes in spacings from 7.5 to 120 kHz
_SYMBOL = (1.02, 1.27)  # over its useful part: 1.07 with the normal prefix, 1.25 with the extended
_STEP_S = 0.12e-6  # a tenth of the shortest prefix
_HARMONICS = 8  # of the symbol rate; a normal prefix has little power in higher ones
_LEAST_LIKENESS = 0.5  # what a signal as strong as the noise gives
_BEGINNINGS_S = (4e-3, 2e-3)  # a frame of the wrong length breaks the rhythm where it ends
_LEAST_RUN = 7  # symbols; an SSB's four, or lone reference symbols, fit other rhythms too


@dataclass(frozen=True, eq=False)
class Comparison:
    """A carrier against itself one lag later, step by step."""

    lag_s: float
    step_s: float
    product: Samples
    power: Floats

    @classmethod
    def at(cls, carrier: Baseband, lag_s: float) -> "Comparison":
        step = max(1, round(_STEP_S * carrier.rate_hz))
        later = carrier.later(lag_s)
        earlier = carrier.samples[: len(later)]
        power = sums(np.abs(later) ** 2 + np.abs(earlier) ** 2, step) / 2
        return cls(lag_s, step / carrier.rate_hz, sums(later * earlier.conj(), step), power)

    @property
    def duration_s(self) -> float:
        return len(self.power) * self.step_s

    def first(self, duration_s: float) -> "Comparison":
        steps = round(duration_s / self.step_s)
        return replace(self, product=self.product[:steps], power=self.power[:steps])

    @cached_property
    def _totals(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return np.cumsum(self.product, dtype=np.complex128), np.cumsum(self.power, dtype=np.float64)

    def during(self, middles_s: Floats, width_s: float) -> tuple[Samples, Floats]:
        """The product and the power, each summed over a width around each of these times."""
        first, last = (
            np.rint((middles_s + side * width_s / 2) / self.step_s - 1).astype(int)
            for side in (-1, 1)
        )
        product, power = (
            t.take(last, mode="clip") - t.take(first, mode="clip") for t in self._totals
        )
        return product, power

    def likeness(self, middles_s: Floats, width_s: float) -> NDArray[Any]:
        """The complex correlation coefficient over each row of these times."""
        product, power = self.during(middles_s, width_s)
        return np.asarray(product.sum(axis=-1) / (power.sum(axis=-1) + 1e-9 * self._totals[1][-1]))


@dataclass(frozen=True, eq=False)
class Prefixes:
    comparison: Comparison  # at the useful symbol's length
    symbol_s: float  # the mean, with the prefix
    middles_s: Floats  # of the prefixes that were sent, on an even grid

    @property
    def useful_s(self) -> float:
        return self.comparison.lag_s

    @property
    def length_s(self) -> float:
        return self.symbol_s - self.useful_s

    def longest_run_s(self, pause_s: float = 0) -> float:
        """The longest time through which symbols follow each other, but for pauses this short."""
        starts = np.flatnonzero(np.diff(self.middles_s) > pause_s + 1.5 * self.symbol_s) + 1
        return float(max(np.ptp(run) for run in np.split(self.middles_s, starts))) + self.symbol_s


def find_prefixes(carrier: Baseband) -> Prefixes | None:
    """The prefixes, or None if no steady run of them stands out."""
    comparisons = []
    for lag_s in _likely_lags_s(carrier):
        comparisons.append(Comparison.at(carrier, lag_s))
        if found := _in_rhythm(comparisons[-1]):
            return _with_exact_lag(carrier, found)
    for duration_s, comparison in itertools.product(_BEGINNINGS_S, comparisons):
        if found := _in_rhythm(comparison.first(duration_s)):
            return _with_exact_lag(carrier, found)
    return None


def _with_exact_lag(carrier: Baseband, found: Prefixes) -> Prefixes | None:
    useful_s = _useful_s(carrier, found)
    if abs(useful_s - found.useful_s) * carrier.rate_hz < 0.05:  # too little to change the rest
        return replace(found, comparison=replace(found.comparison, lag_s=useful_s))
    return _in_rhythm(Comparison.at(carrier, useful_s).first(found.comparison.duration_s))


def _likely_lags_s(carrier: Baseband) -> Iterator[float]:
    """NR's own first, since under a light load they are not among the tallest peaks."""
    correlation = np.fft.ifft(carrier.spectrum * carrier.spectrum.conj())
    yield from sorted(
        (1 / spacing_hz for spacing_hz in NR_SPACINGS_HZ),
        key=lambda lag_s: -abs(correlation[round(lag_s * carrier.rate_hz)]),
    )
    low, high = (round(lag_s * carrier.rate_hz) for lag_s in _USEFUL_S)
    lags, heights = peaks(correlation, low, high)
    for lag in lags[np.argsort(-heights)[:4]]:
        yield float(lag) / carrier.rate_hz


def _in_rhythm(comparison: Comparison) -> Prefixes | None:
    """The prefixes that have this lag, if their rhythm confirms it."""
    lag_s = comparison.lag_s
    symbol_s, grid_s = _best_grid(comparison)
    clean_s = (symbol_s - lag_s) / 2  # filters and the long prefix blur the two outer quarters
    inside = complex(comparison.likeness(grid_s, clean_s))
    if abs(inside) < _LEAST_LIKENESS:
        return None
    elsewhere_s = clean_s + lag_s * np.linspace(0.1, 0.9, 25)
    between = comparison.likeness(grid_s + elsewhere_s[:, None], lag_s / 32)
    chance = np.sqrt(np.mean(np.abs(between) ** 2))
    # Fisher's transformation: chance gives a likeness close to 1 far less often than one of 0.8.
    if abs(inside) < 4 * abs(between.mean()) or np.arctanh(min(abs(inside), 0.999)) < 6 * chance:
        return None
    product, power = comparison.during(grid_s, clean_s)
    whole = comparison.during(grid_s, lag_s)[1]
    usual = np.sum(whole**2) / np.sum(whole)  # while the transmitter is on
    sent = ((product / inside).real > power / 2) & (whole > usual / 10)
    if not sent.any():
        return None
    found = Prefixes(comparison, symbol_s, grid_s[sent])
    return found if found.longest_run_s() > (_LEAST_RUN - 0.5) * symbol_s else None


def _best_grid(comparison: Comparison) -> tuple[float, Floats]:
    """The symbol length, and the times one symbol apart, at which the signal is most alike."""
    lag_s, duration_s = comparison.lag_s, comparison.duration_s

    def grid_s(symbol_s: float, middle_s: Any) -> Floats:
        half = int(duration_s / symbol_s / 2) + 1
        return np.asarray(np.add.outer(middle_s, np.arange(-half, half + 1) * symbol_s))

    def best(symbol_s: float, middles_s: Floats) -> tuple[float, float, float]:
        likeness = np.abs(comparison.likeness(grid_s(symbol_s, middles_s), symbol_s - lag_s))
        return float(likeness.max()), symbol_s, float(middles_s[likeness.argmax()])

    _, symbol_s, middle_s = max(
        best(length_s, duration_s / 2 + np.arange(0, length_s, (length_s - lag_s) / 4))
        for length_s in _likely_symbols_s(comparison)
    )
    for zoom in (1, 3, 9, 27):
        shifts_s = np.linspace(-0.5, 0.5, 7) * (symbol_s - lag_s) / zoom
        _, symbol_s, middle_s = max(
            best(symbol_s * (1 + 2 * shift_s / duration_s), middle_s + shifts_s)
            for shift_s in shifts_s.tolist()
        )
    times_s = grid_s(symbol_s, middle_s)
    return symbol_s, times_s[(times_s > symbol_s) & (times_s < duration_s - symbol_s)]


def _likely_symbols_s(comparison: Comparison) -> list[float]:
    """Several: bursts give a comb of lines, of which the tallest need not be the symbol rate."""
    step = max(1, int(comparison.lag_s / comparison.step_s / (4 * _HARMONICS)))
    product = sums(comparison.product, step)
    lines = np.abs(np.fft.fft(product - product.mean(), fast_length(3 * len(product)))) ** 2
    duration_s = len(lines) * step * comparison.step_s
    high, low = (duration_s / (comparison.lag_s * stretch) for stretch in _SYMBOL)
    rates = np.arange(low, high, 1 / _HARMONICS)
    harmonics = np.rint(np.outer(np.arange(1, _HARMONICS + 1), rates)).astype(int)
    power = (lines[harmonics] + lines[-harmonics]).sum(axis=0)
    lengths_s = []
    for _ in range(4):
        top = int(power.argmax())
        lengths_s.append(float(duration_s / rates[top]))
        power[max(0, top - _HARMONICS) : top + _HARMONICS] = 0
    return lengths_s


def _useful_s(carrier: Baseband, prefixes: Prefixes) -> float:
    """The lag at which the prefixes alone are most like what follows them."""
    reach = max(1, round(prefixes.length_s * carrier.rate_hz / 4))
    middles = np.rint(prefixes.middles_s * carrier.rate_hz).astype(int)
    inside = np.add.outer(middles, np.arange(-reach, reach)).ravel()
    near = round(prefixes.useful_s * carrier.rate_hz) + np.arange(-2 * reach, 2 * reach + 1)
    lags = np.arange(near[0] + TAPS[0], near[-1] + TAPS[-1] + 1)
    earlier = carrier.samples[inside]
    later = (carrier.samples[inside + lag] for lag in lags)
    correlation, energy = np.transpose([(np.vdot(earlier, x), np.vdot(x, x)) for x in later])
    fine, heights = around(correlation, near - lags[0])
    likeness = heights / np.sqrt(np.interp(fine, lags - lags[0], energy.real))
    return float(lags[0] + fine.flat[likeness.argmax()]) / carrier.rate_hz
