"""A raw-socket instrument on loopback that misbehaves as a test tells it to."""

import contextlib
import socket
import threading

from rfconform.bench.roles import Connection
from rfconform_drivers.session import Session

IDN = b"Maker,Model,1,1.0\n"


class Peer:
    """`replies` maps a message to bytes, or to a function of the client's socket."""

    def __init__(self):
        self.replies = {"*IDN?": IDN, ":SYST:ERR?": b'+0,"No error"\n', "PING?": b"pong\n"}
        self.received = []
        self.connections = 0
        self.turn_away = 0
        self.done = threading.Event()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.resource = f"TCPIP::127.0.0.1::{self.port}::SOCKET"
        self.log = []
        self._sessions = []
        threading.Thread(target=self._accept, daemon=True).start()

    def session(self, timeout_s=5.0, log=None):
        connection = Connection(self.resource, timeout_s=timeout_s)
        self._sessions.append(Session(connection, log or self.log.append))
        return self._sessions[-1]

    def stop(self):
        self.done.set()
        for session in self._sessions:
            session.close()
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self.connections += 1
                if self.turn_away:
                    self.turn_away -= 1
                    client.close()
                else:
                    threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client):
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with client, contextlib.suppress(OSError), client.makefile("rb") as lines:
            for line in lines:
                message = line.decode("latin-1").removesuffix("\n")
                self.received.append(message)
                reply = self.replies.get(message, b"")
                if callable(reply):
                    reply = reply(client)
                if reply is None:
                    return
                client.sendall(reply)
