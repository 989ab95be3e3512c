"""From the surveys of one pass to its checks and the curves for its plots."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rfconform.analysis.channel_power import CARRIER_SAMPLES, total_dbm
from rfconform.analysis.spectrum import to_db
from rfconform.emissions.limit_check import as_aclr, check_limit
from rfconform.emissions.range_measurement import RangeMeasurement, Windows
from rfconform.limits.requirements import Carrier, Channel
from rfconform.limits.scan_ranges import ScanRange
from rfconform.results import Check, Curve

_CURVE_POINTS = 200


def emission_checks(
    ranges: Sequence[ScanRange],
    powers_dbm: Mapping[Carrier, float],
    fill: Callable[[Sequence[RangeMeasurement]], None],
    *,
    must_step: bool = True,
    reference_samples: float = CARRIER_SAMPLES,
) -> tuple[list[Check], list[Curve]]:
    """`fill` gives surveys their spectra, by sweeping or from files."""

    def reference_dbm(rule: Channel) -> float:
        return total_dbm([powers_dbm[carrier] for carrier in rule.reference])

    measurements = [
        RangeMeasurement(
            each.against(reference_dbm(each.rule)) if isinstance(each.rule, Channel) else each
        )
        for each in ranges
    ]
    fill(measurements)
    checks = {
        measurement: check_limit(measurement, must_step=must_step) for measurement in measurements
    }
    # A channel's absolute limit is only looked into where its ratio does not pass.
    alternatives = {
        measurement: [
            RangeMeasurement(scan_range) for scan_range in measurement.scan_range.alternatives()
        ]
        for measurement, check in checks.items()
        if measurement.scan_range.kind == "aclr"
        and check.verdict != "PASS"
        and check.value is not None
    }
    if alternatives:
        fill([each for group in alternatives.values() for each in group])
    for measurement in measurements:
        if isinstance(rule := measurement.scan_range.rule, Channel):
            absolute = [
                check_limit(each, must_step=must_step) for each in alternatives.get(measurement, [])
            ]
            checks[measurement] = as_aclr(
                checks[measurement], rule, reference_dbm(rule), reference_samples, absolute
            )
    return list(checks.values()), [
        _curve(measurement.bands) for measurement in measurements if measurement.bands
    ]


def _curve(bands: Windows) -> Curve:
    """Thinned to the worst band of each stretch, so that no peak is dropped."""
    count = len(bands.level)
    each = -(-count // _CURVE_POINTS)
    stretches = np.pad(bands.level, (0, -count % each)).reshape(-1, each)
    kept = np.unique([0, *(stretches.argmax(axis=1) + np.arange(0, count, each)), count - 1])
    limit_mw = bands.limit_mw[kept]
    return Curve(
        bands.scan_range.kind,
        bands.scan_range.width_hz,
        bands.center_hz[kept].round().tolist(),
        to_db(bands.level[kept] * limit_mw).round(2).tolist(),
        to_db(limit_mw).round(2).tolist(),
    )
