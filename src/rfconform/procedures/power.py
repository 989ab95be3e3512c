"""Antenna power: that of all carriers together, against the tolerance on the rated power.

Where several ports send the same carriers at once, it is the sum over those ports. A standard
may instead judge each carrier alone, at each port.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from math import inf, log10
from typing import Self

from pydantic import Field, model_validator

from rfconform.analysis import repeatability
from rfconform.analysis.channel_power import total_dbm
from rfconform.formats.model import Model
from rfconform.formats.units import Db, Dbm, Percent, format_hz
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.requirements import Carrier, Requirements, Span
from rfconform.limits.rows import Clause
from rfconform.messages import procedures as messages
from rfconform.problems import Problem
from rfconform.procedures.procedure import (
    CarrierReadings,
    Difference,
    Procedure,
    changed,
    verdict_for,
)
from rfconform.results import CaseRecord, Check

_SUMMED = ", sum of the ports"
_OTHER_PORTS = Problem("ports", messages.OTHER_PORTS())


class Power(Model):
    """The tolerance on rated antenna power."""

    clause: Clause
    above: Percent | None = Field(None, gt=0, description="How far it may be over its rating.")
    below: Percent | None = Field(None, gt=0, lt=1, description="How far it may be under.")
    tolerance: Db | None = Field(None, gt=0, description="To each side, in place of those two.")
    max_rated: Dbm | None = Field(None, description="The highest rating allowed.")
    each_carrier: bool = Field(False, description="These hold for each carrier, not for their sum.")

    @model_validator(mode="after")
    def _has_one_tolerance(self) -> Self:
        if (self.above is None, self.below is None) != (bool(self.tolerance),) * 2:
            remedy = "give either tolerance, or both above and below; null removes a key"
            raise ValueError(f"the tolerance is missing, or given twice. Remedy: {remedy}")
        return self


@dataclass(frozen=True)
class AntennaPower:
    clause: str
    above_db: float  # the tolerance on rated power; both are positive
    below_db: float
    max_rated_dbm: float | None = None
    rated_sum_dbm: float | None = None  # over the ports, where the plan says that they add up
    each_carrier: bool = False


# Where a standard has no power test, a weak carrier's emissions still must not pass.
WITHOUT_TOLERANCE = AntennaPower("", above_db=inf, below_db=2.0)


class PowerTest(Procedure[AntennaPower]):
    name = "power"
    title = "Antenna power", "空中線電力"
    short_title = "Power", "空中線電力"
    names_ja = {
        "(?i)^antenna power": "空中線電力",
        "(?i)^rated power": "定格出力",
        _SUMMED: "（全端子の総和）",
    }
    source = "regulations"
    sections = {"base": Power, "mobile": Power}
    varies = "tolerance", "max_rated"

    def expand(self, section: Power, layout: Layout) -> AntennaPower:
        above_db = section.tolerance or 10 * log10(1 + (section.above or 0.0))
        below_db = section.tolerance or -10 * log10(1 - (section.below or 0.0))
        return AntennaPower(
            section.clause, above_db, below_db, section.max_rated, None, section.each_carrier
        )

    def differences(self, ours: AntennaPower, theirs: AntennaPower) -> Iterator[Difference]:
        yield from changed(
            messages.THE_POWER_TOLERANCE(clause=theirs.clause),
            (ours, theirs),
            lambda rule: f"+{rule.above_db:g} / -{rule.below_db:g} dB",
            lambda a, b: a.above_db > b.above_db or a.below_db > b.below_db,
        )
        yield from changed(
            messages.THE_POWER(clause=theirs.clause),
            (ours.each_carrier, theirs.each_carrier),
            lambda each: messages.OF_EACH_CARRIER() if each else messages.OF_ALL_CARRIERS(),
            operator.ne,
        )
        a, b = (
            inf if each.max_rated_dbm is None else each.max_rated_dbm for each in (ours, theirs)
        )
        yield from changed(
            messages.THE_HIGHEST_RATING(clause=theirs.clause),
            (a, b),
            lambda dbm: messages.UNLIMITED() if dbm == inf else f"{dbm:g} dBm",
            operator.gt,
        )

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule = self.rule(requirements)
        of = ", each carrier" if rule.each_carrier else _SUMMED * (rule.rated_sum_dbm is not None)
        tolerance = f"rated {rule.above_db:+.2f} / {-rule.below_db:+.2f} dB"
        yield rule.clause, f"Antenna power{of}", "", tolerance
        if rule.max_rated_dbm is not None:
            yield rule.clause, f"Rated power{of}", "", f"{rule.max_rated_dbm:.4g} dBm"

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterator[Check]:
        rule, transmitter = self.rule(requirements), requirements.transmitter
        carriers = transmitter.carriers
        if rule.each_carrier and len(carriers) > 1:
            for carrier, read_dbm in zip_longest(carriers, readings.each_carrier_dbm):
                # A sensor cannot tell the carriers apart.
                alone = replace(readings, power_dbm=read_dbm, sensor_dbm=None)
                at = f" at {format_hz(carrier.center_hz)}"
                yield from self._checks(rule, at, carrier.span_hz, carrier.power_dbm, alone)
            return
        span_hz = carriers[0].span_hz[0], carriers[-1].span_hz[1]
        if rule.rated_sum_dbm is None:
            yield from self._checks(rule, "", span_hz, transmitter.rated_power_dbm, readings)
        else:
            yield from self._checks(rule, _SUMMED, span_hz, rule.rated_sum_dbm, readings)

    def _checks(
        self,
        rule: AntennaPower,
        of: str,
        span_hz: Span,
        rated_dbm: float,
        readings: CarrierReadings,
    ) -> Iterator[Check]:
        where = (span_hz[0] + span_hz[1]) / 2, span_hz[1] - span_hz[0]
        blank = Check(self.name, rule.clause, "INCONCLUSIVE", *where, source=self.source)
        least_dbm, most_dbm = rated_dbm - rule.below_db, rated_dbm + rule.above_db
        by_sensor = readings.sensor_dbm is not None
        measured = replace(
            blank,
            name=f"Antenna power{of}",
            method="sensor" if by_sensor else "dwell",
            uncertainty_db=2 * repeatability.sigma_db(readings.samples),
            rated_dbm=rated_dbm,
            tolerance_dbm=(round(least_dbm, 6), round(most_dbm, 6)),
        )
        if of == _SUMMED and readings.power_dbm is not None:  # until sum_over_ports has the others
            yield _OTHER_PORTS.applied_to(_within_tolerance(measured, None))
        else:
            yield _within_tolerance(
                measured, readings.sensor_dbm if by_sensor else readings.power_dbm
            )
        if rule.max_rated_dbm is not None:
            declared = replace(blank, name=f"Rated power{of}", method="declared")
            yield _against(declared, rated_dbm, rule.max_rated_dbm, 1)

    def carrier_problem(
        self, rule: AntennaPower, carrier: Carrier, read_dbm: float
    ) -> Problem | None:
        if read_dbm >= carrier.power_dbm - rule.below_db:
            return None
        return Problem(
            "carrier",
            messages.CARRIER_TOO_WEAK(
                at=format_hz(carrier.center_hz), read_dbm=read_dbm, planned_dbm=carrier.power_dbm
            ),
        )


PROCEDURE = PowerTest()


def can_be_summed(requirements: Requirements) -> bool:
    return "power" in requirements.rules and not PROCEDURE.rule(requirements).each_carrier


def sum_over_ports(checks: Sequence[Check], cases: Sequence[CaseRecord]) -> list[Check]:
    """The same checks, with the sum in each port's check wherever all the ports were measured."""
    records = {case.name: case for case in cases}
    sums = {c.case: c for c in checks if c.tolerance_dbm and c.name.endswith(_SUMMED)}

    def summed(check: Check) -> Check:
        names = records[check.case].sent_with
        if not sums.keys() >= set(names):
            return check
        read_dbm = [each.measured_dbm for name in names for each in records[name].carriers]
        valid = [sums[name] for name in names if sums[name].cause in (None, "ports", "guard")]
        weak = [name for name in names if sums[name].cause == "carrier"]
        if None in read_dbm or len(valid) + len(weak) < len(names):
            return check
        uncertainty_db = max(filter(None, (each.uncertainty_db for each in valid)), default=None)
        judged = _within_tolerance(
            replace(check, cause=None, reason=None, uncertainty_db=uncertainty_db),
            total_dbm([dbm for dbm in read_dbm if dbm is not None]),
        )
        # As at one port, a carrier that is not as planned can fail this test, but not pass it.
        return check if weak and judged.verdict != "FAIL" else judged

    return [summed(check) if sums.get(check.case) is check else check for check in checks]


def _within_tolerance(check: Check, read_dbm: float | None) -> Check:
    assert check.tolerance_dbm
    least_dbm, most_dbm = check.tolerance_dbm
    is_low = read_dbm is not None and read_dbm < (most_dbm + least_dbm) / 2
    return _against(check, read_dbm, *((least_dbm, -1) if is_low else (most_dbm, 1)))


def _against(check: Check, value_dbm: float | None, limit_dbm: float, sign: int) -> Check:
    margin_db = None if value_dbm is None else round(sign * (limit_dbm - value_dbm), 3) + 0.0
    return replace(
        check,
        verdict=verdict_for(margin_db),
        value=value_dbm and round(value_dbm, 3),
        limit=round(limit_dbm, 3),
        margin_db=margin_db,
    )
