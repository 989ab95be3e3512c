"""What the generators share: the output, its faults, and waveforms from samples."""

import hashlib
from collections import OrderedDict
from dataclasses import dataclass

import numpy as np

from rfconform_sim.bench import Bench
from rfconform_sim.physics.interferer import CW, Baseband, Interferer, analyze
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Number

FULL_SCALE = 32767
OTHER_WAVEFORM = "SINE_TEST_WFM"  # what plays under the wrong_waveform fault
_MEMORY_BYTES = 128 << 20
_analyzed: OrderedDict[tuple[str, str, float, float], Baseband | None] = OrderedDict()


@dataclass(frozen=True, eq=False)
class Samples:
    """16-bit I/Q pairs in a generator's memory."""

    data: bytes
    dtype: str
    sha256: str

    @classmethod
    def of(cls, data: bytes, dtype: str) -> "Samples":
        return cls(data, dtype, hashlib.sha256(data).hexdigest())

    def __len__(self) -> int:
        return len(self.data) // 4

    def baseband(self, rate_hz: float, scaling: float = 1.0) -> Baseband | None:
        """Kept by content, so that every bench in this process shares the work."""
        key = (self.sha256, self.dtype, rate_hz, scaling)
        if key not in _analyzed:
            values = np.frombuffer(self.data, self.dtype) / FULL_SCALE
            _analyzed[key] = analyze(values.view(np.complex128), rate_hz, scaling)
            if len(_analyzed) > 32:
                _analyzed.popitem(last=False)
        return _analyzed[key]


class Generator(Instrument):
    def __init__(self, name: str, bench: Bench) -> None:
        self._was: tuple[Interferer, ...] = ()
        self._was_on = False
        super().__init__(name, bench)
        bench.outputs[name] = self.output

    def modulation(self) -> list[tuple[float, float, Baseband | None]] | None:
        """Each waveform that plays, as (offset in Hz, gain in dB, baseband). None for CW."""
        raise NotImplementedError

    def offset_db(self) -> float:
        return float(self.state["offset"])

    def limit_dbm(self) -> float:
        clipped = self.fault("level_clipped")
        own_dbm = self.state["limit"] if self.state.get("limit_on", True) else float("inf")
        return float(min(own_dbm, clipped["limit_dbm"]) if clipped else own_dbm)

    def level_dbm(self) -> float:
        """At the connector, as far as the instrument knows."""
        unleveled = self.fault("unleveled")
        drop_db = unleveled["drop_db"] if unleveled else 0
        return float(min(self.state["level"], self.limit_dbm()) - drop_db)

    def rf_on(self) -> bool:
        return bool(self.state["output"]) and not self.fault("tripped")

    def arb_running(self) -> bool:
        return bool(self.state["arb"]) and not self.fault("arb_stopped")

    def output(self) -> tuple[Interferer, ...]:
        if not self.rf_on():
            return ()
        self.latch()
        hz, level_dbm = self.state["frequency"], self.level_dbm() + self.keys["level_error"]
        playing = self.modulation()
        if playing is None:
            return (Interferer(hz, level_dbm),)
        if not self.arb_running():
            return ()
        if self.fault("wrong_waveform"):
            playing = [(250e3, 0.0, CW)]
        return tuple(
            Interferer(hz + offset_hz, level_dbm + gain_db, baseband)
            for offset_hz, gain_db, baseband in playing
            if baseband
        )

    def reset(self) -> None:
        stays_on = self.state["output"] and self.fault("ignores_off")
        super().reset()
        self.state["output"] = bool(stays_on)

    def settle(self) -> None:
        on, now = self.state["output"], self.output()
        if on and self._was_on and now != self._was:
            tuning = [[(i.frequency_hz, i.baseband) for i in each] for each in (now, self._was)]
            kind = "level_changed_with_rf_on" if tuning[0] == tuning[1] else "retuned_with_rf_on"
            self.bench.note(kind, self.name, frequency_hz=self.state["frequency"])
        elif on != self._was_on:
            detail = {"frequency_hz": self.state["frequency"], "level_dbm": self.state["level"]}
            self.bench.note("rf_on" if on else "rf_off", self.name, **detail)
        if now and now != self._was:
            self.bench.changed()
        self._was, self._was_on = now, on

    def receive(self, name: str, data: bytes, held_bytes: int) -> None:
        if held_bytes + len(data) > _MEMORY_BYTES:
            raise ScpiError(-250, "the memory is full")
        sha256 = hashlib.sha256(data).hexdigest()
        self.bench.note("upload", self.name, name=name, size_bytes=len(data), sha256=sha256)

    def switch(self, on: bool) -> None:
        if on or not self.state["output"] or not self.fault("ignores_off", "OUTP OFF"):
            self.state["output"] = on

    def define_output(self, source: str, output: str) -> None:
        """Frequency, level and RF on. The level that is set and read includes the offset."""
        state = self.state
        frequency = Number("HZ", 9e3, self.keys["top_frequency"])
        self.setting(f"{source}:FREQuency[:CW|FIXed]", frequency, 1e9, "frequency")
        self.setting(f"{source}:FREQuency:MODE", Choice("CW FIXed"), "CW")
        self.setting(f"{source}:FREQuency:OFFSet", Number("HZ", 0, 0), 0)
        level = f"{source}:POWer[:LEVel][:IMMediate]"
        self.setting(
            f"{level}[:AMPLitude]",
            Number("DBM", -144, lambda: self.keys["max_level"] + self.offset_db()),
            -110,
            "level",
            put=lambda dbm: state.update(level=dbm - self.offset_db()),
            get=lambda: self.shown_level_dbm() + self.offset_db(),
        )
        self.setting(f"{level}:OFFSet", Number("DB", -100, 100), 0, "offset", lasting=True)
        self.setting(f"{output}[:STATe]", FLAG, False, "output", put=self.switch, get=self.shown_on)
        self.setting(":UNIT1:POWer", Choice("DBM"), "DBM")
        self.action(":SYSTem:PRESet", self.reset)

    def shown_level_dbm(self) -> float:
        return float(self.state["level"])

    def shown_on(self) -> bool:
        return bool(self.state["output"])

    def soil(self) -> None:
        self.state.update(offset=10.0, offset_on=True)
