"""A trace referred to the antenna port, and the power in any band of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from rfconform.bench.roles import Floats
from rfconform.formats.loss import Loss
from rfconform.results import Settings


def to_mw(level_dbm: ArrayLike) -> Floats:
    return np.exp(np.asarray(level_dbm, dtype=np.float64) * (math.log(10) / 10))


def ratio(level_db: float) -> float:
    return float(10 ** (level_db / 10))


def to_db(power: ArrayLike) -> Floats:
    return 10 * np.log10(np.maximum(np.asarray(power, dtype=np.float64), 1e-30))


def loss_db(loss: Loss, frequency_hz: ArrayLike) -> Floats:
    """For a sweep's fringe, which may reach past the loss table. No band is judged there."""
    if not loss.knots_hz:
        return loss.at(frequency_hz)
    return loss.at(np.clip(np.asarray(frequency_hz, dtype=np.float64), loss.low_hz, loss.high_hz))


@dataclass(frozen=True, eq=False)
class Spectrum:
    frequency_hz: Floats
    level_mw: Floats  # in the resolution bandwidth
    step_hz: float
    noise_bandwidth_hz: float
    dwell_s: float  # the time that the filter takes to move by one RBW
    bound_only: bool  # a detector other than RMS: it can prove a pass, never a failure
    settings: Settings
    loss: Loss
    residual_noise_dbm_hz: (
        float  # the bench's, at the input, that no step of attenuation will reveal
    )
    floor_dbm_hz: float = -math.inf  # the analyzer's, at the input, by its typical figure
    saved: bool = False  # read from a file, so it cannot be swept again
    mixed: bool = False  # joined from unlike RBWs, so only sums of its bins are true
    # How far the filter moved in one signal period. 0 where emissions are assumed to be steady.
    rbws_per_period: float = 0.0
    sweeps: tuple["Spectrum", ...] = ()  # those of which it is the mean

    @property
    def rbw_hz(self) -> float:
        return self.settings.rbw_hz

    @property
    def is_dense(self) -> bool:
        """No emission can hide between its points, whatever the detector."""
        return self.step_hz <= 1.01 * self.rbw_hz

    @cached_property
    def low_hz(self) -> float:
        """The end bins reach half a step out; a little more forgives rounded frequencies."""
        first_hz, second_hz = map(float, self.frequency_hz[:2])
        return first_hz - 0.6 * (second_hz - first_hz)

    @cached_property
    def high_hz(self) -> float:
        before_hz, last_hz = map(float, self.frequency_hz[-2:])
        return last_hz + 0.6 * (last_hz - before_hz)

    @cached_property
    def edges_hz(self) -> Floats:
        at_hz = self.frequency_hz
        first_hz, last_hz = 1.5 * at_hz[0] - at_hz[1] / 2, 1.5 * at_hz[-1] - at_hz[-2] / 2
        return np.concatenate(([first_hz], (at_hz[1:] + at_hz[:-1]) / 2, [last_hz]))

    @cached_property
    def cumulative_mw(self) -> Floats:
        """Power below each bin edge: level × bin width over the filter's noise bandwidth."""
        bins_mw = self.level_mw * np.diff(self.edges_hz) / self.noise_bandwidth_hz
        return np.concatenate(([0.0], np.cumsum(bins_mw)))

    def band_mw(self, low_hz: ArrayLike, high_hz: ArrayLike) -> Floats:
        """Power between two frequencies. Bins at the ends count in part."""
        below_high, below_low = (
            np.interp(np.asarray(at_hz, dtype=np.float64), self.edges_hz, self.cumulative_mw)
            for at_hz in (high_hz, low_hz)
        )
        return np.asarray(below_high - below_low)

    def strips_mw(self, *cuts_hz: Floats) -> list[Floats]:
        """The power between each cut and the next. Past an end, the trace is its mirror image."""
        edges_hz, cumulative_mw = self.edges_hz, self.cumulative_mw

        def below_mw(at_hz: Floats) -> Floats:
            power_mw: Floats = np.interp(at_hz, edges_hz, cumulative_mw)
            for end, past in (0, at_hz < edges_hz[0]), (-1, at_hz > edges_hz[-1]):
                image_mw = np.interp(2 * edges_hz[end] - at_hz[past], edges_hz, cumulative_mw)
                power_mw[past] = 2 * cumulative_mw[end] - image_mw
            return power_mw

        return [abs(after - before) for before, after in pairwise(map(below_mw, cuts_hz))]

    def over_one_period(self) -> "Spectrum":
        """Each point as the mean over one signal period, so that what recurs looks steady."""
        moved_hz, at_hz = self.rbws_per_period * self.rbw_hz, self.frequency_hz
        if moved_hz <= self.step_hz:
            return self
        (power_mw,) = self.strips_mw(at_hz - moved_hz / 2, at_hz + moved_hz / 2)
        return replace(self, level_mw=power_mw / moved_hz * self.noise_bandwidth_hz)

    def part(self, low_hz: float, high_hz: float) -> "Spectrum":
        """The bins round a range, so that a carrier elsewhere does not swamp their sum."""
        first, last = np.searchsorted(self.frequency_hz, (low_hz, high_hz))
        keep = slice(max(first - 2, 0), last + 2)
        return replace(self, frequency_hz=self.frequency_hz[keep], level_mw=self.level_mw[keep])

    def settings_at(self, frequency_hz: float) -> Settings:
        return replace(self.settings, loss_db=round(float(loss_db(self.loss, frequency_hz)), 3))


def averaged(sweeps: Sequence[Spectrum]) -> Spectrum:
    """The mean power of those that have the settings of the last."""
    alike = tuple(each for each in sweeps if each.settings == sweeps[-1].settings)
    if len(alike) == 1:
        return alike[0]
    mean_mw = np.mean([each.level_mw for each in alike], axis=0)
    return replace(alike[-1], level_mw=mean_mw, sweeps=alike)
