"""Which of a bench's routes a carrier may use, and what to tell the user of the others."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rfconform.bench.bench_file import MAIN, BenchSetup, Route
from rfconform.formats.text import fold
from rfconform.limits.requirements import Case
from rfconform.plan.load import Plan
from rfconform.sweeps.receive_path import input_dbm

if TYPE_CHECKING:
    from rfconform.plan.steps import Step


def unsafe_routes(setup: BenchSetup, case: Case) -> dict[str, float]:
    """Those through which the carriers would exceed the analyzer's maximum, with that level."""
    routes = setup.at_port(case.port).routes
    levels_dbm = {name: input_dbm(route, case.carriers) for name, route in routes.items()}
    return {name: dbm for name, dbm in levels_dbm.items() if dbm > setup.keys.analyzer.max_input}


def routes_of(setup: BenchSetup, case: Case) -> list[Route]:
    """From the case's port. Main is always the first: a plan that it is unsafe for is refused."""
    unsafe = unsafe_routes(setup, case).keys() - {MAIN}
    return [route for name, route in setup.at_port(case.port).routes.items() if name not in unsafe]


def left_out_notes(plan: Plan, setup: BenchSetup) -> Iterator[str]:
    unsafe = {case: unsafe_routes(setup, case) for case in plan.cases}
    has_off_tests = bool(plan.tests_with(transmitter_on=False))
    for name in (name for name in setup.routes if name != MAIN):
        if levels_dbm := {case: found[name] for case, found in unsafe.items() if name in found}:
            bands = " and ".join(dict.fromkeys(case.requirements.band for case in levels_dbm))
            cases = f"{len(levels_dbm)} {'case' if len(levels_dbm) == 1 else 'cases'}"
            yield (
                f"The route {name} is left out for {cases} in {bands}: the carrier would put "
                f"{max(levels_dbm.values()):.1f} dBm into the analyzer, over its maximum of "
                f"{setup.keys.analyzer.max_input:g} dBm."
                + " It may be used only with the transmitter off."
                * has_off_tests
            )


def route_warnings(plan: Plan, setup: BenchSetup, steps: Sequence["Step"]) -> Iterator[str]:
    used = {MAIN, *(step.path.route.name for step in steps)}
    ports = {fold(case.port) for case in plan.cases if case.port}
    for name in setup.routes:
        if name != MAIN and fold(name) in ports:
            yield (
                f"The route {name} is named after a port, but it is not used as that port's "
                "cable. State each port's cable under ports in the bench file."
            )
        elif name not in used:
            unsafe = all(name in unsafe_routes(setup, case) for case in plan.cases)
            why = " Through it, the carrier would exceed the analyzer's max_input." * unsafe
            yield f"No case of this plan uses the route {name}.{why}"
