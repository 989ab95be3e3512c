"""The power sensor in a run. Its own path is the only check on the loss of the main path."""

import math
from collections.abc import Sequence

import numpy as np

from rfconform.analysis.spectrum import to_db, to_mw
from rfconform.bench.bench_file import SENSOR, BenchSetup, Route
from rfconform.bench.rf_control import Bench
from rfconform.formats.loss import Loss
from rfconform.formats.units import format_hz, format_span
from rfconform.limits.requirements import Carrier, Case
from rfconform.messages import run as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.sweeps.receive_path import input_dbm

# For a bench file with no uncertainty: what a calibrated analyzer and path usually reach together.
UNSTATED_UNCERTAINTY_DB = 0.7
_REPEATABILITY_DB = 0.1  # 2σ of the two readings, which are not taken at the same moment


def refuse_unfit_sensor(setup: BenchSetup, case: Case) -> None:
    """Raises InputError."""
    loss, entry = setup.at_port(case.port).sensor_loss, setup.keys.sensor
    if not (loss and entry):
        return
    if np.isnan(loss.at([carrier.span_hz for carrier in case.carriers])).any():
        problem = (
            f"the loss to the sensor is known only over {format_span(loss.low_hz, loss.high_hz)}, "
            f"and a case is at {format_hz(_center_hz(case.carriers))}"
        )
        raise setup.document.error((SENSOR, "loss"), problem, "extend it to every carrier")
    if (level_dbm := _due_dbm(loss, case.carriers)) > entry.max_input:
        problem = (
            f"the carrier would put {level_dbm:.1f} dBm into the sensor, over its maximum of "
            f"{entry.max_input:g} dBm"
        )
        remedy = f"add at least {level_dbm - entry.max_input:.1f} dB of attenuation, and state it"
        raise setup.document.error((SENSOR, "loss"), problem, remedy)


def sensor_power_dbm(bench: Bench, case: Case, analyzer_dbm: float, duty: float) -> float | None:
    """The carriers' power at the port while they are on, or None if the run uses no sensor.

    Raises Unmeasured unless `analyzer_dbm` agrees with it, and InstrumentError.
    """
    loss = bench.setup.at_port(case.port).sensor_loss
    if not (loss and bench.sensor):
        return None
    planned_dbm = float(to_db(to_mw([carrier.power_dbm for carrier in case.carriers]).sum()))
    loss_db = planned_dbm - _due_dbm(loss, case.carriers)
    sensor_dbm = bench.sensor.read_dbm(_center_hz(case.carriers)) + loss_db - 10 * math.log10(duty)

    budget_db = bench.setup.budget_db.values() or [UNSTATED_UNCERTAINTY_DB]
    most_db = math.hypot(_REPEATABILITY_DB, *budget_db)
    if abs(analyzer_dbm - sensor_dbm) <= most_db:
        return sensor_dbm
    text = messages.SENSOR_DISAGREES_ON_BURSTS if duty < 1 else messages.SENSOR_DISAGREES
    reason = text(
        analyzer_dbm=analyzer_dbm, sensor_dbm=sensor_dbm, most_db=most_db, percent=100 * duty
    )
    raise Unmeasured(Problem("carrier", reason))


def _due_dbm(loss: Loss, carriers: tuple[Carrier, ...]) -> float:
    return input_dbm(Route(SENSOR, loss), carriers)


def _center_hz(carriers: Sequence[Carrier]) -> float:
    """A sensor corrects its response for one frequency: the carriers', weighted by their power."""
    weights = to_mw([carrier.power_dbm for carrier in carriers])
    return float(np.average([carrier.center_hz for carrier in carriers], weights=weights))
