"""Steps on the bench. What a step measures counts only if the carrier held to its end."""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from rfconform.bench.bench import Bench, TransmitterError
from rfconform.bench.roles import InstrumentError, LinkError, Trace
from rfconform.config.bench import MAIN
from rfconform.limits.plan import Plan
from rfconform.measure import carriers
from rfconform.measure.carriers import CARRIER_SAMPLES
from rfconform.measure.emissions import judge_emissions
from rfconform.measure.frame import CAPTURE_S, blank_frame_checks, frame_checks
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.planner import Need
from rfconform.measure.spectrum import Spectrum
from rfconform.measure.survey import Problem, Survey
from rfconform.results import Cause, Check, Curve
from rfconform.run.steps import Step, interferers_for
from rfconform.run.sweeping import Sweeper, Unmeasured, settle
from rfconform.run.watch import Drifted, Watch, holding, sees_carriers


@dataclass
class Outcome:
    step: Step
    checks: list[Check] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    powers_dbm: list[float] = field(default_factory=list)  # the carriers', through the main route
    warnings: list[str] = field(default_factory=list)


class Measurer:
    def __init__(self, plan: Plan, bench: Bench, *, fast: bool, on_sweep: Callable[[float], None]):
        self._plan, self._bench, self._fast, self._on_sweep = plan, bench, fast, on_sweep
        self._sweeper: Sweeper | None = None
        self._watch: Watch | None = None

    def measure(self, steps: Sequence[Step], on_step: Callable[[Step], None]) -> Iterator[Outcome]:
        """Raises InstrumentError only where the run cannot go on."""
        for front, group in groupby(steps, key=lambda step: step.front):
            outcomes = (self._outcome(step, on_step) for step in group)
            yield from outcomes if sees_carriers(front) else self._vouched(list(outcomes))

    def _outcome(self, step: Step, on_step: Callable[[Step], None]) -> Outcome:
        on_step(step)
        outcome = Outcome(step)
        if not step.measures:
            return outcome
        try:
            try:
                self._attempt(outcome)
            except Drifted:  # as a transmitter does while it warms up
                self._watch, outcome = None, Outcome(step)
                self._attempt(outcome)
        except Unmeasured as error:
            self._watch = None
            outcome = Outcome(step, step.void(error.problem))
        if self._sweeper:
            outcome.traces, self._sweeper.traces = self._sweeper.traces, []
        return outcome

    def _attempt(self, outcome: Outcome) -> None:
        step = outcome.step
        sweeper = self._transmit(step, step.front)
        if not (watch := self._watch):
            watch = self._new_watch(step, sweeper)
            watch.begin(obw="obw" in step.carrier_tests)
            if step.front.route.name == MAIN:
                outcome.powers_dbm = list(watch.powers_dbm.values())
            outcome.checks = list(self._power(step, watch))
            try:
                watch.confirm()
            except Unmeasured as error:  # a weak carrier still fails the power test
                failed = {check.name: check for check in outcome.checks if check.verdict == "FAIL"}
                outcome.checks = [failed.get(each.name, each) for each in step.void(error.problem)]
                return
        self._watch = watch
        outcome.checks += [*self._obw(step, watch), *self._frame(step, sweeper)]
        spectra: list[Spectrum] = []

        def fill(surveys: Sequence[Survey]) -> None:
            settle(surveys, sweeper, spectra, fast=self._fast, after_sweep=watch.swept)

        with self._interfering(step):
            checks, outcome.curves = judge_emissions(step.targets, watch.powers_dbm, fill)
            watch.again(step.interferer)
        outcome.checks += checks

    def _transmit(self, step: Step, front: FrontEnd) -> Sweeper:
        if self._sweeper and self._bench.transmitting == (step.case, front.route):
            return self._sweeper
        before_db = self._sweeper and self._sweeper.attenuation_db
        sweeper = Sweeper(self._bench.analyzer, front, self._on_sweep)
        self._sweeper, self._watch = sweeper, None

        def protect_analyzer() -> None:
            """Its attenuator is set for the power to come, before that comes."""
            if not before_db or before_db < front.attenuations_db[0]:
                at_hz = min(step.case.carriers[0].center_hz, front.abilities.max_hz - 1e7)
                sweeper.look([Need(at_hz, at_hz + 1e7, 1e7, 1e6, 0, front.usual_attenuation_db)])

        with _blaming("instrument"):
            self._bench.transmit(step.case, front.route, protect_analyzer)
        return sweeper

    def _new_watch(self, step: Step, sweeper: Sweeper) -> Watch:
        looked_for = (
            interferers_for(self._plan, step.case) * self._bench.setup.keys.verify_interferer
        )
        return Watch(
            step.case, sweeper, looked_for, fills_channel=self._plan.keys.allocation == "full"
        )

    @contextlib.contextmanager
    def _interfering(self, step: Step) -> Iterator[None]:
        if not step.interferer:
            yield
            return
        bench, feeds = self._bench, self._bench.setup.generator_feeds
        if any(math.isnan(level_dbm) for _, level_dbm in step.interferer.settings(feeds)):
            reason = (
                "The interferer path's loss is not known at the interferer's frequency, and is "
                "never extrapolated. Extend it."
            )
            raise Unmeasured(Problem("path", reason))
        try:
            with _blaming("interferer", LinkError):
                bench.play(step.interferer.signals(feeds))
            yield
            with _blaming("interferer", LinkError):
                bench.verify()
        except Unmeasured:
            bench.generators_off()
            raise
        bench.generators_off()  # whatever else is raised ends the run, and so its RF

    def _power(self, step: Step, watch: Watch) -> Iterator[Check]:
        if "power" in step.carrier_tests:
            read_dbm = carriers.total_dbm(list(watch.powers_dbm.values()))
            yield from carriers.power_checks(step.case.requirements, read_dbm, CARRIER_SAMPLES)

    def _obw(self, step: Step, watch: Watch) -> Iterator[Check]:
        for block, span_hz in carriers.blocks(step.case.carriers) * ("obw" in step.carrier_tests):
            spectrum = holding(watch.spectra, span_hz)
            yield carriers.obw_check(step.case.requirements, block, span_hz, spectrum)

    def _frame(self, step: Step, sweeper: Sweeper) -> Iterator[Check]:
        rule, everyone = step.case.requirements.frame, step.case.carriers
        for carrier in everyone * ("frame" in step.carrier_tests):
            span = carrier.center_hz, carrier.bandwidth_hz
            try:
                with _blaming("instrument"):
                    attenuation_db = sweeper.front.usual_attenuation_db
                    capture = sweeper.analyzer.capture(*span, CAPTURE_S, attenuation_db)
                checks = frame_checks(capture, carrier.bandwidth_hz, rule)
            except Unmeasured as error:
                checks = [error.problem.applied_to(check) for check in blank_frame_checks(rule)]
            yield from carriers.of_carrier(checks, carrier, everyone)

    def _vouched(self, outcomes: list[Outcome]) -> list[Outcome]:
        """After a route that hides the carrier, the main route has to show it."""
        step = outcomes[0].step
        main = replace(step.front, route=self._bench.setup.routes[MAIN])
        outcomes[0].warnings.append(
            f"The carrier cannot be seen through the route {step.front.route.name}, so it was "
            "checked through the main route afterwards, not while that route was measured."
        )
        try:
            watch = Watch(
                step.case,
                self._transmit(step, main),
                (),
                fills_channel=self._plan.keys.allocation == "full",
            )
            watch.begin()
            watch.confirm()
        except Unmeasured as error:
            return [Outcome(each.step, each.step.void(error.problem)) for each in outcomes]
        return outcomes


@contextlib.contextmanager
def _blaming(cause: Cause, *survivable: type[InstrumentError]) -> Iterator[None]:
    """An instrument's fault spoils this step alone. One that is gone ends the run."""
    try:
        yield
    except TransmitterError as error:
        raise Unmeasured(Problem("transmitter", str(error))) from None
    except InstrumentError as error:
        if isinstance(error, LinkError) and not isinstance(error, survivable):
            raise
        raise Unmeasured(Problem(cause, str(error))) from None
