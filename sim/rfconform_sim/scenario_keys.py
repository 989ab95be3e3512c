"""Every key of a scenario, and what it takes."""

import math
from collections.abc import Mapping
from typing import Any

from rfconform_sim import faults
from rfconform_sim.physics.timing import Pulse, Wander
from rfconform_sim.physics.transmitter import Spur
from rfconform_sim.scenario_file import Each, Parser, ScenarioError, flag, one_of, quantity, suggest

_HZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_frequency = quantity("2140 MHz", 1, 1e11, **_HZ)
_offset = quantity("-20 MHz", -1e11, 1e11, **_HZ)
_db = quantity("3 dB", -200, 200, db=1)
_dbc = quantity("-45 dBc", -300, 0, dbc=1)
_dbc_hz = quantity("-160 dBc/Hz", -300, 0, dbc_hz=1)
_dbm = quantity("30 dBm", -200, 200, dbm=1, w=1e3, mw=1)
_time = quantity("10 ms", 1e-6, 1e4, s=1, ms=1e-3, us=1e-6)
_number = quantity("0.5", -math.inf, math.inf)


def _whole(low: int, high: int) -> Parser:
    def parse(value: Any) -> int:
        if not (str(value).isdecimal() and len(str(value)) < 12 and low <= int(value) <= high):
            raise ScenarioError(
                f"{value!r} is not allowed", f"Give a whole number, {low} to {high}."
            )
        return int(value)

    return parse


def _loss(value: Any) -> tuple[tuple[float, float], ...]:
    if not isinstance(value, Mapping):
        return ((0.0, _db(value)),)
    if len(value) < 2:
        raise ScenarioError("a table needs two points", "Add one, or give a single loss.")
    return tuple(sorted((_frequency(hz), _db(db)) for hz, db in value.items()))


def _spacing(value: Any) -> float:
    if (spacing_hz := float(_frequency(value))) not in (15e3, 30e3, 60e3):
        raise ScenarioError(f"{value!r} is no NR spacing", "Use 15 kHz, 30 kHz or 60 kHz.")
    return spacing_hz


def _period(value: Any) -> float:
    halves = quantity("10 ms", 0.5e-3, 0.1, s=1, ms=1e-3)(value) / 0.5e-3
    if abs(halves - round(halves)) > 1e-6:
        raise ScenarioError(f"{value!r} is no multiple of 0.5 ms", "Write it like 9 ms.")
    return float(halves * 0.5e-3)


def _record(value: Any, needed: tuple[str, ...], **parsers: Parser) -> dict[str, Any]:
    """An item of a list: it inherits nothing, so some keys must be there."""
    if not isinstance(value, Mapping):
        raise ScenarioError("this must hold keys", f"Give {' and '.join(needed)}.")
    for key in value:
        if key not in parsers:
            raise ScenarioError(f"unknown key {key!r}", suggest(str(key), list(parsers)))
    if missing := [key for key in needed if key not in value]:
        raise ScenarioError(f"{missing[0]} is missing", "Add it.")
    return {key: parsers[key](item) for key, item in value.items()}


def _carrier(value: Any) -> dict[str, Any]:
    return _record(
        value, ("center", "bandwidth"), center=_frequency, bandwidth=_frequency, power=_dbm
    )


def _pulse(value: Any) -> Pulse:
    jitter = quantity("0.3", 0, 0.9)
    keys = _record(value, ("period", "length"), period=_time, length=_time, jitter=jitter)
    if keys["length"] >= keys["period"]:
        raise ScenarioError("the length must be less than the period", "Shorten it.")
    return Pulse(keys["period"], keys["length"], keys.get("jitter", 0.0))


def _wander(value: Any) -> Wander:
    keys = _record(value, ("depth", "period"), depth=_db, period=_time)
    return Wander(keys["depth"], keys["period"])


def _spur(value: Any) -> Spur:
    places = {"frequency": _frequency, "offset": _offset, "width": _frequency}
    keys = _record(value, ("level",), level=_dbm, pulse=_pulse, between_bursts=flag, **places)
    if ("frequency" in keys) == ("offset" in keys):
        raise ScenarioError("a spur needs one place", "Give either frequency or offset.")
    where = keys.get("frequency"), keys.get("offset", 0.0), keys.get("width", 0.0)
    return Spur(keys["level"], *where, keys.get("pulse"), keys.get("between_bursts", False))


def _fault(value: Any) -> dict[str, Any]:
    name = str(value.get("fault")) if isinstance(value, Mapping) else ""
    defaults = faults.FAULTS[name].params if name in faults.FAULTS else {}
    by_type: dict[type, Parser] = {str: str, float: _number, int: _whole(1, 10**9)}
    whole = _whole(0, 10**9)
    keys = _record(
        value,
        ("fault",),
        fault=str,
        on=str,
        after=whole,
        unit=str,
        count=lambda count: None if count is None else whole(count),
        **{key: by_type[type(default)] for key, default in defaults.items()},
    )
    try:
        faults.check(name, keys.get("on"), keys.get("unit"), {})
    except ValueError as error:
        raise ScenarioError(str(error), "Correct the fault.") from None
    return keys


_MAKERS = ("keysight", "rs", "anritsu", "none")
_GENERATOR = {"max_level": _dbm, "top_frequency": _frequency, "level_error": _db}
_PATH = {"loss": _loss, "cable": {"slope": _db, "ripple": _db, "period": _frequency}}

SCHEMA: Mapping[str, Any] = {
    "description": str,
    "extends": str,
    "transport": one_of("socket", "hislip", "vxi11"),
    "dirty": flag,
    "pace": quantity("0.1", 0, 100),
    "transmitter": {
        "transmitting": flag,
        "rated_power": _dbm,
        "carriers": [_carrier],
        "power_error": _db,
        "frequency_error": quantity("300 Hz", -1e6, 1e6, **_HZ),
        "amplifier": {
            "third_order": _dbc,
            "fifth_order": _dbc,
            "noise": _dbc_hz,
            "output_intercept": _db,
        },
        "filter_corner": _frequency,
        "isolation": _db,
        "return_loss": _db,
        "noise": _dbc_hz,
        "harmonics": Each(_whole(2, 9), _dbc),
        "spurs": [_spur],
        "idle": {"spurs": [_spur], "noise": quantity("-130 dBm/Hz", -300, 0, dbm_hz=1)},
        "bursts": _pulse,
        "wander": _wander,
        "products_pulse": _pulse,
        "frame": {
            "spacing": _spacing,
            "content": one_of("test_model", "reference_signals", "random"),
            "period": _period,
        },
    },
    "analyzer": {
        "model": one_of("keysight", "rs-fsw", "rs-fsv", "rs-fsv3000", "anritsu"),
        "noise": quantity("-154 dBm/Hz", -300, 0, dbm_hz=1),
        "toi": _dbm,
        "shi": _dbm,
        "overload": _dbm,
        "top_frequency": _frequency,
        "preamp": flag,
        "level_error": _db,
        "reference_error": quantity("0.1 ppm", -100, 100, ppm=1),
    },
    "generator": {"model": one_of(*_MAKERS), **_GENERATOR},
    "second_generator": {"model": one_of(*_MAKERS, "same"), **_GENERATOR},
    "sensor": {"model": one_of("keysight", "rs", "rs-nrp-z", "none"), **_PATH},
    "paths": Each(str, {**_PATH, "preamp": flag}),
    "ports": Each(str, _PATH),
    "connect": {"through": str, "to": str, "source": str},
    "faults": [_fault],
}
