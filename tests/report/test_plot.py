import math
import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfconform.report import axes
from rfconform.report.plot import plot
from rfconform.results import CarrierRecord, Curve
from tests.report import runs

CARRIERS = [CarrierRecord(2140e6, 20e6, 43.0)]


class Drawing:
    """A plot, read as a person reads it: against the labels of its axes."""

    def __init__(self, curves, checks=(), pitch=1):
        self.svg = ElementTree.fromstring(plot(curves, checks, CARRIERS, 800, pitch))
        across, up = (
            [(float(t.text.replace("−", "-")), t) for t in group if t.text[-1].isdigit()]
            for group in self.svg.iter("g")
        )
        self.across = [(float(label.get("x")), mhz) for mhz, label in across]
        self.up = sorted((float(label.get("y")) - 3.5, dbm) for dbm, label in up)

    def mhz(self, x):
        return self._read(x, self.across)

    def dbm(self, y):
        return self._read(y, self.up)

    @staticmethod
    def _read(at, labels):
        pairs = list(pairwise(labels))
        (a, low), (b, high) = next((pair for pair in pairs if at <= pair[1][0]), pairs[-1])
        return low + (at - a) / (b - a) * (high - low)

    def paths(self, style):
        found = self.svg.findall(f"path[@class='{style}']")
        return [[float(n) for n in re.findall(r"-?[\d.]+", path.get("d"))] for path in found]

    def points(self, style):
        drawn = self.svg.find(f"path[@class='{style}']").get("d")
        pairs = re.findall(r"([\d.]+) ([\d.]+)", drawn)
        return [(self.mhz(float(x)), self.dbm(float(y))) for x, y in pairs]


def drawing(kind, interferer_hz=None, **options):
    checks, curves = runs.measured(drive_db=5)
    return Drawing(
        [c for c in curves if (c.kind, c.interferer_hz) == (kind, interferer_hz)],
        [c for c in checks if (c.kind or c.test, c.interferer_hz) == (kind, interferer_hz)],
        **options,
    )


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    st.lists(st.tuples(st.floats(0, 13e9), st.floats(-150, 50)), min_size=1, max_size=60),
    st.sampled_from([1, 8, 200]),
)
def test_thinning_leaves_a_point_as_high_beside_each(points, pitch):
    hz, dbm = zip(*sorted(points), strict=True)
    axis = axes.stretched([9e3, 30e6, 2010e6, 2025e6, 12.75e9], 0, 800)
    kept = axes.peaks(hz, dbm, axis, pitch)
    for at, level in points:
        near = [n for n in kept if abs(axis.position(hz[n]) - axis.position(at)) <= pitch + 1e-6]
        assert max(dbm[n] for n in near) >= level


def test_a_harmonic_of_one_point_survives_the_coarsest_plot():
    points = drawing("spurious", pitch=8).points("level")
    assert len(points) < 150
    mhz, dbm = max(points, key=lambda point: point[1])
    assert (mhz, dbm) == (pytest.approx(4280, abs=53), pytest.approx(-19, abs=0.1))


def test_a_narrow_range_can_be_seen():
    drawn = drawing("spurious")
    at = {mhz: x for x, mhz in drawn.across}
    assert at[2025] - at[2010] > 20
    low = [mhz for mhz, dbm in drawn.points("limit") if abs(dbm + 52) < 0.1]
    assert low == pytest.approx([2010, 2025], abs=0.1)


def test_the_carrier_the_hole_and_the_failures_are_where_they_were():
    drawn = drawing("oob", 2122.5e6)
    for style, span in (("carrier", [2130, 2150]), ("hole", [2120, 2125])):
        [(left, _, right, *_)] = drawn.paths(style)
        assert [drawn.mhz(left), drawn.mhz(right)] == pytest.approx(span, abs=0.05)
    marks = sorted((drawn.mhz(x), drawn.dbm(y)) for x, y, *_ in drawn.paths("mark FAIL"))
    assert [mhz for mhz, _ in marks] == pytest.approx([2119.5, 2160.5], abs=0.3)
    assert all(-13 < dbm < -12 for _, dbm in marks)
    assert max(dbm for _, dbm in drawn.points("limit")) == pytest.approx(-5.5, abs=0.05)


def test_a_channel_is_a_bar_of_its_width_and_level():
    check = runs.check(
        test="aclr", unit="dBc", value=-49, limit=-44.2, frequency_hz=2160e6, bandwidth_hz=19.08e6
    )
    narrow = Curve("aclr", 4.5e6, [2160e6], [-12.0], [-1.2])
    drawn = Drawing([narrow, Curve("aclr", 19.08e6, [2160e6], [-6.0], [-1.2])], [check])
    left, _, top, right, _ = drawn.paths("channel")[0]
    found = [drawn.mhz(left), drawn.mhz(right), drawn.dbm(top)]
    assert found == pytest.approx([2150.46, 2169.54, -6], abs=0.05)
    [(_, y, *_)] = drawn.paths("mark PASS")
    assert drawn.dbm(y) == pytest.approx(-6, abs=0.05)


def test_a_channel_cut_by_the_interferer_keeps_its_mark():
    check = runs.check(
        unit="dBc", value=-49, limit=-44.2, frequency_hz=2160e6, bandwidth_hz=19.08e6
    )
    drawn = Drawing([Curve("aclr", 14.54e6, [2162.27e6], [-6.0], [-1.2])], [check])
    [(_, y, *_)] = drawn.paths("mark PASS")
    assert drawn.dbm(y) == pytest.approx(-6, abs=0.05)


def test_a_range_that_was_not_measured_is_shaded():
    missing = runs.undecided(runs.check(start_hz=8e9, stop_hz=12.75e9))
    drawn = Drawing([Curve("spurious", 1e6, [3e9, 8e9], [-40, -41], [-13, -13])], [missing])
    [(left, _, right, *_)] = drawn.paths("doubt")
    assert [drawn.mhz(left), drawn.mhz(right)] == pytest.approx([8000, 12750], abs=5)


def test_levels_that_are_not_numbers_are_left_out():
    curve = Curve("spurious", 1e6, [3e9, 4e9, 5e9], [-math.inf, -30.0, math.nan], [-13.0] * 3)
    points = Drawing([curve], [runs.check(value=math.nan)]).points("level")
    assert points == [pytest.approx((4000, -30), abs=2)]
    assert plot([Curve("oob", 1e6, [], [], [])], [], CARRIERS, 800, 1) == ""
