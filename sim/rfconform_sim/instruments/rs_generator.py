"""Rohde & Schwarz SMW200A, with one RF path."""

import math

from rfconform_sim.bench import Bench
from rfconform_sim.instruments import wv
from rfconform_sim.instruments.generator import OTHER_WAVEFORM, Generator, Samples
from rfconform_sim.physics.interferer import Baseband
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, NOT_FITTED, Choice, Number, exactly, text

_FOLDER = "/var/user/"
_ARB = "[:SOURce1]:BB:ARBitrary"
_POWER = "[:SOURce1]:POWer"


class RohdeSchwarzGenerator(Generator):
    identity = "Rohde&Schwarz,SMW200A,1412.0000K02/SIMULATED,5.30.047.20"

    def __init__(self, name: str, bench: Bench) -> None:
        self._files: dict[str, bytes] = {}
        super().__init__(name, bench)

    def modulation(self) -> list[tuple[float, float, Baseband | None]] | None:
        state = self.state
        if not (state["modulator"] and state["modulation"]):
            return None
        if not state["arb"] or state["sequence"] not in ("AUTO", "RETR"):
            return []
        samples: Samples = state["samples"]
        baseband = samples.baseband(state["clock"])
        # It takes the file's word for the RMS level.
        gain_db = 20 * math.log10(baseband.rms) + state["file"].rms_offset_db if baseband else 0
        return [(state["baseband_offset"], gain_db, baseband)]

    def define(self) -> None:
        state = self.state
        self.define_output("[:SOURce1]", ":OUTPut1")
        self.query("*OPT", lambda: "SMW-B1006,SMW-B13,SMW-B10")
        self.setting(":OUTPut:ALL[:STATe]", FLAG, False, put=self.switch, get=self.shown_on)
        connector = Number("DBM", -144, self.keys["max_level"])
        self.setting(f"{_POWER}:POWer", connector, -110, "level")
        self.setting(
            f"{_POWER}:LIMit[:AMPLitude]",
            Number("DBM", -144, 30),
            30,
            "limit",
            lasting=True,
            get=self.limit_dbm,
        )
        self.query(f"{_POWER}:PEP", self._peak_dbm)
        self.setting(f"{_POWER}:MODE", Choice("CW FIXed"), "CW")
        self.setting(
            f"{_POWER}:ALC[:STATe]", Choice("AUTO ON OFF OFFTable ONTable ONSample 1 0"), "AUTO"
        )
        self.setting("[:SOURce1]:CORRection[:STATe]", NOT_FITTED, False)
        self.setting("[:SOURce1]:IQ:STATe", FLAG, False, "modulator")
        self.setting("[:SOURce1]:IQ:SOURce", Choice("BASeband"), "BAS")
        self.setting("[:SOURce1]:IQ:GAIN", Choice("DBM4 DBM2 DB0 DB2 DB4 DB6 DB8 AUTO"), "DB4")
        self.setting("[:SOURce1]:MODulation[:ALL][:STATe]", FLAG, True, "modulation")
        self.setting("[:SOURce1]:BB:FOFFset", Number("HZ", -80e6, 80e6), 0, "baseband_offset")
        for option in ("BB:MCCW", "AWGN"):
            self.setting(f"[:SOURce1]:{option}:STATe", NOT_FITTED, False)
        self.query(":OUTPut1:PROTection:TRIPped", lambda: bool(self.fault("tripped")))
        self.action(":OUTPut1:PROTection:CLEar")
        self.setting(":SYSTem:DISPlay:UPDate", FLAG, True)
        self.query(":SYSTem:ERRor:ALL", self.all_errors)
        self.query(":SYSTem:ERRor:COUNt", lambda: len(self.errors))
        for standing in (":SYSTem:ERRor:STATic", ":SYSTem:SERRor"):
            self.query(standing, self._standing)
        self.register(":STATus:QUEStionable")

        for key in ("waveform", "file", "samples"):
            self.preset(key, None)
        self.command(":MMEMory:DATA", self._upload)
        self.command(":MMEMory:DELete", lambda a: self._files.pop(self._stored(exactly(1, a)[0])))
        self.command(f"{_ARB}:WAVeform:SELect", self._select, self._selected)
        self.query(f"{_ARB}:WAVeform:POINts", self._points)
        self.query(f"{_ARB}:WAVeform:CATalog", self._catalog)
        self.setting(f"{_ARB}:STATe", FLAG, False, "arb", put=self._run)
        self.setting(f"{_ARB}:CLOCk", Number("HZ", 400, 200e6), 1e6, "clock")
        sequences = Choice("AUTO RETRigger AAUTo ARETrigger SINGle")
        self.setting(f"{_ARB}[:TRIGger]:SEQuence", sequences, "AUTO", "sequence")
        self.query(
            f"{_ARB}:TRIGger:RMODe",
            lambda: (
                "RUN" if self.arb_running() and state["sequence"] in ("AUTO", "RETR") else "STOP"
            ),
        )

    def _peak_dbm(self) -> float:
        file = self.state["file"] if self.modulation() else None
        crest_db = file.rms_offset_db - file.peak_offset_db if file else 0
        return float(self.state["level"] + self.offset_db() + crest_db)

    def _standing(self) -> str:
        if self.fault("tripped"):
            return '-300,"Device-specific error;Output protection tripped"'
        if self.state["output"] and self.fault("unleveled"):
            return '-300,"Device-specific error;Output unleveled"'
        if self.fault("reference_unlocked"):
            return '-300,"Device-specific error;Reference unlocked"'
        return '0,"No error"'

    def _stored(self, argument: Argument) -> str:
        path = _path(argument)
        path = path if path in self._files else f"{path}.wv"
        if path not in self._files:
            raise ScpiError(-256, text(argument))
        return path

    def _upload(self, arguments: list[Argument]) -> None:
        target, content = exactly(2, arguments)
        if not isinstance(content, bytes):
            raise ScpiError(-161)
        if not _path(target).startswith(_FOLDER):
            raise ScpiError(-250, "the folder is not the user's")
        self.receive(_path(target), content, sum(map(len, self._files.values())))
        self._files[_path(target)] = content

    def _select(self, arguments: list[Argument]) -> None:
        path = self._stored(exactly(1, arguments)[0])
        file = wv.parse(self._files[path])
        samples = Samples.of(file.data, "<i2")
        self.state.update(waveform=path, file=file, samples=samples, clock=file.clock_hz)

    def _selected(self, arguments: list[Argument]) -> str:
        other = f"{_FOLDER}{OTHER_WAVEFORM}.wv"
        return f'"{other if self.fault("wrong_waveform") else self.state["waveform"] or ""}"'

    def _points(self) -> int:
        return 200 if self.fault("wrong_waveform") else len(self.state["samples"] or ())

    def _catalog(self) -> str:
        return (
            '"' + ",".join(p.removeprefix(_FOLDER).removesuffix(".wv") for p in self._files) + '"'
        )

    def _run(self, on: bool) -> None:
        if on and not self.state["waveform"]:
            raise ScpiError(-221, "no waveform is selected")
        self.state.update(arb=on, modulator=on, modulation=on or self.state["modulation"])


def _path(argument: Argument) -> str:
    name = text(argument)
    return name if name.startswith("/") else _FOLDER + name
