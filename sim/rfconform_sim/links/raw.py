"""SCPI on a raw socket: a message ends at an LF outside any block."""

import socket

from rfconform_sim.links.exchange import exchange
from rfconform_sim.links.server import HOST, Server
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import message_end


class ScpiServer(Server):
    resource_format = "TCPIP::{host}::{port}::SOCKET"

    def __init__(self, instrument: Instrument, port: int = 0) -> None:
        self.instrument = instrument
        super().__init__(instrument.name, instrument.bench, port)

    @property
    def resource(self) -> str:
        return self.resource_format.format(host=HOST, port=self.port)

    def serve(self, link: socket.socket) -> None:
        pending = bytearray()
        while data := link.recv(1 << 16):
            pending += data
            self.watch_upload(len(pending))
            while end := message_end(pending):
                message = bytes(pending[:end])
                del pending[:end]
                if pending and self.fault("reset_on_merged_writes"):
                    self.hang_up(link, "reset")
                response = exchange(self.instrument, message)
                self.pause(response.busy_s)
                for delay_s, piece in response.pieces:
                    self.pause(delay_s)
                    link.sendall(piece)
                self.hang_up(link, response.then)
