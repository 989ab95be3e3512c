"""The simulated bench as its users see it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

from rfconform_sim import faults
from rfconform_sim import scenario as scenarios
from rfconform_sim.bench import Bench
from rfconform_sim.clock import Clock, Event
from rfconform_sim.control import PLUGIN, ControlServer, recable, setup_of
from rfconform_sim.instruments.generator import Generator
from rfconform_sim.instruments.models import MODELS
from rfconform_sim.instruments.switch import FIRST_CHANNEL
from rfconform_sim.links.hislip import HislipServer
from rfconform_sim.links.raw import ScpiServer
from rfconform_sim.links.server import Server
from rfconform_sim.links.vxi11 import Vxi11Server
from rfconform_sim.physics.interferer import Interferer, modulated
from rfconform_sim.physics.spectrum import Spectrum
from rfconform_sim.physics.timing import summed
from rfconform_sim.physics.transmitter import emission, idle_parts
from rfconform_sim.scenario_file import ScenarioError

_SERVERS = {"socket": ScpiServer, "hislip": HislipServer, "vxi11": Vxi11Server}
# With a fixed port, each keeps its number whichever of the others the scenario has.
_PORT_ORDER = "analyzer", "generator", "second_generator", "sensor", "switch", "transmitter"


class Simulator:
    """A transmitter and its instruments. They listen on loopback inside a `with` block."""

    def __init__(
        self,
        scenario: str | Path | Mapping[str, Any] = "healthy",
        *,
        seed: int = 0,
        analyzer: str | None = None,
        generator: str | None = None,
        sensor: str | None = None,
        transport: str | None = None,
        pace: float | None = None,
        port: int | None = None,
    ) -> None:
        models = {"analyzer": analyzer, "generator": generator, "sensor": sensor}
        overrides: dict[str, Any] = {key: {"model": name} for key, name in models.items() if name}
        overrides |= {k: v for k, v in (("transport", transport), ("pace", pace)) if v is not None}
        self._scenario = scenarios.load(scenario, overrides)
        self._bench = Bench(self._scenario, seed)
        self._servers: dict[str, Server] = {}
        self._ports = {name: port + n if port else 0 for n, name in enumerate(_PORT_ORDER)}
        self._instruments = {
            name: MODELS[name.removeprefix("second_")][keys["model"]](name, self._bench)
            for name, keys in self._scenario.instruments.items()
        }
        for fault in self._scenario.faults:
            self.inject(**fault)

    @staticmethod
    def scenarios() -> dict[str, str]:
        """The shipped scenarios, each with a line about it."""
        return scenarios.shipped()

    def __enter__(self) -> Self:
        if self._servers:
            return self
        serve, servers, ports = _SERVERS[self._scenario.transport], self._servers, self._ports
        try:
            for name, each in self._instruments.items():
                servers[name] = serve(each, ports[name])
            servers["transmitter"] = ControlServer(self._bench, self.connect, ports["transmitter"])
        except OSError as error:
            self.__exit__()
            problem = f"the simulated bench cannot listen: {error.strerror}"
            raise ScenarioError(problem, "Stop the one that runs, or use another port.") from None
        return self

    def __exit__(self, *exception: object) -> None:
        while self._servers:
            self._servers.popitem()[1].stop()

    def bench_file(self) -> dict[str, Any]:
        """A bench file for these servers, as plain data."""
        if not self._servers:
            raise RuntimeError("the simulator is not listening: use it in a `with` block")
        bench: dict[str, Any] = {
            name: {"resource": server.resource, **server.instrument.bench_keys()}
            for name, server in self._servers.items()
            if isinstance(server, ScpiServer)
        }
        bench["analyzer"]["reference_accuracy"] = "0.001 ppm"  # as when locked to a standard
        paths: dict[str, dict[str, Any]] = {}
        for name, path in self._scenario.paths.items():
            paths[name] = _stated(path.loss_db)
            if "switch" in bench and name in self._scenario.routes:
                paths[name]["switch"] = f"(@{FIRST_CHANNEL + self._scenario.routes.index(name)})"
            if path.preamp:
                paths[name]["preamp"] = True
        bench["paths"] = paths
        if ports := self._scenario.ports:
            bench["ports"] = {name: _stated(cable.loss_db) for name, cable in ports.items()}
        if sensor_path := self._scenario.sensor_path:
            bench["sensor"] |= _stated(sensor_path.loss_db)
        options = {"port": self._servers["transmitter"].port}
        dut = {"control": "plugin", "plugin": PLUGIN, "options": options}
        return {**bench, "dut": dut}

    def truth(self, interferer_hz: float | None = None) -> Spectrum:
        """The transmitter's own emission at its port, whatever faults are injected.

        With no argument: as last configured, alone. With a centre: in the last state in which
        an interferer played there, without the interferer's own signal; LookupError if none did.
        """
        with self._bench.lock:
            return self._bench.truth(interferer_hz)

    def truth_for(
        self,
        setup: Mapping[str, Any] | None = None,
        interferer_hz: float | None = None,
        interferer_dbm: float | None = None,
    ) -> Spectrum:
        """The same for any setup, under an ideal 5 MHz interferer of this level at the port."""
        interferers: tuple[Interferer, ...] = ()
        if interferer_hz is not None:
            if interferer_dbm is None:
                raise ValueError("an interferer needs its level: give interferer_dbm")
            interferers = (Interferer(interferer_hz, interferer_dbm, modulated()),)
        chosen = self._bench.setup if setup is None else setup_of(setup)
        return emission(self._scenario.transmitter, chosen, interferers)

    def truth_while_off(self, setup: Mapping[str, Any] | None = None) -> Spectrum:
        """What leaves the port while the transmitter is configured and off."""
        chosen = self._bench.setup if setup is None else setup_of(setup)
        return summed(idle_parts(self._scenario.transmitter, chosen))

    def true_loss_db(self, path: str, frequency_hz: Any) -> Any:
        """A path's loss, with the cable that the bench file does not state."""
        return self._scenario.parts[path].loss_at(frequency_hz)

    def inject(
        self,
        fault: str,
        *,
        on: str | None = None,
        after: int = 0,
        unit: str | None = None,
        count: int | Literal["default"] | None = "default",
        **params: Any,
    ) -> faults.Injection:
        """Make something go wrong, `after` more messages to `on`, or sweeps: see FAULTS.

        A condition lasts `count` sweeps, by default for good. Any other fault strikes `count`
        times, by default once. None is for good.
        """
        faults.check(fault, on, unit, params)
        kind = faults.FAULTS[fault]
        on = on or kind.on[0]
        if on != "transmitter" and on not in self._instruments:
            raise ValueError(f"this bench has no {on} for the fault {fault}")
        if count == "default":
            count = None if kind.condition else 1
        with self._bench.lock:
            injection = self._bench.faults.add(fault, on, after, unit or kind.unit, count, params)
        if on in self._servers:
            self._servers[on].wake()
        return injection

    def connect(
        self, through: str | None = None, to: str = "analyzer", source: str = "generator"
    ) -> None:
        """Recable a generator through a path, or a `thru`, to the analyzer or the sensor.

        Where a switch picks the route, it still does. With no argument, the test set-up is back.
        """
        cabling = scenarios.Cabling(through, to, source) if through else None
        if cabling:
            self._scenario.check(cabling)
        with self._bench.lock:
            if self.rf_on:
                self._bench.note("recabled_with_rf_on", source)
            self._bench.cabling = cabling
            self._bench.changed()

    connect_served = staticmethod(recable)

    @property
    def clock(self) -> Clock:
        return self._bench.clock

    @property
    def rf_on(self) -> bool:
        """Whether any generator's output is switched on."""
        generators = [each for each in self._instruments.values() if isinstance(each, Generator)]
        return any(generator.state["output"] for generator in generators)

    @property
    def transmitter_on(self) -> bool:
        return self._bench.transmitter_on

    @property
    def errors(self) -> dict[str, list[str]]:
        """The entries left in error queues, for each instrument that has any."""
        with self._bench.lock:
            queues = {name: each.errors for name, each in self._instruments.items()}
            return {
                name: [str(error) for error in queue] for name, queue in queues.items() if queue
            }

    @property
    def events(self) -> list[Event]:
        """The last 20,000 events, oldest first."""
        with self._bench.lock:
            return list(self._bench.events)


def _stated(loss_db: tuple[tuple[float, float], ...]) -> dict[str, Any]:
    table = {_frequency(hz): f"{db:.10g} dB" for hz, db in loss_db}
    return {"loss": table if len(table) > 1 else next(iter(table.values()))}


def _frequency(hz: float) -> str:
    unit, scale = ("MHz", 1e6) if hz >= 1e6 else ("kHz", 1e3)
    return f"{hz / scale:.12g} {unit}"
