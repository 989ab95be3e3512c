"""Why something was not measured."""

from dataclasses import dataclass, replace

from rfconform.results import Cause, Check, Verdict


@dataclass(frozen=True)
class Problem:
    """Why something was not measured. The reason ends with the remedy."""

    cause: Cause
    reason: str

    @property
    def verdict(self) -> Verdict:
        if self.cause == "excluded":
            return "NOT_APPLICABLE"
        broken = self.cause in ("instrument", "interferer", "transmitter")
        return "ERROR" if broken else "INCONCLUSIVE"

    def applied_to(self, check: Check) -> Check:
        return replace(check, verdict=self.verdict, cause=self.cause, reason=self.reason)


class Unmeasured(Exception):
    """Something could not be measured. The run goes on with the rest."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.reason)
        self.problem = problem
