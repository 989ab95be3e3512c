"""The ways to control the transmitter under test, other than a person."""

import contextlib
import importlib
import json
import locale
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.manual import Ask, ManualDut
from rfconform.bench.roles import Dut, InstrumentError
from rfconform.limits.requirements import Case
from rfconform.messages import bench as messages


def setup_of(case: Case) -> dict[str, Any]:
    """A case as `Dut.configure` takes it."""
    transmitter = case.requirements.transmitter
    return {
        "case": case.name,
        "station": transmitter.station,
        "band": case.requirements.band,
        "rated_power_dbm": transmitter.rated_power_dbm,
        "carriers": [dict(vars(carrier)) for carrier in transmitter.carriers],
        "port": case.port,
        "condition": case.condition,
        "settings": dict(case.settings),
    }


class CommandDut:
    """A lab's program, called with `configure`, `on` or `off`. The set-up is JSON on its input."""

    def __init__(self, command: list[str], folder: Path, timeout_s: float) -> None:
        self._command, self._folder, self._timeout_s = command, folder, timeout_s

    def configure(self, setup: Mapping[str, Any]) -> None:
        self._call("configure", json.dumps(setup))

    def on(self) -> None:
        self._call("on")

    def off(self) -> None:
        self._call("off")

    def _call(self, action: str, given: str = "") -> None:
        # In a process group of its own, so that a second Ctrl-C cannot stop it switching off.
        # Files, not pipes: a pipe stays open for as long as anything that it started.
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as source:
            source.write(given.encode())
            source.seek(0)
            process = subprocess.Popen(
                [*self._command, action],
                stdin=source,
                stdout=output,
                stderr=output,
                cwd=self._folder,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            status = _status_of(process, self._timeout_s)
            output.seek(max(output.seek(0, os.SEEK_END) - 300, 0))
            said = " ".join(output.read().decode(locale.getpreferredencoding(), "replace").split())
        if status:
            raise InstrumentError(messages.COMMAND_FAILED(status=status, output=said))


def _status_of(process: "subprocess.Popen[bytes]", timeout_s: float) -> int:
    """Cut short, it takes its children with it: one of them could yet switch RF on."""
    deadline = time.monotonic() + timeout_s
    try:
        while time.monotonic() < deadline:
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(0.2)  # on Windows, Ctrl-C is noticed only between waits
        raise InstrumentError(messages.COMMAND_TOO_SLOW(timeout_s=timeout_s))
    except BaseException:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(
                    ["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True
                )
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()
        raise


def make_dut(setup: BenchSetup, ask: Ask) -> Dut | None:
    """Touches nothing. Raises InputError."""
    entry, error = setup.keys.dut, setup.document.error
    folder = setup.document.file_of(("dut",)).parent.resolve()
    if entry.control == "manual":
        return ManualDut(ask)
    if entry.control == "command":
        name, *arguments = entry.command
        if not (program := shutil.which(str(folder / name)) or shutil.which(name)):
            remedy = (
                "give a program on the PATH or beside the bench file, and each argument on its "
                "own; a script needs its interpreter, as in [python, radio.py]"
            )
            raise error(("dut", "command"), f"there is no program {name!r}", remedy)
        return CommandDut([program, *arguments], folder, entry.timeout)
    if entry.plugin:
        module, _, name = entry.plugin.partition(":")
        sys.path.append(str(folder))  # a plug-in may be one file beside the bench file
        try:
            dut: Dut = getattr(importlib.import_module(module), name)(**entry.options)
        except (Exception, SystemExit) as failure:
            problem = f"the plug-in {entry.plugin} cannot be used: {failure!r}"
            remedy = "write module:Class, installed or beside the bench file, and check its options"
            raise error(("dut", "plugin"), problem, remedy) from None
        finally:
            sys.path.remove(str(folder))
        if missing := [each for each in ("configure", "on", "off") if not hasattr(dut, each)]:
            problem = f"the plug-in {entry.plugin} has no method {missing[0]}"
            raise error(("dut", "plugin"), problem, "give it configure(setup), on() and off()")
        return dut
    return None
