"""What holds for any transmitter that the notice covers."""

from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from rfconform.standards.expand import expand
from tests.standards.support import BANDS, added, at, hz, limits, mhz, notice, transmitter

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@st.composite
def transmitters(draw, stations=("base", "mobile"), least_carriers=1):
    """Carriers on a raster of 50 kHz, with the gaps and margins where rules change made likely."""
    station = draw(st.sampled_from(stations))
    low, high = (round(20 * edge) for edge in draw(st.sampled_from([*BANDS[station].values()])))
    widths = [100] * least_carriers
    for _ in range(draw(st.integers(0, 3))):
        widths.append(draw(st.sampled_from([100, 200, 300, 400])))
    widths = draw(st.permutations(widths[draw(st.integers(0, len(widths) - least_carriers)) :]))
    near_a_step = st.builds(
        int.__add__, st.sampled_from([0, 100, 200, 300, 400]), st.integers(0, 25)
    )
    carriers, start = [], low
    for width in widths:
        space = max(draw(near_a_step | st.integers(0, 600)), station == "mobile" and bool(carriers))
        if not carriers:
            space = min(space, high - low - width)
        if space >= 0 and start + space + width <= high:
            carriers.append(((start + space + width / 2) / 20, width / 20))
            start += space + width
    if draw(st.booleans()):  # the same, from the top of the band
        carriers = [((low + high) / 20 - center, bw) for center, bw in reversed(carriers)]
    return transmitter(station, *(carriers or [(low / 20 + 2.5, 5)]))


@SEEDED
@given(transmitters() | transmitters(least_carriers=2), st.booleans())
def test_no_hole_nothing_over_a_carrier_and_unique_names(tx, rrc):
    found = expand(notice(), tx, rrc=rrc)
    carriers = [carrier.span_hz for carrier in tx.carriers]
    judged = [each.span_hz for each in (*found.masks, *found.channels)]
    if found.rules.get("intermod"):
        positions = found.rules["intermod"].positions
        judged += [(each.center_hz - 2.5e6, each.center_hz + 2.5e6) for each in positions]
    for low, high in judged:
        assert low < high
        assert all(high <= start or stop <= low for start, stop in carriers)

    # A base station's mask starts at Δf 0.05, so a gap under 100 kHz has no limit.
    slits = [(a[1], b[0]) for a, b in pairwise(carriers) if b[0] - a[1] < 100e3]
    spans = [mask.span_hz for mask in found.masks] + carriers
    reached = 9e3
    for low, high in sorted(spans + (slits if tx.station == "base" else [])):
        assert low <= reached
        reached = max(reached, high)
    assert (min(spans)[0], reached) == (9e3, 12.75e9)

    for named in (found.masks, found.channels):
        assert len({each.name for each in named}) == len(named)
        assert {each.source for each in named} == {"notice"}
    for mask in found.masks:
        assert mask.inside or mask.test == "oob"
        if mask.inside and mask.test == "oob":
            assert mask.stop_hz - mask.start_hz < mask.bandwidth_hz


def base_limit(offset, low_band):
    """Clause 4.1 in 100 kHz, for one carrier."""
    if offset < 5.05:
        return -5.5 - 1.4 * (offset - 0.05)
    return -12.5 if offset < 10.05 else -13 if low_band else -23


@SEEDED
@given(transmitters(["base"]) | transmitters(["base"], least_carriers=2), st.integers(0, 36))
def test_base_mask_equals_the_clause_point_by_point(tx, phase):
    found = expand(notice(), tx)
    low, high = BANDS["base"][found.band]
    spans = [carrier.span_hz for carrier in tx.carriers]
    for step in range(round(20 * (low - 10)) + 1 + phase, round(20 * (high + 10)), 37):
        here = hz(step / 20)
        if any(start <= here <= stop for start, stop in spans):
            continue
        below = [mhz(here - stop) for _, stop in spans if stop < here][-1:]
        offsets = below + [mhz(start - here) for start, _ in spans if start > here][:1]
        if min(offsets) < 10.05:
            expected = (added(*(base_limit(offset, high < 1000) for offset in offsets)), 100)
        elif high < 1000 or min(offsets) >= 10.5:
            expected = (-13, 100 if high < 1000 else 1000)
        else:
            continue
        assert at(found, step / 20) == limits(expected)


def mobile_limit(offset, bw):
    """Clause 4.2 for a band of 1 MHz whose near edge is there."""
    steps = [(5, -8.5), (max(bw, 6), -11.5), (bw + 5, -23.5)]
    return next((limit for end, limit in steps if offset < end), None)


@SEEDED
@given(transmitters(["mobile"], least_carriers=2), st.integers(0, 10))
def test_mobile_gap_has_the_laxer_mask_point_by_point(tx, phase):
    found = expand(notice(), tx)
    for lower, upper in pairwise(tx.carriers):
        start, stop = lower.span_hz[1] + 1.5e6, upper.span_hz[0] - 1.5e6
        for here in range(int(start) + 25_000 + phase * 50_000, int(stop), 550_000):
            each = [
                mobile_limit(mhz(abs(here - c.center_hz) - c.bandwidth_hz / 2) - 0.5, bw)
                for c in tx.carriers
                for bw in [mhz(c.bandwidth_hz)]
            ]
            laxest = max((limit for limit in each if limit is not None), default=None)
            assert at(found, mhz(here), "oob") == ([] if laxest is None else [(laxest, 1000)])
