"""One sweep: a Gaussian filter moves across the bins, and a detector reduces each to a level."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfconform_sim.physics.front_end import FrontEnd
from rfconform_sim.physics.spectrum import Floats, Patch, Spectrum

Detector = Literal["rms", "voltage", "log", "peak", "negative", "sample"]

_REACH = 7  # standard deviations of the filter: its skirt is 106 dB down there
_MAX_CELLS = 40_000
_erfc = np.vectorize(math.erfc, otypes=[np.float64])


def automatic_time_s(span_hz: float, rbw_hz: float, video_hz: float) -> float:
    return max(1e-3, 2.5 * span_hz / (rbw_hz * min(rbw_hz, video_hz)), span_hz / 500e9)


@dataclass(frozen=True, eq=False)
class Sweep:
    frequency_hz: Floats  # the bins' centres
    step_hz: float
    rbw_hz: float
    noise_bandwidth_hz: float
    video_hz: float
    detector: Detector
    time_s: float
    haste: float = 1.0  # the automatic time over the time taken

    @property
    def sigma_hz(self) -> float:
        return self.noise_bandwidth_hz / math.sqrt(2 * math.pi)


def measure(signal: Spectrum, front: FrontEnd, sweep: Sweep, rng: np.random.Generator) -> Floats:
    """Each bin's reading in mW, referred to the input."""
    x = sweep.frequency_hz
    distorted = front.distort(signal)
    gain = front.compression(signal) * front.coupling(x)
    own_mw_hz = front.noise_mw_hz(x)
    noise = np.zeros(len(x))
    if signal.floor_mw_hz:
        coarse_hz = x if len(x) <= 2048 else np.linspace(x[0], x[-1], 2048)
        noise += np.interp(x, coarse_hz, signal.floor_at(coarse_hz))
    for patch in distorted.patches:
        _add_patch(noise, patch, sweep)
    noise = (noise * gain + own_mw_hz) * sweep.noise_bandwidth_hz
    tones = _tones(distorted, sweep) * gain + _tones(front.feed_through(), sweep)
    if sweep.haste > 1:  # the filter has no time to settle
        lag = 2 * math.log(2) / math.pi / 2.5
        tones *= math.sqrt((1 + lag**2) / (1 + (lag * sweep.haste) ** 2))
    return _detect(tones, noise, sweep, rng)


def _add_patch(density: Floats, patch: Patch, sweep: Sweep) -> None:
    x, step_hz, sigma_hz = sweep.frequency_hz, sweep.step_hz, sweep.sigma_hz
    reach_hz = _REACH * sigma_hz
    low_hz = max(patch.edges_hz[0], x[0] - step_hz / 2 - reach_hz) - reach_hz
    high_hz = min(patch.edges_hz[-1], x[-1] + step_hz / 2 + reach_hz) + reach_hz
    if high_hz - low_hz <= 2 * reach_hz:
        return
    cell_hz = max(sigma_hz / 2, (high_hz - low_hz) / _MAX_CELLS)
    edges = low_hz + cell_hz * np.arange(math.ceil((high_hz - low_hz) / cell_hz) + 1)
    cells = np.maximum(np.diff(patch.below_mw(edges)), 0)
    if cell_hz < 2 * sigma_hz:
        # Direct convolution: an FFT's rounding would bury what lies far under the carrier.
        half = int(reach_hz / cell_hz)
        variance = (sigma_hz / cell_hz) ** 2 - 1 / 12  # the cells' width adds the rest
        kernel = np.exp(-(np.arange(-half, half + 1) ** 2) / (2 * variance))
        cells = np.convolve(cells, kernel / kernel.sum())[half:-half]
    centers = edges[:-1] + cell_hz / 2
    first, last = np.searchsorted(x, [low_hz - step_hz, high_hz + step_hz])
    bins = x[first:last]
    if not len(bins):
        return
    if step_hz <= cell_hz or sweep.detector == "sample":
        power = np.interp(bins, centers, cells, 0, 0)
    elif sweep.detector == "peak":
        owner = np.rint((centers - bins[0]) / step_hz).astype(np.int64)
        inside = (owner >= 0) & (owner < len(bins))
        power = np.zeros(len(bins))
        np.maximum.at(power, owner[inside], cells[inside])
    else:
        borders = np.append(bins - step_hz / 2, bins[-1] + step_hz / 2)
        below = np.interp(borders, edges, np.concatenate(([0.0], np.cumsum(cells))))
        power = np.maximum(np.diff(below), 0) * cell_hz / step_hz
    density[first:last] += power / cell_hz


def _tones(spectrum: Spectrum, sweep: Sweep) -> Floats:
    x, half_hz, sigma_hz = sweep.frequency_hz, sweep.step_hz / 2, sweep.sigma_hz
    reach_hz = _REACH * sigma_hz + half_hz
    power = np.zeros(len(x))
    for tone_hz, tone_mw in spectrum.tones:
        if not x[0] - reach_hz < tone_hz < x[-1] + reach_hz:
            continue
        first, last = np.searchsorted(x, [tone_hz - reach_hz, tone_hz + reach_hz])
        away_hz = np.abs(x[first:last] - tone_hz)
        if sweep.detector == "peak":
            away_hz = np.maximum(away_hz - half_hz, 0)
        elif sweep.detector == "negative":
            away_hz = away_hz + half_hz
        elif sweep.detector != "sample" and half_hz > sigma_hz / 50:
            scale = 1 / (sigma_hz * math.sqrt(2))
            share = (_erfc((away_hz - half_hz) * scale) - _erfc((away_hz + half_hz) * scale)) / 2
            power[first:last] += tone_mw * share * sweep.noise_bandwidth_hz / sweep.step_hz
            continue
        power[first:last] += tone_mw * np.exp(-0.5 * (away_hz / sigma_hz) ** 2)
    return power


def _detect(tones: Floats, noise: Floats, sweep: Sweep, rng: np.random.Generator) -> Floats:
    """The filter's output takes an independent value every 1/RBW; a bin sees `looks` of them."""
    points, detector = len(noise), sweep.detector
    looks = sweep.rbw_hz * sweep.time_s / points
    # With less than one look a bin, neighbours share it.
    draws = points if looks >= 1 else math.ceil(points * looks) + 1
    shared = (np.arange(points) * looks + rng.random()).astype(np.int64) if looks < 1 else None
    if detector in ("peak", "negative", "sample") and sweep.video_hz < sweep.rbw_hz / 2:
        detector, looks = "log", sweep.rbw_hz / sweep.video_hz  # the video filter averages dB
    n = max(looks, 1.0)

    def spread(values: Floats) -> Floats:
        return values if shared is None else values[shared]

    rivals = 1.0 if detector == "sample" else 1 + 5.3 * looks  # the envelope's maxima in a bin
    if detector in ("peak", "sample"):
        factor = -np.log(-np.expm1(np.log(rng.uniform(1e-300, 1, draws)) / rivals))
    elif detector == "negative":
        factor = rng.standard_exponential(draws) / rivals
    elif detector == "rms":
        factor = rng.standard_gamma(n, draws) / n
    elif detector == "voltage":
        shape = n / (4 / math.pi - 1)
        factor = math.pi / 4 * (rng.standard_gamma(shape, draws) / shape) ** 2
    else:
        factor = np.exp(rng.normal(-np.euler_gamma, math.pi / math.sqrt(6 * n), draws))
    noise = noise * spread(factor)
    if not tones.any():
        return noise
    # A tone is steady, but beats with the noise beside it.
    phase = math.pi * spread(rng.random(draws))
    if detector in ("peak", "sample"):
        beat = np.cos(phase / math.sqrt(rivals))
    else:
        beat = np.cos(phase) / math.sqrt(n)
    reading: Floats = tones + noise + 2 * np.sqrt(tones * noise) * beat
    return reading
