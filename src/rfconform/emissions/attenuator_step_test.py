"""Whose power is a reading: the transmitter's, or the analyzer's own?

Referred to the input, the analyzer's noise rises with its attenuation and its distortion falls.
The transmitter's emission holds still. So the same sweep at two higher attenuations parts them.
"""

from dataclasses import dataclass

import numpy as np

from rfconform.analysis.spectrum import loss_db, to_mw
from rfconform.emissions.range_measurement import Windows
from rfconform.emissions.readings import Readings

_UNSEEN = 0.11  # of the limit: the doubt that the steps leave even where there is no distortion
_STEP_ERROR = 0.07  # an attenuator's step is good to about 0.3 dB
_SIGMAS = 4
_NEAR_FLOOR = 10.0  # within this of the floor, a reading is 0.4 dB or more too high


@dataclass(frozen=True)
class Shares:
    """Of the worst band's reading, as fractions of its limit."""

    transmitter: float
    noise: float
    distortion: float
    surely_transmitter: float  # once the analyzer has had the benefit of every doubt


def split_by_source(bands: Windows) -> Shares | None:
    """None where the attenuation has not been stepped."""
    worst = bands.worst
    base, center_hz = bands.readings_at(worst), bands.center_hz[worst]
    steps = {  # by gain; of two sweeps at one attenuation, the slower
        _gain(each, base): _level_and_samples(each, center_hz)
        for each in sorted(bands.steps, key=lambda each: each.rank)
        if each.is_step_of(base)
    }
    if len(steps) < 2:
        return None
    level = float(bands.level[worst])
    stepped = [(gain, *steps[gain]) for gain in (min(steps), max(steps))]
    gains, levels, samples = np.array([(1.0, level, bands.samples[worst]), *stepped]).T
    # Distortion is taken as of second order, which falls the slowest, so the third is overstated.
    solve = np.linalg.inv(np.column_stack((np.ones(3), gains, 1 / gains)))[1:]
    sigmas = np.sqrt((solve * levels) ** 2 @ (1 / samples))
    noise, distortion = np.maximum(solve @ levels, 0).tolist()
    # Without the benefit of the doubt, a high floor would fail by its scatter alone.
    most = np.maximum(solve @ levels * (1 + _STEP_ERROR) + _SIGMAS * sigmas - (0, _UNSEEN), 0)
    return Shares(level - noise - distortion, noise, distortion, level - float(most.sum()))


def on_floor(bands: Windows) -> bool:
    """Whether the worst band, being under its limit, is near the analyzer's typical noise."""
    floor = of_limit(bands, bands.readings_at(bands.worst).spectrum.floor_dbm_hz)
    return bool(bands.level[bands.worst] < min(_NEAR_FLOOR * floor, 1))


def of_limit(bands: Windows, noise_dbm_hz: float) -> float:
    """Noise at the analyzer's input, as a fraction of the worst band's limit."""
    worst = bands.worst
    spectrum = bands.readings_at(worst).spectrum
    at_port_dbm_hz = noise_dbm_hz + loss_db(spectrum.loss, bands.center_hz[worst])
    return float(to_mw(at_port_dbm_hz) * bands.scan_range.counted_hz / bands.limit_mw[worst])


def _gain(readings: Readings, base: Readings) -> float:
    return float(10 ** ((readings.attenuation_db - base.attenuation_db) / 10))


def _level_and_samples(readings: Readings, center_hz: float) -> tuple[float, float]:
    band = np.argmin(abs(readings.center_hz - center_hz))
    return readings.level_mw[band] / readings.limit_mw[band], readings.samples[band]
