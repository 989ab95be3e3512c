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


def test_trace_asks_for_a_unit_that_the_file_leaves_out(rfconform):
    Path("a.csv").write_text("2100,46.99\n2140,86.99\n")
    status, _, err = rfconform("trace", "a.csv")
    assert (status, "--unit MHz" in err) == (2, True)
    out = rfconform("trace", "a.csv", "--unit", "MHz", "--unit", "dBµV")[1]
    assert "Peak: -20.00 dBm at 2140 MHz" in out
    assert rfconform("trace", "a.csv", "--unit", "MHz", "--unit", "GHz")[0] == 2


def test_loss_shows_each_part_and_their_sum(rfconform):
    Path("a.csv").write_text("# expires: 2020-01-31\nGHz,Loss (dB)\n1,1\n3,2\n")
    arguments = "loss", "40dB", "a.csv", "--at", "2.5GHz", "--at", "4GHz"
    found = json.loads(rfconform(*arguments, "--json")[1])
    assert found["at"] == [
        {"frequency_hz": 2.5e9, "loss_db": 41.75},
        {"frequency_hz": 4e9, "loss_db": None},
    ]
    wanted = {"points": 2, "start_hz": 1e9, "stop_hz": 3e9, "least_db": 41, "most_db": 42}
    assert wanted.items() <= found.items()
    out = " ".join(rfconform(*arguments)[1].split())
    assert "In series 1000-3000 MHz 2 41.00 dB 42.00 dB At 2500 MHz: 41.75 dB" in out
    assert "At 4000 MHz: not known" in out and "a.csv expired on 2020-01-31" in out
    assert [rfconform("loss", each)[0] for each in ("40", "none.s2p#S31", "forty")] == [2, 2, 2]


def test_compare_pairs_one_port_with_another(rfconform, tmp_path):
    plan = plan_file(tmp_path, tests=["power"], campaign={"ports": ["ANT1", "ANT2"]})
    rfconform("run", plan, "--sim", "--out", "both")
    for port in ("ANT1", "ANT2"):
        rfconform("run", plan, "--sim", "--only", port, "--out", port)
    out = rfconform("compare", "ANT1", "ANT2")[1]
    flags = "--case-a ANT1 --case-b ANT2"
    assert "no check in common" in out and flags in " ".join(out.split())
    for folders in (["ANT1", "ANT2"], ["both"]):
        status, out, _ = rfconform("compare", *folders, *flags.split(), "--max-shrink", "1dB")
        assert (status, "0 only in A, 0 only in B" in out) == (0, True)
    assert rfconform("compare", "both")[0] == 2
    assert rfconform("compare", "both", "--case-a", "ANT1", "--case-b", "ANT")[0] == 2
