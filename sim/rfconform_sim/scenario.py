"""A scenario: the transmitter, the instruments and the cables of one simulated bench."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path as File
from typing import Any

from rfconform_sim.faults import FAULTS
from rfconform_sim.physics.front_end import Mixer
from rfconform_sim.physics.path import Path
from rfconform_sim.physics.transmitter import Carrier, Setup, Transmitter
from rfconform_sim.scenario_file import ScenarioError, Source, read
from rfconform_sim.scenario_keys import SCHEMA

FEEDS = {"generator": "interferer", "second_generator": "second_interferer"}  # each one's path
_SHIPPED = File(__file__).with_name("scenarios")
_BASE = "healthy"  # every scenario starts from this one


@dataclass(frozen=True)
class Cabling:
    """A generator recabled to the analyzer or the sensor, for calibration."""

    through: str
    to: str = "analyzer"
    source: str = "generator"


@dataclass(frozen=True)
class Scenario:
    transmitter: Transmitter
    setup: Setup
    transmitter_on: bool
    mixer: Mixer
    instruments: Mapping[str, Mapping[str, Any]]  # the keys of each one that is there
    paths: Mapping[str, Path]
    ports: Mapping[str, Path]  # each antenna port's own cable
    sensor_path: Path | None  # from the antenna port, beside the routes
    cabling: Cabling | None
    transport: str
    dirty: bool
    pace: float
    faults: tuple[Mapping[str, Any], ...]

    @property
    def routes(self) -> list[str]:
        return _routes(self.paths)

    @property
    def parts(self) -> dict[str, Path]:
        """Each that can be calibrated on its own."""
        sensor = {"sensor": self.sensor_path} if self.sensor_path else {}
        return {**self.paths, **self.ports, **sensor}

    def check(self, cabling: Cabling) -> None:
        for name, known in (
            (cabling.through, [*self.parts, "thru"]),
            (cabling.to, [n for n in self.instruments if n in ("analyzer", "sensor")]),
            (cabling.source, [n for n in self.instruments if n.endswith("generator")]),
        ):
            if name not in known:
                remedy = f"Use one of: {', '.join(known)}." if known else "Add a generator."
                raise ScenarioError(f"this bench has no {name!r} to connect", remedy)


def shipped() -> dict[str, str]:
    return {name: _shipped(name)["description"] for name in _names()}


def load(scenario: str | File | Mapping[str, Any], overrides: Mapping[str, Any]) -> Scenario:
    if isinstance(scenario, Mapping):
        keys, file = _resolve(Source(scenario), ()), None
    else:
        keys = _named(str(scenario), File(), ())
        file = None if str(scenario) in _names() else File(scenario)
    try:
        return _build(_merge(keys, Source(overrides).parse(SCHEMA, overrides)))
    except ScenarioError as error:
        raise ScenarioError(error.problem, error.remedy, file) from None


@cache
def _names() -> list[str]:
    return sorted(file.stem for file in _SHIPPED.glob("*.yaml"))


@cache
def _shipped(name: str) -> dict[str, Any]:
    source = read(_SHIPPED / f"{name}.yaml")
    return dict(source.parse(SCHEMA, source.data)) if name == _BASE else _resolve(source, ())


def _named(name: str, folder: File, seen: tuple[File, ...]) -> dict[str, Any]:
    if name in _names():
        return _shipped(name)
    file = folder / name
    try:
        found = file.is_file()
    except OSError:
        found = False
    if not found:
        remedy = f"Give the path of a scenario file, or one of: {', '.join(_names())}."
        raise ScenarioError(f"there is no scenario {name!r}", remedy)
    if file.resolve() in seen or len(seen) > 20:
        raise ScenarioError(f"{name!r} extends itself", "Break the circle.")
    return _resolve(read(file), (*seen, file.resolve()))


def _resolve(source: Source, seen: tuple[File, ...]) -> dict[str, Any]:
    own = source.parse(SCHEMA, source.data)
    try:
        base = _named(
            own.get("extends", _BASE), source.file.parent if source.file else File(), seen
        )
    except ScenarioError as error:
        if error.file:
            raise
        raise source.error(("extends",), error.problem, error.remedy) from None
    return _merge(base, own)


def _merge(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge; a list or a loss table replaces; an empty path or harmonic removes."""
    merged = dict(base)
    for key, value in own.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = _merge(merged.get(key, {}), value) if isinstance(value, dict) else value
    return merged


def _build(keys: Mapping[str, Any]) -> Scenario:
    analyzer, transmitter = keys["analyzer"], keys["transmitter"]
    instruments = {"analyzer": analyzer}
    second = {**keys["generator"], "model": "none", **keys.get("second_generator", {})}
    if second["model"] == "same":
        second["model"] = keys["generator"]["model"]
    others = {"generator": keys["generator"], "second_generator": second, "sensor": keys["sensor"]}
    instruments |= {name: own for name, own in others.items() if own["model"] != "none"}

    paths = {name: _path(f"paths.{name}", own) for name, own in keys["paths"].items()}
    for generator, feed in FEEDS.items():
        if generator not in instruments:
            paths.pop(feed, None)
        elif feed not in paths:
            raise ScenarioError(f"{generator} has no path", f"Add paths.{feed}.")
    if "main" not in paths:
        raise ScenarioError("there is no main path", "Add paths.main.")
    if len(_routes(paths)) > 1:
        instruments["switch"] = {"model": "keysight"}
    for fault in keys.get("faults", ()):
        on = fault.get("on", FAULTS[fault["fault"]].on[0])
        if on not in (*instruments, "transmitter"):
            problem = f"this bench has no {on} for the fault {fault['fault']}"
            raise ScenarioError(problem, "Add the instrument, or drop the fault.")
    scenario = Scenario(
        _transmitter(transmitter),
        _setup(transmitter),
        transmitter["transmitting"],
        Mixer(analyzer["noise"], analyzer["toi"], analyzer["shi"], analyzer["overload"]),
        instruments,
        paths,
        {name: _path(f"ports.{name}", own) for name, own in keys.get("ports", {}).items()},
        _path("sensor", keys["sensor"]) if "loss" in instruments.get("sensor", {}) else None,
        Cabling(**{"through": "main", **keys["connect"]}) if "connect" in keys else None,
        keys["transport"],
        keys["dirty"],
        keys["pace"],
        tuple(keys.get("faults", ())),
    )
    if scenario.cabling:
        scenario.check(scenario.cabling)
    return scenario


def _routes(paths: Mapping[str, Path]) -> list[str]:
    return [name for name in paths if name not in FEEDS.values()]


def _path(name: str, keys: Mapping[str, Any]) -> Path:
    if "loss" not in keys:
        raise ScenarioError(f"{name} has no loss", "Add one, like loss: 20 dB.")
    cable = keys.get("cable", {})
    hidden = (cable.get("slope", 0.0), cable.get("ripple", 0.0), cable.get("period", 400e6))
    return Path(keys["loss"], keys.get("preamp", False), *hidden)


def _transmitter(keys: Mapping[str, Any]) -> Transmitter:
    return Transmitter(
        power_error_db=keys["power_error"],
        third_order_dbc=keys["amplifier"]["third_order"],
        fifth_order_dbc=keys["amplifier"]["fifth_order"],
        filter_corner_hz=keys["filter_corner"],
        amplifier_noise_dbc_hz=keys["amplifier"]["noise"],
        noise_dbc_hz=keys["noise"],
        isolation_db=keys["isolation"],
        output_intercept_db=keys["amplifier"]["output_intercept"],
        return_loss_db=keys["return_loss"],
        harmonics_dbc=tuple(keys["harmonics"].items()),
        spurs=tuple(keys["spurs"]),
        spacing_hz=keys["frame"]["spacing"],
        content=keys["frame"]["content"],
        period_s=keys["frame"]["period"],
        frequency_error_hz=keys["frequency_error"],
        idle_spurs=tuple(keys["idle"]["spurs"]),
        idle_noise_dbm_hz=keys["idle"].get("noise"),
        bursts=keys.get("bursts"),
        wander=keys.get("wander"),
        products_pulse=keys.get("products_pulse"),
    )


def _setup(keys: Mapping[str, Any]) -> Setup:
    """Carriers with no power of their own share the rated power equally."""
    if not keys["carriers"]:
        raise ScenarioError("transmitter.carriers is empty", "List at least one carrier.")
    share_dbm = keys["rated_power"] - 10 * math.log10(len(keys["carriers"]))
    carriers = [
        Carrier(c["center"], c["bandwidth"], c.get("power", share_dbm)) for c in keys["carriers"]
    ]
    try:
        return Setup(keys["rated_power"], tuple(carriers))
    except ValueError as error:
        raise ScenarioError(str(error), "Correct transmitter.carriers.") from None
