"""Bytes to and from one VISA resource, each call ending by a deadline.

pyvisa-py's timeouts are not deadlines: it waits for ever on a peer that stops reading, follows a
trickling reply without end, and spins on a closed connection. So its socket is exchanged for one
that does none of this. That uses private names, which the tests pin. A maker's VISA library, and
pyvisa-py's USB and GPIB, wait inside C, which Ctrl-C does not end. So they wait on another thread.
"""

import contextlib
import math
import select
import socket
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from rfconform.bench.roles import Connection, InstrumentError
from rfconform_drivers.blocking import WAKE_S, BlockingCall

_CHUNK_BYTES = 2**18
_FAREWELL_S = 1.0

T = TypeVar("T")


class _DeadlineSocket(socket.socket):
    deadline = math.inf

    def _wait(self, to_write: bool) -> None:
        while (left_s := self.deadline - time.monotonic()) > 0:
            waiting = ([], [self]) if to_write else ([self], [])
            if any(select.select(*waiting, [], min(left_s, WAKE_S))):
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
        self._resource = BlockingCall(lambda: _open(connection, timeout_s)).result()
        self._abandoned: BlockingCall[Any] | None = None
        self._socket: _DeadlineSocket | None = None
        self._chunk_bytes = _CHUNK_BYTES
        name = connection.resource.upper()
        self.marks_end = not (name.endswith("SOCKET") or name.startswith(("ASRL", "COM")))
        self._is_usb = name.startswith("USB")
        try:
            self._take_socket()
            if self.marks_end and "HISLIP" not in name:
                # These keep one output queue for all sessions, where a late reply may be waiting.
                self._limit(deadline := time.monotonic() + timeout_s)
                with contextlib.suppress(Exception):  # not every interface has a device clear
                    self._call(self._resource.clear, deadline)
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

    def _call(self, action: Callable[[], T], deadline: float) -> T:
        if self._socket:
            return action()
        if self._abandoned:
            raise TimeoutError
        call = BlockingCall(action)
        try:
            return call.result(deadline + WAKE_S)
        finally:
            if not call.wait(0.0):  # on GPIB it holds the bus, which a generator may share
                self._abandoned, resource = call, self._resource
                BlockingCall(lambda: resource.visalib.terminate(resource.session, 0, 0))

    def write(self, data: bytes, deadline: float) -> None:
        self._limit(deadline)
        if self._socket and not self.marks_end:
            self._socket.sendall(data)
        else:
            self._call(lambda: self._resource.write_raw(data), deadline)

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
            visalib, session = self._resource.visalib, self._resource.session
            data, status = self._call(lambda: visalib.read(session, size), deadline)
        full = self._is_usb and len(data) >= size  # pyvisa-py calls every USB read the last
        return bytes(data), self.marks_end and status != more and not full

    def close(self, abruptly: bool) -> None:
        """Close the resource, never its manager, which all instruments share."""
        if not self._socket:
            patience_s = WAKE_S if self._abandoned else _FAREWELL_S
            BlockingCall(self._close_when_idle).wait(time.monotonic() + patience_s)
            return
        # VXI-11 waits 5 s, beyond any deadline's reach, for an answer to its farewell.
        patience = threading.Timer(_FAREWELL_S, self._hang_up)
        patience.daemon = True
        self._socket.deadline = time.monotonic() + _FAREWELL_S
        if abruptly:
            self._hang_up()
        elif self.marks_end:
            with contextlib.suppress(RuntimeError):  # no thread starts while Python is exiting
                patience.start()
        with contextlib.suppress(Exception):
            self._resource.close()
        patience.cancel()
        self._socket.close()

    def _close_when_idle(self) -> None:
        if self._abandoned:
            self._abandoned.wait()
        self._resource.close()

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
