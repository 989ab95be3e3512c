import pytest

from rfconform_drivers.sensors import KeysightSensor, Nrp
from tests.drivers.transcript import transcript

ZERO_AND_READ = """
? :CAL:ZERO:AUTO ONCE;*OPC?
: 1
= :SENS:FREQ 2140000000
? :SENS:FREQ?
: +2.14000000E+09
? :INIT:IMM;*OPC?;:FETC?"""


def test_keysight():
    script = f"""
> *IDN?
< Agilent Technologies,U2001A,MY53150007,A1.03.05
= *CLS;*RST
= :INIT:CONT OFF;:UNIT:POW DBM;:SENS:CORR:GAIN2:STAT OFF
{ZERO_AND_READ}
: 1;-1.23400000E+01
"""
    with transcript(KeysightSensor, script) as sensor:
        sensor.prepare()
        sensor.zero()
        assert sensor.read_dbm(2.14e9) == -12.34


@pytest.mark.parametrize(("watts", "level_dbm"), [("1.0E-05,0.0", -20), ("-3.1E-11", -120)])
def test_nrp_reads_watts(watts, level_dbm):
    script = f"""
> *IDN?
< ROHDE&SCHWARZ,NRP18S,100001,02.40
= *CLS;*RST
= :INIT:CONT OFF;:SENS:FUNC "POW:AVG";:SENS:AVER:COUN:AUTO OFF;:SENS:AVER:COUN 16;
  :SENS:AVER:STAT ON;:SENS:AVER:TCON REP;:SENS:CORR:OFFS:STAT OFF
= :UNIT:POW W
{ZERO_AND_READ}
: 1;{watts}
"""
    with transcript(Nrp, script) as sensor:
        sensor.prepare()
        sensor.zero()
        assert sensor.read_dbm(2.14e9) == pytest.approx(level_dbm)
