"""A plan, read and expanded: its tests, its standard and its cases."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from rfconform.errors import InputError
from rfconform.formats.model import suggest
from rfconform.formats.text import fold, shown
from rfconform.formats.yaml_file import Document, load_extending
from rfconform.limits.requirements import Case
from rfconform.limits.rows import Scope
from rfconform.messages import plan as messages
from rfconform.plan.cases import cases_of
from rfconform.plan.plan_file import PlanFile, PlanKeys
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.power import can_be_summed
from rfconform.procedures.procedure import Procedure
from rfconform.procedures.registry import CERTIFICATION, PROCEDURES, with_repeated
from rfconform.results import Note, TestName
from rfconform.standards.expand import choices_without_effect
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import load_standard

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the plans inside the package; a checkout has them at its top.
SHIPPED = _PACKAGE / "testplans"
if not SHIPPED.is_dir():
    SHIPPED = _PACKAGE.parents[1] / "testplans"

_PORTS_UNSTATED = messages.PORTS_UNSTATED()


@dataclass(frozen=True)
class Plan:
    name: str
    tests: tuple[TestName, ...]
    cases: tuple[Case, ...]
    keys: PlanKeys
    standard: Standard
    document: Document
    left_out: int = 0  # cases that only() dropped
    without_effect: tuple[tuple[str, str, str], ...] = ()  # a band, a declaration and its choice

    @property
    def procedures(self) -> list[Procedure[Any]]:
        return [PROCEDURES[test] for test in self.tests]

    @property
    def fills_channel(self) -> bool:
        return self.keys.allocation == "full"

    @property
    def notes(self) -> list[Note]:
        """The standard's repairs and readings that bear on this plan."""
        judged = with_repeated(self.tests)
        found = {note for case in self.cases for note in case.requirements.notes_on(judged)}
        return sorted(found, key=lambda note: (note.id[:1], len(note.id), note.id))  # R9, then R10

    @property
    def warnings(self) -> list[str]:
        bands = {case.requirements.band for case in self.cases}
        return self._port_warnings() + [
            messages.WITHOUT_EFFECT(key=key, choice=choice, band=band)
            for band, key, choice in self.without_effect
            if band in bands
        ]

    def _port_warnings(self) -> list[str]:
        campaign = self.keys.campaign
        summable = "power" in self.tests and can_be_summed(self.cases[0].requirements)
        if not campaign or campaign.simultaneous is not None or not summable:
            return []
        ports = {*campaign.ports, *(case.port for case in campaign.cases if case.port)}
        return [_PORTS_UNSTATED] * (len(ports) > 1)

    def judged_together(self, case: Case, test: TestName) -> tuple[Case, ...]:
        """The cases, this one among them, that one run needs for a verdict in this test."""
        if test != "power" or not case.sent_with:
            return (case,)
        return tuple(each for each in self.cases if each.name in case.sent_with)

    def tests_with(self, *, transmitter_on: bool) -> list[TestName]:
        return [each.name for each in self.procedures if each.transmitter_on == transmitter_on]

    @property
    def generator_test(self) -> str | None:
        """The first test, if any, that plays an interferer."""
        return next((each.name for each in self.procedures if each.repeats), None)

    def interferers(self, case: Case) -> list[Interferer]:
        return [each for test in self.procedures for each in test.interferers(case.requirements)]

    def only(self, patterns: Iterable[str]) -> "Plan":
        """The cases that a pattern picks: by their whole name, or by words and wildcards in it."""
        picked: set[Case] = set()
        for pattern in patterns:
            found = [case for case in self.cases if case.name == pattern]
            found = found or [case for case in self.cases if _matches(case.name, pattern)]
            if not found:
                names = ", ".join(repr(case.name) for case in self.cases[:3] if case.name)
                remedy = f"pick by words of names such as {names}" if names else "it has one case"
                raise InputError(f"no case matches {shown(pattern)}", remedy, self.document.path)
            picked.update(found)
        cases = tuple(case for case in self.cases if case in picked) or self.cases
        return replace(self, cases=cases, left_out=self.left_out + len(self.cases) - len(cases))


def shipped_plans() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SHIPPED.glob("*.yaml"))}


def load_plan(plan: Path | str) -> Plan:
    """Read a plan, given as a path or as the name of a shipped one. Raises InputError."""
    document = load_extending(_find(str(plan), Path()), _find, "plan")
    keys = document.validate(PlanFile)
    try:
        standard = load_standard(keys.standard, document.file_of(("standard",)).parent)
    except LookupError as error:
        remedy = "name a shipped standard, or a limit file by its path from the plan"
        raise document.error(("standard",), str(error), remedy) from None
    cases = cases_of(keys, standard, document)
    if keys.campaign and (keys.campaign.bands or keys.campaign.cases):
        # Inherited carriers are not tested, and would make the run folder's copy unloadable.
        document = document.without("carriers")

    tests = _tests(keys, standard, document)
    for test in (test for test in tests if not PROCEDURES[test].transmitter_on):
        has_rows = [bool(case.requirements.rules[test]) for case in cases]
        if keys.tests and not all(has_rows):
            lacking = cases[has_rows.index(False)]
            raise document.error(("tests",), *_why_no_rows(standard, test, lacking))
        if not any(has_rows):  # the standard asks for it only in other bands
            tests = tuple(each for each in tests if each != test)
    name = keys.name or document.path.stem
    unused = choices_without_effect(standard, [case.requirements for case in cases], rrc=keys.rrc)
    return Plan(name, tests, tuple(cases), keys, standard, document, without_effect=unused)


def _why_no_rows(standard: Standard, test: TestName, case: Case) -> tuple[str, str]:
    """The problem and its remedy, for a test that is made with the transmitter off."""
    transmitter, band = case.requirements.transmitter, case.requirements.band
    section, _ = standard.sections(transmitter.station)[test]
    if section.exempt and section.exempt.holds_in(Scope(band, transmitter.declared)):
        because = section.exempt.because
        problem = messages.EXEMPT(standard=standard.name, test=test, band=band, because=because)
        return problem, messages.LEAVE_TEST_OUT(test=test, band=band)
    problem = f"{standard.name} has no {test} row for some of the plan's carriers"
    return problem, f"remove {test} from the tests, or add a row to the limit file"


def _tests(keys: PlanKeys, standard: Standard, document: Document) -> tuple[TestName, ...]:
    applying, named = standard.sections(keys.station), list(keys.tests or ())
    if CERTIFICATION in named:
        # A lab's file may add to a filing, but it cannot take an item away.
        original = standard.original
        filed = [
            t for t in original.test_sets.certification if t in original.sections(keys.station)
        ]
        filed += [test for test in standard.test_sets.certification if test in applying]
        if not filed:
            problem = f"{standard.name} does not say which tests a certification needs"
            raise document.error(("tests",), problem, "name the tests one by one")
        named = [test for test in named if test != CERTIFICATION] + filed
    for test in (test for test in named if test not in applying):
        title = PROCEDURES[test].title[0].lower()
        problem = f"{standard.name} has no {title} test for a {keys.station} station"
        remedy = f"remove {test} from the tests"
        if test not in (keys.tests or ()):
            remedy = f"a certification needs it, so add {test} to the limit file"
        raise document.error(("tests",), problem, remedy)
    return tuple(test for test in applying if test in (named or standard.test_sets.default))


def _find(name: str, folder: Path) -> Path:
    shipped = shipped_plans()
    try:
        if (folder / name).is_file():
            return folder / name
        is_folder, lacks_suffix = (folder / name).is_dir(), (folder / f"{name}.yaml").is_file()
    except (OSError, ValueError):  # not a name that a file can have
        is_folder = lacks_suffix = False
    if fold(name) in shipped:
        return shipped[fold(name)]
    if lacks_suffix:
        raise InputError("there is no such file", f"did you mean {name}.yaml?", name)
    if is_folder:
        raise InputError("this is a folder, not a plan", "name a plan's file inside it", name)
    problem = "there is no such file, and no shipped plan of that name"
    raise InputError(problem, f"check the path; for a shipped plan, {suggest(name, shipped)}", name)


def _matches(name: str, pattern: str) -> bool:
    words, wanted = [fold(word) for word in name.split()], [fold(word) for word in pattern.split()]
    by_words = all(any(fnmatchcase(word, each) for word in words) for each in wanted)
    return bool(wanted) and (by_words or fnmatchcase(" ".join(words), " ".join(wanted)))
