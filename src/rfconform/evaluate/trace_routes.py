"""The path that each saved trace came through: a stated loss, or a route of a bench file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.bench_file import MAIN, BenchSetup, Route, read_bench
from rfconform.bench.opening import load_bench
from rfconform.errors import InputError
from rfconform.formats.model import suggest
from rfconform.formats.text import fold, shown
from rfconform.formats.traces.saved import SavedTrace
from rfconform.formats.yaml_file import document_of
from rfconform.limits.requirements import Carrier
from rfconform.plan.load import Plan
from rfconform.run.preflight import refuse_unknown_cable


def bench_with(loss: str) -> BenchSetup:
    """A bench that has only its main path."""
    keys = {"analyzer": {"resource": "none"}, "paths": {MAIN: {"loss": loss}}}
    try:
        return read_bench(document_of(keys, "--loss"))
    except InputError as error:
        problem = error.problem.removeprefix(f"paths.{MAIN}.loss: ")
        raise InputError(problem, error.remedy, error.file, error.line) from None


def routes_named(plan: Plan, bench: Path, names: Sequence[str]) -> dict[str, Route]:
    """Each with the cable of the plan's antenna port, as in a run."""
    setup = load_bench(bench)
    refuse_unknown_cable(plan, setup)
    routes = {fold(name): route for name, route in setup.at_port(plan.cases[0].port).routes.items()}
    for name in names:
        if fold(name) not in routes:
            problem = f"the bench file has no route {shown(name)} to the analyzer"
            raise InputError(problem, suggest(name, setup.routes), bench)
    return {name: routes[fold(name)] for name in names}


def routes_of(losses: Sequence[str | Route]) -> list[Route]:
    """One stated loss is the main path. Several are named as they were typed."""
    stated = {each: bench_with(each).routes[MAIN] for each in losses if isinstance(each, str)}
    if len(set(losses)) > 1:
        stated = {name: replace(route, name=name) for name, route in stated.items()}
    return [stated[each] if isinstance(each, str) else each for each in losses]


def within_loss(trace: SavedTrace, route: Route) -> SavedTrace:
    """So that no trace, joined to another, borrows the range of that one's loss."""
    frequency_hz, loss = trace.frequency_hz, route.loss
    return _keeping(trace, (loss.low_hz <= frequency_hz) & (frequency_hz <= loss.high_hz))


def without_carriers(trace: SavedTrace, carriers: Sequence[Carrier]) -> SavedTrace:
    """A further route may reject the carrier, so only the main one is believed about it."""
    inside = [abs(trace.frequency_hz - each.center_hz) < each.bandwidth_hz / 4 for each in carriers]
    return _keeping(trace, ~np.any(inside, axis=0))


def _keeping(trace: SavedTrace, kept: NDArray[np.bool_]) -> SavedTrace:
    frequency_hz, time_s = trace.frequency_hz[kept], trace.sweep_time_s
    if time_s and len(frequency_hz) > 1:  # the time spent on each hertz stays the same
        time_s *= float(np.ptp(frequency_hz) / np.ptp(trace.frequency_hz))
    level_dbm = trace.level_dbm[kept]
    return replace(trace, frequency_hz=frequency_hz, level_dbm=level_dbm, sweep_time_s=time_s)
