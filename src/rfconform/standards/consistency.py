"""Faults of a limit file that lie between its rows. The models catch those inside one."""

from collections.abc import Iterator
from itertools import combinations, product
from math import inf

from pydantic import BaseModel

from rfconform.formats.model import suggest
from rfconform.formats.text import fold, shown
from rfconform.formats.units import format_hz
from rfconform.limits.intervals import interval_of
from rfconform.limits.requirements import Station
from rfconform.limits.rows import Noted, Scoped
from rfconform.procedures.procedure import Fault, Where
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.limit_file import Standard


def faults(standard: Standard) -> Iterator[Fault]:
    yield from _unknown_names(standard, standard, ())
    yield from _bands(standard)
    channels: dict[Station, list[tuple[str, float, float]]] = {"base": [], "mobile": []}
    lacking_hz = []
    for (name, band), bandwidth_hz in product(standard.bands.items(), standard.bandwidths):
        channels["base"] += [(name, bandwidth_hz, inf)] if band.base else []
        from_center_hz = standard.mobile.spurious_from_center.get(bandwidth_hz)
        if band.mobile and from_center_hz:
            channels["mobile"].append((name, bandwidth_hz, from_center_hz - bandwidth_hz / 2))
        elif band.mobile:
            lacking_hz.append(bandwidth_hz)
    for station, its_channels in channels.items():
        for test, (section, where) in standard.sections(station).items():
            yield from PROCEDURES[test].faults(section, where, its_channels)
    for bandwidth_hz in lacking_hz:
        problem = f"spurious_from_center has no entry for {format_hz(bandwidth_hz)}"
        yield Fault([("mobile", "spurious_from_center"), ("bandwidths",)], problem, "add one")


def _unknown_names(standard: Standard, value: object, where: Where) -> Iterator[Fault]:
    """A misspelt band or bandwidth would switch its row off without a word."""
    if isinstance(value, Scoped | Noted):
        stated = vars(value)
        for key, kind, known in (
            ("bands", "band", standard.bands),
            ("except_bands", "band", standard.bands),
            ("notes", "note", standard.notes),
            ("gap_notes", "note", standard.notes),
        ):
            for name in stated.get(key) or ():
                if name not in known:
                    problem = f"there is no {kind} {shown(name)}"
                    yield Fault([(*where, key), (f"{kind}s",)], problem, suggest(name, known))
        if (bandwidth_hz := stated.get("bandwidth")) and bandwidth_hz not in standard.bandwidths:
            problem = f"{format_hz(bandwidth_hz)} is not among the file's bandwidths"
            remedy = "add it to bandwidths, or remove the row"
            yield Fault([(*where, "bandwidth"), ("bandwidths",)], problem, remedy)
    children = vars(value) if isinstance(value, BaseModel) else value
    for key, child in children.items() if isinstance(children, dict) else ():
        yield from _unknown_names(standard, child, (*where, str(key)))


def _bands(standard: Standard) -> Iterator[Fault]:
    for (name, band), (other_name, other) in combinations(standard.bands.items(), 2):
        places: list[Where] = [("bands", other_name), ("bands", name)]
        names = {fold(each) for each in (name, *band.aliases)}
        if names & {fold(each) for each in (other_name, *other.aliases)}:
            yield Fault(places, f"the bands {name} and {other_name} share a name", "rename one")
        for ours, theirs in ((band.base, other.base), (band.mobile, other.mobile)):
            if ours and theirs and interval_of(ours).within(interval_of(theirs)).width_hz > 0:
                problem = f"the bands {name} and {other_name} overlap"
                yield Fault(places, problem, "change one, so that each carrier is in one band")
