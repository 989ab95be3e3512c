"""Each way in which a bench reads low voids the checks concerned, and only those."""

import pytest

from tests.run.rig import (
    ACLR,
    FOUR_STEPS,
    HIGH_POWER,
    PASSED,
    POSITIONS_HZ,
    At,
    failing,
    outcomes,
    rig,
)


def ran(tmp_path, scenario="healthy", plan=None, bench=None, **sim):
    with rig(tmp_path, scenario, plan, bench, **sim) as bench:
        return bench.run()


def split(run, **wanted):
    concerned = run.checks(**wanted)
    return outcomes(concerned), outcomes(c for c in run.results.checks if c not in concerned)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("carrier_drop", "No carrier at 2140 MHz"),
        ({"fault": "carrier_shift", "shift_hz": 1e6}, "not where the plan puts it"),
        ({"fault": "carrier_weak", "drop_db": 3.0}, "under the tolerance"),
    ],
)
def test_a_carrier_that_is_wrong_from_the_start_voids_everything(tmp_path, fault, words):
    run = ran(
        tmp_path,
        failing(fault),
        FOUR_STEPS | {"carriers": [{"center": "2140 MHz", "bandwidth": "20 MHz"}]},
    )
    assert outcomes(run.results.checks) == {("INCONCLUSIVE", "carrier")}
    assert words in run.results.checks[0].reason
    assert run.run.exit_status == 3
    assert not [e for e in run.sim.events if (e.kind, e.instrument) == ("rf_on", "generator")]


def test_a_carrier_just_inside_the_tolerance_is_measured(tmp_path):
    run = ran(tmp_path, {"transmitter": {"power_error": "-2.5 dB"}}, ACLR)  # -47 % is -2.76 dB
    assert run.results.verdict == "PASS"
    assert run.results.cases[0].carriers[0].measured_dbm == pytest.approx(27.5, abs=0.15)


def test_a_weak_carrier_still_fails_the_power_test(tmp_path):
    run = ran(tmp_path, {"transmitter": {"power_error": "-4 dB"}}, {"tests": ["aclr", "power"]})
    assert split(run, test="power") == ({("FAIL", None)}, {("INCONCLUSIVE", "carrier")})


@pytest.mark.parametrize(
    ("scenario", "bench", "row", "cause", "remedy"),
    [
        ({"analyzer": {"top_frequency": "3.6 GHz"}}, {}, 12e9, "range", "Use one that covers"),
        ({}, {"analyzer": {"allow_dc_coupling": False}}, 1e6, "coupling", "allow_dc_coupling"),
        (
            {"paths": {"main": {"loss": {"9 kHz": "22 dB", "6 GHz": "23 dB"}}}},
            {},
            12e9,
            "path",
            "Extend it",
        ),
    ],
)
def test_a_row_out_of_the_benchs_reach(tmp_path, scenario, bench, row, cause, remedy):
    run = ran(tmp_path, scenario, bench=bench)
    (check,) = [c for c in run.checks(test="spurious") if c.start_hz < row < c.stop_hz]
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", cause)
    assert remedy in check.reason
    assert outcomes(c for c in run.results.checks if 30e6 <= c.start_hz < 2175e6) == PASSED


@pytest.mark.parametrize(
    ("fault", "verdict", "cause"),
    [
        ({"fault": "uncalibrated", "count": 2}, "ERROR", "instrument"),
        ({"fault": "ignored_setting", "setting": "rbw", "count": 3}, "ERROR", "instrument"),
        *(
            ({"fault": name, "count": 3}, "ERROR", "instrument")
            for name in (
                "trace_short",
                "trace_stale",
                "trace_cleared",
                "trace_nan",
                "trace_sentinel",
            )
        ),
    ],
    ids=lambda each: each["fault"] if isinstance(each, dict) else "",
)
def test_a_spoilt_sweep_voids_its_own_row_and_hides_no_tone(tmp_path, fault, verdict, cause):
    tone = {"transmitter": {"spurs": [{"frequency": "50 kHz", "level": "-10 dBm"}]}}
    with rig(tmp_path, tone, {"tests": ["spurious"]}) as bench:
        run = bench.run(At(0, lambda: bench.sim.inject(**fault), sweeps=3))
    assert split(run, start_hz=9e3) == ({(verdict, cause)}, PASSED)
    assert run.results.finished


def test_an_overload_that_attenuation_does_not_cure(tmp_path):
    run = ran(tmp_path, failing({"fault": "overloaded", "drop_db": 1.0}), ACLR)
    assert outcomes(run.results.checks) == {("INCONCLUSIVE", "overload")}


def test_the_analyzers_own_noise_is_never_the_transmitters_failure(tmp_path):
    run = ran(tmp_path, "high-power-no-reject", HIGH_POWER)
    assert run.sim.truth().power_dbm(2010e6, 2011e6) < -60
    assert split(run, start_hz=2010e6) == ({("INCONCLUSIVE", "floor")}, PASSED)


def test_the_analyzers_own_harmonic_is_never_the_transmitters_failure(tmp_path):
    run = ran(tmp_path, {"analyzer": {"shi": "5 dBm"}}, {"tests": ["spurious"]})
    assert run.sim.truth().power_dbm(4270e6, 4290e6) < -45
    assert run.results.verdict != "FAIL"
    at_harmonic = [e.detail for e in run.sim.events if 4e9 < e.detail.get("start_hz", 0) < 4.4e9]
    assert len({sweep["attenuation_db"] for sweep in at_harmonic}) > 1


@pytest.mark.parametrize(
    ("fault", "maker"),
    [
        ("level_clipped", "anritsu"),
        ("unleveled", "keysight"),
        ("tripped", "rs"),
        ("wrong_waveform", "keysight"),
        ("arb_stopped", "rs"),
    ],
)
def test_a_generator_that_fails_voids_that_position_alone(tmp_path, monkeypatch, fault, maker):
    monkeypatch.setattr(
        "rfconform.run.carrier_schedule.CHECK_EVERY_S", 1e9
    )  # only the step's end is left
    bench = {"verify_interferer": False}  # so that it is the generator that gives it away
    with rig(tmp_path, plan=FOUR_STEPS, bench=bench, generator=maker) as bench:
        run = bench.run(At(3, lambda: bench.sim.inject(fault), sweeps=3))
    assert split(run, interferer_hz=POSITIONS_HZ[2]) == ({("ERROR", "interferer")}, PASSED)
    assert not run.sim.rf_on


def test_an_interferer_that_never_reaches_the_port(tmp_path):
    unplugged = {"paths": {"interferer": {"loss": "90 dB"}}}
    run = ran(tmp_path, unplugged, FOUR_STEPS, {"paths": {"interferer": {"loss": "3 dB"}}})
    assert split(run, test="intermod") == ({("ERROR", "interferer")}, PASSED)


def test_an_interferer_whose_path_loss_is_unknown_is_not_played(tmp_path):
    table = {"paths": {"interferer": {"loss": {"2 GHz": "3 dB", "2135 MHz": "3 dB"}}}}
    run = ran(tmp_path, plan=FOUR_STEPS, bench=table)
    assert outcomes(run.checks(interferer_hz=POSITIONS_HZ[0])) == PASSED
    assert outcomes(run.checks(interferer_hz=POSITIONS_HZ[2])) == {("INCONCLUSIVE", "path")}


def test_a_tone_on_a_rows_edge_counts_in_full_and_one_beside_it_not_at_all(tmp_path):
    spurs = [
        {"frequency": "1915.7 MHz", "level": "-40.5 dBm"},  # the limit is -41 dBm
        {"frequency": "2025.2 MHz", "level": "-20 dBm"},  # -13 dBm here, -52 dBm up to 2025 MHz
    ]
    run = ran(tmp_path, {"transmitter": {"spurs": spurs}}, {"tests": ["spurious"]})
    assert split(run, stop_hz=1915.7e6) == ({("FAIL", None)}, PASSED)
    assert run.check(stop_hz=1915.7e6).value == pytest.approx(-40.5, abs=0.15)
