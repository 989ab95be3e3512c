"""Arguments that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from rfconform.errors import InputError, problem_and_remedy

PlanName = Annotated[str, typer.Argument(metavar="PLAN", help="A path, or a shipped plan's name.")]
Only = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CASES", help="Only the cases with these words in their name. Repeatable."
    ),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The run folder. Default: a new one under runs.")
]
Fast = Annotated[
    bool, typer.Option("--fast", help="Assume that emissions are steady. This is a departure.")
]
Units = Annotated[
    list[str] | None,
    typer.Option("--unit", metavar="UNIT", help="Such as dBm or MHz, for files that state none."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
Every = Annotated[bool, typer.Option("--all", help="List everything, not a summary.")]


def quantity(flag: str, text: str, parse: Callable[[object], float], example: str = "") -> float:
    """A flag's value, which has a unit and is not negative."""
    try:
        if (value := parse(text)) < 0:
            raise ValueError(f"{text} is negative. Remedy: give a positive value")
    except ValueError as error:
        problem, remedy = problem_and_remedy(error)
        if example:
            remedy = f"write a positive number and its unit, such as {example}"
        raise InputError(problem, remedy, flag) from None
    return value
