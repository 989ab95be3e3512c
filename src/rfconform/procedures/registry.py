"""Every test, in the order in which plans run them and reports show them."""

from collections.abc import Collection
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from rfconform.limits.requirements import Carrier, Requirements
from rfconform.problems import Problem
from rfconform.procedures.power import WITHOUT_TOLERANCE
from rfconform.procedures.procedure import Procedure

_MODULES = (
    "aclr",
    "oob",
    "spurious",
    "intermod.procedure",
    "frame",
    "power",
    "obw",
    "frequency",
    "carrier_off",
    "receiver",
)
_FOUND = [import_module(f"rfconform.procedures.{module}").PROCEDURE for module in _MODULES]
PROCEDURES: dict[str, Procedure[Any]] = {each.name: each for each in _FOUND}
CERTIFICATION = "certification"  # in a plan's tests, it stands for the standard's set of that name

if TYPE_CHECKING:
    AnyTest = str
    TestOrSet = str
    SweptTest = str
else:
    AnyTest = Literal[tuple(PROCEDURES)]
    TestOrSet = Literal[(*PROCEDURES, CERTIFICATION)]
    SweptTest = Literal[tuple(each.name for each in _FOUND if each.plot not in (None, "bandwidth"))]


def with_repeated(tests: Collection[str]) -> set[str]:
    """These tests, and those that they repeat under an interferer."""
    return {*tests, *(each for test in tests for each in PROCEDURES[test].repeats)}


def carrier_problem(
    requirements: Requirements, carrier: Carrier, read_dbm: float
) -> Problem | None:
    """Whichever tests a plan names, the standard's others may refuse a carrier of this power."""
    rules = {"power": WITHOUT_TOLERANCE, **requirements.rules}.items()
    found = (PROCEDURES[test].carrier_problem(rule, carrier, read_dbm) for test, rule in rules)
    return next(filter(None, found), None)
