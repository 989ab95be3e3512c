"""A person at the terminal, filling the same roles as a machine."""

import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

from rfconform.bench.roles import InstrumentError
from rfconform.config.units import format_hz

Ask = Callable[[str], None]  # returns once the person has done it, or raises InstrumentError
PATIENCE_S = 120.0  # for switching off; a run must be able to end with nobody in the room


def has_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())


def ask_at_terminal(request: str) -> None:
    try:
        print(f"\n>>> {request}\n    Press Enter when done.", file=sys.stderr, flush=True)
        answered = sys.stdin.readline()
    except OSError:
        answered = ""
    if not answered:
        raise InstrumentError(f"Nobody confirmed this: {request} Run from a terminal.")


class ManualSwitch:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    def select(self, setting: str) -> None:
        self._ask(f"With the transmitter off, connect the analyzer through {setting}.")


class ManualDut:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self._waiting: threading.Thread | None = None

    def configure(self, setup: Mapping[str, Any]) -> None:
        lines = [f"With its RF off, set the transmitter to band {setup['band']}:"]
        lines += [
            f"carrier at {format_hz(each['center_hz'])}, {format_hz(each['bandwidth_hz'])} wide, "
            f"{each['power_dbm']:.1f} dBm"
            for each in setup["carriers"]
        ]
        lines += [f"{key}: {setup[key]}" for key in ("port", "condition") if setup[key]]
        lines += [f"{key}: {value}" for key, value in setup["settings"].items()]
        self._ask("\n      ".join(lines))

    def on(self) -> None:
        self._ask("Switch the transmitter's RF ON.")

    def off(self) -> None:
        done = threading.Event()

        def wait() -> None:
            try:
                self._ask("Switch the transmitter's RF OFF.")
                done.set()
            except InstrumentError:
                pass

        waiting = threading.Thread(target=wait, daemon=True)
        waiting.start()
        waiting.join(PATIENCE_S)
        if not done.is_set():
            raise InstrumentError("Nobody confirmed that the transmitter is off. Switch it off.")
