"""The tables of rfconform limits and rfconform plan."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from rich.console import Console

from rfconform.formats.units import format_hz, format_span
from rfconform.limits.requirements import Mask, Requirements
from rfconform.plan.departures import differences
from rfconform.plan.load import Plan
from rfconform.procedures.procedure import limit_in_words
from rfconform.procedures.registry import PROCEDURES, with_repeated
from rfconform.report.columns import Row, say, show_table
from rfconform.report.words import SOURCES
from rfconform.standards.declared import in_words
from rfconform.standards.listing import limits_at

if TYPE_CHECKING:
    from rfconform.plan.steps import Step
    from rfconform.run.estimate import Estimate


def show_limits(console: Console, plan: Plan, at_hz: Sequence[float]) -> None:
    say(console, plan.name, "bold")
    say(console, f"{plan.standard.name}: {plan.standard.edition}", "dim")
    if caution := plan.standard.original.caution or plan.standard.caution:
        say(console, caution, "yellow")
    judged = with_repeated(plan.tests)
    for case in plan.cases:
        requirements = case.requirements
        carriers = (
            f"{format_hz(c.bandwidth_hz)} at {format_hz(c.center_hz)}" for c in case.carriers
        )
        rated_dbm = requirements.transmitter.rated_power_dbm
        about = f"{plan.keys.station} station, {requirements.band}, {rated_dbm:.4g} dBm"
        console.print()
        say(
            console,
            f"{case.name + ': ' if case.name else ''}{about}, {', '.join(carriers)}",
            "bold",
        )
        if declared := in_words(plan.standard, requirements.transmitter.declared):
            say(console, "; ".join(f"{key}: {choices}" for key, choices in declared.items()))
        rows = _at(requirements, at_hz, judged) if at_hz else _rules(requirements, judged)
        show_table(console, "<*<<", ("Clause", "Rule", "Where", "Limit"), list(rows))
    for warning in plan.warnings:
        say(console, f"Warning: {warning}", "yellow")
    overrides, departures = differences(plan)
    for heading, departs in (
        ("The lab's own rules", False),
        (f"Departures from {plan.standard.called}'s test: a PASS is not conformance", True),
    ):
        if rules := [rule for rule in overrides if (rule in departures) == departs]:
            console.print()
            say(console, heading, "yellow")
        for rule in rules:
            say(console, f"- {rule}", indent=2)
    if notes := plan.notes:
        console.print()
        say(
            console, "Repairs (E) and interpretations (R) of the text that affect this plan", "bold"
        )
    for note in notes:
        say(console, f"{note.id}: {note.text}", indent=2)


def _rules(requirements: Requirements, judged: set[str]) -> Iterator[Row]:
    for test in (PROCEDURES[name] for name in requirements.rules if name in judged):
        whose = getattr(test.rule(requirements), "source", test.source)
        whose = requirements.source_for(whose)
        source = f" ({SOURCES[whose][0]})" if whose in SOURCES else ""
        yield Row([test.title[0] + source], "bold")
        yield from list(map(Row, test.limit_rows(requirements))) or [Row([test.none_applies])]


def _at(requirements: Requirements, at_hz: Sequence[float], judged: set[str]) -> Iterator[Row]:
    masks = [mask for mask in requirements.all_masks if mask.test in judged]
    for hz in at_hz:
        centered = limits_at(requirements, hz, judged)
        for mask in centered:
            yield Row([mask.clause, mask.name, format_hz(hz), limit_in_words(mask, hz)])
        if not centered:
            holding = [mask.name for mask in masks if mask.span_hz[0] <= hz <= mask.span_hz[1]]
            counts = f" An emission there counts in: {'; '.join(holding)}." if holding else ""
            yield Row([f"No measurement band is centred at {format_hz(hz)}.{counts}"])


def show_sweeps(
    console: Console,
    plan: Plan,
    steps: Sequence["Step"],
    estimates: Iterable["Estimate"],
    every: bool,
) -> None:
    """A campaign has a line for each pass, unless every sweep is asked for."""
    rows, total_s, count = [], 0.0, 0
    for estimate in estimates:
        total_s, count = total_s + estimate.time_s, count + len(estimate.sweeps)
        summary = f"{estimate.step.label}: {len(estimate.sweeps)} sweeps, {estimate.time_s:.2f} s"
        listed = estimate.sweeps if every or len(plan.cases) == 1 else []
        rows.append(Row([summary], "bold" if listed else ""))
        for planned in listed:
            sweep = planned.sweep
            span = format_span(sweep.start_hz, sweep.stop_hz)
            cells = [format_hz(sweep.rbw_hz), str(sweep.points), sweep.detector]
            rows.append(
                Row([span, *cells, f"{sweep.attenuation_db:g} dB", f"{planned.time_s:.3f} s"])
            )
    say(console, plan.name, "bold")
    say(console, f"Tests: {', '.join(plan.tests)}")
    show_table(console, "*>><>>", ("Span", "RBW", "Points", "Detector", "Atten.", "Time"), rows)
    console.print()
    unmeasured = (check for step in steps for check in step.known if check.cause != "excluded")
    for reason in dict.fromkeys(check.reason for check in unmeasured):
        say(console, f"Not measured in full: {reason}", "yellow")
    if hidden := ", ".join(dict.fromkeys(_under_the_floor(steps))):
        remedy = "rfconform bench check measures the real one."
        say(console, f"A typical analyzer's floor would hide {hidden}. {remedy}", "yellow")
    say(console, f"Total: {count} sweeps, {total_s:.1f} s of modelled bench time", "bold")
    note = "That is for a clean transmitter and a typical analyzer. Near a limit, it takes longer."
    say(console, note, "dim")


def _under_the_floor(steps: Sequence["Step"]) -> Iterator[str]:
    for step in (step for step in steps if not step.interferer):
        for scan_range in (
            scan_range for scan_range in step.ranges if isinstance(scan_range.rule, Mask)
        ):
            if step.path.least_headroom_db(scan_range, step.path.attenuation_for(scan_range)) < 0:
                yield scan_range.rule.name
