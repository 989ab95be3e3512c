"""Conformance tests of 5G NR transmitters against Japan's MIC notice and 3GPP TS 38.104.

The names in `__all__` are the public ones, with `rfconform.bench.roles` for writing drivers.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rfconform.api import run_plan
    from rfconform.errors import InputError
    from rfconform.plan.load import Plan, load_plan
    from rfconform.results import Check, Results
    from rfconform.run.runner import Run
    from rfconform.store.journal import read_results

__all__ = ["Check", "InputError", "Plan", "Results", "Run", "load_plan", "read_results", "run_plan"]

# Imported on first use: pytest loads this package, for its plug-in, in every project.
_MODULES = ("errors", "results", "plan.load", "store.journal", "api")


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
