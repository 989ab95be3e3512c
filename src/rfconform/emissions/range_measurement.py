"""All that is known of one range: the last reading of each window, and which are still in doubt."""

from dataclasses import dataclass

import numpy as np

from rfconform.analysis.spectrum import Spectrum, ratio, to_mw
from rfconform.bench.roles import Floats
from rfconform.emissions import constants as c
from rfconform.emissions.window_power import Flags, Windows, read, supports
from rfconform.limits.intervals import without
from rfconform.limits.requirements import Span
from rfconform.limits.scan_ranges import ScanRange
from rfconform.problems import Problem


@dataclass(frozen=True)
class Shares:
    """What is not the transmitter's emission in the worst window, as fractions of its limit."""

    noise: float
    distortion: float
    noise_as_read: float = 0.0  # without the allowance for the step test's own errors
    in_pauses: float = 0.0  # all that comes between bursts, the analyzer's noise too
    duty: float = 1.0

    def emission_in(self, level: float) -> float:
        return level - self.noise - self.distortion

    def emission_in_bursts(self, level: float) -> float:
        return level - self.in_pauses - self.noise * self.duty - self.distortion


class RangeMeasurement:
    def __init__(self, scan_range: ScanRange) -> None:
        self.scan_range = scan_range
        self.readings: list[Windows] = []  # each trace's, in order
        self.windows: Windows | None = None  # where they overlap, the later one's
        self.too_sparse: list[Spectrum] = []
        self.shares: Shares | None = None  # from the attenuator step test
        self.problem: Problem | None = None  # what stopped its measurement

    def add(self, spectrum: Spectrum, within_hz: Span | None = None) -> None:
        """Its windows replace those read before. With `within_hz`, only those centred there."""
        (first_hz, last_hz), half_hz = self.scan_range.centers_hz, self.scan_range.width_hz / 2
        low_hz, high_hz = within_hz or (first_hz, last_hz)
        first_hz = max(first_hz, low_hz, spectrum.low_hz + half_hz)
        last_hz = min(last_hz, high_hz, spectrum.high_hz - half_hz)
        if last_hz < first_hz - 1:
            return
        if not supports(spectrum, self.scan_range):
            self.too_sparse.append(spectrum)
            return
        new = read(spectrum, self.scan_range, (first_hz, max(first_hz, last_hz)))
        self.readings.append(new)
        if old := self.windows:
            start, stop = np.searchsorted(old.center_hz, (first_hz - 1, last_hz + 1))
            parts = old[:start], new, old[stop:]
            columns = zip(*(vars(each).values() for each in parts), strict=True)
            new = Windows(*map(np.concatenate, columns))
        self.windows = new

    @property
    def gaps_hz(self) -> list[Span]:
        """The centres of windows that no trace holds."""
        first_hz, last_hz = self.scan_range.centers_hz
        seen = [(each.center_hz[0] - 2, each.center_hz[-1] + 2) for each in self.readings]
        return without((first_hz - 1, last_hz + 1), seen)

    @property
    def worst(self) -> int:
        """The window that the check reports: one that fails, or else the highest bound."""
        windows = self._windows
        over = windows.lower > 1
        if over.any():
            return int(np.argmax(windows.level * (over & (windows.measured | (not self._failed)))))
        if windows.upper.max() > self.scan_range.accepted or self._displaces(windows.upper).any():
            return int(np.argmax(windows.upper))
        return int(np.argmax(windows.level * windows.measured))

    @property
    def undecided(self) -> Flags:
        """The windows that could change the verdict."""
        most = max(self.scan_range.aim, min(self._highest, 1))
        return (self._windows.upper > most) & (not self._failed)

    @property
    def rivals(self) -> Flags:
        """The windows that could change the value."""
        windows, scan_range = self._windows, self.scan_range
        if self._failed:  # the verdict stands, so an estimate will do in place of a bound
            estimate = (windows.level + windows.leakage) / to_mw(windows.spread_db)
            higher = estimate > self._highest
            return np.where(windows.measured, self._displaces(windows.upper), higher)
        near = scan_range.aim / np.where(windows.wide, ratio(c.WIDE_MARGIN_DB), ratio(c.MARGIN_DB))
        rough = ~windows.measured & scan_range.always_precise
        return np.asarray(rough | (self._displaces(windows.upper) & (windows.upper > near)))

    def _displaces(self, levels: Floats) -> Flags:
        """Whether each is clearly above the highest measured value."""
        windows = self._windows
        room = to_mw(np.where(windows.measured, c.LEAKAGE_DB, 2 * c.REPEATABILITY_DB))
        # A window that overlaps the highest holds the same emission, so an estimate will do.
        highest_hz = windows.center_hz[np.argmax(windows.level * windows.measured)]
        overlaps = abs(windows.center_hz - highest_hz) < self.scan_range.width_hz
        overlaps &= ~windows.measured & ~windows.wide & (self._highest > 0)
        levels = np.where(overlaps, windows.level + windows.leakage, levels)
        return np.asarray(levels > self._highest * room)

    @property
    def _windows(self) -> Windows:
        assert self.windows
        return self.windows

    @property
    def _failed(self) -> bool:
        return bool(((self._windows.lower > 1) & self._windows.measured).any())

    @property
    def _highest(self) -> float:
        return float(self._windows.level.max(where=self._windows.measured, initial=0.0))
