"""The sweeps that a clean transmitter takes, and their time, without an instrument."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rfconform.analysis.bursts import WATCHED_PERIODS
from rfconform.bench.bench_file import BenchSetup, read_bench
from rfconform.bench.roles import AnalyzerAbilities
from rfconform.emissions.prescan_rbw import prescan_requests
from rfconform.formats.yaml_file import document_of
from rfconform.plan.load import Plan
from rfconform.plan.steps import Step, guarantee_of
from rfconform.run.carrier_gone import gone_request
from rfconform.run.carrier_schedule import CarrierSchedule
from rfconform.sweeps.planner import PlannedSweep, SweepRequest, plan_sweeps, total_time_s

_RETUNE_S = 0.015  # a generator's messages
_START_S = 0.1  # a case's set-up; an instrument's reset and a transmitter's own time are not known
_TRANSFER_S = 0.75  # of an I/Q capture

_TYPICAL = AnalyzerAbilities(
    max_hz=26.5e9,
    rbws_hz=[step * 10.0**decade for decade in range(7) for step in (1, 1.5, 2, 3, 4, 6, 8)],
    points=range(101, 40002),
    attenuations_db=range(0, 71, 2),
    ac_coupled_below_hz=10e6,
    noise_dbm_hz=-152.0,
    toi_dbm=20.0,
)


@dataclass(frozen=True)
class Estimate:
    step: Step
    sweeps: list[PlannedSweep]
    time_s: float


def typical_analyzer(setup: BenchSetup) -> AnalyzerAbilities:
    """Stands in for one that has not been asked."""
    consent = setup.keys.analyzer.allow_dc_coupling
    return replace(_TYPICAL, ac_coupled_below_hz=0.0) if consent else _TYPICAL


def typical_bench(plan: Plan) -> BenchSetup:
    """One that puts a comfortable 8 dBm into the analyzer."""
    rated_dbm = max(case.requirements.transmitter.rated_power_dbm for case in plan.cases)
    analyzer = {"resource": "none", "allow_dc_coupling": True}
    paths = {"main": {"loss": f"{max(rated_dbm - 8, 0):.0f} dB"}}
    return read_bench(document_of({"analyzer": analyzer, "paths": paths}, "a typical bench"))


def estimates(plan: Plan, steps: Sequence[Step], *, fast: bool) -> Iterator[Estimate]:
    before = None
    for step in steps:
        if step.measures:
            yield _estimate(plan, step, fast, opens=step.path is not before)
            before = step.path


def times_s(plan: Plan, steps: Sequence[Step], *, fast: bool) -> list[float]:
    """Each step's time, for a progress bar: one interferer stands for all those of its case."""
    known: dict[object, float] = {}
    for step in steps:
        if step.measures and (kind := (step.path, not step.interferer)) not in known:
            known[kind] = _estimate(plan, step, fast, opens=not step.interferer).time_s
    return [known[step.path, not step.interferer] if step.measures else 0.0 for step in steps]


def _estimate(plan: Plan, step: Step, fast: bool, *, opens: bool) -> Estimate:
    if not step.transmitter_on:
        return _estimate_with_transmitter_off(plan, step, fast)
    path, sweeps = step.path, list[PlannedSweep]()
    schedule = CarrierSchedule(path, plan.interferers(step.case), fills_channel=plan.fills_channel)

    def check(requests: list[SweepRequest]) -> None:
        sweeps.extend(plan_sweeps(requests, path))

    if opens:
        check(schedule.first_check(step.carrier_tests))
        check(schedule.at_interferers(schedule.interferers))
    unwatched_s = 0.0
    for planned in _prescan(plan, step, fast):
        if schedule.is_due(unwatched_s):
            check(schedule.check(sweeps[-1].sweep.attenuation_db))
            unwatched_s = 0.0
        sweeps.append(planned)
        unwatched_s += planned.time_s
    check(schedule.check() + schedule.at_interferers([step.interferer] if step.interferer else []))
    watch_s = len(step.case.carriers) * WATCHED_PERIODS * plan.keys.signal_period  # for bursts
    captures_s = len(step.case.carriers) * (step.capture_s and step.capture_s + _TRANSFER_S)
    other_s = (_START_S + watch_s) * opens + _RETUNE_S * bool(step.interferer) + captures_s
    return Estimate(step, sweeps, total_time_s(sweeps) + other_s)


def _estimate_with_transmitter_off(plan: Plan, step: Step, fast: bool) -> Estimate:
    """The carrier is checked before and after, and seen to go."""
    main, period_s = step.main_path, plan.keys.signal_period
    schedule = CarrierSchedule(main, (), fills_channel=plan.fills_channel)
    check = plan_sweeps(schedule.first_check(()), main)
    gone = plan_sweeps([gone_request(main, period_s)], main)
    sweeps = [*check, *gone, *_prescan(plan, step, fast), *check]
    watch_s = len(main.carriers) * WATCHED_PERIODS * period_s
    return Estimate(step, sweeps, total_time_s(sweeps) + 2 * (_START_S + watch_s))


def _prescan(plan: Plan, step: Step, fast: bool) -> list[PlannedSweep]:
    path, guarantee = step.path, guarantee_of(plan, step, fast=fast)
    requests = [
        request
        for each in step.ranges
        for request in prescan_requests(each, path, path.attenuation_for(each), guarantee)
    ]
    return plan_sweeps(requests, path, now_db=path.usual_attenuation_db)
