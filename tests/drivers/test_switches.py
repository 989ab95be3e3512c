import pytest

from rfconform.bench.roles import InstrumentError
from rfconform_drivers.switches import ScpiSwitch
from tests.drivers.transcript import transcript

KEYSIGHT = "> *IDN?\n< Agilent Technologies,11713C,MY1,1.0\n"


def test_closing_opening_and_a_stuck_relay():
    script = f"""{KEYSIGHT}
= *CLS
= :ROUT:CLOS (@101,203)
? *OPC?;:ROUT:CLOS? (@101,203)
: 1;1,1
= :ROUT:OPEN (@101:102)
= :ROUT:CLOS (@104)
? *OPC?;:ROUT:CLOS? (@101:102);:ROUT:CLOS? (@104)
: 1;0,0;1
= :ROUT:CLOS (@101,203)
? *OPC?;:ROUT:CLOS? (@101,203)
: 1;1,0
"""
    with transcript(ScpiSwitch, script) as switch:
        switch.prepare()
        switch.select("(@101,203)")
        switch.select("Open (@101:102) close (@104)")
        with pytest.raises(InstrumentError, match=r"did not close \(@101,203\)"):
            switch.select("(@101,203)")


def test_osp():
    script = """
> *IDN?
< Rohde&Schwarz,OSP230,1528.3105K03/100001,2.10
= *CLS
= :ROUT:CLOS (@F01M01(0102),F01M02(0001,0103))
? *OPC?;:ROUT:CLOS? (@F01M01(0102),F01M02(0001,0103))
: 1;1,1,1
"""
    with transcript(ScpiSwitch, script) as switch:
        switch.select("(@F01M01(0102),F01M02(0001,0103))")


@pytest.mark.parametrize("setting", ["(@101);*RST", "(@101\n*RST)", "101", "", "(@１０１)", "(@1"])
def test_nothing_but_channel_lists_is_sent(setting):
    with transcript(ScpiSwitch, KEYSIGHT) as switch, pytest.raises(InstrumentError, match="Remedy"):
        switch.select(setting)
