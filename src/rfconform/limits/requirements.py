"""What a standard demands of one transmitter. Every emission rule is a mask or a channel."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rfconform.results import Note

Station = Literal["base", "mobile"]
Source = Literal["notice", "regulations", "3gpp", "standard", "lab"]
Span = tuple[float, float]  # low and high, in Hz
Declared = frozenset[tuple[str, str]]  # each a declaration, and a choice that was made in it


@dataclass(frozen=True)
class Carrier:
    center_hz: float
    bandwidth_hz: float
    power_dbm: float  # its share of the rated power

    @property
    def span_hz(self) -> Span:
        return self.center_hz - self.bandwidth_hz / 2, self.center_hz + self.bandwidth_hz / 2


@dataclass(frozen=True)
class Transmitter:
    station: Station
    rated_power_dbm: float
    carriers: tuple[Carrier, ...]  # ascending
    band: str | None = None  # as the plan names it; otherwise it follows from the carriers
    declared: Declared = frozenset()


@dataclass(frozen=True)
class Line:
    """A limit that is a straight line in dB over the measurement band's centre."""

    level_dbm: float
    at_hz: float = 0.0
    slope_db_hz: float = 0.0


@dataclass(frozen=True)
class Mask:
    """Every measurement band in a range stays under a line. One check: a row, on one side."""

    test: str
    clause: str
    name: str  # unique within the test
    start_hz: float
    stop_hz: float
    bandwidth_hz: float
    lines: tuple[Line, ...]  # added as powers
    inside: bool  # the bands lie wholly inside the range; otherwise they are centred in it
    source: Source = "notice"
    open_start: bool = False  # a band centred exactly there belongs to the next row
    open_stop: bool = False
    transmitter_on: bool = True  # the state in which it holds

    @property
    def span_hz(self) -> Span:
        """All the spectrum that the measurement bands take in."""
        reach_hz = 0.0 if self.inside else self.bandwidth_hz / 2
        return self.start_hz - reach_hz, self.stop_hz + reach_hz

    def limit_dbm(self, center_hz: ArrayLike) -> NDArray[np.float64]:
        at_hz = np.asarray(center_hz, dtype=np.float64)
        levels = [line.level_dbm + line.slope_db_hz * (at_hz - line.at_hz) for line in self.lines]
        if len(levels) == 1:
            return levels[0]
        return np.asarray(10 * np.log10(sum(10 ** (level / 10) for level in levels)))


@dataclass(frozen=True)
class Channel:
    """One band's power stays under a ratio to its reference, or else under an absolute limit."""

    test: ClassVar[str] = "aclr"
    clause: str
    name: str  # unique among the channels
    center_hz: float
    bandwidth_hz: float
    limit_dbc: float
    reference: tuple[Carrier, ...]  # their powers are summed
    absolute_dbm: float | None
    absolute_bandwidth_hz: float | None  # in every such band inside it; None is the whole channel
    rolloff: float = 0.0  # of root-raised-cosine weighting; 0 is rectangular
    source: Source = "notice"

    @property
    def span_hz(self) -> Span:
        reach_hz = self.bandwidth_hz * (1 + self.rolloff) / 2
        return self.center_hz - reach_hz, self.center_hz + reach_hz


@dataclass(frozen=True)
class Requirements:
    transmitter: Transmitter
    band: str
    rules: Mapping[str, Any]  # by test. That of an emission test is a tuple of masks or channels
    notes: tuple[Note, ...]  # the repairs and readings that bear on this transmitter
    note_uses: frozenset[tuple[str, str]] = frozenset()  # a test, and the id of a note on it
    source: Source | None = None  # of all but a lab's rules, where the tests do not each have one

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        return tuple(each for each in self.limits_of(self.rules) if isinstance(each, Channel))

    @cached_property
    def masks(self) -> tuple[Mask, ...]:
        """Those that hold while the transmitter is on."""
        return tuple(each for each in self.all_masks if each.transmitter_on)

    @cached_property
    def all_masks(self) -> tuple[Mask, ...]:
        return tuple(each for each in self.limits_of(self.rules) if isinstance(each, Mask))

    def limits_of(self, tests: Collection[str]) -> list[Mask | Channel]:
        rules = (rule for test, rule in self.rules.items() if test in tests)
        return [each for rule in rules if isinstance(rule, tuple) for each in rule]

    def source_for(self, usual: Source) -> Source:
        return usual if usual == "lab" else self.source or usual

    def notes_on(self, tests: Collection[str]) -> tuple[Note, ...]:
        ids = {note for test, note in self.note_uses if test in tests}
        return tuple(note for note in self.notes if note.id in ids)


@dataclass(frozen=True, eq=False)
class Case:
    name: str  # empty where the plan is no campaign
    requirements: Requirements
    port: str | None = None
    condition: str | None = None
    settings: dict[str, str] = field(default_factory=dict)  # the condition's
    sent_with: tuple[str, ...] = ()  # the names of the cases whose power adds up, its own too

    @property
    def carriers(self) -> tuple[Carrier, ...]:
        return self.requirements.transmitter.carriers


class NotCovered(ValueError):
    """The standard sets nothing for this transmitter."""

    def __init__(
        self, problem: str, remedy: str, carrier: int | None = None, key: str | None = None
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.remedy = remedy
        self.carrier = carrier  # its index, where one is to blame
        self.key = key  # the plan's, where the carriers are not to blame
