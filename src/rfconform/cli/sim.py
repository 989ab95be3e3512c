"""rfconform sim serve and connect."""

import contextlib
import time
from pathlib import Path
from typing import Annotated, Literal

import typer

from rfconform.cli.output import complain
from rfconform.errors import InputError

_TITLE = "# The simulated bench.\n"


def serve(
    scenario: Annotated[
        str, typer.Argument(metavar="[SCENARIO]", help="A path, or a shipped scenario's name.")
    ] = "healthy",
    write: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the bench file there.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1024, max=65530, help="Listen on ports N to N + 5. Default: free ones."
        ),
    ] = None,
) -> None:
    """Leave the simulated bench listening on loopback, and print a bench file for it.

    Example: rfconform sim serve overdriven --write sim-bench.yaml
    """
    import yaml

    from rfconform.bench.opening import simulator
    from rfconform.run.signals import Signals, Stopped

    with Signals().caught() as signals, simulator(scenario, port=port) as bench:
        text = _TITLE + yaml.safe_dump(bench.bench_file(), sort_keys=False)
        if write:
            _write(write, text)
        print(text, end="", flush=True)
        complain("# Listening. Ctrl-C stops it, and rfconform sim connect moves its cables.")
        with contextlib.suppress(Stopped), signals.interruptible():
            while True:
                time.sleep(0.2)  # on Windows, Ctrl-Break is noticed only between waits
    raise typer.Exit(128 + (signals.received or 0))


def connect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The served bench's bench file.")],
    what: Annotated[
        str,
        typer.Argument(
            metavar="WHAT",
            help="A path or a port's cable to put after the generator, thru for none, or "
            "transmitter for the cabling of a run.",
        ),
    ],
    to: Annotated[
        Literal["analyzer", "sensor"], typer.Option(help="What is at the other end.")
    ] = "analyzer",
    source: Annotated[
        Literal["generator", "second_generator"], typer.Option(help="Which generator.")
    ] = "generator",
) -> None:
    """Move the cables of a served simulated bench, as a person would on a real one.

    Example: rfconform sim connect sim-bench.yaml thru
    """
    from rfconform.bench.opening import load_bench, recable_simulator
    from rfconform.report.text import for_console

    through = None if what == "transmitter" else what
    recable_simulator(load_bench(file), through, to, source)
    way = "straight" if what == "thru" else f"through {what}"
    cabled = f"The transmitter is disconnected. The {source} is cabled {way} to the {to}."
    print(for_console(cabled if through else "The transmitter is connected, as for a run."))


def _write(path: Path, text: str) -> None:
    """It replaces only a file of its own, never the lab's bench file."""
    from rfconform.files import replacing

    try:
        if path.exists() and not path.read_bytes().startswith(_TITLE.strip().encode()):
            problem = "this file is there already, and is not the simulated bench's"
            raise InputError(problem, "name another with --write, or move it away", path)
        with replacing(path) as file:
            file.write(text.encode())
    except OSError as error:
        problem = f"the file cannot be written: {error.strerror}"
        raise InputError(problem, "name another with --write", path) from None
