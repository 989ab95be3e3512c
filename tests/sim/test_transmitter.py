"""The transmitter's spectra against samples that go through the same nonlinearity."""

import numpy as np
import pytest
from pytest import approx

from rfconform_sim import RemoteTransmitter, Simulator
from rfconform_sim.physics import nr
from tests.sim.wire import GENERATORS, block, db, iq_bytes, linear, send, setup


def capture(bench, rate_hz, time_s, center_hz=2140e6):
    analyzer = bench.analyzer
    send(analyzer, f":INST:SEL BASIC;:CONF:WAV;:FREQ:CENT {center_hz};:POW:ATT 20")
    send(analyzer, f":WAV:SRAT {rate_hz};:WAV:SWE:TIME {time_s}")
    analyzer.write(":READ:WAV0?")
    analyzer.read_termination = None
    length = int(analyzer.read_bytes(int(analyzer.read_bytes(2)[1:])))
    data = analyzer.read_bytes(length + 1, chunk_size=1 << 20)[:-1]
    return np.frombuffer(data, ">f4").astype(float).view(complex)[:-1]


def band_dbm(samples, rate_hz, low_hz, high_hz):
    hz = np.fft.fftfreq(len(samples), 1 / rate_hz)
    power = np.abs(np.fft.fft(samples) / len(samples)) ** 2
    return db(power[(low_hz <= hz) & (hz < high_hz)].sum())


def likeness(samples, lag):
    return abs(np.vdot(samples[:-lag], samples[lag:])) / np.vdot(samples[lag:], samples[lag:]).real


def small_cell(**frame):
    carriers = [{"center": "2140 MHz", "bandwidth": "10 MHz"}]
    return {"transmitter": {"carriers": carriers, "frame": frame}}


def test_amplified_ofdm_samples_have_the_true_spectrum(lab):
    bench = lab({**small_cell(), "extends": "overdriven"})
    samples = capture(bench, 61.44e6, 0.01) * np.sqrt(1000 / 100)  # peak volts to √mW
    for low, high in [(-5e6, 5e6), (5e6, 7e6), (-15e6, -7e6)]:
        true_dbm = bench.sim.truth().power_dbm(2140e6 + low, 2140e6 + high)
        assert band_dbm(samples, 61.44e6, low, high) + 22 == approx(true_dbm, abs=0.4)


@pytest.mark.parametrize("spacing_khz", [15, 30, 60])
def test_prefix_and_period_show_in_the_samples(lab, spacing_khz):
    samples = capture(lab(small_cell(spacing=f"{spacing_khz} kHz")), 15.36e6, 0.021)
    assert likeness(samples, 15360 // spacing_khz) == approx(1 / 15, abs=0.01)
    assert likeness(samples, 153600) > 0.99


@pytest.mark.parametrize(
    ("frame", "at_9_ms", "at_10_ms"),
    [
        ({"period": "9 ms"}, 1, 0),
        ({"content": "reference_signals"}, 0, 1 / 14),
        ({"content": "random"}, 0, 0),
    ],
)
def test_content_decides_what_repeats(lab, frame, at_9_ms, at_10_ms):
    samples = capture(lab(small_cell(**frame)), 15.36e6, 0.025)
    found = (likeness(samples, 138240), likeness(samples, 153600))
    assert found == approx((at_9_ms, at_10_ms), abs=0.015)


def test_a_capture_elsewhere_holds_only_noise(lab):
    samples = capture(lab(), 1e6, 0.01, center_hz=1e9)
    assert db(np.mean(np.abs(samples) ** 2) * 10) == approx(-154 + 20 + 60, abs=0.2)


def test_products_match_a_cubic_run_on_the_uploaded_samples(lab):
    rate_hz, count = 122.88e6, 245760
    rng = np.random.default_rng(1)

    def upsampled(bandwidth_hz, center_hz):
        hz, series = nr.filtered_bins(
            *nr.samples(bandwidth_hz, 15e3, 2e-3, rng), bandwidth_hz, 15e3
        )
        bins = np.zeros(count, complex)
        bins[np.rint((hz + center_hz) * 2e-3).astype(int)] = series
        return np.fft.ifft(bins) * count

    x, u = upsampled(20e6, 0), upsampled(5e6, 17.5e6)
    bench = lab("weak-isolation")
    uploaded = (u * np.exp(-2j * np.pi * 17.5e6 * np.arange(count) / rate_hz))[::16] / 5
    bench.generator.write_raw(b':MMEM:DATA "WFM1:nr",' + block(iq_bytes(uploaded, ">i2")) + b"\n")
    send(bench.generator, ':RAD:ARB:WAV "WFM1:nr";SCL:RATE 7.68e6;:RAD:ARB ON')
    bench.play(2157.5e6, 3)

    z = x + u * 10 ** (-30 / 20)
    products = (z * abs(z) ** 2 - x * abs(x) ** 2 - 2 * (z - x)) * 10 ** (-1 / 10)
    for low, high in [(-28e6, -11e6), (11e6, 28e6)]:
        true_dbm = bench.sim.truth(2157.5e6).power_dbm(2140e6 + low, 2140e6 + high)
        assert band_dbm(products, rate_hz, low, high) + 30 == approx(true_dbm, abs=0.3)
        ideal = bench.sim.truth_for(None, 2157.5e6, 0).power_dbm(2140e6 + low, 2140e6 + high)
        assert ideal == approx(true_dbm, abs=0.05)


@pytest.mark.parametrize("generator", GENERATORS)
def test_the_interferer_shows_at_the_analyzer_but_not_in_the_truth(lab, generator):
    bench = lab(generator=generator)
    bench.play_two_tones(2157.5e6, 3)
    assert bench.power_dbm(2159.9e6, 2160.1e6) == approx(3 - 3.01 - 3 - 6 - 22, abs=0.05)
    assert bench.sim.truth(2157.5e6).power_dbm(2159.9e6, 2160.1e6) < -40


def test_two_generators_mix_into_narrow_third_order_products(lab):
    """2 f1 − f2 of tones at −10 dBc each, through a cubic whose intercept is 1 dB over rated."""
    quiet = {
        "power_error": "-60 dB",
        "isolation": "0 dB",
        "amplifier": {"output_intercept": "1 dB"},
    }
    bench = lab(
        {"extends": "two-generators", "transmitter": quiet, "generator": {"max_level": "30 dBm"}}
    )
    bench.play(2155e6, 26.5)
    send(bench.open("second_generator"), ":POW:OFFS 0;:FREQ 2160e6;:POW 27;:OUTP ON")
    truth = bench.sim.truth(2157.5e6)
    assert truth.power_dbm([2149.9e6, 2164.9e6], [2150.1e6, 2165.1e6]) == approx([-2, -2], abs=0.01)


def test_truth_remembers_each_position_and_each_side_of_a_dual_interferer(lab):
    bench = lab("weak-isolation")
    bench.play_two_tones(2122.5e6, 3)
    send(
        bench.generator, ":OUTP OFF;:RAD:ARB:SCL:RATE 140e6;:FREQ 2140e6;:POW 13;:OUTP ON;:OUTP OFF"
    )
    dual = bench.sim.truth(2157.5e6)
    assert bench.sim.truth(2122.5e6).power_dbm(2110e6, 2130e6) == dual.power_dbm(2110e6, 2130e6)
    assert dual.power_dbm(2110e6, 2130e6) > 10 > -20 > bench.sim.truth().power_dbm(2110e6, 2130e6)
    with pytest.raises(LookupError, match=r"2152\.5 MHz"):
        bench.sim.truth(2152.5e6)
    with pytest.raises(ValueError, match="interferer_dbm"):
        bench.sim.truth_for(None, 2152.5e6)


def test_the_transmitter_follows_configure(lab):
    bench = lab()
    wanted = setup((780, 10), (797.5, 5), rated_dbm=33)
    wanted["carriers"][1]["power_dbm"] = 24.0
    bench.transmitter.configure(wanted)
    assert not bench.sim.transmitter_on
    assert bench.power_dbm(775e6, 785e6) < -50
    bench.transmitter.on()
    assert bench.power_dbm(775e6, 785e6) + 22 == approx(29.99, abs=0.1)
    assert bench.power_dbm(795e6, 800e6) + 22 == approx(24, abs=0.1)
    assert bench.sim.truth().power_dbm([775e6, 795e6], [785e6, 800e6]) == approx(
        [29.99, 24], abs=0.01
    )
    bench.transmitter.off()
    assert not bench.sim.transmitter_on


def test_control_refuses_nonsense_and_reports_a_dead_port():
    with Simulator() as sim:
        transmitter = RemoteTransmitter(**sim.bench_file()["dut"]["options"])
        for wrong in ({}, setup((2140, 0)), setup((800, 5), (2140, 5))):
            with pytest.raises(ValueError, match="cannot do that"):
                transmitter.configure(wrong)
    with pytest.raises(ConnectionError, match="does not answer"):
        transmitter.off()
    with pytest.raises(RuntimeError, match="with"):
        sim.bench_file()


def test_spurs_are_where_and_as_strong_as_stated():
    spurs = [
        {"offset": "-3 MHz", "level": "0 dBm"},
        {"frequency": "5 GHz", "width": "4 MHz", "level": "1 mW"},
    ]
    truth = Simulator({"transmitter": {"spurs": spurs}}).truth()
    assert truth.power_dbm([2127e6, 2126.99e6], [2127.01e6, 2127e6]) == approx([0, 0], abs=0.001)
    assert linear(truth.power_dbm(4999e6, 5000e6)) == approx(0.25, rel=1e-5)
