"""Which route measures which part of a target, and what no route can reach."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from rfconform.bench.roles import Floats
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
        reaches = not out_of_reach(front, whole)
        if (
            reaches
            and _headroom_db(front, target, front.probes_hz(target)).min() >= ENOUGH_HEADROOM_DB
        ):
            return [(target, front)]

    half_hz, cuts_hz = target.width_hz / 2, _cuts_hz(target, fronts)
    headrooms_db = [_headroom_db(front, target, cuts_hz).tolist() for front in fronts]

    def best(part: int) -> FrontEnd | Problem:
        span_hz = cuts_hz[part] - half_hz, cuts_hz[part + 1] + half_hz
        reaching = {
            front: min(*headroom_db[part : part + 2], ENOUGH_HEADROOM_DB)
            for front, headroom_db in zip(fronts, headrooms_db, strict=True)
            if not out_of_reach(front, span_hz)
        }
        return (
            max(reaching, key=reaching.__getitem__, default=None)
            or out_of_reach(fronts[0], span_hz)
            or fronts[0]
        )

    placed = []
    for where, group in groupby(range(len(cuts_hz) - 1), key=best):
        parts = list(group)
        low_hz, high_hz = float(cuts_hz[parts[0]]), float(cuts_hz[parts[-1] + 1])
        placed.append((target.between(low_hz - half_hz, high_hz + half_hz), where))
    return placed


def _cuts_hz(target: Target, fronts: Sequence[FrontEnd]) -> Floats:
    """Band centres, between each two of which one route is the best."""
    first_hz, last_hz = target.centers_hz
    half_hz, abilities = target.width_hz / 2, fronts[0].abilities
    lows_hz = [abilities.min_hz, abilities.ac_coupled_below_hz]
    lows_hz += [front.route.loss.low_hz for front in fronts]
    highs_hz = [abilities.max_hz, *(front.route.loss.high_hz for front in fronts)]
    cuts_hz = {*(hz + half_hz for hz in lows_hz), *(hz - half_hz for hz in highs_hz)}
    if len(fronts) > 1:
        cuts_hz.update(np.linspace(first_hz, last_hz, _STEPS).round().tolist())
        cuts_hz.update(2 * carrier.center_hz for carrier in fronts[0].carriers)
        for front in fronts:  # and where each route is at its worst
            probes_hz = front.probes_hz(target)
            cuts_hz.add(float(probes_hz[_headroom_db(front, target, probes_hz).argmin()]))
    inner_hz = sorted(hz for hz in cuts_hz if first_hz + 1 < hz < last_hz - 1)
    return np.array([first_hz, *inner_hz, last_hz])


def _headroom_db(front: FrontEnd, target: Target, center_hz: Floats) -> Floats:
    """At the best attenuation for each band."""
    steps_db = np.array(front.attenuations_db)[:, None]
    return np.asarray(front.headroom_db(target, center_hz, steps_db).max(axis=0))
