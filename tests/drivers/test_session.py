"""The session against each way in which a link is known to fail."""

import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import pyvisa

from rfconform.bench.roles import Connection, InstrumentError, LinkError
from rfconform_drivers import scpi, wire
from rfconform_drivers.session import NoReply, Refused, Session, Unreachable

ALL_BYTES = bytes(range(256))
BRIEF_S = 0.25


def test_it_identifies_and_logs_one_line_for_each_message(peer):
    peer.replies["TRAC?"] = b"#3256" + ALL_BYTES + b"\n"
    link = peer.session()
    link.query_block("TRAC?", 256)
    link.upload("DATA ", b"ab")
    assert link.identity.model == "Model"
    assert peer.log[1:6] == [
        "> *IDN?",
        "< Maker,Model,1,1.0",
        "> TRAC?",
        "< [256 bytes]",
        "> DATA [2 bytes]",
    ]


def test_nagle_is_off(peer):
    resource = peer.session()._link[0]._resource
    assert resource.get_visa_attribute(pyvisa.constants.VI_ATTR_TCPIP_NODELAY)


@pytest.mark.parametrize("public_interface_only", [False, True])
@pytest.mark.parametrize("header", [b"#3256", b"#800000256", b"#(256)", b"#0"])
@pytest.mark.parametrize("terminator", [b"\n", b"\r\n", b""])
def test_block_forms(peer, monkeypatch, header, terminator, public_interface_only):
    if public_interface_only:  # as with a maker's VISA library
        monkeypatch.setattr(wire.Wire, "_take_socket", lambda self: None)
    peer.replies["TRAC?"] = header + ALL_BYTES + terminator
    link = peer.session()
    assert link.query_block("TRAC?", 256) == ALL_BYTES
    assert link.query("PING?") == "pong"
    assert peer.connections == 1


def test_an_empty_block(peer):
    peer.replies["TRAC?"] = b"#10\n"
    assert peer.session().query_block("TRAC?", 4004) == b""


def test_an_upload_has_one_header_and_every_byte(peer):
    peer.session().upload('DATA "x",', ALL_BYTES)
    sent = "\n".join(peer.received[1:-1]).encode("latin-1")
    assert sent == b'DATA "x",#3256' + ALL_BYTES


@pytest.mark.parametrize("early", [b"", b"-12."])
def test_a_late_reply_is_not_the_next_answer(peer, early):
    given_up = threading.Event()

    def late(client):
        client.sendall(early)
        given_up.wait(5)
        return b"345\n"

    peer.replies["SLOW?"] = late
    link = peer.session(BRIEF_S)
    with pytest.raises(NoReply, match=peer.resource):
        link.query("SLOW?")
    given_up.set()
    assert link.query("PING?") == "pong"


def test_the_timeout_follows_the_wait(peer):
    peer.replies["*OPC?"] = lambda client: time.sleep(1.3 * BRIEF_S) or b"1\n"
    assert peer.session(BRIEF_S).query("*OPC?", wait_s=5) == "1"


def test_a_trickle_ends_at_the_deadline(peer):
    def trickle(client):
        while not peer.done.wait(0.02):
            client.sendall(b"1")

    peer.replies["SLOW?"] = trickle
    with pytest.raises(NoReply):
        peer.session(BRIEF_S).query("SLOW?")


def test_an_upload_that_nobody_reads_ends_at_the_deadline(peer, monkeypatch):
    monkeypatch.setattr(scpi, "_SLOWEST_BYTES_PER_S", 1e12)
    peer.replies["STALL"] = lambda client: peer.done.wait(30) and None
    link = peer.session(BRIEF_S)
    link.write("STALL")
    with pytest.raises(NoReply, match="DATA"):
        link.upload("DATA ", bytes(30_000_000))


@pytest.mark.parametrize("reset", [False, True])
def test_a_peer_that_leaves_in_mid_block_is_noticed_without_a_timeout(peer, reset):
    def leave(client):
        client.sendall(b"#44004abc")
        if reset:
            client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    peer.replies["TRAC?"] = leave
    link = peer.session()
    with pytest.raises(LinkError) as failure:
        link.query_block("TRAC?", 4004)
    assert not isinstance(failure.value, NoReply)
    assert link.query("PING?") == "pong"


def test_a_command_to_a_peer_that_has_left_is_not_taken_as_done(peer):
    peer.replies["BYE"] = None
    link = peer.session()
    link.write("BYE")
    with pytest.raises(LinkError):
        link.send(":OUTP OFF")


def test_it_backs_off_until_the_instrument_takes_a_client_again(peer):
    link = peer.session()
    link.close()
    peer.turn_away = 3
    assert link.query("PING?") == "pong"
    assert peer.connections == 5


@pytest.mark.parametrize(
    "form", ["127.0.0.1::{}::SOCKET", "127.0.0.1::hislip0,{}::INSTR", "127.0.0.1,{}::inst0::INSTR"]
)
def test_an_absent_instrument_is_named(impatient, form):
    with socket.socket() as lock_instruments:  # bound but not listening, so it refuses
        lock_instruments.bind(("127.0.0.1", 0))
        resource = "TCPIP::" + form.format(lock_instruments.getsockname()[1])
        with pytest.raises(Unreachable, match=f"{resource}.*Remedy"):
            Session(Connection(resource), lambda line: None)


def test_a_handshake_that_is_never_answered(peer, impatient):
    forms = "TCPIP::127.0.0.1::hislip0,{}::INSTR", "TCPIP::127.0.0.1,{}::inst0::INSTR"
    with ThreadPoolExecutor() as pool:  # together, since pyvisa-py waits 5 s for each
        opening = [pool.submit(Session, Connection(f.format(peer.port)), print) for f in forms]
    for attempt in opening:
        with pytest.raises(Unreachable, match="does not answer"):
            attempt.result()


@pytest.mark.parametrize("reply", [b"", b"SCPI> \n"])
def test_a_port_that_does_not_speak_scpi(peer, impatient, reply):
    peer.replies["*IDN?"] = reply
    with pytest.raises(Unreachable, match=r"\*IDN\?"):
        peer.session(BRIEF_S)


def test_a_misspelt_resource():
    with pytest.raises(LinkError, match=r"NONSENSE.*spelling"):
        Session(Connection("NONSENSE"), lambda line: None)


def test_a_missing_visa_library(peer, tmp_path):
    with pytest.raises(LinkError, match="correct visa_library"):
        Session(Connection(peer.resource, str(tmp_path / "visa64.dll")), lambda line: None)


def test_another_instrument_at_the_same_address_is_refused(peer):
    link = peer.session()
    link.close()
    peer.replies["*IDN?"] = b"Maker,Model,2,1.0\n"
    for _ in range(2):
        with pytest.raises(Unreachable, match="now answers as"):
            link.query("PING?")
    assert "PING?" not in peer.received


def test_closing_one_session_leaves_the_others(peer):
    first, second = peer.session(), peer.session()
    first.close()
    assert second.query("PING?") == "pong"
    assert peer.connections == 2


def test_threads_get_their_own_answers(peer):
    peer.replies |= {"A?": b"A?\n", "B?": b"B?\n"}
    link, answers = peer.session(), {}

    def ask(query):
        answers[query] = {link.query(query) for _ in range(200)}

    threads = [threading.Thread(target=ask, args=(query,)) for query in ("A?", "B?")]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == {"A?": {"A?"}, "B?": {"B?"}}


def queue_errors(peer, *entries):
    waiting = list(entries)
    peer.replies[":SYST:ERR?"] = lambda client: (waiting.pop(0) if waiting else b"0") + b"\n"


def test_the_error_queue_is_emptied_and_reported(peer):
    queue_errors(peer, b'-222,"Out of range; 5 \xb5s"', b"-100,Command error")
    link = peer.session()
    with pytest.raises(Refused, match=r"5 µs.*Command error after :FOO 1.*Remedy"):
        link.send("FOO 1")
    assert link.try_send("FOO 1")
    assert all(line.isascii() for line in peer.log)


def test_an_endless_error_queue(peer):
    peer.replies[":SYST:ERR?"] = b'-350,"Queue overflow"\n'
    with pytest.raises(InstrumentError, match="without end"):
        peer.session().send("FOO")


def test_a_query_that_is_refused_in_silence_is_explained(peer):
    queue_errors(peer, b'-113,"Undefined header"')
    with pytest.raises(Refused, match="Undefined header"):
        peer.session(BRIEF_S).ask(":FOO?")


@pytest.mark.parametrize(
    ("reply", "error"),
    [
        (b'1;-113,"Undefined header"\n', Refused),
        (b'1;2;-222,"Clipped;to 5"\n', Refused),
        (b'1;0,"No error"\n', LinkError),
        (b'1;2;3;0,"No error"\n', LinkError),
        (b'1;2;0,"No error"\nextra\n', LinkError),
    ],
)
def test_answers_must_match_the_queries(peer, reply, error):
    peer.replies[":A?;:B?;:SYST:ERR?"] = reply
    with pytest.raises(error):
        peer.session().ask("A?", "B?")


def test_errors_of_a_broken_connection_are_not_blamed_on_the_next_command(peer):
    link = peer.session()
    link.close()
    queue_errors(peer, b'-410,"Query INTERRUPTED"')
    assert link.try_send("FOO")


@pytest.mark.parametrize("reply", [b"#9999999999", b"1" * 9_000_000], ids=["block", "text"])
def test_the_limit_on_a_reply(peer, reply):
    peer.replies["BIG?"] = reply
    link = peer.session()
    with pytest.raises(LinkError, match="limit of"):
        link.query_block("BIG?", 4) if reply.startswith(b"#") else link.query("BIG?")


@pytest.mark.parametrize("message", ["A\n:OUTP ON", "A\r", "周波数"])
def test_a_message_is_one_line_of_ascii(peer, message):
    link = peer.session()
    with pytest.raises(InstrumentError, match="one SCPI message"):
        link.write(message)


def test_an_interrupted_connection_is_not_used_again(peer, monkeypatch):
    peer.replies["OTHER?"] = b"other\n"
    link = peer.session()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(wire.Wire, "read", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        link.query("OTHER?")
    assert link.query("PING?") == "pong"


def test_a_full_disk_stops_nothing_and_the_log_owns_up(peer):
    lines, full = [], True

    def log(line):
        if full:
            raise OSError(28, "No space left on device")
        lines.append(line)

    link = peer.session(log=log)
    full = False
    assert link.query("PING?") == "pong"
    assert lines == ["! 3 lines could not be logged", "> PING?", "< pong"]


def test_the_first_answer_may_take_the_whole_timeout(peer, monkeypatch):
    """An analyzer that is aligning answers late. The bench file's timeout must allow for that."""
    write, allowed_s = wire.Wire.write, []

    def note_and_write(self, data, deadline):
        allowed_s.append(deadline - time.monotonic())
        write(self, data, deadline)

    monkeypatch.setattr(wire.Wire, "write", note_and_write)
    peer.session(timeout_s=600)
    assert allowed_s[0] > 500


@pytest.mark.parametrize("banner", [b"Welcome\r\nMaker,Model,1,1.0\r\n\r\nSCPI> ", b"SCPI> \n"])
def test_a_telnet_banner_gets_the_remedy_of_another_port(peer, impatient, banner):
    peer.replies["*IDN?"] = banner
    with pytest.raises(Unreachable, match=r"Remedy: .*SCPI port.*telnet"):
        peer.session()


def test_an_empty_answer_keeps_its_place(peer):
    peer.replies[":A?;:B?;:SYST:ERR?"] = b';"x;y";0,"No error"\n'
    assert peer.session().ask("A?", "B?") == ["", '"x;y"']
