"""Each generator's conversation, in the spellings and reply forms of its maker's documents."""

import struct

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, Signal, Waveform
from rfconform_drivers.generators.anritsu import Mg3710
from rfconform_drivers.generators.keysight import Mxg
from rfconform_drivers.generators.rohde_schwarz import Smw
from tests.drivers.transcript import transcript

WAVEFORM = Waveform("modulated", np.array([1, -0.25j], np.complex64), 7.68e6)
SIGNAL = Signal(2152.5e6, -3.0, WAVEFORM)


@pytest.mark.parametrize(("condition", "problem"), [(1, "reverse power"), (2, "unleveled")])
def test_keysight(condition, problem):
    off = "> :OUTP OFF;:OUTP?\n< 0"
    read_back = """? :POW?;:OUTP?;:FREQ?;:POW:OFFS?;:OUTP:MOD?;:RAD:ARB:STAT?;:RAD:ARB:WAV?;
  :RAD:ARB:SCL:RATE?;:RAD:ARB:BAS:FREQ:OFFS?"""
    rest = '+2.1525000000000E+09;+0.0E+000;1;1;"WFM1:MODULATED";+7.68000000E+006;+0.0E+000'
    retune = f"""? :FREQ 2152500000.00;:POW -3.00;*OPC?
: 1
{read_back}
: -3.00000000E+000;0;{rest}
? :OUTP ON;*OPC?
: 1
{read_back}
: -3.00000000E+000;1;{rest}
? :STAT:QUES:POW:COND?;:STAT:QUES:FREQ:COND?;:STAT:QUES:CAL:COND?"""
    script = f"""
> *IDN?
< Agilent Technologies, N5172B, MY53051252, B.01.55
{off}
> *CLS
= *RST
{off}
= :UNIT:POW DBM;:FREQ:MODE CW;:POW:MODE FIX;:POW:OFFS 0
? :FREQ? MIN;:FREQ? MAX;:POW? MAX
: +9.0E+03;+6.0E+09;+1.9E+001
{off}
= :RAD:ARB:STAT OFF
= :MMEM:DATA "WFM1:modulated",#3240{{samples}}
= :RAD:ARB:WAV "WFM1:modulated"
= :RAD:ARB:SCL:RATE 7680000;:RAD:ARB:RSC 70;:RAD:ARB:TRIG:TYPE CONT;
  :RAD:ARB:TRIG:TYPE:CONT:TYPE FREE;:RAD:ARB:BAS:FREQ:OFFS 0;:RAD:ARB:STAT ON;:OUTP:MOD ON
{retune}
: +0;+0;+0
{off}
{retune}
: +{condition};+0;+0
{off}
"""
    samples = struct.pack(">4h", 32767, 0, 0, -8192) * 30
    with transcript(Mxg, script, {"samples": samples}) as generator:
        generator.prepare()
        generator.play(SIGNAL)
        with pytest.raises(InstrumentError, match=problem):
            generator.play(SIGNAL)
        generator.close()


@pytest.mark.parametrize(
    ("state", "problem"),
    [
        ('-0.25;10;1;0,"No error"', "reverse power"),
        ('-0.25;-1;0;0,"No error"', "clips"),
        ('-0.25;10;0;110,"Output unleveled"', "unleveled"),
    ],
)
def test_rohde_schwarz(state, problem):
    off = "> :OUTP1 OFF;*WAI;:OUTP1?\n< 0"
    wv = (
        b"{TYPE: SMU-WV,0}{CLOCK: 7680000}{LEVEL OFFS: 2.7470,0.0000}{SAMPLES: 512}{WAVEFORM-2049:#"
        + struct.pack("<4h", 32767, 0, 0, -8192) * 256
        + b"}"
    )
    file = '"/var/user/rfconform_modulated.wv"'
    read_back = """? :SOUR1:POW?;:OUTP1?;:SOUR1:FREQ:CW?;:SOUR1:POW:OFFS?;:SOUR1:IQ:STAT?;
  :SOUR1:BB:ARB:STAT?;:SOUR1:BB:ARB:TRIG:RMOD?;:SOUR1:BB:ARB:WAV:SEL?;:SOUR1:BB:ARB:CLOC?;
  :SOUR1:BB:FOFF?"""
    rest = f"2152500000;0;1;1;RUN;{file};7680000;0"
    verify = f"""{read_back}
: -3;1;{rest}
? :SOUR1:POW:PEP?;:SOUR1:POW:LIM?;:OUTP1:PROT:TRIP?;:SYST:ERR:STAT?"""
    script = f"""
> *IDN?
< Rohde&Schwarz,SMW200A,1412.0000K02/105578,04.30.005.29 SP2
{off}
> *CLS
= *RST
{off}
= :SOUR1:FREQ:MODE CW;:SOUR1:POW:OFFS 0
? :SYST:ERR:STAT?
: 0,"No error"
? :OUTP1:PROT:TRIP?
: 0
? :SOUR1:FREQ:CW? MIN;:SOUR1:FREQ:CW? MAX;:SOUR1:POW? MAX
: 100000;6000000000;30
? :SOUR1:POW:LIM?
: 10
{off}
= :SOUR1:BB:ARB:STAT OFF
= :MMEM:DATA {file},#4{len(wv)}{{wv}}
= :SOUR1:BB:ARB:WAV:SEL {file}
= :SOUR1:BB:ARB:CLOC 7680000;:SOUR1:BB:ARB:SEQ AUTO;:SOUR1:BB:FOFF 0;:SOUR1:BB:ARB:STAT ON;
  :SOUR1:IQ:STAT ON
? :SOUR1:FREQ:CW 2152500000.00;:SOUR1:POW -3.00;*OPC?
: 1
{read_back}
: -3;0;{rest}
? :OUTP1 ON;*OPC?
: 1
{verify}
: -0.25;10;0;0,"No error"
{verify}
: {state}
{off}
"""
    with transcript(Smw, script, {"wv": wv}) as generator:
        generator.prepare()
        generator.play(SIGNAL)
        with pytest.raises(InstrumentError, match=problem):
            generator.verify()
        generator.close()
    assert generator.abilities.max_level_dbm == 10


def test_anritsu():
    off = "> SYST:LANG SCPI\n> :OUTP1 OFF\n> :OUTP OFF\n> :OUTP1?\n< 0"
    read_back = """? :SOUR1:POW?;:OUTP1?;:SOUR1:FREQ?;:SOUR1:POW:OFFS:STAT?;:OUTP1:MOD?;
  :SOUR1:RAD:ARB?;:SOUR1:RAD:ARB:WMA:OUTP?;:SOUR1:RAD:ARB:WMA:WAV?"""
    rest = '2152500000.00;0;1;1;1;"NR","5MHz QPSK"'
    script = f"""
> *IDN?
< ANRITSU,MG3710A,6201234567,2.00.00
{off}
> *CLS
= *RST
> {";".join([":SOUR1:FREQ?"] * 41)}
< {";".join(["1000000000.00"] * 41)}
{off}
= :UNIT1:POW DBM;:SOUR1:POW:OFFS:STAT OFF
= :SOUR1:FREQ 6000000000
? :SOUR1:FREQ?
: 6000000000.00
{off}
? :MMEM1:LOAD:WAV:WMA "NR","5MHz QPSK";*OPC?
: 1
> :SOUR1:RAD:ARB:WMA:WAV "NR","5MHz QPSK"
> :SYST:ERR?
< -256,"File name not found"
> :SYST:ERR?
< 0,"No error"
= :SOUR1:RAD:ARB:WMA:WAV "NR","5MHz QPSK"
= :SOUR1:RAD:ARB:WMA:WAV "NR","5MHz QPSK";:SOUR1:RAD:ARB ON;:SOUR1:RAD:ARB:WMA:OUTP ON;:OUTP1:MOD ON
? :SOUR1:FREQ 2152500000.00;:SOUR1:POW -3.00;*OPC?
: 1
{read_back}
: -3.00;0;{rest}
? :OUTP1 ON;*OPC?
: 1
{read_back}
: -3.00;1;{rest}
? :SOUR1:POW:CURR?
: -3.00
{off}
{off}
"""
    with transcript(Mg3710, script, patterns={"modulated": ("NR", "5MHz QPSK")}) as generator:
        generator.prepare()
        generator.play(SIGNAL)
        with pytest.raises(InstrumentError, match=r"no pattern for 'two_tone'.*Remedy"):
            generator.play(Signal(2e9, -3, Waveform("two_tone", WAVEFORM.samples, 1e6)))
    assert not Mg3710.uploads
