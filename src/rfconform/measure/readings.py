"""One spectrum read as one target: the power in each band, and how far that can be trusted.

The RBW filter blurs a band's edges. An emission inside the band always counts at least half, so
a reading 3 dB under a limit is safe at any RBW. Nearer than that, the trace's level at the edges
bounds what the blur can have carried in or out: half of it, for a Gaussian filter.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from rfconform.bench.roles import Floats
from rfconform.limits.requirements import Channel
from rfconform.measure import scatter
from rfconform.measure.spectrum import Spectrum, to_mw
from rfconform.measure.targets import Target

FINE = 1 / 3  # RBW over band width, up to which a sum of bins holds a whole tone
_EDGE_TONE = 0.63  # one half, and the 1 dB that a tone may lose between bins half an RBW apart


@dataclass(frozen=True, eq=False)
class Readings:
    spectrum: Spectrum
    center_hz: Floats
    limit_mw: Floats
    level_mw: Floats
    upper_mw: Floats  # what the level may be, scatter aside
    lower_mw: Floats  # 0 where the trace cannot prove a failure
    samples: float
    sharpness: float  # RBW over band width
    counted_hz: float  # a band's width, less its holes

    @property
    def rank(self) -> tuple[bool, float, float, float]:
        """Where readings overlap, the higher rank counts, whatever the order of sweeping."""
        rms = not self.spectrum.bound_only
        attenuation_db = self.spectrum.settings.attenuation_db or 0.0
        return rms, -max(self.sharpness, FINE), round(math.log(self.samples), 2), -attenuation_db


def finest_rbw_hz(width_hz: float) -> float:
    """Narrower than this, one band takes many seconds to sweep."""
    return math.sqrt(width_hz)


def supports(spectrum: Spectrum, target: Target) -> bool:
    """Whether the points are close enough that nothing can hide between them."""
    if spectrum.settings.detector == "peak":
        return True
    averaged = not spectrum.bound_only and spectrum.step_hz <= target.width_hz / 10
    return averaged or spectrum.step_hz <= 1.01 * spectrum.rbw_hz


def read(spectrum: Spectrum, target: Target) -> Readings | None:
    """None where the spectrum holds no whole band of the target."""
    width_hz, rbw_hz = target.width_hz, spectrum.rbw_hz
    first_hz = max(target.low_hz, spectrum.low_hz) + width_hz / 2
    last_hz = min(target.high_hz, spectrum.high_hz) - width_hz / 2
    if last_hz < first_hz - 1e-3:
        return None
    part = _weighted(spectrum.part(target.low_hz - 2 * rbw_hz, target.high_hz + 2 * rbw_hz), target)
    center_hz = np.array([first_hz])
    if last_hz > first_hz + 1e-3:
        after, before = np.searchsorted(part.frequency_hz, (first_hz, last_hz))
        stride = 1 if spectrum.bound_only else max(1, int(rbw_hz / 4 / part.step_hz))
        center_hz = np.concatenate((center_hz, part.frequency_hz[after:before:stride], [last_hz]))

    sharpness = rbw_hz / width_hz
    counted_hz = _counted_hz(target)
    samples = max(1.0, spectrum.samples_per_hz * max(counted_hz, part.step_hz))
    limit_mw = to_mw(target.limit_dbm(center_hz))
    level_mw = part.band_mw(center_hz - width_hz / 2, center_hz + width_hz / 2)
    upper_mw = lower_mw = level_mw
    if sharpness > FINE or spectrum.bound_only:  # a tone shows whole only in its own bin
        bin_mw = np.interp(center_hz, part.frequency_hz, part.level_mw)
        level_mw = np.maximum(level_mw, bin_mw)
        upper_mw = np.maximum(level_mw, bin_mw * _between_bins(spectrum))
        lower_mw = np.maximum(lower_mw, bin_mw / 1.15)  # a Gaussian takes in more than its RBW

    blur_mw, leak_mw = np.zeros((2, len(center_hz)))
    if sharpness <= FINE:
        near = np.flatnonzero(level_mw * 2 * 10 ** (target.guard_db / 10) > limit_mw / 8)
        blur_mw[near] = _blur_mw(part, center_hz[near], width_hz, samples)
    for edge_hz, inward in ((target.low_hz, 1), (target.high_hz, -1)):
        close = inward * (center_hz - edge_hz) - width_hz / 2 < 3 * rbw_hz
        if close.any():
            unsure_mw, on_edge = _at_range_edge(part, edge_hz, inward, width_hz, samples)
            if on_edge:  # it counts in full, in the band that ends there
                whole_mw = unsure_mw * (abs(center_hz - edge_hz) < width_hz / 2 + 1e-3)
                level_mw, upper_mw, lower_mw = (
                    x + whole_mw for x in (level_mw, upper_mw, lower_mw)
                )
            else:
                leak_mw[close] += unsure_mw
    if sharpness <= FINE:
        upper_mw = upper_mw + np.maximum(blur_mw, leak_mw)
    proves_failure = sharpness <= 1.1 and not spectrum.bound_only
    lower_mw = np.maximum(lower_mw - leak_mw, 0.0) * proves_failure
    return Readings(
        spectrum, center_hz, limit_mw, level_mw, upper_mw, lower_mw, samples, sharpness, counted_hz
    )


def _counted_hz(target: Target) -> float:
    holes_hz = (min(high, target.high_hz) - max(low, target.low_hz) for low, high in target.holes)
    return target.width_hz / (1 + target.rolloff) - sum(holes_hz)


def _weighted(part: Spectrum, target: Target) -> Spectrum:
    """Apply a channel's holes and its root-raised-cosine filter."""
    if not target.holes and not target.rolloff:
        return part
    weight = np.ones_like(part.level_mw)
    for low_hz, high_hz in target.holes:
        weight -= np.diff(np.clip(part.edges_hz, low_hz, high_hz)) / np.diff(part.edges_hz)
    if target.rolloff:
        assert isinstance(target.rule, Channel)
        offset = abs(part.frequency_hz - target.rule.center_hz) / target.rule.bandwidth_hz
        slope = np.clip((offset - (1 - target.rolloff) / 2) / target.rolloff, 0, 1)
        weight *= (1 + np.cos(np.pi * slope)) / 2
    return replace(part, level_mw=part.level_mw * np.maximum(weight, 0))


def _between_bins(spectrum: Spectrum) -> float:
    """The most that a tone loses by falling between two bins, as a factor."""
    if spectrum.settings.detector == "peak":
        return 1.0
    return math.exp(0.924 * min(spectrum.step_hz / spectrum.rbw_hz, 1) ** 2)


def _density(part: Spectrum, at_hz: Floats, over_hz: float) -> Floats:
    """Mean power per hertz round each frequency."""
    low_hz = np.maximum(at_hz - over_hz / 2, part.edges_hz[0])
    high_hz = np.maximum(np.minimum(at_hz + over_hz / 2, part.edges_hz[-1]), low_hz + 1e-3)
    return np.asarray(part.band_mw(low_hz, high_hz) / (high_hz - low_hz))


def _floor(part: Spectrum, center_hz: Floats, width_hz: float, samples: float) -> Floats:
    """The density that a band has throughout, and its scatter: blur takes out what it brings in."""
    fifths_hz = center_hz[:, None] + width_hz * np.array([-0.4, -0.2, 0.0, 0.2, 0.4])
    quietest = _density(part, fifths_hz, width_hz / 5).min(axis=1)
    edge_samples = samples * max(part.rbw_hz / 2, part.step_hz) / width_hz
    return np.asarray(quietest * scatter.highest(max(edge_samples, 1.0), z=3))


def _blur_mw(part: Spectrum, center_hz: Floats, width_hz: float, samples: float) -> Floats:
    """What a band can have lost. With only one loud edge, a neighbouring band holds it all."""
    if not len(center_hz):
        return center_hz
    edges_hz = center_hz[:, None] + np.array([-width_hz, width_hz]) / 2
    edge = _density(part, edges_hz, part.rbw_hz / 2).min(axis=1)
    two_tones = np.maximum(edge - _floor(part, center_hz, width_hz, samples), 0) * 2 * _EDGE_TONE
    block = 0.75 * np.clip(_density(part, center_hz, width_hz) - edge, 0, edge)
    return np.asarray((two_tones + block) * part.noise_bandwidth_hz)


def _at_range_edge(
    part: Spectrum, edge_hz: float, inward: int, width_hz: float, samples: float
) -> tuple[float, bool]:
    """The power that may lie on either side of a range's edge, and whether it is on the edge."""
    rbw_hz = part.rbw_hz
    if not part.low_hz <= edge_hz <= part.high_hz:
        edge_hz = float(part.frequency_hz[0 if inward > 0 else -1])
    floor = float(_floor(part, np.array([edge_hz + inward * width_hz / 2]), width_hz, samples)[0])
    at_edge = float(_density(part, np.array([edge_hz]), rbw_hz / 2)[0])
    unsure_mw = max(at_edge - floor, 0.0) * part.noise_bandwidth_hz * _EDGE_TONE
    outer_hz = edge_hz - inward * 1.5 * rbw_hz
    if not unsure_mw or not part.low_hz <= outer_hz <= part.high_hz:
        return unsure_mw, False
    outside_mw, inside_mw = (
        max(abs(float(part.band_mw(edge_hz, to_hz))) - floor * 1.5 * rbw_hz, 0.0)
        for to_hz in (outer_hz, 2 * edge_hz - outer_hz)
    )
    on_edge = rbw_hz <= 1.01 * finest_rbw_hz(width_hz) and inside_mw >= 0.8 * outside_mw
    return min(unsure_mw, outside_mw), on_edge
