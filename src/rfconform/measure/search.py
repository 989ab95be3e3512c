"""The first look at a target: as quick as will still clear a clean transmitter."""

import math

from rfconform.measure import scatter
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.planner import Need, cost_s, snap_rbw_hz
from rfconform.measure.readings import FINE
from rfconform.measure.targets import SKIRT_RBWS, Target

_WIDEST_HZ = 3e6  # wider filters are not Gaussian on every analyzer
_WIDE_HEADROOM_DB = 10.0  # what a wide RBW must leave between the floor and the limit
_BESIDE_CARRIER_DB = 10.0  # the margin to expect there, however low the analyzer's floor
RATIO_SAMPLES = 9000  # so that any two benches agree on an ACLR within 0.3 dB
FIRST_SAMPLES = 60  # at most, before anything is known of a band


def search(target: Target, front: FrontEnd, attenuation_db: float, *, fast: bool) -> list[Need]:
    """`fast` allows an RBW wider than the measurement band, which can only read higher."""
    headroom_db = front.least_headroom_db(target, attenuation_db)
    rbw_hz = target.width_hz
    channel = target.kind == "aclr" and target.is_one_band
    if target.kind != "spurious":
        headroom_db = min(headroom_db, _BESIDE_CARRIER_DB)
    if channel:
        rbw_hz /= 10
    elif target.kind == "oob" and not fast:
        rbw_hz *= FINE
    rbw_hz = target.tuning.rbw_hz or min(rbw_hz, _WIDEST_HZ)
    options = [_at(target, front, attenuation_db, rbw_hz, headroom_db)]
    if fast and not channel and not target.tuning.rbw_hz:
        for factor in (3, 10):
            if (left_db := headroom_db - 10 * math.log10(factor)) > _WIDE_HEADROOM_DB:
                wide_hz = min(factor * target.width_hz, _WIDEST_HZ)
                options.append(_at(target, front, attenuation_db, wide_hz, left_db))
    return min(options, key=lambda needs: sum(map(cost_s, needs)))


def _at(
    target: Target, front: FrontEnd, attenuation_db: float, rbw_hz: float, headroom_db: float
) -> list[Need]:
    """At this RBW, but for the ends that lie in the skirt of something loud."""
    below_hz, above_hz = target.skirt_free_rbws_hz
    low_hz, high_hz, width_hz = target.low_hz, target.high_hz, target.width_hz
    rbw_hz, tuning = snap_rbw_hz(rbw_hz, front.abilities), target.tuning
    end_hz = SKIRT_RBWS * rbw_hz
    parts = [(low_hz, high_hz, min(rbw_hz, below_hz, above_hz))]
    if tuning.rbw_hz:
        parts = [(low_hz, high_hz, rbw_hz)]
    elif high_hz - low_hz > 10 * (end_hz + width_hz):
        parts = []
        if below_hz < rbw_hz:
            parts.append((low_hz, low_hz + end_hz + width_hz, below_hz))
            low_hz += end_hz
        if above_hz < rbw_hz:
            parts.append((high_hz - end_hz - width_hz, high_hz, above_hz))
            high_hz -= end_hz
        parts.append((low_hz, high_hz, rbw_hz))

    needs = []
    for low_hz, high_hz, rbw_hz in parts:
        rbw_hz = snap_rbw_hz(rbw_hz, front.abilities)
        counted_hz = max(width_hz, rbw_hz / 2)
        # A floor near the limit is left to the dwell, which first asks whose power it is.
        samples = min(scatter.samples_to_clear(headroom_db), FIRST_SAMPLES)
        if target.always_precise:
            samples = RATIO_SAMPLES * (1 + target.rolloff)
        needs.append(
            Need(
                low_hz,
                high_hz,
                width_hz,
                rbw_hz,
                samples / counted_hz,
                attenuation_db,
                detector=tuning.detector or "rms",
                span_hz=tuning.span_hz or math.inf,
                sweep_time_s=tuning.sweep_time_s or 0.0,
                averages=tuning.averages or 1,
                alone=tuning.shapes_sweeps,
            )
        )
    return needs
