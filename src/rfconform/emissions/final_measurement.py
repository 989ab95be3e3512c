"""What to sweep next for one target, until its verdict and its value are settled.

Bands in doubt are swept more slowly. The worst is then measured again on its own, with a narrow
RBW. If it is over the limit, the attenuation is stepped to learn whose power it is.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum, to_db, to_mw
from rfconform.emissions.attenuator_step_test import split_by_source
from rfconform.emissions.prescan_rbw import FIRST_SAMPLES, prescan_requests
from rfconform.emissions.range_measurement import NEAR, RangeMeasurement, Windows
from rfconform.emissions.rbw_leakage import finest_rbw_hz
from rfconform.emissions.readings import FINE, Readings
from rfconform.sweeps.planner import SweepRequest, cost_s, joined, snap_rbw_hz
from rfconform.sweeps.receive_path import ReceivePath

MAX_ROUNDS = 40  # of dwelling, for one target
_LAST_ROUNDS = 6  # after those, to learn whose power a failure is
MAX_ROUND_S = 900.0  # of sweeping for one target; past that it stays INCONCLUSIVE
_CONFIRM_SAMPLES = 6000
_CANDIDATE_SAMPLES = 50  # with fewer, the largest reading says little about which band is worst
_NEAR_STEP_DB, _FAR_STEP_DB = 6, 24  # the first shows distortion, and the second noise
_EDGE_TONE_BLUR = 0.4  # more than this is a tone on a band's edge; less may be only a steep slope
_MOST_ATTENUATIONS = 3  # that are tried for one target
_PATIENCE = 8  # how much more slowly the steps are swept again, where they only just fall short


class FinalMeasurement:
    def __init__(self, measurement: RangeMeasurement, path: ReceivePath, *, fast: bool) -> None:
        self.measurement = measurement
        self.fast = fast
        self.attenuation_db = path.attenuation_for(measurement.scan_range)
        self._tried_db = [self.attenuation_db]
        self._patient = False
        self._rounds = 0
        self._done: Windows | None = None

    def next(self, path: ReceivePath) -> list[SweepRequest]:
        """Empty when there is nothing more to learn."""
        self.attenuation_db = max(self.attenuation_db, path.attenuations_db[0])
        bands = self.measurement.bands
        spent = self._rounds >= MAX_ROUNDS + _LAST_ROUNDS
        if self.measurement.problem or spent or (bands and bands is self._done):
            return []
        if bands is None or self.measurement.gaps_hz:
            first = prescan_requests(
                self.measurement.scan_range, path, self.attenuation_db, fast=self.fast
            )
            self._rounds += 1
            return first if self._rounds == 1 else []
        requests = self._whose(bands, path)
        if requests is None and self._rounds < MAX_ROUNDS:
            requests = self._refine(bands, path)
        if not requests or sum(map(cost_s, requests)) > MAX_ROUND_S:
            self._done = bands
            return []
        self._rounds += 1
        return requests

    def can_use(self, spectrum: Spectrum) -> bool:
        """A sweep that was made for another target."""
        scan_range = self.measurement.scan_range
        if spectrum.high_hz <= scan_range.low_hz or spectrum.low_hz >= scan_range.high_hz:
            return False
        widest_hz = min(scan_range.skirt_free_rbws_hz) if scan_range.is_one_band else math.inf
        return spectrum.rbw_hz <= 1.001 * (
            scan_range.override.rbw_hz or min(widest_hz, scan_range.width_hz)
        )

    def _whose(self, bands: Windows, path: ReceivePath) -> list[SweepRequest] | None:
        """For a confirmed reading over the limit. None once it is known to be the transmitter's."""
        worst = bands.worst
        unsettled = bands.open[worst] and self._rounds < MAX_ROUNDS
        if not (bands.over[worst] and bands.confirmed[worst]) or unsettled:
            return None
        base = bands.readings_at(worst)
        base_db = base.attenuation_db
        again = self._again(base)
        shares = split_by_source(bands)
        if shares is None:
            return _stepped(again, path, bands.level[worst] < NEAR)
        if shares.surely_transmitter > 1:
            return None
        if shares.transmitter > 1 and shares.noise < 1 and not self._patient:
            self._patient = True
            slow = replace(again, samples_per_hz=_PATIENCE * again.samples_per_hz)
            # The steps have a little less time than their base, which must outrank them.
            steps = _stepped(replace(slow, samples_per_hz=0.95 * slow.samples_per_hz), path, True)
            return [slow, *steps]

        steps_db = np.array(path.attenuations_db)
        gain = 10 ** ((steps_db - base_db) / 10)
        typical = to_mw(-path.headroom_db(bands.scan_range, bands.center_hz[worst], steps_db))
        own = np.maximum(shares.noise * gain + shares.distortion / gain, typical)
        better_db = float(steps_db[np.argmin(own)])
        if better_db in self._tried_db or len(self._tried_db) >= _MOST_ATTENUATIONS:
            return []
        self._tried_db.append(better_db)
        self.attenuation_db = better_db
        return [replace(again, attenuation_db=better_db, samples_per_hz=1.2 * again.samples_per_hz)]

    def _again(self, readings: Readings) -> SweepRequest:
        """The very same sweep, with a little less time so as not to outrank it."""
        settings, per_hz = readings.spectrum.settings, 0.98 * readings.spectrum.samples_per_hz
        low_hz, high_hz, rbw_hz = settings.start_hz, settings.stop_hz, settings.rbw_hz
        whole_hz = high_hz - low_hz
        return SweepRequest(
            low_hz, high_hz, whole_hz, rbw_hz, per_hz, readings.attenuation_db, 4, alone=True
        )

    def _refine(self, bands: Windows, path: ReceivePath) -> list[SweepRequest]:
        if not bands.open.any():
            return []
        top = int(np.argmax(np.where(bands.open, bands.level, -1)))
        ready = bands.confirmed | (bands.precise & bands.near) | bands.scan_range.always_precise
        # An early look at the likely worst band shows which others need no more time.
        likely = bands.near[top] and bands.readings_at(top).swept_samples >= _CANDIDATE_SAMPLES
        if ready[top] or (likely and not bands.best and not bands.scan_range.is_one_band):
            return [self._confirm(bands, top, path)]
        return self._slower(bands, np.flatnonzero(bands.open & ~ready), path)

    def _confirm(self, bands: Windows, top: int, path: ReceivePath) -> SweepRequest:
        width_hz, top_hz = bands.scan_range.width_hz, float(bands.center_hz[top])
        known, samples = bands.readings_at(top), float(_CONFIRM_SAMPLES)
        rbw_hz = min(known.spectrum.rbw_hz, width_hz / 10)
        if known.in_skirt:
            rbw_hz = min(rbw_hz, *bands.scan_range.skirt_free_rbws_hz)
        if bands.confirmed[top]:
            low_hz = max(known.center_hz[0], top_hz - width_hz)
            high_hz = min(known.center_hz[-1], top_hz + width_hz)
            if bands.can_sharpen[top]:
                blur = bands.upper[top] / bands.level[top] - 1
                rbw_hz /= 10 if blur > _EDGE_TONE_BLUR else 3
                rbw_hz = max(rbw_hz, finest_rbw_hz(width_hz))
            else:  # noise that fills only part of the band
                samples = (
                    1.5 * repeatability.PRECISE_SAMPLES * known.swept_samples / bands.samples[top]
                )
        else:  # every band that holds the same tone; the high power picks those that hold it all
            around = abs(bands.center_hz - top_hz) <= width_hz
            weights = np.minimum(bands.level[around] / bands.level[top], 1) ** 8
            middle_hz = float(np.average(bands.center_hz[around], weights=weights))
            middle_hz = min(max(middle_hz, top_hz - width_hz / 2), top_hz + width_hz / 2)
            low_hz, high_hz = middle_hz - 0.6 * width_hz, middle_hz + 0.6 * width_hz
        request = self._around(low_hz, high_hz, snap_rbw_hz(rbw_hz, path.abilities))
        return replace(request, samples_per_hz=self._outranking(known, samples))

    def _slower(
        self, bands: Windows, doubtful: NDArray[np.intp], path: ReceivePath
    ) -> list[SweepRequest]:
        """Each cluster of bands in doubt, for as long as its margin needs."""
        apart = np.diff(bands.center_hz[doubtful]) > 4 * bands.scan_range.width_hz
        requests: list[SweepRequest] = []
        for cluster in np.split(doubtful, np.flatnonzero(apart & (np.diff(doubtful) > 1)) + 1):
            request = self._cluster(bands, cluster, path)
            if requests and cost_s(both := joined(requests[-1], request)) < cost_s(
                requests[-1]
            ) + cost_s(request):
                requests[-1] = both
            else:
                requests.append(request)
        return requests

    def _cluster(
        self, bands: Windows, cluster: NDArray[np.intp], path: ReceivePath
    ) -> SweepRequest:
        scan_range = bands.scan_range
        known = [bands.readings[number] for number in np.unique(bands.source[cluster])]
        best = max(known, key=lambda readings: readings.swept_samples)
        swept = 1.0 if best.wide else best.swept_samples  # a wide RBW's samples are of other bands
        level = (
            float(np.median(bands.level[cluster])) / scan_range.accepted / max(best.sharpness, 1)
        )
        samples = max(repeatability.samples_to_clear(abs(float(to_db(level)))), 4 * swept)
        if swept < _CANDIDATE_SAMPLES:  # too few to show the margin, so first a short sweep
            samples = min(samples, FIRST_SAMPLES)
        else:  # where only part of each band's samples count, it takes more than in proportion
            counting = max(float(np.median(bands.samples[cluster])) / swept, 0.2)
            samples = min(samples, repeatability.PRECISE_SAMPLES / counting**1.3)
        rbw_hz = min(scan_range.width_hz, *(readings.spectrum.rbw_hz for readings in known))
        if bands.near[cluster].any() and not best.wide:
            rbw_hz = min(rbw_hz, FINE * scan_range.width_hz)
        # Out to the settled bands on each side, so that no sliver is left between sweeps.
        ends = max(cluster[0] - 1, 0), min(cluster[-1] + 1, len(bands.center_hz) - 1)
        low_hz, high_hz = bands.center_hz[ends[0]], bands.center_hz[ends[1]]
        request = self._around(low_hz, high_hz, snap_rbw_hz(rbw_hz, path.abilities), fringe=0)
        return replace(
            request, samples_per_hz=self._outranking(best, samples, 1.3), points_per_rbw=2
        )

    def _around(
        self, low_hz: float, high_hz: float, rbw_hz: float, fringe: float = 2
    ) -> SweepRequest:
        """For the bands centred in a range. The fringe shows what lies just outside them."""
        scan_range = self.measurement.scan_range
        first_hz, last_hz = scan_range.centers_hz
        reach_hz = scan_range.width_hz / 2 + fringe * rbw_hz
        return SweepRequest(
            low_hz=float(max(low_hz, first_hz)) - reach_hz,
            high_hz=float(min(high_hz, last_hz)) + reach_hz,
            width_hz=scan_range.width_hz,
            rbw_hz=rbw_hz,
            samples_per_hz=0.0,
            attenuation_db=self.attenuation_db,
            points_per_rbw=4,
            span_hz=scan_range.override.span_hz or math.inf,
            alone=fringe > 0 or scan_range.override.shapes_sweeps,
        )

    def _outranking(self, known: Readings, samples: float, more: float = 1.05) -> float:
        """As samples per hertz: more than in the sweep that it replaces, unless that was wide."""
        least = 0.0 if known.wide else more * known.swept_samples
        return max(samples, least) / self.measurement.scan_range.counted_hz


def _stepped(sweep: SweepRequest, path: ReceivePath, marginal: bool) -> list[SweepRequest]:
    """The same sweep at two higher attenuations. Empty if the attenuator has none."""
    base_db = sweep.attenuation_db
    higher_db = [step for step in path.attenuations_db if step >= base_db + _NEAR_STEP_DB]
    if len(higher_db) < 2:
        return []
    far_db = next((db for db in higher_db[1:] if db >= base_db + _FAR_STEP_DB), higher_db[-1])
    quick = replace(sweep, samples_per_hz=sweep.samples_per_hz / 8)
    return [
        replace(quick, attenuation_db=far_db),
        replace(sweep if marginal else quick, attenuation_db=higher_db[0]),
    ]
