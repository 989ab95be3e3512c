import pytest

from rfconform import InputError, load_plan
from tests.support import carrier, plan_file


def cases(folder, station="base", **campaign):
    return load_plan(plan_file(folder, station=station, carriers=None, campaign=campaign)).cases


def test_low_mid_and_high_channels_touch_the_band_s_edges_and_its_middle(tmp_path):
    made = cases(
        tmp_path,
        bands=["n74", "n8"],
        bandwidths=["15 MHz", "20 MHz"],
        channels=["low", "mid", "high"],
    )
    assert {case.name: case.carriers[0].center_hz / 1e6 for case in made} == {
        "n74 15MHz low": 1483.4,
        "n74 15MHz mid": 1493.4,
        "n74 15MHz high": 1503.4,
        "n74 20MHz low": 1485.9,
        "n74 20MHz mid": 1493.4,
        "n74 20MHz high": 1500.9,
        "n8 15MHz low": 952.5,
    }


def test_a_mobile_takes_the_uplink_and_a_band_goes_by_its_alias(tmp_path):
    (case,) = cases(tmp_path, "mobile", bands=["N18"], bandwidths=["10 MHz"])
    assert (case.name, case.carriers[0].center_hz) == ("n26 10MHz mid", 830e6)


def test_listed_cases_are_crossed_with_the_ports_and_conditions_that_they_leave_open(tmp_path):
    listed = [
        {"carriers": [carrier(2140, 20)]},
        {
            "name": "boost",
            "carriers": [carrier(875, 10)],
            "rated_power": "2 W",
            "port": "B",
            "condition": "hot",
        },
    ]
    made = cases(
        tmp_path,
        cases=listed,
        ports=["A", "B"],
        conditions={"cold": {}, "hot": {"temperature": "50 C"}},
    )
    assert [case.name for case in made] == [
        "n1 20MHz@2140 A cold",
        "n1 20MHz@2140 B cold",
        "n1 20MHz@2140 A hot",
        "boost B hot",
        "n1 20MHz@2140 B hot",
    ]
    assert (made[3].settings, made[3].carriers[0].power_dbm) == (
        {"temperature": "50 C"},
        pytest.approx(33.01, abs=0.01),
    )


@pytest.mark.parametrize(
    ("campaign", "words"),
    [
        ({"bands": ["n2"]}, "no band 'n2'"),
        ({"bands": ["n8"], "bandwidths": ["20 MHz"]}, "none of the bandwidths fits"),
        ({"bands": ["n1"], "bandwidths": ["7 MHz"]}, "no bandwidth of 7 MHz"),
        ({"ports": ["A"]}, "no carriers"),
        ({"cases": [{"carriers": [carrier(2140, 20)]}] * 2}, "two cases are named"),
        ({"cases": [{"carriers": [carrier(2140, 20)], "condition": "hot"}]}, "no condition"),
        ({"bands": ["n1"], "ports": [f"P{n}" for n in range(2501)]}, "limit of 10,000"),
    ],
)
def test_a_campaign_that_makes_no_sense_is_refused(campaign, words, tmp_path):
    with pytest.raises(InputError, match=words):
        cases(tmp_path, **campaign)
