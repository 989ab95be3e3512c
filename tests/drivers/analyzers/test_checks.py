from dataclasses import replace

import numpy as np
import pytest

from rfconform.bench.roles import AnalyzerAbilities, Capture, Sweep
from rfconform_drivers.analyzers import checks

CAN = AnalyzerAbilities(13.6e9, (30e3, 100e3, 300e3), (501, 1001, 2001), (0, 10, 20, 30))
SWEEP = Sweep(2.1e9, 2.2e9, 100e3, 1001, "rms", 0.5, 0.0, 20.0)
NOISE = np.random.default_rng(1).normal(-90, 1, 1001)


@pytest.mark.parametrize(
    "change",
    [
        {"stop_hz": 14e9},
        {"stop_hz": 2e9},
        {"start_hz": np.nan},
        {"rbw_hz": 1e6},
        {"points": 11},
        {"attenuation_db": 40},
        {"sweep_time_s": 2000},
        {"reference_level_dbm": np.inf},
        {"preamp": True},
    ],
)
def test_a_request_beyond_the_analyzer(change):
    assert checks.beyond(SWEEP, CAN) is None
    assert checks.beyond(replace(SWEEP, **change), CAN)


@pytest.mark.parametrize(
    ("name", "wanted", "got", "taken"),
    [
        ("start_hz", 2.1e9, 2.1e9 + 1, True),
        ("start_hz", 2.1e9, 2.1e9 + 50e3, False),
        ("stop_hz", 2.2e9, 2.15e9, False),
        ("rbw_hz", 80e3, 100e3, True),
        ("rbw_hz", 80e3, 300e3, False),
        ("rbw_hz", 100e3, 30e3, False),
        ("points", 700, 1001, True),
        ("points", 1001, 501, False),
        ("attenuation_db", 14, 10, True),
        ("attenuation_db", 20, 10, False),
        ("sweep_time_s", 0.5, 0.51, True),
        ("sweep_time_s", 0.5, 0.025, False),
    ],
)
def test_snapping_is_benign_and_nothing_else(name, wanted, got, taken):
    problem = checks.not_taken(*(replace(SWEEP, **{name: v}) for v in (wanted, got)), CAN)
    assert problem is None if taken else name in problem


@pytest.mark.parametrize("value", [np.nan, np.inf, 9.91e37, -9.9e37, -999.0, -1000.0, -200.0])
def test_one_bad_point_spoils_a_trace(value):
    levels = NOISE.copy()
    levels[700] = value
    assert "not levels" in checks.invalid(levels, 1001, None)


def test_short_flat_and_stale_traces():
    assert checks.invalid(NOISE, 1001, NOISE[::-1]) is None
    assert "1000 points" in checks.invalid(NOISE[1:], 1001, None)
    assert "0 points" in checks.invalid(NOISE[:0], 1001, None)
    assert "flat" in checks.invalid(np.full(1001, -100.0), 1001, None)
    assert "stale" in checks.invalid(NOISE, 1001, NOISE.copy())


def test_unusable_captures():
    samples = np.exp(1j * NOISE[:1000]).astype(np.complex64)

    def problem(samples, rate_hz=1e6, previous=None):
        return checks.unusable(Capture(samples, rate_hz), 0.8e6, 1e-3, previous)

    assert problem(samples) is None
    assert "too few" in problem(samples, 0.5e6)
    assert "lasts" in problem(samples[:900])
    assert "not samples" in problem(np.append(samples, np.nan))
    assert "flat" in problem(samples * 0)
    assert "stale" in problem(samples, previous=samples)
