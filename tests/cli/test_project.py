import json
import re
from pathlib import Path

from rfconform import load_plan
from rfconform.bench.opening import load_bench


def test_init_writes_files_that_work_as_they_are_and_never_overwrites(rfconform):
    assert rfconform("init", "試験室")[0] == 0
    assert load_bench("試験室/bench.yaml").keys.analyzer.allow_dc_coupling is False
    assert rfconform("run", "試験室/plan.yaml", "--sim", "--fast")[0] == 0
    Path("試験室/plan.yaml").write_text("mine", encoding="utf-8")
    assert rfconform("init", "試験室")[0] == rfconform("init", "試験室/plan.yaml/x")[0] == 2
    assert Path("試験室/plan.yaml").read_text(encoding="utf-8") == "mine"


def test_the_commented_keys_of_the_templates_are_valid(rfconform):
    rfconform("init")
    Path("reject.s2p").write_text("# MHZ S DB R 50\n1 0 0 -9 0 -9 0 0 0\n9 0 0 -9 0 -9 0 0 0\n")
    for path in Path("plan.yaml"), Path("bench.yaml"):
        text = re.sub(r"(?m)^( *)# (?=( *)[a-z_]+:)", r"\1", path.read_text(encoding="utf-8"))
        path.write_text(re.sub(r"(?m)^carriers:.*\n.*\n", "", text), encoding="utf-8")
    assert len(load_plan("plan.yaml").cases) == 24
    assert list(load_bench("bench.yaml").routes) == ["main", "reject"]


def test_init_links_the_schemas_that_the_command_prints(rfconform):
    rfconform("init")
    for kind in ("plan", "bench"):
        linked = Path(f"{kind}.yaml").read_text(encoding="utf-8").split("$schema=")[1].split()[0]
        assert json.loads(Path(linked).read_text()) == json.loads(rfconform("schema", kind)[1])


def test_list_names_plans_scenarios_and_standards(rfconform):
    names = {line.split()[0] for line in rfconform("list")[1].splitlines()}
    assert {"demo", "mobile-n74", "weak-isolation", "mic-nr-fdd"} <= names
