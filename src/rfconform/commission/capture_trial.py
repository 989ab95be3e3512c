"""An I/Q capture of a run's size: options, memory and the link may each fail only at that size."""

from rfconform.bench.roles import Analyzer, Capture
from rfconform.commission.analyzer_input import SAFE_DB, attenuation_db
from rfconform.procedures.registry import PROCEDURES

_LONGEST_S = max(test.capture_s for test in PROCEDURES.values())


def trial_capture(
    analyzer: Analyzer,
    center_hz: float = 1e9,
    bandwidth_hz: float = 20e6,  # the widest carrier of the notice
    duration_s: float = _LONGEST_S,
) -> Capture:
    """Safe with a transmitter on. Raises InstrumentError."""
    step_db = attenuation_db(analyzer.abilities, SAFE_DB)
    return analyzer.capture(center_hz, bandwidth_hz, duration_s, step_db)
