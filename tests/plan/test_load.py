import pytest

from rfconform import InputError, load_plan
from rfconform.plan.departures import differences
from tests.support import carrier, plan_file

PLAN = """\
name: Cell
station: base
rated_power: 43 dBm
carriers:
  - {center: 2140 MHz, bandwidth: 20 MHz}
tests: [aclr, oob]
"""


def loaded(folder, text, name="plan.yaml"):
    (folder / name).write_text(text, encoding="utf-8")
    return load_plan(folder / name)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("rated_power", "rated_powr", 3, "did you mean 'rated_power'"),
        ("43 dBm", "43", 3, "unit"),
        ("2140 MHz", "2300 MHz", 5, "2300 MHz|2290"),
        ("20 MHz", "25 MHz", 5, "25 MHz"),
        ("center: 2140 MHz", "center: 2140 MHz, arfcn: 428000", 5, "either center or arfcn"),
        ("20 MHz", "20 MHz, power: 40 dBm", 4, "add up to 40.00 dBm"),
        ("oob]", "obb]", 6, "did you mean"),
        ("[aclr, oob]", "[]", 6, "at least 1"),
        ("name: Cell", "standard: fcc", 1, "mic-nr-fdd"),
        ("name: Cell", "format: 2", 1, "upgrade"),
        ("name: Cell", "extends: nothing", 1, "no such file"),
        ("name: Cell", "overrides: [{from: 2 GHz, to: 1 GHz, skip: true}]", 1, "empty"),
        ("name: Cell", "overrides: [{test: oob}]", 1, "changes nothing"),
        ("name: Cell", "campaign: {bands: [n1]}", 4, "would not be tested"),
        ("name: Cell", "campaign: {channels: [low]}", 1, "need bands"),
    ],
)
def test_bad_input_names_file_line_and_remedy(old, new, line, words, tmp_path):
    with pytest.raises(InputError, match=words) as raised:
        loaded(tmp_path, PLAN.replace(old, new))
    assert (raised.value.file.name, raised.value.line) == ("plan.yaml", line)
    assert raised.value.remedy


def test_the_default_tests_are_all_that_apply_to_the_station(tmp_path):
    assert len(load_plan("base-n1").tests) == 7
    assert set(load_plan("base-n1").tests) - set(load_plan("mobile-n1").tests) == {"intermod"}
    with pytest.raises(InputError, match="no intermodulation test for a mobile"):
        loaded(tmp_path, "extends: mobile-n1\ntests: [intermod]")


def test_an_unknown_plan_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'demo'"):
        load_plan("demoo")


def test_a_plan_as_people_type_it_is_the_same_plan(tmp_path):
    typed = (
        PLAN.replace("2140 MHz", "２．１４ＧＨｚ")
        .replace("20 MHz", "20㎒")
        .replace("43 dBm", "+43DBM")
    )
    typed = typed.replace("base", "Base").replace("aclr", "ACLR").replace("\n", "\r\n")
    clean = loaded(tmp_path, PLAN)
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "計画.yaml").write_bytes(typed.encode(encoding))
        assert load_plan(tmp_path / "計画.yaml").keys == clean.keys


def test_carriers_by_arfcn_in_any_order_share_what_is_left_of_the_power(tmp_path):
    carriers = [
        carrier(2160, 10),
        {"arfcn": 424000, "bandwidth": "10 MHz", "power": "0.5 W"},
        carrier(2140, 10),
    ]
    (case,) = load_plan(plan_file(tmp_path, carriers=carriers)).cases
    assert [c.center_hz for c in case.carriers] == [2120e6, 2140e6, 2160e6]
    assert [10 ** (c.power_dbm / 10) for c in case.carriers] == pytest.approx([500, 250, 250])


def test_a_limit_file_is_found_from_the_plan_that_names_it(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "ours.yaml").write_text("extends: mic-nr-fdd\n", encoding="utf-8")
    loaded(tmp_path / "sub", PLAN + "standard: ours.yaml\n", "base.yaml")
    plan = loaded(tmp_path, "extends: sub/base.yaml\nrated_power: 1 W\n")
    assert (plan.standard.name, plan.name, plan.keys.rated_power) == ("ours", "Cell", 30)


@pytest.mark.parametrize(
    ("patterns", "count"),
    [(["n1"], 12), (["N1 20mhz"], 3), (["n2* low"], 8), (["n1 5MHz low", "n8"], 8), ([], 67)],
)
def test_only_picks_cases_by_the_words_of_their_names(patterns, count):
    plan = load_plan("campaign").only(patterns)
    assert (len(plan.cases), plan.left_out) == (count, 67 - count)


@pytest.mark.parametrize("pattern", ["n77", " "])
def test_only_refuses_a_pattern_that_picks_nothing(pattern):
    with pytest.raises(InputError, match="no case matches"):
        load_plan("campaign").only([pattern])


def test_a_plan_without_tests_runs_those_that_its_standard_names(tmp_path):
    (tmp_path / "lab.yaml").write_text("extends: mic-nr-fdd\ntest_sets: {default: [obw, aclr]}")
    (tmp_path / "plan.yaml").write_text("extends: base-n1\nstandard: lab.yaml")
    assert load_plan(tmp_path / "plan.yaml").tests == ("aclr", "obw")


def test_a_limit_file_cannot_say_what_conformance_needs(tmp_path):
    lab = "extends: mic-nr-fdd\nframe: null\ntest_sets: {default: [aclr], conformance: [aclr]}"
    (tmp_path / "lab.yaml").write_text(lab)
    (tmp_path / "plan.yaml").write_text("extends: base-n1\nstandard: lab.yaml")
    assert differences(load_plan(tmp_path / "plan.yaml"))[1] == [
        "Clause 3: frame length is left out.",
        "Tests of the notice that were not run: oob, spurious, intermod.",
    ]
