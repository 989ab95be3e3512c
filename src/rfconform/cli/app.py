"""The table of commands, and how any of them ends."""

import atexit
import gc
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any, NoReturn

import typer

from rfconform.cli import bench, evaluate, inspect, project, results, run, sim
from rfconform.cli.output import complain, protect_streams
from rfconform.errors import InputError
from rfconform.files import FileInUse


def _group(summary: str, example: str, commands: dict[str, Callable[..., Any]]) -> typer.Typer:
    group = typer.Typer(
        help=f"{summary}\n\nExample: {example}",
        no_args_is_help=True,
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for name, command in commands.items():
        group.command(name, cls=evaluate.InOrder if command is evaluate.evaluate else None)(command)
    return group


app = _group(
    "Conformance tests of 5G NR transmitters against Japan's MIC notice and 3GPP TS 38.104.",
    "rfconform run demo --sim",
    {
        "run": run.run,
        "plan": inspect.plan,
        "limits": inspect.limits,
        "evaluate": evaluate.evaluate,
        "trace": results.trace,
        "loss": results.loss,
        "report": results.report,
        "compare": results.compare,
        "init": project.init,
        "list": project.shipped,
        "schema": project.schema,
    },
)
app.add_typer(
    _group(
        "Check, calibrate and self-test a bench.",
        "rfconform bench check bench.yaml",
        {"check": bench.check, "calibrate": bench.calibrate, "selftest": bench.selftest},
    ),
    name="bench",
)
app.add_typer(
    _group(
        "The simulated bench.", "rfconform sim serve", {"serve": sim.serve, "connect": sim.connect}
    ),
    name="sim",
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"rfconform {version('rfconform')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def _with_scenario(arguments: Sequence[str]) -> list[str]:
    """`--sim` may stand alone, which typer cannot express."""
    filled = []
    for argument, following in zip(arguments, [*arguments[1:], "-"], strict=False):
        filled += ["--sim=healthy" if argument == "--sim" and following[:1] == "-" else argument]
    if filled[:2] == ["run", "--sim"] and all(each[:1] == "-" for each in filled[3:4]):
        filled[1] = "--sim=healthy"  # what follows it is the plan
    return filled


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:
        protect_streams()
        # Collecting while the libraries load, and again at exit, is a quarter of a short command.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        app(_with_scenario(sys.argv[1:] if arguments is None else arguments), prog_name="rfconform")
    except InputError as error:
        complain(f"Error: {error}")
        sys.exit(2)
    except FileInUse as error:
        complain(f"Error: {error}, and try again")
        sys.exit(3)
    except OSError as error:
        complain(f"Error: {error}\n  Remedy: check the path, its permissions and the free space")
        sys.exit(3)
    except Exception:  # never 1, which is FAIL
        import traceback

        complain(f"{traceback.format_exc()}This is a fault in rfconform. Please report it.")
        sys.exit(3)
    sys.exit(0)
