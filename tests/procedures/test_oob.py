"""Clauses 4.1 and 4.2."""

import pytest

from tests.standards.support import BANDS, HAIR, added, at, base, limits, mhz, mobile

SIDES = pytest.mark.parametrize("side", [-1, 1])


@SIDES
@pytest.mark.parametrize("band", BANDS["base"])
def test_base_steps(band, side):
    center = sum(BANDS["base"][band]) / 2
    found = base((center, 5))
    low_band = center < 1000
    for offset, expected in [
        (0.05 - HAIR, []),
        (0.05, [(-5.5, 100)]),
        (1.05, [(-6.9, 100)]),
        (5.05 - HAIR, [(-12.5, 100)]),
        (5.05, [(-12.5, 100)]),
        (10.05 - HAIR, [(-12.5, 100)]),
        (10.05, [(-13, 100)] if low_band else []),
        (10.5 - HAIR, [(-13, 100)] if low_band else []),
        (10.5, [(-13, 100 if low_band else 1000)]),
    ]:
        assert at(found, center + side * (2.5 + offset)) == limits(*expected), offset


@SIDES
@pytest.mark.parametrize("band", BANDS["base"])
def test_base_ends_10_beyond_the_band(band, side):
    low, high = BANDS["base"][band]
    found = base(((low + high) / 2, 5))
    end = high + 10 if side > 0 else low - 10
    assert at(found, end - side * HAIR) == limits((-13, 100 if high < 1000 else 1000))
    assert at(found, end) == []


def test_base_at_the_band_edge_has_no_third_row():
    masks = [mask for mask in base((2160, 20)).masks if "upper" in mask.name]
    assert [(mask.name, mhz(mask.start_hz), mhz(mask.stop_hz)) for mask in masks] == [
        ("Δf 0.05–5.05 MHz, upper", 2170.05, 2175.05),
        ("Δf 5.05–10.05 MHz, upper", 2175.05, 2180),
    ]


def test_base_zone_narrower_than_its_bandwidth_is_judged_whole():
    (mask,) = [mask for mask in base((2159.7, 20)).masks if mask.name == "Δf from 10.5 MHz, upper"]
    assert (mask.inside, mask.span_hz, mask.limit_dbm(2180e6)) == (True, (2179.7e6, 2180e6), -13)


@SIDES
@pytest.mark.parametrize(
    ("start", "gap", "offset", "expected"),
    [
        (2115, 0.1, 0.05, (added(-5.5, -5.5), 100)),
        (2115, 5, 0.05, (added(-5.5, -12.36), 100)),
        (2115, 5, 2.5, (added(-8.93, -8.93), 100)),
        (2115, 10, 1.05, (added(-6.9, -12.5), 100)),
        (2115, 10, 5, (added(-12.43, -12.43), 100)),
        (2115, 15, 4.95, (added(-12.36, -23), 100)),
        (2115, 15, 4.95 + HAIR, (added(-12.36, -12.5), 100)),
        (2115, 20, 9.95, (added(-12.5, -23), 100)),
        (2115, 20, 9.95 + HAIR, (added(-12.5, -12.5), 100)),
        (2115, 30, 10.05 - HAIR, (added(-12.5, -23), 100)),
        (2115, 30, 10.05, None),
        (2115, 30, 10.5 - HAIR, None),
        (2115, 30, 10.5, (-13, 1000)),
        (2115, 30, 15, (-13, 1000)),
        (865, 15, 4.95, (added(-12.36, -13), 100)),
        (865, 15, 4.95 + HAIR, (added(-12.36, -12.5), 100)),
        (865, 20, 9.95, (added(-12.5, -13), 100)),
        (865, 20, 10, (added(-12.5, -12.5), 100)),
    ],
)
def test_base_limits_add_in_a_gap(start, gap, offset, expected, side):
    found = base((start - 2.5, 5), (start + gap + 2.5, 5))
    frequency = start + offset if side > 0 else start + gap - offset
    assert at(found, frequency) == (limits(expected) if expected else [])


def test_base_outside_several_carriers_is_not_added():
    found = base((2120, 5), (2125, 5), (2135, 5))
    assert at(found, 2117.5 - 1.05) == at(found, 2137.5 + 1.05) == limits((-6.9, 100))
    assert at(found, 2122.5) == []


@SIDES
@pytest.mark.parametrize(("bw", "third_ends"), [(5, 6), (10, 10), (15, 15), (20, 20)])
def test_mobile_steps(bw, third_ends, side):
    found = mobile((1950, bw))

    def from_near_edge(offset, width):
        return at(found, 1950 + side * (bw / 2 + offset + width / 2), "oob")

    narrow = bw / 100
    assert from_near_edge(-HAIR, narrow) == from_near_edge(1, narrow) == []
    assert from_near_edge(0, narrow) == from_near_edge(1 - HAIR, narrow) == [(-11.5, bw * 10)]
    assert from_near_edge(1 - HAIR, 1) == from_near_edge(bw + 5, 1) == []
    for start, stop, limit in [(1, 5, -8.5), (5, third_ends, -11.5), (third_ends, bw + 5, -23.5)]:
        assert from_near_edge(start, 1) == from_near_edge(stop - HAIR, 1) == [(limit, 1000)]


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        (1925.025, [(-11.5, 50)]),
        (1926.5, [(-8.5, 1000)]),  # the other carrier allows −23.5 here
        (1930.5, [(-11.5, 1000)]),
        (1931.5, [(-11.5, 1000)]),  # its own mask has −23.5; the other's −11.5 holds
        (1935.5, [(-11.5, 1000)]),
        (1935.5 + HAIR, [(-8.5, 1000)]),
        (1939.5, [(-8.5, 1000)]),
        (1940.95, [(-11.5, 100)]),
    ],
)
def test_mobile_laxer_mask_holds_in_a_gap(frequency, expected):
    found = mobile((1922.5, 5), (1946, 10))  # the gap is 1925–1941
    assert at(found, frequency) == expected


def test_mobile_stricter_band_keeps_off_the_laxer_zone():
    found = mobile((1922.5, 5), (1931, 5))  # the gap is 1925–1928.5; its middle is 1926–1927.5
    assert at(found, 1926.5) == at(found, 1926.75) == at(found, 1927) == [(-8.5, 1000)]
    assert at(found, 1927 + HAIR) == at(found, 1926.5 - HAIR) == []


def test_mobile_density_decides_between_bandwidths():
    found = mobile((1922.5, 5), (1936, 20))  # a gap of 1 MHz, in the first row of both
    assert at(found, 1925.5) == at(found, 1925.975) == [(-11.5, 50)]
    assert at(found, 1925.975 + HAIR) == []


def test_mobile_outermost_mask_holds_outside():
    found = mobile((1930, 20), (1943.5, 5))  # edges at 1940 and 1946
    assert at(found, 1946 + 7.5, "oob") == [(-23.5, 1000)]  # the wide carrier would allow −11.5
    assert at(found, 1946 + 11.5, "oob") == [(-11.5, 1000)]  # beyond it, the wide one's goes on
    assert at(found, 1940 + 24.5, "oob") == [(-23.5, 1000)]
