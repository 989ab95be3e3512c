"""rfconform evaluate, and which --loss or --route goes with which trace."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import typer
from typer.core import TyperCommand

from rfconform.cli.options import Every, Only, Out, PlanName, Units, quantity
from rfconform.cli.run import conclude
from rfconform.errors import InputError


class _Word(NamedTuple):
    flag: str  # --loss or --route, or "" for a trace
    value: str


class InOrder(TyperCommand):
    """Typer does not tell how options and arguments were interleaved, so this keeps the order."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = (each for each in self.params if not getattr(each, "is_flag", False))
        with_value = {flag for each in options for flag in each.opts if flag.startswith("-")}
        words, typed = [], iter(args)
        for word in typed:
            flag, equals, value = word.partition("=")
            if word == "--":
                words += [_Word("", rest) for rest in typed]
            elif flag in with_value:
                words.append(_Word(flag, value if equals else next(typed, "")))
            elif word == "-" or not word.startswith("-"):
                words.append(_Word("", word))
        ctx.meta[__name__] = [word for word in words if word.flag in ("", "--loss", "--route")]
        return super().parse_args(ctx, args)


def evaluate(
    context: typer.Context,
    plan: PlanName,
    traces: Annotated[list[Path], typer.Argument(metavar="TRACE...", help="Saved trace files.")],
    loss: Annotated[
        list[str] | None,
        typer.Option(
            "--loss",
            metavar="LOSS",
            help="From port to analyzer: 40dB, or a loss file. One is for all traces. "
            "With several, write each after its own traces.",
        ),
    ] = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the losses from this bench file.")
    ] = None,
    route: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A route of the bench file, in place of a --loss."),
    ] = None,
    rbw: Annotated[
        str | None, typer.Option("--rbw", metavar="RBW", help="For files that state none.")
    ] = None,
    detector: Annotated[
        Literal["rms", "peak"] | None, typer.Option(help="For files that state none.")
    ] = None,
    units: Units = None,
    out: Out = None,
    only: Only = None,
    every: Every = False,
) -> None:
    """Judge traces that an analyzer saved.

    Example: rfconform evaluate plan.yaml near.csv --loss 40dB far.csv --loss filter.s2p
    """
    from rfconform.bench.bench_file import MAIN
    from rfconform.evaluate.trace_files import evaluate
    from rfconform.evaluate.trace_routes import routes_named
    from rfconform.formats.units import parse_hz
    from rfconform.plan.load import load_plan

    if route and not bench:
        raise InputError("a route is named, but no bench file", "add --bench FILE", "--route")
    if bench and loss and not route:
        remedy = "remove one of them, or say with --route which traces the bench file is for"
        raise InputError("both --bench and --loss give the loss", remedy, "--bench")
    rbw_hz = quantity("--rbw", rbw, parse_hz) if rbw else None
    loaded = load_plan(plan).only(only or ())
    words: list[_Word] = context.meta[__name__]
    words.remove(_Word("", plan))
    default = _Word("--route", MAIN) if bench else _Word("--loss", "")
    pairs = [(file, path) for name, path in _paired(words, default) for file in _matching(name)]
    names = [path.value for _, path in pairs if path.flag == "--route"]
    routes = routes_named(loaded, bench, names) if bench else {}
    losses = [routes[path.value] if path.flag == "--route" else path.value for _, path in pairs]
    run = evaluate(
        loaded,
        [file for file, _ in pairs],
        loss=losses if any(loss or ()) or bench else None,
        rbw_hz=rbw_hz,
        detector=detector,
        units=units or (),
        out=out,
    )
    conclude(run, every)


def _paired(words: Sequence[_Word], default: _Word) -> list[tuple[str, _Word]]:
    """One path is for all traces. Several each follow their traces, or each lead them."""
    paths = [word for word in words if word.flag]
    if len(set(paths)) <= 1:
        return [(word.value, (paths or [default])[0]) for word in words if not word.flag]
    groups = [list(group) for _, group in groupby(words, key=lambda word: not word.flag)]
    if len(groups) != 2 * len(paths) or sum(bool(group[0].flag) for group in groups) != len(paths):
        remedy = "write each after its own traces, as in a.csv --loss 5dB b.csv --loss 31dB"
        raise InputError("it is not clear which trace has which loss", remedy, paths[0].flag)
    traces = [group for group in groups if not group[0].flag]
    return [(word.value, path) for group, path in zip(traces, paths, strict=True) for word in group]


def _matching(name: str) -> list[Path]:
    """Windows' shells leave wildcards to the program."""
    path = Path(name)
    wild = "*" in path.name or "?" in path.name
    return (sorted(path.parent.glob(path.name)) if wild else []) or [path]
