"""Where a transmitter's carriers stand, as the tables need it: by their edges and gaps."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeVar

from rfconform.limits.intervals import Interval, between
from rfconform.limits.requirements import Carrier, Channel, Mask
from rfconform.limits.rows import Band, Scope

Named = TypeVar("Named", Mask, Channel)


@dataclass(frozen=True)
class Edge:
    """One edge of a carrier, looking away from it."""

    carrier: Carrier
    side: int  # 1 looks up, −1 down
    neighbour: Carrier | None  # the next carrier that way
    label: str  # names the carrier, where there are several

    @property
    def at_hz(self) -> float:
        return self.carrier.center_hz + self.side * self.carrier.bandwidth_hz / 2

    @property
    def gap_hz(self) -> float:
        """The room before the next carrier."""
        if self.neighbour is None:
            return float("inf")
        far_hz = self.neighbour.center_hz - self.side * self.neighbour.bandwidth_hz / 2
        return round(self.side * (far_hz - self.at_hz), 3)


@dataclass(frozen=True)
class Layout:
    """The carriers in their band. The rules that are used add their notes to it."""

    scope: Scope
    bands: Mapping[str, Band]  # all that the standard has
    carriers: tuple[Carrier, ...]
    oob_domain: list[Interval]  # where the spurious limits do not apply
    rrc: bool  # the plan asks for root-raised-cosine weighting
    rated_power_dbm: float  # at one antenna port
    note_uses: set[tuple[str, str]] = field(default_factory=set)

    @property
    def band_row(self) -> Band:
        return self.bands[self.scope.band]

    @property
    def edges(self) -> list[Edge]:
        """Ascending."""
        row = (None, *self.carriers, None)
        return [
            Edge(carrier, side, row[number + side], f", carrier {number}" if row[2] else "")
            for number, carrier in enumerate(self.carriers, 1)
            for side in (-1, 1)
        ]

    @property
    def occupied(self) -> list[Interval]:
        return [between(*carrier.span_hz) for carrier in self.carriers]

    @property
    def has_gap(self) -> bool:
        return any(low.high_hz < high.low_hz for low, high in pairwise(self.occupied))

    def cite(self, test: str, notes: Iterable[str]) -> None:
        self.note_uses.update((test, note) for note in notes)


def number_parts(items: list[Named]) -> tuple[Named, ...]:
    """Those that share a name become its part 1, part 2 and so on."""
    total = Counter(item.name for item in items)
    seen: Counter[str] = Counter()
    result = []
    for item in items:
        seen[item.name] += 1
        name = f"{item.name}, part {seen[item.name]}"
        result.append(replace(item, name=name) if total[item.name] > 1 else item)
    return tuple(result)
