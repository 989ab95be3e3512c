"""The keys that the tables of a limit file are made of."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Dbm, Hz, format_hz

Clause = Annotated[Text, Field(description="The clause that each check cites.")]
Limit = Annotated[Dbm, Field(description="The most mean power in any measurement band.")]
Per = Annotated[Hz, Field(description="The measurement bandwidth.")]
Width = Annotated[Hz, Field(description="The width of the measured channel.")]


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

    def holds_in(self, band: str) -> bool:
        return (self.bands is None or band in self.bands) and band not in self.except_bands


class CarrierRow(Scoped, Noted):
    bandwidth: Hz | None = Field(None, description="Only for a carrier of this channel bandwidth.")

    def holds_for(self, band: str, bandwidth_hz: float) -> bool:
        return self.holds_in(band) and self.bandwidth in (None, bandwidth_hz)


class Band(Model):
    """An operating band. A channel lies wholly inside one."""

    base: BoundedRange | None = Field(None, description="Where a base station transmits.")
    mobile: BoundedRange | None = Field(None, description="Where a mobile transmits.")
    interferers: Range | None = Field(None, description="Interferer centres that apply; else all.")
    aliases: tuple[Text, ...] = Field((), description="Other names of this band.")
