"""Whether the transmitter is really off. Only the main route may be used to find that out."""

import numpy as np

from rfconform.analysis.channel_power import total_dbm
from rfconform.analysis.spectrum import to_db
from rfconform.bench.bench_file import Route
from rfconform.emissions.constants import FINAL_POINTS_PER_RBW, FINAL_RBWS_PER_PERIOD
from rfconform.emissions.routing import out_of_reach
from rfconform.problems import Unmeasured
from rfconform.sweeps.planner import SweepRequest
from rfconform.sweeps.receive_path import ReceivePath
from rfconform.sweeps.sweeper import Sweeper, spectrum_covering

_BESIDE_HZ = 20e6  # a carrier that has moved to the next channel is as harmful
_RBW_HZ = 5e6  # each RBW takes a whole period, so that a burst is seen
_GONE_DB = 20.0  # under the rated power. What is weaker is a leak, and is judged as one
_HARMLESS_DBM = 10.0  # at an analyzer's input, with no attenuation


def gone_request(main: ReceivePath, period_s: float) -> SweepRequest:
    """With the attenuation that the carriers need, in case they are still there."""
    low_hz = main.carriers[0].span_hz[0] - _BESIDE_HZ
    high_hz = min(main.carriers[-1].span_hz[1] + _BESIDE_HZ, main.abilities.max_hz)
    settings = period_s / FINAL_RBWS_PER_PERIOD, main.usual_attenuation_db, FINAL_POINTS_PER_RBW
    return SweepRequest(low_hz, high_hz, high_hz - low_hz, _RBW_HZ, *settings, period_s)


def power_left_dbm(main: Sweeper, period_s: float) -> float:
    """In and beside the carriers' channels, at the antenna port. Raises Unmeasured."""
    for carrier in main.path.carriers:
        if problem := out_of_reach(main.path, carrier.span_hz):
            raise Unmeasured(problem)
    request = gone_request(main.path, period_s)
    span_hz = request.low_hz, request.high_hz
    return float(to_db(spectrum_covering(main.acquire([request]), span_hz).band_mw(*span_hz)))


def is_gone(left_dbm: float, main: ReceivePath, route: Route, max_input_dbm: float) -> bool:
    """Whether that power is no carrier, and can do no harm through the route that comes next."""
    rated_dbm = total_dbm([carrier.power_dbm for carrier in main.carriers])
    losses_db = route.loss.at([carrier.center_hz for carrier in main.carriers])
    loss_db = float(np.nan_to_num(losses_db, nan=min(route.loss.values_db)).min())
    return left_dbm <= min(rated_dbm - _GONE_DB, min(max_input_dbm, _HARMLESS_DBM) + loss_db)
