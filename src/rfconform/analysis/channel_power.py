"""A carrier in a spectrum: its power, the span that it occupies, and whether it is as planned."""

from collections.abc import Sequence

import numpy as np

from rfconform.analysis.spectrum import Spectrum, to_db, to_mw
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Carrier, Span
from rfconform.messages import analysis as messages
from rfconform.problems import Problem

CARRIER_SAMPLES = 25_000  # 2σ = 0.05 dB
_ABSENT_DB = 20.0
_LEAST_FILL = 0.7  # of the channel; NR fills 0.79 or more


def power_dbm(spectrum: Spectrum, carrier: Carrier) -> float:
    return float(to_db(spectrum.band_mw(*carrier.span_hz)))


def total_dbm(powers_dbm: Sequence[float]) -> float:
    return float(to_db(to_mw(powers_dbm).sum()))


def absent_carrier(read_dbm: float, carrier: Carrier) -> Problem | None:
    if read_dbm >= carrier.power_dbm - _ABSENT_DB:
        return None
    at = format_hz(carrier.center_hz)
    return Problem(
        "carrier", messages.NO_CARRIER(at=at, read_dbm=read_dbm, planned_dbm=carrier.power_dbm)
    )


def missing_carrier(spectrum: Spectrum, carrier: Carrier, *, fills_channel: bool) -> Problem | None:
    """Absent, off its centre, or of another width."""
    if problem := absent_carrier(power_dbm(spectrum, carrier), carrier):
        return problem
    low_hz, high_hz = occupied_span_hz(spectrum, carrier.span_hz, 0.98)
    off_hz, fill = (
        (low_hz + high_hz) / 2 - carrier.center_hz,
        (high_hz - low_hz) / carrier.bandwidth_hz,
    )
    if fills_channel and (abs(off_hz) > carrier.bandwidth_hz / 100 + 30e3 or fill < _LEAST_FILL):
        return Problem(
            "carrier",
            messages.CARRIER_MISPLACED(
                width=format_hz(carrier.bandwidth_hz),
                at=format_hz(carrier.center_hz),
                low=format_hz(round(low_hz, -5)),
                high=format_hz(round(high_hz, -5)),
            ),
        )
    return None


def occupied_span_hz(spectrum: Spectrum, span_hz: Span, share: float) -> Span:
    """The frequencies that leave out equal powers below and above."""
    below_mw, through_mw = np.interp(span_hz, spectrum.edges_hz, spectrum.cumulative_mw)
    wanted_mw = below_mw + (through_mw - below_mw) * np.array([1 - share, 1 + share]) / 2
    low_hz, high_hz = np.interp(wanted_mw, spectrum.cumulative_mw, spectrum.edges_hz)
    return float(low_hz), float(high_hz)
