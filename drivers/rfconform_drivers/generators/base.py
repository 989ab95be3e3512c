"""Playing a signal safely on any SCPI generator. A driver supplies its maker's commands."""

import contextlib
import math
from abc import abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from rfconform.bench.roles import (
    GeneratorAbilities,
    InstrumentError,
    LinkError,
    Role,
    Signal,
    Waveform,
)
from rfconform_drivers import scpi
from rfconform_drivers.instrument import ATTEMPTS, Instrument
from rfconform_drivers.session import Refused, Session, Unreachable

FULL_SCALE = 32767
_USUAL_ABILITIES = GeneratorAbilities(100e3, 6e9, 20.0)

Expected = dict[str, str | float]


class ScpiGenerator(Instrument):
    role: ClassVar[Role] = "generator"
    uploads: ClassVar[bool] = True
    output: ClassVar[str] = ":OUTP"
    frequency: ClassVar[str] = ":FREQ"
    level: ClassVar[str] = ":POW"
    abilities: GeneratorAbilities

    def __init__(self, link: Session) -> None:
        super().__init__(link)
        self._loaded: set[str] = set()
        self._selected: str | None = None
        self._playing: Signal | None = None

    @abstractmethod
    def reset(self) -> None:
        """Reset. The lab's set-up commands follow."""

    @abstractmethod
    def configure(self) -> None:
        """Set a fixed frequency and a fixed level in dBm, with no offset."""

    @abstractmethod
    def load(self, waveform: Waveform) -> None:
        """Put a waveform into the instrument's memory."""

    @abstractmethod
    def select(self, waveform: Waveform | None) -> None:
        """Modulate with a waveform that is loaded, or with nothing."""

    @abstractmethod
    def expected(self, waveform: Waveform | None) -> Expected:
        """Queries, with the answers due while this waveform plays with no level offset."""

    @abstractmethod
    def check_output(self, signal: Signal) -> None:
        """With RF on, raise if the output is limited, unleveled or tripped."""

    def find_abilities(self) -> GeneratorAbilities:
        queries = f"{self.frequency}? MIN", f"{self.frequency}? MAX", f"{self.level}? MAX"
        try:
            return GeneratorAbilities(*map(scpi.number, self.link.ask(*queries)))
        except Refused:  # the read-back of each signal then shows what it cannot give
            return _USUAL_ABILITIES

    def rf_off(self) -> str:
        """Switch RF off and return its state. Nothing in the error queue may get in the way."""
        return self.link.query(f"{self.output} OFF;{self.output}?")

    def tripped(self) -> InstrumentError:
        return self.fault(
            "has tripped its reverse power protection",
            "put an isolator or more attenuation at its output, then reset the protection",
        )

    def play(self, signal: Signal) -> None:
        try:
            self._recovering(lambda: self._play(signal), after=LinkError)
        except Unreachable:
            raise
        except InstrumentError:
            with contextlib.suppress(InstrumentError):  # the first error says more
                self.off()
            raise

    def verify(self) -> None:
        signal = self._playing
        if signal is None:
            raise self.fault("has been given no signal to play", "call play() first")
        for attempt in range(1, ATTEMPTS + 1):
            try:  # nothing is set again here: that would hide a time without the signal
                self._read_back(signal, rf_on=True)
                self.check_output(signal)
                return
            except InstrumentError as error:
                again = isinstance(error, LinkError) and not isinstance(error, Unreachable)
                if attempt == ATTEMPTS or not again:
                    self._prepared = False
                    raise

    def off(self) -> None:
        self._playing = None
        for _ in range(ATTEMPTS):
            try:
                answer = self.rf_off()
            except Unreachable as error:
                raise Unreachable(f"RF may still be ON: switch it off by hand. {error}") from error
            except LinkError as error:
                failure: InstrumentError = LinkError(f"RF may still be ON. {error}")
                continue
            if scpi.same(answer, 0):
                return
            failure = self.fault(f"still has RF ON ({answer!a})", "switch it off by hand")
            self.link.close()
        raise failure

    def _warn_blind_to_trip(self) -> None:
        self.warn(
            "does not report when its reverse power protection trips",
            "leave verify_interferer on, so that the analyzer confirms the interferer",
        )

    def _set_up(self) -> None:
        self._loaded.clear()
        self._selected = None
        self.off()
        self.link.write("*CLS")
        self.reset()
        try:
            self._send_lab_setup()
        finally:
            self.off()
        self.configure()
        self.abilities = self.find_abilities()

    def _leave(self) -> None:
        if self._playing:
            self.off()

    def _play(self, signal: Signal) -> None:
        self.off()
        can, waveform = self.abilities, signal.waveform
        in_range = can.min_hz <= signal.frequency_hz <= can.max_hz
        if not (in_range and -math.inf < signal.level_dbm <= can.max_level_dbm):
            raise self.fault(
                f"cannot give {signal.level_dbm:.2f} dBm at {signal.frequency_hz:g} Hz: it reaches "
                f"{can.max_level_dbm:g} dBm, from {can.min_hz:g} to {can.max_hz:g} Hz",
                "check its level limit, or use an amplifier or another generator",
            )
        self._modulate(waveform)
        self.link.ask(
            f"{self.frequency} {signal.frequency_hz:.2f}",
            f"{self.level} {signal.level_dbm:.2f}",
            "*OPC?",
        )
        self._read_back(signal, rf_on=False)
        self._playing = signal
        self.link.ask(f"{self.output} ON", "*OPC?")
        self._read_back(signal, rf_on=True)
        self.check_output(signal)

    def _modulate(self, waveform: Waveform | None) -> None:
        name = waveform.name if waveform else ""
        try:
            if waveform and name not in self._loaded:
                self.load(waveform)
                self._loaded.add(name)
            if name != self._selected:
                self.select(waveform)
                self._selected = name
        except Refused as refusal:
            if not (waveform and self.uploads):
                raise
            raise self.fault(
                f"cannot play {name}, {len(waveform.samples)} samples at "
                f"{waveform.sample_rate_hz / 1e6:g} MSa/s: {refusal.entries[0]}",
                "check the rate and memory of its baseband option; where one signal spans two "
                "interferers, use two generators and a combiner",
            ) from refusal

    def _read_back(self, signal: Signal, rf_on: bool) -> None:
        expected = {
            f"{self.output}?": int(rf_on),
            f"{self.frequency}?": round(signal.frequency_hz, 2),
            **self.expected(signal.waveform),
        }
        level, *answers = self.link.ask(f"{self.level}?", *expected)
        self._expect(expected, answers)
        if abs(scpi.number(level) - signal.level_dbm) > 0.03:
            raise self.fault(
                f"is set to {scpi.number(level):.2f} dBm instead of {signal.level_dbm:.2f} dBm",
                "check its level limit, or use an amplifier",
            )


def to_int16(waveform: Waveform, least: int, multiple: int) -> NDArray[np.int16]:
    """Rows of I and Q. Rules on length are met by repeating: padding would break the loop."""
    samples = waveform.samples
    if not (len(samples) and 0 < np.abs(samples).max() <= 1 + 1e-6):
        raise InstrumentError(
            f"The waveform {waveform.name!a} is empty or over full scale. "
            "Remedy: scale it to a peak magnitude of at most 1."
        )
    repeats = math.ceil(least / len(samples))
    while repeats * len(samples) % multiple:
        repeats += 1
    pairs = np.column_stack([samples.real, samples.imag])
    return np.tile(np.round(pairs * FULL_SCALE).astype(np.int16), (repeats, 1))
