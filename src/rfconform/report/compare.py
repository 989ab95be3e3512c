"""How the values and margins moved between two runs, ports or conditions."""

import math
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TYPE_CHECKING

from rfconform.errors import InputError
from rfconform.formats.text import fold, shown
from rfconform.report import text
from rfconform.results import Check, Results, as_decided

if TYPE_CHECKING:
    from rich.console import Console

# A search's bound is the highest of many noisy readings. On one unchanged simulated transmitter
# it moves by up to 6 dB from run to run.
BOUNDS_WANDER_DB = 10.0
_MOST_NAMED = 6


@dataclass(frozen=True)
class Change:
    """One check in two runs. It is None in the run that lacks it."""

    before: Check | None
    after: Check | None
    rules_differ: bool = False  # in the edition, the rated power, or a lab's rule for this clause

    @property
    def check(self) -> Check:
        check = self.after or self.before
        assert check is not None
        return check

    @property
    def limit_changed(self) -> bool:
        """Under the same rules, a sloping or two-sided limit differs only as the value moves."""
        before, after = self.before, self.after
        if not before or not after or before.margin_db is None or after.margin_db is None:
            return False
        if _limits(before, after) == _limits(after, before) or _sign(before) != _sign(after):
            return False
        return self.rules_differ or before.frequency_hz == after.frequency_hz

    @property
    def moved_db(self) -> float | None:
        """Negative when the margin has shrunk. What a change of limit did is left out."""
        before, after = self.before, self.after
        if not before or not after or before.margin_db is None or after.margin_db is None:
            return None
        if not self.limit_changed or before.value is None or after.value is None:
            return round(after.margin_db - before.margin_db, 9)
        if after.unit.startswith("dB"):
            return round(_sign(after) * (before.value - after.value), 9)
        ratio = abs(before.value / after.value) if after.value else 0
        return round(10 * math.log10(ratio), 9) if ratio else None

    @property
    def bounds_only(self) -> bool:
        """Both values are upper bounds, which move with the analyzer's noise and settings."""
        return all(check and as_decided(check).upper_bound for check in (self.before, self.after))

    @property
    def fall_db(self) -> float:
        """How much of the margin's fall is evidence about the transmitter; zero if none is."""
        fall_db = -(self.moved_db or 0)
        if self.bounds_only and self.before and self.after:
            alike = as_decided(self.before).method == as_decided(self.after).method
            fall_db = fall_db - BOUNDS_WANDER_DB if alike else 0
        return max(0, fall_db)

    @property
    def lost(self) -> bool:
        """It is gone, has lost its PASS, or has begun to fail."""
        if self.before is None:
            return self.check.verdict == "FAIL"
        if self.after is None:
            return self.before.verdict != "NOT_APPLICABLE"
        was, now = self.before.verdict, self.after.verdict
        return was != now and (was == "PASS" or now == "FAIL")


def _limits(check: Check, other: Check) -> tuple[float | None, float | None]:
    """ACLR's absolute limit counts only where both checks state it."""
    both = None not in (check.absolute_limit_dbm, other.absolute_limit_dbm)
    return check.limit, check.absolute_limit_dbm if both else None


def _sign(check: Check) -> int:
    """1 where the limit is the most that is allowed, and -1 where it is the least."""
    if check.decided_by or not check.unit.startswith("dB"):
        return 1
    return -1 if ((check.limit or 0) - (check.value or 0)) * (check.margin_db or 0) < 0 else 1


def compare(
    a: Results, b: Results, case_a: str | None = None, case_b: str | None = None
) -> list[Change]:
    """Every check of either run, in the order of the first.

    `case_a` and `case_b` pick cases by words of their names, such as ANT1 and ANT2. The cases are
    then paired by the rest of their names.
    """
    names = _picked(a, case_a, "--case-a"), _picked(b, case_b, "--case-b")
    if (case_a or case_b) and len(names[0]) == len(names[1]) == 1:
        names = dict.fromkeys(names[0], ""), dict.fromkeys(names[1], "")
    runs: list[dict[object, list[Check]]] = [{}, {}]
    rules: list[dict[str, object]] = []
    for by_key, run, paired_as in zip(runs, (a, b), names, strict=True):
        for check in (each for each in run.checks if each.case in paired_as):
            check = replace(check, case=paired_as[check.case])
            by_key.setdefault(check.key, []).append(check)
        rules.append(
            {
                paired_as[case.name]: (
                    run.standard.edition,
                    case.station,
                    case.band,
                    case.rated_power_dbm,
                )
                for case in run.cases
                if case.name in paired_as
            }
        )
    differing = {case for case in rules[0] if rules[0][case] != rules[1].get(case)}
    own_rules = set(a.overrides) ^ set(b.overrides)  # each names its clause

    def rules_differ(check: Check) -> bool:
        return check.case in differing or any(check.clause in rule for rule in own_rules)

    return [
        Change(before, after, before is not None and rules_differ(before))
        for key in runs[0] | runs[1]
        for before, after in zip_longest(runs[0].get(key, []), runs[1].get(key, []))
    ]


def _picked(run: Results, words: str | None, flag: str) -> dict[str, str]:
    """The names of the cases that have these words, and each name without them."""
    names = list(dict.fromkeys(check.case for check in run.checks))
    picked = {}
    for name in names:
        rest = name.split()
        for word in fold(words or "").split():
            if (found := next((each for each in rest if fold(each) == word), None)) is None:
                break
            rest.remove(found)
        else:
            picked[name] = " ".join(rest) if words else name
    if words and not picked:
        remedy = f"pick by words of names such as {_listed(names)}"
        remedy = remedy if any(names) else f"the run has one case, so leave out {flag}"
        raise InputError(f"no case matches {shown(words)}", remedy, flag)
    return picked


def shrunk(changes: list[Change], by_db: float) -> list[Change]:
    """Those that were lost, or whose margin fell by more than `by_db`.

    Between two upper bounds, only the fall beyond BOUNDS_WANDER_DB counts, and only if they were
    found by the same method. A fall from a measured value to a bound counts in full, for the
    second run no longer shows the margin that the first did.
    """
    return [c for c in changes if c.lost or c.fall_db > by_db]


def show_changes(changes: list[Change], console: "Console") -> None:
    """Case by case and interferer by interferer, each with its greatest loss first."""
    from rfconform.report.columns import Row, say, show_table

    if changes and not any(change.before and change.after for change in changes):
        for line in _nothing_shared(changes):
            say(console, line)
        return
    sections: dict[str, list[Row]] = {}
    in_a, in_b = (
        {c.case for c in side if c}
        for side in ([c.before for c in changes], [c.after for c in changes])
    )
    # A case that one run lacks takes one line, but a failure in it is still shown.
    lone = in_a ^ in_b if in_a & in_b else set()
    for change in sorted(changes, key=lambda c: (not c.lost, -c.fall_db, c.moved_db or 0)):
        check = change.check
        if all(side and side.verdict == "NOT_APPLICABLE" for side in (change.before, change.after)):
            continue
        if check.case in lone and not (change.after and change.lost):
            continue
        heading = ", ".join(filter(None, [check.case, text.interferer(check) or "no interferer"]))
        style = (
            "bold red"
            if change.lost
            else "dim"
            if change.bounds_only and not change.fall_db
            else ""
        )
        rows = sections.setdefault(heading, [Row([heading], "bold")])
        rows.append(Row(_cells(change), style))
        if change.limit_changed and change.before and change.after:
            limits = _limit(change.before), _limit(change.after)
            rows.append(Row(["- The limit is {} in A, and {} in B.".format(*limits)], "yellow"))
    head = (
        "Clause Check",
        "Value A",
        "Value B",
        "Unit",
        "Margin A",
        "Margin B",
        "Moved dB",
        "Verdict",
    )
    show_table(console, "*>><>>><", head, [row for rows in sections.values() for row in rows])
    console.print()
    for case in dict.fromkeys(c.check.case for c in changes if c.check.case in lone):
        say(console, f"Only in {'A' if case in in_a else 'B'}: {case or 'the unnamed case'}")
    if any(change.bounds_only for change in changes):
        say(
            console,
            f"(Brackets): two upper bounds, which can differ by {BOUNDS_WANDER_DB:g} dB by chance.",
        )
    if count := sum(change.limit_changed for change in changes):
        words = "For these, Moved shows only what the measured value did."
        say(console, f"Checks whose limits differ between A and B: {count}. {words}", "yellow")
    matched = sum(1 for change in changes if change.before and change.after)
    only_a = sum(change.after is None for change in changes)
    only_b = len(changes) - matched - only_a
    say(console, f"Checks: {matched} in both runs, {only_a} only in A, {only_b} only in B")
    if lost := sum(change.lost for change in changes):
        say(console, f"Gone, no longer passing or newly failing: {lost}", "bold red")
    falls = [change for change in changes if change.fall_db]
    if worst := min(falls, key=lambda change: change.moved_db or 0, default=None):
        case = f" [{worst.check.case}]" if worst.check.case else ""
        say(console, f"Greatest fall: {worst.moved_db:+.2f} dB, {text.title(worst.check)}{case}")


def _nothing_shared(changes: list[Change]) -> list[str]:
    lines = ["A and B have no check in common, so there is nothing to compare."]
    names = []
    for side, checks in (("A", [c.before for c in changes]), ("B", [c.after for c in changes])):
        own = [check for check in checks if check]
        names.append(list(dict.fromkeys(check.case for check in own)))
        tests = ", ".join(dict.fromkeys(check.test for check in own))
        failed = sum(check.verdict == "FAIL" for check in own)
        lines.append(
            f"{side}: {len(own)} checks ({failed} FAIL) of {tests}, in {_listed(names[-1])}"
        )
    if set(names[0]) & set(names[1]):
        return lines
    words = [[word for name in side for word in name.split()] for side in names]
    flags = [
        f"--case-{side} {word}"
        for side, own, others in zip("ab", words, words[::-1], strict=True)
        for word in [each for each in own if each not in others][:1]
    ]
    remedy = "To compare one port or condition with another, name them, as in"
    return [*lines, f"{remedy} {' '.join(flags) or '--case-a ANT1 --case-b ANT2'}"]


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(name or "the unnamed case" for name in names[:_MOST_NAMED]) + more


def _limit(check: Check) -> str:
    alternative = text.quantity(check.absolute_limit_dbm, "dBm")
    return " or ".join(filter(None, [text.quantity(check.limit, check.unit), alternative]))


def _cells(change: Change) -> list[str]:
    before, after, check = change.before, change.after, change.check
    moved = "" if change.moved_db is None else f"{change.moved_db:+z.2f}"
    verdict = text.SHORT[check.verdict]
    if before is None or after is None:
        verdict += f", only in {'A' if before else 'B'}"
    elif before.verdict != after.verdict:
        verdict = f"{text.SHORT[before.verdict]} -> {verdict}"
    values = [
        text.value(side).partition(" ")[::2] if side else ("", "") for side in (before, after)
    ]
    return [
        f"{check.clause:6} {text.label(check)}",
        *(value for value, _ in values),
        values[1][1] or values[0][1],
        *(text.margin(side) if side else "" for side in (before, after)),
        f"({moved})" if moved and change.bounds_only else moved,
        verdict,
    ]
