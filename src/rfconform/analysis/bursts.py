"""A transmitter's bursts, from its power against time."""

import math
from dataclasses import dataclass

import numpy as np

from rfconform.analysis.repeatability import lowest
from rfconform.bench.roles import Floats

WATCHED_PERIODS = 4.2  # a zero-span sweep lasts this many signal periods, so a pattern shows twice
_OFF_DB = 20.0  # under the highest level. An empty resource block lowers it by less
_EDGE_POINTS = 2  # how far a burst's edge may move from one period to the next
_SURE_PAUSE = 0.75  # of a pause; the rest may hold the bursts' edges
_SAME = 0.02  # of a period or a duty; 0.09 dB
# Means of this many samples of steady noise stay within 6 dB of each other.
_STEADY_SAMPLES, _COMES_AND_GOES_DB = 50, 10.0


@dataclass(frozen=True)
class Bursts:
    """The default is a transmitter that is always on."""

    period_s: float = 0.0
    duty: float = 1.0

    def is_like(self, other: "Bursts") -> bool:
        pairs = (self.period_s, other.period_s), (self.duty, other.duty)
        return all(math.isclose(ours, theirs, rel_tol=_SAME) for ours, theirs in pairs)

    def whole_periods_s(self, least_s: float) -> float:
        """The shortest time of at least this that holds a whole number of bursts."""
        if not self.period_s:
            return least_s
        return max(math.ceil(least_s / self.period_s - _SAME), 1) * self.period_s


def bursts_in(level_mw: Floats, point_s: float) -> Bursts | None:
    """Of a zero-span trace. None where it comes and goes with no steady pattern."""
    on = level_mw > level_mw.max() * 10 ** (-_OFF_DB / 10)
    if on.all():
        return Bursts()
    changes = np.diff(on, prepend=on[0])
    settled = np.convolve(changes, np.ones(2 * _EDGE_POINTS + 1), "same") == 0
    settled[:_EDGE_POINTS] = settled[-_EDGE_POINTS:] = False  # an edge may lie just outside
    starts = np.flatnonzero(changes & on)
    for lag in starts[1:] - starts[:1]:
        differs = (on[lag:] != on[:-lag]) & (settled[lag:] | settled[:-lag])
        if lag <= len(on) / 2 and not differs.any() and (on & settled).any():
            count = max((starts[-1] - starts[0] + _EDGE_POINTS) // lag, 1)
            last = starts[np.argmin(abs(starts - starts[0] - count * lag))]
            # From power, not from counting points: the points at each edge are on only in part.
            duty = level_mw[starts[0] : last].mean() / level_mw[on & settled].mean()
            return Bursts(float((last - starts[0]) / count * point_s), min(float(duty), 1.0))
    return None


def comes_and_goes(level_mw: Floats, point_s: float, rbw_hz: float) -> bool:
    """Whether a zero-span trace varies by clearly more than steady noise does."""
    points = min(math.ceil(_STEADY_SAMPLES / (rbw_hz * point_s)), len(level_mw))
    means_mw = np.convolve(level_mw, np.ones(points), "valid")
    return bool(means_mw.max() > means_mw.min() * 10 ** (_COMES_AND_GOES_DB / 10))


def share_between_bursts(level_mw: Floats, point_s: float, rbw_hz: float, bursts: Bursts) -> float:
    """Of the power in a zero-span trace, the share that comes while the transmitter is off.

    Nothing tells when that is, so it is taken to be when the trace is quietest.
    """
    pause_s = _SURE_PAUSE * bursts.period_s * (1 - bursts.duty)
    phase_s = np.arange(len(level_mw)) * point_s % bursts.period_s
    in_pause = np.subtract.outer(np.unique(phase_s // point_s) * point_s, phase_s) % bursts.period_s
    in_pause = in_pause < max(pause_s, point_s)  # for each phase at which a pause may end
    in_pause = in_pause[in_pause.any(axis=1)]
    quietest = in_pause[np.argmin(in_pause @ level_mw / in_pause.sum(axis=1))]
    if comes_and_goes(level_mw[quietest], point_s, rbw_hz):  # pulses that keep their own time
        return 1 - bursts.duty
    most_mw = level_mw[quietest].mean() / lowest(max(rbw_hz * point_s * quietest.sum(), 1))
    return min(float(most_mw / level_mw.mean()), 1) * (1 - bursts.duty)
