"""Spurious emissions: the masks outside the out-of-band domain."""

from collections.abc import Iterator
from math import inf
from typing import Annotated, NamedTuple

from pydantic import Field

from rfconform.formats.model import Text
from rfconform.formats.units import Hz, format_span
from rfconform.limits.carrier_edges import Layout, number_parts
from rfconform.limits.intervals import Interval, closed, interval_of
from rfconform.limits.requirements import Line, Mask
from rfconform.limits.rows import BoundedRange, Clause, Limit, Noted, Per, Scoped
from rfconform.procedures.procedure import Channels, Fault, Procedure, Where, gaps_between_rows


class SpuriousRow(BoundedRange, Scoped, Noted):
    """A limit on every measurement band inside a range of frequencies."""

    limit: Limit
    per: Per


class Harmonics(Scoped, Noted):
    """A limit in place of the table's, where a carrier's harmonic meets one of the ranges."""

    orders: tuple[Annotated[int, Field(ge=2)], ...] = Field(description="Which harmonics.")
    widened_by: Hz = Field(description="Added to each side of the harmonic.")
    ranges: tuple[BoundedRange, ...] = Field(description="Where the exception can hold.")
    limit: Limit
    per: Per


class Spurious(Noted):
    """Spurious emissions."""

    clause: Clause
    general: dict[Text, SpuriousRow] = Field(description="The table's rows. They leave no hole.")
    carve_outs: dict[Text, SpuriousRow] = Field({}, description="In place of the general rows.")
    exceptions: dict[Text, SpuriousRow] = Field(
        {}, description="In place of the table, and inside the out-of-band domain too."
    )
    additional: dict[Text, SpuriousRow] = Field(
        {}, description="Beside all other rows, and inside the out-of-band domain too."
    )
    harmonics: dict[Text, Harmonics] = Field({}, description="Exceptions for harmonics.")


class SpuriousTest(Procedure[tuple[Mask, ...]]):
    name = "spurious"
    title = "Spurious emissions", "スプリアス領域における不要発射の強度"
    short_title = "Spurious", "スプリアス領域"
    names_ja = {r"\bnote (\d+)": r"注\1", r", harmonic (\d+)": r" \1次高調波"}
    plot, is_emission = "ranges", True
    sections = {"base": Spurious, "mobile": Spurious}

    def faults(self, section: Spurious, where: Where, channels: Channels) -> Iterator[Fault]:
        for band in dict.fromkeys(band for band, _, _ in channels):
            rows = {k: interval_of(row) for k, row in section.general.items() if row.holds_in(band)}
            yield from gaps_between_rows((*where, "general"), rows)

    def expand(self, section: Spurious, layout: Layout) -> tuple[Mask, ...]:
        return number_parts(sorted(_masks(section, layout), key=lambda mask: mask.span_hz))


PROCEDURE = SpuriousTest()


class _Rule(NamedTuple):
    label: str
    row: SpuriousRow | Harmonics
    where: Interval


def _masks(table: Spurious, layout: Layout) -> list[Mask]:
    general, carve_outs = _rules(table.general, layout), _rules(table.carve_outs, layout)
    exceptions = _rules(table.exceptions, layout) + _harmonics(table.harmonics, layout)
    additional = _rules(table.additional, layout)
    outside_table = layout.oob_domain + [rule.where for rule in exceptions]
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
