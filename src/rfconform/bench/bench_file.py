"""The keys of a bench file: what a plan is tested with. It names no limit."""

import math
import re
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, WithJsonSchema

from rfconform.errors import problem_and_remedy
from rfconform.formats.loss import Loss, in_series, read_loss
from rfconform.formats.model import Model, Text
from rfconform.formats.text import fold, plain
from rfconform.formats.units import Db, Dbm, DbmPerHz, Ppm, Seconds
from rfconform.formats.yaml_file import Document, Where

MAIN = "main"
SENSOR = "sensor"
FEEDS = ("interferer", "second_interferer")  # the paths from the two generators to the port


def _resource(text: str) -> str:
    if "\n" in text.strip() or not re.fullmatch(r"[!-~][ -~]{0,250}", text := plain(text)):
        raise ValueError(
            "this is not a VISA resource. Remedy: write one like TCPIP::192.0.2.1::5025::SOCKET"
        )
    return text


def _one_line(text: str) -> str:
    if "\n" in text.strip() or not re.fullmatch(r"[ -~]+", text := plain(text)):
        raise ValueError("this must be one line of ASCII. Remedy: list each command on its own")
    return text


Resource = Annotated[Text, AfterValidator(_resource)]
Line = Annotated[Text, AfterValidator(_one_line)]
Budget = Annotated[Db, Field(ge=0, le=20)]
StatedLoss = Annotated[Any, WithJsonSchema({"type": ["string", "object", "array"]})]


class InstrumentEntry(Model):
    resource: Resource = Field(description="Any VISA resource. The driver follows from *IDN?.")
    driver: Text | None = Field(default=None, description="Use this driver, whatever *IDN? says.")
    setup: list[Line] = Field(default=[], description="SCPI commands to send after every reset.")
    timeout: Seconds = Field(default=10.0, gt=0, le=600, description="For an ordinary reply.")
    calibrated: date | None = Field(default=None, description="For the report.")
    calibration_due: date | None = Field(default=None, description="A run warns after this day.")


class AnalyzerEntry(InstrumentEntry):
    allow_dc_coupling: bool = Field(default=False, description="No DC voltage can reach the input.")
    max_input: Dbm = Field(default=30.0, description="A plan that would exceed this is refused.")
    reference_accuracy: Ppm | None = Field(
        default=None, ge=0, description="Of its frequency reference, for the frequency test."
    )


class GeneratorEntry(InstrumentEntry):
    max_level: Dbm | None = Field(
        default=None, description="A plan that would exceed this is refused."
    )
    patterns: dict[Text, tuple[Line, Line]] = Field(
        default={},
        description="For a generator that plays stored patterns: {modulated: [package, name]}.",
    )


class SensorEntry(InstrumentEntry):
    loss: StatedLoss = Field(
        default=None, description="From the antenna port to the sensor. With it, a run uses it."
    )
    max_input: Dbm = Field(default=20.0, description="A plan that would exceed this is refused.")


class SwitchEntry(InstrumentEntry):
    resource: Resource = Field(
        default="manual", description="A VISA resource, or manual for a person."
    )
    allow_hot_switching: bool = Field(
        default=False, description="It may move with the transmitter on."
    )

    @property
    def manual(self) -> bool:
        return fold(self.resource) == "manual"


class PathEntry(Model):
    loss: StatedLoss = Field(
        description="40 dB, a table, a Touchstone or CSV file, or a list of these in series."
    )
    switch: Text | None = Field(
        default=None, description="A channel list, or words for the person."
    )
    preamp: bool = Field(
        default=False, description="Use the analyzer's preamplifier on this route."
    )
    output_noise: DbmPerHz | None = Field(
        default=None, description="Of an amplifier in this route."
    )


class PortEntry(Model):
    loss: StatedLoss = Field(description="Of this port's own cable, in any form that a path takes.")


class DutEntry(Model):
    control: Literal["none", "manual", "command", "plugin"] = "none"
    command: list[Text] = Field(default=[], description="The program and its first arguments.")
    plugin: Text | None = Field(default=None, description="A class, as module:Class.")
    options: dict[Text, Any] = Field(default={}, description="The plug-in's keyword arguments.")
    timeout: Seconds = Field(
        default=60.0, gt=0, le=86_400, description="For one call of the command."
    )


class Uncertainty(Model):
    """Each figure is an expanded uncertainty, k = 2."""

    analyzer: Budget | None = None
    path_loss: Budget | None = None
    mismatch: Budget | None = None


class BenchFile(Model):
    """What a plan is tested with."""

    format: Literal[1] = 1
    visa_library: Text = Field(
        default="@py", description="@py is pyvisa-py; @ivi, or a path, the lab's."
    )
    analyzer: AnalyzerEntry
    generator: GeneratorEntry | None = None
    second_generator: GeneratorEntry | None = Field(default=None, description="On a combiner.")
    sensor: SensorEntry | None = Field(
        default=None, description="A power sensor, for calibration and for antenna power."
    )
    switch: SwitchEntry | None = Field(default=None, description="Default: a person recables.")
    paths: dict[Text, PathEntry] = Field(
        description="main, interferer, second_interferer, and further routes to the analyzer."
    )
    ports: dict[Text, PortEntry] = Field(
        default={}, description="Each antenna port's cable, in series with every path."
    )
    dut: DutEntry = Field(default_factory=DutEntry)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    verify_interferer: bool = Field(
        default=True, description="Look for the interferer with the analyzer."
    )


@dataclass(frozen=True)
class Route:
    """A path from the antenna port to the analyzer."""

    name: str
    loss: Loss
    switch: str | None = None
    preamp: bool = False
    output_noise_dbm_hz: float = -math.inf


@dataclass(frozen=True)
class BenchSetup:
    """A bench file, checked, with its losses read."""

    document: Document
    keys: BenchFile
    routes: dict[str, Route]  # main is the first
    feeds: dict[str, Loss]
    ports: dict[str, Loss] = field(default_factory=dict)  # the cables that are not in the others
    sensor_loss: Loss | None = None

    def cable_of(self, port: str | None) -> Loss | None:
        return {fold(name): loss for name, loss in self.ports.items()}.get(fold(port or ""))

    def at_port(self, port: str | None) -> "BenchSetup":
        """The bench as this antenna port sees it, with its cable in every path."""
        if not (cable := self.cable_of(port)):
            return self
        routes = {
            name: replace(route, loss=in_series([cable, route.loss]))
            for name, route in self.routes.items()
        }
        feeds = {name: in_series([cable, loss]) for name, loss in self.feeds.items()}
        sensor_loss = self.sensor_loss and in_series([cable, self.sensor_loss])
        return replace(self, routes=routes, feeds=feeds, ports={}, sensor_loss=sensor_loss)

    @property
    def generators(self) -> dict[str, GeneratorEntry]:
        named = {"generator": self.keys.generator, "second_generator": self.keys.second_generator}
        return {role: entry for role, entry in named.items() if entry}

    @property
    def generator_feeds(self) -> list[Loss]:
        return [self.feeds[name] for name in FEEDS[: len(self.generators)]]

    @property
    def losses(self) -> dict[str, Loss]:
        """Each loss that the file states."""
        routes = {name: route.loss for name, route in self.routes.items()}
        return (
            routes
            | self.feeds
            | self.ports
            | ({SENSOR: self.sensor_loss} if self.sensor_loss else {})
        )

    @property
    def switch(self) -> SwitchEntry | None:
        return self.keys.switch or (SwitchEntry() if len(self.routes) > 1 else None)

    @property
    def budget_db(self) -> dict[str, float]:
        return self.keys.uncertainty.model_dump(exclude_none=True)


def read_bench(document: Document) -> BenchSetup:
    document.expect("bench file")
    keys = document.validate(BenchFile)
    routes: dict[str, Route] = {}
    feeds: dict[str, Loss] = {}
    for typed, entry in sorted(keys.paths.items(), key=lambda item: fold(item[0]) != MAIN):
        name = fold(typed) if fold(typed) in (MAIN, *FEEDS) else typed
        loss = _loss(document, ("paths", typed, "loss"), entry.loss)
        if name in FEEDS:
            feeds[name] = loss
        else:
            noise_dbm_hz = -math.inf if entry.output_noise is None else entry.output_noise
            routes[name] = Route(name, loss, entry.switch, entry.preamp, noise_dbm_hz)
    ports = {
        name: _loss(document, ("ports", name, "loss"), entry.loss)
        for name, entry in keys.ports.items()
    }
    sensor_loss = None
    if keys.sensor and "loss" in keys.sensor.model_fields_set:  # an empty one is a mistake
        sensor_loss = _loss(document, (SENSOR, "loss"), keys.sensor.loss)
    setup = BenchSetup(document, keys, routes, feeds, ports, sensor_loss)
    _check_paths(setup)
    _check_ports(setup)
    _check_dut(document, keys.dut)
    return setup


def _loss(document: Document, where: Where, stated: object) -> Loss:
    try:
        return read_loss(stated, document.file_of(where).parent)
    except ValueError as error:
        problem, remedy = problem_and_remedy(error)
        raise document.error(where, f"{'.'.join(map(str, where))}: {problem}", remedy) from None


def _check_paths(setup: BenchSetup) -> None:
    error = setup.document.error
    if MAIN not in setup.routes:
        remedy = "add main: {loss: 40 dB}, with the loss from the antenna port to the analyzer"
        raise error(("paths",), "there is no path named main", remedy)
    main = setup.routes[MAIN]
    if max(main.loss.values_db) < 0 and not math.isfinite(main.output_noise_dbm_hz):
        problem = "the main path's loss is negative, so every level would read low"
        remedy = "write an attenuator's loss as positive; for an amplifier, add its output_noise"
        raise error(("paths", MAIN, "loss"), problem, remedy)
    for name in (*setup.routes, *setup.ports) if setup.sensor_loss else ():
        if fold(name) == SENSOR:
            problem = "the sensor's own path has this name"
            raise error(("paths" if name in setup.routes else "ports", name), problem, "rename it")
    if setup.keys.second_generator and not setup.keys.generator:
        raise error(("second_generator",), "there is no first generator", "name this one generator")
    for route in setup.routes.values() if setup.switch and not setup.switch.manual else ():
        if not route.switch:
            problem = f"the route {route.name} has no switch setting"
            raise error(("paths", route.name), problem, 'add one, such as switch: "(@101)"')


def _check_ports(setup: BenchSetup) -> None:
    error, taken = setup.document.error, {fold(name) for name in (*setup.routes, *FEEDS)}
    for name, cable in setup.ports.items():
        if not fold(name) or fold(name) in taken:
            problem = f"the port {name!r} needs a name that no path or other port has"
            raise error(("ports", name), problem, "rename or remove one of them")
        taken.add(fold(name))
        if max(cable.values_db) < 0:
            problem = f"the loss of the port {name} is negative, so every level would read low"
            raise error(("ports", name, "loss"), problem, "write a cable's loss as positive")
        try:
            setup.at_port(name)
        except ValueError as failure:
            problem, remedy = problem_and_remedy(failure)
            raise error(("ports", name, "loss"), f"ports.{name}.loss: {problem}", remedy) from None


def _check_dut(document: Document, dut: DutEntry) -> None:
    examples = {"command": "[python, set_dut.py]", "plugin": "my_lab.radio:Radio"}
    for key, example in examples.items():
        if dut.control == key and not getattr(dut, key):
            problem = f"control is {key}, but no {key} is given"
            raise document.error(("dut", "control"), problem, f"add {key}: {example}")
        if dut.control != key and getattr(dut, key):
            problem = f"a {key} is given, but control is {dut.control}"
            raise document.error(
                ("dut", key), problem, f"write control: {key}, or remove the {key}"
            )
