"""The carriers themselves: whether they are there as planned, their power and their bandwidth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rfconform.config.units import format_hz
from rfconform.limits.requirements import Carrier, Requirements, Span
from rfconform.measure import scatter
from rfconform.measure.spectrum import Spectrum, to_db, to_mw
from rfconform.measure.survey import Problem
from rfconform.results import Check, Verdict

CARRIER_SAMPLES = 25_000  # 2σ = 0.05 dB
_ABSENT_DB = 20.0
_LEAST_FILL = 0.7  # of the channel; NR fills 0.79 or more


def power_dbm(spectrum: Spectrum, carrier: Carrier) -> float:
    return float(to_db(spectrum.band_mw(*carrier.span_hz)))


def total_dbm(powers_dbm: Sequence[float]) -> float:
    return float(to_db(to_mw(powers_dbm).sum()))


def not_there(spectrum: Spectrum, carrier: Carrier, *, fills_channel: bool) -> Problem | None:
    """Absent, off its centre, or of another width."""
    at, read_dbm = format_hz(carrier.center_hz), power_dbm(spectrum, carrier)
    if read_dbm < carrier.power_dbm - _ABSENT_DB:
        return Problem(
            "carrier",
            f"No carrier at {at}: {read_dbm:.0f} dBm where the plan has {carrier.power_dbm:.1f} "
            "dBm. Check that the transmitter is on, and the cable and loss of the main path.",
        )
    low_hz, high_hz = _holding_share(spectrum, carrier.span_hz, 0.98)
    off_hz, fill = (
        (low_hz + high_hz) / 2 - carrier.center_hz,
        (high_hz - low_hz) / carrier.bandwidth_hz,
    )
    if fills_channel and (abs(off_hz) > carrier.bandwidth_hz / 100 + 30e3 or fill < _LEAST_FILL):
        return Problem(
            "carrier",
            f"The carrier is not where the plan puts it, {format_hz(carrier.bandwidth_hz)} wide at "
            f"{at}: in that channel it fills {format_hz(round(low_hz, -5))} to "
            f"{format_hz(round(high_hz, -5))}. Correct the transmitter or the plan; for a signal "
            "that leaves resource blocks empty, write allocation: partial.",
        )
    return None


def too_weak(read_dbm: float, carrier: Carrier, requirements: Requirements) -> Problem | None:
    if read_dbm >= carrier.power_dbm - requirements.power.below_db:
        return None
    return Problem(
        "carrier",
        f"The carrier at {format_hz(carrier.center_hz)} reads {read_dbm:.1f} dBm, under the "
        f"tolerance on the plan's {carrier.power_dbm:.1f} dBm, so its emissions would read low. "
        "Check the transmitter's power and the loss of the main path.",
    )


def blocks(carriers: Sequence[Carrier]) -> list[tuple[list[Carrier], Span]]:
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


def power_checks(
    requirements: Requirements, read_dbm: float | None, samples: float
) -> Iterator[Check]:
    """`read_dbm` is that of all carriers; with None, the checks are left unjudged."""
    rule, transmitter = requirements.power, requirements.transmitter
    rated_dbm, carriers = transmitter.rated_power_dbm, transmitter.carriers
    low_hz, high_hz = carriers[0].span_hz[0], carriers[-1].span_hz[1]

    def check(name: str, value: float | None, limit: float, sign: int) -> Check:
        margin_db = None if value is None else round(sign * (limit - value), 3) + 0.0
        return Check(
            "power",
            rule.clause,
            _verdict(margin_db),
            (low_hz + high_hz) / 2,
            high_hz - low_hz,
            None if value is None else round(value, 3),
            round(limit, 3),
            "dBm",
            margin_db,
            name=name,
            source="regulations",
            method="declared" if name == "Rated power" else "dwell",
            uncertainty_db=None if name == "Rated power" else 2 * scatter.sigma_db(samples),
        )

    most_dbm, least_dbm = rated_dbm + rule.above_db, rated_dbm - rule.below_db
    if read_dbm is not None and read_dbm < (most_dbm + least_dbm) / 2:
        yield check("Antenna power", read_dbm, least_dbm, -1)
    else:
        yield check("Antenna power", read_dbm, most_dbm, 1)
    if rule.max_rated_dbm is not None:
        yield check("Rated power", rated_dbm, rule.max_rated_dbm, 1)


def obw_check(
    requirements: Requirements, block: Sequence[Carrier], span_hz: Span, spectrum: Spectrum | None
) -> Check:
    """Carriers that touch cannot be told apart at 0.5 %, so they are judged as one."""
    low_hz, high_hz = block[0].span_hz[0], block[-1].span_hz[1]
    center_hz, limit_hz = (low_hz + high_hz) / 2, high_hz - low_hz
    value_hz = margin_db = None
    if spectrum:
        first_hz, last_hz = _holding_share(spectrum, span_hz, requirements.obw.share)
        value_hz = max(round(last_hz - first_hz, -2), 100.0)
        margin_db = round(10 * math.log10(limit_hz / value_hz), 3)
    return Check(
        "obw",
        requirements.obw.clause,
        _verdict(margin_db),
        center_hz,
        limit_hz,
        value_hz,
        limit_hz,
        "Hz",
        margin_db,
        name=f"Occupied bandwidth at {format_hz(center_hz)}",
        source="regulations",
        method="dwell",
        settings=spectrum.settings_at(center_hz) if spectrum else None,
    )


def of_carrier(checks: Sequence[Check], carrier: Carrier, among: Sequence[Carrier]) -> list[Check]:
    """Checks that are made on each carrier, placed and named for this one."""
    at = f" at {format_hz(carrier.center_hz)}" if len(among) > 1 else ""
    center_hz, width_hz = carrier.center_hz, carrier.bandwidth_hz
    return [
        replace(check, name=check.name + at, frequency_hz=center_hz, bandwidth_hz=width_hz)
        for check in checks
    ]


def _verdict(margin_db: float | None) -> Verdict:
    return "INCONCLUSIVE" if margin_db is None else "PASS" if margin_db >= 0 else "FAIL"


def _holding_share(spectrum: Spectrum, span_hz: Span, share: float) -> Span:
    """The frequencies that leave out equal powers below and above."""
    below_mw, through_mw = np.interp(span_hz, spectrum.edges_hz, spectrum.cumulative_mw)
    wanted_mw = below_mw + (through_mw - below_mw) * np.array([1 - share, 1 + share]) / 2
    low_hz, high_hz = np.interp(wanted_mw, spectrum.cumulative_mw, spectrum.edges_hz)
    return float(low_hz), float(high_hz)
