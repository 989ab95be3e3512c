"""A plan that asks for what its standard does not have there is told so."""

import pytest

from rfconform.errors import InputError
from rfconform.messages.catalogue import in_japanese
from rfconform.plan.load import load_plan
from tests.support import carrier, plan_file


def plan(folder, band, *carriers, standard="3gpp-38104", tests=None, campaign=None, **declared):
    return plan_file(
        folder,
        standard=standard,
        band=band,
        carriers=[carrier(*each) for each in carriers] or None,
        declared={"class": "wide_area", "category": "A", **declared},
        tests=tests,
        campaign=campaign,
    )


@pytest.mark.parametrize(
    ("band", "carriers", "choice", "allowed", "blamed"),
    [
        ("n77", [(3840, 100)], "n77_3450_3550", "3450–3550", "3790–3890"),
        ("n77", [(3460, 20), (3540.03, 20)], "n77_3450_3550", "3450–3550", "3530.03–3550.03"),
        ("n41", [(2594.97, 100)], "Japan", "2545–2645", "2544.97–2644.97"),
    ],
)
def test_a_carrier_outside_a_regions_range(tmp_path, band, carriers, choice, allowed, blamed):
    with pytest.raises(InputError, match=f"inside {allowed} MHz, and one is at {blamed}") as caught:
        load_plan(plan(tmp_path, band, *carriers, regional=[choice]))
    assert caught.value.line and f"do not declare regional: {choice}" in caught.value.remedy
    assert load_plan(plan(tmp_path, band, *carriers)).cases


@pytest.mark.parametrize(
    ("band", "where", "declared", "named"),
    [
        ("n78", (3500, 100), {"regional": ["n77_3450_3550"]}, ["regional: n77_3450_3550"]),
        ("n77", (3500, 100), {"regional": ["n77_3450_3550"]}, []),
        ("n1", (2140, 20), {"regional": ["Japan", "PHS"]}, ["regional: Japan"]),
        ("n78", (3500, 100), {"coexistence": ["n78", "n1"]}, ["coexistence: n78"]),
        ("n77", (3500, 100), {"colocation": ["n78"]}, ["colocation: n78"]),
        ("n78", (3350, 100), {"regional": ["Japan", "adjacent_band"]}, []),  # both ask the same
    ],
)
def test_a_choice_that_changes_nothing(tmp_path, band, where, declared, named):
    warnings = load_plan(plan(tmp_path, band, where, **declared)).warnings
    assert [" ".join(each.split()[2:4]) for each in warnings] == named
    assert all("影響しません" in in_japanese(each, {}) for each in warnings)


def test_a_campaign_warns_for_each_band(tmp_path, rfconform):
    campaign = {"bands": ["n13", "n1"], "bandwidths": ["5 MHz"], "channels": ["low", "high"]}
    path = plan(tmp_path, None, campaign=campaign, regional=["public_safety"])
    [warning] = load_plan(path).warnings
    assert "carriers in n1." in warning
    assert load_plan(path).only(["n13"]).warnings == []
    assert "Warning: The declaration regional: public_safety" in rfconform("limits", path)[1]


def test_a_test_with_nothing_to_list_says_so(tmp_path, rfconform):
    campaign = {"bands": ["n13", "n38"], "bandwidths": ["10 MHz"]}
    n13, _, n38 = rfconform("limits", plan(tmp_path, None, campaign=campaign))[1].partition("n38")
    assert "Intermodulation\nNo interferer position applies" in n13
    assert "Receiver emissions\nNo limit of this test applies" in n13
    assert "No interferer" not in n38 and "No limit of" not in n38


def test_a_test_that_does_not_apply_says_why(tmp_path):
    with pytest.raises(InputError, match=r"not apply in n1: at an FDD.*spurious test") as caught:
        load_plan(plan(tmp_path, "n1", (2140, 20), tests=["receiver"]))
    assert "limit file" not in str(caught.value)


def test_rows_that_a_lab_removed_are_not_called_an_exemption(tmp_path):
    rows = "{from 30 MHz: null, n78 from 1 GHz: null}"
    text = f"extends: 3gpp-38104\nbase: {{receiver: {{general: {rows}}}}}\n"
    (tmp_path / "lab.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="add a row to the limit file"):
        load_plan(plan(tmp_path, "n78", (3500, 100), standard="lab.yaml", tests=["receiver"]))
