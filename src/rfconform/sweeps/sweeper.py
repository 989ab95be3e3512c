"""Taking a sweep: its retries, and its trace as a spectrum at the antenna port."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace

from rfconform.analysis.spectrum import Spectrum, loss_db, to_db, to_mw
from rfconform.bench.bench_file import Route
from rfconform.bench.roles import Analyzer, Floats, InstrumentError, LinkError, Sweep, Trace
from rfconform.formats.units import format_span
from rfconform.limits.requirements import Span
from rfconform.messages import sweeps as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.results import Settings
from rfconform.sweeps.planner import (
    PlannedSweep,
    SweepRequest,
    plan_sweeps,
    snap_rbw_hz,
    sweep_cost_s,
)
from rfconform.sweeps.receive_path import ReceivePath

_OVERLOAD_STEP_DB = 4.0
_MOST_RETRIES = 8
_ZERO_SPAN_POINTS = 2001  # 21 µs each, over four frames
_NEARLY_ZERO_SPAN = 0.01  # of the RBW, to each side


class Sweeper:
    """The analyzer, with one route and one case."""

    def __init__(self, analyzer: Analyzer, path: ReceivePath, on_sweep: Callable[[float], None]):
        self.analyzer = analyzer
        self.path = path
        self.traces: list[Trace] = []  # since they were last collected
        self.spectra: list[Spectrum] = []  # the same, at the antenna port, but for zero span
        self.attenuation_db: float | None = None
        self.swept_s = 0.0  # all its sweeps, those that it had to repeat too
        self._on_sweep = on_sweep

    def acquire(self, requests: Sequence[SweepRequest]) -> list[Spectrum]:
        """In the order of the requests."""
        planned = plan_sweeps(requests, self.path)
        planned.sort(key=lambda each: min(map(requests.index, each.requests)))
        return [self.take(each).over_one_period() for each in planned]

    def take(self, planned: PlannedSweep) -> Spectrum:
        """One sweep. Raises Unmeasured, or LinkError if the analyzer is gone."""
        trace, path = self._valid(planned.sweep), self.path
        self._on_sweep(sweep_cost_s(planned.sweep))
        spectrum = at_antenna_port(trace, path.route, path.noise_dbm_hz, path.bursts.duty)
        self.spectra.append(replace(spectrum, rbws_per_period=planned.period_s / spectrum.dwell_s))
        return self.spectra[-1]

    def zero_span(
        self, center_hz: float, rbw_hz: float, time_s: float, attenuation_db: float
    ) -> tuple[Floats, float]:
        """The power at the input against time, and the time of one point."""
        abilities, center_hz = self.path.abilities, float(round(center_hz))
        # A driver without zero span gets a span in which the filter barely moves.
        half_hz = 0 if abilities.has_zero_span else math.ceil(rbw_hz * _NEARLY_ZERO_SPAN)
        points = abilities.points[max(bisect_right(abilities.points, _ZERO_SPAN_POINTS) - 1, 0)]
        tuning = center_hz - half_hz, center_hz + half_hz, snap_rbw_hz(rbw_hz, abilities), points
        levels = self.path.reference_level_dbm, attenuation_db, self.path.route.preamp
        trace = self._valid(Sweep(*tuning, "rms", round(time_s, 5), *levels))
        self._on_sweep(sweep_cost_s(trace.sweep))
        return to_mw(trace.level_dbm), trace.sweep.sweep_time_s / trace.sweep.points

    def _valid(self, sweep: Sweep) -> Trace:
        """More attenuation for an overload, and more time for a sweep that was too fast."""
        slowed = False
        span = format_span(sweep.start_hz, sweep.stop_hz)
        for _ in range(_MOST_RETRIES):
            attenuation_db = max(sweep.attenuation_db, self.path.attenuations_db[0])
            try:
                sweep = replace(
                    sweep,
                    attenuation_db=attenuation_db,
                    reference_level_dbm=self.path.reference_level_dbm,
                )
                trace = self.analyzer.sweep(sweep)
            except LinkError:
                raise
            except InstrumentError as error:
                raise Unmeasured(Problem("instrument", str(error))) from None
            self.attenuation_db = trace.sweep.attenuation_db
            self.swept_s += sweep_cost_s(trace.sweep)
            if trace.overloaded:
                if attenuation_db >= self.path.attenuations_db[-1]:
                    break
                least_db = attenuation_db + _OVERLOAD_STEP_DB
                peak_db = self.path.peak_db + _OVERLOAD_STEP_DB
                self.path = replace(self.path, least_attenuation_db=least_db, peak_db=peak_db)
            elif trace.uncalibrated and not slowed:
                sweep, slowed = replace(sweep, sweep_time_s=2 * trace.sweep.sweep_time_s), True
            elif trace.uncalibrated:
                reason = messages.UNCALIBRATED(span=span)
                raise Unmeasured(Problem("instrument", reason))
            elif not _whole(trace):
                reason = messages.INCOMPLETE_TRACE(span=span)
                raise Unmeasured(Problem("instrument", reason))
            else:
                self.traces.append(trace)
                return trace
        raise Unmeasured(
            Problem("overload", messages.OVERLOADED(attenuation_db=self.attenuation_db))
        )


def _whole(trace: Trace) -> bool:
    """A lab's own driver may be less careful than the contract asks."""
    level_dbm = trace.level_dbm
    counted = len(level_dbm) == len(trace.frequency_hz) == trace.sweep.points
    return counted and bool(level_dbm.min() > -300 and level_dbm.max() < 100)


def at_antenna_port(
    trace: Trace, route: Route, noise_dbm_hz: float = -math.inf, duty: float = 1.0
) -> Spectrum:
    """As the mean while the transmitter is on."""
    sweep, loss, duty_db = trace.sweep, route.loss, float(to_db(duty))
    span_hz = sweep.stop_hz - sweep.start_hz
    return Spectrum(
        trace.frequency_hz,
        to_mw(trace.level_dbm + loss_db(loss, trace.frequency_hz) - duty_db),
        float(trace.frequency_hz[-1] - trace.frequency_hz[0]) / (len(trace.frequency_hz) - 1),
        trace.noise_bandwidth_hz,
        sweep.rbw_hz * sweep.sweep_time_s / span_hz,
        sweep.detector != "rms",
        Settings(
            sweep.start_hz,
            sweep.stop_hz,
            sweep.rbw_hz,
            sweep.points,
            sweep.detector,
            sweep.sweep_time_s,
            sweep.attenuation_db,
            route.name,
            0.0,
        ),
        loss,
        route.output_noise_dbm_hz - duty_db,
        noise_dbm_hz + sweep.attenuation_db - duty_db,
    )


def spectrum_covering(spectra: Sequence[Spectrum], span_hz: Span) -> Spectrum:
    for spectrum in spectra:
        if spectrum.low_hz <= span_hz[0] + 1 and spectrum.high_hz >= span_hz[1] - 1:
            return spectrum
    reason = messages.CARRIER_TOO_WIDE()
    raise Unmeasured(Problem("range", reason))
