"""Whose power is a reading over the limit: the transmitter's, or the analyzer's own?

Referred to the input, the analyzer's noise rises with its attenuation and its distortion falls.
The transmitter's emission stays the same. So the same window at two higher attenuations parts them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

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

    def stepped(request: SweepRequest, step_db: float) -> tuple[float, float, float]:
        again = RangeMeasurement(measurement.scan_range)
        at_hz = center_hz, center_hz
        sweep(replace(request, attenuation_db=base_db + step_db, centers_hz=at_hz), again)
        assert again.windows
        spread = ratio(again.windows.spread_db[0])
        return (
            again.windows.level[0] / spread,
            again.windows.level[0],
            again.windows.level[0] * spread,
        )

    # The analyzer's own power is as steady as the carrier, so a quick sweep is tried first.
    slow = final.same_as(np.array([worst]), path)
    steady = FinalMeasurement(measurement, 0.0, base_db).same_as(np.array([worst]), path)
    quick = replace(steady, averages=1)
    far = stepped(quick, steps_db[1])[2] * ratio(c.ATTENUATOR_ERROR_DB)
    noise, distortion = split_by_source([level, stepped(quick, steps_db[0])[0], far], steps_db)
    is_pulsed = distortion < level * (
        1 - ratio(c.ATTENUATOR_ERROR_DB)
    )  # it read higher than before
    if is_pulsed or level - max(noise, 0) - max(distortion, 0) <= 1:
        noise, distortion = split_by_source([level, stepped(slow, steps_db[0])[1], far], steps_db)
    return Shares(max(noise, 0), max(distortion, 0))


def better_attenuation_db(measurement: RangeMeasurement, path: ReceivePath) -> float:
    """That at which the analyzer would add the least to the worst window."""
    windows, shares, worst = measurement.windows, measurement.shares, measurement.worst
    assert windows and shares
    steps_db = np.array(path.attenuations_db)
    gains = to_mw(steps_db - windows.spectra[worst].settings.attenuation_db)
    typical = to_mw(-path.headroom_db(measurement.scan_range, windows.center_hz[worst], steps_db))
    residual = np.maximum(shares.noise * gains + shares.distortion / gains, typical)
    return float(steps_db[np.argmin(residual)])
