"""rfconform evaluate, trace, report and compare: work on files alone."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from rfconform.cli.options import Every, Json, Only, Out, PlanName, quantity
from rfconform.cli.output import complain, console, print_json
from rfconform.cli.run import conclude


def evaluate(
    plan: PlanName,
    traces: Annotated[list[Path], typer.Argument(metavar="TRACE...", help="Saved trace files.")],
    loss: Annotated[
        str | None,
        typer.Option("--loss", metavar="LOSS", help="From port to analyzer: 40dB, or a loss file."),
    ] = None,
    rbw: Annotated[
        str | None, typer.Option("--rbw", metavar="RBW", help="For files that state none.")
    ] = None,
    detector: Annotated[
        Literal["rms", "peak"] | None, typer.Option(help="For files that state none.")
    ] = None,
    out: Out = None,
    only: Only = None,
    every: Every = False,
) -> None:
    """Judge traces that an analyzer saved.

    Example: rfconform evaluate plan.yaml aclr.csv spurious.csv --loss 40dB
    """
    from rfconform.evaluate.trace_files import evaluate
    from rfconform.formats.units import parse_hz
    from rfconform.plan.load import load_plan

    rbw_hz = quantity("--rbw", rbw, parse_hz) if rbw else None
    loaded = load_plan(plan).only(only or ())
    traces = [file for each in traces for file in _matching(each)]
    conclude(evaluate(loaded, traces, loss=loss, rbw_hz=rbw_hz, detector=detector, out=out), every)


def _matching(path: Path) -> list[Path]:
    """Windows' shells leave wildcards to the program."""
    wild = "*" in path.name or "?" in path.name
    return (sorted(path.parent.glob(path.name)) if wild else []) or [path]


def trace(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A saved trace file.")],
    as_json: Json = False,
) -> None:
    """Show what was read from a trace that an analyzer saved.

    Example: rfconform trace Trace_0001.csv
    """
    from rfconform.formats.traces.read import read_traces
    from rfconform.formats.units import format_hz, format_span
    from rfconform.report.text import for_console

    listed: list[dict[str, object]] = []
    for each in read_traces(file):
        at_hz, peak = each.frequency_hz, each.level_dbm.argmax()
        ends_hz, peak_dbm = (float(at_hz[0]), float(at_hz[-1])), float(each.level_dbm[peak])
        listed.append(
            {
                "points": len(at_hz),
                "start_hz": ends_hz[0],
                "stop_hz": ends_hz[1],
                "rbw_hz": each.rbw_hz,
                "detector": each.detector,
                "peak_dbm": peak_dbm,
                "peak_hz": float(at_hz[peak]),
                "number": each.number,
                "layout": each.layout,
                "trace_mode": each.trace_mode,
            }
        )
        if not as_json:
            lines = [
                f"Trace {each.number}, {each.layout} layout {each.instrument.model}".rstrip(),
                f"  {len(at_hz)} points, {format_span(round(ends_hz[0]), round(ends_hz[1]))}",
                f"  RBW: {format_hz(each.rbw_hz) if each.rbw_hz else 'not stated'}",
                f"  Detector: {each.detector or 'not stated'}",
                f"  Peak: {peak_dbm:.2f} dBm at {format_hz(round(at_hz[peak]))}",
            ]
            print("\n".join(map(for_console, lines)))
    if as_json:
        print_json({"traces": listed})


def _run_folder(path: Path) -> Path:
    """A run ends by naming its report, so that is the path that people paste."""
    return path.parent if path.name in ("report.html", "results.json") and path.is_file() else path


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run folder.")]) -> None:
    """Build report.html, checks.csv and junit.xml again, from a run folder alone.

    Example: rfconform report runs/20270114-093000-small-cell
    """
    from rfconform.report.text import for_console, marks
    from rfconform.store.folder import RunFolder
    from rfconform.store.journal import read_results, write_reports

    folder = _run_folder(folder)
    results = read_results(folder)
    write_reports(RunFolder(folder), results)
    print(
        for_console(f"{' - '.join([results.verdict, *marks(results)])}: {folder / 'report.html'}")
    )


def compare(
    before: Annotated[Path, typer.Argument(metavar="A", help="The earlier run folder.")],
    after: Annotated[Path, typer.Argument(metavar="B", help="The later one.")],
    max_shrink: Annotated[
        str | None,
        typer.Option(metavar="DB", help="Exit 1 if a margin has shrunk by more, such as 1dB."),
    ] = None,
) -> None:
    """Show how the margins moved between two runs, check by check.

    Example: rfconform compare runs/before runs/after --max-shrink 1dB
    """
    from rfconform.formats.units import parse_db
    from rfconform.report import compare as comparing
    from rfconform.report.text import marks
    from rfconform.store.journal import read_results

    by_db = quantity("--max-shrink", max_shrink, parse_db, "1dB") if max_shrink else None
    runs = read_results(_run_folder(before)), read_results(_run_folder(after))
    for name, results in zip("AB", runs, strict=True):
        if marks(results):
            print(f"{name} is {' and '.join(marks(results))}.")
    changes = comparing.compare(*runs)
    comparing.show_changes(changes, console())
    if by_db is not None and (shrunk := comparing.shrunk(changes, by_db)):
        complain(f"Checks that lost more than {by_db:g} dB, or their PASS: {len(shrunk)}")
        raise typer.Exit(1)
