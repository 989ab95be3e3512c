"""The models that a scenario can name, by role."""

from collections.abc import Mapping

from rfconform_sim.instruments.anritsu_analyzer import AnritsuAnalyzer
from rfconform_sim.instruments.anritsu_generator import AnritsuGenerator
from rfconform_sim.instruments.keysight_analyzer import KeysightAnalyzer
from rfconform_sim.instruments.keysight_generator import KeysightGenerator
from rfconform_sim.instruments.rs_analyzer_models import Fsv, Fsv3000, Fsw
from rfconform_sim.instruments.rs_generator import RohdeSchwarzGenerator
from rfconform_sim.instruments.sensors import KeysightSensor, Nrp, NrpZ
from rfconform_sim.instruments.switch import Switch
from rfconform_sim.scpi.instrument import Instrument

MODELS: Mapping[str, Mapping[str, type[Instrument]]] = {
    "analyzer": {
        "keysight": KeysightAnalyzer,
        "rs-fsw": Fsw,
        "rs-fsv": Fsv,
        "rs-fsv3000": Fsv3000,
        "anritsu": AnritsuAnalyzer,
    },
    "generator": {
        "keysight": KeysightGenerator,
        "rs": RohdeSchwarzGenerator,
        "anritsu": AnritsuGenerator,
    },
    "sensor": {"keysight": KeysightSensor, "rs": Nrp, "rs-nrp-z": NrpZ},
    "switch": {"keysight": Switch},
}
