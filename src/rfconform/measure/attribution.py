"""Whose power is a reading: the transmitter's, or the analyzer's own?

Referred to the input, the analyzer's noise rises with its attenuation and its distortion falls.
The transmitter's emission holds still. So the same sweep at two higher attenuations parts them.
"""

import math
from dataclasses import dataclass

import numpy as np

from rfconform.measure.readings import Readings
from rfconform.measure.spectrum import loss_db, to_mw
from rfconform.measure.survey import Bands

_STEP_ERROR = 0.07  # an attenuator's step is good to about 0.3 dB


@dataclass(frozen=True)
class Shares:
    """Of the worst band's reading, as fractions of its limit."""

    transmitter: float
    noise: float
    distortion: float


def attribute(bands: Bands) -> Shares | None:
    """None where the attenuation has not been stepped."""
    worst = bands.worst
    base, center_hz = bands.readings_at(worst), bands.center_hz[worst]
    steps = sorted(
        (_gain(each, base), *_level_and_samples(each, center_hz))
        for each in bands.steps
        if each.is_step_of(base)
    )
    if not steps:
        return None
    level = float(bands.level[worst])
    far_gain, far_level, far_samples = steps[-1]
    noise = min(max((far_level - level) / (far_gain - 1), 0.0), level)
    gain, stepped_level, samples = steps[0]
    # As second-order distortion, which falls the slowest: a third-order product is overstated.
    fall = level + noise * (gain - 1) - stepped_level
    sigma = math.hypot(level / math.sqrt(bands.samples[worst]), stepped_level / math.sqrt(samples))
    distortion = (fall * (1 + _STEP_ERROR) + 4 * sigma) / (1 - 1 / gain) * (fall > 2.6 * sigma)
    # The analyzer gets the benefit of the doubt, or a high floor would fail by its scatter alone.
    noise *= 1 + _STEP_ERROR + 4 * math.sqrt(1 / far_samples + 1 / base.swept_samples)
    return Shares(level - noise - distortion, noise, distortion)


def of_limit(bands: Bands, noise_dbm_hz: float) -> float:
    """Noise at the analyzer's input, as a fraction of the worst band's limit."""
    worst = bands.worst
    spectrum = bands.readings_at(worst).spectrum
    at_port_dbm_hz = noise_dbm_hz + loss_db(spectrum.loss, bands.center_hz[worst])
    return float(to_mw(at_port_dbm_hz) * bands.target.counted_hz / bands.limit_mw[worst])


def _gain(readings: Readings, base: Readings) -> float:
    return float(10 ** ((readings.attenuation_db - base.attenuation_db) / 10))


def _level_and_samples(readings: Readings, center_hz: float) -> tuple[float, float]:
    band = np.argmin(abs(readings.center_hz - center_hz))
    return readings.level_mw[band] / readings.limit_mw[band], readings.samples[band]
