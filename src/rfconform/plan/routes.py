"""Which of a bench's routes a carrier may use, and what to tell the user of the others."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rfconform.bench.bench_file import MAIN, BenchSetup, Route
from rfconform.formats.text import fold
from rfconform.limits.requirements import Case
from rfconform.messages import plan as messages
from rfconform.messages import transmitter_off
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
    for name in (name for name in setup.routes if name != MAIN):
        if levels_dbm := {case: found[name] for case, found in unsafe.items() if name in found}:
            bands = " and ".join(dict.fromkeys(case.requirements.band for case in levels_dbm))
            count = len(levels_dbm)
            yield messages.ROUTE_LEFT_OUT(
                route=name,
                cases=messages.ONE_CASE() if count == 1 else messages.CASES(count=count),
                bands=bands,
                level_dbm=max(levels_dbm.values()),
                most_dbm=setup.keys.analyzer.max_input,
            )
            if plan.tests_with(transmitter_on=False):
                yield transmitter_off.ROUTE_STILL_SERVES(route=name)


def route_warnings(plan: Plan, setup: BenchSetup, steps: Sequence["Step"]) -> Iterator[str]:
    used = {MAIN, *(step.path.route.name for step in steps)}
    ports = {fold(case.port) for case in plan.cases if case.port}
    for name in setup.routes:
        if name != MAIN and fold(name) in ports:
            yield (messages.ROUTE_NAMED_AS_PORT(route=name))
        elif name not in used:
            unsafe = all(name in unsafe_routes(setup, case) for case in plan.cases)
            yield (messages.ROUTE_UNSAFE if unsafe else messages.ROUTE_UNUSED)(route=name)
