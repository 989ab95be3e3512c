"""A simulated bench: a transmitter, and SCPI instruments that listen on loopback."""

from rfconform_sim.control import RemoteTransmitter
from rfconform_sim.faults import FAULTS
from rfconform_sim.scenario_file import ScenarioError
from rfconform_sim.simulator import Simulator

__all__ = ["FAULTS", "RemoteTransmitter", "ScenarioError", "Simulator"]
