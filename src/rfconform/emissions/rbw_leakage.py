"""What the RBW filter's blur can have carried across the edges of a band.

An emission inside a band always counts at least half, so a reading 3 dB under a limit is safe at
any RBW. Nearer than that, the trace's level at an edge bounds what has crossed it: half of that
level, for a Gaussian filter. A flat floor is exempt, since blur brings in what it takes out.
"""

import math

import numpy as np

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.roles import Floats

_DENSE = 0.55  # step over RBW: two points to the RBW, near enough
_EDGE_TONE = 0.63  # one half, and the 1 dB that a tone may lose between bins half an RBW apart
_CENTERED_TONE = 0.53  # one half, and the 0.25 dB that it loses in a bin centred on it
_BINNING = 0.35  # of a tone's level, times (step / RBW)²: what its bins can put on the wrong side
_ON_EDGE = 0.8  # inside over outside, for a tone 0.06 RBW outside


def finest_rbw_hz(width_hz: float) -> float:
    """Narrower than this, one band takes many seconds to sweep."""
    return math.sqrt(width_hz)


def as_tone(spectrum: Spectrum, at_hz: Floats) -> tuple[Floats, Floats]:
    """The trace's level, and the most that a tone there can have if it falls between bins."""
    frequency_hz, bins_mw = spectrum.frequency_hz, spectrum.level_mw
    if spectrum.settings.detector == "peak":
        level_mw = np.interp(at_hz, frequency_hz, bins_mw)
        return level_mw, level_mw
    apart_hz = max(spectrum.step_hz, spectrum.rbw_hz / 2)
    level_mw = _density(spectrum, at_hz, apart_hz) * spectrum.noise_bandwidth_hz
    beside_mw = np.minimum(
        *(np.interp(at_hz + hz, frequency_hz, bins_mw) for hz in (-apart_hz, apart_hz))
    )
    # It loses up to 1 dB between bins half an RBW apart, and 3 dB at a whole RBW.
    lost = 0.38 if apart_hz < _DENSE * spectrum.rbw_hz else 1.1
    return level_mw, level_mw + lost * np.maximum(level_mw - beside_mw, 0)


def lost_mw(spectrum: Spectrum, center_hz: Floats, width_hz: float) -> Floats:
    """What each band can have lost. If only one edge is loud, a neighbouring band holds it all."""
    if not len(center_hz):
        return center_hz
    edges_hz = center_hz[:, None] + np.array([-width_hz, width_hz]) / 2
    edge = _density(spectrum, edges_hz, spectrum.rbw_hz / 2).min(axis=1)
    two_tones = np.maximum(edge - _floor(spectrum, center_hz, width_hz), 0) * 2 * _EDGE_TONE
    # A block as wide as the band loses about this much over its two edges.
    block = 0.75 * np.clip(_density(spectrum, center_hz, width_hz) - edge, 0, edge)
    return np.asarray((two_tones + block) * spectrum.noise_bandwidth_hz)


def at_range_edge(
    spectrum: Spectrum, edge_hz: float, inward: int, width_hz: float
) -> tuple[float, bool]:
    """The power that may lie on either side of a range's edge, and whether it is on the edge.

    It is on the edge if the finest RBW shows about as much of it inside as outside, or more.
    """
    rbw_hz = spectrum.rbw_hz
    beside_hz = 2.5 * max(rbw_hz, spectrum.step_hz)
    floor = _floor(spectrum, np.array([edge_hz + inward * beside_hz / 2]), beside_hz).item()
    excess = max(_density(spectrum, np.array([edge_hz]), rbw_hz / 2).item() - floor, 0.0)
    if not (edge_mw := excess * spectrum.noise_bandwidth_hz):
        return 0.0, False
    reach_hz = 1.5 * rbw_hz
    outer_hz = edge_hz - inward * reach_hz
    outside_mw, inside_mw = (
        max(abs(float(spectrum.band_mw(edge_hz, to_hz))) - floor * reach_hz, 0.0)
        for to_hz in (outer_hz, edge_hz + inward * reach_hz)
    )
    steps = spectrum.step_hz / rbw_hz
    finest = rbw_hz <= 1.01 * finest_rbw_hz(width_hz) and steps < _DENSE
    if not spectrum.low_hz <= outer_hz <= spectrum.high_hz:
        outside_mw = edge_mw * (_CENTERED_TONE if finest else _EDGE_TONE)
    crossed_mw = min(edge_mw * _EDGE_TONE, outside_mw)
    if finest and inside_mw >= _ON_EDGE * outside_mw:
        return crossed_mw, True
    return crossed_mw + edge_mw * min(_BINNING * steps**2, steps), False


def _density(spectrum: Spectrum, at_hz: Floats, over_hz: float) -> Floats:
    """Mean power per hertz round each frequency, or in the end bin for one beyond it."""
    first_hz, last_hz = spectrum.edges_hz[0], spectrum.edges_hz[-1]
    least_hz = min(over_hz, spectrum.step_hz) / 2
    low_hz = np.minimum(np.maximum(at_hz - over_hz / 2, first_hz), last_hz - least_hz)
    high_hz = np.minimum(np.maximum(at_hz + over_hz / 2, first_hz + least_hz), last_hz)
    return np.asarray(spectrum.band_mw(low_hz, high_hz) / (high_hz - low_hz))


def _floor(spectrum: Spectrum, center_hz: Floats, width_hz: float) -> Floats:
    """The density of a band's quietest fifth, with room for the scatter of a bin at its edge."""
    fifths_hz = center_hz[:, None] + width_hz * np.array([-0.4, -0.2, 0.0, 0.2, 0.4])
    samples = spectrum.samples_per_hz * max(spectrum.rbw_hz / 2, spectrum.step_hz)
    quietest = _density(spectrum, fifths_hz, width_hz / 5).min(axis=1)
    return np.asarray(quietest * repeatability.highest(max(samples, 1.0), z=3))
