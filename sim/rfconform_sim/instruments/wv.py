"""Rohde & Schwarz waveform files."""

import re
from dataclasses import dataclass

import numpy as np

from rfconform_sim.scpi.syntax import ScpiError

_TAG = re.compile(rb"\{([A-Z][A-Z0-9 _]*)(?:-(\d{1,10}): ?#|:([^{}]*)\})")
_CHECKSUM_SEED = 0xA50F74FF


@dataclass(frozen=True)
class WaveformFile:
    data: bytes  # little-endian 16-bit I and Q
    clock_hz: float
    rms_offset_db: float  # under full scale, like the next
    peak_offset_db: float


def parse(content: bytes) -> WaveformFile:
    tags, at = {}, 0
    while at < len(content):
        tag = _TAG.match(content, at)
        if not tag:
            raise _invalid(f"no tag at byte {at}")
        at = tag.end()
        if tag[2] is None:
            tags[tag[1]] = tag[3].strip()
            continue
        end = at + int(tag[2]) - 1  # the length counts the #
        if content[end : end + 1] != b"}":
            raise _invalid(f"the length of {tag[1].decode()} is wrong")
        tags[tag[1]], at = content[at:end], end + 1
    if list(tags)[:1] != [b"TYPE"] or list(tags)[-1] != b"WAVEFORM":
        raise _invalid("TYPE must come first and WAVEFORM last")
    data = tags[b"WAVEFORM"]
    try:
        kind, _, stated = tags[b"TYPE"].partition(b",")
        checksum = int(stated or 0)
        rms_db, peak_db = (float(db) for db in tags[b"LEVEL OFFS"].split(b","))
        clock_hz, count = float(tags[b"CLOCK"]), int(tags.get(b"SAMPLES", len(data) // 4))
    except (KeyError, ValueError):
        raise _invalid("a tag is missing, or holds no number") from None
    if kind != b"SMU-WV" or not data or len(data) != 4 * count:
        raise _invalid("the type or the number of samples is wrong")
    if not (400 <= clock_hz <= 200e6 and abs(rms_db) <= 100 and abs(peak_db) <= 100):
        raise _invalid("CLOCK or LEVEL OFFS is out of range")
    words = np.frombuffer(data, "<u4")
    if checksum and checksum != _CHECKSUM_SEED ^ int(np.bitwise_xor.reduce(words)):
        raise _invalid("the checksum is wrong")
    return WaveformFile(data, clock_hz, rms_db, peak_db)


def _invalid(why: str) -> ScpiError:
    return ScpiError(-250, f"invalid waveform: {why}")
