"""The frequency test: each carrier's error, from an I/Q capture of the modulated signal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pydantic import Field

from rfconform.analysis.baseband import Baseband, select_carrier
from rfconform.analysis.frequency_error import (
    FrequencyError,
    edge_offset_hz,
    error_at_edges,
    frequency_error,
)
from rfconform.bench.roles import Capture
from rfconform.formats.model import Model
from rfconform.formats.units import Dbm, Hz, Ppm, format_hz
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.requirements import Carrier, Requirements, Source
from rfconform.limits.rows import Clause, Noted
from rfconform.messages import procedures as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.frame import CAPTURE_S
from rfconform.procedures.procedure import CarrierReadings, Difference, Procedure, changed
from rfconform.results import Check

_LEAST_CAPTURE_S = 10e-3  # one frame
_LEAST_PART_HZ = 5e6  # of a wider carrier: as many subcarriers as NR's narrow channels have
_NO_REFERENCE = Problem("reference", messages.NO_REFERENCE())


class HighPower(Model):
    over: Dbm = Field(description="A rated power at one antenna port.")
    tolerance: Ppm = Field(gt=0, description="The tolerance above that power.")


class FrequencyTolerance(Noted):
    """The tolerance on each carrier's frequency."""

    clause: Clause
    tolerance: Ppm = Field(gt=0, description="To each side.")
    high_power: HighPower | None = Field(None, description="Another, above some rated power.")
    plus: Hz | None = Field(None, description="Added to either.")


@dataclass(frozen=True)
class Frequency:
    clause: str
    tolerance_ppm: float
    plus_hz: float
    source: Source = "3gpp"

    def limit_hz(self, carrier: Carrier) -> float:
        return round(self.tolerance_ppm * carrier.center_hz / 1e6 + self.plus_hz, 3)


class FrequencyTest(Procedure[Frequency]):
    name = "frequency"
    title = "Frequency error", "周波数の偏差"
    short_title = "Frequency", "周波数"
    names_ja = {"(?i)^frequency error": "周波数の偏差"}
    source = "3gpp"
    sections = {"base": FrequencyTolerance, "mobile": FrequencyTolerance}
    varies = ("tolerance",)
    capture_s = CAPTURE_S  # one capture serves the frame test too

    def expand(self, section: FrequencyTolerance, layout: Layout) -> Frequency:
        layout.cite(self.name, section.notes)
        high = section.high_power
        row = high if high and layout.rated_power_dbm > high.over else section
        return Frequency(section.clause, row.tolerance, section.plus or 0.0)

    def differences(self, ours: Frequency, theirs: Frequency) -> Iterator[Difference]:
        def is_laxer(a: Frequency, b: Frequency) -> bool:
            return a.tolerance_ppm > b.tolerance_ppm or a.plus_hz > b.plus_hz

        subject = messages.THE_FREQUENCY_TOLERANCE(clause=theirs.clause)
        return changed(subject, (ours, theirs), _in_words, is_laxer)

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule = self.rule(requirements)
        for carrier in requirements.transmitter.carriers:
            limit = f"{_in_words(rule)}, which is {rule.limit_hz(carrier):.1f} Hz"
            yield rule.clause, "Frequency error", format_hz(carrier.center_hz), limit

    def edge_centers_hz(self, carrier: Carrier, captured_hz: float) -> list[float]:
        offset_hz = edge_offset_hz(carrier.bandwidth_hz, captured_hz)
        sides = (-1, 1) if _LEAST_PART_HZ <= captured_hz < carrier.bandwidth_hz else ()
        return [carrier.center_hz + side * offset_hz for side in sides]

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterator[Check]:
        rule, carriers = self.rule(requirements), requirements.transmitter.carriers
        for carrier in carriers:
            at = f" at {format_hz(carrier.center_hz)}" if len(carriers) > 1 else ""
            check = Check(
                self.name,
                rule.clause,
                "INCONCLUSIVE",
                carrier.center_hz,
                carrier.bandwidth_hz,
                limit=rule.limit_hz(carrier),
                unit="Hz",
                name=f"Frequency error{at}",
                method="capture",
                source=rule.source,
            )
            capture = readings.captures.get(carrier)
            if isinstance(capture, Problem):
                check = capture.applied_to(check)
            elif capture:
                try:
                    found = _measured(capture, readings.edge_captures.get(carrier, ()), carrier)
                    check = _judged(check, found, rule, carrier, readings.reference_accuracy_ppm)
                except Unmeasured as why:
                    check = why.problem.applied_to(check)
            yield check


PROCEDURE = FrequencyTest()


def _measured(
    capture: Capture, at_edges: Sequence[Capture | Problem], carrier: Carrier
) -> FrequencyError:
    width_hz = min(carrier.bandwidth_hz, capture.bandwidth_hz or carrier.bandwidth_hz)

    def selected(each: Capture | Problem) -> Baseband:
        if isinstance(each, Problem):
            raise Unmeasured(each)
        return select_carrier(each, width_hz, _LEAST_CAPTURE_S, CAPTURE_S)

    if width_hz == carrier.bandwidth_hz:
        return frequency_error(selected(capture), width_hz)
    if not at_edges:
        reason = messages.CAPTURE_TOO_NARROW(width=format_hz(width_hz))
        raise Unmeasured(Problem("range", reason))
    lower, upper = map(selected, at_edges)
    return error_at_edges(lower, upper, carrier.bandwidth_hz, width_hz)


def _judged(
    check: Check,
    found: FrequencyError,
    rule: Frequency,
    carrier: Carrier,
    reference_ppm: float | None,
) -> Check:
    """The verdict must hold wherever the reference lies within its accuracy."""
    margin_hz = rule.limit_hz(carrier) - abs(found.error_hz)
    check = replace(check, value=round(found.error_hz, 2) + 0.0, margin_hz=round(margin_hz, 2))
    if reference_ppm is None:
        return _NO_REFERENCE.applied_to(check)
    reference_hz, scatter_hz = reference_ppm * carrier.center_hz / 1e6, 2 * found.sigma_hz
    check = replace(check, uncertainty_hz=round(reference_hz + scatter_hz, 2))
    if abs(margin_hz) >= reference_hz + scatter_hz:
        return replace(check, verdict="PASS" if margin_hz >= 0 else "FAIL")
    if reference_hz >= scatter_hz:
        reason = messages.REFERENCE_TOO_POOR(margin_hz=abs(margin_hz), reference_hz=reference_hz)
        return Problem("reference", reason).applied_to(check)
    reason = messages.FREQUENCY_SCATTERS(margin_hz=abs(margin_hz), scatter_hz=scatter_hz)
    return Problem("scatter", reason).applied_to(check)


def _in_words(rule: Frequency) -> str:
    plus = f" + {rule.plus_hz:g} Hz" if rule.plus_hz else ""
    return f"{rule.tolerance_ppm:g} ppm{plus}"
