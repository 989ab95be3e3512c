"""A person at the terminal, filling the same roles as a machine."""

import contextlib
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

from rfconform.bench.roles import InstrumentError
from rfconform.formats.units import format_hz
from rfconform.messages import bench as messages

Ask = Callable[[str], None]  # returns once the person has done it, or raises InstrumentError
PATIENCE_S = 120.0


def has_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and not _is_windows_device())


def _is_windows_device() -> bool:
    """To Windows, NUL is a terminal too. Only a console has a console mode."""
    if sys.platform != "win32":
        return False
    import ctypes
    import msvcrt

    try:
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
    except (OSError, ValueError):  # IDLE's terminal is not a file
        return False
    return not ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong()))


def ask_at_terminal(request: str) -> None:
    try:
        _forget_keys()
        print(f"\n>>> {request}\n    Press Enter when done.", file=sys.stderr, flush=True)
        answered = sys.stdin.readline()
    except (OSError, ValueError):  # the terminal has gone, or sent what is not text
        answered = ""
    if not answered:
        raise InstrumentError(messages.NOT_CONFIRMED(request=request))


def _forget_keys() -> None:
    """An Enter that was pressed twice must not confirm the next request unread."""
    if not has_terminal():
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with contextlib.suppress(termios.error, OSError):  # IDLE's terminal is not a file
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


def with_time_limit(action: Callable[[], None]) -> None:
    """For the last request of a run, which has to end even with nobody in the room."""
    done = threading.Event()

    def wait() -> None:
        with contextlib.suppress(InstrumentError):
            action()
            done.set()

    waiting = threading.Thread(target=wait, daemon=True)
    waiting.start()
    waiting.join(PATIENCE_S)
    if not done.is_set():
        raise InstrumentError(messages.OFF_NOT_CONFIRMED())


class ManualSwitch:
    def __init__(self, ask: Ask, *, rf_is_off: bool = True) -> None:
        self._ask, self._rf_is_off = ask, rf_is_off

    def select(self, setting: str) -> None:
        request = f"With the transmitter off, connect the analyzer through {setting}."
        self._ask(request if self._rf_is_off else f"{request} Then switch the transmitter on.")


class ManualDut:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    def configure(self, setup: Mapping[str, Any]) -> None:
        lines = [f"With its RF off, set the transmitter to a test model in band {setup['band']}:"]
        lines += [
            f"carrier at {format_hz(each['center_hz'])}, {format_hz(each['bandwidth_hz'])} wide, "
            f"{each['power_dbm']:.1f} dBm"
            for each in setup["carriers"]
        ]
        if setup["port"]:
            lines.append(f"port: {setup['port']}, with the bench's cable on it")
        if setup["condition"]:
            lines.append(f"condition: {setup['condition']}")
        lines += [f"{key}: {value}" for key, value in setup["settings"].items()]
        self._ask("\n      ".join(lines))

    def on(self) -> None:
        self._ask("Switch the transmitter's RF ON.")

    def off(self) -> None:
        self._ask("Switch the transmitter's RF OFF.")
