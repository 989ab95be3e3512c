"""Switch mainframes that take `ROUT:CLOS`."""

import re
from typing import ClassVar

from rfconform.bench.roles import LinkError, Role
from rfconform_drivers.instrument import Instrument

_STEP = r"(?:(open|close)\s*)?(\(@(?:[A-Z0-9,: ]|\([0-9, ]+\))+\))\s*"
_FLAGS = re.ASCII | re.IGNORECASE


class ScpiSwitch(Instrument):
    """Keysight 34980A, L4490A/L4491A and 11713B/C, and Rohde & Schwarz OSP.

    A setting is a channel list to close, `(@101,203)` or `(@F01M01(0102))`, or several steps:
    `open (@101) close (@102)`.
    """

    role: ClassVar[Role] = "switch"
    models = r"(Keysight|Agilent).*,(34980A|L449[01]A|11713[B-E])|Rohde.*,OSP.*"

    def select(self, setting: str) -> None:
        if not re.fullmatch(f"(?:{_STEP})+", setting.strip(), _FLAGS):
            raise self.fault(
                f"cannot be set to {setting!a}",
                "give a channel list such as (@101,203), or steps: open (@101) close (@102)",
            )
        steps = [
            (verb.lower() != "open", channels)
            for verb, channels in re.findall(_STEP, setting, _FLAGS)
        ]
        self._recovering(lambda: self._move(steps), after=LinkError)

    def _set_up(self) -> None:
        self.link.send("*CLS")  # no reset: that would move the relays
        self._send_lab_setup()

    def _move(self, steps: list[tuple[bool, str]]) -> None:
        for close, channels in steps:
            self.link.send(f":ROUT:{'CLOS' if close else 'OPEN'} {channels}")
        _, *answers = self.link.ask("*OPC?", *(f":ROUT:CLOS? {channels}" for _, channels in steps))
        for (close, channels), answer in zip(steps, answers, strict=True):
            if {state.strip("+ ") for state in answer.split(",")} != {str(int(close))}:
                raise self.fault(
                    f"did not {'close' if close else 'open'} {channels}: it reads {answer}",
                    "check the relay, its supply, and that the channels do not exclude each other",
                )
