"""One run to an instrument, on this machine. The lock dies with its process."""

import contextlib
import getpass
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from rfconform.errors import InputError

_OWN_ENDPOINTS = re.compile(r"(5025|49153|49158)::socket|(inst0|hislip0)(::instr)?|instr|")


def same_instrument(resource: str) -> str:
    """A resource, less what can differ between two ways to the same instrument."""
    board, _, rest = resource.lower().partition("::")
    if not rest:  # an alias, or a run folder
        return board
    if not board.startswith("tcpip"):
        return f"{re.sub('(?<=[a-z])0$', '', board)}::{rest.removesuffix('::instr')}"
    host, _, endpoint = rest.partition("::")
    host = host.replace("localhost", "127.0.0.1")
    return host if _OWN_ENDPOINTS.fullmatch(endpoint) else f"{host}::{endpoint}"


@contextlib.contextmanager
def locked(resource: str) -> Iterator[None]:
    name = hashlib.sha256(same_instrument(resource).encode()).hexdigest()[:24]
    path = _folder() / f"{name}.lock"
    holder = path.with_suffix(".txt")  # Windows lets nobody read a file that is locked
    lock = FileLock(path, timeout=0, mode=0o666, thread_local=False)
    try:
        lock.acquire()
    except (Timeout, PermissionError):
        who = "another run"
        with contextlib.suppress(OSError):
            who = holder.read_text(encoding="utf-8", errors="replace")[:200] or who
        raise InputError(f"{resource} is in use by {who}", "wait for it, or stop it") from None
    try:
        with contextlib.suppress(OSError, KeyError, ImportError):  # getuser's, by version
            holder.unlink(missing_ok=True)
            since = f"{datetime.now():%Y-%m-%d %H:%M:%S}"
            who = f"rfconform process {os.getpid()} of {getpass.getuser()}, since {since}"
            holder.write_text(who, encoding="utf-8")
        yield
    finally:
        with contextlib.suppress(OSError):
            holder.unlink(missing_ok=True)
        lock.release()


def _folder() -> Path:
    """One for all users: on Windows each has a temporary folder of their own."""
    folder = Path(os.environ.get("PUBLIC") or tempfile.gettempdir()) / ".rfconform-locks"
    folder.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):
        folder.chmod(0o777)
    return folder
