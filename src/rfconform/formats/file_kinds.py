"""Which kind of YAML file this is, so that one given in another's place is refused as that."""

from collections.abc import Iterable
from typing import Literal

from rfconform.formats.text import fold

Kind = Literal["plan", "bench file", "limit file"]

# Keys that no other kind has at its top, and where a file of this kind belongs.
_KINDS: dict[Kind, tuple[set[str], str]] = {
    "plan": (
        {"station", "rated_power", "carriers", "campaign", "tests", "standard"},
        "a plan is the PLAN argument",
    ),
    "bench file": (
        {"analyzer", "generator", "paths", "dut"},
        "a bench file goes after --bench, or first in a bench command",
    ),
    "limit file": (
        {"base", "mobile", "bands", "bandwidths"},
        "a limit file is named in the plan, as its standard",
    ),
}


def mistaken(keys: Iterable[str], wanted: Kind) -> tuple[str, str] | None:
    """The problem and its remedy, if these top-level keys are another kind's alone."""
    folded = set(map(fold, keys))
    found = [kind for kind, (telling, _) in _KINDS.items() if folded & telling]
    if len(found) != 1 or found == [wanted]:
        return None
    return (
        f"this looks like a {found[0]}, not a {wanted}",
        f"name a {wanted}; {_KINDS[found[0]][1]}",
    )
