"""Average power sensors: a Keysight N1913A, and an R&S NRP18SN and NRP-Z11."""

import time
from typing import Any

import numpy as np

from rfconform_sim.physics.spectrum import decibels, ratio
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Number, exactly, text

_NOISE_MW = ratio(-70)  # of one reading
_DRIFT_MW = ratio(-50)  # until it is zeroed
_RESPONSE_DB_PER_GHZ = -0.1  # it corrects this for the frequency that it is told
_READING_S = 20e-3
_MOST_MW = ratio(23)
_STORED_DB = 3.0  # what an offset table or an S-parameter set adds
_STATUS = ":STATus:QUEStionable"
_SENSE = "[:SENSe1]"


class _Sensor(Instrument):
    preset_unit: str
    busy = 16
    frequencies = Number("HZ", 9e3, 18e9)

    def execute(self, message: bytes) -> list[bytes]:
        if self.fault("stored_correction"):
            self.state["stored"] = True
        if due := self.fault("zero_due"):
            self.state["due_db"] = due["drop_db"]
        return super().execute(message)

    def soil(self) -> None:
        self.state["zero"] = _DRIFT_MW

    def define(self) -> None:
        self.state.update(zero=0.0, zero_failed=False, due_db=0.0, overloaded=False)
        self.preset("reading", None)
        self.action(":SYSTem:PRESet", self.reset)
        self.setting(f"{_SENSE}:FREQuency[:CW|FIXed]", self.frequencies, 50e6, "frequency")
        self.setting(":UNIT1:POWer", Choice("DBM W"), self.preset_unit, "unit")
        self.setting(":INITiate1:CONTinuous", FLAG, False, "continuous")
        self.setting(":TRIGger1[:SEQuence]:SOURce", Choice("IMMediate"), "IMM")
        self.setting(":FORMat[:READings][:DATA]", Choice("ASCii"), "ASC")
        self.setting(f"{_SENSE}:AVERage:COUNt", Number("", 1, 1024, whole=True), 4, "averages")
        self.setting(f"{_SENSE}:AVERage:COUNt:AUTO", FLAG, True)
        self.setting(f"{_SENSE}:AVERage[:STATe]", FLAG, True)
        self.setting(":CALibration1:ZERO:AUTO", Choice("ONCE OFF"), "OFF", put=self._zero)
        self.action(":INITiate1[:IMMediate]", self.measure)
        self.action(":ABORt1")
        self.query(":FETCh1[:SCALar][:POWer][:AC|AVG]", self.fetch)

    def define_status(self) -> None:
        state = self.state
        self.register(
            f"{_STATUS}:POWer", lambda: 2 * state["overloaded"] | 32 * bool(state["due_db"])
        )
        self.register(f"{_STATUS}:CALibration", lambda: 2 * self._zero_failed())

    def define_offset(self, node: str) -> None:
        self.setting(node, Number("DB", -100, 100), 0, "offset")
        self.setting(f"{node}:STATe", FLAG, False, "offset_on")

    def measure(self) -> None:
        state, bench = self.state, self.bench
        noise_mw = bench.rng.normal(0, _NOISE_MW / state["averages"] ** 0.5)
        overloaded, unzeroed = self.fault("overloaded"), self.fault("zero_failed")
        gain_db = state["offset"] * state["offset_on"] + _STORED_DB * state["stored"]
        gain_db -= state["due_db"] + sum(each["drop_db"] for each in (overloaded, unzeroed) if each)
        sensed_mw = self._sensed_mw()
        state["overloaded"] = bool(overloaded) or sensed_mw > _MOST_MW
        state["reading"] = (min(sensed_mw, _MOST_MW) + state["zero"] + noise_mw) * ratio(gain_db)
        bench.clock.sweeping_s += _READING_S * state["averages"]

    def fetch(self) -> float:
        if self.state["continuous"]:
            self.measure()
        power_mw = self.state["reading"]
        if power_mw is None:
            raise ScpiError(-230)
        if self.state["unit"] == "W":
            return float(power_mw / 1e3)
        return float(decibels(power_mw)) if power_mw > 0 else 9.91e37

    def _sensed_mw(self) -> float:
        hz, mw = self.bench.arriving_mean(self.name).lines()
        error_db = _RESPONSE_DB_PER_GHZ * (hz - self.state["frequency"]) / 1e9
        return float(np.sum(mw * 10 ** (error_db / 10)))

    def _zero(self, how: str) -> None:
        if how == "ONCE":
            failed = self._sensed_mw() > _DRIFT_MW or bool(self.fault("zero_failed"))
            self.state["zero_failed"] = failed
            if failed:
                self.refuse_zero()
            else:
                self.state.update(zero=-self._sensed_mw(), due_db=0.0)

    def refuse_zero(self) -> None:
        raise ScpiError(-231, "ZERO ERROR")

    def _zero_failed(self) -> bool:
        return bool(self.state["zero_failed"] or self.fault("zero_failed"))


class KeysightSensor(_Sensor):
    number_format = "{:+.8E}"
    error_format = '{:+d},"{}"'
    identity = "Agilent Technologies,N1913A,SIMULATED,A1.01.15"
    preset_unit = "DBM"

    def fetch(self) -> float:
        reading, state = super().fetch(), self.state
        doubts = {
            "Input Overload": state["overloaded"],
            "PLEASE ZERO": state["due_db"],
            "Upper window log error": reading > 9e37,
        }
        for doubt in filter(doubts.get, doubts):
            self.queue(ScpiError(-231, doubt))
        return reading

    def define(self) -> None:
        def read() -> float:
            if self.state["continuous"]:
                raise ScpiError(-213)
            self.measure()
            return self.fetch()

        def measure() -> float:
            self.state["continuous"] = False
            return read()

        super().define()
        self.define_offset(f"{_SENSE}:CORRection:GAIN2")
        self.setting(f"{_SENSE}:CORRection:CSET2:STATe", FLAG, False, "stored", lasting=True)
        self.define_status()
        self.query(":READ1[:SCALar][:POWer][:AC]", read)
        self.query(":MEASure1[:SCALar][:POWer][:AC]", measure)


class Nrp(_Sensor):
    number_format = "{:.6E}"
    identity = "ROHDE&SCHWARZ,NRP18SN,SIMULATED,02.50"
    preset_unit = "W"

    def refuse_zero(self) -> None:
        """Its manual promises only the status bit, so the injected fault queues nothing."""
        if not self.fault("zero_failed"):
            super().refuse_zero()

    def define(self) -> None:
        def function(arguments: list[Argument]) -> None:
            if text(exactly(1, arguments)[0]).upper() not in ("POW:AVG", "POWER:AVG"):
                raise ScpiError(-224)

        super().define()
        self.define_offset(f"{_SENSE}:CORRection:OFFSet")
        self.setting(f"{_SENSE}:CORRection:SPDevice:STATe", FLAG, False, "stored", lasting=True)
        self.define_status()
        self.command(f"{_SENSE}:FUNCtion", function, lambda _: '"POWer:AVG"')
        self.setting(f"{_SENSE}:AVERage:TCONtrol", Choice("MOVing REPeat"), "REP")
        self.query(":SYSTem:ERRor:ALL", self.all_errors)


class NrpZ(Nrp):
    """It has few common commands and no questionable status, and answers 1 for off, 2 for on."""

    identity = "ROHDE&SCHWARZ,NRP-Z11,SIMULATED,04.16"
    number_format = "{:.9E}"
    frequencies = Number("HZ", 10e6, 8e9)
    lacks = r"\*(CLS|OPC|WAI|ES[ER]|SRE|STB)|UNIT.*|STAT(US)?:QUES.*"

    def refuse_zero(self) -> None:
        raise ScpiError(-231, "NRPERROR_CALZERO")

    def settle(self) -> None:
        self.state["frequency"] = float(np.float32(self.state["frequency"]))

    def measure(self) -> None:
        super().measure()
        self.ready_at = time.monotonic() + 2e-3  # so that a reading can be fetched too soon

    def fetch(self) -> float:
        if not self.done():
            raise ScpiError(-230)
        return super().fetch()

    def _encode(self, reply: Any) -> bytes:
        return super()._encode(1 + reply if isinstance(reply, bool) else reply)
