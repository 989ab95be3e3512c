"""Bands, clauses 2 and 3, the regulations' figures, and the notes."""

import math

import pytest

from rfconform.limits.requirements import NotCovered
from rfconform.procedures.frame import Frame
from tests.standards.support import BANDS, HAIR, base, mhz, mobile

EXPAND = {"base": base, "mobile": mobile}


def positions(requirements):
    return [mhz(position.center_hz) for position in requirements.rules["intermod"].positions]


@pytest.mark.parametrize("station", BANDS)
@pytest.mark.parametrize("band", BANDS["base"])
def test_band_edges(station, band):
    low, high = BANDS[station][band]
    for center, outward in ((low + 2.5, -HAIR), (high - 2.5, HAIR)):
        assert EXPAND[station]((center, 5)).band == band
        with pytest.raises(NotCovered, match="not inside any"):
            EXPAND[station]((center + outward, 5))


@pytest.mark.parametrize(
    ("station", "carriers", "problem", "remedy", "blamed"),
    [
        ("base", [], "no carrier", "at least one", None),
        ("base", [(2140, 25)], "no channel bandwidth of 25 MHz", "15 MHz, 20 MHz", 0),
        ("base", [(2140, 5), (3500, 5)], "3497.5–3502.5 MHz", "n1 2110–2170 MHz", 1),
        ("base", [(2165, 20)], "2155–2175 MHz", "centre it in 2120–2160 MHz", 0),
        ("base", [(952.5, 20)], "not inside", "narrower channel", 0),
        ("base", [(1950, 20)], "base station band", "station: mobile transmits in n1", 0),
        ("base", [(1840, 5), (2140, 5)], "two bands, n3 and n1", "case of its own", 1),
        ("base", [(2120, 20), (2135 - HAIR, 10)], "overlap", "at least 15 MHz apart", 1),
        ("mobile", [(1930, 20), (1945, 10)], "adjacent", "leave a gap", 1),
    ],
)
def test_not_covered(station, carriers, problem, remedy, blamed):
    with pytest.raises(NotCovered, match=problem) as caught:
        EXPAND[station](*carriers)
    assert remedy in caught.value.remedy
    assert caught.value.carrier == blamed


def test_interferer():
    rule = base((2140, 20)).rules.get("intermod")
    assert (rule.clause, rule.bandwidth_hz, rule.level_dbc) == ("2", 5e6, -30)
    assert rule.least_remainder_hz == 1e6
    assert [(mhz(each.center_hz), mhz(each.offset_hz), each.in_gap) for each in rule.positions] == [
        (2117.5, -12.5, False),
        (2122.5, -7.5, False),
        (2127.5, -2.5, False),
        (2152.5, 2.5, False),
        (2157.5, 7.5, False),
        (2162.5, 12.5, False),
    ]
    assert mobile((1950, 20)).rules.get("intermod") is None


@pytest.mark.parametrize(
    ("last", "side"),
    [
        (800.5, 1),
        (862.5, -1),
        (891.5, 1),
        (957.5, 1),
        (1477.5, -1),
        (1515.5, 1),
        (1807.5, -1),
        (1877.5, 1),
        (2112.5, -1),
        (2167.5, 1),
    ],
)
def test_interferer_centres_that_apply(last, side):
    center = last - side * (7.5 + 2.5)
    assert last in positions(base((center, 5)))
    moved = positions(base((center + side * HAIR, 5)))
    assert all(side * (position - last) < 0 for position in moved)


def test_interferers_below_n28_and_n8_all_apply():
    assert positions(base((775.5, 5)))[:3] == [760.5, 765.5, 770.5]
    assert positions(base((952.5, 15))) == [932.5, 937.5, 942.5]


@pytest.mark.parametrize(
    ("gap", "offsets"),
    [
        (0, []),
        (5 - HAIR, []),
        (5, [2.5]),
        (10 - HAIR, [2.5, -2.5]),
        (10, [2.5, -2.5]),
        (10 + HAIR, [2.5, -7.5, 7.5, -2.5]),
        (15 - HAIR, [2.5, -7.5, 7.5, -2.5]),
        (15, [2.5, 7.5, -2.5]),
        (16, [2.5, -12.5, 7.5, -7.5, 12.5, -2.5]),
        (20, [2.5, 7.5, -7.5, -2.5]),
    ],
)
def test_interferers_in_a_gap(gap, offsets):
    found = base((1827.5, 5), (1832.5 + gap, 5)).rules["intermod"].positions
    assert [(mhz(each.center_hz), mhz(each.offset_hz)) for each in found if each.in_gap] == [
        (round(1830 + offset + (gap if offset < 0 else 0), 6), offset) for offset in offsets
    ]
    outside = [mhz(each.offset_hz) for each in found if not each.in_gap]
    assert outside == [-12.5, -7.5, -2.5, 2.5, 7.5, 12.5]


def test_frame():
    assert base((2140, 20)).rules["frame"] == Frame("3", 0.01, 0.001, (0.001, 0.0005, 0.00025))


def test_power_and_occupied_bandwidth():
    for found, least in ((base((2140, 20)), 0.53), (mobile((1950, 20)), 0.21)):
        assert 10 ** (found.rules["power"].above_db / 10) == pytest.approx(1.87)
        assert 10 ** (-found.rules["power"].below_db / 10) == pytest.approx(least)
        assert found.rules["obw"].share == 0.99
    assert base((2140, 20)).rules["power"].max_rated_dbm is None
    assert mobile((1950, 20)).rules["power"].max_rated_dbm == pytest.approx(10 * math.log10(200))


@pytest.mark.parametrize(
    ("station", "carriers", "expected"),
    [
        ("base", [(2140, 20)], "E3 R3 R8 R9 R11 R12"),
        ("base", [(1840, 20)], "E3 R3 R6 R8 R9 R11 R12"),
        ("base", [(2120, 5), (2125, 5)], "E3 R3 R8 R9 R11 R12"),
        ("base", [(2120, 5), (2135, 5)], "E3 R2 R3 R4 R8 R9 R11 R12"),
        ("base", [(2120, 5), (2140, 5)], "E1 E3 R2 R3 R4 R8 R9 R11 R12"),
        ("mobile", [(1950, 10)], "E3 E4 R8 R9 R10 R11 R12 R13"),
        ("mobile", [(1750, 15)], "E2 E3 E4 R8 R9 R10 R11 R12 R13"),
        ("mobile", [(730, 20)], "E2 E3 E4 R7 R8 R9 R10 R11 R12 R13"),
        ("mobile", [(1925, 5), (1940, 5)], "E3 E4 R1 R5 R8 R9 R10 R11 R12 R13"),
        ("mobile", [(1925, 5), (1960, 5)], "E3 E4 R5 R8 R9 R10 R11 R12 R13"),
    ],
)
def test_notes_are_those_that_bear(station, carriers, expected):
    notes = EXPAND[station](*carriers).notes
    assert [note.id for note in notes] == expected.split()
    assert all(note.text and not note.text_ja.isascii() for note in notes)
