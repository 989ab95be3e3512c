"""One spectrum read as one target: the power in each band, and how far that can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rfconform.bench.roles import Floats
from rfconform.limits.requirements import Channel
from rfconform.measure import blur, scatter
from rfconform.measure.spectrum import Spectrum, to_mw
from rfconform.measure.targets import Target

FINE = 1 / 3  # RBW over band width, up to which a sum of bins holds a whole tone


@dataclass(frozen=True, eq=False)
class Readings:
    spectrum: Spectrum
    center_hz: Floats
    limit_mw: Floats
    level_mw: Floats
    upper_mw: Floats  # what the level may be, scatter aside
    lower_mw: Floats  # 0 where the trace cannot prove a failure
    samples: Floats  # those that count, in each band
    swept_samples: float  # RBW × the time in one band
    sharpness: float  # RBW over band width
    in_skirt: bool  # a channel that takes in some of the carrier beside it, and so reads high

    @property
    def rank(self) -> tuple[bool, bool, float, float, float]:
        """Where readings overlap, the higher rank counts, whatever the order of sweeping."""
        rms = not self.spectrum.bound_only
        samples = round(math.log(self.swept_samples), 2)
        return rms, not self.in_skirt, -max(self.sharpness, FINE), samples, -self.attenuation_db

    @property
    def attenuation_db(self) -> float:
        return self.spectrum.settings.attenuation_db or 0.0

    def is_step_of(self, base: "Readings") -> bool:
        """The same sweep with more attenuation, made to show the analyzer's own share in it."""
        ours, theirs = self.spectrum.settings, base.spectrum.settings
        ends_hz = abs(ours.start_hz - theirs.start_hz) + abs(ours.stop_hz - theirs.stop_hz)
        same = ours.rbw_hz == theirs.rbw_hz and ours.detector == theirs.detector
        more = self.attenuation_db > base.attenuation_db + 1
        return same and ends_hz < ours.rbw_hz and more and self.rank < base.rank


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
    center_hz = _centers_hz(part, first_hz, last_hz)
    low_hz, high_hz = center_hz - width_hz / 2, center_hz + width_hz / 2
    limit_mw = to_mw(target.limit_dbm(center_hz))
    level_mw = upper_mw = lower_mw = part.band_mw(low_hz, high_hz)

    sharpness = rbw_hz / width_hz
    swept = max(1.0, spectrum.samples_per_hz * max(target.counted_hz, part.step_hz))
    if sharpness > FINE or spectrum.bound_only:  # a tone shows whole only in its own bin
        bin_mw, peak_mw = blur.as_tone(part, center_hz)
        level_mw, upper_mw = np.maximum(level_mw, bin_mw), np.maximum(level_mw, peak_mw)
        lower_mw = np.maximum(lower_mw, bin_mw / 1.15)  # a Gaussian takes in more than its RBW
    samples, (lost_mw, leak_mw) = np.full(len(center_hz), swept), np.zeros((2, len(center_hz)))
    if sharpness <= FINE:
        samples = scatter.samples_in(part, low_hz, high_hz, swept)
        matters = np.flatnonzero(level_mw > limit_mw * target.accepted / 16)
        lost_mw[matters] = blur.lost_mw(part, center_hz[matters], width_hz)

    for edge_hz, inward, ends_hz in ((target.low_hz, 1, low_hz), (target.high_hz, -1, high_hz)):
        if (close := abs(ends_hz - edge_hz) < 3 * rbw_hz).any():
            unsure_mw, on_edge = blur.at_range_edge(part, edge_hz, inward, width_hz)
            if on_edge:  # it counts in full, in the band that ends there
                rest_mw = unsure_mw * (abs(ends_hz - edge_hz) < 1e-3)
                level_mw, upper_mw, lower_mw = (
                    mw + rest_mw for mw in (level_mw, upper_mw, lower_mw)
                )
            else:
                leak_mw[close] += unsure_mw
    proves_failure = sharpness <= 1.1 and not spectrum.bound_only
    return Readings(
        spectrum,
        center_hz,
        limit_mw,
        level_mw,
        upper_mw=np.maximum(upper_mw, level_mw + np.maximum(lost_mw, leak_mw)),
        lower_mw=np.maximum(lower_mw - leak_mw, 0.0) * proves_failure,
        samples=samples,
        swept_samples=swept,
        sharpness=sharpness,
        in_skirt=target.is_one_band and rbw_hz > 1.01 * min(target.skirt_free_rbws_hz),
    )


def _centers_hz(part: Spectrum, first_hz: float, last_hz: float) -> Floats:
    """Both ends, and between them a band every quarter of an RBW, or at every bin."""
    if last_hz < first_hz + 1e-3:
        return np.array([first_hz])
    after, before = np.searchsorted(part.frequency_hz, (first_hz + 1e-3, last_hz - 1e-3))
    stride = 1 if part.bound_only else max(1, int(part.rbw_hz / 4 / part.step_hz))
    return np.concatenate(([first_hz], part.frequency_hz[after:before:stride], [last_hz]))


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
