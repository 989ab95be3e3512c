"""Average power sensors."""

import math
from abc import abstractmethod
from typing import ClassVar

from rfconform.bench.roles import Role
from rfconform_drivers import scpi
from rfconform_drivers.instrument import RESET_S, Instrument

_ZERO_S = 40.0
_READ_S = 30.0  # automatic averaging is slow near the noise floor


class ScpiSensor(Instrument):
    role: ClassVar[Role] = "sensor"

    @abstractmethod
    def configure(self) -> None:
        """Set single readings of average power, with no offset."""

    @abstractmethod
    def to_dbm(self, reading: float) -> float: ...

    def zero(self) -> None:
        """Zero the sensor. No RF may reach it meanwhile."""
        self._recovering(lambda: self.link.ask(":CAL:ZERO:AUTO ONCE", "*OPC?", wait_s=_ZERO_S))

    def read_dbm(self, frequency_hz: float) -> float:
        return self._recovering(lambda: self._read_dbm(round(frequency_hz, -3)))

    def _set_up(self) -> None:
        self.link.send("*CLS", "*RST", wait_s=RESET_S)
        self._send_lab_setup()
        self.configure()

    def _read_dbm(self, frequency_hz: float) -> float:
        self.link.send(f":SENS:FREQ {frequency_hz:.13g}")
        self.confirm({":SENS:FREQ?": frequency_hz})
        _, reading = self.link.ask(":INIT:IMM", "*OPC?", ":FETC?", wait_s=_READ_S)
        return self.to_dbm(scpi.number(reading.partition(",")[0]))


class KeysightSensor(ScpiSensor):
    """U2000 series sensors, and N1911A to N1914A meters on their first channel."""

    models = r"(Keysight|Agilent).*,(U20\d\d[A-Z]+|N191[1-4][AB])"

    def configure(self) -> None:
        self.link.send(":INIT:CONT OFF", ":UNIT:POW DBM", ":SENS:CORR:GAIN2:STAT OFF")

    def to_dbm(self, reading: float) -> float:
        return reading


class Nrp(ScpiSensor):
    """Rohde & Schwarz NRP sensors."""

    models = r"Rohde.*,NRP-?Z?\d+[A-Z-]*"

    def configure(self) -> None:
        self.link.send(
            ":INIT:CONT OFF",
            ':SENS:FUNC "POW:AVG"',
            ":SENS:AVER:COUN:AUTO OFF",
            ":SENS:AVER:COUN 16",
            ":SENS:AVER:STAT ON",
            ":SENS:AVER:TCON REP",  # or a reading would hold some of the one before
            ":SENS:CORR:OFFS:STAT OFF",
        )
        self.link.try_send(":UNIT:POW W")  # an NRP-Z knows no other unit

    def to_dbm(self, reading: float) -> float:
        """Noise can make the watts negative. That reads -120 dBm, under any sensor's floor."""
        return 10 * math.log10(max(reading, 1e-15)) + 30
