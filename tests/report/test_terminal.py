import io
import re
from dataclasses import replace

import pytest
from rich.cells import cell_len
from rich.console import Console

from rfconform.procedures.registry import PROCEDURES
from rfconform.report import terminal
from rfconform.report.terminal import show_results
from tests.report import runs


def lines_with(output, *words):
    return [line for line in output.splitlines() if all(word in line for word in words)]


@pytest.mark.parametrize("every", [False, True])
@pytest.mark.parametrize("make", [runs.single, runs.unfinished, lambda: runs.campaign(3)])
def test_it_is_plain_and_fits_a_japanese_console(shown, make, every):
    output = shown(show_results, make()[0], all_checks=every)
    assert max(map(cell_len, output.splitlines())) <= 80
    assert "\x1b" not in output
    assert output.encode("cp932").isascii()


@pytest.mark.parametrize("width", [60, 80, 100])
def test_a_grid_of_every_test_fits_and_loses_no_figure(width):
    results, _ = runs.campaign(2)
    checks = [
        runs.check(test=test, case=case.name, margin_db=20.0 + 10 * row + n, upper_bound=True)
        for row, case in enumerate(results.cases)
        for n, test in enumerate(PROCEDURES)
    ]
    stream = io.StringIO()
    show_results(replace(results, checks=checks), Console(file=stream, width=width))
    grid = stream.getvalue().partition("inconclusive)")[2].partition("Worst margin")[0]
    lines = lines_with(grid, "Case") + lines_with(grid, ">=+")
    assert max(map(cell_len, lines)) < min(width, 80)
    assert sorted(re.findall(r">=\+(\d+)\.00", grid)) == [f"{c.margin_db:.0f}" for c in checks]
    assert grid.count("PASS") == 2


def test_failures_come_first_and_the_verdict_last(shown):
    failed = runs.check(name="30–1000 MHz", verdict="FAIL", value=-50.5, margin_db=-1.5)
    output = shown(show_results, runs.results([runs.check(upper_bound=True), failed]))
    first, second = (line.split() for line in lines_with(output, "2017.500"))
    assert first == [
        "5.1",
        "30-1000",
        "MHz",
        "2017.500",
        "-50.50",
        "dBm",
        "-52.00",
        "-1.50",
        "FAIL",
    ]
    assert second[-5:] == ["<=-57.25", "dBm", "-52.00", ">=+5.25", "PASS"]
    assert "Worst margin: -1.50 dB, 5.1 Spurious 30-1000 MHz" in output
    assert output.endswith("Verdict: FAIL (SIMULATED)\n")


@pytest.mark.parametrize(
    ("verdict", "margin_db", "words"),
    [("PASS", 0.33, "Worst margin of the emissions: +5.25"), ("FAIL", -0.1, "Worst margin: -0.10")],
)
def test_occupied_bandwidth_is_the_worst_margin_only_if_it_fails(shown, verdict, margin_db, words):
    checks = [runs.check(), runs.check(test="obw", verdict=verdict, margin_db=margin_db)]
    assert words in shown(show_results, runs.results(checks))


def test_a_long_name_costs_no_figure(shown):
    check = runs.check(name="基地局" * 9, frequency_hz=12749.5e6, value=-113.25, upper_bound=True)
    output = shown(show_results, runs.results([check]))
    assert "基地局" * 9 in output
    [line] = lines_with(output, "12749.500", "<=-113.25 dBm", "-52.00", ">=+5.25", "PASS")
    assert cell_len(line) < 80


def test_an_interferer_position_is_one_line_unless_all_are_asked_for(shown):
    results, _ = runs.single()
    assert len(lines_with(shown(show_results, results), "dB", " PASS")) == 23 + 6
    every = shown(show_results, results, all_checks=True)
    assert len(lines_with(every, "dB", " PASS")) == 7 * 23 - 4


def test_what_is_left_out_is_counted(shown):
    checks = [runs.check(name=f"row {n}", verdict="FAIL", margin_db=-1.0 - n) for n in range(25)]
    checks += [runs.undecided(runs.check(), reason=f"Because {why}.") for why in "abcdefghij"]
    output = shown(show_results, runs.results(checks))
    assert "and 5 FAIL, 10 INCONCLUSIVE more" in output
    assert "and 2 more reasons" in output
    assert lines_with(output, "-25.00", "FAIL") and not lines_with(output, " -5.00", "FAIL")


def test_a_failure_that_repeats_at_every_position_does_not_bury_its_cause(shown):
    results, _ = runs.single(drive_db=9)
    alone = [c for c in results.checks if c.verdict == "FAIL" and not c.interferer]
    before, _, after = shown(show_results, results).partition("FAIL: Intermod")
    assert len(lines_with(before, "dB", "FAIL")) == len(alone) == 4
    assert len(lines_with(after.partition("... and")[0], "dB", "FAIL")) == 4


def test_like_reasons_are_given_once(shown):
    reasons = [f"The floor is {n} dB over the limit. Add a filter." for n in (1.5, 2, 30)]
    output = shown(
        show_results, runs.results([runs.undecided(runs.check(), reason=r) for r in reasons])
    )
    assert output.count("Add a filter.") == 1
    assert "and 2 similar" in output


def test_a_campaign_is_a_grid_that_keeps_its_worst_cases(shown, monkeypatch):
    monkeypatch.setattr(terminal, "MOST_CASES", 2)
    checks = [
        runs.check(case="low"),
        runs.check(case="mid", verdict="FAIL", margin_db=-1.5),
        runs.check(case="mid", test="aclr", margin_db=2.0),
        runs.undecided(runs.check(case="high")),
    ]
    results = runs.results([*checks, runs.check(case="never")])
    rows = [
        line.split() for line in shown(show_results, replace(results, checks=checks)).split("\n")
    ]
    assert ["Case", "ACLR", "Spurious", "Verdict"] in rows
    assert ["mid", "+2.00", "-1.50!", "FAIL"] in rows
    assert ["high", "?", "INCONCL."] in rows
    assert ["low", "+5.25", "PASS"] not in rows
    assert ["Cases", "not", "run:", "1"] in rows


def test_all_that_qualifies_a_verdict_is_said(shown):
    checks = [
        runs.check(source="regulations"),
        runs.by_the_absolute_limit(),
    ]
    notes = {"warnings": ["Overdue."], "departures": ["Two tones."], "overrides": ["Tighter."]}
    run = runs.results(checks, finished=False, stopped_by="Ctrl-C", rf_left_on=["dut"], **notes)
    output = shown(show_results, run)
    for words in (
        "not the notice",
        "PASS*",
        "absolute limit",
        "-18.25 dBm",
        "Overdue.",
        "Two tones.",
        "Tighter.",
    ):
        assert words in output
    assert "Unfinished: Ctrl-C" in output
    assert "RF MAY STILL BE ON: dut" in output.partition("(UNFINISHED)")[2]


@pytest.mark.parametrize("conformance", [True, False])
def test_a_pass_that_is_not_conformance_says_so(shown, conformance):
    run = runs.results([runs.check()], simulated=False, conformance=conformance)
    output = shown(show_results, run)
    assert ("not a statement of conformance" in output) != conformance
    assert "SIMULATED" not in output


def test_text_is_neither_markup_nor_an_escape(shown):
    words = "[/b]:cat:\x1b[2J"
    check = runs.undecided(runs.check(name=words), reason=words)
    output = shown(show_results, runs.results([check], name=words, warnings=[words]), terminal=True)
    assert output.count(r"[/b]:cat:\x1b[2J") == 5
    assert "\x1b[2J" not in output


def test_a_run_without_checks(shown):
    assert "Checks: none\nVerdict: INCONCLUSIVE" in shown(show_results, runs.results([]))


def test_a_good_margin_beside_an_undecided_check_says_what_it_covers(shown):
    results = runs.results([runs.check(), runs.undecided(runs.check(name="other"))])
    assert "Worst margin of the emissions that passed: +5.25" in shown(show_results, results)


def test_a_looser_limit_is_listed_once(shown):
    results = runs.results([runs.check()], overrides=["Looser.", "Own."], departures=["Looser."])
    output = shown(show_results, results)
    assert (output.count("Looser."), output.count("Own.")) == (1, 1)
