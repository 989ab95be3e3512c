import re
import signal
from datetime import date, timedelta

import numpy as np
import pytest

from rfconform.bench.opening import load_bench
from rfconform.bench.roles import InstrumentError
from rfconform.commission import frequency_grid
from rfconform.commission.calibrate import calibrate
from rfconform.commission.calibration_job import Request
from rfconform.commission.receivers import Reading, SensorReceiver
from rfconform.errors import InputError
from rfconform.formats.loss import Loss, read_loss
from rfconform.run.signals import Stopped
from rfconform_sim import Simulator
from tests.support import bench_file, simulate

NARROW = {"start_hz": 1.9e9, "stop_hz": 2.3e9}


def person(sim, path, source="generator", *, takes_path_out=True):
    """Does what the words say."""

    def ask(words):
        assert not sim.rf_on
        assert not sim.transmitter_on
        through = "thru" if "Take the path out" in words and takes_path_out else path
        sim.connect(through, "sensor" if "sensor" in words else "analyzer", source)

    return ask


def calibrated(folder, sim, *, bench=None, ask=None, **keys):
    request = Request(**{"out": folder / "loss.csv", **keys})
    setup = load_bench(bench_file(folder, sim, **bench or {}))
    done = calibrate(setup, request, ask or person(sim, request.path))
    assert not sim.rf_on
    assert not [event for event in sim.events if re.search("with_rf_on|over_max", event.kind)]
    return done, read_loss(request.out, folder)


def errors_db(sim, path, loss):
    at_hz = np.linspace(loss.low_hz, loss.high_hz, 20_001)
    return loss.at(at_hz) - sim.true_loss_db(path, at_hz)


def test_a_hidden_cable_is_recovered_and_a_run_then_reads_a_tone_right(tmp_path):
    tone = {"frequency": "5310 MHz", "level": "-15 dBm"}
    scenario = {"extends": "rippled-cable", "transmitter": {"spurs": [tone]}}
    with Simulator(scenario) as sim:
        done, loss = calibrated(tmp_path, sim, step_hz=200e6)  # half the ripple's period
    assert done.whole
    assert (loss.low_hz, loss.high_hz, done.uncovered) == (9e3, 13e9, [])
    assert loss.expires == date.today() + timedelta(days=180)
    assert abs(errors_db(sim, "main", loss)).max() < 0.2
    bench = {"paths": {"main": {"loss": "loss.csv"}}}
    run = simulate(tmp_path, scenario, plan={"tests": ["spurious"]}, bench=bench)
    assert run.check(name="2180 MHz–12.75 GHz").value == pytest.approx(-15, abs=0.3)
    assert run.results.verdict == "PASS"


@pytest.mark.parametrize(("thru", "error_db"), [(True, 0.0), (False, -1.1)])
def test_only_the_thru_removes_level_errors(tmp_path, thru, error_db):
    scenario = {"extends": "rippled-cable", "analyzer": {"level_error": "0.7 dB"}}
    with Simulator(scenario, analyzer="rs-fsw") as sim:
        sim.connect("main")
        ask = None if thru else pytest.fail
        _, loss = calibrated(tmp_path, sim, ask=ask, thru=thru, receiver="analyzer", **NARROW)
    assert errors_db(sim, "main", loss) == pytest.approx(error_db, abs=0.1)
    text = (tmp_path / "loss.csv").read_text(encoding="utf-8-sig")
    assert ("No thru: the result has the level errors" in text) is not thru
    assert "SIMULATED" in text


@pytest.mark.parametrize(("consent", "low_hz"), [(True, 9e3), (False, 10e6)])
def test_the_analyzer_goes_as_low_as_its_coupling_lets_it(tmp_path, consent, low_hz):
    with Simulator() as sim:
        bench = {"analyzer": {"allow_dc_coupling": consent}}
        _, loss = calibrated(tmp_path, sim, bench=bench, stop_hz=30e6)
    assert loss.low_hz == low_hz
    assert loss.values_db == pytest.approx([22] * len(loss.knots_hz), abs=0.1)


def test_an_amplifier_is_driven_gently_and_written_as_gain(tmp_path):
    with Simulator("high-power-no-reject", generator="rs") as sim:
        done, loss = calibrated(tmp_path, sim, path="interferer", **NARROW)
    assert done.job.level_dbm == -20
    assert loss.at(2140e6) == pytest.approx(-10, abs=0.1)


def test_the_second_generator_measures_its_own_path(tmp_path):
    with Simulator("two-generators") as sim:
        path = "second_interferer"
        ask = person(sim, path, "second_generator")
        _, loss = calibrated(tmp_path, sim, ask=ask, path=path, **NARROW)
    assert abs(errors_db(sim, path, loss)).max() < 0.1


def test_a_notch_goes_to_the_analyzer_and_its_slopes_are_followed(tmp_path):
    with Simulator("high-power", sensor="rs") as sim:
        done, loss = calibrated(tmp_path, sim, path="reject", **NARROW)
    assert not done.job.sensor
    assert abs(errors_db(sim, "reject", loss)).max() < 0.2


def notch(depth_db):
    loss = {2060: 12, 2110: depth_db, 2170: depth_db, 2220: 12}
    return {f"{mhz} MHz": f"{db} dB" for mhz, db in {1: 12, **loss, 3000: 12}.items()}


def test_a_notch_under_the_floor_is_never_understated_and_a_run_goes_round_it(tmp_path):
    scenario = {"extends": "high-power-no-reject", "paths": {"reject": {"loss": notch(130)}}}
    with Simulator(scenario) as sim:
        flat = {"paths": {"reject": {"loss": "12 dB"}}}
        done, loss = calibrated(tmp_path, sim, bench=flat, path="reject", **NARROW)
    assert errors_db(sim, "reject", loss).min() > -0.4
    assert loss.at(2140e6) == 200
    assert any(note.startswith("Not measured") for note in done.notes)
    bench = {"paths": {"reject": {"loss": "loss.csv"}}}
    plan = {"rated_power": "46 dBm", "tests": ["oob", "spurious"]}
    assert simulate(tmp_path, scenario, plan=plan, bench=bench).results.verdict == "PASS"


@pytest.mark.parametrize(("sensor", "depth_db"), [("keysight", 38), ("none", 130)])
def test_no_line_is_drawn_across_a_hole_in_the_main_path(tmp_path, sensor, depth_db):
    with Simulator({"paths": {"main": {"loss": notch(depth_db)}}}, sensor=sensor) as sim:
        done, loss = calibrated(
            tmp_path, sim, bench={"paths": {"main": {"loss": "12 dB"}}}, **NARROW
        )
    assert not done.whole
    assert 2060e6 < loss.high_hz < 2110e6
    assert abs(errors_db(sim, "main", loss)).max() < 0.4
    assert "could not read" in done.notes[-1]


@pytest.mark.parametrize(
    ("path", "words"), [("main", "The thru has 22.0 dB of loss"), ("interferer", "read alike")]
)
def test_a_path_left_in_for_the_thru_is_caught(tmp_path, path, words):
    with Simulator() as sim, pytest.raises(InstrumentError, match=words):
        calibrated(tmp_path, sim, ask=person(sim, path, takes_path_out=False), path=path, **NARROW)
    assert not (tmp_path / "loss.csv").exists()


def test_a_transmitter_that_is_still_on_stops_it_before_any_rf(tmp_path):
    bench = {"dut": {"control": "none", "plugin": None, "options": None}}
    with Simulator() as sim, pytest.raises(InstrumentError, match="A signal reaches the analyzer"):
        calibrated(tmp_path, sim, bench=bench, thru=False)
    assert "rf_on" not in {event.kind for event in sim.events}
    assert min(e.detail["attenuation_db"] for e in sim.events if e.kind == "sweep") >= 60


def test_nothing_connected(tmp_path):
    with Simulator("rippled-cable") as sim, pytest.raises(InstrumentError, match="does not see"):
        calibrated(tmp_path, sim, thru=False, **NARROW)
    assert not sim.rf_on


def test_a_generator_that_sags_is_not_taken_for_loss(tmp_path):
    with Simulator() as sim, pytest.raises(InstrumentError, match="N5182B"):
        sim.inject("unleveled", after=8)
        calibrated(tmp_path, sim, **NARROW)
    assert not sim.rf_on
    assert not (tmp_path / "loss.csv").exists()


def test_a_signal_with_rf_on_leaves_it_off(tmp_path, monkeypatch):
    def read(*_):
        assert sim.rf_on
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(SensorReceiver, "read", read)
    with Simulator("rippled-cable") as sim, pytest.raises(Stopped):
        calibrated(tmp_path, sim)
    assert not sim.rf_on


@pytest.mark.parametrize(
    ("keys", "bench", "words"),
    [
        ({"path": "mian"}, {}, "no path is named 'mian'"),
        ({}, {"generator": None}, "needs a generator"),
        ({"receiver": "sensor"}, {}, "no sensor"),
        ({"start_hz": 2e9, "stop_hz": 1e9}, {}, "empty"),
        ({"step_hz": 0.0}, {}, "points"),
        ({"level_dbm": 0.0}, {"generator": {"max_level": "-5 dBm"}}, "max_level"),
        (
            {"level_dbm": 0.0, "path": "interferer"},
            {"paths": {"interferer": {"loss": "-35 dB"}}},
            "give -5 dBm or less",
        ),
    ],
)
def test_bad_requests_touch_nothing(tmp_path, keys, bench, words):
    with Simulator() as sim, pytest.raises(InputError, match=words):
        calibrated(tmp_path, sim, bench=bench, **keys)
    assert sim.clock.messages == 0


@pytest.mark.parametrize("period_hz", [25e6, 50e6, 100e6, 400e6])
def test_no_ripple_hides_between_the_points(period_hz):
    def level_dbm(at_hz):
        return 0.4 * np.sin(2 * np.pi * at_hz / period_hz)

    first_hz = frequency_grid.first_grid(1e9, 3e9, 25e6, Loss((), (0.0,)))
    readings, settled = frequency_grid.refined(first_hz, lambda hz: Reading(level_dbm(hz)))
    at_hz = np.linspace(1e9, 3e9, 20_001)
    drawn = np.interp(at_hz, list(readings), [each.level_dbm for each in readings.values()])
    assert settled
    assert abs(drawn - level_dbm(at_hz)).max() < 0.2


def test_a_curve_that_never_settles_says_so():
    rng = np.random.default_rng(0)
    first_hz = frequency_grid.first_grid(1e9, 13e9, 25e6, Loss((), (0.0,)))
    readings, settled = frequency_grid.refined(first_hz, lambda _: Reading(rng.normal()))
    assert not settled
    assert len(readings) <= len(first_hz) + frequency_grid.MOST_ADDED


def test_a_correction_that_the_sensor_applies_is_written_into_the_file(tmp_path):
    with Simulator("calibration", sensor="rs") as sim:
        sim.inject("stored_correction")
        done, _ = calibrated(tmp_path, sim, thru=False, **NARROW)
    assert "S-parameter correction" in done.notes[-2]
    assert "S-parameter correction" in (tmp_path / "loss.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(("part", "loss_db"), [("ANT2", 3.0), ("sensor", 30.0), ("main", 22.0)])
def test_a_ports_cable_and_each_path_are_measured_alone(tmp_path, part, loss_db):
    ports = {"ANT1": {"loss": "1 dB"}, "ANT2": {"loss": "3 dB"}}
    with Simulator({"ports": ports, "sensor": {"model": "rs", "loss": "30 dB"}}) as sim:

        def ask(words):
            sim.connect("thru" if "Take the path out" in words else part)

        _, loss = calibrated(tmp_path, sim, ask=ask, path=part, receiver="analyzer", **NARROW)
    assert loss.at(2140e6) == pytest.approx(loss_db, abs=0.05)
