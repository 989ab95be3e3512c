"""The keys of a plan file: what to test. It names no instrument."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Db, Dbm, Hz, Seconds
from rfconform.limits.rows import Choices
from rfconform.procedures.registry import PROCEDURES, SweptTest, TestOrSet
from rfconform.standards.limit_file import DEFAULT_STANDARD

Name = Annotated[Text, Field(min_length=1, max_length=80)]

# The NR-ARFCN counts in steps of 5 kHz up to 3 GHz, and then of 15 kHz (TS 38.104, 5.4.2.1).
_ARFCN_AT_3_GHZ, _LAST_ARFCN = 600_000, 2_016_666


class CarrierEntry(Model):
    center: Hz | None = Field(default=None, description="The centre frequency. Or give arfcn.")
    arfcn: int | None = Field(
        default=None, ge=1, le=_LAST_ARFCN, description="The centre as an NR-ARFCN."
    )
    bandwidth: Hz = Field(description="The channel bandwidth.")
    power: Dbm | None = Field(
        default=None, description="Default: an equal share of the rated power."
    )

    @model_validator(mode="after")
    def _one_center(self) -> Self:
        if (self.center is None) == (self.arfcn is None):
            raise ValueError("a carrier needs one centre. Remedy: give either center or arfcn")
        return self

    @property
    def center_hz(self) -> float:
        arfcn = self.arfcn or 0
        above = max(arfcn - _ARFCN_AT_3_GHZ, 0)
        return self.center or 5e3 * (arfcn - above) + 15e3 * above


Carriers = Annotated[list[CarrierEntry], Field(min_length=1, max_length=16)]


class CaseEntry(Model):
    name: Name | None = None
    carriers: Carriers
    band: Name | None = Field(default=None, description="Default: the plan's.")
    rated_power: Dbm | None = Field(default=None, description="Default: the plan's.")
    port: Name | None = Field(default=None, description="Default: each of the campaign's ports.")
    condition: Name | None = Field(default=None, description="Default: each of its conditions.")


class Campaign(Model):
    bands: list[Name] = Field(default=[], description="Crossed with bandwidths and channels.")
    bandwidths: list[Hz] = Field(default=[], description="Default: each one that fits the band.")
    channels: list[Literal["low", "mid", "high"]] = Field(default=[], description="Default: mid.")
    cases: list[CaseEntry] = Field(default=[], description="Further cases, listed one by one.")
    ports: list[Name] = Field(default=[], description="Antenna ports, crossed with every case.")
    simultaneous: bool | None = Field(
        default=None, description="In use, the ports send the same carrier together."
    )
    conditions: dict[Name, dict[Name, Text]] = Field(
        default={},
        description="Named conditions, crossed with every case: {hot: {temperature: 50 C}}.",
    )


class Override(Model):
    test: SweptTest | None = Field(default=None, description="Default: every test that sweeps.")
    low: Hz | None = Field(default=None, alias="from", description="Where it starts to hold.")
    high: Hz | None = Field(default=None, alias="to", description="Where it ends.")
    rbw: Hz | None = Field(default=None, description="The RBW of the prescan.")
    span: Hz | None = Field(default=None, description="The widest span of one sweep.")
    detector: Literal["rms", "peak"] | None = Field(default=None, description="The prescan's.")
    sweep_time: Seconds | None = Field(
        default=None, gt=0, le=1000, description="The prescan's minimum."
    )
    averages: int | None = Field(
        default=None, ge=1, le=1000, description="Sweeps averaged in the prescan."
    )
    guard: Db | None = Field(default=None, ge=0, le=60, description="The least margin that passes.")
    skip: bool | None = Field(default=None, description="Leave it out. That is not conformance.")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.low and self.high and self.low >= self.high:
            raise ValueError("the range is empty. Remedy: give a from that is below its to")
        if not self.model_fields_set - {"test", "low", "high"}:
            raise ValueError("this override changes nothing. Remedy: add a setting, such as rbw")
        return self


class Device(Model):
    name: Text | None = None
    model: Text | None = None
    serial: Text | None = None
    firmware: Text | None = None


class PlanKeys(Model):
    """What to test."""

    format: Literal[1] = 1
    extends: Text | None = Field(default=None, description="A shipped plan, or the path of a plan.")
    name: Text | None = None
    standard: Text = Field(
        default=DEFAULT_STANDARD, description="A shipped standard, or a limit file's path."
    )
    station: Literal["base", "mobile"]
    band: Name | None = Field(default=None, description="Where the carriers fit several bands.")
    declared: dict[Name, Choices] = Field(
        default={}, description="What the standard asks the maker to declare: {class: wide_area}."
    )
    rated_power: Dbm = Field(description="At one antenna port, all carriers together.")
    carriers: Carriers | None = None
    campaign: Campaign | None = None
    tests: Annotated[list[TestOrSet], Field(min_length=1)] | None = Field(
        default=None, description="Default: the standard's."
    )
    signal_period: Seconds = Field(
        default=0.01,
        ge=0.01,
        le=1.0,
        description="The longest period of anything that the transmitter emits.",
    )
    allocation: Literal["full", "partial"] = Field(
        default="full", description="partial: the signal fills only some of its resource blocks."
    )
    rrc: bool = Field(
        default=False, description="Root-raised-cosine weighting of the 3.84 MHz channels."
    )
    overrides: list[Override] = Field(default=[], max_length=200, description="A later one wins.")
    decision: Literal["simple", "guarded"] = Field(
        default="simple", description="guarded: a pass needs a margin of the expanded uncertainty."
    )
    device: Device = Field(default_factory=Device)
    operator: Text | None = None
    laboratory: Text | None = None
    report_number: Name | None = Field(default=None, description="Printed on every page.")
    customer: Text | None = None
    environment: dict[Name, Text] = Field(
        default={}, description="For the report: {humidity: 45 %}."
    )


_SECTIONS: dict[str, Any] = {
    name: (keys, Field(default_factory=keys))
    for name, procedure in PROCEDURES.items()
    if (keys := procedure.plan_keys)
}
PlanFile = create_model("PlanFile", __base__=PlanKeys, __doc__=PlanKeys.__doc__, **_SECTIONS)
