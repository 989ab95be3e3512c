import pytest

from rfconform.analysis import channel_power
from rfconform.limits.requirements import Carrier
from rfconform.plan.load import load_plan
from rfconform.procedures.procedure import CarrierReadings
from rfconform.procedures.registry import PROCEDURES, carrier_problem
from tests.emissions.analyzer import CARRIER, spectrum

POWER, OBW = PROCEDURES["power"], PROCEDURES["obw"]
BASE, MOBILE = (load_plan(name).cases[0].requirements for name in ("demo", "mobile-n1"))


def sent(center_mhz=2140, width_mhz=19.08, level_dbm=30):
    block = (center_mhz - width_mhz / 2) * 1e6, (center_mhz + width_mhz / 2) * 1e6, level_dbm
    return spectrum(2120e6, 2160e6, 100e3, blocks=[block], floor_dbm_hz=-120)


@pytest.mark.parametrize(
    ("signal", "there"),
    [
        ({}, True),
        ({"center_mhz": 2140.3}, False),
        ({"width_mhz": 9.36}, False),
        ({"level_dbm": 5}, False),
    ],
)
def test_a_carrier_must_be_where_the_plan_puts_it(signal, there):
    assert (
        channel_power.missing_carrier(sent(**signal), CARRIER, fills_channel=True) is None
    ) == there


def test_a_partial_allocation_may_sit_anywhere_in_its_channel():
    assert channel_power.missing_carrier(sent(2131, 0.18), CARRIER, fills_channel=False) is None


@pytest.mark.parametrize(
    ("requirements", "share", "verdict"),
    [
        *((BASE, share, "PASS") for share in (0.531, 1.869)),
        *((BASE, share, "FAIL") for share in (0.529, 1.871)),
        (MOBILE, 0.211, "PASS"),
        (MOBILE, 0.209, "FAIL"),
    ],
)
def test_antenna_power_has_the_regulations_tolerance(requirements, share, verdict):
    from math import log10

    (carrier,) = requirements.transmitter.carriers
    read_dbm = carrier.power_dbm + 10 * log10(share)
    check = next(POWER.checks(requirements, CarrierReadings(read_dbm, 1e4)))
    assert (check.verdict, check.source) == (verdict, "regulations")
    weak = carrier_problem(requirements, carrier, read_dbm)
    assert bool(weak) == (verdict == "FAIL" and share < 1)


@pytest.mark.parametrize(
    ("width_mhz", "verdict"), [(19.08, "PASS"), (20.1, "PASS"), (20.3, "FAIL")]
)
def test_a_flat_block_occupies_99_percent_of_its_width(width_mhz, verdict):
    (check,) = OBW.checks(BASE, CarrierReadings(spectrum=lambda *_: sent(width_mhz=width_mhz)))
    assert (check.verdict, check.limit) == (verdict, 20e6)
    assert check.value == pytest.approx(0.99e6 * width_mhz, abs=5e3)


def test_carriers_that_touch_are_one_block_and_a_gap_is_shared():
    three = [Carrier(mhz * 1e6, 10e6, 25) for mhz in (2115, 2125, 2141)]
    assert OBW.carrier_spans(three) == [((2100e6, 2133e6), 100e3), ((2133e6, 2151e6), 100e3)]
