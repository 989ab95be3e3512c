"""Drivers on the simulated bench."""

from contextlib import contextmanager
from importlib.metadata import entry_points

from rfconform.bench.roles import Connection
from rfconform_drivers.session import Session
from rfconform_sim import Simulator

DRIVERS = {point.name: point.load() for point in entry_points(group="rfconform.drivers")}
ANALYZERS = ["keysight", "rs-fsw", "rs-fsv", "rs-fsv3000", "anritsu"]
GENERATORS = ["keysight", "rs", "anritsu"]
SENSORS = ["keysight", "rs", "rs-nrp-z"]
TRANSPORTS = ["socket", "hislip", "vxi11"]
SILENT = {"dirty": True, "transmitter": {"transmitting": False}}


@contextmanager
def driven(role, scenario="healthy", *, driver=None, log=None, bench=None, **models):
    """A simulator, and the driver that matches one of its instruments."""
    with Simulator(scenario, **models) as sim:
        keys = sim.bench_file()[role]
        patterns = {name: tuple(names) for name, names in keys.get("patterns", {}).items()}
        connection = Connection(keys["resource"], **{"patterns": patterns, **(bench or {})})
        link = Session(connection, log or (lambda line: None))
        if driver is None:
            (driver,) = (each for each in DRIVERS.values() if each.matches(link.identity))
        instrument = driver(link)
        try:
            yield sim, instrument
        finally:
            link.close()
