"""One sweep on any SCPI analyzer. A driver supplies its maker's spellings and a few methods.

A sweep takes three messages: the settings that changed; the sweep itself, with a read-back of
everything that it rests on; and the trace.
"""

import contextlib
import re
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from rfconform.bench.roles import (
    AnalyzerAbilities,
    Capture,
    Floats,
    Role,
    Samples,
    Sweep,
    Trace,
    Unsupported,
)
from rfconform_drivers import scpi
from rfconform_drivers.analyzers import checks
from rfconform_drivers.analyzers.commands import Commands, Sent
from rfconform_drivers.instrument import Instrument
from rfconform_drivers.session import Refused, Session

__all__ = ["Commands", "Flags", "ScpiAnalyzer"]

_LIMITED = {-221, -222}  # a setting was clipped, or met another's limit: the read-back decides
_ABSENT = {-113, -241}  # it has no such command, or not the hardware
_CORRECTION = re.compile("CORR|NCOR|OFFS")
_OVERLOAD = re.compile(r"^(?!\s*\+?1\d{3},).*overload", re.IGNORECASE)  # 1000 more is its end


@dataclass(frozen=True)
class Flags:
    overloaded: bool = False
    uncalibrated: bool = False
    stale: bool = False
    alignment_due: bool = False
    alignment_failed: bool = False
    unlocked: bool = False  # the frequency reference, or an oscillator


class ScpiAnalyzer(Instrument):
    role: ClassVar[Role] = "analyzer"
    commands: ClassVar[Commands]
    noise_bandwidth_ratio: ClassVar[float] = 1.065  # to the RBW; this is a Gaussian filter's
    notices: ClassVar[str] = "overload"  # entries of the error queue that are no refusal
    abilities: AnalyzerAbilities

    def __init__(self, link: Session) -> None:
        super().__init__(link)
        link.notices = re.compile(self.notices, re.IGNORECASE)
        self._touched = False
        self.may_align: Callable[[], bool] = lambda: True  # a run says no while RF is on
        self._aligned_in_vain = False
        self._status = self.commands.status
        self._absent: set[str] = set()
        self._surveyed = False
        self._unchanged = dict(self.commands.unchanged)
        self._last: Sweep | None = None
        self._last_time_s = 0.0
        self._previous_dbm: Floats | None = None
        self._previous_samples: Samples | None = None

    @abstractmethod
    def reset(self) -> None:
        """Reset, and select the spectrum application. The lab's set-up commands follow."""

    @abstractmethod
    def configure(self) -> None:
        """Set single, swept, power-averaged sweeps with binary traces, and clear corrections."""

    @abstractmethod
    def find_abilities(self) -> AnalyzerAbilities:
        """What this unit can do. Give `ac_coupled_below_hz` as it is for an AC-coupled input."""

    @abstractmethod
    def flags(self, *registers: int) -> Flags:
        """The meaning of the answers to `commands.status`."""

    def restore(self) -> None:
        """Undo, for the next user, what reset() and configure() did to display and alignment."""

    def align(self) -> None:
        """Align, when flags() says that it is due or has failed."""

    def try_hold(self, header: str, value: str | float) -> None:
        """Set what not every unit has. If this one has it, it is read back after each sweep.

        What is to be off is read back even if the command is refused: it may still be on.
        """
        try:
            self.link.send(f"{header} {'OFF' if value == 0 else value}")
            accepted = True
        except Refused as refusal:
            accepted = False
            if refusal.codes <= _ABSENT:
                self._absent.add(f"{header}?")
        if not self._surveyed and (accepted or value == 0):
            self._unchanged[f"{header}?"] = value

    def read_floats(self, query: str, count: int) -> Floats:
        """A block of little-endian 32-bit floats. Override it for another format."""
        data = self.link.query_block(query, 4 * count)
        with np.errstate(invalid="ignore"):  # a NaN is refused later, by name
            return np.frombuffer(data, "<f4", len(data) // 4).astype(np.float64)

    def frequencies(self, sweep: Sweep) -> Floats:
        return np.linspace(sweep.start_hz, sweep.stop_hz, sweep.points, dtype=np.float64)

    def record(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        """Record I/Q. The analyzer is set up afresh before the next sweep."""
        remedy = "leave the tests that need I/Q out of the plan"
        raise Unsupported(str(self.fault("has no I/Q capture in its driver", remedy)))

    def set_iq_level(self, attenuation_db: float) -> None:
        """The reference level is the digitizer's top, which the signal's peaks must not pass."""
        say = self.commands
        self.link.send(f"{say.attenuation} {attenuation_db:g}")
        highest_dbm = say.highest_reference_dbm(attenuation_db)
        if not self.link.try_send(f"{say.reference_level} {highest_dbm:g}"):
            self.link.send(f"{say.reference_level} {highest_dbm - 10:g}")

    def read_samples(self, query: str, count: int, wait_s: float = 0.0) -> Samples:
        """About `count` samples, from a block of little-endian 32-bit floats: I, Q, I, Q..."""
        data = self.link.query_block(query, 8 * count, wait_s)
        return np.frombuffer(data, "<c8", len(data) // 8).astype(np.complex64)

    def read_flags(self) -> Flags:
        """The flags of an I/Q record. Raises if the analyzer doubts it."""
        flags = self._flags_of(self.link.ask(*self._status))
        self._align_if_needed(flags)  # for the next attempt
        self._refuse_faults(flags)
        if flags.uncalibrated or flags.alignment_due:
            raise self.fault("marks its I/Q record as uncalibrated", "let it warm up, and align it")
        return flags

    def sweep(self, sweep: Sweep) -> Trace:
        if not self._surveyed:
            self.prepare()
        if problem := checks.beyond(sweep, self.abilities):
            raise self.fault(f"cannot sweep {problem}", "use an analyzer that can")
        return self._recovering(lambda: self._sweep(sweep))

    def capture(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        def record_and_check() -> Capture:
            capture = self.record(center_hz, bandwidth_hz, duration_s, attenuation_db)
            previous, self._previous_samples = self._previous_samples, capture.samples
            if problem := checks.unusable(capture, bandwidth_hz, duration_s, previous):
                raise self.fault(f"gave an I/Q record that {problem}", "check its I/Q options")
            return capture

        capture = self._recovering(record_and_check)
        self._prepared = False
        return capture

    def _set_up(self) -> None:
        self._touched = True
        self.link.write("*CLS")
        self.reset()
        self._send_lab_setup()
        self.configure()
        say, consent = self.commands, self.link.connection.allow_dc_coupling
        if say.coupling:
            self.link.try_send(f"{say.coupling} {'DC' if consent else 'AC'}")  # some have only one
        if not self._surveyed:  # only once: sweeps already planned count on the answers
            self._status = say.status + tuple(filter(self.link.try_ask, say.optional_status))
            self.abilities = self.find_abilities()
            if say.coupling and (actual := self.link.try_ask(f"{say.coupling}?")):
                self._unchanged[f"{say.coupling}?"] = actual
                if consent and scpi.same(actual, "DC"):
                    self.abilities = replace(self.abilities, ac_coupled_below_hz=0.0)
        stop, attenuation = map(scpi.number, self.link.ask(f"{say.stop}?", f"{say.attenuation}?"))
        try:
            self.confirm(self._unchanged)
        except Refused:
            if self._surveyed:
                raise
            # A unit may take a setting and lack its query, which would then stop every sweep.
            for query in [each for each in self._unchanged if self.link.try_ask(each) is None]:
                del self._unchanged[query]
                if _CORRECTION.search(query) and query not in self._absent:
                    self._warn_unread(query)
            self.confirm(self._unchanged)
        self._sent = Sent(say, self.abilities.has_preamp, stop, attenuation)
        self._last, self._surveyed = None, True

    def _leave(self) -> None:
        if not self._touched:
            return
        self._touched = False
        if not self._prepared:  # it may be in another application, or in mid-sweep
            with contextlib.suppress(Refused):
                self.reset()
        if self.commands.coupling and self.link.connection.allow_dc_coupling:
            self.link.try_send(f"{self.commands.coupling} AC")
        self.restore()

    def _tune(self, wanted: Sweep) -> list[str]:
        """Send the settings. Returns those that would slow the sweep to the time wanted."""
        say, auto = self.commands, f"{self.commands.sweep_time}:AUTO"
        zero_span = wanted.start_hz == wanted.stop_hz  # which has no automatic sweep time
        timing = f"{say.sweep_time} {wanted.sweep_time_s:.9g}" if zero_span else f"{auto} ON"
        settings = *self._sent.change_to(wanted), timing, *say.settle
        queries = "*OPC?" if zero_span else f"{auto}?", f"{say.sweep_time}?"
        try:
            is_auto, automatic = self.link.ask(*settings, *queries)
        except Refused as refusal:
            if not (refusal.answers and refusal.codes <= _LIMITED):
                raise
            is_auto, automatic = refusal.answers
        if zero_span:
            self._last, self._last_time_s = wanted, wanted.sweep_time_s
            return []
        self._expect({f"{auto}?": 1}, [is_auto])
        automatic_s = scpi.number(automatic)
        self._last, self._last_time_s = wanted, max(automatic_s, wanted.sweep_time_s)
        if wanted.sweep_time_s <= automatic_s:
            return []
        return [f"{auto} OFF", f"{say.sweep_time} {wanted.sweep_time_s:.9g}", *say.settle]

    def _sweep(self, wanted: Sweep) -> Trace:
        say = self.commands
        slower = self._tune(wanted) if wanted != self._last else []
        timed = replace(wanted, sweep_time_s=self._last_time_s)
        got, flags = self._run(timed, slower)
        if self._align_if_needed(flags):
            got, flags = self._run(timed, [])
            self._aligned_in_vain = flags.alignment_due or flags.alignment_failed
        self._refuse_faults(flags)
        level_dbm = self.read_floats(say.trace, got.points)
        problem = checks.invalid(level_dbm, got.points, self._previous_dbm)
        if problem or flags.stale:
            raise self.fault(
                f"gave a trace that {problem or 'it marks as not measured'}",
                "check that it sweeps freely, and that nobody else is operating it",
            )
        self._previous_dbm = level_dbm.copy()
        noise_bandwidth_hz = self.noise_bandwidth_ratio * got.rbw_hz
        swept = got.start_hz < got.stop_hz
        frequency_hz = self.frequencies(got) if swept else np.full(got.points, got.start_hz)
        doubtful = flags.uncalibrated or flags.alignment_due
        return Trace(got, frequency_hz, level_dbm, noise_bandwidth_hz, flags.overloaded, doubtful)

    def _run(self, wanted: Sweep, first: list[str]) -> tuple[Sweep, Flags]:
        """Sweep, and then read back, so that the answers cover the time of the sweep."""
        say, zero_span = self.commands, wanted.start_hz == wanted.stop_hz
        numbers = {
            "start_hz": say.center if zero_span else say.start,
            "stop_hz": say.span if zero_span else say.stop,
            "rbw_hz": say.rbw,
            "points": say.points,
            "sweep_time_s": say.sweep_time,
            "reference_level_dbm": say.reference_level,
            "attenuation_db": say.attenuation,
            **({"vbw_hz": say.vbw} if say.vbw else {}),
        }
        expected = {"*OPC?": 1, f"{say.detector}?": say.detector_for(wanted), **self._unchanged}
        if self.abilities.has_preamp:
            expected[f"{say.preamp}?"] = int(wanted.preamp)
        queries = [*expected, *(f"{header}?" for header in numbers.values()), *self._status]
        self.link.noticed.clear()
        wait_s = 3 * wanted.sweep_time_s
        answers = self.link.ask("*CLS", *first, say.sweep_once, *queries, wait_s=wait_s)
        self._expect(expected, answers[: len(expected)])
        read = dict(zip(numbers, map(scpi.number, answers[len(expected) :]), strict=False))
        points, vbw_hz = round(read.pop("points")), read.pop("vbw_hz", None)
        if zero_span:
            read["stop_hz"] += read["start_hz"]
        got = Sweep(points=points, detector=wanted.detector, preamp=wanted.preamp, **read)
        problem = checks.not_taken(wanted, got, self.abilities)
        if not problem and vbw_hz is not None and vbw_hz < min(got.rbw_hz, say.vbw_hz(got.rbw_hz)):
            problem = f"the VBW is {vbw_hz:.12g} Hz, which is less than the RBW"
        if problem:
            raise self.fault(
                f"did not take a setting: {problem}",
                "check its options, and that nobody else is operating it",
            )
        flags = self._flags_of(answers[len(expected) + len(numbers) :])
        overload_queued = any(map(_OVERLOAD.search, self.link.noticed))
        return got, replace(flags, overloaded=True) if overload_queued else flags

    def _flags_of(self, answers: Sequence[str]) -> Flags:
        told = dict(zip(self._status, answers, strict=True))
        queries = *self.commands.status, *self.commands.optional_status
        return self.flags(*(self._register(q, told[q]) if q in told else 0 for q in queries))

    def _register(self, query: str, answer: str) -> int:
        return round(scpi.number(answer))

    def _align_if_needed(self, flags: Flags) -> bool:
        """An alignment that did not help is not repeated, or every sweep would wait for it."""
        needed = flags.alignment_due or flags.alignment_failed
        self._aligned_in_vain &= needed
        if not needed or self._aligned_in_vain or not self.may_align():
            return False
        try:
            self.align()
        except Refused:
            self._aligned_in_vain = True
            raise
        return True

    def _refuse_faults(self, flags: Flags) -> None:
        if flags.unlocked:
            raise self.fault(
                "reports that its frequency reference or an oscillator is unlocked or cold",
                "check its reference cable and the source of that reference, and let it warm up",
            )
        if flags.alignment_failed:
            raise self.fault(
                "reports that an alignment failed or was skipped",
                "switch off every signal at its input and run its full alignment; "
                "if the message stays, have it serviced",
            )
