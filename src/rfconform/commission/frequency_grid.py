"""Where to measure a loss, so that straight lines between the points hold."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from rfconform.bench.roles import Floats
from rfconform.commission.receivers import Reading
from rfconform.formats.loss import Loss

MOST_ADDED = 3000
_BEND_DB = 0.1  # of a point, off the line through its neighbours; a line then errs by a quarter
_FINEST_HZ = 100e3
_GOLDEN = (math.sqrt(5) - 1) / 2


def first_grid(low_hz: float, high_hz: float, step_hz: float, stated: Loss) -> list[float]:
    """Unevenly spaced, so that no ripple falls in step with it. It holds a filter's corners."""
    count = max(math.ceil((high_hz - low_hz) / step_hz), 4)
    inner = np.arange(1, count)
    even_hz = low_hz + (inner + 0.5 * (inner * _GOLDEN % 1 - 0.5)) * (high_hz - low_hz) / count
    octaves_hz = low_hz * 2.0 ** np.arange(1, math.log2(even_hz[0] / low_hz))
    steep = np.flatnonzero(abs(np.diff(stated.values_db)) > 3)
    corners_hz = [stated.knots_hz[at] for at in (*steep, *(steep + 1))]
    inner_hz = {_tunable(hz) for hz in (*even_hz, *octaves_hz, *corners_hz)}
    return [low_hz, *sorted(hz for hz in inner_hz if low_hz < hz < high_hz), high_hz]


def refined(
    grid_hz: Iterable[float], read: Callable[[float], Reading]
) -> tuple[dict[float, Reading], bool]:
    """Readings by rising frequency, and whether the curve came to rest."""
    readings = {at_hz: read(at_hz) for at_hz in grid_hz}
    most = len(readings) + MOST_ADDED
    while (wanted_hz := _between(readings)) and len(readings) + len(wanted_hz) <= most:
        readings |= {at_hz: read(at_hz) for at_hz in wanted_hz}
        readings = dict(sorted(readings.items()))
    return readings, not wanted_hz


def _between(readings: dict[float, Reading]) -> list[float]:
    """The middles of the steps beside a bend, and of those in which the tone is lost."""
    at_hz = np.array(list(readings))
    level_dbm = np.array([each.level_dbm for each in readings.values()])
    sigma_db = np.array([each.sigma_db for each in readings.values()])
    steps_hz = np.diff(at_hz)
    share = steps_hz[:-1] / (steps_hz[:-1] + steps_hz[1:])
    line_dbm = level_dbm[:-2] + share * (level_dbm[2:] - level_dbm[:-2])
    # Beside a close neighbour, a bend shows less than it errs in the longer step.
    off_db = abs(level_dbm[1:-1] - line_dbm) - 4 * sigma_db[1:-1]
    bent = off_db > _BEND_DB * np.maximum(4 * share * (1 - share), 0.5)
    lost = np.isnan(level_dbm)
    split = np.append(bent, False) | np.append(False, bent) | (lost[1:] != lost[:-1])
    split &= steps_hz > 2 * np.clip(at_hz[:-1] / 20, 1e3, _FINEST_HZ)
    middles_hz: Floats = (at_hz[:-1] + steps_hz / 2)[split]
    return [hz for hz in map(_tunable, middles_hz) if hz not in readings]


def _tunable(frequency_hz: float) -> float:
    return float(round(frequency_hz, -3))  # a sensor is told whole kHz
