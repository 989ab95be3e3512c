import signal

import pytest
import yaml
from rich.console import Console

from rfconform.bench import manual
from rfconform.cli import bench, main
from rfconform.commission.receivers import SensorReceiver
from rfconform.formats.loss import read_loss
from rfconform_sim import Simulator
from tests.support import bench_file, plan_file

NARROW = "--start", "2GHz", "--stop", "2.2GHz"


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Its exit status, and all that it said, at 80 columns."""
    monkeypatch.setattr(bench, "console", lambda: Console(width=80, markup=False))
    monkeypatch.setattr(manual, "has_terminal", lambda: False)
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["bench", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert "Traceback" not in err
        assert all(len(line) <= 80 or str(tmp_path) in line for line in out.splitlines())
        return ended.value.code, " ".join(f"{err} {out}".split())

    return run


@pytest.mark.parametrize("name", ["check", "calibrate", "selftest"])
def test_help_has_an_example(command, name):
    assert f"Example: rfconform bench {name}" in command(name, "--help")[1]


def test_check_says_what_the_bench_cannot_do(command, tmp_path):
    (tmp_path / "old.csv").write_text("# expires: 2020-01-01\nMHz,Loss (dB)\n1,22\n3000,22\n")
    with Simulator(generator="anritsu") as sim:
        analyzer = {"allow_dc_coupling": False, "calibration_due": "2021-02-03"}
        file = bench_file(tmp_path, sim, analyzer=analyzer, paths={"main": {"loss": "old.csv"}})
        status, said = command("check", file)
    assert status == 0
    for words in (
        "N9020B [SIMULATED]",
        "driver keysight-x-series",
        "Cannot measure under 10 MHz",
        "Cannot measure 3000 MHz-12.75 GHz",
        "the bench file names modulated",
        "due on 2021-02-03",
        "expired on 2020-01-01",
    ):
        assert words in said


def test_check_takes_a_plan_either_way(command, tmp_path):
    plan = plan_file(tmp_path, rated_power="46 dBm")
    with Simulator("high-power-no-reject") as sim:
        file = bench_file(tmp_path, sim)
        for status, said in (command("check", file, plan), command("check", file, "--plan", plan)):
            assert status == 3
            assert "dB missing cannot (1)" in said
            assert "(1) The noise floor is too high" in said
        assert command("check", file, plan, "--plan", plan)[0] == 2


def test_check_sums_up_a_campaign_and_tells_of_a_refusal(command, tmp_path):
    campaign = {"bands": ["n1"], "bandwidths": ["20 MHz"], "channels": ["low", "high"]}
    plan = plan_file(tmp_path, rated_power="46 dBm", carriers=None, campaign=campaign)
    with Simulator("high-power-no-reject") as sim:
        status, said = command("check", bench_file(tmp_path, sim, dut=None), plan)
    assert status == 3
    assert said.count("2010-2025 MHz") == 1
    assert "in 2 cases; the worst is n1 20MHz" in said
    assert "A run would be refused: the plan has 2 cases" in said


def test_check_names_every_instrument_that_does_not_answer(command, tmp_path):
    with Simulator("rippled-cable") as sim:
        for name in ("generator", "analyzer"):
            sim.inject("silent", on=name)
        quick = {"timeout": "20 ms"}
        status, said = command(
            "check", bench_file(tmp_path, sim, generator=quick, analyzer=quick), "demo"
        )
        resources = {name: sim.bench_file()[name]["resource"] for name in ("generator", "analyzer")}
    assert status == 3
    for name, resource in resources.items():
        assert f"The {name} at {resource} does not work." in said
    assert "N1913A" in said


def test_calibrate_gives_the_line_and_never_overwrites_unasked(command, tmp_path):
    with Simulator("calibration") as sim:
        arguments = "calibrate", bench_file(tmp_path, sim), *NARROW, "--out", "it's #1.csv"
        assert "give --no-thru" in command(*arguments)[1]
        status, said = command(*arguments, "--no-thru")
        assert command(*arguments, "--no-thru")[0] == 2
        assert command(*arguments, "--no-thru", "--overwrite", "--level", "-5dBm")[0] == 0
        assert command(*arguments, "--no-thru", "--level", "loud")[0] == 2
    assert status == 0
    assert "does not cover 9 kHz-2000 MHz or 2200 MHz-12.75 GHz" in said
    loss = read_loss(yaml.safe_load(said[said.index("loss: ") :])["loss"], tmp_path)
    assert loss.at(2140e6) == pytest.approx(sim.true_loss_db("main", 2140e6), abs=0.1)


def test_calibrate_ends_with_the_signals_status(command, tmp_path, monkeypatch):
    monkeypatch.setattr(SensorReceiver, "read", lambda *_: signal.raise_signal(signal.SIGTERM))
    with Simulator("calibration") as sim:
        file = bench_file(tmp_path, sim)
        assert command("calibrate", file, "--no-thru")[0] == 128 + signal.SIGTERM
        assert command("calibrate", file, "--no-thru", "--start", "21GHz")[0] == 3
    assert not sim.rf_on
    assert not list(tmp_path.glob("*.csv"))


def test_selftest_needs_a_word_and_writes_its_file_when_it_fails(command, tmp_path):
    with Simulator() as sim:
        file = bench_file(tmp_path, sim)
        assert command("selftest", file)[0] == 2
        assert sim.clock.messages == 0
        status, said = command("selftest", file, "--yes")
    (written,) = tmp_path.glob("rfconform-selftest-*.txt")
    assert status == 3
    assert "FAILED analyzer: no signal at the input" in said
    assert written.name in said


@pytest.mark.parametrize(
    ("stated", "warned"), [("26 dB", True), ("20.9 dB", True), ("22.9 dB", False)]
)
def test_without_a_thru_a_loss_far_from_the_stated_one_is_warned_of(
    command, tmp_path, stated, warned
):
    with Simulator({"connect": {"through": "main"}}) as sim:  # 22 dB
        file = bench_file(tmp_path, sim, paths={"main": {"loss": stated}})
        status, said = command("calibrate", file, *NARROW, "--no-thru", "--out", "main.csv")
    assert status == 0
    assert ("Warning: The loss reads 22.0 dB" in said) == warned
    assert ("Warning" in (tmp_path / "main.csv").read_text(encoding="utf-8")) == warned
