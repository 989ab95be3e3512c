"""What each test tells the rest of rfconform about itself. It overrides only what it needs."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.roles import Capture
from rfconform.formats.model import Model
from rfconform.formats.text import shown
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.intervals import Interval
from rfconform.limits.requirements import Carrier, Mask, Requirements, Source, Span
from rfconform.limits.rows import Scope
from rfconform.messages import procedures as messages
from rfconform.problems import Problem
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.results import Check, Verdict

Rule = TypeVar("Rule")
T = TypeVar("T")
Where = tuple[str, ...]
Channels = Sequence[
    tuple[Scope, float, float]
]  # each with a bandwidth and out-of-band reach, in Hz


class Fault(NamedTuple):
    """In a limit file."""

    places: list[Where]  # the keys that may be to blame, the likeliest first
    problem: str
    remedy: str


class Difference(NamedTuple):
    sentence: str
    departs: bool  # a transmitter could pass with it, and fail the standard


@dataclass(frozen=True)
class CarrierReadings:
    """What was acquired of the carriers, on a bench or from files. By default, nothing."""

    power_dbm: float | None = None  # of all carriers together
    samples: float = 1.0
    spectrum: Callable[[Span, float], Spectrum | None] = lambda span_hz, channel_hz: None
    captures: Mapping[Carrier, Capture | Problem] = field(default_factory=dict)
    reference_accuracy_ppm: float | None = None  # of the analyzer that took them
    sensor_dbm: float | None = None  # the same power, where a power sensor read it too
    edge_captures: Mapping[Carrier, Sequence[Capture | Problem]] = field(default_factory=dict)
    each_carrier_dbm: Sequence[float] = ()


class Procedure(Generic[Rule]):
    """One test. Its `Rule` is what a standard demands of one transmitter in this test."""

    name: ClassVar[str]  # in plans, limit files and results
    title: ClassVar[tuple[str, str]]  # in English and Japanese, like the next
    short_title: ClassVar[tuple[str, str]]
    names_ja: ClassVar[Mapping[str, str]] = {}  # the Japanese for patterns in its checks' names
    plot: ClassVar[Literal["channels", "bandwidth", "mask", "ranges"] | None] = None
    source: ClassVar[Source] = "notice"
    is_emission: ClassVar[bool] = False  # it may give the run's worst margin
    none_applies: ClassVar[str] = messages.NONE_APPLIES()  # in place of its `limit_rows`

    # Its section of a limit file: under base or mobile, or at the top for "any" station.
    sections: ClassVar[Mapping[str, type[Model]]]
    varies: ClassVar[tuple[str, ...]] = ()  # the keys that the section's `variants` may replace
    plan_keys: ClassVar[type[Model] | None] = None  # its section of a plan

    transmitter_on: ClassVar[bool] = True  # otherwise it is configured, and sends no carrier
    capture_s: ClassVar[float] = 0.0  # the I/Q capture that it needs of each carrier
    repeats: ClassVar[tuple[str, ...]] = ()  # the tests that it repeats under its interferers

    def rule(self, requirements: Requirements) -> Rule:
        rule: Rule = requirements.rules[self.name]
        return rule

    def faults(self, section: Any, where: Where, channels: Channels) -> Iterable[Fault]:
        """Those that lie between the section's rows. Its model catches those inside one."""
        return ()

    def expand(self, section: Any, layout: Layout) -> Rule:
        rule: Rule = section
        return rule

    def with_plan_keys(self, rule: Rule, keys: Any) -> Rule:
        return rule

    def differences(self, ours: Rule, theirs: Rule) -> Iterable[Difference]:
        """Between a lab's rule and the standard's. Masks and channels are compared elsewhere."""
        if ours != theirs and not isinstance(ours, tuple):
            yield Difference(messages.OWN_LIMITS(test=self.title[0]), True)

    def plan_differences(self, ours: Rule, theirs: Rule, title: str) -> Iterable[Difference]:
        """Between the rule with the plan's keys, and without them. `title` is the standard's."""
        return ()

    def limit_rows(self, requirements: Requirements) -> Iterable[tuple[str, str, str, str]]:
        """For `rfconform limits`: the clause, the rule's name, where it applies, and the limit."""
        for mask in (mask for mask in requirements.all_masks if mask.test == self.name):
            where = format_span(mask.start_hz, mask.stop_hz)
            limit = limit_in_words(mask, mask.start_hz, mask.stop_hz)
            yield mask.clause, mask.name, "" if where == mask.name else where, limit

    def as_json(self, requirements: Requirements) -> dict[str, Any]:
        rule: Any = self.rule(requirements)
        if isinstance(rule, tuple):
            return {}
        return {self.name: rule.model_dump() if isinstance(rule, Model) else asdict(rule)}

    def interferers(self, requirements: Requirements) -> list[Interferer]:
        return []

    def carrier_spans(self, carriers: Sequence[Carrier]) -> list[tuple[Span, float]]:
        """Each span and RBW in which it needs the carriers' spectrum."""
        return []

    def edge_centers_hz(self, carrier: Carrier, captured_hz: float) -> Sequence[float]:
        """Where else to capture a carrier, of which the analyzer takes in only so much at once."""
        return ()

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterable[Check]:
        """Those other than of masks and channels. One whose reading is missing has no cause yet."""
        return ()

    def known_checks(self, requirements: Requirements) -> Iterable[Check]:
        """Those that need no measurement."""
        return ()

    def carrier_problem(self, rule: Rule, carrier: Carrier, read_dbm: float) -> Problem | None:
        """Why no other test may be judged on a carrier of this power. This one still may fail."""
        return None


def verdict_for(margin_db: float | None) -> Verdict:
    return "INCONCLUSIVE" if margin_db is None else "PASS" if margin_db >= 0 else "FAIL"


def capitalized(title: str) -> str:
    return title[:1].upper() + title[1:]


def limit_in_words(mask: Mask, *at_hz: float) -> str:
    levels = dict.fromkeys(f"{float(mask.limit_dbm(hz)):.4g}" for hz in at_hz)
    return f"{' to '.join(levels)} dBm / {format_hz(mask.bandwidth_hz)}"


def changed(
    subject: str,
    values: tuple[T, T],
    in_words: Callable[[T], str],
    is_laxer: Callable[[T, T], bool],
) -> Iterator[Difference]:
    """`values` are the lab's and the standard's."""
    ours, theirs = map(in_words, values)
    if ours != theirs:
        yield Difference(
            messages.CHANGED(subject=subject, ours=ours, theirs=theirs), is_laxer(*values)
        )


def gaps_between_rows(table: Where, rows: dict[str, Interval]) -> Iterator[Fault]:
    """Each row starts where the one before it ends."""
    for low, high in pairwise(sorted(rows, key=rows.__getitem__)):
        if rows[low].high != rows[high].low:
            fault = "leave a hole" if rows[low].high < rows[high].low else "overlap"
            problem = f"in {'.'.join(table)}, the rows {shown(low)} and {shown(high)} {fault}"
            remedy = "make each measurement band or gap belong to exactly one row"
            yield Fault([(*table, high), (*table, low), table], problem, remedy)
