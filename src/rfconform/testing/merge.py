"""The pieces of one plan, merged into an ordinary run folder.

All that is known of the plan comes from the pieces, which hold it whole, as it was used.
"""

import json
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from rfconform.bench.bench_file import read_bench
from rfconform.errors import InputError
from rfconform.formats.yaml_file import load_document
from rfconform.limits.requirements import Case
from rfconform.messages import testing as messages
from rfconform.plan.load import load_plan
from rfconform.plan.steps import steps_of
from rfconform.problems import Problem
from rfconform.results import Check, Results, TestName
from rfconform.run.estimate import typical_analyzer
from rfconform.store import record
from rfconform.store.folder import RunFolder, now
from rfconform.store.journal import write_reports
from rfconform.testing.benches import Benches
from rfconform.testing.messages import reworded
from rfconform.testing.piece import Piece, unpack

_PLAN_FILES = ("plan.yaml", "standard.yaml")


@dataclass(frozen=True)
class _Part:
    case: str
    test: TestName
    bench: int
    results: Results
    steps: list[str]  # their names in the merged folder


class Merged:
    def __init__(self, path: Path, benches: Benches) -> None:
        self.folder, self._benches = RunFolder.new(path, path.name), benches
        self._parts: list[_Part] = []
        self._steps: Counter[int] = Counter()
        self._saved: set[tuple[object, ...]] = set()

    def add(self, piece: Piece) -> None:
        """Raises InputError or OSError, and then the piece counts as not run."""
        with tempfile.TemporaryDirectory(prefix="rfconform-") as scratch:
            source = RunFolder(Path(scratch))
            unpack(piece["files"], source.path)
            results = source.results()
            if not self._parts:
                self._begin(source, results)
            if results.software != self._opening.software or any(
                (source.path / name).read_bytes() != (self.folder.path / name).read_bytes()
                for name in _PLAN_FILES
            ):
                problem = "the workers differ in the plan, its limits or rfconform's version"
                raise InputError(problem, "give every machine the same")
            steps = self._keep_files(piece, source, results)
        self._parts.append(_Part(piece["case"], piece["test"], piece["bench"], results, steps))
        # A session that is killed leaves this behind, beside the steps.
        if (news := (piece["bench"], results.simulated, *results.rf_left_on)) not in self._saved:
            self._saved.add(news)
            self.folder.save_results(self._about())

    def conclude(self, stopped_by: str, left_on: list[str], *, whole: bool) -> Results:
        """`left_on` is the session's. Not `whole`: a piece could not be added."""
        done = {(check.case, part.test) for part in self._parts for check in part.results.checks}
        wanted = [(case, test) for case in self._plan.cases for test in self._plan.tests]
        missing = [(case, test) for case, test in wanted if (case.name, test) not in done]
        reasons = [reworded(p.results.stopped_by) for p in self._parts if p.results.stopped_by]
        if missing:
            reasons.append(messages.RESULTS_MISSING(missing=len(missing), all=len(wanted)))
        if not whole:
            reasons.append(messages.NOT_MERGED())
        if reasons and stopped_by:
            reasons.append(messages.ENDED_EARLY(cause=stopped_by))
        results = replace(
            self._about(),
            ended=now(),
            finished=not reasons and all(part.results.finished for part in self._parts),
            stopped_by=" ".join(dict.fromkeys(reasons)) or None,
        )
        if not results.finished:  # a worker that died sent no piece to say so
            results = replace(results, rf_left_on=list(dict.fromkeys(results.rf_left_on + left_on)))
        checks = [
            replace(check, reason=check.reason and reworded(check.reason))
            for part in self._in_order()
            for check in part.results.checks
        ]
        checks += [check for case, test in missing for check in self._not_run(case, test)]
        results = record.with_verdict(results, checks)
        self.folder.save_results(results)
        self.folder.write("tests.json", json.dumps(list(self._index()), indent=2) + "\n")
        write_reports(self.folder, results)
        return results

    def _begin(self, source: RunFolder, first: Results) -> None:
        for name in _PLAN_FILES:
            shutil.copyfile(source.path / name, self.folder.path / name)
        self._plan = replace(load_plan(source.path / "plan.yaml"), name=first.name)
        self._setup = read_bench(load_document(source.path / "bench.yaml"))
        self._numbers = {case.name: number for number, case in enumerate(self._plan.cases, 1)}
        self._opening = record.opening_results(self._plan, self._setup, fast=first.fast)

    def _keep_files(self, piece: Piece, source: RunFolder, results: Results) -> list[str]:
        names = []
        for case, old in ((n, name) for n, each in source.step_names().items() for name in each):
            number = self._numbers[results.cases[case - 1].name]
            self._steps[number] += 1
            names.append(f"{number:04}-{self._steps[number]:03}")
            for path in source.path.glob(f"*/{old}.*"):
                (folder := self.folder.path / path.parent.name).mkdir(exist_ok=True)
                shutil.move(path, folder / (names[-1] + path.suffix))
        suffix = f"-{piece['bench'] + 1}" * (len(self._benches.files) > 1)
        shutil.copyfile(source.path / "bench.yaml", self.folder.path / f"bench{suffix}.yaml")
        title = f"{piece['test']} {piece['case']}".strip()
        with (self.folder.path / "scpi.log").open("ab") as log:
            heading = f"===== {title}, on {self._benches.label(piece['bench'])}\n"
            log.write(heading.encode("utf-8", "replace"))
            log.write((source.path / "scpi.log").read_bytes())
        return names

    def _in_order(self) -> list[_Part]:
        tests = self._plan.tests
        return sorted(self._parts, key=lambda p: (self._numbers[p.case], tests.index(p.test)))

    def _about(self) -> Results:
        """The whole plan's record, with what the pieces add to it. It has no checks."""
        parts, label = self._in_order(), self._benches.label
        benches = {part.bench for part in parts}
        cases = list(self._opening.cases)
        # A case keeps the first of its readings, or the one that was added up over the ports.
        for part in sorted(parts, key=lambda part: -len(part.results.cases))[::-1]:
            for case in part.results.cases:
                if any(carrier.measured_dbm is not None for carrier in case.carriers):
                    cases[self._numbers[case.name] - 1] = case
        instruments, paths = [], []
        budget_db: dict[str, float] = {}
        for part in sorted(parts, key=lambda part: part.bench):
            where = f" ({label(part.bench)})" * (len(self._benches.files) > 1)
            instruments += [
                # Each simulator listens on other ports.
                replace(each, resource=each.resource + where if self._benches.files else "")
                for each in part.results.instruments
            ]
            paths += [replace(each, name=each.name + where) for each in part.results.paths]
            budget_db |= {k + where: db for k, db in part.results.uncertainty_budget_db.items()}
        warnings = [warning for part in parts for warning in part.results.warnings]
        if len(benches) > 1:
            warnings.append(messages.SHARED(benches=len(benches)))
        left_on = [f"{label(p.bench)}: {source}" for p in parts for source in p.results.rf_left_on]
        return replace(
            self._opening,
            simulated=any(part.results.simulated for part in parts),
            started=min((part.results.started for part in parts), key=datetime.fromisoformat),
            stopped_by=messages.AGAIN(why=messages.NOT_ENDED()),
            warnings=list(dict.fromkeys(warnings)),
            rf_left_on=left_on,
            sweep_time_s=round(sum(part.results.sweep_time_s for part in parts), 3),
            uncertainty_budget_db=budget_db,
            instruments=list(dict.fromkeys(instruments)),
            paths=list(dict.fromkeys(paths)),
            cases=cases,
        )

    def _not_run(self, case: Case, test: TestName) -> Iterator[Check]:
        plan = replace(self._plan, cases=(case,), tests=(test,))
        problem = Problem("unfinished", messages.NOT_RUN())
        for step in steps_of(plan, self._setup, typical_analyzer(self._setup)):
            checks = step.invalid_checks(problem) + step.known
            yield from record.label_checks(checks, case, step.interferer, self._opening)

    def _index(self) -> Iterator[dict[str, object]]:
        for part in self._in_order():
            yield {
                "case": part.case,
                "test": part.test,
                "verdict": part.results.verdict,
                "bench": self._benches.label(part.bench),
                "started": part.results.started,
                "steps": part.steps,
            }
