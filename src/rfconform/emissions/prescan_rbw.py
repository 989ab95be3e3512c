"""The prescan of a range: as wide an RBW as will still clear a clean transmitter."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from rfconform.analysis.spectrum import to_db, to_mw
from rfconform.bench.roles import Floats
from rfconform.emissions import constants as c
from rfconform.emissions.window_power import ripple, widest_final_rbw_hz
from rfconform.limits.requirements import Span
from rfconform.limits.scan_ranges import SKIRT_RBWS, ScanRange
from rfconform.sweeps.planner import MOVE_S, SweepRequest, cost_s, snap_rbw_hz
from rfconform.sweeps.receive_path import ReceivePath


@dataclass(frozen=True)
class Guarantee:
    """What cannot be missed: an emission that recurs within the period, in these spans."""

    period_s: float  # 0 assumes that every emission is steady
    spans_hz: tuple[Span, ...] = ((0.0, math.inf),)

    def period_in(self, low_hz: float, high_hz: float) -> float:
        return self.period_s * any(low < high_hz and high > low_hz for low, high in self.spans_hz)


def request_for(
    scan_range: ScanRange,
    centers_hz: Span,
    rbw_hz: float,
    period_s: float,
    path: ReceivePath,
    attenuation_db: float,
    *,
    quick: bool = False,
) -> SweepRequest:
    """A sweep of the windows that are centred in a span, at the speed that its RBW is for.

    An RBW as wide as the window gets whole periods for a close bound, unless it is to be `quick`.
    """
    rbw_hz, period_s = snap_rbw_hz(rbw_hz, path.abilities), path.bursts.whole_periods_s(period_s)
    sharp = rbw_hz < scan_range.width_hz or (rbw_hz == scan_range.width_hz and not quick)
    half_hz = scan_range.width_hz / 2 + (c.REACH_RBWS + sharp / 2) * rbw_hz
    low_hz, high_hz = centers_hz[0] - half_hz, centers_hz[1] + half_hz
    # Where the analyzer's range ends, a pulse is seen by one skirt of the filter only.
    slow = sharp or low_hz < path.abilities.min_hz or high_hz > path.abilities.max_hz
    speed = c.FINAL_RBWS_PER_PERIOD if slow else c.PRESCAN_RBWS_PER_PERIOD
    dwell_s = max(period_s / speed, c.PRESCAN_SAMPLES / rbw_hz)
    points = (
        c.FINAL_POINTS_PER_RBW if slow and (period_s or not quick) else c.PRESCAN_POINTS_PER_RBW
    )
    request = SweepRequest(low_hz, high_hz, 2 * half_hz, rbw_hz, dwell_s, attenuation_db, points)
    span_hz = scan_range.override.span_hz or math.inf
    return replace(request, period_s=period_s, centers_hz=centers_hz, span_hz=span_hz)


def prescan_requests(
    scan_range: ScanRange, path: ReceivePath, attenuation_db: float, guarantee: Guarantee
) -> list[SweepRequest]:
    """Less attenuation allows a wider RBW. What distortion it adds is then swept again."""
    usual, least = (
        _requests(scan_range, path, db, guarantee)
        for db in (attenuation_db, path.attenuations_db[0])
    )
    saved_s = sum(map(cost_s, usual)) - sum(map(cost_s, least))
    return least if saved_s > 10 * MOVE_S else usual


def _requests(
    scan_range: ScanRange, path: ReceivePath, attenuation_db: float, guarantee: Guarantee
) -> list[SweepRequest]:
    override, half_hz = scan_range.override, scan_range.width_hz / 2
    cuts_hz = _cuts_hz(scan_range, path, guarantee)
    widest_hz = _widest_rbws_hz(scan_range, cuts_hz, path, attenuation_db)
    parts = [
        (low_hz, high_hz, override.rbw_hz or rbw_hz)
        for low_hz, high_hz, rbw_hz in zip(
            cuts_hz, cuts_hz[1:], np.minimum(widest_hz[:-1], widest_hz[1:]), strict=False
        )
    ]

    def alike(part: tuple[float, float, float]) -> tuple[float, int]:
        period_s = guarantee.period_in(part[0] - half_hz + 1, part[1] + half_hz - 1)
        return period_s, math.ceil(math.log(part[2] / c.WIDEST_RBW_HZ, c.FINAL_RBW_SHARE))

    noise_dbm = path.noise_dbm(cuts_hz, scan_range.width_hz, attenuation_db)
    near_floor = min(scan_range.limit_dbm(cuts_hz) - noise_dbm) < c.NEAR_FLOOR_DB + c.MARGIN_DB
    samples = c.ROUGH_SAMPLES if near_floor else 0
    if scan_range.is_channel:  # one window, so its prescan can be its final measurement
        samples = 2 * c.FINAL_SAMPLES if scan_range.always_precise else c.ROUGH_SAMPLES
    requests = []
    for (period_s, _), group in groupby(parts, key=alike):
        lows_hz, highs_hz, rbws_hz = zip(*group, strict=True)
        centers_hz = float(lows_hz[0]), float(highs_hz[-1])
        settings = min(rbws_hz), period_s, path, attenuation_db
        request = request_for(scan_range, centers_hz, *settings, quick=not near_floor)
        requests.append(
            replace(
                request,
                dwell_s=max(request.dwell_s, samples / scan_range.counted_hz),
                detector=override.detector or "rms",
                sweep_time_s=override.sweep_time_s or 0.0,
                averages=override.averages or 1,
                alone=override.shapes_sweeps,
            )
        )
    return requests


def _cuts_hz(scan_range: ScanRange, path: ReceivePath, guarantee: Guarantee) -> Floats:
    """The windows' centres between which one RBW and one speed will do."""
    first_hz, last_hz = scan_range.centers_hz
    half_hz, (below_hz, above_hz) = scan_range.width_hz / 2, scan_range.quiet_hz
    steps = 2.0 ** np.arange(math.log2(scan_range.high_hz))
    cuts_hz = [
        path.probes_hz(scan_range),
        below_hz + (scan_range.low_hz - below_hz) * steps + half_hz,
        above_hz - (above_hz - scan_range.high_hz) * steps - half_hz if above_hz < math.inf else [],
        *([low_hz - half_hz, high_hz + half_hz] for low_hz, high_hz in guarantee.spans_hz),
    ]
    inner_hz = np.unique(np.concatenate(cuts_hz))
    inner_hz = inner_hz[(inner_hz > first_hz + 1) & (inner_hz < last_hz - 1)]
    return np.concatenate(([first_hz], inner_hz, [last_hz]))


def _widest_rbws_hz(
    scan_range: ScanRange, center_hz: Floats, path: ReceivePath, attenuation_db: float
) -> Floats:
    """At each window: so that neither the analyzer's noise nor a carrier fills the bound."""
    width_hz, (below_hz, above_hz) = scan_range.width_hz, scan_range.quiet_hz
    if scan_range.is_channel:
        rbw_hz = widest_final_rbw_hz(scan_range, c.CHANNEL_RBW_SHARE)
        return np.full(len(center_hz), min(rbw_hz, scan_range.skirt_free_rbw_hz))
    room_db = scan_range.limit_dbm(center_hz) + to_db(scan_range.aim)
    room_db -= path.noise_dbm(center_hz, width_hz, attenuation_db) + c.WIDE_FILTER_ERROR_DB
    room_db += to_db(1 - ripple(c.PRESCAN_RBWS_PER_PERIOD))
    # A bound takes in the window and the filter's reach on both sides.
    wide_hz = width_hz * (to_mw(room_db - c.WIDE_MARGIN_DB) - 1) / (2 * c.REACH_RBWS)
    rbws_hz = np.maximum(wide_hz, width_hz)
    away_hz = np.minimum(center_hz - below_hz, above_hz - center_hz) - width_hz / 2
    skirt_hz = away_hz / (SKIRT_RBWS + c.REACH_RBWS + 1 / c.PRESCAN_POINTS_PER_RBW)
    skirt_hz = np.maximum(skirt_hz, np.minimum(away_hz / SKIRT_RBWS, width_hz))  # if it is not wide
    return np.asarray(np.minimum(np.minimum(rbws_hz, skirt_hz), c.WIDEST_RBW_HZ))
