"""Finding and reading limit files, and what can be asked of one without a transmitter."""

from functools import cache
from pathlib import Path

import yaml

from rfconform.errors import InputError
from rfconform.formats.text import fold, shown
from rfconform.formats.yaml_file import load_extending
from rfconform.limits.requirements import Span, Station
from rfconform.standards.consistency import faults
from rfconform.standards.limit_file import LimitFile, Standard

SHIPPED = Path(__file__).parent
NOTICE = "mic-nr-fdd"


def shipped_standards() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml"))


def load_standard(name_or_path: str, folder: Path) -> Standard:
    """A shipped standard, or a limit file whose path is relative to `folder`.

    Raises LookupError if there is neither, and InputError if the file cannot be used.
    """
    path = _find(name_or_path, folder)
    return _shipped(path.stem) if path.parent == SHIPPED else _read(path)


def the_notice() -> Standard:
    """The standard that conformance is claimed to."""
    return _shipped(NOTICE)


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


@cache
def _shipped(name: str) -> Standard:
    return _read(SHIPPED / f"{name}.yaml")


def _read(path: Path) -> Standard:
    document = load_extending(path, _find_extended, "limit file")
    standard = document.validate(LimitFile)
    for places, problem, remedy in faults(standard):
        # Of the rows that disagree, blame one that the lab wrote.
        place = min(places, key=lambda where: document.file_of(where).parent == SHIPPED)
        raise document.error(place, problem, remedy)
    if document.file_of(("name",)) != document.path:  # an inherited name would hide the changes
        standard = standard.model_copy(update={"name": path.stem})
    written = {key: value for key, value in document.data.items() if fold(key) != "name"}
    standard._as_written = {"name": standard.name, **written}
    return standard
