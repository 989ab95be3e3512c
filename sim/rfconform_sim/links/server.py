"""A TCP server on loopback, with a thread for each link."""

import contextlib
import select
import socket
import struct
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

from rfconform_sim.bench import Bench

HOST = "127.0.0.1"
MAX_MESSAGE_BYTES = 1 << 28
_UPLOAD_BYTES = 4096  # a longer message is an upload


class Server:
    links_per_client = 1

    def __init__(self, name: str, bench: Bench, port: int = 0) -> None:
        self.name, self.bench = name, bench
        self._listener = _bound(port)
        self._listener.listen()
        self._listening = True
        self.port: int = self._listener.getsockname()[1]
        self._stopped = threading.Event()
        self._links: dict[socket.socket, threading.Thread] = {}
        self._freed_at = -float("inf")
        self._bell, self._button = socket.socketpair()
        self._thread = threading.Thread(target=self._accept, name=f"sim {name}", daemon=True)
        self._thread.start()

    def serve(self, link: socket.socket) -> None:
        """Talk to one client until it leaves. OSError ends the link quietly."""
        raise NotImplementedError

    def stop(self) -> None:
        self._stopped.set()
        self.wake()
        self._thread.join()
        threads = list(self._links.values())
        self._drop_links()
        for thread in threads:
            thread.join(5)
        for each in (self._listener, self._bell, self._button):
            each.close()

    def wake(self) -> None:
        """Have the server look again at whether it is reachable."""
        with contextlib.suppress(OSError):
            self._button.send(b"!")

    def fault(self, name: str, subject: str = "") -> Mapping[str, Any] | None:
        with self.bench.lock:
            return self.bench.faults.acting(name, self.name, subject)

    def pause(self, seconds: float) -> None:
        if seconds > 0 and self._stopped.wait(min(seconds, threading.TIMEOUT_MAX)):
            raise ConnectionAbortedError

    def hang_up(self, link: socket.socket, how: str) -> None:
        """End the link, if `how` is close or reset."""
        if how == "reset":
            linger = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
            link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
        if how:
            self.wake()
            raise ConnectionAbortedError

    def watch_upload(self, size_bytes: int) -> None:
        """Call with the size of a message that has begun to arrive."""
        if size_bytes > MAX_MESSAGE_BYTES:
            raise ConnectionAbortedError
        if size_bytes > _UPLOAD_BYTES and (stall := self.fault("stalled_upload")):
            self.pause(stall["delay_s"])
            raise ConnectionAbortedError

    def _accept(self) -> None:
        while not self._stopped.is_set():
            self._listen(not self.fault("unreachable"))
            watched = [self._bell, self._listener] if self._listening else [self._bell]
            ready = select.select(watched, [], [], None if self._listening else 0.02)[0]
            with contextlib.suppress(OSError):
                if self._bell in ready:
                    self._bell.recv(4096)
                elif ready:
                    self._admit(self._listener.accept()[0])

    def _listen(self, wanted: bool) -> None:
        if wanted and not self._listening:
            self._listener.listen()
        elif self._listening and not wanted:
            self._listener.close()
            self._listener = _bound(self.port)  # it keeps the port, and refuses
            self._drop_links()
        self._listening = wanted

    def _admit(self, link: socket.socket) -> None:
        single = self.fault("single_client")
        if single and (
            len(self._links) >= self.links_per_client
            or time.monotonic() - self._freed_at < single["holdoff_s"]
        ):
            with link:
                self.hang_up(link, "reset")
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(
            target=self._run, args=(link,), name=f"sim {self.name}", daemon=True
        )
        self._links[link] = thread
        thread.start()

    def _run(self, link: socket.socket) -> None:
        try:
            with link, contextlib.suppress(OSError):
                self.serve(link)
        finally:
            self._freed_at = time.monotonic()
            del self._links[link]

    def _drop_links(self) -> None:
        for link in list(self._links):
            with contextlib.suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)


def _bound(port: int) -> socket.socket:
    listener = socket.socket()
    if sys.platform != "win32":  # there it would let another process take the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, port))
    except OSError:
        listener.close()
        raise
    return listener


def receive(link: socket.socket, count: int) -> bytes:
    data = bytearray()
    while len(data) < count:
        if not (more := link.recv(min(count - len(data), 1 << 20))):
            raise ConnectionAbortedError
        data += more
    return bytes(data)
