import math
import os
import random
from datetime import date
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from rfconform.errors import InputError
from rfconform.formats.loss import read_loss, write_loss
from tests.formats.forms import ENCODINGS, damaged, save, seeded
from tests.formats.test_touchstone import S2P, VERSION_2

HERE = Path()
TABLE = {"1 MHz": "40 dB", "2.14 GHz": "41.25 dB", "13 GHz": "43.5 dB"}
CSV = "Frequency (MHz),Loss (dB)\n1,40\n2140,41.25\n13000,43.5\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="損失.csv", encoding="utf-8"):
        save(tmp_path / name, text, encoding, "\r\n")
        return read_loss(name, tmp_path)

    return read


def test_a_flat_loss_holds_everywhere():
    loss = read_loss("−30 dB", HERE)
    assert loss.at([0, 1e12]).tolist() == [-30, -30]
    assert (loss.low_hz, loss.high_hz, loss.description) == (0, math.inf, "-30 dB")
    assert read_loss(loss.table(), HERE) == loss


def test_a_table_is_interpolated_and_never_extrapolated():
    loss = read_loss({"3 GHz": "44 dB", "1 GHz": "40 dB"}, HERE)
    found = loss.at([1e9 - 1, 1e9, 1.5e9, 3e9, 3e9 + 1])
    np.testing.assert_array_equal(found, [np.nan, 40, 41, 44, np.nan])
    assert loss.description == "40.0 to 44.0 dB over 1000 MHz to 3000 MHz"


def test_losses_in_series_add_where_all_are_known(tmp_path):
    (tmp_path / "cables").mkdir()
    save(tmp_path / "cables/a.csv", "# expires: 2027-05-01\nGHz,dB\n1,1\n2,3\n5,3")
    save(tmp_path / "6 dB pad", "有効期限,2027/3/1\nGHz,dB\n1.5,6\n3,6\n4,8")
    loss = read_loss(["10 dB", "cables\\a.csv", "6 dB pad"], tmp_path)
    assert (loss.knots_hz, loss.values_db) == ((1.5e9, 2e9, 3e9, 4e9), (18, 19, 19, 21))
    assert loss.files == (tmp_path / "cables/a.csv", tmp_path / "6 dB pad")
    assert loss.expires == date(2027, 3, 1)
    assert loss.description.endswith("(a.csv, 6 dB pad)")
    assert read_loss(["10 dB", "3 dB"], HERE).description == "13 dB"


@pytest.mark.parametrize(
    ("value", "problem"),
    [
        (40, "no unit"),
        ("40.5", "no unit"),
        ("40 dBm", "unit of a ratio"),
        ("forty", "neither a loss nor a file"),
        ([], "empty"),
        ({"1 GHz": "40 dB"}, "two frequencies"),
        ({"1 GHz": "40 dB", "1000 MHz": "41 dB"}, "given twice"),
        ({"-1 GHz": "40 dB", "1 GHz": "41 dB"}, "no frequency"),
        ([TABLE, {"1 kHz": "1 dB", "2 kHz": "1 dB"}], "no range in common"),
        (["600 dB", "600 dB"], "beyond"),
    ],
)
def test_inline_faults(value, problem):
    with pytest.raises(ValueError, match=problem + r".*\. Remedy: "):
        read_loss(value, HERE)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings(read, encoding):
    text = "ケーブル表\n周波数（ＭＨｚ）,損失［ｄＢ］\n１,４０\n2140,41.25\n13000,43.5\n"
    assert read(text, encoding=encoding) == read_loss(TABLE, HERE)


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        "sep=;\nf [MHz];Attenuation [dB]\n1;40\n2140;41,25\n13000;43,5",
        "freq_hz\tloss_db\n1e6\t40\n2,14E+09\t41,25\n13 000 000 000\t43,5",
        "Cable 7, 2 m,\nDate,2026-01-05\n,,\nMHz,dB,\n\n1,40,\n,,\n2140,41.25,\n13000,43.5,\nEND",
        "1 MHz,40 dB\n2.14GHz,41.25dB\n13 ㎓,+43.5 DB",
        "1 MHz  40 dB\n2.14 GHz  41.25 dB\n13 GHz  43.5 dB",
        "1,MHz,40,dB\n2.14,GHz,41.25,dB\n13,GHz,43.5,dB",
        "# Freq (MHz) Loss (dB)\n1 40\n2140 41,25\n13000 43,5",
        "Frequency,Loss\n(MHz),(dB)\n13000,43.5\n2140,41.25\n1,40\n1,40",
        '"Freq MHz","Loss dB"\n"1","40"\n"2,140","41.25"\n"13,000","43.5"',
        'MHz,dB\n1,40\n2140,"41,25"\n13000,"43,5"',
        "MHz;dB\n0,1e1;40\n2.140,0;41,250\n13000;43,500",
        ",MHz,Loss dB\n,1,40\n,2140,41.25\n,13000,43.5",
        "No.,Loss (dB),Freq (MHz),Note\n1,40,1,new\n2,41.25,2140\n3,43.5,13000",
        "MHz,Return loss (dB),S21 (dB)\n1,20,−40\n2140,20,-41.25\n13000,20,-43.5",
        "MHz,Gain (dB)\n1,-40\n2140,-41.25\n13000,-43.5",
    ],
)
def test_forms_of_one_table(read, text):
    assert read(text) == read_loss(TABLE, HERE)


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        ("1,40\n2,41", 1, "no unit of frequency"),
        ("MHz,Loss\n1,40\n2,41", 2, "no unit of dB"),
        ("MHz,Level (dBm)\n1,40\n2,41", 2, "no unit of dB"),
        ("MHz,Loss (dB)\n1,-40\n2,-41", 3, "sign is in doubt"),
        ("MHz,dB\n1,40\n2,-41\n3,42", 3, "sign is in doubt"),
        ("MHz,S21 (dB)\n1,40\n2,41", 3, "sign is in doubt"),
        ("MHz,Gain/Loss (dB)\n1,40\n2,41", 2, "sign is in doubt"),
        ("MHz,dB\n1,40,5\n2,41,5", 2, "more numbers"),
        ("MHz;dB\n1,500;40\n2,500;41", 2, "thousands or decimals"),
        ("MHz;dB\n900;40,5\n1.500;41,5", 3, "thousands or decimals"),
        ("MHz,A (dB),B (dB)\n1,40,3\n2,41,3", 2, "which column"),
        ("MHz,dB\n1,4o\n2,41\n3,42", 2, "no unit of dB"),
        ("MHz,dB\nabout 1,40\n2,41\n3,42", 2, "not a number"),
        ("MHz,dB\n1,40\n#REF!,41\n3,42", 3, "not a number"),
        ("MHz,dB\n1,40\n2,41\nNaN,42", 4, "not a number"),
        (",40 dB\n2 MHz,41 dB\n3 MHz,42 dB", 1, "missing"),
        ("MHz,dB\n1,40\n2,41\n3,", 4, "missing"),
        ("MHz,dB\n1,40\n2,NaN\n3,42", 3, "not a number"),
        ("MHz,dB\n1,40\nGHz,dB\n3,42", 3, "not a number"),
        ("MHz,dB\n1,40\n2,9.91e37", 3, "no loss"),
        ("MHz,dB\n-1,40\n2,40", 2, "negative"),
        ("MHz,dB\n1,40\n1,41", 3, "given twice"),
        ("MHz,dB\n1,40", None, "two frequencies"),
        ("# expires: 1/3/2027\n" + CSV, 1, "expiry date"),
        ("", None, "no rows"),
        ("1," * 6000, 1, "limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_table_faults(read, text, line, problem):
    with pytest.raises(InputError, match=problem) as refusal:
        read(text)
    assert (refusal.value.file.name, refusal.value.line) == ("損失.csv", line)


@pytest.mark.parametrize("loss_db", [[40.125, 43.5], [-30.0, 2.0], [-0.01, -0.02]])
def test_a_written_table_reads_back(tmp_path, loss_db):
    comment = 'ケーブル "A", 1,2\nexpires: 2099-01-01\n5,6'
    dates = {"measured": date(2026, 3, 1), "expires": date(2027, 3, 1)}
    write_loss(tmp_path / "a.csv", [9e3, 13e9], loss_db, comment=comment, **dates)
    loss = read_loss("a.csv", tmp_path)
    assert (loss.knots_hz, list(loss.values_db)) == ((9e3, 13e9), loss_db)
    assert loss.expires == date(2027, 3, 1)
    with pytest.raises(ValueError, match="NaN"):
        write_loss(tmp_path / "a.csv", [1, 2], [1, math.nan], comment="", **dates)


@seeded(40)
@given(st.dictionaries(st.integers(0, 10**14), st.floats(-200, 200), min_size=2, max_size=8))
def test_a_stored_table_is_exactly_the_same_loss(points):
    loss = read_loss({f"{key}e-3 Hz": f"{value:.17f} dB" for key, value in points.items()}, HERE)
    assert read_loss(yaml.safe_load(yaml.safe_dump(loss.table())), HERE) == loss


@pytest.mark.parametrize(("text", "name"), [(CSV, "a.csv"), (S2P, "a.s2p"), (VERSION_2, "a.ts")])
def test_a_damaged_file_is_read_or_cleanly_refused(read, text, name):
    rng, refused = random.Random(2), 0
    for _ in range(200):
        try:
            loss = read(
                damaged(text, rng, [*'\n\t ,;.-"#![]e9０', "nan", "e999", "dB", "Hz"]), name
            )
        except InputError as error:
            refused += 1
            assert error.remedy and error.file
        else:
            assert np.isfinite(loss.at(loss.knots_hz)).all()
    assert 50 < refused < 200


@pytest.mark.skipif("RFCONFORM_REFERENCE" not in os.environ, reason="needs the reference files")
@pytest.mark.parametrize(
    ("pattern", "points", "span_hz", "least_at_hz", "least_db", "most_db"),
    [
        ("attenuator*.s2p", 1601, (50e6, 7e9), 58687500, 6.013, 6.585),
        ("lowpass*.s2p", 2006, (10e6, 50e9), 8075e6, 0.008, 49.140),
    ],
)
def test_real_touchstone_files(pattern, points, span_hz, least_at_hz, least_db, most_db):
    (path,) = Path(os.environ["RFCONFORM_REFERENCE"], "traces").glob(pattern)
    loss = read_loss(path, HERE)
    assert (len(loss.knots_hz), (loss.low_hz, loss.high_hz)) == (points, span_hz)
    assert loss.at(least_at_hz) == min(loss.values_db) == pytest.approx(least_db, abs=5e-4)
    assert max(loss.values_db) == pytest.approx(most_db, abs=5e-4)


@pytest.mark.parametrize("heading", ["Freq/MHz", "f/MHz", "Frequency /MHz", "周波数/MHz"])
def test_a_unit_after_a_slash(read, heading):
    assert read(f"{heading},Loss/dB\n1,40\n2140,41.25\n").at(2140e6) == 41.25
