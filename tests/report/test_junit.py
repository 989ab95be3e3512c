from xml.etree import ElementTree

import pytest

from tests.report import runs


def parsed(folder):
    root = ElementTree.parse(folder / "junit.xml").getroot()
    tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in [root, *root]:
        for count, tag in tags.items():
            assert int(element.get(count)) == len(list(element.iter(tag)))
    return root


def test_each_verdict_has_its_element(written):
    verdicts = ["PASS", "FAIL", "INCONCLUSIVE", "ERROR", "NOT_APPLICABLE"]
    root = parsed(written(runs.results([runs.check(verdict=verdict) for verdict in verdicts])))
    tags = [case[0].tag for case in root.iter("testcase")]
    assert tags == ["system-out", "failure", "error", "error", "skipped"]
    assert "limit -52.00 dBm" in root.find(".//failure").get("message")


def test_a_campaign_has_a_suite_for_each_case_and_no_name_twice(written):
    results, _ = runs.campaign(3)
    root = parsed(written(results))
    assert len(root) == 3
    names = {(case.get("classname"), case.get("name")) for case in root.iter("testcase")}
    assert len(names) == len(results.checks)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"finished": False, "stopped_by": "Ctrl-C", "verdict": "INCONCLUSIVE"}, "Ctrl-C"),
        ({"rf_left_on": ["generator"]}, "RF may still be on: generator"),
        ({"verdict": "ERROR"}, "verdict is ERROR"),
    ],
)
def test_a_bad_run_of_good_checks_is_an_error(written, fields, words):
    [error] = parsed(written(runs.results([runs.check()], **fields))).iter("error")
    assert words in error.get("message")


def test_a_run_without_checks_is_an_error(written):
    assert parsed(written(runs.results([]))).get("errors") == "1"


@pytest.mark.parametrize("simulated", [True, False])
def test_a_simulated_run_says_so_in_every_name(written, simulated):
    root = parsed(written(runs.results([runs.check()], simulated=simulated)))
    names = [root.get("name"), root[0].get("name"), root.find(".//testcase").get("classname")]
    assert ["SIMULATED" in name for name in names] == [simulated] * 3


def test_text_stays_text(written):
    check = runs.undecided(runs.check(case='"]]>&'), reason="\x00\x1b\ud800\uffff</error>")
    root = parsed(written(runs.results([check], device={"name": "=1+1 <script>"})))
    assert root.find(".//property[@name='device.name']").get("value") == "=1+1 <script>"
    assert root[0].get("name").endswith('"]]>&')
    assert root.find(".//error").text.endswith(r"\x00\x1b\ud800\uffff</error>")
