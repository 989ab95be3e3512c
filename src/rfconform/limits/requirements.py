"""What a standard demands of one transmitter. Every emission rule is a mask or a channel."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rfconform.results import Note

Station = Literal["base", "mobile"]
Source = Literal["notice", "regulations", "lab"]
Span = tuple[float, float]  # low and high, in Hz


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


@dataclass(frozen=True)
class Line:
    """A limit that is a straight line in dB over the measurement band's centre."""

    level_dbm: float
    at_hz: float = 0.0
    slope_db_hz: float = 0.0


@dataclass(frozen=True)
class Mask:
    """Every measurement band in a range stays under a line. One check: a row, on one side."""

    test: Literal["oob", "spurious"]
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
class Position:
    """Where an interferer stands: `offset_hz` beyond a carrier's edge, negative below it."""

    center_hz: float
    offset_hz: float
    in_gap: bool = False


@dataclass(frozen=True)
class Intermodulation:
    clause: str
    bandwidth_hz: float
    level_dbc: float  # at the port, against rated power
    least_remainder_hz: float  # an ACLR channel with less left beside the interferer is not judged
    positions: tuple[Position, ...]  # those that apply, ascending


@dataclass(frozen=True)
class Frame:
    clause: str
    frame_s: float
    subframe_s: float
    slots_s: tuple[float, ...]


@dataclass(frozen=True)
class AntennaPower:
    clause: str
    above_db: float  # the tolerance on rated power; both are positive
    below_db: float
    max_rated_dbm: float | None = None


@dataclass(frozen=True)
class OccupiedBandwidth:
    """This share of a carrier's power lies within its channel bandwidth."""

    clause: str
    share: float


@dataclass(frozen=True)
class Requirements:
    transmitter: Transmitter
    band: str
    channels: tuple[Channel, ...]
    masks: tuple[Mask, ...]
    intermodulation: Intermodulation | None  # None where the station has no such test
    frame: Frame
    power: AntennaPower
    obw: OccupiedBandwidth
    notes: tuple[Note, ...]  # the repairs and readings that bear on this transmitter
    note_uses: frozenset[tuple[str, str]] = frozenset()  # a test, and the id of a note on it

    def notes_on(self, tests: Collection[str]) -> tuple[Note, ...]:
        """The notes that bear on these tests."""
        judged = judged_by(tests)
        ids = {note for test, note in self.note_uses if test in judged}
        return tuple(note for note in self.notes if note.id in ids)


def judged_by(tests: Collection[str]) -> set[str]:
    """These tests, and those that intermodulation repeats under its interferer."""
    return {*tests, "aclr", "oob", "spurious"} if "intermod" in tests else set(tests)


class NotCovered(ValueError):
    """The standard sets nothing for this transmitter."""

    def __init__(self, problem: str, remedy: str, carrier: int | None = None) -> None:
        super().__init__(problem)
        self.problem = problem
        self.remedy = remedy
        self.carrier = carrier  # its index, where one is to blame
