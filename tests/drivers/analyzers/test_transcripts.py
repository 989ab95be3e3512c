"""Each analyzer's conversation, in the spellings and reply forms of its maker's documents."""

from dataclasses import replace

import numpy as np
import pytest

from rfconform.bench.roles import Sweep
from rfconform_drivers.analyzers.anritsu import SignalAnalyzer
from rfconform_drivers.analyzers.keysight import XSeries
from rfconform_drivers.analyzers.rohde_schwarz import Fsv, Fsv3000, Fsw
from tests.drivers.transcript import block, transcript

SWEEP = Sweep(2.1e9, 2.2e9, 100e3, 1001, "rms", 0.5, 0.0, 20.0)
LEVELS = np.linspace(-90, -40, 1001, dtype="<f4")
IQ = np.exp(1j * np.arange(250_000)).astype("<c8")
BLOCKS = {
    "levels": block(LEVELS.tobytes()),
    "other": block(LEVELS[::-1].tobytes()),
    "iq": block(IQ.tobytes()),
    "iq_1": block(IQ[:200_000].tobytes()),
    "iq_2": block(IQ[200_000:].tobytes()),
}

X_UNCHANGED = (
    ":AVER:TYPE?;:TRAC:TYPE?;:INIT:CONT?;:SWE:TYPE?;:UNIT:POW?;:DISP:WIND:TRAC:Y:RLEV:OFFS?;"
    ":CORR:SA:GAIN?;:CORR:CSET:ALL?;:CORR:NOIS:FLO?;:INP:COUP?"
)
X_STATUS = """:STAT:QUES:INT:COND?;:STAT:QUES:INT:EVEN?;:STAT:QUES:INT:UNC:COND?;
  :STAT:QUES:CAL:COND?;:STAT:QUES:FREQ:COND?;:STAT:QUES:FREQ:EVEN?;:STAT:QUES:CAL:SKIP:COND?;
  :STAT:QUES:CAL:EXT:FAIL:COND?;:STAT:QUES:TEMP:COND?"""
X_QUIET = "+0;+0;+0;+0;+0"  # the last five of those
X_READ_BACK = f""":INIT:IMM;*OPC?;:DET:TRAC1?;{X_UNCHANGED};:POW:GAIN:STAT?;:FREQ:STAR?;:FREQ:STOP?;
  :BAND:RES?;:SWE:POIN?;:SWE:TIME?;:DISP:WIND:TRAC:Y:RLEV?;:POW:ATT?;:BAND:VID?;
  {X_STATUS}"""


def test_keysight():
    script = f"""
> *IDN?
< Keysight Technologies,N9010B,MY55460791,A.18.12
> *CLS
= :INST:SEL SA;*RST;:CONF:SAN
? :CAL:AUTO:ALER?
: NONE
? :CAL:AUTO?
: LIGH
= :DISP:ENAB OFF;:CAL:AUTO OFF
= :CAL:AUTO:ALER TTEM
= :ROSC:SOUR:TYPE EXT
= :INIT:CONT OFF;:FORM REAL,32;:FORM:BORD SWAP;:UNIT:POW DBM;:AVER:TYPE RMS;:TRAC:TYPE WRIT;
  :SWE:TYPE SWE;:POW:ATT 10;:BAND:SHAP GAUS;:BAND:TYPE DB3;:DISP:WIND:TRAC:Y:RLEV:OFFS 0;
  :CORR:SA:GAIN 0
= :CORR:CSET:ALL OFF
= :CORR:NOIS:FLO OFF
= :POW:GAIN:BAND FULL
= :INP:COUP DC
? :STAT:QUES:CAL:SKIP:COND?
: +0
? :STAT:QUES:CAL:EXT:FAIL:COND?
: +0
? :STAT:QUES:TEMP:COND?
: +0
> *OPT?
< "513,B25,P13"
? :FREQ:STOP?
: 1.360000000E+10
> :SWE:POIN 100001
> :SYST:ERR?
< -222,"Data out of range;value clipped to upper limit"
> :SYST:ERR?
< +0,"No error"
= :SWE:POIN 40001
? :SWE:POIN?
: 40001
= :POW:ATT 12
? :POW:ATT?
: 10
? :INP:COUP?
: DC
? :FREQ:STOP?;:POW:ATT?
: 1.360000000E+10;10
? {X_UNCHANGED}
: RMS;WRIT;0;SWE;DBM;0.0E+00;0.0E+00;0;0;DC
? :POW:GAIN:STAT 0;:POW:ATT 20;:DISP:WIND:TRAC:Y:RLEV 0;:FREQ:STAR 2100000000;
  :FREQ:STOP 2200000000;:BAND:RES 100000;:SWE:POIN 1001;:BAND:VID 300000;
  :DET:TRAC1 AVER;:SWE:TIME:AUTO ON;
  :SWE:TIME:AUTO?;:SWE:TIME?
: 1;2.5E-02
? *CLS;:SWE:TIME:AUTO OFF;:SWE:TIME 0.5;{X_READ_BACK}
: 1;AVER;RMS;WRIT;0;SWE;DBM;0;0;0;0;DC;0;
  2.1E+09;2.2E+09;1.0E+05;1001;5.0007E-01;0;20;3.0E+05;+0;+0;+0;+16384;{X_QUIET}
? *CAL?
: 0
? *CLS;{X_READ_BACK}
: 1;AVER;RMS;WRIT;0;SWE;DBM;0;0;0;0;DC;0;
  2.1E+09;2.2E+09;1.0E+05;1001;5.0007E-01;0;20;3.0E+05;+0;+0;+0;+0;{X_QUIET}
> :TRAC? TRACE1
< {{levels}}
? :DISP:WIND:TRAC:Y:RLEV -40;:POW:ATT 10;:POW:GAIN:STAT 1;:FREQ:STOP 3100000000;
  :FREQ:STAR 3000000000;:SWE:TIME:AUTO ON;
  :SWE:TIME:AUTO?;:SWE:TIME?
: 1;2.5E-02
? *CLS;{X_READ_BACK}
: 1;AVER;RMS;WRIT;0;SWE;DBM;0;0;0;0;DC;1;
  3.0E+09;3.1E+09;1.0E+05;1001;2.5E-02;-40;10;3.0E+05;+0;+16;+1;+0;{X_QUIET}
> :TRAC? TRACE1
< {{other}}
= :INST:SEL BASIC
= :CONF:WAV;:INIT:CONT OFF
= :WAV:DIF:FILT:TYPE FLAT
= :WAV:DIF:BAND 20000000
? :WAV:DIF:BAND?
: 2.0E+07
= :POW:ATT 20;:FREQ:CENT 2140000000;:WAV:SWE:TIME 0.01
? :FREQ:CENT?
: 2.14E+09
? *CLS;:FORM ASC;:INIT:WAV;*OPC?;:FETC:WAV1?
: 1;4.000000000E-08,-1.2E+01,-1.2E+01,250000,9.1E+00,-2.9E+00,-7.0E+01
= :FORM REAL,32;:FORM:BORD SWAP
> :FETC:WAV0?
< {{iq}}
? {X_STATUS}
: +0;+0;+0;+0;{X_QUIET}
= :INST:SEL SA;*RST;:CONF:SAN
= :DISP:ENAB OFF;:CAL:AUTO OFF
= :CAL:AUTO:ALER TTEM
= :INP:COUP AC
? :STAT:QUES:CAL:COND?;:DISP:ENAB ON;:CAL:AUTO:ALER NONE
: +0
? :CAL:AUTO LIGH;*OPC?
: 1
"""
    bench = {"allow_dc_coupling": True, "setup": (":ROSC:SOUR:TYPE EXT",)}
    with transcript(XSeries, script, BLOCKS, **bench) as analyzer:
        analyzer.prepare()
        first = analyzer.sweep(SWEEP)
        higher = replace(SWEEP, start_hz=3e9, stop_hz=3.1e9, attenuation_db=10, preamp=True)
        second = analyzer.sweep(replace(higher, sweep_time_s=0.001))
        capture = analyzer.capture(2.14e9, 20e6, 0.01, 20)
        analyzer.close()
    can = analyzer.abilities
    assert (can.max_hz, can.points[-1], can.ac_coupled_below_hz) == (13.6e9, 40001, 0)
    assert list(can.attenuations_db) == [0, 10, 20, 30, 40, 50, 60]
    assert len(can.rbws_hz) == 160
    assert first.sweep == replace(SWEEP, sweep_time_s=0.50007)
    assert first.noise_bandwidth_hz == pytest.approx(100e3 * 317 / 300, rel=1e-3)
    assert (first.level_dbm == LEVELS).all()
    assert first.frequency_hz[[0, 1, -1]].tolist() == [2.1e9, 2.1001e9, 2.2e9]
    assert (first.overloaded, first.uncalibrated) == (False, False)
    assert (second.overloaded, second.uncalibrated) == (True, True)
    assert second.sweep == replace(higher, sweep_time_s=0.025, reference_level_dbm=-40)
    assert (capture.samples == IQ).all() and capture.sample_rate_hz == 25e6


@pytest.mark.parametrize(
    ("driver", "model", "top_hz", "points", "open_iq", "centred"),
    [
        (Fsw, "FSW-26", 26.5e9, 100001, ":INST:CRE IQ,'rfconform'", True),
        (Fsv3000, "FSVA3044", 44e9, 100001, ":INST:CRE IQ,'rfconform'", True),
        (Fsv, "FSV-7", 7e9, 32001, ":TRAC:IQ ON", False),
    ],
)
def test_rohde_schwarz(driver, model, top_hz, points, open_iq, centred):
    unchanged = (
        ":DISP:TRAC1:MODE?;:INIT:CONT?;:UNIT:POW?;:DISP:TRAC:Y:RLEV:OFFS?;:SWE:TYPE?;"
        ":DISP:TRAC:X:SPAC?;:CORR:TRAN?;:CORR:FRES:USER:STAT?;:POW:NCOR?;:INP:COUP?"
    )
    status = ":STAT:QUES:POW:COND?;:STAT:QUES:POW:EVEN?;:STAT:QUES:COND?;:STAT:QUES:FREQ:COND?"
    fine, uncalibrated = "0;0", "256;0"
    if driver is not Fsv:
        status, fine, uncalibrated = f"{status};:STAT:QUES:TIME:COND?", "0;0;0", "0;0;2"
    read_back = f""":INIT:IMM;*OPC?;:DET?;{unchanged};:FREQ:STAR?;:FREQ:STOP?;:BAND:RES?;:SWE:POIN?;
  :SWE:TIME?;:DISP:TRAC:Y:RLEV?;:INP:ATT?;:BAND:VID?;{status}"""
    script = f"""
> *IDN?
< Rohde&Schwarz,{model},1331.5003K26/104358,6.20SP1
> *CLS
= :SYST:LANG 'SCPI'
= *RST;*WAI;:SYST:DISP:UPD OFF
= :INIT:CONT OFF;:FORM REAL,32;:UNIT:POW DBM;:AVER:TYPE POW;:DISP:TRAC1:MODE WRIT;:SWE:COUN 1;
  :BWID:TYPE NORM;:INP:ATT:AUTO OFF;:INP:IMP 50;:DISP:TRAC:Y:RLEV:OFFS 0
= :SWE:TYPE SWE
= :DISP:TRAC:X:SPAC LIN
? :CORR:TRAN:CAT?
: 1206,9814000,1206,'Horn 3'
= :CORR:TRAN:SEL "Horn 3";*WAI;:CORR:TRAN OFF;*WAI
? :CORR:TRAN?
: 0
= :CORR:TRAN OFF
> :CORR:FRES:USER:STAT OFF
> :SYST:ERR?
< -113,"Undefined header;:CORR:FRES:USER:STAT OFF"
> :SYST:ERR?
< 0,"No error"
= :POW:NCOR OFF
= :INP:COUP AC
> *OPT?
< B4,B25,K7
= :INP:ATT 11
? :INP:ATT?
: 11
? :INP:COUP?
: AC
? :FREQ:STOP?;:INP:ATT?
: 7000000000;11
? {unchanged}
: WRIT;0;DBM;0;SWE;LIN;0;0;0;AC
? :INP:ATT 20;:DISP:TRAC:Y:RLEV 0;:FREQ:STAR 2100000000;:FREQ:STOP 2200000000;:BAND:RES 100000;
  :SWE:POIN 1001;:BAND:VID 300000;
  :DET RMS;:SWE:TIME:AUTO ON;*WAI;
  :SWE:TIME:AUTO?;:SWE:TIME?
: 1;0.025
? *CLS;:SWE:TIME:AUTO OFF;:SWE:TIME 0.5;*WAI;{read_back}
: 1;RMS;WRIT;0;DBM;0;SWE;LIN;0;0;0;AC;2100000000;2200000000;100000;1001;0.5;0;20;
  300000;2;0;{fine}
> :TRAC? TRACE1
< {{levels}}
? *CLS;{read_back}
: 1;RMS;WRIT;0;DBM;0;SWE;LIN;0;0;0;AC;2100000000;2200000000;100000;1001;0.5;0;20;
  300000;0;4;{uncalibrated}
> :TRAC? TRACE1
< {{other}}
= {open_iq};*WAI;:INIT:CONT OFF
= :INP:ATT 20
> :DISP:TRAC:Y:RLEV 20
> :SYST:ERR?
< -222,"Data out of range;:DISP:TRAC:Y:RLEV 20"
> :SYST:ERR?
< 0,"No error"
= :DISP:TRAC:Y:RLEV 10
= :FREQ:CENT 2140000000;:TRAC:IQ:DATA:FORM IQP;:FORM REAL,32
? :FREQ:CENT?
: 2140000000
= :TRAC:IQ:SRAT 25000000
? :TRAC:IQ:SRAT?
: 25000000
? :TRAC:IQ:BWID?
: 20000000
= *CLS;:TRAC:IQ:RLEN 250000
> :TRAC:IQ:DATA?
< {{iq}}
? {status}
: 1;0;{fine}
= :SYST:LANG 'SCPI'
= *RST;*WAI;:SYST:DISP:UPD OFF
= :SYST:DISP:UPD ON
"""
    index = np.arange(1001)
    axis_hz = 2.1e9 + ((index + 0.5) * 100e6 / 1001 if centred else index * 100e3)
    with transcript(driver, script, BLOCKS) as analyzer:
        analyzer.prepare()
        first, second = analyzer.sweep(SWEEP), analyzer.sweep(SWEEP)
        capture = analyzer.capture(2.14e9, 20e6, 0.01, 20)
        analyzer.close()
    can = analyzer.abilities
    assert (can.max_hz, can.points[-1], can.ac_coupled_below_hz) == (top_hz, points, 10e6)
    assert first.sweep == SWEEP and (first.level_dbm == LEVELS).all()
    assert np.abs(second.frequency_hz - axis_hz).max() < 0.01
    assert (first.overloaded, first.uncalibrated) == (False, False)  # bit 1 is an underload
    assert (second.overloaded, second.uncalibrated) == (True, True)
    assert capture.overloaded and (capture.samples == IQ).all()


def test_anritsu():
    unchanged = (
        ":INST?;:TRAC:STOR:MODE?;:INIT:CONT?;:UNIT:POW?;:DISP:WIND:TRAC:Y:SPAC?;"
        ":DISP:WIND:TRAC:Y:RLEV:OFFS?;:CORR?;:FREQ:OFFS:STAT?;:CORR:IMP?;:SWE:RUL?"
    )
    joining = f"> {';'.join([':SYST:LANG?'] * 45)}\n< {';'.join(['SCPI'] * 45)}"
    script = f"""
> *IDN?
< ANRITSU,MS2830A,6200847105,4.09.01
> *CLS
> SYST:LANG?
< NAT
> INST CONFIG
> SYST:LANG SCPI
> SYST:LANG?
< SCPI
{joining}
= :INST CONFIG
? :SYST:HARD:OPT:CAT?
: 3,043,ON,13.5GHz Signal Analyzer,044,OFF,26.5GHz Signal Analyzer,008,OFF,Preamplifier
> :INST SPECT
> :SYST:ERR?
< -221,Setting conflict
> :SYST:ERR?
< 0,No error
= :INST CONFIG;:SYST:APPL:LOAD SPECT
= :INST SPECT
? :INST?
: SPECT
= *RST;:DISP:ENAB OFF
= :INIT:CONT OFF;:FORM REAL,32;:FORM:BORD SWAP;:UNIT:POW DBM;:DISP:WIND:TRAC:Y:SPAC LOG;
  :TRAC1:TYPE WRIT;:TRAC:STOR:MODE OFF;:BWID:VID:MODE POW;:POW:ATT:AUTO OFF;
  :DISP:WIND:TRAC:Y:RLEV:OFFS 0;:CORR OFF
= :FREQ:OFFS:STAT OFF
= :CORR:IMP 50
= :SWE:RUL OSW
= :SWE:TIME:AUTO:MODE NORM
= :BAND:MODE NORM
= :FREQ:BAND:MODE SPUR
? :ROSC:SOUR?
: EXT
? :ROSC:SOUR?
: EXT
= :POW:ATT 12
? :POW:ATT?
: 12
? :FREQ:STOP?;:POW:ATT?
: 13500000000;12
? {unchanged}
: SPECT;OFF;0;DBM;LOG;0.00;0;0;50;OSW
? :POW:ATT 20;:DISP:WIND:TRAC:Y:RLEV 0;:FREQ:STAR 2100000000;:FREQ:STOP 2200000000;:BAND 100000;
  :SWE:POIN 1001;:BAND:VID 300000;
  :DET RMS;:SWE:TIME:AUTO ON;
  :SWE:TIME:AUTO?;:SWE:TIME?
: 1;0.025000
? *CLS;:SWE:TIME:AUTO OFF;:SWE:TIME 0.5;:INIT:MODE:SING;*WAI;*OPC?;:DET?;{unchanged};:FREQ:STAR?;
  :FREQ:STOP?;:BAND?;:SWE:POIN?;:SWE:TIME?;:DISP:WIND:TRAC:Y:RLEV?;:POW:ATT?;:BAND:VID?;
  :STAT:ERR?;:ROSC:SOUR?
: 1;RMS;SPECT;OFF;0;DBM;LOG;0.00;0;0;50;OSW;
  2100000000;2200000000;100000;1001;0.500000;0.00;20;300000;2;EXT
> :TRAC? TRAC1
< {{levels}}
= :INST SIGANA
? :INST?
: SIGANA
= :INIT:CONT OFF
= :POW:ATT 20
= :DISP:WIND:TRAC:Y:RLEV 20
= :FREQ:CENT 2140000000
= :FREQ:SPAN 25000000
? :FREQ:SPAN?
: 25000000
= :SWE:TIME 0.005;:FORM REAL,32;:FORM:BORD SWAP
? :FREQ:CENT?
: 2140000000
? :INIT:MODE:SING;*WAI;*OPC?;:FREQ:SRAT?
: 1;50000000
? :STAT:ERR?;:ROSC:SOUR?
: 0;EXT
> :DATA? 0,200000
< {{iq_1}}
> :DATA? 200000,50000
< {{iq_2}}
> SYST:LANG?
< SCPI
{joining}
= :INST SPECT
? :INST?
: SPECT
= *RST;:DISP:ENAB OFF
= :DISP:ENAB ON
> SYST:LANG NAT
> *OPC?
< 1
"""
    with transcript(SignalAnalyzer, script, BLOCKS) as analyzer:
        analyzer.prepare()
        trace = analyzer.sweep(SWEEP)
        capture = analyzer.capture(2.14e9, 20e6, 0.005, 20)
        analyzer.close()
    can = analyzer.abilities
    assert (can.max_hz, can.has_preamp, can.ac_coupled_below_hz) == (13.5e9, False, 0)
    assert trace.sweep == SWEEP and trace.overloaded and (trace.level_dbm == LEVELS).all()
    assert (capture.samples == IQ).all() and capture.sample_rate_hz == 50e6
