from importlib.metadata import entry_points

import pytest

from rfconform.bench.roles import Identity

KEYSIGHT, AGILENT, RS = "Keysight Technologies", "Agilent Technologies", "Rohde&Schwarz"
MODELS = {
    "keysight-x-series": [(AGILENT, "N9020A"), (KEYSIGHT, "N9010B"), (KEYSIGHT, "N9040B")],
    "rs-fsw": [(RS, "FSW-26"), (RS, "FSW13")],
    "rs-fsv": [(RS, "FSV-7"), (RS, "FSV-30"), (RS, "FSVA-13"), (RS, "FSV40-N")],
    "rs-fsv3000": [(RS, "FSV3013"), (RS, "FSVA3044"), (RS, "FSV3030")],
    "anritsu-signal-analyzer": [("ANRITSU", model) for model in ("MS2690A", "MS2830A", "MS2850A")],
    "keysight-mxg": [(AGILENT, "N5172B"), (KEYSIGHT, "N5182B")],
    "rs-smw": [(RS, "SMW200A"), (RS, "SMBV100B"), (RS, "SMM100A")],
    "anritsu-mg3710": [("ANRITSU", "MG3710A"), ("ANRITSU", "MG3710E")],
    "keysight-sensor": [(AGILENT, "U2001A"), (KEYSIGHT, "N1913A")],
    "rs-nrp": [
        ("ROHDE&SCHWARZ", model)
        for model in ("NRP18S", "NRP-Z21", "NRP18SN", "NRP18S-10", "NRP18S-25", "NRP33SN-V")
    ],
    "scpi-switch": [(AGILENT, "34980A"), (AGILENT, "L4491A"), (KEYSIGHT, "11713C"), (RS, "OSP230")],
    None: [(RS, "FSWP-26"), (AGILENT, "N5183B"), (AGILENT, "E4440A"), ("Other", "N9020A")],
}


@pytest.mark.parametrize("name", MODELS)
def test_each_model_has_exactly_its_driver(name):
    drivers = {point.name: point.load() for point in entry_points(group="rfconform.drivers")}
    for maker, model in MODELS[name]:
        identity = Identity(maker, model, "1", "1")
        found = [key for key, driver in drivers.items() if driver.matches(identity)]
        assert found == ([name] if name else []), model
