"""Traces that an analyzer saved, as spectra that claim no more than their settings can show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from rfconform.bench.roles import Floats
from rfconform.config.bench import MAIN
from rfconform.config.loss import Loss
from rfconform.measure.spectrum import Spectrum, loss_db, to_db, to_mw
from rfconform.results import Settings
from rfconform.traces.saved import SavedTrace

AC_COUPLED_BELOW_HZ = 10e6
_LOG_AVERAGE_DB = 2.51  # the most that averaging the logs or the volts of noise reads low
_NOISIEST_DBM_HZ = -140.0  # no analyzer's floor is above this, attenuation aside
_USUAL_ATTENUATION_DB = 10.0
_READ_LOW = {"min", "quasi-peak", "normal", "min hold"}  # by no known amount


def reads_low(trace: SavedTrace) -> str | None:
    """The setting, if any, for which the trace can prove nothing."""
    return next((word for word in (trace.detector, trace.trace_mode) if word in _READ_LOW), None)


def spectrum_of(trace: SavedTrace, loss: Loss) -> Spectrum | None:
    """The trace's RBW must be known. None if nothing of it can be used."""
    assert trace.rbw_hz and trace.noise_bandwidth_hz
    keep = trace.frequency_hz >= (AC_COUPLED_BELOW_HZ if trace.ac_coupled else 0.0)
    frequency_hz, level_dbm = trace.frequency_hz[keep], trace.level_dbm[keep]
    if len(frequency_hz) < 2 or reads_low(trace):
        return None
    step_hz, span_hz = float(np.diff(frequency_hz).max()), float(np.ptp(trace.frequency_hz))

    linear = trace.trace_mode in (None, "write", "power average", "max hold")
    smoothed = trace.detector != "rms" and (trace.vbw_hz or trace.rbw_hz) < trace.rbw_hz
    if trace.detector not in ("rms", "peak") or smoothed or not linear:
        level_dbm = level_dbm + _LOG_AVERAGE_DB
    bound_only = trace.detector != "rms" or not linear or trace.trace_mode == "max hold"

    samples_per_hz = _samples_shown(level_dbm, step_hz, trace.rbw_hz) / max(step_hz, trace.rbw_hz)
    if trace.detector == "peak":  # the largest of a bin's samples is taken as a bound on their mean
        samples_per_hz = 1e6 / trace.rbw_hz
    elif trace.sweep_time_s and not bound_only:
        stated_per_hz = trace.rbw_hz * trace.sweep_time_s / span_hz
        # Averaged or FFT sweeps are far smoother than their sweep time says.
        samples_per_hz = samples_per_hz if samples_per_hz > 4 * stated_per_hz else stated_per_hz

    # The analyzer's own floor can be no higher than most of the trace, give or take its ripple.
    attenuation_db = _USUAL_ATTENUATION_DB if trace.attenuation_db is None else trace.attenuation_db
    shown_dbm_hz = float(np.median(level_dbm) - to_db(trace.noise_bandwidth_hz)) + 3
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
        samples_per_hz,
        bound_only,
        settings,
        loss,
        own_noise_dbm_hz=min(shown_dbm_hz, _NOISIEST_DBM_HZ + attenuation_db),
    )


def _samples_shown(level_dbm: Floats, step_hz: float, rbw_hz: float) -> float:
    """How many samples a point holds, by its scatter. Any real shape only lowers the figure."""
    apart = int(np.ceil(1.5 * rbw_hz / step_hz))
    if len(level_dbm) < 20 * apart:
        return 1.0
    sigma_db = float(np.median(abs(level_dbm[apart:] - level_dbm[:-apart]))) / (0.6745 * 2**0.5)
    return max((4.343 / max(sigma_db, 0.005)) ** 2, 1.0)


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


def _joined(first: Spectrum, second: Spectrum) -> Spectrum:
    beyond = second.frequency_hz > first.frequency_hz[-1] + second.step_hz / 10
    frequency_hz = np.concatenate((first.frequency_hz, second.frequency_hz[beyond]))
    return replace(
        first,
        frequency_hz=frequency_hz,
        level_mw=np.concatenate((first.level_mw, second.level_mw[beyond])),
        step_hz=max(first.step_hz, second.step_hz),
        samples_per_hz=0.97 * min(first.samples_per_hz, second.samples_per_hz),  # so, ranked under
        settings=replace(first.settings, stop_hz=float(frequency_hz[-1]), points=len(frequency_hz)),
        own_noise_dbm_hz=max(first.own_noise_dbm_hz, second.own_noise_dbm_hz),
    )
