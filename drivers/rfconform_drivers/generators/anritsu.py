"""Anritsu MG3710A and MG3710E, on their first output. They play patterns from their own disk."""

import time

from rfconform.bench.roles import GeneratorAbilities, Signal, Waveform
from rfconform_drivers import scpi
from rfconform_drivers.generators.base import Expected, ScpiGenerator
from rfconform_drivers.instrument import RESET_S

_LOAD_POLLS, _LOAD_POLL_S = 40, 0.5


class Mg3710(ScpiGenerator):
    models = r"Anritsu.*,MG3710[AE]"
    uploads = False
    output = ":OUTP1"
    frequency = ":SOUR1:FREQ"
    level = ":SOUR1:POW"

    def rf_off(self) -> str:
        self.link.write("SYST:LANG SCPI")  # before prepare(), it may speak its Native language
        self.link.write(":OUTP1 OFF")  # alone: that it takes joined messages is not yet known
        self.link.write(":OUTP OFF")  # the same with no suffix, in case it has stayed Native
        return self.link.query(":OUTP1?")

    def reset(self) -> None:
        self.link.send("*RST", wait_s=RESET_S)
        self.link.check_joining(":SOUR1:FREQ?")

    def configure(self) -> None:
        self.link.send(":UNIT1:POW DBM", ":SOUR1:POW:OFFS:STAT OFF")

    def find_abilities(self) -> GeneratorAbilities:
        max_hz = next((hz for hz in (6e9, 4e9) if self.takes(self.frequency, hz)), 2.7e9)
        return GeneratorAbilities(100e3, max_hz, 23.0)  # with the high-power option

    def load(self, waveform: Waveform) -> None:
        pattern = self._pattern(waveform)
        self.link.ask(f":MMEM1:LOAD:WAV:WMA {pattern}", "*OPC?", wait_s=RESET_S)
        for _ in range(_LOAD_POLLS):  # it may answer *OPC? while it is still loading
            if self.link.try_send(f":SOUR1:RAD:ARB:WMA:WAV {pattern}"):
                return
            time.sleep(_LOAD_POLL_S)

    def select(self, waveform: Waveform | None) -> None:
        if waveform is None:
            self.link.send(":OUTP1:MOD OFF")
            return
        self.link.send(
            f":SOUR1:RAD:ARB:WMA:WAV {self._pattern(waveform)}",
            ":SOUR1:RAD:ARB ON",
            ":SOUR1:RAD:ARB:WMA:OUTP ON",
            ":OUTP1:MOD ON",
        )

    def expected(self, waveform: Waveform | None) -> Expected:
        if waveform is None:
            return {":SOUR1:POW:OFFS:STAT?": 0, ":OUTP1:MOD?": 0}
        return {
            ":SOUR1:POW:OFFS:STAT?": 0,
            ":OUTP1:MOD?": 1,
            ":SOUR1:RAD:ARB?": 1,
            ":SOUR1:RAD:ARB:WMA:OUTP?": 1,
            ":SOUR1:RAD:ARB:WMA:WAV?": self._pattern(waveform),
        }

    def check_output(self, signal: Signal) -> None:
        present_dbm = scpi.number(self.link.ask(":SOUR1:POW:CURR?")[0])
        if abs(present_dbm - signal.level_dbm) > 0.05:
            raise self.fault(
                f"gives {present_dbm:.2f} dBm instead of {signal.level_dbm:.2f} dBm",
                "see on its screen whether it is limited, unleveled or tripped",
            )

    def _pattern(self, waveform: Waveform) -> str:
        stored = self.link.connection.patterns.get(waveform.name)
        if stored is None:
            raise self.fault(
                f"takes no uploads, and the bench file names no pattern for {waveform.name!a}",
                "store one with IQproducer, and give its package and name under the generator's "
                f"patterns, as {waveform.name}: [package, pattern]",
            )
        return ",".join(map(scpi.quoted, stored))
