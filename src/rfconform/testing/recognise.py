"""Which YAML files are meant as plans. A broken plan is one too: it must not go unnoticed."""

import re
from pathlib import Path

from rfconform.bench.bench_file import BenchFile
from rfconform.errors import InputError
from rfconform.formats.text import fold, read_text
from rfconform.formats.yaml_file import MAX_EXTENDS, MAX_YAML_BYTES, load_document
from rfconform.plan.load import shipped_plans
from rfconform.plan.plan_file import PlanFile
from rfconform.standards.limit_file import LimitFile
from rfconform.standards.load import load_standard

_COMMON = {"format", "extends", "name"}
_PLAN = set(PlanFile.model_fields)
_TELLING = {"station", "rated_power", "carriers", "campaign"}
_SCENARIO = {"transmitter", "faults", "transport", "dirty", "pace", "connect"}
_OTHER = {*BenchFile.model_fields, *LimitFile.model_fields, *_SCENARIO} - _PLAN


def is_plan(path: Path, depth: int = 0) -> bool:
    top = _top_level(path)
    keys = set(top)
    telling = keys & _TELLING
    if len(telling) > 1 or (telling and len(keys & _PLAN) >= len(keys - _PLAN)):
        return True
    if not (parent := top.get("extends")):
        return False
    if keys & _PLAN - _COMMON:
        return True
    return not keys & _OTHER and _extends_plan(path, parent, keys, depth)


def _extends_plan(path: Path, parent: str, keys: set[str], depth: int) -> bool:
    try:
        if (path.parent / parent).is_file():
            return depth > MAX_EXTENDS or is_plan(path.parent / parent, depth + 1)
        if fold(parent) in shipped_plans():
            return True
        load_standard(parent, path.parent)
    except (LookupError, OSError, ValueError):  # a misspelt parent, or another program's file
        return "name" in keys and keys <= _COMMON
    return False


def _top_level(path: Path) -> dict[str, str]:
    try:
        return {fold(key): str(value) for key, value in load_document(path).data.items()}
    except InputError:
        found = re.findall(r"""^[{"']*(\w+)["']? *[:：] *([^#\n]*)""", _text(path), re.MULTILINE)
        return {fold(key): value.strip(" \r\"'") for key, value in found}


def _text(path: Path) -> str:
    try:
        return read_text(path, MAX_YAML_BYTES)
    except InputError:
        try:
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                return file.read(MAX_YAML_BYTES)
        except OSError as error:  # whatever it is, nobody can say that it is no plan
            problem = f"the file cannot be read: {error.strerror}"
            raise InputError(problem, "check its permissions, or --ignore it", path) from None
