"""rfconform init, list and schema: where a lab's own files start."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from rfconform.cli.output import print_json
from rfconform.errors import InputError

_TEMPLATES = Path(__file__).with_name("templates")


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Default: this one.")] = Path(),
    example: Annotated[
        bool,
        typer.Option("--example", help="Write a complete 40 W station, with a scenario for it."),
    ] = False,
) -> None:
    """Write a commented plan and bench file to start from, and schemas for an editor.

    Example: rfconform init my-lab
    """
    from rfconform.cli.json_schema import KINDS, schema_of

    templates = sorted(
        (_TEMPLATES / "example" if example else _TEMPLATES).glob("*.yaml"), reverse=True
    )
    for template in templates:
        if (folder / template.name).exists():
            remedy = "name another folder, or move it away"
            raise InputError("this file is there already", remedy, folder / template.name)
    try:
        (folder / "schemas").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"no folder can be made: {error.strerror}", "name another", folder
        ) from None
    for kind in KINDS:
        text = json.dumps(schema_of(kind), indent=2) + "\n"
        (folder / "schemas" / f"{kind}.json").write_text(text, encoding="utf-8")
    for template in templates:
        (folder / template.name).write_bytes(template.read_bytes())
        print(f"Wrote {folder / template.name}")
    print(f"Wrote {folder / 'schemas'}, with which an editor completes their keys")
    if example:
        print(f"Try it: rfconform sim serve {folder / 'scenario.yaml'} --port 15025")
        print("The next steps are at the top of bench.yaml.")
    else:
        print(f"Try it: rfconform run {folder / 'plan.yaml'} --sim")


def shipped() -> None:
    """List the shipped plans, scenarios and standards.

    Example: rfconform list
    """
    from rfconform.bench import plugins
    from rfconform.formats.yaml_file import load_document
    from rfconform.plan.load import shipped_plans
    from rfconform.report.text import for_console
    from rfconform.standards.load import shipped_standards

    lists = {
        "Plans, for rfconform run PLAN": {
            name: load_document(path).data["name"] for name, path in shipped_plans().items()
        },
        "Scenarios, for --sim SCENARIO": plugins.load("simulators", "default").scenarios(),
        "Standards, for a plan's standard": dict.fromkeys(shipped_standards(), ""),
    }
    for title, entries in lists.items():
        print(title)
        for name, about in entries.items():
            print(for_console(f"  {name:22}{about}".rstrip()))


def schema(
    kind: Annotated[Literal["plan", "bench", "limits"], typer.Argument(help="The kind of file.")],
) -> None:
    """Print a file's JSON Schema, with which an editor completes its keys.

    Example: rfconform schema plan
    """
    from rfconform.cli.json_schema import schema_of

    print_json(schema_of(kind))
