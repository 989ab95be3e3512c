"""Steps on the bench. What a step measures counts only if the carrier held to its end."""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from rfconform.analysis.bursts import Bursts
from rfconform.analysis.channel_power import CARRIER_SAMPLES, total_dbm
from rfconform.bench.bench_file import MAIN, Route
from rfconform.bench.rf_control import Bench, TransmitterError
from rfconform.bench.roles import LinkError
from rfconform.emissions.checks import emission_checks
from rfconform.emissions.sweep_loop import SweepLoop
from rfconform.limits.requirements import Carrier, Case
from rfconform.messages import run as messages
from rfconform.messages import transmitter_off
from rfconform.plan.load import Plan
from rfconform.plan.steps import Outcome, Step, guarantee_of
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.procedure import CarrierReadings
from rfconform.results import Check
from rfconform.run.alignment import Alignment
from rfconform.run.burst_timing import measure_bursts
from rfconform.run.carrier_gone import is_gone, power_left_dbm
from rfconform.run.carrier_monitor import CarrierMonitor, sees_carriers
from rfconform.run.instrument_faults import reported_as
from rfconform.run.iq_captures import with_captures
from rfconform.run.power_sensor import sensor_power_dbm
from rfconform.run.wander import EMISSION_SLOPE, PowerRange, charged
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
        self.bursts: dict[Case, Bursts] = {}  # as the main route last showed them
        self.earlier: dict[Case, list[Check]] = {}  # the checks of the steps that are done
        self._ranges: dict[Case, PowerRange] = {}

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
                    yield self._concluded(outcome)
            for _, group in groupby(held, key=lambda outcome: outcome.step.case):
                yield from map(self._concluded, self._checked_on_main_path(list(group)))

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
            if step.transmitter_on:
                self._attempt(outcome)
            else:
                self._attempt_with_transmitter_off(outcome)
        except Unmeasured as error:
            self._monitor = None
            outcome = Outcome(step, step.invalid_checks(error.problem))
            unseen = step.transmitter_on and step.case not in self.bursts
            if self._sweeper and unseen and step.path.route.name != MAIN:
                # The bursts that were assumed may be to blame.
                outcome.bursts, outcome.needs_main_path_check = self._sweeper.path.bursts, True
        if self._sweeper:
            self._sweeper.spectra = []
            outcome.traces, self._sweeper.traces = outcome.traces + self._sweeper.traces, []
        return outcome

    def _attempt(self, outcome: Outcome) -> None:
        step, main = outcome.step, outcome.step.path.route.name == MAIN
        sweeper = self._transmit(step, step.path)
        if step.carrier_tests or not (monitor := self._monitor):
            verified = self._bench.setup.keys.verify_interferer
            monitor = self._new_monitor(step, sweeper, self._plan.interferers(step.case) * verified)
            monitor.first_check(step.carrier_tests)
            outcome.powers_dbm = list(monitor.powers_dbm.values()) if main else []
            readings = CarrierReadings(total_dbm(outcome.powers_dbm), CARRIER_SAMPLES)
            outcome.sensor_dbm = self._sensor_dbm(step, monitor) if main else None
            readings = replace(readings, sensor_dbm=outcome.sensor_dbm)
            readings = replace(readings, each_carrier_dbm=outcome.powers_dbm)
            try:
                self._confirm(step.case, monitor, main)
            except Unmeasured as error:  # a weak carrier still fails the power test
                failed = {c.name: c for c in step.carrier_checks(readings) if c.verdict == "FAIL"}
                outcome.checks = [
                    failed.get(each.name, each) for each in step.invalid_checks(error.problem)
                ]
                return
            readings = replace(with_captures(step, sweeper, readings), spectrum=monitor.spectrum)
            outcome.checks = step.carrier_checks(readings)
        self._monitor, outcome.bursts = monitor, sweeper.path.bursts
        with self._interfering(step):
            self._measure_emissions(outcome, sweeper, monitor)
        outcome.needs_main_path_check = not main and not (
            step.case in self.bursts and monitor.agrees_with(self.first_dbm.get(step.case, {}))
        )

    def _attempt_with_transmitter_off(self, outcome: Outcome) -> None:
        """An open cable is silent too, so the main route shows the carrier before and after."""
        step, bench = outcome.step, self._bench
        route, main = step.path.route, step.main_path
        if bench.dut:
            outcome.powers_dbm, outcome.sensor_dbm = self._seen_on_main_path(step)
            outcome.bursts = self.bursts[step.case]
        watcher = self._sweeper if bench.dut else None
        watcher = watcher or Sweeper(bench.analyzer, main, self._on_sweep)
        self._sweeper, self._monitor = None, None
        self._listen(main.route)
        self._confirm_gone(watcher, route)
        self._listen(route)
        # Its path has no bursts, so no level is divided by a duty.
        sweeper = Sweeper(bench.analyzer, step.path, self._on_sweep)
        loop = SweepLoop(sweeper, guarantee_of(self._plan, step, fast=self._fast), lambda: None)
        ranges = [replace(each, wander_db=self._wander_db(outcome)) for each in step.ranges]
        outcome.checks, outcome.curves = emission_checks(
            ranges, {}, loop.measure, against_time=loop.against_time
        )
        outcome.traces = watcher.traces + sweeper.traces
        if not bench.dut:
            self._protect_analyzer(step, main)
            self._listen(main.route)
            outcome.warnings.append(transmitter_off.NOT_PROVED())
            return
        self._seen_on_main_path(step)
        if route.name != MAIN:
            outcome.warnings.append(transmitter_off.ROUTE_NOT_PROVED(route=route.name))

    def _listen(self, route: Route) -> None:
        with reported_as("instrument"):
            self._bench.listen(route)

    def _confirm_gone(self, main: Sweeper, route: Route) -> None:
        """A transmitter that does not obey ends the run: no switch may move under its carrier."""
        left_dbm = power_left_dbm(main, self._plan.keys.signal_period)
        if is_gone(left_dbm, main.path, route, self._bench.setup.keys.analyzer.max_input):
            return
        reason = transmitter_off.NOT_OFF(level_dbm=left_dbm)
        if not self._bench.dut:
            raise Unmeasured(Problem("carrier", reason))
        self._bench.carrier_stayed_on = True
        raise TransmitterError(reason)

    def _measure_emissions(
        self, outcome: Outcome, sweeper: Sweeper, monitor: CarrierMonitor
    ) -> None:
        def before_sweep() -> None:
            if monitor.check_if_due():
                self._verify()

        step = outcome.step
        earlier = self.earlier.get(step.case, [])
        guarantee = guarantee_of(self._plan, step, fast=self._fast, earlier=earlier)
        loop = SweepLoop(sweeper, guarantee, before_sweep)
        outcome.wander_db = monitor.wander_db
        before = len(sweeper.spectra) if step.interferer else 0  # those do not show the interferer
        # Wander that shows on the way may call for closer bounds. The traces so far still serve.
        for _ in range(2):
            aimed_db = self._wander_db(outcome)
            ranges = [replace(each, wander_db=EMISSION_SLOPE * aimed_db) for each in step.ranges]
            checks, outcome.curves = emission_checks(
                ranges, monitor.powers_dbm, loop.measure, against_time=loop.against_time
            )
            monitor.check(step.interferer)
            outcome.wander_db = monitor.wander_db
            wander_db = self._wander_db(outcome)
            if wander_db == aimed_db or all(charged(each, wander_db) is each for each in checks):
                break
        outcome.checks += checks
        outcome.curves += step.spectrum_curves(sweeper.spectra[before:])

    def _wander_db(self, outcome: Outcome) -> float:
        of_case = self._ranges.get(outcome.step.case)
        return max(outcome.wander_db, of_case.wander_db if of_case else 0.0)

    def _concluded(self, outcome: Outcome) -> Outcome:
        outcome.wander_db = self._wander_db(outcome)
        outcome.checks = [charged(check, outcome.wander_db) for check in outcome.checks]
        self.earlier.setdefault(outcome.step.case, []).extend(outcome.checks)
        return outcome

    def _confirm(self, case: Case, monitor: CarrierMonitor, main: bool) -> None:
        monitor.confirm()
        if main:
            first_dbm = self.first_dbm.setdefault(case, monitor.powers_dbm)
            monitor.continue_range(self._ranges.setdefault(case, PowerRange(first_dbm)))

    def _transmit(self, step: Step, path: ReceivePath) -> Sweeper:
        if self._sweeper and self._bench.transmitting == (step.case, path.route):
            return self._sweeper
        sweeper = Sweeper(self._bench.analyzer, path, self._on_sweep)
        self._sweeper, self._monitor = sweeper, None
        with reported_as("instrument"):
            self._bench.transmit(step.case, path.route, lambda: self._protect_analyzer(step, path))
        return sweeper

    def _protect_analyzer(self, step: Step, path: ReceivePath) -> None:
        """Before power comes or a switch moves: no preamplifier, and enough attenuation."""
        plain = replace(path, route=replace(self._bench.setup.routes[MAIN], preamp=False))
        attenuation_db = max(plain.usual_attenuation_db, path.usual_attenuation_db)
        at_hz = min(step.case.carriers[0].center_hz, path.abilities.max_hz - 1e7)
        request = SweepRequest(at_hz, at_hz + 1e7, 1e7, 1e6, 0, attenuation_db)
        Sweeper(self._bench.analyzer, plain, self._on_sweep).acquire([request])

    def _new_monitor(
        self, step: Step, sweeper: Sweeper, interferers: Sequence[Interferer] = ()
    ) -> CarrierMonitor:
        """Only the main route shows bursts. Until it has, those of the case before are assumed."""
        period_s, fills_channel = self._plan.keys.signal_period, self._plan.fills_channel
        if sweeper.path.route.name == MAIN:
            self.bursts[step.case] = measure_bursts(sweeper, period_s, fills_channel=fills_channel)
        bursts = self.bursts.get(step.case) or next(reversed(self.bursts.values()), Bursts())
        sweeper.path = replace(sweeper.path, bursts=bursts)
        return CarrierMonitor(step.case, sweeper, interferers, fills_channel=fills_channel)

    @contextlib.contextmanager
    def _interfering(self, step: Step) -> Iterator[None]:
        if not step.interferer:
            yield
            return
        bench, feeds = self._bench, self._bench.setup.at_port(step.case.port).generator_feeds
        if any(math.isnan(level_dbm) for _, level_dbm in step.interferer.settings(feeds)):
            reason = messages.INTERFERER_LOSS_UNKNOWN()
            raise Unmeasured(Problem("path", reason))
        try:
            with reported_as("interferer", LinkError):
                bench.play(step.interferer.signals(feeds))
            yield
            self._verify()
        except Unmeasured:
            bench.generators_off()
            raise
        bench.generators_off()  # whatever else is raised ends the run, and so its RF

    def _sensor_dbm(self, step: Step, monitor: CarrierMonitor) -> float | None:
        analyzer_dbm = total_dbm(list(monitor.powers_dbm.values()))
        with reported_as("instrument"):
            return sensor_power_dbm(
                self._bench, step.case, analyzer_dbm, self.bursts[step.case].duty
            )

    def _verify(self) -> None:
        with reported_as("interferer", LinkError):
            self._bench.verify()

    def _seen_on_main_path(self, step: Step) -> tuple[list[float], float | None]:
        """The carriers' powers, and the sensor's reading of their sum. Raises Unmeasured."""
        monitor = self._new_monitor(step, self._transmit(step, step.main_path))
        monitor.first_check()
        sensor_dbm = self._sensor_dbm(step, monitor)
        self._confirm(step.case, monitor, main=True)
        return list(monitor.powers_dbm.values()), sensor_dbm

    def _checked_on_main_path(self, outcomes: list[Outcome], again: bool = False) -> list[Outcome]:
        """Where a route's filter kept the carrier's power in doubt, the main route shows it."""
        step = outcomes[0].step
        if not sees_carriers(step.path):
            outcomes[0].warnings.append(
                messages.CARRIER_CHECKED_AFTERWARDS(route=step.path.route.name)
            )
        try:
            self._seen_on_main_path(step)
        except Unmeasured as error:
            return [
                Outcome(each.step, each.step.invalid_checks(error.problem)) for each in outcomes
            ]
        if all(each.bursts.is_like(self.bursts[step.case]) for each in outcomes if each.bursts):
            return outcomes
        if again:
            reason = messages.BURSTS_CHANGED()
            problem = Problem("carrier", reason)
            return [Outcome(each.step, each.step.invalid_checks(problem)) for each in outcomes]
        return self._checked_on_main_path([self._outcome(each.step) for each in outcomes], True)
