"""Whether a transmitter sends bursts, from a zero-span sweep of each carrier."""

from rfconform.analysis.bursts import WATCHED_PERIODS, Bursts, bursts_in
from rfconform.emissions.constants import WIDEST_RBW_HZ
from rfconform.formats.units import format_hz
from rfconform.messages import run as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.sweeps.sweeper import Sweeper


def measure_bursts(sweeper: Sweeper, signal_period_s: float) -> Bursts:
    """Raises Unmeasured unless all carriers share one steady pattern."""
    found: list[Bursts] = []
    for carrier in sweeper.path.carriers:
        # As wide as may be, so that a signal that hops within its channel does not look off.
        rbw_hz, time_s = min(carrier.bandwidth_hz, WIDEST_RBW_HZ), WATCHED_PERIODS * signal_period_s
        attenuation_db = sweeper.path.usual_attenuation_db
        bursts = bursts_in(*sweeper.zero_span(carrier.center_hz, rbw_hz, time_s, attenuation_db))
        if bursts is None or (found and not bursts.is_like(found[0])):
            text = messages.BURSTS_IRREGULAR if bursts is None else messages.BURSTS_DIFFER
            reason = text(at=format_hz(carrier.center_hz), period_ms=signal_period_s * 1e3)
            raise Unmeasured(Problem("carrier", reason))
        found.append(bursts)
    return found[0]
