"""I/Q captures on older firmware, and with fewer options."""

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, Unsupported
from tests.drivers.analyzers.test_sweeping import CARRIER, reads_true
from tests.drivers.simulated import driven

OPTIONS = {"keysight": "B25", "rs-fsw": "B28", "anritsu": "005"}


def occupied_hz(capture):
    """The width that holds 90 % of the power, as that of a flat spectrum."""
    power = np.abs(np.fft.fftshift(np.fft.fft(capture.samples))) ** 2
    low, high = np.searchsorted(np.cumsum(power) / power.sum(), [0.05, 0.95])
    return (high - low) / len(power) * capture.sample_rate_hz / 0.9


def test_an_old_keysight_gives_its_true_sample_rate():
    scenario = {"transmitter": {"carriers": [{"center": "2140 MHz", "bandwidth": "5 MHz"}]}}
    with driven("analyzer", scenario) as (sim, analyzer):
        sim.inject("old_firmware")
        capture = analyzer.capture(2.14e9, 5e6, 0.002, 20)
    assert len(capture.samples) == pytest.approx(0.002 * capture.sample_rate_hz, abs=2)
    assert occupied_hz(capture) == pytest.approx(25 * 12 * 15e3, rel=0.03)


@pytest.mark.parametrize("model", OPTIONS)
def test_a_narrow_analyzer_captures_what_it_can_and_names_the_option(model):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        sim.inject("narrow_iq")
        capture = analyzer.capture(2.14e9, 20e6, 0.001, 20)
        (warning,) = analyzer.warnings
        assert analyzer.capture(2.14e9, 5e6, 0.001, 20).bandwidth_hz is None
    assert capture.bandwidth_hz == 10e6 <= 1.03 * occupied_hz(capture)
    assert f"option {OPTIONS[model]}" in warning


@pytest.mark.parametrize(("model", "words"), [("keysight", "I/Q Analyzer"), ("anritsu", "006")])
def test_a_missing_iq_application_is_named(model, words):
    with driven("analyzer", analyzer=model) as (sim, analyzer):
        sim.inject("narrow_iq", bandwidth_hz=0.0)
        with pytest.raises(Unsupported, match=rf"-22\d.*Remedy.*{words}"):
            analyzer.capture(2.14e9, 20e6, 0.001, 20)
        assert reads_true(analyzer.sweep(CARRIER))


@pytest.mark.parametrize(
    ("model", "header"),
    [("keysight", "WAV:SWE:TIME"), ("rs-fsw", "TRAC:IQ:RLEN"), ("anritsu", "FREQ:SPAN")],
)
def test_a_refused_iq_setting_is_quoted(lacking, model, header):
    lacking(header)
    with (
        driven("analyzer", analyzer=model) as (_, analyzer),
        pytest.raises(InstrumentError, match=f"-113.*{header}"),
    ):
        analyzer.capture(2.14e9, 5e6, 0.001, 20)
