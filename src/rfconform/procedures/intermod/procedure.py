"""Intermodulation: the emission limits must still be met while an interferer enters the port."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Dbc, Hz, format_hz
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.intervals import closed, interval_of
from rfconform.limits.requirements import Requirements
from rfconform.limits.rows import Clause, Noted, Range
from rfconform.messages import procedures as messages
from rfconform.problems import Problem
from rfconform.procedures.intermod import waveforms
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.procedure import (
    Channels,
    Difference,
    Fault,
    Procedure,
    Where,
    capitalized,
    changed,
)
from rfconform.results import Check, InterfererKind


class Intermod(Noted):
    """The interferer under which the emission limits must still be met."""

    clause: Clause
    width: Hz = Field(description="The interferer's bandwidth.")
    level: Dbc = Field(le=0, description="At the antenna port, against rated power.")
    offsets: tuple[Hz, ...] = Field(description="From a carrier's edge to the interferer's centre.")
    inside_band: bool = Field(False, description="Only where all of it is in the operating band.")
    least_remainder: Hz = Field(description="An ACLR channel with less left over is not judged.")
    gap_notes: tuple[Text, ...] = Field((), description="Readings that bear on a gap.")


class IntermodKeys(Model):
    interferers: list[InterfererKind] = Field(default=["modulated"], min_length=1)
    level: Dbc | None = Field(
        default=None, description="Against rated power. Default: the standard's."
    )


@dataclass(frozen=True)
class Position:
    """Where an interferer stands: `offset_hz` beyond a carrier's edge, negative below it."""

    center_hz: float
    offset_hz: float
    in_gap: bool = False


@dataclass(frozen=True)
class Intermodulation:
    clause: str
    bandwidth_hz: float
    level_dbc: float  # at the port, against rated power
    least_remainder_hz: float  # an ACLR channel with less left beside the interferer is not judged
    positions: tuple[Position, ...]  # those that apply, ascending
    kinds: tuple[InterfererKind, ...] = ("modulated",)


class IntermodTest(Procedure[Intermodulation]):
    name = "intermod"
    title = "Intermodulation", "相互変調特性"
    short_title = "Intermod", "相互変調特性"
    names_ja = {"^No position$": "適用される妨害波位置なし"}
    is_emission = True
    none_applies = messages.NO_POSITION_FITS()
    sections, plan_keys = {"base": Intermod}, IntermodKeys
    varies = "width", "offsets", "inside_band", "notes"
    repeats = "aclr", "oob", "spurious"

    def faults(self, section: Intermod, where: Where, channels: Channels) -> Iterator[Fault]:
        if any(offset_hz < section.width / 2 for offset_hz in section.offsets):
            remedy = "give offsets of at least half its width"
            yield Fault([where], "the interferer would overlap the carrier", remedy)
        if not waveforms.can_make(section.width):
            problem = f"no interferer can be made that is {format_hz(section.width)} wide"
            yield Fault([(*where, "width")], problem, f"give {waveforms.WIDTHS}")

    def expand(self, section: Intermod, layout: Layout) -> Intermodulation:
        layout.cite(self.name, section.notes + (section.gap_notes if layout.has_gap else ()))
        applying = interval_of(layout.band_row.interferers or Range.model_construct())
        if section.inside_band and (band := layout.band_row.base):
            half_hz = section.width / 2
            applying = applying.within(closed(band.low_hz + half_hz, band.high_hz - half_hz))
        positions: dict[float, Position] = {}  # both edges of a gap can arrive at the same centre
        for offset_hz in sorted(section.offsets):
            for edge in layout.edges:
                center_hz = round(edge.at_hz + edge.side * offset_hz, 3)
                if offset_hz + section.width / 2 <= edge.gap_hz and applying.holds(center_hz):
                    position = Position(center_hz, edge.side * offset_hz, bool(edge.neighbour))
                    positions.setdefault(center_hz, position)
        ascending = tuple(positions[center_hz] for center_hz in sorted(positions))
        return Intermodulation(
            section.clause, section.width, section.level, section.least_remainder, ascending
        )

    def with_plan_keys(self, rule: Intermodulation, keys: IntermodKeys) -> Intermodulation:
        level_dbc = rule.level_dbc if keys.level is None else keys.level
        return replace(rule, level_dbc=level_dbc, kinds=tuple(dict.fromkeys(keys.interferers)))

    def differences(self, ours: Intermodulation, theirs: Intermodulation) -> Iterator[Difference]:
        clause = theirs.clause
        levels = ours.level_dbc, theirs.level_dbc
        yield from changed(
            messages.THE_INTERFERERS_LEVEL(clause=clause), levels, "{:g} dBc".format, operator.lt
        )
        widths_hz = ours.bandwidth_hz, theirs.bandwidth_hz
        yield from changed(
            messages.THE_INTERFERERS_WIDTH(clause=clause), widths_hz, format_hz, operator.ne
        )
        least = messages.THE_LEAST_CHANNEL(clause=clause)
        least_hz = ours.least_remainder_hz, theirs.least_remainder_hz
        yield from changed(least, least_hz, format_hz, operator.gt)
        used, needed = ({each.center_hz for each in rule.positions} for rule in (ours, theirs))
        for at_hz in sorted(used ^ needed):
            text = messages.POSITION_LEFT_OUT if at_hz in needed else messages.POSITION_ADDED
            yield Difference(text(clause=clause, at=format_hz(at_hz)), at_hz in needed)

    def plan_differences(
        self, ours: Intermodulation, theirs: Intermodulation, title: str
    ) -> Iterator[Difference]:
        if ours.level_dbc != theirs.level_dbc:
            sentence = messages.INTERFERER_CHANGED(ours=ours.level_dbc, theirs=theirs.level_dbc)
            yield Difference(sentence, ours.level_dbc < theirs.level_dbc)
        if "modulated" not in ours.kinds:
            yield Difference(messages.NOT_MODULATED(standard=capitalized(title)), True)

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule, level = (
            self.rule(requirements),
            f"{self._level_dbm(requirements):.4g} dBm at the port",
        )
        for position in rule.positions:
            name = f"Interferer {position.offset_hz / 1e6:+g} MHz from the edge"
            yield rule.clause, name, format_hz(position.center_hz), level

    def as_json(self, requirements: Requirements) -> dict[str, Any]:
        rule = self.rule(requirements)
        about = {key: getattr(rule, key) for key in ("clause", "bandwidth_hz", "level_dbc")}
        return {
            "interferers_hz": [position.center_hz for position in rule.positions],
            self.name: about | {"level_dbm": self._level_dbm(requirements)},
        }

    def interferers(self, requirements: Requirements) -> list[Interferer]:
        rule, level_dbm = self.rule(requirements), self._level_dbm(requirements)
        return [
            Interferer(kind, centers_hz, rule.bandwidth_hz, level_dbm, rule.least_remainder_hz)
            for kind in rule.kinds
            for centers_hz in _centers_hz(rule, kind)
        ]

    def known_checks(self, requirements: Requirements) -> Iterator[Check]:
        rule = self.rule(requirements)
        for kind in (kind for kind in rule.kinds if not _centers_hz(rule, kind)):
            check = Check(
                self.name, rule.clause, "INCONCLUSIVE", name="No position", interferer=kind
            )
            reason = messages.NO_POSITION(kind=kind)
            yield Problem("excluded", reason).applied_to(check)

    def _level_dbm(self, requirements: Requirements) -> float:
        return requirements.transmitter.rated_power_dbm + self.rule(requirements).level_dbc


PROCEDURE = IntermodTest()


def _centers_hz(rule: Intermodulation, kind: InterfererKind) -> list[tuple[float, ...]]:
    if kind != "dual":
        return [(each.center_hz,) for each in rule.positions]
    outside = {each.offset_hz: each.center_hz for each in rule.positions if not each.in_gap}
    return [(outside[-hz], outside[hz]) for hz in sorted(outside) if hz > 0 and -hz in outside]
