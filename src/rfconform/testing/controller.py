"""The side of a session that hears of every test: it merges the results, and has the last word."""

import sys
from collections.abc import Callable
from pathlib import Path

import pytest

from rfconform.errors import InputError
from rfconform.report.text import for_console, marks
from rfconform.results import Results
from rfconform.run.signals import Signals
from rfconform.store.folder import RunFolder
from rfconform.testing.benches import Benches
from rfconform.testing.merge import Merged
from rfconform.testing.messages import refusal
from rfconform.testing.piece import ATTRIBUTE


class Controller:
    def __init__(self, config: pytest.Config) -> None:
        self._config, self._benches = config, Benches.of(config)
        self._out: Path | None = None
        self._merged: dict[str, Merged] = {}
        self._faults: dict[str, str] = {}  # by plan
        self._results: dict[Path, Results] = {}
        self.left_on: dict[str, list[str]] = {}  # by worker
        self.stopped_by = ""

    def hears(self, worker: str) -> Callable[[list[str]], None]:
        return lambda sources: self.left_on.update({worker: sources})

    def open_folder(self) -> Path:
        """The one that holds a run folder for each plan. Raises InputError."""
        if not self._out:
            named = self._config.option.rf_out
            try:
                self._out = RunFolder.new(Path(named) if named else None, "pytest").path.resolve()
            except InputError as error:
                remedy = "name a new or empty folder with --rf-out"
                raise InputError(error.problem, remedy, error.file) from None
        return self._out

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if piece := vars(report).pop(ATTRIBUTE, None):
            name = Path(piece["plan"]).name
            try:
                if name not in self._merged:
                    self._merged[name] = Merged(self.open_folder() / name, self._benches)
                self._merged[name].add(piece)
            except (InputError, OSError) as error:
                self._fault(name, error)

    @pytest.hookimpl(trylast=True)  # after the fixtures of a test that was interrupted
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        stopped_by = str(self.stopped_by or session.shouldstop or session.shouldfail or "")
        with Signals().caught():
            for name, merged in sorted(self._merged.items()):
                try:
                    if (merged.folder.path / "results.json").is_file():
                        self._results[merged.folder.path] = merged.conclude(
                            stopped_by, self._sources(), whole=name not in self._faults
                        )
                except (InputError, OSError) as error:
                    self._fault(name, error)
        if (self._faults or self._sources()) and not session.exitstatus:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_report_header(self) -> str:
        scenario, files = self._benches.scenario, self._benches.files
        return for_console(f"rfconform: {', '.join(files) or f'SIMULATED bench, {scenario}'}")

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        write = terminalreporter.write_line
        if self._results or self._faults:
            terminalreporter.write_sep("=", "rfconform")
        for folder, results in self._results.items():
            notes = marks(results) + ["no statement of conformance"] * (not results.conformance)
            verdict = results.verdict + f" ({', '.join(notes)})" * bool(notes)
            passed = results.verdict == "PASS"
            write(for_console(f"{verdict}: {results.name}"), green=passed, red=not passed)
            for line in filter(None, [results.stopped_by, *results.warnings]):
                write(for_console(f"  {line}"))
            write(for_console(f"  Report: {folder / 'report.html'}"))
        for name, fault in self._faults.items():
            write(f"{for_console(name)}: the results cannot be kept: {fault}", red=True)

    @pytest.hookimpl(trylast=True)
    def pytest_unconfigure(self) -> None:
        reporter = self._config.pluginmanager.get_plugin("terminalreporter")
        for source in self._sources():
            alarm = for_console(f"!!! RF MAY STILL BE ON. SWITCH IT OFF BY HAND !!! {source}")
            if reporter:
                reporter.write_line(alarm, Red=True, white=True, bold=True)
            else:
                print(alarm, file=sys.stderr)

    def _sources(self) -> list[str]:
        return [source for sources in list(self.left_on.values()) for source in sources]

    def _fault(self, name: str, error: Exception) -> None:
        said = refusal(error) if isinstance(error, InputError) else for_console(str(error))
        self._faults.setdefault(name, said)
