"""A bench with a reject filter for each band, and a cable for each port."""

import pytest

from tests.run.rig import FOUR_STEPS, HIDING, HIGH_POWER, PASSED, outcomes, rig


def reject(low_mhz, high_mhz):
    corners = {0.009: 12, low_mhz - 50: 12, low_mhz: 70, high_mhz: 70, high_mhz + 50: 12, 3000: 12}
    return {"loss": {f"{mhz} MHz": f"{db} dB" for mhz, db in corners.items()}}


NEAR_THE_BANDS = [{"to": "1.7 GHz", "skip": True}, {"from": "2.2 GHz", "skip": True}]
TWO_FILTERS = {
    "extends": "high-power-no-reject",
    "transmitter": {"transmitting": False, "noise": "-185 dBc/Hz"},
    "analyzer": {"noise": "-160 dBm/Hz"},
    "paths": {"reject-n1": reject(2110, 2170), "reject-n3": reject(1805, 1880)},
}
BOTH_BANDS = {
    "rated_power": "46 dBm",
    "tests": ["spurious"],
    "overrides": NEAR_THE_BANDS,
    "carriers": None,
    "campaign": {"bands": ["n3", "n1"], "bandwidths": ["20 MHz"]},
}


def test_no_carrier_meets_the_other_bands_filter_and_the_switch_ends_on_main(tmp_path):
    with rig(tmp_path, TWO_FILTERS, BOTH_BANDS) as bench:
        run = bench.run()
    assert outcomes(run.checks()) == PASSED
    assert {(c.case[:2], c.settings.route) for c in run.checks(name="2010–2025 MHz")} == {
        ("n1", "reject-n1"),
        ("n3", "reject-n3"),
    }
    assert not bench.events("input_over_maximum", "switched_with_rf_on")
    assert bench.events("switched")[-1].detail["route"] == "main"
    assert not [warning for warning in run.results.warnings if "No case" in warning]


@pytest.mark.parametrize("command", ["plan", "check"])
def test_plan_and_check_tell_of_routes_left_out_or_unused(tmp_path, rfconform, command):
    with rig(tmp_path, TWO_FILTERS, BOTH_BANDS) as bench:
        words = ("plan", bench.plan, "--bench") if command == "plan" else ("bench", "check")
        words += (bench.bench, *[bench.plan] * (command == "check"))
        status, out, _ = rfconform(*words, "--only", "n1")
    said = " ".join(out.split())
    assert status == 0
    assert "The route reject-n3 is left out for 1 case in n1: the carrier would put 34.0" in said
    assert "Warning: No case of this plan uses the route reject-n3." in said
    assert "route reject-n1 is left out" not in said and "uses the route reject-n1" not in said


def test_a_run_warns_of_an_unused_route_and_of_one_named_after_a_port(tmp_path):
    scenario = {"paths": {"spare": {"loss": "30 dB"}, "ANT2": {"loss": "25 dB"}}}
    plan = {"tests": ["power"], "campaign": {"ports": ["ant2"]}}
    with rig(tmp_path, scenario, plan) as bench:
        unused, named = [each for each in bench.run().results.warnings if "route" in each]
    assert unused == "No case of this plan uses the route spare."
    assert named.startswith("The route ANT2 is named after a port") and "under ports" in named


def test_a_tone_and_the_interferer_are_right_through_each_ports_cable(tmp_path):
    tone = {"frequency": "3500 MHz", "level": "-15 dBm"}
    cables = {"ANT1": {"loss": "1 dB"}, "ANT2": {"loss": {"9 kHz": "2 dB", "13 GHz": "7 dB"}}}
    scenario = {"extends": "reference", "transmitter": {"spurs": [tone]}, "ports": cables}
    plan = {**FOUR_STEPS, "tests": ["spurious", "intermod"], "campaign": {"ports": list(cables)}}
    with rig(tmp_path, scenario, plan) as bench:
        run = bench.run()
    tones = run.checks(name="2180 MHz–12.75 GHz", test="spurious")
    assert [check.value for check in tones] == pytest.approx([-15, -15], abs=0.1)
    assert outcomes(run.checks()) == PASSED
    # 0 dBm at the port, through 3 dB and the cable: 1 dB, then 2 + 5 × 2.14 / 13 dB.
    sent = [e.detail["level_dbm"] for e in bench.events("rf_on") if e.instrument == "generator"]
    assert sent == pytest.approx([4.0] * 3 + [5.82] * 3, abs=0.02)


def test_the_main_path_check_behind_a_filter_has_the_ports_cable_too(tmp_path):
    scenario = {**TWO_FILTERS, **HIDING, "ports": {"ANT1": {"loss": "3.5 dB"}}}
    plan = {**HIGH_POWER, "campaign": {"ports": ["ANT1"]}, "overrides": NEAR_THE_BANDS}
    with rig(tmp_path, scenario, plan) as bench:
        run = bench.run()
    assert outcomes(run.checks()) == PASSED
    assert any("checked through the main route" in each for each in run.results.warnings)
