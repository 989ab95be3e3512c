"""Files of format 1 open, whole, in every release. The files in `format-1` are never edited."""

import json
import shutil
from dataclasses import asdict
from datetime import date
from pathlib import Path

import pytest

from rfconform import InputError, load_plan, read_results
from rfconform.bench.opening import load_bench
from rfconform.store.folder import RunFolder

FILES = Path(__file__).with_name("format-1")


def holds(ours, stored):
    """Whether all that was stored is there. Later releases may have more keys."""
    if isinstance(stored, dict):
        return all(key in ours and holds(ours[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(ours) == len(stored) and all(map(holds, ours, stored))
    return ours == stored


@pytest.mark.parametrize("path", ["plan.yaml", "run/plan.yaml"])
def test_the_plan_and_its_limit_file(path):
    plan = load_plan(FILES / path)
    (case,) = plan.cases
    assert (plan.name, plan.standard.name, case.name) == ("小型基地局", "customer", "edge ANT1 hot")
    assert (case.carriers[0].center_hz, case.carriers[0].power_dbm) == (2115e6, 30)
    assert [each.center_hz for each in case.requirements.rules["intermod"].positions] == [2122.5e6]
    (added,) = (mask for mask in case.requirements.masks if mask.source == "lab")
    assert (added.span_hz, added.limit_dbm(1.6e9)) == ((1559e6, 1610e6), -50)
    assert (plan.keys.overrides[2].averages, plan.keys.device.serial) == (2, "0001")


def test_the_bench_and_its_loss_file():
    setup = load_bench(FILES / "bench.yaml")
    main, reject = setup.routes.values()
    assert (main.loss.at(7e9), main.loss.expires) == (22.5, date(2027, 12, 1))
    assert (reject.switch, reject.preamp, reject.output_noise_dbm_hz) == ("(@102)", True, -160)
    assert [feed.at(2e9) for feed in setup.generator_feeds] == [3, -10]
    assert setup.keys.generator.patterns == {"modulated": ("NR", "FR1_5MHz")}
    assert load_bench(FILES / "run" / "bench.yaml").budget_db == {"analyzer": 0.5}


def test_the_run_folder(rfconform):
    stored = json.loads((FILES / "run" / "results.json").read_text(encoding="ascii"))
    assert holds(asdict(read_results(FILES / "run")), stored)
    assert min(len(trace.level_dbm) for trace in RunFolder(FILES / "run").traces("0001-002")) > 100
    shutil.copytree(FILES / "run", "run")
    assert rfconform("report", "run")[0] == rfconform("compare", "run", FILES / "run")[0] == 0
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert "小型基地局" in page and page.count("<svg") >= 6


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("plan.yaml", load_plan),
        ("limits.yaml", lambda path: load_plan(path.with_name("plan.yaml"))),
        ("bench.yaml", load_bench),
        ("run/results.json", lambda path: read_results(path.parent)),
    ],
)
def test_a_newer_format_is_refused_by_name(name, read, tmp_path):
    path = shutil.copytree(FILES, tmp_path / "files") / name
    newer = (
        path.read_bytes().replace(b"format: 1", b"format: 2").replace(b'format": 1', b'format": 2')
    )
    path.write_bytes(newer)
    with pytest.raises(InputError, match=r"in format '?2'?; this rfconform reads 1") as raised:
        read(path)
    assert raised.value.file == path
