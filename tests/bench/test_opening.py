"""Locks, drivers and the terminal. No address here is contacted."""

import io
from importlib.metadata import EntryPoint

import pytest

from rfconform.bench import manual, plugins
from rfconform.bench.locks import locked, same_instrument
from rfconform.bench.opening import load_bench, simulator
from rfconform.bench.roles import Identity, InstrumentError
from rfconform.errors import InputError
from tests.run.rig import ACLR, rig
from tests.support import write_yaml

SOCKET = "TCPIP::192.0.2.1::5025::SOCKET"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (SOCKET, "tcpip0::192.0.2.1::hislip0::INSTR", True),
        (SOCKET, "TCPIP::192.0.2.1::INSTR", True),
        (SOCKET, "TCPIP::192.0.2.10::5025::SOCKET", False),
        (SOCKET, "TCPIP::192.0.2.1::5026::SOCKET", False),
        ("TCPIP::192.0.2.1::gpib0,18::INSTR", "TCPIP::192.0.2.1::gpib0,19::INSTR", False),
        ("GPIB0::18::INSTR", "GPIB::18", True),
        ("GPIB0::18::INSTR", "GPIB1::18::INSTR", False),
        ("ASRL1::INSTR", "ASRL10::INSTR", False),
        ("runs/unit-1", "runs/unit-10", False),
    ],
)
def test_which_resources_are_one_instrument(first, second, same):
    assert (same_instrument(first) == same_instrument(second)) == same


def test_a_lock_is_free_again_after_an_error(tmp_path):
    with pytest.raises(InputError, match="in use by"), locked(str(tmp_path)), locked(str(tmp_path)):
        pass
    with locked(str(tmp_path)):
        pass


def test_two_runs_cannot_share_a_folder(tmp_path):
    with (
        rig(tmp_path, plan=ACLR) as bench,
        locked(str(bench.out.resolve())),
        pytest.raises(InputError, match="in use by"),
    ):
        bench.run()
    assert bench.sim.clock.messages == 0


@pytest.mark.parametrize(
    ("generator", "words"),
    [
        ({"resource": "TCPIP::192.0.2.1::INSTR"}, "the same resource"),
        ({"resource": "GPIB::19", "driver": "keysight-mgx"}, "keysight-mxg"),
        ({"resource": "GPIB::19", "driver": "rs-fsw"}, "drives no generator"),
    ],
)
def test_a_bench_file_that_cannot_be_opened(tmp_path, generator, words):
    keys = {"analyzer": {"resource": SOCKET}, "generator": generator}
    path = write_yaml(tmp_path / "bench.yaml", keys | {"paths": {"main": {"loss": "22 dB"}}})
    with pytest.raises(InputError, match=words):
        load_bench(path)


def test_a_forced_driver_is_used_whatever_the_instrument_says(tmp_path):
    keys = {"analyzer": {"driver": "RS-FSW", "timeout": "0.5 s"}}
    with rig(tmp_path, plan=ACLR, bench=keys, analyzer="rs-fsv3000") as bench:
        analyzer = bench.run().results.instruments[-1]
    assert analyzer.driver == "rs-fsw" and analyzer.model.startswith("FSV")


def test_a_broken_driver_stops_no_other_and_is_named(monkeypatch):
    broken = EntryPoint("broken", "no_such_module:Driver", "rfconform.drivers")
    monkeypatch.setitem(plugins._group("drivers"), "broken", broken)
    known = Identity("Keysight Technologies", "N9020B", "1", "1")
    assert plugins.matching_driver(known, "analyzer", SOCKET)[0] == "keysight-x-series"
    with pytest.raises(InstrumentError, match=r"No generator driver knows .* broken is broken"):
        plugins.matching_driver(known, "generator", SOCKET)
    with pytest.raises(LookupError, match="reinstall"):
        plugins.named_driver("broken", "analyzer")


def test_an_unknown_scenario_is_bad_input():
    with pytest.raises(InputError, match="healthy"), simulator("helthy"):
        pass


def test_the_end_of_input_confirms_nothing(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    manual.ask_at_terminal("Switch it on.")
    assert ">>> Switch it on." in capsys.readouterr().err
    with pytest.raises(InstrumentError, match="Nobody confirmed"):
        manual.ask_at_terminal("Switch it off.")
