"""Tables from no maker that rfconform knows."""

import os
from pathlib import Path

import pytest

from rfconform.errors import InputError
from rfconform.formats.traces.read import read_traces
from tests.formats.traces.samples import SAMPLES
from tests.formats.traces.test_read import assert_is_the_sample

MHZ = "2100,-60.5\n2140,-20.25\n2180,-70.125\n"
HZ = SAMPLES["TWO_COLUMNS"]
COUNTED = "0,-60.5\n1,-20.25\n2,-70.125\n"
SPAN = "Start Frequency: 2100 MHz\nStop Frequency: 2.18GHz\nReference Level: -20dBm\n"


@pytest.fixture
def read(tmp_path):
    def read(text, *units):
        (tmp_path / "a.csv").write_bytes(text.encode("latin-1"))
        return read_traces(tmp_path / "a.csv", units)

    return read


@pytest.mark.parametrize(
    "text",
    [
        SPAN + MHZ,
        SPAN + HZ,
        SPAN + "Frequency,Amplitude\n" + MHZ.replace(",", "000,"),
        (SPAN + MHZ).replace(",", " "),
        "Center,2.14,GHz\nSpan,80,MHz\nUnit,dBm\n" + MHZ,
        "# x unit: MHz\n# y unit: dBm\n" + MHZ,
        SPAN + "Points: 3\n" + COUNTED,
        SPAN + "Points: 3\nLevel\n-60.5\n-20.25\n-70.125",
        "1,2100000000Hz,-60.5dBm\n2,2140000000Hz,-20.25dBm\n3,2.18GHz,-70.125dBm",
        "Point,Freq,Level\n7,2100 MHz,-60.5 dBm\n8,2140 MHz,-20.25 dBm\n9,2180 MHz,-70.125 dBm",
        "Time,MHz,dBm\n09:00:01,2100,-60.5\n09:00:02,2140,-20.25\n09:00:03,2180,-70.125",
        "MHz,Limit (dBm),Level (dBm),Margin (dB)\n"
        + MHZ.replace(",", ",-13,").replace("\n", ",9\n"),
        "MHz,Min (dBm),Max (dBm)\n" + MHZ.replace(",", ",-99,"),
        "Marker,Freq (MHz),Level (dBm)\n1,2140,-20\n2,2150,-40\nFreq (MHz),Level (dBm)\n" + MHZ,
        "# gepr\xfc\xff, \xe9talonn\xe9\nMHz,dBm\n" + MHZ + "\0" * 500,
        f"#2{len(HZ)}{HZ}",
        "#2026 survey\n" + HZ,
    ],
)
def test_units_may_be_stated_anywhere(read, text):
    assert not assert_is_the_sample(read(text)).instrument.maker


@pytest.mark.parametrize(
    ("head", "level_dbm"),
    [
        ("FrequencyMHz,AmplitudedBm", 10),
        ("freqMHz,levelDbuV", -96.99),
        ("freq_mhz,power_w", 40),
        ("f/MHz,P/W", 40),
        ("Frequency in MHz,Power in W", 40),
        ("Frequency [MHz],Level [dB(\xb5V)]", -96.99),
        ("Frequency [MHz],Level [dB uV]", -96.99),
        ("Amplitude Units,dBuV\nRef Level,0,dBm\nMHz,Level", -96.99),
    ],
)
def test_a_unit_in_its_usual_spellings(read, head, level_dbm):
    (trace,) = read(f"{head}\n2100,10\n2140,1\n")
    assert (trace.frequency_hz[0], trace.warnings) == (2100e6, ())
    assert trace.level_dbm[0] == pytest.approx(level_dbm, abs=0.01)


@pytest.mark.parametrize("heading", ["psd_dbm_hz", "psd_dbm_per_hz", "e_dbuv_m", "E dB(uV/m)"])
def test_a_density_or_a_field_is_refused_however_it_is_spelt(read, heading):
    with pytest.raises(InputError, match=r"not a power|field strength"):
        read(f"freq_mhz,{heading}\n{MHZ}")


def test_a_reference_offset_is_a_level_offset(read):
    assert read("Reference Offset: 30 dB\nMHz,dBm\n" + MHZ)[0].offset_db == 30


@pytest.mark.parametrize(
    ("row", "rbw_hz"),
    [
        ("RBW: 30 kHz", 30e3),
        ("# RBW 30kHz (auto)", 30e3),
        ("Resolution Bandwidth [kHz],30", 30e3),
        ("Resolution Bandwidth (RBW): 30 kHz", 30e3),
        ("rbw_hz=30000", 30e3),
        ("RBW,30,kHz,VBW,100,kHz", 30e3),
        ("Res BW,0.03 MHz", 30e3),
        ("RBW,300000", 300e3),
        ("RBW,30", None),  # in Hz, or in kHz?
        ("RBW Mode: Auto", None),
        ("RBW/VBW,3 kHz", None),
    ],
)
def test_a_setting_in_its_usual_forms(read, row, rbw_hz):
    assert assert_is_the_sample(read(f"{row}\nHz,dBm\n{HZ}")).rbw_hz == rbw_hz


@pytest.mark.parametrize(("heading", "mode"), [("Minimum", "min hold"), ("Average power", None)])
def test_a_heading_may_name_the_trace_mode(read, heading, mode):
    assert assert_is_the_sample(read(f"MHz,{heading} (dBm)\n{MHZ}")).trace_mode == mode


def test_an_empty_column_does_not_shift_the_settings(read):
    trace = assert_is_the_sample(read(SAMPLES["KEYSIGHT"].replace("-1000", "")))
    assert (trace.number, trace.detector) == (2, "rms")


def test_tables_side_by_side_are_traces_of_their_own(read):
    first, second = read("MHz,Max Hold (dBm),GHz,Trace 3 (dBW)\n1,-5,1,-50\n2,-6,3,-60\n")
    assert (first.frequency_hz.tolist(), first.trace_mode) == ([1e6, 2e6], "max hold")
    assert (second.frequency_hz.tolist(), second.number) == ([1e9, 3e9], 3)
    assert second.level_dbm.tolist() == [-20, -30]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("".join(f"{n},-60\n" for n in range(3)), "no column of frequencies"),
        ("Index,dBm\n200000,-60\n200001,-61\n", "no column of frequencies"),
        (SPAN + COUNTED, "Points,1001"),  # if it were cut short, every frequency would be wrong
        (SPAN + "Points: 4\n" + COUNTED, "cut short"),
        (MHZ, "--unit MHz"),
        (SAMPLES["ESA"].replace("dBm", ""), "--unit dBm"),
        (SAMPLES["PAIRS_IN_A_ROW"].replace("Mode,OFF", "Mode,ON"), "density"),
        (SPAN + "MHz,Level (dBm/Hz)\n" + MHZ, "not a power"),
        ("MHz,Level (dBm per Hz)\n" + MHZ, "not a power"),
        ("MHz,dBm\n" + MHZ.replace(".", ","), "more numbers"),
        ("MHz,Reading (dBm),At port (dBm)\n" + MHZ.replace(",", ",-99,"), "at port .* or reading"),
        ("Marker,MHz,dBm\n1,2140,-20\n2,2150,-40\n", "no table"),
        ("Impedance: 75 Ohm\n" + HZ, "75 Ω"),
        (HZ.replace("20.25", "2\0\0.25"), "control code"),
    ],
)
def test_what_is_ambiguous_is_refused_with_what_settles_it(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_user_s_units_count_only_where_the_file_states_none(read):
    assert_is_the_sample(read(SAMPLES["ESA"].replace("dBm", ""), "dBm"))
    assert not assert_is_the_sample(read(MHZ, "MHz", "dBm")).warnings
    assert_is_the_sample(read(SAMPLES["ESA"], "GHz", "dBuV"))
    assert "dBm is assumed" in assert_is_the_sample(read(HZ)).warnings[0]


@pytest.mark.parametrize("stop", ["2.11e+09", "3e+09"])
def test_a_held_trace_keeps_its_own_frequencies_when_the_span_was_changed(read, stop):
    trace = assert_is_the_sample(read(SAMPLES["LIKE_SIGLENT"].replace("2.18e+09", stop)))
    assert "the data's own frequencies" in trace.warnings[0]


@pytest.mark.skipif("RFCONFORM_REFERENCE" not in os.environ, reason="needs the reference files")
@pytest.mark.parametrize(
    ("pattern", "start_mhz", "settings"),
    [
        ("xseries*", 2135, {"rbw_hz": 1e6, "detector": "peak", "trace_mode": "max hold"}),
        ("esa*", 1000, {"rbw_hz": 100e3}),
        ("n9340b*", 15, {"rbw_hz": 100e3}),
        ("n9343c_block*", 2135, {"rbw_hz": 100e3, "detector": "peak", "trace_mode": "max hold"}),
        ("n9343c_plain*", 2135, {"transducer_on": True, "sweep_time_s": 0.5}),
    ],
)
def test_the_reference_samples(pattern, start_mhz, settings):
    (trace,) = read_traces(*Path(os.environ["RFCONFORM_REFERENCE"], "samples").glob(pattern))
    assert trace.frequency_hz.tolist() == [(start_mhz + n) * 1e6 for n in range(12)]
    assert trace.level_dbm[5] == trace.level_dbm.max() == -20.25
    assert {key: getattr(trace, key) for key in settings} == settings
    assert bool(trace.warnings) == (pattern == "xseries*")
