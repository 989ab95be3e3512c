"""Out-of-band emissions: the masks beside the carriers.

They are worked out on Δf to the near edge of the measurement band. There the rows of a table
meet whatever their bandwidths, and each row has a zone of spectrum to itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import inf, log10
from typing import Literal

from pydantic import Field

from rfconform.formats.model import Model, Text
from rfconform.formats.text import shown
from rfconform.formats.units import Db, Dbm, Hz, format_hz
from rfconform.limits.carrier_edges import Edge, Layout, number_parts
from rfconform.limits.intervals import Interval, between, closed, interval_of, range_of
from rfconform.limits.requirements import Line, Mask, NotCovered
from rfconform.limits.rows import CarrierRow, Clause, Level, Noted, Range, Scope, listed
from rfconform.procedures.procedure import Channels, Fault, Procedure, Where, gaps_between_rows


class Powers(Model):
    """A range of rated powers. An end that is not given is unbounded."""

    over: Dbm | None = Field(None, description="The low end, left out.")
    to: Dbm | None = Field(None, description="The high end, included.")

    def holds(self, power_dbm: float) -> bool:
        power_dbm = round(power_dbm, 6)  # a carrier's share is a sum of logarithms
        return (self.over is None or power_dbm > self.over) and (
            self.to is None or power_dbm <= self.to
        )


class OobRow(Range, CarrierRow, Level):
    """A step of the mask, over a range of Δf. Rated power is that of the carrier beside it."""

    rated: Powers | None = Field(None, description="Only for a carrier of such a rated power.")
    falls_per_mhz: Db = Field(0.0, description="How fast the limit falls from the row's start.")


class Oob(Noted):
    """Out-of-band emissions."""

    clause: Clause
    offset_to: Literal["center", "near edge"] = Field(
        description="Δf runs from the carrier's edge to this point of the measurement band."
    )
    gap_notes: tuple[Text, ...] = Field((), description="Readings that bear on a gap.")
    rows: dict[Text, OobRow] = Field(description="The steps, by name. They leave no hole.")

    def rows_for(self, scope: Scope, bandwidth_hz: float, power_dbm: float) -> dict[str, OobRow]:
        return {
            key: row
            for key, row in self.rows.items()
            if row.holds_for(scope, bandwidth_hz) and (not row.rated or row.rated.holds(power_dbm))
        }


class BaseOob(Oob):
    """Out-of-band emissions of a base station."""

    added_within: Hz = Field(description="In a gap, limits add as powers this near a carrier.")


class OobTest(Procedure[tuple[Mask, ...]]):
    name = "oob"
    title = "Out-of-band emissions", "帯域外領域における不要発射の強度"
    short_title = "OOB", "帯域外領域"
    names_ja = {r"Δf from ([\d.]+ MHz)": r"Δf \1以上", r", lower\b": " 下側", r", upper\b": " 上側"}
    plot, is_emission = "mask", True
    sections = {"base": BaseOob, "mobile": Oob}

    def faults(self, section: Oob, where: Where, channels: Channels) -> Iterator[Fault]:
        stated = [row.rated for row in section.rows.values() if row.rated]
        ends_dbm = {dbm for each in stated for dbm in (each.over, each.to) if dbm is not None}
        checked = set()
        for scope, bandwidth_hz, reach_hz in channels:
            for power_dbm in (*sorted(ends_dbm), inf):
                rows = section.rows_for(scope, bandwidth_hz, power_dbm)
                # A band may lack the mask of some declaration. A plan for that is refused.
                if (*rows, reach_hz) not in checked and (rows or not scope.declared):
                    checked.add((*rows, reach_hz))
                    yield from _row_faults(
                        section, rows, where[0], scope.band, bandwidth_hz, reach_hz
                    )

    def expand(self, section: Oob, layout: Layout) -> tuple[Mask, ...]:
        masks = (
            _base_masks(section, layout)
            if isinstance(section, BaseOob)
            else _mobile_masks(section, layout)
        )
        return number_parts(sorted(masks, key=lambda mask: (mask.start_hz, mask.stop_hz)))


PROCEDURE = OobTest()


@dataclass(frozen=True)
class MaskStep:
    """A row of the table, beside one edge of one carrier."""

    clause: str
    row: OobRow
    edge: Edge
    offsets: Interval  # Δf to the near edge

    @property
    def limit_dbm(self) -> float:
        return self.row.limit_dbm(self.edge.carrier.power_dbm)

    @property
    def zone(self) -> Interval:
        return self.offsets.beyond(self.edge.at_hz, self.edge.side)

    def centers(self, bandwidth_hz: float) -> Interval:
        return self.zone.beyond(self.edge.side * bandwidth_hz / 2)

    def line(self, bandwidth_hz: float) -> Line:
        """The row's limit, scaled to this bandwidth."""
        level_dbm = self.limit_dbm + 10 * log10(bandwidth_hz / self.row.per)
        if not self.row.falls_per_mhz:
            return Line(level_dbm)
        start_hz = self.edge.at_hz + self.edge.side * (self.offsets.low_hz + bandwidth_hz / 2)
        return Line(level_dbm, start_hz, -self.edge.side * self.row.falls_per_mhz / 1e6)

    def mask(self, where: Interval, *added: Line, inside: bool = False) -> Mask:
        side = "upper" if self.edge.side > 0 else "lower"
        return Mask(
            test="oob",
            clause=self.clause,
            name=f"Δf {_range_in_words(self.row)} MHz, {side}{self.edge.label}",
            start_hz=where.low_hz,
            stop_hz=where.high_hz,
            bandwidth_hz=self.row.per,
            lines=(self.line(self.row.per), *added),
            inside=inside,
            open_start=not inside and where.low[1],
            open_stop=not inside and not where.high[1],
        )


def _near_edge_offsets(table: Oob, row: OobRow) -> Interval:
    return interval_of(row).beyond(-row.per / 2 if table.offset_to == "center" else 0.0)


def _base_masks(table: BaseOob, layout: Layout) -> list[Mask]:
    """Each edge answers for the spectrum up to the domain's end, or to the middle of its gap."""
    masks, zones = [], []
    edges, (domain,) = layout.edges, layout.oob_domain
    for index, edge in enumerate(edges):
        if edge.neighbour is None:
            for step in _steps(table, edge, layout):
                masks.append(step.mask(step.centers(step.row.per).within(domain)))
                zones.append((step, step.zone.within(domain)))
        elif edge.gap_hz > 0:
            facing = _steps(table, edges[index + edge.side], layout)
            apart = closed(table.added_within, edge.gap_hz - table.added_within)
            for step in _steps(table, edge, layout):
                masks += _in_gap(step, facing, table.added_within)
                zones.append((step, step.zone.within(apart.beyond(edge.at_hz, edge.side))))
    return _with_slivers(masks, zones)


def _in_gap(step: MaskStep, facing: list[MaskStep], added_within_hz: float) -> list[Mask]:
    edge, bandwidth_hz = step.edge, step.row.per
    ours = step.centers(bandwidth_hz).within(_nearer(edge, edge.at_hz + edge.side * edge.gap_hz))
    near = between(-inf, added_within_hz + bandwidth_hz / 2).beyond(edge.at_hz, edge.side)
    added: list[Mask] = []
    # Where two of the far side's rows overlap, that of our own bandwidth holds.
    for far in sorted(facing, key=lambda far: far.row.per != bandwidth_hz):
        shared = ours.within(near).within(far.centers(bandwidth_hz))
        pieces = shared.without(map(range_of, added))
        added += [step.mask(piece, far.line(bandwidth_hz)) for piece in pieces]
    return added + [step.mask(piece) for piece in ours.without([near])]


def _mobile_masks(table: Oob, layout: Layout) -> list[Mask]:
    """Each carrier's own mask, less what another carrier or its prevailing mask takes up."""
    steps = [step for edge in layout.edges for step in _steps(table, edge, layout)]
    masks, zones = [], []
    for step in steps:
        bandwidth_hz = step.row.per
        rivals = [other for other in steps if other.edge.carrier != step.edge.carrier]
        taken = layout.occupied + [other.zone for other in rivals if _rank(other) > _rank(step)]
        barred = [zone.touched_from(bandwidth_hz) for zone in taken]
        barred += [
            other.centers(bandwidth_hz).within(_nearer(other.edge, step.edge.at_hz))
            for other in rivals
            if _rank(other) == _rank(step)
        ]
        masks += [step.mask(piece) for piece in step.centers(bandwidth_hz).without(barred)]
        zones += [(step, piece) for piece in step.zone.without(taken)]
    return _with_slivers(masks, zones)


def _rank(step: MaskStep) -> tuple[bool, float, float]:
    """Outside the carriers the outermost one's mask prevails; elsewhere, the higher density."""
    density_dbm_hz = round(step.limit_dbm - 10 * log10(step.row.per), 6)
    return step.edge.neighbour is None, density_dbm_hz, step.row.per


def _nearer(edge: Edge, other_hz: float) -> Interval:
    """The frequencies nearer to this edge than to the other. The middle goes to the lower."""
    middle_hz = (edge.at_hz + other_hz) / 2
    return closed(-inf, middle_hz) if edge.at_hz < other_hz else between(middle_hz, inf)


def _steps(table: Oob, edge: Edge, layout: Layout) -> list[MaskStep]:
    rows = table.rows_for(layout.scope, edge.carrier.bandwidth_hz, edge.carrier.power_dbm).values()
    if not rows:
        raise _no_mask(table, layout.scope.band)
    layout.cite("oob", (*table.notes, *(note for row in rows for note in row.notes)))
    layout.cite("oob", table.gap_notes if layout.has_gap else ())
    return [MaskStep(table.clause, row, edge, _near_edge_offsets(table, row)) for row in rows]


def _no_mask(table: Oob, band: str) -> NotCovered:
    choices = dict.fromkeys(
        " with ".join(f"{key} {' or '.join(listed(each))}" for key, each in row.when.items())
        for row in table.rows.values()
        if row.when and row.holds_in_band(band)
    )
    problem = f"clause {table.clause} has no mask for such a station in {band}"
    remedy = f"it has masks for {'; '.join(choices)}" if choices else "use another band"
    return NotCovered(problem, remedy, key="declared")


def _with_slivers(masks: list[Mask], zones: list[tuple[MaskStep, Interval]]) -> list[Mask]:
    """A zone too narrow for any of its row's measurement bands is judged whole, not left out."""
    masks = [mask for mask in masks if not range_of(mask).empty]
    covered = [closed(*mask.span_hz) for mask in masks]
    for step, zone in zones:
        if zone.width_hz > 0 and zone.without(covered):
            masks.append(step.mask(zone, inside=True))
            covered.append(closed(zone.low_hz, zone.high_hz))
    return masks


def _range_in_words(row: OobRow) -> str:
    low, high = f"{row.low_hz / 1e6:g}", f"{row.high_hz / 1e6:g}"
    return f"from {low}" if row.high_hz == inf else f"{low}–{high}"


def _row_faults(
    table: Oob,
    rows: dict[str, OobRow],
    station: str,
    band: str,
    bandwidth_hz: float,
    reach_hz: float,
) -> Iterator[Fault]:
    where = (station, "oob", "rows")
    offsets = {key: _near_edge_offsets(table, row) for key, row in rows.items()}
    for near, far in pairwise(sorted(rows, key=lambda key: interval_of(rows[key]))):
        # A wider band may start where the centres of a narrower one end. The two then overlap.
        if interval_of(rows[near]).high == interval_of(rows[far]).low:
            offsets[far] = Interval(max(offsets[far].low, offsets[near].high), offsets[far].high)
    yield from gaps_between_rows(where, offsets)
    for key, interval in offsets.items():
        if interval.low_hz < 0:
            problem = f"the measurement band of {shown(key)} reaches over the carrier"
            yield Fault([(*where, key), where[:2]], problem, "start it at half that width")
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
