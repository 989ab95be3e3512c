"""A plan on a bench as an ordered list of steps, each one case, one route and one interferer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rfconform.analysis.bursts import Bursts
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.bench_file import MAIN, BenchSetup, Route
from rfconform.bench.roles import AnalyzerAbilities, Trace
from rfconform.emissions import constants
from rfconform.emissions.curves import spectrum_curves
from rfconform.emissions.limit_check import uncertainty_db, unmeasured_check
from rfconform.emissions.prescan_rbw import Guarantee
from rfconform.emissions.routing import route_range
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Case, Span
from rfconform.limits.scan_ranges import ScanRange, SweepOverride, scan_ranges_of
from rfconform.messages import plan as messages
from rfconform.plan.load import Plan
from rfconform.plan.routes import routes_of
from rfconform.problems import Problem
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.procedure import CarrierReadings, Procedure
from rfconform.procedures.registry import PROCEDURES
from rfconform.results import Check, Curve
from rfconform.sweeps.receive_path import ReceivePath

_UNDER_INTERFERER = Problem("excluded", messages.UNDER_INTERFERER())
_SKIPPED = Problem("excluded", messages.SKIPPED())
# The most that the method adds to the uncertainty of a value that is near its limit.
_METHOD_DB = uncertainty_db(constants.REPEATABILITY_DB, constants.FINAL_RBWS_PER_PERIOD)


@dataclass(eq=False)
class Step:
    """What is measured between two checks of the carrier, and saved at once."""

    case: Case
    path: ReceivePath
    interferer: Interferer | None
    ranges: list[ScanRange] = field(default_factory=list)
    carrier_tests: tuple[Procedure[Any], ...] = ()
    known: list[Check] = field(default_factory=list)  # known without measuring
    reference_accuracy_ppm: float | None = None
    main_route: Route | None = None  # where its own is another

    @property
    def measures(self) -> bool:
        return bool(self.ranges or self.carrier_tests)

    @property
    def transmitter_on(self) -> bool:
        return bool(self.path.carriers)

    @property
    def main_path(self) -> ReceivePath:
        """The main route, with the case's carriers on."""
        route = self.main_route or self.path.route
        return replace(self.path, route=route, carriers=self.case.carriers)

    @property
    def label(self) -> str:
        interferer, route = self.interferer, self.path.route.name
        under = interferer and f"{interferer.kind} at {format_hz(interferer.center_hz)}"
        state = "no interferer" if self.transmitter_on else "transmitter off"
        parts = self.case.name, route != MAIN and f"route {route}", under or state
        return ", ".join(part for part in parts if part)

    def invalid_checks(self, problem: Problem) -> list[Check]:
        """The checks of a step that could not be measured."""
        checks = [unmeasured_check(each.rule, problem) for each in self.ranges]
        return checks + [
            problem.applied_to(each) for each in self.carrier_checks(CarrierReadings())
        ]

    def carrier_checks(self, readings: CarrierReadings) -> list[Check]:
        requirements = self.case.requirements
        readings = replace(readings, reference_accuracy_ppm=self.reference_accuracy_ppm)
        return [
            check for test in self.carrier_tests for check in test.checks(requirements, readings)
        ]

    def spectrum_curves(self, spectra: Sequence[Spectrum]) -> Iterator[Curve]:
        """For the plots of carrier tests and ACLR. Only the main route shows a carrier truly."""
        for test in (test for test in self.carrier_tests if test.plot):
            spans_hz = [span_hz for span_hz, _ in test.carrier_spans(self.case.carriers)]
            yield from spectrum_curves(test.name, spectra, _hull(spans_hz), spans_hz)
        if channels := self.case.requirements.channels:
            whole_hz = _hull([each.span_hz for each in channels])
            own_hz = [(each.low_hz, each.high_hz) for each in self.ranges]
            shown_hz = [whole_hz] if self.path.route.name == MAIN else own_hz
            yield from spectrum_curves(channels[0].test, spectra, whole_hz, shown_hz)

    @property
    def capture_s(self) -> float:
        return max((test.capture_s for test in self.carrier_tests), default=0.0)


@dataclass
class Outcome:
    step: Step
    checks: list[Check] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    powers_dbm: list[float] = field(default_factory=list)  # the carriers', through the main route
    sensor_dbm: float | None = None  # their sum, where a power sensor read it
    bursts: Bursts | None = None  # the carrier's. Levels under it were corrected for them
    wander_db: float = 0.0  # of the carrier's power, from its lowest to its highest
    warnings: list[str] = field(default_factory=list)
    needs_main_path_check: bool = False  # it counts only once the main path has shown the carrier


def _hull(spans_hz: Sequence[Span]) -> Span:
    return min(low_hz for low_hz, _ in spans_hz), max(high_hz for _, high_hz in spans_hz)


def steps_of(plan: Plan, setup: BenchSetup, abilities: AnalyzerAbilities) -> list[Step]:
    """In the order that spares the switch, or the person who stands in for it."""
    places = {name: place for place, name in enumerate(setup.routes)}
    steps: list[Step] = []
    for case in plan.cases:
        paths = [ReceivePath(abilities, route, case.carriers) for route in routes_of(setup, case)]
        passes = None, *plan.interferers(case)
        mine = [step for each in passes for step in _steps(plan, setup, case, paths, each)]
        mine[0].known += [
            c for test in plan.procedures for c in test.known_checks(case.requirements)
        ]
        # Each case starts on the route where the last one ended.
        last = steps[-1].path.route.name if steps and steps[-1].transmitter_on else MAIN
        steps += sorted(mine, key=lambda s: (s.path.route.name != last, places[s.path.route.name]))
        if plan.tests_with(transmitter_on=False):  # every route is safe then
            routes = setup.at_port(case.port).routes.values()
            steps += _steps(
                plan, setup, case, [ReceivePath(abilities, r, ()) for r in routes], None
            )
    if setup.switch and setup.switch.manual and setup.keys.dut.control != "manual":
        by_port = {
            port: n
            for n, port in enumerate(dict.fromkeys((c.condition, c.port) for c in plan.cases))
        }
        steps.sort(
            key=lambda s: (by_port[s.case.condition, s.case.port], places[s.path.route.name])
        )
    return steps


def guarantee_of(
    plan: Plan, step: Step, *, fast: bool, earlier: Sequence[Check] | None = None
) -> Guarantee:
    """An interferer adds emissions only at its mixing products, so the rest is searched quickly.

    That rests on the case's `earlier` checks: a row that they did not judge, or found near its
    limit, may hold a pulse. None stands for those of a clean transmitter.
    """
    period_s = 0.0 if fast else plan.keys.signal_period
    if not step.interferer:
        return Guarantee(period_s)
    spans_hz = list(step.interferer.products_hz(step.case.carriers))
    judged = set()
    for check in earlier or ():
        if check.settings and check.verdict in ("PASS", "FAIL"):
            judged.add((check.name, check.settings.route))
            at_hz, width_hz = check.frequency_hz or 0.0, check.bandwidth_hz or 0.0
            if (check.margin_db or 0.0) < constants.MARGIN_DB:
                spans_hz.append((at_hz - width_hz, at_hz + width_hz))
    for each in step.ranges if earlier is not None else ():
        if (each.rule.name, step.path.route.name) not in judged:
            spans_hz.append((each.low_hz, each.high_hz))
    return Guarantee(period_s, tuple(spans_hz))


def ranges_of_pass(
    plan: Plan,
    case: Case,
    interferer: Interferer | None,
    budget_db: dict[str, float],
    *,
    transmitter_on: bool = True,
) -> tuple[list[ScanRange], list[Check]]:
    """What to measure in one pass, and the checks of the rules that leave nothing to measure."""
    exclusions = interferer.exclusions_hz if interferer else []
    overrides = [
        SweepOverride(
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
    guard_db = math.hypot(_METHOD_DB, *budget_db.values()) if guarded else 0.0
    ranges, known = [], []
    own = plan.tests_with(transmitter_on=transmitter_on)
    tests = PROCEDURES[interferer.test].repeats if interferer else own
    least_hz = interferer.least_remainder_hz if interferer else 0.0
    for rule in case.requirements.limits_of(tests):
        found = scan_ranges_of(rule, case.requirements, exclusions, overrides, least_hz)
        kept = [replace(each, uncertainty_db=guard_db) for each in found if not each.override.skip]
        ranges += kept if transmitter_on else [replace(each, loud=()) for each in kept]
        if not kept:
            known.append(unmeasured_check(rule, _SKIPPED if found else _UNDER_INTERFERER))
    return ranges, known


def _steps(
    plan: Plan,
    setup: BenchSetup,
    case: Case,
    paths: list[ReceivePath],
    interferer: Interferer | None,
) -> list[Step]:
    """One pass. The first step is the main route's, even where that has nothing to measure."""
    on = bool(paths[0].carriers)
    ranges, known = ranges_of_pass(plan, case, interferer, setup.budget_db, transmitter_on=on)
    tests = tuple(test for test in plan.procedures if on and not (interferer or test.is_emission))
    reference_ppm = setup.keys.analyzer.reference_accuracy
    steps = {paths[0]: Step(case, paths[0], interferer, [], tests, known, reference_ppm)}
    for scan_range in ranges:
        for part, where in route_range(scan_range, paths):
            if isinstance(where, Problem):
                known.append(unmeasured_check(part.rule, where))
            else:
                further = Step(case, where, interferer, main_route=paths[0].route)
                steps.setdefault(where, further).ranges.append(part)
    return list(steps.values())
