"""SCPI syntax, and each analyzer's own words and traps."""

import numpy as np
import pytest
from pytest import approx

from tests.sim.wire import ANALYZERS, CLEAN, db, errors, refused, send


@pytest.mark.parametrize(
    "message",
    [
        "FREQ:CENT 2.14e9",
        ":sense:frequency:center 2140 MHz",
        "SENS:FREQ:CENT   +2.14GHZ ",
        "FREQ:SPAN 1e6;*CLS;CENT 2140000 kHz",
        "BWID:RES 1e3;:FREQ:CENT 2140000000;",
    ],
)
def test_every_spelling_of_a_setting(lab, message):
    analyzer = lab().open("analyzer")
    send(analyzer, message)
    assert analyzer.query("FREQ:CENT?;:SWE:POIN?;POIN? MAX") == "+2.14000000000E+09;1001;100001"


@pytest.mark.parametrize(
    ("message", "code"),
    [
        ("FREQU:CENT 1e9", -113),
        ("FREQ:CENT 1e9;FREQ:SPAN 1e6", -113),
        ("[SENS]:FREQ:CENT 1e9", -102),
        ("FREQ:CENT", -109),
        ("FREQ:CENT 1,2", -108),
        ("FREQ:CENT? 3", -108),
        ("FREQ:CENT 1 dBm", -131),
        ("FREQ:CENT '1e9'", -104),
        ("FREQ:CENT nan", -104),
        ("INIT:CONT MAYBE", -224),
        ("INIT:CONT \xb5", -224),
        ("INIT 1", -108),
        ("FORM REAL,16", -224),
        ("FORM", -109),
        ("FREQ:CENT #0", -161),
    ],
)
def test_wrong_syntax_goes_to_the_queue(lab, message, code):
    assert refused(lab().open("analyzer"), message) == [code]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("keysight", "DET:TRAC1 RMS"),
        ("keysight", "INP:ATT 10"),
        ("keysight", "AVER:TYPE POW"),
        ("keysight", "WAV:SRAT 1e6"),
        ("keysight", "TRAC? TRAC1"),
        ("rs-fsw", "FORM:BORD SWAP"),
        ("rs-fsw", "POW:ATT 10"),
        ("rs-fsw", "SWE:POIN 100"),
        ("rs-fsw", "SYST:LANG SCPI"),
        ("rs-fsw", "SYST:LANG 'PSA'"),
        ("rs-fsw", "INP:EATT:STAT ON"),
        ("rs-fsw", "INST:CRE IQ,'Spectrum'"),
        ("rs-fsw", "INST:DEL 'none'"),
        ("rs-fsw", "INST 'none'"),
        ("rs-fsv", "SWE:POIN 32002"),
        ("rs-fsv", "INST:CRE IQ,'iq'"),
        ("rs-fsv", "FREQ:STOP 14 GHz"),
        ("anritsu", "*OPT?"),
        ("anritsu", "INP:COUP DC"),
        ("anritsu", "DET AVER"),
        ("anritsu", "INST CONFIG;:FREQ:CENT 1e9"),
        ("anritsu", "SYST:APPL:LOAD SPECT"),
    ],
)
def test_what_a_model_lacks_is_refused(lab, model, message):
    assert len(refused(lab(analyzer=model).analyzer, message)) == 1


@pytest.mark.parametrize(
    ("model", "setting", "sent", "taken"),
    [
        ("keysight", "BAND", 25e3, 24e3),
        ("keysight", "POW:ATT", 13.1, 14),
        ("rs-fsw", "BAND", 6e3, 6250),
        ("rs-fsv3000", "BAND", 6e3, 5e3),
        ("rs-fsv", "INP:ATT", 13, 15),
        ("anritsu", "BAND", 200e3, 300e3),
        ("anritsu", "SWE:POIN", 3000, 2001),
    ],
)
def test_settings_snap_silently(lab, model, setting, sent, taken):
    analyzer = lab(analyzer=model).analyzer
    send(analyzer, f"{setting} {sent}")
    assert float(analyzer.query(f"{setting}?")) == taken


@pytest.mark.parametrize("model", ANALYZERS)
def test_state_that_outlives_a_reset_misleads_until_cleared(lab, model):
    bench = lab(analyzer=model)
    assert "SIMULATED" in bench.analyzer.query("*IDN?")
    bench.sim.inject("dirty_state")
    send(bench.analyzer, "*RST;:SYST:LANG SCPI" if model == "anritsu" else "*RST")
    send(bench.analyzer, ":INIT:CONT OFF;:FORM REAL,32;:DET RMS")
    assert bench.power_dbm(2130e6, 2150e6) < 4
    send(bench.analyzer, f"{CLEAN[bench.maker]};:DISP:WIND:TRAC:Y:RLEV:OFFS 0")
    assert bench.power_dbm(2130e6, 2150e6) == approx(8, abs=0.1)
    assert bench.sim.errors == {}


def test_noise_floor_extension_hides_the_floor(lab):
    bench = lab()
    floor = bench.power_dbm(3e9, 3.01e9)
    assert bench.power_dbm(3e9, 3.01e9, also=":CORR:NOIS:FLO ON") < floor - 5


def test_anritsu_starts_in_its_native_language(lab):
    analyzer = lab(analyzer="anritsu").open("analyzer")
    assert analyzer.query("INST?;:SYST:LANG?;:INST:SYST? SPECT") == "SPECT;NAT;CURR,ACT"
    assert refused(analyzer, "TRAC1:TYPE WRIT;:TRAC:TYPE WRIT;:FREQUENCY:CENT 1e9") == [-113] * 3
    send(analyzer, "NONSENSE;:SYST:LANG SCPI;:TRAC1:TYPE WRIT")
    assert analyzer.query("BAND:VID OFF;VID?;VID 1 kHz;VID?;:SYST:ERR?") == "OFF;1000;0,No error"
    assert "043,ON" in analyzer.query("SYST:HARD:OPT:CAT?")


def test_keysight_couples_and_clips(lab):
    analyzer = lab({"analyzer": {"top_frequency": "8.4 GHz", "preamp": False}}).analyzer
    assert analyzer.query("*OPT?").startswith('"508,')
    assert refused(analyzer, "FREQ:STOP 12 GHz;:POW:GAIN ON") == [-222, -241]
    assert float(analyzer.query("FREQ:STOP?")) == 8.4e9
    assert float(analyzer.query("FREQ:STOP 1e9;STAR 2e9;STOP?")) > 2e9
    assert float(analyzer.query("DISP:WIND:TRAC:Y:RLEV 15;:POW:ATT?")) == 26
    assert float(analyzer.query("POW:ATT 4;:DISP:WIND:TRAC:Y:RLEV?")) == -6
    assert refused(analyzer, "DISP:WIND:TRAC:Y:RLEV 0") == [-222]
    assert float(analyzer.query("DISP:WIND:TRAC:Y:RLEV?")) == -6
    assert analyzer.query("BAND 100;:SWE:TIME 7;TYPE?;TIME?") == "FFT;+9.20000000000E-03"
    assert analyzer.query("SWE:TYPE SWE;TIME?") == "+7.00000000000E+00"


def test_keysights_alignment_expires_only_while_it_is_off(lab):
    bench = lab()
    analyzer = bench.analyzer
    bench.sim.clock.sweep(9 * 3600)
    assert analyzer.query("CAL:AUTO OFF;:STAT:QUES:CAL:COND?") == "0"
    bench.sim.clock.sweep(9 * 3600)
    assert analyzer.query("STAT:QUES:CAL:COND?") == "16384"
    assert analyzer.query("CAL:AUTO:ALER NONE;:STAT:QUES:CAL:COND?;:CAL:AUTO:ALER TTEM") == "0"
    assert analyzer.query("CAL:AUTO ON;AUTO OFF;:STAT:QUES:CAL:COND?") == "0"


@pytest.mark.parametrize(("model", "too_fast"), [("rs-fsw", "4"), ("rs-fsv", "0")])
def test_what_rs_analyzers_find_questionable(lab, model, too_fast):
    bench = lab(analyzer=model)
    bench.sweep(3e9, 4e9, 10e3, 0.01)
    assert bench.analyzer.query("STAT:QUES:COND?") == too_fast
    bench.sim.inject("uncalibrated")
    bench.sweep(3e9, 4e9, 1e6)
    assert bench.analyzer.query("STAT:QUES:COND?") == "256"
    assert refused(bench.analyzer, "STAT:QUES:TIME:ENAB 2") == [-113] * (model == "rs-fsv")


@pytest.mark.parametrize(
    ("model", "choice", "first_hz"),
    [("rs-fsw", "FORM:DEXP:XDIS BINC", 1000.5e6), ("rs-fsw", "*WAI", 1e9), ("rs-fsv", "*WAI", 1e9)],
)
def test_x_axis_conventions(lab, model, choice, first_hz):
    bench = lab(analyzer=model)
    bench.analyzer.write(choice)
    bench.sweep(1000e6, 1101e6, 1e6, points=101)
    x = bench.analyzer.query_ascii_values("FORM ASC;:TRAC:X? TRACE1")
    assert (len(x), x[0], x[-1]) == (101, first_hz, 2101e6 - first_hz)


def test_byte_order_width_and_unit(lab):
    bench = lab()
    level = bench.sweep(2e9, 2.2e9, 1e6)
    analyzer = bench.analyzer
    assert analyzer.query_binary_values("FORM:BORD SWAP;DATA REAL,64;:TRAC? TRACE1", "d") == approx(
        level
    )
    pairs = analyzer.query_ascii_values("FORM ASC;:FETC:SAN1?")
    assert pairs[:4] == approx([2e9, level[0], 2.0002e9, level[1]])
    assert analyzer.query_ascii_values("UNIT:POW DBUV;:TRAC? TRACE1") == approx(
        level + 106.99, abs=1e-4
    )


def test_a_trace_is_old_until_the_sweep_is_waited_for(lab):
    bench = lab()
    analyzer = bench.analyzer
    assert set(bench.trace()) == {-1000}
    old = bench.sweep(2e9, 2.2e9, 1e6)
    assert analyzer.query("INIT;:STAT:QUES:INT:COND?") == "4096"
    assert np.array_equal(bench.trace(), old)
    assert analyzer.query("*ESE 1;*OPC;*STB?;*ESR?;*ESR?") == "32;1;0"
    assert not np.array_equal(bench.trace(), old)
    send(analyzer, "INIT:CONT ON;:FREQ:STAR 3e9;STOP 4e9")
    assert bench.trace().max() > -20 > bench.trace().max()


def test_a_missing_trigger_never_completes(lab):
    analyzer = lab().analyzer
    assert analyzer.query("TRIG:SOUR EXT1;:INIT;*OPC?;:STAT:OPER:COND?") == "8"
    assert analyzer.query("ABOR;*OPC?") == "1"


def test_the_queue_overflows_and_shows_in_errors(lab):
    bench = lab()
    analyzer = bench.open("analyzer")
    assert analyzer.query("BAD;" * 40 + "*ESR?") == "32"
    assert bench.sim.errors["analyzer"][0] == "-113,Undefined header;BAD"
    assert errors(analyzer) == [-113] * 29 + [-350]


RS_IQ = ":TRAC:IQ:SRAT 32e6;RLEN 32000;DATA:FORM IQP"


@pytest.mark.parametrize(
    ("model", "start", "fetch", "to_mw", "back"),
    [
        ("keysight", ":INST BASIC;:WAV:DIF:BAND 25.6e6", ":FETC:WAV0?", 10, ":INST SA"),
        ("rs-fsw", f":INST:CRE IQ,'iq';{RS_IQ}", ":TRAC:IQ:DATA:MEM?", 20, ":INST:DEL 'iq'"),
        ("rs-fsv3000", f":INST IQ;{RS_IQ}", ":TRAC:IQ:DATA:MEM? 0,30000", 20, ":INST 'Spectrum'"),
        ("rs-fsv", f":TRAC:IQ ON;{RS_IQ}", ":TRAC:IQ:DATA:MEM?", 20, ":TRAC:IQ OFF"),
        ("anritsu", ":INST SIGANA;:FREQ:SPAN 25e6", ":DATA? 0,50000", 1, ":INST SPECT"),
    ],
)
def test_iq_capture_has_the_makers_scale(lab, model, start, fetch, to_mw, back):
    bench = lab(analyzer=model)
    analyzer = bench.analyzer
    send(analyzer, f"{start};:FREQ:CENT 2140e6;:DISP:WIND:TRAC:Y:RLEV 10;:INIT:CONT OFF")
    assert refused(analyzer, f"{fetch};:SWE:POIN 1001") == [-230, -113]
    assert analyzer.query(":INIT;*OPC?") == "1"
    values = analyzer.query_binary_values(
        fetch, is_big_endian=bench.maker != "rs", container=np.array
    )
    assert db(2 * np.mean(values**2) * to_mw) == approx(8, abs=0.15)
    send(analyzer, back)
    assert bench.power_dbm(2130e6, 2150e6) == approx(8, abs=0.1)


def test_capture_limits(lab):
    anritsu = lab(analyzer="anritsu").analyzer
    assert (
        anritsu.query("INST SIGANA;:FREQ:SPAN 26e6;SRAT?;:SWE:TIME 5 ms;:INIT:MODE:SING;:INIT:SWP?")
        == "50000000;0"
    )
    assert refused(anritsu, "DATA? 0,200001;:SWE:TIME 10;:INIT") == [-222, -221]
    fsw = lab(analyzer="rs-fsw").analyzer
    assert (
        fsw.query("INST:CRE:REPL 'Spectrum',IQ,'a';:SWE:TIME 1 ms;:INST:LIST?;:TRAC:IQ:RLEN?")
        == "'IQ','a';32000"
    )
    assert len(fsw.query_binary_values("TRAC:IQ:DATA?")) == 64000
