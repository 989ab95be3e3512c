"""The one SCPI layer.

- Every call ends by a deadline, and fails only with LinkError or InstrumentError.
- A connection on which a call failed or was interrupted is never used again, so a late reply is
  never taken for the next answer. The next call connects anew and checks the identity.
- Nothing is sent twice: only a driver knows what state must be set again.
- A log that cannot be written stops nothing, least of all a command that switches RF off.
"""

import itertools
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from rfconform.bench.roles import Connection, Identity, InstrumentError, LinkError
from rfconform_drivers import scpi
from rfconform_drivers.replies import Reader
from rfconform_drivers.wire import Wire, timed_out

CONNECT_S = 3.0  # an instrument that serves one client may take 2 s to notice that it has left
_MAX_ERRORS = 100
_SLOWEST_BYTES_PER_S = 200e3  # GPIB
_REMEDY = (
    "Remedy: check its power, cable and address, that no other program is connected to it, and "
    "that it ends its replies with LF. If it is only slow, raise its timeout in the bench file."
)

T = TypeVar("T")


class NoReply(LinkError):
    """The deadline passed."""


class Unreachable(LinkError):
    """Connecting failed, several times over: trying again at once is of no use."""


class Refused(InstrumentError):
    """The error queue had entries."""

    def __init__(self, message: str, entries: list[str], answers: list[str]) -> None:
        super().__init__(message)
        self.entries = entries
        self.answers = answers


class Session:
    """A connection to one instrument. `log` gets one line for each message and each reply."""

    def __init__(self, connection: Connection, log: Callable[[str], None]) -> None:
        self.connection = connection
        self._log = log
        self._lines_lost = 0
        self._lock = threading.RLock()
        self._link: tuple[Wire, Reader] | None = None
        self._in_doubt = False
        self._old_errors = False
        self.identity = self._connect(None)

    def write(self, message: str) -> None:
        """Send a message that has no reply. This does not show that it arrived: see send()."""
        self._exchange(message, lambda reader, deadline: None)

    def query(self, message: str, wait_s: float = 0.0) -> str:
        """Send a message and read its reply, which may take `wait_s` longer than usual."""
        reply = self._exchange(message, Reader.line, wait_s)
        self.note(f"< {reply[:1000]}")
        return reply

    def query_block(self, message: str, expected_bytes: int, wait_s: float = 0.0) -> bytes:
        """Send a query and read a binary block. A header's own length overrules the expected."""
        payload = self._exchange(
            message,
            lambda reader, deadline: reader.block(deadline, expected_bytes),
            wait_s + expected_bytes / _SLOWEST_BYTES_PER_S,
        )
        self.note(f"< [{len(payload)} bytes]")
        return payload

    def send(self, *commands: str, wait_s: float = 0.0) -> None:
        """Send commands as one message, then raise Refused if the error queue has entries."""
        message = scpi.join(commands)
        self._forget_old_errors()
        self.write(message)
        self._raise_for(message, self.errors(wait_s), [])

    def try_send(self, *commands: str) -> bool:
        """send(), for what only some models or options have. Returns whether it was accepted."""
        try:
            self.send(*commands)
        except Refused:
            return False
        return True

    def upload(self, command: str, payload: bytes) -> None:
        """send(), for a command whose last parameter is a binary block."""
        wait_s = len(payload) / _SLOWEST_BYTES_PER_S
        self._forget_old_errors()
        self._exchange(command, lambda reader, deadline: None, wait_s, payload)
        self._raise_for(command, self.errors(wait_s), [])

    def ask(self, *commands: str, wait_s: float = 0.0) -> list[str]:
        """Commands, queries and a look at the error queue in one message: each query's answer."""
        count = sum(map(scpi.is_query, commands))
        message = scpi.join(commands)
        self._forget_old_errors()
        try:
            reply = self.query(f"{message};:SYST:ERR?", wait_s)
        except NoReply:
            # A query that is refused gets no reply, and only the error queue says why.
            refusals = [e for e in self.errors() if -300 < (scpi.error_code(e) or 0) <= -100]
            self._raise_for(message, refusals, [])
            raise
        units = scpi.split(reply)
        answers, entry = units[:count], ";".join(units[count:])
        if scpi.error_code(entry) is None:
            entries = [unit for unit in units[-1:] if scpi.error_code(unit)]
            self._raise_for(message, entries + self.errors(), [])
            raise self._out_of_step(message, reply)
        if scpi.error_code(entry):
            self._raise_for(message, [entry, *self.errors()], answers)
        return answers

    def errors(self, wait_s: float = 0.0) -> list[str]:
        """Empty the error queue, and return what it held."""
        entries: list[str] = []
        while len(entries) < _MAX_ERRORS:
            entry = self.query(":SYST:ERR?", wait_s)
            code = scpi.error_code(entry)
            if code is None:
                raise self._out_of_step(":SYST:ERR?", entry)
            if code == 0:
                self._old_errors = False
                return entries
            entries.append(entry)
        raise InstrumentError(
            f"{self.connection.resource} reports errors without end, such as {entries[-1]}. "
            "Remedy: mend that fault, or restart the instrument."
        )

    def note(self, text: str) -> None:
        """Add a line to the log."""
        try:
            if self._lines_lost:
                self._log(f"! {self._lines_lost} lines could not be logged")
                self._lines_lost = 0
            self._log(text if text.isascii() and text.isprintable() else ascii(text)[1:-1])
        except Exception:
            self._lines_lost += 1

    def close(self) -> None:
        """Close the connection. A later call would open a new one."""
        link, self._link = self._link, None
        if link:
            link[0].close(abruptly=self._in_doubt)

    def _exchange(
        self,
        message: str,
        read: Callable[[Reader, float], T],
        wait_s: float = 0.0,
        payload: bytes | None = None,
    ) -> T:
        data = scpi.encode(message)
        if payload is not None:
            data += scpi.block(payload)
            message += f"[{len(payload)} bytes]"
        with self._lock:
            if self._in_doubt or not self._link:
                self._old_errors = True
                self._connect(self.identity)
            return self._transfer(message, data, read, self.connection.timeout_s + wait_s)

    def _transfer(
        self, message: str, data: bytes, read: Callable[[Reader, float], T], timeout_s: float
    ) -> T:
        assert self._link
        wire, reader = self._link
        self.note(f"> {message}")
        deadline = time.monotonic() + timeout_s
        self._in_doubt = True  # and stays so if anything at all interrupts the next lines
        try:
            wire.write(data + b"\n", deadline)
            result = read(reader, deadline)
        except Exception as error:  # VISA backends raise many types, down to a bare Exception
            self.close()
            late = timed_out(error) or time.monotonic() >= deadline
            cause = f"no answer within {timeout_s:.3g} s" if late else _describe(error)
            self.note(f"! {cause}")
            raise (NoReply if late else LinkError)(
                f"{self.connection.resource} failed at {_shorten(message)}: {cause}. {_REMEDY}"
            ) from error
        self._in_doubt = False
        return result

    def _connect(self, known: Identity | None) -> Identity:
        timeout_s = self.connection.timeout_s
        give_up = time.monotonic() + (CONNECT_S if known else min(CONNECT_S, timeout_s))
        for attempt in itertools.count():
            self.close()  # first: the instrument may take only one connection
            try:
                return self._identify(known, timeout_s if known else min(timeout_s, 5.0))
            except LinkError as error:
                self._in_doubt = True
                self.close()
                if time.monotonic() >= give_up and (attempt or not known):
                    raise Unreachable(str(error)) from error
            except InstrumentError as error:
                self.close()
                raise Unreachable(f"{self.connection.resource}: {error}") from error
            time.sleep(max(0.0, min(0.02 * 2**attempt, 0.5, give_up - time.monotonic())))
        raise AssertionError

    def _identify(self, known: Identity | None, timeout_s: float) -> Identity:
        resource = self.connection.resource
        self.note(f"! connecting to {resource}")
        self._in_doubt = True
        try:
            wire = Wire(self.connection, min(CONNECT_S, timeout_s))
        except InstrumentError:
            raise
        except Exception as error:
            raise LinkError(f"{resource} does not answer: {_describe(error)}. {_REMEDY}") from error
        self._link = wire, Reader(wire)
        reply = self._transfer("*IDN?", b"*IDN?", Reader.line, timeout_s)
        self.note(f"< {reply[:1000]}")
        found = scpi.identity(reply)
        if found is None:
            raise self._out_of_step("*IDN?", reply)
        if known and found != known:
            raise InstrumentError(
                f"it was {known.model} {known.serial}, but now answers as {reply}. "
                "Remedy: give each instrument a fixed address, and run again."
            )
        return found

    def _forget_old_errors(self) -> None:
        """What a broken connection left in the queue is logged, not blamed on the next command."""
        if self._old_errors or self._in_doubt or not self._link:
            self.errors()

    def _out_of_step(self, message: str, reply: str) -> LinkError:
        self._in_doubt = True
        return LinkError(
            f"{self.connection.resource} answered {_shorten(message)} with {reply[:80]!a}, which "
            "does not fit. Remedy: check that this is its SCPI port, and that nobody else uses it."
        )

    def _raise_for(self, message: str, entries: list[str], answers: list[str]) -> None:
        if entries:
            raise Refused(
                f"{self.identity.model} at {self.connection.resource} reported "
                f"{' / '.join(entries[:3])} after {_shorten(message)}. Remedy: check that its "
                "model and options allow this, and the bench file's driver and set-up commands.",
                entries,
                answers,
            )


def _describe(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__


def _shorten(message: str) -> str:
    return message if len(message) <= 200 else f"{message[:200]}..."
