"""Which band a transmitter is in, or why the standard sets nothing for it."""

from itertools import pairwise

from rfconform.formats.model import suggest
from rfconform.formats.text import shown
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.intervals import closed
from rfconform.limits.requirements import NotCovered, Span, Station, Transmitter
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import band_named, bands

_STATIONS = {"base": "base station", "mobile": "mobile"}


def band_of(standard: Standard, transmitter: Transmitter, preferred: str | None = None) -> str:
    """`preferred` decides where the carriers fit several bands. Raises NotCovered."""
    if not transmitter.carriers:
        raise NotCovered("the transmitter has no carrier", "give at least one")
    own = _own_bands(standard, transmitter)
    fits = [_bands(standard, transmitter, own, n) for n in range(len(transmitter.carriers))]
    found = fits[0]
    spans = [closed(*carrier.span_hz) for carrier in transmitter.carriers]
    for index, (low, high) in enumerate(pairwise(spans), 1):
        pair = " and ".join(format_span(span.low_hz, span.high_hz) for span in (low, high))
        if not (shared := [band for band in found if band in fits[index]]):
            problem = f"the carriers {pair} are in two bands, {found[0]} and {fits[index][0]}"
            remedy = "the limits are for carriers in one band: test each band as a case of its own"
            raise NotCovered(problem, remedy, index)
        found = shared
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
    if preferred in found:
        return preferred
    if len(found) > 1:
        carriers = "the carrier fits" if len(spans) == 1 else "the carriers fit"
        problem = f"{carriers} several bands of {standard.name}, and their limits differ"
        raise NotCovered(problem, f"add {' or '.join(f'band: {each}' for each in found)}")
    return found[0]


def _own_bands(standard: Standard, transmitter: Transmitter) -> dict[str, Span]:
    """Those of such a station, or the one that the plan names."""
    own, station = bands(standard, transmitter.station), _STATIONS[transmitter.station]
    if not own:
        problem = f"{standard.name} has no limits for a {station}"
        raise NotCovered(problem, "name another station or standard", key="station")
    if transmitter.band is None:
        return own
    try:
        name = band_named(standard, transmitter.band)
        return {name: own[name]}
    except LookupError:
        problem = f"{standard.name} has no band {shown(transmitter.band)} for a {station}"
        raise NotCovered(problem, suggest(transmitter.band, own), key="band") from None


def _bands(
    standard: Standard, transmitter: Transmitter, own: dict[str, Span], index: int
) -> list[str]:
    """Those that one carrier fits."""
    carrier = transmitter.carriers[index]
    span = closed(*carrier.span_hz)
    inside = [name for name, band_hz in own.items() if span.within(closed(*band_hz)) == span]
    if fits := [name for name in inside if carrier.bandwidth_hz in standard.bandwidths_in(name)]:
        return fits
    if inside or carrier.bandwidth_hz not in standard.bandwidths:
        widths_hz = sorted({hz for name in inside or own for hz in standard.bandwidths_in(name)})
        problem = f"{standard.name} has no channel bandwidth of {format_hz(carrier.bandwidth_hz)}"
        if carrier.bandwidth_hz in standard.bandwidths:
            problem += f" in {' or '.join(inside)}"
        raise NotCovered(problem, f"use one of: {', '.join(map(format_hz, widths_hz))}", index)
    bands_meant = transmitter.band or f"any {_STATIONS[transmitter.station]} band"
    problem = f"the carrier {format_span(*carrier.span_hz)} is not inside {bands_meant}"
    raise NotCovered(problem, _way_into_a_band(standard, transmitter, own, index), index)


def _way_into_a_band(
    standard: Standard, transmitter: Transmitter, own: dict[str, Span], index: int
) -> str:
    center_hz, half_hz = (
        (carrier := transmitter.carriers[index]).center_hz,
        carrier.bandwidth_hz / 2,
    )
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
