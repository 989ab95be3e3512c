"""Keysight (Agilent) MXG and EXG vector signal generators."""

from rfconform.bench.roles import Signal, Waveform
from rfconform_drivers import scpi
from rfconform_drivers.generators.base import Expected, ScpiGenerator, to_int16
from rfconform_drivers.instrument import RESET_S


class Mxg(ScpiGenerator):
    models = r"(Keysight|Agilent).*,N51(72B|82[AB])"

    def reset(self) -> None:
        self.link.send("*RST", wait_s=RESET_S)

    def configure(self) -> None:
        self.link.send(":UNIT:POW DBM", ":FREQ:MODE CW", ":POW:MODE FIX", ":POW:OFFS 0")
        is_a_series = self.link.identity.model.upper() == "N5182A"
        if is_a_series and "506" in scpi.options(self.link.query("*OPT?")):
            self._warn_blind_to_trip()

    def load(self, waveform: Waveform) -> None:
        samples = to_int16(waveform, least=60, multiple=4).astype(">i2")
        self.link.send(":RAD:ARB:STAT OFF")
        self.link.upload(f":MMEM:DATA {_file(waveform)},", samples.tobytes())

    def select(self, waveform: Waveform | None) -> None:
        if waveform is None:
            self.link.send(":OUTP:MOD OFF")
            return
        self.link.send(f":RAD:ARB:WAV {_file(waveform)}")
        self.link.send(
            f":RAD:ARB:SCL:RATE {waveform.sample_rate_hz:.13g}",
            ":RAD:ARB:RSC 70",  # headroom for the overshoot between samples
            ":RAD:ARB:TRIG:TYPE CONT",
            ":RAD:ARB:TRIG:TYPE:CONT:TYPE FREE",
            ":RAD:ARB:BAS:FREQ:OFFS 0",
            ":RAD:ARB:STAT ON",
            ":OUTP:MOD ON",
        )

    def expected(self, waveform: Waveform | None) -> Expected:
        if waveform is None:
            return {":POW:OFFS?": 0, ":OUTP:MOD?": 0}
        return {
            ":POW:OFFS?": 0,
            ":OUTP:MOD?": 1,
            ":RAD:ARB:STAT?": 1,
            ":RAD:ARB:WAV?": _file(waveform),
            ":RAD:ARB:SCL:RATE?": waveform.sample_rate_hz,
            ":RAD:ARB:BAS:FREQ:OFFS?": 0,
        }

    def check_output(self, signal: Signal) -> None:
        answers = self.link.ask(*(f":STAT:QUES:{name}:COND?" for name in ("POW", "FREQ", "CAL")))
        condition, unlocked, calibration = (round(scpi.number(answer)) for answer in answers)
        if condition & 1:
            raise self.tripped()
        if condition & 2:
            raise self.fault(
                f"is unleveled at {signal.level_dbm:.2f} dBm", "use an amplifier, or less loss"
            )
        if unlocked:
            raise self.fault(
                "reports that its reference or synthesizer is unlocked", "check its reference cable"
            )
        if calibration & 2 and signal.waveform:
            raise self.fault("reports that its I/Q calibration failed", "calibrate its I/Q again")


def _file(waveform: Waveform) -> str:
    return scpi.quoted(f"WFM1:{waveform.name}")
