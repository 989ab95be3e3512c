"""Why a survey is neither a PASS nor a FAIL. Each reason ends with its remedy."""

import numpy as np

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import to_db
from rfconform.emissions.attenuator_step_test import of_limit, on_floor, split_by_source
from rfconform.emissions.range_measurement import RangeMeasurement, Windows
from rfconform.formats.units import format_hz, format_span
from rfconform.problems import Problem

_CLEARLY_OVER = 1.1
_HALF_DB = 10**0.05


def not_covered(measurement: RangeMeasurement) -> Problem:
    low_hz, high_hz = measurement.gaps_hz[0]
    half_hz = measurement.scan_range.width_hz / 2
    span = format_span(round(low_hz - half_hz, -2), round(high_hz + half_hz, -2))
    for spectrum in measurement.too_sparse:
        if spectrum.low_hz < high_hz and spectrum.high_hz > low_hz:
            return Problem(
                "settings",
                f"The trace over {span} has a point every {format_hz(round(spectrum.step_hz))} "
                f"with an RBW of {format_hz(spectrum.rbw_hz)}, so an emission can hide between "
                "points. Sweep with more points or less span: two points per RBW.",
            )
    return Problem("coverage", f"No trace covers {span}. Add one that does.")


def not_the_transmitters(
    bands: Windows, measurement: RangeMeasurement, must_step: bool
) -> Problem | None:
    """For a reading over the limit: None once the bench's own power cannot explain it."""
    shares = split_by_source(bands)
    if shares is None and must_step:
        return measurement.problem or Problem(
            "floor",
            "The reading is over the limit, but the attenuation could not be stepped to tell it "
            "from the analyzer's own. Put more loss before the analyzer.",
        )
    level = float(bands.level[bands.worst])
    # A saved trace's floor is only assumed, and gives way to one that was measured.
    noise_dbm_hz = bands.readings_at(bands.worst).spectrum.residual_noise_dbm_hz
    stated = of_limit(bands, noise_dbm_hz) if must_step or shares is None else 0.0
    surely = shares.surely_transmitter if shares else float(bands.least[bands.worst])
    if surely - stated > 1:
        return None
    noise, distortion = (stated + shares.noise, shares.distortion) if shares else (stated, 0.0)
    over_db = float(to_db(level))
    if noise + distortion < level / 10:
        return Problem(
            "scatter",
            f"The reading is {over_db:.2f} dB over the limit, which is too little to tell from "
            "the bench's own share in it. Lower the emission, or use a route with less loss.",
        )
    own = "noise" if noise >= distortion else "distortion"
    return Problem(
        "floor" if own == "noise" else "distortion",
        f"The bench's own {own} can explain the reading, which is over the limit. At "
        f"least {over_db:.1f} dB of dynamic range is missing. Add a route with a "
        "filter that rejects the carrier" + (", and with less loss." if own == "noise" else "."),
    )


def contradicted(bands: Windows) -> Problem | None:
    """An emission that one sweep saw and a better one did not has not been shown to pass."""
    for each in bands.readings:
        least = each.lower_mw / each.limit_mw / repeatability.highest(each.samples, z=6)
        at_hz = each.center_hz[least.argmax()]
        if least.max() <= _CLEARLY_OVER or each.in_skirt:
            continue
        band = min(int(np.searchsorted(bands.center_hz, at_hz)), len(bands.level) - 1)
        # With more attenuation the analyzer's noise is higher, and with less its distortion.
        gain = 10 ** ((each.attenuation_db - bands.readings_at(band).attenuation_db) / 10)
        if least.max() > _CLEARLY_OVER * bands.upper_bound[band] * max(gain, gain**-2):
            return Problem(
                "scatter",
                f"One sweep read over the limit at {format_hz(round(at_hz))} and another under "
                "it. The emission, or the carrier, comes and goes. Make the transmitter steady, "
                "and measure again.",
            )
    return None


def in_doubt(bands: Windows) -> Problem | None:
    """For readings of which none is surely over the limit: None if all are surely accepted."""
    worst, scan_range = int(np.argmax(bands.upper_bound)), bands.scan_range
    if bands.upper_bound[worst] <= scan_range.accepted * (1 + 1e-9):
        return None
    readings, at = bands.readings_at(worst), format_hz(round(bands.center_hz[worst]))
    settings, rbw = readings.spectrum.settings, format_hz(readings.spectrum.rbw_hz)
    if bands.upper_bound[worst] <= 1:
        remedy = "Lower the emission, or the measurement's uncertainty."
        if on_floor(bands):
            remedy = "That is near the analyzer's own noise: add a route with less loss."
        guard = f"by less than the guard of {scan_range.guard_db:.2f} dB"
        return Problem("guard", f"Under the limit at {at}, but {guard}. {remedy}")
    if readings.spectrum.bound_only or readings.wide or readings.in_skirt:
        narrow_hz = min(scan_range.width_hz / 10, *scan_range.skirt_free_rbws_hz)
        return Problem(
            "settings",
            f"Not clearly under the limit at {at} with detector {settings.detector} and an RBW of "
            f"{rbw}, which read high there and cannot prove a failure. Sweep with the RMS "
            f"detector and an RBW of {format_hz(round(narrow_hz))} or less.",
        )
    scatters = 1 if bands.precise[worst] else repeatability.highest(bands.samples[worst], z=3)
    if bands.upper[worst] > max(_HALF_DB * scatters * bands.lower[worst], 1):
        return Problem(
            "edge",
            f"At an RBW of {rbw}, an emission near {at} cannot be placed inside or outside the "
            "measurement band. Look at it with a narrower RBW.",
        )
    return Problem(
        "scatter",
        f"Too near the limit at {at} for the time spent there: the reading scatters by "
        f"{2 * repeatability.sigma_db(bands.samples[worst]):.1f} dB (2σ). Sweep it more slowly.",
    )
