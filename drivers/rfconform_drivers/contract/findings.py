"""Running checks so that a failure of any kind becomes a finding."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rfconform.bench.roles import InstrumentError, LinkError

Outcome = tuple[bool, str]


@dataclass(frozen=True)
class Finding:
    name: str
    passed: bool
    detail: str


def collect(driver: Any, checks: dict[str, Callable[[], Outcome]]) -> list[Finding]:
    findings: list[Finding] = []
    for name, check in {"prepares": lambda: does(driver.prepare), **checks}.items():
        try:
            passed, detail = check()
        except InstrumentError as error:
            passed, detail = False, str(error)
        except Exception as error:  # a fault of the driver under test
            passed, detail = False, f"raised {error!r}; only InstrumentError may be raised"
        findings.append(Finding(name, bool(passed), detail))
        if not findings[0].passed:
            break
    return findings


def does(action: Callable[[], object]) -> Outcome:
    action()
    return True, "done"


def refuses(action: Callable[[], object]) -> Outcome:
    try:
        action()
    except LinkError:
        raise
    except InstrumentError as error:
        return True, str(error)
    return False, "no InstrumentError was raised"
