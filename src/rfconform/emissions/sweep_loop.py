"""The two stages on a bench: the prescan of all ranges, and then each one's final measurement."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rfconform.analysis.bursts import WATCHED_PERIODS, comes_and_goes, share_between_bursts
from rfconform.analysis.spectrum import Spectrum, averaged, loss_db, to_mw
from rfconform.bench.roles import Floats
from rfconform.emissions import constants as c
from rfconform.emissions.attenuator_step_test import better_attenuation_db, step_attenuator
from rfconform.emissions.curves import time_curve
from rfconform.emissions.final_measurement import FinalMeasurement
from rfconform.emissions.prescan_rbw import Guarantee, prescan_requests
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.emissions.window_power import counted
from rfconform.problems import Unmeasured
from rfconform.results import Curve
from rfconform.sweeps.planner import SweepRequest, cost_s, plan_sweeps
from rfconform.sweeps.sweeper import Sweeper


class SweepLoop:
    """For one step. `before_sweep` may raise Unmeasured, which spoils the whole step."""

    def __init__(
        self, sweeper: Sweeper, guarantee: Guarantee, before_sweep: Callable[[], None]
    ) -> None:
        self._sweeper, self._guarantee, self._before_sweep = sweeper, guarantee, before_sweep
        self._spectra: list[Spectrum] = []
        self._zero_spans: dict[tuple[float, ...], tuple[Floats, float]] = {}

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

    def against_time(self, failed: RangeMeasurement) -> Curve | None:
        """For the report, where a failure comes and goes. It changes no verdict."""
        scan_range, path = failed.scan_range, self._sweeper.path
        period_s = self._guarantee.period_in(scan_range.low_hz, scan_range.high_hz)
        if not (period_s := path.bursts.whole_periods_s(period_s)):
            return None
        at_hz, spectrum = _worst_point(failed)
        try:
            level_mw, point_s = self._zero_span(at_hz, spectrum, period_s)
        except _SweepFailed:
            return None
        if not comes_and_goes(level_mw, point_s, spectrum.rbw_hz):
            return None
        level_mw = level_mw * to_mw(loss_db(spectrum.loss, at_hz))
        return time_curve(scan_range.kind, at_hz, spectrum.rbw_hz, level_mw, point_s)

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
                if shares.emission_in(windows.lower[measurement.worst]) > 1:
                    self._look_between_bursts(measurement)
                    return
            except _SweepFailed as error:
                measurement.shares, measurement.problem = None, error.problem
                return
            final.attenuation_db = better_attenuation_db(measurement, path)
            again = windows.measured & (windows.upper > measurement.scan_range.aim)
            again[measurement.worst] = True
            requests = final.again(again, path)
            final.left_s -= sum(map(cost_s, requests))
            spent = final.left_s < 0 or len(tried_db) == c.MOST_ATTENUATIONS
            if spent or final.attenuation_db in tried_db:
                return
            tried_db.append(final.attenuation_db)
            measurement.shares = None
            self._sweep(dict.fromkeys(requests, measurement))

    def _look_between_bursts(self, measurement: RangeMeasurement) -> None:
        """A level was divided by the duty. That overstates what goes on in the pauses too."""
        bursts, windows, worst = self._sweeper.path.bursts, measurement.windows, measurement.worst
        if not bursts.period_s:
            return
        assert windows and measurement.shares
        trace = self._zero_span(*_worst_point(measurement), bursts.period_s)
        share = share_between_bursts(*trace, windows.spectra[worst].rbw_hz, bursts)
        in_pauses = float(windows.level[worst]) * share
        measurement.shares = replace(measurement.shares, in_pauses=in_pauses, duty=bursts.duty)

    def _zero_span(self, at_hz: float, like: Spectrum, period_s: float) -> tuple[Floats, float]:
        key = at_hz, like.rbw_hz, WATCHED_PERIODS * period_s, like.settings.attenuation_db or 0.0
        if key not in self._zero_spans:
            self._before_sweep()
            try:
                self._zero_spans[key] = self._sweeper.zero_span(*key)
            except Unmeasured as error:
                raise _SweepFailed(error.problem) from None
        return self._zero_spans[key]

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
                self._before_sweep()
                try:
                    sweeps.append(sweeper.take(planned))
                except Unmeasured as error:
                    for request in planned.requests:
                        owners[request].problem = error.problem
                    break
            else:
                self._spectra.append(averaged(sweeps))
                for request in planned.requests:
                    owners[request].add(self._spectra[-1], planned.centers_hz(request))


def _worst_point(measurement: RangeMeasurement) -> tuple[float, Spectrum]:
    """The highest point in the worst window, and the trace that shows it."""
    windows, worst = measurement.windows, measurement.worst
    assert windows
    spectrum, half_hz = windows.spectra[worst], measurement.scan_range.width_hz / 2
    inside = abs(spectrum.frequency_hz - windows.center_hz[worst]) <= half_hz
    inside &= counted(spectrum, measurement.scan_range)
    return spectrum.frequency_hz[np.argmax(spectrum.over_one_period().level_mw * inside)], spectrum


class _SweepFailed(Unmeasured):
    """One that looks into a failure. Only that range is spoilt."""
