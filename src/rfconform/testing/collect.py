"""A plan as pytest's tests: one for each case and test."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from rfconform.errors import InputError
from rfconform.limits.requirements import Case
from rfconform.plan.load import Plan, load_plan
from rfconform.report.text import printable
from rfconform.results import TestName
from rfconform.testing.messages import failure, refusal
from rfconform.testing.recognise import is_plan


def collector_of(path: Path, parent: pytest.Collector) -> "PlanCollector | None":
    if path.suffix.lower() not in (".yaml", ".yml"):
        return None
    run_folders_copy = path.name == "plan.yaml" and path.with_name("results.json").is_file()
    if (run_folders_copy or path.name[0] in "._") and not parent.session.isinitpath(path):
        return None
    try:
        wanted = is_plan(path)
    except InputError:
        wanted = True  # collecting it says why it cannot be read
    return PlanCollector.from_parent(parent, path=path) if wanted else None


class PlanCollector(pytest.File):
    def collect(self) -> Iterator["PlanItem"]:
        try:
            plan = load_plan(self.path)
        except InputError as error:
            raise self.CollectError(refusal(error)) from None
        for case in plan.cases:
            for test in plan.tests:
                if case is not plan.judged_together(case, test)[0]:
                    continue  # the first port's test measures them all
                name = f"{test}[{printable(case.name)}]" if case.name else test
                yield PlanItem.from_parent(self, name=name, plan=plan, case=case, test=test)


class PlanItem(pytest.Item):
    def __init__(self, *, plan: Plan, case: Case, test: TestName, **keys: Any) -> None:
        super().__init__(**keys)
        self.plan, self.case, self.test = plan, case, test
        self.cases = plan.judged_together(case, test)

    def runtest(self) -> None:
        worker: Any = self.config.pluginmanager.get_plugin("rfconform-worker")
        results = worker.measure(self)
        self.user_properties.append(("simulated", str(results.simulated).lower()))
        if results.verdict != "PASS":
            pytest.fail(failure(results), pytrace=False)
        if all(check.verdict == "NOT_APPLICABLE" for check in results.checks):
            pytest.skip(f"NOT_APPLICABLE: {results.checks[0].reason}")

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name}: {self.name}"
