from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from rfconform.procedures.frame import Frame, frame_checks
from tests.procedures.waveforms import (
    by_figures,
    by_py3gpp,
    captured,
    data,
    in_bursts,
    light_load,
    one_hopping_block,
    qpsk,
    windowed,
    with_dmrs,
    with_ssb,
)

RULE = Frame("3", frame_s=10e-3, subframe_s=1e-3, slots_s=(1e-3, 0.5e-3, 0.25e-3))
PASS, FAIL, OPEN = "PASS", "FAIL", "INCONCLUSIVE"


def check_limit(loop, mhz=5, **conditions):
    return frame_checks(captured(loop, mhz, **conditions), mhz * 1e6, RULE)


def verdicts(checks):
    for check in checks:
        assert (check.verdict == OPEN) == bool(check.reason) == bool(check.cause)
        assert check.cause != "signal" or "Transmit" in check.reason
    return [check.verdict for check in checks]


@cache
def good_capture():
    return captured(by_figures(data(10)))


@pytest.mark.parametrize(
    ("modulate", "mhz", "khz", "rate_hz", "ppm"),
    [
        (by_py3gpp, 5, 15, 6.25e6, 20),
        (by_py3gpp, 5, 30, 10e6, -20),
        (by_py3gpp, 20, 15, 31.25e6, -20),
        (by_py3gpp, 10, 30, 25e6, 0),
        (by_figures, 10, 60, 12.5e6, 20),
    ],
)
def test_a_test_model_shows_all_three(modulate, mhz, khz, rate_hz, ppm):
    checks = check_limit(modulate(data(10, mhz, khz), mhz, khz), mhz, rate_hz=rate_hz, ppm=ppm)
    spacing, slot, period = checks
    assert verdicts(checks) == [PASS, PASS, PASS]
    assert [check.limit for check in checks] == [khz, 15 / khz, 10]
    # The clock's error shows in the values, so they were measured.
    assert spacing.value == pytest.approx(khz, rel=2e-3)
    assert slot.value == pytest.approx(15 / khz * (1 + ppm * 1e-6), rel=10e-6)
    assert period.value == pytest.approx(10 * (1 + ppm * 1e-6), rel=1e-6)


def test_the_checks_are_labelled():
    checks = frame_checks(good_capture(), 5e6, RULE)
    assert [(check.name, check.unit) for check in checks] == [
        ("Subcarrier spacing", "kHz"),
        ("Slot length", "ms"),
        ("Frame period", "ms"),
    ]
    assert {(c.test, c.clause, c.method, c.margin_db) for c in checks} == {
        ("frame", "3", "capture", None)
    }


def some_symbols_empty():
    grid = data(10, khz=30)
    grid[:, ::14] = grid[:, 1::14] = 0
    return by_figures(grid, khz=30)


SHOW_THE_FRAME = {
    "DM-RS in fresh data": lambda: by_py3gpp(with_dmrs(data(40), 10)),
    "DM-RS alone in its symbols": lambda: by_figures(with_dmrs(data(40), 10, (2, 5, 8, 11), True)),
    "DM-RS and an SSB each 20 ms": lambda: by_figures(with_ssb(with_dmrs(data(40), 10), 20)),
    "the same data in each slot": lambda: by_figures(with_dmrs(np.tile(data(1), 10), 10, (2, 11))),
    "a burst of SSBs": lambda: by_figures(with_ssb(data(40), 10, (2, 8, 16, 22))),
    "a loop of two frames": lambda: by_figures(with_dmrs(data(20), 10)),
    "windowed symbols": lambda: windowed(data(10), 5, 15, ramp=16),
    "some symbols empty": some_symbols_empty,
    "carrier leakage": lambda: (loop := by_figures(data(10))) + 0.1 * loop.std(),
}


@pytest.mark.parametrize("name", SHOW_THE_FRAME)
def test_other_signals_that_show_the_frame(name):
    assert verdicts(check_limit(SHOW_THE_FRAME[name]())) == [PASS, PASS, PASS]


def test_one_ssb_shows_the_frame_in_a_full_20_mhz_carrier():
    checks = check_limit(by_figures(with_ssb(data(40, 20, 30), 20), 20, 30), 20)
    assert verdicts(checks) == [PASS, PASS, PASS]
    assert checks[2].value == pytest.approx(10.0002, rel=10e-6)


@pytest.mark.parametrize(("mhz", "khz"), [(5, 15), (5, 30), (10, 60), (20, 15)])
def test_test_model_2_shows_all_three(mhz, khz):
    modulate = by_figures if khz == 60 else by_py3gpp
    checks = check_limit(modulate(one_hopping_block(mhz, khz), mhz, khz), mhz, snr_db=20)
    assert verdicts(checks) == [PASS, PASS, PASS]
    assert checks[0].value == pytest.approx(khz, rel=2e-3)


def test_test_model_2_with_a_wrong_slot_or_frame_fails():
    grid = one_hopping_block()
    assert verdicts(check_limit(by_figures(grid, prefixes=[36]), snr_db=20))[1] == FAIL
    assert verdicts(check_limit(by_figures(grid[:, :126]), snr_db=30)) == [PASS, PASS, FAIL]


@pytest.mark.parametrize("seed", range(10))
def test_no_load_makes_true_timing_fail(seed):
    grid, mhz, khz = light_load(seed)
    checks = check_limit(by_figures(grid, mhz, khz), mhz, snr_db=30, seed=seed)
    assert FAIL not in verdicts(checks)
    assert checks[0].limit in (khz, None)


def test_dm_rs_alone_is_not_taken_for_twice_the_spacing():
    checks = check_limit(by_py3gpp(with_dmrs(0 * data(10), 10, (2, 11), alone=True)), snr_db=30)
    assert verdicts(checks) == [OPEN, OPEN, OPEN]


@pytest.mark.parametrize(
    ("khz", "on_ms", "every_ms", "expected"),
    [
        (15, 1, 10, [PASS] * 3),
        (30, 2, 5, [PASS] * 3),
        (15, 0.5, 10, [PASS, OPEN, OPEN]),
        (30, 0.3, 10, [PASS, OPEN, OPEN]),
    ],
)
def test_bursts(khz, on_ms, every_ms, expected):
    symbols = 14 * khz / 15
    grid = in_bursts(np.tile(data(10, khz=khz), 4), on_ms * symbols, every_ms * symbols)
    assert verdicts(check_limit(by_figures(grid, khz=khz), snr_db=30)) == expected


@pytest.mark.parametrize(("on_ms", "every_ms"), [(3, 4), (1, 8)])
def test_a_scheduler_s_own_period_is_not_taken_for_the_frame(on_ms, every_ms):
    grid = in_bursts(with_dmrs(np.tile(data(1), 40), 10), 14 * on_ms, 14 * every_ms)
    assert verdicts(check_limit(by_figures(grid), snr_db=30)) == [PASS, PASS, OPEN]


@pytest.mark.parametrize("samples", [75_600, 78_810])
def test_a_frame_that_ends_within_a_symbol_fails(samples):
    period = check_limit(by_figures(data(11))[:samples], ppm=0)[2]
    assert (period.verdict, period.value) == (FAIL, pytest.approx(samples / 7680, rel=1e-5))


WRONG_PERIODS = {
    "a 9 ms loop": (9, lambda: by_py3gpp(data(9))),
    "a 3 ms loop": (3, lambda: by_figures(data(3))),
    "a 12 ms loop": (12, lambda: by_figures(data(12))),
    "9 ms of DM-RS": (9, lambda: by_figures(with_dmrs(data(36), 9, (2, 11)))),
    "frames cut at 16 ms": (16, lambda: by_figures(with_dmrs(data(16), 10))),
}


@pytest.mark.parametrize("name", WRONG_PERIODS)
def test_a_wrong_period_fails(name):
    period_ms, make = WRONG_PERIODS[name]
    checks = check_limit(make(), ppm=0)
    assert verdicts(checks) == [PASS, PASS, FAIL]
    assert (checks[2].value, checks[2].limit) == (pytest.approx(period_ms, rel=1e-5), 10)


def with_a_dropout():
    loop = np.tile(by_figures(data(5)), 8)
    loop[: len(loop) // 20] = 0
    return loop


HIDE_THE_FRAME = {
    "a 2 ms loop": ("every 2 ms", lambda: by_figures(data(2))),
    "a 5 ms loop": ("every 5 ms", lambda: by_py3gpp(data(5))),
    "a 5 ms loop with a dropout": ("does not show", with_a_dropout),
    "a 20 ms loop": ("every 20 ms", lambda: by_figures(data(20))),
    "fresh data": ("Nothing repeats", lambda: by_figures(data(40))),
    "data and a tone": ("", lambda: (loop := by_figures(data(40))) + 0.1 * loop.std()),
    "an SSB each 5 ms": ("", lambda: by_figures(with_ssb(data(40), 5))),
    "SSBs each 20 ms": ("", lambda: by_figures(with_ssb(data(40), 20, (2, 8, 16, 22)))),
    "DM-RS, but data each 3 ms": (
        "every 3 ms",
        lambda: by_figures(with_dmrs(np.tile(data(3), 10), 10, (2, 11))),
    ),
}


@pytest.mark.parametrize("name", HIDE_THE_FRAME)
def test_a_signal_that_does_not_show_the_period(name):
    words, make = HIDE_THE_FRAME[name]
    checks = check_limit(make(), ppm=0, snr_db=30)
    assert verdicts(checks) == [PASS, PASS, OPEN]
    assert (checks[2].cause, checks[2].value) == ("signal", None)
    assert words in checks[2].reason


def test_a_1_ms_loop_does_not_show_the_period():
    checks = check_limit(by_py3gpp(data(1, 10), 10), 10, ppm=0)
    assert verdicts(checks) == [PASS, PASS, OPEN]
    assert "every 1 ms" in checks[2].reason
    # At 5 MHz, fourteen symbols can be too few samples to show the long prefix as well.
    assert verdicts(check_limit(by_py3gpp(data(1)))) in ([PASS, PASS, OPEN], [PASS, OPEN, OPEN])


@pytest.mark.parametrize("seed", range(3))
def test_ssbs_1_ms_apart_in_a_9_ms_frame_do_not_add_up_to_10_ms(seed):
    loop = by_figures(with_ssb(data(36), 9, (2, 8, 16, 22)))
    assert check_limit(loop, seed=seed, snr_db=30)[2].verdict != PASS


@pytest.mark.parametrize(
    "prefixes", [[37, 36, 37, 36, 37, 36, 37], [44] + [36] * 13, [52] + [36] * 27, [46] + [35] * 6]
)
def test_wrong_prefixes_that_add_up_to_1_ms_show_no_slot(prefixes):
    assert verdicts(check_limit(by_figures(data(10), prefixes=prefixes))) == [PASS, OPEN, OPEN]


@pytest.mark.parametrize(("prefix", "symbols"), [(128, 120), (36, 140)])
def test_lte_s_extended_prefix_or_no_long_prefix_fails(prefix, symbols):
    checks = check_limit(by_figures(data(10)[:, :symbols], prefixes=[prefix]), ppm=0)
    assert verdicts(checks)[:2] == [PASS, FAIL]
    assert checks[1].value == pytest.approx(14 * (512 + prefix) / 7680, rel=2e-5)
    assert checks[2].verdict != PASS


def test_nr_s_own_extended_prefix_is_not_failed():
    checks = check_limit(by_figures(data(10, 10, 60)[:, :480], 10, 60, prefixes=[64]), 10)
    assert verdicts(checks) == [PASS, OPEN, OPEN]


def test_the_short_60_khz_frame_of_py3gpp_fails():
    loop = by_py3gpp(data(10, 10, 60), 10, 60)
    checks = check_limit(loop, 10, ppm=0)
    assert verdicts(checks) == [PASS, FAIL, FAIL]
    assert checks[2].value == pytest.approx(len(loop) / 15360, rel=1e-5)


@pytest.mark.parametrize(
    ("stretch", "expected"),
    [
        (1 + 80e-6, [PASS, PASS, PASS]),
        (1 + 150e-6, [PASS, OPEN, OPEN]),
        (1 - 250e-6, [PASS, FAIL, FAIL]),
        (0.9, [FAIL, FAIL, FAIL]),
    ],
)
def test_a_wrong_clock(stretch, expected):
    capture = good_capture()
    capture = replace(capture, sample_rate_hz=capture.sample_rate_hz * (1 + 20e-6) / stretch)
    assert verdicts(frame_checks(capture, 5e6, RULE)) == expected


def test_the_limits_are_the_rule_s():
    checks = frame_checks(good_capture(), 5e6, replace(RULE, slots_s=(0.5e-3,), frame_s=8e-3))
    assert [(c.verdict, c.limit) for c in checks] == [(FAIL, 30), (FAIL, 0.5), (FAIL, 8)]


def noise(count):
    return np.random.default_rng(1).standard_normal(2 * count).view(complex)


NOT_OFDM = {
    "noise": lambda: noise(307200),
    "noise in a 10 ms loop": lambda: noise(76800),
    "a tone": lambda: np.exp(2j * np.pi * np.arange(76800) / 12),
    "two tones 100 Hz apart": lambda: 1 + np.exp(2j * np.pi * np.arange(76800) / 76800),
    "no prefixes": lambda: np.fft.ifft(qpsk(0, 150, 512)).ravel(),
    "an SSB and nothing else": lambda: by_figures(with_ssb(0 * data(10), 10)),
}


@pytest.mark.parametrize("name", NOT_OFDM)
def test_no_run_of_symbols_shows_nothing(name):
    checks = check_limit(NOT_OFDM[name](), snr_db=30)
    assert verdicts(checks) == [OPEN, OPEN, OPEN]
    assert {(check.cause, check.value) for check in checks} == {("signal", None)}


@pytest.mark.parametrize(
    ("own_ms", "own_db", "expected"),
    [(10, -10, [PASS] * 3), (9, -10, [PASS, PASS, FAIL]), (10, -45, [OPEN] * 3)],
)
def test_a_neighbour_is_not_taken_for_the_carrier(own_ms, own_db, expected):
    own = captured(by_figures(data(own_ms)), rate_hz=12.5e6)
    beside = captured(by_figures(data(10, khz=30), khz=30), rate_hz=12.5e6, snr_db=60).samples
    beside = beside * np.exp(2j * np.pi * 0.4 * np.arange(len(beside)))
    both = replace(own, samples=own.samples * 10 ** (own_db / 20) + beside)
    checks = frame_checks(both, 5e6, RULE)
    assert verdicts(checks) == expected
    assert checks[0].limit != 30


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_samples_may_have_any_scale(scale):
    capture = replace(good_capture(), samples=good_capture().samples * np.float32(scale))
    assert verdicts(frame_checks(capture, 5e6, RULE)) == [PASS, PASS, PASS]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda c: replace(c, overloaded=True), "overload"),
        (lambda c: replace(c, samples=c.samples[: len(c.samples) // 2]), "instrument"),
        (lambda c: replace(c, samples=c.samples[:0]), "instrument"),
        (lambda c: replace(c, samples=c.samples * 0), "instrument"),
        (lambda c: replace(c, samples=np.insert(c.samples, 9, np.nan)), "instrument"),
        (lambda c: replace(c, samples=np.insert(c.samples, 9, np.inf)), "instrument"),
        (lambda c: replace(c, sample_rate_hz=4e6), "instrument"),
        (lambda c: replace(c, sample_rate_hz=np.nan), "instrument"),
    ],
)
def test_a_bad_capture_is_not_judged(spoil, cause):
    checks = frame_checks(spoil(good_capture()), 5e6, RULE)
    assert [(check.verdict, check.cause) for check in checks] == [(OPEN, cause)] * 3
