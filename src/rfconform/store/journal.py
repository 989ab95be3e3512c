"""A run's account of its steps: saved one by one, taken up again after a kill, and summed up."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from rfconform.analysis.bursts import Bursts
from rfconform.errors import InputError
from rfconform.limits.requirements import Carrier, Case
from rfconform.plan.load import Plan
from rfconform.plan.steps import Outcome, Step
from rfconform.problems import Problem
from rfconform.results import Check, Curve, Results
from rfconform.store import record
from rfconform.store.folder import RUNS, Entry, RunFolder

# A step that one of these made invalid is measured again when the run is resumed.
_MEASURED_AGAIN = {"carrier", "instrument", "interferer", "transmitter", "overload"}


def open_folder(
    out: Path | None, name: str, digests: Mapping[str, str], *, resume: bool
) -> RunFolder:
    """With `resume` and no `out`: the newest run of this plan under `runs`."""
    if resume and out is None:
        earlier = (RunFolder(path.parent) for path in sorted(RUNS.glob("*/run.json"), reverse=True))
        out = next(
            (f.path for f in earlier if f.digests().get("the plan") == digests["the plan"]), None
        )
        if out is None:
            raise InputError("it holds no run of this plan", "name the folder with --out", RUNS)
    if resume and out and (folder := RunFolder(out)).digests():
        refuse_changes(folder, digests)
        return folder
    return RunFolder.new(out, name)


def refuse_changes(folder: RunFolder, digests: Mapping[str, str]) -> None:
    before = folder.digests()
    if changed := [what for what, digest in digests.items() if before.get(what, digest) != digest]:
        problem = f"the run cannot be resumed: {' and '.join(changed)} changed since it began"
        raise InputError(problem, "undo the change, or start a run in a new folder", folder.path)


class Journal:
    def __init__(self, folder: RunFolder, plan: Plan, results: Results) -> None:
        self.folder, self.results = folder, results
        self._numbers = {case: number for number, case in enumerate(plan.cases, 1)}
        self._names: dict[Step, str] = {}
        self._entries: dict[Step, Entry] = {}

    @property
    def has_steps(self) -> bool:
        return bool(self._names)

    def load_finished(self, steps: Sequence[Step]) -> list[Step]:
        """Returns those of the run's steps that are still to be measured."""
        counts: Counter[int] = Counter()
        to_do = []
        for step in steps:
            counts[case := self._numbers[step.case]] += 1
            self._names[step] = f"{case:04}-{counts[case]:03}"
            entry = self.folder.step(self._names[step])
            if entry:
                self._entries[step] = replace(entry, curves=[])
            if not entry or any(check.cause in _MEASURED_AGAIN for check in entry.checks):
                to_do.append(step)
        return to_do

    def first_powers_dbm(self) -> dict[Case, dict[Carrier, float]]:
        """The carriers' powers in the cases that were begun before the run was resumed."""
        return {
            step.case: dict(zip(step.case.carriers, entry.powers_dbm, strict=True))
            for step, entry in reversed(self._entries.items())
            if entry.powers_dbm and all(check.cause != "carrier" for check in entry.checks)
        }

    def bursts(self) -> dict[Case, Bursts]:
        """As the main route showed them before the run was resumed."""
        entries = self._entries.items()
        return {step.case: e.bursts for step, e in entries if e.bursts and e.powers_dbm}

    def checks(self) -> dict[Case, list[Check]]:
        found: dict[Case, list[Check]] = {}
        for step, entry in self._entries.items():
            found.setdefault(step.case, []).extend(entry.checks)
        return found

    def save(self, outcome: Outcome) -> list[Check]:
        step = outcome.step
        entry = Entry(
            self._label_checks(step, outcome.checks),
            record.label_curves(outcome.curves, step.interferer),
            outcome.powers_dbm,
            sum(trace.sweep.sweep_time_s for trace in outcome.traces),
            outcome.warnings,
            outcome.bursts,
            outcome.wander_db,
            outcome.sensor_dbm,
        )
        self.folder.save_step(self._names[step], entry, outcome.traces)
        self._entries[step] = replace(entry, curves=[])
        return entry.checks

    def conclude(self, stop: Problem | None) -> Results:
        """`stop` is why the steps that were not reached were not."""
        entries = [
            (self._numbers[step.case], self._entries.get(step) or self._not_reached(step, stop))
            for step in self._names
        ]
        return _summed(self.results, entries)

    def _not_reached(self, step: Step, stop: Problem | None) -> Entry:
        assert stop, "a run that was not stopped has measured every step"
        return Entry(self._label_checks(step, step.invalid_checks(stop)))

    def _label_checks(self, step: Step, checks: list[Check]) -> list[Check]:
        return record.label_checks(checks + step.known, step.case, step.interferer, self.results)


def read_results(folder: Path | str) -> Results:
    """The results in a run folder. Those of a killed run are the steps that it finished."""
    run = RunFolder(Path(folder))
    results = run.results()
    if results.ended:
        return results
    named = [(case, name) for case, names in run.step_names().items() for name in names]
    entries = [
        (case, replace(entry, curves=[])) for case, name in named if (entry := run.step(name))
    ]
    return _summed(results, entries)


def write_reports(folder: RunFolder, results: Results) -> None:
    from rfconform.report import files

    names, numbers = folder.step_names(), {c.name: n for n, c in enumerate(results.cases, 1)}

    def curves(case: str) -> list[Curve]:
        entries = map(folder.step, names.get(numbers[case], []))
        return [curve for entry in entries if entry for curve in entry.curves]

    files.write_reports(folder.path, results, curves)


def _summed(results: Results, entries: Sequence[tuple[int, Entry]]) -> Results:
    cases = list(results.cases)
    for number, entry in reversed(entries):
        if entry.powers_dbm:
            cases[number - 1] = record.with_powers(
                cases[number - 1], entry.powers_dbm, entry.sensor_dbm
            )
        if entry.bursts:
            cases[number - 1] = record.with_timing(cases[number - 1], entry.bursts, entry.wander_db)
    warnings = [*results.warnings, *(each for _, entry in entries for each in entry.warnings)]
    sweep_time_s = round(sum(entry.sweep_time_s for _, entry in entries), 3)
    results = replace(
        results, cases=cases, warnings=list(dict.fromkeys(warnings)), sweep_time_s=sweep_time_s
    )
    return record.with_verdict(results, (check for _, entry in entries for check in entry.checks))
