"""The keys of a limit file. Each procedure gives the keys of its own section."""

from typing import Any

from pydantic import Field, PrivateAttr, create_model

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Hz
from rfconform.limits.requirements import Station
from rfconform.limits.rows import Band, Scoped
from rfconform.procedures.registry import PROCEDURES, AnyTest


class Base(Model):
    """The limits on a base station, at each antenna port."""

    spurious_beyond_band: Hz = Field(description="The out-of-band domain ends this far out.")


class Mobile(Model):
    """The limits on a mobile station."""

    spurious_from_center: dict[Hz, Hz] = Field(
        description="By channel bandwidth: how far from a carrier's centre the table starts."
    )


class NoteText(Scoped):
    """A repair or a reading of the standard's text, shown in each report that it bears on."""

    text: Text = Field(description="In English.")
    text_ja: Text = Field("", description="In Japanese.")


class TestSets(Model):
    """Of each set, a station has the tests for which the file gives it limits."""

    default: tuple[AnyTest, ...] = Field(
        default=(
            "aclr",
            "oob",
            "spurious",
            "intermod",
            "frame",
            "power",
            "obw",
        ),  # those of format 1
        description="What a plan without tests runs.",
    )
    conformance: tuple[AnyTest, ...] = Field(default=(), description="What conformance needs.")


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
    test_sets: TestSets = Field(default_factory=TestSets)
    notes: dict[Text, NoteText] = Field({}, description="Repairs and readings, by their number.")

    _as_written: dict[str, Any] = PrivateAttr(default_factory=dict)

    def sections(self, station: Station) -> dict[str, tuple[Any, tuple[str, ...]]]:
        """Each test's section for this station, and its place in the file."""
        found: dict[str, tuple[Any, tuple[str, ...]]] = {}
        for name, procedure in PROCEDURES.items():
            shared = "any" in procedure.sections
            if section := getattr(self if shared else getattr(self, station), name, None):
                found[name] = section, (name,) if shared else (station, name)
        return found


def _with_sections(model: type[Model], place: str, **others: Any) -> Any:
    fields: dict[str, Any] = {
        name: (section, ...) if procedure.required else (section | None, None)
        for name, procedure in PROCEDURES.items()
        if (section := procedure.sections.get(place))
    }
    return create_model(model.__name__, __base__=model, __doc__=model.__doc__, **fields, **others)


LimitFile: type[Standard] = _with_sections(
    Standard,
    "any",
    base=(_with_sections(Base, "base"), ...),
    mobile=(_with_sections(Mobile, "mobile"), ...),
)
