"""Anritsu MG3710E, with one RF path. It plays only the patterns on its disk."""

import math
from functools import partial
from typing import Any

from rfconform_sim.instruments.anritsu import languages
from rfconform_sim.instruments.generator import OTHER_WAVEFORM, Generator
from rfconform_sim.physics.interferer import Baseband, modulated, two_tone
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Number, exactly, text

_PACKAGE = "Interferers"
_PATTERNS = {"NR_5MHz_QPSK": modulated, "TwoTone_5MHz": two_tone}
_MEMORIES = ("WMA", "WMB")
_ARB = "[:SOURce1]:RADio:ARB"
_POWER = "[:SOURce1]:POWer"


class AnritsuGenerator(Generator):
    identity = "ANRITSU,MG3710E,SIMULATED,6.00.00"

    def bench_keys(self) -> dict[str, Any]:
        kinds = zip(("modulated", "two_tone"), _PATTERNS, strict=True)
        return {"patterns": {kind: [_PACKAGE, pattern] for kind, pattern in kinds}}

    def soil(self) -> None:
        super().soil()
        self.terse = True

    def offset_db(self) -> float:
        return float(self.state["offset"] * self.state["offset_on"])

    def shown_on(self) -> bool:
        return self.rf_on()  # its protection switches the output off

    def modulation(self) -> list[tuple[float, float, Baseband | None]] | None:
        state = self.state
        if not (state["arb"] and state["modulation"]):
            return None
        playing = [memory for memory in _MEMORIES if state[memory] and state[f"{memory}_on"]]
        return [
            (state[f"{memory}_offset"], -10 * math.log10(len(playing)), _PATTERNS[state[memory]]())
            for memory in playing
        ]

    def define(self) -> None:
        languages(self)
        self.define_output("[:SOURce1]", ":OUTPut1")
        self.setting(
            f"{_POWER}[:LEVel][:IMMediate]:OFFSet:STATe", FLAG, False, "offset_on", lasting=True
        )
        self.query(f"{_POWER}:CURRent", lambda: self.level_dbm() + self.offset_db())
        self.setting(f"{_POWER}:USER:MAXimum", Number("DBM", -144, 30), 30, "limit", lasting=True)
        self.setting(f"{_POWER}:USER:ENABle", FLAG, False, "limit_on", lasting=True)
        self.setting("[:SOURce1]:FREQuency:OFFSet:STATe", FLAG, False)
        self.setting(":OUTPut1:MODulation[:STATe]", FLAG, False, "modulation")
        self.action(":SYSTem:COMMunicate:GTLocal")
        self.setting(f"{_ARB}[:STATe]", FLAG, False, "arb", get=self.arb_running)
        self.setting(f"{_ARB}:PCOMbination", Choice("EDIT DEFined"), "EDIT")
        self.action(f"{_ARB}:WAVeform:RESTart")
        self.state["loaded"] = set()
        for memory in _MEMORIES:
            self.preset(memory, "")
            self.command(f":MMEMory1:LOAD:WAVeform:{memory}", partial(self._load, memory))
            node = f"{_ARB}:{memory}"
            self.command(
                f"{node}:WAVeform", partial(self._select, memory), partial(self._selected, memory)
            )
            self.setting(f"{node}:OUTPut", FLAG, False, f"{memory}_on")
            self.setting(
                f"{node}:FREQuency:OFFSet", Number("HZ", -80e6, 80e6), 0, f"{memory}_offset"
            )

    def _load(self, memory: str, arguments: list[Argument]) -> None:
        self.state["loaded"].add((memory, _pattern(arguments)))

    def _select(self, memory: str, arguments: list[Argument]) -> None:
        if (memory, _pattern(arguments)) not in self.state["loaded"]:
            raise ScpiError(-221, "the pattern is not loaded")
        self.state[memory] = _pattern(arguments)

    def _selected(self, memory: str, arguments: list[Argument]) -> str:
        pattern = OTHER_WAVEFORM if self.fault("wrong_waveform") else self.state[memory]
        return f'"{_PACKAGE}","{pattern}"' if pattern else '"",""'


def _pattern(arguments: list[Argument]) -> str:
    package, pattern = (text(argument) for argument in exactly(2, arguments))
    if package != _PACKAGE or pattern not in _PATTERNS:
        raise ScpiError(-256, pattern)
    return pattern
