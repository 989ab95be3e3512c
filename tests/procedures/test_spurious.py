"""Clauses 5.1 and 5.2."""

import pytest

from tests.standards.support import BANDS, HAIR, at, base, hz, mhz, mobile


def rows(requirements):
    return [
        (mhz(mask.start_hz), mhz(mask.stop_hz), float(mask.limit_dbm(0)), mask.bandwidth_hz / 1e3)
        for mask in requirements.masks
        if mask.test == "spurious"
    ]


def rows_in(requirements, low, high):
    return [row for row in rows(requirements) if row[0] < high and row[1] > low]


def test_base_table():
    assert rows(base((2140, 20))) == [
        (0.009, 0.15, -13, 1),
        (0.15, 30, -13, 10),
        (30, 1000, -13, 100),
        (1000, 1884.5, -13, 1000),
        (1884.5, 1915.7, -41, 300),
        (1915.7, 2010, -13, 1000),
        (2010, 2025, -52, 1000),
        (2025, 2100, -13, 1000),
        (2180, 12750, -13, 1000),
    ]


@pytest.mark.parametrize("band", BANDS["base"])
def test_base_starts_10_beyond_the_band(band):
    low, high = BANDS["base"][band]
    below, above = rows_in(base((low + 2.5, 5)), low - 10.1, high + 10.1)
    assert (below[1], above[0]) == pytest.approx((low - 10, high + 10), abs=1e-7)


def test_base_n3_protects_phs_from_1890():
    assert rows_in(base((1840, 20)), 1880, 1915) == [(1890, 1915.7, -41, 300)]


def test_base_several_carriers_have_the_same_table():
    assert rows(base((2115, 10), (2160, 20))) == rows(base((2140, 20)))


@pytest.mark.parametrize(
    ("frequency", "expected"),
    [
        (2009.5, [(-13, 1000)]),
        (2009.5 + HAIR, []),
        (2010.5 - HAIR, []),
        (2010.5, [(-52, 1000)]),
        (2024.5, [(-52, 1000)]),
        (2024.5 + HAIR, []),
        (0.0095, [(-13, 1)]),
        (12749.5, [(-13, 1000)]),
        (12749.5 + HAIR, []),
    ],
)
def test_measurement_band_lies_inside_its_row(frequency, expected):
    assert at(base((2140, 20)), frequency) == expected


def test_mobile_table():
    # No harmonic of 1710–1715 but the second meets a protected range.
    assert rows(mobile((1712.5, 5))) == [
        (0.009, 0.15, -36, 1),
        (0.15, 30, -36, 10),
        (30, 773, -36, 100),
        (773, 803, -50, 1000),
        (803, 860, -36, 100),
        (860, 890, -50, 1000),
        (890, 945, -36, 100),
        (945, 960, -50, 1000),
        (960, 1000, -36, 100),
        (1000, 1475.9, -30, 1000),
        (1475.9, 1510.9, -50, 1000),
        (1510.9, 1700, -30, 1000),
        (1725, 1805, -30, 1000),
        (1805, 1880, -50, 1000),
        (1880, 1884.5, -30, 1000),
        (1884.5, 1915.7, -41, 300),
        (1915.7, 2010, -30, 1000),
        (2010, 2025, -50, 1000),
        (2025, 2110, -30, 1000),
        (2110, 2170, -50, 1000),
        (2170, 3400, -30, 1000),
        (3400, 3419, -50, 1000),
        (3419, 3431, -30, 1000),
        (3431, 4100, -50, 1000),
        (4100, 4500, -30, 1000),
        (4500, 4900, -50, 1000),
        (4900, 12750, -30, 1000),
    ]


@pytest.mark.parametrize(("bw", "reach"), [(5, 12.5), (10, 20), (15, 27.5), (20, 35)])
def test_mobile_starts_off_the_carrier_centre(bw, reach):
    below, above = rows_in(mobile((1750, bw)), 1750 - reach - 0.1, 1750 + reach + 0.1)
    assert (below[1], above[0]) == (1750 - reach, 1750 + reach)


def test_mobile_keeps_out_of_every_carriers_oob_domain():
    assert rows_in(mobile((1712.5, 5), (1770, 10)), 1690, 1800) == [
        (1510.9, 1700, -30, 1000),
        (1725, 1750, -30, 1000),
        (1790, 1805, -30, 1000),
    ]


def test_piece_narrower_than_its_bandwidth_is_kept():
    found = mobile((1712.5, 5), (1745.3, 10))
    assert rows_in(found, 1720, 1740) == [(1725, 1725.3, -30, 1000)]
    assert at(found, 1725.15, "spurious") == [(-30, 1000)]


@pytest.mark.parametrize("band", BANDS["mobile"])
def test_mobile_notes_3_to_6(band):
    low, high = BANDS["mobile"][band]
    found = mobile((high - 2.5, 5) if band == "n8" else (low + 2.5, 5))
    television = [(-26.2, 6000)] if band == "n28" else []
    assert at(found, 473) == at(found, 700) == [(-36, 100), *television]
    assert at(found, 473 - HAIR) == [(-36, 100)]
    assert at(found, 798.5) == [(-50, 1000)]
    assert at(found, 799.5) == at(found, 802.5) == [(-40 if band == "n26" else -50, 1000)]
    assert at(found, 860.5) == at(found, 889.5) == [(-40 if band in ("n26", "n8") else -50, 1000)]
    assert at(found, 1476.4) == at(found, 1510.4) == [(-35 if band == "n74" else -50, 1000)]


@pytest.mark.parametrize(
    ("carrier", "row"),
    [
        ((728, 20), (470, 710, -26.2, 6000)),
        ((825, 20), (799, 803, -40, 1000)),
        ((835, 20), (860, 890, -40, 1000)),
        ((907.5, 15), (860, 890, -40, 1000)),
        ((1452.9, 20), (1475.9, 1510.9, -35, 1000)),
    ],
)
def test_mobile_notes_hold_inside_the_oob_domain(carrier, row):
    assert row in rows(mobile(carrier))


@pytest.mark.parametrize(
    ("carriers", "expected"),
    [
        ([(743, 10)], {"harmonic 2": [(1475.9, 1497)], "harmonic 5": [(3689, 3741)]}),
        ([(720.5, 5)], {"harmonic 3": [(2153, 2170)], "harmonic 5": [(3589, 3616)]}),
        ([(817.5, 5)], {"harmonic 5": [(4074, 4100)]}),
        ([(842.5, 5)], {}),
        (
            [(905, 10)],
            {
                "harmonic 2": [(1805, 1821)],
                "harmonic 4": [(3599, 3641)],
                "harmonic 5": [(4500, 4551)],
            },
        ),
        ([(1950, 20)], {"harmonic 2": [(3879, 3921)]}),
        ([(1925, 10), (1950, 20)], {"harmonic 2": [(3839, 3861), (3879, 3921)]}),
        ([(1925, 10), (1935.5, 10)], {"harmonic 2": [(3839, 3882)]}),
    ],
)
def test_mobile_note_7(carriers, expected):
    found = mobile(*carriers)
    harmonics = {}
    for mask in found.masks:
        if "(note 7, " in mask.name:
            label = mask.name.partition("note 7, ")[2].rstrip(")")
            harmonics.setdefault(label, []).append((mhz(mask.start_hz), mhz(mask.stop_hz)))
            assert at(found, mhz(mask.start_hz + hz(0.5))) == [(-30, 1000)]
    assert harmonics == expected
