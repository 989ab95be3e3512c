"""The two instruments that can read a generator's tone at the end of a path."""

import math
from dataclasses import dataclass

from rfconform.bench.roles import Analyzer, InstrumentError, Sensor, Unsupported, ZeroDue
from rfconform.commission.analyzer_input import read_tone, refuse_stray_signal

SENSOR_LEAST_DBM = -50.0  # a usual diode sensor's zero drift is felt below this
SENSOR_MOST_DBM = 10.0
_STEADY_DB = 0.02


@dataclass(frozen=True)
class Reading:
    level_dbm: float  # NaN if it is too near the floor, or out of the sensor's range
    sigma_db: float = 0.0
    under_dbm: float = math.inf  # then what it is known to be under


class AnalyzerReceiver:
    name = "analyzer"

    def __init__(self, analyzer: Analyzer, most_dbm: float) -> None:
        """`most_dbm` is the strongest tone to come, in any pass."""
        self._analyzer = analyzer
        self._attenuation_db = max(10.0, most_dbm + 20)

    def refuse_stray_signal(self) -> None:
        refuse_stray_signal(self._analyzer)

    def zero(self) -> None:
        """Its floor is read beside each tone."""

    def read(self, at_hz: float) -> Reading:
        """One attenuation for all, so that its error cancels; less only for a faint tone."""
        tone = read_tone(self._analyzer, at_hz, 10e3, self._attenuation_db)
        if tone.sigma_db > _STEADY_DB:
            least_db = 0.0 if tone.level_dbm < -40 else self._attenuation_db
            tone = read_tone(self._analyzer, at_hz, 1e3, least_db, samples=20)
        if tone.level_dbm < (least_dbm := tone.noise_dbm + 25):
            return Reading(math.nan, under_dbm=least_dbm)
        return Reading(tone.level_dbm, tone.sigma_db)


class SensorReceiver:
    name = "sensor"

    def __init__(self, sensor: Sensor) -> None:
        self._sensor = sensor
        self._least_dbm = SENSOR_LEAST_DBM

    def refuse_stray_signal(self) -> None:
        try:
            level_dbm = self._sensor.read_dbm(1e9)
        except ZeroDue:
            self._sensor.zero()  # which fails if there is a signal
            level_dbm = self._sensor.read_dbm(1e9)
        if level_dbm > -25:
            raise InstrumentError(
                f"A signal of {level_dbm:.0f} dBm reaches the sensor. Switch the transmitter off, "
                "and disconnect it."
            )

    def zero(self) -> None:
        self._sensor.zero()
        floor_dbm = max(self._sensor.read_dbm(1e9) for _ in range(5))
        self._least_dbm = max(SENSOR_LEAST_DBM, floor_dbm + 20)

    def read(self, at_hz: float) -> Reading:
        try:
            level_dbm = self._sensor.read_dbm(at_hz)
        except Unsupported:
            return Reading(math.nan)
        return Reading(level_dbm if level_dbm >= self._least_dbm else math.nan)


Receiver = AnalyzerReceiver | SensorReceiver
