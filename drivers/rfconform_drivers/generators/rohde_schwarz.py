"""Rohde & Schwarz SMW200A, SMBV100B and SMM100A vector signal generators, on their first path."""

import numpy as np

from rfconform.bench.roles import GeneratorAbilities, Signal, Waveform
from rfconform_drivers import scpi
from rfconform_drivers.generators.base import FULL_SCALE, Expected, ScpiGenerator, to_int16
from rfconform_drivers.instrument import RESET_S

_TRIPPED = ":OUTP1:PROT:TRIP?"
_STANDING = (":SYST:ERR:STAT?", ":SYST:SERR?")  # the newer spelling, and the older


class Smw(ScpiGenerator):
    models = r"Rohde.*,(SMW200A|SMBV100B|SMM100A)"
    output = ":OUTP1"
    frequency = ":SOUR1:FREQ:CW"
    level = ":SOUR1:POW"
    _alarms: tuple[str, ...] | None = None  # the queries for them that this unit has

    def rf_off(self) -> str:
        return self.link.query(":OUTP1 OFF;*WAI;:OUTP1?")  # or it may answer with the old state

    def reset(self) -> None:
        self.link.send("*RST", wait_s=RESET_S)

    def configure(self) -> None:
        self.link.send(":SOUR1:FREQ:MODE CW", ":SOUR1:POW:OFFS 0")
        if self._alarms is None:
            has = self.link.try_ask
            standing = next((query for query in _STANDING if has(query)), None)
            self._alarms = tuple(filter(None, (has(_TRIPPED) and _TRIPPED, standing)))
            if not self._alarms:
                self._warn_blind_to_trip()

    def find_abilities(self) -> GeneratorAbilities:
        can = super().find_abilities()
        limit_dbm = scpi.number(self.link.ask(":SOUR1:POW:LIM?")[0])  # the lab's; it is left alone
        return GeneratorAbilities(can.min_hz, can.max_hz, min(can.max_level_dbm, limit_dbm))

    def load(self, waveform: Waveform) -> None:
        self.link.send(":SOUR1:BB:ARB:STAT OFF")
        self.link.upload(f":MMEM:DATA {_file(waveform)},", wv_file(waveform))

    def select(self, waveform: Waveform | None) -> None:
        if waveform is None:
            self.link.send(":SOUR1:BB:ARB:STAT OFF", ":SOUR1:IQ:STAT OFF")
            return
        self.link.send(f":SOUR1:BB:ARB:WAV:SEL {_file(waveform)}", wait_s=RESET_S)
        self.link.send(
            f":SOUR1:BB:ARB:CLOC {waveform.sample_rate_hz:.13g}",
            ":SOUR1:BB:ARB:SEQ AUTO",
            ":SOUR1:BB:FOFF 0",
            ":SOUR1:BB:ARB:STAT ON",
            ":SOUR1:IQ:STAT ON",
            wait_s=RESET_S,
        )

    def expected(self, waveform: Waveform | None) -> Expected:
        if waveform is None:
            return {":SOUR1:POW:OFFS?": 0, ":SOUR1:IQ:STAT?": 0}
        return {
            ":SOUR1:POW:OFFS?": 0,
            ":SOUR1:IQ:STAT?": 1,
            ":SOUR1:BB:ARB:STAT?": 1,
            ":SOUR1:BB:ARB:TRIG:RMOD?": "RUN",
            ":SOUR1:BB:ARB:WAV:SEL?": _file(waveform),
            ":SOUR1:BB:ARB:CLOC?": waveform.sample_rate_hz,
            ":SOUR1:BB:FOFF?": 0,
        }

    def check_output(self, signal: Signal) -> None:
        alarms = self._alarms or ()
        peak, limit, *answers = self.link.ask(":SOUR1:POW:PEP?", ":SOUR1:POW:LIM?", *alarms)
        told = dict(zip(alarms, answers, strict=True))
        if not scpi.same(told.pop(_TRIPPED, "0"), 0):
            raise self.tripped()
        peak_dbm, limit_dbm = scpi.number(peak), scpi.number(limit)
        if max(peak_dbm, signal.level_dbm) > limit_dbm:  # the level's read-back does not show it
            raise self.fault(
                f"clips: the signal peaks at {peak_dbm:.2f} dBm, over its {limit_dbm:g} dBm limit",
                "raise the level limit if that is safe, or use an amplifier",
            )
        standing = "".join(told.values())
        if standing.strip("\"'") and scpi.error_code(standing) != 0:
            raise self.fault(
                f"has a standing fault: {standing}", "mend it; if unleveled, use an amplifier"
            )


def wv_file(waveform: Waveform) -> bytes:
    """Text tags, then little-endian I and Q. The length of the last tag counts its `#`."""
    pairs = to_int16(waveform, least=512, multiple=1)
    power = np.square(pairs / FULL_SCALE).sum(axis=1)
    rms_db, peak_db = (max(0.0, -10 * np.log10(value)) for value in (power.mean(), power.max()))
    tags = (
        "{TYPE: SMU-WV,0}"
        f"{{CLOCK: {waveform.sample_rate_hz:.13g}}}"
        f"{{LEVEL OFFS: {rms_db:.4f},{peak_db:.4f}}}"
        f"{{SAMPLES: {len(pairs)}}}"
        f"{{WAVEFORM-{pairs.nbytes + 1}:#"
    )
    return tags.encode("ascii") + pairs.astype("<i2").tobytes() + b"}"


def _file(waveform: Waveform) -> str:
    return scpi.quoted(f"/var/user/rfconform_{waveform.name}.wv")
