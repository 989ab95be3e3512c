from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfconform.emissions.prescan_rbw import Guarantee, prescan_requests
from rfconform.limits.intervals import without
from rfconform.limits.scan_ranges import scan_ranges_of
from rfconform.plan.load import load_plan
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.expand import expand
from rfconform.standards.load import the_notice
from rfconform.sweeps.planner import SweepRequest, plan_sweeps
from tests.emissions.analyzer import ABILITIES, path
from tests.standards.test_properties import transmitters

FEW_POINTS = replace(ABILITIES, points=[1001, 2001, 5001, 10001])


def sweeps(*requests, abilities=ABILITIES, **keys):
    return [each.sweep for each in plan_sweeps(requests, path(abilities=abilities), **keys)]


def request(low_mhz, high_mhz, rbw_hz=1e6, dwell_s=0.0, attenuation_db=20, **keys):
    return SweepRequest(low_mhz * 1e6, high_mhz * 1e6, 1e6, rbw_hz, dwell_s, attenuation_db, **keys)


@pytest.mark.parametrize(("high_mhz", "count"), [(5999, 1), (6000, 2), (10998, 2), (11000, 3)])
def test_a_range_is_split_where_two_points_per_rbw_no_longer_fit(high_mhz, count):
    made = sweeps(request(1000, high_mhz), abilities=FEW_POINTS)
    assert len(made) == count
    assert (made[0].start_hz, made[-1].stop_hz) == (1e9, high_mhz * 1e6)
    assert all(a.stop_hz - b.start_hz >= 1e6 for a, b in zip(made, made[1:], strict=False))  # noqa: RUF007


def test_the_sweep_time_gives_the_samples_asked_for():
    (sweep,) = sweeps(request(2010, 2025, rbw_hz=350e3, dwell_s=1900 / 1e6))
    assert sweep.rbw_hz == 300e3
    assert sweep.rbw_hz * sweep.sweep_time_s / 15 == pytest.approx(1900, rel=0.001)


def test_a_sweep_is_shared_only_where_that_is_quicker():
    assert len(sweeps(request(1000, 1500), request(1500, 2000))) == 1
    assert len(sweeps(request(1000, 1500), request(1500, 1510, rbw_hz=10e3))) == 2
    assert len(sweeps(request(1000, 1500), request(1500, 2000, attenuation_db=10))) == 2
    assert len(sweeps(request(1000, 1500), request(1500, 2000, alone=True))) == 2


def test_a_sweep_crosses_what_nobody_asked_for_only_where_that_is_quick():
    for dwell_s, count in (0.0, 1), (0.01, 2):
        apart = request(1000, 1030, dwell_s=dwell_s), request(1060, 1090, dwell_s=dwell_s)
        assert len(sweeps(*apart)) == count


def test_a_slow_sweep_is_cut_so_that_the_carrier_is_checked_each_second():
    made = sweeps(request(1000, 2000, dwell_s=0.01))
    assert len(made) == 11 and max(sweep.sweep_time_s for sweep in made) <= 1


def test_the_attenuator_moves_once():
    requests = [
        request(mhz, mhz + 10, attenuation_db=db)
        for mhz, db in ((1e3, 10), (2e3, 20), (3e3, 10), (4e3, 20))
    ]
    assert [sweep.attenuation_db for sweep in sweeps(*requests, now_db=20)] == [20, 10]


@settings(max_examples=40, derandomize=True, database=None, deadline=None)
@given(transmitters(), st.sampled_from([ABILITIES, FEW_POINTS]), st.booleans(), st.integers(0, 12))
def test_the_sweeps_hold_every_band_and_nothing_is_judged_over_a_signal(
    transmitter, abilities, fast, pick
):
    requirements = expand(the_notice(), transmitter)
    interferers = (
        PROCEDURES["intermod"].interferers(requirements) if "intermod" in requirements.rules else []
    )
    exclusions = interferers[pick].exclusions_hz if pick < len(interferers) else []
    analyzer = path(abilities=abilities, carriers=transmitter.carriers)
    rules = (*requirements.channels, *requirements.masks)
    ranges = {
        rule: scan_ranges_of(rule, requirements, exclusions, (), 1e6 * bool(exclusions))
        for rule in rules
    }
    requests = [
        each
        for parts in ranges.values()
        for scan_range in parts
        for each in prescan_requests(
            scan_range, analyzer, analyzer.attenuation_for(scan_range), Guarantee(0.01 * (not fast))
        )
    ]
    made = [each.sweep for each in plan_sweeps(requests, analyzer)]
    for sweep in made:
        assert sweep.rbw_hz in abilities.rbws_hz and sweep.points in abilities.points
        assert (sweep.stop_hz - sweep.start_hz) / (sweep.points - 1) <= sweep.rbw_hz / 2

    for rule, parts in ranges.items():
        judged = [
            span for each in parts for span in without((each.low_hz, each.high_hz), each.exclusions)
        ]
        for low_hz, high_hz in without(rule.span_hz, [*judged, *exclusions]):
            assert exclusions and high_hz - low_hz < max(rule.bandwidth_hz, 1e6)
        for low_hz, high_hz in judged:
            for span in (*exclusions, *(carrier.span_hz for carrier in transmitter.carriers)):
                assert min(high_hz, span[1]) - max(low_hz, span[0]) < 0.01
        for scan_range in parts:
            half_hz = scan_range.width_hz / 2 - 0.01
            # In 10 ms the filter may move by 1.7 RBW.
            usable = [
                s
                for s in made
                if fast or (s.stop_hz - s.start_hz) / s.sweep_time_s <= 170 * s.rbw_hz
            ]
            held = [(sweep.start_hz + half_hz, sweep.stop_hz - half_hz) for sweep in usable]
            first_hz, last_hz = scan_range.centers_hz
            assert not without(
                (first_hz - 0.005, last_hz + 0.005), [s for s in held if s[0] < s[1]]
            )


def test_the_rbw_widens_with_the_distance_from_the_carrier():
    requirements = load_plan("demo").cases[0].requirements
    first = next(mask for mask in requirements.masks if mask.span_hz[0] == 2150e6)
    (scan_range,) = scan_ranges_of(first, requirements)
    requests = prescan_requests(scan_range, path(), 20, Guarantee(0.01))
    assert [each.rbw_hz for each in requests] == [100e3, 100e3, 300e3]
    for each in requests:  # the carrier ends at 2149.54 MHz; 2.3 RBW away, it is 64 dB down
        assert each.low_hz - 2149.54e6 > 2.3 * each.rbw_hz
