"""Spurious emissions: the masks outside the out-of-band domain."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from rfconform.formats.model import Text
from rfconform.formats.units import Hz, format_span
from rfconform.limits.carrier_edges import Layout, number_parts
from rfconform.limits.intervals import Interval, between, closed, interval_of
from rfconform.limits.requirements import Line, Mask, NotCovered
from rfconform.limits.rows import Band, BoundedRange, Clause, Level, Noted, Scoped, listed
from rfconform.messages import procedures as messages
from rfconform.procedures.procedure import Channels, Fault, Procedure, Where, gaps_between_rows


class Row(Scoped, Noted, Level):
    """Rated power is that of all carriers together."""

    clause: Text | None = Field(None, description="In place of the table's clause.")

    def mask(
        self, test: str, clause: str, where: Interval, layout: Layout, label: str = ""
    ) -> Mask:
        """`clause` is the table's."""
        layout.cite(test, self.notes)
        return Mask(
            test=test,
            clause=self.clause or clause,
            name=format_span(where.low_hz, where.high_hz) + (f" ({label})" if label else ""),
            start_hz=where.low_hz,
            stop_hz=where.high_hz,
            bandwidth_hz=self.per,
            lines=(Line(self.limit_dbm(layout.rated_power_dbm)),),
            inside=True,
        )


class SpuriousRow(BoundedRange, Row):
    """A limit on every measurement band inside a range of frequencies."""


class AdditionalRow(SpuriousRow):
    """The same, wherever there is no carrier."""

    beyond_carrier: Hz | None = Field(None, description="It starts this far from a carrier's edge.")
    carriers_in: BoundedRange | None = Field(
        None, description="Where the row applies, a plan with a carrier outside this is refused."
    )


class BandRow(Row):
    """A limit over a range that the table of bands gives."""

    link: Literal["downlink", "uplink", "receive"] = Field(
        description="A TDD band has no uplink of its own, and receives in its downlink."
    )
    of: Text | None = Field(
        None, description="The bands chosen in this declaration; else the transmitter's own."
    )
    from_band_edge_in: tuple[Text, ...] = Field(
        (), description="For a transmitter in these bands, it holds up to that band's edge."
    )

    def range_in(self, band: Band) -> BoundedRange | None:
        ranges = {"downlink": band.base, "uplink": band.mobile, "receive": band.mobile or band.base}
        return ranges[self.link]


class Harmonics(Row):
    """A limit in place of the table's, where a carrier's harmonic meets one of the ranges."""

    orders: tuple[Annotated[int, Field(ge=2)], ...] = Field(description="Which harmonics.")
    widened_by: Hz = Field(description="Added to each side of the harmonic.")
    ranges: tuple[BoundedRange, ...] = Field(description="Where the exception can hold.")


class Spurious(Noted):
    """Spurious emissions."""

    clause: Clause
    general: dict[Text, SpuriousRow] = Field(description="The table's rows. They leave no hole.")
    carve_outs: dict[Text, SpuriousRow] = Field({}, description="In place of the general rows.")
    exceptions: dict[Text, SpuriousRow] = Field(
        {}, description="In place of the table, and inside the out-of-band domain too."
    )
    additional: dict[Text, AdditionalRow] = Field(
        {}, description="Beside all other rows, and inside the out-of-band domain too."
    )
    protected: dict[Text, SpuriousRow] = Field(
        {}, description="Beside all other rows, but only in the spurious domain."
    )
    protected_bands: dict[Text, BandRow] = Field({}, description="The same, over whole bands.")
    harmonics: dict[Text, Harmonics] = Field({}, description="Exceptions for harmonics.")


# Words that the names of rows are usually made of.
_TERMS_JA = {
    "own uplink": "自局の受信帯域",
    "co-existence": "共存",
    "co-location": "併設",
    "downlink": "下り",
    "uplink": "上り",
    "wide area": "ワイドエリア",
    "medium range": "ミディアムレンジ",
    "local area": "ローカルエリア",
    "public safety": "公共安全用",
}


class SpuriousTest(Procedure[tuple[Mask, ...]]):
    name = "spurious"
    title = "Spurious emissions", "スプリアス領域における不要発射の強度"
    short_title = "Spurious", "スプリアス領域"
    names_ja = {r"\bnote (\d+)": r"注\1", r", harmonic (\d+)": r" \1次高調波", **_TERMS_JA}
    plot, is_emission = "ranges", True
    sections = {"base": Spurious, "mobile": Spurious}

    def faults(self, section: Spurious, where: Where, channels: Channels) -> Iterator[Fault]:
        for scope in dict.fromkeys(scope for scope, _, _ in channels):
            rows = {k: interval_of(r) for k, r in section.general.items() if r.holds_in(scope)}
            yield from gaps_between_rows((*where, "general"), rows)
            if not rows and scope.declared:
                choices = ", ".join(" ".join(each) for each in sorted(scope.declared))
                problem = f"{'.'.join(where)}.general has no row in {scope.band} for {choices}"
                yield Fault([(*where, "general"), ("declarations",)], problem, "add its rows")

    def expand(self, section: Spurious, layout: Layout) -> tuple[Mask, ...]:
        for name, row in section.additional.items():
            _refuse_carriers_elsewhere(name, row, layout)
        return number_parts(sorted(_masks(section, layout), key=lambda mask: mask.span_hz))


PROCEDURE = SpuriousTest()


class _Rule(NamedTuple):
    label: str
    row: Row
    where: Interval


def _masks(table: Spurious, layout: Layout) -> list[Mask]:
    general, carve_outs = _rules(table.general, layout), _rules(table.carve_outs, layout)
    exceptions = _rules(table.exceptions, layout) + _harmonics(table.harmonics, layout)
    protected = _rules(table.protected, layout) + _over_bands(table.protected_bands, layout)
    outside_table = layout.oob_domain + [rule.where for rule in exceptions]
    above_top = between(layout.band_row.spurious_to or inf, inf)
    layers = (
        (general, [*outside_table, *(rule.where for rule in carve_outs), above_top], False),
        (carve_outs, outside_table, False),
        (exceptions + _rules(table.additional, layout), layout.occupied, True),
        (protected, layout.oob_domain, True),
    )
    layout.cite("spurious", table.notes)
    return [
        row.mask("spurious", table.clause, piece, layout, label if labelled else "")
        for rules, holes, labelled in layers
        for label, row, where in rules
        for piece in where.without(_holes(row, holes, layout))
        if piece.width_hz > 0
    ]


def _refuse_carriers_elsewhere(name: str, row: AdditionalRow, layout: Layout) -> None:
    """Such a row would run up to the carrier's edge, where the standard never meant it to hold."""
    if not row.carriers_in or not row.holds_in(layout.scope):
        return
    allowed = format_span(row.carriers_in.low_hz, row.carriers_in.high_hz)
    chosen = ", ".join(
        f"{key}: {choice}"
        for key, choices in row.when.items()
        for choice in listed(choices)
        if (key, choice) in layout.scope.declared
    )
    for index, (carrier, span) in enumerate(zip(layout.carriers, layout.occupied, strict=True)):
        if span.without([interval_of(row.carriers_in)]):
            problem = messages.CARRIER_ELSEWHERE(
                row=name, allowed=allowed, carrier=format_span(*carrier.span_hz)
            )
            remedy = messages.MOVE_OR_UNDECLARE if chosen else messages.MOVE_CARRIER
            raise NotCovered(problem, remedy(allowed=allowed, chosen=chosen), index)


def _holes(row: Row, usual: list[Interval], layout: Layout) -> list[Interval]:
    """Where a row does not hold: where its table does not, unless it says otherwise."""
    if isinstance(row, AdditionalRow) and row.beyond_carrier:
        return [each.touched_from(2 * row.beyond_carrier) for each in layout.occupied]
    if isinstance(row, BandRow) and layout.scope.band in row.from_band_edge_in:
        return [interval_of(own) for own in (layout.band_row.base,) if own] + layout.occupied
    return usual


def _rules(rows: Mapping[str, SpuriousRow], layout: Layout) -> list[_Rule]:
    return [
        _Rule(name, row, interval_of(row))
        for name, row in rows.items()
        if row.holds_in(layout.scope)
    ]


def _over_bands(rows: dict[str, BandRow], layout: Layout) -> list[_Rule]:
    own, declared = layout.scope
    return [
        _Rule(f"{name}, {band}" if row.of else name, row, interval_of(stated))
        for name, row in rows.items()
        if row.holds_in(layout.scope)
        for band, entry in layout.bands.items()
        if ((row.of, band) in declared if row.of else band == own)
        and (stated := row.range_in(entry))
    ]


def _harmonics(rows: dict[str, Harmonics], layout: Layout) -> list[_Rule]:
    rules = []
    for name, row in rows.items():
        for order in row.orders if row.holds_in(layout.scope) else ():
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
