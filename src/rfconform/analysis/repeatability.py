"""How far a reading of noise strays from its true power.

A band's reading is the mean of `samples` = RBW × time independent powers, so it follows a gamma
distribution. Noise that fills only part of the band is seen for only part of the time.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.roles import Floats

PRECISE_SAMPLES = 1900  # 2σ = 0.2 dB
_SURE_Z, _SURE_TAIL = 3.1, 1e-3
_FEW = np.geomspace(1, 10, 20)
# For few samples the cube-root form fails, and the first term of the tail's series is close.
_LOWEST_OF_FEW = np.array([(_SURE_TAIL * math.gamma(n + 1)) ** (1 / n) / n for n in _FEW])
_TELLS_TONES = 1000  # with fewer samples, noise too often looks as smooth as a tone
_THIRD_VARIANCE = 20  # of a third difference of independent values: 1 + 9 + 9 + 1
_CAUTION = 30  # a band's few bins may look this much smoother than its noise is


def sigma_db(samples: float) -> float:
    return 10 / math.log(10) / math.sqrt(samples)


def lowest(samples: ArrayLike) -> Floats:
    """Reading over true power is below this once in a thousand times."""
    samples = np.asarray(samples, dtype=np.float64)
    few = np.interp(samples, _FEW, _LOWEST_OF_FEW)
    return np.asarray(np.maximum(_cube_root(samples, -_SURE_Z) ** 3, few))


def highest(samples: ArrayLike, z: float) -> Floats:
    """Reading over true power is above this as seldom as a normal variable is above `z`."""
    return _cube_root(np.asarray(samples, dtype=np.float64), z) ** 3


def _cube_root(samples: Floats, z: float) -> Floats:
    """Wilson and Hilferty: the cube root of a gamma variable is nearly normal."""
    return np.asarray(1 - 1 / (9 * samples) + z / np.sqrt(9 * samples))


def samples_to_clear(margin_db: float) -> float:
    """Enough samples to show at one go that noise this far under a limit is under it.

    That is where the margin is 7σ, which leaves room for the luckiest of many bands.
    """
    if margin_db <= 0.5:
        return PRECISE_SAMPLES
    return min((30 / margin_db) ** 2 + 1, PRECISE_SAMPLES)


def samples_in(spectrum: Spectrum, low_hz: Floats, high_hz: Floats, most: float) -> Floats:
    """The samples that count in each band: `most` for flat noise or a tone, else fewer."""
    edges_hz, level_mw = spectrum.edges_hz, spectrum.level_mw
    bin_samples = spectrum.samples_per_hz * spectrum.step_hz

    def summed(values: Floats) -> Floats:
        cumulative = np.concatenate(([0.0], np.cumsum(values)))
        total = np.interp(high_hz, edges_hz, cumulative) - np.interp(low_hz, edges_hz, cumulative)
        return np.asarray(np.maximum(total, 1e-15 * cumulative[-1] + 1e-100))

    # A bin's own scatter swells its square.
    squares = summed(level_mw**2)
    samples = bin_samples * summed(level_mw) ** 2 / squares * (1 + 1 / max(bin_samples, 1))
    lag = math.ceil(1 / bin_samples)
    if most >= _TELLS_TONES and len(level_mw) > 3 * lag:
        # In dB a tone is a parabola, whose third differences vanish. Those of noise do not.
        log = np.log(np.maximum(level_mw, 1e-40))
        third = log[3 * lag :] - 3 * log[2 * lag : -lag] + 3 * log[lag : -2 * lag] - log[: -3 * lag]
        third = np.pad(third, (3 * lag // 2, 3 * lag - 3 * lag // 2), mode="edge")
        roughness = (
            summed((level_mw * third) ** 2) / squares / _THIRD_VARIANCE * max(bin_samples, 1)
        )
        samples = samples / np.clip(_CAUTION * roughness, 1e-9, 1)
    return np.asarray(np.clip(samples, 1.0, most))
