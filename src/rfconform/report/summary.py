"""The checks of a run, sorted into the groups that a reader asks about."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from rfconform.procedures.registry import PROCEDURES
from rfconform.results import SEVERITY, Check, Results, TestName, Verdict, worst_first

Key = TypeVar("Key", bound=Hashable)

NOT_PASSED = ("FAIL", "ERROR", "INCONCLUSIVE")
# A sound transmitter's occupied bandwidth passes by 0.3 dB, which would always be the worst margin.
EMISSIONS = [name for name, test in PROCEDURES.items() if test.is_emission]
_FIGURE = re.compile(r"[-+−]?\d[\d.]*( ?[kMG]?Hz)?")


@dataclass
class Group:
    """One check or more."""

    checks: list[Check]

    @cached_property
    def worst(self) -> Check:
        """The check that gives the group its verdict."""
        return min(self.checks, key=worst_first)

    @property
    def verdict(self) -> Verdict:
        return self.worst.verdict


def grouped(checks: Iterable[Check], key: Callable[[Check], Key]) -> dict[Key, Group]:
    found: dict[Key, list[Check]] = {}
    for check in checks:
        found.setdefault(key(check), []).append(check)
    return {name: Group(members) for name, members in found.items()}


def by_case(results: Results) -> dict[str, list[Check]]:
    """In the plan's order. A case that the run never reached has no checks."""
    cases: dict[str, list[Check]] = {case.name: [] for case in results.cases}
    for check in results.checks:
        cases.setdefault(check.case, []).append(check)
    return cases


def by_test(checks: Iterable[Check]) -> dict[TestName, Group]:
    """In a fixed order, whichever was measured first."""
    groups = grouped(checks, lambda check: check.test)
    return {test: groups[test] for test in PROCEDURES if test in groups}


def by_position(checks: Iterable[Check]) -> list[Group]:
    """The checks made under an interferer: a group for each kind and centre."""
    under = (check for check in checks if check.interferer_hz is not None)
    return list(grouped(under, lambda check: (check.interferer, check.interferer_hz)).values())


def by_reason(checks: Iterable[Check]) -> list[Group]:
    """The checks without a PASS or FAIL, gravest first. Reasons that differ in figures are one."""
    groups = grouped(
        (check for check in checks if check.verdict not in ("PASS", "FAIL")),
        lambda check: (check.verdict, check.cause, _FIGURE.sub("", check.reason or "")),
    )
    return sorted(groups.values(), key=lambda g: (SEVERITY.index(g.verdict), -len(g.checks)))


def cause_first(check: Check) -> tuple[int, bool, float]:
    """A sort key: as `worst_first`, but within a verdict the checks with no interferer lead."""
    severity, margin_db = worst_first(check)
    return severity, check.interferer_hz is not None, margin_db


def leading(checks: Iterable[Check]) -> list[Check]:
    """What best explains these checks: those with no interferer, then each other at its worst.

    A transmitter that fails on its own fails again at every position, which would bury the cause.
    """
    groups = grouped(checks, lambda c: (c.case, c.test, c.kind, c.clause, c.name, c.verdict))
    return sorted((group.worst for group in groups.values()), key=cause_first)


def tally(checks: Iterable[Check]) -> dict[Verdict, int]:
    counts = Counter(check.verdict for check in checks)
    return {verdict: counts[verdict] for verdict in SEVERITY if counts[verdict]}


def least_margin(checks: Iterable[Check]) -> Check | None:
    """Among the failures and the emissions that passed. An undecided margin proves nothing."""
    counted = (
        check
        for check in checks
        if check.verdict == "FAIL" or (check.verdict == "PASS" and check.test in EMISSIONS)
    )
    measured = (c for c in counted if c.margin_db is not None and c.method != "declared")
    return min(measured, key=worst_first, default=None)
