"""The isolated tones in a saved trace: lines clear of the floor, no wider than the filter.

A tone's bins add up to its power wherever it falls between them, even where the RBW is as wide as
the measurement band and no band's own sum holds it all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rfconform.analysis.spectrum import Spectrum

_CLEAR = 20.0  # over the floor on each side; noise alone gets there under once in a million bins
_REACH_RBWS = 1.5  # a Gaussian filter has passed all but 0.002 dB of a tone by here
_FLOOR_RBWS = 10  # the stretch on each side over which the floor is averaged
_FILTER_VARIANCE = 1 / (8 * math.log(2))  # in RBW²
_SPARE_VARIANCE = 0.04  # in RBW²: that of a block 0.7 RBW wide
_STRADDLING_VARIANCE = 0.26  # in step²: a little over that of two equal bins


@dataclass(frozen=True)
class Tone:
    frequency_hz: float
    reach_hz: float  # how far to each side it shows
    power_mw: float
    floor_mw_hz: float


def apart_from_floor(
    spectrum: Spectrum, low_hz: float, high_hz: float, *, ends: bool
) -> tuple[list[Tone], Spectrum]:
    """The tones that lie inside a range, and the trace with its floor in their place.

    They lie clearly inside it, or with `ends` also on its very ends.
    """
    tones = [
        tone
        for tone in _tones_in(spectrum.over_one_period())
        if min(tone.frequency_hz - low_hz, high_hz - tone.frequency_hz)
        > (-spectrum.step_hz / 2 if ends else tone.reach_hz)
    ]
    level_mw = spectrum.level_mw.copy()
    for tone in tones:
        shows = abs(spectrum.frequency_hz - tone.frequency_hz) <= tone.reach_hz
        level_mw[shows] = tone.floor_mw_hz * spectrum.noise_bandwidth_hz
    return tones, replace(spectrum, level_mw=level_mw)


def _tones_in(spectrum: Spectrum) -> Iterator[Tone]:
    """Of an RMS spectrum. One that has no floor beside it, at an end of the trace, is not found."""
    at_hz, level_mw = spectrum.frequency_hz, spectrum.level_mw
    rbw_hz, step_hz, noise_hz = spectrum.rbw_hz, spectrum.step_hz, spectrum.noise_bandwidth_hz
    typical_mw = np.median(level_mw)
    peaks = np.flatnonzero(level_mw[1:-1] > _CLEAR / 2 * typical_mw) + 1
    peaks = peaks[level_mw[peaks] > level_mw[peaks - 1]]
    peaks = peaks[level_mw[peaks] >= level_mw[peaks + 1]]
    if not len(peaks):
        return

    moved_hz = spectrum.rbws_per_period * rbw_hz  # the trace is averaged over this
    reach_hz = _REACH_RBWS * rbw_hz + step_hz + moved_hz / 2
    stretch_hz = _FLOOR_RBWS * max(rbw_hz, step_hz)
    lows_hz = at_hz[peaks, None] + np.array([-reach_hz - stretch_hz, reach_hz])
    low_hz, high_hz = np.clip((lows_hz, lows_hz + stretch_hz), *spectrum.edges_hz[[0, -1]])
    sides_mw_hz = spectrum.band_mw(low_hz, high_hz) / np.maximum(high_hz - low_hz, 1e-9)
    lone = (high_hz - low_hz >= rbw_hz).all(axis=1)
    lone &= level_mw[peaks] > _CLEAR * noise_hz * sides_mw_hz.max(axis=1)

    widest_hz2 = (_FILTER_VARIANCE + _SPARE_VARIANCE) * rbw_hz**2 + (step_hz**2 + moved_hz**2) / 12
    widest_hz2 = max(widest_hz2, _STRADDLING_VARIANCE * step_hz**2)
    for peak, floor_mw_hz in zip(peaks[lone], sides_mw_hz[lone].mean(axis=1), strict=True):
        first, last = np.searchsorted(at_hz, (at_hz[peak] - reach_hz, at_hz[peak] + reach_hz))
        over_mw = level_mw[first:last] - floor_mw_hz * noise_hz
        bins_mw = over_mw * np.diff(spectrum.edges_hz[first : last + 1]) / noise_hz
        if level_mw[peak] < level_mw[first:last].max() or (summed_mw := bins_mw.sum()) <= 0:
            continue
        middle_hz = bins_mw @ at_hz[first:last] / summed_mw
        if bins_mw @ (at_hz[first:last] - middle_hz) ** 2 <= widest_hz2 * summed_mw:
            # A peak above the sum is no filter's shape, but may be a pulse: it counts as it reads.
            yield Tone(middle_hz, reach_hz, max(summed_mw, over_mw.max()), floor_mw_hz)
