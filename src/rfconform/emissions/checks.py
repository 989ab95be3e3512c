"""From the ranges of one pass to its checks and the curves for its plots."""

from collections.abc import Callable, Mapping, Sequence

from rfconform.analysis.channel_power import CARRIER_SAMPLES, total_dbm
from rfconform.emissions.curves import limit_curve
from rfconform.emissions.limit_check import as_aclr, check_limit
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.limits.requirements import Carrier, Channel
from rfconform.limits.scan_ranges import ScanRange
from rfconform.results import Check, Curve


def emission_checks(
    ranges: Sequence[ScanRange],
    powers_dbm: Mapping[Carrier, float],
    fill: Callable[[Sequence[RangeMeasurement]], None],
    *,
    reference_samples: float = CARRIER_SAMPLES,
    against_time: Callable[[RangeMeasurement], Curve | None] = lambda failed: None,
) -> tuple[list[Check], list[Curve]]:
    """`fill` gives the ranges their spectra, by sweeping or from files."""

    def reference_dbm(rule: Channel) -> float:
        return total_dbm([powers_dbm[carrier] for carrier in rule.reference])

    measurements = [
        RangeMeasurement(
            each.against(reference_dbm(each.rule)) if isinstance(each.rule, Channel) else each
        )
        for each in ranges
    ]
    fill(measurements)
    checks = {measurement: check_limit(measurement) for measurement in measurements}
    # A channel's absolute limit is only looked into where its ratio does not pass with ease.
    alternatives = {
        measurement: [
            RangeMeasurement(scan_range) for scan_range in measurement.scan_range.alternatives()
        ]
        for measurement, check in checks.items()
        if measurement.scan_range.is_channel
        and check.margin_db is not None
        and (check.verdict != "PASS" or check.margin_db < measurement.scan_range.wander_db)
    }
    if alternatives:
        fill([each for group in alternatives.values() for each in group])
    for measurement in measurements:
        if isinstance(rule := measurement.scan_range.rule, Channel):
            absolute = [check_limit(each) for each in alternatives.get(measurement, [])]
            checks[measurement] = as_aclr(
                checks[measurement], rule, reference_dbm(rule), reference_samples, absolute
            )
    curves = [limit_curve(each.scan_range, each.windows) for each in measurements if each.windows]
    failed = (each for each in measurements if checks[each].verdict == "FAIL")
    return list(checks.values()), [*curves, *filter(None, map(against_time, failed))]
