"""A plot's scales, and thinning a curve to fit them."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

TICK_ROOM = 38  # a label of five figures, and space


@dataclass(frozen=True)
class Axis:
    """Values to positions, in a straight line from each knot to the next."""

    knots: Sequence[float]  # ascending
    positions: Sequence[float]
    ticks: Sequence[float]

    def position(self, value: float) -> float:
        """A value beyond the axis stays at its end."""
        return _interpolate(value, self.knots, self.positions)


def linear(low: float, high: float, start: float, end: float, most_ticks: int) -> Axis:
    least = (high - low) / most_ticks
    decade = 10 ** math.floor(math.log10(least))
    step = next(decade * times for times in (1, 2, 5, 10) if decade * times >= least)
    ticks = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return Axis((low, high), (start, end), ticks)


def stretched(edges_hz: Sequence[float], start: float, end: float) -> Axis:
    """An axis with room for every range: on a logarithmic one, 2010–2025 MHz is half a pixel."""
    # Harmonics crowd the ranges that are widest in hertz; the low ones are wide in decades.
    shares = [
        1 + math.sqrt((high - low) / 4e8) + 0.4 * math.log10(high / max(low, 1e3))
        for low, high in pairwise(edges_hz)
    ]
    scale = (end - start) / sum(shares)
    positions = [start + scale * share for share in accumulate(shares, initial=0)]
    ticks = list(edges_hz)
    for (low, high), (left, right) in zip(pairwise(edges_hz), pairwise(positions), strict=True):
        if right - left > 2.5 * TICK_ROOM:
            piece = linear(low, high, left, right, int((right - left) / TICK_ROOM))
            room_hz = (high - low) * TICK_ROOM / (right - left)
            ticks += [hz for hz in piece.ticks if low + room_hz < hz < high - room_hz]
    return Axis(edges_hz, positions, sorted(ticks))


def peaks(
    frequency_hz: Sequence[float], level_dbm: Sequence[float], axis: Axis, pitch: float
) -> list[int]:
    """The indices of a curve's highest point in each column `pitch` wide."""
    kept = []
    first = 0
    while first < len(level_dbm):
        edge = axis.position(frequency_hz[first]) + pitch
        end = bisect_left(frequency_hz, _interpolate(edge, axis.positions, axis.knots), first + 1)
        column = level_dbm[first:end]
        kept.append(first + column.index(max(column)))
        first = end
    return kept


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    above = bisect_right(xs, x)
    if above == 0:
        return ys[0]
    if above == len(xs):
        return ys[-1]
    share = (x - xs[above - 1]) / (xs[above] - xs[above - 1])
    return ys[above - 1] + share * (ys[above] - ys[above - 1])
