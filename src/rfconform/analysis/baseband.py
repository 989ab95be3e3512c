"""One carrier's samples, cut out of an I/Q capture."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Capture, Floats
from rfconform.messages import analysis as messages
from rfconform.problems import Problem, Unmeasured

Samples = NDArray[np.complexfloating[Any, Any]]  # numpy 1 widens an FFT's result; numpy 2 does not

TAPS = np.arange(-16, 17)  # of the filter that reads between samples
_MOST_TRIMMED_HZ = 0.4e6  # off each end of a channel: half the guard band of the widest ones


@dataclass(frozen=True, eq=False)
class Baseband:
    samples: Samples
    spectrum: Samples
    rate_hz: float
    filled_hz: float  # the width of a flat spectrum with as many independent samples

    def later(self, lag_s: float) -> Samples:
        """The samples from this time on. It may fall between two of them."""
        lag = lag_s * self.rate_hz
        moved = np.fft.ifft(self.spectrum * advance(len(self.spectrum), lag))
        return moved[: len(self.samples) - math.ceil(lag)]


def select_carrier(
    capture: Capture, bandwidth_hz: float, least_s: float, most_s: float
) -> Baseband:
    """Filter out the neighbours, and come down to about 1.25 samples per hertz of the channel."""
    rate_hz = capture.sample_rate_hz
    bandwidth_hz = min(bandwidth_hz, capture.bandwidth_hz or math.inf)  # a part shows the timing
    if capture.overloaded:
        raise Unmeasured(Problem("overload", messages.CAPTURE_OVERLOADED()))
    if not bandwidth_hz <= rate_hz < math.inf or len(capture.samples) < least_s * rate_hz:
        reason = messages.CAPTURE_TOO_SHORT(
            samples=len(capture.samples), rate_mhz=rate_hz / 1000000.0
        )
        raise Unmeasured(Problem("instrument", reason))
    samples = np.ascontiguousarray(capture.samples[: round(most_s * rate_hz)], np.complex64)
    peak = np.abs(samples.view(np.float32)).max()
    if not 0 < peak < np.inf:
        raise Unmeasured(Problem("instrument", messages.CAPTURE_INVALID()))

    wide = np.fft.fft(samples * (1 / peak), fast_length(len(samples)))
    bin_hz = rate_hz / len(wide)
    edge = int((bandwidth_hz / 2 - min(0.01 * bandwidth_hz, _MOST_TRIMMED_HZ)) / bin_hz)
    spectrum = np.zeros(fast_length(round(1.25 * bandwidth_hz / bin_hz)), np.complex64)
    spectrum[:edge], spectrum[-edge:] = wide[:edge], wide[-edge:]
    spectrum *= 1 / len(wide) ** 0.5

    power = np.abs(wide) ** 2
    inside = np.r_[power[-edge:], power[:edge]].astype(np.float64)
    if power[edge:-edge].mean() >= 100 * inside.mean():
        # What a neighbour leaks into an empty channel has that neighbour's timing.
        reason = messages.CHANNEL_EMPTY()
        raise Unmeasured(Problem("signal", reason))
    group = round(30e3 / bin_hz)
    bands = np.add.reduceat(inside, np.arange(0, len(inside), group))
    filled_hz = float(group * bin_hz * bands.sum() ** 2 / np.sum(bands**2))
    narrow = np.fft.ifft(spectrum)[: len(samples) * len(spectrum) // len(wide)]
    return Baseband(narrow, spectrum, len(spectrum) * bin_hz, filled_hz)


def peaks(correlation: Samples, low: int, high: int) -> tuple[Floats, Floats]:
    """Where the taller peaks between two lags stand, to a part of a sample, and their heights."""
    size = np.abs(correlation[low - 1 : high + 1])
    inner = size[1:-1]
    tall = inner > 0.2 * inner.max(initial=0)
    tops = np.flatnonzero(tall & (inner > size[:-2]) & (inner >= size[2:]))
    if len(tops) > 1000:
        tops = np.sort(tops[np.argpartition(-inner[tops], 1000)[:1000]])
    lags, heights = around(correlation, low + tops)
    return lags[np.arange(len(tops)), heights.argmax(axis=1)], heights.max(axis=1)


def around(correlation: Samples, lags: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """For each of these whole lags, a row of finer lags around it, and the magnitudes there."""
    offsets = np.linspace(-0.6, 0.6, 61)
    distance = offsets - TAPS[:, None]
    kernel = np.sinc(distance) * np.cos(np.pi * distance / (len(TAPS) + 1)) ** 2
    fine = np.einsum("pt,to->po", correlation[lags[:, None] + TAPS], kernel)
    return lags[:, None] + offsets, np.abs(fine)


def advance(bins: int, samples: float) -> Samples:
    """The factor on a spectrum that brings its signal forward."""
    angle = (np.fft.fftfreq(bins) * (2 * np.pi * samples)).astype(np.float32)
    return np.asarray(np.cos(angle) + 1j * np.sin(angle), np.complex64)


def sums(values: NDArray[Any], step: int) -> NDArray[Any]:
    rows = values[: len(values) // step * step].reshape(-1, step)
    return np.asarray(np.einsum("ij->i", rows))  # several times faster than sum() on short rows


def fast_length(least: int) -> int:
    """The next length that has only small prime factors."""
    odd = (3**threes * 5**fives for threes in range(6) for fives in range(6))
    return int(min(factor << (-(-least // factor) - 1).bit_length() for factor in odd))
