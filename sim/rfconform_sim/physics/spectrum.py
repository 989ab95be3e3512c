"""Power spectra: tones, patches of noise-like power, and a floor."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Gain = Callable[[Floats], Floats]  # frequency in Hz to a power ratio

CELL_HZ = 20e3  # the resolution of modulated spectra


def ratio(db: float) -> float:
    """dB to a power ratio, or dBm to mW."""
    return float(10 ** (db / 10))


def decibels(power: ArrayLike) -> Any:
    return 10 * np.log10(np.maximum(power, 1e-30))


@dataclass(frozen=True, eq=False)
class Patch:
    """Noise-like power, spread evenly inside each of a row of equal cells."""

    edges_hz: Floats
    shape: Floats  # each cell's power, before `scale`
    cumulative: Floats
    scale: float = 1.0

    @classmethod
    def of(cls, start_hz: float, step_hz: float, cells_mw: Floats) -> "Patch":
        """The empty cells at both ends are left out."""
        used = np.flatnonzero(cells_mw >= cells_mw.max() * 1e-14)
        cells = cells_mw[used[0] : used[-1] + 1]
        edges = start_hz + step_hz * np.arange(used[0], used[-1] + 2, dtype=np.float64)
        return cls(edges, cells, np.concatenate(([0.0], np.cumsum(cells))))

    @property
    def step_hz(self) -> float:
        return float(self.edges_hz[1] - self.edges_hz[0])

    @property
    def centers_hz(self) -> Floats:
        return self.edges_hz[:-1] + self.step_hz / 2

    @property
    def cells_mw(self) -> Floats:
        return self.shape * self.scale

    @property
    def total_mw(self) -> float:
        return float(self.cumulative[-1] * self.scale)

    def below_mw(self, frequency_hz: Floats) -> Floats:
        below: Floats = np.interp(frequency_hz, self.edges_hz, self.cumulative) * self.scale
        return below

    def scaled(self, gain: float) -> "Patch":
        return replace(self, scale=self.scale * gain)

    def shifted(self, by_hz: float) -> "Patch":
        return replace(self, edges_hz=self.edges_hz + by_hz)

    def through(self, gain: Gain) -> "Patch":
        return Patch.of(self.edges_hz[0], self.step_hz, self.cells_mw * gain(self.centers_hz))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Mean power against frequency, at one point of the bench."""

    patches: tuple[Patch, ...] = ()
    tones: tuple[tuple[float, float], ...] = ()  # (Hz, mW)
    floor_mw_hz: float = 0.0
    floor_gain: Gain | None = None  # the path that the floor has passed

    def power_dbm(self, low_hz: ArrayLike, high_hz: ArrayLike) -> Any:
        """The power in each band. A tone on a band's edge counts in full."""
        return decibels(self.power_mw(low_hz, high_hz))

    def power_mw(self, low_hz: ArrayLike, high_hz: ArrayLike) -> Any:
        low, high = np.asarray(low_hz, np.float64), np.asarray(high_hz, np.float64)
        power = self.floor_at((low + high) / 2) * (high - low)
        for patch in self.patches:
            power = power + np.maximum(patch.below_mw(high) - patch.below_mw(low), 0)
        for tone_hz, tone_mw in self.tones:
            power = power + tone_mw * ((low <= tone_hz) & (tone_hz <= high))
        return power

    def floor_at(self, frequency_hz: Floats) -> Floats:
        gain = self.floor_gain(frequency_hz) if self.floor_gain else np.ones_like(frequency_hz)
        return self.floor_mw_hz * gain

    @property
    def total_mw(self) -> float:
        """Without the floor."""
        return sum(p.total_mw for p in self.patches) + sum(mw for _, mw in self.tones)

    def __add__(self, other: "Spectrum") -> "Spectrum":
        return Spectrum(
            self.patches + other.patches,
            self.tones + other.tones,
            self.floor_mw_hz + other.floor_mw_hz,
            self.floor_gain or other.floor_gain,
        )

    def scaled(self, gain: float) -> "Spectrum":
        return Spectrum(
            tuple(patch.scaled(gain) for patch in self.patches),
            tuple((hz, mw * gain) for hz, mw in self.tones),
            self.floor_mw_hz * gain,
            self.floor_gain,
        )

    def shifted(self, by_hz: float) -> "Spectrum":
        patches = tuple(patch.shifted(by_hz) for patch in self.patches)
        return replace(self, patches=patches, tones=tuple((f + by_hz, p) for f, p in self.tones))

    def through(self, gain: Gain) -> "Spectrum":
        """After a path or a filter. A floor passes only one."""
        return Spectrum(
            tuple(_through(patch, gain) for patch in self.patches),
            tuple((hz, mw * float(gain(np.array([hz]))[0])) for hz, mw in self.tones),
            self.floor_mw_hz,
            gain if self.floor_mw_hz else None,
        )

    def lines(self) -> tuple[Floats, Floats]:
        """The frequency and power of every cell and tone."""
        tones = np.array(self.tones, np.float64).reshape(-1, 2)
        return (
            np.concatenate([*(p.centers_hz for p in self.patches), tones[:, 0]]),
            np.concatenate([*(p.cells_mw for p in self.patches), tones[:, 1]]),
        )


_through = lru_cache(maxsize=48)(Patch.through)


class Grid:
    """Turns spectra into autocorrelations and back.

    Mixing independent signals multiplies their autocorrelations. That gives the mean spectrum
    of a nonlinearity's products exactly, with none of the scatter of a finite run of samples.
    """

    def __init__(self, width_hz: float) -> None:
        self.size = 1 << int(np.ceil(np.log2(width_hz / CELL_HZ + 16)))

    def correlation(self, offsets_hz: Floats, power: Floats) -> Complexes:
        cells = np.rint(offsets_hz / CELL_HZ).astype(np.int64) % self.size
        return np.fft.ifft(np.bincount(cells, power, self.size)) * self.size

    def patch(self, correlation: Complexes, center_hz: float) -> Patch:
        cells = np.fft.fftshift(np.fft.fft(correlation).real) / self.size
        return Patch.of(center_hz - (self.size + 1) * CELL_HZ / 2, CELL_HZ, np.maximum(cells, 0))
