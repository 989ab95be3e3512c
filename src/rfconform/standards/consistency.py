"""Faults of a limit file that lie between its rows. The models catch those inside one."""

from collections.abc import Iterator
from itertools import combinations, product
from math import inf
from typing import Any, get_args

from pydantic import BaseModel

from rfconform.formats.model import suggest
from rfconform.formats.text import fold, shown
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Station
from rfconform.limits.rows import Noted, Scope, Scoped, listed
from rfconform.procedures.procedure import Channels, Fault, Where
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.limit_file import Standard


def faults(standard: Standard) -> Iterator[Fault]:
    if not standard.base and not standard.mobile:
        yield Fault([()], "the file has limits for no station", "add base or mobile")
    yield from _unknown_names(standard, standard, ())
    yield from _bands(standard)
    for station in get_args(Station):
        sections, channels = standard.sections(station), _channels(standard, station)
        scopes = dict.fromkeys(scope for scope, _, _ in channels)
        varied = {scope: standard.sections(station, scope) for scope in scopes}
        for test, (section, where) in sections.items():
            yield from PROCEDURES[test].faults(section, where, channels)
            checked = [section]
            for scope in scopes:
                if (variant := varied[scope][test][0]) not in checked:
                    checked.append(variant)
                    yield from PROCEDURES[test].faults(variant, (*where, "variants"), ())
        if sections.keys() & {"oob", "spurious"}:
            yield from _domain(standard, station)


def _channels(standard: Standard, station: Station) -> Channels:
    """Every kind of carrier that such a station may have, under every set of declarations."""
    required = [
        [(key, choice) for choice in each.one_of]
        for key, each in standard.declarations.items()
        if each.one_of
    ]
    optional = [(key, c) for key, each in standard.declarations.items() for c in each.any_of]
    declared = [frozenset(choices) for choices in product(*required)]
    if optional:
        declared.append(declared[0] | frozenset(optional))
    found = []
    for name in (name for name, band in standard.bands.items() if getattr(band, station)):
        for hz in standard.bandwidths_in(name):
            reach_hz = inf
            if station == "mobile" and standard.mobile:
                reach_hz = standard.mobile.spurious_from_center.get(hz, 0.0) - hz / 2
            found += [(Scope(name, each), hz, reach_hz) for each in declared if reach_hz >= 0]
    return found


def _domain(standard: Standard, station: Station) -> Iterator[Fault]:
    """Where the out-of-band domain ends must be known for every carrier."""
    for name, band in standard.bands.items():
        if station == "base" and standard.base and band.base:
            if not (band.spurious_beyond_band or standard.base.spurious_beyond_band):
                problem = f"nothing says how far outside {name} the spurious domain starts"
                yield Fault([("base",)], problem, "add spurious_beyond_band: with its value")
        elif station == "mobile" and standard.mobile and band.mobile:
            for hz in standard.bandwidths_in(name):
                if hz not in standard.mobile.spurious_from_center:
                    problem = f"spurious_from_center has no entry for {format_hz(hz)}"
                    places: list[Where] = [("mobile", "spurious_from_center"), ("bandwidths",)]
                    yield Fault(places, problem, "add one")


def _unknown_names(standard: Standard, value: object, where: Where) -> Iterator[Fault]:
    """A misspelt band, bandwidth or choice would switch its row off without a word."""
    if isinstance(value, Scoped | Noted):
        stated = vars(value)
        for key, kind, known in (
            ("bands", "band", standard.bands),
            ("except_bands", "band", standard.bands),
            ("from_band_edge_in", "band", standard.bands),
            ("notes", "note", standard.notes),
            ("gap_notes", "note", standard.notes),
        ):
            for name in stated.get(key) or ():
                if name not in known:
                    problem = f"there is no {kind} {shown(name)}"
                    yield Fault([(*where, key), (f"{kind}s",)], problem, suggest(name, known))
        yield from _unknown_choices(standard, stated, where)
        if (bandwidth_hz := stated.get("bandwidth")) and bandwidth_hz not in standard.bandwidths:
            problem = f"{format_hz(bandwidth_hz)} is not among the file's bandwidths"
            remedy = "add it to bandwidths, or remove the row"
            yield Fault([(*where, "bandwidth"), ("bandwidths",)], problem, remedy)
    children = vars(value) if isinstance(value, BaseModel) else value
    for key, child in children.items() if isinstance(children, dict) else ():
        yield from _unknown_names(standard, child, (*where, str(key)))


def _unknown_choices(standard: Standard, row: dict[str, Any], where: Where) -> Iterator[Fault]:
    named = {**row.get("when", {}), **({row["of"]: ()} if row.get("of") else {})}
    places = [(*where, "when"), ("declarations",)]
    for key, choices in named.items():
        if key not in standard.declarations:
            problem = f"there is no declaration {shown(key)}"
            yield Fault(places, problem, suggest(key, standard.declarations))
            continue
        known = standard.declarations[key].choices
        for choice in (choice for choice in listed(choices) if choice not in known):
            yield Fault(places, f"there is no {key} {shown(choice)}", suggest(choice, known))


def _bands(standard: Standard) -> Iterator[Fault]:
    for name, band in standard.bands.items():
        for hz in (hz for hz in band.bandwidths or () if hz not in standard.bandwidths):
            problem = f"{format_hz(hz)} is not among the file's bandwidths"
            yield Fault([("bands", name, "bandwidths"), ("bandwidths",)], problem, "add it there")
    for (name, band), (other_name, other) in combinations(standard.bands.items(), 2):
        places: list[Where] = [("bands", other_name), ("bands", name)]
        names = {fold(each) for each in (name, *band.aliases)}
        if names & {fold(each) for each in (other_name, *other.aliases)}:
            yield Fault(places, f"the bands {name} and {other_name} share a name", "rename one")
