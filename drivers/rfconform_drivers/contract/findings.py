"""Running checks so that a failure of any kind becomes a finding."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rfconform.bench.roles import InstrumentError, LinkError

Outcome = tuple[bool, str]


@dataclass(frozen=True)
class Finding:
    name: str  # a statement that is true if the check passed
    passed: bool
    detail: str  # what was observed, and what was required


def collect(driver: Any, checks: dict[str, Callable[[], Outcome]]) -> list[Finding]:
    findings: list[Finding] = []
    checks = {"the driver can set up the instrument": lambda: does(driver.prepare), **checks}
    for name, check in checks.items():
        try:
            passed, detail = check()
        except InstrumentError as error:
            passed, detail = False, str(error)
        except Exception as error:  # a fault of the driver under test
            passed = False
            detail = f"The driver raised {error!r}. A driver may raise only InstrumentError."
        findings.append(Finding(name, bool(passed), detail))
        if not findings[0].passed:
            break
    return findings


def does(action: Callable[[], object]) -> Outcome:
    action()
    return True, "The driver reported no error."


def refuses(action: Callable[[], object]) -> Outcome:
    try:
        action()
    except LinkError:
        raise
    except InstrumentError as error:
        return True, f"The driver reported the expected error: {error}"
    return False, "The driver reported no error. It must raise InstrumentError here."
