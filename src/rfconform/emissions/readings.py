"""One spectrum read as one target: the power in each band, and how far that can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum, to_mw
from rfconform.bench.roles import Floats
from rfconform.emissions import rbw_leakage
from rfconform.emissions.tones import Tone, tones_in
from rfconform.limits.requirements import Channel
from rfconform.limits.scan_ranges import ScanRange

FINE = 1 / 3  # RBW over band width, up to which a sum of bins holds a whole tone
WIDE = 1.1  # and over which the filter takes in too much to prove a failure
_BIN_OVER_BAND = 1.15  # the most that a filter up to that wide reads above the band's power
_FLAT = 1.02  # a bin with no more than this times its band's density holds no tone that matters
_BLUR_MATTERS = 1 / 16  # of the limit; blur cannot hide as much as would lift a band from there
_EDGE_RBWS = 3  # how far into a range an emission on its edge shows


@dataclass(frozen=True, eq=False)
class Readings:
    spectrum: Spectrum
    center_hz: Floats
    limit_mw: Floats
    level_mw: Floats
    upper_mw: Floats  # what the level may be, scatter aside
    lower_mw: Floats  # 0 where the trace cannot prove a failure
    steady_mw: Floats  # the part of these that is taken not to scatter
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
    def wide(self) -> bool:
        return self.sharpness > WIDE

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


def supports(spectrum: Spectrum, scan_range: ScanRange) -> bool:
    """Whether the points are close enough that nothing can hide between them."""
    if spectrum.settings.detector == "peak":
        return True
    averaged = not spectrum.bound_only and spectrum.step_hz <= scan_range.width_hz / 10
    return averaged or spectrum.is_dense


def read(spectrum: Spectrum, scan_range: ScanRange) -> Readings | None:
    """None where the spectrum holds no whole band of the target."""
    width_hz, rbw_hz = scan_range.width_hz, spectrum.rbw_hz
    first_hz = max(scan_range.low_hz, spectrum.low_hz) + width_hz / 2
    last_hz = min(scan_range.high_hz, spectrum.high_hz) - width_hz / 2
    if last_hz < first_hz - 1e-3:
        return None
    part = _weighted(
        spectrum.part(scan_range.low_hz - 2 * rbw_hz, scan_range.high_hz + 2 * rbw_hz), scan_range
    )
    sharpness = rbw_hz / width_hz
    center_hz = _centers_hz(part, first_hz, last_hz, rbw_hz / (4 if sharpness <= FINE else 2))
    low_hz, high_hz = center_hz - width_hz / 2, center_hz + width_hz / 2
    limit_mw = to_mw(scan_range.limit_dbm(center_hz))
    reads_true = sharpness <= WIDE and not spectrum.bound_only
    level_mw, upper_mw, lower_mw, steady_mw = _powers_mw(part, scan_range, center_hz, reads_true)

    swept = max(1.0, spectrum.samples_per_hz * max(scan_range.counted_hz, part.step_hz))
    samples = np.full(len(center_hz), swept)
    if sharpness <= FINE:
        samples = repeatability.samples_in(part, low_hz, high_hz, swept)

    lost_mw, leak_mw = np.zeros((2, len(center_hz)))
    share = level_mw / limit_mw / scan_range.accepted
    if sharpness <= FINE:
        matters = share > _BLUR_MATTERS
    else:  # a bin shows at least half of whatever is in its band, and a lone tone is counted
        matters = (share > 1 / 2) & (steady_mw == 0) & reads_true
    lost_mw[matters] = rbw_leakage.lost_mw(part, center_hz[matters], width_hz)

    for edge_hz, inward, ends_hz in (
        (scan_range.low_hz, 1, low_hz),
        (scan_range.high_hz, -1, high_hz),
    ):
        if (close := abs(ends_hz - edge_hz) < _EDGE_RBWS * rbw_hz).any():
            unsure_mw, on_edge = rbw_leakage.at_range_edge(part, edge_hz, inward, width_hz)
            if on_edge:  # it counts in full, in the band that ends there
                rest_mw = unsure_mw * (abs(ends_hz - edge_hz) < 1e-3)
                level_mw, upper_mw, lower_mw = (
                    mw + rest_mw for mw in (level_mw, upper_mw, lower_mw)
                )
            else:
                leak_mw[close] += unsure_mw
    in_skirt = scan_range.is_one_band and rbw_hz > 1.01 * min(scan_range.skirt_free_rbws_hz)
    # The edges bound a skirt's leak, but not once they are weighted away.
    proves_failure = reads_true and not (in_skirt and (scan_range.exclusions or scan_range.rolloff))
    return Readings(
        spectrum,
        center_hz,
        limit_mw,
        level_mw,
        upper_mw=np.maximum(upper_mw, level_mw + np.maximum(lost_mw, leak_mw)),
        lower_mw=np.maximum(lower_mw - leak_mw, 0.0) * proves_failure,
        steady_mw=steady_mw,
        samples=samples,
        swept_samples=swept,
        sharpness=sharpness,
        in_skirt=in_skirt,
    )


def _powers_mw(
    part: Spectrum, scan_range: ScanRange, center_hz: Floats, reads_true: bool
) -> Floats:
    """Four rows: each band's level, the most and the least that it can be, and its steady part."""
    width_hz = scan_range.width_hz
    sum_mw = part.band_mw(center_hz - width_hz / 2, center_hz + width_hz / 2)
    powers_mw = np.array([sum_mw, sum_mw, sum_mw, np.zeros_like(sum_mw)])
    coarse = part.rbw_hz / width_hz > FINE
    if coarse or part.bound_only:  # a tone shows whole only in its own bin
        bin_mw, peak_mw = rbw_leakage.as_tone(part, center_hz)
        flat = reads_true & (peak_mw / part.noise_bandwidth_hz < _FLAT * sum_mw / width_hz)
        least_mw = bin_mw / _BIN_OVER_BAND * (not part.mixed)
        powers_mw[:3] = np.maximum(sum_mw, np.array([bin_mw, peak_mw, least_mw]) * ~flat)
    if reads_true and not part.mixed and (coarse or part.saved):
        for tone in tones_in(part):
            # One that is nearer to an end is left to the rules for a range's edge.
            if (
                scan_range.low_hz + tone.reach_hz
                < tone.frequency_hz
                < scan_range.high_hz - tone.reach_hz
            ):
                reach_hz = (width_hz / 2 + tone.reach_hz) * np.array([-1, 1])
                near = slice(*np.searchsorted(center_hz, tone.frequency_hz + reach_hz))
                _count(tone, part, scan_range, center_hz[near], sum_mw[near], powers_mw[:, near])
    return powers_mw


def _count(
    tone: Tone,
    part: Spectrum,
    scan_range: ScanRange,
    center_hz: Floats,
    sum_mw: Floats,
    powers_mw: Floats,
) -> None:
    """Put a tone's own power into the rows of the bands round it."""
    holds = abs(center_hz - tone.frequency_hz) <= 0.505 * max(scan_range.width_hz, part.step_hz)
    floor_mw = tone.floor_mw_hz * scan_range.counted_hz
    if part.rbw_hz / scan_range.width_hz > FINE:
        whole_mw = np.maximum(tone.power_mw + floor_mw, sum_mw)
        powers_mw[:3] = np.where(holds, whole_mw, np.minimum(powers_mw[:3], whole_mw))
    else:
        powers_mw[:3] += holds * (tone.power_mw - tone.summed_mw)
    # On a bench it is swept until it shows whether it scatters. A file gets no second look.
    if part.saved:
        powers_mw[3] = np.clip(powers_mw[1] - floor_mw, 0, powers_mw[3] + tone.power_mw)


def _centers_hz(part: Spectrum, first_hz: float, last_hz: float, apart_hz: float) -> Floats:
    """Both ends, and between them bands at most this far apart, or at every bin."""
    if last_hz < first_hz + 1e-3:
        return np.array([first_hz])
    after, before = np.searchsorted(part.frequency_hz, (first_hz + 1e-3, last_hz - 1e-3))
    stride = 1 if part.bound_only else max(1, int(apart_hz / part.step_hz))
    return np.concatenate(([first_hz], part.frequency_hz[after:before:stride], [last_hz]))


def _weighted(part: Spectrum, scan_range: ScanRange) -> Spectrum:
    """Apply a channel's holes and its root-raised-cosine filter."""
    if not scan_range.exclusions and not scan_range.rolloff:
        return part
    weight = np.ones_like(part.level_mw)
    for low_hz, high_hz in scan_range.exclusions:
        weight -= np.diff(np.clip(part.edges_hz, low_hz, high_hz)) / np.diff(part.edges_hz)
    if scan_range.rolloff:
        assert isinstance(scan_range.rule, Channel)
        offset = abs(part.frequency_hz - scan_range.rule.center_hz) / scan_range.rule.bandwidth_hz
        slope = np.clip((offset - (1 - scan_range.rolloff) / 2) / scan_range.rolloff, 0, 1)
        weight *= (1 + np.cos(np.pi * slope)) / 2
    return replace(part, level_mw=part.level_mw * np.maximum(weight, 0))
