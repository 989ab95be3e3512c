"""junit.xml: a suite for each case, and a test case for each check."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from typing import BinaryIO

from rfconform.report import text
from rfconform.report.summary import NOT_PASSED, by_case
from rfconform.results import Check, Results

ELEMENTS = {
    "FAIL": "failure",
    "INCONCLUSIVE": "error",
    "ERROR": "error",
    "NOT_APPLICABLE": "skipped",
}


def write_junit(file: BinaryIO, results: Results) -> None:
    for part in _document(results):
        file.write(f"{part}\n".encode())


def _document(results: Results) -> Iterator[str]:
    name = f"SIMULATED: {results.name}" if results.simulated else results.name
    faults = _faults(results)
    properties = _properties(results)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<testsuites name="{_xml(name)}" {_counts(results.checks, len(faults))}>'
    for case, checks in by_case(results).items():
        suite = _xml(f"{name}: {case}" if case else name)
        yield f'<testsuite name="{suite}" {_counts(checks, 0)}>{properties}'
        yield from (_testcase(check, results.simulated) for check in checks)
        yield "</testsuite>"
    if faults:
        yield f'<testsuite name="{_xml(name)}: the run" {_counts([], len(faults))}>{properties}'
        for demand, fault in faults.items():
            error = f'<error type="ERROR" message="{_xml(fault)}"/>'
            yield f'<testcase classname="run" name="{demand}">{error}</testcase>'
        yield "</testsuite>"
    yield "</testsuites>"


def _faults(results: Results) -> dict[str, str]:
    """What must turn a build red although no check says so."""
    faults = {}
    if results.rf_left_on:
        faults["RF is off"] = f"RF may still be on: {', '.join(results.rf_left_on)}"
    if not results.finished:
        faults["finished"] = f"The run did not finish: {results.stopped_by or 'it was cut short'}"
    explained = faults or any(check.verdict in NOT_PASSED for check in results.checks)
    if results.verdict != "PASS" and not explained:
        faults["verdict"] = f"The run's verdict is {results.verdict}"
    return faults


def _testcase(check: Check, simulated: bool) -> str:
    # CI servers show the class name, often nothing of the suite, and split it at its dots.
    package = "SIMULATED" if simulated else ""
    group = ".".join(filter(None, [package, check.case.replace(".", "_"), check.test]))
    finding = _xml(text.finding(check))
    if element := ELEMENTS.get(check.verdict):
        body = f'<{element} type="{check.verdict}" message="{finding}">{finding}</{element}>'
    else:
        body = f"<system-out>{finding}</system-out>"
    return f'<testcase classname="{_xml(group)}" name="{_xml(text.title(check))}">{body}</testcase>'


def _counts(checks: list[Check], faults: int) -> str:
    count = Counter(ELEMENTS.get(check.verdict) for check in checks)
    return (
        f'tests="{len(checks) + faults}" failures="{count["failure"]}" '
        f'errors="{count["error"] + faults}" skipped="{count["skipped"]}"'
    )


def _properties(results: Results) -> str:
    properties = {
        "simulated": str(results.simulated).lower(),
        "finished": str(results.finished).lower(),
        "conformance": str(results.conformance).lower(),
        "started": results.started,
        "software": results.software,
        **{f"device.{key}": value for key, value in results.device.items()},
    }
    each = (f'<property name="{_xml(k)}" value="{_xml(v)}"/>' for k, v in properties.items())
    return f"<properties>{''.join(each)}</properties>"


def _xml(words: str) -> str:
    return escape(text.printable(words))
