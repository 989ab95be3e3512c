"""The one sweep loop: ask each range what it needs, plan the sweeps, and take them."""

from collections.abc import Callable, Sequence

from rfconform.analysis.spectrum import Spectrum
from rfconform.emissions.final_measurement import FinalMeasurement
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.problems import Unmeasured
from rfconform.sweeps.planner import plan_sweeps
from rfconform.sweeps.sweeper import Sweeper


def measure_ranges(
    measurements: Sequence[RangeMeasurement],
    sweeper: Sweeper,
    spectra: list[Spectrum],
    *,
    fast: bool,
    after_sweep: Callable[[float], None],
) -> None:
    """Sweep until no survey can learn more. `spectra` serve all that they can, and are added to."""
    dwells = [
        FinalMeasurement(measurement, sweeper.path, fast=fast) for measurement in measurements
    ]

    def offer(spectrum: Spectrum, owners: Sequence[FinalMeasurement] = ()) -> None:
        for dwell in dwells:
            if dwell in owners or dwell.can_use(spectrum):
                dwell.measurement.add(spectrum)

    for spectrum in spectra:
        offer(spectrum)
    while requests := {request: dwell for dwell in dwells for request in dwell.next(sweeper.path)}:
        for planned in plan_sweeps(
            requests, sweeper.path, bridge=fast, now_db=sweeper.attenuation_db
        ):
            owners = [requests[request] for request in planned.requests]
            try:
                spectra.append(sweeper.take(planned))
            except Unmeasured as error:
                for dwell in owners:
                    dwell.measurement.problem = error.problem
            else:
                offer(spectra[-1], owners)
                after_sweep(planned.time_s)
