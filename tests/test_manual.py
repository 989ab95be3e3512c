"""The manual's examples are run, and its links followed. Some pages have tests of their own."""

import json
import re
import shlex
from pathlib import Path
from typing import get_args

import pytest

from rfconform import load_plan
from rfconform.bench.opening import load_bench
from rfconform.bench.transmitter import setup_of
from rfconform.cli.json_schema import schema_of
from rfconform.results import Cause, Check, Results
from tests.test_surface import commands

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^ *```{language}\n(.*?)^ *```", read(page))


def write_named(page):
    """Each YAML block that opens with its file's name."""
    named = {
        block.split()[1]: block
        for block in blocks(page, "yaml")
        if re.match(r"# \S+\.yaml\n", block)
    }
    for name, block in named.items():
        Path(name).write_text(block, encoding="utf-8")
    return list(named)


def command_lines(page):
    lines = (line.strip() for block in blocks(page, "sh") for line in block.splitlines())
    return [line for line in lines if line.startswith("rfconform ")]


@pytest.mark.parametrize("page", ["README.md", "README.ja.md", "docs/plans.md", "docs/results.md"])
def test_the_commands_that_need_no_bench_end_as_the_page_says(page, rfconform):
    write_named(page)
    lines = [line for line in command_lines(page) if not re.search("--bench|evaluate", line)]
    assert lines
    for line in lines:
        assert rfconform(*shlex.split(line, comments=True)[1:])[0] == ("exits 1" in line), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_and_flag_that_a_page_names_exists(page):
    for line in [*command_lines(page), *re.findall(r"`(rfconform [^`]+)`", read(page))]:
        words = line.partition("#")[0].split()[1:]
        command = commands().get(" ".join(words[:2])) or commands()[words[0]]
        known = {flag for each in command.params for flag in each.opts} | {"--help"}
        assert {word for word in words if word.startswith("--")} <= known, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(path))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_a_lab_adds_a_band_and_halves_an_rbw_in_under_ten_lines(rfconform):
    write_named("docs/plans.md")
    ours = [Path(name).read_text(encoding="utf-8") for name in ("our-limits.yaml", "our-plan.yaml")]
    assert sum(line[0] != "#" for text in ours for line in text.splitlines()) < 10
    assert rfconform("run", "our-plan.yaml", "--sim", "--out", "o")[0] == 0
    results = json.loads(Path("o/results.json").read_text())
    by_name = {check["name"]: check for check in results["checks"] if check["test"] == "spurious"}
    assert by_name["1559–1610 MHz (GNSS)"]["source"] == "lab"
    assert 45e3 < by_name["30–1000 MHz"]["settings"]["rbw_hz"] <= 50e3
    assert len(results["overrides"]) == 2


def test_the_bench_files_load_and_the_set_up_is_as_shown(rfconform):
    assert [len(load_bench(name).routes) for name in write_named("docs/benches.md")] == [1, 2]
    write_named("docs/plans.md")
    shown = json.loads(*blocks("docs/benches.md", "json"))
    (case,) = load_plan("product.yaml").only(["n1 20MHz low ANT1 hot"]).cases
    assert setup_of(case).keys() == shown.keys()
    assert setup_of(case)["carriers"][0].keys() == shown["carriers"][0].keys()


def test_the_python_example(rfconform, capsys):
    exec(*blocks("docs/results.md", "python"), {})
    assert capsys.readouterr().out.startswith("PASS runs")


def test_every_cause_is_listed_once():
    section = read("docs/results.md").split("## Causes\n")[1].split("\n## ")[0]
    listed = re.findall(r"(?m)^\| `(\w+)` \| (?:INCONCLUSIVE|ERROR|NOT_APPLICABLE) \|", section)
    assert sorted(listed) == sorted(get_args(Cause))


def test_one_page_defines_the_exit_statuses():
    heading = re.compile(r"(Exit status|終了コード).*\n\| ---")
    assert [page.name for page in PAGES if heading.search(read(page))] == ["results.md"]


def test_a_refused_resume_has_reset_the_analyzer_and_switched_no_rf_on(rfconform):
    Path("plan.yaml").write_text("extends: demo\ntests: [power]\n")
    Path("other.yaml").write_text("analyzer: {model: rs-fsw}\n")
    assert rfconform("run", "plan.yaml", "--sim", "--out", "o")[0] == 0
    before = Path("o/scpi.log").read_text()
    assert rfconform("run", "plan.yaml", "--sim=other.yaml", "--out", "o", "--resume")[0] == 2
    added = Path("o/scpi.log").read_text().removeprefix(before)
    assert "switched on" in before and "switched on" not in added
    assert "analyzer > *RST" in added


def test_every_key_is_in_the_manual():
    for kind, page in (("plan", "docs/plans.md"), ("bench", "docs/benches.md")):
        schema = schema_of(kind)
        named = {
            key for model in (schema, *schema["$defs"].values()) for key in model["properties"]
        }
        assert {key for key in named if not re.search(rf"[`. ]{key}[`:]", read(page))} == set()
    named = {*Results.__dataclass_fields__, *Check.__dataclass_fields__}
    assert {key for key in named if f"`{key}`" not in read("docs/results.md")} == set()
