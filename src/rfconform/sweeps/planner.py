"""Needs become the fewest and quickest sweeps that the connected analyzer can make."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from rfconform.bench.roles import AnalyzerAbilities, Detector, Sweep
from rfconform.sweeps.receive_path import ReceivePath

SWEEP_OVERHEAD_S = 0.014  # retrace and a few messages
MOVE_S = 0.02  # an attenuator or a switch
_LEAST_SWEEP_S = 0.005  # so little time is better spent now than on a second sweep
_POINT_S = 4e-7  # four bytes at 10 MB/s


@dataclass(frozen=True, eq=False)
class SweepRequest:
    """Every band of `width_hz` in this range must lie whole in one sweep at least this good."""

    low_hz: float
    high_hz: float
    width_hz: float
    rbw_hz: float  # at most
    samples_per_hz: float  # RBW × time in each hertz, at least
    attenuation_db: float
    points_per_rbw: float = 2.0
    # A lab's own rules. A need with any of them shares no sweep.
    detector: Detector = "rms"
    span_hz: float = math.inf
    sweep_time_s: float = 0.0
    averages: int = 1
    alone: bool = False


@dataclass(frozen=True)
class PlannedSweep:
    sweep: Sweep
    averages: int
    requests: tuple[SweepRequest, ...]

    @property
    def time_s(self) -> float:
        sweep = self.sweep
        sweeping_s = max(
            sweep.sweep_time_s, auto_time_s(sweep.stop_hz - sweep.start_hz, sweep.rbw_hz)
        )
        return self.averages * (sweeping_s + SWEEP_OVERHEAD_S + sweep.points * _POINT_S)


def auto_time_s(span_hz: float, rbw_hz: float) -> float:
    """About what an analyzer takes at its quickest calibrated speed."""
    return max(2.5 * span_hz / rbw_hz**2, span_hz / 500e9)


def snap_rbw_hz(rbw_hz: float, abilities: AnalyzerAbilities) -> float:
    """The widest that the analyzer has, up to this."""
    return abilities.rbws_hz[max(bisect_right(abilities.rbws_hz, rbw_hz * 1.001) - 1, 0)]


def cost_s(request: SweepRequest) -> float:
    span_hz = request.high_hz - request.low_hz
    dwell_s = span_hz * request.samples_per_hz / request.rbw_hz
    points = request.points_per_rbw * span_hz / request.rbw_hz
    return (
        SWEEP_OVERHEAD_S
        + max(dwell_s, auto_time_s(span_hz, request.rbw_hz), _LEAST_SWEEP_S)
        + points * _POINT_S
    )


def joined(first: SweepRequest, second: SweepRequest) -> SweepRequest:
    return replace(
        first,
        low_hz=min(first.low_hz, second.low_hz),
        high_hz=max(first.high_hz, second.high_hz),
        width_hz=max(first.width_hz, second.width_hz),
        rbw_hz=min(first.rbw_hz, second.rbw_hz),
        samples_per_hz=max(first.samples_per_hz, second.samples_per_hz),
        points_per_rbw=max(first.points_per_rbw, second.points_per_rbw),
    )


def plan_sweeps(
    requests: Iterable[SweepRequest],
    path: ReceivePath,
    *,
    bridge: bool = False,
    now_db: float | None = None,
) -> list[PlannedSweep]:
    """Share a sweep wherever that is quicker.

    `bridge` lets one cross spectrum that nobody asked for, where its RBW may be too wide for
    another row. Sweeps at the present attenuation, `now_db`, come first.
    """
    groups: list[tuple[SweepRequest, tuple[SweepRequest, ...]]] = []
    for request in sorted(requests, key=lambda request: (request.low_hz, request.high_hz)):
        whole = replace(request, rbw_hz=snap_rbw_hz(request.rbw_hz, path.abilities))
        members: tuple[SweepRequest, ...] = (request,)
        while savings := [
            (saving_s, at)
            for at, (other, _) in enumerate(groups)
            if (saving_s := _saving_s(other, whole, bridge)) > 0
        ]:
            other, others = groups.pop(max(savings)[1])
            whole, members = joined(other, whole), others + members
        groups.append((whole, members))
    groups.sort(key=lambda g: (g[0].attenuation_db != now_db, g[0].attenuation_db, g[0].low_hz))
    return [
        PlannedSweep(sweep, whole.averages, members)
        for whole, members in groups
        for sweep in _sweeps(whole, path)
    ]


def total_time_s(sweeps: Sequence[PlannedSweep]) -> float:
    moves = len({planned.sweep.attenuation_db for planned in sweeps}) - 1
    return sum(planned.time_s for planned in sweeps) + 2 * MOVE_S * max(moves, 0)


def _saving_s(first: SweepRequest, second: SweepRequest, bridge: bool) -> float:
    gap_hz = max(first.low_hz, second.low_hz) - min(first.high_hz, second.high_hz)
    if first.alone or second.alone or first.attenuation_db != second.attenuation_db:
        return 0.0
    if not bridge and gap_hz > 10 * min(first.rbw_hz, second.rbw_hz):
        return 0.0
    if auto_time_s(gap_hz, min(first.rbw_hz, second.rbw_hz)) > 2 * SWEEP_OVERHEAD_S:
        return 0.0  # the gap alone takes longer than a sweep of its own
    return cost_s(first) + cost_s(second) - cost_s(joined(first, second))


def _sweeps(request: SweepRequest, path: ReceivePath) -> list[Sweep]:
    """Split a need that takes too many points or too long. The parts overlap by one band."""
    abilities, rbw_hz = path.abilities, request.rbw_hz
    low_hz = max(request.low_hz, abilities.min_hz)
    high_hz = min(request.high_hz, abilities.max_hz)
    seconds_per_hz = max(request.samples_per_hz / rbw_hz, auto_time_s(1.0, rbw_hz))
    widest_hz = min(
        request.span_hz,
        (abilities.points[-1] - 1) * rbw_hz / 2 - 2,
        abilities.max_sweep_time_s / seconds_per_hz,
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
        dwell_s = max(
            span_hz * request.samples_per_hz / rbw_hz, request.sweep_time_s, _LEAST_SWEEP_S
        )
        sweeps.append(
            Sweep(
                float(start_hz),
                float(stop_hz),
                rbw_hz,
                abilities.points[
                    min(bisect_left(abilities.points, points), len(abilities.points) - 1)
                ],
                request.detector,
                math.ceil(dwell_s * 1e5) / 1e5,
                path.reference_level_dbm,
                request.attenuation_db,
                path.route.preamp,
            )
        )
    return sweeps
