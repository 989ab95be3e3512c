"""Generator drivers on the simulated bench, healthy and with each fault."""

import hashlib
import itertools
from dataclasses import replace

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, LinkError, Signal, Waveform
from rfconform_drivers import scpi
from rfconform_drivers.wire import Wire
from tests.drivers.simulated import GENERATORS, TRANSPORTS, driven

PHASES = np.random.default_rng(2).uniform(size=4000)
WAVEFORM = Waveform("modulated", (0.9 * np.exp(2j * np.pi * PHASES)).astype(np.complex64), 7.68e6)
SIGNAL = Signal(2152.5e6, 3.0, WAVEFORM)


def events(sim, kind):
    return [e.detail for e in sim.events if (e.kind, e.instrument) == (kind, "generator")]


@pytest.mark.parametrize("model", GENERATORS)
def test_one_upload_and_rf_off_for_each_retuning(model):
    with driven("generator", generator=model) as (sim, generator):
        generator.prepare()
        assert not sim.rf_on
        for signal in (SIGNAL, Signal(2e9, -10.0), replace(SIGNAL, frequency_hz=2127.5e6)):
            generator.play(signal)
            generator.verify()
            assert sim.rf_on
        generator.close()
        kinds = [e.kind for e in sim.events if e.instrument == "generator" and e.kind != "upload"]
        assert kinds == ["rf_on", "rf_off"] * 3
        assert len(events(sim, "upload")) == generator.uploads
        assert sim.errors == {}


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_every_byte_of_an_upload_arrives(transport):
    with driven("generator", transport=transport) as (sim, generator):
        generator.play(SIGNAL)
        data = np.round(WAVEFORM.samples.view(np.float32) * 32767).astype(">i2").tobytes()
        assert set(data) == set(range(256))
        assert events(sim, "upload")[0]["sha256"] == hashlib.sha256(data).hexdigest()


FAULTS = ["level_clipped", "unleveled", "tripped", "wrong_waveform", "arb_stopped"]


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("model", GENERATORS)
def test_a_fault_is_seen_by_verify_and_by_play(model, fault):
    with driven("generator", generator=model) as (sim, generator):
        generator.play(SIGNAL)
        injection = sim.inject(fault)
        with pytest.raises(InstrumentError, match="Remedy"):
            generator.verify()
        with pytest.raises(InstrumentError, match="Remedy"):
            generator.play(SIGNAL)
        assert not sim.rf_on
        injection.clear()
        generator.play(SIGNAL)


@pytest.mark.parametrize("setting", ["FREQ", "POW", "OFFS"])
@pytest.mark.parametrize("model", GENERATORS)
def test_rf_never_comes_on_with_a_setting_that_was_not_taken(model, setting):
    with driven("generator", generator=model) as (sim, generator):
        generator.prepare()
        if setting == "OFFS":
            sim.inject("dirty_state", on="generator")
        sim.inject("ignored_setting", on="generator", setting=setting, count=None)
        with pytest.raises(InstrumentError):
            generator.play(SIGNAL)
        assert events(sim, "rf_on") == []


@pytest.mark.parametrize("model", ["keysight", "rs"])
def test_a_sample_rate_beyond_the_model(model):
    with driven("generator", generator=model) as (sim, generator):
        with pytest.raises(
            InstrumentError, match=r"cannot play dual_1.*5000 MSa/s.*two generators"
        ):
            generator.play(replace(SIGNAL, waveform=Waveform("dual_1", WAVEFORM.samples, 5e9)))
        assert not sim.rf_on and sim.errors == {}
        generator.play(replace(SIGNAL, waveform=Waveform("dual_2", WAVEFORM.samples, 122.88e6)))


def test_a_pattern_name_is_never_a_second_command():
    bench = {"patterns": {"modulated": ("a", 'b";:OUTP1 ON;"')}}
    with driven("generator", generator="anritsu", bench=bench) as (sim, generator):
        with pytest.raises(InstrumentError, match="cannot be sent as a name"):
            generator.play(SIGNAL)
        assert events(sim, "rf_on") == []


def test_rf_that_set_up_commands_switch_on_is_switched_off():
    with driven("generator", bench={"setup": (":OUTP ON",)}) as (sim, generator):
        generator.prepare()
        assert events(sim, "rf_on") and not sim.rf_on


@pytest.mark.parametrize("model", GENERATORS)
def test_verify_reconnects_but_sets_nothing(model):
    with driven("generator", generator=model) as (sim, generator):
        generator.play(SIGNAL)
        sim.inject("reset_link", on="generator")
        generator.verify()
        assert len(events(sim, "rf_on")) == 1
        generator.link.send("*RST")  # as after a power cut
        sim.inject("reset_link", on="generator")
        with pytest.raises(InstrumentError, match="did not take or keep"):
            generator.verify()
        assert not sim.rf_on
        generator.play(SIGNAL)


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_a_stalled_upload_is_repeated(monkeypatch, transport):
    monkeypatch.setattr(scpi, "_SLOWEST_BYTES_PER_S", 1e12)
    with driven("generator", transport=transport, bench={"timeout_s": 0.3}) as (sim, generator):
        injection = sim.inject("stalled_upload", delay_s=0.4)
        generator.play(SIGNAL)
        assert injection.hits == 1 and sim.rf_on


@pytest.mark.parametrize("model", GENERATORS)
def test_off_before_prepare(model):
    with driven("generator", generator=model) as (sim, generator):
        generator.play(SIGNAL)
        sim.inject("dirty_state", on="generator")
        generator.link.close()
        type(generator)(generator.link).off()
        assert not sim.rf_on


def test_an_anritsu_that_keeps_its_native_language_still_goes_off():
    with driven("generator", generator="anritsu", bench={"timeout_s": 0.05}) as (sim, generator):
        generator.play(SIGNAL)
        sim.inject("dirty_state", on="generator", count=None)
        with pytest.raises(InstrumentError, match="RF may still be ON"):
            generator.off()
        assert not sim.rf_on


@pytest.mark.parametrize("fault", ["ignores_off", "close_link", "reset_link", "latin1_error"])
def test_off_insists(fault):
    with driven("generator") as (sim, generator):
        generator.play(SIGNAL)
        sim.inject(fault, on="generator", count=2)
        generator.off()
        assert not sim.rf_on


@pytest.mark.parametrize("fault", ["ignores_off", "unreachable", "close_link"])
def test_off_that_cannot_be_confirmed_says_so(impatient, fault):
    with driven("generator") as (sim, generator):
        generator.play(SIGNAL)
        only_off = {"match": "OUTP"} if fault == "close_link" else {}
        sim.inject(fault, on="generator", count=None, **only_off)
        with pytest.raises(
            InstrumentError if fault == "ignores_off" else LinkError, match=r"RF.* ON"
        ):
            generator.off()
        generator.close()


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_off_after_an_interrupt_in_any_transfer_and_with_a_full_disk(monkeypatch, transport):
    def full_disk(line):
        raise OSError(28, "No space left on device")

    def interrupting(method):
        def call(wire, argument, *rest):
            nonlocal calls_left
            calls_left -= 1
            if calls_left != 0:
                return method(wire, argument, *rest)
            if isinstance(argument, bytes) and not wire.marks_end:
                method(wire, argument[: len(argument) // 2], *rest)
            raise KeyboardInterrupt

        return call

    calls_left = -1
    monkeypatch.setattr(Wire, "write", interrupting(Wire.write))
    monkeypatch.setattr(Wire, "read", interrupting(Wire.read))
    with driven("generator", transport=transport, log=full_disk) as (sim, generator):
        for moment in itertools.count(1):
            generator.play(Signal(2e9, 0.0))
            calls_left = moment
            try:
                generator.play(replace(SIGNAL, waveform=replace(WAVEFORM, name=f"w{moment}")))
                break
            except KeyboardInterrupt:
                generator.off()
                assert not sim.rf_on, moment
    assert moment > 20
