"""Generators, sensors and the switch."""

import hashlib

import numpy as np
import pytest
from pytest import approx

from tests.sim.wire import (
    GENERATORS,
    QUIET,
    block,
    db,
    errors,
    iq_bytes,
    refused,
    send,
    two_tones,
    wv,
)


@pytest.fixture
def thru(lab):
    def cabled(generator="keysight"):
        bench = lab(QUIET, generator=generator)
        bench.sim.connect("thru")
        return bench

    return cabled


def upload(generator, name, data):
    generator.write_raw(f":MMEM:DATA '{name}',".encode() + block(data) + b"\n")
    return errors(generator)


def upper_tone(bench, offset_hz=2.5e6):
    return bench.power_dbm(1e9 + offset_hz - 100e3, 1e9 + offset_hz + 100e3)


@pytest.mark.parametrize("model", GENERATORS)
def test_a_level_offset_outlives_a_reset(lab, model):
    bench = lab(QUIET, generator=model)
    bench.sim.connect("thru")
    generator = bench.open("generator")
    assert float(generator.query("*RST;:FREQ 1e9;:POW -10;:OUTP ON;:POW?")) == -10
    assert upper_tone(bench, 0) == approx(-20, abs=0.02)
    assert bench.sim.rf_on
    assert generator.query("*RST;:OUTP?") == "0"
    assert not bench.sim.rf_on


@pytest.mark.parametrize(("model", "shown"), [("keysight", 20), ("rs", -110), ("anritsu", -110)])
def test_too_high_a_level_is_clipped_or_refused(lab, model, shown):
    generator = lab(generator=model).generator
    assert refused(generator, "POW 21") == [-222]
    assert generator.query_ascii_values("POW?;POW? MAX", separator=";") == [shown, 20]


def test_keysight_takes_every_byte_and_checks_the_block(lab):
    bench = lab()
    generator, data = bench.generator, bytes(range(256)) * 4
    assert upload(generator, "WFM1:all", data) == []
    assert bench.events("upload")[0]["sha256"] == hashlib.sha256(data).hexdigest()
    assert generator.query('MMEM:CAT? "WFM1:"').endswith('"ALL,WFM1,1024"')
    assert (
        upload(generator, "WFM1:short", bytes(232))
        == upload(generator, "WFM1:odd", bytes(244))
        == [-161]
    )
    assert upload(generator, "WFM1:twice", block(data)) == [-161]
    assert upload(generator, "elsewhere", data) == [-256]
    assert refused(generator, 'MMEM:DATA "WFM1:x",#14abcdef') == [-161]
    assert refused(generator, 'RAD:ARB ON;:RAD:ARB:WAV "WFM1:none"') == [-221, -256]
    assert refused(generator, 'RAD:ARB:WAV "WFM1:all";STAT ON;:MMEM:DEL:WFM1') == [-221]
    assert upload(generator, "WFM1:all", data) == [-221]
    assert generator.query('RAD:ARB OFF;:MMEM:DEL "WFM1:all";:RAD:ARB:WAV?') == '""'


def test_keysight_plays_the_samples_as_they_came(thru):
    bench = thru()
    generator = bench.generator
    bench.play_two_tones(1e9, -10)
    send(generator, "RAD:ARB:SCL:RATE 10e6")
    assert upper_tone(bench, 1.25e6) == approx(-13.01, abs=0.02)
    send(generator, "POW:ALC OFF")  # 0.7/√2 of full scale, at 70 %, against 0.5
    assert upper_tone(bench, 1.25e6) == approx(-13.01 + 2 * db(0.7 * 0.7 / 2**0.5 / 0.5), abs=0.02)
    send(generator, 'POW:ALC:SEAR:REF RMS;:RAD:ARB:HEAD:RMS "WFM1:tt",UNSP')
    assert upper_tone(bench, 1.25e6) == approx(-13.01, abs=0.02)
    send(generator, "OUTP:MOD OFF")
    assert upper_tone(bench, 0) == approx(-10, abs=0.02)
    send(generator, "OUTP:MOD ON;:RAD:ARB:TRIG:TYPE SING")
    assert bench.power_dbm(990e6, 1010e6) < -50


def test_swapped_bytes_play_as_wideband_noise_and_zeros_as_nothing(thru):
    bench = thru()
    tone = 0.7 * np.exp(2j * np.pi * 37 * np.arange(4096) / 4096)
    upload(bench.generator, "WFM1:a", iq_bytes(tone, "<i2"))
    upload(bench.generator, "WFM1:b", bytes(400))
    send(bench.generator, 'RAD:ARB:WAV "WFM1:a";SCL:RATE 10e6;:RAD:ARB ON')
    bench.play(1e9, -10)
    assert bench.power_dbm(1001e6, 1005e6) == approx(-14, abs=1)
    send(bench.generator, 'RAD:ARB:WAV "WFM1:b"')
    assert bench.power_dbm(990e6, 1010e6) < -50


def test_full_runtime_scaling_clips_between_samples(thru):
    bench = thru()
    upload(bench.generator, "WFM1:a", iq_bytes(np.tile([1, 1, -1, -1], 64), ">i2"))
    send(bench.generator, 'RAD:ARB:WAV "WFM1:a";SCL:RATE 10e6;:RAD:ARB ON')
    bench.play(1e9, -10)
    assert upper_tone(bench, 7.5e6) < -70
    send(bench.generator, "RAD:ARB:RSC 100")
    assert upper_tone(bench, 7.5e6) > -35


def test_rs_believes_the_files_tags(thru):
    bench = thru("rs")
    generator, samples = bench.generator, two_tones()
    checksum = 0xA50F74FF ^ int(
        np.bitwise_xor.reduce(np.frombuffer(iq_bytes(samples, "<i2"), "<u4"))
    )
    upload(generator, "a.wv", wv(samples, 10e6, -db(0.7**2 / 2) - 2, checksum))
    send(generator, "BB:ARB:WAV:SEL 'a';:BB:ARB:STAT ON")
    bench.play(1e9, -10)
    assert upper_tone(bench, 1.25e6) == approx(-15.01, abs=0.02)
    assert float(generator.query("POW:PEP?")) == approx(-10 + 3.01 - 2, abs=0.01)
    assert generator.query("BB:ARB:WAV:POIN?;CAT?;:BB:ARB:TRIG:RMOD?") == '1024;"a";RUN'
    assert generator.query("POW:LIM -20;:POW?") == "-10"
    assert upper_tone(bench, 1.25e6) == approx(-25.01, abs=0.02)
    assert generator.query("BB:ARB:SEQ SING;TRIG:RMOD?;:OUTP:ALL OFF;:OUTP?") == "STOP;0"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"-4097", b"-4096"),
        (b"WV,0", b"WV,1"),
        (b"{TYPE: SMU-WV,0}", b""),
        (b"CLOCK", b"CLOCKS"),
        (b"CLOCK: 2", b"CLOCK: 92"),
        (b"1024", b"1000"),
        (b"{SAMPLES", b"SAMPLES"),
    ],
)
def test_rs_refuses_a_broken_file(lab, old, new):
    generator = lab(generator="rs").generator
    assert upload(generator, "/var/user/a.wv", wv(two_tones(), 20e6).replace(old, new, 1)) == []
    assert refused(generator, "BB:ARB:WAV:SEL '/var/user/a.wv';:BB:ARB:STAT ON") == [-250, -221]


def test_rs_and_anritsu_refuse_other_makers_words(lab):
    rs, anritsu = lab(generator="rs").generator, lab(generator="anritsu").generator
    assert refused(rs, "OUTP:MOD ON;:SOUR2:FREQ 1e9;:BB:ARB:WAV:SEL 'none'") == [-113, -113, -256]
    assert upload(rs, "/etc/a.wv", b"x") == [-250]
    assert upload(anritsu, "WFM1:a", bytes(400)) == [-113]
    assert refused(anritsu, "MMEM:LOAD:WAV:WMA 'no','such'") == [-256]
    assert refused(anritsu, "RAD:ARB:WMA:WAV 'Interferers','NR_5MHz_QPSK'") == [-221]


def test_anritsus_modulated_pattern_is_clean_and_5_mhz_wide(thru):
    bench = thru("anritsu")
    pattern = "'{}','{}'".format(*bench.bench["generator"]["patterns"]["modulated"])
    send(
        bench.generator,
        f"MMEM:LOAD:WAV:WMB {pattern};:RAD:ARB:WMB:WAV {pattern};OUTP ON;:RAD:ARB ON;:OUTP:MOD ON",
    )
    bench.play(1e9, 0)
    assert bench.power_dbm(997.7e6, 1002.3e6) == approx(0, abs=0.1)
    assert bench.power_dbm(1002.75e6, 1007.25e6) < -60


@pytest.mark.parametrize("model", ["keysight", "rs"])
def test_a_sensor_finds_the_cable_that_the_bench_file_omits(lab, model):
    bench = lab("rippled-cable", sensor=model)
    sensor = bench.open("sensor")

    def read(hz):
        if model == "keysight":
            return float(sensor.query(f"SENS:FREQ {hz};:READ?"))
        return db(float(sensor.query(f'SENS:FUNC "POW:AVG";FREQ {hz};:INIT:IMM;*WAI;:FETC?'))) + 30

    assert refused(sensor, "FETC?") == [-230]
    assert read(1e9) == approx(-50, abs=0.1)
    send(sensor, "CAL:ZERO:AUTO ONCE")
    bench.sim.connect("thru", to="sensor")
    bench.play(2.1e9, 0)
    assert read(2.1e9) == approx(0.4, abs=0.01)
    assert read(1.1e9) == approx(0.3, abs=0.01)
    assert refused(sensor, "CAL:ZERO:AUTO ONCE") == [-231]
    bench.sim.connect("main", to="sensor")
    loss_db = 22 + 1.2 * 2.1**0.5 + 0.4
    assert (0.4 - read(2.1e9), bench.sim.true_loss_db("main", 2.1e9)) == approx(
        (loss_db,) * 2, abs=0.01
    )
    assert bench.bench["paths"]["main"] == {"loss": "22 dB"}
    bench.sim.connect("interferer")
    assert bench.power_dbm(2099e6, 2101e6) == approx(
        0.4 - bench.sim.true_loss_db("interferer", 2.1e9), abs=0.05
    )
    assert len(bench.events("recabled_with_rf_on")) == 2
    bench.sim.connect()
    assert bench.power_dbm(2130e6, 2150e6) == approx(30 - 22 - 1.76 - 0.32, abs=0.15)


def test_switch_moves_the_route_and_notes_hot_switching(lab):
    bench = lab("switched")
    switch = bench.open("switch")
    assert switch.query("ROUT:CLOS (@102);CLOS? (@101:103);OPEN? (@101, 102)") == "0,1,0;1,0"
    assert bench.events("switched_with_rf_on") == [{"generator": False, "transmitter": True}]
    assert bench.power_dbm(2130e6, 2150e6, attenuation=0) == approx(46 - 70, abs=0.1)
    bench.transmitter.off()
    assert refused(switch, "ROUT:CLOS (@109);CLOS 101;OPEN (@102);CLOS (@103)") == [-222, -104]
    assert [event["route"] for event in bench.events("switched")] == ["reject", None, "high_pass"]
    assert len(bench.events("switched_with_rf_on")) == 1
    bench.sim.inject("stuck")
    assert switch.query("ROUT:CLOS (@101);CLOS? (@101);CLOS (@101);CLOS? (@101)") == "0;1"


def test_events_show_careless_handling(lab):
    bench = lab({"paths": {"main": {"loss": "5 dB"}}})
    send(bench.generator, "FREQ 2e9;:OUTP ON;:POW -20;:FREQ 2.1e9;:OUTP OFF;:FREQ 2.2e9")
    kinds = [event.kind for event in bench.sim.events]
    assert kinds == ["rf_on", "level_changed_with_rf_on", "retuned_with_rf_on", "rf_off"]
    bench.sweep(1e9, 2e9, 1e6, attenuation=0)
    assert bench.events("input_over_maximum") == [{"level_dbm": approx(25, abs=0.01)}]
    wanted = {"start_hz": 1e9, "stop_hz": 2e9, "rbw_hz": 1e6, "detector": "rms", "overloaded": True}
    assert bench.events("sweep")[0].items() >= wanted.items()
