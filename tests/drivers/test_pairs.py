"""One plan gives one result, whoever made the instruments and however they are connected."""

from itertools import product

import pytest

from tests.drivers.simulated import GENERATORS
from tests.support import carrier, simulate

PLAN = {
    "carriers": [carrier(2120, 20)],  # at the band's edge, so the interferer has three positions
    "tests": ["aclr", "oob", "spurious", "intermod"],
}
SCENARIO = {
    "extends": "reference",
    "transmitter": {
        "spurs": [
            # Or the outer channels would show each analyzer's own noise, 25 dB under the limit.
            {"frequency": "2120 MHz", "width": "110 MHz", "level": "-15 dBm"},
            {"frequency": "1900 MHz", "level": "-39.5 dBm"},  # 1.5 dB over -41 dBm
            {"frequency": "3000 MHz", "width": "4 MHz", "level": "-8.5 dBm"},  # -14.5 dBm/MHz
        ]
    },
}
BENCHES = [
    *product(["keysight", "rs-fsw", "anritsu"], GENERATORS, ["socket"]),
    ("rs-fsv", "rs", "socket"),
    ("rs-fsv3000", "rs", "socket"),
    ("keysight", "keysight", "hislip"),
    ("keysight", "keysight", "vxi11"),
]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pairs")
    return {
        bench: simulate(
            folder,
            SCENARIO,
            plan=PLAN,
            sim={
                "seed": seed,
                **dict(zip(("analyzer", "generator", "transport"), bench, strict=True)),
            },
        )
        for seed, bench in enumerate(BENCHES)
    }


def test_the_tone_and_the_plateau_read_as_they_were_made(runs):
    for bench, run in runs.items():
        tone = run.check(test="spurious", limit=-41)
        (plateau,) = (each for each in run.checks(test="spurious") if each.stop_hz == 12.75e9)
        assert (tone.verdict, plateau.verdict) == ("FAIL", "PASS"), bench
        assert tone.value == pytest.approx(-39.5, abs=0.3), bench
        assert plateau.value == pytest.approx(-14.52, abs=0.3), bench


def test_the_verdicts_are_the_same(runs):
    first, *others = (
        {check.key: check.verdict for check in run.results.checks} for run in runs.values()
    )
    assert len({key[-1] for key in first} - {None}) == 3
    assert set(first.values()) <= {"PASS", "FAIL", "NOT_APPLICABLE"}
    for bench, verdicts in zip(BENCHES[1:], others, strict=True):
        assert verdicts == first, bench


def test_aclr_and_the_values_near_a_limit_agree(runs):
    values, compared = {}, set()
    for bench, run in runs.items():
        for check in run.results.checks:
            values.setdefault(check.key, {})[bench] = check.value
            if check.test == "aclr" or (check.margin_db is not None and abs(check.margin_db) <= 3):
                compared.add(check.key)
    assert {key[1] for key in compared} >= {"aclr", "spurious", "intermod"}
    spreads_db = {key: max(values[key].values()) - min(values[key].values()) for key in compared}
    assert {key: values[key] for key, db in spreads_db.items() if db > 0.3} == {}


def test_no_error_queue_is_left_with_an_entry(runs):
    assert {bench: run.sim.errors for bench, run in runs.items() if run.sim.errors} == {}
