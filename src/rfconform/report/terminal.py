"""A run's results in a terminal: failures first, and the verdict last, where the eye rests."""

from collections import Counter
from collections.abc import Iterator
from math import ceil

from rich.console import Console

from rfconform.report import summary, text
from rfconform.report.columns import STYLES, Row, say, show_table
from rfconform.report.words import INTERFERERS, MEAN_WHILE_ON, SOURCES
from rfconform.results import CaseRecord, Check, Results, TestName, as_decided, worst_first

MOST_CHECKS = 20  # of those that did not pass
MOST_REASONS = 8
MOST_CASES = 100
GRID_WIDTH = 80  # a log is read in a window of unknown width

HEAD = ("Clause Check", "MHz", "Value", "Limit", "Margin", "Verdict")


def show_results(results: Results, console: Console, *, all_checks: bool = False) -> None:
    cases = summary.by_case(results)
    campaign = len(cases) > 1
    say(console, " - ".join([results.name, *text.marks(results)]), "bold")
    rows = list(_not_passed(results.checks, campaign, all_checks))
    rest = [check for check in results.checks if check.verdict not in summary.NOT_PASSED]
    if all_checks:
        rows += _sections(rest, campaign)
    elif not campaign:
        rows += _sections([check for check in rest if check.interferer_hz is None], campaign)
        rows += _positions(results.checks)
    if rows:
        console.print()
        show_table(console, "*>>>><", HEAD, rows)
        if any(as_decided(check).upper_bound for check in results.checks):
            say(
                console,
                "Margins in dB. <= marks an upper bound: the true value may be lower.",
                "dim",
            )
        if any(row.cells[-1].endswith("*") for row in rows):
            say(
                console,
                "* The figures are those of ACLR's absolute limit, not of the ratio.",
                "dim",
            )
    if campaign:
        _show_grid(console, cases, list(summary.by_test(results.checks)), all_checks)
    _show_reasons(console, results.checks, all_checks)
    _show_timing(console, results)
    _show_notes(console, results)
    _show_verdict(console, results)


def _not_passed(checks: list[Check], campaign: bool, every: bool) -> Iterator[Row]:
    found = [check for check in checks if check.verdict in summary.NOT_PASSED]
    if not every:  # those that were never reached have nothing to show but their one reason
        found = [check for check in found if check.cause != "unfinished"]
    if every:
        shown = sorted(found, key=summary.cause_first)
    else:
        shown = summary.leading(found)[:MOST_CHECKS]
    for verdict, group in summary.grouped(shown, lambda check: check.verdict).items():
        yield from _sections(group.checks, campaign, f"{verdict}: ")
    if left := Counter(summary.tally(found)) - Counter(summary.tally(shown)):
        more = ", ".join(f"{count} {verdict}" for verdict, count in left.items())
        yield Row([f"... and {more} more: see the report"], "bold")


def _sections(checks: list[Check], campaign: bool, prefix: str = "") -> Iterator[Row]:
    """Rows under a heading for each case, test and interferer."""
    for (case, test, under), group in summary.grouped(
        checks, lambda check: (check.case, check.test, text.interferer(check))
    ).items():
        heading = filter(None, [case if campaign else "", text.short_title(test), under])
        yield Row([prefix + ", ".join(heading)], "bold")
        for check in group.checks:
            yield from _rows(check, text.label(check) if check.kind else check.name)


def _positions(checks: list[Check]) -> Iterator[Row]:
    worst = [group.worst for group in summary.by_position(checks)]
    for kind, group in summary.grouped(worst, lambda check: check.interferer).items():
        test, name = text.short_title(group.worst.test), INTERFERERS[kind or "modulated"][0].lower()
        yield Row([f"{test}, the worst check at each position of the {name}"], "bold")
        for check in group.checks:
            test = text.short_title(check.kind or check.test)
            yield from _rows(check, f"{text.frequency(check.interferer_hz)}: {test}")


def _rows(check: Check, label: str) -> Iterator[Row]:
    check = as_decided(check)
    width = 9 if check.source == "standard" else 6  # the notice's clauses are short
    cells = (
        *(f"{check.clause:{width}} {label}", text.megahertz(check.frequency_hz), text.value(check)),
        *(text.limit(check), text.margin(check)),
        text.SHORT[check.verdict] + "*" * (check.decided_by == "absolute"),
    )
    yield Row(cells, "" if check.verdict == "PASS" else STYLES[check.verdict])
    source = SOURCES[check.source][0] if check.source in SOURCES else ""
    if remarks := "; ".join(filter(None, [text.value_as_filed(check), source])):
        yield Row([f"  ^ {remarks}"], "dim")


def _show_grid(
    console: Console, cases: dict[str, list[Check]], tests: list[TestName], every: bool
) -> None:
    groups = {name: summary.Group(checks) for name, checks in cases.items() if checks}
    gravest = sorted(groups, key=lambda name: worst_first(groups[name].worst))
    hidden = set() if every else set(gravest[MOST_CASES:])
    rows = [Row(["Case", *(text.short_title(test) for test in tests), "Verdict"])]
    for name, group in groups.items():
        if name not in hidden:
            worst = {test: g.worst for test, g in summary.by_test(group.checks).items()}
            cells = [_cell(worst[test]) if test in worst else "" for test in tests]
            style = "" if group.verdict == "PASS" else STYLES[group.verdict]
            rows.append(Row([name, *cells, text.SHORT[group.verdict]], style))
    console.print()
    say(console, "Worst margin of each case, in dB (! fails, ? is inconclusive)", "bold")
    for part in _parts(rows, min(console.width, GRID_WIDTH)):
        head, *body = (Row([row.cells[n] for n in (0, *part)], row.style) for row in rows)
        if part[0] > 1:
            console.print()
        align = "*" + "".join(">" if n <= len(tests) else "<" for n in part)
        show_table(console, align, head.cells, body)
    if hidden:
        say(console, f"... and {len(hidden)} cases that are no worse: see the report")
    if missed := len(cases) - len(groups):
        say(console, f"Cases not run: {missed}", "yellow")


def _parts(rows: list[Row], width: int) -> list[range]:
    """The columns after the first, in as few equal parts as fit. A name may take a line alone."""
    columns = list(zip(*(row.cells for row in rows), strict=True))
    widths = [1 + max(len(text.for_console(cell)) for cell in column) for column in columns]
    for count in range(1, len(columns)):
        size = ceil((len(columns) - 1) / count)
        parts = [range(n, min(n + size, len(columns))) for n in range(1, len(columns), size)]
        if all(len(columns[0][0]) + sum(widths[n] for n in part) < width for part in parts):
            break
    return parts


def _cell(worst: Check) -> str:
    if worst.verdict == "INCONCLUSIVE":
        return "?"
    margin = text.margin(worst) if worst.verdict in ("PASS", "FAIL") else ""
    if margin and worst.verdict == "FAIL":
        return f"{margin}!"
    return margin or text.SHORT[worst.verdict]


def _show_reasons(console: Console, checks: list[Check], every: bool) -> None:
    groups = [g for g in summary.by_reason(checks) if every or g.verdict != "NOT_APPLICABLE"]
    shown = groups if every else groups[:MOST_REASONS]
    if shown:
        console.print()
    for group in shown:
        first, others = group.worst, len(group.checks) - 1
        where = text.title(first) + (f", and {others} similar" if others else "")
        say(console, f"{group.verdict}: {where}", STYLES[group.verdict])
        say(console, first.reason or "No reason was recorded.", indent=2)
    if len(groups) > len(shown):
        say(console, f"... and {len(groups) - len(shown)} more reasons: see the report")


def _show_timing(console: Console, results: Results) -> None:
    """Cases that behaved alike share a line."""
    alike: dict[str, list[CaseRecord]] = {}
    for case in (case for case in results.cases if case.duty is not None):
        period = case.burst_period_s and text.milliseconds(case.burst_period_s)
        sent = (
            f"bursts every {period}, duty {100 * (case.duty or 1):.1f} %" if period else "always on"
        )
        alike.setdefault(sent, []).append(case)
    lines = []
    for sent, cases in alike.items():
        which = f" [{cases[0].name}]" if len(cases) == 1 else f" [{len(cases)} cases]"
        wander_db = max(case.wander_db or 0.0 for case in cases)
        wander = f"{'up to ' * (len(cases) > 1)}{wander_db:.2f} dB" if wander_db else "none seen"
        lines.append(f"Carrier{which * (len(results.cases) > 1)}: {sent}; power wander: {wander}.")
    lines += [MEAN_WHILE_ON[0]] * any(case.burst_period_s for case in results.cases)
    if guarantee := text.guarantee(results):
        lines.append(" ".join(english for english, _ in guarantee))
    if lines:
        console.print()
    for line in lines:
        say(console, line)


def _show_notes(console: Console, results: Results) -> None:
    for heading, notes in (
        ("Warnings", results.warnings),
        (f"Departures from {results.standard.title}'s test", results.departures),
        ("The lab's own rules", [r for r in results.overrides if r not in results.departures]),
    ):
        if notes:
            console.print()
            say(console, heading, "yellow")
        for note in notes:
            say(console, f"- {note}", indent=2)


def _show_verdict(console: Console, results: Results) -> None:
    console.print()
    if least := summary.least_margin(results.checks):
        case = f" [{least.case}]" if len(results.cases) > 1 else ""
        others = any(check.test not in summary.EMISSIONS for check in results.checks)
        scope = " of the emissions" if others and least.verdict == "PASS" else ""
        if least.verdict == "PASS" and results.verdict != "PASS":
            scope = " of the emissions that passed"
        say(console, f"Worst margin{scope}: {text.margin(least)} dB, {text.title(least)}{case}")
    if not results.finished:
        say(console, f"Unfinished: {results.stopped_by or 'it was cut short'}", "yellow")
    counts = ", ".join(f"{n} {verdict}" for verdict, n in summary.tally(results.checks).items())
    say(console, f"Checks: {counts or 'none'}")
    marks = "".join(f" ({mark})" for mark in text.marks(results))
    say(console, f"Verdict: {results.verdict}{marks}", f"bold {STYLES[results.verdict]}")
    if results.verdict == "PASS" and not results.conformance:
        say(console, f"This is not a statement of conformance to {results.standard.title}.")
    if results.standard.caution:
        say(console, results.standard.caution, "yellow")
    if results.rf_left_on:
        console.print()
        sources = ", ".join(results.rf_left_on)
        alarm = f"!!! RF MAY STILL BE ON: {sources}. Switch it off by hand before touching a cable."
        say(console, alarm, "bold white on red")
