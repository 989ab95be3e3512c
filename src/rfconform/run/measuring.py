"""Steps on the bench. What a step measures counts only if the carrier held to its end."""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from rfconform.analysis.channel_power import CARRIER_SAMPLES, total_dbm
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.bench_file import MAIN
from rfconform.bench.rf_control import Bench, TransmitterError
from rfconform.bench.roles import Capture, InstrumentError, LinkError
from rfconform.emissions.checks import emission_checks
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.emissions.sweep_loop import measure_ranges
from rfconform.limits.requirements import Carrier, Case
from rfconform.plan.load import Plan
from rfconform.plan.steps import Outcome, Step
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.procedure import CarrierReadings
from rfconform.results import Cause
from rfconform.run.alignment import Alignment
from rfconform.run.carrier_monitor import CarrierDrifted, CarrierMonitor, sees_carriers
from rfconform.sweeps.planner import SweepRequest
from rfconform.sweeps.receive_path import ReceivePath
from rfconform.sweeps.sweeper import Sweeper


class Measurer:
    def __init__(self, plan: Plan, bench: Bench, *, fast: bool, on_sweep: Callable[[float], None]):
        self._plan, self._bench, self._fast, self._on_sweep = plan, bench, fast, on_sweep
        self._sweeper: Sweeper | None = None
        self._monitor: CarrierMonitor | None = None
        self._alignment = Alignment(bench)
        self.first_dbm: dict[Case, dict[Carrier, float]] = {}  # as each case began

    def measure(self, steps: Sequence[Step], on_step: Callable[[Step], None]) -> Iterator[Outcome]:
        """Raises InstrumentError only where the run cannot go on."""
        for _, same_set_up in groupby(steps, key=self._set_up_of):
            held: list[Outcome] = []
            for step in same_set_up:
                on_step(step)
                outcome = self._outcome(step)
                if self._alignment.interrupts():
                    outcome = self._outcome(step)
                if outcome.needs_main_path_check:
                    held.append(outcome)
                else:
                    yield outcome
            for _, group in groupby(held, key=lambda outcome: outcome.step.case):
                yield from self._checked_on_main_path(list(group))

    def _set_up_of(self, step: Step) -> object:
        """Steps that share a set-up share one main-path carrier check: a person recables once."""
        setup = self._bench.setup
        if setup.keys.dut.control == "manual":
            return step.path
        return step.path.route.name if setup.switch and setup.switch.manual else step

    def _outcome(self, step: Step) -> Outcome:
        outcome = Outcome(step)
        if not step.measures:
            return outcome
        try:
            try:
                self._attempt(outcome)
            except CarrierDrifted as drift:  # as a transmitter does while it warms up
                moved = drift.problem.reason.partition(". ")[0]
                self._monitor, outcome = None, Outcome(step)
                outcome.warnings.append(f"{moved}, so this was measured again: {step.label}.")
                self._attempt(outcome)
        except Unmeasured as error:
            self._monitor = None
            outcome = Outcome(step, step.invalid_checks(error.problem))
        if self._sweeper:
            outcome.traces, self._sweeper.traces = self._sweeper.traces, []
        return outcome

    def _attempt(self, outcome: Outcome) -> None:
        step, main = outcome.step, outcome.step.path.route.name == MAIN
        sweeper = self._transmit(step, step.path)
        first_dbm = self.first_dbm.get(step.case, {})
        if step.carrier_tests or not (monitor := self._monitor):
            monitor = self._new_monitor(step, sweeper)
            monitor.first_check(step.carrier_tests)
            outcome.powers_dbm = list(monitor.powers_dbm.values()) if main else []
            readings = CarrierReadings(total_dbm(outcome.powers_dbm), CARRIER_SAMPLES)
            readings = replace(readings, each_carrier_dbm=outcome.powers_dbm)
            try:
                monitor.confirm()
                monitor.refuse_change_from(first_dbm if main else {})
            except Unmeasured as error:  # a weak carrier still fails the power test
                failed = {c.name: c for c in step.carrier_checks(readings) if c.verdict == "FAIL"}
                outcome.checks = [
                    failed.get(each.name, each) for each in step.invalid_checks(error.problem)
                ]
                return
            captures = {
                c: self._capture(step, c, sweeper) for c in step.case.carriers if step.capture_s
            }
            readings = replace(readings, spectrum=monitor.spectrum, captures=captures)
            outcome.checks = step.carrier_checks(readings)
        self._monitor = monitor
        spectra: list[Spectrum] = []

        def swept(time_s: float) -> None:
            if monitor.check_if_due(time_s):
                self._verify()

        def fill(measurements: Sequence[RangeMeasurement]) -> None:
            measure_ranges(measurements, sweeper, spectra, fast=self._fast, after_sweep=swept)

        with self._interfering(step):
            checks, outcome.curves = emission_checks(step.ranges, monitor.powers_dbm, fill)
            monitor.full_check(step.interferer)
        outcome.checks += checks
        outcome.needs_main_path_check = not main and not monitor.agrees_with(first_dbm)
        if main:
            self.first_dbm.setdefault(step.case, monitor.powers_dbm)

    def _transmit(self, step: Step, path: ReceivePath) -> Sweeper:
        if self._sweeper and self._bench.transmitting == (step.case, path.route):
            return self._sweeper
        sweeper = Sweeper(self._bench.analyzer, path, self._on_sweep)
        self._sweeper, self._monitor = sweeper, None

        def protect_analyzer() -> None:
            """Before power comes or a switch moves: no preamplifier, and enough attenuation."""
            plain = replace(path, route=replace(self._bench.setup.routes[MAIN], preamp=False))
            attenuation_db = max(plain.usual_attenuation_db, path.usual_attenuation_db)
            at_hz = min(step.case.carriers[0].center_hz, path.abilities.max_hz - 1e7)
            request = SweepRequest(at_hz, at_hz + 1e7, 1e7, 1e6, 0, attenuation_db)
            Sweeper(sweeper.analyzer, plain, self._on_sweep).acquire([request])

        with _reported_as("instrument"):
            self._bench.transmit(step.case, path.route, protect_analyzer)
        return sweeper

    def _new_monitor(self, step: Step, sweeper: Sweeper) -> CarrierMonitor:
        verified = self._bench.setup.keys.verify_interferer
        looked_for = self._plan.interferers(step.case) if verified else []
        return CarrierMonitor(
            step.case, sweeper, looked_for, fills_channel=self._plan.keys.allocation == "full"
        )

    @contextlib.contextmanager
    def _interfering(self, step: Step) -> Iterator[None]:
        if not step.interferer:
            yield
            return
        bench, feeds = self._bench, self._bench.setup.at_port(step.case.port).generator_feeds
        if any(math.isnan(level_dbm) for _, level_dbm in step.interferer.settings(feeds)):
            reason = (
                "The interferer path's loss is not known at the interferer's frequency, and is "
                "never extrapolated. Extend it."
            )
            raise Unmeasured(Problem("path", reason))
        try:
            with _reported_as("interferer", LinkError):
                bench.play(step.interferer.signals(feeds))
            yield
            self._verify()
        except Unmeasured:
            bench.generators_off()
            raise
        bench.generators_off()  # whatever else is raised ends the run, and so its RF

    def _verify(self) -> None:
        with _reported_as("interferer", LinkError):
            self._bench.verify()

    def _capture(self, step: Step, carrier: Carrier, sweeper: Sweeper) -> Capture | Problem:
        settings = carrier.center_hz, carrier.bandwidth_hz, step.capture_s
        try:
            with _reported_as("instrument"):
                return sweeper.analyzer.capture(*settings, sweeper.path.usual_attenuation_db)
        except Unmeasured as error:
            return error.problem

    def _checked_on_main_path(self, outcomes: list[Outcome]) -> list[Outcome]:
        """Where a route's filter kept the carrier's power in doubt, the main route shows it."""
        step = outcomes[0].step
        main = replace(step.path, route=self._bench.setup.at_port(step.case.port).routes[MAIN])
        if not sees_carriers(step.path):
            outcomes[0].warnings.append(
                f"The carrier cannot be seen through the route {step.path.route.name}, so it was "
                "checked through the main route afterwards, not while that route was measured."
            )
        try:
            fills_channel = self._plan.keys.allocation == "full"
            monitor = CarrierMonitor(
                step.case, self._transmit(step, main), (), fills_channel=fills_channel
            )
            monitor.first_check()
            monitor.confirm()
            monitor.refuse_change_from(self.first_dbm.setdefault(step.case, monitor.powers_dbm))
        except Unmeasured as error:
            return [
                Outcome(each.step, each.step.invalid_checks(error.problem)) for each in outcomes
            ]
        return outcomes


@contextlib.contextmanager
def _reported_as(cause: Cause, *survivable: type[InstrumentError]) -> Iterator[None]:
    """An instrument's fault makes this step alone invalid. One that is gone ends the run."""
    try:
        yield
    except TransmitterError as error:
        raise Unmeasured(Problem("transmitter", str(error))) from None
    except InstrumentError as error:
        if isinstance(error, LinkError) and not isinstance(error, survivable):
            raise
        raise Unmeasured(Problem(cause, str(error))) from None
