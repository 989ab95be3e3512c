"""A limit file: a standard's tables, row by row, before any transmitter is put into them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from rfconform.config.units import Db, Dbc, Dbm, Hz, Percent, Seconds, format_hz
from rfconform.config.yaml_file import Model, Text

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


class GapExemption(Range, Noted):
    """The widths of a gap between carriers inside which a channel is not judged."""


class ChannelRow(CarrierRow):
    """An adjacent channel, on both sides of a carrier."""

    offset: Hz = Field(description="From the carrier's centre to the channel's.")
    width: Width
    limit: Dbc | None = Field(None, lt=0, description="In place of the table's limit.")
    rolloff: float = Field(0, ge=0, le=1, description="Root-raised-cosine, where a plan asks.")
    not_in_gap: GapExemption | None = Field(None, description="Gaps in which the row is lifted.")


class Aclr(Noted):
    """Adjacent channel leakage. A channel passes at its ratio, or else at the absolute limit."""

    clause: Clause
    limit: Dbc = Field(lt=0, description="The ratio for each row that gives none.")
    absolute: Dbm | None = Field(None, description="The alternative to the ratio.")
    absolute_per: Hz | None = Field(None, description="Its bandwidth; else the whole channel.")
    rows: dict[Text, ChannelRow] = Field(description="The channels, by name.")


class GapRow(Noted):
    """A channel in a gap between carriers, from each edge of the gap."""

    gap: Range = Field(description="The widths of gap that the row is for.")
    offset: Hz = Field(description="From the gap's edge to the channel's centre.")
    width: Width
    reference: Literal["sum", "own"] = Field(description="Both carriers, or the one at that edge.")
    limit: Dbc | None = Field(None, lt=0, description="In place of the table's limit.")


class BaseAclr(Aclr):
    """Adjacent channel leakage of a base station, outside its carriers and between them."""

    clause_outside: Clause
    clause_in_gap: Clause
    gap_rows: dict[Text, GapRow] = Field(description="The channels in a gap, by name.")


class Intermod(Noted):
    """The interferer under which the emission limits must still be met."""

    clause: Clause
    width: Hz = Field(description="The interferer's bandwidth.")
    level: Dbc = Field(le=0, description="At the antenna port, against rated power.")
    offsets: tuple[Hz, ...] = Field(description="From a carrier's edge to the interferer's centre.")
    least_remainder: Hz = Field(description="An ACLR channel with less left over is not judged.")
    gap_notes: tuple[Text, ...] = Field((), description="Readings that bear on a gap.")


class OobRow(Range, CarrierRow):
    """A step of the mask, over a range of Δf."""

    limit: Limit
    falls_per_mhz: Db = Field(0.0, description="How fast the limit falls from the row's start.")
    per: Per


class Oob(Noted):
    """Out-of-band emissions."""

    clause: Clause
    offset_to: Literal["center", "near edge"] = Field(
        description="Δf runs from the carrier's edge to this point of the measurement band."
    )
    gap_notes: tuple[Text, ...] = Field((), description="Readings that bear on a gap.")
    rows: dict[Text, OobRow] = Field(description="The steps, by name. They leave no hole.")


class BaseOob(Oob):
    """Out-of-band emissions of a base station."""

    added_within: Hz = Field(description="In a gap, limits add as powers this near a carrier.")


class SpuriousRow(BoundedRange, Scoped, Noted):
    """A limit on every measurement band inside a range of frequencies."""

    limit: Limit
    per: Per


class Harmonics(Scoped, Noted):
    """A limit in place of the table's, where a carrier's harmonic meets one of the ranges."""

    orders: tuple[Annotated[int, Field(ge=2)], ...] = Field(description="Which harmonics.")
    widened_by: Hz = Field(description="Added to each side of the harmonic.")
    ranges: tuple[BoundedRange, ...] = Field(description="Where the exception can hold.")
    limit: Limit
    per: Per


class Spurious(Noted):
    """Spurious emissions."""

    clause: Clause
    general: dict[Text, SpuriousRow] = Field(description="The table's rows. They leave no hole.")
    carve_outs: dict[Text, SpuriousRow] = Field({}, description="In place of the general rows.")
    exceptions: dict[Text, SpuriousRow] = Field(
        {}, description="In place of the table, and inside the out-of-band domain too."
    )
    additional: dict[Text, SpuriousRow] = Field(
        {}, description="Beside all other rows, and inside the out-of-band domain too."
    )
    harmonics: dict[Text, Harmonics] = Field({}, description="Exceptions for harmonics.")


class Power(Model):
    """The tolerance on rated antenna power."""

    clause: Clause
    above: Percent = Field(gt=0, description="How far the power may be over its rating.")
    below: Percent = Field(gt=0, lt=1, description="How far it may be under.")
    max_rated: Dbm | None = Field(None, description="The highest rating allowed.")


class Base(Model):
    """The limits on a base station, at each antenna port."""

    aclr: BaseAclr
    intermod: Intermod | None = Field(None, description="Without it, there is no such test.")
    spurious_beyond_band: Hz = Field(description="The out-of-band domain ends this far out.")
    oob: BaseOob
    spurious: Spurious
    power: Power


class Mobile(Model):
    """The limits on a mobile station."""

    aclr: Aclr
    spurious_from_center: dict[Hz, Hz] = Field(
        description="By channel bandwidth: how far from a carrier's centre the table starts."
    )
    oob: Oob
    spurious: Spurious
    power: Power


class FrameLengths(Model):
    """The radio frame."""

    clause: Clause
    frame: Seconds = Field(gt=0, description="The frame's length.")
    subframe: Seconds = Field(gt=0, description="A subframe's length.")
    slots: tuple[Seconds, ...] = Field(min_length=1, description="The slot lengths allowed.")


class Obw(Model):
    """Occupied bandwidth."""

    clause: Clause
    share: Percent = Field(gt=0, lt=1, description="This much lies within the channel bandwidth.")


class NoteText(Scoped):
    """A repair or a reading of the standard's text, shown in each report that it bears on."""

    text: Text = Field(description="In English.")
    text_ja: Text = Field("", description="In Japanese.")


class Standard(Model):
    """A limit file. One that `extends` another gives only what differs."""

    extends: Text | None = Field(None, description="A shipped standard, or another limit file.")
    name: Text = Field(description="The name in reports; a lab's file defaults to its own.")
    edition: Text = Field(description="Which text the limits come from.")
    edition_ja: Text = Field("", description="The same, in Japanese.")
    bandwidths: tuple[Hz, ...] = Field(min_length=1, description="The channel bandwidths.")
    bands: dict[Text, Band] = Field(description="The operating bands, by name.")
    base: Base
    mobile: Mobile
    frame: FrameLengths
    obw: Obw
    notes: dict[Text, NoteText] = Field({}, description="Repairs and readings, by their number.")

    _as_written: dict[str, Any] = PrivateAttr(default_factory=dict)
