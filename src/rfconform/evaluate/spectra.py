"""Traces that an analyzer saved, as spectra that claim no more than their settings can show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, permutations

import numpy as np

from rfconform.analysis import repeatability
from rfconform.analysis.spectrum import Spectrum, loss_db, to_db, to_mw
from rfconform.bench.bench_file import MAIN
from rfconform.bench.roles import Floats
from rfconform.emissions.constants import PRESCAN_RBWS_PER_PERIOD
from rfconform.formats.loss import Loss
from rfconform.formats.traces.saved import SavedTrace
from rfconform.limits.requirements import Span
from rfconform.results import Settings

AC_COUPLED_BELOW_HZ = 10e6
_LOG_AVERAGE_DB = 2.51  # the most that averaging the logs or the volts of noise reads low
_NOISIEST_DBM_HZ = -140.0  # no analyzer's floor is above this, attenuation aside
_USUAL_ATTENUATION_DB = 10.0
_READ_LOW = {"min", "quasi-peak", "normal", "min hold"}  # by no known amount
_RIPPLE_DB = 3.0  # of an analyzer's floor
_LEAST_CELLS = 8  # fewer independent readings say too little of a trace's scatter
_SMOOTHEST_DB = 0.005  # files round their levels


def reads_low(trace: SavedTrace) -> str | None:
    """The setting, if any, for which the trace can prove nothing."""
    return next((word for word in (trace.detector, trace.trace_mode) if word in _READ_LOW), None)


def rbws_per_period(trace: SavedTrace, period_s: float) -> float:
    """How far its filter moved in one period. 0 if that is too far to see all that recurs."""
    assert trace.rbw_hz
    span_hz = float(np.ptp(trace.frequency_hz))
    speed = period_s * span_hz / trace.rbw_hz / trace.sweep_time_s if trace.sweep_time_s else 0.0
    sees_all = trace.detector in ("rms", "peak") and speed <= 1.01 * PRESCAN_RBWS_PER_PERIOD
    return speed if sees_all else 0.0


def spectra_of(trace: SavedTrace, loss: Loss, period_s: float = 0.0) -> Iterator[Spectrum]:
    """The trace's RBW must be known. A list of ranges gives one for each: no gap is bridged."""
    if reads_low(trace):
        return
    steps_hz = np.diff(trace.frequency_hz)
    beside_hz = np.pad(steps_hz, 1, mode="reflect")
    gaps = np.flatnonzero(steps_hz > 1.5 * np.maximum(beside_hz[:-2], beside_hz[2:])) + 1
    lowest_hz = AC_COUPLED_BELOW_HZ if trace.ac_coupled else 0.0
    first = int(np.searchsorted(trace.frequency_hz, lowest_hz))
    for start, stop in pairwise([first, *gaps[gaps > first], len(trace.frequency_hz)]):
        if stop - start >= 2:
            spectrum = _spectrum(trace, slice(start, stop), loss)
            yield replace(spectrum, rbws_per_period=rbws_per_period(trace, period_s))


def _spectrum(trace: SavedTrace, points: slice, loss: Loss) -> Spectrum:
    assert trace.rbw_hz and trace.noise_bandwidth_hz
    frequency_hz, level_dbm = trace.frequency_hz[points], trace.level_dbm[points]
    step_hz, span_hz = float(np.diff(frequency_hz).max()), float(np.ptp(trace.frequency_hz))

    linear = trace.trace_mode in (None, "write", "power average", "max hold")
    smoothed = trace.detector != "rms" and (trace.vbw_hz or trace.rbw_hz) < trace.rbw_hz
    if trace.detector not in ("rms", "peak") or smoothed or not linear:
        level_dbm = level_dbm + _LOG_AVERAGE_DB
    bound_only = trace.detector != "rms" or not linear or trace.trace_mode == "max hold"

    dwell_s = _dwell_s_shown(level_dbm, step_hz, trace.rbw_hz)
    if trace.detector == "peak":  # the largest of a bin's samples is taken as a bound on their mean
        dwell_s = 1e6 / trace.rbw_hz
    elif trace.sweep_time_s and not bound_only:
        stated_per_hz = trace.rbw_hz * trace.sweep_time_s / span_hz
        # Averaged or FFT sweeps are far smoother than their sweep time says.
        dwell_s = dwell_s if dwell_s > 4 * stated_per_hz else stated_per_hz

    # The analyzer's own floor can be no higher than most of the trace, give or take its ripple.
    attenuation_db = _USUAL_ATTENUATION_DB if trace.attenuation_db is None else trace.attenuation_db
    shown_dbm_hz = float(np.median(level_dbm) - to_db(trace.noise_bandwidth_hz)) + _RIPPLE_DB
    settings = Settings(
        float(frequency_hz[0]),
        float(frequency_hz[-1]),
        trace.rbw_hz,
        len(frequency_hz),
        trace.detector or "not stated",
        trace.sweep_time_s,
        trace.attenuation_db,
        MAIN,
        0.0,
    )
    return Spectrum(
        frequency_hz,
        to_mw(level_dbm + loss_db(loss, frequency_hz)),
        step_hz,
        trace.noise_bandwidth_hz,
        dwell_s,
        bound_only,
        settings,
        loss,
        residual_noise_dbm_hz=min(shown_dbm_hz, _NOISIEST_DBM_HZ + attenuation_db),
        saved=True,
    )


def _dwell_s_shown(level_dbm: Floats, step_hz: float, rbw_hz: float) -> float:
    """By the scatter between cells about an RBW wide. Any real shape only lowers the figure."""
    points = max(int(rbw_hz / step_hz), 1)
    count = len(level_dbm) // points
    if count < _LEAST_CELLS:
        return 1 / max(step_hz, rbw_hz)
    cells_db = to_db(to_mw(level_dbm[: count * points]).reshape(count, points).mean(axis=1))
    apart = int(np.ceil(1.5 * rbw_hz / (points * step_hz)))  # so that the filter shares nothing
    # The median size of a difference of two normal variables is 0.954 σ.
    sigma_db = float(np.median(abs(cells_db[apart:] - cells_db[:-apart]))) / 0.954
    samples = (repeatability.sigma_db(1) / max(sigma_db, _SMOOTHEST_DB)) ** 2
    return max(samples, 1.0) / max(step_hz, rbw_hz)


def seams(spectra: Sequence[Spectrum]) -> Iterator[Spectrum]:
    """Like traces that touch, joined, for the bands that lie across two of them."""

    def likeness(spectrum: Spectrum) -> tuple[object, ...]:
        settings = spectrum.settings
        return settings.rbw_hz, settings.detector, spectrum.bound_only, str(settings.attenuation_db)

    for _, group in groupby(sorted(spectra, key=lambda s: (likeness(s), s.low_hz)), key=likeness):
        chain = None
        for spectrum in group:
            if chain is None or spectrum.low_hz > chain.high_hz:
                if chain and chain not in spectra:
                    yield chain
                chain = spectrum
            elif spectrum.high_hz > chain.high_hz:
                chain = _joined(chain, spectrum)
        if chain and chain not in spectra:
            yield chain


def bridges(spectra: Sequence[Spectrum], span_hz: Span) -> Iterator[Spectrum]:
    """Unlike traces that meet in a span, joined in pairs: the last resort for a band across two."""
    inside = [each for each in spectra if each.low_hz < span_hz[1] and each.high_hz > span_hz[0]]
    for first, second in permutations([each for each in inside if each.is_dense], 2):
        if first.low_hz < second.low_hz <= first.high_hz < second.high_hz:
            yield _joined(first, second)


def _joined(first: Spectrum, second: Spectrum) -> Spectrum:
    """With the worse of each setting, and both on the scale of the wider filter."""
    beyond = second.frequency_hz > first.frequency_hz[-1] + second.step_hz / 10
    frequency_hz = np.concatenate((first.frequency_hz, second.frequency_hz[beyond]))
    wider = max(first, second, key=lambda each: each.rbw_hz)
    first_mw, second_mw = (
        each.level_mw * (wider.noise_bandwidth_hz / each.noise_bandwidth_hz)
        for each in (first, second)
    )
    speeds = [each.rbws_per_period * each.rbw_hz / wider.rbw_hz for each in (first, second)]
    detectors = dict.fromkeys(each.settings.detector for each in (first, second))
    settings = replace(
        wider.settings,
        start_hz=float(frequency_hz[0]),
        stop_hz=float(frequency_hz[-1]),
        points=len(frequency_hz),
        detector=" and ".join(detectors),
    )
    return replace(
        wider,
        frequency_hz=frequency_hz,
        level_mw=np.concatenate((first_mw, second_mw[beyond])),
        step_hz=max(first.step_hz, second.step_hz),
        dwell_s=min(first.dwell_s, second.dwell_s),
        bound_only=first.bound_only or second.bound_only,
        settings=settings,
        residual_noise_dbm_hz=max(first.residual_noise_dbm_hz, second.residual_noise_dbm_hz),
        rbws_per_period=max(speeds) if all(speeds) else 0.0,
        mixed=first.rbw_hz != second.rbw_hz,
    )
