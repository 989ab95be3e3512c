"""What a run puts on record about itself, and its verdict."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import yaml

from rfconform.config.bench import BenchSetup
from rfconform.config.plan import Override
from rfconform.config.text import fold
from rfconform.config.units import format_hz
from rfconform.limits.cases import Case
from rfconform.limits.departures import compare
from rfconform.limits.expand import expand
from rfconform.limits.load import standard_text, the_notice
from rfconform.limits.plan import Plan
from rfconform.measure.interferers import Interferer
from rfconform.measure.judge import worst_of_each
from rfconform.measure.survey import Problem
from rfconform.results import (
    CarrierRecord,
    CaseRecord,
    Check,
    Curve,
    InstrumentRecord,
    PathRecord,
    Results,
    StandardRecord,
    verdict_of,
)
from rfconform.run.folder import now
from rfconform.run.steps import Step


def opening_results(plan: Plan, setup: BenchSetup, *, fast: bool = False) -> Results:
    """Those of a run that has measured nothing yet."""
    keys, standard = plan.keys, plan.standard
    notes = {
        note.id: note for case in plan.cases for note in case.requirements.notes_on(plan.tests)
    }
    changes = dict(_changes(plan))
    return Results(
        verdict="INCONCLUSIVE",
        simulated=False,
        finished=False,
        name=plan.name,
        started=now(),
        software=f"rfconform {version('rfconform')}",
        fast=fast,
        device=keys.device.model_dump(exclude_none=True),
        operator=keys.operator,
        laboratory=keys.laboratory,
        environment=dict(keys.environment),
        standard=StandardRecord(
            standard.name,
            standard.edition,
            standard.edition_ja,
            [notes[id] for id in sorted(notes)],
        ),
        decision_rule=keys.decision,
        uncertainty_budget_db=setup.budget_db,
        departures=[sentence for sentence, departs in changes.items() if departs] + _left_out(plan),
        overrides=list(changes),
        stopped_by="The run has not ended, or it was killed. Finish it with --resume.",
        paths=[PathRecord(name, loss.description) for name, loss in setup.losses.items()],
        cases=[_case_record(case) for case in plan.cases],
        checks=[],
    )


def concluded(results: Results, checks: Iterable[Check]) -> Results:
    """With its checks, and the verdict that follows. Only a whole run that ended safely passes."""
    order = {case.name: number for number, case in enumerate(results.cases)}
    checks = sorted(worst_of_each(checks), key=lambda c: (order[c.case], c.test == "intermod"))
    verdict = verdict_of(checks)
    if verdict in ("PASS", "NOT_APPLICABLE"):
        verdict = "ERROR" if results.rf_left_on else "PASS" if results.finished else "INCONCLUSIVE"
    conformance = verdict == "PASS" and not results.simulated and not results.departures
    return replace(results, verdict=verdict, conformance=conformance, checks=checks)


def with_powers(record: CaseRecord, powers_dbm: Sequence[float]) -> CaseRecord:
    pairs = zip(record.carriers, powers_dbm, strict=True)
    return replace(record, carriers=[replace(c, measured_dbm=round(dbm, 3)) for c, dbm in pairs])


def labelled(
    checks: Iterable[Check], case: Case, interferer: Interferer | None, results: Results
) -> list[Check]:
    """Each with its case, its interferer and its expanded uncertainty."""
    made = []
    for check in checks:
        changes: dict[str, Any] = {"case": case.name}
        if interferer and check.test != "intermod":
            changes |= {"test": "intermod", "kind": check.test, "interferer": interferer.kind}
            changes["interferer_hz"] = interferer.center_hz
        if check.uncertainty_db is not None:
            parts_db = check.uncertainty_db, *results.uncertainty_budget_db.values()
            changes["uncertainty_db"] = round(math.hypot(*parts_db), 3)
        check = replace(check, **changes)
        made.append(_guarded(check) if results.decision_rule == "guarded" else check)
    return made


def under(curves: Iterable[Curve], interferer: Interferer | None) -> list[Curve]:
    if not interferer:
        return list(curves)
    kind, center_hz, holes_hz = interferer.kind, interferer.center_hz, interferer.holes_hz
    return [replace(c, interferer=kind, interferer_hz=center_hz, holes_hz=holes_hz) for c in curves]


def files_as_used(plan: Plan, setup: BenchSetup | None) -> dict[str, str]:
    """Each stands alone: nothing is extended, and losses are written out."""
    plan_data = {key: value for key, value in plan.document.data.items() if fold(key) != "standard"}
    files = {
        "plan.yaml": _yaml({"format": 1, **plan_data, "standard": "standard.yaml"}),
        "standard.yaml": standard_text(plan.standard),
    }
    if setup:
        data = {key: value for key, value in setup.document.data.items() if fold(key) != "paths"}
        losses = {fold(name): loss for name, loss in setup.losses.items()}
        written = next(value for key, value in setup.document.data.items() if fold(key) == "paths")
        paths = {
            name: {
                key: losses[fold(name)].table() if fold(key) == "loss" else value
                for key, value in entry.items()
            }
            for name, entry in written.items()
        }
        files["bench.yaml"] = _yaml({"format": 1, **data, "paths": paths})
    return files


def digests(plan: Plan, setup: BenchSetup) -> dict[str, str]:
    """By what has changed if they differ. An address, or the operator's name, may change."""
    keys = plan.keys.model_dump(exclude={"standard", "extends", "operator", "environment"})
    instrument = {"driver", "setup", "allow_dc_coupling", "patterns"}
    bench = setup.keys.model_dump(
        include={"uncertainty": True, "verify_interferer": True}
        | dict.fromkeys(("analyzer", "generator", "second_generator"), instrument)
    )
    routes = [(r.name, r.switch, r.preamp, r.output_noise_dbm_hz) for r in setup.routes.values()]
    return {
        "the plan": _digest((keys, plan.tests, [case.name for case in plan.cases])),
        "the limits": _digest(plan.standard.model_dump()),
        "the losses": _digest({name: loss.table() for name, loss in setup.losses.items()}),
        "the bench's settings": _digest((bench, routes)),
        "rfconform's version": version("rfconform"),
    }


def identities(records: Iterable[InstrumentRecord]) -> dict[str, str]:
    return {f"the {r.role}": f"{r.maker},{r.model},{r.serial},{r.firmware}" for r in records}


def order_of(steps: Iterable[Step]) -> dict[str, str]:
    """A saved step is known by its place, so each must still be the same work."""
    work = [(s.label, [(t.low_hz, t.high_hz) for t in s.targets], len(s.settled)) for s in steps]
    return {"the analyzer's reach or the way of switching": _digest(work)}


def _digest(data: object) -> str:
    return hashlib.sha256(ascii(data).encode()).hexdigest()


def _yaml(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, width=100)


def _guarded(check: Check) -> Check:
    """A bound has its scatter in it already; any other value needs the margin."""
    margin_db, uncertainty_db = check.margin_db, check.uncertainty_db
    if check.verdict != "PASS" or check.upper_bound or margin_db is None or uncertainty_db is None:
        return check
    if margin_db >= uncertainty_db:
        return check
    reason = (
        f"The margin is under the expanded uncertainty of {uncertainty_db:.2f} dB. Lower the "
        "emission, or the measurement's uncertainty."
    )
    return Problem("guard", reason).applied_to(check)


def _case_record(case: Case) -> CaseRecord:
    transmitter = case.requirements.transmitter
    carriers = [CarrierRecord(c.center_hz, c.bandwidth_hz, c.power_dbm) for c in case.carriers]
    return CaseRecord(
        case.name,
        transmitter.station,
        case.requirements.band,
        transmitter.rated_power_dbm,
        carriers,
        case.port,
        case.condition,
        dict(case.settings),
    )


def _changes(plan: Plan) -> Iterator[tuple[str, bool]]:
    """Every rule of the lab's own, and whether a PASS under it falls short of conformance."""
    keys = plan.keys
    transmitters = dict.fromkeys(case.requirements.transmitter for case in plan.cases)
    for transmitter in transmitters if plan.standard is not the_notice() else ():
        overrides, departures = compare(plan.standard, transmitter, rrc=keys.rrc)
        yield from ((sentence, sentence in departures) for sentence in overrides)
    for override in keys.overrides:
        yield _in_words(override), bool(override.skip)
    stated = expand(plan.standard, next(iter(transmitters))).intermodulation
    if stated and "intermod" in plan.tests and keys.intermod.level not in (None, stated.level_dbc):
        level_dbc = keys.intermod.level or 0.0
        sentence = f"The interferer is at {level_dbc:g} dBc in place of {stated.level_dbc:g} dBc."
        yield sentence, level_dbc < stated.level_dbc
    if keys.rrc:
        yield "The 3.84 MHz channels are weighted with a root-raised cosine (R9).", False
    if keys.allocation == "partial":
        yield "The carriers' power is checked, but not their place in the channel.", False


def _left_out(plan: Plan) -> list[str]:
    tests = ["aclr", "oob", "spurious", "frame"]
    tests += ["intermod"] * bool(plan.cases[0].requirements.intermodulation)
    found = []
    if missing := [test for test in tests if test not in plan.tests]:
        found.append(f"Tests of the notice that were not run: {', '.join(missing)}.")
    if "intermod" in plan.tests and "modulated" not in plan.keys.intermod.interferers:
        found.append("The notice's modulated interferer was not used.")
    if plan.left_out:
        found.append(f"Only {len(plan.cases)} of {len(plan.cases) + plan.left_out} cases were run.")
    return found


def _in_words(override: Override) -> str:
    ends = (("from", override.low), ("to", override.high))
    where = "".join(f" {word} {format_hz(hz)}" for word, hz in ends if hz)
    settings = [
        override.rbw and f"RBW {format_hz(override.rbw)}",
        override.span and f"span at most {format_hz(override.span)}",
        override.detector and f"{override.detector} detector",
        override.sweep_time and f"sweep time at least {override.sweep_time:g} s",
        override.averages and f"{override.averages} averages",
        override.guard is not None and f"guard margin {override.guard:g} dB",
        override.skip is not None and ("left out" if override.skip else "not left out"),
    ]
    said = ", ".join(each for each in settings if isinstance(each, str))
    return f"Plan override for {override.test or 'every test'}{where}: {said}."
