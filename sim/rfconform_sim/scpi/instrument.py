"""What every SCPI instrument has: a command table, settings, an error queue and status."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from rfconform_sim.bench import Bench
from rfconform_sim.scpi import syntax
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import Kind, Number, exactly, word

Handler = Callable[[list[Argument]], Any]
_QUEUE_LENGTH = 30


@dataclass(frozen=True)
class _Command:
    run: Handler | None
    ask: Handler | None
    modes: tuple[str, ...]


class Instrument:
    clips: ClassVar[bool] = False  # a number out of range is clipped, or else refused
    number_format: ClassVar[str] = "{:.12g}"
    error_format: ClassVar[str] = '{},"{}"'
    busy: ClassVar[int] = 8  # the operation register while it sweeps or measures
    lacks: ClassVar[str] = ""  # a pattern for inherited headers that this model does not have
    identity: str
    mode = ""
    terse = False  # takes only short forms

    def __init__(self, name: str, bench: Bench) -> None:
        self.name, self.bench = name, bench
        self.keys = bench.scenario.instruments.get(name, {})
        self.state: dict[str, Any] = {}
        self.errors: list[ScpiError] = []
        self.ready_at = 0.0  # the real time at which the operation under way ends
        self.reply_at = 0.0
        self.scope: tuple[str, ...] = ()  # the modes of the commands being defined; () is all
        self._presets: dict[str, Any] = {}
        self._table: list[tuple[str, _Command]] = []
        self._registers: dict[str, Callable[[], int]] = {}
        self._latched: dict[str, int] = {}
        self._event_status = 0
        self._awaited = False
        self._subject = ""
        self._define_common()
        self.define()
        self._patterns = tuple(pattern for pattern, _ in self._table)
        if bench.scenario.dirty:
            self.soil()

    def define(self) -> None:
        """Add the dialect's commands."""

    def soil(self) -> None:
        """Leave behind what an earlier user might, and what a reset does not clear."""

    def bench_keys(self) -> dict[str, Any]:
        """What a bench file says about it, besides its resource."""
        return {}

    def settle(self) -> None:
        """Follow up a command that may have changed a setting."""

    def finish(self) -> bool:
        """Complete the operation under way. False if it never will."""
        return True

    def reset(self) -> None:
        self.state |= self._presets
        self.ready_at = 0.0

    def preset(self, key: str, value: Any) -> None:
        """Keep a value that *RST restores."""
        self.state[key] = self._presets[key] = value

    def command(self, pattern: str, run: Handler | None = None, ask: Handler | None = None) -> None:
        self._table.append((pattern, _Command(run, ask, self.scope)))

    def action(self, pattern: str, run: Callable[[], Any] = lambda: None) -> None:
        self.command(pattern, run=lambda arguments: exactly(0, arguments) or run())

    def query(self, pattern: str, ask: Callable[[], Any]) -> None:
        self.command(pattern, ask=lambda arguments: exactly(0, arguments) or ask())

    def setting(
        self,
        pattern: str,
        kind: Kind,
        preset: Any,
        key: str = "",
        *,
        lasting: bool = False,
        put: Callable[[Any], None] | None = None,
        get: Callable[[], Any] | None = None,
    ) -> None:
        """A command and its query. With no key, nothing depends on it. `lasting` outlives *RST."""
        key = key or pattern
        self.state[key] = preset
        if not lasting:
            self._presets[key] = preset

        def run(arguments: list[Argument]) -> None:
            argument = exactly(1, arguments)[0]
            value = preset if word(argument) in ("DEF", "DEFAULT") else self.value(kind, argument)
            subject = f"{key} {self._subject}" if key != pattern else ""
            if subject and value != (get() if get else self.state[key]):
                if self.fault("ignored_setting", subject):
                    return
                if isinstance(kind, Number) and (snap := self.fault("snapped_setting", subject)):
                    value = kind.fit(value * snap["factor"])
            if put:
                put(value)
            else:
                self.state[key] = value

        def ask(arguments: list[Argument]) -> Any:
            if not arguments:
                value = get() if get else self.state[key]
            elif not isinstance(kind, Number) or (value := kind.extreme(arguments[0])) is None:
                raise ScpiError(-108)
            if isinstance(kind, Number) and not isinstance(value, str):
                return int(value) if kind.whole else float(value)
            return value

        self.command(pattern, run, ask)

    def register(self, pattern: str, condition: Callable[[], int] = lambda: 0) -> None:
        """A status register: its condition, and its events, which reading clears."""
        self._registers[pattern] = condition
        self.query(f"{pattern}:CONDition", condition)
        self.query(f"{pattern}[:EVENt]", lambda: self._latched.pop(pattern, 0))
        for mask, preset in (("ENABle", 0), ("PTRansition", 32767), ("NTRansition", 0)):
            self.setting(f"{pattern}:{mask}", Number("", 0, 65535, whole=True), preset)

    def latch(self) -> None:
        for pattern, condition in self._registers.items():
            self._latched[pattern] = self._latched.get(pattern, 0) | condition()

    def value(self, kind: Kind, argument: Argument) -> Any:
        if not isinstance(kind, Number):
            return kind.parse(argument)
        value = kind.parse(argument)
        if not kind.low <= value <= kind.top:
            if not self.clips:
                raise ScpiError(-222, self._subject)
            self.queue(ScpiError(-222, "value clipped to its limit"))
        return kind.fit(value)

    def fault(self, name: str, subject: str = "") -> Any:
        return self.bench.faults.acting(name, self.name, subject)

    def queue(self, error: ScpiError) -> None:
        self._event_status |= {1: 32, 2: 16, 4: 4}.get(-error.code // 100, 8)
        if len(self.errors) < _QUEUE_LENGTH:
            self.errors.append(error)
        else:
            self.errors[-1] = ScpiError(-350)

    def next_error(self) -> str:
        error = self.errors.pop(0) if self.errors else None
        code, text = (error.code, error.text.replace('"', "'")) if error else (0, "No error")
        return self.error_format.format(code, text)

    def all_errors(self) -> str:
        return ",".join(self.next_error() for _ in range(max(1, len(self.errors))))

    def status_byte(self) -> int:
        done = self._awaited and self.done()
        return 4 * bool(self.errors) | 32 * bool((self._event_status | done) & self.state["*ESE"])

    def execute(self, message: bytes) -> list[bytes]:
        """Run a message, and give each query's reply. A refused query has none."""
        if self.fault("dirty_state"):
            self.soil()
        replies, path = [], ""
        for fields in syntax.units(message):
            if len(fields) == 1 and not fields[0].strip():
                continue
            try:
                header, is_query, arguments = syntax.parse(fields)
                if not header.startswith("*"):
                    header = header[1:] if header.startswith(":") else path + header
                    path = header[: header.rfind(":") + 1]
                self._subject = header
                reply = self._find(header, is_query)(arguments)
                if not is_query:
                    self.settle()
                elif reply is not None:
                    replies.append(self._encode(reply))
            except ScpiError as error:
                self.queue(error)
        return replies

    def _find(self, header: str, is_query: bool) -> Handler:
        if self.lacks and re.fullmatch(self.lacks, header, re.IGNORECASE):
            raise ScpiError(-113, header + "?" * is_query)
        for index in syntax.matching(header, self._patterns, self.terse):
            command = self._table[index][1]
            handler = command.ask if is_query else command.run
            if handler and (not command.modes or self.mode in command.modes):
                return handler
        raise ScpiError(-113, header + "?" * is_query)

    def _encode(self, reply: Any) -> bytes:
        if isinstance(reply, bytes):
            return reply
        if isinstance(reply, float):
            return self.number_format.format(reply).encode()
        return str(int(reply) if isinstance(reply, bool) else reply).encode("latin-1", "replace")

    def wait(self) -> int | None:
        """Hold the reply until the operation under way has ended."""
        self.reply_at = self.ready_at
        return 1 if self.finish() else None

    def done(self) -> bool:
        return time.monotonic() >= self.ready_at and self.finish()

    def _await(self) -> None:
        self._awaited = True

    def _read_event_status(self) -> int:
        done = self._awaited and self.done()
        status, self._event_status = self._event_status | done, 0
        self._awaited &= not done
        return status

    def _clear_status(self) -> None:
        self.errors.clear()
        self._latched.clear()
        self._event_status, self._awaited = 0, False

    def _define_common(self) -> None:
        self.query("*IDN", lambda: self.identity)
        self.action("*RST", self.reset)
        self.action("*CLS", self._clear_status)
        self.action("*WAI", self.wait)
        self.action("*OPC", self._await)
        self.query("*OPC", self.wait)
        self.query("*ESR", self._read_event_status)
        self.query("*STB", self.status_byte)
        self.query("*TST", lambda: 0)
        for mask in ("*ESE", "*SRE"):
            self.setting(mask, Number("", 0, 255, whole=True), 0, lasting=True)
        self.query(":SYSTem:ERRor[:NEXT]", self.next_error)
        self.query(":SYSTem:VERSion", lambda: "1999.0")
        self.action(":STATus:PRESet")
        self.register(":STATus:OPERation", lambda: 0 if self.done() else self.busy)
        self._registers.clear()  # latching must not complete an operation
