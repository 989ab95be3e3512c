"""The one SCPI layer: a connection, and the messages that pass over it.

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
from rfconform_drivers.dialogue import Dialogue, NoReply, Refused, Unreachable
from rfconform_drivers.replies import Reader
from rfconform_drivers.wire import Wire, timed_out

__all__ = ["NoReply", "Refused", "Session", "Unreachable"]

CONNECT_S = 3.0  # an instrument that serves one client may take 2 s to notice that it has left
_REMEDY = (
    "Remedy: check its power, cable and address, that no other program is connected to it, and "
    "that it ends its replies with LF. If it is only slow, or is aligning itself, wait or raise "
    "its timeout in the bench file."
)
_OTHER_PORT = (
    "Remedy: give its SCPI port, which is often 5025. A telnet port, such as 23 or 5023, sends a "
    "greeting and prompts."
)

T = TypeVar("T")


class Session(Dialogue):
    """A connection to one instrument. `log` gets one line for each message and each reply."""

    def __init__(self, connection: Connection, log: Callable[[str], None]) -> None:
        super().__init__()
        self.connection = connection
        self._log = log
        self._lines_lost = 0
        self._lock = threading.RLock()
        self._link: tuple[Wire, Reader] | None = None
        self._unanswered = False  # the last message was one that has no reply
        self._confirms_writes = False
        self.identity = self._connect(None)

    def write(self, message: str, wait_s: float = 0.0, payload: bytes | None = None) -> None:
        """Send a message that has no reply. This does not show that it arrived: see send()."""
        if self._confirms_writes and self._has_opc:
            self._exchange(message, Reader.line, wait_s, payload, ";*OPC?")
        else:
            self._exchange(message, lambda reader, deadline: None, wait_s, payload)
            self._unanswered = True

    def query(self, message: str, wait_s: float = 0.0) -> str:
        """Send a message and read its reply, which may take `wait_s` longer than usual."""
        reply = self._exchange(message, Reader.line, wait_s)
        self.note(f"< {reply[:1000]}")
        return reply

    def query_block(self, message: str, expected_bytes: int, wait_s: float = 0.0) -> bytes:
        """Send a query and read a binary block. A header's own length overrules the expected."""
        try:
            payload = self._exchange(
                message,
                lambda reader, deadline: reader.block(deadline, expected_bytes),
                wait_s + scpi.transfer_s(expected_bytes),
            )
        except NoReply:
            self._explain_silence(message)
            raise
        self.note(f"< [{len(payload)} bytes]")
        return payload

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
        ending: str = "",
    ) -> T:
        data = scpi.encode(message)
        if payload is not None:
            data += scpi.block(payload)
            message += f"[{len(payload)} bytes]"
        data, message = data + scpi.encode(ending), message + ending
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
        follows_write, self._unanswered = self._unanswered, False
        self._in_doubt = True  # and stays so if anything at all interrupts the next lines
        try:
            wire.write(data + b"\n", deadline)
            result = read(reader, deadline)
        except Exception as error:  # VISA backends raise many types, down to a bare Exception
            self.close()
            late = timed_out(error) or time.monotonic() >= deadline
            cause = f"no answer within {timeout_s:.3g} s" if late else _describe(error)
            self.note(f"! {cause}")
            # Some firmware drops the link when two messages reach it together.
            self._confirms_writes |= follows_write and not late
            raise (NoReply if late else LinkError)(
                f"{self.connection.resource} failed at {scpi.brief(message)}: {cause}. {_REMEDY}"
            ) from error
        self._in_doubt = False
        return result

    def _connect(self, known: Identity | None) -> Identity:
        timeout_s = self.connection.timeout_s
        give_up = time.monotonic() + (CONNECT_S if known else min(CONNECT_S, timeout_s))
        for attempt in itertools.count():
            self.close()  # first: the instrument may take only one connection
            try:
                return self._identify(known, timeout_s)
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
        reply = self._transfer("*IDN?", b"*IDN?", Reader.text, timeout_s)
        self.note(f"< {reply[:1000]}")
        found = scpi.identity(reply)
        if found is None:
            raise LinkError(
                f"{resource} answered *IDN? with {reply[:80]!a}, which is no identity. "
                + _OTHER_PORT
            )
        if known and found != known:
            raise InstrumentError(
                f"it was {known.model} {known.serial}, but now answers as {reply}. "
                "Remedy: give each instrument a fixed address, and run again."
            )
        return found

    def _forget_old_errors(self) -> None:
        self._old_errors |= not self._link
        super()._forget_old_errors()


def _describe(error: Exception) -> str:
    return str(error).rstrip(".") or type(error).__name__
