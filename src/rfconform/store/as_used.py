"""What a run was made with: its files, and the digests by which a resumed run is held to them."""

import hashlib
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

import yaml

from rfconform.bench.bench_file import SENSOR, BenchSetup
from rfconform.formats.text import fold
from rfconform.plan.load import Plan
from rfconform.plan.steps import Step
from rfconform.results import InstrumentRecord
from rfconform.standards.load import standard_text


def files_as_used(plan: Plan, setup: BenchSetup | None) -> dict[str, str]:
    """Each stands alone: nothing is extended, and losses are written out."""
    plan_data = {key: value for key, value in plan.document.data.items() if fold(key) != "standard"}
    files = {
        "plan.yaml": _yaml({"format": 1, **plan_data, "standard": "standard.yaml"}),
        "standard.yaml": standard_text(plan.standard),
    }
    if setup:
        files["bench.yaml"] = _yaml({"format": 1, **_with_losses_written_out(setup)})
    return files


def _with_losses_written_out(setup: BenchSetup) -> dict[str, Any]:
    losses = {fold(name): loss for name, loss in setup.losses.items()}

    def written(name: str, entry: dict[str, Any]) -> dict[str, Any]:
        return {k: losses[fold(name)].table() if fold(k) == "loss" else v for k, v in entry.items()}

    data = dict(setup.document.data)
    for key, value in data.items():
        if fold(key) in ("paths", "ports") and value:
            data[key] = {name: written(name, entry) for name, entry in value.items()}
        elif fold(key) == SENSOR and setup.sensor_loss:
            data[key] = written(SENSOR, value)
    return data


def digests(plan: Plan, setup: BenchSetup) -> dict[str, str]:
    """By what has changed if they differ. An address, or the operator's name, may change."""
    free = {"operator", "environment", "report_number", "customer"}
    keys = plan.keys.model_dump(exclude={"standard", "extends", *free})
    instrument = {"driver", "setup", "allow_dc_coupling", "patterns", "reference_accuracy"}
    bench = setup.keys.model_dump(
        include={"uncertainty": True, "verify_interferer": True}
        | dict.fromkeys(("analyzer", "generator", "second_generator"), instrument)
    )
    routes = [(r.name, r.switch, r.preamp, r.output_noise_dbm_hz) for r in setup.routes.values()]
    return {
        "the plan": _digest((keys, plan.tests, [case.name for case in plan.cases])),
        "the limits": _digest(plan.standard.model_dump()),
        "the losses": _digest({name: loss.table() for name, loss in setup.losses.items()}),
        "the bench's settings": _digest((bench, routes)),
        "rfconform's version": version("rfconform"),
    }


def identities(records: Iterable[InstrumentRecord]) -> dict[str, str]:
    return {f"the {r.role}": f"{r.maker},{r.model},{r.serial},{r.firmware}" for r in records}


def order_of(steps: Iterable[Step]) -> dict[str, str]:
    """A saved step is known by its place, so each must still be the same work."""
    work = [(s.label, [(t.low_hz, t.high_hz) for t in s.ranges], len(s.known)) for s in steps]
    return {"the analyzer's reach or the way of switching": _digest(work)}


def _digest(data: object) -> str:
    return hashlib.sha256(ascii(data).encode()).hexdigest()


def _yaml(data: dict[str, Any]) -> str:
    return yaml.safe_dump(data, allow_unicode=True, sort_keys=False, width=100)
