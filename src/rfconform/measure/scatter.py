"""How far a reading of noise strays from its true power.

A band's reading is the mean of `samples` = RBW × time independent powers, so it follows a gamma
distribution. Tones do not scatter, but one sweep cannot tell them from noise.
"""

import math

PRECISE_SAMPLES = 1900  # 2σ = 0.2 dB
_SURE_Z, _SURE_TAIL = 3.1, 1e-3


def sigma_db(samples: float) -> float:
    return 10 / math.log(10) / math.sqrt(samples)


def lowest(samples: float) -> float:
    """Reading over true power is below this once in a thousand times."""
    cube = max(_cube_root(samples, -_SURE_Z), 0.0) ** 3
    if samples > 10:
        return cube
    # The cube-root form fails for few samples; there the tail's first term is close.
    return max(cube, float((_SURE_TAIL * math.gamma(samples + 1)) ** (1 / samples)) / samples)


def highest(samples: float, z: float) -> float:
    """Reading over true power is above this as seldom as a normal variable is above `z`."""
    return _cube_root(samples, z) ** 3


def _cube_root(samples: float, z: float) -> float:
    """Wilson and Hilferty: the cube root of a gamma variable is nearly normal."""
    return 1 - 1 / (9 * samples) + z / math.sqrt(9 * samples)


def samples_to_clear(margin_db: float) -> float:
    """Enough samples to show at one go that noise this far under a limit is under it."""
    if margin_db <= 0.5:
        return PRECISE_SAMPLES
    return min((30 / margin_db) ** 2 + 1, PRECISE_SAMPLES)
