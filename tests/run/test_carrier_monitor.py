"""The carrier and the interferer through a run, and through routes that filter the carrier."""

import pytest

from rfconform.bench.roles import Sweep
from rfconform_sim import Simulator
from tests.emissions.analyzer import trace
from tests.run.rig import (
    ACLR,
    FOUR_STEPS,
    HIDING,
    HIGH_POWER,
    PASSED,
    POSITIONS_HZ,
    At,
    outcomes,
    rig,
)
from tests.support import carrier, simulate

VOID = {("INCONCLUSIVE", "carrier")}
SPURIOUS = {"tests": ["spurious"]}
TONE = {"transmitter": {"spurs": [{"frequency": "10 MHz", "level": "-12 dBm"}]}}
BURSTS = {"bursts": {"period": "10 ms", "length": "2 ms"}}


def by_step(run):
    return [outcomes(run.checks(interferer_hz=at_hz)) for at_hz in (None, *POSITIONS_HZ)]


@pytest.mark.parametrize(
    "fault",
    [
        {"fault": "carrier_drop"},
        {"fault": "carrier_shift", "shift_hz": 4e5},
        {"fault": "carrier_weak", "drop_db": 3.5},  # out of tolerance
    ],
    ids=lambda fault: fault["fault"],
)
def test_what_came_after_the_last_good_look_is_void(tmp_path, fault):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        run = bench.run(At(2, lambda: bench.sim.inject(**fault), sweeps=7))
    assert by_step(run) == [PASSED, PASSED, VOID, VOID]


def test_the_run_goes_on_when_the_carrier_is_back(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS) as bench:
        drop = []
        progress = At(1, lambda: drop.append(bench.sim.inject("carrier_drop")))
        run = bench.run(progress.then(2, lambda: drop[0].clear()))
    assert by_step(run) == [PASSED, VOID, PASSED, PASSED]


def test_a_dropout_in_the_middle_of_a_step_is_seen(tmp_path):
    with rig(tmp_path, TONE, SPURIOUS) as bench:
        drop = At(0, lambda: bench.sim.inject("carrier_drop", count=4), sweeps=20)
        run = bench.run(drop, fast=False)
    assert outcomes(run.results.checks) == VOID


@pytest.mark.parametrize(
    ("transmitter", "plan"),
    [
        ({}, {"tests": ["oob", "intermod"]}),
        (BURSTS, {"tests": ["oob", "intermod"]}),
        (BURSTS, {"tests": ["oob"], "carriers": [carrier(2130, 10), carrier(2140, 10)]}),
    ],
    ids=["steady", "bursts", "two carriers in bursts"],
)
def test_no_kind_of_sweep_leaves_the_carrier_unwatched_for_long(tmp_path, transmitter, plan):
    spurs = [{"frequency": f"{mhz} MHz", "level": "-5 dBm"} for mhz in (2105, 2175)]
    near = {"overrides": [{"to": "2100 MHz", "skip": True}, {"from": "2180 MHz", "skip": True}]}
    run = simulate(tmp_path, {"transmitter": transmitter | {"spurs": spurs}}, plan=plan | near)
    assert run.results.verdict == "FAIL"
    unwatched_s = []
    for sweep in (event.detail for event in run.sim.events if event.kind == "sweep"):
        if any(sweep["start_hz"] < mhz * 1e6 < sweep["stop_hz"] for mhz in (2130, 2140)):
            unwatched_s = []
        else:
            assert sum(unwatched_s) <= 0.15
            unwatched_s.append(sweep["time_s"])


@pytest.mark.parametrize("drop_db", [0.4, 2.0])
def test_a_dip_in_the_middle_of_a_step_is_counted_as_wander(tmp_path, drop_db):
    with rig(tmp_path, TONE, SPURIOUS) as bench:
        dip = At(0, lambda: bench.sim.inject("carrier_weak", drop_db=drop_db, count=6), sweeps=20)
        run = bench.run(dip, fast=False)
    assert run.results.cases[0].wander_db == pytest.approx(drop_db, abs=0.2)
    assert run.check(start_hz=150e3).verdict == ("FAIL" if drop_db < 1 else "INCONCLUSIVE")


@pytest.mark.parametrize(
    ("allocation", "block_hz"),
    [("full", (2130.46e6, 2149.54e6)), ("partial", (2149.36e6, 2149.54e6))],
)
def test_a_carrier_check_reads_the_whole_power_or_it_would_look_like_wander(
    tmp_path, allocation, block_hz
):
    run = simulate(tmp_path, plan={"tests": ["oob"], "allocation": allocation})
    used = [event.detail for event in run.sim.events if event.kind == "sweep"][-1]
    swept = trace(
        Sweep(2130e6, 2150e6, used["rbw_hz"], 401, "rms", 1, 0, 0), blocks=[(*block_hz, 0)]
    )
    assert (used["start_hz"], used["stop_hz"]) == (2130e6, 2150e6)
    power_mw = (10 ** (swept.level_dbm / 10)).sum() * 50e3 / swept.noise_bandwidth_hz
    assert power_mw == pytest.approx(1, abs=0.01)


def test_a_fall_behind_a_filter_is_counted_as_wander(tmp_path):
    with rig(tmp_path, "high-power", HIGH_POWER) as bench:
        run = bench.run(At(1, lambda: bench.sim.inject("carrier_weak", drop_db=1.5)))
    assert run.results.cases[0].wander_db == pytest.approx(1.5, abs=0.15)
    assert routes(bench) == ["reject", "main"]


def test_a_fall_that_would_pass_a_ratio_leaves_it_inconclusive(tmp_path):
    scenario = {"transmitter": {"amplifier": {"third_order": "-35 dBc"}}}
    with rig(tmp_path, scenario, {**ACLR, "rated_power": "40 dBm"}) as bench:
        assert bench.run().check(frequency_hz=2160e6).verdict == "FAIL"
        fall = At(0, lambda: bench.sim.inject("carrier_weak", drop_db=1.5), sweeps=3)
        check = bench.run(fall, out=tmp_path / "again").check(frequency_hz=2160e6)
    assert (check.cause, check.margin_db > 0) == ("carrier", True)


def test_a_generator_that_stops_for_a_while_is_seen(tmp_path):
    with rig(tmp_path, plan=FOUR_STEPS, generator="anritsu") as bench:
        run = bench.run(
            At(3, lambda: bench.sim.inject("arb_stopped", count=4), sweeps=1), fast=False
        )
    assert by_step(run) == [PASSED, PASSED, PASSED, {("ERROR", "interferer")}]


def routes(bench):
    """Less the return to main that follows the last sweep."""
    return [
        e.detail["route"] for e in bench.events("sweep", "switched")[:-1] if e.kind == "switched"
    ]


def test_a_route_that_shows_the_carrier_as_it_was_needs_no_witness(tmp_path):
    with rig(tmp_path, "high-power", HIGH_POWER) as bench:
        run = bench.run()
    assert (run.results.verdict, routes(bench), run.results.warnings) == ("PASS", ["reject"], [])


def test_a_route_that_hides_the_carrier_has_the_main_route_for_a_witness(tmp_path):
    with rig(tmp_path, HIDING, HIGH_POWER) as bench:
        run = bench.run()
    assert (run.results.verdict, routes(bench)) == ("PASS", ["reject", "main"])
    assert "cannot be seen through the route reject" in run.results.warnings[0]


@pytest.mark.parametrize(
    ("scenario", "fault"),
    [
        (HIDING, {"fault": "carrier_drop"}),
        ("high-power", {"fault": "carrier_drop"}),
        ("high-power", {"fault": "carrier_weak", "drop_db": 3.5}),
    ],
)
def test_a_carrier_that_fails_behind_a_filter(tmp_path, scenario, fault):
    with rig(tmp_path, scenario, HIGH_POWER) as bench:
        run = bench.run(At(1, lambda: bench.sim.inject(**fault)))
    assert outcomes(run.checks(start_hz=2010e6)) == VOID
    assert outcomes(run.checks(start_hz=30e6)) == PASSED


def test_a_carrier_that_only_the_zero_span_sweep_finds_missing_voids_a_hidden_route(tmp_path):
    with rig(tmp_path, HIDING, HIGH_POWER) as bench:
        drop = []

        class BackAfterZeroSpan(At):
            def swept(self, time_s):
                sweep = bench.events("sweep")[-1].detail
                if drop and sweep["start_hz"] == sweep["stop_hz"]:
                    drop[0].clear()

        run = bench.run(BackAfterZeroSpan(1, lambda: drop.append(bench.sim.inject("carrier_drop"))))
    assert outcomes(run.checks(start_hz=2010e6)) == VOID
    assert "No carrier" in run.check(start_hz=2010e6).reason


def test_a_filter_whose_stop_band_is_not_as_stated_still_passes(tmp_path):
    scenario = {"extends": "high-power", "paths": {"reject": {"cable": {"slope": "2 dB"}}}}
    with rig(tmp_path, scenario, HIGH_POWER) as bench:
        run = bench.run()
    assert (run.results.verdict, routes(bench)) == ("PASS", ["reject", "main"])


def test_a_route_that_is_not_connected(tmp_path):
    unplugged = {"extends": "high-power", "paths": {"reject": {"loss": "150 dB"}}}
    with Simulator("high-power") as other:
        stated = {"paths": other.bench_file()["paths"]}
    with rig(tmp_path, unplugged, HIGH_POWER, stated) as bench:
        check = bench.run().check(start_hz=2010e6)
    assert check.cause == "carrier"
    assert "Through the route reject" in check.reason
