"""Average power sensors: a Keysight N1913A and an R&S NRP18SN."""

import numpy as np

from rfconform_sim.physics.spectrum import decibels, ratio
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Number, exactly, text

_NOISE_MW = ratio(-70)  # of one reading
_DRIFT_MW = ratio(-50)  # until it is zeroed
_RESPONSE_DB_PER_GHZ = -0.1  # it corrects this for the frequency that it is told
_READING_S = 20e-3
_SENSE = "[:SENSe1]"


class _Sensor(Instrument):
    preset_unit: str

    def soil(self) -> None:
        self.state["zero"] = _DRIFT_MW

    def define(self) -> None:
        self.state["zero"] = 0.0
        self.preset("reading", None)
        self.action(":SYSTem:PRESet", self.reset)
        self.setting(f"{_SENSE}:FREQuency[:CW|FIXed]", Number("HZ", 9e3, 18e9), 50e6, "frequency")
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

    def define_offset(self, node: str) -> None:
        self.setting(node, Number("DB", -100, 100), 0, "offset")
        self.setting(f"{node}:STATe", FLAG, False, "offset_on")

    def measure(self) -> None:
        state, bench = self.state, self.bench
        noise_mw = bench.rng.normal(0, _NOISE_MW / state["averages"] ** 0.5)
        gain_db = state["offset"] * state["offset_on"]
        state["reading"] = (self._sensed_mw() + state["zero"] + noise_mw) * ratio(gain_db)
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
            if self._sensed_mw() > _DRIFT_MW:
                raise ScpiError(-231, "zeroing failed: power is applied")
            self.state["zero"] = -self._sensed_mw()


class KeysightSensor(_Sensor):
    number_format = "{:+.8E}"
    error_format = '{:+d},"{}"'
    identity = "Agilent Technologies,N1913A,SIMULATED,A1.01.15"
    preset_unit = "DBM"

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
        self.query(":READ1[:SCALar][:POWer][:AC]", read)
        self.query(":MEASure1[:SCALar][:POWer][:AC]", measure)


class Nrp(_Sensor):
    number_format = "{:.6E}"
    identity = "ROHDE&SCHWARZ,NRP18SN,SIMULATED,02.50"
    preset_unit = "W"

    def define(self) -> None:
        def function(arguments: list[Argument]) -> None:
            if text(exactly(1, arguments)[0]).upper() not in ("POW:AVG", "POWER:AVG"):
                raise ScpiError(-224)

        super().define()
        self.define_offset(f"{_SENSE}:CORRection:OFFSet")
        self.command(f"{_SENSE}:FUNCtion", function, lambda _: '"POWer:AVG"')
        self.setting(f"{_SENSE}:AVERage:TCONtrol", Choice("MOVing REPeat"), "REP")
        self.query(":SYSTem:ERRor:ALL", self.all_errors)
