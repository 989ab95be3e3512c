"""The tables of rfconform limits and rfconform plan."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from rich.console import Console

from rfconform.config.units import format_hz, format_span
from rfconform.limits.listing import limits_at
from rfconform.limits.overrides import differences
from rfconform.limits.plan import Plan
from rfconform.limits.requirements import Mask, Requirements, judged_by
from rfconform.report.columns import Row, say, show_table

if TYPE_CHECKING:
    from rfconform.run.estimate import Estimate
    from rfconform.run.steps import Step


def show_limits(console: Console, plan: Plan, at_hz: Sequence[float]) -> None:
    say(console, plan.name, "bold")
    say(console, f"{plan.standard.name}: {plan.standard.edition}", "dim")
    judged = judged_by(plan.tests)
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
        rows = _at(requirements, at_hz, judged) if at_hz else _rules(requirements, judged)
        show_table(console, "<*<<", ("Clause", "Rule", "Where", "Limit"), list(rows))
    overrides, departures = differences(plan)
    for heading, departs in (
        ("The lab's own rules", False),
        ("Departures from the notice's test: a PASS is not conformance", True),
    ):
        if rules := [rule for rule in overrides if (rule in departures) == departs]:
            console.print()
            say(console, heading, "yellow")
        for rule in rules:
            say(console, f"- {rule}", indent=2)
    notes = {n.id: n.text for case in plan.cases for n in case.requirements.notes_on(plan.tests)}
    if notes:
        console.print()
        say(console, "Repairs (E) and readings (R) of the text that bear on this plan", "bold")
    for name, text in sorted(notes.items()):
        say(console, f"{name}: {text}", indent=2)


def _rules(requirements: Requirements, judged: set[str]) -> Iterator[Row]:
    if "aclr" in judged:
        yield Row(["ACLR"], "bold")
        for each in requirements.channels:
            per = (
                f" / {format_hz(each.absolute_bandwidth_hz)}" if each.absolute_bandwidth_hz else ""
            )
            other = "" if each.absolute_dbm is None else f" or {each.absolute_dbm:g} dBm{per}"
            limit = f"{each.limit_dbc:g} dBc{other}"
            yield Row([each.clause, each.name, format_hz(each.center_hz), limit])
    for test, title in (("oob", "Out-of-band emissions"), ("spurious", "Spurious emissions")):
        if test in judged:
            yield Row([title], "bold")
            for mask in (mask for mask in requirements.masks if mask.test == test):
                where = format_span(mask.start_hz, mask.stop_hz)
                limit = _limit(mask, mask.start_hz, mask.stop_hz)
                yield Row([mask.clause, mask.name, "" if where == mask.name else where, limit])
    if "intermod" in judged and (rule := requirements.intermodulation):
        yield Row(["Intermodulation: the same limits, under each interferer"], "bold")
        level = f"{requirements.transmitter.rated_power_dbm + rule.level_dbc:.4g} dBm at the port"
        for position in rule.positions:
            name = f"{position.offset_hz / 1e6:+g} MHz from the edge"
            yield Row([rule.clause, name, format_hz(position.center_hz), level])
    if "frame" in judged:
        frame = requirements.frame
        slots = " or ".join(f"{slot_s * 1e3:g}" for slot_s in frame.slots_s)
        yield Row(["Frame"], "bold")
        yield Row([frame.clause, "Frame period", "", f"{frame.frame_s * 1e3:g} ms"])
        yield Row([frame.clause, "Slot length", "", f"{slots} ms"])
    if judged & {"power", "obw"}:
        yield Row(["From the regulations, not the notice"], "bold")
    if "power" in judged:
        power = requirements.power
        limit = f"rated {power.above_db:+.2f} / {-power.below_db:+.2f} dB"
        yield Row([power.clause, "Antenna power", "", limit])
        if power.max_rated_dbm is not None:
            yield Row([power.clause, "Rated power", "", f"{power.max_rated_dbm:.4g} dBm"])
    if "obw" in judged:
        name = f"{requirements.obw.share:.0%} bandwidth"
        yield Row([requirements.obw.clause, name, "", "the channel bandwidth"])


def _at(requirements: Requirements, at_hz: Sequence[float], judged: set[str]) -> Iterator[Row]:
    masks = [mask for mask in requirements.masks if mask.test in judged]
    for hz in at_hz:
        centered = [mask for mask in limits_at(requirements, hz) if mask in masks]
        for mask in centered:
            yield Row([mask.clause, mask.name, format_hz(hz), _limit(mask, hz)])
        if not centered:
            holding = [mask.name for mask in masks if mask.span_hz[0] <= hz <= mask.span_hz[1]]
            counts = f" An emission there counts in: {'; '.join(holding)}." if holding else ""
            yield Row([f"No measurement band is centred at {format_hz(hz)}.{counts}"])


def _limit(mask: Mask, *at_hz: float) -> str:
    levels = dict.fromkeys(f"{float(mask.limit_dbm(hz)):.4g}" for hz in at_hz)
    return f"{' to '.join(levels)} dBm / {format_hz(mask.bandwidth_hz)}"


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
    show_table(console, "*>><>>", ("Span", "RBW", "Points", "Detector", "Atten.", "Time"), rows)
    console.print()
    unmeasured = (check for step in steps for check in step.settled if check.cause != "excluded")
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
        for target in (target for target in step.targets if target.kind != "aclr"):
            if step.front.least_headroom_db(target, step.front.attenuation_for(target)) < 0:
                yield target.rule.name
