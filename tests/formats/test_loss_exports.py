"""Losses as network analyzers, signal analyzers and spreadsheet programs save them."""

import os
import re
import zipfile
from datetime import date, datetime
from pathlib import Path

import pytest

from rfconform.errors import InputError
from rfconform.formats import workbook
from rfconform.formats.loss import read_loss
from tests.formats.forms import rows_of, save, save_workbook
from tests.formats.traces.test_read import FORMS

# Each is 20 dB at 500 MHz and 40 dB at 2000 MHz. Every other column differs.
BLOCK = "! DATA Freq,{}\n! FREQ UNIT MHz\n! DATA UNIT dB\nBEGIN\n500,{}\n2000,{}\nEND\n"
TRACE = (
    "Trace Name,Trace {}\nMeas Type,{}\nStart Frequency,5E+08\nStop Frequency,2E+09\nFormat,{}\n"
    "Trace Data\nFrequency,Formatted Data\n500000000,{}\n2000000000,{}\n"
)
DIRECTION = "[{}]\nFrequency[MHz],Level[dB]\n500,20.0\n2000,{}\n"
CORRECTION = (
    "Amplitude Correction\nA.01.00,N9030A\n503 ,01\nFrequency Unit,GHz\nAntenna Unit,None\n"
    "Frequency Interpolation,Linear\nDATA\n0.5,20.00\n2.0,40.00\n"
)
EXPORTS = {
    "blocks": "! MODEL N9917A\n"
    + "".join(
        BLOCK.format(*each) for each in [("S11", -9, -8), ("S12", -3, -4), ("S21", -20, -40)]
    ),
    "traces": TRACE.format("A", "S21", "Phase", -7, -8)
    + TRACE.format("B", "S21", "Log Mag", -20, -40)
    + TRACE.format("C", "S11", "Log Mag", -5, -6),
    "linear": "!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz),S12(MAG),S12(DEG),S21(MAG),S21(DEG)\n"
    "500000000,0.5,10,0.1,20\n2000000000,0.5,10,0.01,20\nEND\n",
    "complex": "# Version 1.00\nfreq[Hz];re:Trc1_S21;im:Trc1_S21;re:Trc2_S22;im:Trc2_S22;\n"
    "500000000;0.06;-0.08;0.3;0.3;\n2000000000;0;0.01;0.3;0.3;\n",
    "dB and angle": "freq[Hz];ang:Trc1_S21;db:Trc1_S21;\n5E+08;-7;-20;\n2E+09;-8;-40;\n",
    "a solver's": 'Freq [GHz],"mag(S(Port1,Port1)) []","mag(S(Port2,Port1)) []"\n'
    "0.5,0.3,0.1\n2,0.3,0.01\n",
    "directions": "[Header]\nVersion,1.1\n"
    + DIRECTION.format("Tx", 40)
    + DIRECTION.format("Rx", 40),
    "correction": CORRECTION,
    "transducer": "Type;RS_TransducerFactor;\nXAxisScaling;LINEAR\nYAxisUnit;LEVEL_DB\n"
    "NoOfPoints;2\n500000000;20.0\n2000000000;40.0\n",
}
TWO_CABLES = [["MHz", "Cable A (dB)", "ケーブル B [dB]"], [500, 1, 20], [2000, 2.125, 40]]
LOSS = read_loss({"500 MHz": "20 dB", "2 GHz": "40 dB"}, Path())


@pytest.fixture
def read(tmp_path):
    def read(content, part="", encoding="utf-8"):
        if isinstance(content, dict):
            return read_loss(save_workbook(tmp_path / "a.xlsx", content).name + part, tmp_path)
        return read_loss(save(tmp_path / "a.csv", content, encoding, "\r\n").name + part, tmp_path)

    return read


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_in_every_form(read, name):
    for form, resave in FORMS.items():
        assert read(resave(EXPORTS[name])) == LOSS, form
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp932"):
        assert read("ケーブル損失\n" + EXPORTS[name], "", encoding) == LOSS, encoding
    assert read({"表紙": [["校正記録"]], "損失": rows_of(EXPORTS[name])}) == LOSS
    assert read({"Opened wrongly": [[line] for line in EXPORTS[name].splitlines()]}) == LOSS


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (DIRECTION.format("Tx", 41) + DIRECTION.format("Rx", 40), ["#Tx", "#Rx"]),
        ("MHz,S21 (dB),S31 (dB)\n500,-1,-20\n2000,-1,-40", ["#S21", "#S31"]),
        ("MHz,Pad (dB),IM filter (dB)\n500,1,20\n2000,1,40", ["#Pad", "#IM filter"]),
        ("MHz,Cable loss (dB),Total (dB)\n500,1,20\n2000,1,40", ["#Cable loss", "#Total"]),
        ("MHz,IL (dB),Coupling (dB)\n500,1,20\n2000,1,40", ["#IL", "#Coupling"]),
        ("MHz,dB,dB\n500,1,20\n2000,1,40", ["#column 2", "#column 3"]),
        ({"Sheet1": TWO_CABLES}, ["#Cable A", "#ケーブル B"]),
        (
            {"2025": [["MHz", "Loss (dB)"], [1, 2], [3, 4]], "2026": TWO_CABLES},
            ["#2025#Loss", "#2026#Cable A", "#2026#ケーブル B"],
        ),
    ],
)
def test_where_losses_differ_the_refusal_lists_names_that_work(read, content, choices):
    with pytest.raises(InputError, match="not clear which") as refusal:
        read(content)
    assert re.findall(r"a\.\w+(#.*?)(?= or |\Z)", refusal.value.remedy) == choices
    assert [read(content, part.upper()) == LOSS for part in choices][-2:] == [False, True]
    with pytest.raises(InputError, match=f"(?s)no loss named 'Cable Z'.*{choices[0]}"):
        read(content, "#Cable Z")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (BLOCK.format("S11", -20, -40), "no column holds a loss"),
        ('GHz,"dB(S(Port2,Port2))"\n1,20\n2,40', "no column holds a loss"),
        (EXPORTS["linear"].replace("END\n", ""), "cut short"),
        (EXPORTS["linear"].replace(",0.1,", ",-20,"), "no linear magnitude"),
        ("MHz,S21\n500,0.1\n2000,0.01", "no unit of dB"),
        (CORRECTION.replace("None", "dBuV/m"), "antenna"),
        ("Z0,75 ohm\nMHz,dB\n500,20\n2000,40", "75 Ω"),
        ("System Impedance: 75 Ohm\nMHz,dB\n500,20\n2000,40", "75 Ω"),
        ("MHz,Antenna Factor (dB)\n500,20\n2000,40", "no column holds a loss"),
        ("MHz,RL (dB)\n500,20\n2000,40", "no column holds a loss"),
        ("MHz,Attenuation (dB / 100 m)\n500,20\n2000,40", "no unit of dB"),
        ("freq_mhz,loss_db_per_m\n500,20\n2000,40", "no unit of dB"),
        ("Start: 1 MHz\nStop: 3 MHz\nNo.,dB\n1,20\n2,40", "no unit of frequency"),
    ],
)
def test_what_is_no_loss_is_refused(read, text, problem):
    with pytest.raises(InputError, match=problem):
        read(text)


def test_a_western_byte_in_a_comment_leaves_japanese_headings_alone(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"# caf\xe9\n" + "MHz,利得 (dB)\n1,20\n2,20".encode())
    assert read_loss("a.csv", tmp_path).values_db == (-20, -20)


def test_a_correction_on_a_logarithmic_axis_is_followed(read):
    loss = read(CORRECTION.replace("Linear", "Logarithmic"))
    assert loss.at([500e6, 1e9, 2e9]) == pytest.approx([20, 30, 40], abs=0.005)


@pytest.mark.parametrize("other", ["Limit", "U", "Deviation", "Last year"])
def test_another_figure_in_db_beside_the_loss_needs_no_name(read, other):
    assert read(f"MHz,{other} (dB),Loss (dB),RL (dB)\n500,50,20,9\n2000,50,40,9") == LOSS


def test_notes_beside_the_table_are_left_out(read):
    rows = [["MHz", "Loss (dB)", None, "°C", 23], [500, 20, None, "% RH", 40], [2000, 40]]
    assert read({"S": rows}) == LOSS


def test_a_sheet_s_dates_text_and_faults(read):
    rows = [[None, "有効期限", datetime(2027, 3, 1)], [], [None, "MHz", "dB"], [None, "500", 20]]
    loss = read({"S": [*rows, [None, 2000, "４０"]]})
    assert (loss, loss.expires) == (LOSS, date(2027, 3, 1))
    for cell in ("#REF!", "=C4*2"):  # a formula that no program has worked out yet
        with pytest.raises(InputError, match="in the sheet 'S'") as refusal:
            read({"S": [*rows, [None, 2000, cell], [None, 3000, 50]]})
        assert refusal.value.line == 5


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("<sheetData>", "<sheetData>" + " " * workbook.MAX_UNPACKED_BYTES, "unpacks to more"),
        ('<row r="3"', '<row r="2000000000"', "cells"),
        ("</sheetData>", '<row><c r="XFD9"/></row>' * 100 + "</sheetData>", "cells"),
        ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "damaged"),
        ("</sheetData>", "", "damaged"),
    ],
    ids=["size", "rows", "columns", "entity", "cut"],
)
def test_a_workbook_past_the_limits_is_refused(tmp_path, old, new, problem):
    with (
        zipfile.ZipFile(save_workbook(tmp_path / "a.xlsx", {"S": TWO_CABLES})) as source,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as edited,
    ):
        for name in source.namelist():
            edited.writestr(name, source.read(name).decode().replace(old, new))
    with pytest.raises(InputError, match=problem):
        read_loss("b.xlsx#Cable A", tmp_path)


def test_an_old_workbook_is_refused_with_the_remedy(tmp_path):
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(InputError, match=r"save it as \.xlsx"):
        read_loss("a.xls", tmp_path)


@pytest.mark.skipif("RFCONFORM_REFERENCE" not in os.environ, reason="needs the reference files")
def test_the_reference_samples():
    folder = Path(os.environ["RFCONFORM_REFERENCE"], "samples")
    names = {path.name for path in folder.glob("loss_*")} - {"loss_not_renormalized.s2p"}
    assert len(names) == 10
    for name in names:
        loss = read_loss(name.replace(".s3p", ".s3p#S21"), folder)
        assert loss.knots_hz == tuple(250e6 * n for n in range(1, 13))
        assert loss.values_db == pytest.approx([1 + n / 10 for n in range(12)], abs=1e-6)
    assert set(read_loss("loss_coupler.s3p#S31", folder).values_db) == {30}
    series = read_loss(["10 dB", "pad_30db.s2p", "v2_upper_21_12.ts"], folder)
    assert series.at([9e3, 13e9]).tolist() == [41.5, 42.6]
    with pytest.raises(InputError, match="375 Ω"):
        read_loss("loss_not_renormalized.s2p", folder)
