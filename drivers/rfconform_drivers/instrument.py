"""What all drivers share: matching an identity, preparing, recovering and closing."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, TypeVar

from rfconform.bench.roles import Identity, InstrumentError, Unsupported, ZeroDue
from rfconform_drivers import scpi
from rfconform_drivers.session import Refused, Session, Unreachable

ATTEMPTS = 3
RESET_S = 20.0  # for a reset, or a change of application

T = TypeVar("T")


class Instrument(ABC):
    models: ClassVar[str]  # a regular expression for "maker,model", in any letter case

    def __init__(self, link: Session) -> None:
        self.link = link
        self.warnings: list[str] = []
        self._prepared = False

    @classmethod
    def matches(cls, identity: Identity) -> bool:
        return bool(re.fullmatch(cls.models, f"{identity.maker},{identity.model}", re.IGNORECASE))

    def prepare(self) -> None:
        self._prepared = False
        self._recovering(lambda: None)

    def close(self) -> None:
        try:
            self._leave()
        except Refused as refusal:
            self.warn(
                f"refused to go back to its usual state ({' / '.join(refusal.entries[:3])})",
                "check its display, input coupling and automatic alignment",
            )
        except InstrumentError:
            pass  # it is out of reach, which whoever used it has been told
        self._prepared = False
        self.link.close()

    def fault(self, problem: str, remedy: str) -> InstrumentError:
        """An error to raise, which names this instrument."""
        where = f"{self.link.identity.model} at {self.link.connection.resource}"
        return InstrumentError(f"{where} {problem}. Remedy: {remedy}.")

    def warn(self, problem: str, remedy: str) -> None:
        """Tell the user, once, of something that the driver cannot vouch for."""
        if (sentence := str(self.fault(problem, remedy))) not in self.warnings:
            self.warnings.append(sentence)
            self.link.note(f"! {sentence}")

    def confirm(self, expected: Mapping[str, str | float]) -> None:
        """Raise unless each query gives its answer."""
        self._expect(expected, self.link.ask(*expected))

    def takes(self, header: str, value: float) -> bool:
        """Try a setting that depends on options or firmware, and see whether it holds."""
        accepted = self.link.try_send(f"{header} {value:.13g}")
        return accepted and scpi.same(self.link.ask(f"{header}?")[0], value)

    @abstractmethod
    def _set_up(self) -> None:
        """Bring the instrument from any state to the known one."""

    def _leave(self) -> None:  # noqa: B027 (most instruments need nothing)
        """Undo what would trouble the next user."""

    def _send_lab_setup(self) -> None:
        for line in self.link.connection.setup:
            if any(map(scpi.is_query, scpi.split(line))):
                self.link.query(line, RESET_S)  # its reply must not be left for the next query
                self.link.check(line)
            else:
                self.link.send(line.strip(), wait_s=RESET_S)

    def _warn_unread(self, query: str) -> None:
        self.warn(
            f"does not answer {query}, so a correction may be on and shift its readings",
            "check on the instrument that this correction is off",
        )

    def _expect(self, expected: Mapping[str, str | float], answers: Sequence[str]) -> None:
        for (query, value), answer in zip(expected.items(), answers, strict=True):
            if not scpi.same(answer, value):
                raise self.fault(
                    f"did not take or keep a setting: {query} gives {answer}, not {value}",
                    "check the bench file's set-up commands, and that nobody else is operating it",
                )

    def _recovering(self, action: Callable[[], T], after: type[Exception] = InstrumentError) -> T:
        """Do something. If it fails with `after`, set the instrument up afresh and do it again."""
        attempt = 1
        while True:
            prepared, self._prepared = self._prepared, False  # in doubt until the action is done
            try:
                if not prepared:
                    self._set_up()
                result = action()
            except after as error:
                if attempt == ATTEMPTS or isinstance(error, Unreachable | Unsupported | ZeroDue):
                    raise
                self.link.note(f"! attempt {attempt} of {ATTEMPTS} failed: {error}")
                attempt += 1
            else:
                self._prepared = True
                return result
