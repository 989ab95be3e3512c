"""The carrier and the interferer through a run, and through routes that filter the carrier."""

import pytest

from rfconform_sim import Simulator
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

VOID = {("INCONCLUSIVE", "carrier")}
SPURIOUS = {"tests": ["spurious"]}
# Over the limit, in the row that takes longest: 0.75 s without --fast.
TONE = {"transmitter": {"spurs": [{"frequency": "10 MHz", "level": "-12 dBm"}]}}


def by_step(run):
    return [outcomes(run.checks(interferer_hz=at_hz)) for at_hz in (None, *POSITIONS_HZ)]


@pytest.mark.parametrize(
    "fault",
    [
        {"fault": "carrier_drop"},
        {"fault": "carrier_shift", "shift_hz": 4e5},
        {"fault": "carrier_weak", "drop_db": 1.5},  # inside the tolerance, but not as it was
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
        drop = At(0, lambda: bench.sim.inject("carrier_drop", count=4), sweeps=2)
        run = bench.run(drop, fast=False)
    assert outcomes(run.results.checks) == VOID


def test_a_dip_that_is_over_by_the_second_look_is_measured_again(tmp_path):
    with rig(tmp_path, TONE, SPURIOUS) as bench:
        dip = At(0, lambda: bench.sim.inject("carrier_weak", drop_db=2, count=2), sweeps=4)
        run = bench.run(dip, fast=False)
    assert run.check(start_hz=150e3).value == pytest.approx(-12, abs=0.2)
    assert "measured again" in run.results.warnings[0]


@pytest.mark.parametrize(("drop_db", "count"), [(0.5, 3), (2.0, 2)])
def test_a_long_step_has_precise_looks_on_the_way(tmp_path, drop_db, count):
    slow = {**SPURIOUS, "overrides": [{"to": "150 kHz", "sweep_time": "6 s"}]}
    with rig(tmp_path, plan=slow) as bench:
        dip = At(0, lambda: bench.sim.inject("carrier_weak", drop_db=drop_db, count=count), 2)
        assert "measured again" in bench.run(dip).results.warnings[0]


def test_a_drift_moves_the_reference_of_a_ratio_with_it(tmp_path):
    with rig(tmp_path, "reference", ACLR) as bench:
        run = bench.run(At(0, lambda: bench.sim.inject("carrier_weak", drop_db=0.5), sweeps=2))
    truth, check = run.sim.truth(), run.check(frequency_hz=2160e6)
    true_dbc = truth.power_dbm(check.start_hz, check.stop_hz) - truth.power_dbm(2130e6, 2150e6)
    assert check.value == pytest.approx(true_dbc, abs=0.25)
    assert run.results.cases[0].carriers[0].measured_dbm == pytest.approx(29.5, abs=0.15)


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
        ("high-power", {"fault": "carrier_weak", "drop_db": 1.5}),
    ],
)
def test_a_carrier_that_fails_behind_a_filter(tmp_path, scenario, fault):
    with rig(tmp_path, scenario, HIGH_POWER) as bench:
        run = bench.run(At(1, lambda: bench.sim.inject(**fault)))
    assert outcomes(run.checks(start_hz=2010e6)) == VOID
    assert outcomes(run.checks(start_hz=30e6)) == PASSED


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
