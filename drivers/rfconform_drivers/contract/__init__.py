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
        detail = (
            f"The driver reports {can.min_hz / 1e6:g} to {can.max_hz / 1e6:g} MHz and a maximum "
            f"level of {can.max_level_dbm:g} dBm. The range must not be empty, and the level must "
            "be between -60 and +50 dBm."
        )
        return 0 <= can.min_hz < can.max_hz and -60 < can.max_level_dbm < 50, detail

    def plays(waveform: Waveform | None) -> Outcome:
        try:
            for frequency_hz in (_middle_hz(driver), _middle_hz(driver) + 5e6):
                driver.play(Signal(frequency_hz, _LEVEL_DBM, waveform))
                driver.verify()
        finally:
            driver.off()
        if not refuses(driver.verify)[0]:
            return False, "After RF was switched off, the driver still confirmed the signal."
        return True, "The driver confirmed the signal at two frequencies, and then switched RF off."

    checks: dict[str, Callable[[], Outcome]] = {
        "the reported frequency range and maximum level are plausible": abilities,
        "RF can be switched off": lambda: does(driver.off),
        "the driver does not confirm a signal while RF is off": lambda: refuses(driver.verify),
    }
    if rf_on:
        checks["the generator can output a CW signal"] = partial(plays, None)
        if driver.uploads:
            samples = np.cos(2 * np.pi * np.arange(1200) / 12).astype(np.complex64)
            waveform = Waveform("contract", samples, 30e6)
            checks["the generator can output an uploaded waveform"] = partial(plays, waveform)
        checks["a frequency above the generator's range is refused"] = lambda: refuses(
            lambda: driver.play(Signal(2 * driver.abilities.max_hz, _LEVEL_DBM))
        )
        checks["RF is off after the generator checks"] = lambda: does(driver.off)
    return collect(driver, checks)


def check_sensor(driver: Sensor) -> list[Finding]:
    def reads() -> Outcome:
        level_dbm = driver.read_dbm(1e9)
        detail = f"The sensor reads {level_dbm:.1f} dBm. It must read between -200 and -25 dBm."
        return -200 < level_dbm < -25, detail

    return collect(
        driver,
        {
            "the sensor can be zeroed": lambda: does(driver.zero),
            "the reading is low when no signal is applied": reads,
            "a frequency above the sensor's range is refused": lambda: refuses(
                lambda: driver.read_dbm(1e15)
            ),
        },
    )


def check_switch(driver: Any, settings: Sequence[str] = ()) -> list[Finding]:
    checks: dict[str, Callable[[], Outcome]] = {
        "a setting that contains a second SCPI command is refused": lambda: refuses(
            lambda: driver.select("(@);*CLS")
        ),
    }
    for setting in settings:
        checks[f"the switch can be set to {setting}"] = partial(
            does, partial(driver.select, setting)
        )
    return collect(driver, checks)


def _middle_hz(driver: Generator) -> float:
    return min(2e9, round((driver.abilities.min_hz + driver.abilities.max_hz) / 2, -6))
