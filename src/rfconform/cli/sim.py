"""rfconform sim serve."""

import contextlib
import time
from pathlib import Path
from typing import Annotated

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
) -> None:
    """Leave the simulated bench listening on loopback, and print a bench file for it.

    Example: rfconform sim serve overdriven --write sim-bench.yaml
    """
    import yaml

    from rfconform.bench.opening import simulator
    from rfconform.run.signals import Signals, Stopped

    with Signals().caught() as signals, simulator(scenario) as bench:
        text = _TITLE + yaml.safe_dump(bench.bench_file(), sort_keys=False)
        if write:
            _write(write, text)
        print(text, end="", flush=True)
        complain("# Listening. Ctrl-C stops it.")
        with contextlib.suppress(Stopped), signals.interruptible():
            while True:
                time.sleep(3600)
    raise typer.Exit(128 + (signals.received or 0))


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
