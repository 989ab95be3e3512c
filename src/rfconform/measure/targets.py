"""Requirements cut into targets: stretches of spectrum that are each measured in one way."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rfconform.bench.roles import Detector, Floats
from rfconform.limits.requirements import Channel, Mask, Requirements, Span

Kind = Literal["aclr", "oob", "spurious"]
GUARD_BAND_HZ = 0.25e6  # about the least that an NR signal leaves empty inside its channel
SKIRT_RBWS = 2.5  # a Gaussian filter is 75 dB down this many RBWs off its centre


@dataclass(frozen=True)
class Tuning:
    """A lab's own rule for a test or a range. It shapes the search, never the proof."""

    kind: Kind | None = None
    low_hz: float = 0.0
    high_hz: float = math.inf
    rbw_hz: float | None = None
    span_hz: float | None = None
    detector: Detector | None = None
    sweep_time_s: float | None = None
    averages: int | None = None
    guard_db: float | None = None
    skip: bool | None = None

    @property
    def shapes_sweeps(self) -> bool:
        return any((self.rbw_hz, self.span_hz, self.detector, self.sweep_time_s, self.averages))

    def then(self, later: "Tuning") -> "Tuning":
        given = {key: value for key, value in vars(later).items() if value is not None}
        return replace(replace(self, **given), kind=None, low_hz=0.0, high_hz=math.inf)


@dataclass(frozen=True)
class Target:
    """Every band of `width_hz` between `low_hz` and `high_hz` stays under a limit."""

    rule: Mask | Channel
    low_hz: float
    high_hz: float
    width_hz: float
    level_dbm: float | None = None  # the limit, where the rule is a channel
    holes: tuple[Span, ...] = ()  # left out of a channel's power
    rolloff: float = 0.0
    loud: tuple[Span, ...] = ()  # carriers and interferers, whose skirts must stay out
    tuning: Tuning = Tuning()
    uncertainty_db: float = 0.0  # the band that guarded acceptance keeps under the limit
    always_precise: bool = False

    @property
    def kind(self) -> Kind:
        return self.rule.test if isinstance(self.rule, Mask) else "aclr"

    @property
    def centers_hz(self) -> Span:
        return self.low_hz + self.width_hz / 2, self.high_hz - self.width_hz / 2

    @property
    def is_one_band(self) -> bool:
        return self.high_hz - self.low_hz < self.width_hz + 1

    @property
    def guard_db(self) -> float:
        return max(self.tuning.guard_db or 0.0, self.uncertainty_db)

    @property
    def accepted(self) -> float:
        """The fraction of the limit that still passes."""
        return float(10 ** (-self.guard_db / 10))

    @property
    def counted_hz(self) -> float:
        """A band's width, less its holes and its roll-off."""
        holes_hz = sum(min(high, self.high_hz) - max(low, self.low_hz) for low, high in self.holes)
        return max(self.width_hz / (1 + self.rolloff) - holes_hz, self.width_hz / 100)

    @property
    def skirt_free_rbws_hz(self) -> tuple[float, float]:
        """At each end, the widest RBW that keeps out what is loud. At 0 Hz, the analyzer is."""
        below_hz, above_hz = self.low_hz, math.inf
        for low_hz, high_hz in self.loud:
            if low_hz < self.high_hz:
                below_hz = min(below_hz, max(self.low_hz - high_hz, 0) + GUARD_BAND_HZ)
            if high_hz > self.low_hz:
                above_hz = min(above_hz, max(low_hz - self.high_hz, 0) + GUARD_BAND_HZ)
        return below_hz / SKIRT_RBWS, above_hz / SKIRT_RBWS

    def limit_dbm(self, center_hz: ArrayLike) -> Floats:
        if isinstance(self.rule, Mask):
            return self.rule.limit_dbm(center_hz)
        return np.full(np.shape(center_hz), self.level_dbm)

    def between(self, low_hz: float, high_hz: float) -> "Target":
        low_hz, high_hz = max(low_hz, self.low_hz), min(high_hz, self.high_hz)
        width_hz = min(self.width_hz, high_hz - low_hz)
        return replace(self, low_hz=low_hz, high_hz=high_hz, width_hz=width_hz)

    def against(self, reference_dbm: float) -> "Target":
        """A channel's target, once the power of its reference carriers is known."""
        assert isinstance(self.rule, Channel)
        return replace(self, level_dbm=reference_dbm + self.rule.limit_dbc)

    def alternatives(self) -> list["Target"]:
        """A channel's absolute limit, which may pass it where the ratio does not."""
        rule = self.rule
        assert isinstance(rule, Channel)
        if rule.absolute_dbm is None:
            return []
        whole = replace(self, level_dbm=rule.absolute_dbm, always_precise=False)
        if rule.absolute_bandwidth_hz is None:
            return [whole]
        sliding = replace(whole, width_hz=rule.absolute_bandwidth_hz, holes=(), rolloff=0.0)
        return [sliding.between(*span) for span in without((self.low_hz, self.high_hz), self.holes)]


def without(span: Span, holes: Iterable[Span]) -> list[Span]:
    """What the holes leave of a span."""
    left, low_hz = [], span[0]
    for hole_low_hz, hole_high_hz in sorted(holes):
        left.append((low_hz, min(hole_low_hz, span[1])))
        low_hz = max(low_hz, hole_high_hz)
    left.append((low_hz, span[1]))
    return [(low_hz, high_hz) for low_hz, high_hz in left if high_hz - low_hz > 1e-3]


def targets_of(
    rule: Mask | Channel,
    requirements: Requirements,
    holes: Sequence[Span] = (),
    tunings: Sequence[Tuning] = (),
) -> list[Target]:
    """What there is to measure of one rule. Empty where the interferers leave too little of it."""
    loud = (*(carrier.span_hz for carrier in requirements.transmitter.carriers), *holes)
    left = without(rule.span_hz, holes)
    if isinstance(rule, Mask):
        whole = Target(rule, *rule.span_hz, rule.bandwidth_hz, loud=loud)
        spans = [span for span in left if span == rule.span_hz or _holds_a_band(rule, span)]
        return [piece for span in spans for piece in _tuned(whole.between(*span), tunings)]

    rules = requirements.intermodulation
    if rules and holes and sum(high - low for low, high in left) < rules.least_remainder_hz:
        return []
    low_hz, high_hz = rule.span_hz if rule.rolloff else (left[0][0], left[-1][1])
    inner = tuple(hole for hole in holes if hole[0] < high_hz and hole[1] > low_hz)
    target = Target(
        rule,
        low_hz,
        high_hz,
        high_hz - low_hz,
        holes=inner,
        rolloff=rule.rolloff,
        loud=loud,
        always_precise=not holes,
    )
    rated_mw = sum(10 ** (carrier.power_dbm / 10) for carrier in rule.reference)
    return list(_tuned(target.against(10 * math.log10(rated_mw)), tunings))


def _holds_a_band(mask: Mask, span_hz: Span) -> bool:
    """One that is this row's own: a band centred on an open end is the next row's."""
    spare_hz = span_hz[1] - span_hz[0] - mask.bandwidth_hz
    at_start, at_stop = (ours == its for ours, its in zip(span_hz, mask.span_hz, strict=True))
    on_open_end = not mask.inside and (
        (at_start and mask.open_start) or (at_stop and mask.open_stop)
    )
    return spare_hz > (1 if on_open_end else -1)


def _tuned(target: Target, tunings: Sequence[Tuning]) -> Iterator[Target]:
    """Cut where a lab's rule begins or ends. A band follows the rules at its centre."""
    tunings = [tuning for tuning in tunings if tuning.kind in (None, target.kind)]
    first_hz, last_hz = target.centers_hz
    ends_hz = {end_hz for tuning in tunings for end_hz in (tuning.low_hz, tuning.high_hz)}
    cuts_hz = [first_hz, *sorted(at for at in ends_hz if first_hz < at < last_hz), last_hz]
    for low_hz, high_hz in pairwise(cuts_hz):
        joined = Tuning()
        for tuning in tunings:
            if tuning.low_hz <= (low_hz + high_hz) / 2 <= tuning.high_hz:
                joined = joined.then(tuning)
        half_hz = target.width_hz / 2
        yield replace(target, low_hz=low_hz - half_hz, high_hz=high_hz + half_hz, tuning=joined)
