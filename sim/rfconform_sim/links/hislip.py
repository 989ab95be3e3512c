"""HiSLIP 1.0 in synchronized mode. A client opens two links to the one port."""

import socket
import struct
from itertools import count

from rfconform_sim.links.exchange import exchange
from rfconform_sim.links.raw import ScpiServer
from rfconform_sim.links.server import receive

_HEADER = struct.Struct("!2sBBIQ")
_INITIALIZE, _FATAL_ERROR, _ERROR, _DATA, _DATA_END = 0, 2, 3, 6, 7
_MAX_MESSAGE_SIZE, _STATUS_QUERY = 15, 21
# Requests whose answer holds nothing: clear complete, remote or local, async initialize, clear.
_ACKNOWLEDGED = {8: 9, 10: 11, 17: 18, 19: 23}
_sessions = count(1)


class HislipServer(ScpiServer):
    resource_format = "TCPIP::{host}::hislip0,{port}::INSTR"
    links_per_client = 2

    def serve(self, link: socket.socket) -> None:
        def send(kind: int, control: int = 0, parameter: int = 0, payload: bytes = b"") -> None:
            link.sendall(_HEADER.pack(b"HS", kind, control, parameter, len(payload)) + payload)

        message = b""
        while True:
            prologue, kind, _, parameter, length = _HEADER.unpack(receive(link, _HEADER.size))
            if prologue != b"HS":
                return send(_FATAL_ERROR, 1)
            self.watch_upload(len(message) + length)
            payload = receive(link, length)
            if kind == _DATA:
                message += payload
            elif kind == _DATA_END:
                response, message = exchange(self.instrument, message + payload), b""
                self.pause(response.busy_s)
                for number, (delay_s, piece) in enumerate(response.pieces, 1):
                    self.pause(delay_s)
                    last = number == len(response.pieces) and not response.then
                    send(_DATA_END if last else _DATA, 0, parameter, piece)
                self.hang_up(link, response.then)
            elif kind == _INITIALIZE:
                if payload.lower() != b"hislip0":
                    return send(_FATAL_ERROR, 3)
                if not self.fault("silent_handshake"):
                    send(kind + 1, 0, 0x0100 << 16 | next(_sessions) % 0x10000)
            elif kind == _MAX_MESSAGE_SIZE:
                send(kind + 1, payload=struct.pack("!Q", 1 << 20))
            elif kind == _STATUS_QUERY:
                with self.bench.lock:
                    status = self.instrument.status_byte()
                send(kind + 1, status)
            elif kind in _ACKNOWLEDGED:
                message = b""
                send(_ACKNOWLEDGED[kind])
            else:
                send(_ERROR, 1)
