"""The slips of a first day. Each is named for what it is, and nothing is touched."""

from pathlib import Path

import pytest

FILES = {
    "plan.yaml": "extends: demo\ntests: [aclr]\n",
    "bench.yaml": "analyzer: {resource: never opened}\npaths: {main: {loss: 30 dB}}\n",
    "ours.yaml": "extends: mic-nr-fdd\nbase: {aclr: {limit: -50 dBc}}\n",
    "swapped.yaml": "extends: demo\nstandard: bench.yaml\n",
    "stray.yaml": "extends: demo\nbands: [n1]\n",
}


@pytest.fixture(autouse=True)
def files(rfconform):
    Path("lab").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("run bench.yaml --sim", "bench.yaml: this looks like a bench file, not a plan"),
        ("run ours.yaml --sim", "ours.yaml: this looks like a limit file, not a plan"),
        ("bench check plan.yaml bench.yaml", "plan.yaml: this looks like a plan, not a bench file"),
        ("limits swapped.yaml", "bench.yaml: this looks like a bench file, not a limit file"),
        ("limits stray.yaml", "stray.yaml:2: unknown key 'bands'"),
        ("run plan.yaml --sim bench.yaml", "bench.yaml: this is a bench file, not a scenario"),
        ("run lab --sim", "lab: this is a folder"),
        ("run plan --sim", "did you mean plan.yaml?"),
        ("compare a b --max-shrink 1", "such as 1dB"),
        ("sim serve --write lab", "lab: the file cannot be written"),
        ("sim serve --write bench.yaml", "bench.yaml: this file is there already"),
    ],
)
def test_a_slip_is_named(line, said, rfconform):
    status, _, err = rfconform(*line.split())
    assert status == 2
    assert said in err
    assert {path.name: path.read_text("utf-8") for path in Path().glob("*.yaml")} == FILES


@pytest.mark.parametrize("command", [[], ["run"], ["bench", "check"]])
def test_the_short_flag_for_help(command, rfconform):
    assert rfconform(*command, "-h") == (0, rfconform(*command, "--help")[1], "")


def test_the_path_that_a_run_prints_stands_for_its_folder(rfconform):
    report = rfconform("run", "plan.yaml", "--sim", "--out", "a")[1].split()[-1]
    assert rfconform("report", report)[0] == 0
    assert "8 in both runs" in rfconform("compare", report, "a/results.json")[1]


@pytest.mark.parametrize(
    ("limit", "said", "unsaid"),
    [("-50", "The lab's own rules", "Departures"), ("-40", "not conformance", "own rules")],
)
def test_limits_shows_a_lab_s_change_before_any_run(limit, said, unsaid, rfconform):
    Path("ours.yaml").write_text(FILES["ours.yaml"].replace("-50", limit), encoding="utf-8")
    Path("plan.yaml").write_text("extends: demo\nstandard: ours.yaml\n", encoding="utf-8")
    out = rfconform("limits", "plan.yaml")[1]
    assert said in out and unsaid not in out
    assert out.count(f"each ACLR channel: {limit} dBc") == out.count("where the notice has") == 1


def test_the_run_folder_s_copy_of_a_campaign_that_extends_a_plan_loads(rfconform):
    text = "extends: plan.yaml\ncampaign: {bands: [n8], bandwidths: [5 MHz]}\n"
    Path("product.yaml").write_text(text, encoding="utf-8")
    assert rfconform("run", "product.yaml", "--sim", "--out", "a")[0] == 0
    copy, original = (
        rfconform("limits", name, "--json") for name in ("a/plan.yaml", "product.yaml")
    )
    assert copy == original and copy[0] == 0
