"""How a lab's limit file differs from the notice, for one transmitter.

The two are compared as expanded, so no way of writing a file can hide a difference.
"""

from collections.abc import Iterator
from itertools import product
from math import inf, log10
from typing import NamedTuple

import numpy as np

from rfconform.config.standard import Standard
from rfconform.config.units import format_hz, format_span
from rfconform.limits.expand import expand
from rfconform.limits.intervals import Interval, range_of
from rfconform.limits.load import the_notice
from rfconform.limits.requirements import Channel, Mask, NotCovered, Requirements, Transmitter

_ROUNDING_DB = 1e-9
_NEGLIGIBLE_DB = 0.005  # under the last digit of a reported level


class _Difference(NamedTuple):
    sentence: str
    departs: bool  # a transmitter could pass with it, and fail the notice


def compare(
    standard: Standard, transmitter: Transmitter, *, rrc: bool = False
) -> tuple[list[str], list[str]]:
    """Every difference, and those of them that keep a PASS from being conformance."""
    lab = expand(standard, transmitter, rrc=rrc)
    try:
        notice = expand(the_notice(), transmitter, rrc=rrc)
    except NotCovered as error:
        sentence = f"The notice does not cover this transmitter: {error.problem}."
        return [sentence], [sentence]
    if lab == notice:
        return [], []
    found = [
        *_joined(list(_channels(lab, notice)), notice),
        *_masks(lab, notice),
        *_interferer(lab, notice),
        *_figures(lab, notice),
    ] or [
        _Difference("Names, clauses, notes or the division into rows differ; no limit does.", False)
    ]
    return [each.sentence for each in found], [each.sentence for each in found if each.departs]


def _channels(lab: Requirements, notice: Requirements) -> Iterator[_Difference]:
    changed = [channel for channel in lab.channels if channel not in notice.channels]
    for theirs in (channel for channel in notice.channels if channel not in lab.channels):
        title = _named(theirs)
        same = [ours for ours in changed if _place(ours) == _place(theirs)]
        if not same:
            yield _Difference(f"{title}: the channel is left out.", True)
            continue
        ours = next((each for each in same if _as_strict(each, theirs)), same[0])
        changed.remove(ours)
        sentence = f"{title}: {_demand(ours)}, where the notice has {_demand(theirs)}."
        yield _Difference(sentence, not _as_strict(ours, theirs))
    for ours in changed:
        yield _Difference(f"{_named(ours)}: added, {_demand(ours)}.", False)


def _joined(found: list[_Difference], notice: Requirements) -> list[_Difference]:
    """One sentence where every channel of the notice has the same change."""
    changes = {(each.sentence.partition(": ")[2], each.departs) for each in found}
    titles = [each.sentence.partition(": ")[0] for each in found]
    if len(changes) != 1 or len(found) < 2 or titles != [_named(each) for each in notice.channels]:
        return found
    ((change, departs),) = changes
    clauses = " and ".join(dict.fromkeys(each.clause for each in notice.channels))
    return [_Difference(f"Clause {clauses}, each ACLR channel: {change}", departs)]


def _named(channel: Channel) -> str:
    return f"Clause {channel.clause}, {channel.name}"


def _place(channel: Channel) -> tuple[object, ...]:
    return channel.center_hz, channel.bandwidth_hz, channel.reference


def _as_strict(ours: Channel, theirs: Channel) -> bool:
    if ours.limit_dbc > theirs.limit_dbc or ours.rolloff != theirs.rolloff:
        return False
    return ours.absolute_dbm is None or (
        theirs.absolute_dbm is not None
        and ours.absolute_dbm <= theirs.absolute_dbm
        and (ours.absolute_bandwidth_hz or inf) >= (theirs.absolute_bandwidth_hz or inf)
    )


def _demand(channel: Channel) -> str:
    words = f"{channel.limit_dbc:g} dBc"
    if channel.rolloff:
        words += f" with roll-off {channel.rolloff:g}"
    if channel.absolute_dbm is None:
        return f"{words} with no alternative"
    per_hz = channel.absolute_bandwidth_hz or channel.bandwidth_hz
    return f"{words} or {channel.absolute_dbm:g} dBm / {format_hz(per_hz)}"


def _masks(lab: Requirements, notice: Requirements) -> Iterator[_Difference]:
    """Every part of each of the notice's masks needs a mask that is at least as strict."""
    added = [mask for mask in lab.masks if mask.source == "lab"]
    blamed = set()
    for theirs in notice.masks:
        kept = [ours for ours in lab.masks if _upholds(ours, theirs)]
        yield from _cuts(kept, theirs)
        for lost in range_of(theirs).without(map(range_of, kept)):
            instead = [
                ours
                for ours in added
                if ours.test == theirs.test and not range_of(ours).within(lost).empty
            ]
            blamed.update(instead)
            for ours in instead:
                where = range_of(ours).within(lost)
                limits = f"{_limit(ours, where)}, where the notice has {_limit(theirs, where)}"
                yield _Difference(f"{_title(theirs, where)}: {limits}.", True)
            for where in lost.without(map(range_of, instead)):
                sentence = f"{_title(theirs, where)}: {_limit(theirs, where)} is left out."
                yield _Difference(sentence, True)
    for ours in (mask for mask in added if mask not in blamed):
        limit = _limit(ours, range_of(ours))
        yield _Difference(f"Clause {ours.clause}, {ours.name}: the lab's own {limit}.", False)


def _cuts(kept: list[Mask], theirs: Mask) -> Iterator[_Difference]:
    """No band is measured across the join of two rows, so one there may hold both their limits."""
    for low, high in product(kept if theirs.inside else (), repeat=2):
        cut_hz = low.stop_hz
        across = [each for each in (theirs, *kept) if each.start_hz < cut_hz < each.stop_hz]
        if cut_hz != high.start_hz or across != [theirs]:
            continue
        both_dbm = 10 * log10(sum(10 ** (each.limit_dbm(cut_hz) / 10) for each in (low, high)))
        excess_db = both_dbm - float(theirs.limit_dbm(cut_hz))
        if excess_db > _NEGLIGIBLE_DB:
            yield _Difference(
                f"Clause {theirs.clause}, {theirs.name}: the row is cut at {format_hz(cut_hz)}, "
                f"so a band across that point could pass {excess_db:.2f} dB over the limit.",
                True,
            )


def _upholds(ours: Mask, theirs: Mask) -> bool:
    shared = range_of(ours).within(range_of(theirs))
    if shared.empty or (ours.test, ours.inside) != (theirs.test, theirs.inside):
        return False
    centers_hz = np.linspace(shared.low_hz, shared.high_hz, 101)
    excess_db = np.max(ours.limit_dbm(centers_hz) - theirs.limit_dbm(centers_hz))
    return _measured_hz(ours) >= _measured_hz(theirs) and bool(excess_db <= _ROUNDING_DB)


def _measured_hz(mask: Mask) -> float:
    """A range narrower than its measurement bandwidth is measured in its own width."""
    return min(mask.bandwidth_hz, mask.span_hz[1] - mask.span_hz[0])


def _title(mask: Mask, where: Interval) -> str:
    span = format_span(where.low_hz, where.high_hz)
    return f"Clause {mask.clause}, {mask.name}" + ("" if span in mask.name else f", in {span}")


def _limit(mask: Mask, where: Interval) -> str:
    ends = (f"{float(mask.limit_dbm(hz)):.6g}" for hz in (where.low_hz, where.high_hz))
    return f"{' to '.join(dict.fromkeys(ends))} dBm / {format_hz(_measured_hz(mask))}"


def _interferer(lab: Requirements, notice: Requirements) -> Iterator[_Difference]:
    ours, theirs = lab.intermodulation, notice.intermodulation
    if theirs is None:
        return
    title = f"Clause {theirs.clause}"
    if ours is None:
        yield _Difference(f"{title}: intermodulation is left out.", True)
        return
    level, width = ours.level_dbc, ours.bandwidth_hz
    least_hz, their_least_hz = ours.least_remainder_hz, theirs.least_remainder_hz
    yield from _changed(
        f"{title}: the interferer's level",
        f"{level:g} dBc",
        f"{theirs.level_dbc:g} dBc",
        level < theirs.level_dbc,
    )
    yield from _changed(
        f"{title}: the interferer's width", format_hz(width), format_hz(theirs.bandwidth_hz), True
    )
    yield from _changed(
        f"{title}: the least of a channel that is judged beside the interferer",
        format_hz(least_hz),
        format_hz(their_least_hz),
        least_hz > their_least_hz,
    )
    used, needed = ({each.center_hz for each in rule.positions} for rule in (ours, theirs))
    for center_hz in sorted(used ^ needed):
        missing = center_hz in needed
        change = "left out" if missing else "added"
        yield _Difference(
            f"{title}: the interferer at {format_hz(center_hz)} is {change}.", missing
        )


def _figures(lab: Requirements, notice: Requirements) -> Iterator[_Difference]:
    frames = [
        f"{each.frame_s * 1e3:g} ms, in subframes of {each.subframe_s * 1e3:g} ms"
        for each in (lab.frame, notice.frame)
    ]
    yield from _changed(f"Clause {notice.frame.clause}: the frame", frames[0], frames[1], True)
    slots = [
        " or ".join(f"{slot_s * 1e3:g} ms" for slot_s in sorted(each.slots_s))
        for each in (lab.frame, notice.frame)
    ]
    more = not set(lab.frame.slots_s) <= set(notice.frame.slots_s)
    yield from _changed(f"Clause {notice.frame.clause}: the slot", slots[0], slots[1], more)

    ours, theirs = lab.power, notice.power
    tolerances = [f"+{each.above_db:g} / -{each.below_db:g} dB" for each in (ours, theirs)]
    wider = ours.above_db > theirs.above_db or ours.below_db > theirs.below_db
    title = f"{theirs.clause}: the"
    yield from _changed(f"{title} power tolerance", tolerances[0], tolerances[1], wider)
    most = [inf if each.max_rated_dbm is None else each.max_rated_dbm for each in (ours, theirs)]
    rated = ["unlimited" if dbm == inf else f"{dbm:g} dBm" for dbm in most]
    yield from _changed(f"{title} highest rated power", rated[0], rated[1], most[0] > most[1])

    yield from _changed(
        f"{notice.obw.clause}: the share of power in the occupied bandwidth",
        f"{lab.obw.share * 100:g} %",
        f"{notice.obw.share * 100:g} %",
        lab.obw.share < notice.obw.share,
    )


def _changed(subject: str, ours: str, theirs: str, departs: bool) -> Iterator[_Difference]:
    if ours != theirs:
        yield _Difference(f"{subject} is {ours} in place of {theirs}.", departs)
