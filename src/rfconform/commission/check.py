"""What a bench can measure. It switches no RF on, and touches neither transmitter nor switch."""

from dataclasses import dataclass, field
from datetime import date

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.manual import ask_at_terminal
from rfconform.bench.opening import lock_instruments
from rfconform.bench.roles import Analyzer, InstrumentError, LinkError
from rfconform.bench.transmitter import make_dut
from rfconform.commission.analyzer_input import TOP_HZ, measure_floor
from rfconform.commission.capture_trial import trial_capture
from rfconform.commission.connections import InstrumentStatus, in_words, instrument_statuses
from rfconform.commission.dynamic_range import MeasuredAbilities, RowBudget, row_budgets
from rfconform.errors import InputError
from rfconform.plan.load import Plan
from rfconform.plan.routes import left_out_notes, route_warnings
from rfconform.plan.steps import steps_of
from rfconform.run import preflight
from rfconform.run.signals import Signals


@dataclass
class Checked:
    setup: BenchSetup
    plan: Plan | None
    instruments: list[InstrumentStatus]
    expired: list[str]
    facts: MeasuredAbilities = field(default_factory=MeasuredAbilities)
    refusal: str | None = None  # why a run of the plan would not start
    row_budgets: list[RowBudget] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # of routes, like the next
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        failed = any(instrument.problem for instrument in self.instruments)
        cannot = any(budget.grade == "cannot" for budget in self.row_budgets)
        return 3 if failed or cannot or self.refusal else 0


def check(setup: BenchSetup, plan: Plan | None = None) -> Checked:
    """Raises InputError, or Stopped for a signal."""
    make_dut(setup, ask_at_terminal)  # only to find a program or a plug-in that is missing
    checked = Checked(
        setup, plan, instrument_statuses(setup), preflight.expired(setup, date.today())
    )
    with lock_instruments(setup), Signals().caught() as signals, signals.interruptible():
        for instrument in checked.instruments:
            try:
                _examine(instrument, checked)
            except Exception as error:
                instrument.problem = in_words(error)
    if plan:
        try:
            preflight.refuse_mismatch(plan, setup)
        except InputError as error:
            checked.refusal = f"{error.problem}. Remedy: {error.remedy}."
        checked.row_budgets = row_budgets(plan, setup, checked.facts)
        checked.left_out += left_out_notes(plan, setup)
        if analyzer := checked.facts.analyzer:
            checked.warnings += route_warnings(plan, setup, steps_of(plan, setup, analyzer))
    return checked


def _examine(instrument: InstrumentStatus, checked: Checked) -> None:
    with instrument.driver(checked.setup, lambda _: None) as driver:
        if instrument.name != "switch":  # the lab's set-up commands might move it
            driver.prepare()
        if instrument.name == "analyzer":
            _listen(driver, checked)
            if not checked.plan:
                instrument.warnings += _iq_warnings(driver)
        elif instrument.name in checked.setup.generators:
            checked.facts.generators[instrument.name] = driver.abilities
            checked.facts.uploads[instrument.name] = driver.uploads


def _listen(analyzer: Analyzer, checked: Checked) -> None:
    abilities, facts, plan = analyzer.abilities, checked.facts, checked.plan
    cases = plan.cases if plan else ()
    top_hz = max([TOP_HZ, *(mask.span_hz[1] for c in cases for mask in c.requirements.all_masks)])
    preamps = {route.preamp and abilities.has_preamp for route in checked.setup.routes.values()}
    facts.floors = {each: measure_floor(analyzer, top_hz, preamp=each) for each in sorted(preamps)}
    facts.analyzer = abilities
    carriers = [each for c in cases for each in c.carriers if each.span_hz[1] < abilities.max_hz]
    tests = plan.procedures if plan else ()
    if duration_s := max((test.capture_s for test in tests), default=0.0):
        for width_hz, center_hz in {c.bandwidth_hz: c.center_hz for c in carriers}.items():
            try:
                trial_capture(analyzer, center_hz, width_hz, duration_s)
            except LinkError:
                raise
            except InstrumentError as error:
                facts.no_capture[width_hz] = str(error)


def _iq_warnings(analyzer: Analyzer) -> list[str]:
    """With no plan, it is not known whether I/Q will be needed."""
    try:
        trial_capture(analyzer)
    except LinkError:
        raise
    except InstrumentError as error:
        return [str(error)]
    return []
