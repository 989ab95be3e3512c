"""pyvisa's own code for a maker's library and for USB, with stand-ins beneath it."""

import array
import importlib
import shutil
import signal
import struct
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from pyvisa_py.sessions import Session as PyvisaSession

from rfconform.bench.opening import load_bench
from rfconform.bench.roles import Connection
from rfconform.plan.load import load_plan
from rfconform.run import runner
from rfconform_drivers import scpi
from rfconform_drivers.session import NoReply, Session
from rfconform_sim import Simulator
from rfconform_sim.instruments.analyzer import Analyzer
from rfconform_sim.links import raw
from tests.drivers.peer import IDN
from tests.support import bench_file, plan_file


@pytest.fixture(scope="module", params=["-DSEPARATE_LINKS", "-DONE_BUS"])
def makers_visa(request, tmp_path_factory):
    if sys.platform == "win32" or not shutil.which("cc"):
        pytest.skip("the stand-in needs a C compiler and POSIX")
    library = tmp_path_factory.mktemp("visa") / "libvisa.so"
    source = Path(__file__).with_name("makers_visa.c")
    subprocess.run(["cc", "-shared", "-fPIC", request.param, "-o", library, source], check=True)
    return str(library)


def test_ctrl_c_switches_rf_off_while_a_makers_library_still_waits(
    makers_visa, tmp_path, monkeypatch
):
    """A sweep under an interferer does not end until RF is off, or 5 s have passed."""
    exchange, off_in_time = raw.exchange, []

    def stall(instrument, message):
        if isinstance(instrument, Analyzer) and b"INIT:IMM" in message and sim.rf_on:
            threading.Event().wait(0.2)  # for the read to begin
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            for _ in range(500):
                if not (sim.rf_on or sim.transmitter_on) or threading.Event().wait(0.01):
                    break
            off_in_time.append(not (sim.rf_on or sim.transmitter_on))
        return exchange(instrument, message)

    monkeypatch.setattr(raw, "exchange", stall)
    with Simulator() as sim:
        setup = load_bench(bench_file(tmp_path, sim, visa_library=makers_visa))
        plan = load_plan(plan_file(tmp_path, tests=["intermod"]))
        run = runner.run(plan, setup, runner.Options(out=tmp_path / "run", reports=False))
    assert off_in_time == [True]
    assert run.signal == signal.SIGINT and not run.results.rf_left_on


def test_a_trickle_ends_at_the_deadline_with_a_makers_library(makers_visa, peer):
    def trickle(client):
        for _ in range(100):
            client.sendall(b"1")
            peer.done.wait(0.02)
        return b"\n"

    peer.replies["SLOW?"] = trickle
    link = Session(Connection(peer.resource, makers_visa, timeout_s=0.2), lambda line: None)
    with pytest.raises(NoReply):
        link.query("SLOW?")


class UsbDevice:
    """The two bulk endpoints of a USBTMC instrument."""

    wMaxPacketSize = 512

    def __init__(self):
        self.replies = {b"*IDN?\n": IDN}
        self._waiting = self._transfer = b""

    def write(self, packet):
        kind, size = packet[0], struct.unpack_from("<L", packet, 4)[0]
        if kind == 1:
            self._waiting = self.replies[packet[12 : 12 + size]]
        else:
            data, self._waiting = self._waiting[:size], self._waiting[size:]
            self._transfer = packet[:4] + struct.pack("<LB3x", len(data), not self._waiting) + data
        return len(packet)

    def read(self, size, timeout):
        data, self._transfer = self._transfer[:size], self._transfer[size:]
        return array.array("B", data)


@pytest.fixture
def usb_device():
    """pyvisa-py's USB modules are loaded afresh, over a stand-in for PyUSB."""
    device, usb = UsbDevice(), mock.MagicMock()
    usb.USBError = usb.core.USBError = OSError

    def attach(self, *identifiers):
        vars(self).update(usb_send_ep=device, usb_recv_ep=device, usb_dev=None, _btag=0)
        self._capabilities = SimpleNamespace(ren_control=False)

    with (
        mock.patch.dict(sys.modules, {"usb": usb, "usb.util": usb.util}),
        mock.patch.dict(PyvisaSession._session_classes),
    ):
        for name in [name for name in sys.modules if name.startswith("pyvisa_py.")]:
            if "usb" in name:
                del sys.modules[name]
        module = importlib.import_module("pyvisa_py.usb")
        with mock.patch.object(module.usbtmc.USBTMC, "__init__", attach):
            yield device


@pytest.mark.parametrize("size", [4004, 2**18 - 9, 2**18 - 8, 400_004, 6_100_000])
def test_a_long_reply_arrives_over_usb(usb_device, size):
    payload = (bytes(range(256)) * (size // 256 + 1))[:size]
    usb_device.replies[b"DATA?\n"] = scpi.block(payload) + b"\n"
    usb_device.replies[b"TEXT?\n"] = b"1" * size + b"\n"
    link = Session(Connection("USB0::0x0957::0x0B0B::MY1::INSTR"), lambda line: None)
    assert link.query_block("DATA?", size) == payload
    assert len(link.query("TEXT?")) == size
    link.close()
