"""Runs under TS 38.104. Most sweep only the range that they are about, to stay quick."""

import re

import pytest

from rfconform.errors import InputError
from tests.support import carrier, simulate, write_yaml


def run(folder, station, scenario=None, mhz=None, **plan):
    """A shipped plan on its own scenario, each with these keys changed."""
    if mhz:
        plan["overrides"] = [
            {"to": f"{mhz[0]} MHz", "skip": True},
            {"from": f"{mhz[1]} MHz", "skip": True},
        ]
    made = write_yaml(folder / "scenario.yaml", {"extends": station, **(scenario or {})})
    plan = write_yaml(folder / "plan.yaml", {"extends": station.removesuffix("-failing"), **plan})
    return simulate(folder, made, plan=plan, fast=bool(mhz))


def not_passed(simulated):
    checks = simulated.results.checks
    return {(c.verdict, c.clause) for c in checks if c.verdict not in ("PASS", "NOT_APPLICABLE")}


@pytest.mark.parametrize(
    ("station", "mhz", "clause"),
    [("3gpp-n1", (1900, 2200), "6.6.5.2.2"), ("3gpp-n78", (3200, 3900), "6.6.4.2")],
)
def test_a_shipped_station_passes_and_its_failing_twin_fails(tmp_path, station, mhz, clause):
    tests = ["aclr", "oob", "spurious", "power", "obw"] + ["receiver"] * (station == "3gpp-n78")
    healthy = run(tmp_path, station, tests=tests)
    assert healthy.results.verdict == "PASS"
    failing = run(tmp_path, f"{station}-failing", mhz=mhz, tests=["oob", "spurious"])
    assert not_passed(failing) == {("FAIL", clause)}


@pytest.mark.parametrize("over_db", [0.5, -0.5])
@pytest.mark.parametrize(
    ("kind", "dbm", "mask_dbm", "uplink_dbm"),
    [("wide_area", 43, -14, -96), ("medium_range", 35, -25, -91), ("local_area", 24, -37, -88)],
)
def test_a_tone_half_a_db_from_a_row(tmp_path, kind, dbm, mask_dbm, uplink_dbm, over_db):
    spurs = [
        {"frequency": "2157.5 MHz", "level": f"{mask_dbm + over_db} dBm"},
        {"frequency": "1979.5 MHz", "level": f"{uplink_dbm + over_db} dBm"},
    ]
    clean = {"amplifier": {"third_order": "-60 dBc"}, "noise": "-215 dBc/Hz", "spurs": spurs}
    looked_at = [{"skip": True}] + [
        {"from": f"{low} MHz", "to": f"{low + 1} MHz", "skip": False} for low in (1979, 2157)
    ]
    made = run(
        tmp_path,
        "3gpp-n1",
        {"transmitter": clean},
        declared={"class": kind},
        rated_power=f"{dbm} dBm",
        tests=["oob", "spurious"],
        overrides=looked_at,
    )
    assert not_passed(made) == {("FAIL", each) for each in ("6.6.4.2", "6.6.5.2.2") if over_db > 0}
    near = [check for check in made.results.checks if abs(check.margin_db or 9) < 0.7]
    assert len(near) == 2


def test_a_bench_with_no_filter_says_how_far_it_is_from_the_uplink_limit(tmp_path):
    plain = {"paths": {"uplink": None, "reject": None}}
    made = run(tmp_path, "3gpp-n1", plain, mhz=(1950, 1951), tests=["spurious"])
    check = made.check(clause="6.6.5.2.2")
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "floor")
    floor_dbm = -154 + 50 + 40 + check.settings.attenuation_db
    missing_db = float(re.search(r"([\d.]+) dB of dynamic range", check.reason)[1])
    assert missing_db == pytest.approx(floor_dbm + 96, abs=1)


def test_each_carriers_power_is_judged_alone(tmp_path):
    carriers = [carrier(2120, 10, power="42 dBm"), carrier(2150, 10, power="36.1 dBm")]
    made = run(
        tmp_path,
        "3gpp-n1",
        {"transmitter": {"power_error": "1 dB"}},
        declared={"class": "medium_range"},
        carriers=carriers,
        tests=["power"],
    )
    assert [(c.name, round(c.value), c.limit, c.verdict) for c in made.results.checks] == [
        ("Antenna power at 2120 MHz", 43, 44, "PASS"),
        ("Rated power at 2120 MHz", 42, 38, "FAIL"),
        ("Antenna power at 2150 MHz", 37, 38.1, "PASS"),
        ("Rated power at 2150 MHz", 36, 38, "PASS"),
    ]


@pytest.mark.parametrize(("error_hz", "verdict"), [(-30_000, "FAIL"), (340, "PASS")])
def test_a_wide_carriers_frequency_on_a_narrow_analyzer(tmp_path, error_hz, verdict):
    scenario = {
        "transmitter": {"frequency_error": f"{error_hz} Hz"},
        "faults": [{"fault": "narrow_iq", "bandwidth_hz": 10e6}],
    }
    check = run(tmp_path, "3gpp-n78", scenario, tests=["frequency"]).check()
    assert (check.verdict, check.value) == (verdict, pytest.approx(error_hz, abs=5))


def test_the_interferer_is_played_at_the_standards_width_or_not_at_all(tmp_path):
    """The analyzer must see all 10 MHz of it. A stored 5 MHz pattern does not stand in."""
    plan = {"mhz": (3640, 3641), "tests": ["intermod"], "carriers": [carrier(3310, 20)]}
    assert run(tmp_path, "3gpp-n78", **plan).results.verdict == "PASS"
    with pytest.raises(InputError, match="none is named for modulated_10000"):
        run(tmp_path, "3gpp-n78", {"generator": {"model": "anritsu"}}, **plan)
