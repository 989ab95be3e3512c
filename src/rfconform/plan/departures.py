"""In words, where a plan and its limit file differ from the standard's test."""

from collections.abc import Iterator

from rfconform.formats.units import format_hz
from rfconform.messages import plan as messages
from rfconform.plan.load import Plan
from rfconform.plan.plan_file import Override
from rfconform.standards.departures import compare
from rfconform.standards.expand import expand


def differences(plan: Plan) -> tuple[list[str], list[str]]:
    """Every rule of the lab's own, and all that keeps a PASS from being conformance."""
    changes = dict(_changes(plan))
    departures = [sentence for sentence, departs in changes.items() if departs]
    return list(changes), departures + _left_out(plan)


def _changes(plan: Plan) -> Iterator[tuple[str, bool]]:
    """Every rule of the lab's own, and whether a PASS under it falls short of conformance."""
    keys = plan.keys
    transmitters = dict.fromkeys(case.requirements.transmitter for case in plan.cases)
    for transmitter in transmitters if plan.standard is not plan.standard.original else ():
        overrides, departures = compare(plan.standard, transmitter, rrc=keys.rrc)
        yield from ((sentence, sentence in departures) for sentence in overrides)
    for override in keys.overrides:
        yield _in_words(override), bool(override.skip)
    planned = plan.cases[0].requirements
    stated = expand(plan.standard, planned.transmitter)
    for test in plan.procedures:
        yield from test.plan_differences(
            test.rule(planned), test.rule(stated), plan.standard.called
        )
    if keys.rrc:
        yield messages.ROOT_RAISED_COSINE(), False
    if keys.allocation == "partial":
        yield messages.PARTIAL_ALLOCATION(), False


def _left_out(plan: Plan) -> list[str]:
    rules = (each for case in plan.cases for each in case.requirements.rules.items())
    applying = {test for test, rule in rules if rule != ()} - set(plan.tests)
    sets, found = plan.standard.original.test_sets, []
    if missing := [test for test in sets.conformance or sets.default if test in applying]:
        found.append(
            messages.TESTS_NOT_RUN(standard=plan.standard.called, tests=", ".join(missing))
        )
    if plan.left_out:
        found.append(
            messages.CASES_NOT_RUN(run=len(plan.cases), all=len(plan.cases) + plan.left_out)
        )
    return found


def _in_words(override: Override) -> str:
    settings = [
        override.rbw and messages.RBW(rbw=format_hz(override.rbw)),
        override.span and messages.SPAN(span=format_hz(override.span)),
        override.detector and messages.DETECTOR(detector=override.detector),
        override.sweep_time and messages.SWEEP_TIME(time_s=override.sweep_time),
        override.averages and messages.AVERAGES(count=override.averages),
        override.guard is not None and messages.GUARD(guard_db=override.guard),
        override.skip is not None
        and (messages.LEFT_OUT() if override.skip else messages.NOT_LEFT_OUT()),
    ]
    said = ", ".join(each for each in settings if isinstance(each, str))
    low, high = (format_hz(hz) if hz else "" for hz in (override.low, override.high))
    if low:
        text = messages.OVERRIDE_FROM_TO if high else messages.OVERRIDE_FROM
    else:
        text = messages.OVERRIDE_TO if high else messages.OVERRIDE
    return text(test=override.test or messages.EVERY_TEST(), low=low, high=high, settings=said)
