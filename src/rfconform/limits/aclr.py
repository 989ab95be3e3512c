"""The adjacent channels of clauses 1.1 and 1.2."""

from dataclasses import replace

from rfconform.config.standard import Aclr, BaseAclr, ChannelRow
from rfconform.config.units import format_hz
from rfconform.limits.intervals import between, interval_of
from rfconform.limits.layout import Edge, Layout
from rfconform.limits.requirements import Channel


def base_channels(table: BaseAclr, layout: Layout) -> list[Channel]:
    clause = table.clause if len(layout.carriers) == 1 else table.clause_outside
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


def mobile_channels(table: Aclr, layout: Layout) -> list[Channel]:
    return [each for edge in layout.edges for each in _beside(edge, table, table.clause, layout)]


def _beside(edge: Edge, table: Aclr, clause: str, layout: Layout) -> list[Channel]:
    """The table's rows on one side of a carrier, against that carrier's power."""
    layout.cite("aclr", table.notes)
    channels = []
    for row in table.rows.values():
        if not row.holds_for(layout.band, edge.carrier.bandwidth_hz):
            continue
        center_hz = edge.carrier.center_hz + edge.side * row.offset
        if _lifted(row, edge, layout) or _over_a_carrier(center_hz, row.width, layout):
            continue
        layout.cite("aclr", row.notes)
        # A weighted filter is wider than the row. Its skirt may not take in a carrier either.
        weighted = not _over_a_carrier(center_hz, row.width * (1 + row.rolloff), layout)
        channels.append(
            Channel(
                clause=clause,
                name=_name(edge, row.offset, row.width) + edge.label,
                center_hz=center_hz,
                bandwidth_hz=row.width,
                limit_dbc=row.limit or table.limit,
                reference=(edge.carrier,),
                absolute_dbm=table.absolute,
                absolute_bandwidth_hz=table.absolute_per,
                rolloff=row.rolloff if weighted else 0.0,
            )
        )
    return channels


def _in_gap(edge: Edge, table: BaseAclr, layout: Layout) -> list[Channel]:
    pair = tuple(each for each in layout.carriers if each in (edge.carrier, edge.neighbour))
    channels = []
    for row in table.gap_rows.values():
        if interval_of(row.gap).holds(edge.gap_hz):
            layout.cite("aclr", row.notes)
            channels.append(
                Channel(
                    clause=table.clause_in_gap,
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
    passed = [
        each
        for each in layout.edges
        if each.side == edge.side and edge.side * (each.at_hz - edge.carrier.center_hz) < row.offset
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
