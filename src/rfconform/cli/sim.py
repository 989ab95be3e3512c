"""rfconform sim serve."""

import contextlib
import time
from pathlib import Path
from typing import Annotated

import typer

from rfconform.cli.output import complain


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
    from rfconform.files import replacing
    from rfconform.run.signals import Signals, Stopped

    with Signals().caught() as signals, simulator(scenario) as bench:
        text = "# The simulated bench.\n" + yaml.safe_dump(bench.bench_file(), sort_keys=False)
        if write:
            with replacing(write) as file:
                file.write(text.encode())
        print(text, end="", flush=True)
        complain("# Listening. Ctrl-C stops it.")
        with contextlib.suppress(Stopped), signals.interruptible():
            while True:
                time.sleep(3600)
    raise typer.Exit(128 + (signals.received or 0))
