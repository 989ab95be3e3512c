"""What every driver must do, as checks to run on a simulated or a real instrument.

Each function prepares the driver, returns its findings, and leaves the link open. An analyzer's
and a sensor's input must be terminated or open, with no transmitter on it. A generator's RF stays
off unless `rf_on` is given, and then it is at -60 dBm. No switch moves unless it is told where.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from rfconform.bench.roles import Generator, Sensor, Signal, Waveform
from rfconform_drivers.contract.analyzer import check_analyzer
from rfconform_drivers.contract.findings import Finding, Outcome, collect, does, refuses

__all__ = ["Finding", "check_analyzer", "check_generator", "check_sensor", "check_switch", "run"]

_LEVEL_DBM = -60.0


def run(driver: Any, *, rf_on: bool = False) -> list[Finding]:
    """The checks for this driver's role."""
    if driver.role == "generator":
        return check_generator(driver, rf_on=rf_on)
    checks: dict[str, Callable[[Any], list[Finding]]] = {
        "analyzer": check_analyzer,
        "sensor": check_sensor,
        "switch": check_switch,
    }
    return checks[driver.role](driver)


def check_generator(driver: Generator, *, rf_on: bool = False) -> list[Finding]:
    def abilities() -> Outcome:
        can = driver.abilities
        return 0 <= can.min_hz < can.max_hz and -60 < can.max_level_dbm < 50, str(can)

    def plays(waveform: Waveform | None) -> Outcome:
        try:
            for frequency_hz in (_middle_hz(driver), _middle_hz(driver) + 5e6):
                driver.play(Signal(frequency_hz, _LEVEL_DBM, waveform))
                driver.verify()
        finally:
            driver.off()
        return refuses(driver.verify)[0], "played, retuned, verified, and switched off"

    checks: dict[str, Callable[[], Outcome]] = {
        "abilities": abilities,
        "switches off": lambda: does(driver.off),
        "does not verify with RF off": lambda: refuses(driver.verify),
    }
    if rf_on:
        checks["plays CW"] = partial(plays, None)
        if driver.uploads:
            samples = np.cos(2 * np.pi * np.arange(1200) / 12).astype(np.complex64)
            checks["plays a waveform"] = partial(plays, Waveform("contract", samples, 30e6))
        checks["refuses what it cannot do"] = lambda: refuses(
            lambda: driver.play(Signal(2 * driver.abilities.max_hz, _LEVEL_DBM))
        )
        checks["ends with RF off"] = lambda: does(driver.off)
    return collect(driver, checks)


def check_sensor(driver: Sensor) -> list[Finding]:
    def reads() -> Outcome:
        level_dbm = driver.read_dbm(1e9)
        return -200 < level_dbm < -25, f"{level_dbm:.1f} dBm with no signal; under -25 is due"

    return collect(
        driver,
        {
            "zeroes": lambda: does(driver.zero),
            "reads its floor": reads,
            "refuses what it cannot do": lambda: refuses(lambda: driver.read_dbm(1e15)),
        },
    )


def check_switch(driver: Any, settings: Sequence[str] = ()) -> list[Finding]:
    checks: dict[str, Callable[[], Outcome]] = {
        "refuses a second command": lambda: refuses(lambda: driver.select("(@);*CLS")),
    }
    for setting in settings:
        checks[f"selects {setting}"] = partial(does, partial(driver.select, setting))
    return collect(driver, checks)


def _middle_hz(driver: Generator) -> float:
    return min(2e9, round((driver.abilities.min_hz + driver.abilities.max_hz) / 2, -6))
