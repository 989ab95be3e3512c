"""Spot limits of TS 38.104. Each is worked out from its tables, never from the limit file."""

import random
import re
from pathlib import Path

import pytest

from rfconform.limits.intervals import without
from rfconform.limits.requirements import Carrier, NotCovered, Transmitter
from rfconform.standards.consistency import faults
from rfconform.standards.declared import declared_of
from rfconform.standards.expand import expand
from rfconform.standards.load import load_standard, shipped_standards
from tests.standards.support import HAIR, added, at, hz, limits, mhz

WIDE, MEDIUM, LOCAL = "wide_area", "medium_range", "local_area"
LOW, HIGH = ("n8", (930, 10)), ("n3", (1810, 10))  # each at the bottom of its band
TOP_EDGE = {"n8": 935, "n3": 1815}


def standard():
    return load_standard("3gpp-38104", Path())


def station(band, *carriers, kind=WIDE, category="A", dbm=24.0, **others):
    """Each carrier is its centre and bandwidth, and may have its own power."""
    made = tuple(Carrier(hz(c[0]), hz(c[1]), c[2] if c[2:] else dbm) for c in carriers)
    declared = declared_of(standard(), {"class": kind, "category": category, **others})
    total_dbm = added(*(each.power_dbm for each in made))
    return expand(standard(), Transmitter("base", total_dbm, made, band, declared))


@pytest.mark.parametrize("name", shipped_standards())
def test_a_shipped_standard_has_no_fault_between_its_rows(name):
    assert list(faults(load_standard(name, Path()))) == []


@pytest.mark.parametrize(
    ("where", "kind", "category", "dbm", "start", "second", "far"),
    [
        (LOW, WIDE, "A", 43, -7, -14, (-13, 100)),
        (HIGH, WIDE, "A", 43, -7, -14, (-13, 1000)),
        (LOW, WIDE, "B1", 43, -7, -14, (-16, 100)),
        (HIGH, WIDE, "B1", 43, -7, -14, (-15, 1000)),
        *(
            (where, kind, category, *row)
            for where in (LOW, HIGH)
            for category in ("A", "B1", "B2")
            for kind, *row in (
                (MEDIUM, 38, -15, -22, (-25, 100)),
                (MEDIUM, 33, -20, -27, (-27, 100)),
                (MEDIUM, 31, -22, -29, (-29, 100)),
                (MEDIUM, 25, -22, -29, (-29, 100)),
                (LOCAL, 24, -30, -37, (-37, 100)),
            )
        ),
    ],
)
def test_the_masks(where, kind, category, dbm, start, second, far):
    found, edge = station(*where, kind=kind, category=category, dbm=dbm), TOP_EDGE[where[0]]
    assert at(found, edge + 0.05) == at(found, edge - 10.05) == limits((start, 100))
    assert at(found, edge + 2.55) == limits((start - 3.5, 100))
    assert at(found, edge + 5.05) == at(found, edge + 10.05 - HAIR) == limits((second, 100))
    assert at(found, edge + 10.5) == at(found, edge + 30) == limits(far)


def test_a_rating_too_high_for_medium_range_does_not_loosen_its_mask():
    """Table 6.6.4.2.3-1 ends at 38 dBm."""
    found = station(*HIGH, kind=MEDIUM, dbm=46)
    assert at(found, 1815.05) == limits((38 - 53, 100))
    assert at(found, 1817.55) == limits((38 - 53 - 3.5, 100))
    assert at(found, 1820.05) == limits((38 - 60, 100))


@pytest.mark.parametrize("where", [LOW, HIGH])
def test_the_mask_of_option_2(where):
    found, edge = station(*where, category="B2"), TOP_EDGE[where[0]]
    for offset, limit in {
        **{0.015: (-14, 30), 0.215: (-14, 30), 0.615: (-20, 30), 1.015: (-26, 30)},
        **{1.499: (-26, 30), 1.5: (-13, 1000), 10.499: (-13, 1000), 10.5: (-15, 1000)},
    }.items():
        assert at(found, edge + offset) == limits(limit), offset


def test_limits_add_in_a_gap_and_each_side_goes_by_its_own_power():
    found = station("n3", (1810, 10, 37), (1828, 10, 33), kind=MEDIUM)
    assert at(found, 1817.05) == limits((added(37 - 53 - 2.8, 33 - 60), 100))
    narrow = station("n3", (1810, 10), (1823.2, 10), category="B2")
    assert at(narrow, 1816.5) == limits((added(-13, -13), 1000))
    wide = station("n78", (3400, 100), (3700, 100), category="B1")
    assert at(wide, 3550) == limits((-15, 1000))


@pytest.mark.parametrize(
    ("band", "carrier", "mask_from", "mask_to", "top"),
    [
        ("n1", (2140, 20), 2100, 2180, 12750),
        ("n66", (2140, 20), 2100, 2210, 12750),
        ("n7", (2650, 20), 2610, 2700, 13450),
        ("n38", (2595, 20), 2560, 2630, 13100),
        ("n41", (2595, 100), 2486, 2700, 13450),
        ("n77", (3550, 100), 3260, 4240, 21000),
        ("n78", (3550, 100), 3260, 3840, 19000),
        ("n79", (4700, 100), 4360, 5040, 25000),
    ],
)
def test_where_the_mask_and_the_spurious_range_end(band, carrier, mask_from, mask_to, top):
    masks = station(band, carrier).masks
    oob = [mask for mask in masks if mask.test == "oob"]
    assert (mhz(oob[0].start_hz), mhz(oob[-1].stop_hz)) == (mask_from, mask_to)
    spans = [(mhz(mask.start_hz), mhz(mask.stop_hz)) for mask in masks if mask.inside]
    assert {(1000, mask_from), (mask_to, top)} <= set(spans)
    assert max(spans) == (mask_to, top)


@pytest.mark.parametrize(
    ("category", "low", "high"), [("A", -13, -13), ("B1", -36, -30), ("B2", -36, -30)]
)
@pytest.mark.parametrize(("kind", "uplink"), [(WIDE, -96), (MEDIUM, -91), (LOCAL, -88)])
def test_spurious_emissions_and_the_own_uplink_band(category, low, high, kind, uplink):
    below, above = (station(*where, kind=kind, category=category) for where in (LOW, HIGH))
    for found in (below, above):
        assert [at(found, each) for each in (0.1, 10, 500, 12000)] == [
            [(low, 1)], [(low, 10)], [(low, 100)], [(high, 1000)],
        ]  # fmt: skip
    assert at(below, 880.05) == at(below, 914.95) == [(uplink, 100), (low, 100)]
    assert at(above, 1710.05) == at(above, 1784.95) == [(uplink, 100), (high, 1000)]
    assert at(above, 1785) == [(high, 1000)]


@pytest.mark.parametrize(
    ("kind", "category", "absolute", "ppm", "most"),
    [
        (WIDE, "A", -13, 0.05, None),
        (WIDE, "B1", -15, 0.05, None),
        (WIDE, "B2", -15, 0.05, None),
        (MEDIUM, "A", -25, 0.1, 38),
        (LOCAL, "B1", -32, 0.1, 24),
    ],
)
def test_by_class(kind, category, absolute, ppm, most):
    found = station(*HIGH, kind=kind, category=category)
    assert {(c.limit_dbc, c.absolute_dbm, c.absolute_bandwidth_hz) for c in found.channels} == {
        (-45, absolute, 1e6)
    }
    assert found.rules["frequency"].tolerance_ppm == ppm
    power = found.rules["power"]
    assert (power.above_db, power.below_db, power.max_rated_dbm) == (2, 2, most)
    assert station(*HIGH, kind=kind, environment="extreme").rules["power"].below_db == 2.5


BLOCKS = dict(
    zip(
        (5, 7, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100),
        (25, 35, 52, 79, 106, 133, 160, 188, 216, 242, 270, 162, 189, 217, 245, 273),
        strict=True,
    )
)


@pytest.mark.parametrize(("bandwidth", "blocks"), BLOCKS.items())
def test_adjacent_channels(bandwidth, blocks):
    band, center = ("n5", 880) if bandwidth == 7 else ("n41", 2600)
    width = round(blocks * 12 * (0.015 if bandwidth <= 50 else 0.03), 2)
    expected = {(bandwidth, width), (2 * bandwidth, width)}
    expected |= {(bandwidth / 2 + 2.5, 4.5), (bandwidth / 2 + 7.5, 4.5)}
    channels = station(band, (center, bandwidth)).channels
    assert len(channels) == 2 * len(expected)
    assert {(abs(mhz(c.center_hz) - center), mhz(c.bandwidth_hz)) for c in channels} == expected


def test_n78_has_no_channels_for_e_utra():
    assert {mhz(c.bandwidth_hz) for c in station("n78", (3550, 20)).channels} == {19.08}


@pytest.mark.parametrize(
    ("ours", "other", "gap", "expected"),
    [
        (20, 20, 4, {}),
        (20, 20, 10, {2.5: 2}),
        (20, 20, 14, {2.5: 2, 7.5: 2}),
        (20, 20, 16, {2.5: 1, 7.5: 2}),
        (20, 20, 20, {2.5: 1, 7.5: 1}),
        (20, 25, 10, {2.5: 2, 7.5: 2}),
        (20, 25, 45, {2.5: 1, 7.5: 2}),
        (20, 25, 50, {2.5: 1, 7.5: 1}),
        (25, 20, 19, {}),
        (25, 20, 29, {10: 2}),
        (25, 20, 30, {10: 1}),
        (25, 20, 40, {10: 1, 30: 2}),
        (25, 20, 50, {10: 1, 30: 1}),
        (100, 100, 40, {10: 2}),
        (100, 100, 59, {10: 2, 30: 2}),
        (100, 100, 61, {10: 1, 30: 2}),
        (100, 100, 80, {10: 1, 30: 1}),
    ],
)
def test_channels_in_a_gap(ours, other, gap, expected):
    """By offset from the lower carrier's edge: against how many carriers."""
    found = station("n78", (3450 - ours / 2, ours), (3450 + gap + other / 2, other))
    inward = [c for c in found.channels if c.name.endswith("into the gap, carrier 1")]
    assert {mhz(c.center_hz) - 3450: len(c.reference) for c in inward} == expected
    assert {mhz(c.bandwidth_hz) for c in inward} <= {4.5 if ours <= 20 else 19.08}


@pytest.mark.parametrize(
    ("band", "carrier", "regional", "width", "centers"),
    [
        ("n1", (2120, 20), [], 5, [2132.5, 2137.5, 2142.5]),
        ("n1", (2125, 20), [], 5, [2112.5, 2137.5, 2142.5, 2147.5]),
        ("n1", (2120, 20), ["adjacent_band"], 5, [2097.5, 2102.5, 2107.5, 2132.5, 2137.5, 2142.5]),
        ("n28", (763, 10), [], 3, [769.5, 772.5, 775.5]),
        ("n28", (763, 10), ["Japan"], 5, [770.5, 775.5, 780.5]),
        ("n41", (2546, 100), [], 5, [2598.5, 2603.5, 2608.5]),
        ("n41", (2595, 100), ["Japan"], 10, [2520, 2530, 2540, 2650, 2660, 2670]),
        ("n78", (3350, 100), [], 10, [3405, 3415, 3425]),
        ("n78", (3350, 100), ["Japan"], 10, [3275, 3285, 3295, 3405, 3415, 3425]),
        ("n79", (4450, 100), ["Japan"], 40, [4300, 4340, 4380, 4520, 4560, 4600]),
    ],
)
def test_interferers(band, carrier, regional, width, centers):
    rule = station(band, carrier, regional=regional).rules["intermod"]
    assert (mhz(rule.bandwidth_hz), rule.level_dbc) == (width, -30)
    assert [mhz(each.center_hz) for each in rule.positions] == centers


@pytest.mark.parametrize(
    ("where", "declared", "frequency", "limit"),
    [
        (HIGH, {"coexistence": ["n1"]}, 2140, (-52, 1000)),
        (HIGH, {"coexistence": ["n1"]}, 1950, (-49, 1000)),
        (HIGH, {"coexistence": ["n78"]}, 3500, (-52, 1000)),
        (HIGH, {"coexistence": ["GSM900"]}, 921.05, (-57, 100)),
        (HIGH, {"coexistence": ["GSM850"]}, 830, (-61, 100)),
        (LOW, {"coexistence": ["DCS1800"]}, 1850, (-47, 100)),
        (("n28", (780, 10)), {"coexistence": ["n20"]}, 808, (-52, 1000)),
        (HIGH, {"colocation": ["n1"]}, 1950, (-96, 100)),
        (HIGH, {"colocation": ["n78"], "kind": MEDIUM}, 3500, (-91, 100)),
        (HIGH, {"colocation": ["n7"], "kind": LOCAL}, 2550, (-88, 100)),
        (HIGH, {"colocation": ["GSM900"]}, 880, (-98, 100)),
        (HIGH, {"colocation": ["GSM900"], "kind": LOCAL}, 880, (-70, 100)),
        (LOW, {"colocation": ["PCS1900"], "kind": LOCAL}, 1900, (-80, 100)),
        (HIGH, {"regional": ["PHS"]}, 1885, (-41, 300)),
        (("n13", (751, 10)), {"regional": ["public_safety"]}, 764, (-46, 6.25)),
        (("n14", (763, 10)), {"regional": ["public_safety"]}, 800, (-46, 6.25)),
        (("n26", (864, 10)), {"regional": ["public_safety"]}, 858.9125, (-13, 100)),
        (("n41", (2595, 100)), {"regional": ["Japan"]}, 2520, (-42, 1000)),
        (("n77", (3500, 100)), {"regional": ["n77_3450_3550"]}, 3435, (-25, 1000)),
        (("n77", (3500, 100)), {"regional": ["n77_3450_3550"]}, 3571, (-40, 1000)),
    ],
)
def test_a_chosen_row_is_the_only_thing_added(where, declared, frequency, limit):
    plain = at(station(*where, kind=declared.get("kind", WIDE)), frequency)
    assert at(station(*where, **declared), frequency) == sorted([*plain, limit])


def test_where_a_chosen_row_does_not_hold():
    assert at(station(*HIGH, coexistence=["n2"]), 1885) == [(-13, 1000)]  # in the mask's range
    assert at(station("n28", (780, 10), coexistence=["n20"]), 800) == [(-13, 100)]
    near = station("n26", (864, 10), regional=["public_safety"])
    assert at(near, 858.92, "spurious") == []


@pytest.mark.parametrize(
    ("band", "carrier", "category"),
    [("n78", (3550, 20), "B2"), ("n20", (806, 20), "A"), ("n74", (1500, 20), "B1")],
)
def test_a_wide_area_mask_that_the_band_lacks(band, carrier, category):
    with pytest.raises(NotCovered, match=f"no mask for such a station in {band}") as caught:
        station(band, carrier, category=category)
    assert f"category {category}" not in caught.value.remedy
    assert "class wide_area with category" in caught.value.remedy
    assert station(band, carrier, kind=LOCAL, category=category).masks


@pytest.mark.parametrize(
    ("band", "low", "high", "beyond", "top"),
    [
        ("n38", 2570, 2620, 10, 5 * 2620),
        ("n40", 2300, 2400, 10, 12750),
        ("n41", 2496, 2690, 10, 5 * 2690),
        ("n77", 3300, 4200, 40, 5 * 4200),
        ("n78", 3300, 3800, 40, 5 * 3800),
        ("n79", 4400, 5000, 40, 5 * 5000),
    ],
)
def test_receiver_emissions_of_a_tdd_station(band, low, high, beyond, top):
    masks = station(band, (low + 10, 20)).rules["receiver"]
    assert [(*map(mhz, m.span_hz), m.limit_dbm(m.start_hz), m.bandwidth_hz) for m in masks] == [
        (30, 1000, -57, 100e3),
        (1000, low - beyond, -47, 1e6),
        (high + beyond, top, -47, 1e6),
    ]


def test_a_value_that_no_source_confirms_is_named_where_it_is_used():
    def repairs(where, tests, **declared):
        return [n.id for n in station(*where, **declared).notes_on(tests) if n.id[0] == "E"]

    assert repairs(LOW, ["oob"]) == repairs(HIGH, ["oob"], kind=LOCAL) == ["E1"]
    assert (repairs(HIGH, ["oob"]), repairs(HIGH, ["oob"], category="B2")) == (["E2"], ["E3"])
    assert repairs(HIGH, ["aclr", "intermod", "spurious"]) == ["E4", "E5"]
    page = (Path(__file__).parents[2] / "docs/3gpp.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| ([ER]\d+) \|", page) == list(standard().notes)


def test_no_spectrum_beside_any_carriers_is_left_unjudged():
    rng = random.Random(38104)
    for _ in range(150):
        band, entry = rng.choice(list(standard().bands.items()))
        low, high = mhz(entry.base.low_hz), mhz(entry.base.high_hz)
        carriers, edge = [], low + rng.choice([0, 0.3, 4])
        for _ in range(3):
            width = mhz(rng.choice(entry.bandwidths))
            if edge + width <= high:
                carriers.append((edge + width / 2, width, rng.choice([24, 35])))
                edge += width + rng.choice([0, 1, 2.5, 3, 5, 12, 20.5, 21, 45])
        carriers = carriers or [(low + 5, 10)]
        declared = {"kind": rng.choice([WIDE, WIDE, MEDIUM]), "category": rng.choice(["A", "B2"])}
        try:
            found = station(band, *carriers, **declared)
        except NotCovered:
            continue
        judged = [each.span_hz for each in (*found.masks, *found.transmitter.carriers)]
        assert without((9e3, entry.spurious_to), judged) == [], (band, carriers, declared)
