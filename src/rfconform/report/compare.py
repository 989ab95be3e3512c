"""How the margins moved between two runs."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING

from rfconform.report import text
from rfconform.results import Check, Results

if TYPE_CHECKING:
    from rich.console import Console

# A search's bound is the highest of many noisy readings. On one unchanged simulated transmitter
# it moves by up to 6 dB from run to run.
BOUNDS_WANDER_DB = 10.0


@dataclass(frozen=True)
class Change:
    """One check in two runs. It is None in the run that lacks it."""

    before: Check | None
    after: Check | None

    @property
    def check(self) -> Check:
        check = self.after or self.before
        assert check is not None
        return check

    @property
    def moved_db(self) -> float | None:
        """Negative when the margin has shrunk."""
        before_db, after_db = (c.margin_db if c else None for c in (self.before, self.after))
        if before_db is None or after_db is None:
            return None
        return round(after_db - before_db, 9)

    @property
    def bounds_only(self) -> bool:
        """Both values are upper bounds, which move with the analyzer's noise and settings."""
        return all(check and check.upper_bound for check in (self.before, self.after))

    @property
    def fall_db(self) -> float:
        """How much of the margin's fall is evidence about the transmitter; zero if none is."""
        fall_db = -(self.moved_db or 0)
        if self.bounds_only and self.before and self.after:
            alike = self.before.method == self.after.method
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


def compare(a: Results, b: Results) -> list[Change]:
    """Every check of either run, in the order of the first."""
    runs: list[dict[object, list[Check]]] = [{}, {}]
    for by_key, run in zip(runs, (a, b), strict=True):
        for check in run.checks:
            by_key.setdefault(check.key, []).append(check)
    return [
        Change(before, after)
        for key in runs[0] | runs[1]
        for before, after in zip_longest(runs[0].get(key, []), runs[1].get(key, []))
    ]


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
        sections.setdefault(heading, [Row([heading], "bold")]).append(Row(_cells(change), style))
    head = ("Clause Check", "Margin A", "Margin B", "Moved dB", "Verdict")
    show_table(console, "*>>><", head, [row for rows in sections.values() for row in rows])
    console.print()
    for case in dict.fromkeys(c.check.case for c in changes if c.check.case in lone):
        say(console, f"Only in {'A' if case in in_a else 'B'}: {case or 'the unnamed case'}")
    if any(change.bounds_only for change in changes):
        say(
            console,
            f"(Brackets): two upper bounds, which can differ by {BOUNDS_WANDER_DB:g} dB by chance.",
        )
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


def _cells(change: Change) -> list[str]:
    before, after, check = change.before, change.after, change.check
    moved = "" if change.moved_db is None else f"{change.moved_db:+z.2f}"
    verdict = text.SHORT[check.verdict]
    if before is None or after is None:
        verdict += f", only in {'A' if before else 'B'}"
    elif before.verdict != after.verdict:
        verdict = f"{text.SHORT[before.verdict]} -> {verdict}"
    return [
        f"{check.clause:6} {text.label(check)}",
        *(text.margin(side) if side else "" for side in (before, after)),
        f"({moved})" if moved and change.bounds_only else moved,
        verdict,
    ]
