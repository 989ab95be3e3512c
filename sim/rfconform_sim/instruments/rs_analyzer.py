"""The dialect that Rohde & Schwarz analyzers share."""

from typing import ClassVar

import numpy as np

from rfconform_sim.instruments import analyzer_commands as common
from rfconform_sim.instruments.analyzer import MAX_SAMPLES, Analyzer
from rfconform_sim.instruments.analyzer_commands import BANDWIDTH, SWEEP
from rfconform_sim.physics.capture import USABLE
from rfconform_sim.physics.spectrum import Floats
from rfconform_sim.physics.sweep import Detector
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, NOT_FITTED, Choice, Flag, Number, exactly, stepped, text

RBWS_HZ = (*(float(step * 10**power) for power in range(7) for step in (1, 2, 3, 5)), 10e6)
_DETECTORS: dict[str, Detector] = {
    "APE": "peak",
    "POS": "peak",
    "NEG": "negative",
    "SAMP": "sample",
    "RMS": "rms",
    "AVER": "voltage",
}
_TRACE = ":DISPlay[:WINDow1][:SUBWindow1]:TRACe1"
_TRANSDUCER = "Cable"
_CORRECTION = "[:SENSe1]:CORRection"


class RohdeSchwarzAnalyzer(Analyzer):
    no_data_dbm = -200.0
    if_headroom_db = 3.0
    sweep_mode = "SAN"
    rbws_hz = tuple(sorted((*RBWS_HZ, 6250.0)))
    max_points: ClassVar[int] = 100_001
    preset_points: ClassVar[int] = 1001
    max_rate_hz: ClassVar[float] = 200e6
    centred_bins: ClassVar[bool] = True  # each covers span / points, however it is labelled
    time_register: ClassVar[bool] = True
    widths: ClassVar[tuple[int, ...]] = (32, 64)

    def soil(self) -> None:
        self.state.update(transducer=True, selected=_TRANSDUCER, offset=-2.0)

    def correction_db(self) -> float:
        return float(self.state["offset"] - 3.0 * self.state["transducer"])

    def detector(self) -> Detector:
        return _DETECTORS[self.state["detector"]]

    def repeats(self) -> tuple[int, str]:
        kind, count = self.state["trace_type"], max(1, self.state["sweep_count"])
        mean = "log" if self.state["average_type"] in ("LOG", "VID") else "power"
        return count, {"MAXH": "max", "MINH": "min", "AVER": mean}.get(kind, "last")

    def axis(self) -> tuple[Floats, float]:
        if not self.centred_bins:
            return super().axis()
        step_hz = self.span_hz() / self.state["points"]
        return self.state["start"] + step_hz * (np.arange(self.state["points"]) + 0.5), step_hz

    def iq_format(self) -> tuple[float, int]:
        return self.state["iq_rate"], self.state["iq_length"]

    def define(self) -> None:
        self._define_system()
        self._define_input()
        common.tuning(self)
        common.acquisition(self, self.widths, "ASC,0")
        sources = Choice("IMMediate EXTernal EXT2 IFPower RFPower VIDeo")
        self.setting(":TRIGger1[:SEQuence]:SOURce", sources, "IMM", "trigger")
        self.setting(f"{SWEEP}:EGATe", FLAG, False, "gate")
        for count in (f"{SWEEP}:COUNt", "[:SENSe1]:AVERage1:COUNt"):
            self.setting(count, Number("", 0, 200_000, whole=True), 0, "sweep_count")
        self.scope = ("SAN",)
        self._define_spectrum()
        self.scope = ("IQ",)
        self._define_iq()
        self.scope = ()

    def _define_system(self) -> None:
        def language(arguments: list[Argument]) -> None:
            if text(exactly(1, arguments)[0]).upper() != "SCPI":
                raise ScpiError(-224)

        self.query("*OPT", lambda: "B4,B160,B24" if self.keys["preamp"] else "B4,B160")
        self.action(":SYSTem:PRESet", self.reset)
        self.command(":SYSTem:LANGuage", language, lambda _: '"SCPI"')
        self.setting(":SYSTem:DISPlay:UPDate", FLAG, False, lasting=True)
        self.query(":CALibration[:ALL]", lambda: 0)
        self.setting("[:SENSe1]:ROSCillator:SOURce", Choice("INTernal EXTernal"), "INT")
        node = ":STATus:QUEStionable"
        self.register(f"{node}:POWer", self._power_status)
        if self.time_register:
            self.register(f"{node}:TIME", lambda: 2 * self.result.too_fast)
        self.register(node, self._questionable)
        self.register(f"{node}:FREQuency", lambda: 256 * self.unlocked())
        self.register(f"{node}:LIMit1")

    def _define_input(self) -> None:
        steps = stepped("DB", self.attenuations_db)
        common.coupled(self, ":INPut1:ATTenuation", steps, "attenuation", self.attenuation_db)
        self.setting(":INPut1:GAIN:STATe", Flag(self.keys["preamp"]), False, "preamp")
        self.setting(":INPut1:COUPling", Choice("AC DC"), "AC", "coupling")
        self.setting(":INPut1:IMPedance", Number("OHM", 50, 50), 50)
        self.setting(":INPut1:EATT:STATe", NOT_FITTED, False)
        self.setting(":INPut1:FILTer:YIG[:STATe]", FLAG, True)
        self.setting(":INPut1:SELect", Choice("RF"), "RF")
        level = f"{_TRACE}:Y[:SCALe]:RLEVel"
        self.setting(level, Number("DBM", -130, 30), 0, "reference")
        self.setting(f"{level}:OFFSet", Number("DB", -200, 200), 0, "offset", lasting=True)
        self.setting(f"{_TRACE}:Y:SPACing", Choice("LOGarithmic LINear"), "LOG")
        self.setting(f"{_TRACE}:X:SPACing", Choice("LINear"), "LIN")
        self._define_transducers()

    def _define_transducers(self) -> None:
        """One factor holds a correction. The state is that of whichever factor is selected."""
        state, node = self.state, f"{_CORRECTION}:TRANsducer"
        state["selected"] = _TRANSDUCER

        def select(arguments: list[Argument]) -> None:
            state["selected"] = text(exactly(1, arguments)[0])

        def switch(on: bool) -> None:
            if state["selected"] == _TRANSDUCER:
                state["transducer"] = on

        def is_on() -> bool:
            return bool(state["transducer"] and state["selected"] == _TRANSDUCER)

        def active() -> str:
            if self.fault("old_firmware"):
                raise ScpiError(-113, "CORR:TRAN:ACT?")
            return f"'{_TRANSDUCER * state['transducer']}'"

        self.command(f"{node}:SELect", select)
        self.query(f"{node}:ACTive", active)
        self.query(f"{node}:CATalog", lambda: f"2400,9000000,1200,'{_TRANSDUCER}',1200,'Horn'")
        self.setting(
            f"{node}[:STATe]", FLAG, False, "transducer", lasting=True, put=switch, get=is_on
        )

    def _define_spectrum(self) -> None:
        points = Number("", 101, self.max_points, whole=True)
        common.sweeping(self, points, self.preset_points, 10e6)
        self.setting(f"{BANDWIDTH}[:RESolution]:TYPE", Choice("NORMal"), "NORM")
        self.setting(f"{BANDWIDTH}:VIDeo:TYPE", Choice("LINear LOGarithmic"), "LIN")
        detector = "[:SENSe1][:WINDow1]:DETector1[:FUNCtion]"
        names = Choice("APEak POSitive NEGative SAMPle RMS AVERage")
        self.setting(detector, names, "APE", "detector")
        self.setting(f"{detector}:AUTO", FLAG, True)
        averages = Choice("LOGarithmic VIDeo LINear POWer")
        self.setting("[:SENSe1]:AVERage1:TYPE", averages, "LOG", "average_type")
        self.setting("[:SENSe1]:AVERage1[:STATe1]", NOT_FITTED, False)
        self.setting("[:SENSe1]:POWer:NCORrection", FLAG, False, "noise_correction")
        self.setting(f"{SWEEP}:TYPE", Choice("AUTO SWEep FFT"), "AUTO")
        self.setting(f"{SWEEP}:MODE", Choice("AUTO"), "AUTO")
        self.setting(
            f"{_TRACE}:MODE", Choice("WRITe AVERage MAXHold MINHold"), "WRIT", "trace_type"
        )
        self.setting(f"{_TRACE}[:STATe]", FLAG, True)
        self.command(":TRACe1[:DATA]", ask=self._trace)
        self.command(":TRACe1[:DATA]:X", ask=self._x)

    def _define_iq(self) -> None:
        state = self.state

        def length(time_s: float) -> None:
            state["iq_length"] = round(time_s * state["iq_rate"])

        def record(arguments: list[Argument]) -> bytes | None:
            self.initiate()
            return self._memory(exactly(0, arguments)) if self.wait() else None

        node = ":TRACe1:IQ"
        self.setting(f"{node}:SRATe", Number("HZ", 100, self.max_rate_hz), 32e6, "iq_rate")
        self.setting(f"{node}:RLENgth", Number("", 1, MAX_SAMPLES, whole=True), 1001, "iq_length")
        self.setting(
            f"{node}:BWIDth",
            Number("HZ", 80, self.max_rate_hz * USABLE),
            25.6e6,
            put=lambda hz: state.update(iq_rate=hz / USABLE),
            get=self.iq_bandwidth_hz,
        )
        self.setting(
            f"{SWEEP}:TIME",
            Number("S", 1e-6, 1000),
            1e-3,
            put=length,
            get=lambda: state["iq_length"] / state["iq_rate"],
        )
        self.setting(f"{node}:DATA:FORMat", Choice("IQPair IQBLock COMPatible"), "IQBL", "iq_order")
        self.command(f"{node}:DATA", ask=record)
        self.command(f"{node}:DATA:MEMory", ask=self._memory)

    def _questionable(self) -> int:
        too_fast = self.time_register and self.result.too_fast
        unaligned = self.result.unaligned or self.flagged("alignment_failed")
        return (
            4 * too_fast | 8 * bool(self._power_status()) | 32 * self.unlocked() | 256 * unaligned
        )

    def _power_status(self) -> int:
        return self.result.overloaded | 4 * self.result.if_overloaded

    def _trace(self, arguments: list[Argument]) -> bytes:
        Choice("TRACE1").parse(exactly(1, arguments)[0])
        return self.trace()

    def _x(self, arguments: list[Argument]) -> bytes:
        Choice("TRACE1").parse(exactly(1, arguments)[0])
        swept_hz = self.result.frequency_hz
        labels_hz = self.axis()[0] if swept_hz is None else swept_hz
        if self.state.get("axis") == "STAR" and len(labels_hz) > 1:
            half_hz = (labels_hz[1] - labels_hz[0]) / 2
            labels_hz = np.linspace(labels_hz[0] - half_hz, labels_hz[-1] + half_hz, len(labels_hz))
        return self.numbers(labels_hz, digits=12)

    def _memory(self, arguments: list[Argument]) -> bytes:
        samples = self.samples(0.05**0.5)  # RMS volts into 50 Ω
        if arguments:
            index = Number("", 0, len(samples), whole=True)
            first, count = (self.value(index, each) for each in exactly(2, arguments))
            samples = samples[first : first + count]
        if self.state["iq_order"] == "IQP":
            return self.numbers(samples)
        return self.numbers(np.concatenate((samples.real, samples.imag)))
