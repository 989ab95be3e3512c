"""The sweeps that a clean transmitter takes, and their time, without an instrument."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rfconform.bench.roles import AnalyzerAbilities
from rfconform.config.bench import MAIN, BenchSetup, read_bench
from rfconform.config.yaml_file import document_of
from rfconform.limits.plan import Plan
from rfconform.measure.carriers import CARRIER_SAMPLES
from rfconform.measure.frame import CAPTURE_S
from rfconform.measure.planner import Planned, plan_sweeps, total_time_s
from rfconform.measure.search import search
from rfconform.run.steps import Step, interferers_for
from rfconform.run.watch import (
    GLANCE_EVERY_S,
    GLANCE_SAMPLES,
    LATER_SAMPLES,
    carrier_needs,
    interferer_needs,
)

_RETUNE_S = 0.015  # a generator's messages
_START_S = 0.1  # a case's set-up; an instrument's reset and a transmitter's own time are not known
_CAPTURE_S = CAPTURE_S + 0.75  # most of it is the transfer

_TYPICAL = AnalyzerAbilities(
    max_hz=26.5e9,
    rbws_hz=[step * 10.0**decade for decade in range(7) for step in (1, 2, 3, 5)],
    points=range(101, 40002),
    attenuations_db=range(0, 71, 2),
    ac_coupled_below_hz=10e6,
    noise_dbm_hz=-152.0,
    toi_dbm=20.0,
)


@dataclass(frozen=True)
class Estimate:
    step: Step
    sweeps: list[Planned]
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
            yield _estimate(plan, step, fast, opens=step.front is not before)
            before = step.front


def times_s(plan: Plan, steps: Sequence[Step], *, fast: bool) -> list[float]:
    """Each step's time, for a progress bar: one interferer stands for all those of its case."""
    known: dict[object, float] = {}
    for step in steps:
        if step.measures and (kind := (step.front, not step.interferer)) not in known:
            known[kind] = _estimate(plan, step, fast, opens=not step.interferer).time_s
    return [known[step.front, not step.interferer] if step.measures else 0.0 for step in steps]


def _estimate(plan: Plan, step: Step, fast: bool, *, opens: bool) -> Estimate:
    front, main = step.front, step.front.route.name == MAIN
    sweeps: list[Planned] = []
    if opens:
        needs = carrier_needs(front, CARRIER_SAMPLES, obw="obw" in step.carrier_tests)
        sweeps += plan_sweeps(needs, front, bridge=True)
        needs = interferer_needs(front, interferers_for(plan, step.case) * main)
        sweeps += plan_sweeps(needs, front, bridge=True)
    needs = [
        need
        for target in step.targets
        for need in search(target, front, front.attenuation_for(target), fast=fast)
    ]
    glance = plan_sweeps(carrier_needs(front, GLANCE_SAMPLES), front, bridge=True)
    unseen_s = 0.0
    for planned in plan_sweeps(needs, front, bridge=fast, now_db=front.usual_attenuation_db):
        sweeps.append(planned)
        if (unseen_s := unseen_s + planned.time_s) > GLANCE_EVERY_S:
            sweeps, unseen_s = sweeps + glance, 0.0
    playing = [step.interferer] if step.interferer and main else []
    needs = carrier_needs(front, LATER_SAMPLES) + interferer_needs(front, playing)
    sweeps += plan_sweeps(needs, front, bridge=True)
    captures = len(step.case.carriers) * ("frame" in step.carrier_tests)
    other_s = _START_S * opens + _RETUNE_S * bool(step.interferer) + _CAPTURE_S * captures
    return Estimate(step, sweeps, total_time_s(sweeps) + other_s)
