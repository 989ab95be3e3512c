import csv
import io
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest

from rfconform.bench.roles import Identity
from rfconform.errors import InputError
from rfconform.formats.traces.read import read_traces
from tests.formats.forms import damaged, rows_of, save, save_workbook
from tests.formats.traces.samples import FREQUENCY_HZ, LEVEL_DBM, SAMPLES
from tests.formats.traces.writers import write_keysight, write_rohde_schwarz

SETTINGS = {
    "KEYSIGHT": {
        "number": 2, "rbw_hz": 100e3, "vbw_hz": 300e3, "noise_bandwidth_hz": 105.6e3,
        "detector": "rms", "trace_mode": "power average", "sweep_time_s": 0.25,
        "attenuation_db": 14, "offset_db": 40, "ac_coupled": True, "noise_corrected": None,
        "instrument": Identity("Keysight", "N9030B", "", "A.30.05"),
    },
    "FIELDFOX": {
        "number": 2, "rbw_hz": None, "detector": None, "trace_mode": "min hold",
        "instrument": Identity("Keysight", "N9918B", "MY001", "A.12.00"),
    },
    "ROHDE_SCHWARZ": {
        "number": 3, "rbw_hz": 100e3, "noise_bandwidth_hz": 106.5e3, "detector": "peak",
        "trace_mode": "write", "sweep_time_s": 0.25, "attenuation_db": 14, "offset_db": 40.5,
        "transducer_on": True,
    },
    "ROHDE_SCHWARZ_HANDHELD": {
        "rbw_hz": 100e3, "detector": "rms", "trace_mode": "write", "sweep_time_s": 0.25,
        "transducer_on": False,
    },
    "ANRITSU": {"number": 2, "rbw_hz": 100e3, "detector": "peak"},
    "ANRITSU_HANDHELD": {"rbw_hz": 100e3, "detector": None, "attenuation_db": 15},
    "TEKTRONIX": {
        "number": 2, "rbw_hz": 100e3, "noise_bandwidth_hz": 105000.5, "detector": "rms",
        "trace_mode": "max hold", "attenuation_db": 14,
    },
    "TEKTRONIX_EMC": {
        "rbw_hz": 120e3, "noise_bandwidth_hz": pytest.approx(90.3e3, rel=2e-3), "detector": "peak",
    },
    "RIGOL": {"number": 2, "rbw_hz": None, "instrument": Identity("", "", "", "")},
    "SIGLENT": {
        "number": 2, "rbw_hz": 100e3, "detector": "average", "trace_mode": "log average",
        "sweep_time_s": 0.25,
    },
    "ESA": {
        "number": 2, "rbw_hz": 100e3, "sweep_time_s": 0.25,
        "instrument": Identity("Keysight", "E4407B", "US001", ""),
    },
    "PAIRS_IN_A_ROW": {"rbw_hz": 100e3, "vbw_hz": 30e3, "offset_db": 2.5, "attenuation_db": 14},
    "LIKE_SIGLENT": {
        "rbw_hz": 100e3, "detector": "peak", "trace_mode": "max hold", "sweep_time_s": 0.25,
        "transducer_on": True, "instrument": Identity("Keysight", "N9344C", "CN001", "A.01.02"),
    },
    "A_LAB_S_OWN": {
        "rbw_hz": 100e3, "vbw_hz": 300e3, "detector": "rms", "sweep_time_s": 0.25,
        "sweep_count": 16, "instrument": Identity("", "", "", ""), "warnings": (),
    },
    "TWO_COLUMNS": {"number": 1, "rbw_hz": None, "detector": None, "offset_db": 0},
}  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", line_end="\r\n"):
        return read_traces(save(tmp_path / "波形.txt", text, encoding, line_end))

    return read


def resaved(text, separator, decimal_mark=".", quoting=csv.QUOTE_MINIMAL):
    """As a spreadsheet saves it: rows padded to one width, and numbers spelt anew."""
    rows = list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))
    width, out = max(map(len, rows)), io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator="\n", quoting=quoting)
    for row in rows:
        for column, cell in enumerate(row):
            if re.fullmatch(r" *[-+]?\d+([.,]\d+)?(E[-+]\d+)? *", cell):
                row[column] = f"{float(cell.replace(',', '.')):.15g}".replace(".", decimal_mark)
        writer.writerow(row + [""] * (width - len(row)))
    return out.getvalue()


FORMS = {
    "as saved": lambda text: text,
    "commas": lambda text: resaved(text, ","),
    "quoted": lambda text: resaved(text, ",", quoting=csv.QUOTE_ALL),
    "tabs": lambda text: resaved(text, "\t"),
    "decimal commas": lambda text: "sep=;\n" + resaved(text, ";", ","),
    "title rows": lambda text: "Site 7 acceptance\nMeasured on 2026-01-05\n\n" + text,
    "a NUL after each cell": lambda text: re.sub("(?=[,;\n])", "\0", resaved(text, ",")),
    "a SCPI block": lambda text: f"#8{len(text.encode()) + text.count(chr(10)):08}{text}",
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
}


def assert_is_the_sample(traces):
    (trace,) = traces
    assert trace.frequency_hz.tolist() == FREQUENCY_HZ
    assert trace.level_dbm == pytest.approx(LEVEL_DBM, abs=1e-4)
    return trace


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_layout_in_every_form(read, name, form):
    trace = assert_is_the_sample(read(FORMS[form](SAMPLES[name])))
    assert {key: getattr(trace, key) for key in SETTINGS[name]} == SETTINGS[name]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_layout_in_a_workbook(tmp_path, name):
    sheets = {"Notes": [["Site 7"]], "Sweep": rows_of(SAMPLES[name])}
    trace = assert_is_the_sample(read_traces(save_workbook(tmp_path / "a.xlsx", sheets)))
    assert {key: getattr(trace, key) for key in SETTINGS[name]} == SETTINGS[name]


@pytest.mark.parametrize(("encoding", "line_end"), [("cp1252", "\n"), ("utf-16", "\r")])
def test_a_micro_sign_in_other_encodings(read, encoding, line_end):
    assert_is_the_sample(read(SAMPLES["ROHDE_SCHWARZ_HANDHELD"], encoding, line_end))


@pytest.mark.parametrize("name", ["KEYSIGHT", "ROHDE_SCHWARZ_HANDHELD", "ANRITSU"])
def test_the_order_of_settings_does_not_matter(read, name):
    lines = SAMPLES[name].splitlines()
    trace = assert_is_the_sample(read("\n".join(lines[-5::-1] + lines[-4:])))
    assert {key: getattr(trace, key) for key in SETTINGS[name]} == SETTINGS[name]


@pytest.mark.parametrize(
    ("name", "old", "new", "key", "expected"),
    [
        ("KEYSIGHT", "Power(RMS)", "LogPower(Video)", "detector", "average"),
        ("KEYSIGHT", "Power(RMS)", "Voltage", "trace_mode", "voltage average"),
        ("KEYSIGHT", "Normal,Average", "Normal,EMI Average", "detector", "emi average"),
        ("KEYSIGHT", "3dB", "6dB", "noise_bandwidth_hz", pytest.approx(74.7e3, rel=1e-3)),
        ("KEYSIGHT", "Gaussian", "Flattop", "noise_bandwidth_hz", 100e3),
        ("ROHDE_SCHWARZ", "Trace;3;", "Trace 4:;;", "number", 4),
        ("ROHDE_SCHWARZ", "CLR/WRITE", "AVERAGE", "trace_mode", "average"),
        ("ROHDE_SCHWARZ", "SWT", "Filter Type;Channel;\nSWT", "noise_bandwidth_hz", 100e3),
        ("TEKTRONIX", "AverageVRMS", "-Peak", "detector", "min"),
        ("TEKTRONIX", "AverageVRMS", "+Peak", "detector", "peak"),
        ("TEKTRONIX_EMC", "120000,Hz,", "120000,Hz,9000,Hz", "rbw_hz", None),
        ("ANRITSU", '"RBW",100000\n', "", "rbw_hz", None),
    ],
)
def test_settings(read, name, old, new, key, expected):
    assert getattr(assert_is_the_sample(read(SAMPLES[name].replace(old, new))), key) == expected


def test_each_trace_in_a_file_has_its_own_settings(read):
    more = "Trace;4;\nDetector;RMS;\nValues;2;\n2110000000;-50.5\n2170000000;-51.5\n"
    first, second = read(SAMPLES["ROHDE_SCHWARZ"] + more)
    assert (first.detector, second.detector, second.trace_mode) == ("peak", "rms", None)
    assert (second.number, second.level_dbm.tolist()) == (4, [-50.5, -51.5])


@pytest.mark.parametrize(
    "text",
    [
        "2.1e9 -60.5\n2.14e9 -20.25\n2.18e9 -70.125",
        "2100000000;-60,5\n2140000000;-20,25\n2180000000;-70,125",
        "試験 1\n周波数 (MHz),レベル (dBm)\n2100,−60.5\n2140,-20.25\n2180,-70.125",
        "Level [dBW]\tf [GHz]\n-90.5\t2.1\n-50.25\t2.14\n-100.125\t2.18",
        "No.,MHz,dBm,Note\n1,2100,-60.5\n2,2140,-20.25,carrier\n3,2180,-70.125",
        "2100 MHz,-60.5 dBm\n2140 MHz,-20.25 dBm\n2180 MHz,-70.125 dBm",
        "kHz,Power (mW)\n2100000,8.912509e-7\n2140000,9.440609e-3\n2180000,9.716280e-8",
    ],
)
def test_forms_of_two_columns(read, text):
    assert_is_the_sample(read(text))


def test_two_columns_may_state_rbw_and_detector(read):
    (trace,) = read("RBW,30 kHz\nDetector,RMS\n" + SAMPLES["TWO_COLUMNS"])
    assert (trace.rbw_hz, trace.detector) == (30e3, "rms")


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("mark", ["NaN", "9.91E37", "-999", "", "#N/A"])
def test_a_point_that_is_no_reading_is_refused_at_its_line(read, name, mark):
    text = SAMPLES[name]
    point = re.search(r"-20\.250*|86[.,]7397", text)
    with pytest.raises(InputError) as refusal:
        read(text.replace(point[0], mark))
    line = text.count("\n", 0, point.start()) + 1
    assert refusal.value.line in ((line,) if mark else (line, line + 1))


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"RIGOL", "TWO_COLUMNS", "PAIRS_IN_A_ROW"}))
def test_a_file_cut_at_any_line_is_refused(read, name):
    lines = SAMPLES[name].splitlines()
    last = max(index for index, line in enumerate(lines) if re.search("70.125|36.8647", line))
    for count in range(last + 1):
        with pytest.raises(InputError):
            read("\n".join(lines[:count]))


@pytest.mark.parametrize(
    ("name", "old", "new", "problem"),
    [
        ("KEYSIGHT", "X Axis Units,Hz", "X Axis Units,S", "not a spectrum"),
        ("KEYSIGHT", "Math,Off,Off", "Math,Off,PowerDiff", "computed"),
        ("KEYSIGHT", "Units,dBm", "Units,dBuV/m", "field strength"),
        ("KEYSIGHT", "Units,dBm", "Units,dB", "not a power"),
        ("KEYSIGHT", "RBW,100000", "RBW,0", "out of range"),
        ("KEYSIGHT", "RBW,100000", "RBW,100 dB", "does not fit"),
        ("KEYSIGHT", "2140000000", "2.1E+09", "does not rise"),
        ("FIELDFOX", "SA Min Hold", "SA Blank", "blank"),
        ("FIELDFOX", "DATA Freq", "DATA Time", "not a spectrum"),
        ("ROHDE_SCHWARZ", "Stop;22", "Stop;32", "cut short"),
        ("ROHDE_SCHWARZ", "x-Unit;Hz", "x-Unit;s", "not a spectrum"),
        ("ROHDE_SCHWARZ", "ANALYZER", "ADEMOD", "not a spectrum"),
        ("ROHDE_SCHWARZ", "AUTOPEAK", "RMS", "which column"),
        ("ROHDE_SCHWARZ_HANDHELD", "50 Ohm", "75 Ohm", "75 Ω"),
        ("ANRITSU", "2180000000", "2100000000", "not a spectrum"),
        ("ANRITSU", '"Positive",3\n', "", "point count"),
        ("ANRITSU_HANDHELD", "UNITS=0", "UNITS=2", "not known"),
        ("TEKTRONIX", "Spectrum,", "Amplitude vs Time,", "not a spectrum"),
        ("TEKTRONIX", "2,,dBm", "2,,dBuVPerMeter", "field strength"),
        ("RIGOL", "25, dBm", "25, dBuV", "unit differs"),
        ("SIGLENT", "Math,OFF", "Math,X-Y", "computed"),
        ("TWO_COLUMNS", "000000,", ",", "unit of the frequencies"),
        ("TWO_COLUMNS", "2100000000", "Time (s),dBm\n2100000000", "not a spectrum"),
        ("TWO_COLUMNS", "2100000000", "Hz,Loss (dB)\n2100000000", "not a power"),
        ("TWO_COLUMNS", "2100000000", "Levels in dBuV\n2100000000", "unit of the levels"),
        ("TWO_COLUMNS", "\n", ",0\n", "which column"),
    ],
)
def test_refusals_give_the_reason(read, name, old, new, problem):
    with pytest.raises(InputError, match=problem):
        read(SAMPLES[name].replace(old, new))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_cleanly_refused(read, name):
    rng, refused = random.Random(3), 0
    for _ in range(60):
        try:
            traces = read(damaged(SAMPLES[name], rng, [*'\n\t ,;.-"=[]9０', "nan", "e99", "e308"]))
        except InputError as error:
            refused += 1
            assert error.remedy and error.file
        else:
            for trace in traces:
                assert (np.diff(trace.frequency_hz) > 0).all()
                assert np.isfinite(trace.frequency_hz + trace.level_dbm).all()
    assert 10 < refused < 60


@pytest.mark.parametrize("write", [write_keysight, write_rohde_schwarz])
@pytest.mark.parametrize("detector", ["rms", "peak", "sample", "average", "min"])
def test_the_writers_files_read_back(tmp_path, write, detector):
    frequency_hz = np.linspace(9e3, 150e3, 302)
    level_dbm = np.random.default_rng(0).normal(-70, 5, 302)
    (trace,) = read_traces(write(tmp_path / "t", frequency_hz, level_dbm, 1e3, detector, 0.5, 10))
    assert (trace.frequency_hz == frequency_hz).all() and (trace.level_dbm == level_dbm).all()
    settings = (trace.rbw_hz, trace.detector, trace.sweep_time_s, trace.attenuation_db)
    assert settings == (1e3, detector, 0.5, 10)


@pytest.mark.skipif("RFCONFORM_REFERENCE" not in os.environ, reason="needs the reference files")
def test_real_files_give_the_figures_listed_with_them(read):
    folder = Path(os.environ["RFCONFORM_REFERENCE"], "traces")
    listing = (folder / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\S+\.(?:csv|DAT|spa)) \|(.*)", listing, re.MULTILINE)
    reasons = {"FM demod": "not a spectrum", "PerMeter": "field strength", "ZVL": "cut short"}
    assert len(rows) == 11
    for name, figures in rows:
        if reason := next((reasons[word] for word in reasons if word in figures), None):
            with pytest.raises(InputError, match=reason):
                read_traces(folder / name)
            continue
        _, points, first, last, rbw, _, unit, peak, at = map(str.strip, figures.split("|")[:9])
        stated = re.match(r"(\d+) ([kM])Hz", rbw)
        text = (folder / name).read_text(encoding="utf-8")
        for form in FORMS.values():
            trace = read(form(text))[0]
            found_hz = trace.frequency_hz[[0, -1, trace.level_dbm.argmax()]]
            assert len(trace.frequency_hz) == int(points)
            assert found_hz == pytest.approx([float(first), float(last), float(at)], abs=1e-3)
            assert trace.rbw_hz == (stated and int(stated[1]) * {"k": 1e3, "M": 1e6}[stated[2]])
            peak_dbm = float(peak) - 106.99 * (unit == "dBuV")
            assert trace.level_dbm.max() == pytest.approx(peak_dbm, abs=1e-3)
