"""rfconform sim serve and connect."""

import re
import socket
from itertools import product

import pytest

from rfconform import read_results
from rfconform.bench import manual
from rfconform.bench.opening import load_bench
from rfconform.commission.calibrate import calibrate
from rfconform.commission.calibration_job import Request
from rfconform.formats.loss import read_loss
from rfconform_sim import Simulator
from rfconform_sim.links import server
from tests.support import bench_file


def test_a_served_bench_is_recabled_for_each_step_of_a_first_run(rfconform, tmp_path, monkeypatch):
    def connect(*words):
        assert rfconform("sim", "connect", file, *words)[0] == 0

    def person(request):
        connect("thru" if "Take the path out" in request else "main", "--to", "sensor")

    monkeypatch.setattr(manual, "has_terminal", lambda: True)
    monkeypatch.setattr(manual, "ask_at_terminal", person)
    with Simulator("rippled-cable") as sim:
        file = bench_file(tmp_path, sim)
        assert rfconform("bench", "selftest", file, "--yes")[0] == 3  # the transmitter is on
        connect("thru")
        assert rfconform("bench", "selftest", file, "--yes", "--out", "again.txt")[0] == 0
        narrow = "--start", "2.1GHz", "--stop", "2.2GHz"
        assert rfconform("bench", "calibrate", file, *narrow, "--out", "main.csv")[0] == 0
        connect("transmitter")
        (tmp_path / "plan.yaml").write_text("extends: demo\ntests: [power]\n")
        assert rfconform("run", "plan.yaml", "--bench", file)[0] == 0
    loss_db = read_loss("main.csv", tmp_path).at(2140e6)
    assert loss_db == pytest.approx(sim.true_loss_db("main", 2140e6), abs=0.1)


def test_a_cabling_that_cannot_be_made_is_refused(rfconform, tmp_path):
    def refusal(file, *words):
        status, _, err = rfconform("sim", "connect", file, *words)
        assert status == 2
        return err

    with Simulator() as sim:
        file = bench_file(tmp_path, sim)
        assert "main, interferer, thru" in refusal(file, "mian")
        assert "no 'sensor'" in refusal(file, "thru", "--to", "sensor")
        assert "not the simulated" in refusal(bench_file(tmp_path, sim, dut=None), "thru")
    assert "Start rfconform sim serve" in refusal(file, "thru")


def test_a_port_that_is_taken_is_refused(rfconform):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = rfconform("sim", "serve", "--port", taken.getsockname()[1])
    assert (status, "cannot listen" in err) == (2, True)


def test_the_example_passes_once_its_main_path_is_calibrated(rfconform, tmp_path):
    """Its ports are moved to free ones, and its tests cut to those that need every route."""
    assert rfconform("init", "--example")[0] == 0
    plan, file = tmp_path / "plan.yaml", tmp_path / "bench.yaml"
    cut = "tests: [spurious, power]\noverrides: [{from: 2.2 GHz, skip: true}]\n"
    plan.write_text(plan.read_text("utf-8") + cut, "utf-8")
    with Simulator(tmp_path / "scenario.yaml") as sim:
        served, text = sim.bench_file(), file.read_text("utf-8")
        for name, port in ("analyzer", 25), ("generator", 26), ("sensor", 28), ("switch", 29):
            text = text.replace(f"TCPIP::127.0.0.1::150{port}::SOCKET", served[name]["resource"])
        text = text.replace("port: 15030", f"port: {served['dut']['options']['port']}")
        assert "::1502" not in text
        file.write_text(text, "utf-8")
        status, out, _ = rfconform("run", plan, "--bench", file, "--fast", "--only", "n1 ANT1")
        assert (status, "power sensor reads" in " ".join(out.split())) == (3, True)

        def person(request):
            rfconform("sim", "connect", file, "thru" if "path out" in request else "main")

        calibrate(load_bench(file), Request(out=tmp_path / "main.csv", step_hz=1e9), person)
        rfconform("sim", "connect", file, "transmitter")
        file.write_text(
            text.replace('(@101)"\n    loss: 40 dB', '(@101)"\n    loss: main.csv'), "utf-8"
        )
        assert rfconform("bench", "check", file, plan)[0] == 0
        assert rfconform("run", plan, "--bench", file, "--fast", "--out", "o")[0] == 0
    results = read_results("o")
    assert {(c.band, c.port) for c in results.cases} == set(product(["n3", "n1"], ["ANT1", "ANT2"]))
    assert results.warnings == []
    assert not [event for event in sim.events if re.search("with_rf_on|over_max", event.kind)]


def test_a_fixed_port_gives_each_instrument_the_number_that_the_manual_says(monkeypatch):
    asked, bound = [], server._bound
    monkeypatch.setattr(server, "_bound", lambda port: asked.append(port) or bound(0))
    with Simulator({"extends": "switched", "sensor": {"model": "rs"}}, port=15025) as sim:
        ports = dict(zip([key for key in sim.bench_file() if key != "paths"], asked, strict=True))
    assert ports == {
        "analyzer": 15025,
        "generator": 15026,
        "sensor": 15028,
        "switch": 15029,
        "dut": 15030,
    }
