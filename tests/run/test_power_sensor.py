"""A power sensor on its own path reads antenna power, and checks the loss of the main path."""

import re

import pytest

from rfconform.bench.opening import load_bench
from rfconform.errors import InputError
from tests.run.rig import FOUR_STEPS, HIDING, HIGH_POWER, PASSED, outcomes, rig
from tests.support import carrier

SENSOR = {"sensor": {"model": "keysight", "loss": "40 dB"}}
POWER = {"tests": ["power", "aclr"]}
VOID = {("INCONCLUSIVE", "carrier")}


def stated_main(loss_db, **keys):
    return {"paths": {"main": {"loss": f"{loss_db} dB"}}, **keys}


@pytest.mark.parametrize("model", ["keysight", "rs"])
def test_antenna_power_is_the_sensors_reading_through_the_ports_cable(tmp_path, model):
    """At -42 dBm, a sensor that was not zeroed would read 0.6 dB high."""
    scenario = {
        "sensor": {"model": model, "loss": "70 dB"},
        "ports": {"ANT1": {"loss": "3 dB"}},
        "transmitter": {"power_error": "1 dB"},
        "analyzer": {"level_error": "-0.4 dB"},
    }
    carriers = [carrier(2120, 10, power="29 dBm"), carrier(2160, 10)]
    plan = {**POWER, "carriers": carriers, "campaign": {"ports": ["ANT1"]}}
    with rig(tmp_path, scenario, plan) as bench:
        run = bench.run(reports=True)
    power = run.check(name="Antenna power")
    assert (run.results.verdict, power.method) == ("PASS", "sensor")
    assert power.value == pytest.approx(31, abs=0.05)
    assert load_bench(bench.out / "bench.yaml").sensor_loss.at(2e9) == 70


@pytest.mark.parametrize(
    ("scenario", "plan", "true_db", "power_dbm"),
    [
        ({}, FOUR_STEPS, 22, 30),
        ({"extends": "high-power"}, HIGH_POWER, 40, 46),
        (HIDING, HIGH_POWER, 40, 46),
    ],
)
def test_with_the_main_loss_stated_too_low_nothing_passes_on_any_route(
    tmp_path, scenario, plan, true_db, power_dbm
):
    with rig(tmp_path, scenario | SENSOR, plan, stated_main(true_db - 1.5)) as bench:
        run = bench.run()
        assert outcomes(run.checks()) == outcomes(bench.run(resume=True).checks()) == VOID
    readings = re.findall(r"reads (\S+) dBm", run.checks(cause="carrier")[0].reason)
    assert list(map(float, readings)) == pytest.approx([power_dbm - 1.5, power_dbm], abs=0.1)


@pytest.mark.parametrize(
    ("stated_db", "uncertainty", "expected"),
    [
        (22.5, {}, PASSED),
        (23.0, {}, VOID),
        (22.5, {"analyzer": "0.2 dB", "mismatch": "0.2 dB"}, VOID),
        (21.0, {"analyzer": "0.9 dB", "path_loss": "0.8 dB"}, PASSED),
    ],
)
def test_the_two_must_agree_within_the_stated_uncertainty(
    tmp_path, stated_db, uncertainty, expected
):
    with rig(tmp_path, SENSOR, POWER, stated_main(stated_db, uncertainty=uncertainty)) as bench:
        assert outcomes(bench.run().checks()) == expected


def test_a_weak_transmitter_still_fails_on_its_power(tmp_path):
    with rig(tmp_path, SENSOR | {"transmitter": {"power_error": "-4 dB"}}, POWER) as bench:
        assert bench.run().check(name="Antenna power").verdict == "FAIL"


def test_a_sensor_that_gives_no_reading_gives_no_pass(tmp_path):
    with rig(tmp_path, SENSOR, POWER) as bench:
        bench.sim.inject("latin1_error", on="sensor", match="FREQ", count=None)
        assert outcomes(bench.run().checks()) == {("ERROR", "instrument")}


def test_a_transmitter_that_is_already_on_is_measured_with_no_zero(tmp_path):
    with rig(tmp_path, SENSOR, POWER, {"dut": None}) as bench:
        assert outcomes(bench.run().checks()) == PASSED


@pytest.mark.parametrize(
    ("loss", "words"),
    [("5 dB", "25.0 dBm into the sensor"), ({"1 GHz": "40 dB", "2 GHz": "40 dB"}, "known only")],
)
def test_a_sensor_that_cannot_take_the_carrier_refuses_the_plan(tmp_path, loss, words):
    changes = {"sensor": {"loss": loss}}
    with rig(tmp_path, SENSOR, POWER, changes) as bench, pytest.raises(InputError, match=words):
        bench.run()
    assert bench.sim.clock.messages == 0


@pytest.mark.parametrize(("stated_db", "expected"), [(22, PASSED), (20.5, VOID)])
def test_the_sensors_mean_over_bursts_is_corrected_for_their_duty(tmp_path, stated_db, expected):
    scenario = SENSOR | {"transmitter": {"bursts": {"period": "10 ms", "length": "3 ms"}}}
    with rig(tmp_path, scenario, POWER, stated_main(stated_db)) as bench:
        run = bench.run()
    assert outcomes(run.checks()) == expected
    power = run.check(name="Antenna power")
    if expected == PASSED:
        assert power.value == pytest.approx(30, abs=0.1)
    else:
        assert "corrected for a duty of" in power.reason


def test_the_sum_over_ports_is_of_the_sensors_readings(tmp_path):
    plan = {"tests": ["power"], "campaign": {"ports": ["A", "B"], "simultaneous": True}}
    with rig(tmp_path, SENSOR, plan, stated_main(21.5)) as bench:
        values = [check.value for check in bench.run().checks(method="sensor")]
    assert values == pytest.approx([33.01, 33.01], abs=0.05)
