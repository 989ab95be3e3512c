"""Faults of a limit file that lie between its rows. The models catch those inside one."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from math import inf
from typing import NamedTuple

from pydantic import BaseModel

from rfconform.config.model import suggest
from rfconform.config.standard import Aclr, Noted, Oob, Scoped, Standard
from rfconform.config.text import fold, shown
from rfconform.config.units import format_hz
from rfconform.limits.intervals import Interval, between, interval_of
from rfconform.limits.oob import near_edge_offsets

Where = tuple[str, ...]


class Fault(NamedTuple):
    places: list[Where]  # the keys that may be to blame, the likeliest first
    problem: str
    remedy: str


def faults(standard: Standard) -> Iterator[Fault]:
    yield from _unknown_names(standard, standard, ())
    yield from _bands(standard)
    yield from _gaps(standard)
    base, mobile = standard.base, standard.mobile
    for (name, band), bandwidth_hz in product(standard.bands.items(), standard.bandwidths):
        if band.base:
            yield from _aclr("base", base.aclr, name, bandwidth_hz)
            yield from _oob("base", base.oob, name, bandwidth_hz, inf)
        if band.mobile and bandwidth_hz not in mobile.spurious_from_center:
            problem = f"spurious_from_center has no entry for {format_hz(bandwidth_hz)}"
            yield Fault([("mobile", "spurious_from_center"), ("bandwidths",)], problem, "add one")
        elif band.mobile:
            reach_hz = mobile.spurious_from_center[bandwidth_hz] - bandwidth_hz / 2
            yield from _aclr("mobile", mobile.aclr, name, bandwidth_hz)
            yield from _oob("mobile", mobile.oob, name, bandwidth_hz, reach_hz)
    general = {"base": base.spurious.general, "mobile": mobile.spurious.general}
    for name, (station, rows) in product(standard.bands, general.items()):
        ranges = {key: interval_of(row) for key, row in rows.items() if row.holds_in(name)}
        yield from _holes((station, "spurious", "general"), ranges)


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
                yield Fault(places, problem, "a carrier must tell its band: change one of them")


def _gaps(standard: Standard) -> Iterator[Fault]:
    rows, table = standard.base.aclr.gap_rows, ("base", "aclr", "gap_rows")
    for key, row in rows.items():
        if not row.width / 2 <= row.offset <= row.gap.low_hz - row.width / 2:
            problem = f"the channel {shown(key)} does not fit in the narrowest gap of its row"
            yield Fault([(*table, key)], problem, "correct its offset, width or gap")
    for offset_hz in sorted({row.offset for row in rows.values()}):
        gaps = {key: interval_of(row.gap) for key, row in rows.items() if row.offset == offset_hz}
        yield from _holes(table, gaps)
    intermod = standard.base.intermod
    if intermod and any(offset_hz < intermod.width / 2 for offset_hz in intermod.offsets):
        remedy = "give offsets of at least half its width"
        yield Fault([("base", "intermod")], "the interferer would overlap the carrier", remedy)


def _aclr(station: str, table: Aclr, band: str, bandwidth_hz: float) -> Iterator[Fault]:
    where = (station, "aclr", "rows")
    rows = {key: row for key, row in table.rows.items() if row.holds_for(band, bandwidth_hz)}
    if not rows:
        problem = f"{'.'.join(where)} has no row for {format_hz(bandwidth_hz)} in {band}"
        yield Fault([where, ("bandwidths",), ("bands", band)], problem, "add its rows")
    for key, row in rows.items():
        if row.offset - row.width / 2 < bandwidth_hz / 2:
            problem = f"the channel {shown(key)} overlaps a carrier of {format_hz(bandwidth_hz)}"
            remedy = "give its offset from the carrier's centre, and the bandwidth that it is for"
            yield Fault([(*where, key), ("bandwidths",)], problem, remedy)


def _oob(
    station: str, table: Oob, band: str, bandwidth_hz: float, reach_hz: float
) -> Iterator[Fault]:
    where = (station, "oob", "rows")
    offsets = {
        key: near_edge_offsets(table, row)
        for key, row in table.rows.items()
        if row.holds_for(band, bandwidth_hz)
    }
    yield from _holes(where, offsets)
    for key, interval in offsets.items():
        if interval.low_hz < 0:
            problem = f"the measurement band of {shown(key)} reaches over the carrier"
            yield Fault([(*where, key), where[:2]], problem, "start it at half of its per")
        if interval.high_hz == inf and station == "mobile":
            yield Fault([(*where, key)], f"the row {shown(key)} has no end", "give it under")
    for hole in between(0, reach_hz).without(offsets.values()):
        problem = (
            f"{'.'.join(where)} has no row from {format_hz(hole.low_hz)} off the edge "
            f"of a {format_hz(bandwidth_hz)} carrier in {band}"
        )
        beside = [
            key for key, each in offsets.items() if hole.low == each.high or hole.high == each.low
        ]
        places = [*((*where, key) for key in beside), ("bands", band), where, ("bandwidths",)]
        remedy = "add a row, extend one, or add the band to a row's bands"
        yield Fault([*places, (station,)], problem, remedy)


def _holes(table: Where, rows: dict[str, Interval]) -> Iterator[Fault]:
    """Each row starts where the one before it ends."""
    for low, high in pairwise(sorted(rows, key=rows.__getitem__)):
        if rows[low].high != rows[high].low:
            fault = "leave a hole" if rows[low].high < rows[high].low else "overlap"
            problem = f"in {'.'.join(table)}, the rows {shown(low)} and {shown(high)} {fault}"
            remedy = "make each measurement band or gap belong to exactly one row"
            yield Fault([(*table, high), (*table, low), table], problem, remedy)
