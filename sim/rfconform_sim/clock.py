"""Modelled bench time, and the record of what happened in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass
class Clock:
    sweeping_s: float = 0.0
    messages_s: float = 0.0
    switching_s: float = 0.0
    sweeps: int = 0
    messages: int = 0
    host_s: float = 0.0  # real time that the simulator spent working out its answers

    @property
    def total_s(self) -> float:
        return self.sweeping_s + self.messages_s + self.switching_s

    def message(self, size_bytes: int) -> None:
        self.messages += 1
        self.messages_s += 1e-3 + size_bytes / 10e6

    def sweep(self, time_s: float) -> None:
        self.sweeps += 1
        self.sweeping_s += 10e-3 + time_s

    def switch(self) -> None:
        self.switching_s += 20e-3


@dataclass(frozen=True)
class Event:
    kind: str
    instrument: str
    time_s: float  # modelled
    detail: Mapping[str, Any]
