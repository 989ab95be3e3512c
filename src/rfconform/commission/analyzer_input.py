"""The analyzer at its own connector: its noise, a stray signal, and a generator's tone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from rfconform.analysis.spectrum import Spectrum, to_db
from rfconform.bench.bench_file import Route
from rfconform.bench.roles import Analyzer, AnalyzerAbilities, Floats, InstrumentError
from rfconform.formats.loss import Loss
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Carrier, Span
from rfconform.problems import Unmeasured
from rfconform.sweeps.planner import SweepRequest, snap_rbw_hz
from rfconform.sweeps.receive_path import PEAK_DB, ReceivePath
from rfconform.sweeps.sweeper import Sweeper, spectrum_covering

NOTICE_HZ = 9e3, 12.75e9
TOP_HZ = 13e9
SAFE_DB = 60.0  # keeps the mixer linear under the most that any input may take, 30 dBm
_LOW_EDGES_HZ = (15e3, 30e3, 70e3, 150e3, 400e3, 1e6, 10e6, 30e6)
_CELL_HZ = 500e6  # a band with its regrowth fills under half of it, so a median leaves that out
_STRAY_DBM = -50.0  # in 1 MHz: over what an open connector picks up in a lab
_CLOCKS_APART = 2e-6  # two instruments that share no reference


def attenuation_db(abilities: AnalyzerAbilities, least_db: float) -> float:
    """The first step from `least_db` up, or else the highest."""
    steps_db = abilities.attenuations_db
    return next((step_db for step_db in steps_db if step_db >= least_db), steps_db[-1])


def acquire(
    analyzer: Analyzer,
    requests: Sequence[SweepRequest],
    reference_dbm: float,
    *,
    preamp: bool = False,
) -> list[Spectrum]:
    """Spectra at the analyzer's input, through a run's own sweeps. Raises InstrumentError."""
    # A tone at the foot of the range has half of its skirt below it.
    abilities = replace(analyzer.abilities, min_hz=analyzer.abilities.min_hz / 2)
    expected = Carrier(1e9, 1e6, reference_dbm - PEAK_DB)
    path = ReceivePath(abilities, Route("input", Loss((), (0.0,)), preamp=preamp), (expected,))
    try:
        return Sweeper(analyzer, path, lambda _: None).acquire(requests)
    except Unmeasured as error:
        raise InstrumentError(str(error)) from None


@dataclass(frozen=True)
class Floor:
    """The analyzer's own noise, cell by cell, scaled to no attenuation."""

    edges_hz: Floats
    noise_dbm_hz: Floats

    def at(self, frequency_hz: ArrayLike) -> Floats:
        cell = np.searchsorted(self.edges_hz[1:-1], np.asarray(frequency_hz))
        return np.asarray(self.noise_dbm_hz[cell])


def measure_floor(analyzer: Analyzer, top_hz: float, *, preamp: bool = False) -> Floor:
    """Safe with a transmitter on, and blind to it: only its carriers rise over this much noise."""
    abilities = analyzer.abilities
    low_hz, high_hz = abilities.min_hz, min(abilities.max_hz, top_hz)
    inner_hz = [*_LOW_EDGES_HZ, *np.arange(_CELL_HZ, high_hz - _CELL_HZ + 1, _CELL_HZ)]
    edges_hz = [low_hz, *(float(hz) for hz in inner_hz if low_hz < hz < high_hz), high_hz]
    noise_dbm_hz: list[float] = []
    for rbw_hz, reach_hz in ((1e3, 150e3), (10e3, 1e6), (100e3, 30e6), (1e6, math.inf)):
        cells = [cell for cell in pairwise(edges_hz[len(noise_dbm_hz) :]) if cell[1] <= reach_hz]
        if not cells:
            continue
        widths_hz = [high - low for low, high in cells]
        dwell_s = max(300 / min(widths_hz), 10 / rbw_hz)
        request = SweepRequest(
            *(cells[0][0], cells[-1][1], max(widths_hz), rbw_hz, dwell_s),
            attenuation_db(abilities, SAFE_DB),
        )
        spectra = acquire(analyzer, [request], 30.0, preamp=preamp)
        noise_dbm_hz += [_noise_dbm_hz(spectrum_covering(spectra, cell), cell) for cell in cells]
    return Floor(np.array(edges_hz), np.array(noise_dbm_hz))


def _noise_dbm_hz(spectrum: Spectrum, cell: Span) -> float:
    edges_hz = np.linspace(*cell, 16)
    density = spectrum.band_mw(edges_hz[:-1], edges_hz[1:]) / np.diff(edges_hz)
    return float(to_db(np.median(density))) - (spectrum.settings.attenuation_db or 0.0)


def refuse_stray_signal(analyzer: Analyzer) -> None:
    """The attenuation falls only as far as the sweep before has shown to be safe."""
    abilities = analyzer.abilities
    for least_db in (SAFE_DB, SAFE_DB / 2):
        step_db = attenuation_db(abilities, least_db)
        request = SweepRequest(10e6, min(abilities.max_hz, TOP_HZ), 1e6, 1e6, 20e-6, step_db)
        for spectrum in acquire(analyzer, [request], least_db - 30):
            level_dbm = to_db(spectrum.level_mw)
            cells = np.array_split(level_dbm, math.ceil(len(level_dbm) * spectrum.step_hz / 5e8))
            floor_dbm = np.concatenate([np.full(len(cell), np.median(cell)) for cell in cells])
            stray = level_dbm > np.maximum(floor_dbm + 10, _STRAY_DBM)
            if stray.any():
                peak = np.where(stray, level_dbm, -np.inf).argmax()
                raise InstrumentError(
                    f"A signal reaches the analyzer: {level_dbm[peak]:.0f} dBm in 1 MHz near "
                    f"{format_hz(round(spectrum.frequency_hz[peak], -6))}. Switch the transmitter "
                    "off, and disconnect it."
                )


@dataclass(frozen=True)
class Tone:
    level_dbm: float
    noise_dbm: float  # in the filter
    sigma_db: float


def read_tone(
    analyzer: Analyzer, at_hz: float, rbw_hz: float, least_db: float, samples: float = 10
) -> Tone:
    """A CW signal near `at_hz`. `samples` is RBW × the time in which the filter passes it."""
    abilities = analyzer.abilities
    rbw_hz = snap_rbw_hz(min(rbw_hz, at_hz / 30), abilities)
    half_hz = 8 * rbw_hz + _CLOCKS_APART * at_hz
    step_db = attenuation_db(abilities, least_db)
    request = SweepRequest(
        at_hz - half_hz, at_hz + half_hz, 2 * half_hz, rbw_hz, samples / rbw_hz, step_db, 8
    )
    spectrum = acquire(analyzer, [request], least_db - 15)[0]
    peak_hz = spectrum.frequency_hz[spectrum.level_mw.argmax()]
    noise_mw = spectrum.level_mw[abs(spectrum.frequency_hz - peak_hz) > 3 * rbw_hz].mean()
    band_mw = spectrum.band_mw(peak_hz - 2 * rbw_hz, peak_hz + 2 * rbw_hz)
    tone_mw = max(float(band_mw - noise_mw * 4 * rbw_hz / spectrum.noise_bandwidth_hz), 1e-30)
    sigma_db = 10 / math.log(10) * math.sqrt(2 * noise_mw / tone_mw / samples)
    return Tone(float(to_db(tone_mw)), float(to_db(noise_mw)), sigma_db)
