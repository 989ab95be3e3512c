"""The two stages on a bench: the prescan of all ranges, and then each one's final measurement."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rfconform.analysis.bursts import WATCHED_PERIODS, share_between_bursts
from rfconform.analysis.spectrum import Spectrum, averaged
from rfconform.emissions import constants as c
from rfconform.emissions.attenuator_step_test import better_attenuation_db, step_attenuator
from rfconform.emissions.final_measurement import FinalMeasurement
from rfconform.emissions.prescan_rbw import Guarantee, prescan_requests
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.problems import Unmeasured
from rfconform.sweeps.planner import SweepRequest, plan_sweeps
from rfconform.sweeps.sweeper import Sweeper


class SweepLoop:
    """For one step. `after_sweep` is given each sweep's time, and may raise Unmeasured."""

    def __init__(
        self, sweeper: Sweeper, guarantee: Guarantee, after_sweep: Callable[[float], None]
    ) -> None:
        self._sweeper, self._guarantee, self._after_sweep = sweeper, guarantee, after_sweep
        self._spectra: list[Spectrum] = []

    def measure(self, measurements: Sequence[RangeMeasurement]) -> None:
        path = self._sweeper.path
        finals = [
            FinalMeasurement(each, self._guarantee.period_s, path.attenuation_for(each.scan_range))
            for each in measurements
        ]
        self._sweep(
            {
                request: final.measurement
                for final in finals
                for request in prescan_requests(
                    final.measurement.scan_range, path, final.attenuation_db, self._guarantee
                )
            }
        )
        for final in finals:
            if final.measurement.windows and not final.measurement.problem:
                self._finish(final)

    def _finish(self, final: FinalMeasurement) -> None:
        measurement, tried_db = final.measurement, [final.attenuation_db]
        for _ in range(c.MOST_ATTENUATIONS):
            for _ in range(c.MOST_ROUNDS):
                if measurement.problem or not (requests := final.next_requests(self._sweeper.path)):
                    break
                self._sweep(dict.fromkeys(requests, measurement))
            windows, path = measurement.windows, self._sweeper.path
            if measurement.problem or not windows or windows.lower.max() <= 1:
                return
            try:
                measurement.shares = shares = step_attenuator(final, path, self._sweep_again)
                if not shares:
                    return
                if windows.lower[measurement.worst] - shares.noise - shares.distortion > 1:
                    self._look_between_bursts(measurement)
                    return
            except _SweepFailed as error:
                measurement.shares, measurement.problem = None, error.problem
                return
            final.attenuation_db = better_attenuation_db(measurement, path)
            if final.attenuation_db in tried_db or len(tried_db) == c.MOST_ATTENUATIONS:
                return
            tried_db.append(final.attenuation_db)
            measurement.shares = None
            again = windows.measured & (windows.upper > measurement.scan_range.aim)
            again[measurement.worst] = True
            self._sweep(dict.fromkeys(final.again(again, path), measurement))

    def _look_between_bursts(self, measurement: RangeMeasurement) -> None:
        """A level was divided by the duty. That overstates what goes on in the pauses too."""
        bursts, windows, worst = self._sweeper.path.bursts, measurement.windows, measurement.worst
        if not bursts.period_s:
            return
        assert windows and measurement.shares
        spectrum, half_hz = windows.spectra[worst], measurement.scan_range.width_hz / 2
        inside = abs(spectrum.frequency_hz - windows.center_hz[worst]) <= half_hz
        at_hz = spectrum.frequency_hz[np.argmax(spectrum.over_one_period().level_mw * inside)]
        settings = at_hz, spectrum.rbw_hz, WATCHED_PERIODS * bursts.period_s
        try:
            trace = self._sweeper.zero_span(*settings, spectrum.settings.attenuation_db)
        except Unmeasured as error:
            raise _SweepFailed(error.problem) from None
        in_pauses = float(windows.level[worst]) * share_between_bursts(*trace, bursts)
        measurement.shares = replace(measurement.shares, between_bursts=in_pauses)

    def _sweep_again(self, request: SweepRequest, measurement: RangeMeasurement) -> None:
        self._sweep({replace(request, alone=True): measurement})
        if measurement.problem:
            raise _SweepFailed(measurement.problem)

    def _sweep(self, owners: dict[SweepRequest, RangeMeasurement]) -> None:
        """A trace that this step has taken already serves every request that it can."""
        wanted = []
        for request, measurement in owners.items():
            if known := next(filter(request.is_met_by, reversed(self._spectra)), None):
                measurement.add(known, request.centers_hz)
            else:
                wanted.append(request)
        sweeper = self._sweeper
        for planned in plan_sweeps(wanted, sweeper.path, now_db=sweeper.attenuation_db):
            sweeps = []
            for _ in range(planned.averages):
                try:
                    sweeps.append(sweeper.take(planned))
                except Unmeasured as error:
                    for request in planned.requests:
                        owners[request].problem = error.problem
                    break
                self._after_sweep(planned.time_s / planned.averages)
            else:
                self._spectra.append(averaged(sweeps))
                for request in planned.requests:
                    owners[request].add(self._spectra[-1], planned.centers_hz(request))


class _SweepFailed(Unmeasured):
    """One of a test before a FAIL. Only that range is spoilt."""
