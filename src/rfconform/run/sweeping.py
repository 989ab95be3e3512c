"""The one sweep loop: ask each survey what it needs, plan the sweeps, and take them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rfconform.bench.roles import Analyzer, InstrumentError, LinkError, Trace
from rfconform.config.units import format_span
from rfconform.measure.dwell import Dwell
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.planner import Need, Planned, plan_sweeps
from rfconform.measure.spectrum import Spectrum, to_db, to_mw
from rfconform.measure.survey import Problem, Survey

_OVERLOAD_STEP_DB = 4.0
_MOST_RETRIES = 8


class Unmeasured(Exception):
    """Something could not be measured. The run goes on with the rest."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.reason)
        self.problem = problem


class Sweeper:
    """The analyzer, as it looks through one route at one case."""

    def __init__(self, analyzer: Analyzer, front: FrontEnd, on_sweep: Callable[[float], None]):
        self.analyzer = analyzer
        self.front = front
        self.traces: list[Trace] = []  # since they were last collected
        self.attenuation_db: float | None = None
        self._on_sweep = on_sweep

    def look(self, needs: Sequence[Need]) -> list[Spectrum]:
        return [self.take(planned) for planned in plan_sweeps(needs, self.front, bridge=True)]

    def take(self, planned: Planned) -> Spectrum:
        """Raises Unmeasured, or LinkError if the analyzer is gone."""
        traces = [self._valid(planned) for _ in range(planned.averages)]
        trace = traces[-1]
        if alike := [each for each in traces[:-1] if each.sweep == trace.sweep]:
            mean_mw = np.mean([to_mw(each.level_dbm) for each in (*alike, trace)], axis=0)
            sweep = replace(trace.sweep, sweep_time_s=trace.sweep.sweep_time_s * (len(alike) + 1))
            trace = replace(trace, sweep=sweep, level_dbm=to_db(mean_mw))
        self.traces.append(trace)
        self._on_sweep(planned.time_s)
        return Spectrum.of(trace, self.front.route, self.front.noise_dbm_hz)

    def _valid(self, planned: Planned) -> Trace:
        """More attenuation for an overload, and more time for a sweep that was too fast."""
        sweep, slowed = planned.sweep, False
        span = format_span(sweep.start_hz, sweep.stop_hz)
        for _ in range(_MOST_RETRIES):
            attenuation_db = max(sweep.attenuation_db, self.front.attenuations_db[0])
            try:
                sweep = replace(
                    sweep,
                    attenuation_db=attenuation_db,
                    reference_level_dbm=self.front.reference_level_dbm,
                )
                trace = self.analyzer.sweep(sweep)
            except LinkError:
                raise
            except InstrumentError as error:
                raise Unmeasured(Problem("instrument", str(error))) from None
            self.attenuation_db = trace.sweep.attenuation_db
            if trace.overloaded:
                if attenuation_db >= self.front.attenuations_db[-1]:
                    break
                least_db = attenuation_db + _OVERLOAD_STEP_DB
                peak_db = self.front.peak_db + _OVERLOAD_STEP_DB
                self.front = replace(self.front, least_attenuation_db=least_db, peak_db=peak_db)
            elif trace.uncalibrated and not slowed:
                sweep, slowed = replace(sweep, sweep_time_s=2 * trace.sweep.sweep_time_s), True
            elif trace.uncalibrated:
                reason = f"The analyzer marks its sweep of {span} as uncalibrated. Align it."
                raise Unmeasured(Problem("instrument", reason))
            elif not _whole(trace):
                reason = f"The analyzer's trace of {span} is not whole. Check its driver."
                raise Unmeasured(Problem("instrument", reason))
            else:
                return trace
        raise Unmeasured(
            Problem(
                "overload",
                f"The analyzer is overloaded even with {self.attenuation_db:g} dB of attenuation. "
                "Put more loss before it, and check the loss that the bench file states.",
            )
        )


def _whole(trace: Trace) -> bool:
    """A lab's own driver may be less careful than the contract asks."""
    level_dbm = trace.level_dbm
    counted = len(level_dbm) == len(trace.frequency_hz) == trace.sweep.points
    return counted and bool(level_dbm.min() > -300 and level_dbm.max() < 100)


def settle(
    surveys: Sequence[Survey],
    sweeper: Sweeper,
    spectra: list[Spectrum],
    *,
    fast: bool,
    after_sweep: Callable[[float], None],
) -> None:
    """Sweep until no survey can learn more. `spectra` serve all that they can, and are added to."""
    dwells = [Dwell(survey, sweeper.front, fast=fast) for survey in surveys]

    def offer(spectrum: Spectrum, owners: Sequence[Dwell] = ()) -> None:
        for dwell in dwells:
            if dwell in owners or dwell.can_use(spectrum):
                dwell.survey.add(spectrum)

    for spectrum in spectra:
        offer(spectrum)
    while needs := {need: dwell for dwell in dwells for need in dwell.next(sweeper.front)}:
        for planned in plan_sweeps(
            needs, sweeper.front, bridge=fast, now_db=sweeper.attenuation_db
        ):
            owners = [needs[need] for need in planned.needs]
            try:
                spectra.append(sweeper.take(planned))
            except Unmeasured as error:
                for dwell in owners:
                    dwell.survey.problem = error.problem
            else:
                offer(spectra[-1], owners)
                after_sweep(planned.time_s)
