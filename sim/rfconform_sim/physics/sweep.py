"""One sweep: a Gaussian filter moves across the bins, and a detector reduces each to a level."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rfconform_sim.physics.front_end import FrontEnd
from rfconform_sim.physics.spectrum import Floats, Patch, Spectrum
from rfconform_sim.physics.timing import Parts, Timing, merged, summed

Detector = Literal["rms", "voltage", "log", "peak", "negative", "sample"]

_REACH = 7  # standard deviations of the filter: its skirt is 106 dB down there
_MAX_CELLS = 40_000
# From the sweep times in traces that real analyzers saved.
_SETTLING = 0.92  # time × RBW × VBW / span
_LOW_BAND_TOP_HZ, _TUNING_HZ_S = 3.6e9, 400e9  # above it, the preselector limits the speed
_erfc = np.vectorize(math.erfc, otypes=[np.float64])


def automatic_time_s(start_hz: float, stop_hz: float, rbw_hz: float, video_hz: float) -> float:
    filter_s = _SETTLING * (stop_hz - start_hz) / (rbw_hz * min(rbw_hz, video_hz))
    return max(1e-3, filter_s, (stop_hz - max(start_hz, _LOW_BAND_TOP_HZ)) / _TUNING_HZ_S)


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
    began_s: float = 0.0  # on the transmitter's clock

    @property
    def bin_s(self) -> float:
        return self.time_s / len(self.frequency_hz)

    @property
    def times_s(self) -> Floats:
        """When each bin's centre is passed."""
        return self.began_s + self.bin_s * (np.arange(len(self.frequency_hz)) + 0.5)

    @property
    def sigma_hz(self) -> float:
        return self.noise_bandwidth_hz / math.sqrt(2 * math.pi)


def measure(parts: Parts, front: FrontEnd, sweep: Sweep, rng: np.random.Generator) -> Floats:
    """Each bin's reading in mW, referred to the input. It sees what is there while it is swept."""
    x, signal = sweep.frequency_hz, summed(parts)
    gain = front.compression(signal) * front.coupling(x)
    noise = front.noise_mw_hz(x) * np.ones(len(x))
    variance = np.zeros(len(x))  # beyond that of steady noise, for one look
    tones = np.zeros(len(x))
    # The mixer's distortion comes and goes with the strong signal, which is the first part.
    for timing, part in merged((*parts, (parts[0][0], front.distortion(signal))) if parts else ()):
        density = _density(part, sweep) * gain
        if timing.gate:
            tones += _gated_tones(part, timing, sweep) * gain * _wander(timing, sweep)
        else:
            tones += _tones(part, sweep) * gain * _wander(timing, sweep)
        level, share = _gating(timing, sweep, sweep.times_s, sweep.bin_s)
        density *= level * _wander(timing, sweep)
        noise += density
        variance += density**2 * (1 / np.maximum(share, 1e-9) - 1)
    tones += _tones(front.feed_through(), sweep)
    if sweep.haste > 1:  # the filter has no time to settle
        lag = 2 * math.log(2) / math.pi / _SETTLING
        tones *= math.sqrt((1 + lag**2) / (1 + (lag * sweep.haste) ** 2))
    counting = 1 / (1 + variance / noise**2)
    return _detect(tones, noise * sweep.noise_bandwidth_hz, counting, sweep, rng)


def _density(part: Spectrum, sweep: Sweep) -> Floats:
    x, density = sweep.frequency_hz, np.zeros(len(sweep.frequency_hz))
    if part.floor_mw_hz:
        coarse_hz = x if len(x) <= 2048 else np.linspace(x[0], x[-1], 2048)
        density += np.interp(x, coarse_hz, part.floor_at(coarse_hz))
    for patch in part.patches:
        _add_patch(density, patch, sweep)
    return density


def _wander(timing: Timing, sweep: Sweep) -> Floats | float:
    return timing.wander.gain(sweep.times_s) if timing.wander else 1.0


def _gating(
    timing: Timing, sweep: Sweep, time_s: Floats, over_s: float
) -> tuple[Floats | float, Floats | float]:
    """The gain round each moment, and the share of that time for which the part is on."""
    if not (gate := timing.gate):
        return 1.0, 1.0
    response_s = 1 / sweep.rbw_hz  # the filter spreads a shorter pulse over this long
    share = gate.share(
        time_s, response_s if sweep.detector == "sample" else max(over_s, response_s)
    )
    if sweep.detector == "peak":
        return timing.on_gain * np.minimum(share * max(over_s / response_s, 1), 1), 1.0
    return timing.on_gain * share, share


def _gated_tones(part: Spectrum, timing: Timing, sweep: Sweep) -> Floats:
    """Each bin is cut into slices, so short that the filter barely moves in one."""
    x, sigma_hz, power = sweep.frequency_hz, sweep.sigma_hz, np.zeros(len(sweep.frequency_hz))
    slices = 1 if sweep.detector == "sample" else math.ceil(10 * sweep.step_hz / sigma_hz) or 1
    within = (np.arange(slices) + 0.5) / slices - 0.5
    reach_hz = _REACH * sigma_hz + sweep.step_hz / 2
    for tone_hz, tone_mw in part.tones:
        first, last = np.searchsorted(x, [tone_hz - reach_hz, tone_hz + reach_hz])
        if first == last:
            continue
        away_hz = x[first:last, None] + sweep.step_hz * within - tone_hz
        time_s = sweep.times_s[first:last, None] + sweep.bin_s * within
        level, _ = _gating(timing, sweep, time_s, sweep.bin_s / slices)
        passed = tone_mw * level * np.exp(-0.5 * (away_hz / sigma_hz) ** 2)
        power[first:last] += passed.max(axis=1) if sweep.detector == "peak" else passed.mean(axis=1)
    return power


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


def _detect(
    tones: Floats, noise: Floats, counting: Floats, sweep: Sweep, rng: np.random.Generator
) -> Floats:
    """The filter's output takes an independent value every 1/RBW; a bin sees `looks` of them.

    Only the share `counting` of those counts, where the noise is on for part of the bin's time.
    """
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
        counted = np.maximum(n * counting, 1) if shared is None else n
        factor = rng.standard_gamma(counted, draws) / counted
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
