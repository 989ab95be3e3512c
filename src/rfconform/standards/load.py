"""Finding and reading limit files, and what can be asked of one without a transmitter."""

from functools import cache
from pathlib import Path

import yaml

from rfconform.errors import InputError
from rfconform.formats.text import fold, shown
from rfconform.formats.yaml_file import Document, load_chain, merged
from rfconform.limits.requirements import Span, Station
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.consistency import faults
from rfconform.standards.limit_file import DEFAULT_STANDARD, LimitFile, Standard

SHIPPED = Path(__file__).parent


def shipped_standards() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def load_standard(name_or_path: str, folder: Path) -> Standard:
    """A shipped standard, or a limit file whose path is relative to `folder`.

    Raises LookupError if there is neither, and InputError if the file cannot be used.
    """
    return _load(_find(name_or_path, folder))


def the_notice() -> Standard:
    """The standard of a plan that names none."""
    return _shipped(DEFAULT_STANDARD)


def standard_text(standard: Standard) -> str:
    """The standard as one YAML file that extends no other."""
    return yaml.dump(
        standard._as_written,
        Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper),
        allow_unicode=True,
        sort_keys=False,
        default_flow_style=None,
        width=200,
    )


def bands(standard: Standard, station: Station) -> dict[str, Span]:
    """Where such a station transmits, by band."""
    if not getattr(standard, station):
        return {}
    ranges = {name: getattr(band, station) for name, band in standard.bands.items()}
    return {name: (each.low_hz, each.high_hz) for name, each in ranges.items() if each}


def band_named(standard: Standard, name: str) -> str:
    """The band that goes by this name or alias: n26 for n18. Raises LookupError."""
    known = {
        alias: band for band, entry in standard.bands.items() for alias in (band, *entry.aliases)
    }
    for alias, band in known.items():
        if fold(alias) == fold(name):
            return band
    raise LookupError(f"{standard.name} has no band {shown(name)}; it has {', '.join(known)}")


def _find(name_or_path: str, folder: Path) -> Path:
    if fold(name_or_path) in shipped_standards():
        return SHIPPED / f"{fold(name_or_path)}.yaml"
    try:
        if (folder / name_or_path).is_file():
            return folder / name_or_path
    except OSError:  # not a name that a file can have
        pass
    raise LookupError(
        f"{shown(name_or_path)} is neither a limit file "
        f"nor a shipped standard ({', '.join(shipped_standards())})"
    )


def _find_extended(name_or_path: str, folder: Path) -> Path:
    try:
        return _find(name_or_path, folder)
    except LookupError as error:
        raise InputError(str(error), "name one of those, or a path from this file") from None


def _load(path: Path) -> Standard:
    return _shipped(path.stem) if path.parent == SHIPPED else _read(path)


@cache
def _shipped(name: str) -> Standard:
    """The tests look for faults between its rows, so that no command has to."""
    (document,) = load_chain(SHIPPED / f"{name}.yaml", _find_extended)
    return _with_text(document.validate(LimitFile), document)


def _read(path: Path) -> Standard:
    chain = load_chain(path, _find_extended, "limit file")
    document = merged(chain)
    standard = document.validate(LimitFile)
    for places, problem, remedy in faults(standard):
        # Of the rows that disagree, blame one that the lab wrote.
        place = min(places, key=lambda where: document.file_of(where).parent == SHIPPED)
        raise document.error(place, problem, remedy)
    if document.file_of(("name",)) != document.path:  # an inherited name would hide the changes
        standard = standard.model_copy(update={"name": path.stem})
    original = _original(standard, chain)
    if original is not the_notice() and "default" not in standard.test_sets.model_fields_set:
        # Otherwise conformance could be stated with a section of the standard left untested.
        sets = standard.test_sets.model_copy(update={"default": tuple(PROCEDURES)})
        standard = standard.model_copy(update={"test_sets": sets})
    if original is None:
        return _with_text(standard, document)
    if vars(original) == vars(standard):
        return original
    # Saved alone, it is known by its title as a version of a shipped standard. A version of
    # any other standard cannot be compared with that one again, and must not go by its title.
    is_shipped = original.name in shipped_standards() and original is _shipped(original.name)
    titles = (original.title, original.title_ja) if is_shipped else (standard.name, "")
    standard = standard.model_copy(update=dict(zip(("title", "title_ja"), titles, strict=True)))
    standard._original = original
    return _with_text(standard, document)


def _original(standard: Standard, chain: list[Document]) -> Standard | None:
    """The standard of which this is a lab's version: the one that it extends, or copies."""
    if len(chain) > 1:
        return _load(chain[-1].path).original
    for shipped in map(_shipped, shipped_standards()):
        if fold(shipped.name) == fold(standard.name) or fold(shipped.title) == fold(standard.title):
            return shipped
    # Before there were titles, a file had both stations and was always a version of this one.
    return the_notice() if standard.base and standard.mobile and not standard.title else None


def _with_text(standard: Standard, document: Document) -> Standard:
    names = {key: getattr(standard, key) for key in ("name", "title", "title_ja")}
    written = {key: value for key, value in document.data.items() if fold(key) not in names}
    standard._as_written = {key: name for key, name in names.items() if name} | written
    return standard
