"""Adjacent channel leakage: the channels beside the carriers, and in the gaps between them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from pydantic import Field

from rfconform.formats.model import Text
from rfconform.formats.text import shown
from rfconform.formats.units import Dbc, Dbm, Hz, format_hz
from rfconform.limits.carrier_edges import Edge, Layout, number_parts
from rfconform.limits.intervals import Interval, between, interval_of
from rfconform.limits.requirements import Channel, Requirements
from rfconform.limits.rows import CarrierRow, Clause, Noted, Range, Scope, Width
from rfconform.procedures.procedure import Channels, Fault, Procedure, Where, gaps_between_rows


class GapExemption(Range, Noted):
    """The widths of a gap between carriers inside which a channel is not judged."""


class ChannelRow(CarrierRow):
    """An adjacent channel, on both sides of a carrier."""

    offset: Hz = Field(description="From the carrier's centre to the channel's.")
    from_edge: bool = Field(False, description="The offset is from the carrier's edge instead.")
    width: Width
    limit: Dbc | None = Field(None, lt=0, description="In place of the table's limit.")
    rolloff: float = Field(0, ge=0, le=1, description="Root-raised-cosine, where a plan asks.")
    not_in_gap: GapExemption | None = Field(None, description="Gaps in which the row is lifted.")

    def offset_hz(self, bandwidth_hz: float) -> float:
        """From the carrier's centre."""
        return self.offset + self.from_edge * bandwidth_hz / 2


class Aclr(Noted):
    """Adjacent channel leakage. A channel passes at its ratio, or else at the absolute limit."""

    clause: Clause
    limit: Dbc = Field(lt=0, description="The ratio for each row that gives none.")
    absolute: Dbm | None = Field(None, description="The alternative to the ratio.")
    absolute_per: Hz | None = Field(None, description="Its bandwidth; else the whole channel.")
    rows: dict[Text, ChannelRow] = Field(description="The channels, by name.")


class GapRow(Noted):
    """A channel in a gap between carriers, from each edge of the gap."""

    gap: Range = Field(description="The widths of gap that the row is for.")
    carrier: Range | None = Field(None, description="The bandwidths of the carrier at that edge.")
    other: Range | None = Field(None, description="Those of the carrier across the gap.")
    offset: Hz = Field(description="From the gap's edge to the channel's centre.")
    width: Width
    reference: Literal["sum", "own"] = Field(description="Both carriers, or the one at that edge.")
    limit: Dbc | None = Field(None, lt=0, description="In place of the table's limit.")

    def holds_at(self, edge: Edge) -> bool:
        assert edge.neighbour
        conditions = (
            (self.gap, edge.gap_hz),
            (self.carrier, edge.carrier.bandwidth_hz),
            (self.other, edge.neighbour.bandwidth_hz),
        )
        return all(interval_of(stated).holds(hz) for stated, hz in conditions if stated)


class BaseAclr(Aclr):
    """Adjacent channel leakage of a base station, outside its carriers and between them."""

    clause_outside: Text | None = Field(None, description="The clause for several carriers.")
    clause_in_gap: Text | None = Field(None, description="The clause for a gap between them.")
    gap_rows: dict[Text, GapRow] = Field({}, description="The channels in a gap, by name.")


class AclrTest(Procedure[tuple[Channel, ...]]):
    name = "aclr"
    title = "Adjacent channel leakage power", "隣接チャネル漏えい電力"
    short_title = "ACLR", "隣接チャネル"
    names_ja = {", into the gap": " 搬送波間"}
    plot, is_emission = "channels", True
    sections = {"base": BaseAclr, "mobile": Aclr}
    varies = "limit", "absolute"

    def faults(self, section: Aclr, where: Where, channels: Channels) -> Iterator[Fault]:
        if isinstance(section, BaseAclr):
            yield from _gap_row_faults(section.gap_rows, (*where, "gap_rows"))
        for scope, bandwidth_hz, _ in channels:
            yield from _row_faults(section.rows, (*where, "rows"), scope, bandwidth_hz)

    def expand(self, section: Aclr, layout: Layout) -> tuple[Channel, ...]:
        if isinstance(section, BaseAclr):
            found = _base_channels(section, layout)
        else:
            found = [c for e in layout.edges for c in _beside(e, section, section.clause, layout)]
        return number_parts(sorted(found, key=lambda each: (each.center_hz, each.bandwidth_hz)))

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        for each in self.rule(requirements):
            per = f" / {format_hz(hz)}" if (hz := each.absolute_bandwidth_hz) else ""
            other = "" if each.absolute_dbm is None else f" or {each.absolute_dbm:g} dBm{per}"
            yield (
                each.clause,
                each.name,
                format_hz(each.center_hz),
                f"{each.limit_dbc:g} dBc{other}",
            )


PROCEDURE = AclrTest()


def _base_channels(table: BaseAclr, layout: Layout) -> list[Channel]:
    clause = table.clause if len(layout.carriers) == 1 else table.clause_outside or table.clause
    channels = []
    for edge in layout.edges:
        if edge.neighbour is None:
            channels += _beside(edge, table, clause, layout)
        else:
            channels += _in_gap(edge, table, layout)
    # In a gap of 5 or 15 MHz, both edges arrive at the same channel. It is judged once.
    unique: dict[Channel, Channel] = {}
    for channel in channels:
        unique.setdefault(replace(channel, name=""), channel)
    return list(unique.values())


def _beside(edge: Edge, table: Aclr, clause: str, layout: Layout) -> list[Channel]:
    """The table's rows on one side of a carrier, against that carrier's power."""
    layout.cite("aclr", table.notes)
    channels = []
    for row in table.rows.values():
        if not row.holds_for(layout.scope, edge.carrier.bandwidth_hz):
            continue
        offset_hz = row.offset_hz(edge.carrier.bandwidth_hz)
        center_hz = edge.carrier.center_hz + edge.side * offset_hz
        if _lifted(row, edge, layout) or _over_a_carrier(center_hz, row.width, layout):
            continue
        layout.cite("aclr", row.notes)
        # A weighted filter is wider than the row. Its skirt may not take in a carrier either.
        weighted = not _over_a_carrier(center_hz, row.width * (1 + row.rolloff), layout)
        channels.append(
            Channel(
                clause=clause,
                name=_name(edge, offset_hz, row.width) + edge.label,
                center_hz=center_hz,
                bandwidth_hz=row.width,
                limit_dbc=row.limit or table.limit,
                reference=(edge.carrier,),
                absolute_dbm=table.absolute,
                absolute_bandwidth_hz=table.absolute_per,
                rolloff=row.rolloff if weighted and layout.rrc else 0.0,
            )
        )
    return channels


def _in_gap(edge: Edge, table: BaseAclr, layout: Layout) -> list[Channel]:
    pair = tuple(each for each in layout.carriers if each in (edge.carrier, edge.neighbour))
    channels = []
    for row in table.gap_rows.values():
        if row.holds_at(edge):
            layout.cite("aclr", row.notes)
            channels.append(
                Channel(
                    clause=table.clause_in_gap or table.clause,
                    name=f"{_name(edge, row.offset, row.width)}, into the gap{edge.label}",
                    center_hz=edge.at_hz + edge.side * row.offset,
                    bandwidth_hz=row.width,
                    limit_dbc=row.limit or table.limit,
                    reference=pair if row.reference == "sum" else (edge.carrier,),
                    absolute_dbm=table.absolute,
                    absolute_bandwidth_hz=table.absolute_per,
                )
            )
    return channels


def _lifted(row: ChannelRow, edge: Edge, layout: Layout) -> bool:
    # Across a narrow gap, a channel can pass over the neighbour and lie in the gap after it.
    offset_hz = row.offset_hz(edge.carrier.bandwidth_hz)
    passed = [
        each
        for each in layout.edges
        if each.side == edge.side and edge.side * (each.at_hz - edge.carrier.center_hz) < offset_hz
    ]
    last = passed[-1] if edge.side > 0 else passed[0]
    if row.not_in_gap is None or not interval_of(row.not_in_gap).holds(last.gap_hz):
        return False
    layout.cite("aclr", row.not_in_gap.notes)
    return True


def _over_a_carrier(center_hz: float, width_hz: float, layout: Layout) -> bool:
    channel = between(center_hz - width_hz / 2, center_hz + width_hz / 2)
    return any(not channel.within(carrier).empty for carrier in layout.occupied)


def _name(edge: Edge, offset_hz: float, width_hz: float) -> str:
    return f"{'+' if edge.side > 0 else '-'}{format_hz(offset_hz)} / {format_hz(width_hz)}"


def _row_faults(
    rows: dict[str, ChannelRow], where: Where, scope: Scope, bandwidth_hz: float
) -> Iterator[Fault]:
    band = scope.band
    rows = {key: row for key, row in rows.items() if row.holds_for(scope, bandwidth_hz)}
    if not rows:
        problem = f"{'.'.join(where)} has no row for {format_hz(bandwidth_hz)} in {band}"
        yield Fault([where, ("bandwidths",), ("bands", band)], problem, "add its rows")
    for key, row in rows.items():
        if row.offset_hz(bandwidth_hz) - row.width / 2 < bandwidth_hz / 2:
            problem = f"the channel {shown(key)} overlaps a carrier of {format_hz(bandwidth_hz)}"
            remedy = "give its offset from the carrier's centre, and the bandwidth that it is for"
            yield Fault([(*where, key), ("bandwidths",)], problem, remedy)


def _gap_row_faults(rows: dict[str, GapRow], where: Where) -> Iterator[Fault]:
    for key, row in rows.items():
        if not row.width / 2 <= row.offset <= row.gap.low_hz - row.width / 2:
            problem = f"the channel {shown(key)} does not fit in the narrowest gap of its row"
            yield Fault([(*where, key)], problem, "correct its offset, width or gap")
    columns: dict[object, dict[str, Interval]] = {}
    for key, row in rows.items():
        columns.setdefault((row.offset, row.carrier, row.other), {})[key] = interval_of(row.gap)
    for gaps in columns.values():
        yield from gaps_between_rows(where, gaps)
