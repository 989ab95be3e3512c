"""The dynamic range budget, row by row: can it be measured, and with how much to spare?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from rfconform.analysis.spectrum import loss_db, to_db, to_mw
from rfconform.bench.bench_file import FEEDS, MAIN, BenchSetup, Route
from rfconform.bench.roles import AnalyzerAbilities, Floats, GeneratorAbilities
from rfconform.commission.analyzer_input import Floor
from rfconform.emissions.routing import out_of_reach
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.requirements import Channel
from rfconform.limits.scan_ranges import ScanRange
from rfconform.plan.load import Plan
from rfconform.plan.steps import Step, steps_of
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.sweeps.receive_path import PEAK_DB, ReceivePath

Grade = Literal["cannot", "marginal", "can"]
GRADES: tuple[Grade, ...] = ("cannot", "marginal", "can")
ENOUGH_DB = 6.0  # the bench's own power then adds 1 dB to a reading at the limit
_REMEDIES = {
    "noise": "The noise floor is too high. Add a route with a filter that rejects the carrier, "
    "and with less loss.",
    "noise, no carrier": "The noise floor is too high. Add a route with less loss. It is used "
    "only with the transmitter off, so it need not take the carrier.",
    "distortion": "The analyzer's typical distortion is too high. Add a route with "
    "a filter that rejects the carrier.",
    "ratio": "The analyzer's dynamic range is too small, and ACLR is measured through main. "
    "Give that route less loss, or use a better analyzer.",
}


@dataclass
class MeasuredAbilities:
    """What the instruments that answered have shown."""

    analyzer: AnalyzerAbilities | None = None
    floors: dict[bool, Floor] = field(default_factory=dict)  # without and with the preamplifier
    no_capture: dict[float, str] = field(default_factory=dict)  # why not, by bandwidth
    generators: dict[str, GeneratorAbilities] = field(default_factory=dict)
    uploads: dict[str, bool] = field(default_factory=dict)


@dataclass(frozen=True)
class RowBudget:
    """One row of one case, at its worst point."""

    case: str
    test: str
    name: str
    grade: Grade
    spare_db: float | None = None  # negative where it is missing
    how: str = ""  # the route and attenuation, or the generator's level
    remedy: str = ""

    @property
    def rank(self) -> tuple[int, float]:
        unknown_db = math.inf if self.grade == "can" else -math.inf
        return GRADES.index(self.grade), unknown_db if self.spare_db is None else self.spare_db


def row_budgets(plan: Plan, setup: BenchSetup, facts: MeasuredAbilities) -> list[RowBudget]:
    """From the very steps that a run would take. Empty if the analyzer did not answer."""
    worst: dict[tuple[str, str, str], RowBudget] = {}
    seen: set[object] = set()
    for step in steps_of(plan, setup, facts.analyzer) if facts.analyzer else ():
        for each in _of_step(step, setup, facts, seen):
            key = each.case, each.test, each.name
            worst[key] = min(worst.get(key, each), each, key=lambda budget: budget.rank)
    return list(worst.values())


def _of_step(
    step: Step, setup: BenchSetup, facts: MeasuredAbilities, seen: set[object]
) -> Iterator[RowBudget]:
    case, path = step.case.name, step.path
    if path.route.name == MAIN and not step.interferer:
        yield from _of_carriers(step, facts)
    for check in step.known:
        if check.cause != "excluded":
            yield RowBudget(case, check.test, check.name, "cannot", remedy=check.reason or "")
    for scan_range in step.ranges:
        # Most ranges come again, unchanged, under each interferer.
        if (key := (path, scan_range.rule.name, scan_range.low_hz, scan_range.high_hz)) not in seen:
            seen.add(key)
            yield _of_range(case, scan_range, path, facts)
    if step.interferer:
        yield from _of_interferer(case, step.interferer, setup.at_port(step.case.port), facts)


def _of_carriers(step: Step, facts: MeasuredAbilities) -> Iterator[RowBudget]:
    """No row counts unless the main route shows the carriers."""
    for carrier in step.case.carriers:
        problem = out_of_reach(step.path, carrier.span_hz)
        remedies = {"Power": problem.reason if problem else ""}
        for test in (test for test in step.carrier_tests if test.capture_s):
            no_capture = facts.no_capture.get(carrier.bandwidth_hz, "")
            remedies[f"I/Q for the {test.name} test"] = remedies["Power"] or no_capture
        for name, remedy in remedies.items():
            grade: Grade = "cannot" if remedy else "can"
            yield RowBudget(step.case.name, "carrier", name, grade, remedy=remedy)


def _of_range(
    case: str, scan_range: ScanRange, path: ReceivePath, facts: MeasuredAbilities
) -> RowBudget:
    route, row = path.route, (case, scan_range.kind, scan_range.rule.name)
    if route.preamp not in facts.floors:
        remedy = f"The analyzer has no preamplifier. Remove preamp from the route {route.name}."
        return RowBudget(*row, "cannot", remedy=remedy)
    floor, step_db = facts.floors[route.preamp], path.attenuation_for(scan_range)
    spare_db, decides = _spare(scan_range, path, floor, step_db)
    if isinstance(scan_range.rule, Channel):
        decides = "ratio"
        if spare_db < ENOUGH_DB and (others := scan_range.alternatives()):
            spare_db = max(spare_db, min(_spare(t, path, floor, step_db)[0] for t in others))
    how = f"{route.name}, {step_db:g} dB"
    if spare_db >= ENOUGH_DB:
        return RowBudget(*row, "can", spare_db, how)
    return RowBudget(
        *row, "marginal" if spare_db > 0 else "cannot", spare_db, how, _REMEDIES[decides]
    )


def _spare(
    scan_range: ScanRange, path: ReceivePath, floor: Floor, step_db: float
) -> tuple[float, str]:
    """How far the measured noise and the typical distortion lie under the limit, together."""
    first_hz, last_hz = scan_range.centers_hz
    doubled_hz = [2 * carrier.center_hz for carrier in path.carriers]
    corners = floor.edges_hz - 1, floor.edges_hz + 1, path.route.loss.knots_hz, doubled_hz
    at_hz = np.concatenate([np.linspace(first_hz, last_hz, 9), *corners]).clip(first_hz, last_hz)
    noise_mw = to_mw(port_noise_dbm_hz(path.route, floor, at_hz, step_db)) * scan_range.width_hz
    noiseless = replace(
        path,
        abilities=replace(path.abilities, noise_dbm_hz=-math.inf),
        route=replace(path.route, output_noise_dbm_hz=-math.inf),
    )
    distortion_mw = to_mw(noiseless.residual_dbm(at_hz, scan_range.width_hz, step_db))
    spare_db = scan_range.limit_dbm(at_hz) - scan_range.guard_db - to_db(noise_mw + distortion_mw)
    worst = spare_db.argmin()
    decides = "noise" if noise_mw[worst] >= distortion_mw[worst] else "distortion"
    return float(spare_db[worst]), decides if path.carriers else "noise, no carrier"


def port_noise_dbm_hz(route: Route, floor: Floor, at_hz: Floats, step_db: float) -> Floats:
    input_mw_hz = to_mw(floor.at(at_hz) + step_db) + to_mw(route.output_noise_dbm_hz)
    return to_db(input_mw_hz) + loss_db(route.loss, at_hz)


def most_level_dbm(setup: BenchSetup, name: str, abilities: GeneratorAbilities) -> float:
    stated_dbm = setup.generators[name].max_level
    return min(abilities.max_level_dbm, math.inf if stated_dbm is None else stated_dbm)


def _of_interferer(
    case: str, interferer: Interferer, setup: BenchSetup, facts: MeasuredAbilities
) -> Iterator[RowBudget]:
    row = RowBudget(case, interferer.test, f"{interferer.kind} interferer", "cannot")
    names = list(setup.generators)
    if not names or any(feed not in setup.feeds for feed in FEEDS[: len(names)]):
        yield replace(row, remedy="The bench file lacks a generator or its path. Add them.")
        return
    feeds = setup.generator_feeds
    for number, (at_hz, level_dbm) in enumerate(interferer.settings(feeds)):
        name = names[number]
        if not (can := facts.generators.get(name)):
            yield replace(row, remedy=f"The {name} does not work; see above.")
        elif not can.min_hz <= at_hz <= can.max_hz:
            reach = format_span(can.min_hz, can.max_hz)
            yield replace(row, remedy=f"The {name} reaches only {reach}. Use another.")
        elif math.isnan(level_dbm):
            at, path = format_hz(at_hz), FEEDS[number]
            yield replace(row, remedy=f"The loss of path {path} is not known at {at}. Extend it.")
        else:
            yield _of_level(row, level_dbm, most_level_dbm(setup, name, can), can)
            waveform = None if facts.uploads[name] else interferer.signals(feeds)[number].waveform
            if waveform and waveform.name not in setup.generators[name].patterns:
                remedy = (
                    f"The {name} plays only stored patterns. Store one, and name it under its "
                    f"patterns as {waveform.name}: [package, pattern]."
                )
                yield replace(row, remedy=remedy)


def _of_level(
    row: RowBudget, level_dbm: float, most_dbm: float, can: GeneratorAbilities
) -> RowBudget:
    row = replace(row, spare_db=most_dbm - level_dbm, how=f"{level_dbm:.1f} dBm")
    remedy = "Add an amplifier to its path, and state the gain as a negative loss."
    if level_dbm > most_dbm + 1e-9:
        return replace(row, remedy=f"The generator may give only {most_dbm:g} dBm. {remedy}")
    if level_dbm + PEAK_DB > can.max_level_dbm:
        peaks = f"The interferer's peaks may exceed the generator's {can.max_level_dbm:g} dBm."
        return replace(row, grade="marginal", remedy=f"{peaks} {remedy}")
    return replace(row, grade="can")
