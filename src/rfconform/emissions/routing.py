"""Which route measures which part of a target, and what no route can reach."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from rfconform.bench.roles import Floats
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.requirements import Span
from rfconform.limits.scan_ranges import ScanRange
from rfconform.messages import emissions as messages
from rfconform.problems import Problem
from rfconform.sweeps.receive_path import ReceivePath

ENOUGH_HEADROOM_DB = 8.0  # the first route with this much is used, to spare the switch
_STEPS = 64


def out_of_reach(path: ReceivePath, span_hz: Span) -> Problem | None:
    low_hz, high_hz = span_hz[0] + 1e-3, span_hz[1] - 1e-3
    abilities, loss = path.abilities, path.route.loss
    if low_hz < abilities.min_hz or high_hz > abilities.max_hz:
        reach = format_span(abilities.min_hz, abilities.max_hz)
        return Problem("range", messages.BEYOND_ANALYZER(span=reach))
    if low_hz < abilities.ac_coupled_below_hz:
        return Problem(
            "coupling", messages.AC_COUPLED(below=format_hz(abilities.ac_coupled_below_hz))
        )
    if low_hz < loss.low_hz or high_hz > loss.high_hz:
        return Problem(
            "path",
            messages.LOSS_UNKNOWN(
                route=path.route.name, span=format_span(loss.low_hz, loss.high_hz)
            ),
        )
    return None


def route_range(
    scan_range: ScanRange, paths: Sequence[ReceivePath]
) -> list[tuple[ScanRange, ReceivePath | Problem]]:
    """The first of `fronts` is the main route. A ratio is taken there, like its reference."""
    whole = scan_range.low_hz, scan_range.high_hz
    if scan_range.is_channel or (len(paths) == 1 and not out_of_reach(paths[0], whole)):
        return [(scan_range, out_of_reach(paths[0], whole) or paths[0])]
    for path in paths:
        reaches = not out_of_reach(path, whole)
        if (
            reaches
            and _headroom_db(path, scan_range, path.probes_hz(scan_range)).min()
            >= ENOUGH_HEADROOM_DB
        ):
            return [(scan_range, path)]

    half_hz, cuts_hz = scan_range.width_hz / 2, _cuts_hz(scan_range, paths)
    headrooms_db = [_headroom_db(path, scan_range, cuts_hz).tolist() for path in paths]

    def best(part: int) -> ReceivePath | Problem:
        span_hz = cuts_hz[part] - half_hz, cuts_hz[part + 1] + half_hz
        reaching = {
            path: min(*headroom_db[part : part + 2], ENOUGH_HEADROOM_DB)
            for path, headroom_db in zip(paths, headrooms_db, strict=True)
            if not out_of_reach(path, span_hz)
        }
        return (
            max(reaching, key=reaching.__getitem__, default=None)
            or out_of_reach(paths[0], span_hz)
            or paths[0]
        )

    placed = []
    for where, group in groupby(range(len(cuts_hz) - 1), key=best):
        parts = list(group)
        low_hz, high_hz = float(cuts_hz[parts[0]]), float(cuts_hz[parts[-1] + 1])
        placed.append((scan_range.between(low_hz - half_hz, high_hz + half_hz), where))
    return placed


def _cuts_hz(scan_range: ScanRange, paths: Sequence[ReceivePath]) -> Floats:
    """Band centres, between each two of which one route is the best."""
    first_hz, last_hz = scan_range.centers_hz
    half_hz, abilities = scan_range.width_hz / 2, paths[0].abilities
    lows_hz = [abilities.min_hz, abilities.ac_coupled_below_hz]
    lows_hz += [path.route.loss.low_hz for path in paths]
    highs_hz = [abilities.max_hz, *(path.route.loss.high_hz for path in paths)]
    cuts_hz = {*(hz + half_hz for hz in lows_hz), *(hz - half_hz for hz in highs_hz)}
    if len(paths) > 1:
        cuts_hz.update(np.linspace(first_hz, last_hz, _STEPS).round().tolist())
        cuts_hz.update(2 * carrier.center_hz for carrier in paths[0].carriers)
        for path in paths:  # and where each route is at its worst
            probes_hz = path.probes_hz(scan_range)
            cuts_hz.add(float(probes_hz[_headroom_db(path, scan_range, probes_hz).argmin()]))
    inner_hz = sorted(hz for hz in cuts_hz if first_hz + 1 < hz < last_hz - 1)
    return np.array([first_hz, *inner_hz, last_hz])


def _headroom_db(path: ReceivePath, scan_range: ScanRange, center_hz: Floats) -> Floats:
    """At the best attenuation for each band."""
    steps_db = np.array(path.attenuations_db)[:, None]
    return np.asarray(path.headroom_db(scan_range, center_hz, steps_db).max(axis=0))
