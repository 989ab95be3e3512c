"""The faults that can be injected, and when each one acts."""

import difflib
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

ANALYZER = ("analyzer",)
GENERATORS = ("generator", "second_generator")
SENSOR = ("sensor",)
TRANSMITTER = ("transmitter",)
INSTRUMENTS = (*ANALYZER, *GENERATORS, *SENSOR, "switch")


@dataclass(frozen=True)
class Fault:
    """A kind of fault. A condition lasts for `count` sweeps; any other strikes `count` times."""

    on: tuple[str, ...]
    description: str
    params: Mapping[str, Any]  # with their defaults
    condition: bool = False
    unit: str = "messages"  # what `after` counts, unless told


def _condition(on: tuple[str, ...], description: str, **params: Any) -> Fault:
    return Fault(on, description, params, True, "sweeps")


def _trace(description: str, **params: Any) -> Fault:
    return Fault(ANALYZER, description, params, unit="sweeps")


def _link(description: str, on: tuple[str, ...] = INSTRUMENTS, **params: Any) -> Fault:
    return Fault(on, description, {"match": "", **params})


def _server(description: str, on: tuple[str, ...] = INSTRUMENTS, **params: Any) -> Fault:
    return Fault(on, description, {"duration_s": float("inf"), **params}, True)


FAULTS: Mapping[str, Fault] = {
    "carrier_drop": _condition(TRANSMITTER, "The transmitter goes silent"),
    "carrier_shift": _condition(TRANSMITTER, "The carriers move", shift_hz=5e6),
    "carrier_weak": _condition(TRANSMITTER, "All its emissions fall", drop_db=6.0),
    "open_cable": _condition(TRANSMITTER, "The cable comes off its antenna port"),
    "overloaded": _condition(ANALYZER + SENSOR, "Flags an overload, and reads low", drop_db=6.0),
    "uncalibrated": _condition(ANALYZER, "Flags it (Anritsu cannot), and reads low", drop_db=3.0),
    "reference_unlocked": _condition(
        ANALYZER + GENERATORS, "Flags it (an MG3710 cannot); an analyzer reads low", drop_db=3.0
    ),
    "alignment_failed": _condition(ANALYZER, "Flags it, and reads low; not Anritsu", drop_db=3.0),
    "alignment_due": _trace("A Keysight reads low until aligned with no signal", drop_db=3.0),
    "slow_alignment": Fault(ANALYZER, "A Keysight's alignment takes real time", {"delay_s": 1.0}),
    "narrow_iq": _condition(ANALYZER, "It has only this I/Q bandwidth", bandwidth_hz=10e6),
    "old_firmware": _condition(ANALYZER, "It lacks commands that newer firmware has"),
    "zero_failed": _condition(SENSOR, "Zeroing fails, and it reads low", drop_db=3.0),
    "zero_due": Fault(SENSOR, "Reads low and asks to be zeroed, until it is", {"drop_db": 3.0}),
    "stored_correction": Fault(SENSOR, "An offset table or an S-parameter set comes on", {}),
    "low_top_frequency": _condition(ANALYZER, "Tunes no higher than this", top_hz=3.6e9),
    "dirty_state": Fault(ANALYZER + GENERATORS, "Offsets and corrections come back on", {}),
    "ignored_setting": _link(
        "A setting is dropped, with no error", ANALYZER + GENERATORS, setting=""
    ),
    "snapped_setting": _link(
        "A number is changed, with no error", ANALYZER + GENERATORS, setting="", factor=0.5
    ),
    "trace_short": _trace("The trace lacks its last points", missing=10),
    "trace_stale": _trace("The sweep does not run, and the old trace stays"),
    "trace_cleared": _trace("The trace holds the maker's value for no data"),
    "trace_nan": _trace("The highest points are NaN"),
    "trace_sentinel": _trace("The highest points are a SCPI sentinel", value=-9.9e37),
    "swapped_bytes": _trace("The trace comes in the other byte order"),
    "newline_in_block": _trace("Every value of the trace holds an LF byte"),
    "slow_sweep": _trace("The sweep really takes this many sweep times", factor=1.3, extra_s=0.0),
    "repeated_sweep": _trace("A sweep count that no query shows; in real time", sweeps=3),
    "level_clipped": _condition(GENERATORS, "A level limit holds the output down", limit_dbm=-10.0),
    "unleveled": _condition(GENERATORS, "Flags it, and the output is low", drop_db=10.0),
    "tripped": _condition(GENERATORS, "Reverse power protection cuts the output"),
    "wrong_waveform": _condition(GENERATORS, "Plays, and names, another waveform"),
    "arb_stopped": _condition(GENERATORS, "The waveform stops, and the output with it"),
    "ignores_off": _link("Stays on when told to switch off", GENERATORS + TRANSMITTER),
    "false_off": _link("Stays on when told to switch off, and says that it is off", TRANSMITTER),
    "stuck": _link("The switch does not move", ("switch",)),
    "late_reply": _link("The reply comes late", delay_s=1.0),
    "no_reply": _link("No reply, and -113 in the error queue"),
    "split_reply": _link("The reply pauses half-way", delay_s=1.0),
    "trickle": _link("The reply comes a byte at a time", delay_s=0.1),
    "number_sentinel": _link("A number in a reply is a sentinel", text="9.91E37"),
    "latin1_error": _link("An error whose text holds the byte 0xB5"),
    "crlf": _link("The reply ends in CR LF"),
    "exact_chunk": _link("A text reply is padded to a whole read chunk", chunk_bytes=20480),
    "close_link": _link("The link closes, and the message is lost"),
    "reset_link": _link("The link is reset, and the message is lost"),
    "indefinite_block": _link("A block starts #0", ANALYZER),
    "parenthesized_block": _link("A block starts #(length)", ANALYZER),
    "empty_block": _link("A block is #10", ANALYZER),
    "no_terminator": _link("No LF follows a block", ANALYZER),
    "close_mid_block": _link("The link closes half-way through a block", ANALYZER),
    "reset_mid_block": _link("The link is reset half-way through a block", ANALYZER),
    "stalled_upload": _link("Stops reading an upload, then closes", GENERATORS, delay_s=5.0),
    "unreachable": _server("Drops its links and refuses new ones", INSTRUMENTS + TRANSMITTER),
    "silent": _server("Takes messages, and neither acts nor replies", INSTRUMENTS + TRANSMITTER),
    "single_client": _server("Takes one socket or VXI-11 link, and frees it slowly", holdoff_s=2.0),
    "reset_on_merged_writes": _server("Resets a socket when a segment holds two messages"),
    "small_chunks": _server("VXI-11 moves small, slow chunks", chunk_bytes=1024, delay_s=0.01),
    "silent_handshake": _server("HiSLIP's Initialize gets no answer"),
}


@dataclass
class Injection:
    """One injected fault. `hits` says how often it has acted."""

    name: str
    on: str
    unit: str
    due: int
    count: int | None
    params: Mapping[str, Any]
    hits: int = 0
    began: tuple[int, float] | None = None  # sweeps so far, and real time

    def clear(self) -> None:
        self.count = 0


def check(name: str, on: str | None, unit: str | None, params: Mapping[str, Any]) -> None:
    """Raise ValueError unless such a fault can be injected."""
    if name not in FAULTS:
        close = difflib.get_close_matches(name, FAULTS, 1)
        hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(FAULTS)}"
        raise ValueError(f"no fault is called {name!r}; {hint}")
    fault = FAULTS[name]
    if on is not None and on not in fault.on:
        raise ValueError(f"{name} applies to {', '.join(fault.on)}, not to {on!r}")
    if unit not in (None, "messages", "sweeps"):
        raise ValueError(f"the unit is messages or sweeps, not {unit!r}")
    if unknown := set(params) - set(fault.params):
        takes = ", ".join(fault.params) or "no parameters"
        raise ValueError(f"{name} takes {takes}, not {', '.join(sorted(unknown))}")


class Faults:
    """The injected faults of one bench."""

    def __init__(self, note: Callable[[Injection], None]) -> None:
        self._note = note
        self._injections: list[Injection] = []
        self._messages: Counter[str] = Counter()
        self._sweeps = 0

    def add(
        self,
        name: str,
        on: str,
        after: int,
        unit: str,
        count: int | None,
        params: Mapping[str, Any],
    ) -> Injection:
        due = after + (self._sweeps if unit == "sweeps" else self._messages[on])
        injection = Injection(name, on, unit, due, count, {**FAULTS[name].params, **params})
        self._injections.append(injection)
        self._begin()
        return injection

    def count_message(self, on: str) -> None:
        self._messages[on] += 1
        self._begin()

    def count_sweep(self) -> None:
        self._sweeps += 1
        self._begin()

    def acting(self, name: str, on: str, subject: str = "") -> Mapping[str, Any] | None:
        """The fault's parameters if it acts now, on this message or command; else None."""
        for injection in self._injections:
            if injection.name == name and injection.on == on and self._live(injection, subject):
                injection.hits += 1
                if injection.hits == 1 or not FAULTS[name].condition:
                    self._note(injection)
                return {"fault": name, **injection.params}
        return None

    def _begin(self) -> None:
        for injection in self._injections:
            now = self._sweeps if injection.unit == "sweeps" else self._messages[injection.on]
            if injection.began is None and now >= injection.due:
                injection.began = (self._sweeps, time.monotonic())

    def _live(self, injection: Injection, subject: str) -> bool:
        params = injection.params
        wanted = (params.get("match", ""), params.get("setting", ""))
        if injection.began is None or any(text.upper() not in subject.upper() for text in wanted):
            return False
        sweeps, began_s = injection.began
        if time.monotonic() - began_s > params.get("duration_s", float("inf")):
            return False
        used = self._sweeps - sweeps if FAULTS[injection.name].condition else injection.hits
        return injection.count is None or used < injection.count
