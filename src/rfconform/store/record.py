"""What a run puts on record about itself, and its verdict."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from rfconform.analysis.bursts import Bursts
from rfconform.analysis.channel_power import total_dbm
from rfconform.bench.bench_file import BenchSetup
from rfconform.emissions.limit_check import worst_of_each
from rfconform.limits.requirements import Case
from rfconform.messages import store as messages
from rfconform.messages.catalogue import coded
from rfconform.plan.departures import differences
from rfconform.plan.load import Plan
from rfconform.problems import Problem
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.power import sum_over_ports
from rfconform.results import (
    CarrierRecord,
    CaseRecord,
    Check,
    Curve,
    PathRecord,
    Results,
    StandardRecord,
    as_decided,
    verdict_of,
)
from rfconform.standards.declared import in_words
from rfconform.store.folder import now

_STEADY = messages.FAST()


def opening_results(plan: Plan, setup: BenchSetup, *, fast: bool = False) -> Results:
    """Those of a run that has measured nothing yet."""
    keys = plan.keys
    overrides, departures = differences(plan)
    return Results(
        verdict="INCONCLUSIVE",
        simulated=False,
        finished=False,
        name=plan.name,
        started=now(),
        software=f"rfconform {version('rfconform')}",
        fast=fast,
        signal_period_s=None if fast else keys.signal_period,
        device=keys.device.model_dump(exclude_none=True),
        operator=keys.operator,
        laboratory=keys.laboratory,
        report_number=keys.report_number,
        customer=keys.customer,
        environment=dict(keys.environment),
        standard=_standard_record(plan),
        decision_rule=keys.decision,
        uncertainty_budget_db=setup.budget_db,
        departures=departures + [_STEADY] * fast,
        overrides=overrides,
        warnings=plan.warnings,
        stopped_by=messages.NOT_ENDED(),
        paths=[PathRecord(name, loss.description) for name, loss in setup.losses.items()],
        cases=[_case_record(plan, case) for case in plan.cases],
        checks=[],
    )


def with_verdict(results: Results, checks: Iterable[Check]) -> Results:
    """With its checks, and the verdict that follows. Only a whole run that ended safely passes."""
    order = {case.name: number for number, case in enumerate(results.cases)}
    checks = sorted(worst_of_each(checks), key=lambda c: (order[c.case], bool(c.interferer)))
    checks = sum_over_ports(checks, results.cases)
    if results.decision_rule == "guarded":  # a sum had no margin when its step was labelled
        checks = [_guarded(check) for check in checks]
    verdict = verdict_of(checks)
    if verdict in ("PASS", "NOT_APPLICABLE"):
        verdict = "ERROR" if results.rf_left_on else "PASS" if results.finished else "INCONCLUSIVE"
    conformance = verdict == "PASS" and not results.simulated and not results.departures
    said = [*results.departures, *results.overrides, *results.warnings, results.stopped_by]
    said += [*(path.loss for path in results.paths), *(check.reason for check in checks)]
    return replace(
        results, verdict=verdict, conformance=conformance, messages=coded(said), checks=checks
    )


def with_powers(
    record: CaseRecord, powers_dbm: Sequence[float], sensor_dbm: float | None = None
) -> CaseRecord:
    """A power sensor gives the sum, and the analyzer only each carrier's share of it."""
    if sensor_dbm is not None:
        powers_dbm = [dbm + sensor_dbm - total_dbm(powers_dbm) for dbm in powers_dbm]
    pairs = zip(record.carriers, powers_dbm, strict=True)
    return replace(record, carriers=[replace(c, measured_dbm=round(dbm, 3)) for c, dbm in pairs])


def with_timing(record: CaseRecord, bursts: Bursts, wander_db: float) -> CaseRecord:
    return replace(
        record,
        burst_period_s=round(bursts.period_s, 5) or None,
        duty=round(bursts.duty, 3),
        wander_db=max(record.wander_db or 0.0, round(wander_db, 2)),
    )


def label_checks(
    checks: Iterable[Check], case: Case, interferer: Interferer | None, results: Results
) -> list[Check]:
    """Each with its case, its interferer and its expanded uncertainty."""

    def expanded_db(own_db: float) -> float:
        return round(math.hypot(own_db, *results.uncertainty_budget_db.values()), 3)

    made = []
    for check in checks:
        changes: dict[str, Any] = {"case": case.name}
        changes["source"] = case.requirements.source_for(check.source)
        if interferer:
            changes |= {"test": interferer.test, "kind": check.test, "interferer": interferer.kind}
            changes["interferer_hz"] = interferer.center_hz
        if check.uncertainty_db is not None:
            changes["uncertainty_db"] = expanded_db(check.uncertainty_db)
        if check.absolute and (own_db := check.absolute.uncertainty_db) is not None:
            changes["absolute"] = replace(check.absolute, uncertainty_db=expanded_db(own_db))
        check = replace(check, **changes)
        made.append(_guarded(check) if results.decision_rule == "guarded" else check)
    return made


def label_curves(curves: Iterable[Curve], interferer: Interferer | None) -> list[Curve]:
    if not interferer:
        return list(curves)
    kind, center_hz, holes_hz = interferer.kind, interferer.center_hz, interferer.exclusions_hz
    return [replace(c, interferer=kind, interferer_hz=center_hz, holes_hz=holes_hz) for c in curves]


def _guarded(check: Check) -> Check:
    """A bound has its scatter in it already; any other value needs the margin."""
    read = as_decided(check)
    margin_db, uncertainty_db = check.margin_db, read.uncertainty_db
    if check.verdict != "PASS" or read.upper_bound or margin_db is None or uncertainty_db is None:
        return check
    if margin_db >= uncertainty_db:
        return check
    reason = messages.INSIDE_UNCERTAINTY(uncertainty_db=uncertainty_db)
    return Problem("guard", reason).applied_to(check)


def _standard_record(plan: Plan) -> StandardRecord:
    standard, original = plan.standard, plan.standard.original
    return StandardRecord(
        standard.name,
        standard.edition,
        standard.edition_ja,
        plan.notes,
        standard.called,
        original.title_ja or standard.called,
        original.caution or standard.caution,  # a lab's file cannot take it back
        original.caution_ja if original.caution else standard.caution_ja,
    )


def _case_record(plan: Plan, case: Case) -> CaseRecord:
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
        in_words(plan.standard, transmitter.declared),
        list(case.sent_with),
    )
