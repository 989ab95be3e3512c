import json

import pytest

from rfconform.errors import InputError
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import band_named, bands, load_standard, standard_text
from tests.standards.support import BANDS, hz, lab, notice


def test_shipped_standard():
    standard = notice()
    assert standard is notice()
    assert standard.name == "mic-nr-fdd"
    assert "draft of what became MIC Notice No. 251 of 2020" in standard.edition
    assert "第251号" in standard.edition_ja
    assert standard.bandwidths == (5e6, 10e6, 15e6, 20e6)
    for station, expected in BANDS.items():
        assert bands(standard, station) == {
            name: (hz(low), hz(high)) for name, (low, high) in expected.items()
        }


def test_band_aliases():
    assert [band_named(notice(), name) for name in ("n18", "N5", "n1")] == ["n26", "n26", "n1"]
    with pytest.raises(LookupError, match="n28, n26, n18"):
        band_named(notice(), "n77")


@pytest.mark.parametrize("name", ["mic-nr-tdd", "", "x" * 300])
def test_no_such_standard(tmp_path, name):
    with pytest.raises(LookupError, match="mic-nr-fdd"):
        load_standard(name, tmp_path)


def test_extending_no_such_standard(tmp_path):
    (tmp_path / "lab.yaml").write_text("name: Ours\nextends: mic\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"lab\.yaml:2: .*mic-nr-fdd"):
        load_standard("lab.yaml", tmp_path)


def test_text_loads_back_to_the_same_standard(tmp_path):
    ours = lab(tmp_path, "base: {spurious: {carve_outs: {2010-2025: {limit: -55 dBm}}}}")
    assert ours.name == "lab"
    for standard in (notice(), ours):
        text = standard_text(standard)
        assert "extends" not in text
        (tmp_path / "stored.yaml").write_text(text, encoding="utf-8")
        stored = load_standard("stored.yaml", tmp_path)
        assert stored == standard
        assert standard_text(stored) == text


def test_schema_describes_every_value():
    schema = json.loads(json.dumps(Standard.model_json_schema()))
    for model in (schema, *schema["$defs"].values()):
        for key, field in model["properties"].items():
            assert "description" in field or "$ref" in field, key


@pytest.mark.parametrize(
    ("where", "value", "problem"),
    [
        ("base/spurious/carve_outs/2010-2025", "{to: 2001 MHz}", "reversed"),
        ("base/spurious/carve_outs/2010-2025", "{under: 2020 MHz}", "to and under"),
        ("base/spurious/carve_outs/2010-2025", "{limit: -52}", "no unit"),
        ("base/spurious/carve_outs/2010-2052", "{limit: -55 dBm}", "'per' is missing"),
        ("base/spurious/additional/x", "{to: 1 GHz, limit: 0 dBm, per: 1 MHz}", "lacks an end"),
        ("base/spurious/general/from 30 MHz", "{under: 100 MHz}", "leave a hole"),
        ("base/spurious/general/from 30 MHz", "{from: 3 MHz}", "overlap"),
        ("base/spurious/general", "{from 30 MHz: {bands: [n1]}}", "leave a hole"),
        ("mobile/spurious/exceptions/note 4", "{bands: [n62]}", "no band 'n62'"),
        ("mobile/spurious/exceptions/note 4", "{notes: [R99]}", "no note 'R99'"),
        ("base/oob/rows/from 10.5", "{from: 15 MHz}", "leave a hole"),
        ("base/oob/rows/from 10.5", "{under: 40 MHz}", "no row from 39.5 MHz"),
        ("base/oob/rows/0.05-5.05", "{from: 0.5 MHz}", "no row from 0 Hz"),
        ("base/oob/rows/0.05-5.05", "{from: 5 kHz}", "reaches over the carrier"),
        ("mobile/oob/rows/BW 5 6-10", "{under: 9 MHz}", "no row from 9 MHz"),
        ("mobile/oob/rows/BW 5 6-10", "{under: null}", "has no end"),
        ("base/aclr/limit", "44.2 dBc", "less than 0"),
        ("base/aclr/rows/BW 5 at 5", "{bandwidth: 50 MHz}", "not among"),
        ("base/aclr/rows/BW 5 at 5", "{offset: 2.5 MHz}", "overlaps a carrier"),
        ("base/aclr/gap_rows/gap 5-10 at 2.5", "{offset: 7.5 MHz}", "does not fit"),
        ("base/aclr/gap_rows/gap 5-10 at 2.5", "{gap: {to: 9 MHz}}", "leave a hole"),
        ("base/intermod", "{offsets: [2 MHz]}", "overlap the carrier"),
        ("base/intermod/width", "500 kHz", "no interferer can be made"),
        ("base/intermod/variants", "{x: {bands: [n1], width: 10 MHz}}", "overlap the carrier"),
        ("base/power", "{tolerance: 2 dB}", "given twice"),
        ("base/spurious/carve_outs/2010-2025", "{limit: null}", "'limit' is missing"),
        ("base/spurious/carve_outs/2010-2025", "{when: {class: A}}", "no declaration 'class'"),
        ("bands/n1/bandwidths", "[7 MHz]", "not among"),
        ("declarations/site", "{one_of: [a], default: b}", "not in one_of"),
        ("base/power/below", "100 %", "less than 1"),
        ("bands/n66", "{base: {from: 2110 MHz, to: 2200 MHz}}", "no row from 10 MHz"),
        ("bands/n18", "{base: {from: 600 MHz, to: 650 MHz}}", "share a name"),
        ("bands/n71", "{base: {from: 617 MHz, to: 652 MHz}}", "no row from 10 MHz"),
        ("bandwidths", "[5 MHz, 10 MHz, 15 MHz, 20 MHz, 25 MHz]", "no row for 25 MHz"),
        ("mobile/spurious_from_center", "{5 MHz: null}", "no entry for 5 MHz"),
    ],
)
def test_nonsense_is_refused_at_its_line(tmp_path, where, value, problem):
    lines = [f"{'  ' * depth}{name}:" for depth, name in enumerate(where.split("/"))]
    with pytest.raises(InputError, match=problem) as caught:
        lab(tmp_path, "\n".join(lines) + f" {value}")
    assert (caught.value.file, caught.value.line) == (tmp_path / "lab.yaml", 1 + len(lines))
