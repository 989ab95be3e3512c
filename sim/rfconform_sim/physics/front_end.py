"""An analyzer ahead of its RBW filter: attenuator, preamplifier, mixer and noise."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations

import numpy as np

from rfconform_sim.physics.spectrum import Floats, Grid, Patch, Spectrum, ratio

_PREAMP_GAIN_DB = 20.0
_PREAMP_QUIETER_DB = 12.0
_CREST_DB = 10.0  # of a noise-like signal
_FEED_THROUGH_DBM = -20.0  # the local oscillator, seen at 0 Hz, with no attenuation
_AC_CORNER_HZ = 1e6


@dataclass(frozen=True)
class Mixer:
    """The figures of a data sheet, with no attenuation and the preamplifier off."""

    noise_dbm_hz: float
    toi_dbm: float
    shi_dbm: float
    overload_dbm: float  # for the envelope's peaks


@dataclass(frozen=True)
class FrontEnd:
    """A mixer at one setting. All levels are referred to the input connector."""

    mixer: Mixer
    attenuation_db: float
    preamp: bool = False
    ac_coupled: bool = False

    @property
    def _gain(self) -> float:
        return ratio(_PREAMP_GAIN_DB * self.preamp - self.attenuation_db)

    def overloaded(self, signal: Spectrum) -> bool:
        noise_like_mw = sum(patch.total_mw for patch in signal.patches) * ratio(_CREST_DB)
        peak_mw = (noise_like_mw**0.5 + sum(mw**0.5 for _, mw in signal.tones)) ** 2
        return bool(peak_mw * self._gain > ratio(self.mixer.overload_dbm))

    def compression(self, signal: Spectrum) -> float:
        """The power gain that a cubic leaves to every signal beside the strong one."""
        return 1 / (1 + 2 * signal.total_mw * self._gain / ratio(self.mixer.toi_dbm)) ** 2

    def distortion(self, signal: Spectrum) -> Spectrum:
        """The mixer's own third-order products and second harmonics."""
        third = (self._gain / ratio(self.mixer.toi_dbm)) ** 2
        second = self._gain / ratio(self.mixer.shi_dbm)
        strongest = sorted(signal.tones, key=lambda tone: -tone[1])[:3]
        tones = [(2 * hz, mw**2 * second) for hz, mw in strongest]
        tones += [
            (abs(2 * hz - other_hz), mw**2 * other_mw * third)
            for (hz, mw), (other_hz, other_mw) in permutations(strongest, 2)
        ]
        patches: tuple[Patch, ...] = ()
        if signal.patches:
            regrowth, harmonic = _products(max(signal.patches, key=lambda patch: patch.total_mw))
            patches = (regrowth.scaled(third), harmonic.scaled(second))
        return Spectrum(patches, tuple(tones))

    def coupling(self, frequency_hz: Floats) -> Floats | float:
        if not self.ac_coupled or frequency_hz[0] > 100 * _AC_CORNER_HZ:
            return 1.0
        return frequency_hz**2 / (frequency_hz**2 + _AC_CORNER_HZ**2)

    def feed_through(self) -> Spectrum:
        return Spectrum(tones=((0.0, ratio(_FEED_THROUGH_DBM) / self._gain),))

    def noise_mw_hz(self, frequency_hz: Floats) -> Floats:
        """3 dB worse above 7 GHz, and up to 10 dB worse under 1 MHz."""
        level_dbm = self.mixer.noise_dbm_hz + self.attenuation_db - _PREAMP_QUIETER_DB * self.preamp
        worse: Floats = np.interp(frequency_hz, [9e3, 1e5, 1e6, 7e9, 7.1e9], [10, 3, 1, 1, 2])
        return ratio(level_dbm) * worse


@lru_cache(maxsize=8)
def _products(patch: Patch) -> tuple[Patch, Patch]:
    """The spectra of x|x|² (less its part along x) and of x², for Gaussian x."""
    strong = patch.shape >= 1e-4 * patch.shape.max()
    frequency_hz, power_mw = patch.centers_hz[strong], patch.cells_mw[strong]
    middle_hz = frequency_hz[len(frequency_hz) // 2]
    grid = Grid(min(6 * np.abs(frequency_hz - middle_hz).max(), 1e9))
    r = grid.correlation(frequency_hz - middle_hz, power_mw)
    return grid.patch(2 * r * r * r.conj(), middle_hz), grid.patch(2 * r * r, 2 * middle_hz)
