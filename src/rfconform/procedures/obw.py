"""Occupied bandwidth. Carriers that touch cannot be told apart at 0.5 %, and are judged as one."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pydantic import Field

from rfconform.analysis.channel_power import occupied_span_hz
from rfconform.formats.model import Model
from rfconform.formats.units import Percent, format_hz
from rfconform.limits.requirements import Carrier, Requirements, Span
from rfconform.limits.rows import Clause
from rfconform.messages import procedures as messages
from rfconform.procedures.procedure import (
    CarrierReadings,
    Difference,
    Procedure,
    changed,
    verdict_for,
)
from rfconform.results import Check


class Obw(Model):
    """Occupied bandwidth."""

    clause: Clause
    share: Percent = Field(gt=0, lt=1, description="This much lies within the channel bandwidth.")


class ObwTest(Procedure[Obw]):
    name = "obw"
    title = "Occupied bandwidth", "占有周波数帯幅"
    short_title = "OBW", "占有周波数帯幅"
    names_ja = {"(?i)^occupied bandwidth": "占有周波数帯幅"}
    plot, source = "bandwidth", "regulations"
    sections = {"any": Obw}

    def differences(self, ours: Obw, theirs: Obw) -> Iterator[Difference]:
        subject = messages.THE_OCCUPIED_SHARE(clause=theirs.clause)
        return changed(subject, (ours.share, theirs.share), lambda s: f"{s * 100:g} %", operator.lt)

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule = self.rule(requirements)
        yield rule.clause, f"{rule.share:.0%} bandwidth", "", "the channel bandwidth"

    def carrier_spans(self, carriers: Sequence[Carrier]) -> list[tuple[Span, float]]:
        return [(hz, min(c.bandwidth_hz for c in block) / 100) for block, hz in _blocks(carriers)]

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterator[Check]:
        rule = self.rule(requirements)
        for block, span_hz in _blocks(requirements.transmitter.carriers):
            low_hz, high_hz = block[0].span_hz[0], block[-1].span_hz[1]
            center_hz, limit_hz = (low_hz + high_hz) / 2, high_hz - low_hz
            value_hz = margin_db = settings = occupied_hz = None
            if spectrum := readings.spectrum(span_hz, min(each.bandwidth_hz for each in block)):
                first_hz, last_hz = occupied_span_hz(spectrum, span_hz, rule.share)
                value_hz = max(round(last_hz - first_hz, -2), 100.0)
                occupied_hz = round(first_hz, -2), round(last_hz, -2)
                margin_db = round(10 * math.log10(limit_hz / value_hz), 3)
                settings = spectrum.settings_at(center_hz)
            figures = center_hz, limit_hz, value_hz, limit_hz, "Hz", margin_db
            check = Check(
                self.name, rule.clause, verdict_for(margin_db), *figures, occupied_hz=occupied_hz
            )
            name = f"Occupied bandwidth at {format_hz(center_hz)}"
            yield replace(check, name=name, source=self.source, method="dwell", settings=settings)


PROCEDURE = ObwTest()


def _blocks(carriers: Sequence[Carrier]) -> list[tuple[list[Carrier], Span]]:
    """Carriers that touch, each block with the spectrum over which its bandwidth is found."""
    groups: list[list[Carrier]] = []
    for carrier in carriers:
        if groups and carrier.span_hz[0] - groups[-1][-1].span_hz[1] < 1e6:
            groups[-1].append(carrier)
        else:
            groups.append([carrier])
    edges_hz = [(group[0].span_hz[0], group[-1].span_hz[1]) for group in groups]
    found = []
    for number, (low_hz, high_hz) in enumerate(edges_hz):
        half_hz = (high_hz - low_hz) / 2
        below_hz = (low_hz - edges_hz[number - 1][1]) / 2 if number else half_hz
        above_hz = (edges_hz[number + 1][0] - high_hz) / 2 if number + 1 < len(groups) else half_hz
        span_hz = low_hz - min(half_hz, below_hz), high_hz + min(half_hz, above_hz)
        found.append((groups[number], span_hz))
    return found
