"""The error that bad input raises."""

from pathlib import Path


class InputError(Exception):
    """A file or an argument that cannot be used. No instrument has been touched."""

    def __init__(
        self, problem: str, remedy: str, file: Path | str | None = None, line: int | None = None
    ) -> None:
        super().__init__(problem, remedy, file, line)
        self.problem = problem
        self.remedy = remedy
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place + ': ' if place else ''}{self.problem}\n  Remedy: {self.remedy}"


def problem_and_remedy(error: ValueError) -> tuple[str, str]:
    """A parser knows no file or line, so it raises `ValueError("problem. Remedy: remedy")`."""
    problem, _, remedy = str(error).partition(". Remedy: ")
    return problem, remedy
