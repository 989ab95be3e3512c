"""What labs script against. `surface.txt` may gain lines, and never lose one.

After a deliberate addition: python -m tests.test_surface > tests/surface.txt
"""

import inspect
from dataclasses import fields, is_dataclass
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from typing import get_args

import typer

import rfconform
from rfconform import results
from rfconform.bench import roles
from rfconform.cli.app import app
from rfconform.config.schema import KINDS, schema_of
from rfconform.config.yaml_file import load_document
from rfconform.limits.load import SHIPPED, shipped_standards
from rfconform.limits.plan import shipped_plans
from rfconform_sim import Simulator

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
