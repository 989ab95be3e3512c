"""What the report plots: power against a limit, the spectrum round the carriers, and zero span."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rfconform.analysis.spectrum import Spectrum, to_db
from rfconform.bench.roles import Floats
from rfconform.emissions.window_power import Windows
from rfconform.limits.requirements import Span
from rfconform.limits.scan_ranges import ScanRange
from rfconform.results import Curve

_CURVE_POINTS = 200  # at most, along one range
_SPECTRUM_POINTS = 520  # and in a plot of the spectrum or against time


def limit_curve(scan_range: ScanRange, windows: Windows) -> Curve:
    """Thinned to the worst window of each stretch, so that no peak is dropped."""
    level = np.minimum(windows.level + windows.leakage, windows.upper)
    count = len(level)
    each = -(-count // _CURVE_POINTS)
    stretches = np.pad(level, (0, -count % each)).reshape(-1, each)
    kept = np.unique([0, *(stretches.argmax(axis=1) + np.arange(0, count, each)), count - 1])
    limit_dbm = scan_range.limit_dbm(windows.center_hz[kept])
    return Curve(
        scan_range.kind,
        scan_range.width_hz,
        windows.center_hz[kept].round().tolist(),
        (to_db(level[kept]) + limit_dbm).round(2).tolist(),
        limit_dbm.round(2).tolist(),
    )


def spectrum_curves(
    kind: str, spectra: Sequence[Spectrum], span_hz: Span, shown_hz: Sequence[Span]
) -> Iterator[Curve]:
    """The power in equal bands side by side, each from its sharpest trace. A gap stays a gap."""
    least_hz = (span_hz[1] - span_hz[0]) / _SPECTRUM_POINTS
    decade_hz = 10.0 ** math.floor(math.log10(least_hz))
    band_hz = next(n * decade_hz for n in (1, 2, 5, 10) if n * decade_hz >= least_hz)
    low_hz = np.arange(span_hz[0], span_hz[1] - band_hz / 2, band_hz, dtype=np.float64)
    high_hz, level_mw = low_hz + band_hz, np.full(len(low_hz), np.nan)
    wanted = np.any([(high_hz > low) & (low_hz < high) for low, high in shown_hz], axis=0)
    for spectrum in sorted(spectra, key=lambda each: (max(each.rbw_hz, band_hz), -each.dwell_s)):
        new = wanted & (low_hz >= spectrum.low_hz) & (high_hz <= spectrum.high_hz)
        if new.any() and not spectrum.bound_only:
            level_mw[new] = spectrum.over_one_period().band_mw(low_hz[new], high_hz[new])
            wanted = wanted & ~new
    known = np.flatnonzero(level_mw > 0)
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(run) > 1:
            at_hz, level_dbm = (low_hz[run] + band_hz / 2).round(), to_db(level_mw[run]).round(1)
            yield Curve(kind, band_hz, at_hz.tolist(), level_dbm.tolist(), [], view="spectrum")


def time_curve(kind: str, at_hz: float, rbw_hz: float, level_mw: Floats, point_s: float) -> Curve:
    """A zero-span trace, thinned with its peaks kept."""
    each = -(-len(level_mw) // _SPECTRUM_POINTS)
    peaks_mw = level_mw[: len(level_mw) // each * each].reshape(-1, each).max(axis=1)
    level_dbm, step_s = to_db(peaks_mw).round(1).tolist(), point_s * each
    return Curve(kind, rbw_hz, [round(at_hz)], level_dbm, [], view="time", step_s=step_s)
