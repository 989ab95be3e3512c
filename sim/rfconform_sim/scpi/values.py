"""The kinds of parameter that a setting takes."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rfconform_sim.scpi.syntax import Argument, ScpiError, short_form

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)")
_SUFFIXES = {
    "HZ": {"HZ": 1, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9},
    "S": {"S": 1, "MS": 1e-3, "US": 1e-6, "NS": 1e-9},
}


def word(argument: Argument) -> str:
    if isinstance(argument, bytes) or argument[:1] in ("'", '"'):
        raise ScpiError(-104)
    if not argument:
        raise ScpiError(-109)
    return argument.upper()


def text(argument: Argument) -> str:
    if isinstance(argument, bytes) or not re.fullmatch(r"'[^']*'|\"[^\"]*\"", argument):
        raise ScpiError(-104, "a quoted string is needed")
    return argument[1:-1]


def exactly(count: int, arguments: list[Argument]) -> list[Argument]:
    if len(arguments) != count:
        raise ScpiError(-109 if len(arguments) < count else -108)
    return arguments


@dataclass(frozen=True)
class Number:
    unit: str
    low: float
    high: float | Callable[[], float]
    steps: Sequence[float] = ()  # it snaps to the nearest
    whole: bool = False

    @property
    def top(self) -> float:
        return self.high() if callable(self.high) else self.high

    def extreme(self, argument: Argument) -> float | None:
        name = word(argument)
        if name in ("MIN", "MINIMUM"):
            return self.low
        return self.top if name in ("MAX", "MAXIMUM") else None

    def parse(self, argument: Argument) -> float:
        """The number as sent, which may be out of range."""
        if (extreme := self.extreme(argument)) is not None:
            return extreme
        found = _NUMBER.fullmatch(word(argument))
        if not found:
            raise ScpiError(-104, str(argument))
        scales = {"": 1, **_SUFFIXES.get(self.unit, {self.unit: 1})}
        if found[2] not in scales:
            raise ScpiError(-131, found[2])
        return float(found[1]) * scales[found[2]]

    def fit(self, value: float) -> float:
        value = min(max(value, self.low), self.top)
        if self.steps:
            value = min(self.steps, key=lambda step: (abs(step - value), -step))
        return math.floor(value + 0.5) if self.whole else value


def stepped(unit: str, steps: Sequence[float], whole: bool = False) -> Number:
    return Number(unit, min(steps), max(steps), steps, whole)


@dataclass(frozen=True)
class Choice:
    """Keywords with a space between them. The value is the short form."""

    keywords: str

    def parse(self, argument: Argument) -> str:
        name = word(argument)
        for keyword in self.keywords.split():
            if name in (keyword.upper(), short_form(keyword)):
                return short_form(keyword)
        raise ScpiError(-224, name)


@dataclass(frozen=True)
class Flag:
    fitted: bool = True  # if not, it can only be off

    def parse(self, argument: Argument) -> bool:
        on = Choice("ON OFF 1 0").parse(argument) in ("ON", "1")
        if on and not self.fitted:
            raise ScpiError(-241, "option not installed")
        return on


Kind = Number | Choice | Flag
FLAG = Flag()
NOT_FITTED = Flag(fitted=False)
