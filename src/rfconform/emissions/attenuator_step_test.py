"""Whose power is a reading over the limit: the transmitter's, or the analyzer's own?

Referred to the input, the analyzer's noise rises with its attenuation and its distortion falls.
The transmitter's emission stays the same. So the same window at two higher attenuations parts them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rfconform.analysis.repeatability import lowest
from rfconform.analysis.spectrum import ratio, to_mw
from rfconform.emissions import constants as c
from rfconform.emissions.final_measurement import FinalMeasurement
from rfconform.emissions.range_measurement import RangeMeasurement, Shares
from rfconform.sweeps.planner import SweepRequest
from rfconform.sweeps.receive_path import ReceivePath


def split_by_source(levels: list[float], steps_db: list[float]) -> tuple[float, float]:
    """Noise and distortion in the first level, from: level = emission + noise × g + distortion / g.

    The distortion is taken as of second order, which falls the slowest, so a third is overstated.
    """
    gains = to_mw([0.0, *steps_db])
    terms = np.column_stack((np.ones_like(gains), gains, 1 / gains))
    _, noise, distortion = np.linalg.solve(terms, levels)
    return float(noise), float(distortion)


def step_attenuator(
    final: FinalMeasurement,
    path: ReceivePath,
    sweep: Callable[[SweepRequest, RangeMeasurement], None],
) -> Shares | None:
    """Of the worst window. None if the attenuator has no two steps left."""
    measurement, worst = final.measurement, final.measurement.worst
    assert measurement.windows
    level, center_hz = measurement.windows.level[worst], measurement.windows.center_hz[worst]
    base_db = measurement.windows.spectra[worst].settings.attenuation_db
    higher_db = [db for db in path.attenuations_db if db >= base_db + c.ATTENUATOR_STEPS_DB[0]]
    if len(higher_db) < 2:
        return None
    far_db = next(
        (db for db in higher_db if db >= base_db + c.ATTENUATOR_STEPS_DB[1]), higher_db[-1]
    )
    steps_db = [higher_db[0] - base_db, max(far_db, higher_db[1]) - base_db]

    def stepped(request: SweepRequest, step_db: float) -> float:
        again, at_hz = RangeMeasurement(measurement.scan_range), (center_hz, center_hz)
        sweep(replace(request, attenuation_db=base_db + step_db, centers_hz=at_hz), again)
        assert again.windows
        return float(again.windows.level[0])

    # The analyzer's own power is as steady as the carrier, so quick sweeps are tried first.
    quick = final.quickly(np.array([worst]), path)
    far = stepped(quick, steps_db[1])
    # The analyzer has the benefit of the attenuator's error, and of the steps' own scatter.
    samples = quick.dwell_s * measurement.scan_range.counted_hz
    most = ratio(c.ATTENUATOR_ERROR_DB) / float(lowest(samples))
    for request in quick, final.same_as(np.array([worst]), path):
        noise, distortion = split_by_source([level, stepped(request, steps_db[0]), far], steps_db)
        noise = max(noise, 0)
        shares = Shares(noise * most, max(distortion, 0) * most, noise)
        is_steady = distortion > level * (1 - ratio(c.ATTENUATOR_ERROR_DB))  # or it read higher
        if is_steady and shares.emission_in(level) > 1:
            break
    return shares


def better_attenuation_db(measurement: RangeMeasurement, path: ReceivePath) -> float:
    """That at which the analyzer would add the least to the worst window."""
    windows, shares, worst = measurement.windows, measurement.shares, measurement.worst
    assert windows and shares
    steps_db = np.array(path.attenuations_db)
    gains = to_mw(steps_db - windows.spectra[worst].settings.attenuation_db)
    typical = to_mw(-path.headroom_db(measurement.scan_range, windows.center_hz[worst], steps_db))
    residual = np.maximum(shares.noise * gains + shares.distortion / gains, typical)
    return float(steps_db[np.argmin(residual)])
