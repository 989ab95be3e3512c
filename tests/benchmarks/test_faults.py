"""A slice of the fault campaign, and the proof that its judge can tell wrong from right."""

from random import Random

import pytest

from benchmarks import fault_draws, faults
from benchmarks.fault_truth import margin_db
from rfconform.bench.rf_control import Bench
from rfconform.plan.load import load_plan
from rfconform.run import measuring
from rfconform.store import journal
from rfconform_sim import Simulator
from rfconform_sim.faults import FAULTS
from tests.support import merged, plan_file

MOBILE = {
    "station": "mobile",
    "rated_power": "20 dBm",
    "carriers": [{"center": "1950 MHz", "bandwidth": "10 MHz"}],
    "tests": ["aclr", "oob", "spurious"],
}


@pytest.mark.parametrize(("first", "flags"), [(46, []), (30, ["--fast"])])
def test_a_slice_is_clean_and_not_vacuous(first, flags, capsys):
    assert faults.main(["--first", str(first), "--runs", "6", "--jobs", "1", *flags]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    near = {row[0]: int(row[2]) for row in rows if row[0] in ("PASS", "FAIL")}
    assert near["PASS"] > 0 and near["FAIL"] > 0


def test_every_fault_of_the_simulator_can_be_drawn():
    scenario = {"paths": {"reject": {}}, "sensor": {}}
    drawn = (fault_draws.faults(Random(seed), scenario, True) for seed in range(1000))
    assert {fault["fault"] for each in drawn for fault in each} == set(FAULTS)


@pytest.mark.parametrize(
    ("spur", "interferer_hz", "row_hz", "true_db"),
    [
        ({"frequency": "2025 MHz", "level": "-51 dBm"}, None, 2020e6, -1.0),  # on the edge
        ({"frequency": "5 GHz", "level": "-10 dBm", "width": "4 MHz"}, None, 5e9, 3.02),
        ({"frequency": "2162 MHz", "level": "-5 dBm"}, None, 2170e6, -8.0),
        ({"frequency": "2165.1 MHz", "level": "-5 dBm"}, 2162.5e6, 2170e6, -8.0),
    ],
)
def test_true_margins_by_arithmetic(tmp_path, spur, interferer_hz, row_hz, true_db):
    masks = load_plan(plan_file(tmp_path)).cases[0].requirements.masks
    (mask,) = [mask for mask in masks if mask.start_hz < row_hz < mask.stop_hz]
    spectrum = Simulator({"transmitter": {"noise": "-200 dBc/Hz", "spurs": [spur]}}).truth()
    assert margin_db(spectrum, mask, interferer_hz) == pytest.approx(true_db, abs=0.05)
    if spur["frequency"] == "2162 MHz":
        assert margin_db(spectrum, mask, 2162.5e6) > 10  # under the interferer


@pytest.fixture
def no_faults(monkeypatch):
    monkeypatch.setattr(fault_draws, "faults", lambda *_: [])


@pytest.mark.parametrize(("error_db", "kind"), [(-1.5, "false PASS"), (1.5, "false FAIL")])
def test_an_analyzer_that_misreads_unnoticed_is_caught(monkeypatch, no_faults, error_db, kind):
    draw = fault_draws.scenario

    def misreading(*arguments):
        return merged(draw(*arguments), {"analyzer": {"level_error": f"{error_db} dB"}})

    monkeypatch.setattr(fault_draws, "scenario", misreading)
    monkeypatch.setattr(fault_draws, "plan", lambda _: MOBILE)
    assert any(faults.trial(seed, fast=True).counts[kind] for seed in range(5))


def test_rf_left_on_a_lost_check_and_a_crash_are_caught(monkeypatch, no_faults):
    monkeypatch.setattr(fault_draws, "plan", lambda _: MOBILE)
    monkeypatch.setattr(Bench, "_transmitter_off", lambda _: None)
    monkeypatch.setattr(journal.Journal, "save", lambda *_: 1 / 0)
    monkeypatch.setattr(journal.Journal, "_label_checks", lambda *_: [])
    counts = faults.trial(0, fast=True).counts
    assert counts["RF left on"] == counts["traceback"] == 1 and counts["missing check"]


def test_the_low_loss_route_under_a_carrier_is_a_hazard(monkeypatch):
    """With the look for the carrier, the same fault does no harm."""
    draw = fault_draws.scenario
    paths = {"main": {"loss": "44 dB"}, fault_draws.LOW_LOSS: {"loss": "1 dB"}}
    bench = {"paths": paths, "sensor": {"model": "none"}}
    monkeypatch.setattr(fault_draws, "scenario", lambda *each: draw(*each) | bench)
    keys = MOBILE | {"tests": ["carrier_off"]}
    monkeypatch.setattr(fault_draws, "plan", lambda _: keys)
    monkeypatch.setattr(fault_draws, "faults", lambda *_: [{"fault": "false_off", "count": None}])
    assert not faults.trial(1, fast=True).wrong
    monkeypatch.setattr(measuring, "is_gone", lambda *_: True)
    assert any("low-loss route" in note for note in faults.trial(1, fast=True).notes)


def test_a_misread_frequency_is_caught(monkeypatch, no_faults):
    draw = fault_draws.scenario

    def misreading(*arguments):
        return merged(draw(*arguments), {"analyzer": {"reference_error": "0.1 ppm"}})

    monkeypatch.setattr(fault_draws, "scenario", misreading)
    monkeypatch.setattr(fault_draws, "plan", lambda _: MOBILE | {"tests": ["frequency"]})
    assert any("frequency: " in "".join(faults.trial(seed, fast=True).notes) for seed in range(8))
