"""All that is known of one target: the best reading of each band, and which are still in doubt."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Floats
from rfconform.limits.requirements import Span
from rfconform.measure import scatter
from rfconform.measure.readings import Readings, finest_rbw_hz, read, supports
from rfconform.measure.spectrum import Spectrum
from rfconform.measure.targets import Target, without
from rfconform.results import Cause, Check, Verdict

Flags = NDArray[np.bool_]

NEAR = 2.0  # a reading within 3 dB of its limit is measured precisely
CONFIRMED_SAMPLES = 3000
CONFIRMED_SHARPNESS = 1 / 9
RATIO_SAMPLES = 2400  # with the reference carrier's own scatter, 2σ stays under 0.2 dB
_TENTH_DB = 10**0.01
_RIVAL = 10**0.04  # a band cannot displace the worst one unless it may be this much above it


@dataclass(frozen=True)
class Problem:
    """Why something was not measured. The reason ends with the remedy."""

    cause: Cause
    reason: str

    @property
    def verdict(self) -> Verdict:
        if self.cause == "excluded":
            return "NOT_APPLICABLE"
        broken = self.cause in ("instrument", "interferer", "transmitter")
        return "ERROR" if broken else "INCONCLUSIVE"

    def applied_to(self, check: Check) -> Check:
        return replace(check, verdict=self.verdict, cause=self.cause, reason=self.reason)


@dataclass(frozen=True, eq=False)
class Bands:
    """The best reading of each band, in order of frequency. Powers are fractions of the limit."""

    target: Target
    readings: list[Readings]
    source: NDArray[np.intp]  # which of the readings
    center_hz: Floats
    limit_mw: Floats
    level: Floats
    upper: Floats
    lower: Floats

    def _each(self, values: list[float]) -> Floats:
        return np.array(values)[self.source]

    @cached_property
    def accept(self) -> float:
        return float(10 ** (-self.target.guard_db / 10))

    @cached_property
    def samples(self) -> Floats:
        return self._each([readings.samples for readings in self.readings])

    @cached_property
    def precise(self) -> Flags:
        rms = self._each([not readings.spectrum.bound_only for readings in self.readings]) > 0
        return rms & (self.samples >= 0.97 * scatter.PRECISE_SAMPLES)

    @cached_property
    def confirmed(self) -> Flags:
        """Measured on its own, after it was picked: so not the lucky largest of many."""
        sharp = self._each([r.sharpness for r in self.readings]) <= CONFIRMED_SHARPNESS
        return self.precise & sharp & (self.samples >= CONFIRMED_SAMPLES)

    @cached_property
    def near(self) -> Flags:
        return np.maximum(self.level * NEAR, self.upper) > self.accept

    @cached_property
    def blurred(self) -> Flags:
        """Too much may have crossed the band's edges for its value to be good to 0.1 dB."""
        return self.near & (self.upper > self.level * _TENTH_DB)

    @cached_property
    def ceiling(self) -> Floats:
        """The most that each band can truly hold. A precise reading is taken as it stands."""
        lowest = [scatter.lowest(readings.samples) for readings in self.readings]
        precise = np.where(self.confirmed & ~self.blurred, self.level, self.upper)
        return np.where(self.precise, precise, self.upper / self._each(lowest))

    @cached_property
    def least(self) -> Floats:
        """The least that each band read, allowing for the luck of the largest of many."""
        highest = self._each([scatter.highest(r.samples, z=4.5) for r in self.readings])
        alone = self.confirmed | (self.precise & self.target.is_one_band)
        least = np.where(self.blurred, self.lower, np.maximum(self.lower, self.level * alone))
        return np.asarray((self.lower > 0) * least / np.where(alone, 1.0, highest))

    @cached_property
    def over(self) -> Flags:
        return self.least > 1 + 1e-9

    @cached_property
    def worst(self) -> int:
        """The band that the check reports."""
        score = self.level * np.where(self.confirmed, 1.0, 10**-0.03)
        return int(np.argmax(np.where(self.over, score, 0) if self.over.any() else score))

    @cached_property
    def open(self) -> Flags:
        """The bands on which more sweeping could change the verdict or the value."""
        best = self.level[self.confirmed].max(initial=0.0)
        two_sigma = 1 + 2 / np.sqrt(self.samples)
        doubt = self.near & (self.upper * two_sigma > best * _RIVAL)
        if not (self.over & self.confirmed).any():
            doubt |= self.ceiling > max(self.accept, min(best, 1.0))
        if self.target.always_precise:
            doubt |= self.samples < 0.97 * RATIO_SAMPLES
        finest_hz = 1.01 * finest_rbw_hz(self.target.width_hz)
        can_sharpen = self._each([r.spectrum.rbw_hz for r in self.readings]) > finest_hz
        matters = self.upper > min(best, self.accept)
        return np.where(self.confirmed, self.blurred & can_sharpen & matters, doubt)


class Survey:
    """Collects spectra for one target. What it concludes does not depend on their order."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.readings: list[Readings] = []
        self.too_sparse: list[Spectrum] = []
        self.problem: Problem | None = None  # what stopped its measurement
        self._bands: Bands | None = None

    def add(self, spectrum: Spectrum) -> None:
        if spectrum.high_hz <= self.target.low_hz or spectrum.low_hz >= self.target.high_hz:
            return
        if not supports(spectrum, self.target):
            self.too_sparse.append(spectrum)
        elif readings := read(spectrum, self.target):
            self.readings.append(readings)
            self._bands = None

    @property
    def gaps_hz(self) -> list[Span]:
        """The centres of bands that no spectrum holds."""
        first_hz, last_hz = self.target.centers_hz
        seen = [(r.center_hz[0] - 1, r.center_hz[-1] + 1) for r in self.readings]
        return without((first_hz - 0.5, last_hz + 0.5), seen)

    @property
    def bands(self) -> Bands | None:
        if self._bands is None and self.readings:
            self._bands = _best(self.target, self.readings)
        return self._bands


def _best(target: Target, readings: list[Readings]) -> Bands:
    ranked = sorted(readings, key=lambda each: each.rank, reverse=True)
    columns = []
    for number, each in enumerate(ranked):
        keep = np.ones(len(each.center_hz), dtype=bool)
        for better in ranked[:number]:
            reach_hz = better.center_hz[0] - 1e-3, better.center_hz[-1] + 1e-3
            keep[slice(*np.searchsorted(each.center_hz, reach_hz))] = False
        limit_mw = each.limit_mw[keep]
        fractions = (mw[keep] / limit_mw for mw in (each.level_mw, each.upper_mw, each.lower_mw))
        columns.append((np.full(len(limit_mw), number), each.center_hz[keep], limit_mw, *fractions))
    joined = [np.concatenate(column) for column in zip(*columns, strict=True)]
    if len(ranked) > 1:
        order = np.argsort(joined[1], kind="stable")
        joined = [column[order] for column in joined]
    return Bands(target, ranked, *joined)
