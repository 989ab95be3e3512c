"""The core channel of VXI-11: ONC RPC over TCP, with no port mapper."""

import socket
import struct
import time
from collections import deque

from rfconform_sim.links.exchange import exchange
from rfconform_sim.links.raw import ScpiServer
from rfconform_sim.links.server import receive
from rfconform_sim.scpi.syntax import ScpiError

_CREATE_LINK, _WRITE, _READ, _STATUS_BYTE, _CLEAR = 10, 11, 12, 13, 15
_NO_EFFECT = (14, 16, 17, 18, 19, 23)  # trigger, remote, local, lock, unlock, destroy link
_NOT_SUPPORTED, _IO_TIMEOUT = 8, 15
_FLAG_END, _FLAG_TERMINATOR = 8, 128
_REASON_COUNT, _REASON_TERMINATOR, _REASON_END = 1, 2, 4
_LAST_FRAGMENT = 1 << 31


class Vxi11Server(ScpiServer):
    resource_format = "TCPIP::{host},{port}::inst0::INSTR"

    def serve(self, link: socket.socket) -> None:
        device = _Device(self, link)
        while True:
            call, mark = b"", 0
            while not mark & _LAST_FRAGMENT:
                (mark,) = struct.unpack("!I", receive(link, 4))
                self.watch_upload(len(call) + (mark & ~_LAST_FRAGMENT))
                call += receive(link, mark & ~_LAST_FRAGMENT)
            try:
                xid, _, _, _, _, procedure, _, credentials = struct.unpack_from("!8I", call)
                result = device.call(procedure, call[40 + credentials :])
            except struct.error:
                return
            reply = _words(xid, 1, 0, 0, 0, 0) + result
            link.sendall(_words(_LAST_FRAGMENT | len(reply)) + reply)


class _Device:
    """One client's input and output buffers."""

    def __init__(self, server: Vxi11Server, link: socket.socket) -> None:
        self._server, self._link = server, link
        self._message = b""
        self._output: deque[tuple[float, bytearray]] = deque()  # (real time when ready, bytes)
        self._then = ""

    def call(self, procedure: int, arguments: bytes) -> bytes:
        server = self._server
        if procedure == _CREATE_LINK:
            small = server.fault("small_chunks")
            return _words(0, 1, 0, small["chunk_bytes"] if small else 1 << 20)
        if procedure == _WRITE:
            _, _, _, flags, length = struct.unpack_from("!5I", arguments)
            self._message += arguments[20 : 20 + length]
            if flags & _FLAG_END:
                self._execute()
            return _words(0, length)
        if procedure == _READ:
            _, size, timeout_ms, _, flags, terminator = struct.unpack_from("!6I", arguments)
            stop = bytes([terminator & 0xFF]) if flags & _FLAG_TERMINATOR else None
            return self._read(size, timeout_ms / 1e3, stop)
        if procedure == _STATUS_BYTE:
            with server.bench.lock:
                return _words(0, server.instrument.status_byte() | 16 * bool(self._output))
        if procedure == _CLEAR:
            self._message = b""
            self._output.clear()
        return _words(0 if procedure in (_CLEAR, *_NO_EFFECT) else _NOT_SUPPORTED)

    def _execute(self) -> None:
        server = self._server
        if self._output:
            self._output.clear()
            with server.bench.lock:
                server.instrument.queue(ScpiError(-410))
        response, self._message = exchange(server.instrument, self._message), b""
        ready_at, self._then = time.monotonic() + response.busy_s, response.then
        for delay_s, piece in response.pieces:
            ready_at += delay_s
            self._output.append((ready_at, bytearray(piece)))
        if not response.pieces:
            server.pause(response.busy_s)
            server.hang_up(self._link, self._then)

    def _read(self, size: int, timeout_s: float, stop: bytes | None) -> bytes:
        server = self._server
        if not self._output:
            server.hang_up(self._link, self._then)
        wait_s = self._output[0][0] - time.monotonic() if self._output else float("inf")
        if small := server.fault("small_chunks"):
            size, wait_s = min(size, small["chunk_bytes"]), max(wait_s, small["delay_s"])
        server.pause(min(wait_s, timeout_s))
        if wait_s > timeout_s:
            return _words(_IO_TIMEOUT, 0, 0)
        piece = self._output[0][1]
        found = piece.find(stop, 0, size) + 1 if stop else 0
        data = bytes(piece[: found or size])
        del piece[: len(data)]
        if not piece:
            self._output.popleft()
        reason = _REASON_TERMINATOR * bool(found) | _REASON_COUNT * (len(data) == size)
        reason |= _REASON_END * (not self._output and not self._then)
        return _words(0, reason, len(data)) + data + bytes(-len(data) % 4)


def _words(*values: int) -> bytes:
    return struct.pack(f"!{len(values)}I", *values)
