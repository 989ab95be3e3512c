"""All that is known of one target: the best reading of each band, and which are still in doubt."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.roles import Floats
from rfconform.emissions.rbw_leakage import finest_rbw_hz
from rfconform.emissions.readings import Readings, read, supports
from rfconform.limits.intervals import without
from rfconform.limits.requirements import Span
from rfconform.limits.scan_ranges import ScanRange
from rfconform.problems import Problem

Flags = NDArray[np.bool_]

NEAR = 2.0  # a reading within 3 dB of its limit is measured precisely
CONFIRMED_SAMPLES = 4000
CONFIRMED_SHARPNESS = 1 / 9
_TENTH_DB = 10**0.01
_LUCK = 10**0.03  # about what the largest of many precise readings gains by chance
_RIVAL = 10**0.04  # a band cannot displace the worst one unless it may be this much above it


@dataclass(frozen=True, eq=False)
class Windows:
    """The best reading of each band, in order of frequency. Powers are fractions of the limit."""

    scan_range: ScanRange
    readings: list[Readings]
    steps: list[Readings]  # of the attenuation; they count only in attribution
    source: NDArray[np.intp]  # which of the readings
    center_hz: Floats
    limit_mw: Floats
    level: Floats
    upper: Floats
    lower: Floats
    steady: Floats
    samples: Floats

    def readings_at(self, band: int) -> Readings:
        return self.readings[int(self.source[band])]

    def _where(self, holds: Callable[[Readings], bool]) -> Flags:
        return np.array([holds(readings) for readings in self.readings])[self.source]

    @cached_property
    def precise(self) -> Flags:
        """A ratio needs a few more samples, for its reference scatters too.

        Any other band may have a few less, since an analyzer rounds its sweep time.
        """
        share = 1.1 if self.scan_range.always_precise else 0.96
        enough = self.samples >= share * repeatability.PRECISE_SAMPLES
        return self._where(lambda r: not r.spectrum.bound_only) & enough

    @cached_property
    def confirmed(self) -> Flags:
        """Measured on its own, after it was picked: so not the lucky largest of many."""
        return self._where(
            lambda r: (
                not r.spectrum.bound_only
                and r.sharpness <= CONFIRMED_SHARPNESS
                and r.swept_samples >= CONFIRMED_SAMPLES
            )
        )

    @cached_property
    def near(self) -> Flags:
        return self.upper * NEAR > self.scan_range.accepted

    @cached_property
    def blurred(self) -> Flags:
        """Too much may have crossed the band's edges for its value to be good to 0.1 dB."""
        return self.upper > self.level * _TENTH_DB

    @cached_property
    def exact(self) -> Flags:
        """Taken as it stands, against the limit."""
        return self.precise & ~self.blurred & (self.confirmed | self.scan_range.is_one_band)

    @cached_property
    def upper_bound(self) -> Floats:
        """The most that each band can truly hold."""
        scattered = self.steady + (self.upper - self.steady) / repeatability.lowest(
            self._scattering
        )
        rough = np.where(self.precise, self.upper, scattered)
        return np.where(self.exact, self.level, rough)

    @cached_property
    def least(self) -> Floats:
        """The least that each band can truly hold, though it be the luckiest of many."""
        if self.level.max() <= 1:
            return np.zeros_like(self.level)
        luck = np.where(
            self.precise & self.confirmed, 1, repeatability.highest(self._scattering, z=4.5)
        )
        steady = np.minimum(self.steady, self.lower)
        rough = steady + (self.lower - steady) / luck
        return np.where(self.exact & (self.lower > 0), self.level, rough)

    @cached_property
    def _scattering(self) -> Floats:
        """The samples of what is not steady. Beside a tone, that is a flat floor."""
        swept = np.array([readings.swept_samples for readings in self.readings])
        return np.where(self.steady > 0, swept[self.source], self.samples)

    @cached_property
    def over(self) -> Flags:
        return self.least > 1 + 1e-9

    @cached_property
    def worst(self) -> int:
        """The band that the check reports."""
        # Many lucky bands may read above a confirmed failure; only one that surely is displaces it.
        unconfirmed = self.least if (self.over & self.confirmed).any() else self.level / _LUCK
        score = np.where(self.confirmed, self.level, unconfirmed)
        return int(np.argmax(np.where(self.over, score, 0) if self.over.any() else score))

    @cached_property
    def best(self) -> float:
        """The highest confirmed level."""
        return float(self.level[self.confirmed].max(initial=0.0))

    @cached_property
    def can_sharpen(self) -> Flags:
        finest_hz = 1.01 * finest_rbw_hz(self.scan_range.width_hz)
        return self.blurred & self._where(lambda r: r.spectrum.rbw_hz > finest_hz)

    @cached_property
    def open(self) -> Flags:
        """The bands on which more sweeping could change the verdict or the value."""
        scan_range, best = self.scan_range, self.best
        could_be = self.upper * (1 + 2 / np.sqrt(self.samples))  # 2σ up
        unsure = self.upper_bound > max(scan_range.accepted, min(best, 1.0))
        unsure &= not (self.over & self.confirmed).any()
        rival = self.near & (could_be > best * _RIVAL)
        # Of a confirmed band there is more to learn only if its reading is blurred or scattered.
        leads = unsure | (self.near & (could_be >= best))
        rough = self.can_sharpen | (~self.precise & (self.least < NEAR))
        doubt = np.where(self.confirmed, leads & rough, unsure | rival)
        return doubt | (scan_range.always_precise & (self.can_sharpen | ~self.precise))


class RangeMeasurement:
    """Collects spectra for one target. What it concludes does not depend on their order."""

    def __init__(self, scan_range: ScanRange) -> None:
        self.scan_range = scan_range
        self.readings: list[Readings] = []
        self.too_sparse: list[Spectrum] = []
        self.problem: Problem | None = None  # what stopped its measurement
        self._bands: Windows | None = None

    def add(self, spectrum: Spectrum) -> None:
        if spectrum.high_hz <= self.scan_range.low_hz or spectrum.low_hz >= self.scan_range.high_hz:
            return
        if not supports(spectrum, self.scan_range):
            self.too_sparse.append(spectrum)
        elif readings := read(spectrum, self.scan_range):
            self.readings.append(readings)
            self._bands = None

    @property
    def gaps_hz(self) -> list[Span]:
        """The centres of bands that no spectrum holds."""
        first_hz, last_hz = self.scan_range.centers_hz
        seen = [(r.center_hz[0] - 1, r.center_hz[-1] + 1) for r in self.readings]
        return without((first_hz - 0.5, last_hz + 0.5), seen)

    @property
    def bands(self) -> Windows | None:
        if self._bands is None and self.readings:
            self._bands = _best(self.scan_range, self.readings)
        return self._bands


def _best(scan_range: ScanRange, readings: list[Readings]) -> Windows:
    least_db = min(each.attenuation_db for each in readings)
    raised = (each for each in readings if each.attenuation_db > least_db)
    steps = [each for each in raised if any(map(each.is_step_of, readings))]
    ranked = sorted((e for e in readings if e not in steps), key=lambda e: e.rank, reverse=True)
    reaches_hz = np.array([each.center_hz[[0, -1]] for each in ranked]) + np.array([-1e-3, 1e-3])
    columns = []
    for number, each in enumerate(ranked):
        keep = np.ones(len(each.center_hz), dtype=bool)
        better = np.searchsorted(each.center_hz, reaches_hz[:number])
        for first, last in better[better[:, 0] < better[:, 1]]:
            keep[first:last] = False
        limit_mw = each.limit_mw[keep]
        powers_mw = each.level_mw, each.upper_mw, each.lower_mw, each.steady_mw
        fractions = (mw[keep] / limit_mw for mw in powers_mw)
        source = np.full(len(limit_mw), number)
        columns.append((source, each.center_hz[keep], limit_mw, *fractions, each.samples[keep]))
    joined = [np.concatenate(column) for column in zip(*columns, strict=True)]
    if len(ranked) > 1:
        order = np.argsort(joined[1], kind="stable")
        joined = [column[order] for column in joined]
    return Windows(scan_range, ranked, steps, *joined)
