import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from rfconform.formats import units
from rfconform.formats.units import (
    format_hz,
    format_span,
    parse_db,
    parse_dbc,
    parse_dbm,
    parse_dbm_hz,
    parse_hz,
    parse_percent,
    parse_s,
)
from tests.formats.forms import seeded

PARSERS = [parse_hz, parse_dbm, parse_db, parse_dbc, parse_s, parse_percent, parse_dbm_hz]


@pytest.mark.parametrize(
    "text",
    ["2140 MHz", "2.14GHz", "２１４０　ＭＨｚ", "2140㎒", "2140 mhz", "2.14e9 HZ", "2,14 GHz",
     " +2140000 kHz ", "2,140,000 kHz", "2,140.0 MHz", "2140\xa0MHz", "\u200b2.14 ㎓"],
)  # fmt: skip
def test_spellings_of_one_frequency(text):
    assert parse_hz(text) == 2140e6


@pytest.mark.parametrize(
    ("parser", "text", "expected"),
    [
        (parse_hz, "1475.9 MHz", 1475900000.0),
        (parse_hz, "1.001 MHz", 1001000.0),  # 1.001 * 1e6 is 1000999.9999999999
        (parse_dbm, "+43 dBm", 43),
        (parse_dbm, "−13 DBM", -13),
        (parse_dbm, "－ １３ｄＢｍ", -13),
        (parse_dbm, "13 dBW", 43),
        (parse_dbm, "1 W", 30),
        (parse_dbm, "100 MW", 20),
        (parse_dbm, "1 µW", -30),
        (parse_dbm, "20 W", pytest.approx(43.0103, abs=1e-4)),
        (parse_db, "–3.5dB", -3.5),
        (parse_dbc, "-44.2 dBc", -44.2),
        (parse_dbm_hz, "-150 dBm/Hz", -150),
        (parse_dbm_hz, "-90 dBm / MHz", -150),
        (parse_s, "10 ms", 0.01),
        (parse_s, "2 min", 120),
        (parse_percent, "８７％", 0.87),
    ],
)
def test_values(parser, text, expected):
    assert parser(text) == expected


@pytest.mark.parametrize(
    ("parser", "value", "problem"),
    [
        (parse_hz, 2140, "has no unit"),
        (parse_hz, "2.14e9", "has no unit"),
        (parse_hz, "2,140 MHz", "comma .* is ambiguous"),
        (parse_hz, "2.1.4 GHz", "not a frequency"),
        (parse_hz, "10³ Hz", "unit of a frequency"),
        (parse_hz, "2140 M", "unit of a frequency"),
        (parse_hz, "1e999 Hz", "out of range"),
        (parse_hz, None, "missing"),
        (parse_db, "nan dB", "not a ratio"),
        (parse_db, "inf dB", "not a ratio"),
        (parse_db, "40 dBm", "unit of a ratio"),
        (parse_dbm, "43 dB", "unit of a power"),
        (parse_dbm, "4300 dBm", "out of range"),
        (parse_dbm, "0 W", "no power"),
        (parse_s, "-1 s", "negative"),
    ],
)
def test_refusals_name_the_cause(parser, value, problem):
    with pytest.raises(ValueError, match=problem + r".*\. Remedy: "):
        parser(value)


def test_field_types_are_strings_in_the_schema_and_hz_is_positive():
    for name in ("Hz", "Dbm", "Db", "Dbc", "Seconds", "Percent", "DbmPerHz"):
        adapter = TypeAdapter(getattr(units, name))
        schema = adapter.json_schema()
        assert schema["type"] == "string"
        assert isinstance(adapter.validate_python(schema["examples"][0]), float)
    with pytest.raises(ValidationError, match="not above 0 Hz"):
        TypeAdapter(units.Hz).validate_python("0 Hz")


def test_formats():
    values_hz = [0, 300, 9e3, 1e6, 1.001 * 1e6, 2140e6, 9999e6, 1e10, 12.75e9, -2.5e6]
    assert [format_hz(value) for value in values_hz] == [
        "0 Hz", "300 Hz", "9 kHz", "1 MHz", "1.001 MHz", "2140 MHz", "9999 MHz", "10 GHz",
        "12.75 GHz", "-2.5 MHz",
    ]  # fmt: skip
    assert format_span(2010e6, 2025e6) == "2010–2025 MHz"
    assert format_span(9e3, 12.75e9) == "9 kHz–12.75 GHz"


@seeded(100)
@given(st.integers(0, 10**12))
def test_a_formatted_frequency_reads_back_exactly(frequency_hz):
    assert parse_hz(format_hz(frequency_hz)) == frequency_hz


PIECES = [*"0123456789.,+-−e ３²", "999", "nan", "MHz", "dB", "dBm", "W", "s", "%", "/Hz", "c"]


@seeded(300)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text() | st.floats())
def test_any_value_is_finite_or_cleanly_refused(value):
    for parser in PARSERS:
        try:
            assert math.isfinite(parser(value))
        except ValueError as error:
            assert ". Remedy: " in str(error)
