"""The interferers of the intermodulation test: where they stand, and how they are played."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfconform.analysis.spectrum import Spectrum, to_mw
from rfconform.bench.roles import Signal
from rfconform.formats.loss import Loss
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Carrier, Span
from rfconform.limits.scan_ranges import GUARD_BAND_HZ
from rfconform.messages import procedures as messages
from rfconform.problems import Problem
from rfconform.procedures.intermod import waveforms
from rfconform.results import InterfererKind

HIGHEST_ORDER = 5  # of the products that the prescan cannot miss
_HALF_DB = 10 * math.log10(2)
_CLEAR_OF_LEAKAGE_DB = 10.0
_SPAN_MARGIN_HZ = 0.4e6  # how far past its own width an interferer is looked at


@dataclass(frozen=True)
class Interferer:
    kind: InterfererKind
    centers_hz: tuple[float, ...]  # two for dual
    bandwidth_hz: float
    level_dbm: float  # at the port, at each centre
    least_remainder_hz: float = 0.0  # a channel with less left beside it is not judged
    test: str = "intermod"  # that of the checks which are made under it

    @property
    def center_hz(self) -> float:
        """That which its checks carry. For dual, the upper one."""
        return self.centers_hz[-1]

    @property
    def exclusions_hz(self) -> list[Span]:
        """What is not judged. Two tones stand on the very edges, so their band is wider."""
        half_hz = self.bandwidth_hz / 2 + GUARD_BAND_HZ * (self.kind == "two_tone")
        return [(center_hz - half_hz, center_hz + half_hz) for center_hz in self.centers_hz]

    @property
    def parts(self) -> list[tuple[float, float]]:
        """The frequency and the level at the port of each tone or carrier."""
        if self.kind != "two_tone":
            return [(center_hz, self.level_dbm) for center_hz in self.centers_hz]
        half_hz, each_dbm = self.bandwidth_hz / 2, self.level_dbm - _HALF_DB
        return [(self.center_hz - half_hz, each_dbm), (self.center_hz + half_hz, each_dbm)]

    def products_hz(self, carriers: Sequence[Carrier]) -> tuple[Span, ...]:
        """Where any sum or difference of up to five of its and the carriers' frequencies falls."""
        edges_hz = [
            hz for span in (*self.exclusions_hz, *(c.span_hz for c in carriers)) for hz in span
        ]
        low_hz, high_hz = min(edges_hz), max(edges_hz)
        return tuple(
            (added * low_hz - taken * high_hz, added * high_hz - taken * low_hz)
            for added in range(1, HIGHEST_ORDER + 1)
            for taken in range(min(added, HIGHEST_ORDER - added) + 1)
        )

    def span_hz(self, center_hz: float) -> Span:
        """That in which the analyzer looks for it."""
        half_hz = self.bandwidth_hz / 2 + _SPAN_MARGIN_HZ
        return center_hz - half_hz, center_hz + half_hz

    def settings(self, feeds: Sequence[Loss]) -> list[tuple[float, float]]:
        """Each generator's frequency and level. The level is NaN where its loss is not known."""
        parts = self.parts
        if len(parts) == len(feeds) or len(parts) == 1:
            return [
                (hz, dbm + float(feed.at(hz)))
                for (hz, dbm), feed in zip(parts, feeds, strict=False)
            ]
        (low_hz, each_dbm), (high_hz, _) = parts
        loss_db = float(feeds[0].at([low_hz, high_hz]).mean())
        return [((low_hz + high_hz) / 2, each_dbm + _HALF_DB + loss_db)]

    def signals(self, feeds: Sequence[Loss]) -> list[Signal]:
        """One for each generator that takes part."""
        settings = self.settings(feeds)
        if self.kind == "two_tone":
            waveform = waveforms.two_tone(self.bandwidth_hz) if len(settings) == 1 else None
        elif self.kind == "dual" and len(settings) == 1:
            waveform = waveforms.dual(self.centers_hz[1] - self.centers_hz[0], self.bandwidth_hz)
        else:
            waveform = waveforms.modulated(self.bandwidth_hz)
        return [Signal(hz, round(level_dbm, 2), waveform) for hz, level_dbm in settings]


def missing_interferer(
    interferer: Interferer,
    center_hz: float,
    before: Spectrum,
    now: Spectrum,
    carriers: Sequence[Carrier],
) -> Problem | None:
    """The port reflects some of the interferer, so the analyzer must see all of it arrive."""
    width_hz = interferer.bandwidth_hz
    if interferer.kind == "two_tone":
        offsets, strip_hz, share = np.array([-0.5, 0.5]), 0.12 * width_hz, 0.5
    else:
        offsets, strip_hz, share = np.linspace(-0.32, 0.32, 5), 0.16 * width_hz, 0.18
    at_hz = center_hz + offsets * width_hz
    for carrier in carriers:
        at_hz = at_hz[abs(at_hz - carrier.center_hz) > (carrier.bandwidth_hz + strip_hz) / 2]
    was_mw, now_mw = (s.band_mw(at_hz - strip_hz / 2, at_hz + strip_hz / 2) for s in (before, now))
    # Under a transmitter's own gross leakage a reflection cannot show.
    could_show = was_mw < share * to_mw(interferer.level_dbm - _CLEAR_OF_LEAKAGE_DB)
    if not (could_show & (now_mw < 1.5 * was_mw)).any():
        return None
    return Problem("interferer", messages.INTERFERER_NOT_SEEN(at=format_hz(center_hz)))
