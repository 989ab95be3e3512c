"""One message in and its response out, with the faults of the link. The same on any transport."""

import re
import time
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import ScpiError

_NUMBER = re.compile(rb"[+-]?\d+\.?\d*(E[+-]?\d+)?")
_TRICKLED_BYTES = 64  # the rest of a long reply follows at once


@dataclass
class Response:
    pieces: list[tuple[float, bytes]] = field(default_factory=list)  # (seconds to wait, bytes)
    then: Literal["", "close", "reset"] = ""
    busy_s: float = 0.0  # to wait before all that


def exchange(instrument: Instrument, message: bytes) -> Response:
    bench, clock = instrument.bench, instrument.bench.clock
    with bench.lock:
        began, before_s = time.perf_counter(), clock.messages_s + clock.switching_s
        response = _respond(instrument, message)
        clock.message(len(message) + sum(len(data) for _, data in response.pieces))
        bench.faults.count_message(instrument.name)
        paced_s = bench.scenario.pace * (clock.messages_s + clock.switching_s - before_s)
        response.busy_s = paced_s + max(0.0, instrument.reply_at - time.monotonic())
        instrument.reply_at = 0.0
        clock.host_s += time.perf_counter() - began
    return response


def _respond(instrument: Instrument, message: bytes) -> Response:
    fault, subject = instrument.fault, message[:1000].decode("latin-1")
    if fault("unreachable") or fault("reset_link", subject):
        return Response(then="reset")
    if fault("close_link", subject):
        return Response(then="close")
    if fault("silent"):
        return Response()
    if fault("latin1_error", subject):
        instrument.queue(ScpiError(-300, "settling took over 100 \xb5s"))
    replies = instrument.execute(message)
    if not replies:
        return Response()
    if fault("no_reply", subject):
        instrument.queue(ScpiError(-113))
        return Response()

    number = next((n for n, reply in enumerate(replies) if _NUMBER.fullmatch(reply)), None)
    if number is not None and (sentinel := fault("number_sentinel", subject)):
        replies[number] = sentinel["text"].encode("latin-1", "replace")
    ending = b"\r\n" if fault("crlf", subject) else b"\n"
    block = next((n for n, reply in enumerate(replies) if reply.startswith(b"#")), None)
    if block is None:
        if exact := fault("exact_chunk", subject):
            ending = b" " * (-len(b";".join(replies) + ending) % exact["chunk_bytes"]) + ending
    else:
        replies[block] = _reframed(instrument, replies[block], subject)
        cut = b";".join([*replies[:block], replies[block][: len(replies[block]) // 2]])
        if fault("close_mid_block", subject):
            return Response([(0, cut)], "close")
        if fault("reset_mid_block", subject):
            return Response([(0, cut)], "reset")
        if fault("no_terminator", subject):
            ending = b""
    return Response(_timed(instrument, b";".join(replies) + ending, subject))


def _reframed(instrument: Instrument, block: bytes, subject: str) -> bytes:
    start = 2 + int(block[1:2])
    if instrument.fault("indefinite_block", subject):
        return b"#0" + block[start:]
    if instrument.fault("parenthesized_block", subject):
        return b"#(%d)" % (len(block) - start) + block[start:]
    return b"#10" if instrument.fault("empty_block", subject) else block


def _timed(instrument: Instrument, data: bytes, subject: str) -> list[tuple[float, bytes]]:
    if late := instrument.fault("late_reply", subject):
        return [(late["delay_s"], data)]
    if split := instrument.fault("split_reply", subject):
        return [(0, data[: len(data) // 2]), (split["delay_s"], data[len(data) // 2 :])]
    if slow := instrument.fault("trickle", subject):
        cuts = [*range(min(len(data), _TRICKLED_BYTES)), len(data)]
        return [(slow["delay_s"], data[a:b]) for a, b in pairwise(cuts)]
    return [(0, data)]
