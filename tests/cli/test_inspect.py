import json
import subprocess
import sys

import pytest

from tests.support import plan_file


def test_limits_as_json(rfconform):
    status, out, _ = rfconform("limits", "demo", "--json", "--at", "2151.05MHz", "--at", "2.14 GHz")
    listed = json.loads(out)
    assert (status, len(listed["channels"]), len(listed["interferers_hz"])) == (0, 8, 6)
    assert [[each["limit_dbm"] for each in at["limits"]] for at in listed["at"]] == [[-6.9], []]


def test_a_campaign_s_limits_name_their_cases(rfconform):
    listed = json.loads(rfconform("limits", "campaign", "--json", "--only", "n8 10MHz")[1])
    assert {each["case"] for each in listed["masks"]} == {each["case"] for each in listed["cases"]}
    assert len(listed["cases"]) == 3


@pytest.mark.parametrize(
    ("arguments", "said", "unsaid"),
    [
        (
            ["base-n3"],
            ["-44.2 dBc or -13 dBm / 1 MHz", "-5.5 to -12.5 dBm / 100 kHz", "R6:", "10 ms"],
            "E4:",
        ),
        (["mobile-n28"], ["-26.2 dBm / 6 MHz", "Rated power", "E4:"], "Intermod"),
        (
            ["demo", "--at", "2017MHz", "--at", "2010.1MHz"],
            ["-52 dBm", "counts in: 2010-2025"],
            "dBc or",
        ),
    ],
)
def test_limits_for_a_reader(arguments, said, unsaid, rfconform):
    out = rfconform("limits", *arguments)[1]
    assert [words for words in said if words not in out] == []
    assert unsaid not in out


@pytest.mark.parametrize("at", ["2140", "-5 MHz", "5 dB"])
def test_a_frequency_needs_its_unit(at, rfconform):
    status, out, err = rfconform("limits", "demo", "--json", f"--at={at}")
    assert (status, out, err.startswith("Error: --at: ")) == (2, "", True)


def test_limits_loads_no_driver_and_no_visa():
    code = (
        "import sys, contextlib; from rfconform.cli import main\n"
        "with contextlib.suppress(SystemExit): main(['limits', 'demo'])\n"
        "sys.exit(bool({'pyvisa', 'jinja2', 'skrf', 'rfconform_sim'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_plan_lists_sweeps_and_what_the_bench_will_leave_out(rfconform):
    assert rfconform("init")[0] == 0
    status, out, _ = rfconform("plan", "plan.yaml", "--bench", "bench.yaml")
    assert (status, "allow_dc_coupling" in out, "modelled bench time" in out) == (0, True, True)
    assert ["2120-2160", "MHz", "200", "kHz"] in [line.split()[:4] for line in out.splitlines()]


@pytest.mark.parametrize(("rated", "hidden"), [("30 dBm", False), ("43 dBm", True)])
def test_plan_warns_of_a_row_under_a_typical_floor(rated, hidden, rfconform, tmp_path):
    out = rfconform("plan", plan_file(tmp_path, rated_power=rated))[1]
    assert ("floor would hide 2010-2025 MHz" in out) == hidden


def test_a_campaign_s_plan_has_a_line_for_each_pass(rfconform):
    out = rfconform("plan", "campaign", "--only", "n1 20MHz mid", "--only", "n3 20MHz mid")[1]
    assert (out.count(" sweeps, "), "rms" in out) == (2 * 7 + 1, False)
