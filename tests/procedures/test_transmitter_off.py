"""Receiver emissions and the power with no carrier. The figures are those of the Regulations."""

import pytest

from rfconform.errors import InputError
from rfconform.plan.load import load_plan
from tests.run.rig import PASSED, At, failing, outcomes, rig
from tests.support import carrier, plan_file, simulate, write_yaml

BASE = {"tests": ["receiver"]}
MOBILE = {
    "station": "mobile",
    "rated_power": "23 dBm",
    "carriers": [carrier(1950, 20)],
    "tests": ["receiver", "carrier_off"],
}
STRONG = {**BASE, "rated_power": "46 dBm"}
LOW_LOSS = {"extends": "high-power-no-reject", "paths": {"low_loss": {"loss": "1 dB"}}}
UNCONTROLLED = {"dut": None}


def rows(folder, test, **keys):
    masks = load_plan(plan_file(folder, **keys)).cases[0].requirements.rules[test]
    return [
        (m.start_hz / 1e6, m.stop_hz / 1e6, float(m.limit_dbm(0)), m.bandwidth_hz / 1e6)
        for m in masks
    ]


def idle(*tones, **keys):
    spurs = [{"frequency": f"{mhz} MHz", "level": f"{dbm} dBm"} for mhz, dbm in tones]
    return {"transmitter": {"idle": {"spurs": spurs}, **keys}}


def story(sim):
    """The transmitter's changes and the switch's, in order."""
    kinds = ("rf_on", "rf_off", "switched", "switched_with_rf_on", "input_over_maximum")
    return [event.detail.get("route", event.kind) for event in sim.events if event.kind in kinds]


@pytest.mark.parametrize(
    ("center_mhz", "low_mhz", "high_mhz"),
    [
        (788, 748, 813),
        (875, 850, 904),
        (952.5, 915, 970),
        (1490, 1465, 1528),
        (1840, 1795, 1890),
        (2140, 2100, 2180),
    ],
)
def test_receiver_rows(tmp_path, center_mhz, low_mhz, high_mhz):
    table = [
        (30, 1000, -57, 0.1),
        (1000, 2010, -47, 1),
        (2010, 2025, -52, 1),
        (2025, 12750, -47, 1),
    ]
    expected = []
    for start, stop, *limit in table:
        cut = start < low_mhz < stop
        spans = [(start, low_mhz), (high_mhz, stop)] if cut else [(start, stop)]
        expected += [(*span, *limit) for span in spans]
    assert rows(tmp_path, "receiver", carriers=[carrier(center_mhz, 5)]) == expected
    assert rows(tmp_path, "receiver", **MOBILE) == [(30, 1000, -57, 0.1), (1000, 12750, -47, 1)]


@pytest.mark.parametrize(("width", "per"), [(5, 4.515), (10, 9.375), (15, 14.235), (20, 19.095)])
def test_carrier_off_rows(tmp_path, width, per):
    keys = MOBILE | {"carriers": [carrier(1750, width)]}
    assert rows(tmp_path, "carrier_off", **keys) == [(1710, 1785, -48.5, per)]


@pytest.mark.parametrize(("over_db", "verdict"), [(0.5, "FAIL"), (-0.5, "PASS")])
@pytest.mark.parametrize(
    ("plan", "tones"),
    [
        (STRONG, [(433, -57), (1500, -47), (2017, -52), (2060, -47), (9000, -47)]),
        (MOBILE | BASE, [(433, -57), (3900, -47)]),
        *(
            (MOBILE | {"tests": ["carrier_off"], "carriers": [carrier(1970, bw)]}, [(1925, -48.5)])
            for bw in (5, 10, 15, 20)
        ),
    ],
)
def test_half_a_db_decides_each_row(tmp_path, plan, tones, over_db, verdict):
    scenario = idle(*((mhz, dbm + over_db) for mhz, dbm in tones))
    scenario |= LOW_LOSS if plan is STRONG else {"paths": {"main": {"loss": "15 dB"}}}
    ran = simulate(tmp_path, scenario, plan=plan, reports=False)
    assert [check.verdict for check in ran.checks()] == [verdict] * len(tones)
    assert [c.margin_db for c in ran.checks()] == pytest.approx([-over_db] * len(tones), abs=0.25)


def test_the_bursts_duty_does_not_raise_a_level_and_the_own_band_is_left_out(tmp_path):
    bursts = {"period": "10 ms", "length": "2 ms"}
    ran = simulate(tmp_path, idle((3900, -48), (2175, -30), bursts=bursts), plan=BASE)
    assert outcomes(ran.checks()) == PASSED
    assert ran.check(start_hz=2180e6).value == pytest.approx(-48, abs=0.2)
    assert ran.results.cases[0].duty == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(
    ("scenario", "failed"), [("receiver-spur", "receiver"), ("carrier-leak", "carrier_off")]
)
def test_the_failing_scenarios(tmp_path, scenario, failed):
    ran = simulate(tmp_path, scenario, plan=MOBILE, reports=False)
    assert [check.test for check in ran.checks(verdict="FAIL")] == [failed]


@pytest.mark.parametrize("after", [0, 6])  # from the start, and once the transmitter is off
def test_nothing_passes_with_the_cable_open(tmp_path, after):
    scenario = failing({"fault": "open_cable", "after": after})
    ran = simulate(tmp_path, scenario, plan=MOBILE, reports=False)
    assert outcomes(ran.checks()) == {("INCONCLUSIVE", "carrier")}
    assert story(ran.sim).count("rf_on") == 1 + bool(after)


def test_the_low_loss_route_is_entered_and_left_with_the_carrier_off(tmp_path):
    campaign = {"bands": ["n1"], "bandwidths": ["20 MHz"], "channels": ["low", "high"]}
    plan = STRONG | {"carriers": None, "campaign": campaign}
    ran = simulate(tmp_path, LOW_LOSS, plan=plan, reports=False)
    assert outcomes(ran.checks()) == PASSED
    visit = ["rf_on", "rf_off", "low_loss", "main", "rf_on", "rf_off"]
    assert story(ran.sim) == ["rf_off", *visit * 2]
    assert any("only this route has" in warning for warning in ran.results.warnings)


def test_without_that_route_the_floor_is_not_a_failure(tmp_path):
    scenario = {"extends": "high-power-no-reject", "paths": {"main": {"loss": "55 dB"}}}
    ran = simulate(tmp_path, scenario, plan=STRONG, reports=False)
    assert outcomes(ran.checks()) == {("INCONCLUSIVE", "floor")}
    assert all("route with less loss" in check.reason for check in ran.checks())


@pytest.mark.parametrize("bursts", [{}, {"bursts": {"period": "10 ms", "length": "1 ms"}}])
def test_a_transmitter_that_only_says_it_is_off_ends_the_run(tmp_path, bursts):
    transmitter = {"transmitting": False, **bursts}
    scenario = failing({"fault": "false_off", "count": None}, transmitter=transmitter, **LOW_LOSS)
    ran = simulate(tmp_path, scenario, plan=STRONG, reports=False)
    assert story(ran.sim) == ["rf_on"]
    assert ran.results.verdict == "ERROR" and "must be off" in ran.results.stopped_by
    assert ran.results.rf_left_on[0].startswith("transmitter")
    assert outcomes(ran.checks()) == {("ERROR", "transmitter")}


def test_a_switch_that_sticks_on_the_low_loss_route_keeps_the_carrier_off(tmp_path):
    with rig(tmp_path, LOW_LOSS, STRONG) as bench:

        class Sticking(At):
            def swept(self, time_s):
                if "low_loss" in story(bench.sim):
                    bench.sim.inject("stuck", count=None)

        ran = bench.run(Sticking(), fast=False)
    assert story(ran.sim)[-2:] == ["rf_off", "low_loss"]
    assert ran.results.verdict == "ERROR"
    assert any("still be connected" in warning for warning in ran.results.warnings)


def test_an_uncontrolled_transmitter_proves_no_connection(tmp_path):
    options = {"plan": BASE, "bench": UNCONTROLLED, "reports": False}
    off = simulate(tmp_path, {"transmitter": {"transmitting": False}}, **options)
    assert outcomes(off.checks()) == PASSED
    assert off.results.warnings[0].startswith("Nothing proved the connection")
    assert "not even a power sensor" in off.results.warnings[0]
    assert outcomes(simulate(tmp_path, **options).checks()) == {("INCONCLUSIVE", "carrier")}
    with pytest.raises(InputError, match="aclr needs the transmitter on and receiver needs it off"):
        simulate(tmp_path, **options | {"plan": {"tests": ["aclr", "receiver"]}})


def test_a_person_is_never_told_to_switch_on_into_the_low_loss_route(tmp_path):
    scenario, asked = LOW_LOSS | {"transmitter": {"transmitting": False}}, []
    bench = UNCONTROLLED | {"switch": None}
    simulate(tmp_path, scenario, plan=STRONG, bench=bench, ask=asked.append)
    assert ["low_loss" in each for each in asked] == [False, True, False]
    assert not any("switch the transmitter on" in each for each in asked)


@pytest.mark.parametrize(("station", "own"), [("base", "intermod"), ("mobile", "carrier_off")])
def test_the_shipped_filings(station, own):
    plan = load_plan(f"certification-{station}")
    shared = {"aclr", "oob", "spurious", "frame", "power", "obw", "frequency", "receiver"}
    assert set(plan.tests) == shared | {own}
    assert len({(case.carriers, case.settings["supply"]) for case in plan.cases}) == 9


@pytest.mark.parametrize(
    ("mobile", "problem"),
    [
        ({"receiver": None}, "a certification needs it"),
        ({"carrier_off": {"rows": {"BW 20": None}}}, "no carrier_off row"),
    ],
)
def test_a_labs_file_cannot_drop_an_item_of_a_filing(tmp_path, mobile, problem):
    write_yaml(tmp_path / "ours.yaml", {"extends": "mic-nr-fdd", "mobile": mobile})
    keys = MOBILE | {"standard": "ours.yaml", "tests": ["certification"]}
    with pytest.raises(InputError, match=problem):
        load_plan(plan_file(tmp_path, **keys))


def test_a_pulsed_emission_is_found_and_no_carrier_is_drawn(tmp_path):
    pulse = {"period": "10 ms", "length": "0.1 ms"}
    spur = {"frequency": "3900 MHz", "level": "-46.5 dBm", "pulse": pulse}
    ran = simulate(tmp_path, {"transmitter": {"idle": {"spurs": [spur]}}}, plan=BASE, reports=True)
    assert ran.check(verdict="FAIL").value == pytest.approx(-46.5, abs=0.25)
    page = (ran.run.folder / "report.html").read_text(encoding="utf-8")
    assert "<svg viewBox" in page and '<path class="carrier"' not in page
