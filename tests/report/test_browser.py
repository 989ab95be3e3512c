"""The page in Chromium. With RFCONFORM_BROWSER set to its path, these tests cannot be skipped."""

import os
import shutil
import subprocess
from dataclasses import replace

import pytest

from rfconform.procedures.registry import PROCEDURES
from tests.report import runs

NAMES = ("chromium", "chromium-browser", "google-chrome")
REQUIRED = os.environ.get("RFCONFORM_BROWSER")
BROWSER = REQUIRED or next(filter(None, map(shutil.which, NAMES)), None)

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium: set RFCONFORM_BROWSER to one")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium has no sandbox for root
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, chromium_sandbox=not root)
        yield browser
        browser.close()


@pytest.fixture
def open_bench(browser, written):
    """Opens a run's report. The test fails if the page logs anything or asks for anything."""
    events, addresses = [], []

    def open_report(results, curves, suffix="", **options):
        page = browser.new_page(**{"locale": "en-US"} | options)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda happened: events.append(happened))
        page.on("request", lambda request: events.append(request.url.partition("#")[0]))
        addresses.append((written(results, curves) / "report.html").as_uri())
        page.goto(addresses[-1] + suffix)
        return page

    yield open_report
    for context in browser.contexts:
        context.close()
    assert events == addresses


def in_view(row):
    return 0 < row.bounding_box()["y"] < row.page.viewport_size["height"]


def test_switch_the_language_and_follow_the_worst_margin(open_bench):
    page = open_bench(*runs.single(drive_db=5, device={"name": "=1+1 <script>"}))
    verdict = page.locator(".verdict > .badge")
    assert verdict.inner_text() == "FAIL"
    assert "=1+1 <script>" in page.inner_text("header")
    page.get_by_role("button", name="日本語").click()
    assert verdict.inner_text() == "不合格"
    margin = page.inner_text(".least > b").removesuffix(" dB")
    page.click(".least a")
    row = page.locator("tr.found")
    assert in_view(row)
    assert margin in row.inner_text() and "不合格" in row.inner_text()


def test_a_cell_of_the_grid_opens_its_case(open_bench):
    page = open_bench(*runs.campaign(4), locale="ja-JP")
    assert page.locator("svg").count() == 0  # nothing of a case is parsed before it is wanted
    page.click(".matrix td.FAIL a")
    assert in_view(page.locator("#c3 tr.found.FAIL"))
    assert "不合格" in page.inner_text("tr.found")
    page.click("#c1 > summary")
    page.wait_for_selector("#c1 svg")
    assert page.locator("svg").count() == 12


def test_a_link_from_outside_opens_its_case(open_bench):
    page = open_bench(*runs.campaign(2), suffix="#c2-checks")
    assert page.locator("#c2-checks").is_visible()


def test_a_campaign_can_be_read_without_scripts(open_bench):
    page = open_bench(*runs.campaign(2), java_script_enabled=False)
    page.click("#c2 > summary")
    assert page.locator("#c2 svg").first.is_visible()


@pytest.mark.parametrize("locale", ["en-US", "ja-JP"])
@pytest.mark.parametrize("campaign", [False, True])
def test_nothing_is_wider_than_a4(open_bench, locale, campaign):
    results, curves = runs.unfinished()
    if campaign:
        others = [runs.undecided(runs.check(case="C" * 99, test=test)) for test in PROCEDURES]
        results = replace(results, checks=results.checks + others)
    results = replace(results, name="N" * 200, warnings=["W" * 300], operator="O" * 200)
    results = replace(results, customer="C" * 200, report_number="9" * 80)
    page = open_bench(
        results, curves, locale=locale, viewport={"width": 695, "height": 900}
    )  # 184 mm
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.querySelector('main').scrollWidth") <= 695


@pytest.mark.skipif(not (REQUIRED or shutil.which("pdftotext")), reason="no pdftotext")
def test_every_printed_page_is_marked_and_the_failures_are_on_paper(open_bench, tmp_path):
    results, curves = runs.campaign(3)
    page = open_bench(replace(results, finished=False, report_number="2027-014"), curves)
    page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    printed = subprocess.check_output(["pdftotext", "-layout", tmp_path / "report.pdf", "-"])
    sheets = printed.decode().split("\f")[:-1]
    assert len(sheets) > 6
    assert all("SIMULATED" in sheet and "UNFINISHED" in sheet for sheet in sheets)
    assert all("2027-014" in sheet for sheet in sheets)
    for check in results.checks:
        if check.verdict == "FAIL":
            assert f"−{-check.value:.2f}" in "".join(sheets[2:])


@pytest.mark.skipif(not (REQUIRED or shutil.which("pdftotext")), reason="no pdftotext")
def test_the_signatures_do_not_stand_alone_on_a_page(open_bench, tmp_path):
    page = open_bench(runs.results([runs.check()]), lambda case: [])
    page.add_style_tag(content=".signing { min-height: 200mm; }")  # too tall for what is left
    page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    printed = subprocess.check_output(["pdftotext", "-layout", tmp_path / "report.pdf", "-"])
    last = printed.decode().split("\f")[-2]
    assert "Approved by" in last and "Test record" not in last
    assert "The interferer's own 5 MHz" in last


def test_an_inconclusive_row_leaves_the_settings_their_room_in_print(open_bench):
    results, curves = runs.single()
    widths = []
    for first in (results.checks[0], runs.undecided(results.checks[0])):
        checks = [first, *results.checks[1:]]
        page = open_bench(
            replace(results, checks=checks), curves, viewport={"width": 695, "height": 900}
        )
        page.emulate_media(media="print")
        widths.append(
            page.locator("table.checks").first.locator("thead th").last.bounding_box()["width"]
        )
    assert widths[1] > 0.85 * widths[0]
