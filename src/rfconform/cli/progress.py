"""A run's progress, in bench time: a bar at a terminal, and plain lines anywhere else."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars

from rfconform.bench.manual import Ask, ask_at_terminal, has_terminal
from rfconform.cli.output import complain, console
from rfconform.plan.steps import Step
from rfconform.report.text import for_console
from rfconform.run.runner import Progress


class ShownProgress(Progress):
    def __init__(self) -> None:
        terminal = console(stderr=True)
        self.bar = bars.Progress(
            bars.BarColumn(bar_width=24),
            bars.TaskProgressColumn(),
            bars.TimeRemainingColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=terminal,
            transient=True,
            disable=not terminal.is_terminal,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self.ask: Ask | None = self._ask if has_terminal() else None
        self._task = self.bar.add_task("")
        self._times_s: dict[Step, float] = {}
        self._total_s = self._done_s = self._step_end_s = 0.0

    def begin(self, times_s: dict[Step, float]) -> None:
        self._times_s, self._total_s = times_s, sum(times_s.values()) or 1.0
        self.bar.update(self._task, total=self._total_s)

    def step(self, step: Step) -> None:
        self._done_s = self._step_end_s
        self._step_end_s += self._times_s[step]
        self.bar.update(self._task, completed=self._done_s, description=for_console(step.label))
        if not self.bar.disable:
            self.bar.start()
        elif step.measures:
            complain(f"{self._done_s / self._total_s:4.0%}  {step.label}")

    def swept(self, time_s: float) -> None:
        self._done_s = min(self._done_s + time_s, self._step_end_s)
        self.bar.update(self._task, completed=self._done_s)

    def _ask(self, request: str) -> None:
        shown = self.bar.live.is_started
        self.bar.live.stop()
        ask_at_terminal("\n".join(map(for_console, request.split("\n"))))
        if shown:
            self.bar.start()


@contextmanager
def shown_progress() -> Iterator[ShownProgress]:
    progress = ShownProgress()
    try:
        yield progress
    finally:
        progress.bar.live.stop()
