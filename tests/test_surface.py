"""What labs script against. `surface.txt` may gain lines, and never lose one.

After a deliberate addition: python -m tests.test_surface > tests/surface.txt
"""

import inspect
from dataclasses import fields, is_dataclass
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from typing import get_args
from unittest import mock

import typer

import rfconform
import rfconform_sim
from rfconform import pytest_plugin, results
from rfconform.bench import roles
from rfconform.cli.app import app
from rfconform.cli.json_schema import KINDS, schema_of
from rfconform.formats.yaml_file import load_document
from rfconform.plan.load import shipped_plans
from rfconform.standards.load import SHIPPED, shipped_standards
from rfconform.testing import RfBench
from rfconform_sim import Simulator
from rfconform_sim.clock import Clock, Event
from rfconform_sim.faults import Injection
from rfconform_sim.physics.spectrum import Spectrum
from rfconform_sim.scenario_keys import SCHEMA

FOR_DRIVERS = {
    "analyzers.base": "ScpiAnalyzer Commands Flags",
    "generators.base": "ScpiGenerator Expected to_int16",
    "sensors": "ScpiSensor",
    "switches": "ScpiSwitch",
    "session": "Session",
    "scpi": "quoted number",
    "contract": "Finding run check_analyzer check_generator check_sensor check_switch",
}


def commands(command=None, name=""):
    command = command or typer.main.get_command(app)
    found = {name: command}
    for word, below in getattr(command, "commands", {}).items():
        found |= commands(below, f"{name} {word}".strip())
    return found


def keys(schema, node, path):
    if "$ref" in node:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]]
    for name, below in node.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from keys(schema, below, f"{path}.{name}")
    options = (*node.get("anyOf", []), *node.get("allOf", []))
    for below in (*options, node.get("items"), node.get("additionalProperties")):
        if isinstance(below, dict):
            yield from keys(schema, below, path)
    words = [node["const"]] if "const" in node else node.get("enum", [])
    yield from (f"{path} = {word}" for word in words)


def rows(table, path):
    """A lab's limit file changes a shipped row by its name."""
    for name, below in table.items():
        if isinstance(below, dict):
            yield f"{path}.{name}"
            yield from rows(below, f"{path}.{name}")


def members(name, thing):
    if inspect.isfunction(thing):
        yield from (f"{name}({each})" for each in inspect.signature(thing).parameters)
    elif is_dataclass(thing):
        yield from (f"{name}.{each.name}" for each in fields(thing))
    elif inspect.isclass(thing):
        for method, function in inspect.getmembers(thing):
            if inspect.isfunction(function) and not method.startswith("_"):
                yield from members(f"{name}.{method}", function)


def attributes(name, kind):
    """With its properties, its constructor's arguments, and a dataclass's methods."""
    yield from (
        (f"{name}.{f.name}" for f in fields(kind) if f.name[0] != "_") if is_dataclass(kind) else ()
    )
    for key, member in vars(kind).items():
        if isinstance(member, property) and key[0] != "_":
            yield f"{name}.{key}"
        elif inspect.isfunction(function := getattr(member, "__func__", member)):
            if key[0] != "_":
                yield f"{name}.{key}"
                yield from members(f"{name}.{key}", function)
            elif key == "__init__" and not is_dataclass(kind):
                yield from members(name, function)


def of_the_simulator():
    for name in rfconform_sim.__all__:
        yield f"python rfconform_sim.{name}"
        if inspect.isclass(thing := getattr(rfconform_sim, name)):
            yield from attributes(f"python rfconform_sim.{name}", thing)
    for kind in (Clock, Event):
        yield from (f"simulator {kind.__name__}.{each.name}" for each in fields(kind))
    for kind, names in ((Clock, "total_s"), (Injection, "hits clear"), (Spectrum, "power_dbm")):
        yield from (f"simulator {kind.__name__}.{n}" for n in names.split() if hasattr(kind, n))
    for name, fault in rfconform_sim.FAULTS.items():
        yield from (f"fault {name} on {instrument}" for instrument in fault.on)
        yield from (f"fault {name}({each})" for each in fault.params)
    yield from scenario_keys(SCHEMA, "file scenario")


def scenario_keys(schema, path):
    schema = getattr(schema, "value", schema)
    for key, below in schema.items() if isinstance(schema, dict) else ():
        yield f"{path}.{key}"
        yield from scenario_keys(below, f"{path}.{key}")


def of_pytest():
    yield from attributes("python rfconform.testing.RfBench", RfBench)
    parser = mock.Mock()
    pytest_plugin.pytest_addoption(parser)
    yield from (f"pytest {call.args[0]}" for call in parser.getgroup().addoption.call_args_list)
    yield from (f"pytest fixture {name}" for name in vars(pytest_plugin) if name.startswith("rf_"))


def surface():
    for name, command in commands().items():
        yield f"command {name}".strip()
        for flag in (flag for each in command.params for flag in each.opts if flag[0] == "-"):
            yield " ".join(f"command {name} {flag}".split())
    for kind in KINDS:
        schema = schema_of(kind)
        yield from keys(schema, schema, f"file {kind}")
    for name in shipped_standards():
        yield from rows(load_document(SHIPPED / f"{name}.yaml").data, f"standard {name}")
    for name in rfconform.__all__:
        yield f"python rfconform.{name}"
        if inspect.isfunction(thing := getattr(rfconform, name)):
            yield from members(f"python rfconform.{name}", thing)
    for module in (results, roles):
        for name, thing in vars(module).items():
            if inspect.isclass(thing) and thing.__module__ == module.__name__:
                yield from members(f"python {module.__name__}.{name}", thing)
    for module, names in FOR_DRIVERS.items():
        for name in names.split():
            thing = getattr(import_module(f"rfconform_drivers.{module}"), name)
            yield f"python rfconform_drivers.{module}.{name}"
            yield from members(f"python rfconform_drivers.{module}.{name}", thing)
    yield from of_the_simulator()
    yield from of_pytest()
    yield from (f"cause {word}" for word in get_args(results.Cause))
    yield from (f"entry point {p.group} {p.name}" for p in distribution("rfconform").entry_points)
    yield from (f"plan {name}" for name in shipped_plans())
    yield from (f"scenario {name}" for name in Simulator.scenarios())


def test_the_public_surface_is_the_one_that_was_decided():
    pinned = set(Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines())
    now = set(surface())
    assert pinned - now == set(), "released programs rely on these"
    assert now - pinned == set(), "pin these, if they are meant to be public for good"


if __name__ == "__main__":
    print("\n".join(sorted(set(surface()))))
