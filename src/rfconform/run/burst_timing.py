"""Whether a transmitter sends bursts, from a zero-span sweep of each carrier."""

from rfconform.analysis.bursts import WATCHED_PERIODS, Bursts, bursts_in
from rfconform.analysis.channel_power import absent_carrier
from rfconform.analysis.spectrum import loss_db, to_db
from rfconform.emissions.constants import WIDEST_RBW_HZ
from rfconform.formats.units import format_hz
from rfconform.messages import run as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.sweeps.sweeper import Sweeper


def measure_bursts(sweeper: Sweeper, signal_period_s: float, *, fills_channel: bool) -> Bursts:
    """Raises Unmeasured unless all carriers share one steady pattern."""
    found: list[Bursts] = []
    for carrier in sweeper.path.carriers:
        # As wide as may be, so that a signal that hops within its channel does not look off.
        rbw_hz, time_s = min(carrier.bandwidth_hz, WIDEST_RBW_HZ), WATCHED_PERIODS * signal_period_s
        attenuation_db = sweeper.path.usual_attenuation_db
        level_mw, point_s = sweeper.zero_span(carrier.center_hz, rbw_hz, time_s, attenuation_db)
        # Silence is as steady as a carrier that is always on.
        channel_mw = level_mw.max() * carrier.bandwidth_hz / rbw_hz
        read_dbm = float(to_db(channel_mw) + loss_db(sweeper.path.route.loss, carrier.center_hz))
        if fills_channel and (problem := absent_carrier(read_dbm, carrier)):
            raise Unmeasured(problem)
        bursts = bursts_in(level_mw, point_s)
        if bursts is None or (found and not bursts.is_like(found[0])):
            text = messages.BURSTS_IRREGULAR if bursts is None else messages.BURSTS_DIFFER
            reason = text(at=format_hz(carrier.center_hz), period_ms=signal_period_s * 1e3)
            raise Unmeasured(Problem("carrier", reason))
        found.append(bursts)
    return found[0]
