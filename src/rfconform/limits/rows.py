"""The keys that the tables of a limit file are made of."""

from math import inf
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Db, Dbm, Hz, format_hz
from rfconform.limits.requirements import Declared

Clause = Annotated[Text, Field(description="The clause that each check cites.")]
Limit = Annotated[Dbm, Field(description="The most mean power in any measurement band.")]
Per = Annotated[Hz, Field(description="The measurement bandwidth.")]
Width = Annotated[Hz, Field(description="The width of the measured channel.")]
Choices = Text | tuple[Text, ...]


def listed(choices: Choices) -> tuple[str, ...]:
    return (choices,) if isinstance(choices, str) else choices


class Scope(NamedTuple):
    """What decides whether a row applies to a transmitter."""

    band: str
    declared: Declared = frozenset()


class Range(Model):
    """A range of frequencies or offsets. An end that is not given is unbounded."""

    from_: Hz | None = Field(None, alias="from", description="The low end, included.")
    over: Hz | None = Field(None, description="The low end, left out.")
    to: Hz | None = Field(None, description="The high end, included.")
    under: Hz | None = Field(None, description="The high end, left out.")

    @property
    def low_hz(self) -> float:
        return self.from_ or self.over or 0.0

    @property
    def high_hz(self) -> float:
        return self.to or self.under or float("inf")

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if (self.from_ and self.over) or (self.to and self.under):
            keys = "to and under" if self.to and self.under else "from and over"
            raise ValueError(f"{keys} are both given. Remedy: keep one, and set the other to null")
        if self.low_hz >= self.high_hz:
            ends = f"{format_hz(self.low_hz)} to {format_hz(self.high_hz)}"
            raise ValueError(f"the range {ends} is reversed or empty. Remedy: start at the low end")
        return self


class BoundedRange(Range):
    """A range of frequencies with both its ends."""

    @model_validator(mode="after")
    def _has_both_ends(self) -> Self:
        if not (self.from_ or self.over) or not (self.to or self.under):
            raise ValueError("the range lacks an end. Remedy: give from, and either to or under")
        return self


class Noted(Model):
    notes: tuple[Text, ...] = Field((), description="Repairs and readings that this rests on.")


class Scoped(Model):
    bands: tuple[Text, ...] | None = Field(
        None, min_length=1, description="Only for a transmitter in these bands."
    )
    except_bands: tuple[Text, ...] = Field((), description="Not for a transmitter in these bands.")
    when: dict[Text, Choices] = Field(
        {}, description="Only where the plan declares one of these choices, for each key."
    )

    def holds_in_band(self, band: str) -> bool:
        return (self.bands is None or band in self.bands) and band not in self.except_bands

    def holds_in(self, scope: Scope) -> bool:
        return self.holds_in_band(scope.band) and all(
            any((key, choice) in scope.declared for choice in listed(choices))
            for key, choices in self.when.items()
        )


class Exemption(Scoped):
    """Where a test has no rows on purpose. A plan that names the test there is told why."""

    because: Text = Field(description="The reason, as the end of a sentence.")


class CarrierRow(Scoped, Noted):
    bandwidth: Hz | None = Field(None, description="Only for a carrier of this channel bandwidth.")

    def holds_for(self, scope: Scope, bandwidth_hz: float) -> bool:
        return self.bandwidth in (None, bandwidth_hz) and self.holds_in(scope)


class Level(Model):
    """A limit in dBm, or relative to rated power. Of both, the lower holds."""

    limit: Dbm | None = Field(None, description="The most mean power in any measurement band.")
    under_rated: Db | None = Field(
        None, gt=0, description="The limit is this far under the rated power."
    )
    per: Per

    def limit_dbm(self, rated_dbm: float) -> float:
        relative_dbm = inf if self.under_rated is None else rated_dbm - self.under_rated
        return min(relative_dbm, inf if self.limit is None else self.limit)

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if self.limit is None and self.under_rated is None:
            raise ValueError("the key 'limit' is missing. Remedy: give limit, or under_rated")
        return self


class Declaration(Model):
    """Something that the maker declares, and on which rows depend."""

    one_of: tuple[Text, ...] = Field((), description="A plan declares exactly one of these.")
    default: Text | None = Field(None, description="The one that holds where a plan is silent.")
    any_of: tuple[Text, ...] = Field((), description="A plan declares any number of these.")

    @property
    def choices(self) -> tuple[str, ...]:
        return self.one_of or self.any_of

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if bool(self.one_of) == bool(self.any_of):
            raise ValueError("it needs one list of choices. Remedy: give either one_of or any_of")
        if self.default is not None and self.default not in self.one_of:
            raise ValueError("the default is not in one_of. Remedy: add it there, or remove it")
        return self


class Band(Model):
    """An operating band. A channel lies wholly inside one, and bands may overlap."""

    base: BoundedRange | None = Field(None, description="Where a base station transmits.")
    mobile: BoundedRange | None = Field(None, description="Where a mobile transmits.")
    interferers: Range | None = Field(None, description="Interferer centres that apply; else all.")
    aliases: tuple[Text, ...] = Field((), description="Other names of this band.")
    bandwidths: tuple[Hz, ...] | None = Field(
        None, min_length=1, description="Those of the file's bandwidths that it has; else all."
    )
    raster: Hz | None = Field(None, description="A campaign's channels are on multiples of this.")
    spurious_beyond_band: Hz | None = Field(None, description="In place of the base station's.")
    spurious_to: Hz | None = Field(None, description="The general spurious rows end here.")
