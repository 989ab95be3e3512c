"""The cabling: what reaches each connector, given what is switched on."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rfconform_sim.clock import Clock, Event
from rfconform_sim.faults import Faults
from rfconform_sim.physics.interferer import Interferer
from rfconform_sim.physics.path import OPEN, THRU, Path
from rfconform_sim.physics.spectrum import Spectrum, ratio
from rfconform_sim.physics.timing import Parts, Timing, merged, summed
from rfconform_sim.physics.transmitter import Setup, emission, idle_parts, parts_of
from rfconform_sim.scenario import FEEDS, Scenario

_SAME_CENTER_HZ = 200e3
_UNKNOWN_S = 0.02  # a sweep starts up to this much after its command


@dataclass(frozen=True)
class _State:
    """All that decides the spectrum at the end of a route."""

    setup: Setup | None
    drop_db: float
    interferers: tuple[Interferer, ...]
    path: Path
    idle: Setup | None  # what it is configured for, while it is off


class Bench:
    """The state that the instruments share. Whoever touches it holds `lock`."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario = scenario
        self.lock = threading.RLock()
        self.rng = np.random.default_rng(seed)
        self._phases = np.random.default_rng([seed, 1])
        self._epoch_s = float(self._phases.uniform(0, 100))
        self.clock = Clock()
        self.events: deque[Event] = deque(maxlen=20_000)
        self.faults = Faults(lambda fault: self.note("fault", fault.on, name=fault.name))
        self.setup = scenario.setup
        self.transmitter_on = scenario.transmitter_on
        self.port = next(iter(scenario.ports), None)  # the antenna port that the bench is on
        self.route: str | None = "main"
        self.cabling = scenario.cabling
        self.outputs: dict[str, Callable[[], tuple[Interferer, ...]]] = {}  # by generator
        self.watchers: list[Callable[[], None]] = []  # told when more power may be arriving
        self._played: deque[tuple[Setup, tuple[Interferer, ...]]] = deque(maxlen=256)
        self._last: tuple[_State, Parts] | None = None

    def note(self, kind: str, instrument: str, **detail: Any) -> None:
        self.events.append(Event(kind, instrument, self.clock.total_s, detail))

    def changed(self) -> None:
        self.remember()
        for watcher in self.watchers:
            watcher()

    def remember(self) -> None:
        """Keep the present state for `truth`."""
        state = (self.setup, self._at_port())
        if state[1] and (not self._played or self._played[-1] != state):
            self._played.append(state)

    def truth(self, interferer_hz: float | None) -> Spectrum:
        if interferer_hz is None:
            return emission(self.scenario.transmitter, self.setup)
        for setup, interferers in reversed(self._played):
            if any(abs(hz - interferer_hz) < _SAME_CENTER_HZ for hz in _centers_hz(interferers)):
                return emission(self.scenario.transmitter, setup, interferers)
        raise LookupError(f"no interferer has played at {interferer_hz / 1e6:g} MHz")

    def transmitting(self) -> tuple[Setup | None, float]:
        """What the transmitter really sends, and how many dB too weak it is."""
        acting = self.faults.acting
        if not self.transmitter_on or self.cabling or acting("carrier_drop", "transmitter"):
            return None, 0.0
        shift, weak = acting("carrier_shift", "transmitter"), acting("carrier_weak", "transmitter")
        setup = self.setup.shifted(shift["shift_hz"]) if shift else self.setup
        return setup, weak["drop_db"] if weak else 0.0

    def path(self, instrument: str = "analyzer") -> Path:
        """The path that ends at the analyzer or the sensor."""
        scenario, cabling = self.scenario, self.cabling
        route = scenario.paths[self.route] if self.route else OPEN
        if not cabling:
            return self._from_port(route if instrument == "analyzer" else scenario.sensor_path)
        if cabling.through in scenario.routes:
            return route
        return THRU if cabling.through == "thru" else scenario.parts[cabling.through]

    def _from_port(self, path: Path | None) -> Path:
        if self.faults.acting("open_cable", "transmitter"):
            return OPEN
        return replace(path or OPEN, port_cable=self.scenario.ports.get(self.port or ""))

    def now_s(self) -> float:
        """The transmitter's own time, at a phase that no instrument knows."""
        return self._epoch_s + self.clock.total_s + float(self._phases.uniform(0, _UNKNOWN_S))

    def arriving(self, instrument: str) -> Spectrum:
        """The spectrum at the input of the analyzer or the sensor, while the transmitter is on."""
        return summed(self.arriving_parts(instrument))

    def arriving_mean(self, instrument: str) -> Spectrum:
        """The same over many bursts and their pauses, as a power sensor averages it."""
        now_s, mean = np.array([self.now_s()]), Spectrum()
        for timing, part in self.arriving_parts(instrument):
            wander = float(timing.wander.gain(now_s)[0]) if timing.wander else 1.0
            mean += part.scaled(timing.burst_duty * wander)
        return mean

    def arriving_parts(self, instrument: str) -> Parts:
        reached = instrument == "analyzer" or self.scenario.sensor_path
        if not (instrument == self.cabling.to if self.cabling else reached):
            return ()
        if self.cabling:
            sources = self.outputs[self.cabling.source]()
            whole = sum((source.spectrum() for source in sources), Spectrum())
            return ((Timing(), whole.through(self.path())),)
        idle = None if self.transmitter_on else self.setup
        state = _State(*self.transmitting(), self._at_port(), self.path(instrument), idle)
        if self._last is None or self._last[0] != state:
            self._last = (state, self._parts(state))
        return self._last[1]

    def _parts(self, state: _State) -> Parts:
        model = self.scenario.transmitter
        parts = parts_of(model, state.setup, state.interferers) if state.setup else ()
        if state.idle:
            parts = idle_parts(model, state.idle)
        if state.drop_db:
            parts = tuple((timing, part.scaled(ratio(-state.drop_db))) for timing, part in parts)
        for interferer in state.interferers:
            parts += ((Timing(), interferer.spectrum().scaled(ratio(-model.return_loss_db))),)
        return tuple((timing, part.through(state.path)) for timing, part in merged(parts))

    def _at_port(self) -> tuple[Interferer, ...]:
        if self.cabling:
            return ()
        arriving = []
        for name, output in self.outputs.items():
            for source in output():
                loss_db = self._from_port(self.scenario.paths[FEEDS[name]]).loss_at(
                    np.array([source.frequency_hz])
                )
                arriving.append(replace(source, level_dbm=source.level_dbm - float(loss_db[0])))
        return tuple(arriving)


def _centers_hz(interferers: tuple[Interferer, ...]) -> list[float]:
    """The centre of all that plays, and of each half if they lie well apart."""
    hz, mw = sum((interferer.spectrum() for interferer in interferers), Spectrum()).lines()
    middle_hz = float(np.average(hz, weights=mw))
    halves = [side for side in (hz < middle_hz, hz > middle_hz) if mw[side].sum() > 0]
    apart = [float(np.average(hz[side], weights=mw[side])) for side in halves]
    tuned_hz = float(np.mean([interferer.frequency_hz for interferer in interferers]))
    return [middle_hz, tuned_hz, *(c for c in apart if abs(c - middle_hz) > 3e6)]
