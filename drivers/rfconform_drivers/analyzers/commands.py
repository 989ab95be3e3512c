"""A maker's spellings, and which of them lead from one sweep's settings to the next."""

from collections.abc import Mapping
from dataclasses import dataclass

from rfconform.bench.roles import Sweep

_VBW_RATIO = 3  # to the RBW. A narrow video filter slows the sweep, and can make noise read low
_MOST_VBW_HZ = 10e6  # every maker has this one


@dataclass(frozen=True)
class Commands:
    """A maker's spellings. A setting is sent as `header value`, and read back as `header?`."""

    reference_level: str
    attenuation: str
    preamp: str
    detector: str
    rms: str  # the detector that averages power
    trace: str  # the query for little-endian 32-bit floats in dBm
    status: tuple[str, ...]  # the registers that flags() is given, read after each sweep
    unchanged: Mapping[str, str | float]  # queries, with the answers due after each sweep
    peak: str = "POS"
    start: str = ":FREQ:STAR"
    stop: str = ":FREQ:STOP"
    rbw: str = ":BAND:RES"
    points: str = ":SWE:POIN"
    sweep_time: str = ":SWE:TIME"
    sweep_once: str = ":INIT:IMM"
    coupling: str | None = ":INP:COUP"  # None where the input's coupling is fixed
    settle: tuple[str, ...] = ()  # makes the settings earlier in a message take effect
    most_reference_dbm: float = 30.0
    most_mixer_dbm: float = 0.0  # the reference level, less the attenuation, may not pass this
    preamp_gain_db: float = 20.0  # and must be this much lower with the preamplifier on
    vbw: str | None = None  # None leaves the VBW automatic
    center: str = ":FREQ:CENT"  # this and the next are used for zero span only
    span: str = ":FREQ:SPAN"
    optional_status: tuple[str, ...] = ()  # follow `status`; each is 0 on a unit that lacks it

    def vbw_hz(self, rbw_hz: float) -> float:
        return min(_VBW_RATIO * rbw_hz, _MOST_VBW_HZ)

    def detector_for(self, sweep: Sweep) -> str:
        return self.rms if sweep.detector == "rms" else self.peak

    def highest_reference_dbm(self, attenuation_db: float, preamp: bool = False) -> float:
        coupled_dbm = attenuation_db + self.most_mixer_dbm - self.preamp_gain_db * preamp
        return min(coupled_dbm, self.most_reference_dbm)


class Sent:
    """The settings that an analyzer has been sent since it was set up."""

    def __init__(
        self, commands: Commands, has_preamp: bool, stop_hz: float, attenuation_db: float
    ) -> None:
        self._say, self._has_preamp = commands, has_preamp
        self._stop_hz, self._attenuation_db = stop_hz, attenuation_db
        self._settings: dict[str, str] = {}

    def change_to(self, sweep: Sweep) -> list[str]:
        """The settings that differ, in an order that passes through no harmful or refused state."""
        say, sent = self._say, self._settings
        ends = [(say.start, sweep.start_hz), (say.stop, sweep.stop_hz)]
        if sweep.stop_hz > self._stop_hz:
            ends.reverse()
        if sweep.start_hz == sweep.stop_hz:
            ends = [(say.span, 0), (say.center, sweep.start_hz)]
        elif say.span in sent:  # not every analyzer takes a start or a stop in zero span
            ends.insert(0, (say.span, sweep.rbw_hz))
        highest_dbm = say.highest_reference_dbm(sweep.attenuation_db, sweep.preamp)
        levels = [
            (say.attenuation, sweep.attenuation_db),
            (say.reference_level, min(sweep.reference_level_dbm, highest_dbm)),
        ]
        if sweep.attenuation_db != self._attenuation_db:
            sent.pop(say.reference_level, None)  # the attenuator may have moved it
        if sweep.attenuation_db < self._attenuation_db:
            levels.reverse()
        if self._has_preamp:
            levels.insert(2 if sweep.preamp else 0, (say.preamp, int(sweep.preamp)))
        numbers = [*levels, *ends, (say.rbw, sweep.rbw_hz), (say.points, sweep.points)]
        if say.vbw:
            numbers.append((say.vbw, say.vbw_hz(sweep.rbw_hz)))
        self._settings = {header: f"{value:.13g}" for header, value in numbers}
        self._settings[say.detector] = say.detector_for(sweep)
        self._stop_hz, self._attenuation_db = sweep.stop_hz, sweep.attenuation_db
        changes = [f"{h} {value}" for h, value in self._settings.items() if sent.get(h) != value]
        if sweep.start_hz < sweep.stop_hz:
            self._settings.pop(say.span, None)
        return changes
