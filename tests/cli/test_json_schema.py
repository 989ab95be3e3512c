import jsonschema
import pytest
import yaml

from rfconform.cli.json_schema import schema_of
from rfconform.plan.load import shipped_plans
from rfconform.standards.load import SHIPPED
from rfconform_sim import Simulator


def read(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def test_the_shipped_files_meet_their_schemas():
    plans = jsonschema.Draft202012Validator(schema_of("plan"))
    for path in shipped_plans().values():
        plans.validate(read(path))
    jsonschema.validate(read(SHIPPED / "mic-nr-fdd.yaml"), schema_of("limits"))
    with Simulator("switched", generator="anritsu") as sim:
        jsonschema.validate(sim.bench_file(), schema_of("bench"))


def test_a_limit_file_may_give_only_what_differs():
    rows = {
        "base": {
            "spurious": {"carve_outs": {"2010-2025": None, "1884.5-1915.7": {"limit": "-45 dBm"}}}
        }
    }
    jsonschema.validate({"extends": "mic-nr-fdd", **rows}, schema_of("limits"))


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("plan", {"statoin": "base"}),
        ("plan", {"rated_power": 43}),
        ("bench", {}),
        ("limits", {"x": 1}),
    ],
)
def test_a_schema_refuses_a_wrong_file(kind, data):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data, schema_of(kind))
