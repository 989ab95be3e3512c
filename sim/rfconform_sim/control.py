"""The control port, for the transmitter and the cables: a line of JSON each way."""

import json
import socket
import time
from collections.abc import Callable, Mapping
from typing import Any

from rfconform_sim.bench import Bench
from rfconform_sim.links.server import HOST, Server
from rfconform_sim.physics.transmitter import Carrier, Setup
from rfconform_sim.scenario_file import ScenarioError

PLUGIN = "rfconform_sim:RemoteTransmitter"
_MAX_LINE_BYTES = 1 << 20
_WAIT_S = 5.0


def setup_of(data: Mapping[str, Any]) -> Setup:
    """From what a run gives to `configure`. The band follows from the carriers."""
    carriers = tuple(
        Carrier(float(c["center_hz"]), float(c["bandwidth_hz"]), float(c["power_dbm"]))
        for c in data["carriers"]
    )
    return Setup(float(data["rated_power_dbm"]), carriers)


def _port(bench: Bench, wanted: str | None) -> str | None:
    """Configuring also moves the bench to the case's port."""
    ports = {name.casefold(): name for name in bench.scenario.ports}
    if not (wanted and ports):
        return bench.port
    if (port := ports.get(str(wanted).casefold())) is None:
        raise ValueError(f"its ports are {', '.join(ports.values())}")
    return port


def _exchange(port: int, request: Mapping[str, Any], timeout_s: float) -> dict[str, Any]:
    try:
        with socket.create_connection((HOST, port), timeout_s) as link:
            link.sendall(json.dumps(request).encode() + b"\n")
            with link.makefile("rb") as stream:
                return dict(json.loads(stream.readline(_MAX_LINE_BYTES)))
    except (OSError, OverflowError, TypeError, ValueError) as error:
        problem = f"the simulated transmitter on port {port} does not answer"
        raise ConnectionError(problem) from error


def recable(dut: Mapping[str, Any], through: str | None, to: str, source: str) -> None:
    """`Simulator.connect`, from another process. `dut` is that section of its bench file."""
    port = str(dut["options"].get("port"))
    if dut["plugin"] != PLUGIN or not port.isdecimal():
        problem = "this bench file's dut is not the simulated transmitter"
        raise ScenarioError(problem, "Give the bench file that rfconform sim serve prints.")
    try:
        reply = _exchange(int(port), {"do": "connect", "cabling": [through, to, source]}, _WAIT_S)
    except ConnectionError as error:
        raise ScenarioError(str(error), "Start rfconform sim serve first.") from None
    if "error" in reply:
        raise ScenarioError(reply["error"], reply.get("remedy", "Correct it."))


class RemoteTransmitter:
    """A transmitter plug-in for a bench file. Each call makes its own connection."""

    def __init__(self, port: int, timeout_s: float = _WAIT_S) -> None:
        self._port, self._timeout_s = int(port), float(timeout_s)

    def configure(self, setup: Mapping[str, Any]) -> None:
        self._ask({"do": "configure", "setup": dict(setup)}, on=False)

    def on(self) -> None:
        self._ask({"do": "on"}, on=True)

    def off(self) -> None:
        self._ask({"do": "off"}, on=False)

    def _ask(self, request: Mapping[str, Any], on: bool) -> None:
        reply = _exchange(self._port, request, self._timeout_s)
        if "error" in reply:
            raise ValueError(reply["error"])
        if reply["on"] != on:
            raise RuntimeError(f"the simulated transmitter did not switch {'on' if on else 'off'}")


class ControlServer(Server):
    def __init__(self, bench: Bench, connect: Callable[..., None], port: int = 0) -> None:
        self._connect = connect
        super().__init__("transmitter", bench, port)

    def serve(self, link: socket.socket) -> None:
        with link.makefile("rb") as stream:
            while line := stream.readline(_MAX_LINE_BYTES):
                if self.fault("unreachable"):
                    self.hang_up(link, "reset")
                if self.fault("silent"):
                    continue
                with self.bench.lock:
                    began = time.perf_counter()
                    reply = self._answer(line)
                    self.bench.faults.count_message(self.name)
                    self.bench.clock.host_s += time.perf_counter() - began
                link.sendall(json.dumps(reply).encode() + b"\n")

    def _answer(self, line: bytes) -> dict[str, Any]:
        bench = self.bench
        try:
            request = json.loads(line)
            if request["do"] == "connect":
                self._connect(*request["cabling"])
                return {}
            on = {"configure": False, "off": False, "on": True}[request["do"]]
            if request["do"] == "configure":
                bench.port = _port(bench, request["setup"].get("port"))
                bench.setup = setup_of(request["setup"])
                bench.note("configured", self.name, setup=request["setup"])
        except ScenarioError as error:
            return {"error": error.problem, "remedy": error.remedy}
        except (KeyError, TypeError, ValueError) as error:
            return {"error": f"the simulated transmitter cannot do that: {error!r}"}
        if bench.transmitter_on and not on and self.fault("false_off"):
            return {"on": False}
        if on != bench.transmitter_on and (on or not self.fault("ignores_off")):
            bench.transmitter_on = on
            bench.note("rf_on" if on else "rf_off", self.name)
            bench.changed()
        return {"on": bench.transmitter_on}
