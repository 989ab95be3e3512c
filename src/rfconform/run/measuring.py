"""Steps on the bench. What a step measures counts only if the carrier held to its end."""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from rfconform.bench.bench import Bench, TransmitterError
from rfconform.bench.roles import InstrumentError, LinkError, Trace
from rfconform.config.bench import MAIN
from rfconform.limits.cases import Case
from rfconform.limits.plan import Plan
from rfconform.limits.requirements import Carrier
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
    needs_witness: bool = False  # it counts only once the main route has shown the carrier


class Measurer:
    def __init__(self, plan: Plan, bench: Bench, *, fast: bool, on_sweep: Callable[[float], None]):
        self._plan, self._bench, self._fast, self._on_sweep = plan, bench, fast, on_sweep
        self._sweeper: Sweeper | None = None
        self._watch: Watch | None = None
        self.first_dbm: dict[Case, dict[Carrier, float]] = {}  # as each case began

    def measure(self, steps: Sequence[Step], on_step: Callable[[Step], None]) -> Iterator[Outcome]:
        """Raises InstrumentError only where the run cannot go on."""
        for _, spell in groupby(steps, key=self._spell):
            held: list[Outcome] = []
            for step in spell:
                on_step(step)
                outcome = self._outcome(step)
                if outcome.needs_witness:
                    held.append(outcome)
                else:
                    yield outcome
            for _, group in groupby(held, key=lambda outcome: outcome.step.case):
                yield from self._witnessed(list(group))

    def _spell(self, step: Step) -> object:
        """The steps that may wait for one witness: a person is not asked to recable for each."""
        setup = self._bench.setup
        if setup.keys.dut.control == "manual":
            return step.front
        return step.front.route.name if setup.switch and setup.switch.manual else step

    def _outcome(self, step: Step) -> Outcome:
        outcome = Outcome(step)
        if not step.measures:
            return outcome
        try:
            try:
                self._attempt(outcome)
            except Drifted as drift:  # as a transmitter does while it warms up
                moved = drift.problem.reason.partition(". ")[0]
                self._watch, outcome = None, Outcome(step)
                outcome.warnings.append(f"{moved}, so this was measured again: {step.label}.")
                self._attempt(outcome)
        except Unmeasured as error:
            self._watch = None
            outcome = Outcome(step, step.void(error.problem))
        if self._sweeper:
            outcome.traces, self._sweeper.traces = self._sweeper.traces, []
        return outcome

    def _attempt(self, outcome: Outcome) -> None:
        step, main = outcome.step, outcome.step.front.route.name == MAIN
        sweeper = self._transmit(step, step.front)
        first_dbm = self.first_dbm.get(step.case, {})
        if step.carrier_tests or not (watch := self._watch):
            watch = self._new_watch(step, sweeper)
            watch.begin(obw="obw" in step.carrier_tests)
            outcome.powers_dbm = list(watch.powers_dbm.values()) if main else []
            outcome.checks = list(self._power(step, watch))
            try:
                watch.confirm()
                watch.hold_to(first_dbm if main else {})
            except Unmeasured as error:  # a weak carrier still fails the power test
                failed = {check.name: check for check in outcome.checks if check.verdict == "FAIL"}
                outcome.checks = [failed.get(each.name, each) for each in step.void(error.problem)]
                return
        self._watch = watch
        outcome.checks += [*self._obw(step, watch), *self._frame(step, sweeper)]
        spectra: list[Spectrum] = []

        def swept(time_s: float) -> None:
            if watch.swept(time_s):
                self._verify()

        def fill(surveys: Sequence[Survey]) -> None:
            settle(surveys, sweeper, spectra, fast=self._fast, after_sweep=swept)

        with self._interfering(step):
            checks, outcome.curves = judge_emissions(step.targets, watch.powers_dbm, fill)
            watch.again(step.interferer)
        outcome.checks += checks
        outcome.needs_witness = not main and not watch.agrees_with(first_dbm)
        if main:
            self.first_dbm.setdefault(step.case, watch.powers_dbm)

    def _transmit(self, step: Step, front: FrontEnd) -> Sweeper:
        if self._sweeper and self._bench.transmitting == (step.case, front.route):
            return self._sweeper
        sweeper = Sweeper(self._bench.analyzer, front, self._on_sweep)
        self._sweeper, self._watch = sweeper, None

        def protect_analyzer() -> None:
            """Before power comes or a switch moves: no preamplifier, and enough attenuation."""
            plain = replace(front, route=replace(self._bench.setup.routes[MAIN], preamp=False))
            attenuation_db = max(plain.usual_attenuation_db, front.usual_attenuation_db)
            at_hz = min(step.case.carriers[0].center_hz, front.abilities.max_hz - 1e7)
            need = Need(at_hz, at_hz + 1e7, 1e7, 1e6, 0, attenuation_db)
            Sweeper(sweeper.analyzer, plain, self._on_sweep).look([need])

        with _blaming("instrument"):
            self._bench.transmit(step.case, front.route, protect_analyzer)
        return sweeper

    def _new_watch(self, step: Step, sweeper: Sweeper) -> Watch:
        verified = self._bench.setup.keys.verify_interferer
        looked_for = interferers_for(self._plan, step.case) if verified else []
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
            self._verify()
        except Unmeasured:
            bench.generators_off()
            raise
        bench.generators_off()  # whatever else is raised ends the run, and so its RF

    def _verify(self) -> None:
        with _blaming("interferer", LinkError):
            self._bench.verify()

    def _power(self, step: Step, watch: Watch) -> Iterator[Check]:
        if "power" in step.carrier_tests:
            read_dbm = carriers.total_dbm(list(watch.powers_dbm.values()))
            yield from carriers.power_checks(step.case.requirements, read_dbm, CARRIER_SAMPLES)

    def _obw(self, step: Step, watch: Watch) -> Iterator[Check]:
        if "obw" not in step.carrier_tests:
            return
        for block, span_hz in carriers.blocks(step.case.carriers):
            spectrum = holding(watch.spectra, span_hz)
            yield carriers.obw_check(step.case.requirements, block, span_hz, spectrum)

    def _frame(self, step: Step, sweeper: Sweeper) -> Iterator[Check]:
        if "frame" not in step.carrier_tests:
            return
        rule, everyone = step.case.requirements.frame, step.case.carriers
        for carrier in everyone:
            span = carrier.center_hz, carrier.bandwidth_hz
            try:
                with _blaming("instrument"):
                    attenuation_db = sweeper.front.usual_attenuation_db
                    capture = sweeper.analyzer.capture(*span, CAPTURE_S, attenuation_db)
                checks = frame_checks(capture, carrier.bandwidth_hz, rule)
            except Unmeasured as error:
                checks = [error.problem.applied_to(check) for check in blank_frame_checks(rule)]
            yield from carriers.of_carrier(checks, carrier, everyone)

    def _witnessed(self, outcomes: list[Outcome]) -> list[Outcome]:
        """Where a route's filter kept the carrier's power in doubt, the main route shows it."""
        step = outcomes[0].step
        main = replace(step.front, route=self._bench.setup.routes[MAIN])
        if not sees_carriers(step.front):
            outcomes[0].warnings.append(
                f"The carrier cannot be seen through the route {step.front.route.name}, so it was "
                "checked through the main route afterwards, not while that route was measured."
            )
        try:
            fills_channel = self._plan.keys.allocation == "full"
            watch = Watch(step.case, self._transmit(step, main), (), fills_channel=fills_channel)
            watch.begin()
            watch.confirm()
            watch.hold_to(self.first_dbm.setdefault(step.case, watch.powers_dbm))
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
