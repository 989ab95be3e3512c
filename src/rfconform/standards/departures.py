"""How a lab's limit file differs from the standard that it extends, for one transmitter.

The two are compared as expanded, so no way of writing a file can hide a difference.
"""

from collections.abc import Iterator
from itertools import product
from math import inf, log10

import numpy as np

from rfconform.formats.units import format_hz, format_span
from rfconform.limits.intervals import Interval, range_of
from rfconform.limits.requirements import Channel, Mask, NotCovered, Requirements, Transmitter
from rfconform.messages import standards as messages
from rfconform.procedures.procedure import Difference, capitalized
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.expand import expand, expand_original
from rfconform.standards.limit_file import Standard

_ROUNDING_DB = 1e-9
_NEGLIGIBLE_DB = 0.005  # under the last digit of a reported level


def compare(
    standard: Standard, transmitter: Transmitter, *, rrc: bool = False
) -> tuple[list[str], list[str]]:
    """Every difference, and those of them that keep a PASS from being conformance."""
    lab, called = expand(standard, transmitter, rrc=rrc), standard.called
    try:
        original = expand_original(standard, lab, rrc=rrc)
    except NotCovered as error:
        sentence = messages.NOT_COVERED(standard=capitalized(called), problem=error.problem)
        return [sentence], [sentence]
    if lab == original:
        return [], []
    usual = standard.original.test_sets.default
    found = [
        *_joined(list(_channels(lab, original, called)), original),
        *_masks(lab, original, called, usual),
        *_other_rules(lab, original, usual),
    ] or [Difference(messages.NO_LIMIT_DIFFERS(), False)]
    return [each.sentence for each in found], [each.sentence for each in found if each.departs]


def _channels(lab: Requirements, original: Requirements, called: str) -> Iterator[Difference]:
    changed = [channel for channel in lab.channels if channel not in original.channels]
    for theirs in (channel for channel in original.channels if channel not in lab.channels):
        title = _named(theirs)
        same = [ours for ours in changed if _place(ours) == _place(theirs)]
        if not same:
            yield Difference(messages.CHANNEL_LEFT_OUT(where=title), True)
            continue
        ours = next((each for each in same if _as_strict(each, theirs)), same[0])
        changed.remove(ours)
        sentence = messages.LIMIT_CHANGED(
            where=title, ours=_demand(ours), standard=called, theirs=_demand(theirs)
        )
        yield Difference(sentence, not _as_strict(ours, theirs))
    for ours in changed:
        yield Difference(messages.CHANNEL_ADDED(where=_named(ours), limit=_demand(ours)), False)


def _joined(found: list[Difference], original: Requirements) -> list[Difference]:
    """One sentence where every channel of the standard has the same change."""
    changes = {(each.sentence.partition(": ")[2], each.departs) for each in found}
    titles = [each.sentence.partition(": ")[0] for each in found]
    if (
        len(changes) != 1
        or len(found) < 2
        or titles != [_named(each) for each in original.channels]
    ):
        return found
    ((change, departs),) = changes
    clauses = " and ".join(dict.fromkeys(each.clause for each in original.channels))
    return [Difference(f"{messages.EACH_CHANNEL(clause=clauses)}: {change}", departs)]


def _named(channel: Channel) -> str:
    return messages.ROW(clause=channel.clause, row=channel.name)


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
        words = messages.WITH_ROLL_OFF(ratio=words, rolloff=channel.rolloff)
    if channel.absolute_dbm is None:
        return messages.NO_ALTERNATIVE(ratio=words)
    per_hz = channel.absolute_bandwidth_hz or channel.bandwidth_hz
    return messages.OR_ABSOLUTE(ratio=words, level_dbm=channel.absolute_dbm, per=format_hz(per_hz))


def _masks(
    lab: Requirements, original: Requirements, called: str, usual: tuple[str, ...]
) -> Iterator[Difference]:
    """Every part of each of the standard's masks needs a mask that is at least as strict."""
    added = [mask for mask in lab.all_masks if mask.source == "lab"]
    blamed = set()
    # A file from before the tests with the transmitter off has left nothing out.
    for theirs in (m for m in original.all_masks if m.test in (*usual, *lab.rules)):
        kept = [ours for ours in lab.all_masks if _upholds(ours, theirs)]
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
                sentence = messages.LIMIT_CHANGED(
                    where=_title(theirs, where),
                    ours=_limit(ours, where),
                    standard=called,
                    theirs=_limit(theirs, where),
                )
                yield Difference(sentence, True)
            for where in lost.without(map(range_of, instead)):
                sentence = messages.LEFT_OUT(
                    where=_title(theirs, where), what=_limit(theirs, where)
                )
                yield Difference(sentence, True)
    for ours in (mask for mask in added if mask not in blamed):
        limit = _limit(ours, range_of(ours))
        yield Difference(messages.OWN_LIMIT(clause=ours.clause, row=ours.name, limit=limit), False)


def _cuts(kept: list[Mask], theirs: Mask) -> Iterator[Difference]:
    """No band is measured across the join of two rows, so one there may hold both their limits."""
    for low, high in product(kept if theirs.inside else (), repeat=2):
        cut_hz = low.stop_hz
        across = [each for each in (theirs, *kept) if each.start_hz < cut_hz < each.stop_hz]
        if cut_hz != high.start_hz or across != [theirs]:
            continue
        both_dbm = 10 * log10(sum(10 ** (each.limit_dbm(cut_hz) / 10) for each in (low, high)))
        excess_db = both_dbm - float(theirs.limit_dbm(cut_hz))
        if excess_db > _NEGLIGIBLE_DB:
            yield Difference(
                messages.ROW_CUT(
                    clause=theirs.clause, row=theirs.name, at=format_hz(cut_hz), excess_db=excess_db
                ),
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
    text = messages.ROW if span in mask.name else messages.PART_OF_ROW
    return text(clause=mask.clause, row=mask.name, span=span)


def _limit(mask: Mask, where: Interval) -> str:
    ends = (f"{float(mask.limit_dbm(hz)):.6g}" for hz in (where.low_hz, where.high_hz))
    return f"{' to '.join(dict.fromkeys(ends))} dBm / {format_hz(_measured_hz(mask))}"


def _other_rules(
    lab: Requirements, original: Requirements, usual: tuple[str, ...]
) -> Iterator[Difference]:
    for test, theirs in original.rules.items():
        if test in lab.rules:
            yield from PROCEDURES[test].differences(lab.rules[test], theirs)
        # A file from before a later test was added has left nothing out.
        elif not isinstance(theirs, tuple) and test in usual:
            title = PROCEDURES[test].title[0].lower()
            yield Difference(
                messages.LEFT_OUT(where=messages.CLAUSE(clause=theirs.clause), what=title), True
            )
