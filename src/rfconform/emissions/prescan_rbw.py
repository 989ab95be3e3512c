"""The first look at a target: as quick as will still clear a clean transmitter."""

import math

from rfconform.analysis import repeatability
from rfconform.emissions.readings import FINE
from rfconform.limits.scan_ranges import SKIRT_RBWS, ScanRange
from rfconform.sweeps.planner import SweepRequest, cost_s, snap_rbw_hz
from rfconform.sweeps.receive_path import ReceivePath

_WIDEST_HZ = 3e6  # wider filters are not Gaussian on every analyzer
_WIDE_HEADROOM_DB = 10.0  # what a wide RBW must leave between the floor and the limit
_BESIDE_CARRIER_DB = 10.0  # the margin to expect there, however low the analyzer's floor
RATIO_SAMPLES = 9000  # so that any two benches agree on an ACLR within 0.3 dB
FIRST_SAMPLES = 60  # at most, before anything is known of a band


def prescan_requests(
    scan_range: ScanRange, path: ReceivePath, attenuation_db: float, *, fast: bool
) -> list[SweepRequest]:
    """`fast` allows an RBW wider than the measurement band, which can only read higher."""
    headroom_db = path.least_headroom_db(scan_range, attenuation_db)
    rbw_hz = scan_range.width_hz
    channel = scan_range.kind == "aclr" and scan_range.is_one_band
    if scan_range.kind != "spurious":
        headroom_db = min(headroom_db, _BESIDE_CARRIER_DB)
    if channel:
        rbw_hz /= 10
    elif scan_range.kind == "oob" and not fast:
        rbw_hz *= FINE
    rbw_hz = scan_range.override.rbw_hz or min(rbw_hz, _WIDEST_HZ)
    options = [_at(scan_range, path, attenuation_db, rbw_hz, headroom_db)]
    if fast and not channel and not scan_range.override.rbw_hz:
        for factor in (3, 10):
            if (left_db := headroom_db - 10 * math.log10(factor)) > _WIDE_HEADROOM_DB:
                wide_hz = min(factor * scan_range.width_hz, _WIDEST_HZ)
                options.append(_at(scan_range, path, attenuation_db, wide_hz, left_db))
    return min(options, key=lambda requests: sum(map(cost_s, requests)))


def _at(
    scan_range: ScanRange,
    path: ReceivePath,
    attenuation_db: float,
    rbw_hz: float,
    headroom_db: float,
) -> list[SweepRequest]:
    """At this RBW, but for the ends that lie in the skirt of something loud."""
    below_hz, above_hz = scan_range.skirt_free_rbws_hz
    low_hz, high_hz, width_hz = scan_range.low_hz, scan_range.high_hz, scan_range.width_hz
    rbw_hz, override = snap_rbw_hz(rbw_hz, path.abilities), scan_range.override
    end_hz = SKIRT_RBWS * rbw_hz
    parts = [(low_hz, high_hz, min(rbw_hz, below_hz, above_hz))]
    if override.rbw_hz:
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

    requests = []
    for low_hz, high_hz, rbw_hz in parts:
        rbw_hz = snap_rbw_hz(rbw_hz, path.abilities)
        counted_hz = max(width_hz, rbw_hz / 2)
        # A floor near the limit is left to the dwell, which first asks whose power it is.
        samples = min(repeatability.samples_to_clear(headroom_db), FIRST_SAMPLES)
        if scan_range.always_precise:
            samples = RATIO_SAMPLES * (1 + scan_range.rolloff)
        requests.append(
            SweepRequest(
                low_hz,
                high_hz,
                width_hz,
                rbw_hz,
                samples / counted_hz,
                attenuation_db,
                detector=override.detector or "rms",
                span_hz=override.span_hz or math.inf,
                sweep_time_s=override.sweep_time_s or 0.0,
                averages=override.averages or 1,
                alone=override.shapes_sweeps,
            )
        )
    return requests
