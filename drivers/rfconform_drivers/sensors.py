"""Average power sensors."""

import math
import re
import time
from abc import abstractmethod
from typing import ClassVar

from rfconform.bench.roles import LinkError, Role, Unsupported, ZeroDue
from rfconform_drivers import scpi
from rfconform_drivers.instrument import RESET_S, Instrument
from rfconform_drivers.session import Refused, Session

_ZERO_S = 40.0
_READ_S = 30.0  # automatic averaging is slow near the noise floor
_POLL_S = 0.01
_NO_POWER_DBM = -120.0  # for noise that makes the watts negative; under any sensor's floor
_FREQUENCY_TOLERANCE = 1e-5  # it may be kept as a 32-bit float, and only selects a correction
_POWER, _CALIBRATION = ":STAT:QUES:POW:COND?", ":STAT:QUES:CAL:COND?"
_CORRUPT, _PLEASE_ZERO = 1 << 1, 1 << 5  # of the power register
_ZERO_FAILED = 1 << 1  # of the calibration register


class ScpiSensor(Instrument):
    role: ClassVar[Role] = "sensor"
    _registers: tuple[str, ...] = ()  # read with each reading, if this unit has them

    def __init__(self, link: Session) -> None:
        super().__init__(link)
        link.notices = re.compile("log error|please zero", re.IGNORECASE)
        self._unchanged: dict[str, str | float] = {}
        self._has: dict[str, bool] = {}

    @abstractmethod
    def configure(self) -> None:
        """Set single readings of average power, with no offset."""

    @abstractmethod
    def to_dbm(self, reading: float) -> float: ...

    def zero(self) -> None:
        """Zero the sensor. No RF may reach it meanwhile."""
        self._recovering(self._zero, after=LinkError)

    def read_dbm(self, frequency_hz: float) -> float:
        return self._recovering(lambda: self._read_dbm(round(frequency_hz, -3)))

    def _set_up(self) -> None:
        self._reset()
        self._send_lab_setup()
        self.configure()
        self._registers = tuple(query for query in self._registers if self._answers(query))

    def _reset(self) -> None:
        self.link.send("*CLS", "*RST", wait_s=RESET_S)

    def _complete(self, command: str, *queries: str, wait_s: float) -> list[str]:
        """Carry out a command, and then ask."""
        return self.link.ask(command, "*OPC?", *queries, wait_s=wait_s)[1:]

    def _answers(self, query: str) -> bool:
        if query not in self._has:  # only once: a missing query may cost two timeouts
            self._has[query] = self.link.try_ask(query) is not None
        return self._has[query]

    def _zero(self) -> None:
        answers = self._complete(":CAL:ZERO:AUTO ONCE", *self._registers, wait_s=_ZERO_S)
        if self._status(answers).get(_CALIBRATION, 0) & _ZERO_FAILED:
            raise self.fault("could not be zeroed", "switch off every signal that reaches it")

    def _status(self, answers: list[str]) -> dict[str, int]:
        return {q: round(scpi.number(a)) for q, a in zip(self._registers, answers, strict=True)}

    def _tune(self, frequency_hz: float) -> None:
        try:
            self.link.send(f":SENS:FREQ {frequency_hz:.13g}")
        except Refused as refusal:
            if refusal.codes <= {-222}:
                problem = f"does not reach {frequency_hz:g} Hz ({refusal.entries[0]})"
                raise Unsupported(str(self.fault(problem, "use a sensor that does"))) from None
            raise
        (answer,) = self.link.ask(":SENS:FREQ?")
        if not math.isclose(scpi.number(answer), frequency_hz, rel_tol=_FREQUENCY_TOLERANCE):
            self._expect({":SENS:FREQ?": frequency_hz}, [answer])

    def _read_dbm(self, frequency_hz: float) -> float:
        self._tune(frequency_hz)
        self.link.noticed.clear()
        queries = ":FETC?", *self._unchanged, *self._registers
        reading, *answers = self._complete(":INIT:IMM", *queries, wait_s=_READ_S)
        self._expect(self._unchanged, answers[: len(self._unchanged)])
        status, noticed = self._status(answers[len(self._unchanged) :]), str(self.link.noticed)
        power, failed = status.get(_POWER, 0), status.get(_CALIBRATION, 0) & _ZERO_FAILED
        if power & _CORRUPT:
            raise self.fault("is overloaded, or doubts its reading", "put more loss before it")
        if failed or power & _PLEASE_ZERO or "please zero" in noticed.lower():
            raise ZeroDue(str(self.fault("needs to be zeroed", "zero it with no signal applied")))
        if "log error" in noticed.lower():
            return _NO_POWER_DBM
        return self.to_dbm(scpi.number(reading.partition(",")[0]))


class KeysightSensor(ScpiSensor):
    """U2000 series sensors, and N1911A to N1914A meters on their first channel."""

    models = r"(Keysight|Agilent).*,(U20\d\d[A-Z]+|N191[1-4][AB])"
    _registers = (_POWER, _CALIBRATION)

    def configure(self) -> None:
        self.link.send(":INIT:CONT OFF", ":UNIT:POW DBM", ":SENS:CORR:GAIN2:STAT OFF")
        table = ":SENS:CORR:CSET2:STAT"  # offsets by frequency, which outlive a reset
        self.link.try_send(f"{table} OFF")
        if self._answers(f"{table}?"):
            self._unchanged[f"{table}?"] = 0
        else:
            self._warn_unread(f"{table}?")

    def to_dbm(self, reading: float) -> float:
        return reading


class Nrp(ScpiSensor):
    """Rohde & Schwarz NRP sensors. An NRP-Z has no `*CLS`, `*OPC?` or questionable status."""

    models = r"Rohde.*,NRP-?Z?\d+[A-Z]*(-\w+)?"

    def __init__(self, link: Session) -> None:
        super().__init__(link)
        self._is_z = bool(re.match(r"NRP-?Z", link.identity.model, re.IGNORECASE))
        if self._is_z:
            link.keep_plain()
        else:
            self._registers = (_POWER, _CALIBRATION)

    def configure(self) -> None:
        self.link.send(
            ":INIT:CONT OFF",
            ':SENS:FUNC "POW:AVG"',
            ":SENS:AVER:COUN:AUTO OFF",
            ":SENS:AVER:COUN 16",
            ":SENS:AVER:STAT ON",
            ":SENS:AVER:TCON REP",  # or a reading would hold some of the one before
            ":SENS:CORR:OFFS:STAT OFF",
            *(() if self._is_z else (":UNIT:POW W",)),
        )
        self._report_s_parameters()

    def to_dbm(self, reading: float) -> float:
        return max(10 * math.log10(reading) + 30, _NO_POWER_DBM) if reading > 0 else _NO_POWER_DBM

    def _report_s_parameters(self) -> None:
        """They are left on: they may stand for an attenuator that belongs to the sensor."""
        query = ":SENS:CORR:SPD:STAT?"
        if not self._answers(query):
            self._warn_unread(query)
            return
        state, off = self.link.ask(query, ":SENS:CORR:OFFS:STAT?")  # to an NRP-Z, off is 1
        self._unchanged[query] = state
        if state != off:
            self.warn(
                "applies a stored S-parameter correction, so it reads the power ahead of the "
                "attenuator or coupler that this describes",
                "keep that part on the sensor and leave it out of the stated loss, or add "
                f"'{query[:-1]} OFF' to the sensor's setup",
            )

    def _reset(self) -> None:
        if not self._is_z:
            super()._reset()
            return
        self.link.errors()
        self.link.send("*RST", wait_s=RESET_S)

    def _complete(self, command: str, *queries: str, wait_s: float) -> list[str]:
        if not self._is_z:
            return super()._complete(command, *queries, wait_s=wait_s)
        deadline, busy = time.monotonic() + wait_s, 1 << 0 | 1 << 4  # zeroing, or measuring
        self.link.send(command, wait_s=wait_s)
        while round(scpi.number(self.link.query(":STAT:OPER:COND?", wait_s))) & busy:
            if time.monotonic() > deadline:
                raise self.fault(f"did not finish {command}", "check that its trigger runs freely")
            time.sleep(_POLL_S)
        self.link.check(command)
        return self.link.ask(*queries) if queries else []
