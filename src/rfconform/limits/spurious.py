"""The spurious masks of clauses 5.1 and 5.2."""

from math import inf
from typing import NamedTuple

from rfconform.config.standard import Harmonics, Spurious, SpuriousRow
from rfconform.config.units import format_span
from rfconform.limits.intervals import Interval, closed, interval_of
from rfconform.limits.layout import Layout
from rfconform.limits.requirements import Line, Mask


class _Rule(NamedTuple):
    label: str
    row: SpuriousRow | Harmonics
    where: Interval


def spurious_masks(table: Spurious, oob_domain: list[Interval], layout: Layout) -> list[Mask]:
    general, carve_outs = _rules(table.general, layout), _rules(table.carve_outs, layout)
    exceptions = _rules(table.exceptions, layout) + _harmonics(table.harmonics, layout)
    additional = _rules(table.additional, layout)
    outside_table = oob_domain + [rule.where for rule in exceptions]
    layers = (
        (general, outside_table + [rule.where for rule in carve_outs], False),
        (carve_outs, outside_table, False),
        (exceptions + additional, layout.occupied, True),
    )
    layout.cite("spurious", table.notes)
    masks = []
    for rules, holes, labelled in layers:
        for label, row, where in rules:
            for piece in where.without(holes):
                if piece.width_hz > 0:
                    layout.cite("spurious", row.notes)
                    masks.append(_mask(table.clause, f" ({label})" if labelled else "", row, piece))
    return masks


def _rules(rows: dict[str, SpuriousRow], layout: Layout) -> list[_Rule]:
    return [
        _Rule(name, row, interval_of(row))
        for name, row in rows.items()
        if row.holds_in(layout.band)
    ]


def _harmonics(rows: dict[str, Harmonics], layout: Layout) -> list[_Rule]:
    rules = []
    for name, row in rows.items():
        for order in row.orders if row.holds_in(layout.band) else ():
            harmonics = [
                closed(order * low_hz - row.widened_by, order * high_hz + row.widened_by)
                for low_hz, high_hz in (carrier.span_hz for carrier in layout.carriers)
            ]
            elsewhere = closed(0, inf).without(harmonics)
            rules += [
                _Rule(f"{name}, harmonic {order}", row, piece)
                for stated in row.ranges
                for piece in interval_of(stated).without(elsewhere)
            ]
    return rules


def _mask(clause: str, label: str, row: SpuriousRow | Harmonics, piece: Interval) -> Mask:
    return Mask(
        test="spurious",
        clause=clause,
        name=format_span(piece.low_hz, piece.high_hz) + label,
        start_hz=piece.low_hz,
        stop_hz=piece.high_hz,
        bandwidth_hz=row.per,
        lines=(Line(row.limit),),
        inside=True,
    )
