"""Shorthand for the limit tests. Frequencies are in MHz, as in the notice."""

import math
from pathlib import Path

import pytest

from rfconform.limits.requirements import Carrier, Transmitter
from rfconform.standards.expand import expand
from rfconform.standards.listing import limits_at
from rfconform.standards.load import load_standard

HAIR = 1e-6  # 1 Hz: the other side of a boundary

# Typed from the notice, never read from the limit file.
BANDS = {
    "base": {
        "n28": (773, 803),
        "n26": (860, 890),
        "n8": (945, 960),
        "n74": (1475.9, 1510.9),
        "n3": (1805, 1880),
        "n1": (2110, 2170),
    },
    "mobile": {
        "n28": (718, 748),
        "n26": (815, 845),
        "n8": (900, 915),
        "n74": (1427.9, 1462.9),
        "n3": (1710, 1785),
        "n1": (1920, 1980),
    },
}


def hz(frequency_mhz):
    return float(round(frequency_mhz * 1e6))


def mhz(frequency_hz):
    return round(frequency_hz / 1e6, 6)


def notice():
    return load_standard("mic-nr-fdd", Path())


def lab(folder, text):
    """The standard of a lab whose file extends the shipped one. Its text starts on line 2."""
    (folder / "lab.yaml").write_text(f"extends: mic-nr-fdd\n{text}\n", encoding="utf-8")
    return load_standard("lab.yaml", folder)


def transmitter(station, *carriers):
    """Each carrier is its centre and its bandwidth."""
    return Transmitter(station, 23.0, tuple(Carrier(hz(at), hz(bw), 20.0) for at, bw in carriers))


def base(*carriers):
    return expand(notice(), transmitter("base", *carriers))


def mobile(*carriers, rrc=False):
    return expand(notice(), transmitter("mobile", *carriers), rrc=rrc)


def at(requirements, frequency_mhz, test=None):
    """Each limit on a band centred there, as dBm and kHz."""
    center_hz = hz(frequency_mhz)
    return sorted(
        (float(mask.limit_dbm(center_hz)), mask.bandwidth_hz / 1e3)
        for mask in limits_at(requirements, center_hz)
        if test in (None, mask.test)
    )


def limits(*expected):
    return [pytest.approx(limit, abs=1e-4) for limit in sorted(expected)]


def added(*levels_dbm):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels_dbm))
