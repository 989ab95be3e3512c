"""The keys of a limit file. Each procedure gives the keys of its own section."""

from typing import Any

from pydantic import Field, PrivateAttr, create_model

from rfconform.formats.model import Model, Text
from rfconform.formats.units import Hz
from rfconform.limits.requirements import Station
from rfconform.limits.rows import Band, Declaration, Scope, Scoped
from rfconform.procedures.registry import PROCEDURES, AnyTest

DEFAULT_STANDARD = "mic-nr-fdd"


class Base(Model):
    """The limits on a base station, at each antenna port."""

    spurious_beyond_band: Hz | None = Field(
        None, description="The out-of-band domain ends this far out."
    )


class Mobile(Model):
    """The limits on a mobile station."""

    spurious_from_center: dict[Hz, Hz] = Field(
        {}, description="By channel bandwidth: how far from a carrier's centre the table starts."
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
    conformance: tuple[AnyTest, ...] = Field(
        default=(), description="What conformance needs; else the default."
    )
    certification: tuple[AnyTest, ...] = Field(
        default=(), description="What tests: [certification] runs."
    )


class Standard(Model):
    """A limit file. One that `extends` another gives only what differs."""

    extends: Text | None = Field(None, description="A shipped standard, or another limit file.")
    name: Text = Field(description="The name in reports; a lab's file defaults to its own.")
    title: Text = Field("", description="What a sentence calls the standard; else its name.")
    title_ja: Text = Field("", description="The same, in Japanese.")
    edition: Text = Field(description="Which text the limits come from.")
    edition_ja: Text = Field("", description="The same, in Japanese.")
    caution: Text = Field("", description="What each report must say beside its verdict.")
    caution_ja: Text = Field("", description="The same, in Japanese.")
    declarations: dict[Text, Declaration] = Field({}, description="What a maker declares.")
    bandwidths: tuple[Hz, ...] = Field(min_length=1, description="The channel bandwidths.")
    bands: dict[Text, Band] = Field(description="The operating bands, by name.")
    base: Base | None = Field(None, description="The limits on a base station, if it has any.")
    mobile: Mobile | None = Field(None, description="The limits on a mobile, if it has any.")
    test_sets: TestSets = Field(default_factory=TestSets)
    notes: dict[Text, NoteText] = Field({}, description="Repairs and readings, by their number.")

    _as_written: dict[str, Any] = PrivateAttr(default_factory=dict)
    _original: "Standard | None" = PrivateAttr(None)

    @property
    def original(self) -> "Standard":
        """The standard that conformance is claimed to: itself, unless it is a lab's version."""
        return self._original or self

    @property
    def called(self) -> str:
        """What a sentence calls the standard that conformance is claimed to."""
        return self.original.title or self.original.name

    def bandwidths_in(self, band: str) -> tuple[float, ...]:
        return self.bands[band].bandwidths or self.bandwidths

    def sections(
        self, station: Station, scope: Scope | None = None
    ) -> dict[str, tuple[Any, tuple[str, ...]]]:
        """Each test's section for this station, with the variants that hold, and its place."""
        found: dict[str, tuple[Any, tuple[str, ...]]] = {}
        for name, procedure in PROCEDURES.items() if getattr(self, station) else ():
            shared = "any" in procedure.sections
            if section := getattr(self if shared else getattr(self, station), name, None):
                for variant in section.variants.values() if scope and procedure.varies else ():
                    if variant.holds_in(scope):
                        given = variant.model_fields_set & set(procedure.varies)
                        section = section.model_copy(update={k: vars(variant)[k] for k in given})
                found[name] = section, (name,) if shared else (station, name)
        return found


def _with_variants(section: type[Model], keys: tuple[str, ...]) -> Any:
    if not keys:
        return section
    stated = {key: section.model_fields[key] for key in keys}
    fields: dict[str, Any] = {
        key: (field.rebuild_annotation(), Field(None, description=field.description))
        for key, field in stated.items()
    }
    about = "Values in place of the section's own. Of two that hold, the later one wins."
    variant: Any = create_model(f"{section.__name__}Variant", __base__=Scoped, **fields)
    variants: Any = dict[Text, variant], Field({}, description=about)
    return create_model(
        section.__name__, __base__=section, __doc__=section.__doc__, variants=variants
    )


def _with_sections(model: type[Model], place: str, **others: Any) -> Any:
    fields: dict[str, Any] = {
        name: (_with_variants(section, procedure.varies) | None, None)
        for name, procedure in PROCEDURES.items()
        if (section := procedure.sections.get(place))
    }
    return create_model(model.__name__, __base__=model, __doc__=model.__doc__, **fields, **others)


LimitFile: type[Standard] = _with_sections(
    Standard,
    "any",
    base=(_with_sections(Base, "base") | None, None),
    mobile=(_with_sections(Mobile, "mobile") | None, None),
)
