"""What to sweep next in a range, until its verdict and its value are settled.

The windows that the prescan did not clear are swept with a narrower RBW until that is a third of
the window. Then they get more time, or a still narrower RBW, whichever their doubt calls for.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from rfconform.analysis.spectrum import Spectrum, ratio, to_db
from rfconform.emissions import constants as c
from rfconform.emissions.prescan_rbw import request_for
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.emissions.window_power import (
    Flags,
    Windows,
    finest_rbw_hz,
    is_final,
    is_wide,
    reach_hz,
    widest_final_rbw_hz,
)
from rfconform.sweeps.planner import SweepRequest, cost_s, snap_rbw_hz
from rfconform.sweeps.receive_path import ReceivePath


class FinalMeasurement:
    def __init__(self, measurement: RangeMeasurement, period_s: float, attenuation_db: float):
        self.measurement, self.period_s, self.attenuation_db = measurement, period_s, attenuation_db
        self.left_s = c.MOST_RANGE_S

    def next_requests(self, path: ReceivePath) -> list[SweepRequest]:
        """Empty when there is nothing more to learn, or it would take too long."""
        windows, undecided = self.measurement.windows, self.measurement.undecided
        assert windows
        doubtful = undecided | self.measurement.rivals
        choices = [doubtful, undecided]
        # One failure settles the verdict, so a likely one is measured before all else.
        estimate = (windows.level + windows.leakage * (not undecided.any())) * doubtful
        if estimate[top := int(np.argmax(estimate))] > 1:
            near_hz = self.measurement.scan_range.width_hz + reach_hz(windows.spectra[top])
            choices.insert(
                0, doubtful & (abs(windows.center_hz - windows.center_hz[top]) < near_hz)
            )
        for chosen in choices:
            closer = (self._closer(stretch, path) for stretch in self._stretches(chosen))
            requests = [request for request in closer if request]
            if 0 < (time_s := sum(map(cost_s, requests))) <= self.left_s:
                self.left_s -= time_s
                return requests
        return []

    def again(self, chosen: Flags, path: ReceivePath) -> list[SweepRequest]:
        """These windows as they were last swept, at the present attenuation."""
        return [self.same_as(stretch, path) for stretch in self._stretches(chosen)]

    def same_as(self, stretch: NDArray[np.intp], path: ReceivePath) -> SweepRequest:
        spectrum = self._windows.spectra[stretch[0]]
        request = self._request(stretch, spectrum.rbw_hz, path)
        dwell_s = max(request.dwell_s, spectrum.dwell_s)
        return replace(request, dwell_s=dwell_s, averages=max(len(spectrum.sweeps), 1))

    def quickly(self, stretch: NDArray[np.intp], path: ReceivePath) -> SweepRequest:
        """The same RBW, in one sweep that is only slow enough for a steady signal."""
        request = self._request(
            stretch, self._windows.spectra[stretch[0]].rbw_hz, path, steady=True
        )
        return replace(request, dwell_s=max(request.dwell_s, self._final_dwell_s))

    def _closer(self, stretch: NDArray[np.intp], path: ReceivePath) -> SweepRequest | None:
        windows, scan_range = self._windows, self.measurement.scan_range
        top = stretch[np.argmax(windows.level[stretch])]
        if windows.measured[top]:
            top = stretch[np.argmax(windows.upper[stretch])]
        spectrum: Spectrum = windows.spectra[top]
        rbw_hz = spectrum.rbw_hz
        rough_s = c.ROUGH_SAMPLES / max(scan_range.counted_hz, rbw_hz)
        only_scatters = (windows.level + windows.leakage)[stretch].max() < 1 / ratio(c.MARGIN_DB)
        if only_scatters and not spectrum.rbws_per_period and spectrum.dwell_s < rough_s / 2:
            # A search for steady emissions that was only too quick stays such a search.
            request = self._request(stretch, rbw_hz, path, steady=True)
            return replace(request, dwell_s=max(request.dwell_s, rough_s))
        if is_wide(spectrum, scan_range):
            rbw_hz = max(rbw_hz * c.FINAL_RBW_SHARE, scan_range.width_hz)
        elif not is_final(spectrum, scan_range) or (self.period_s and not spectrum.rbws_per_period):
            rbw_hz = min(rbw_hz, widest_final_rbw_hz(scan_range))
        else:
            return self._more_exact(stretch, top, path)
        return self._request(stretch, rbw_hz, path)

    def _more_exact(
        self, stretch: NDArray[np.intp], top: np.intp, path: ReceivePath
    ) -> SweepRequest | None:
        """A narrower RBW if leakage is the larger doubt, and otherwise more time."""
        windows, same = self._windows, self.same_as(stretch, path)
        finest_hz = finest_rbw_hz(self.measurement.scan_range.width_hz)
        narrower_hz = snap_rbw_hz(max(same.rbw_hz * c.FINAL_RBW_SHARE, finest_hz), path.abilities)
        leaks = to_db(1 + windows.leakage[top] / windows.level[top]) > windows.spread_db[top]
        if narrower_hz < same.rbw_hz and (leaks or windows.measured[top]):
            request = self._request(stretch, narrower_hz, path)
            return replace(request, dwell_s=max(request.dwell_s, same.dwell_s))
        if windows.measured[top] or same.averages >= c.TIME_STEP**3:
            return None
        if same.dwell_s * c.TIME_STEP < self._final_dwell_s:
            return replace(same, dwell_s=min(same.dwell_s * c.TIME_STEP**2, self._final_dwell_s))
        if same.averages > 1 and not same.period_s:  # steady noise, whose spread falls as √time
            slower = math.ceil((windows.spread_db[top] / c.REPEATABILITY_DB) ** 2)
            return replace(same, dwell_s=same.dwell_s * slower)
        return replace(same, averages=same.averages * c.TIME_STEP)

    def _stretches(self, chosen: Flags) -> list[NDArray[np.intp]]:
        """Runs of windows from one trace, joined across gaps that are not worth another sweep."""
        windows, which = self._windows, np.flatnonzero(chosen)
        spectra, width_hz = windows.spectra[which], self.measurement.scan_range.width_hz
        far_hz = np.array([width_hz + 2 * reach_hz(each) for each in spectra[1:]])
        apart = (np.diff(windows.center_hz[which]) > far_hz) | (spectra[1:] != spectra[:-1])
        return np.split(which, np.flatnonzero(apart) + 1) if len(which) else []

    def _request(
        self, stretch: NDArray[np.intp], rbw_hz: float, path: ReceivePath, *, steady: bool = False
    ) -> SweepRequest:
        """Out to half way to the next window on each side, which vouches for the rest."""
        at_hz, scan_range = self._windows.center_hz, self.measurement.scan_range
        low_hz = at_hz[max(stretch[0] - 1, 0) : stretch[0] + 1].mean()
        centers_hz = float(low_hz), float(at_hz[stretch[-1] : stretch[-1] + 2].mean())
        period_s = 0.0 if steady else self.period_s
        return request_for(scan_range, centers_hz, rbw_hz, period_s, path, self.attenuation_db)

    @property
    def _windows(self) -> Windows:
        assert self.measurement.windows
        return self.measurement.windows

    @property
    def _final_dwell_s(self) -> float:
        return c.FINAL_SAMPLES / self.measurement.scan_range.counted_hz
