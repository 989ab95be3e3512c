"""Drivers, the link and the simulator are found through entry points, as a lab's own would be."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from rfconform.bench.roles import Identity, InstrumentError, Role
from rfconform.formats.model import suggest
from rfconform.formats.text import fold


@cache
def _group(group: str) -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group=f"rfconform.{group}")}


def load(group: str, name: str) -> Any:
    return _group(group)[name].load()


def named_driver(name: str, role: Role) -> tuple[str, Any]:
    """Raises LookupError, with the problem and the remedy."""
    points = _group("drivers")
    for known, point in points.items():
        if fold(known) == fold(name):
            try:
                driver = point.load()
            except Exception as error:
                raise LookupError(
                    f"the driver {known} is broken: {error}", "reinstall it"
                ) from None
            if driver.role != role:
                raise LookupError(f"{known} drives no {role}", "remove driver, or name another")
            return known, driver
    raise LookupError(f"no driver is named {name!r}", suggest(name, points))


def matching_driver(identity: Identity, role: Role, resource: str) -> tuple[str, Any]:
    """A lab's own driver goes before a shipped one."""
    points = sorted(
        _group("drivers").values(), key=lambda p: p.value.startswith("rfconform_drivers.")
    )
    broken = ""
    for point in points:
        try:
            driver = point.load()
            if driver.role == role and driver.matches(identity):
                return point.name, driver
        except Exception as error:  # one broken package must not stop the other drivers
            broken += f" The driver {point.name} is broken: {error}."
    raise InstrumentError(
        f"No {role} driver knows {identity.maker} {identity.model} at {resource}.{broken} Check "
        f"the resource, name a driver in the bench file, or install one for this {role}."
    )
