"""Why a range is neither a PASS nor a FAIL. Each reason ends with its remedy."""

from dataclasses import replace

import numpy as np

from rfconform.analysis.spectrum import Spectrum, loss_db, ratio, to_db, to_mw
from rfconform.emissions import constants as c
from rfconform.emissions.range_measurement import RangeMeasurement, Shares
from rfconform.emissions.window_power import Windows, is_final, reach_hz, widest_final_rbw_hz
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.scan_ranges import ScanRange
from rfconform.messages import emissions as messages
from rfconform.messages import transmitter_off
from rfconform.problems import Problem


def not_covered(measurement: RangeMeasurement) -> Problem:
    low_hz, high_hz = measurement.gaps_hz[0]
    half_hz = measurement.scan_range.width_hz / 2
    span = format_span(round(low_hz - half_hz, -2), round(high_hz + half_hz, -2))
    for spectrum in measurement.too_sparse:
        if spectrum.low_hz < high_hz and spectrum.high_hz > low_hz:
            return Problem(
                "settings",
                messages.POINTS_TOO_SPARSE(
                    span=span,
                    step=format_hz(round(spectrum.step_hz)),
                    rbw=format_hz(spectrum.rbw_hz),
                ),
            )
    return Problem("coverage", messages.NO_TRACE(span=span))


def of_limit(scan_range: ScanRange, spectrum: Spectrum, at_hz: float, noise_dbm_hz: float) -> float:
    """Noise at the analyzer's input, as a fraction of one window's limit."""
    over_limit_db = noise_dbm_hz + loss_db(spectrum.loss, at_hz) - scan_range.limit_dbm(at_hz)
    return float(to_mw(over_limit_db) * scan_range.counted_hz)


def on_floor(scan_range: ScanRange, windows: Windows, at: int) -> bool:
    """Whether a window is near the analyzer's typical noise."""
    spectrum = windows.spectra[at]
    floor = of_limit(scan_range, spectrum, windows.center_hz[at], spectrum.floor_dbm_hz)
    return bool(windows.level[at] < ratio(c.NEAR_FLOOR_DB) * floor)


def not_the_transmitters(measurement: RangeMeasurement, windows: Windows) -> Problem | None:
    """For a reading over the limit: None once nothing but the emission can explain it."""
    worst = measurement.worst
    spectrum, level, lower = windows.spectra[worst], windows.level[worst], windows.lower[worst]
    shares = measurement.shares or (Shares(0.0, 0.0) if spectrum.saved else None)
    if shares is None:
        return measurement.problem or Problem("floor", messages.ATTENUATION_NOT_STEPPED())
    stated = windows.center_hz[worst], spectrum.residual_noise_dbm_hz
    noise = shares.noise + of_limit(measurement.scan_range, spectrum, *stated)
    shares = replace(shares, noise=noise)
    if shares.emission_in(lower) > 1:
        return None if shares.emission_in_bursts(lower) > 1 else _BETWEEN_BURSTS
    over_db = float(to_db(level))
    if noise + shares.distortion < level / ratio(c.NEAR_FLOOR_DB):
        return Problem("scatter", messages.TOO_LITTLE_OVER(over_db=over_db))
    if noise >= shares.distortion:
        said = messages.OWN_NOISE if measurement.scan_range.loud else transmitter_off.OWN_NOISE
        return Problem("floor", said(over_db=over_db))
    return Problem("distortion", messages.OWN_DISTORTION(over_db=over_db))


_BETWEEN_BURSTS = Problem("signal", messages.BETWEEN_BURSTS())


def contradicted(scan_range: ScanRange, earlier: Windows, now: Windows) -> Problem | None:
    """An emission that one sweep saw and a later one did not has not been shown to pass."""
    top = int(np.argmax(earlier.level + earlier.leakage))
    spectrum, at_hz = earlier.spectra[top], earlier.center_hz[top]
    later = now.spectra[min(np.searchsorted(now.center_hz, at_hz), len(now.level) - 1)]
    near_hz = scan_range.width_hz + reach_hz(spectrum)
    inside = scan_range.low_hz + near_hz < at_hz < scan_range.high_hz - near_hz
    seen = earlier.level[top] + earlier.leakage[top] if inside else earlier.lower[top]
    # The mean over whole periods explains what a quicker sweep saw.
    explained = later.rbws_per_period and not spectrum.rbws_per_period and not spectrum.saved
    # A peak detector reads a pulse at its height, so it can only show what a quick sweep missed.
    missed = spectrum.rbws_per_period and not later.rbws_per_period
    if seen <= 1 or explained or (spectrum.bound_only and not missed):
        return None

    def total(windows: Windows) -> float:
        near = windows[abs(windows.center_hz - at_hz) <= near_hz]
        widths_hz = np.gradient(near.center_hz) if len(near.level) > 1 else 1.0
        return float(np.sum(near.level * widths_hz))

    # With more attenuation the analyzer's noise is higher, and with less its distortion.
    step_db = (spectrum.settings.attenuation_db or 0) - (later.settings.attenuation_db or 0)
    allowed_db = c.MARGIN_DB + earlier.spread_db[top] + max(step_db, -2 * step_db)
    allowed_db += c.WIDE_MARGIN_DB * spectrum.bound_only  # the peaks of noise
    if total(earlier) <= total(now) * ratio(allowed_db):
        return None
    return Problem("scatter", messages.SWEEPS_DISAGREE(at=format_hz(round(at_hz))))


def in_doubt(scan_range: ScanRange, windows: Windows) -> Problem | None:
    """For readings of which none is surely over the limit: None if all are surely accepted."""
    worst = int(np.argmax(windows.upper))
    if windows.upper[worst] <= scan_range.accepted:
        return None
    spectrum, at = windows.spectra[worst], format_hz(round(windows.center_hz[worst]))
    rbw = format_hz(spectrum.rbw_hz)
    if windows.upper[worst] <= 1:
        floor = on_floor(scan_range, windows, worst)
        text = messages.INSIDE_GUARD_ON_FLOOR if floor else messages.INSIDE_GUARD
        return Problem("guard", text(at=at, guard_db=scan_range.guard_db))
    if not spectrum.saved and on_floor(scan_range, windows, worst) and not windows.measured[worst]:
        return Problem("floor", messages.FLOOR_TOO_NEAR(at=at))
    if not is_final(spectrum, scan_range):
        narrow_hz = widest_final_rbw_hz(scan_range, c.CHANNEL_RBW_SHARE)
        return Problem(
            "settings",
            messages.READS_HIGH(
                at=at,
                detector=spectrum.settings.detector,
                rbw=rbw,
                needed_rbw=format_hz(round(narrow_hz)),
            ),
        )
    if to_db(1 + windows.leakage[worst] / windows.level[worst]) > windows.spread_db[worst]:
        return Problem("edge", messages.ON_THE_EDGE(rbw=rbw, at=at))
    return Problem("scatter", messages.TOO_BRIEF(at=at, spread_db=windows.spread_db[worst]))
