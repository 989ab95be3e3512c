"""JSON Schemas of the files that people write, made from their models."""

from typing import Any

from pydantic import BaseModel

from rfconform.bench.bench_file import BenchFile
from rfconform.plan.plan_file import PlanFile
from rfconform.standards.limit_file import LimitFile

KINDS: dict[str, type[BaseModel]] = {"plan": PlanFile, "bench": BenchFile, "limits": LimitFile}


def schema_of(kind: str) -> dict[str, Any]:
    schema = KINDS[kind].model_json_schema(by_alias=True)
    if kind != "bench":  # a file that extends another gives only what differs
        schema = _partial(schema)
        schema["properties"]["extends"] = {"type": "string", "description": "A name or a path."}
        schema["properties"]["format"] = {"const": 1}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _partial(schema: Any) -> Any:
    """No key is required, and a row may be null, which removes it."""
    if isinstance(schema, list):
        return [_partial(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    made = {key: _partial(value) for key, value in schema.items() if key != "required"}
    if isinstance(rows := made.get("additionalProperties"), dict):
        made["additionalProperties"] = {"anyOf": [rows, {"type": "null"}]}
    return made
