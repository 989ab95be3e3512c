import json
from pathlib import Path

import pytest

from tests.evaluate.test_trace_files import ideal, save
from tests.support import plan_file


def test_trace_shows_what_was_read(rfconform, tmp_path):
    path = save(tmp_path, ideal(2000, 2030, 100e3, tones=[(2017e6, -12.3)]))
    (listed,) = json.loads(rfconform("trace", path, "--json")[1])["traces"]
    wanted = {"points": 601, "start_hz": 2e9, "stop_hz": 2.03e9, "rbw_hz": 1e5, "detector": "rms"}
    assert wanted.items() <= listed.items()
    assert (listed["peak_hz"], listed["peak_dbm"]) == pytest.approx((2017e6, -12.55), abs=0.01)
    assert "Peak: -12.55 dBm at 2017 MHz" in rfconform("trace", path)[1]
    assert rfconform("trace", "none.csv")[0] == 2


def test_evaluate_has_the_exit_status_of_a_run(rfconform, tmp_path):
    plan = plan_file(tmp_path, tests=["aclr", "oob"])
    traces = ideal(2085, 2195), ideal(2085, 2195, tones=[(2157e6, -30)]), ideal(2125, 2195)
    ended = [rfconform("evaluate", plan, save(tmp_path, each), "--loss", "22dB") for each in traces]
    assert [status for status, _, _ in ended] == [0, 1, 3]


def test_evaluate_expands_wildcards_itself(rfconform, tmp_path):
    for span in ((2085, 2160), (2155, 2195)):
        save(tmp_path, ideal(*span))
    plan = plan_file(tmp_path, tests=["oob"])
    assert rfconform("evaluate", plan, "trace-*.csv", "--loss", "22dB")[0] == 0
    assert rfconform("evaluate", plan, "none-*.csv")[0] == 2


def test_report_builds_the_same_files_again(rfconform, tmp_path):
    rfconform("run", plan_file(tmp_path), "--sim", "--out", "o")
    paths = [Path("o") / name for name in ("report.html", "checks.csv", "junit.xml")]
    before = [path.read_bytes() for path in paths]
    for path in paths:
        path.unlink()
    assert rfconform("report", "o")[0] == 0
    assert [path.read_bytes() for path in paths] == before
    assert rfconform("report", ".")[0] == 2


def test_compare_exits_1_only_when_asked_and_a_margin_shrank(rfconform, tmp_path):
    plan = plan_file(tmp_path, tests=["aclr"])
    for scenario in ("healthy", "reference"):  # ACLR is -52 and -49 dBc
        rfconform("run", plan, "--sim", scenario, "--out", scenario)
    status, out, _ = rfconform("compare", "healthy", "reference")
    assert (status, "SIMULATED" in out) == (0, True)
    limits = ("1dB", "5dB", "1")
    statuses = [
        rfconform("compare", "healthy", "reference", "--max-shrink", db)[0] for db in limits
    ]
    assert statuses == [1, 0, 2]
