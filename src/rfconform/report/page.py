"""report.html: one page that needs nothing else, written a case at a time."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from rfconform.procedures.registry import PROCEDURES
from rfconform.report import filing, japanese, summary, text, words
from rfconform.report.plot import plot, time_plot
from rfconform.results import CaseRecord, Check, Curve, Results, TestName, as_decided, worst_first

TEMPLATES = Path(__file__).with_name("templates")
PLOTTED = {
    name: style
    for style in ("channels", "bandwidth", "mask", "ranges")  # the first two share a row
    for name, test in PROCEDURES.items()
    if test.plot == style
}
FULL_WIDTH, HALF_WIDTH = 800, 396
MOST_FAILURES = 8  # on the first page
MOST_REASONS = 12
MOST_TIME_PLOTS = 4  # side by side with the plots of one pass, or of all interferer positions
MOST_CHECKS = (
    20_000  # beyond this, of the passes at an interferer position only the worst is listed
)
TERMS = ("VERDICTS", "INTERFERERS", "METHODS", "METHODS_EXPLAINED", "SOURCES", "STATIONS", "FIELDS")
PAIR = '<span lang="en">{}</span><span lang="ja">{}</span>'


@dataclass(frozen=True)
class Figure:
    worst: Check
    svg: Markup
    wide: bool
    zero_span: Curve | None = None


@dataclass
class Case:
    id: str
    name: str
    record: CaseRecord | None
    checks: list[Check]

    @cached_property
    def tests(self) -> dict[TestName, summary.Group]:
        return summary.by_test(self.checks)

    @cached_property
    def worst(self) -> Check | None:
        each = [group.worst for group in self.tests.values()]
        worst = min(each, key=worst_first, default=None)
        return (summary.least_margin(each) or worst) if worst and worst.verdict == "PASS" else worst

    @property
    def lead(self) -> Check | None:
        """The failure that best explains the case."""
        return next(iter(summary.leading(c for c in self.checks if c.verdict == "FAIL")), None)


class Page:
    """What the templates ask about a run."""

    def __init__(self, results: Results, curves: Callable[[str], list[Curve]]) -> None:
        records = {record.name: record for record in results.cases}
        self.cases = {
            name: Case(f"c{number}", name, records.get(name), checks)
            for number, (name, checks) in enumerate(summary.by_case(results).items(), start=1)
        }
        self.campaign = len(self.cases) > 1
        self.declared = {  # a condition may replace a declaration, which then shows with its case
            key: value
            for record in results.cases[:1]
            for key, value in record.declared.items()
            if all(other.declared.get(key) == value for other in results.cases)
        }
        self.abridged = len(results.checks) > MOST_CHECKS
        self.tests = summary.by_test(results.checks)
        stations = {record.station for record in results.cases}
        self.items = filing.items(self.tests, stations) if filing.applies(results.standard) else []
        self.others = filing.others(self.tests, self.items)
        self.untested = any(None in item.worst.values() for item in self.items)
        self.tally = summary.tally(results.checks)
        self.least = summary.least_margin(results.checks)
        # In a campaign the worst case would fill the list alone.
        failed = [case.lead for case in self.cases.values()] if self.campaign else results.checks
        self.failures = summary.leading(c for c in failed if c and c.verdict == "FAIL")
        self.reasons = summary.by_reason(results.checks)
        self.methods = {as_decided(check).method for check in results.checks}
        self.informative = any(check.interferer in ("two_tone", "dual") for check in results.checks)
        self.curves = curves
        self.timing = [Markup(PAIR).format(*each) for each in text.guarantee(results)]
        if any(record.burst_period_s for record in results.cases):
            self.timing.append(Markup(PAIR).format(*words.MEAN_WHILE_ON))
        self._japanese = cache(partial(japanese.sentence, results=results))
        self.left_on = [_pair(s, japanese.source(s, results)) for s in results.rf_left_on]
        self._numbers = {id(check): number for number, check in enumerate(results.checks)}

    def said(self, english: str | None) -> str:
        """A reason, warning or departure in both languages."""
        return _pair(english, self._japanese(english)) if english else ""

    def anchor(self, check: Check) -> str:
        """It begins with the case's, which tells the page's script what to unfold."""
        return f"{self.cases[check.case].id}-{self._numbers[id(check)]}"

    def listed(self, position: summary.Group) -> list[Check]:
        checks = position.checks
        if self.abridged:
            telling = (c for c in checks if c.verdict != "PASS" and c.cause != "unfinished")
            checks = [position.worst, *(c for c in telling if c is not position.worst)]
        return sorted(checks, key=lambda check: check.kind or "")

    def figures(self, case: Case, curves: list[Curve], checks: list[Check]) -> Iterator[Figure]:
        """A plot for each kind of requirement among the checks, in the pass where it was worst."""
        kinds = summary.grouped(checks, lambda check: check.kind or check.test)
        carriers = case.record.carriers if case.record else []
        pitch = 8 if self.abridged else 3 if self.campaign else 1
        drawn = {curve.kind for curve in curves} & kinds.keys()
        narrow = [kind for kind in PLOTTED if kind in drawn and PLOTTED[kind] != "ranges"]
        for kind in (kind for kind in PLOTTED if kind in drawn):
            passes = summary.grouped(kinds[kind].checks, _pass_of).values()
            for group in sorted(passes, key=lambda group: worst_first(group.worst)):
                wide = kind not in narrow[: len(narrow) // 2 * 2]
                width = FULL_WIDTH if wide else HALF_WIDTH
                if svg := plot(
                    _curves_of(group.worst, curves), group.checks, carriers, width, pitch
                ):
                    yield Figure(group.worst, Markup(svg), wide)
                    break
        for check, curve in islice(_against_time(checks, curves), MOST_TIME_PLOTS):
            yield Figure(check, Markup(time_plot(curve, HALF_WIDTH)), False, curve)


def write_page(file: BinaryIO, results: Results, curves: Callable[[str], list[Curve]]) -> None:
    template = _environment().get_template("report.html")
    stream = template.stream(run=results, page=Page(results, curves))
    stream.enable_buffering(2000)
    for part in stream:
        file.write(part.encode(errors="backslashreplace"))


def _curves_of(check: Check, curves: list[Curve]) -> list[Curve]:
    kind = check.kind or check.test
    return [curve for curve in curves if curve.kind == kind and _pass_of(curve) == _pass_of(check)]


def _against_time(checks: list[Check], curves: list[Curve]) -> Iterator[tuple[Check, Curve]]:
    """The failures that come and go, the worst first."""
    traces = [curve for curve in curves if curve.view == "time"]
    for check in summary.leading(check for check in checks if traces and check.verdict == "FAIL"):
        away_hz = {
            abs(c.frequency_hz[0] - (check.frequency_hz or 0)): c for c in _curves_of(check, traces)
        }
        if away_hz and min(away_hz) <= 2 * (check.bandwidth_hz or 0):
            curve = away_hz[min(away_hz)]
            traces = [each for each in traces if each.frequency_hz != curve.frequency_hz]
            yield check, curve


def _pass_of(item: Check | Curve) -> tuple[str | None, float | None]:
    return item.interferer, item.interferer_hz


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_source),
        autoescape=True,
        undefined=StrictUndefined,
        optimized=False,  # folding constants costs more than it saves
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        {name: _pairs(getattr(words, name)) for name in TERMS},
        TESTS=_pairs({name: test.title for name, test in PROCEDURES.items()}),
        SHORT_TESTS=_pairs({name: test.short_title for name, test in PROCEDURES.items()}),
        CAUSES=_pairs(words.CAUSES),
        EMISSIONS=summary.EMISSIONS,
        MOST_FAILURES=MOST_FAILURES,
        MOST_REASONS=MOST_REASONS,
        by_position=summary.by_position,
        ratio=lambda check: _minus(text.ratio(check)),
        asset=lambda name: Markup(_source(name)),
    )
    environment.filters.update(
        frequency=text.frequency,
        megahertz=text.megahertz,
        decided=as_decided,
        milliseconds=text.milliseconds,
        value=lambda check: _figure(text.value(check), text.value_as_filed(check)),
        limit=lambda check, with_unit=False: _figure(
            text.limit(check, with_unit=with_unit), text.limit_as_filed(check)
        ),
        margin=lambda check: _minus(text.margin(check)),
        named=_named,
        sweep=_sweep,
        shade=_shade,
        moment=lambda iso: re.sub(r"T([\d:]+)(?:\.\d+)?", r" \1 ", iso).strip(),
        css=lambda words: "".join(f"\\{ord(letter):06x}" for letter in text.printable(words)),
    )
    return environment


def _source(name: str) -> str:
    """A template, in which [[English||日本語]] stands for the same words in both languages."""
    source = (TEMPLATES / name).read_text(encoding="utf-8")
    return re.sub(r"\[\[(.*?)\|\|(.*?)]]", lambda m: PAIR.format(*m.groups()), source, flags=re.S)


def _pairs(table: Mapping[str, tuple[str, ...]]) -> dict[str, Markup]:
    return {key: Markup(PAIR).format(*terms[:2]) for key, terms in table.items()}


@lru_cache(maxsize=1024)
def _named(name: str) -> str:
    return _pair(name, japanese.name(name))


def _pair(english: str, translated: str) -> str:
    return english if translated == english else Markup(PAIR).format(english, translated)


def _minus(figure: str) -> str:
    return figure.replace("-", "−")


def _figure(figure: str, as_filed: str) -> str:
    if not as_filed:
        return _minus(figure)
    return Markup("{} <small>{}</small>").format(_minus(figure), _minus(as_filed))


def _sweep(check: Check) -> str:
    """The analyzer's settings: two lines, in the order of the table's key."""
    used = check.settings
    if used is None:
        return ""
    first = [text.frequency(used.rbw_hz), used.detector]
    if used.sweep_time_s is not None:
        first.append(f"{round(used.sweep_time_s * 1e3, 1):g} ms")
    if used.attenuation_db is not None:
        first.append(f"ATT {used.attenuation_db:g} dB")
    span = f"{text.frequency(used.start_hz)}–{text.frequency(used.stop_hz)}".replace(" MHz–", "–")
    return f"{', '.join(first)}\n{span}, {used.points} pt, {used.route} {used.loss_db:.1f} dB"


def _shade(worst: Check) -> str:
    """The style of a cell in a campaign's grid."""
    if worst.verdict != "PASS":
        return worst.verdict
    if worst.margin_db is None or worst.test not in summary.EMISSIONS:
        return "PASS plain"
    return "PASS " + (
        "tight" if worst.margin_db < 1 else "near" if worst.margin_db < 3 else "clear"
    )
