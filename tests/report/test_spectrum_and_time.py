"""What a run shows of the spectrum and of time, against what the simulator was told to send."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from rfconform.analysis.bursts import comes_and_goes
from rfconform.report.terminal import show_results
from rfconform.store.folder import RunFolder
from rfconform.store.journal import read_results
from tests.report import runs
from tests.report.test_page import Page
from tests.report.test_plot import Drawing
from tests.support import simulate

PULSED = {
    "frequency": "2017 MHz",
    "level": "-49 dBm",
    "pulse": {"period": "10 ms", "length": "1 ms"},
}
STEADY = [
    {"frequency": "3000 MHz", "level": "-10 dBm"},
    {"frequency": "1500 MHz", "width": "2 MHz", "level": "-7 dBm"},
]


def saved(run, **wanted):
    folder = RunFolder(run.run.folder)
    every = (c for name in folder.step_names()[1] for c in folder.step(name).curves)
    return [c for c in every if all(getattr(c, key) == value for key, value in wanted.items())]


def sending(**transmitter):
    return {"extends": "healthy", "transmitter": transmitter}


def test_the_aclr_and_bandwidth_plots_show_the_carrier(tmp_path):
    run = simulate(tmp_path, plan={"tests": ["aclr", "obw"]}, fast=True, reports=True)
    for kind, band_hz in (("aclr", 200e3), ("obw", 100e3)):
        drawing = Drawing(saved(run, kind=kind), run.checks(test=kind))
        points = drawing.points("spectrum")
        # 30 dBm in 106 resource blocks of 180 kHz
        on_carrier = [dbm for mhz, dbm in points if abs(mhz - 2140) < 9]
        assert np.mean(on_carrier) == pytest.approx(
            30 + 10 * math.log10(band_hz / 19.08e6), abs=0.4
        )
        assert max(dbm for mhz, dbm in points if abs(mhz - 2140) > 11) < min(on_carrier) - 35
    assert run.check(test="obw").occupied_hz == pytest.approx((2130.555e6, 2149.445e6), abs=50e3)
    left, _, right, *_ = drawing.paths("carrier")[0]
    assert (drawing.mhz(left), drawing.mhz(right)) == pytest.approx((2130.55, 2149.45), abs=0.1)

    # 44.2 dB under the carrier, in a channel as wide as it
    drawing = Drawing(saved(run, kind="aclr"), run.checks(test="aclr"))
    assert drawing.points("limit")[0][1] == pytest.approx(10.2 - 44.2, abs=0.4)


def test_only_a_failure_that_comes_and_goes_is_shown_against_time(tmp_path):
    run = simulate(
        tmp_path, sending(spurs=[PULSED, *STEADY]), plan={"tests": ["spurious"]}, reports=True
    )
    assert len(run.checks(verdict="FAIL")) == 3
    (curve,) = saved(run, view="time")
    assert curve.frequency_hz[0] == pytest.approx(2017e6, abs=50e3)
    on = np.array(curve.level_dbm) > -45
    assert np.median(np.array(curve.level_dbm)[on]) == pytest.approx(-49 + 10, abs=0.7)
    starts_s = np.flatnonzero(on[1:] & ~on[:-1]) * curve.step_s
    assert np.median(np.diff(starts_s)) == pytest.approx(10e-3, abs=0.2e-3)
    assert Page(run.run.folder).text.count("Level against time") == 1


def test_a_channel_that_passes_by_its_absolute_limit_costs_no_zero_span(tmp_path):
    plan = {"tests": ["aclr"], "rated_power": "10 dBm"}
    noise = {"frequency": "2152.5 MHz", "width": "4 MHz", "level": "-25 dBm"}
    run = simulate(tmp_path, sending(spurs=[noise]), plan=plan, reports=True)
    assert run.results.verdict == "PASS"
    assert run.checks(decided_by="absolute")
    sweeps = [trace.sweep for trace in RunFolder(run.run.folder).traces("0001-001")]
    assert {sweep.start_hz for sweep in sweeps if sweep.start_hz == sweep.stop_hz} == {2140e6}


@pytest.mark.parametrize("rbw_hz", [1e3, 30e3, 1e6])
def test_steady_noise_does_not_come_and_go(rbw_hz):
    samples = rbw_hz * 21e-6
    for seed in range(50):
        draws = np.random.default_rng(seed).gamma(max(samples, 1), size=2001)
        assert not comes_and_goes(draws.repeat(math.ceil(1 / samples))[:2001], 21e-6, rbw_hz)


def test_the_guarantee_is_stated_only_as_far_as_it_holds(written, shown):
    def said(results):
        folder = written(results)
        console = " ".join(shown(show_results, results).split())
        return Page(folder).text, console, Page(folder, "ja").text

    *english, japanese = said(runs.single(signal_period_s=0.02)[0])
    assert all(
        "within 20 ms and lasts one OFDM" in each and "fifth order" in each for each in english
    )
    assert "20 ms 以内の周期" in japanese
    assert not any("fifth" in each for each in said(runs.single(kinds=(), signal_period_s=0.02)[0]))

    *english, japanese = said(read_results(Path(__file__).parents[1] / "format-1" / "run"))
    assert all("Only steady emissions" in each and "OFDM" not in each for each in english)
    assert "定常的な発射のみ" in japanese
    assert "次の内容が記録されています" not in japanese

    unmeasured = runs.results([runs.undecided(runs.check())], signal_period_s=0.02)
    assert not any("OFDM" in each for each in said(unmeasured))


def test_a_case_shows_its_bursts_and_its_wander(written, shown):
    results = runs.results([runs.check()])
    case = replace(results.cases[0], burst_period_s=0.005, duty=0.743, wander_db=0.25)
    results = replace(results, cases=[case])
    for said in (Page(written(results)).text, shown(show_results, results)):
        for words in ("bursts every 5 ms, duty 74.3 %", "0.25 dB", "the mean while it is on"):
            assert words in said
    assert "バースト周期 5 ms、送信時間率 74.3 %" in Page(written(results), "ja").text
