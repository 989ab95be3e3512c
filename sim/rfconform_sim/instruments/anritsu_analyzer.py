"""Anritsu MS2830A with option 043, and its applications SPECT, SIGANA and CONFIG."""

from rfconform_sim.instruments import analyzer_commands as common
from rfconform_sim.instruments.analyzer import Analyzer
from rfconform_sim.instruments.analyzer_commands import BANDWIDTH, SWEEP
from rfconform_sim.instruments.anritsu import languages
from rfconform_sim.physics.sweep import Detector
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Flag, Number, exactly, stepped, word

_POINTS = (11, 21, 41, 51, 101, 201, 251, 401, 501, 1001, 2001, 5001, 10001)
_RBWS_HZ = [float(step * 10**power) for power in range(7) for step in (1, 3)]
_DETECTORS: dict[str, Detector] = {
    "NORM": "peak",
    "POS": "peak",
    "NEG": "negative",
    "SAMP": "sample",
    "RMS": "rms",
}
_IQ_RATES_HZ = {  # by span
    **{step * 10.0**power: 2 * step * 10.0**power for power in range(3, 7) for step in (1, 2.5, 5)},
    **{10e6: 20e6, 25e6: 50e6, 31.25e6: 50e6, 50e6: 100e6, 62.5e6: 100e6},
    **{100e6: 200e6, 125e6: 200e6},
}
_SAMPLES_PER_QUERY = 200_000
_APPLICATIONS = Choice("SPECT SIGANA CONFIG")
_LEVEL = ":DISPlay:WINDow1:TRACe:Y[:SCALe]"
_RF = "[:SENSe]:POWer[:RF]"


class AnritsuAnalyzer(Analyzer):
    error_format = "{},{}"
    identity = "ANRITSU,MS2830A,SIMULATED,7.03.00"
    no_data_dbm = -999.0
    if_headroom_db = 10.0
    sweep_mode = "SPECT"
    model_top_hz = 13.5e9
    rbws_hz = tuple(sorted((*_RBWS_HZ, 50e3, 5e6, 10e6)))
    attenuations_db = range(0, 61, 2)

    def soil(self) -> None:
        self.terse = True
        self.state.update(corrections=True, offset=-2.0, offset_on=True)

    def reset(self) -> None:
        application = self.mode
        super().reset()
        self.mode = application

    def correction_db(self) -> float:
        state = self.state
        return float(state["offset"] * state["offset_on"] - 3.0 * state["corrections"])

    def detector(self) -> Detector:
        return _DETECTORS[self.state["detector"]]

    def repeats(self) -> tuple[int, str]:
        ways = {"MAXH": "max", "MINH": "min", "LAV": "power", "AVER": "log"}
        way = ways.get(self.state["storage"])
        return (self.state["average_count"], way) if way else (1, "last")

    def iq_format(self) -> tuple[float, int]:
        rate_hz = _IQ_RATES_HZ[self.state["iq_span"]]
        return rate_hz, round(rate_hz * self.state["iq_time"])

    def iq_bandwidth_hz(self) -> float:
        return self.iq_format()[0]

    def alignment_error_db(self) -> float:
        return 0.0  # no source says what it does when its calibration fails

    def enter(self, mode: str) -> None:
        if mode == "SIGANA" and not self.most_iq_hz():
            raise ScpiError(-221, mode)
        super().enter(mode)

    def define(self) -> None:
        self._define_system()
        self.scope = ("SPECT",)
        self._define_spectrum()
        self.scope = ("SIGANA",)
        self._define_signal_analyzer()
        self.scope = ("SPECT", "SIGANA")
        common.tuning(self)
        common.acquisition(self, (32,), "ASC,0")
        self._define_input()
        self._define_measurement()

    def _define_system(self) -> None:
        def application(arguments: list[Argument]) -> str:
            name = _APPLICATIONS.parse(exactly(1, arguments)[0])
            return "CURR,ACT" if name == self.mode else "IDLE,NON"

        languages(self)
        self.setting(
            ":INSTrument[:SELect]", _APPLICATIONS, "SPECT", put=self.enter, get=lambda: self.mode
        )
        self.command(":INSTrument:SYSTem", ask=application)
        self.query(":SYSTem:HARDware:OPTion:CATalog", self._options)
        self.action(":SYSTem:PRESet", self.reset)
        self.action(":INSTrument:DEFault", self.reset)
        self.setting(":DISPlay:ENABle", FLAG, True, lasting=True)
        self.action(":CALibration:ALL")
        self.query("[:SENSe]:ROSCillator:SOURce", lambda: "EXTU" if self.unlocked() else "EXT")
        self.setting("[:SENSe]:CORRection[:STATe]", FLAG, False, "corrections", lasting=True)
        self.scope = ("CONFIG",)
        self.command(":SYSTem:APPLication:LOAD", lambda a: _APPLICATIONS.parse(exactly(1, a)[0]))

    def _define_input(self) -> None:
        steps = stepped("DB", self.attenuations_db)
        common.coupled(self, f"{_RF}:ATTenuation", steps, "attenuation", self.attenuation_db)
        self.setting(f"{_RF}:GAIN[:STATe]", Flag(self.keys["preamp"]), False, "preamp")
        self.setting(f"{_RF}:MW:PRESelector[:STATe]", FLAG, False)
        self.setting("[:SENSe]:FREQuency:BAND:MODE", Choice("NORMal SPURious"), "NORM")
        self.setting("[:SENSe]:FREQuency:OFFSet:STATe", FLAG, False)
        self.setting("[:SENSe]:CORRection:IMPedance[:INPut][:MAGNitude]", Number("OHM", 50, 50), 50)
        self.setting(f"{_LEVEL}:RLEVel", Number("DBM", -120, 50), 0, "reference")
        self.setting(f"{_LEVEL}:RLEVel:OFFSet", Number("DB", -100, 100), 0, "offset", lasting=True)
        self.setting(f"{_LEVEL}:RLEVel:OFFSet:STATe", FLAG, False, "offset_on", lasting=True)
        self.setting(f"{_LEVEL}:SPACing", Choice("LOGarithmic"), "LOG")

    def _define_measurement(self) -> None:
        state = self.state

        def single() -> None:
            state["continuous"] = False
            self.initiate()

        def trigger(on: bool) -> None:
            state["trigger"] = "EXT" if on else "IMM"

        self.action(":INITiate:MODE:SINGle", single)
        self.action(":INITiate:MODE:CONTinuous", lambda: state.update(continuous=True))
        self.query(":INITiate:SWP", lambda: not self.done())
        self.setting(":FORMat:BORDer", Choice("NORMal SWAPped"), "NORM", "byte_order")
        sources = Choice("IMMediate EXTernal WIF VIDeo FRAMe")
        self.setting(":TRIGger[:SEQuence]:SOURce", sources, "IMM", "trigger")
        self.setting(
            ":TRIGger[:SEQuence][:STATe]",
            FLAG,
            False,
            put=trigger,
            get=lambda: state["trigger"] != "IMM",
        )
        self.setting("[:SENSe]:ACPower:CORRection:NOISe[:AUTO]", FLAG, False)
        self.query(":STATus:ERRor", lambda: self.stale() | 2 * self._level_over())
        self.register(":STATus:QUEStionable:MEASure", lambda: 32 * self._level_over())
        self.register(":STATus:QUEStionable", lambda: 512 * self._level_over())

    def _define_spectrum(self) -> None:
        state = self.state

        def video(arguments: list[Argument]) -> None:
            off = word(exactly(1, arguments)[0]) == "OFF"
            hz = float("inf") if off else self.value(Number("HZ", 1, 10e6), arguments[0])
            if not self.fault("ignored_setting", "vbw"):
                state.update(vbw=hz, vbw_auto=False)

        def video_reply(arguments: list[Argument]) -> float | str:
            return self.video_hz() if self.video_hz() <= 10e6 else "OFF"

        def trace_type(name: str) -> None:
            if self.terse:
                raise ScpiError(-113, "TRAC:TYPE")
            state["storage"] = "OFF" if name == "WRIT" else name

        self.command(f"{BANDWIDTH}:VIDeo", video, video_reply)
        common.sweeping(self, stepped("", _POINTS, whole=True), 10001, 10e6)
        self.setting(f"{BANDWIDTH}[:RESolution]:MODE", Choice("NORMal"), "NORM")
        self.setting(f"{BANDWIDTH}:VIDeo:MODE", Choice("VIDeo POWer"), "POW")
        detectors = Choice("NORMal POSitive NEGative SAMPle RMS")
        self.setting("[:SENSe]:DETector[:FUNCtion]", detectors, "NORM", "detector")
        self.setting(f"{SWEEP}:TIME:AUTO:MODE", Choice("NORMal FAST"), "FAST")
        self.setting(
            f"{SWEEP}[:TYPE][:AUTO]:RULes", Choice("OSWeep PSWeep PFFT DRANge SPEed"), "DRAN"
        )
        self.setting(f"{SWEEP}:EGATe[:STATe]", FLAG, False, "gate")
        self.setting(
            ":TRACe1:STORage:MODE", Choice("OFF MAXHold LAVerage AVERage MINHold"), "OFF", "storage"
        )
        self.setting(
            ":TRACe1:TYPE",
            Choice("WRITe"),
            "WRIT",
            put=trace_type,
            get=lambda: "WRIT",
        )
        self.setting("[:SENSe]:AVERage:COUNt", Number("", 2, 9999, whole=True), 10, "average_count")
        self.command(":TRACe[:DATA]", ask=self._trace)

    def _define_signal_analyzer(self) -> None:
        spans = Number("HZ", 1e3, lambda: min(self.most_iq_hz(), 125e6), list(_IQ_RATES_HZ))
        self.setting("[:SENSe]:FREQuency:SPAN", spans, 31.25e6, "iq_span")
        self.query("[:SENSe]:FREQuency:SRATe", lambda: self.iq_format()[0])
        self.setting(f"{SWEEP}:TIME", Number("S", 1e-6, 2000), 1e-3, "iq_time")
        self.setting(f"{SWEEP}:TIME:AUTO", FLAG, True)
        self.command("[:SENSe]:DATA", ask=self._data)

    def _options(self) -> str:
        if self.mode != "CONFIG" and self.fault("old_firmware"):
            raise ScpiError(-113, "SYST:HARD:OPT:CAT?")
        band = "043" if self.top_hz() > 6e9 else "041" if self.top_hz() > 3.6e9 else "040"
        options = [band, "005", "006", "077", "078", *(["008"] if self.keys["preamp"] else [])]
        return ",".join([str(len(options)), *(f"{option},ON,Option" for option in options)])

    def _level_over(self) -> bool:
        return self.result.overloaded or self.result.if_overloaded

    def _trace(self, arguments: list[Argument]) -> bytes:
        Choice("TRACe1").parse(exactly(1, arguments)[0])
        return self.trace()

    def _data(self, arguments: list[Argument]) -> bytes:
        samples = self.samples(1.0)
        first = self.value(Number("", 0, len(samples) - 1, whole=True), exactly(2, arguments)[0])
        most = min(_SAMPLES_PER_QUERY, len(samples) - first)
        return self.numbers(
            samples[first:][: self.value(Number("", 1, most, whole=True), arguments[1])]
        )
