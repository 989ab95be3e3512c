import re

import pytest

from rfconform.bench.opening import load_bench
from rfconform.commission.check import check
from rfconform.plan.load import load_plan
from rfconform_sim import Simulator
from tests.support import bench_file, plan_file, simulate

UNCONTROLLED = {"control": "none", "plugin": None, "options": None}
MACRO = {"rated_power": "46 dBm", "tests": ["spurious"]}


def checked(folder, sim, plan=None, **bench):
    loaded = None if plan is None else load_plan(plan_file(folder, **plan))
    return check(load_bench(bench_file(folder, sim, **bench)), loaded)


def row(result, name):
    (found,) = (each for each in result.row_budgets if each.name == name)
    return found


@pytest.mark.parametrize("analyzer", ["keysight", "rs-fsv", "anritsu"])
def test_the_floor_is_the_analyzers_own_with_a_noisy_transmitter_on(tmp_path, analyzer):
    scenario = {
        "analyzer": {"noise": "-141 dBm/Hz"},  # no driver's typical figure
        "transmitter": {"noise": "-125 dBc/Hz"},  # at the input, 36 dB over that
        "paths": {"main": {"loss": "10 dB"}},
    }
    with Simulator(scenario, analyzer=analyzer) as sim:
        floor = checked(tmp_path, sim, dut=UNCONTROLLED).facts.floors[False]
    assert floor.at([100e6, 2140e6, 10e9]) == pytest.approx([-141, -141, -138], abs=0.4)
    assert floor.at(10e3) > -134  # the simulator's noise rises by 10 dB towards 9 kHz
    assert min(e.detail["attenuation_db"] for e in sim.events if e.kind == "sweep") >= 60
    assert "input_over_maximum" not in {event.kind for event in sim.events}


def test_it_leaves_rf_the_transmitter_and_the_switch_alone(tmp_path):
    with Simulator("high-power") as sim:
        plan = {**MACRO, "tests": ["spurious", "intermod", "frame"]}
        result = checked(tmp_path, sim, plan, switch={"setup": [":ROUT:CLOS (@102)"]})
    assert {event.kind for event in sim.events} == {"sweep", "capture"}
    assert sim.transmitter_on
    assert sim.errors == {}
    assert result.exit_status == 0
    assert row(result, "2010–2025 MHz").how.startswith("reject")


def test_the_missing_db_are_those_of_the_closed_form_and_of_a_run(tmp_path):
    with Simulator("high-power-no-reject") as sim:
        result = checked(tmp_path, sim, MACRO)
    (hidden,) = (each for each in result.row_budgets if each.grade == "cannot")
    attenuation_db = float(re.fullmatch(r"main, (\d+) dB", hidden.how)[1])
    assert (hidden.name, hidden.grade, result.exit_status) == ("2010–2025 MHz", "cannot", 3)
    assert hidden.spare_db == pytest.approx(-52 - (-150 + attenuation_db + 60 + 40), abs=0.2)
    run = simulate(tmp_path, "high-power-no-reject", plan=MACRO).check(name=hidden.name)
    assert run.verdict == "INCONCLUSIVE"
    assert run.margin_db == pytest.approx(hidden.spare_db, abs=0.7)


@pytest.mark.parametrize(
    ("noise_dbm_hz", "grade", "status"),
    [(-158, "can", 0), (-151, "marginal", 0), (-146, "cannot", 3)],
)
def test_the_measured_floor_decides_a_row(tmp_path, noise_dbm_hz, grade, status):
    with Simulator({"analyzer": {"noise": f"{noise_dbm_hz} dBm/Hz"}}) as sim:
        result = checked(tmp_path, sim, {})
    assert (row(result, "2010–2025 MHz").grade, result.exit_status) == (grade, status)


def test_aclr_is_in_reach_while_its_absolute_limit_is(tmp_path):
    with Simulator({"analyzer": {"noise": "-125 dBm/Hz"}}) as sim:
        found = row(checked(tmp_path, sim, {"tests": ["aclr"]}), "+40 MHz / 19.08 MHz")
    attenuation_db = float(re.fullmatch(r"main, (\d+) dB", found.how)[1])
    assert found.spare_db == pytest.approx(-13 - (-125 + attenuation_db + 60 + 22), abs=0.3)


def test_rows_out_of_reach_say_why(tmp_path):
    with Simulator({"analyzer": {"top_frequency": "3.6 GHz"}}) as sim:
        loss = {"9 kHz": "22 dB", "2135 MHz": "22 dB"}
        result = checked(
            tmp_path, sim, {}, analyzer={"allow_dc_coupling": False}, paths={"main": {"loss": loss}}
        )
    assert "allow_dc_coupling" in row(result, "9–150 kHz").remedy
    assert "never extrapolated" in row(result, "Power").remedy
    assert row(result, "2180 MHz–12.75 GHz").grade == "cannot"
    assert row(result, "30–1000 MHz").grade == "can"


@pytest.mark.parametrize(
    ("bench", "grade", "spare_db", "words"),
    [
        ({"paths": {"interferer": {"loss": "23 dB"}}}, "cannot", -3, "amplifier"),
        ({"paths": {"interferer": {"loss": "15 dB"}}}, "marginal", 5, "peaks"),
        ({"generator": {"max_level": "1 dBm"}}, "cannot", -2, "only 1 dBm"),
        (
            {"paths": {"interferer": {"loss": {"1 MHz": "3 dB", "1 GHz": "3 dB"}}}},
            *("cannot", None, "not known"),
        ),
        ({"generator": None}, "cannot", None, "lacks a generator"),
    ],
)
def test_the_interferer_needs_its_level(tmp_path, bench, grade, spare_db, words):
    with Simulator() as sim:  # 30 dBm - 30 dB at the port, from a generator of 20 dBm
        result = checked(tmp_path, sim, {"tests": ["intermod"]}, **bench)
    found = row(result, "modulated interferer")
    assert (found.grade, found.spare_db) == (grade, spare_db)
    assert words in found.remedy


def test_a_pattern_and_a_preamplifier_that_are_missing(tmp_path):
    with Simulator({"analyzer": {"preamp": False}}, generator="anritsu") as sim:
        bench = {"generator": {"patterns": None}, "paths": {"main": {"preamp": True}}}
        result = checked(tmp_path, sim, {"tests": ["intermod"]}, **bench)
    assert "modulated: [package, pattern]" in row(result, "modulated interferer").remedy
    assert "no preamplifier" in row(result, "2010–2025 MHz").remedy


def test_a_route_with_the_preamplifier_has_its_own_floor(tmp_path):
    with Simulator() as sim:
        floors = checked(tmp_path, sim, paths={"main": {"preamp": True}}).facts.floors
    assert floors[True].at(1.2e9) == pytest.approx(-154 - 12, abs=0.3)


@pytest.mark.parametrize("plan", [None, {"tests": ["frame"]}])
def test_its_capture_is_as_large_as_a_runs(tmp_path, monkeypatch, plan):
    monkeypatch.setattr("rfconform_sim.instruments.analyzer.MAX_SAMPLES", 500_000)
    with Simulator() as sim:
        result = checked(tmp_path, sim, plan)
    said = [each.remedy for each in result.row_budgets] + result.instruments[-1].warnings
    assert "does not fit the memory" in "".join(said)
    assert result.exit_status == (3 if plan else 0)
