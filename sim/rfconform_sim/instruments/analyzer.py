"""What the analyzers share: sweeps, traces and I/Q captures."""

import time
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from rfconform_sim.bench import Bench
from rfconform_sim.instruments.analyzer_settings import CoupledSettings
from rfconform_sim.physics import capture
from rfconform_sim.physics.front_end import FrontEnd
from rfconform_sim.physics.spectrum import Floats, Spectrum, decibels, ratio
from rfconform_sim.physics.sweep import Detector, Sweep, measure
from rfconform_sim.physics.timing import gate_of
from rfconform_sim.scpi.syntax import ScpiError, block

MAX_SAMPLES = 8_000_000
_IF_HALF_WIDTH_HZ = 40e6
_MOST_IQ_HZ = 160e6
_MAX_REPEATS = 100  # of an averaged sweep that are worked out; all are charged to the clock
# Each mode has its own.
_MODE_KEYS = (
    "start",
    "stop",
    "attenuation",
    "attenuation_auto",
    "reference",
    "preamp",
    "continuous",
)


@dataclass(frozen=True, eq=False)
class Result:
    """A trace in dBm or a capture in √mW, with what the status registers say about it."""

    values: NDArray[Any]
    frequency_hz: Floats | None = None
    overloaded: bool = False
    if_overloaded: bool = False
    unaligned: bool = False
    too_fast: bool = False
    settings: tuple[Any, ...] = ()  # those it was made with; () if it is not a measurement
    conditions: frozenset[str] = frozenset()  # faults that it was made under


class Analyzer(CoupledSettings):
    noise_bandwidth: ClassVar[float] = 1.065  # over the RBW
    no_data_dbm: ClassVar[float]
    if_headroom_db: ClassVar[float | None] = None  # over the reference level
    sweep_mode: ClassVar[str]

    def __init__(self, name: str, bench: Bench) -> None:
        self.mode = self.sweep_mode
        self.result = Result(np.empty(0))
        self._pending: Result | None = None
        self._parked: dict[str, dict[str, Any]] = {}
        self._triggered = True
        self._hurt = False
        super().__init__(name, bench)
        self._fresh = {key: self.state[key] for key in _MODE_KEYS}
        self._attenuator_db = self.attenuation_db()
        bench.watchers.append(self._check_input)

    def detector(self) -> Detector:
        raise NotImplementedError

    def correction_db(self) -> float:
        """What offsets and corrections add to every reading."""
        raise NotImplementedError

    def iq_format(self) -> tuple[float, int]:
        """The sample rate and the number of samples."""
        raise NotImplementedError

    def iq_bandwidth_hz(self) -> float:
        return min(capture.USABLE * self.iq_format()[0], self.most_iq_hz())

    def most_iq_hz(self) -> float:
        narrow = self.fault("narrow_iq")
        return float(narrow["bandwidth_hz"]) if narrow else _MOST_IQ_HZ

    def unlocked(self) -> bool:
        return self.flagged("reference_unlocked")

    def flagged(self, fault: str) -> bool:
        """A fault that lasts for a sweep still shows when that sweep has just ended."""
        return fault in self.result.conditions or bool(self.fault(fault))

    def alignment_error_db(self) -> float:
        failed = self.fault("alignment_failed")
        return float(failed["drop_db"]) if failed else 0.0

    def repeats(self) -> tuple[int, str]:
        """How many sweeps make a trace, and how: last, max, min, or the mean of log or power."""
        raise NotImplementedError

    def bench_keys(self) -> dict[str, Any]:
        return {"allow_dc_coupling": True}

    def stale(self) -> bool:
        return self._pending is not None or self.result.settings != self._settings()

    def reset(self) -> None:
        super().reset()
        self.mode = self.sweep_mode
        self._parked.clear()
        self.abort()
        self.result = Result(np.empty(0))

    def enter(self, mode: str) -> None:
        if mode != self.mode:
            self._parked[self.mode] = {key: self.state[key] for key in _MODE_KEYS}
            self.state |= self._parked.get(mode, self._fresh)
            self.mode = mode
            self.abort()
            self.result = Result(np.empty(0))

    def abort(self) -> None:
        self._pending, self._triggered, self.ready_at = None, True, 0.0

    def settle(self) -> None:
        if self.attenuation_db() != self._attenuator_db:
            self._attenuator_db = self.attenuation_db()
            self.bench.clock.switch()
            self._check_input()

    def finish(self) -> bool:
        if self._pending is not None:
            self.result, self._pending = self._pending, None
            self.latch()
        return self._triggered

    def initiate(self) -> None:
        """Start a sweep or a capture. Its result shows once a command has waited for it."""
        self._triggered = self.state["trigger"] == "IMM" and not self.state["gate"]
        if not self._triggered:
            return
        bench = self.bench
        bench.remember()
        self._check_input()
        front = FrontEnd(
            bench.scenario.mixer,
            self.attenuation_db(),
            self.state["preamp"],
            self.state.get("coupling") == "AC",
        )
        before_s = bench.clock.sweeping_s
        if self.fault("trace_stale"):
            self.result = Result(self.result.values, self.result.frequency_hz)
            bench.clock.sweep(0)
        else:
            sweeping = self.mode == self.sweep_mode
            result = self._sweep(front) if sweeping else self._capture(front)
            conditions = filter(self.fault, ("reference_unlocked", "alignment_failed"))
            self._pending = replace(result, conditions=frozenset(conditions))
        delay_s = bench.scenario.pace * (bench.clock.sweeping_s - before_s)
        if slow := self.fault("slow_sweep"):
            delay_s = slow["factor"] * self.sweep_time_s() + slow["extra_s"]
        if repeated := self.fault("repeated_sweep"):
            delay_s = repeated["sweeps"] * self.sweep_time_s()
        self.ready_at = time.monotonic() + delay_s
        bench.faults.count_sweep()

    def trace_dbm(self) -> Floats:
        if self.state["continuous"]:  # the sweep on the screen began before the last command
            self.finish()
            self.initiate()
        if len(self.result.values) != self.state["points"] and not self.result.settings:
            return np.full(self.state["points"], self.no_data_dbm)
        return self.result.values

    def trace(self) -> bytes:
        offset_db = {"DBM": 0.0, "DBMV": 46.99, "DBUV": 106.99}[self.state["unit"]]
        return self.numbers(self.trace_dbm() + offset_db)

    def samples(self, volts_per_root_mw: float) -> NDArray[np.complex64]:
        if not np.iscomplexobj(self.result.values):
            raise ScpiError(-230)
        return np.asarray(self.result.values * volts_per_root_mw, np.complex64)

    def numbers(self, values: NDArray[Any], digits: int = 8) -> bytes:
        """In the transfer format. Complex values go as I, Q, I, Q."""
        if np.iscomplexobj(values):
            values = np.ascontiguousarray(values, np.complex64).view(np.float32)
        if not self.state["bits"]:
            return ",".join(f"{value:.{digits - 1}E}" for value in values.tolist()).encode()
        big = (self.state.get("byte_order") == "NORM") != self.state.pop("swap_once", False)
        size = self.state["bits"] // 8
        payload = bytearray(values.astype(f"{'>' if big else '<'}f{size}").tobytes())
        if self.state.pop("newlines_once", False):
            payload[(size - 1) * big :: size] = b"\n" * len(values)  # the least significant byte
        return block(bytes(payload))

    def _settings(self) -> tuple[Any, ...]:
        tuning = (self.state["start"], self.state["stop"], self.state["points"])
        return (*tuning, self.rbw_hz(), self.detector(), self.attenuation_db())

    def _sweep(self, front: FrontEnd) -> Result:
        parts, signal = self.bench.arriving_parts(self.name), self.bench.arriving(self.name)
        x, step_hz = self.axis()
        rbw_hz, time_s, (count, combine) = self.rbw_hz(), self.sweep_time_s(), self.repeats()
        haste = self.automatic_time_s() / time_s if self.span_hz() else 1.0
        bandwidth_hz = rbw_hz * self.noise_bandwidth
        sweep = Sweep(
            x, step_hz, rbw_hz, bandwidth_hz, self.video_hz(), self.detector(), time_s, haste
        )
        passes = [
            measure(parts, front, replace(sweep, began_s=self.bench.now_s()), self.bench.rng)
            for _ in range(min(count, _MAX_REPEATS))
        ]
        power_mw = passes[0] if count == 1 else _COMBINE[combine](np.array(passes))
        if self.state.get("noise_correction"):
            floor_mw = front.noise_mw_hz(x) * bandwidth_hz
            power_mw = np.maximum(power_mw - floor_mw, floor_mw / 8)
        level_dbm = decibels(power_mw) + self.correction_db() + self.keys["level_error"]
        level_dbm[x > self.top_hz() + step_hz] = self.no_data_dbm
        for _ in range(count):
            self.bench.clock.sweep(time_s)

        excess_db = self._if_excess_db(signal, x[0], x[-1])
        overloaded, uncalibrated = self.fault("overloaded"), self.fault("uncalibrated")
        faults = overloaded, uncalibrated, self.fault("reference_unlocked")
        level_dbm -= excess_db + self.alignment_error_db()
        level_dbm -= sum(fault["drop_db"] for fault in faults if fault)
        result = Result(
            self._spoiled(level_dbm),
            x,
            bool(overloaded) or front.overloaded(signal),
            excess_db > 0,
            bool(uncalibrated),
            haste > 1.001,
            self._settings(),
        )
        self.bench.note(
            "sweep",
            self.name,
            start_hz=self.state["start"],
            stop_hz=self.state["stop"],
            rbw_hz=rbw_hz,
            points=len(x),
            detector=sweep.detector,
            time_s=time_s,
            attenuation_db=front.attenuation_db,
            preamp=front.preamp,
            route=self.bench.route,
            overloaded=result.overloaded or result.if_overloaded,
        )
        return result

    def _if_excess_db(self, signal: Spectrum, low_hz: float, high_hz: float) -> float:
        """How far the power that reaches the converter is over its range."""
        if self.if_headroom_db is None:
            return 0.0
        limit_dbm = self.state["reference"] - self.correction_db() + self.if_headroom_db
        if signal.total_mw <= ratio(limit_dbm):
            return 0.0
        near_dbm = signal.power_dbm(low_hz - _IF_HALF_WIDTH_HZ, high_hz + _IF_HALF_WIDTH_HZ)
        return max(0.0, float(near_dbm - limit_dbm))

    def _spoiled(self, level_dbm: Floats) -> Floats:
        if self.fault("trace_cleared"):
            level_dbm[:] = self.no_data_dbm
        if self.fault("trace_nan"):
            level_dbm[np.argsort(level_dbm)[-5:]] = np.nan
        if sentinel := self.fault("trace_sentinel"):
            level_dbm[np.argsort(level_dbm)[-5:]] = sentinel["value"]
        self.state["swap_once"] = bool(self.fault("swapped_bytes"))
        self.state["newlines_once"] = bool(self.fault("newline_in_block"))
        short = self.fault("trace_short")
        return level_dbm[: -short["missing"]] if short else level_dbm

    def _capture(self, front: FrontEnd) -> Result:
        bench, center_hz, signal = self.bench, self.center_hz(), self.bench.arriving(self.name)
        rate_hz, count = self.iq_format()
        if not 0 < count <= MAX_SAMPLES:
            raise ScpiError(-221, "the capture does not fit the memory")
        at_hz = np.array([center_hz])
        noise = bench.rng.standard_normal(2 * count, np.float32).view(np.complex64)
        samples = noise * float(front.noise_mw_hz(at_hz)[0] * rate_hz / 2) ** 0.5
        setup, drop_db = bench.transmitting()
        if setup:
            gain = float(bench.path()(at_hz)[0]) * ratio(-drop_db) * front.compression(signal)
            model = bench.scenario.transmitter
            error_ppm = bench.scenario.instruments[self.name]["reference_error"]
            sent = capture.record(model, setup, center_hz, rate_hz, count, bench.rng, error_ppm)
            if bursts := gate_of(model.bursts):
                sent *= bursts.share(bench.now_s() + np.arange(count) / rate_hz, 1 / rate_hz)
            samples += sent * gain**0.5
        if (width_hz := self.iq_bandwidth_hz()) < 0.999 * capture.USABLE * rate_hz:
            passed = np.abs(np.fft.fftfreq(count, 1 / rate_hz)) <= width_hz / 2
            samples = np.fft.ifft(np.fft.fft(samples) * passed).astype(np.complex64)
        bench.clock.sweep(count / rate_hz)
        bench.note("capture", self.name, center_hz=center_hz, rate_hz=rate_hz, samples=count)
        overloaded = bool(self.fault("overloaded")) or front.overloaded(signal)
        clipped = self._if_excess_db(signal, center_hz, center_hz) > 0
        unaligned = bool(self.fault("uncalibrated"))
        return Result(samples, None, overloaded, clipped, unaligned, settings=self._settings())

    def _check_input(self) -> None:
        protected = self.attenuation_db() >= 10 and not self.state["preamp"]
        level_dbm = float(decibels(self.bench.arriving(self.name).total_mw))
        hurt = level_dbm > (30 if protected else 20)
        if hurt and not self._hurt:
            self.bench.note("input_over_maximum", self.name, level_dbm=level_dbm)
        self._hurt = hurt


_COMBINE: dict[str, Any] = {
    "last": lambda power: power[-1],
    "max": lambda power: power.max(axis=0),
    "min": lambda power: power.min(axis=0),
    "power": lambda power: power.mean(axis=0),
    "log": lambda power: 10 ** (decibels(power).mean(axis=0) / 10),
}
