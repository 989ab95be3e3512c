import codecs
import csv

import pytest

from tests.report import runs


def rows(folder):
    with (folder / "checks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_every_check_is_a_row_of_numbers(written):
    results, _ = runs.single(drive_db=5)
    found = rows(written(results))
    assert [row["verdict"] for row in found] == [check.verdict for check in results.checks]
    for row, check in zip(found, results.checks, strict=True):
        assert float(row["frequency_hz"]) == pytest.approx(check.frequency_hz, abs=1e-3)
        if check.value is None:
            assert row["value"] == row["margin_db"] == row["rbw_hz"] == ""
        else:
            assert float(row["value"]) == pytest.approx(check.value, abs=1e-9)
            assert float(row["margin_db"]) == pytest.approx(check.margin_db, abs=1e-9)
            assert (row["rbw_hz"], row["points"]) == ("30000", "2001")
        assert row["upper_bound"] == ("true" if check.upper_bound else "false")


def test_japanese_excel_can_tell_the_encoding(written):
    folder = written(runs.results([runs.check()], device={"name": '基地局, "甲"'}))
    raw = (folder / "checks.csv").read_bytes()
    assert raw.startswith(codecs.BOM_UTF8 + b"simulated,")
    assert raw.count(b"\r\n") == raw.count(b"\n") == 2
    assert rows(folder)[0]["device"] == '基地局, "甲"'


@pytest.mark.parametrize(
    "words", ["=1+1 <script>", "+1", "-1", "@SUM(1)", " =1", "＝1+1", "007", "1-2", "12E3"]
)
def test_text_is_neither_a_formula_nor_a_number(written, words):
    check = runs.check(case=words, name=words, reason=words)
    [row] = rows(written(runs.results([check], device={"name": words, "serial": words})))
    assert {row[key] for key in ("device", "serial", "case", "name", "reason")} == {f"'{words}"}
    assert row["value"] == "-57.25"


def test_a_line_break_hides_no_formula(written):
    [row] = rows(written(runs.results([runs.check(case="\r\t=1+1")])))
    assert row["case"] == "'  =1+1"


def test_minus_infinity_is_no_formula_either(written):
    [row] = rows(written(runs.results([runs.check(value=float("-inf"))])))
    assert row["value"] == ""


@pytest.mark.parametrize(("simulated", "finished"), [("true", "false"), ("false", "true")])
def test_each_row_says_what_kind_of_run_it_was(written, simulated, finished):
    run = runs.results([runs.check()], simulated=simulated == "true", finished=finished == "true")
    [row] = rows(written(run))
    assert (row["simulated"], row["finished"]) == (simulated, finished)
