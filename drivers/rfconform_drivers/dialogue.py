"""Commands and queries that are checked against the instrument's error queue."""

import contextlib
import re
from abc import ABC, abstractmethod

from rfconform.bench.roles import Connection, Identity, InstrumentError, LinkError
from rfconform_drivers import scpi

_MAX_ERRORS = 100


class NoReply(LinkError):
    """The deadline passed."""


class Unreachable(LinkError):
    """Connecting failed, several times over: trying again at once is of no use."""


class Refused(InstrumentError):
    """The error queue had entries."""

    def __init__(self, message: str, entries: list[str], answers: list[str]) -> None:
        super().__init__(message)
        self.entries = entries
        self.answers = answers
        self.codes = {scpi.error_code(entry) for entry in entries}


class Dialogue(ABC):
    connection: Connection
    identity: Identity

    def __init__(self) -> None:
        self.notices: re.Pattern[str] | None = None  # entries that tell of a state, not a refusal
        self.noticed: list[str] = []
        self._joins = True
        self._has_opc = True
        self._in_doubt = False
        self._old_errors = False

    @abstractmethod
    def write(self, message: str, wait_s: float = 0.0, payload: bytes | None = None) -> None: ...

    @abstractmethod
    def query(self, message: str, wait_s: float = 0.0) -> str: ...

    @abstractmethod
    def note(self, text: str) -> None: ...

    def send(self, *commands: str, wait_s: float = 0.0) -> None:
        """Send commands as one message, then raise Refused if the error queue has entries."""
        for message in self._messages(commands):
            self._send(message, wait_s)

    def try_send(self, *commands: str) -> bool:
        """send(), for what only some models or options have. Returns whether it was accepted."""
        try:
            self.send(*commands)
        except Refused:
            return False
        return True

    def upload(self, command: str, payload: bytes) -> None:
        """send(), for a command whose last parameter is a binary block."""
        self._send(command, scpi.transfer_s(len(payload)), payload)

    def ask(self, *commands: str, wait_s: float = 0.0) -> list[str]:
        """Commands, queries and a look at the error queue in one message: each query's answer."""
        count = sum(map(scpi.is_query, commands))
        message = scpi.join(commands)
        self._forget_old_errors()
        try:
            if self._joins:
                reply = self.query(f"{message};:SYST:ERR?", wait_s)
            else:
                reply = self._one_by_one(f"{message};:SYST:ERR?", wait_s)
        except NoReply:
            self._explain_silence(message)
            raise
        units = scpi.answers(reply)
        answers, entry = units[:count], ";".join(units[count:])
        if scpi.error_code(entry) is None:
            # An answer is missing. The entry that says why may be unquoted, and hold a `;`.
            tails = [";".join(units[at:]) for at in range(max(0, len(units) - 2), len(units))]
            entries = [tail for tail in tails if (scpi.error_code(tail) or 0) < 0][-1:]
            self._raise_for(message, entries + self.errors(), [])
            raise self._out_of_step(message, reply)
        if scpi.error_code(entry):
            self._raise_for(message, [entry, *self.errors()], answers)
        return answers

    def try_ask(self, query: str) -> str | None:
        """The answer, or None from a unit that lacks the query. That may take two timeouts."""
        for _ in range(2):  # one entry in the error queue may have another cause
            with contextlib.suppress(Refused):
                return self.ask(query)[0]
        self.note(f"! doing without {query}")
        return None

    def check_joining(self, query: str) -> None:
        """If a long message of this query gets no single, whole reply, join nothing from now on."""
        count = 500 // len(query)  # as long as a sweep's message
        try:
            self._joins = len(scpi.split(self.query(scpi.join([query] * count)))) == count
        except Unreachable:
            raise
        except LinkError:
            self._joins = False
        if not self._joins:
            self._in_doubt = True  # more replies may be on their way
            self.note("! sending one command to a message")

    def keep_plain(self) -> None:
        """For a unit with little SCPI: one command to a message, and never `*OPC?`."""
        self._joins = self._has_opc = False

    def check(self, message: str) -> None:
        """Raise Refused if the error queue has entries after this message."""
        self._raise_for(message, self.errors(), [])

    def errors(self, wait_s: float = 0.0) -> list[str]:
        """Empty the error queue, and return what it held."""
        entries: list[str] = []
        while len(entries) < _MAX_ERRORS:
            entry = self.query(":SYST:ERR?", wait_s)
            code = scpi.error_code(entry)
            if code is None:
                raise self._out_of_step(":SYST:ERR?", entry)
            if code == 0:
                self._old_errors = False
                return entries
            entries.append(entry)
        raise InstrumentError(
            f"{self.connection.resource} reports errors without end, such as {entries[-1]}. "
            "Remedy: mend that fault, or restart the instrument."
        )

    def _messages(self, commands: tuple[str, ...]) -> list[str]:
        return [scpi.join(commands)] if self._joins else [scpi.join([each]) for each in commands]

    def _send(self, message: str, wait_s: float, payload: bytes | None = None) -> None:
        self._forget_old_errors()
        try:
            self.write(message, wait_s, payload)
        except NoReply:
            if payload is None:
                self._explain_silence(message)
            raise
        self._raise_for(message, self.errors(wait_s), [])

    def _one_by_one(self, message: str, wait_s: float) -> str:
        answers = []
        for command in scpi.split(message):
            if scpi.is_query(command):
                answers.append(self.query(command, wait_s))
            else:
                self.write(command, wait_s)
        return ";".join(answers)

    def _explain_silence(self, message: str) -> None:
        """A query that is refused gets no reply, and only the error queue says why."""
        refusals = [e for e in self.errors() if -300 < (scpi.error_code(e) or 0) <= -100]
        self._raise_for(message, refusals, [])

    def _forget_old_errors(self) -> None:
        """What a broken connection left in the queue is logged, not blamed on the next command."""
        if self._old_errors or self._in_doubt:
            self.errors()

    def _out_of_step(self, message: str, reply: str) -> LinkError:
        self._in_doubt = True
        return LinkError(
            f"{self.connection.resource} answered {scpi.brief(message)} with {reply[:80]!a}, which "
            "does not fit. Remedy: check that this is its SCPI port, and that nobody else uses it."
        )

    def _raise_for(self, message: str, entries: list[str], answers: list[str]) -> None:
        notices = [each for each in entries if self.notices and self.notices.search(each)]
        self.noticed += notices
        if entries := [each for each in entries if each not in notices]:
            raise Refused(
                f"{self.identity.model} at {self.connection.resource} reported "
                f"{' / '.join(entries[:3])} after {scpi.brief(message)}. Remedy: check that its "
                "model and options allow this, and the bench file's driver and set-up commands.",
                entries,
                answers,
            )
