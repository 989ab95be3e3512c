"""From the surveys of one pass to its checks and the curves for its plots."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rfconform.limits.requirements import Carrier, Channel
from rfconform.measure.carriers import CARRIER_SAMPLES, total_dbm
from rfconform.measure.judge import as_ratio, judge
from rfconform.measure.spectrum import to_db
from rfconform.measure.survey import Bands, Survey
from rfconform.measure.targets import Target
from rfconform.results import Check, Curve

_CURVE_POINTS = 200


def judge_emissions(
    targets: Sequence[Target],
    powers_dbm: Mapping[Carrier, float],
    fill: Callable[[Sequence[Survey]], None],
    *,
    must_step: bool = True,
    reference_samples: float = CARRIER_SAMPLES,
) -> tuple[list[Check], list[Curve]]:
    """`fill` gives surveys their spectra, by sweeping or from files."""

    def reference_dbm(rule: Channel) -> float:
        return total_dbm([powers_dbm[carrier] for carrier in rule.reference])

    surveys = [
        Survey(each.against(reference_dbm(each.rule)) if isinstance(each.rule, Channel) else each)
        for each in targets
    ]
    fill(surveys)
    checks = {survey: judge(survey, must_step=must_step) for survey in surveys}
    # A channel's absolute limit is only looked into where its ratio does not pass.
    alternatives = {
        survey: [Survey(target) for target in survey.target.alternatives()]
        for survey, check in checks.items()
        if survey.target.kind == "aclr" and check.verdict != "PASS" and check.value is not None
    }
    if alternatives:
        fill([each for group in alternatives.values() for each in group])
    for survey in surveys:
        if isinstance(rule := survey.target.rule, Channel):
            absolute = [judge(each, must_step=must_step) for each in alternatives.get(survey, [])]
            checks[survey] = as_ratio(
                checks[survey], rule, reference_dbm(rule), reference_samples, absolute
            )
    return list(checks.values()), [_curve(survey.bands) for survey in surveys if survey.bands]


def _curve(bands: Bands) -> Curve:
    """Thinned to the worst band of each stretch, so that no peak is dropped."""
    count = len(bands.level)
    each = -(-count // _CURVE_POINTS)
    stretches = np.pad(bands.level, (0, -count % each)).reshape(-1, each)
    kept = np.unique([0, *(stretches.argmax(axis=1) + np.arange(0, count, each)), count - 1])
    limit_mw = bands.limit_mw[kept]
    return Curve(
        bands.target.kind,
        bands.target.width_hz,
        bands.center_hz[kept].round().tolist(),
        to_db(bands.level[kept] * limit_mw).round(2).tolist(),
        to_db(limit_mw).round(2).tolist(),
    )
