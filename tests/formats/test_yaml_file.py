import random
from datetime import date
from enum import StrEnum
from typing import Literal

import pytest
import yaml
from pydantic import Field, field_validator

from rfconform.errors import InputError
from rfconform.formats import yaml_tree
from rfconform.formats.units import Dbm, Hz
from rfconform.formats.yaml_file import Model, Text, document_of, load_document, load_extending
from tests.formats.forms import ENCODINGS, damaged, save


class Colour(StrEnum):
    RED = "RED"


class Carrier(Model):
    center: Hz
    bandwidth: Hz


class Manual(Model):
    control: Literal["manual"]


class Command(Model):
    control: Literal["command"]
    program: Text


class Sample(Model):
    name: Text = ""
    station: Literal["base", "mobile"] = "base"
    power: Dbm = 0
    carriers: tuple[Carrier, ...] = Field((), min_length=1)
    routes: dict[str, Carrier | Literal["off"]] = Field(default_factory=dict)
    dut: Manual | Command | None = Field(None, discriminator="control")
    count: int = Field(1, ge=1)
    start: tuple[Colour, bool] | None = Field(None, alias="from")
    due: date | None = None

    @field_validator("count")
    @classmethod
    def _lucky(cls, count):
        if count == 13:
            raise ValueError("13 is unlucky. Remedy: use 12")
        return count


CLEAN = """\
name: 第１工場　Ａ棟
station: mobile
power: 43 dBm
carriers:
  - center: 2140 MHz
    bandwidth: 20 MHz
routes:
  Main: {center: 1 MHz, bandwidth: 1 kHz}
dut: {control: command, program: 'C:\\Lab\\Set:　Ａ.exe'}
count: 12
from: [RED, true]
due: 2027-03-01
"""
EXPECTED = {
    "name": "第１工場　Ａ棟",
    "station": "mobile",
    "power": 43,
    "carriers": ({"center": 2140e6, "bandwidth": 20e6},),
    "routes": {"Main": {"center": 1e6, "bandwidth": 1e3}},
    "dut": {"control": "command", "program": "C:\\Lab\\Set:　Ａ.exe"},
    "count": 12,
    "start": (Colour.RED, True),
    "due": date(2027, 3, 1),
}


@pytest.fixture(params=["libyaml", "python"])
def load(request, tmp_path, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(yaml_tree, "_LOADER", yaml.SafeLoader)

    def load(text, encoding="utf-8"):
        return load_document(save(tmp_path / "計画.yaml", text, encoding, "\r\n")).validate(Sample)

    return load


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings(load, encoding):
    assert load(CLEAN, encoding).model_dump() == EXPECTED


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("station: mobile", "ＳＴＡＴＩＯＮ: Ｍｏｂｉｌｅ"),
        ("station: mobile", "station：mobile　# 注"),
        ("station: mobile", "station:　mobile　"),
        ("station: mobile", "station:\tmobile\t# note"),
        ("station: mobile", "format: 1\nstation: mobile\n\t\n\t# note"),
        ("\n  - center: 2140 MHz\n    band", "\n　- Center: 2140 MHz\n　　band"),
        ("\n  - center: 2140 MHz\n    band", "\n　　-　center:　２１４０　㎒\n　　　　band"),
        ("\n  Main: {center: 1 MHz, ", "\n\xa0\xa0Main: {<<: {center: 1 MHz},　"),
        ("control: command", "Control: COMMAND"),
        ("count: 12", "count: ０１２"),
        ("count: 12", "count: 012"),
        ("[RED, true]", "[red, Yes]"),
        ("2027-03-01", "2027年3月1日"),
        ("2027-03-01", "2027/3/1\n---\n"),
    ],
)
def test_other_spellings(load, old, new):
    assert old in CLEAN
    assert load(CLEAN.replace(old, new)).model_dump() == EXPECTED


@pytest.mark.parametrize(
    "typed", ["0012", "1.10", "1.5", "yes", "true", "2026-01-01", "1e3", "1:30"]
)
def test_text_stays_as_typed(load, typed):
    assert load(f"name: {typed}").name == typed


def test_a_block_of_text_is_left_alone(load):
    assert load("name: |\n  注：　あ\n\n  b:\tc\ncount：2").name == "注：　あ\n\nb:\tc\n"


@pytest.mark.parametrize(
    ("text", "line", "problem", "remedy"),
    [
        ("name: a\nstaton: base", 2, "unknown key 'staton'", "did you mean 'station'"),
        ("station: moble", 1, "'moble' is not one of", "did you mean 'mobile'"),
        ("station: ship", 1, "'ship' is not one of", "base, mobile"),
        ("dut: {control: manul}", 1, "'manul' is not one of", "did you mean 'manual'"),
        ("dut: {name: a}", 1, "the key 'control' is missing", "add control"),
        ("carriers:\n- bandwidth: 1 Hz\n  centre: 1 Hz", 3, "unknown key", "'center'"),
        ("carriers:\n- center: 1 Hz", 2, "'bandwidth' is missing", "add bandwidth"),
        ("routes:\n a: {center: 1 Hz}", 2, "'bandwidth' is missing", "add bandwidth"),
        ("routes:\n a: of", 2, "'of' is not one of", "'off'"),
        ("carriers: []", 1, "not allowed", "at least 1"),
        ("carriers: 5", 1, "not a list", "a list"),
        ("carriers: python radio.py", 1, "not a list", "[python, radio.py]"),
        ("carriers: {center: 1 Hz}", 1, "not a list", "a dash"),
        ("name:a\n\n# b\ncount: 1", 1, "no space follows name:", "a space"),
        ("count: 1\nname:a\npower: 1 W", 2, "no space follows name:", "a space"),
        ("count: 1\nname:a", 2, "no space follows name:", "a space"),
        ("routes:\n a:\n  center: 1\n  bandwidth: 1 Hz", 3, "has no unit", "2140 MHz"),
        ("count: 0\npower: 43", 1, "0 is not allowed", "greater than or equal to 1"),
        ("name: a\ncount: 13", 2, "count: 13 is unlucky", "use 12"),
        ("count:", 1, "no value", "a whole number"),
        ("count: true", 1, "right kind", "a whole number"),
        ("from: [red]", 1, "too short", "missing item"),
        ("name: a\nNAME: b", 2, "given twice, first on line 1", "remove"),
        ("routes:\n\ta: off", 2, "a tab", "spaces"),
        ("routes:\n  a:\n　　b:\n    c: 1", 3, "ambiguous", "ordinary spaces"),
        ("dut: {control：manual}", 1, "not a key and a value", "ordinary colon"),
        ('name: "C:\\new\\table.csv"', 1, "backslash", "single quotes"),
        ('name: "cables\\new.s2p"', 1, "backslash", "single quotes"),
        ('count: 1\nname: "C:\\Users\\lab"', 2, "backslash", "single quotes"),
        ("name: a\ncarriers: [\ncount: 1", 2, "not valid YAML", "brackets"),
        ("name: a\n　　b: [", 2, "not valid YAML", "indentation"),
        ("name: a\n---\nname: b", 2, "second document", "---"),
        ("name: !custom a", 1, "tag", "quotes"),
        ("name: &a [*a]", 1, "no finished &a", "define"),
        ("[a]: 1", 1, "plain text", "key: value"),
        ("<<: 1", 1, "only mappings", "alias"),
        ("a: 1\nname: \ufffe", 2, "U\\+FFFE", "delete"),
        ("name: a\nformat: 2", 2, "format 2", "upgrade"),
        ("# nothing\n", None, "empty", "key: value"),
        ("name:a", 1, "no keys", "space after the colon"),
        ("name: " + "[" * 40, 1, "limit of 32", "brackets"),
    ],
)
def test_refusals_give_line_problem_and_remedy(load, text, line, problem, remedy):
    with pytest.raises(InputError, match=problem) as refusal:
        load(text)
    assert (refusal.value.file.name, refusal.value.line) == ("計画.yaml", line)
    assert remedy in refusal.value.remedy


def test_alias_expansion_is_limited(tmp_path):
    lines = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(12)]
    with pytest.raises(InputError, match="aliases expanded"):
        load_document(save(tmp_path / "f.yaml", "\n".join(["a0: &a0 x", *lines])))


def beside(name, folder):
    return folder / name


def test_extends_merges_and_each_key_keeps_its_place(tmp_path):
    (tmp_path / "lib").mkdir()
    base = save(tmp_path / "lib/base.yaml", CLEAN)
    save(tmp_path / "lib/middle.yaml", "extends: base.yaml\ncount: 5\ndut: null")
    text = "Extends: lib/middle.yaml\nROUTES:\n  main: {center: 2 MHz}\nfrom: [RED, false]"
    top = save(tmp_path / "top.yaml", text)
    document = load_extending(top, beside)
    assert document.path == top
    assert document.validate(Sample).model_dump() == EXPECTED | {
        "count": 5,
        "dut": None,
        "routes": {"Main": {"center": 2e6, "bandwidth": 1e3}},
        "start": (Colour.RED, False),
    }
    assert document.file_of(("routes", "Main", "center")) == top
    assert document.file_of(("routes", "Main", "bandwidth")) == base
    for where, line in [(("carriers", 0, "bandwidth"), 6), (("carriers", 3, "center"), 4)]:
        error = document.error(where, "problem", "remedy")
        assert (error.file, error.line) == (base, line)


@pytest.mark.parametrize(
    ("target", "problem"),
    [("0.yaml", "circle"), ("absent.yaml", "no such file"), ("[a]", "one name"), ("1.yaml", "16")],
)
def test_bad_extends(tmp_path, target, problem):
    for number in range(1, 20):
        save(tmp_path / f"{number}.yaml", f"name: a\nextends: {number + 1}.yaml")
    with pytest.raises(InputError, match=problem) as refusal:
        load_extending(save(tmp_path / "0.yaml", f"name: a\nextends: {target}"), beside)
    assert refusal.value.line == 2


def test_data_from_no_file():
    assert document_of(yaml.safe_load(CLEAN), "notebook").validate(Sample).model_dump() == EXPECTED
    with pytest.raises(InputError, match=r"^notebook: power: 43 has no unit"):
        document_of({"power": 43}, "notebook").validate(Sample)


def test_a_damaged_file_is_read_or_cleanly_refused(load):
    rng, refused = random.Random(1), 0
    for _ in range(200):
        try:
            load(damaged(CLEAN, rng, [*"\n\t :：　-[]{}\"'\\&*!|>?%@,#", "<<: ", "---\n", "null"]))
        except InputError as error:
            refused += 1
            assert error.remedy and error.file
    assert 50 < refused < 200
