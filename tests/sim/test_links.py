"""The three transports through pyvisa-py, and the faults of a link."""

import hashlib
import socket
import threading
import time

import numpy as np
import pytest
import pyvisa
from pytest import approx

from rfconform_sim import Simulator
from tests.sim.wire import block, errors

TRANSPORTS = ["socket", "hislip", "vxi11"]
LINK_ERRORS = (pyvisa.errors.Error, OSError, RuntimeError)
NEVER_S = 600
SWEPT = b":SWE:POIN 2;:FORM REAL,32;:INIT:CONT OFF;:TRAC? TRACE1\n"
NO_DATA = np.array([-1000, -1000], ">f4").tobytes()


def take(link, count):
    """This many bytes, or those that come before the link ends."""
    data = b""
    while len(data) < count and (more := link.recv(count - len(data))):
        data += more
    return data


def eventually(check):
    deadline = time.monotonic() + 10
    while not check():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def answers(bench, name="analyzer"):
    try:
        with bench.socket(name) as link:
            link.sendall(b"*OPC?\n")
            return take(link, 2) == b"1\n"
    except OSError:
        return False


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_sweep_and_large_upload(lab, transport):
    bench = lab(transport=transport)
    assert bench.power_dbm(2130e6, 2150e6, points=10001) == approx(8, abs=0.1)
    data = np.random.default_rng(0).bytes(2_400_000)
    bench.generator.write_raw(b'MMEM:DATA "WFM1:a",' + block(data) + b"\n")
    assert errors(bench.generator) == []
    assert bench.events("upload")[0]["sha256"] == hashlib.sha256(data).hexdigest()


@pytest.mark.parametrize("transport", ["hislip", "vxi11"])
def test_status_byte_and_device_clear(lab, transport):
    analyzer = lab(transport=transport).open("analyzer")
    assert analyzer.query("BAD;*OPC?") == "1"
    assert analyzer.read_stb() == 4
    analyzer.clear()
    assert errors(analyzer) == [-113]


def test_a_message_may_arrive_in_any_pieces(lab):
    link = lab().socket("generator")
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for byte in b'MMEM:DATA "WFM1:#12;",' + block(b"\n'\";" * 60) + b";:SYST:ERR?\r\n":
        link.sendall(bytes([byte]))
    assert take(link, 14) == b'+0,"No error"\n'


def test_stopping_ends_every_thread_even_in_mid_delay():
    before = set(threading.enumerate())
    with Simulator("switched") as sim:
        late = sim.inject("late_reply", delay_s=NEVER_S)
        port = int(sim.bench_file()["analyzer"]["resource"].split("::")[2])
        link = socket.create_connection(("127.0.0.1", port))
        link.sendall(b"*IDN?\n")
        eventually(lambda: late.hits)
    link.close()
    eventually(lambda: set(threading.enumerate()) <= before)


@pytest.mark.parametrize(
    ("fault", "reply"),
    [
        ("crlf", b"#18" + NO_DATA + b"\r\n"),
        ("indefinite_block", b"#0" + NO_DATA + b"\n"),
        ("parenthesized_block", b"#(8)" + NO_DATA + b"\n"),
        ("empty_block", b"#10\n"),
        ("no_terminator", b"#18" + NO_DATA),
        ("no_reply", b""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_bytes_of_a_spoiled_block(lab, fault, reply):
    bench = lab()
    bench.sim.inject(fault, after=1)
    link, clean = bench.socket(), b"#18" + NO_DATA + b"\n"
    link.sendall(SWEPT * 3)
    assert take(link, 2 * len(clean) + len(reply)) == clean + reply + clean


@pytest.mark.parametrize(
    ("fault", "params", "reply"),
    [
        ("number_sentinel", {"text": "NAN"}, b'NAN;+0,"No error"\n'),
        ("latin1_error", {}, b'1001;-300,"Device-specific error;settling took over 100 \xb5s"\n'),
        ("exact_chunk", {"chunk_bytes": 24}, b'1001;+0,"No error"     \n'),
        ("trickle", {"delay_s": 0.001}, b'1001;+0,"No error"\n'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_bytes_of_a_spoiled_text_reply(lab, fault, params, reply):
    bench = lab()
    injection = bench.sim.inject(fault, match="poin", **params)
    link = bench.socket()
    link.sendall(b"*OPC?\nSWE:POIN?;:SYST:ERR?\n")
    assert take(link, 2 + len(reply)) == b"1\n" + reply
    assert injection.hits == 1


@pytest.mark.parametrize(
    ("transport", "next_reply", "queued"),
    [("socket", "1", []), ("hislip", "1001", []), ("vxi11", "1001", [-410])],
)
def test_a_late_reply_puts_only_a_socket_out_of_step(lab, transport, next_reply, queued):
    bench = lab(transport=transport)
    bench.sim.inject("late_reply", delay_s=0.5)
    analyzer = bench.open("analyzer", timeout_ms=30)
    with pytest.raises(LINK_ERRORS):
        analyzer.query("*OPC?")
    analyzer.timeout = 5000
    assert analyzer.query("SWE:POIN?") == next_reply
    assert errors(bench.open("analyzer")) == queued


def test_a_split_reply_stops_half_way(lab):
    bench = lab()
    bench.sim.inject("split_reply", delay_s=NEVER_S)
    link = bench.socket()
    link.sendall(b"SWE:POIN?\n")
    assert link.recv(100) == b"10"


@pytest.mark.parametrize(
    "fault", ["close_mid_block", "reset_mid_block", "close_link", "reset_link", "silent"]
)
@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_broken_link_fails_the_query_and_a_new_one_works(lab, transport, fault):
    bench = lab(transport=transport)
    analyzer = bench.open("analyzer", timeout_ms=50)
    injection = bench.sim.inject(fault)
    with pytest.raises(LINK_ERRORS):
        analyzer.query_binary_values(SWEPT.decode().strip())
    eventually(lambda: injection.hits)
    injection.clear()
    assert "SIMULATED" in bench.open("analyzer").query("*IDN?")


def test_close_is_orderly_and_reset_is_not(lab):
    bench = lab()
    bench.sim.inject("close_mid_block")
    bench.sim.inject("reset_link", after=1)
    closed, reset = bench.socket(), bench.socket()
    closed.sendall(SWEPT)
    assert take(closed, 100) == b"#18" + NO_DATA[:2]
    reset.sendall(SWEPT)
    with pytest.raises(ConnectionResetError):
        reset.recv(1)


def test_an_unreachable_instrument_refuses_and_comes_back_on_its_port(lab):
    bench = lab()
    injection = bench.sim.inject("unreachable", on="generator", after=1)
    assert answers(bench, "generator")
    assert not answers(bench, "generator")

    def refuses():
        try:
            bench.socket("generator").close()
        except OSError as error:
            return isinstance(error, ConnectionRefusedError)

    eventually(refuses)
    injection.clear()
    eventually(lambda: answers(bench, "generator"))
    bench.sim.inject("unreachable", duration_s=0.05)
    eventually(lambda: answers(bench))


def test_a_single_client_instrument_frees_its_link_slowly(lab):
    bench = lab()
    injection = bench.sim.inject("single_client", holdoff_s=NEVER_S)
    first = bench.socket()
    assert not answers(bench)
    first.close()
    assert not answers(bench)
    injection.clear()
    assert answers(bench)


def test_merged_writes_reset_the_link(lab):
    bench = lab()
    bench.sim.inject("reset_on_merged_writes")
    assert answers(bench)
    link = bench.socket()
    link.sendall(b"*CLS\n*OPC?\n")
    with pytest.raises(ConnectionResetError):
        link.recv(1)


def test_a_stalled_upload_blocks_the_sender(lab):
    bench = lab()
    bench.sim.inject("stalled_upload", delay_s=NEVER_S)
    link = bench.socket("generator")
    link.settimeout(0.2)
    with pytest.raises(TimeoutError):
        link.sendall(b'MMEM:DATA "WFM1:a",' + block(bytes(64 << 20)))


def test_vxi11_in_small_chunks_and_with_a_lock(lab):
    bench = lab(transport="vxi11")
    injection = bench.sim.inject("small_chunks", chunk_bytes=256, delay_s=0.001)
    bench.analyzer.lock_excl()
    injection.hits = 0
    assert len(bench.trace()) == 1001
    assert injection.hits >= 4004 / 256


def test_hislip_handshakes_that_fail(lab):
    bench = lab(transport="hislip")
    initialize = b"HS\0\0\1\0xx" + (7).to_bytes(8, "big")
    for request, kind in [
        (initialize + b"hislip9", 2),
        (b"GET / HTTP/1.1\r\n", 2),
        (b"HS\x63" + bytes(13), 3),
    ]:
        link = bench.socket()
        link.sendall(request)
        assert take(link, 16)[2] == kind
    bench.sim.inject("silent_handshake")
    link = bench.socket()
    link.settimeout(0.1)
    link.sendall(initialize + b"hislip0")
    with pytest.raises(TimeoutError):
        link.recv(1)


@pytest.mark.parametrize("fault", ["slow_sweep", "repeated_sweep", None])
def test_a_sweep_in_real_time_holds_its_reply_but_no_other_instrument(lab, fault):
    bench = lab(pace=0 if fault else 0.5)
    if fault:
        bench.sim.inject(fault)
    analyzer = bench.open("analyzer")
    assert analyzer.query("SWE:TIME 1000;:INIT;*OPC;*ESR?") == "0"
    analyzer.timeout = 50
    with pytest.raises(pyvisa.errors.VisaIOError):
        analyzer.query("*OPC?")
    assert answers(bench, "generator")
