"""rfconform sim serve and connect."""

import socket

import pytest

from rfconform.bench import manual
from rfconform.formats.loss import read_loss
from rfconform_sim import Simulator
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
