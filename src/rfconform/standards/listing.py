"""Requirements as `rfconform limits` lists them."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from typing import Any

from rfconform.limits.intervals import Interval, closed, range_of
from rfconform.limits.requirements import Channel, Mask, Requirements
from rfconform.procedures.registry import PROCEDURES, with_repeated


def limits_at(
    requirements: Requirements, frequency_hz: float, tests: Collection[str] | None = None
) -> list[Mask]:
    """The masks with a measurement band centred exactly there. By default, under a carrier."""
    masks = requirements.masks
    if tests is not None:
        masks = tuple(mask for mask in requirements.all_masks if mask.test in tests)
    return [mask for mask in masks if _centers(mask).holds(frequency_hz)]


def as_json(
    requirements: Requirements, at_hz: Iterable[float], tests: Collection[str]
) -> dict[str, Any]:
    """What these tests judge."""
    judged = with_repeated([test for test in tests if test in requirements.rules])
    listing: dict[str, Any] = {
        "station": requirements.transmitter.station,
        "band": requirements.band,
        "channels": [_channel(each) for each in requirements.channels if each.test in judged],
        "masks": [_mask(mask) for mask in requirements.all_masks if mask.test in judged],
        "interferers_hz": [],
        "at": [_at(requirements, frequency_hz, judged) for frequency_hz in at_hz],
    }
    for test in (test for test in requirements.rules if test in judged):
        listing |= PROCEDURES[test].as_json(requirements)
    return listing | {"notes": [asdict(note) for note in requirements.notes_on(judged)]}


def _centers(mask: Mask) -> Interval:
    if not mask.inside:
        return range_of(mask)
    # A range narrower than its measurement bandwidth is judged whole: one band, at its middle.
    margin_hz = min(mask.bandwidth_hz, mask.stop_hz - mask.start_hz) / 2
    return closed(mask.start_hz + margin_hz, mask.stop_hz - margin_hz)


def _channel(channel: Channel) -> dict[str, Any]:
    fields = {key: value for key, value in vars(channel).items() if key != "reference"}
    return fields | {"reference_hz": [carrier.center_hz for carrier in channel.reference]}


def _row(mask: Mask) -> dict[str, Any]:
    return {key: getattr(mask, key) for key in ("test", "clause", "name", "bandwidth_hz", "source")}


def _mask(mask: Mask) -> dict[str, Any]:
    return _row(mask) | {
        "start_hz": mask.start_hz,
        "stop_hz": mask.stop_hz,
        "inside": mask.inside,
        "start_limit_dbm": _limit_dbm(mask, mask.start_hz),
        "stop_limit_dbm": _limit_dbm(mask, mask.stop_hz),
    }


def _at(requirements: Requirements, frequency_hz: float, judged: set[str]) -> dict[str, Any]:
    masks = limits_at(requirements, frequency_hz, judged)
    limits = [_row(mask) | {"limit_dbm": _limit_dbm(mask, frequency_hz)} for mask in masks]
    return {"frequency_hz": frequency_hz, "limits": limits}


def _limit_dbm(mask: Mask, center_hz: float) -> float:
    return round(float(mask.limit_dbm(center_hz)), 9)  # −6.9, not −6.900000000000001
