"""Antenna power: that of all carriers together, against the tolerance on the rated power."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf, log10

from pydantic import Field

from rfconform.analysis import repeatability
from rfconform.formats.model import Model
from rfconform.formats.units import Dbm, Percent, format_hz
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.requirements import Carrier, Requirements
from rfconform.limits.rows import Clause
from rfconform.problems import Problem
from rfconform.procedures.procedure import (
    CarrierReadings,
    Difference,
    Procedure,
    changed,
    verdict_for,
)
from rfconform.results import Check


class Power(Model):
    """The tolerance on rated antenna power."""

    clause: Clause
    above: Percent = Field(gt=0, description="How far the power may be over its rating.")
    below: Percent = Field(gt=0, lt=1, description="How far it may be under.")
    max_rated: Dbm | None = Field(None, description="The highest rating allowed.")


@dataclass(frozen=True)
class AntennaPower:
    clause: str
    above_db: float  # the tolerance on rated power; both are positive
    below_db: float
    max_rated_dbm: float | None = None


class PowerTest(Procedure[AntennaPower]):
    name = "power"
    title = "Antenna power", "空中線電力"
    short_title = "Power", "空中線電力"
    names_ja = {"(?i)^antenna power": "空中線電力", "(?i)^rated power": "定格出力"}
    source = "regulations"
    sections = {"base": Power, "mobile": Power}
    required = True  # without a tolerance, a weak carrier's emissions would pass

    def expand(self, section: Power, layout: Layout) -> AntennaPower:
        above_db, below_db = 10 * log10(1 + section.above), -10 * log10(1 - section.below)
        return AntennaPower(section.clause, above_db, below_db, section.max_rated)

    def differences(self, ours: AntennaPower, theirs: AntennaPower) -> Iterator[Difference]:
        yield from changed(
            f"{theirs.clause}: the power tolerance",
            (ours, theirs),
            lambda rule: f"+{rule.above_db:g} / -{rule.below_db:g} dB",
            lambda a, b: a.above_db > b.above_db or a.below_db > b.below_db,
        )
        a, b = (
            inf if each.max_rated_dbm is None else each.max_rated_dbm for each in (ours, theirs)
        )
        yield from changed(
            f"{theirs.clause}: the highest rated power",
            (a, b),
            lambda dbm: "unlimited" if dbm == inf else f"{dbm:g} dBm",
            operator.gt,
        )

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule = self.rule(requirements)
        yield (
            rule.clause,
            "Antenna power",
            "",
            f"rated {rule.above_db:+.2f} / {-rule.below_db:+.2f} dB",
        )
        if rule.max_rated_dbm is not None:
            yield rule.clause, "Rated power", "", f"{rule.max_rated_dbm:.4g} dBm"

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterator[Check]:
        rule, transmitter = self.rule(requirements), requirements.transmitter
        rated_dbm, read_dbm = transmitter.rated_power_dbm, readings.power_dbm
        by_sensor = readings.sensor_dbm is not None
        read_dbm = readings.sensor_dbm if by_sensor else read_dbm
        low_hz, high_hz = transmitter.carriers[0].span_hz[0], transmitter.carriers[-1].span_hz[1]
        center_hz, width_hz = (low_hz + high_hz) / 2, high_hz - low_hz

        def check(name: str, value: float | None, limit: float, sign: int) -> Check:
            margin_db = None if value is None else round(sign * (limit - value), 3) + 0.0
            figures = value and round(value, 3), round(limit, 3), "dBm", margin_db
            made = Check(
                self.name, rule.clause, verdict_for(margin_db), center_hz, width_hz, *figures
            )
            return replace(made, name=name, source=self.source, method="declared")

        most_dbm, least_dbm = rated_dbm + rule.above_db, rated_dbm - rule.below_db
        is_low = read_dbm is not None and read_dbm < (most_dbm + least_dbm) / 2
        measured = check("Antenna power", read_dbm, *((least_dbm, -1) if is_low else (most_dbm, 1)))
        uncertainty_db = 2 * repeatability.sigma_db(readings.samples)
        yield replace(
            measured, method="sensor" if by_sensor else "dwell", uncertainty_db=uncertainty_db
        )
        if rule.max_rated_dbm is not None:
            yield check("Rated power", rated_dbm, rule.max_rated_dbm, 1)

    def carrier_problem(
        self, rule: AntennaPower, carrier: Carrier, read_dbm: float
    ) -> Problem | None:
        if read_dbm >= carrier.power_dbm - rule.below_db:
            return None
        return Problem(
            "carrier",
            f"The carrier at {format_hz(carrier.center_hz)} reads {read_dbm:.1f} dBm, under the "
            f"tolerance on the plan's {carrier.power_dbm:.1f} dBm, so its emissions would read "
            "low. Check the transmitter's power and the loss of the main path.",
        )


PROCEDURE = PowerTest()
