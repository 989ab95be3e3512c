import re
from dataclasses import replace
from html.parser import HTMLParser
from typing import get_args

import pytest

from rfconform import results as contract
from rfconform.procedures.registry import PROCEDURES
from rfconform.report import page, text, words
from tests.report import runs
from tests.support import carrier, simulate


class Page(HTMLParser):
    """What a reader of one language finds in a report."""

    def __init__(self, folder, language="en"):
        super().__init__()
        self.language, self.hidden, self.text, self.tags = language, False, "", []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        other = tag != "html" and dict(attrs).get("lang", self.language) != self.language
        self.hidden = self.hidden or ((other or tag in ("style", "script")) and tag)
        self.text += " " * (tag in ("td", "th", "dd", "div"))

    def handle_endtag(self, tag):
        self.hidden = self.hidden != tag and self.hidden

    def handle_data(self, data):
        self.text += "" if self.hidden else data

    def values(self, name, tag=None):
        return [attrs[name] for kind, attrs in self.tags if name in attrs and tag in (None, kind)]


def test_every_term_has_its_japanese():
    assert set(words.CAUSES) == set(get_args(contract.Cause))
    assert set(words.VERDICTS) == set(text.SHORT) == set(get_args(contract.Verdict))
    for test in PROCEDURES.values():
        assert not (test.title[1].isascii() or test.short_title[1].isascii())
    assert set(words.INTERFERERS) == set(get_args(contract.InterfererKind))
    methods = get_args(contract.Method)
    assert set(words.METHODS) == set(words.METHODS_EXPLAINED) == set(methods)


def test_a_run_of_13_passes_is_whole_and_small(written):
    results, curves = runs.single(kinds=("modulated", "two_tone"))
    folder = written(results, curves)
    assert (folder / "report.html").stat().st_size < 2e6
    english, japanese = Page(folder), Page(folder, "ja")
    assert len(english.values("id", "tr")) == len(results.checks)
    assert len(english.values("viewbox")) == 3 + 3 + 12 * 3
    assert not re.search("[ぁ-ん]|None", english.text)
    assert "informative for conformance" in english.text
    for term in (
        "隣接チャネル漏えい電力",
        "帯域外領域",
        "スプリアス領域",
        "相互変調特性",
        "令和2年",
    ):
        assert term in japanese.text
    for record in (
        *("SN-0042", "Operator 7", "RF laboratory 2", "2026-04-01 09:30:00 +09:00", "23 °C"),
        *("MY0001", "2026-10-01", "cable.s2p", "Simple acceptance", "Mismatch 0.35 dB"),
        *("Notice No. 251", "R3 The interferer's", "rfconform 0.1.0", "Approved by", "42.91 dBm"),
    ):
        assert record in english.text


def test_a_row_has_its_figures_its_method_and_its_settings(written):
    used = contract.Settings(2010e6, 2025e6, 3e6, 1001, "peak", 0.0125, 6.0, "notch", 31.25)
    check = runs.check(upper_bound=True, uncertainty_db=0.6, method="wide search", settings=used)
    found = Page(written(runs.results([check]))).text
    assert (
        "5.1 2010–2025 MHz 2017.500 1 MHz ≤−57.25 dBm −52.00 ≥+5.25 0.60 PASS "
        "wide prescan 3 MHz, peak, 12.5 ms, ATT 6 dB 2010–2025 MHz, 1001 pt, notch 31.2 dB"
    ) in found
    assert "RBW wider than the measurement bandwidth" in found


@pytest.mark.parametrize(
    ("name", "japanese"),
    [
        ("Δf from 10.5 MHz, lower, carrier 2, part 1", "Δf 10.5 MHz以上 下側 搬送波2 区間1"),
        ("3624–3676 MHz (note 7, harmonic 5)", "3624–3676 MHz (注7 5次高調波)"),
    ],
)
def test_names_are_in_japanese_too(written, name, japanese):
    folder = written(runs.results([runs.check(name=name)]))
    assert name in Page(folder).text
    assert japanese in Page(folder, "ja").text


@pytest.mark.parametrize("conformance", [True, False])
def test_only_conformance_is_worded_as_conformance(written, conformance):
    folder = written(runs.results([runs.check()], simulated=False, conformance=conformance))
    assert ("conforms to the notice" in Page(folder).text) == conformance
    assert ("適合します" in Page(folder, "ja").text) == conformance
    assert "SIMULATED" not in Page(folder).text


def test_all_that_qualifies_a_verdict_is_said(written):
    checks = [
        runs.check(test="power", source="regulations"),
        runs.check(source="lab"),
    ]
    run = runs.results(
        checks,
        warnings=["Warm."],
        departures=["Two tones."],
        overrides=["Tighter."],
        decision_rule="guarded",
        started="2027-01-01T00:00:00+09:00",
        origin="traces",
        uncertainty_budget_db={},
    )
    found = Page(written(run)).text
    for said in (
        *("from the regulations, not the notice", "the lab's own limit"),
        *("Warm.", "Two tones.", "Tighter.", "Guarded acceptance", "overdue", "Saved traces"),
        "covers only the method's own terms",
    ):
        assert said in found


def test_a_row_that_the_absolute_limit_decides_is_of_one_quantity(written):
    found = Page(written(runs.results([runs.by_the_absolute_limit()]))).text
    assert "2017.500 −18.25 dBm −13.00 dBm +5.25 PASS" in found
    assert "2017.500 −18.25 dBm −13.00 +5.25 PASS" in found
    assert "not of the ratio (−41.50 dBc / −44.20 dBc)" in found


def test_the_report_opens_with_the_items_of_a_filing(tmp_path):
    plan = {"station": "mobile", "rated_power": "23 dBm", "carriers": [carrier(1950, 5)]}
    plan |= {"tests": ["power", "frequency"], "report_number": "2027-014", "customer": "Radio Co"}
    scenario = {"transmitter": {"frequency_error": "-78 Hz", "power_error": "-1 dB"}}
    folder = simulate(tmp_path, scenario, plan=plan, reports=True).run.folder
    japanese = Page(folder, "ja").text.partition("試験項目別の最悪値")[2]
    items = (
        *("周波数 TS 38.101-1", "占有周波数帯幅 未実施", "スプリアス発射又は不要発射の強度"),
        *("空中線電力 第14条", "隣接チャネル漏えい電力等 未実施"),
        *("搬送波を送信していないときの電力 未実施", "副次的に発する電波等の限度 未実施"),
    )
    assert re.search(".*".join(items), japanese)
    opening = Page(folder).text.partition("so this report is not a whole filing")[0]
    assert "Customer: Radio Co Report no. 2027-014" in opening
    assert "3GPP's limit, not the legal tolerance" in opening
    assert re.search(r"−7[78]\.\d Hz −0\.040 ppm ±195\.0 Hz ±0\.1 ppm", opening)
    # The declared 23 dBm is 0.01 dB under the cap, which is no worst margin.
    assert re.search(r"0\.1(5[5-9]|6[01]) W, −(19|2[012])\.\d % 25\.72 dBm \+87 / −79 %", opening)
    assert "Rated power" not in opening


def test_a_base_station_has_no_item_of_a_mobile_s(written):
    found = Page(written(runs.results([runs.check()]))).text
    assert "secondary emissions not tested" in found
    assert "Power with no carrier" not in found


def test_a_rating_over_the_cap_fails_its_item_but_is_no_worst_margin(written):
    rating = {"value": 26.02, "limit": 23.01, "margin_db": -3.01, "method": "declared"}
    checks = [runs.check(), runs.check(test="power", verdict="FAIL", **rating)]
    found = Page(written(runs.results(checks))).text
    assert "Worst margin of the emissions that passed +5.25" in found
    assert "26.02 dBm 0.400 W 23.01 dBm 0.200 W −3.01 FAIL" in found


def test_an_unfinished_run_says_why_and_what_to_do(written):
    folder = written(*runs.unfinished())
    english = Page(folder).text.partition("Power in the measurement bandwidth")[0]
    assert english.index("RF MAY STILL BE ON") < english.index("This is not a pass")
    assert "stopped before its end. Ctrl-C" in english
    assert english.count("Stopped. Resume.") == 1
    assert "DC結合が必要 次の内容が記録されています：「AC-coupled." in Page(folder, "ja").text


def test_the_grid_shades_the_margins_of_emissions_alone(written):
    tight = {"margin_db": 0.2}
    checks = [runs.check(case=case, test=t, **tight) for case in "ab" for t in ("oob", "obw")]
    shades = Page(written(runs.results(checks))).values("class", "td")
    assert (shades.count("PASS tight"), shades.count("PASS plain")) == (2, 2)


def test_what_the_maker_declares_stands_under_the_title(written):
    run = runs.results([runs.check()])
    run = replace(run, cases=[replace(run.cases[0], declared={"class": "wide_area"})])
    assert "43 dBm · class: wide_area" in Page(written(run)).text


def test_a_declaration_that_a_condition_replaces_is_not_shown_as_the_whole_run_s(written):
    run = runs.results([runs.check(case="normal"), runs.check(case="extreme")])
    cases = [replace(c, declared={"class": "wide_area", "environment": c.name}) for c in run.cases]
    found = Page(written(replace(run, cases=cases))).text
    assert "2 cases · class: wide_area" in found and "· environment:" not in found


def test_a_campaign_that_stopped_at_once(written):
    results, _ = runs.campaign(2)
    run = replace(results, checks=[], finished=False, verdict="INCONCLUSIVE", ended=None)
    assert Page(written(run)).text.count("not run") == 2


@pytest.mark.parametrize("most_checks", [page.MOST_CHECKS, 100])
def test_every_link_of_a_campaign_leads_somewhere(written, monkeypatch, most_checks):
    monkeypatch.setattr(page, "MOST_CHECKS", most_checks)
    results, curves = runs.campaign(3)
    asked = []
    found = Page(written(results, lambda case: asked.append(case) or curves(case)))
    assert asked == [case.name for case in results.cases]
    ids = found.values("id")
    assert len(ids) == len(set(ids))
    assert {link.removeprefix("#") for link in found.values("href", "a")} <= set(ids)
    rows = [attrs["class"] for tag, attrs in found.tags if tag == "tr" and "id" in attrs]
    assert rows.count("FAIL") == sum(check.verdict == "FAIL" for check in results.checks) > 0
    assert (len(rows) < len(results.checks)) == ("lists only the worst" in found.text)


def test_100_cases_are_under_20_mb(written):
    assert (written(*runs.campaign(100)) / "report.html").stat().st_size < 20e6


def test_text_stays_text(written):
    said = '=1+1 <script>"</style></noscript>[[a||b]]{{ 7*7 }}'
    checks = [runs.undecided(runs.check(case=said, name=said + ", lower"), reason=said)]
    fields = {"name": said, "device": {"name": said, said: said}, "warnings": [said]}
    fields |= {"report_number": said, "customer": said}
    found = Page(written(runs.results([*checks, runs.check(case="\ud800")], **fields)))
    assert found.text.count(said) == found.text.count("=1+1") > 8
    assert [tag for tag, _ in found.tags].count("script") == 1


def test_a_csv_held_by_excel_does_not_cost_the_other_reports(written, tmp_path):
    (tmp_path / "checks.csv").mkdir()  # nor can a folder be replaced
    with pytest.raises(OSError):
        written(runs.results([runs.check()]))
    assert {path.name for path in tmp_path.iterdir()} == {"checks.csv", "junit.xml", "report.html"}


def test_a_good_margin_beside_an_undecided_check_says_what_it_covers(written):
    folder = written(runs.results([runs.check(), runs.undecided(runs.check(name="other"))]))
    assert "Worst margin of the emissions that passed +5.25" in Page(folder).text
    assert "合格した不要発射の最小マージン" in Page(folder, "ja").text


@pytest.mark.parametrize("bound", [True, False])
def test_a_row_that_the_absolute_limit_decides_has_that_reading_s_bound_and_settings(
    written, bound
):
    settings = contract.Settings(2150e6, 2170e6, 330e3, 401, "rms", 0.5, 14.0, "main", 40.0)
    reading = contract.AbsoluteReading(1e6, bound, 0.77, "search", settings)
    ratio = {"upper_bound": not bound, "uncertainty_db": 0.11, "method": "dwell"}
    check = replace(runs.by_the_absolute_limit(), absolute=reading, **ratio)
    at_most, at_least = "≤" * bound, "≥" * bound
    row = f"1 MHz {at_most}−18.25 dBm −13.00 {at_least}+5.25 0.77 PASS prescan 330 kHz, rms"
    english = Page(written(runs.results([check]))).text
    assert row in english
    assert f"({'≤' * (not bound)}−41.50 dBc" in english


def test_the_alarm_about_rf_is_in_japanese_too(written):
    left_on = ["bench-2.yaml: transmitter: Nobody confirmed that it is off. Switch it off."]
    japanese = Page(written(runs.results([runs.check()], rf_left_on=left_on)), "ja").text
    assert "bench-2.yaml: 送信装置：停止の確認が得られませんでした。" in japanese
