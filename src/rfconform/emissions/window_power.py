"""One trace read as one range: the power in each measurement window, and its confidence bounds."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum, ratio, to_db, to_mw
from rfconform.analysis.tones import apart_from_floor
from rfconform.bench.roles import Floats
from rfconform.emissions import constants as c
from rfconform.limits.intervals import without
from rfconform.limits.requirements import Channel, Span
from rfconform.limits.scan_ranges import ScanRange

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Windows:
    """In order of frequency. Every power is a fraction of the window's limit."""

    center_hz: Floats
    level: Floats  # the trace, integrated over the window
    leakage: Floats  # what the RBW filter can have carried across its edges
    upper: Floats  # the most that it can truly hold
    lower: Floats  # the least; 0 where the trace cannot prove a failure
    spread_db: Floats  # the half-width of the confidence interval from repeatability alone
    wide: Flags  # read with an RBW wider than the window
    measured: Flags  # by a final measurement, and repeatable
    spectra: NDArray[np.object_]  # the one that each was read from

    def __getitem__(self, which: Flags | slice) -> "Windows":
        return Windows(*(column[which] for column in vars(self).values()))


def is_rbw_at_most(spectrum: Spectrum, rbw_hz: float) -> bool:
    return spectrum.rbw_hz <= rbw_hz * c.RBW_TOLERANCE


def finest_rbw_hz(width_hz: float) -> float:
    """Narrower than this, one window takes many seconds to sweep."""
    return math.sqrt(width_hz)


def reach_hz(spectrum: Spectrum) -> float:
    """How far from an emission its power shows."""
    return max(c.REACH_RBWS * spectrum.rbw_hz, spectrum.rbw_hz + spectrum.step_hz)


def ripple(rbws_per_period: float) -> float:
    """The share by which integration can misread the mean of a short pulse, by its phase."""
    if not rbws_per_period:
        return 0.0
    return 2 * math.exp(-((math.pi / rbws_per_period) ** 2) / math.log(16))


def has_whole_periods(spectrum: Spectrum) -> bool:
    """Or is assumed steady. An analyzer may round its sweep time down a little."""
    return ripple(spectrum.rbws_per_period) < 2 * ripple(c.FINAL_RBWS_PER_PERIOD)


def is_wide(spectrum: Spectrum, scan_range: ScanRange) -> bool:
    """With an RBW wider than the window, a comb of tones could look like a flat floor."""
    return not is_rbw_at_most(spectrum, scan_range.width_hz)


def is_final(spectrum: Spectrum, scan_range: ScanRange) -> bool:
    """Whether it has the settings of a final measurement, so that it can prove a failure."""
    share = 1 if spectrum.saved else c.FINAL_RBW_SHARE  # a lab may have used the standard's RBW
    sharp = is_rbw_at_most(spectrum, widest_final_rbw_hz(scan_range, share))
    return sharp and has_whole_periods(spectrum) and not spectrum.bound_only


def widest_final_rbw_hz(scan_range: ScanRange, share: float = c.FINAL_RBW_SHARE) -> float:
    """A roll-off hides what leaks in at a channel's edges, so there the RBW must keep it out."""
    skirt_hz = scan_range.skirt_free_rbw_hz if scan_range.rolloff else math.inf
    return min(share * scan_range.width_hz, c.EXACT_RBW_HZ, skirt_hz)


def supports(spectrum: Spectrum, scan_range: ScanRange) -> bool:
    """Whether the points are close enough that nothing can hide between them."""
    fine = spectrum.step_hz <= c.CHANNEL_RBW_SHARE * scan_range.width_hz
    peak = spectrum.settings.detector == "peak"
    return spectrum.is_dense or peak or (fine and not spectrum.bound_only)


def counted(spectrum: Spectrum, scan_range: ScanRange) -> Flags:
    """The points that lie in no exclusion band."""
    flags = np.ones(len(spectrum.frequency_hz), dtype=bool)
    for low_hz, high_hz in scan_range.exclusions:
        flags &= (spectrum.frequency_hz <= low_hz) | (spectrum.frequency_hz >= high_hz)
    return flags


def read(spectrum: Spectrum, scan_range: ScanRange, centers_hz: Span) -> Windows:
    """The windows that are centred in this span, which the spectrum must hold."""
    width_hz, final = scan_range.width_hz, is_final(spectrum, scan_range)
    fringe_hz = width_hz / 2 + 2 * reach_hz(spectrum)
    span_hz = centers_hz[0] - fringe_hz, centers_hz[1] + fringe_hz
    raw = _weighted(spectrum if spectrum.saved else spectrum.part(*span_hz), scan_range)
    center_hz = _centers_hz(raw, *centers_hz)
    tones_mw = np.zeros(len(center_hz))
    if spectrum.saved and final and not (spectrum.mixed or scan_range.exclusions):
        # It cannot be repeated to show that a tone does not scatter.
        finest = is_rbw_at_most(raw, finest_rbw_hz(width_hz))
        tones, raw = apart_from_floor(raw, scan_range.low_hz, scan_range.high_hz, ends=finest)
        for tone in tones:
            near = abs(center_hz - tone.frequency_hz) < (width_hz + raw.step_hz) / 2
            tones_mw += near * tone.power_mw
    level_mw, leakage_mw, most_mw = _powers_mw(raw, scan_range, center_hz, final)

    samples = _samples(raw, center_hz, scan_range, final) * max(len(spectrum.sweeps), 1)
    up, down = 1 / repeatability.lowest(samples), 1 / repeatability.highest(samples)
    if len(spectrum.sweeps) >= c.TIME_STEP:  # the spread of the repeats, where that is narrower
        parts = (_weighted(each.part(*span_hz), scan_range) for each in spectrum.sweeps)
        each_mw = np.array([_powers_mw(part, scan_range, center_hz, final)[2] for part in parts])
        error = each_mw.std(axis=0, ddof=1) / each_mw.mean(axis=0) / math.sqrt(len(each_mw))
        factor = np.exp(np.minimum(repeatability.student_t(len(each_mw)) * error, np.log(up)))
        up, down = factor, np.maximum(down, 1 / factor)
    spread_db = to_db((most_mw * up + tones_mw) / (most_mw + tones_mw))
    measured = final & (spread_db <= c.REPEATABILITY_DB)

    allowance = 1 / (1 - ripple(spectrum.rbws_per_period))
    allowance *= 1 if is_rbw_at_most(spectrum, c.EXACT_RBW_HZ) else ratio(c.WIDE_FILTER_ERROR_DB)
    least_mw = np.maximum(level_mw - leakage_mw, 0)
    upper_mw, lower_mw = most_mw * up * allowance + tones_mw, least_mw * down / allowance + tones_mw
    level_mw, most_mw, least_mw = (mw + tones_mw for mw in (level_mw, most_mw, least_mw))
    # A measured value stands as it is. Its repeatability and a little leakage are its uncertainty.
    upper_mw[measured] = np.maximum(level_mw, most_mw / ratio(c.LEAKAGE_DB))[measured]
    lower_mw[measured] = np.minimum(level_mw, least_mw * ratio(c.LEAKAGE_DB))[measured]
    limit_mw = to_mw(scan_range.limit_dbm(center_hz))
    shares = np.array([level_mw, leakage_mw, upper_mw, lower_mw * final]) / limit_mw
    level, leakage, upper, lower = shares.astype(np.float32).astype(float)  # so equal stays equal
    wide, spectra = (np.full(len(level), each) for each in (is_wide(raw, scan_range), spectrum))
    return Windows(center_hz, level, leakage, upper, lower, spread_db, wide, measured, spectra)


def _powers_mw(raw: Spectrum, scan_range: ScanRange, center_hz: Floats, final: bool) -> Floats:
    """Three rows: each window's integrated power, its leakage, and the most that it can hold."""
    trace = raw.over_one_period() if has_whole_periods(raw) else raw
    edges_hz = center_hz + np.array([[-1], [1]]) * scan_range.width_hz / 2
    if scan_range.exclusions:  # a channel's parts beside them each have two edges
        parts_hz = without((scan_range.low_hz, scan_range.high_hz), scan_range.exclusions)
        edges_hz = np.reshape(parts_hz, (-1, 1))
    level_mw = trace.band_mw(edges_hz[::2], edges_hz[1::2]).sum(axis=0)
    outer_mw, leakage_mw, inside = _at_edges(trace, edges_hz)
    to_end_hz = np.minimum(edges_hz - scan_range.low_hz, scan_range.high_hz - edges_hz)
    if final and is_rbw_at_most(raw, finest_rbw_hz(scan_range.width_hz)):
        on_edge = inside & (to_end_hz < 1)  # a tone there counts in full
        level_mw += (leakage_mw * on_edge).sum(axis=0)
        leakage_mw *= ~on_edge
    # Coarse points can put more on the wrong side. Elsewhere, the next window holds it.
    leakage_mw *= 1 + (to_end_hz < reach_hz(raw)) * (raw.step_hz / raw.rbw_hz) ** 2
    if raw.settings.detector == "peak":  # a point holds the whole of any tone in it
        level_mw = np.maximum(level_mw, np.interp(center_hz, raw.frequency_hz, raw.level_mw))
        outer_mw = leakage_mw = leakage_mw * (raw.is_dense and not is_wide(raw, scan_range))
    sharp = has_whole_periods(raw) and not is_wide(raw, scan_range)
    most_mw = level_mw + (leakage_mw if sharp else outer_mw).sum(axis=0)
    return np.array([level_mw, leakage_mw.sum(axis=0), most_mw])


def _at_edges(trace: Spectrum, edges_hz: Floats) -> tuple[Floats, Floats, Flags]:
    """The power just outside each edge, what may have crossed it, and whether that lies inside."""
    inward_hz = reach_hz(trace) / 2 * np.resize([1, -1], (len(edges_hz), 1))
    far, outer, inner, deep = trace.strips_mw(*(edges_hz + inward_hz * at for at in range(-2, 3)))
    # A flat floor brings in what it takes out. Only a step or a peak at the edge moves power.
    step_mw = c.STEP_LEAKAGE * (inner - outer)
    moved_mw = c.PEAK_LEAKAGE * np.minimum(
        abs(outer - far) + np.maximum(-step_mw, 0), abs(inner - deep) + np.maximum(step_mw, 0)
    )
    leakage_mw = np.minimum(moved_mw, np.minimum(far + outer, inner + deep))
    floor = np.minimum(far, deep)
    return far + outer, leakage_mw, inner - floor >= c.ON_EDGE * (outer - floor)


def _samples(raw: Spectrum, center_hz: Floats, scan_range: ScanRange, final: bool) -> Floats:
    """The independent samples behind each window, if all that is in it were noise.

    That is RBW × time for flat noise, and fewer where the power is in part of the window or time.
    """
    in_point = raw.dwell_s * raw.step_hz
    width_hz, counts = scan_range.width_hz, counted(raw, scan_range)
    mean_mw, half_hz = raw.over_one_period().level_mw, width_hz / 2 + reach_hz(raw) * (not final)

    def summed(values: Floats) -> Floats:
        below = np.concatenate(([0.0], np.cumsum(values * counts)))
        low, high = (np.interp(center_hz + hz, raw.edges_hz, below) for hz in (-half_hz, half_hz))
        return np.maximum(high - low, np.finfo(float).tiny)

    steady = summed(mean_mw**2)
    pulsed = np.maximum(summed((raw.level_mw - mean_mw) ** 2) - steady / in_point, 0)
    pulsed *= max(in_point / raw.rbw_hz / c.SHORTEST_PULSE_S, 1)
    samples = in_point * summed(mean_mw) ** 2 / (steady + pulsed)
    # A saved trace cannot be swept again, and steady noise fills at least one RBW of it.
    least = max(raw.dwell_s * raw.rbw_hz * (raw.saved and not raw.rbws_per_period), 1)
    return np.asarray(np.clip(samples, least, max(2 * half_hz * raw.dwell_s, least)))


def _centers_hz(trace: Spectrum, first_hz: float, last_hz: float) -> Floats:
    """Both ends, and between them a window at every point, or at four in each RBW."""
    after, before = np.searchsorted(trace.frequency_hz, (first_hz, last_hz))
    stride = 1 if trace.bound_only else max(1, int(trace.rbw_hz / trace.step_hz / 4))
    centers_hz = np.concatenate(([first_hz], trace.frequency_hz[after:before:stride], [last_hz]))
    return np.unique(centers_hz)


def _weighted(trace: Spectrum, scan_range: ScanRange) -> Spectrum:
    """By a channel's root-raised-cosine filter, if it has one."""
    if not scan_range.rolloff:
        return trace
    assert isinstance(scan_range.rule, Channel)
    offset = abs(trace.frequency_hz - scan_range.rule.center_hz) / scan_range.rule.bandwidth_hz
    slope = np.clip((offset - (1 - scan_range.rolloff) / 2) / scan_range.rolloff, 0, 1)
    return replace(trace, level_mw=trace.level_mw * (1 + np.cos(np.pi * slope)) / 2)
