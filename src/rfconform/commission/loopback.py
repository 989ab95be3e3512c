"""What noise alone cannot show, from a generator that is cabled straight into the analyzer."""

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from rfconform.analysis.spectrum import Spectrum, to_db
from rfconform.bench.roles import Analyzer, Generator, Signal, Waveform
from rfconform.commission.analyzer_input import acquire, attenuation_db, read_tone
from rfconform.formats.units import format_hz
from rfconform.procedures.intermod import waveforms
from rfconform.sweeps.planner import SweepRequest

LEVEL_DBM = -20.0
_CENTER_HZ = 2.14e9
_WIDTH_HZ = 5e6

Outcome = tuple[bool | None, str]  # None: it could not be tried


def _within(found: float, due: float, tolerance: float, unit: str) -> Outcome:
    detail = (
        f"The measured value is {found:.2f} {unit}. It must be between {due - tolerance:.2f} and "
        f"{due + tolerance:.2f} {unit}."
    )
    return abs(found - due) <= tolerance, detail


class Loopback:
    def __init__(
        self,
        generator: Generator,
        analyzer: Analyzer,
        level_dbm: float,
        loss_db: float,
        patterns: Collection[str],
    ) -> None:
        self._generator, self._analyzer, self._patterns = generator, analyzer, patterns
        self._level_dbm, self._due_dbm = level_dbm, level_dbm - loss_db

    def checks(self) -> dict[str, Callable[[], Outcome]]:
        return {
            **{
                f"the CW level at {format_hz(hz)} is correct": partial(self._level, hz)
                for hz in (8e8, _CENTER_HZ)
            },
            "the level does not change with the attenuation": self._attenuator,
            **{
                f"the {format_hz(hz)} RBW has the expected noise bandwidth": partial(
                    self._noise_bandwidth, hz
                )
                for hz in (30e3, 100e3, 1e6)
            },
            **{
                name: partial(self._on_waveform, waveform, check)
                for name, waveform, check in (
                    ("the interferer has the same power as CW", waveforms.modulated(), self._power),
                    (
                        "the interferer has the correct bandwidth",
                        waveforms.modulated(),
                        self._width,
                    ),
                    (
                        "the interferer has low adjacent channel leakage",
                        waveforms.modulated(),
                        self._leakage,
                    ),
                    (
                        "each of two tones has half the power of CW",
                        waveforms.two_tone(_WIDTH_HZ),
                        self._two_tones,
                    ),
                )
            },
            "the signal disappears when RF is switched off": self._off,
        }

    def _cw_dbm(self, at_hz: float = _CENTER_HZ, least_db: float = 10.0) -> float:
        self._generator.play(Signal(at_hz, self._level_dbm))
        return read_tone(self._analyzer, at_hz, 10e3, least_db).level_dbm

    def _acquire(self, half_hz: float, rbw_hz: float, points_per_rbw: float) -> Spectrum:
        low_hz, high_hz = _CENTER_HZ - half_hz, _CENTER_HZ + half_hz
        step_db = attenuation_db(self._analyzer.abilities, 10.0)
        request = SweepRequest(low_hz, high_hz, 2 * half_hz, rbw_hz, 2e-3, step_db, points_per_rbw)
        spectrum = acquire(self._analyzer, [request], -5.0)[0]
        self._generator.verify()
        return spectrum

    def _level(self, at_hz: float) -> Outcome:
        return _within(self._cw_dbm(at_hz), self._due_dbm, 1.0, "dBm")

    def _attenuator(self) -> Outcome:
        return _within(self._cw_dbm(least_db=30.0) - self._cw_dbm(), 0.0, 0.5, "dB")

    def _noise_bandwidth(self, rbw_hz: float) -> Outcome:
        """A tone traces the filter: its area over its height is the noise bandwidth."""
        self._generator.play(Signal(_CENTER_HZ, self._level_dbm))
        spectrum = self._acquire(6 * rbw_hz, rbw_hz, 40)
        found_hz = spectrum.level_mw.sum() * spectrum.step_hz / spectrum.level_mw.max()
        due_khz = spectrum.noise_bandwidth_hz / 1e3
        return _within(float(found_hz) / 1e3, due_khz, round(0.04 * due_khz, 1), "kHz")

    def _on_waveform(self, waveform: Waveform, check: Callable[[Spectrum], Outcome]) -> Outcome:
        if not self._generator.uploads and waveform.name not in self._patterns:
            return None, f"The bench file names no stored pattern for the {waveform.name} waveform."
        self._generator.play(Signal(_CENTER_HZ, self._level_dbm, waveform))
        return check(self._acquire(1.6 * _WIDTH_HZ, 30e3, 3))

    def _band_dbm(self, spectrum: Spectrum, offset_hz: float, width_hz: float) -> float:
        low_hz = _CENTER_HZ + offset_hz - width_hz / 2
        return float(to_db(spectrum.band_mw(low_hz, low_hz + width_hz)))

    def _power(self, spectrum: Spectrum) -> Outcome:
        """Against CW of the same level, so that only the waveform's scaling shows."""
        return _within(self._band_dbm(spectrum, 0, _WIDTH_HZ), self._cw_dbm(), 0.5, "dBm")

    def _width(self, spectrum: Spectrum) -> Outcome:
        """99 % of 25 resource blocks of 180 kHz."""
        shares = spectrum.cumulative_mw / spectrum.cumulative_mw[-1]
        low_hz, high_hz = np.interp([0.005, 0.995], shares, spectrum.edges_hz)
        return _within(float(high_hz - low_hz) / 1e6, 4.46, 0.1, "MHz")

    def _leakage(self, spectrum: Spectrum) -> Outcome:
        beside_dbm = max(self._band_dbm(spectrum, side * _WIDTH_HZ, 4.5e6) for side in (-1, 1))
        found_dbc = beside_dbm - self._band_dbm(spectrum, 0, _WIDTH_HZ)
        return (
            found_dbc <= -45,
            f"The leakage is {found_dbc:.1f} dBc, including the analyzer's noise. "
            "It must be -45 dBc or lower.",
        )

    def _two_tones(self, spectrum: Spectrum) -> Outcome:
        due_dbm = self._cw_dbm() - 3.01
        tones_dbm = [self._band_dbm(spectrum, side * _WIDTH_HZ / 2, 200e3) for side in (-1, 1)]
        return _within(max(tones_dbm, key=lambda dbm: abs(dbm - due_dbm)), due_dbm, 0.5, "dBm")

    def _off(self) -> Outcome:
        on_dbm = self._cw_dbm()
        self._generator.off()
        tone = read_tone(self._analyzer, _CENTER_HZ, 10e3, 10.0)
        fall_db = on_dbm - max(tone.level_dbm, tone.noise_dbm)
        return fall_db >= 30, f"The level fell by {fall_db:.0f} dB. It must fall by 30 dB or more."
