"""What the analyzer adds of its own, by its typical figures, and so which attenuation to use.

These figures only steer. A wrong one costs bench time or leaves a check INCONCLUSIVE.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from rfconform.analysis.bursts import Bursts
from rfconform.analysis.spectrum import loss_db, to_db, to_mw
from rfconform.bench.bench_file import Route
from rfconform.bench.roles import AnalyzerAbilities, Floats
from rfconform.limits.requirements import Carrier
from rfconform.limits.scan_ranges import ScanRange

PEAK_DB = 10.0  # an OFDM signal's peaks over its mean
_UNDER_TOI_DB = 26.0  # a carrier this far under the intercept compresses by under 0.05 dB
_MOST_MIXER_DBM = -6.0  # its peaks then stay under the usual overload warning
_PREAMP_NOISE_DB, _PREAMP_GAIN_DB = -12.0, 20.0
_NEGLIGIBLE_DB = 13.0  # the analyzer's own power this far under a limit adds 0.2 dB to a reading


@dataclass(frozen=True, eq=False)
class ReceivePath:
    """The analyzer at the end of one route, with these carriers, if any, at the antenna port."""

    abilities: AnalyzerAbilities
    route: Route
    carriers: tuple[Carrier, ...]
    # Both are raised when the analyzer reports an overload: it may be the mixer's or the IF's.
    least_attenuation_db: float = 0.0
    peak_db: float = PEAK_DB
    bursts: Bursts = Bursts()  # noqa: RUF009  # it is frozen

    @cached_property
    def input_dbm(self) -> float:
        return input_dbm(self.route, self.carriers)

    @property
    def reference_level_dbm(self) -> float:
        return float(np.clip(np.ceil(self.input_dbm + self.peak_db), -30, 30))

    @property
    def noise_dbm_hz(self) -> float:
        """With no attenuation."""
        return self.abilities.noise_dbm_hz + _PREAMP_NOISE_DB * self.route.preamp

    @cached_property
    def attenuations_db(self) -> list[float]:
        """Those that keep the mixer linear."""
        mixer_dbm = min(self.abilities.toi_dbm - _UNDER_TOI_DB, _MOST_MIXER_DBM)
        linear_db = self.input_dbm + self._gain_db - mixer_dbm - 1e-6
        least_db = max(linear_db, self.least_attenuation_db)
        steps_db = self.abilities.attenuations_db
        return [step_db for step_db in steps_db if step_db >= least_db] or [steps_db[-1]]

    @cached_property
    def usual_attenuation_db(self) -> float:
        """The one with the most dynamic range beside the carrier."""
        if not self.carriers:
            return self.attenuations_db[0]
        carrier = self.carriers[-1]
        beside_hz = carrier.center_hz + carrier.bandwidth_hz
        residual_dbm = self.residual_dbm(beside_hz, carrier.bandwidth_hz, self.attenuations_db)
        return self.attenuations_db[int(np.argmin(residual_dbm))]

    def attenuation_for(self, scan_range: ScanRange) -> float:
        """The usual one where it will do, since every move costs time and wears the attenuator."""
        usual_db = self.usual_attenuation_db
        center_hz = self.probes_hz(scan_range)
        if self.headroom_db(scan_range, center_hz, usual_db).min() >= _NEGLIGIBLE_DB:
            return usual_db
        steps_db = np.array(self.attenuations_db)
        worst_db = self.headroom_db(scan_range, center_hz, steps_db[:, None]).min(axis=1)
        enough = np.flatnonzero(worst_db >= min(worst_db.max(), 2 * _NEGLIGIBLE_DB))
        return float(steps_db[enough[0]])

    def least_headroom_db(self, scan_range: ScanRange, attenuation_db: float) -> float:
        return float(self.headroom_db(scan_range, self.probes_hz(scan_range), attenuation_db).min())

    def headroom_db(
        self, scan_range: ScanRange, center_hz: ArrayLike, attenuation_db: ArrayLike
    ) -> Floats:
        """How far the analyzer's own power is under the limit."""
        residual_dbm = self.residual_dbm(center_hz, scan_range.width_hz, attenuation_db)
        return scan_range.limit_dbm(center_hz) - scan_range.guard_db - residual_dbm

    def residual_dbm(
        self, center_hz: ArrayLike, width_hz: float, attenuation_db: ArrayLike
    ) -> Floats:
        """Its noise, third-order regrowth and second harmonic in a band, referred to the port."""
        abilities, at_hz = self.abilities, np.asarray(center_hz, dtype=np.float64)
        attenuation_db = np.asarray(attenuation_db, dtype=np.float64)
        if not self.carriers:
            return self.noise_dbm(at_hz, width_hz, attenuation_db)
        low_hz, high_hz = self.carriers[0].span_hz[0], self.carriers[-1].span_hz[1]
        reach_hz = high_hz - low_hz
        share = min(1.0, 2 * width_hz / min(c.bandwidth_hz for c in self.carriers))
        mixer_dbm = self.input_dbm + self._gain_db - attenuation_db

        beside = (at_hz > low_hz - reach_hz) & (at_hz < high_hz + reach_hz)
        third_mw = to_mw(self.input_dbm + 2 * (mixer_dbm - abilities.toi_dbm))
        doubled = abs(at_hz - (low_hz + high_hz)) < reach_hz + width_hz
        second_mw = to_mw(self.input_dbm + mixer_dbm - abilities.shi_dbm + 3)
        distortion_mw = share * (beside * third_mw + doubled * second_mw)
        noise_mw = to_mw(self.noise_dbm(at_hz, width_hz, attenuation_db))
        return to_db(noise_mw + distortion_mw * to_mw(loss_db(self.route.loss, at_hz)))

    def noise_dbm(self, center_hz: ArrayLike, width_hz: float, attenuation_db: ArrayLike) -> Floats:
        """Its noise alone. It goes on between bursts, so a low duty raises it."""
        floor_mw_hz = to_mw(self.noise_dbm_hz + np.asarray(attenuation_db))
        noise_mw = (floor_mw_hz + to_mw(self.route.output_noise_dbm_hz)) * width_hz
        return to_db(noise_mw / self.bursts.duty) + loss_db(self.route.loss, center_hz)

    @property
    def _gain_db(self) -> float:
        return _PREAMP_GAIN_DB * self.route.preamp

    def probes_hz(self, scan_range: ScanRange) -> Floats:
        """Where a range's headroom can be least."""
        first_hz, last_hz = scan_range.centers_hz
        doubled_hz = [2 * carrier.center_hz for carrier in self.carriers]
        inner_hz = np.array([*doubled_hz, *self.route.loss.knots_hz])
        return np.append(
            inner_hz[(inner_hz > first_hz) & (inner_hz < last_hz)], scan_range.centers_hz
        )


def input_dbm(route: Route, carriers: tuple[Carrier, ...]) -> float:
    """The carriers' power at the analyzer. Where the loss is unknown, its least is assumed."""
    total_mw = 0.0
    for carrier in carriers:
        across_db = route.loss.at(np.linspace(*carrier.span_hz, 9))
        across_db = np.nan_to_num(across_db, nan=min(route.loss.values_db))
        total_mw += float(to_mw(carrier.power_dbm - across_db).mean())
    return float(to_db(total_mw))
