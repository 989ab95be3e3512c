"""Ranges of frequency that know whether each end belongs to them: "from 5 to under 10"."""

from collections.abc import Iterable
from typing import NamedTuple

from rfconform.limits.requirements import Mask, Span
from rfconform.limits.rows import Range

# A cut through the frequency axis, just below a frequency (False) or just above it (True).
# Cuts sort as tuples do, so open and closed ends need no cases of their own.
Cut = tuple[float, bool]


class Interval(NamedTuple):
    low: Cut
    high: Cut

    @property
    def low_hz(self) -> float:
        return self.low[0]

    @property
    def high_hz(self) -> float:
        return self.high[0]

    @property
    def width_hz(self) -> float:
        return self.high_hz - self.low_hz

    @property
    def empty(self) -> bool:
        return self.low >= self.high

    def holds(self, frequency_hz: float) -> bool:
        return not self.within(closed(frequency_hz, frequency_hz)).empty

    def within(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def without(self, holes: Iterable["Interval"]) -> list["Interval"]:
        """What is left, ascending."""
        pieces, low = [], self.low
        for hole in sorted(hole for hole in holes if not hole.empty):
            pieces.append(Interval(low, min(hole.low, self.high)))
            low = max(low, hole.high)
        return [piece for piece in (*pieces, Interval(low, self.high)) if not piece.empty]

    def beyond(self, origin_hz: float, side: int = 1) -> "Interval":
        """These offsets as frequencies, above `origin_hz` (side 1) or below it (side −1)."""
        low, high = (_cut(origin_hz + side * hz, above == (side > 0)) for hz, above in self)
        return Interval(low, high) if side > 0 else Interval(high, low)

    def touched_from(self, bandwidth_hz: float) -> "Interval":
        """The centres of the measurement bands that take in some of this interval."""
        return between(self.low_hz - bandwidth_hz / 2, self.high_hz + bandwidth_hz / 2)


def closed(low_hz: float, high_hz: float) -> Interval:
    return Interval(_cut(low_hz, False), _cut(high_hz, True))


def between(low_hz: float, high_hz: float) -> Interval:
    """Without its ends."""
    return Interval(_cut(low_hz, True), _cut(high_hz, False))


def interval_of(stated: Range) -> Interval:
    low = _cut(stated.low_hz, stated.over is not None)
    return Interval(low, _cut(stated.high_hz, stated.to is not None))


def range_of(mask: Mask) -> Interval:
    return Interval(_cut(mask.start_hz, mask.open_start), _cut(mask.stop_hz, not mask.open_stop))


def without(span_hz: Span, excluded_hz: Iterable[Span]) -> list[Span]:
    """`Interval.without`, where it does not matter to which side an end belongs."""
    left = between(*span_hz).without(closed(*each) for each in excluded_hz)
    return [(each.low_hz, each.high_hz) for each in left]


def _cut(frequency_hz: float, above: bool) -> Cut:
    return round(frequency_hz, 3), above  # rounding error must not move a value across a boundary
