"""What a bench can measure. It switches no RF on, and touches neither transmitter nor switch."""

from dataclasses import dataclass, field
from datetime import date

from rfconform.bench.opening import reserved
from rfconform.bench.person import ask_at_terminal
from rfconform.bench.roles import Analyzer, InstrumentError, LinkError
from rfconform.bench.transmitter import make_dut
from rfconform.commission.contact import Contact, contacts_of, in_words
from rfconform.commission.listening import SAFE_DB, TOP_HZ, attenuation_db, measure_floor
from rfconform.commission.outlook import Facts, Outlook, outlooks
from rfconform.config.bench import BenchSetup
from rfconform.errors import InputError
from rfconform.limits.plan import Plan
from rfconform.run import preflight
from rfconform.run.signals import Signals


@dataclass
class Checked:
    setup: BenchSetup
    plan: Plan | None
    contacts: list[Contact]
    expired: list[str]
    facts: Facts = field(default_factory=Facts)
    refusal: str | None = None  # why a run of the plan would not start
    outlooks: list[Outlook] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        failed = any(contact.problem for contact in self.contacts)
        cannot = any(outlook.grade == "cannot" for outlook in self.outlooks)
        return 3 if failed or cannot or self.refusal else 0


def check(setup: BenchSetup, plan: Plan | None = None) -> Checked:
    """Raises InputError, or Stopped for a signal."""
    make_dut(setup, ask_at_terminal)  # only to find a program or a plug-in that is missing
    checked = Checked(setup, plan, contacts_of(setup), preflight.expired(setup, date.today()))
    with reserved(setup), Signals().caught() as signals, signals.interruptible():
        for contact in checked.contacts:
            try:
                _examine(contact, checked)
            except Exception as error:
                contact.problem = in_words(error)
    if plan:
        try:
            preflight.refuse_mismatch(plan, setup)
        except InputError as error:
            checked.refusal = f"{error.problem}. Remedy: {error.remedy}."
        checked.outlooks = outlooks(plan, setup, checked.facts)
    return checked


def _examine(contact: Contact, checked: Checked) -> None:
    with contact.driver(checked.setup, lambda _: None) as driver:
        if contact.name != "switch":  # the lab's set-up commands might move it
            driver.prepare()
        if contact.name == "analyzer":
            _listen(driver, checked)
        elif contact.name in checked.setup.generators:
            checked.facts.generators[contact.name] = driver.abilities
            checked.facts.uploads[contact.name] = driver.uploads


def _listen(analyzer: Analyzer, checked: Checked) -> None:
    abilities, facts, plan = analyzer.abilities, checked.facts, checked.plan
    cases = plan.cases if plan else ()
    top_hz = max([TOP_HZ, *(mask.span_hz[1] for c in cases for mask in c.requirements.masks)])
    preamps = {route.preamp and abilities.has_preamp for route in checked.setup.routes.values()}
    facts.floors = {each: measure_floor(analyzer, top_hz, preamp=each) for each in sorted(preamps)}
    facts.analyzer = abilities
    carriers = [each for c in cases for each in c.carriers if each.span_hz[1] < abilities.max_hz]
    if plan and carriers and "frame" in plan.tests:
        for width_hz, center_hz in {c.bandwidth_hz: c.center_hz for c in carriers}.items():
            try:
                analyzer.capture(center_hz, width_hz, 1e-3, attenuation_db(abilities, SAFE_DB))
            except LinkError:
                raise
            except InstrumentError as error:
                facts.no_capture[width_hz] = str(error)
