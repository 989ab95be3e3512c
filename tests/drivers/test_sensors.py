import math
import re
from contextlib import contextmanager

import numpy as np
import pytest

from rfconform.bench.roles import InstrumentError, ZeroDue
from rfconform.commission.receivers import SensorReceiver
from rfconform_drivers.sensors import KeysightSensor, Nrp
from tests.drivers.simulated import SENSORS, driven
from tests.drivers.transcript import transcript

STATUS = ":STAT:QUES:POW:COND?;:STAT:QUES:CAL:COND?"
ZERO_AND_TUNE = f"""
? :STAT:QUES:POW:COND?
: 0
? :STAT:QUES:CAL:COND?
: 0
? :CAL:ZERO:AUTO ONCE;*OPC?;{STATUS}
: 1;0;0
= :SENS:FREQ 2140000000
? :SENS:FREQ?
: +2.14000000E+09"""


def test_keysight():
    script = f"""
> *IDN?
< Agilent Technologies,U2001A,MY53150007,A1.03.05
= *CLS;*RST
= :INIT:CONT OFF;:UNIT:POW DBM;:SENS:CORR:GAIN2:STAT OFF
= :SENS:CORR:CSET2:STAT OFF
? :SENS:CORR:CSET2:STAT?
: 0
{ZERO_AND_TUNE}
? :INIT:IMM;*OPC?;:FETC?;:SENS:CORR:CSET2:STAT?;{STATUS}
: 1;-1.23400000E+01;0;+0;+0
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
  :SENS:AVER:STAT ON;:SENS:AVER:TCON REP;:SENS:CORR:OFFS:STAT OFF;:UNIT:POW W
? :SENS:CORR:SPD:STAT?
: 0
? :SENS:CORR:SPD:STAT?;:SENS:CORR:OFFS:STAT?
: 0;0
{ZERO_AND_TUNE}
? :INIT:IMM;*OPC?;:FETC?;:SENS:CORR:SPD:STAT?;{STATUS}
: 1;{watts};0;0;0
"""
    with transcript(Nrp, script) as sensor:
        sensor.prepare()
        sensor.zero()
        assert sensor.read_dbm(2.14e9) == pytest.approx(level_dbm)


@contextmanager
def cabled(model, level_dbm=None, **options):
    """A zeroed sensor at a generator's output."""
    scenario = {
        "generator": {"top_frequency": "20 GHz", "max_level": "30 dBm"},
        "connect": {"through": "thru", "to": "sensor"},
    }
    with driven("sensor", scenario, sensor=model, **options) as (sim, sensor):
        sensor.zero()
        if level_dbm is not None:
            send = sim._instruments["generator"].execute
            send(b":POW:OFFS 0;:FREQ 2.14E9;:POW %g;:OUTP ON" % level_dbm)
        yield sim, sensor


@pytest.mark.parametrize("model", SENSORS)
def test_a_frequency_may_come_back_rounded(model):
    top_hz = 8e9 if model == "rs-nrp-z" else 18e9
    with cabled(model, -10) as (sim, sensor):
        assert sensor.read_dbm(2.14e9) == pytest.approx(-10, abs=0.01)
        for at_hz in (*np.geomspace(10e6, top_hz, 12), min(top_hz, 10.009134e9)):
            sensor.read_dbm(at_hz)
        assert sim.errors == {} and sensor.warnings == []


def test_an_nrp_z_gets_one_command_to_a_message_and_none_that_it_lacks():
    log = []
    with cabled("rs-nrp-z", -10, log=log.append, bench={"setup": ("SENS:FREQ?",)}) as (_, sensor):
        assert sensor.read_dbm(2.14e9) == pytest.approx(-10, abs=0.01)
    assert not [line for line in log if re.search(r"^>.*(;|\*CLS|\*OPC|\*WAI)|^< -113", line)]


def test_a_keysight_offset_table_is_switched_off_and_kept_off():
    with cabled("keysight", -10) as (sim, sensor):
        sim.inject("stored_correction")
        sensor.prepare()
        assert sensor.read_dbm(2.14e9) == pytest.approx(-10, abs=0.01)
        sim.inject("stored_correction")
        assert sensor.read_dbm(2.14e9) == pytest.approx(-10, abs=0.01)


@pytest.mark.parametrize("model", ["rs", "rs-nrp-z"])
def test_an_s_parameter_correction_is_reported_and_left_on(model):
    with cabled(model, -10) as (sim, sensor):
        sim.inject("stored_correction")
        assert sensor.read_dbm(2.14e9) == pytest.approx(-7, abs=0.01)
        assert "applies a stored S-parameter correction" in "".join(sensor.warnings)


@pytest.mark.parametrize(
    ("model", "query"), [("keysight", r"SENS:CORR:CSET2:STAT\?"), ("rs", r"SENS:CORR:SPD:STAT\?")]
)
def test_a_correction_that_cannot_be_read_is_named(lacking, model, query):
    lacking(query)
    with cabled(model) as (_, sensor):
        (warning,) = sensor.warnings
    assert re.search(f"{query}.*Remedy", warning)


@pytest.mark.parametrize("model", SENSORS)
def test_a_failed_zero_is_an_error(model):
    with cabled(model) as (sim, sensor):
        sim.inject("zero_failed")
        with pytest.raises(InstrumentError, match=r"ZERO|could not be zeroed"):
            sensor.zero()


@pytest.mark.parametrize("model", ["keysight", "rs"])
@pytest.mark.parametrize(
    ("fault", "error", "words"),
    [
        ("zero_failed", ZeroDue, "zeroed"),
        ("zero_due", ZeroDue, "zeroed"),
        ("overloaded", InstrumentError, "(?i)overload"),
    ],
)
def test_a_reading_that_the_sensor_doubts_is_not_given(model, fault, error, words):
    with cabled(model, -10) as (sim, sensor):
        sim.inject(fault, on="sensor")
        with pytest.raises(error, match=words):
            sensor.read_dbm(2.14e9)


@pytest.mark.parametrize("model", SENSORS)
def test_noise_that_has_no_value_in_dbm_reads_low(model):
    with cabled(model) as (_, sensor):
        levels_dbm = [sensor.read_dbm(1e9) for _ in range(12)]
    assert min(levels_dbm) == -120 and max(levels_dbm) < -60


def test_an_overload_is_not_taken_for_no_signal():
    with cabled("keysight", 27) as (_, sensor):
        receiver = SensorReceiver(sensor)
        for use in (receiver.refuse_stray_signal, lambda: receiver.read(2.14e9)):
            with pytest.raises(InstrumentError, match="Input Overload"):
                use()


def test_a_calibration_does_without_a_frequency_and_zeroes_a_sensor_that_asks():
    with cabled("keysight") as (sim, sensor):
        sim.inject("zero_due")
        receiver = SensorReceiver(sensor)
        receiver.refuse_stray_signal()
        assert math.isnan(receiver.read(30e9).level_dbm)
