"""Which route measures which part of a target, and what no route can reach."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from rfconform.config.units import format_hz, format_span
from rfconform.limits.requirements import Span
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.survey import Problem
from rfconform.measure.targets import Target

ENOUGH_HEADROOM_DB = 8.0  # the first route with this much is used, to spare the switch
_STEPS = 64


def out_of_reach(front: FrontEnd, span_hz: Span) -> Problem | None:
    low_hz, high_hz = span_hz[0] + 1e-3, span_hz[1] - 1e-3
    abilities, loss = front.abilities, front.route.loss
    if low_hz < abilities.min_hz or high_hz > abilities.max_hz:
        reach = format_span(abilities.min_hz, abilities.max_hz)
        return Problem("range", f"The analyzer reaches only {reach}. Use one that covers this row.")
    if low_hz < abilities.ac_coupled_below_hz:
        return Problem(
            "coupling",
            f"An AC-coupled input reads low under {format_hz(abilities.ac_coupled_below_hz)}. If "
            "no DC voltage can reach the analyzer, set allow_dc_coupling: true in the bench file.",
        )
    if low_hz < loss.low_hz or high_hz > loss.high_hz:
        return Problem(
            "path",
            f"The loss of path {front.route.name} is known only over "
            f"{format_span(loss.low_hz, loss.high_hz)}, and is never extrapolated. Extend it to "
            "cover this row, or add a route that overlaps it.",
        )
    return None


def place(target: Target, fronts: Sequence[FrontEnd]) -> list[tuple[Target, FrontEnd | Problem]]:
    """The first of `fronts` is the main route. A ratio is taken there, like its reference."""
    whole = target.low_hz, target.high_hz
    if target.kind == "aclr" or (len(fronts) == 1 and not out_of_reach(fronts[0], whole)):
        return [(target, out_of_reach(fronts[0], whole) or fronts[0])]
    for front in fronts:
        if not out_of_reach(front, whole) and _headroom_db(front, target) >= ENOUGH_HEADROOM_DB:
            return [(target, front)]

    half_hz = target.width_hz / 2
    parts = [target.between(low - half_hz, high + half_hz) for low, high in _cut(target, fronts)]
    placed = []
    for where, group in groupby(parts, key=lambda part: _best(part, fronts)):
        run = list(group)
        placed.append((target.between(run[0].low_hz, run[-1].high_hz), where))
    return placed


def _cut(target: Target, fronts: Sequence[FrontEnd]) -> list[Span]:
    """Ranges of band centres, within each of which one route is the best."""
    first_hz, last_hz = target.centers_hz
    half_hz, abilities = target.width_hz / 2, fronts[0].abilities
    lows_hz = [abilities.min_hz, abilities.ac_coupled_below_hz]
    lows_hz += [front.route.loss.low_hz for front in fronts]
    highs_hz = [abilities.max_hz, *(front.route.loss.high_hz for front in fronts)]
    cuts_hz = {*(hz + half_hz for hz in lows_hz), *(hz - half_hz for hz in highs_hz)}
    if len(fronts) > 1:
        cuts_hz.update(np.linspace(first_hz, last_hz, _STEPS).round().tolist())
    inner_hz = sorted(hz for hz in cuts_hz if first_hz + 1 < hz < last_hz - 1)
    return list(pairwise([first_hz, *inner_hz, last_hz]))


def _best(part: Target, fronts: Sequence[FrontEnd]) -> FrontEnd | Problem:
    span_hz = part.low_hz, part.high_hz
    reaching = [front for front in fronts if not out_of_reach(front, span_hz)]
    if not reaching:
        return out_of_reach(fronts[0], span_hz) or fronts[0]
    return max(reaching, key=lambda front: min(_headroom_db(front, part), ENOUGH_HEADROOM_DB))


def _headroom_db(front: FrontEnd, target: Target) -> float:
    return front.least_headroom_db(target, front.attenuation_for(target))
