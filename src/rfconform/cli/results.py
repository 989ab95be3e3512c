"""rfconform trace, loss, report and compare: work on files alone."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rfconform.cli.options import Json, Units, quantity
from rfconform.cli.output import complain, console, print_json
from rfconform.errors import InputError, problem_and_remedy

if TYPE_CHECKING:
    from rfconform.formats.traces.saved import SavedTrace


def trace(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A saved trace file.")],
    units: Units = None,
    as_json: Json = False,
) -> None:
    """Show what was read from a trace that an analyzer saved.

    Example: rfconform trace Trace_0001.csv
    """
    from rfconform.formats.traces.read import read_traces
    from rfconform.report.text import for_console

    traces = read_traces(file, units or ())
    if as_json:
        print_json({"traces": [_trace_as_json(each) for each in traces]})
    else:
        print("\n".join(for_console(line) for each in traces for line in _trace_in_words(each)))


def _trace_as_json(trace: "SavedTrace") -> dict[str, object]:
    at_hz, peak = trace.frequency_hz, trace.level_dbm.argmax()
    settings = "number layout trace_mode vbw_hz sweep_time_s sweep_count attenuation_db offset_db"
    return {
        "points": len(at_hz),
        "start_hz": float(at_hz[0]),
        "stop_hz": float(at_hz[-1]),
        "rbw_hz": trace.rbw_hz,
        "detector": trace.detector,
        "peak_dbm": float(trace.level_dbm[peak]),
        "peak_hz": float(at_hz[peak]),
        **{name: getattr(trace, name) for name in settings.split()},
        "corrections_on": trace.transducer_on,
        "maker": trace.instrument.maker or None,
        "model": trace.instrument.model or None,
        "warnings": list(trace.warnings),
    }


def _trace_in_words(trace: "SavedTrace") -> list[str]:
    from rfconform.formats.units import format_hz, format_span

    at_hz, peak = trace.frequency_hz, trace.level_dbm.argmax()
    analyzer = f"{trace.instrument.maker} {trace.instrument.model}".strip()
    settings = {
        "RBW": format_hz(trace.rbw_hz) if trace.rbw_hz else "not stated",
        "VBW": trace.vbw_hz and format_hz(trace.vbw_hz),
        "Detector": trace.detector or "not stated",
        "Trace mode": trace.trace_mode,
        "Sweep time": trace.sweep_time_s and f"{trace.sweep_time_s:g} s",
        "Level offset": trace.offset_db and f"{trace.offset_db:g} dB",
        "Corrections": trace.transducer_on and "on",
        "Peak": f"{trace.level_dbm[peak]:.2f} dBm at {format_hz(round(at_hz[peak]))}",
    }
    return [
        f"Trace {trace.number}, {analyzer or 'analyzer not stated'}",
        f"  {len(at_hz)} points, {format_span(round(at_hz[0]), round(at_hz[-1]))}",
        *(f"  {name}: {value}" for name, value in settings.items() if value),
        *(f"  Warning: {warning}." for warning in trace.warnings),
    ]


def loss(
    losses: Annotated[
        list[str],
        typer.Argument(metavar="LOSS...", help="Such as 30dB, cable.csv or coupler.s3p#S31."),
    ],
    at: Annotated[
        list[str] | None, typer.Option(metavar="FREQ", help="Show the loss here. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show what was read from loss figures and files, and their sum in series.

    Example: rfconform loss 30dB cable.s2p --at 2140MHz
    """
    from rfconform.cli import losses as showing
    from rfconform.formats.loss import in_series, read_loss
    from rfconform.formats.units import parse_hz

    at_hz = [quantity("--at", text, parse_hz) for text in at or ()]
    try:
        parts = [(typed, read_loss(typed, Path())) for typed in losses]
        total = in_series([part for _, part in parts])
    except ValueError as error:
        raise InputError(*problem_and_remedy(error), "LOSS") from None
    if as_json:
        print_json(showing.as_json(parts, total, at_hz))
    else:
        showing.show(console(), parts, total, at_hz)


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
    after: Annotated[
        Path | None, typer.Argument(metavar="[B]", help="The later one. Default: A again.")
    ] = None,
    case_a: Annotated[
        str | None,
        typer.Option(metavar="WORDS", help="From A, the port or condition with these words."),
    ] = None,
    case_b: Annotated[
        str | None, typer.Option(metavar="WORDS", help="From B, the one to compare it with.")
    ] = None,
    max_shrink: Annotated[
        str | None,
        typer.Option(metavar="DB", help="Exit 1 if a margin has shrunk by more, such as 1dB."),
    ] = None,
) -> None:
    """Show how the values and margins moved between two runs, ports or conditions.

    Example: rfconform compare runs/before runs/after --max-shrink 1dB
    """
    from rfconform.formats.units import parse_db
    from rfconform.report import compare as comparing
    from rfconform.report.text import for_console, marks
    from rfconform.store.journal import read_results

    by_db = quantity("--max-shrink", max_shrink, parse_db, "1dB") if max_shrink else None
    if after is None and not (case_a and case_b):
        remedy = "name a second run folder, or two of its cases, as in --case-a ANT1 --case-b ANT2"
        raise InputError("there is nothing to compare this run with", remedy, before)
    runs = read_results(_run_folder(before)), read_results(_run_folder(after or before))
    changes = comparing.compare(*runs, case_a, case_b)
    for name, results, words in zip("AB", runs, (case_a, case_b), strict=True):
        if words:
            print(for_console(f"{name} is {words}."))
        if marks(results):
            print(f"{name} is {' and '.join(marks(results))}.")
    comparing.show_changes(changes, console())
    if by_db is not None and (shrunk := comparing.shrunk(changes, by_db)):
        complain(f"Checks that lost more than {by_db:g} dB, or their PASS: {len(shrunk)}")
        raise typer.Exit(1)
