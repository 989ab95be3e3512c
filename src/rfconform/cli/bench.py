"""rfconform bench check, calibrate and selftest."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from rfconform.cli.options import Every, Only, quantity
from rfconform.cli.output import complain, console
from rfconform.errors import InputError, problem_and_remedy

if TYPE_CHECKING:
    from rfconform.bench.manual import Ask

BenchName = Annotated[Path, typer.Argument(metavar="FILE", help="The bench file.")]


def check(
    file: BenchName,
    plan_name: Annotated[
        str | None, typer.Argument(metavar="[PLAN]", help="The same as --plan.")
    ] = None,
    plan: Annotated[
        str | None, typer.Option("--plan", metavar="PLAN", help="Judge this plan, row by row.")
    ] = None,
    only: Only = None,
    every: Every = False,
) -> None:
    """Connect, identify, and say what this bench can and cannot measure.

    It switches no RF on, and is safe while a transmitter is on.

    Exit status: 0 all in order, 2 bad input, 3 an instrument fails or a row cannot be measured.

    Example: rfconform bench check bench.yaml --plan plan.yaml
    """
    from rfconform.bench.opening import load_bench
    from rfconform.commission.check import check
    from rfconform.commission.terminal import show_checked
    from rfconform.plan.load import load_plan

    if plan and plan_name:
        raise InputError("two plans are given", "give one, with or without --plan")
    if only and not (plan or plan_name):
        raise InputError("there is no plan to pick cases from", "add --plan PLAN", "--only")
    setup, source = load_bench(file), plan or plan_name
    with _ending():
        checked = check(setup, load_plan(source).only(only or ()) if source else None)
    show_checked(console(), checked, every=every)
    raise typer.Exit(checked.exit_status)


def calibrate(
    file: BenchName,
    route: Annotated[
        str, typer.Option(metavar="NAME", help="A path of the bench file, such as interferer.")
    ] = "main",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Default: loss-NAME-DATE.csv, beside the bench file."),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace that file.")] = False,
    no_thru: Annotated[
        bool,
        typer.Option(
            "--no-thru",
            help="It is cabled already: ask nothing, and trust the instruments' levels.",
        ),
    ] = False,
    receiver: Annotated[
        Literal["sensor", "analyzer"] | None,
        typer.Option(help="Default: the sensor, if there is one and the loss suits it."),
    ] = None,
    level: Annotated[
        str | None, typer.Option(metavar="DBM", help="Default: -10dBm, less any gain.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="FREQ", help="Default: 9kHz.")] = None,
    stop: Annotated[str | None, typer.Option(metavar="FREQ", help="Default: 13GHz.")] = None,
    step: Annotated[
        str, typer.Option(metavar="FREQ", help="Points are added where the loss bends.")
    ] = "25MHz",
    valid_days: Annotated[
        int, typer.Option(metavar="DAYS", min=1, max=3660, help="Until the file expires.")
    ] = 180,
) -> None:
    """Measure a path's loss with the generator, and write a dated loss file.

    Exit status: 0 done, 2 bad input, 3 not all measured, 128 + n stopped by signal n.

    Example: rfconform bench calibrate bench.yaml --route main --out main.csv
    """
    from rfconform.bench.opening import load_bench
    from rfconform.commission.calibrate import calibrate
    from rfconform.commission.calibration_job import Request
    from rfconform.commission.terminal import show_calibrated
    from rfconform.formats.units import parse_hz

    request = Request(
        *(route, out, overwrite, not no_thru, receiver),
        level_dbm=_level_dbm(level) if level else None,
        start_hz=quantity("--start", start, parse_hz) if start else None,
        stop_hz=quantity("--stop", stop, parse_hz) if stop else None,
        step_hz=quantity("--step", step, parse_hz),
        valid_days=valid_days,
    )
    setup = load_bench(file)
    with _ending("No loss file was written."):
        calibrated = calibrate(setup, request, _person("--no-thru", no_thru), complain)
    show_calibrated(console(), calibrated)
    raise typer.Exit(0 if calibrated.whole else 3)


def selftest(
    file: BenchName,
    loopback: Annotated[
        bool, typer.Option("--loopback", help="Also play -20 dBm straight into the analyzer.")
    ] = False,
    loss: Annotated[str, typer.Option(metavar="DB", help="Of the loopback's cable.")] = "0dB",
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Default: rfconform-selftest-DATE-TIME.txt."),
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="No transmitter is connected: ask nothing.")
    ] = False,
) -> None:
    """Try the drivers on these instruments, and write one file to send back.

    No transmitter may be connected.

    Exit status: 0 all passed, 2 bad input, 3 a check failed, 128 + n stopped by signal n.

    Example: rfconform bench selftest bench.yaml --loopback
    """
    from functools import partial

    from rfconform.bench.opening import load_bench
    from rfconform.commission.selftest import selftest
    from rfconform.commission.terminal import show_finding
    from rfconform.formats.units import parse_db

    loss_db, setup = quantity("--loss", loss, parse_db), load_bench(file)
    show = partial(show_finding, console())
    test = selftest(
        setup, _person("--yes", yes), out=out, loopback=loopback, loss_db=loss_db, on_finding=show
    )
    print(f"\n{test.summary}\nThe file to send back, with the SCPI log: {test.out}")
    for source in test.left_on:
        complain(f"!!! RF MAY STILL BE ON. SWITCH IT OFF BY HAND !!! {source}")
    raise typer.Exit(test.exit_status)


def _level_dbm(text: str) -> float:
    from rfconform.formats.units import parse_dbm

    try:
        return round(parse_dbm(text), 2)
    except ValueError as error:
        problem, remedy = problem_and_remedy(error)
        raise InputError(problem, remedy, "--level") from None


def _person(flag: str, unattended: bool) -> "Ask":
    from rfconform.bench import manual
    from rfconform.report.text import for_console

    if unattended:
        return lambda _: None
    if not manual.has_terminal():
        problem = "a person has to set the cables, and there is no terminal to ask at"
        raise InputError(problem, f"run from a terminal, or cable it first and give {flag}")
    return lambda words: manual.ask_at_terminal("\n    ".join(map(for_console, words.split("\n"))))


@contextmanager
def _ending(*last_words: str) -> Iterator[None]:
    from rfconform.bench.roles import InstrumentError
    from rfconform.run.signals import Stopped

    try:
        yield
    except Stopped as stop:
        complain(" ".join([f"Stopped by {stop}.", *last_words]))
        raise typer.Exit(128 + stop.number) from None
    except InstrumentError as error:
        complain("\n".join([f"Error: {error}", *last_words]))
        raise typer.Exit(3) from None
