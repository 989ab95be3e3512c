"""Sweep requests become the fewest and quickest sweeps that the connected analyzer can make."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.roles import AnalyzerAbilities, Detector, Sweep
from rfconform.limits.requirements import Span
from rfconform.sweeps.receive_path import ReceivePath

_SWEEP_OVERHEAD_S = 0.014  # retrace and a few messages
MOVE_S = 0.02  # an attenuator or a switch
_LEAST_SWEEP_S = 0.005  # so little time is better spent now than on a second sweep
_POINT_S = 4e-7  # four bytes at 10 MB/s
_LOW_BAND_TOP_HZ, _TUNING_HZ_S = 3.6e9, 400e9  # above it, the preselector limits the speed
_LONGEST_SWEEP_S = 1.0  # the carrier is checked only between sweeps
_LEAST_WINDOWS = 8  # in each part of a long sweep, or their overlap would cost too much


@dataclass(frozen=True, eq=False)
class SweepRequest:
    """Every band of `width_hz` in this range must lie whole in one sweep at least this good."""

    low_hz: float
    high_hz: float
    width_hz: float
    rbw_hz: float  # at most
    dwell_s: float  # the time in which the filter moves by one RBW, at least
    attenuation_db: float
    points_per_rbw: float = 2.0
    period_s: float = 0.0  # of what it is to read the mean of; 0 assumes a steady signal
    centers_hz: Span = (0.0, math.inf)  # of the windows that it is for
    # A lab's own rules. A request with any of them shares no sweep.
    detector: Detector = "rms"
    span_hz: float = math.inf
    sweep_time_s: float = 0.0
    averages: int = 1
    alone: bool = False

    def is_met_by(self, spectrum: Spectrum) -> bool:
        """Whether a sweep that was made for another request will do."""
        settings = spectrum.settings
        return (
            not self.alone
            and settings.start_hz <= self.low_hz
            and settings.stop_hz >= self.high_hz
            and (settings.detector, settings.attenuation_db) == (self.detector, self.attenuation_db)
            and settings.rbw_hz <= self.rbw_hz
            and spectrum.dwell_s >= 0.99 * self.dwell_s
            and (spectrum.rbws_per_period > 0 or not self.period_s)
            and max(len(spectrum.sweeps), 1) >= self.averages
        )


@dataclass(frozen=True)
class PlannedSweep:
    sweep: Sweep
    averages: int
    requests: tuple[SweepRequest, ...]
    is_first: bool = True  # of the sweeps that a long one was split into
    is_last: bool = True

    @property
    def time_s(self) -> float:
        return self.averages * sweep_cost_s(self.sweep)

    @property
    def period_s(self) -> float:
        return max((request.period_s for request in self.requests), default=0.0)

    def centers_hz(self, request: SweepRequest) -> Span:
        """Of a request's windows, those that this sweep holds with their fringe."""
        (first_hz, last_hz), half_hz = request.centers_hz, request.width_hz / 2
        if not self.is_first:
            first_hz = max(first_hz, self.sweep.start_hz + half_hz)
        if not self.is_last:
            last_hz = min(last_hz, self.sweep.stop_hz - half_hz)
        return first_hz, last_hz


def auto_time_s(start_hz: float, stop_hz: float, rbw_hz: float) -> float:
    """About what an analyzer takes at its quickest calibrated speed."""
    tuning_s = (stop_hz - max(start_hz, _LOW_BAND_TOP_HZ)) / _TUNING_HZ_S
    return max((stop_hz - start_hz) / rbw_hz**2, tuning_s)


def snap_rbw_hz(rbw_hz: float, abilities: AnalyzerAbilities) -> float:
    """The widest that the analyzer has, up to this."""
    return abilities.rbws_hz[max(bisect_right(abilities.rbws_hz, rbw_hz * 1.001) - 1, 0)]


def sweep_cost_s(sweep: Sweep) -> float:
    sweeping_s = max(sweep.sweep_time_s, auto_time_s(sweep.start_hz, sweep.stop_hz, sweep.rbw_hz))
    return sweeping_s + _SWEEP_OVERHEAD_S + sweep.points * _POINT_S


def cost_s(request: SweepRequest) -> float:
    span_hz = request.high_hz - request.low_hz
    automatic_s = auto_time_s(request.low_hz, request.high_hz, request.rbw_hz)
    sweeping_s = max(span_hz * request.dwell_s / request.rbw_hz, automatic_s, _LEAST_SWEEP_S)
    points = request.points_per_rbw * span_hz / request.rbw_hz
    return request.averages * (_SWEEP_OVERHEAD_S + sweeping_s + points * _POINT_S)


def joined(first: SweepRequest, second: SweepRequest) -> SweepRequest:
    return replace(
        first,
        low_hz=min(first.low_hz, second.low_hz),
        high_hz=max(first.high_hz, second.high_hz),
        width_hz=max(first.width_hz, second.width_hz),
        averages=max(first.averages, second.averages),
        rbw_hz=min(first.rbw_hz, second.rbw_hz),
        dwell_s=max(first.dwell_s, second.dwell_s),
        points_per_rbw=max(first.points_per_rbw, second.points_per_rbw),
    )


def plan_sweeps(
    requests: Iterable[SweepRequest], path: ReceivePath, *, now_db: float | None = None
) -> list[PlannedSweep]:
    """Share a sweep wherever that is quicker. Those at the present attenuation come first."""
    groups: list[tuple[SweepRequest, tuple[SweepRequest, ...]]] = []
    for request in sorted(requests, key=lambda request: (request.low_hz, request.high_hz)):
        whole = replace(request, rbw_hz=snap_rbw_hz(request.rbw_hz, path.abilities))
        members: tuple[SweepRequest, ...] = (request,)
        while savings := [
            (saving_s, at)
            for at, (other, _) in enumerate(groups)
            if (saving_s := _saving_s(other, whole)) > 0
        ]:
            other, others = groups.pop(max(savings)[1])
            whole, members = joined(other, whole), others + members
        groups.append((whole, members))
    groups.sort(key=lambda g: (g[0].attenuation_db != now_db, g[0].attenuation_db, g[0].low_hz))
    return [
        PlannedSweep(sweep, whole.averages, members, sweep is sweeps[0], sweep is sweeps[-1])
        for whole, members in groups
        for sweeps in [_sweeps(whole, path)]
        for sweep in sweeps
    ]


def total_time_s(sweeps: Sequence[PlannedSweep]) -> float:
    moves = len({planned.sweep.attenuation_db for planned in sweeps}) - 1
    return sum(planned.time_s for planned in sweeps) + 2 * MOVE_S * max(moves, 0)


def _saving_s(first: SweepRequest, second: SweepRequest) -> float:
    gap_hz = max(first.low_hz, second.low_hz) - min(first.high_hz, second.high_hz)
    if first.alone or second.alone or first.attenuation_db != second.attenuation_db:
        return 0.0
    dwell_s, rbw_hz = max(first.dwell_s, second.dwell_s), min(first.rbw_hz, second.rbw_hz)
    if gap_hz / rbw_hz * max(dwell_s, 1 / rbw_hz) > 2 * _SWEEP_OVERHEAD_S:
        return 0.0  # the gap alone takes longer than a sweep of its own
    return cost_s(first) + cost_s(second) - cost_s(joined(first, second))


def _sweeps(request: SweepRequest, path: ReceivePath) -> list[Sweep]:
    """Split a request that takes too many points or too long. The parts overlap by one band."""
    abilities, rbw_hz = path.abilities, request.rbw_hz
    low_hz = max(request.low_hz, abilities.min_hz)
    high_hz = min(request.high_hz, abilities.max_hz)
    seconds_per_hz = max(request.dwell_s, 1 / rbw_hz) / rbw_hz
    widest_hz = min(
        request.span_hz,
        (abilities.points[-1] - 1) * rbw_hz / 2 - 2,
        abilities.max_sweep_time_s / seconds_per_hz,
        max(_LONGEST_SWEEP_S / seconds_per_hz, _LEAST_WINDOWS * request.width_hz),
    )
    reach_hz = max(widest_hz - request.width_hz, request.width_hz / 2)
    centers_hz = max(high_hz - low_hz - request.width_hz, 0.0)
    count = max(1, math.ceil(centers_hz / reach_hz))
    sweeps = []
    for part in range(count):
        start_hz = math.floor(low_hz + centers_hz * part / count)
        stop_hz = math.ceil(
            min(low_hz + centers_hz * (part + 1) / count + request.width_hz, high_hz)
        )
        span_hz = stop_hz - start_hz
        points = max(request.points_per_rbw * span_hz / rbw_hz + 1, 1001 if span_hz > 5e8 else 201)
        time_s = max(span_hz * request.dwell_s / rbw_hz, request.sweep_time_s, _LEAST_SWEEP_S)
        sweeps.append(
            Sweep(
                float(start_hz),
                float(stop_hz),
                rbw_hz,
                abilities.points[
                    min(bisect_left(abilities.points, points), len(abilities.points) - 1)
                ],
                request.detector,
                math.ceil(time_s * 1e5) / 1e5,
                path.reference_level_dbm,
                request.attenuation_db,
                path.route.preamp,
            )
        )
    return sweeps
