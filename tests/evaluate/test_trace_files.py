from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from rfconform import InputError, load_plan, read_results
from rfconform.bench.roles import Sweep
from rfconform.evaluate import trace_files as evaluating
from rfconform.store.folder import RunFolder
from tests.emissions.analyzer import trace
from tests.formats.traces.writers import write_keysight, write_rohde_schwarz
from tests.support import plan_file, simulate

_NUMBERS = count()
CARRIER = (2130.46e6, 2149.54e6, 8.0)  # behind 22 dB


def save(folder, swept, write=write_keysight):
    path, sweep = folder / f"trace-{next(_NUMBERS)}.csv", swept.sweep
    settings = sweep.rbw_hz, sweep.detector, sweep.sweep_time_s, sweep.attenuation_db
    write(path, swept.frequency_hz, swept.level_dbm, *settings)
    return path


def ideal(low_mhz, high_mhz, rbw_hz=30e3, points=None, detector="rms", carrier=CARRIER, **signal):
    points = points or round(2e6 * (high_mhz - low_mhz) / rbw_hz) + 1
    sweep = Sweep(low_mhz * 1e6, high_mhz * 1e6, rbw_hz, points, detector, 1.0, 0, 10)
    return trace(sweep, blocks=[carrier], **{"floor_dbm_hz": -140, **signal})


def evaluated(folder, *traces, tests=("aclr", "oob"), **options):
    files = [save(folder, each) if hasattr(each, "sweep") else each for each in traces]
    plan = load_plan(plan_file(folder, tests=list(tests)))
    options = {"loss": "22 dB", "out": folder / f"out-{next(_NUMBERS)}", **options}
    return evaluating.evaluate(plan, files, **options).results


def causes(results):
    return {check.cause for check in results.checks if check.verdict != "PASS"}


@pytest.mark.parametrize(
    ("scenario", "write", "analyzer"),
    [
        *((each, write_keysight, "keysight") for each in ("healthy", "overdriven", "harmonic")),
        *(
            (each, write_rohde_schwarz, "rs-fsw")
            for each in ("marginal", "oob-spur", "protected-band-spur")
        ),
    ],
)
def test_a_run_s_own_traces_give_its_verdicts_and_values(scenario, write, analyzer, tmp_path):
    run = simulate(tmp_path, scenario, sim={"analyzer": analyzer})
    traces = RunFolder(run.run.folder).traces("0001-001")
    files = [save(tmp_path, each, write) for each in traces if np.ptp(each.frequency_hz)]
    again = evaluated(tmp_path, *files, tests=("aclr", "oob", "spurious"))
    assert [(c.name, c.verdict) for c in again.checks] == [
        (c.name, c.verdict) for c in run.checks()
    ]
    measured = {c.name: c.value for c in run.checks(method="dwell", upper_bound=False)}
    values = {c.name: c.value for c in again.checks if c.name in measured}
    assert len(measured) >= 4 and values == pytest.approx(measured, abs=0.15)


def test_one_trace_gives_the_closed_form_and_a_whole_run_folder(tmp_path):
    results = evaluated(
        tmp_path, ideal(2085, 2195), tests=("aclr", "power", "obw"), out=tmp_path / "o"
    )
    assert (results.verdict, results.origin, results.conformance) == ("PASS", "traces", False)
    by_name = {check.name: check.value for check in results.checks}
    assert by_name["+40 MHz / 19.08 MHz"] == pytest.approx(
        -140 + 10 * np.log10(19.08e6) - 8, abs=0.01
    )
    assert by_name["Antenna power"] == pytest.approx(30, abs=0.05)
    assert by_name["Occupied bandwidth at 2140 MHz"] == pytest.approx(0.99 * 19.08e6, abs=5e3)
    assert read_results(tmp_path / "o") == results
    assert (tmp_path / "o" / "report.html").is_file()


def test_what_no_trace_covers_or_can_show_is_inconclusive(tmp_path):
    results = evaluated(tmp_path, ideal(2125, 2155), tests=("aclr", "intermod", "frame", "obw"))
    assert (results.verdict, causes(results)) == ("INCONCLUSIVE", {"coverage", "excluded"})
    assert [c.name for c in results.checks if c.verdict == "PASS"] == [
        "-12.5 MHz / 4.5 MHz",
        "+12.5 MHz / 4.5 MHz",
    ]


def test_traces_that_touch_are_joined_and_a_tone_on_the_seam_counts(tmp_path):
    tones = [(2156e6, -12 - 22)]
    parts = [ideal(*span, tones=tones) for span in ((2085, 2140), (2140, 2156), (2156, 2195))]
    results = evaluated(tmp_path, *parts)
    (failed,) = (
        check for check in results.checks if check.verdict == "FAIL" and check.test == "oob"
    )
    assert (failed.value, causes(results)) == (pytest.approx(-12, abs=0.1), {None})


def test_a_carrier_and_a_channel_may_be_split_over_traces_of_unlike_rbw(tmp_path):
    parts = [ideal(2085, 2135, 30e3), ideal(2135, 2158, 10e3), ideal(2158, 2195, 100e3)]
    results = evaluated(tmp_path, *parts)
    assert results.verdict == "PASS"
    (split,) = (check for check in results.checks if check.name == "+20 MHz / 19.08 MHz")
    assert split.value == pytest.approx(-140 + 10 * np.log10(19.08e6) - 8, abs=0.01)


def test_a_carrier_under_its_tolerance_or_off_its_centre_voids_all(tmp_path):
    for carrier in (*CARRIER[:2], 4.0), (2131.46e6, 2150.54e6, 8.0):
        assert causes(evaluated(tmp_path, ideal(2085, 2195, carrier=carrier))) == {"carrier"}


def test_a_peak_trace_proves_a_pass_but_no_failure_and_no_ratio(tmp_path):
    assert evaluated(tmp_path, ideal(2085, 2195, detector="peak"), tests=["oob"]).verdict == "PASS"
    over = ideal(2085, 2195, detector="peak", tones=[(2157e6, -20)])
    assert causes(evaluated(tmp_path, over, tests=["oob"])) == {"settings"}
    assert causes(evaluated(tmp_path, over, tests=["aclr"])) == {"coverage"}


def test_points_further_apart_than_the_rbw_prove_nothing(tmp_path):
    assert causes(evaluated(tmp_path, ideal(2085, 2195, points=201), tests=["oob"])) == {"settings"}


def test_a_missing_carrier_or_a_forgotten_loss_passes_nothing(tmp_path):
    silent = ideal(2085, 2195, carrier=(*CARRIER[:2], -80))
    for results in evaluated(tmp_path, silent), evaluated(tmp_path, ideal(2085, 2195), loss=None):
        assert {check.cause for check in results.checks} == {"carrier"}


def test_a_floor_that_may_be_the_analyzer_s_is_no_failure_but_a_tone_above_it_is(tmp_path):
    def row(**signal):
        results = evaluated(tmp_path, ideal(2000, 2030, 100e3, **signal), tests=["spurious"])
        assert "nothing confirms that the transmitter was on" in results.warnings[-1]
        return next(check for check in results.checks if check.name == "2010–2025 MHz")

    assert row(floor_dbm_hz=-131).cause == "floor"
    assert row(floor_dbm_hz=-131, tones=[(2017e6, -60)]).verdict == "FAIL"
    assert row(floor_dbm_hz=-110).verdict == "FAIL"


def test_two_columns_need_an_rbw_and_fail_nothing_without_a_detector(tmp_path):
    swept, path = ideal(2085, 2195, tones=[(2157e6, -30)]), tmp_path / "plain.txt"
    np.savetxt(path, np.column_stack((swept.frequency_hz, swept.level_dbm)), header="Hz dBm")
    with pytest.raises(InputError, match="--rbw"):
        evaluated(tmp_path, path)
    assert causes(evaluated(tmp_path, path, rbw_hz=30e3, tests=["oob"])) == {"settings"}
    assert evaluated(tmp_path, path, rbw_hz=30e3, detector="rms", tests=["oob"]).verdict == "FAIL"


@pytest.fixture
def stated(tmp_path, monkeypatch):
    """The results for a trace whose file states these settings as well."""
    read = evaluating.read_traces

    def results(swept, tests, **settings):
        monkeypatch.setattr(
            evaluating, "read_traces", lambda *a: [replace(t, **settings) for t in read(*a)]
        )
        return evaluated(tmp_path, swept, tests=tests)

    return results


def test_ac_coupling_leaves_the_low_ranges_unproven(stated):
    results = stated(ideal(0.15, 30, 10e3), ["spurious"], ac_coupled=True)
    assert [check.cause for check in results.checks[:3]] == ["coupling", "coupling", "coverage"]


def test_settings_that_read_low_are_allowed_for_or_refused(stated):
    swept = ideal(2150, 2185, floor_dbm_hz=-100)
    plain, logs, offset = (
        stated(swept, ["oob"], **settings).checks[-1].value
        for settings in ({}, {"trace_mode": "log average"}, {"offset_db": -10.0})
    )
    assert (logs - plain, offset - plain) == pytest.approx((2.51, 10), abs=0.05)
    refused = stated(swept, ["oob"], trace_mode="min hold").checks
    assert [check.cause for check in refused] == ["coverage"] * 3 + ["settings"] * 3
    assert "min hold" in refused[-1].reason


@pytest.mark.parametrize(
    ("plan", "loss", "words"),
    [("campaign", None, "--only"), ("demo", "40", "unit"), ("demo", "-40 dB", "negative")],
)
def test_bad_input_makes_no_folder(plan, loss, words, tmp_path):
    with pytest.raises(InputError, match=words):
        evaluating.evaluate(load_plan(plan), [], loss=loss, out=tmp_path / "o")
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(("time_s", "period_s"), [(0.2, None), (1.0, 0.01)])
def test_a_trace_that_was_swept_too_quickly_for_the_guarantee_says_so(time_s, period_s, tmp_path):
    results = evaluated(tmp_path, lasting(ideal(2200, 2300, 1e6), time_s), tests=["spurious"])
    assert results.signal_period_s == period_s
    said = [each for each in (*results.warnings, *results.departures) if "can be miss" in each]
    assert len(said) == (0 if period_s else 2)
    assert period_s or "1.11 s or longer" in said[0]


def lasting(swept, time_s):
    return replace(swept, sweep=replace(swept.sweep, sweep_time_s=time_s))


@pytest.mark.parametrize(("rbw_hz", "detector"), [(1e6, "peak"), (3e6, "rms")])
def test_a_quick_trace_does_not_clear_what_a_slow_one_shows(rbw_hz, detector, tmp_path):
    slow = ideal(2160.5, 2185, rbw_hz, detector=detector, tones=[(2170e6, -25)])
    quick = lasting(ideal(2160, 2185, 100e3), 0.05)  # it passed the pulse while that was off
    results = evaluated(tmp_path, quick, lasting(slow, 2), tests=["oob"])
    (check,) = (each for each in results.checks if each.start_hz < 2170e6 < each.stop_hz)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "scatter")
    assert results.signal_period_s is None
    assert any("2.78 s or longer" in each for each in results.warnings)


@pytest.mark.parametrize(
    ("settings", "time_s", "period_s"),
    [
        ((1e6,), 2, 0.01),
        ((1e6,), 0.6, None),  # slow enough only for a bound
        ((3e6,), 2, None),
        ((1e6, 11), 2, None),
        ((1e6, 201, "peak"), 2, None),
    ],
)
def test_only_a_slow_trace_that_replaces_a_quick_one_gives_the_guarantee(
    settings, time_s, period_s, tmp_path
):
    slow = lasting(ideal(2200, 2300, *settings), time_s)
    quick = lasting(ideal(2210, 2290, 1e6), 0.05)
    assert evaluated(tmp_path, slow, quick, tests=["spurious"]).signal_period_s == period_s


@pytest.mark.parametrize("duty", [1.0, 0.8])
def test_a_carrier_that_reads_low_may_come_in_bursts(duty, tmp_path):
    mean = (*CARRIER[:2], CARRIER[2] + 10 * np.log10(duty))
    warnings = evaluated(tmp_path, ideal(2085, 2195, carrier=mean)).warnings
    assert any("If it comes in bursts" in each for each in warnings) == (duty < 1)


def test_traces_with_the_transmitter_off(tmp_path):
    def protected_row(*tests, carrier=(2130e6, 2150e6, -100.0), tone_dbm=-51.5):
        tones = [(2017e6, tone_dbm - 22)]
        band = ideal(2005, 2030, 100e3, carrier=carrier, tones=tones, floor_dbm_hz=-160)
        channel = ideal(2120, 2160, 100e3, carrier=carrier)
        results = evaluated(tmp_path, band, channel, tests=tests)
        (row,) = [c for c in results.checks if (c.test, c.start_hz) == ("receiver", 2010e6)]
        unproved = any(each.startswith("Nothing proved") for each in results.warnings)
        return row.verdict, row.cause, unproved

    assert protected_row("receiver") == ("FAIL", None, True)
    assert protected_row("receiver", tone_dbm=-52.5) == ("PASS", None, True)
    assert protected_row("receiver", carrier=CARRIER) == ("INCONCLUSIVE", "carrier", False)
    assert protected_row("receiver", "aclr") == ("INCONCLUSIVE", "coverage", False)
