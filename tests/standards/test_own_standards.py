"""Plans under a standard other than the notice, and labs' versions of such a standard."""

import json
from pathlib import Path

import pytest

from rfconform import InputError, load_plan, run_plan
from rfconform.plan.departures import differences
from rfconform.standards.load import SHIPPED, standard_text
from tests.standards.support import at, mhz
from tests.test_manual import command_lines, write_named


def plan(text, limits=None):
    if limits:
        Path("lab.yaml").write_text(limits, encoding="utf-8")
        text += "\nstandard: lab.yaml"
    Path("plan.yaml").write_text(text, encoding="utf-8")
    return load_plan("plan.yaml")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("declared: null", "one declared class and one category.*wide_area, medium_range, local"),
        ("declared: {category: null}", "one declared category\n.*one of: A, B1, B2"),
        ("declared: {category: [A, B1]}", "one declared category"),
        ("declared: {category: B}", "no category 'B'.*A, B1, B2"),
        ("declared: {clas: x}", "did you mean 'class'"),
        ("declared: {coexistence: [n3, n99]}", "no coexistence 'n99'"),
        ("band: null", "fits several bands.*add band: n1 or band: n66"),
        ("campaign: {ports: [A, B], simultaneous: true}", "no limit on power that is summed"),
        ("band: n78", "is not inside n78"),
        ("band: n99", "no band 'n99'"),
        ("station: mobile", "no limits for a mobile"),
        ("standard: mic-nr-fdd", "asks for no declaration 'class'"),
        ("carriers: [{center: 2140 MHz, bandwidth: 35 MHz}]", "35 MHz in n1.*30 MHz, 40 MHz"),
    ],
)
def test_a_plan_is_refused_with_the_choices(change, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        plan(f"extends: 3gpp-n1\n{change}")


def test_a_band_is_not_needed_where_only_one_fits():
    carriers = "[{center: 2140 MHz, bandwidth: 20 MHz}, {center: 2180 MHz, bandwidth: 20 MHz}]"
    (case,) = plan(f"extends: 3gpp-n1\nband: null\ncarriers: {carriers}").cases
    assert case.requirements.band == "n66"


@pytest.mark.parametrize(("arfcn", "center"), [(636666, 3549.99), (650000, 3750)])
def test_arfcns_above_3_ghz(arfcn, center):
    (case,) = plan(f"extends: 3gpp-n78\ncarriers: [{{arfcn: {arfcn}, bandwidth: 100 MHz}}]").cases
    assert mhz(case.carriers[0].center_hz) == center


def test_a_campaign_has_each_bands_bandwidths_and_raster_and_each_conditions_tolerance():
    cases = plan(
        "extends: 3gpp-n78\ncampaign:\n  bands: [n1, n66, n78]\n  bandwidths: [35 MHz, 50 MHz]\n"
        "  channels: [low, high]\n  conditions: {room: {}, hot: {Environment: Extreme}}"
    ).cases
    assert [(c.requirements.band, mhz(c.carriers[0].center_hz)) for c in cases[:6]] == [
        *(("n1", 2135), ("n1", 2145), ("n66", 2127.5), ("n66", 2182.5)),
        *(("n78", 3325.02), ("n78", 3774.99)),  # NR-ARFCNs 621668 and 651666
    ]
    assert [c.requirements.rules["power"].above_db for c in cases] == [2] * 6 + [2.5] * 6


def test_a_shipped_plan_departs_in_nothing_until_it_leaves_a_test_out():
    assert differences(load_plan("3gpp-n1")) == ([], [])
    (departure,) = differences(plan("extends: 3gpp-n1\ntests: [aclr, oob, spurious, power]"))[1]
    assert departure.startswith("Tests of 3GPP TS 38.104 that were not run: intermod, obw, freq")


def test_only_a_tdd_station_needs_the_receiver_test():
    assert ["receiver" in load_plan(name).tests for name in ("3gpp-n1", "3gpp-n78")] == [
        False,
        True,
    ]
    with pytest.raises(InputError, match="does not apply in n1"):
        plan("extends: 3gpp-n1\ntests: [receiver]")
    both = "extends: 3gpp-n78\ncampaign: {bands: [n1, n78], bandwidths: [20 MHz]}\n"
    assert "receiver" in plan(both).tests
    assert differences(plan(both + "tests: [aclr]"))[1][0].endswith("frequency, receiver.")
    without = plan("extends: 3gpp-n78", "extends: 3gpp-38104\nbase: {receiver: null}")
    assert "-57 dBm / 100 kHz is left out" in differences(without)[1][0]


LAXER = (
    "Clause 6.6.5.2.2, 1920–1980 MHz (own uplink, wide area): -90 dBm / 100 kHz, "
    "where 3GPP TS 38.104 has -96 dBm / 100 kHz."
)


def test_a_labs_version_is_compared_with_what_it_extends_or_copies():
    row = "{spurious: {protected_bands: {'own uplink, wide area': {limit: -90 dBm}}}}"
    extending = plan("extends: 3gpp-n1", f"extends: 3gpp-38104\ntitle: Ours\nbase: {row}")
    assert differences(extending)[1] == [LAXER]
    assert {mask.source for mask in extending.cases[0].requirements.masks} == {"standard", "lab"}
    assert differences(plan("extends: 3gpp-n1", standard_text(extending.standard)))[1] == [LAXER]


def test_a_whole_copy_of_the_notice_from_before_there_were_titles_still_departs():
    text = (SHIPPED / "mic-nr-fdd.yaml").read_text(encoding="utf-8")
    text = text.replace("-52 dBm", "-40 dBm", 1)
    text = text.replace("name: mic-nr-fdd\ntitle: the notice\ntitle_ja: 告示", "name: ours")
    (departure,) = differences(plan("extends: base-n1", text))[1]
    assert "where the notice has -52 dBm" in departure


def test_a_lab_cannot_add_a_class_and_conform():
    limits = "extends: 3gpp-38104\ndeclarations: {environment: {one_of: [normal, extreme, space]}}"
    loaded = plan("extends: 3gpp-n1\ndeclared: {environment: space}", limits)
    assert differences(loaded)[1][0].startswith("3GPP TS 38.104 does not cover this transmitter")


def test_the_manuals_standard_runs(rfconform):
    write_named("docs/new-standard.md")
    for line in command_lines("docs/new-standard.md"):
        assert rfconform(*line.split()[1:])[0] == 0, line
    assert at(load_plan("repeater.yaml").cases[0].requirements, 3000) == [(-20, 1000)]
    (folder,) = Path("runs").iterdir()
    results = json.loads((folder / "results.json").read_text())
    assert (results["departures"], results["overrides"]) == ([], [])
    assert {(c["clause"], c["source"]) for c in results["checks"]} == {
        ("4.1", "standard"),
        ("3.1", "standard"),
    }
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "conformance to the Example Telecom specification" in page and "EVM is not" in page
    assert "notice" not in page and "告示" not in page


def test_a_labs_version_of_a_third_standard_departs_and_never_takes_its_title():
    write_named("docs/new-standard.md")
    loaded = plan("extends: repeater.yaml", "extends: acceptance.yaml\nbase: {power: null}")
    assert differences(loaded)[1] == ["Clause 3.1: antenna power is left out."]
    assert loaded.standard.called == "the Example Telecom specification"
    assert plan("extends: repeater.yaml", standard_text(loaded.standard)).standard.called == "lab"


def test_conformance_needs_every_section_of_a_standard_that_lists_no_tests():
    write_named("docs/new-standard.md")
    text = Path("acceptance.yaml").read_text() + "  frequency: {clause: '5', tolerance: 1 ppm}\n"
    assert plan("extends: repeater.yaml", text).tests == ("spurious", "power", "frequency")
    (departure,) = differences(plan("extends: repeater.yaml\ntests: [spurious, power]", text))[1]
    assert departure.endswith("specification that were not run: frequency.")


def test_with_no_power_test_a_weak_carrier_still_does_not_pass():
    write_named("docs/new-standard.md")
    plan("extends: repeater.yaml", Path("acceptance.yaml").read_text().split("  power:")[0])
    Path("weak.yaml").write_text("transmitter: {power_error: -2.5 dB}")
    checks = run_plan("plan.yaml", sim="weak.yaml", out="o").results.checks
    assert {(check.verdict, check.cause) for check in checks} == {("INCONCLUSIVE", "carrier")}
