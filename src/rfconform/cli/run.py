"""rfconform run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from rfconform.cli.options import Every, Fast, Only, Out, PlanName
from rfconform.cli.output import complain, console
from rfconform.errors import InputError

if TYPE_CHECKING:
    from rfconform.run.runner import Run


def run(
    plan: PlanName,
    bench: Annotated[Path | None, typer.Option(metavar="FILE", help="The bench file.")] = None,
    sim: Annotated[
        str | None,
        typer.Option(metavar="[SCENARIO]", help="Use the simulated bench. Default: healthy."),
    ] = None,
    out: Out = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an earlier run.")] = False,
    fast: Fast = False,
    only: Only = None,
    stop_on_fail: Annotated[
        bool, typer.Option("--stop-on-fail", help="Stop after the first step with a failure.")
    ] = False,
    every: Every = False,
) -> None:
    """Test a transmitter.

    Exit status: 0 PASS, 1 FAIL, 2 bad input, 3 not all measured, 128 + n stopped by signal n.

    Example: rfconform run plan.yaml --bench bench.yaml
    """
    from rfconform.api import chosen_bench
    from rfconform.cli.progress import shown_progress
    from rfconform.plan.load import load_plan
    from rfconform.run import runner
    from rfconform.run.signals import Signals

    loaded = load_plan(plan).only(only or ())
    if sim:
        _refuse_bench_as_scenario(sim)
    # Caught to the very end: a late Ctrl-C must not hide what is said last.
    with Signals().caught(to_the_end=True) as signals:
        with chosen_bench(bench, sim) as setup, shown_progress() as progress:
            options = runner.Options(out, resume, fast, stop_on_fail, progress.ask)
            finished = runner.run(loaded, setup, options, progress, signals)
        conclude(finished, every)


def _refuse_bench_as_scenario(scenario: str) -> None:
    from rfconform.formats.yaml_file import load_document

    try:
        analyzer = load_document(scenario).data.get("analyzer")
    except InputError:  # a shipped name, or a fault that the simulator will report
        return
    if isinstance(analyzer, dict) and "resource" in analyzer:
        remedy = "give --sim alone to rehearse, or --bench in its place to use these instruments"
        raise InputError("this is a bench file, not a scenario", remedy, scenario)


def conclude(finished: "Run", every: bool) -> NoReturn:
    from rfconform.report.terminal import show_results
    from rfconform.report.text import for_console

    try:
        show_results(finished.results, console(), all_checks=every)
        if (report := finished.folder / "report.html").is_file():
            print(for_console(f"Report: {report}"))
    finally:
        for source in finished.results.rf_left_on:
            complain(f"!!! RF MAY STILL BE ON. SWITCH IT OFF BY HAND !!! {source}")
    raise typer.Exit(finished.exit_status)
