"""Keysight X-Series: an N5182B MXG."""

import math

from rfconform_sim.bench import Bench
from rfconform_sim.instruments.generator import OTHER_WAVEFORM, Generator, Samples
from rfconform_sim.physics.interferer import Baseband
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, NOT_FITTED, Choice, Number, exactly, text, word

_ARB = "[:SOURce]:RADio:ARB"
_POWER = "[:SOURce]:POWer"


class KeysightGenerator(Generator):
    clips = True
    number_format = "{:+.13E}"
    error_format = '{:+d},"{}"'
    identity = "Agilent Technologies, N5182B, SIMULATED, B.01.86"

    def __init__(self, name: str, bench: Bench) -> None:
        self._memory: dict[str, Samples] = {}
        self._header_rms: dict[str, float] = {}
        super().__init__(name, bench)

    def modulation(self) -> list[tuple[float, float, Baseband | None]] | None:
        state = self.state
        if not (state["arb"] and state["modulation"] and state["modulator"]):
            return None
        if state["trigger"] != "CONT" or state["continuous"] != "FREE":
            return []
        scaling = state["scaling"] / 100
        baseband = self._memory[state["waveform"]].baseband(state["clock"], scaling)
        gain_db = 0.0
        if baseband and not state["alc"]:  # nothing measures the output: it trusts a reference
            rms = self._header_rms.get(state["waveform"]) or baseband.rms
            trusted = {"FIX": 0.5, "MOD": baseband.rms * scaling}.get(
                state["reference"], rms * scaling
            )
            gain_db = 20 * math.log10(baseband.rms * scaling / trusted)
        return [(state["baseband_offset"], gain_db, baseband)]

    def shown_level_dbm(self) -> float:
        return float(min(self.state["level"], self.limit_dbm()))

    def define(self) -> None:
        self.define_output("[:SOURce]", ":OUTPut")
        self.query(
            "*OPT",
            lambda: '"503,656,657"' if self.keys["top_frequency"] <= 3e9 else '"506,656,657"',
        )
        self.setting(f"{_POWER}:MODE", Choice("FIXed"), "FIX")
        self.setting(f"{_POWER}:REFerence:STATe", NOT_FITTED, False)
        self.setting(f"{_POWER}:ATTenuation:AUTO", FLAG, True)
        self.setting(f"{_POWER}:USER:MAX", Number("DBM", -144, 30), 30, "limit", lasting=True)
        self.setting(f"{_POWER}:USER:ENABle", FLAG, False, "limit_on", lasting=True)
        self.setting(f"{_POWER}:ALC[:STATe]", FLAG, True, "alc")
        self.setting(f"{_POWER}:ALC:SEARch", Choice("ON OFF 1 0 ONCE"), "1")
        self.setting(
            f"{_POWER}:ALC:SEARch:REFerence", Choice("RMS FIXed MODulated"), "FIX", "reference"
        )
        self.setting("[:SOURce]:FREQuency:OFFSet:STATe", FLAG, False)
        self.setting("[:SOURce]:CORRection[:STATe]", NOT_FITTED, False)
        self.setting("[:SOURce]:DM:STATe", FLAG, False, "modulator")
        self.setting("[:SOURce]:DM:SOURce", Choice("INTernal"), "INT")
        self.setting(":OUTPut:MODulation[:STATe]", FLAG, True, "modulation")
        self.setting(":OUTPut:PROTection[:STATe]", FLAG, True)
        self.action(":OUTPut:PROTection:CLEar")
        self.setting(":DISPlay:REMote", FLAG, False)
        self.action(":SYSTem:COMMunicate:GTLocal")
        self.register(":STATus:QUEStionable:POWer", self._power_status)
        self.register(
            ":STATus:QUEStionable:FREQuency", lambda: 2 * bool(self.fault("reference_unlocked"))
        )
        self.register(":STATus:QUEStionable:CALibration")
        self.register(":STATus:QUEStionable", lambda: 8 * bool(self._power_status()))
        self._define_arb()

    def _define_arb(self) -> None:
        self.preset("waveform", "")
        self.command(":MMEMory|MEMory:DATA", self._upload)
        self.command(":MMEMory:CATalog", ask=self._catalog)
        self.command(
            ":MMEMory|MEMory:DELete[:NAME]",
            lambda a: self._delete([self._stored(exactly(1, a)[0])]),
        )
        self.action(":MMEMory:DELete:WFM1", lambda: self._delete(list(self._memory)))
        self.command(f"{_ARB}:WAVeform", self._select, self._selected)
        self.command(f"{_ARB}:HEADer:RMS", self._set_rms)
        self.setting(f"{_ARB}[:STATe]", FLAG, False, "arb", put=self._run, get=self.arb_running)
        self.setting(f"{_ARB}:SCLock:RATE", Number("HZ", 100, 200e6), 200e6, "clock")
        self.setting(f"{_ARB}:RSCaling", Number("PCT", 1, 100), 70, "scaling")
        self.setting(
            f"{_ARB}:BASeband:FREQuency:OFFSet", Number("HZ", -80e6, 80e6), 0, "baseband_offset"
        )
        self.setting(
            f"{_ARB}:TRIGger:TYPE", Choice("CONTinuous SINGle GATE SADVance"), "CONT", "trigger"
        )
        self.setting(
            f"{_ARB}:TRIGger:TYPE:CONTinuous[:TYPE]",
            Choice("FREE TRIGger RESet"),
            "FREE",
            "continuous",
        )
        for option in ("ARB:NOISe", "TTONe:ARB", "MTONe:ARB"):
            self.setting(f"[:SOURce]:RADio:{option}[:STATe]", NOT_FITTED, False)

    def _power_status(self) -> int:
        return bool(self.fault("tripped")) | 2 * bool(
            self.state["output"] and self.fault("unleveled")
        )

    def _stored(self, argument: Argument) -> str:
        name = text(argument).upper().removeprefix("WFM1:")
        if name not in self._memory:
            raise ScpiError(-256, name)
        return name

    def _upload(self, arguments: list[Argument]) -> None:
        target, data = exactly(2, arguments)
        folder, _, name = text(target).upper().partition(":")
        if folder != "WFM1" or not name:
            raise ScpiError(-256, text(target))
        if not isinstance(data, bytes) or len(data) % 8 or len(data) < 4 * 60:
            raise ScpiError(-161, "a waveform is an even number of samples, 60 or more")
        if self.state["arb"] and name == self.state["waveform"]:
            raise ScpiError(-221, "the waveform is playing")
        held_bytes = sum(len(samples.data) for samples in self._memory.values())
        self.receive(name, data, held_bytes)
        self._memory[name] = Samples.of(data, ">i2")
        self._header_rms.pop(name, None)

    def _catalog(self, arguments: list[Argument]) -> str:
        volatile = text(exactly(1, arguments)[0]).upper().rstrip(":") == "WFM1"
        sizes = {name: len(samples.data) for name, samples in self._memory.items() if volatile}
        files = [f'"{name},WFM1,{size}"' for name, size in sizes.items()]
        return ",".join([str(sum(sizes.values())), str(1 << 27), *files])

    def _delete(self, names: list[str]) -> None:
        if self.state["waveform"] in names:
            if self.state["arb"]:
                raise ScpiError(-221, "the waveform is playing")
            self.state["waveform"] = ""
        for name in names:
            del self._memory[name]

    def _select(self, arguments: list[Argument]) -> None:
        self.state["waveform"] = self._stored(exactly(1, arguments)[0])

    def _selected(self, arguments: list[Argument]) -> str:
        name = OTHER_WAVEFORM if self.fault("wrong_waveform") else self.state["waveform"]
        return f'"WFM1:{name}"' if name else '""'

    def _set_rms(self, arguments: list[Argument]) -> None:
        name, value = exactly(2, arguments)
        unspecified = word(value) in ("UNSP", "UNSPECIFIED")
        rms = 0.0 if unspecified else self.value(Number("", 0, 1.414214), value)
        self._header_rms[self._stored(name)] = rms

    def _run(self, on: bool) -> None:
        if on and not self.state["waveform"]:
            raise ScpiError(-221, "no waveform is selected")
        self.state.update(arb=on, modulator=on)
