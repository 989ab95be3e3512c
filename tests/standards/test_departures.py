"""A lab's file is conformance to the notice only while nothing in it is laxer."""

import pytest

from rfconform.standards.departures import compare
from rfconform.standards.expand import expand
from tests.standards.support import at, lab, notice, transmitter

TRANSMITTERS = {
    "base": transmitter("base", (2120, 10), (2140, 10)),
    "mobile": transmitter("mobile", (730, 10)),
}


def compared(folder, where, value):
    keys = where.split("/")
    text = "".join(f"{{{key}: " for key in keys[1:]) + value + "}" * len(keys[1:])
    tx = TRANSMITTERS["mobile" if keys[0] == "mobile" else "base"]
    return compare(lab(folder, f"{keys[0]}: {text}"), tx)


def test_the_notice_and_a_copy_of_it_differ_in_nothing(tmp_path):
    copy = lab(tmp_path, "")
    for tx in TRANSMITTERS.values():
        assert compare(notice(), tx) == compare(copy, tx, rrc=True) == ([], [])


@pytest.mark.parametrize(
    ("where", "value", "words"),
    [
        (
            "base/spurious/carve_outs/2010-2025/limit",
            "-51.9 dBm",
            "Clause 5.1, 2010–2025 MHz: -51.9 dBm / 1 MHz, where the notice has -52 dBm / 1 MHz.",
        ),
        ("base/spurious/carve_outs/2010-2025/per", "100 kHz", "-52 dBm / 100 kHz, where"),
        ("base/spurious/carve_outs/2010-2025/to", "2024 MHz", "in 2024–2025 MHz: -13 dBm"),
        ("base/spurious/general/from 1 GHz/under", "6 GHz", "12.75 GHz: -13 dBm / 1 MHz is left"),
        ("base/spurious_beyond_band", "20 MHz", "in 2180–2190 MHz: -13 dBm / 1 MHz is left out"),
        ("base/oob/rows/0.05-5.05", "{limit: -6 dBm, falls_per_mhz: 1 dB}", "-6 to -11 dBm"),
        ("base/oob/rows/5.05-10.05/limit", "-12 dBm", "-12 dBm / 100 kHz, where"),
        ("mobile/spurious/additional/note 3", "null", "-26.2 dBm / 6 MHz is left out"),
        ("mobile/spurious/harmonics/note 7/widened_by", "2 MHz", "-30 dBm / 1 MHz, where"),
        ("base/aclr/limit", "-44 dBc", "-44 dBc or -13 dBm / 1 MHz, where"),
        ("base/aclr/absolute", "-12 dBm", "-12 dBm"),
        ("mobile/aclr/absolute_per", "1 MHz", "-50 dBm / 1 MHz, where"),
        (
            "base/aclr/rows/BW 10 at 20",
            "null",
            "+20 MHz / 9.36 MHz, carrier 2: the channel is left",
        ),
        ("base/aclr/gap_rows/gap 5-10 at 2.5/width", "4 MHz", "the channel is left out"),
        ("base/intermod", "null", "intermodulation is left out"),
        ("base/intermod/level", "-31 dBc", "-31 dBc in place of -30 dBc"),
        ("base/intermod/width", "1 MHz", "width is 1 MHz"),
        ("base/intermod/least_remainder", "2 MHz", "is 2 MHz in place of 1 MHz"),
        ("bands/n1/interferers/to", "2155 MHz", "at 2157.5 MHz is left out"),
        ("base/power/above", "100 %", "+3.0103"),
        ("base/power/below", "50 %", "-3.0103"),
        ("mobile/power/max_rated", "null", "unlimited"),
        ("frame/frame", "9 ms", "9 ms"),
        ("frame/slots", "[1 ms, 0.125 ms]", "0.125 ms"),
        ("obw/share", "98 %", "98 % in place of 99 %"),
    ],
)
def test_laxer_is_a_departure(tmp_path, where, value, words):
    overrides, departures = compared(tmp_path, where, value)
    assert words in " ".join(departures)
    assert set(departures) <= set(overrides)


@pytest.mark.parametrize(
    ("where", "value", "words"),
    [
        ("base/spurious/carve_outs/2010-2025/per", "2 MHz", "-52 dBm / 2 MHz"),
        ("base/spurious/carve_outs/2010-2025/to", "2030 MHz", "2010–2030 MHz"),
        ("base/spurious/general/from 1 GHz/under", "26 GHz", "26 GHz"),
        ("base/oob/rows/0.05-5.05/limit", "-7 dBm", "-7 to -14 dBm / 100 kHz"),
        ("mobile/spurious/harmonics/note 7", "null", "3400–4100 MHz"),
        ("base/aclr/limit", "-45 dBc", "-45 dBc or"),
        ("base/aclr/absolute", "null", "with no alternative"),
        ("base/aclr/rows/x", "{offset: 50 MHz, width: 5 MHz}", "added"),
        ("base/intermod/level", "-20 dBc", "-20 dBc"),
        ("bands/n1/interferers", "null", "at 2107.5 MHz is added"),
        ("base/power/max_rated", "40 W", "in place of unlimited"),
        ("frame/slots", "[1 ms]", "the slot is 1 ms"),
        ("notes/R8/text", "Ours", "no limit does"),
    ],
)
def test_stricter_is_only_an_override(tmp_path, where, value, words):
    overrides, departures = compared(tmp_path, where, value)
    assert words in " ".join(overrides)
    assert departures == []


@pytest.mark.parametrize(("limit", "excess"), [(-13, "3.01"), (-23, "0.41"), (-60, None)])
def test_a_cut_in_a_spurious_row_departs_by_what_it_lets_through(tmp_path, limit, excess):
    row = f"{{from: 3 GHz, to: 4 GHz, limit: {limit} dBm, per: 1 MHz}}"
    departures = compared(tmp_path, "base/spurious/carve_outs/x", row)[1]
    assert len(departures) == (2 if excess else 0)
    assert all(f"could pass {excess} dB over" in each for each in departures)
    assert compared(tmp_path, "base/spurious/additional/x", row)[1] == []


def test_another_rolloff_departs_only_where_it_is_used(tmp_path):
    standard = lab(tmp_path, "mobile: {aclr: {rows: {BW 5 first 3.84: {rolloff: 0.25}}}}")
    tx = transmitter("mobile", (1950, 5))
    assert compare(standard, tx) == ([], [])
    assert "roll-off 0.25" in compare(standard, tx, rrc=True)[1][0]


def test_only_what_the_lab_changed_is_marked_as_its_own(tmp_path):
    standard = lab(
        tmp_path,
        "base:\n"
        "  aclr: {rows: {BW 20 at 40: {limit: -50 dBc}}}\n"
        "  spurious: {carve_outs: {x: {from: 3 GHz, to: 4 GHz, limit: -20 dBm, per: 1 MHz}}}",
    )
    found = expand(standard, transmitter("base", (2140, 20)))
    assert [each.name for each in (*found.channels, *found.masks) if each.source == "lab"] == [
        "-40 MHz / 19.08 MHz",
        "+40 MHz / 19.08 MHz",
        "3000–4000 MHz",
    ]


def test_base_limits_stop_adding_10_from_both_carriers(tmp_path):
    # No band of the notice below 1 GHz has room for so wide a gap.
    standard = lab(tmp_path, "bands: {n28: {base: {to: 830 MHz}}}")
    found = expand(standard, transmitter("base", (777.5, 5), (812.5, 5)))
    assert at(found, 790.05) == at(found, 799.95) == [(-13, 100)]
    assert at(found, 790.04)[0][0] == at(found, 799.96)[0][0] == pytest.approx(-9.7325, abs=1e-4)
