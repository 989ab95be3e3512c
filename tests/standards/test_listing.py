import json

from rfconform.standards.listing import as_json
from tests.standards.support import base, mobile


def holds(entries, **expected):
    return any(expected.items() <= entry.items() for entry in entries)


def test_public_shape():
    tests = ["aclr", "oob", "spurious", "intermod"]
    listing = json.loads(json.dumps(as_json(base((2140, 20)), [2151.05e6, 2140e6], tests)))
    assert holds(
        listing["channels"],
        clause="1.1(1)",
        center_hz=2160e6,
        bandwidth_hz=19.08e6,
        limit_dbc=-44.2,
        reference_hz=[2140e6],
    )
    masks = listing["masks"]
    assert holds(masks, test="oob", clause="4.1", start_hz=2155.05e6, stop_hz=2160.05e6)
    assert holds(masks, stop_hz=2129.95e6, start_limit_dbm=-12.5, stop_limit_dbm=-5.5)
    assert holds(masks, test="spurious", clause="5.1", name="2010–2025 MHz", bandwidth_hz=1e6)
    assert 2152.5e6 in listing["interferers_hz"]
    assert listing["intermod"]["level_dbm"] == 23 - 30
    beside, on_the_carrier = listing["at"]
    assert beside["frequency_hz"] == 2151.05e6
    assert holds(beside["limits"], test="oob", clause="4.1", bandwidth_hz=100e3, limit_dbm=-6.9)
    assert on_the_carrier == {"frequency_hz": 2140e6, "limits": []}


def test_only_the_named_tests_are_listed():
    listing = as_json(base((1840, 20)), [1851e6], ["spurious", "frame"])
    assert listing["channels"] == listing["interferers_hz"] == listing["at"][0]["limits"] == []
    assert {mask["test"] for mask in listing["masks"]} == {"spurious"}
    assert [note["id"] for note in listing["notes"]] == ["E3", "R6", "R8"]
    assert listing.keys() & {"frame", "power", "obw", "intermod"} == {"frame"}


def test_intermodulation_lists_what_it_judges_again():
    listing = as_json(base((2140, 20)), [], ["intermod"])
    assert len(listing["channels"]) == 8
    assert {mask["test"] for mask in listing["masks"]} == {"oob", "spurious"}


def test_a_mobile_has_its_own_clauses_and_no_interferer():
    listing = as_json(mobile((1950, 20)), [], ["oob", "spurious", "intermod"])
    assert listing["channels"] == listing["interferers_hz"] == []
    assert {mask["clause"] for mask in listing["masks"]} == {"4.2", "5.2"}
