"""The shipped scenarios are what they claim. The limits here are the notice's."""

import numpy as np
import pytest
import yaml
from pytest import approx

from rfconform_sim import Simulator
from tests.sim.wire import setup

BASE_BANDS = [(773, 803), (860, 890), (945, 960), (1475.9, 1510.9), (1805, 1880), (2110, 2170)]
MOBILE_BANDS = [(718, 748), (815, 845), (900, 915), (1427.9, 1462.9), (1710, 1785), (1920, 1980)]
PROTECTED = [*BASE_BANDS, (2010, 2025), (3400, 4100), (4500, 4900)]
BASE_CHANNELS = {
    5: [(5, 4.5), (10, 4.5)],
    10: [(7.5, 4.5), (10, 9.36), (12.5, 4.5), (20, 9.36)],
    15: [(10, 4.5), (15, 4.5), (15, 14.22), (30, 14.22)],
    20: [(12.5, 4.5), (17.5, 4.5), (20, 19.08), (40, 19.08)],
}


def power(truth, center_mhz, width_mhz):
    return truth.power_dbm((center_mhz - width_mhz / 2) * 1e6, (center_mhz + width_mhz / 2) * 1e6)


def highest(truth, low_mhz, high_mhz, width_mhz):
    centers = np.arange(low_mhz + width_mhz / 2, high_mhz - width_mhz / 2 + 1e-6, width_mhz / 2)
    return power(truth, centers, width_mhz).max(initial=-300)


def margins(truth, center=2140.0, bandwidth=20, band=(2110, 2170)):
    """A base station's least margin in each test, in dB."""
    aclr, oob = [], []
    for side in (-1, 1):
        for offset, width in BASE_CHANNELS[bandwidth]:
            at = center + side * offset
            ratio = power(truth, at, width) - power(truth, center, bandwidth)
            aclr.append(max(-44.2 - ratio, -13 - highest(truth, at - width / 2, at + width / 2, 1)))
        edge = center + side * bandwidth / 2
        near = np.arange(0.05, 10.05, 0.05)
        limit = np.maximum(-5.5 - 1.4 * (near - 0.05), -12.5)
        oob.append((limit - power(truth, edge + side * near, 0.1)).min())
        far = sorted((edge + side * 10, band[side > 0] + side * 10.5))
        oob.append(-13 - highest(truth, *far, 1))
    general = max(highest(truth, 1, band[0] - 10, 1), highest(truth, band[1] + 10, 12750, 1))
    return {
        "aclr": min(aclr),
        "oob": min(oob),
        "spurious": -13 - general,
        "1900": -41 - highest(truth, 1890, 1915.7, 0.3),
        "2010": -52 - highest(truth, 2010, 2025, 1),
    }


def failed(truth):
    return {name for name, margin in margins(truth).items() if margin < 0}


def channels(bands):
    for low, high in bands:
        for bandwidth in (b for b in (5, 10, 15, 20) if b <= high - low):
            for center in (low + bandwidth / 2, high - bandwidth / 2):
                yield center, bandwidth, (low, high)


def test_healthy_base_station_is_well_clear_at_every_band_edge():
    sim = Simulator()
    for center, bandwidth, band in channels(BASE_BANDS):
        inward = 1 if center < sum(band) / 2 else -1
        interferer_hz = (center + inward * (bandwidth / 2 + 2.5)) * 1e6
        truth = sim.truth_for(setup((center, bandwidth)), interferer_hz, 0)
        assert power(truth, center, bandwidth) == approx(30, abs=0.01)
        assert min(margins(truth, center, bandwidth, band).values()) > 6, (center, bandwidth)


def test_healthy_mobile_is_well_clear_at_every_band_edge():
    sim = Simulator()
    for center, bandwidth, _ in channels(MOBILE_BANDS):
        truth = sim.truth_for(setup((center, bandwidth), rated_dbm=23))
        assert power(truth, center + np.array([-1, 1]) * bandwidth, bandwidth).max() < 23 - 45
        assert max(highest(truth, *band, 1) for band in PROTECTED) < -56, (center, bandwidth)
        assert highest(truth, 470, 710, 6) < -36


@pytest.mark.parametrize(
    ("name", "clauses"),
    [
        ("healthy", set()),
        ("reference", set()),
        ("marginal", set()),
        ("weak-isolation", set()),
        ("high-power", set()),
        ("overdriven", {"aclr"}),
        ("oob-spur", {"oob"}),
        ("harmonic", {"spurious"}),
        ("protected-band-spur", {"2010"}),
    ],
)
def test_each_scenario_fails_only_its_clause(name, clauses):
    assert failed(Simulator(name).truth()) == clauses


def test_weak_isolation_fails_under_the_interferer():
    truth = Simulator("weak-isolation").truth_for(None, 2157.5e6, 0)
    assert power(truth, 2160.5, 1) > -13 + 2


def test_reference_has_its_aclr_and_10_db_elsewhere():
    truth = Simulator("reference").truth_for(None, 2152.5e6, 0)
    assert power(truth, 2160, 19.08) - 30 == approx(-49, abs=0.2)
    assert min(margin for name, margin in margins(truth).items() if name != "aclr") > 10


def test_marginal_is_half_a_db_under_on_both_sides_and_meets_the_ratio():
    truth = Simulator("marginal").truth()
    assert [highest(truth, *side, 1) for side in ((2100, 2120), (2160, 2180))] == approx(
        [-13.5] * 2, abs=0.01
    )
    assert power(truth, np.array([2100, 2120, 2160, 2180]), 19.08).max() - 30 < -45.2


def test_failing_mobile_and_carriers_fail():
    mobile = Simulator("mobile-failing").truth()
    assert power(mobile, 1970, 19.095) - power(mobile, 1950, 20) > -29.2 + 1
    assert highest(mobile, 2010, 2025, 1) > -50 + 3
    pair = Simulator("multicarrier-failing").truth()
    for center in (2137.5, 2157.5):
        assert power(pair, center, 4.5) - 30 > -44.2 + 1
        assert highest(pair, center - 2.25, center + 2.25, 1) > -13 + 1


def test_only_the_reject_route_shows_the_protected_band_of_a_high_power_station(lab):
    bench = lab("high-power")
    assert bench.power_dbm(2010e6, 2011e6, attenuation=12) + 40 > -52 + 10
    assert not bench.overloaded()
    assert bench.open("switch").query(f"ROUT:CLOS {bench.bench['paths']['reject']['switch']};*OPC?")
    assert bench.power_dbm(2010e6, 2011e6, attenuation=10) + 12 < -52 - 10
    assert not bench.overloaded()


@pytest.mark.parametrize("name", Simulator.scenarios())
def test_every_scenario_has_its_own_description_and_a_bench_file(name):
    listed = Simulator.scenarios()
    assert list(listed.values()).count(listed[name]) == 1
    with Simulator(name, generator="anritsu") as sim:
        bench = sim.bench_file()
    assert yaml.safe_load(yaml.safe_dump(bench)) == bench
    assert (
        ("switch" in bench) == ("switch" in bench["paths"]["main"]) == ("reject" in bench["paths"])
    )
    assert ("second_generator" in bench) == ("second_interferer" in bench["paths"])
