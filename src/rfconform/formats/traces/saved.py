"""A trace that an analyzer saved, in the same terms whatever its maker."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import Identity
from rfconform.formats.text import fold

GAUSSIAN = 1.065  # noise bandwidth over 3 dB width
GAUSSIAN_6_DB = GAUSSIAN / 2**0.5  # and over 6 dB width
_EMI_ONLY_RBWS_HZ = (9e3, 120e3)

_DETECTORS = {
    "rms": "rms averagevrms avgvrms vrms rmsaverage rmsavg",
    "peak": "peak pk pos positive pospeak positivepeak maxpeak autopeak pluspeak cisprpk cisprpeak",
    "sample": "sample samp",
    "average": "average avg aver videoavg voltageavg avgoflogs averageoflogs",
    "normal": "normal norm rosenfell",
    "min": "neg negative negpeak negativepeak minpeak minuspeak",
    "quasi-peak": "quasipeak qpeak qpk qp",
}
_TRACE_MODES = {
    "write": "write clearwrite clrwrite clrw normal",
    "max hold": "maxhold",
    "min hold": "minhold",
    "average": "average avg traceaverage",
    "power average": "avgvrms averagevrms poweraverage",
    "log average": "avgoflogs averageoflogs",
}


@dataclass(frozen=True, eq=False)
class SavedTrace:
    """A setting is None where the file does not state it."""

    frequency_hz: NDArray[np.float64]  # strictly ascending
    level_dbm: NDArray[np.float64]
    file: Path
    layout: str
    number: int = 1  # as the instrument numbers it; trace A is 1
    instrument: Identity = Identity("", "", "", "")  # noqa: RUF009 (it is frozen)
    rbw_hz: float | None = None
    vbw_hz: float | None = None
    noise_bandwidth_hz: float | None = None
    # rms, peak, sample, average (of logs or volts), normal, min, quasi-peak, or the file's word
    detector: str | None = None
    # write, max hold, min hold, power average, log average, voltage average, average (of a kind
    # that is not stated), or the file's word
    trace_mode: str | None = None
    sweep_time_s: float | None = None
    sweep_count: int | None = None  # as set; it counts only if the trace mode holds or averages
    attenuation_db: float | None = None
    offset_db: float = 0.0  # what the analyzer has already added to the levels
    transducer_on: bool | None = None  # a correction table, not in the file, is in the levels
    ac_coupled: bool | None = None
    noise_corrected: bool | None = None
    warnings: tuple[str, ...] = ()  # what the reader had to assume


def detector_of(word: str, average_type: str = "") -> str | None:
    """An average detector is RMS only if it averages power."""
    detector = _translate(word, _DETECTORS)
    return "rms" if detector == "average" and _averaged(average_type) == "power" else detector


def is_detector(word: str) -> bool:
    return detector_of(word) in _DETECTORS


def trace_mode_of(word: str, average_type: str = "") -> str | None:
    mode = _translate(word, _TRACE_MODES)
    return f"{_averaged(average_type)} average".strip() if mode == "average" else mode


def gaussian_noise_bandwidth_hz(rbw_hz: float | None) -> float | None:
    """For a file that does not name its filter. Only EMI filters come in 9 kHz and 120 kHz."""
    if rbw_hz is None:
        return None
    return rbw_hz * (GAUSSIAN_6_DB if rbw_hz in _EMI_ONLY_RBWS_HZ else GAUSSIAN)


def _averaged(average_type: str) -> str:
    kinds = {"log": "log|video", "voltage": "volt|scal", "power": "pow|pwr|rms"}
    return next((kind for kind, word in kinds.items() if re.search(word, fold(average_type))), "")


def _translate(word: str, names: dict[str, str]) -> str | None:
    letters = re.sub("[^a-z]", "", re.sub(r"\A-(?=p)", "minus", fold(word)))
    if not letters:
        return None
    return next((name for name, words in names.items() if letters in words.split()), fold(word))
