"""A plan on a bench as an ordered list of steps, each one case, one route and one interferer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from rfconform.bench.roles import AnalyzerAbilities
from rfconform.config.bench import MAIN, BenchSetup
from rfconform.config.units import format_hz
from rfconform.limits.cases import Case
from rfconform.limits.plan import Plan
from rfconform.limits.requirements import Channel, Mask
from rfconform.measure import carriers
from rfconform.measure.frame import blank_frame_checks
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.interferers import Interferer, interferers_of
from rfconform.measure.judge import unmeasured
from rfconform.measure.routing import place
from rfconform.measure.survey import Problem
from rfconform.measure.targets import Target, Tuning, targets_of
from rfconform.results import Check, InterfererKind, TestName

_UNDER_INTERFERER = Problem("excluded", "It lies under the interferer, which is not judged (R3).")
_SKIPPED = Problem("excluded", "The plan skips it. Remove the override for a conformance test.")
_PRECISE_SCATTER_DB = 0.2  # 2σ of any value that is near its limit
_CARRIER_TESTS: tuple[TestName, ...] = ("frame", "power", "obw")


@dataclass(eq=False)
class Step:
    """What is measured between two checks of the carrier, and saved at once."""

    case: Case
    front: FrontEnd
    interferer: Interferer | None
    targets: list[Target] = field(default_factory=list)
    carrier_tests: tuple[TestName, ...] = ()
    settled: list[Check] = field(default_factory=list)  # known without measuring

    @property
    def measures(self) -> bool:
        return bool(self.targets or self.carrier_tests)

    @property
    def label(self) -> str:
        interferer, route = self.interferer, self.front.route.name
        under = interferer and f"{interferer.kind} at {format_hz(interferer.center_hz)}"
        parts = self.case.name, route != MAIN and f"route {route}", under or "no interferer"
        return ", ".join(part for part in parts if part)

    def void(self, problem: Problem) -> list[Check]:
        """The checks of a step that could not be measured."""
        checks = [unmeasured(target.rule, problem) for target in self.targets]
        return checks + [problem.applied_to(check) for check in self.carrier_checks()]

    def carrier_checks(self) -> Iterator[Check]:
        requirements = self.case.requirements
        if "frame" in self.carrier_tests:
            for carrier in self.case.carriers:
                yield from carriers.of_carrier(
                    blank_frame_checks(requirements.frame), carrier, self.case.carriers
                )
        if "power" in self.carrier_tests:
            yield from carriers.power_checks(requirements, None, 1)
        if "obw" in self.carrier_tests:
            for block, span_hz in carriers.blocks(self.case.carriers):
                yield carriers.obw_check(requirements, block, span_hz, None)


def steps_of(plan: Plan, setup: BenchSetup, abilities: AnalyzerAbilities) -> list[Step]:
    """In the order that spares the switch, or the person who stands in for it."""
    routes = list(setup.routes.values())
    steps: list[Step] = []
    for case in plan.cases:
        fronts = [FrontEnd(abilities, route, case.carriers) for route in routes]
        mine = [
            step for each in _passes(plan, case) for step in _steps(plan, setup, case, fronts, each)
        ]
        mine[0].settled += _no_position(plan, case)
        # Each case starts on the route where the last one ended.
        last = steps[-1].front.route if steps else routes[0]
        steps += sorted(
            mine, key=lambda s: (s.front.route is not last, routes.index(s.front.route))
        )
    if setup.switch and setup.switch.manual and setup.keys.dut.control != "manual":
        by_port = {
            port: n
            for n, port in enumerate(dict.fromkeys((c.condition, c.port) for c in plan.cases))
        }
        steps.sort(
            key=lambda s: (by_port[s.case.condition, s.case.port], routes.index(s.front.route))
        )
    return steps


def interferers_for(plan: Plan, case: Case) -> list[Interferer]:
    return [each for kind in _kinds(plan) for each in interferers_of(case.requirements, kind)]


def rules_of(plan: Plan, case: Case, interferer: Interferer | None = None) -> list[Mask | Channel]:
    """Under an interferer, every emission rule holds, whichever tests the plan names."""
    requirements = case.requirements
    channels = requirements.channels if interferer or "aclr" in plan.tests else ()
    return [*channels, *(m for m in requirements.masks if interferer or m.test in plan.tests)]


def targets_for(
    plan: Plan, case: Case, interferer: Interferer | None, budget_db: dict[str, float]
) -> tuple[list[Target], list[Check]]:
    """What to measure in one pass, and the checks of the rules that leave nothing to measure."""
    holes = interferer.holes_hz if interferer else []
    tunings = [
        Tuning(
            kind=each.test,
            low_hz=each.low or 0.0,
            high_hz=each.high or math.inf,
            rbw_hz=each.rbw,
            span_hz=each.span,
            detector=each.detector,
            sweep_time_s=each.sweep_time,
            averages=each.averages,
            guard_db=each.guard,
            skip=each.skip,
        )
        for each in plan.keys.overrides
    ]
    guarded = plan.keys.decision == "guarded"
    guard_db = math.hypot(_PRECISE_SCATTER_DB, *budget_db.values()) if guarded else 0.0
    targets, settled = [], []
    for rule in rules_of(plan, case, interferer):
        found = targets_of(rule, case.requirements, holes, tunings)
        kept = [replace(each, uncertainty_db=guard_db) for each in found if not each.tuning.skip]
        targets += kept
        if not kept:
            settled.append(unmeasured(rule, _SKIPPED if found else _UNDER_INTERFERER))
    return targets, settled


def _kinds(plan: Plan) -> list[InterfererKind]:
    return list(dict.fromkeys(plan.keys.intermod.interferers)) if "intermod" in plan.tests else []


def _passes(plan: Plan, case: Case) -> list[Interferer | None]:
    return [None, *interferers_for(plan, case)]


def _steps(
    plan: Plan, setup: BenchSetup, case: Case, fronts: list[FrontEnd], interferer: Interferer | None
) -> list[Step]:
    """One pass. The first step is the main route's, even where that has nothing to measure."""
    targets, settled = targets_for(plan, case, interferer, setup.budget_db)
    tests = () if interferer else tuple(test for test in _CARRIER_TESTS if test in plan.tests)
    steps = {fronts[0]: Step(case, fronts[0], interferer, [], tests, settled)}
    for target in targets:
        for part, where in place(target, fronts):
            if isinstance(where, Problem):
                settled.append(unmeasured(part.rule, where))
            else:
                steps.setdefault(where, Step(case, where, interferer)).targets.append(part)
    return list(steps.values())


def _no_position(plan: Plan, case: Case) -> list[Check]:
    rule = case.requirements.intermodulation
    return [
        Check(
            "intermod",
            rule.clause,
            "NOT_APPLICABLE",
            cause="excluded",
            reason=f"No position of the {kind} interferer applies to this transmitter.",
            name="No position",
            interferer=kind,
        )
        for kind in _kinds(plan)
        if rule and not interferers_of(case.requirements, kind)
    ]
