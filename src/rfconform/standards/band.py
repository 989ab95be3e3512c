"""Which band a transmitter is in, or why the standard sets nothing for it."""

from itertools import pairwise

from rfconform.formats.units import format_hz, format_span
from rfconform.limits.intervals import closed
from rfconform.limits.requirements import NotCovered, Station, Transmitter
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import bands

_STATIONS = {"base": "base station", "mobile": "mobile"}


def band_of(standard: Standard, transmitter: Transmitter) -> str:
    """Raises NotCovered."""
    if not transmitter.carriers:
        raise NotCovered("the transmitter has no carrier", "give at least one")
    found = [_band(standard, transmitter, index) for index in range(len(transmitter.carriers))]
    spans = [closed(*carrier.span_hz) for carrier in transmitter.carriers]
    for index, (low, high) in enumerate(pairwise(spans), 1):
        pair = " and ".join(format_span(span.low_hz, span.high_hz) for span in (low, high))
        if found[index] != found[0]:
            problem = f"the carriers {pair} are in two bands, {found[0]} and {found[index]}"
            remedy = "the limits are for carriers in one band: test each band as a case of its own"
            raise NotCovered(problem, remedy, index)
        if high.low_hz < low.high_hz:
            problem = f"the carriers {pair} overlap, or do not ascend"
            apart = format_hz((low.width_hz + high.width_hz) / 2)
            raise NotCovered(problem, f"put their centres at least {apart} apart", index)
        if high.low_hz == low.high_hz and transmitter.station == "mobile":
            problem = (
                f"the carriers {pair} are adjacent, and {standard.name} "
                "sets no limit for a mobile's adjacent carriers"
            )
            raise NotCovered(problem, "leave a gap between them, or test each alone", index)
    return found[0]


def _band(standard: Standard, transmitter: Transmitter, index: int) -> str:
    carrier = transmitter.carriers[index]
    if carrier.bandwidth_hz not in standard.bandwidths:
        problem = f"{standard.name} has no channel bandwidth of {format_hz(carrier.bandwidth_hz)}"
        choices = ", ".join(map(format_hz, standard.bandwidths))
        raise NotCovered(problem, f"use one of: {choices}", index)
    span = closed(*carrier.span_hz)
    own = bands(standard, transmitter.station)
    for name, band_hz in own.items():
        if span.within(closed(*band_hz)) == span:
            return name
    where = format_span(*carrier.span_hz)
    problem = f"the carrier {where} is not inside any {_STATIONS[transmitter.station]} band"
    raise NotCovered(problem, _way_into_a_band(standard, transmitter, index), index)


def _way_into_a_band(standard: Standard, transmitter: Transmitter, index: int) -> str:
    center_hz, half_hz = (
        (carrier := transmitter.carriers[index]).center_hz,
        carrier.bandwidth_hz / 2,
    )
    own = bands(standard, transmitter.station)
    for name, (low_hz, high_hz) in own.items():
        if low_hz <= center_hz <= high_hz:
            band = f"{name} is {format_span(low_hz, high_hz)}"
            if high_hz - low_hz < 2 * half_hz:
                return f"{band}: use a narrower channel"
            return f"{band}: centre it in {format_span(low_hz + half_hz, high_hz - half_hz)}"
    choices = ", ".join(f"{name} {format_span(*span_hz)}" for name, span_hz in own.items())
    other: Station = "mobile" if transmitter.station == "base" else "base"
    for name, (low_hz, high_hz) in bands(standard, other).items():
        if low_hz <= center_hz <= high_hz:
            return f"this is where station: {other} transmits in {name}. Otherwise use {choices}"
    return f"use one of: {choices}"
