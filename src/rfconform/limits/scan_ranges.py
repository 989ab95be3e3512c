"""Masks and channels cut into scan ranges, each of which is measured in one way."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from rfconform.bench.roles import Detector, Floats
from rfconform.limits.intervals import without
from rfconform.limits.requirements import Channel, Mask, Requirements, Span

GUARD_BAND_HZ = 0.25e6  # about the least that an NR signal leaves empty inside its channel
_GUARD_BANDS_HZ = (5e6, 20e6), (GUARD_BAND_HZ, 0.45e6)  # by bandwidth; a wider one leaves more
SKIRT_RBWS = 2.3  # a Gaussian filter is 64 dB down this many RBWs off its centre
_INTERFERER_GUARD_HZ = 3 * GUARD_BAND_HZ  # it is 30 dB weaker, so the filter may come nearer


@dataclass(frozen=True)
class SweepOverride:
    """A lab's own rule for a test or a range. It shapes the search, never the proof."""

    kind: str | None = None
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

    def then(self, later: "SweepOverride") -> "SweepOverride":
        given = {key: value for key, value in vars(later).items() if value is not None}
        return replace(replace(self, **given), kind=None, low_hz=0.0, high_hz=math.inf)


@dataclass(frozen=True)
class ScanRange:
    """Every band of `width_hz` between `low_hz` and `high_hz` stays under a limit."""

    rule: Mask | Channel
    low_hz: float
    high_hz: float
    width_hz: float
    level_dbm: float | None = None  # the limit, where the rule is a channel
    exclusions: tuple[Span, ...] = ()  # left out of a channel's power
    rolloff: float = 0.0
    loud: tuple[Span, ...] = ()  # the carriers, whose skirts must stay out
    override: SweepOverride = SweepOverride()
    uncertainty_db: float = 0.0  # the band that guarded acceptance keeps under the limit
    always_precise: bool = False
    interferers: tuple[Span, ...] = ()
    wander_db: float = 0.0  # what the carrier's wander will be charged against the margin

    @property
    def kind(self) -> str:
        return self.rule.test

    @property
    def centers_hz(self) -> Span:
        return self.low_hz + self.width_hz / 2, self.high_hz - self.width_hz / 2

    @property
    def is_channel(self) -> bool:
        """A channel's one window, and not those that slide through it."""
        return isinstance(self.rule, Channel) and self.high_hz - self.low_hz < self.width_hz + 1

    @property
    def guard_db(self) -> float:
        return max(self.override.guard_db or 0.0, self.uncertainty_db)

    @property
    def accepted(self) -> float:
        """The fraction of the limit that still passes."""
        return float(10 ** (-self.guard_db / 10))

    @property
    def aim(self) -> float:
        """The fraction of the limit under which a bound is good enough."""
        return float(self.accepted * 10 ** (-self.wander_db / 10))

    @property
    def counted_hz(self) -> float:
        """A band's width, less its exclusion bands and its roll-off."""
        excluded_hz = sum(
            min(high, self.high_hz) - max(low, self.low_hz) for low, high in self.exclusions
        )
        return max(self.width_hz / (1 + self.rolloff) - excluded_hz, self.width_hz / 100)

    @cached_property
    def quiet_hz(self) -> Span:
        """Where what is loud begins, below and above. At 0 Hz, the analyzer itself is loud."""
        guarded = [(hz, float(np.interp(hz[1] - hz[0], *_GUARD_BANDS_HZ))) for hz in self.loud]
        guarded += [(span_hz, _INTERFERER_GUARD_HZ) for span_hz in self.interferers]
        below_hz, above_hz = 0.0, math.inf
        for (low_hz, high_hz), guard_hz in guarded:
            if low_hz < self.high_hz:
                below_hz = max(below_hz, min(high_hz, self.low_hz) - guard_hz)
            if high_hz > self.low_hz:
                above_hz = min(above_hz, max(low_hz, self.high_hz) + guard_hz)
        return below_hz, above_hz

    @property
    def skirt_free_rbw_hz(self) -> float:
        """The widest RBW that keeps what is loud out of the whole range."""
        below_hz, above_hz = self.quiet_hz
        return min(self.low_hz - below_hz, above_hz - self.high_hz) / SKIRT_RBWS

    def limit_dbm(self, center_hz: ArrayLike) -> Floats:
        if isinstance(self.rule, Mask):
            return self.rule.limit_dbm(center_hz)
        return np.full(np.shape(center_hz), self.level_dbm)

    def between(self, low_hz: float, high_hz: float) -> "ScanRange":
        low_hz, high_hz = max(low_hz, self.low_hz), min(high_hz, self.high_hz)
        width_hz = min(self.width_hz, high_hz - low_hz)
        return replace(self, low_hz=low_hz, high_hz=high_hz, width_hz=width_hz)

    def against(self, reference_dbm: float) -> "ScanRange":
        """A channel's range, once the power of its reference carriers is known."""
        assert isinstance(self.rule, Channel)
        return replace(self, level_dbm=reference_dbm + self.rule.limit_dbc)

    def alternatives(self) -> list["ScanRange"]:
        """A channel's absolute limit, which may pass it where the ratio does not."""
        rule = self.rule
        assert isinstance(rule, Channel)
        if rule.absolute_dbm is None:
            return []
        whole = replace(self, level_dbm=rule.absolute_dbm, always_precise=False)
        if rule.absolute_bandwidth_hz is None:
            return [whole]
        sliding = replace(whole, width_hz=rule.absolute_bandwidth_hz, exclusions=(), rolloff=0.0)
        return [
            sliding.between(*span) for span in without((self.low_hz, self.high_hz), self.exclusions)
        ]


def scan_ranges_of(
    rule: Mask | Channel,
    requirements: Requirements,
    exclusions: Sequence[Span] = (),
    overrides: Sequence[SweepOverride] = (),
    least_remainder_hz: float = 0.0,
) -> list[ScanRange]:
    """What there is to measure of one rule. Empty where the interferers leave too little of it."""
    loud = tuple(carrier.span_hz for carrier in requirements.transmitter.carriers)
    left = without(rule.span_hz, exclusions)
    if isinstance(rule, Mask):
        whole = ScanRange(
            rule, *rule.span_hz, rule.bandwidth_hz, loud=loud, interferers=(*exclusions,)
        )
        spans = [span for span in left if span == rule.span_hz or _holds_a_band(rule, span)]
        return [piece for span in spans for piece in _tuned(whole.between(*span), overrides)]

    if not left or sum(high - low for low, high in left) < least_remainder_hz:
        return []
    low_hz, high_hz = rule.span_hz if rule.rolloff else (left[0][0], left[-1][1])
    inner = tuple(hz for hz in exclusions if hz[0] < high_hz and hz[1] > low_hz)
    scan_range = ScanRange(
        rule,
        low_hz,
        high_hz,
        high_hz - low_hz,
        exclusions=inner,
        rolloff=rule.rolloff,
        loud=loud,
        interferers=tuple(exclusions),
        always_precise=not exclusions,
    )
    rated_mw = sum(10 ** (carrier.power_dbm / 10) for carrier in rule.reference)
    return list(_tuned(scan_range.against(10 * math.log10(rated_mw)), overrides))


def _holds_a_band(mask: Mask, span_hz: Span) -> bool:
    """One that is this row's own: a band centred on an open end is the next row's."""
    spare_hz = span_hz[1] - span_hz[0] - mask.bandwidth_hz
    at_start, at_stop = (ours == its for ours, its in zip(span_hz, mask.span_hz, strict=True))
    on_open_end = not mask.inside and (
        (at_start and mask.open_start) or (at_stop and mask.open_stop)
    )
    return spare_hz > (1 if on_open_end else -1)


def _tuned(scan_range: ScanRange, overrides: Sequence[SweepOverride]) -> Iterator[ScanRange]:
    """Cut where a lab's rule begins or ends. A band follows the rules at its centre."""
    overrides = [override for override in overrides if override.kind in (None, scan_range.kind)]
    first_hz, last_hz = scan_range.centers_hz
    ends_hz = {end_hz for override in overrides for end_hz in (override.low_hz, override.high_hz)}
    cuts_hz = [first_hz, *sorted(at for at in ends_hz if first_hz < at < last_hz), last_hz]
    for low_hz, high_hz in pairwise(cuts_hz):
        joined = SweepOverride()
        for override in overrides:
            if override.low_hz <= (low_hz + high_hz) / 2 <= override.high_hz:
                joined = joined.then(override)
        half_hz = scan_range.width_hz / 2
        yield replace(
            scan_range, low_hz=low_hz - half_hz, high_hz=high_hz + half_hz, override=joined
        )
