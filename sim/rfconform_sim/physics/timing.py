"""Power against time: pulses, bursts and wander."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rfconform_sim.physics.spectrum import Floats, Spectrum

_IRREGULAR_BURSTS = 97  # before the pattern of irregular bursts repeats
_LONGEST_COMMON_S = 2.0


@dataclass(frozen=True)
class Pulse:
    """On for `length_s` in each `period_s`. With `jitter`, each one's length and place vary."""

    period_s: float
    length_s: float
    jitter: float = 0.0  # as a share of the time that it is on, and of the time that it is off


@dataclass(frozen=True)
class Wander:
    """A sine in dB."""

    depth_db: float  # to each side
    period_s: float

    def gain(self, time_s: Floats) -> Floats:
        return np.asarray(10 ** (self.depth_db / 10 * np.sin(2 * np.pi * time_s / self.period_s)))


@dataclass(frozen=True, eq=False)
class Gate:
    """A pattern of on and off that repeats."""

    edges_s: Floats  # from 0 to the pattern's length
    on_s: Floats  # the time for which it has been on, at each edge

    @classmethod
    def of(cls, edges_s: Floats, is_on: Floats) -> "Gate":
        return cls(edges_s, np.concatenate(([0.0], np.cumsum(np.diff(edges_s) * is_on))))

    @property
    def period_s(self) -> float:
        return float(self.edges_s[-1])

    @property
    def duty(self) -> float:
        return float(self.on_s[-1]) / self.period_s

    def share(self, time_s: Floats, over_s: float) -> Floats:
        """Of the time round each moment, the share for which it is on."""
        periods, rest_s = np.divmod(
            np.stack((time_s - over_s / 2, time_s + over_s / 2)), self.period_s
        )
        before_s, after_s = periods * self.on_s[-1] + np.interp(rest_s, self.edges_s, self.on_s)
        share: Floats = np.clip((after_s - before_s) / over_s, 0, 1)
        return np.where(share > 1e-7, share, 0.0)  # less is rounding


@lru_cache(maxsize=64)
def gate_of(*pulses: Pulse | None) -> Gate | None:
    """On while all of these are. They begin together."""
    gates = [_gate(pulse) for pulse in pulses if pulse]
    if len(gates) < 2:
        return gates[0] if gates else None
    common_s = math.lcm(*(round(gate.period_s * 1e9) for gate in gates)) / 1e9
    common_s = min(common_s, _LONGEST_COMMON_S)
    repeated_s = [
        np.add.outer(np.arange(0, common_s, gate.period_s), gate.edges_s).ravel() for gate in gates
    ]
    edges_s = np.unique(np.minimum(np.concatenate(repeated_s), common_s))
    middles_s = (edges_s[1:] + edges_s[:-1]) / 2
    return Gate.of(
        edges_s, np.prod([gate.share(middles_s, 1e-8).round() for gate in gates], axis=0)
    )


def _gate(pulse: Pulse) -> Gate:
    count = _IRREGULAR_BURSTS if pulse.jitter else 1
    spells_s = np.tile([pulse.length_s, pulse.period_s - pulse.length_s], count)
    spells_s *= 1 + pulse.jitter * np.random.default_rng(0).uniform(-1, 1, 2 * count)
    return Gate.of(np.concatenate(([0.0], np.cumsum(spells_s))), np.tile([1.0, 0.0], count))


@dataclass(frozen=True)
class Timing:
    """How one part of a signal varies. The default is steady."""

    bursts: Pulse | None = None
    pulse: Pulse | None = None
    wander: Wander | None = None

    @property
    def gate(self) -> Gate | None:
        return gate_of(self.bursts, self.pulse)

    @property
    def burst_duty(self) -> float:
        bursts = gate_of(self.bursts)
        return bursts.duty if bursts else 1.0

    @property
    def on_gain(self) -> float:
        """Its power while it lasts, over its mean power while the transmitter is on."""
        return self.burst_duty / self.gate.duty if self.gate else 1.0


# A signal as parts with their timings. Each spectrum is the mean while the transmitter is on.
Parts = tuple[tuple[Timing, Spectrum], ...]


def summed(parts: Parts) -> Spectrum:
    return sum((spectrum for _, spectrum in parts[1:]), parts[0][1]) if parts else Spectrum()


def merged(parts: Parts) -> Parts:
    """One part for each timing, in their order."""
    timings = dict.fromkeys(timing for timing, _ in parts)
    return tuple((t, summed(tuple(part for part in parts if part[0] == t))) for t in timings)
