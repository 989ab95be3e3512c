"""How far a reading strays from its true power.

A reading of noise is the mean of `samples` = RBW × time independent powers, so it follows a gamma
distribution. Where a sweep was repeated, the readings' own spread tells instead.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from rfconform.bench.roles import Floats

PRECISE_SAMPLES = 1900  # 2σ = 0.2 dB
SURE_Z = 3.1  # a normal variable exceeds this once in a thousand times
OF_MANY_Z = 4.5  # and the highest of 300 such variables exceeds this as seldom
_LOWEST = 1e-3  # one sample reads under this share of its mean once in a thousand times


def sigma_db(samples: float) -> float:
    return 10 / math.log(10) / math.sqrt(samples)


def lowest(samples: ArrayLike) -> Floats:
    """Reading over true power is below this once in a thousand times."""
    return np.maximum(_quantile(samples, -SURE_Z), _LOWEST)


def highest(samples: ArrayLike) -> Floats:
    """Reading over true power is as seldom above this, though it be the highest of many."""
    return _quantile(samples, OF_MANY_Z)


def _quantile(samples: ArrayLike, z: float) -> Floats:
    """Wilson and Hilferty: the cube root of a gamma variable is nearly normal."""
    variance = 1 / (9 * np.asarray(samples, dtype=np.float64))
    return np.asarray((1 - variance + z * np.sqrt(variance)) ** 3)


def student_t(count: int) -> float:
    """What stands for SURE_Z when σ is estimated from this many readings, three or more."""
    freedom = count - 1
    return math.sqrt(freedom * math.expm1(SURE_Z**2 * (freedom - 1.5) / (freedom - 1) ** 2))
