"""Clauses 1.1 and 1.2."""

import pytest

from tests.standards.support import BANDS, HAIR, base, mhz, mobile

BASE_TABLE = {
    5: [(5, 4.5), (10, 4.5)],
    10: [(7.5, 4.5), (10, 9.36), (12.5, 4.5), (20, 9.36)],
    15: [(10, 4.5), (15, 4.5), (15, 14.22), (30, 14.22)],
    20: [(12.5, 4.5), (17.5, 4.5), (20, 19.08), (40, 19.08)],
}
MOBILE_WIDTHS = {5: 4.515, 10: 9.375, 15: 14.235, 20: 19.095}


def rows(requirements, clause):
    """Centre, width, limit and the centres of the reference."""
    return sorted(
        (
            mhz(channel.center_hz),
            mhz(channel.bandwidth_hz),
            channel.limit_dbc,
            [mhz(carrier.center_hz) for carrier in channel.reference],
        )
        for channel in requirements.channels
        if channel.clause == clause
    )


def alternatives(requirements):
    return {(each.absolute_dbm, each.absolute_bandwidth_hz) for each in requirements.channels}


@pytest.mark.parametrize("bw", BASE_TABLE)
def test_base_one_carrier(bw):
    found = base((2140, bw))
    assert rows(found, "1.1(1)") == sorted(
        (2140 + side * offset, width, -44.2, [2140])
        for offset, width in BASE_TABLE[bw]
        for side in (-1, 1)
    )
    assert len(found.channels) == 2 * len(BASE_TABLE[bw])
    assert alternatives(found) == {(-13, 1e6)}


def test_base_outside_several_carriers():
    found = base((2120, 5), (2127.5, 10), (2142.5, 20))
    assert rows(found, "1.1(2)a") == sorted(
        [(2120 - offset, width, -44.2, [2120]) for offset, width in BASE_TABLE[5]]
        + [(2142.5 + offset, width, -44.2, [2142.5]) for offset, width in BASE_TABLE[20]]
    )
    assert len(found.channels) == 6


@pytest.mark.parametrize(
    ("gap", "at_2_5", "at_7_5"),
    [
        (0, None, None),
        (5 - HAIR, None, None),
        (5, "sum", None),
        (10, "sum", None),
        (10 + HAIR, "sum", "sum"),
        (15 - HAIR, "sum", "sum"),
        (15, "own", "sum"),
        (20 - HAIR, "own", "sum"),
        (20, "own", "own"),
        (45, "own", "own"),
    ],
)
def test_base_in_a_gap(gap, at_2_5, at_7_5):
    low, high = 2115, round(2122.5 + gap, 6)
    expected = []
    for offset, reference in ((2.5, at_2_5), (7.5, at_7_5)):
        for center, own in ((2120 + offset, low), (round(2120 + gap - offset, 6), high)):
            row = (center, 4.5, -44.2, [low, high] if reference == "sum" else [own])
            if reference and row not in expected:
                expected.append(row)
    found = base((low, 10), (high, 5))
    assert rows(found, "1.1(2)b") == sorted(expected)
    assert alternatives(found) == {(-13, 1e6)}


def test_base_reference_is_the_pair_beside_the_gap():
    found = base((2115, 5), (2125, 5), (2135, 5))
    assert rows(found, "1.1(2)b") == [
        (2120, 4.5, -44.2, [2115, 2125]),
        (2130, 4.5, -44.2, [2125, 2135]),
    ]


@pytest.mark.parametrize("bw", MOBILE_WIDTHS)
def test_mobile_one_carrier(bw):
    table = [
        (bw, MOBILE_WIDTHS[bw], -29.2),
        (bw / 2 + 2.5, 3.84, -32.2),
        (bw / 2 + 7.5, 3.84, -35.2),
    ]
    found = mobile((1950, bw))
    assert rows(found, "1.2") == sorted(
        (1950 + side * offset, width, limit, [1950])
        for offset, width, limit in table
        for side in (-1, 1)
    )
    assert alternatives(found) == {(-50, None)}


@pytest.mark.parametrize("band", BANDS["mobile"])
def test_mobile_bands_without_3_84_rows(band):
    low, high = BANDS["mobile"][band]
    for bw in (bw for bw in MOBILE_WIDTHS if bw <= high - low):
        widths = [channel.bandwidth_hz for channel in mobile((low + bw / 2, bw)).channels]
        assert widths.count(3.84e6) == (0 if band in ("n28", "n74") else 4)


@pytest.mark.parametrize("bw", MOBILE_WIDTHS)
@pytest.mark.parametrize(("gap", "kept"), [(14, False), (15 - HAIR, False), (15, True)])
def test_mobile_second_row_is_lifted_inside_the_gap_only(bw, gap, kept):
    upper = 1920 + bw + gap
    found = mobile((1920 + bw / 2, bw), (upper + bw / 2, bw))
    inside = [1920 + bw + 7.5, upper - 7.5] if kept else []
    centers = [center for center, _, limit, _ in rows(found, "1.2") if limit == -35.2]
    assert centers == pytest.approx([1912.5, *inside, upper + bw + 7.5], abs=1e-7)


@pytest.mark.parametrize(("gap", "lifted"), [(5, False), (5 + HAIR, True)])
def test_mobile_second_row_is_lifted_from_over_5(gap, lifted):
    # The channel overlaps the other carrier anyway; only the reading shows which rule dropped it.
    found = mobile((1925, 10), (1935 + gap, 10))
    assert ("R1" in [note.id for note in found.notes]) == lifted


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("next_gap", "kept"), [(5, True), (5 + HAIR, False), (15, True)])
def test_mobile_second_row_goes_by_the_gap_that_it_lies_in(next_gap, kept, side):
    # At 10 from the first carrier's centre, the channel clears a neighbour that ends at 7.6.
    found = mobile(*sorted((1950 + side * offset, 5) for offset in (0, 5.1, 10.1 + next_gap)))
    assert ((1950 + side * 10, 3.84, -35.2, [1950]) in rows(found, "1.2")) == kept


@pytest.mark.parametrize(
    ("gap", "widths"),
    [
        (4.42 - HAIR, []),
        (4.42, [3.84]),  # 2.5 + 3.84 / 2
        (9.6875 - HAIR, [3.84]),
        (9.6875, [3.84, 9.375]),  # 5 + 9.375 / 2
    ],
)
def test_mobile_channel_over_another_carrier_is_dropped(gap, widths):
    found = rows(mobile((1925, 10), (1940 + gap, 20)), "1.2")
    assert [width for center, width, _, own in found if own == [1925] and center > 1925] == widths
    found = rows(mobile((1960 - gap, 20), (1975, 10)), "1.2")
    below = [width for center, width, _, own in found if own == [1975] and center < 1975]
    assert below == widths[::-1]


def test_root_raised_cosine_is_a_setting():
    assert {channel.rolloff for channel in mobile((1950, 10)).channels} == {0}
    weighted = mobile((1950, 10), rrc=True).channels
    assert {(each.bandwidth_hz, each.rolloff) for each in weighted} == {
        (3.84e6, 0.22),
        (9.375e6, 0),
    }


def test_a_filter_whose_skirt_would_reach_a_carrier_stays_rectangular():
    channels = mobile((1925, 10), (1939.5, 10), rrc=True).channels
    assert [each.rolloff for each in channels if 1930e6 < each.center_hz < 1934.5e6] == [0, 0]


def test_names():
    assert [channel.name for channel in base((2140, 5)).channels] == [
        "-10 MHz / 4.5 MHz",
        "-5 MHz / 4.5 MHz",
        "+5 MHz / 4.5 MHz",
        "+10 MHz / 4.5 MHz",
    ]
