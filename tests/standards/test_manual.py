"""The manual's examples run, and its references lead somewhere."""

import re
from pathlib import Path

import yaml

from rfconform import run_plan
from rfconform.standards.departures import compare
from rfconform.standards.expand import expand
from rfconform.standards.load import load_standard, standard_text
from tests.standards.support import at, notice, transmitter

DOCS = Path(__file__).parents[2] / "docs"
N1 = transmitter("base", (2140, 20))


def example(folder, heading):
    """The standard under that heading, its number of lines, and the section's text."""
    page = (DOCS / "limit-files.md").read_text(encoding="utf-8")
    section = page.split(f"## {heading}\n")[1].split("\n## ")[0]
    text = re.search(r"```yaml\n(.*?)```", section, re.DOTALL)[1]
    (folder / "example.yaml").write_text(text, encoding="utf-8")
    return load_standard("example.yaml", folder), text.count("\n"), section


def test_protected_band(tmp_path):
    standard, lines, section = example(tmp_path, "Add a protected band")
    assert lines <= 5
    assert at(expand(standard, N1), 1575) == [(-60, 1000), (-13, 1000)]
    (override,), departures = compare(standard, N1)
    assert override in section
    assert departures == []


def test_tightened_row(tmp_path):
    standard, _, _ = example(tmp_path, "Tighten a row")
    found = expand(standard, N1)
    assert at(found, 2020) == [(-55, 1000)]
    assert {(each.limit_dbc, each.absolute_dbm) for each in found.channels} == {(-53, None)}
    overrides, departures = compare(standard, N1)
    assert (len(overrides), departures) == (2, [])


def test_a_copy_of_the_tightened_row_fails_52_dbc(tmp_path):
    """The healthy transmitter is far under the notice's absolute limit, which must not save it."""
    example(tmp_path, "Tighten a row")
    plan = tmp_path / "plan.yaml"
    plan.write_text("extends: demo\nstandard: example.yaml\ntests: [aclr]\n", encoding="utf-8")
    results = run_plan(plan, sim="healthy", out=tmp_path / "out").results
    failed = [(round(each.value), each.limit) for each in results.checks if each.verdict == "FAIL"]
    assert (results.verdict, failed) == ("FAIL", [(-52, -53)] * 2)


def test_range_left_out(tmp_path):
    standard, _, section = example(tmp_path, "Leave a range out")
    (departure,) = compare(standard, N1)[1]
    assert departure in section


def test_new_band(tmp_path):
    standard, _, _ = example(tmp_path, "Add a band")
    tx = transmitter("base", (634.5, 20))
    found = expand(standard, tx)
    assert (found.band, at(found, 660), at(found, 663)) == ("n71", [(-13, 100)], [(-13, 100)])
    assert {each.source for each in (*found.channels, *found.masks)} == {"lab"}
    assert "does not cover" in compare(standard, tx)[1][0]
    assert compare(standard, N1) == ([], [])


def test_every_rule_test_and_note_that_the_notice_page_names_exists():
    page = (DOCS / "notice.md").read_text(encoding="utf-8")
    tests = "".join(
        path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("*.py")
    )
    names = re.findall(r"`(test_\w+)`", page)
    assert names
    assert [name for name in names if f"def {name}(" not in tests] == []
    rules = re.findall(r"`((?:base|mobile|bands)\.[^`]+)`", page)
    assert rules
    data = yaml.safe_load(standard_text(notice()))
    for rule in rules:
        value = data
        for key in re.split(r"\.(?!\d)", rule):
            value = value[key]
    assert re.findall(r"^\| ([ER]\d+) \|", page, re.MULTILINE) == list(notice().notes)
