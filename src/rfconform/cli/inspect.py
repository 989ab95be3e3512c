"""rfconform plan and rfconform limits: what would be measured. They touch no instrument."""

from pathlib import Path
from typing import Annotated

import typer

from rfconform.cli.options import Every, Fast, Json, Only, PlanName, quantity
from rfconform.cli.output import console, print_json


def plan(
    plan: PlanName,
    bench: Annotated[Path | None, typer.Option(metavar="FILE", help="The bench file.")] = None,
    fast: Fast = False,
    only: Only = None,
    every: Every = False,
) -> None:
    """List the sweeps that a clean transmitter takes, and predict their bench time.

    Example: rfconform plan demo --fast
    """
    from rfconform.bench.opening import load_bench
    from rfconform.cli.tables import show_sweeps
    from rfconform.plan.load import load_plan
    from rfconform.plan.routes import left_out_notes, route_warnings
    from rfconform.plan.steps import steps_of
    from rfconform.report.columns import say
    from rfconform.run import estimate
    from rfconform.run.preflight import refuse_mismatch

    loaded = load_plan(plan).only(only or ())
    setup = load_bench(bench) if bench else estimate.typical_bench(loaded)
    if bench:
        refuse_mismatch(loaded, setup)
    steps = steps_of(loaded, setup, estimate.typical_analyzer(setup))
    show_sweeps(console(), loaded, steps, estimate.estimates(loaded, steps, fast=fast), every)
    for note in left_out_notes(loaded, setup):
        say(console(), note)
    for warning in (*loaded.warnings, *route_warnings(loaded, setup, steps)):
        say(console(), f"Warning: {warning}", "yellow")


def limits(
    plan: PlanName,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="FREQ", help="The limits on a band centred here. Repeatable."),
    ] = None,
    as_json: Json = False,
    only: Only = None,
) -> None:
    """Show what the standard demands of this transmitter, with clauses.

    Example: rfconform limits demo --at 2151.05MHz
    """
    from rfconform.formats.units import parse_hz
    from rfconform.plan.load import load_plan
    from rfconform.standards import listing

    at_hz = [quantity("--at", text, parse_hz) for text in at or ()]
    loaded = load_plan(plan).only(only or ())
    if not as_json:
        from rfconform.cli.tables import show_limits

        show_limits(console(), loaded, at_hz)
        return
    cases = [
        {"case": case.name, **listing.as_json(case.requirements, at_hz, loaded.tests)}
        for case in loaded.cases
    ]
    if len(cases) == 1:
        print_json(cases[0])
        return
    # A campaign's lists run through all its cases, and each entry names its own.
    joined = {
        key: [{"case": case["case"], **entry} for case in cases for entry in case[key]]
        for key in ("channels", "masks", "at")
    }
    centers_hz = sorted({center_hz for case in cases for center_hz in case["interferers_hz"]})
    print_json({**joined, "interferers_hz": centers_hz, "cases": cases})
