"""In words, where a plan and its limit file differ from the standard's test."""

from collections.abc import Iterator

from rfconform.formats.units import format_hz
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
        yield "The 3.84 MHz channels are weighted with a root-raised cosine (R9).", False
    if keys.allocation == "partial":
        yield "The carriers' power is checked, but not their place in the channel.", False


def _left_out(plan: Plan) -> list[str]:
    applying = plan.cases[0].requirements.rules.keys() - set(plan.tests)
    sets, found = plan.standard.original.test_sets, []
    if missing := [test for test in sets.conformance or sets.default if test in applying]:
        found.append(f"Tests of {plan.standard.called} that were not run: {', '.join(missing)}.")
    if plan.left_out:
        found.append(f"Only {len(plan.cases)} of {len(plan.cases) + plan.left_out} cases were run.")
    return found


def _in_words(override: Override) -> str:
    ends = (("from", override.low), ("to", override.high))
    where = "".join(f" {word} {format_hz(hz)}" for word, hz in ends if hz)
    settings = [
        override.rbw and f"RBW {format_hz(override.rbw)}",
        override.span and f"span at most {format_hz(override.span)}",
        override.detector and f"{override.detector} detector",
        override.sweep_time and f"sweep time at least {override.sweep_time:g} s",
        override.averages and f"{override.averages} averages",
        override.guard is not None and f"guard margin {override.guard:g} dB",
        override.skip is not None and ("left out" if override.skip else "not left out"),
    ]
    said = ", ".join(each for each in settings if isinstance(each, str))
    return f"Plan override for {override.test or 'every test'}{where}: {said}."
