"""Keysight X-Series: an N9020B MXA."""

import numpy as np

from rfconform_sim.instruments import analyzer_commands as common
from rfconform_sim.instruments.analyzer import Analyzer
from rfconform_sim.instruments.analyzer_commands import BANDWIDTH, SWEEP
from rfconform_sim.instruments.keysight_alignment import Alignment
from rfconform_sim.physics.capture import USABLE
from rfconform_sim.physics.spectrum import decibels
from rfconform_sim.physics.sweep import Detector
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Flag, Number, exactly, stepped

_E24_LOWER = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30)
_E24_UPPER = (33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
_RBWS_HZ = [step * 10**power / 10 for power in range(7) for step in _E24_LOWER + _E24_UPPER]
_RANGES = ((3.6e9, "503"), (8.4e9, "508"), (13.6e9, "513"), (26.5e9, "526"))
_DETECTORS: dict[str, Detector] = {
    "POS": "peak",
    "NORM": "peak",
    "NEG": "negative",
    "SAMP": "sample",
}
_AVERAGES: dict[str, Detector] = {"RMS": "rms", "LOG": "log", "SCAL": "voltage"}
_FFT_UP_TO_HZ = 210.0  # the RBW at which the automatic sweep type changes
_PREAMP_GAIN_DB = 20.0
_OLD_RATE_RATIO = 3.0  # to the IF bandwidth. A real one gave 7.5 at 1 MHz, and 13.6 at 100 kHz
_LEVEL = ":DISPlay:WINDow1:TRACe:Y[:SCALe]"
_RF = "[:SENSe]:POWer[:RF]"
_CORRECTION = "[:SENSe]:CORRection"


class KeysightAnalyzer(Analyzer):
    clips = True
    number_format = "{:+.11E}"
    error_format = '{:+d},"{}"'
    identity = "Keysight Technologies,N9020B,SIMULATED,A.33.03"
    noise_bandwidth = 1.056
    no_data_dbm = -1000.0
    sweep_mode = "SA"
    model_top_hz = 26.5e9
    rbws_hz = (*(hz for hz in _RBWS_HZ if hz <= 3e6), 4e6, 5e6, 6e6, 8e6)
    attenuations_db = range(0, 71, 2)

    def soil(self) -> None:
        self.state.update(
            external_gain=6.0, corrections=True, noise_correction=True, offset=-2.0, offset_on=True
        )

    def correction_db(self) -> float:
        state = self.state
        offset_db = state["offset"] * state["offset_on"]
        return float(offset_db - state["external_gain"] - 3.0 * state["corrections"])

    def detector(self) -> Detector:
        return _DETECTORS.get(self.state["detector"]) or _AVERAGES[self.state["average_type"]]

    def repeats(self) -> tuple[int, str]:
        kind = "AVER" if self.state["averaging"] else self.state["trace_type"]
        mean = "log" if self.state["average_type"] == "LOG" else "power"
        count = 1 if kind == "WRIT" else self.state["average_count"]
        return count, {"MAXH": "max", "MINH": "min"}.get(kind, mean)

    def video_hz(self) -> float:
        averaging = self.state["vbw_auto"] and self.state["detector"] == "AVER"
        return self.rbw_hz() / 10 if averaging else super().video_hz()

    def sweep_time_s(self) -> float:
        return self.automatic_time_s() if self._sweep_type() == "FFT" else super().sweep_time_s()

    def iq_format(self) -> tuple[float, int]:
        rate_hz = self.state["iq_rate"]
        if self.fault("old_firmware"):
            rate_hz = self.iq_bandwidth_hz() * _OLD_RATE_RATIO
        return rate_hz, round(rate_hz * self.state["iq_time"]) + 1

    def iq_bandwidth_hz(self) -> float:
        return float(self.state["iq_rate"] * USABLE)

    def alignment_error_db(self) -> float:
        return super().alignment_error_db() + self._alignment.error_db()

    def enter(self, mode: str) -> None:
        if mode == "BASIC" and not self.most_iq_hz():
            raise ScpiError(-224, mode)
        super().enter(mode)

    def define(self) -> None:
        self._define_system()
        self._define_input()
        common.tuning(self)
        common.acquisition(self, (32, 64), "ASC,8")
        self.action(":INITiate:RESTart", self.initiate)
        self.setting(":FORMat:BORDer", Choice("NORMal SWAPped"), "NORM", "byte_order")
        sources = Choice("IMMediate EXTernal1 EXTernal2 RFBurst VIDeo FRAMe LINE")
        self.setting(":TRIGger[:SEQuence]:SOURce", sources, "IMM", "trigger")
        self.setting(f"{SWEEP}:EGATe[:STATe]", FLAG, False, "gate")
        self.scope = ("SA",)
        self._define_spectrum()
        self.scope = ("BASIC",)
        self._define_waveform()

    def _define_system(self) -> None:
        self.query("*OPT", self._options)
        self.action(":SYSTem:PRESet", self.reset)
        self.setting(
            ":INSTrument[:SELect]", Choice("SA BASIC"), "SA", put=self.enter, get=lambda: self.mode
        )
        self.query(":INSTrument:CATalog", lambda: '"SA 1,BASIC 8"')
        self.setting(":DISPlay:ENABle", FLAG, True, lasting=True)
        self._alignment = Alignment(self)
        self.setting("[:SENSe]:ROSCillator:SOURce:TYPE", Choice("INTernal EXTernal SENSe"), "SENS")
        node = ":STATus:QUEStionable"
        self.register(f"{node}:INTegrity", self._integrity)
        self.register(f"{node}:INTegrity:UNCalibrated", lambda: int(self._uncalibrated()))
        self.register(node, lambda: 512 * bool(self._integrity()))
        self.register(f"{node}:FREQuency", lambda: 2 * self.unlocked())
        for quiet in ("POWer", "TEMPerature", "INTegrity:SIGNal"):
            self.register(f"{node}:{quiet}")

    def _define_input(self) -> None:
        state = self.state

        def highest_dbm(attenuation_db: float) -> float:
            gain_db = _PREAMP_GAIN_DB * state["preamp"]
            return float(attenuation_db + state["mixer_level"] - gain_db + self.correction_db())

        def pull_down(attenuation_db: float) -> None:
            if attenuation_db < self.attenuation_db():
                state["reference"] = min(state["reference"], highest_dbm(attenuation_db))

        def reference(dbm: float) -> None:
            if not state["attenuation_auto"] and dbm > highest_dbm(state["attenuation"]):
                dbm = highest_dbm(state["attenuation"])
                self.queue(ScpiError(-222, "value clipped to its limit"))
            state["reference"] = dbm

        def offset(db: float) -> None:
            state.update(offset=db, offset_on=True)

        steps = stepped("DB", self.attenuations_db)
        common.coupled(
            self, f"{_RF}:ATTenuation", steps, "attenuation", self.attenuation_db, pull_down
        )
        self.setting(f"{_RF}:ATTenuation:STEP[:INCRement]", stepped("DB", (2, 10)), 2)
        self.setting(f"{_RF}:MIXer:RANGe[:UPPer]", Number("DBM", -50, 0), -10, "mixer_level")
        self.setting(f"{_RF}:GAIN[:STATe]", Flag(self.keys["preamp"]), False, "preamp")
        self.setting(f"{_RF}:GAIN:BAND", Choice("LOW FULL"), "LOW")
        self.setting(f"{_RF}:MW:PATH", Choice("STD"), "STD")
        self.setting(":INPut:COUPling", Choice("AC DC"), "AC", "coupling")
        self.setting("[:SENSe]:FEED", Choice("RF"), "RF")
        self.setting(f"{_LEVEL}:RLEVel", Number("DBM", -170, 30), 0, "reference", put=reference)
        self.setting(
            f"{_LEVEL}:RLEVel:OFFSet",
            Number("DB", -327, 327),
            0,
            "offset",
            lasting=True,
            put=offset,
        )
        self.setting(f"{_LEVEL}:RLEVel:OFFSet:STATe", FLAG, False, "offset_on", lasting=True)
        self.setting(f"{_LEVEL}:SPACing", Choice("LOGarithmic LINear"), "LOG")
        self.setting(f"{_LEVEL}:PDIVision", Number("DB", 0.1, 20), 10)
        self.setting(
            f"{_CORRECTION}:SA[:RF]:GAIN", Number("DB", -120, 120), 0, "external_gain", lasting=True
        )
        self.setting(f"{_CORRECTION}:CSET:ALL[:STATe]", FLAG, False, "corrections", lasting=True)
        self.setting(f"{_CORRECTION}:NOISe:FLOor", FLAG, False, "noise_correction", lasting=True)
        self.setting(
            f"{_CORRECTION}:IMPedance[:INPut][:MAGNitude]", Number("OHM", 50, 50, whole=True), 50
        )

    def _define_spectrum(self) -> None:
        state = self.state

        def sweep_type(kind: str) -> None:
            state.update(sweep_type=kind, sweep_type_auto=False)

        def average_type(kind: str) -> None:
            state.update(average_type=kind, average_type_auto=False)

        def older_detector(name: str) -> None:
            state.update(
                {"detector": "AVER", "average_type": "RMS"} if name == "RMS" else {"detector": name}
            )

        common.sweeping(self, Number("", 1, 100_001, whole=True), 1001, 50e6)
        self.action(":CONFigure:SANalyzer[:NDEFault]")
        self.query(":CONFigure", lambda: "SAN")
        self.setting(f"{BANDWIDTH}:SHAPe", Choice("GAUSsian"), "GAUS")
        self.setting(f"{BANDWIDTH}:TYPE", Choice("DB3"), "DB3")
        detectors = "NORMal AVERage POSitive SAMPle NEGative"
        self.setting("[:SENSe]:DETector:TRACe1", Choice(detectors), "NORM", "detector")
        self.setting(
            "[:SENSe]:DETector[:FUNCtion]",
            Choice(f"{detectors} RMS"),
            "NORM",
            "detector",
            put=older_detector,
        )
        self.setting("[:SENSe]:DETector:TRACe1:AUTO", FLAG, True)
        self.setting(
            "[:SENSe]:AVERage:TYPE",
            Choice("LOG RMS SCALar"),
            "LOG",
            "average_type",
            put=average_type,
        )
        self.setting("[:SENSe]:AVERage:TYPE:AUTO", FLAG, True, "average_type_auto")
        self.setting(
            "[:SENSe]:AVERage:COUNt", Number("", 1, 10_000, whole=True), 100, "average_count"
        )
        self.setting("[:SENSe]:AVERage[:STATe]", FLAG, False, "averaging")
        self.setting(
            f"{SWEEP}:TYPE",
            Choice("SWEep FFT"),
            "SWE",
            "sweep_type",
            put=sweep_type,
            get=self._sweep_type,
        )
        self.setting(f"{SWEEP}:TYPE:AUTO", FLAG, True, "sweep_type_auto")
        self.setting(f"{SWEEP}:TIME:AUTO:RULes", Choice("NORMal ACCuracy SRESponse"), "NORM")
        self.setting(":TRACe1:TYPE", Choice("WRITe AVERage MAXHold MINHold"), "WRIT", "trace_type")
        self.setting(":TRACe1:UPDate[:STATe]", FLAG, True)
        self.setting(":TRACe1:DISPlay[:STATe]", FLAG, True)
        self.command(":TRACe[:DATA]", ask=self._trace)
        self.query(":FETCh:SANalyzer1", self._pairs)

    def _define_waveform(self) -> None:
        state = self.state

        def read() -> bytes | None:
            self.initiate()
            return fetch() if self.wait() else None

        def fetch() -> bytes:
            self.wait()
            return self.numbers(self.samples(0.1**0.5))  # peak volts into 50 Ω

        def rate(hz: float) -> None:
            if self.fault("old_firmware"):
                raise ScpiError(-110, "WAV:SRAT")
            state["iq_rate"] = hz

        def shown_rate() -> float:
            return self.iq_bandwidth_hz() if self.fault("old_firmware") else self.iq_format()[0]

        def scalars() -> bytes:
            """Sample time, mean power, its average, and the number of samples."""
            self.wait()
            rate_hz, count = self.iq_format()
            mean_dbm = decibels(np.mean(np.abs(self.samples(1.0)) ** 2))
            return self.numbers(np.array([1 / rate_hz, mean_dbm, mean_dbm, count]), digits=10)

        node, rates = "[:SENSe]:WAVeform", Number("HZ", 12.5, lambda: self.most_iq_hz() / USABLE)
        self.action(":CONFigure:WAVeform[:NDEFault]")
        self.query(":CONFigure", lambda: "WAV")
        self.setting(f"{node}:SRATe", rates, 125e3, "iq_rate", put=rate, get=shown_rate)
        self.setting(f"{node}:DIF:FILTer:TYPE", Choice("FLATtop"), "FLAT")
        self.setting(f"{node}:SWEep:TIME", Number("S", 1e-6, 100), 2e-3, "iq_time")
        for bandwidth in (f"{node}:DIF:BANDwidth|BWIDth", f"{node}:BANDwidth|BWIDth[:RESolution]"):
            self.setting(
                bandwidth,
                Number("HZ", 10, self.most_iq_hz),
                100e3,
                put=lambda hz: state.update(iq_rate=hz / USABLE),
                get=self.iq_bandwidth_hz,
            )
        self.setting(f"{node}:AVERage[:STATe]", FLAG, False)
        self.setting(":TRIGger:WAVeform[:SEQuence]:SOURce", Choice("IMMediate"), "IMM")
        self.action(":INITiate:WAVeform", self.initiate)
        self.query(":READ:WAVeform0", read)
        self.query(":FETCh:WAVeform0", fetch)
        self.query(":FETCh:WAVeform1", scalars)

    def _sweep_type(self) -> str:
        if self.state["sweep_type_auto"] and self.span_hz():
            return "FFT" if self.rbw_hz() <= _FFT_UP_TO_HZ else "SWE"
        return str(self.state["sweep_type"])

    def _options(self) -> str:
        option = next(name for hz, name in _RANGES if self.top_hz() <= hz)
        preamp = [f"P{option[1:]}"] if self.keys["preamp"] else []
        return '"' + ",".join([option, "B1X", "FSA", "NF2", *preamp]) + '"'

    def _uncalibrated(self) -> bool:
        return self.result.unaligned or self.result.too_fast

    def _integrity(self) -> int:
        return 8 * self._uncalibrated() | 16 * self.result.overloaded | 4096 * self.stale()

    def _trace(self, arguments: list[Argument]) -> bytes:
        Choice("TRACE1").parse(exactly(1, arguments)[0])
        return self.trace()

    def _pairs(self) -> bytes:
        self.wait()
        level_dbm = self.trace_dbm()
        x = np.resize(self.axis()[0], len(level_dbm))
        return self.numbers(np.column_stack((x, level_dbm)).ravel())
