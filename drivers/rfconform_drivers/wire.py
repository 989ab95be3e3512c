"""Bytes to and from one VISA resource, each call ending by a deadline.

pyvisa-py's timeouts are not deadlines: it waits for ever on a peer that stops reading, follows a
trickling reply without end, and spins on a closed connection. So its socket is exchanged for one
that does none of this. That uses private names, which the tests pin. A maker's VISA library keeps
its own timeouts, and is used through the public interface alone.
"""

import contextlib
import math
import select
import socket
import threading
import time
from typing import Any

from rfconform.bench.roles import Connection, InstrumentError

_CHUNK_BYTES = 2**18
_FAREWELL_S = 1.0
_WAKE_S = 0.2  # on Windows, Ctrl-C is noticed only between waits


class _DeadlineSocket(socket.socket):
    deadline = math.inf

    def _wait(self, to_write: bool) -> None:
        while (left_s := self.deadline - time.monotonic()) > 0:
            waiting = ([], [self]) if to_write else ([self], [])
            if any(select.select(*waiting, [], min(left_s, _WAKE_S))):
                return
        raise TimeoutError

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        self._wait(to_write=False)
        if data := super().recv(min(size, _CHUNK_BYTES), flags):
            return data
        raise ConnectionError("the instrument closed the connection")

    def recv_into(self, buffer: Any, nbytes: int = 0, flags: int = 0) -> int:
        data = self.recv(nbytes or len(buffer), flags)
        buffer[: len(data)] = data
        return len(data)

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        rest = memoryview(data)
        while rest:
            self._wait(to_write=True)
            with contextlib.suppress(BlockingIOError):
                rest = rest[self.send(rest[:_CHUNK_BYTES], flags) :]


class Wire:
    """An open resource. Its methods raise TimeoutError, or whatever the VISA library raises."""

    def __init__(self, connection: Connection, timeout_s: float) -> None:
        self._resource = _open(connection, timeout_s)
        self._socket: _DeadlineSocket | None = None
        self._chunk_bytes = _CHUNK_BYTES
        name = connection.resource.upper()
        self.marks_end = not (name.endswith("SOCKET") or name.startswith(("ASRL", "COM")))
        try:
            self._take_socket()
            if self.marks_end and "HISLIP" not in name:
                # These keep one output queue for all sessions, where a late reply may be waiting.
                self._limit(time.monotonic() + timeout_s)
                with contextlib.suppress(Exception):  # not every interface has a device clear
                    self._resource.clear()
        except BaseException:
            self.close(abruptly=True)
            raise

    def _take_socket(self) -> None:
        from pyvisa.constants import VI_ATTR_TCPIP_NODELAY

        session = getattr(self._resource.visalib, "sessions", {}).get(self._resource.session)
        interface = getattr(session, "interface", None)
        for owner, name in ((session, "interface"), (interface, "_sync"), (interface, "sock")):
            plain = getattr(owner, name, None)  # raw socket, HiSLIP, VXI-11
            if isinstance(plain, socket.socket):
                self._socket = _DeadlineSocket(fileno=plain.detach())
                setattr(owner, name, self._socket)
                self._socket.setblocking(False)
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if name == "sock":  # pyvisa-py miscounts the time of a read of several chunks
                    self._chunk_bytes = min(_CHUNK_BYTES, getattr(session, "max_recv_size", 1024))
                return
        with contextlib.suppress(Exception):  # only LAN resources have it
            self._resource.set_visa_attribute(VI_ATTR_TCPIP_NODELAY, True)

    def _limit(self, deadline: float) -> None:
        left_s = deadline - time.monotonic()
        if left_s <= 0:
            raise TimeoutError
        if self._socket:
            self._socket.deadline = deadline
        if self.marks_end or not self._socket:
            self._resource.timeout = math.ceil(left_s * 1e3)

    def write(self, data: bytes, deadline: float) -> None:
        self._limit(deadline)
        if self._socket and not self.marks_end:
            self._socket.sendall(data)
        else:
            self._resource.write_raw(data)

    def read(self, deadline: float, count: int = 0) -> tuple[bytes, bool]:
        """Some bytes, and whether they end the reply. `count` more are known to be coming."""
        from pyvisa.constants import VI_ATTR_TERMCHAR_EN, StatusCode

        self._limit(deadline)
        if self._socket and not self.marks_end:
            return self._socket.recv(_CHUNK_BYTES), False
        size = self._chunk_bytes
        if not self.marks_end:
            self._resource.set_visa_attribute(VI_ATTR_TERMCHAR_EN, not count)
            size = min(size, count or size)
        more = StatusCode.success_max_count_read
        with self._resource.ignore_warning(more, StatusCode.success_device_not_present):
            data, status = self._resource.visalib.read(self._resource.session, size)
        return bytes(data), self.marks_end and status != more

    def close(self, abruptly: bool) -> None:
        """Close the resource, never its manager, which all instruments share."""
        # VXI-11 waits 5 s, beyond any deadline's reach, for an answer to its farewell.
        patience = threading.Timer(_FAREWELL_S, self._hang_up)
        patience.daemon = True
        if self._socket:
            self._socket.deadline = time.monotonic() + _FAREWELL_S
        if abruptly:
            self._hang_up()
        elif self.marks_end:
            with contextlib.suppress(RuntimeError):  # no thread starts while Python is exiting
                patience.start()
        with contextlib.suppress(Exception):
            self._resource.close()
        patience.cancel()
        if self._socket:
            self._socket.close()

    def _hang_up(self) -> None:
        if self._socket:
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)


def timed_out(error: Exception) -> bool:
    from pyvisa.constants import StatusCode

    code = getattr(error, "error_code", None)
    return isinstance(error, TimeoutError) or code == StatusCode.error_timeout


def _open(connection: Connection, timeout_s: float) -> Any:
    import pyvisa

    try:
        manager = pyvisa.ResourceManager(connection.visa_library)
    except Exception as error:
        raise InstrumentError(
            f"the VISA library {connection.visa_library!r} cannot be loaded ({error}). "
            "Remedy: correct visa_library in the bench file, or leave it out to use pyvisa-py."
        ) from error
    try:
        return manager.open_resource(connection.resource, open_timeout=math.ceil(timeout_s * 1e3))
    except (ValueError, pyvisa.VisaIOError) as error:
        bad_name = pyvisa.constants.StatusCode.error_invalid_resource_name
        if getattr(error, "error_code", bad_name) != bad_name:
            raise
        raise InstrumentError(
            f"it cannot be opened ({' '.join(str(error).split())}). Remedy: check the resource's "
            "spelling. GPIB, USB and serial ports need a VISA library or a further package."
        ) from error
