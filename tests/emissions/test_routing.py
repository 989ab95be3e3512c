from dataclasses import replace

import pytest

from rfconform.emissions.routing import route_range
from rfconform.limits.requirements import Carrier
from rfconform.sweeps.receive_path import input_dbm
from tests.emissions.analyzer import ABILITIES, path, route, row

MACRO = (Carrier(2140e6, 20e6, 46.0),)
MAIN = path(40.0, carriers=MACRO)
NOTCH = {9e3: 12.0, 2060e6: 12.0, 2110e6: 70.0, 2170e6: 70.0, 2220e6: 12.0, 3e9: 12.0}
REJECT = path(NOTCH, carriers=MACRO, name="reject")


def placed(scan_range, *paths):
    return [
        (part.low_hz / 1e6, part.high_hz / 1e6, getattr(where, "cause", None) or where.route.name)
        for part, where in route_range(scan_range, paths)
    ]


def test_the_floor_is_the_analyzer_s_noise_plus_attenuation_plus_loss():
    analyzer = path(40.0, replace(ABILITIES, noise_dbm_hz=-150), (Carrier(2140e6, 20e6, 43.0),))
    assert analyzer.residual_dbm(2017e6, 1e6, 10) == pytest.approx(-40)
    assert analyzer.input_dbm == pytest.approx(3)


def test_the_attenuation_falls_only_for_a_row_that_needs_it_and_keeps_the_mixer_linear():
    analyzer = path()
    assert analyzer.attenuation_for(row(limit_dbm=-13)) == analyzer.usual_attenuation_db
    assert analyzer.attenuation_for(row()) == 14 < analyzer.usual_attenuation_db
    assert path(preamp=True).attenuations_db[0] == 34


def test_a_loss_that_is_unknown_at_the_carrier_is_taken_at_its_least():
    assert input_dbm(route({3e9: 11.0, 13e9: 13.0}), MACRO) == pytest.approx(35)


def test_the_main_route_is_kept_unless_another_is_needed():
    assert placed(row(limit_dbm=-13), MAIN, REJECT) == [(2010, 2025, "main")]
    assert placed(row(), MAIN, REJECT) == [(2010, 2025, "reject")]


def test_routes_share_a_row_and_overlap_by_one_band():
    low, high = path({9e3: 22.0, 5e9: 23.0}), path({2e9: 22.0, 13e9: 24.0}, name="high")
    assert placed(row(1e9, 12e9, limit_dbm=-13), low, high) == [
        (1e3, 5e3, "main"),
        (4999, 12e3, "high"),
    ]


def test_what_no_route_reaches_has_its_cause():
    whole = row(1e9, 12e9, limit_dbm=-13)
    assert placed(whole, path({9e3: 22.0, 6e9: 23.0})) == [
        (1e3, 6e3, "main"),
        (5999, 12e3, "path"),
    ]
    short = path(abilities=replace(ABILITIES, max_hz=7e9, ac_coupled_below_hz=10e6))
    assert placed(whole, short) == [(1e3, 7e3, "main"), (6999, 12e3, "range")]
    low = row(150e3, 30e6, 10e3, -13)
    assert placed(low, short) == [(0.15, 10.01, "coupling"), (10, 30, "main")]
