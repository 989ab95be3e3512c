"""Requirements as `rfconform limits` lists them."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from typing import Any

from rfconform.limits.intervals import Interval, closed, range_of
from rfconform.limits.requirements import Channel, Mask, Requirements, judged_by


def limits_at(requirements: Requirements, frequency_hz: float) -> list[Mask]:
    """The masks that have a measurement band centred exactly there."""
    return [mask for mask in requirements.masks if _centers(mask).holds(frequency_hz)]


def as_json(
    requirements: Requirements, at_hz: Iterable[float], tests: Collection[str]
) -> dict[str, Any]:
    """What these tests judge. Intermodulation judges every channel and mask again."""
    intermodulation = requirements.intermodulation if "intermod" in tests else None
    judged = judged_by([test for test in tests if test != "intermod" or intermodulation])
    positions = intermodulation.positions if intermodulation else ()
    listing: dict[str, Any] = {
        "station": requirements.transmitter.station,
        "band": requirements.band,
        "channels": [_channel(each) for each in requirements.channels if "aclr" in judged],
        "masks": [_mask(mask) for mask in requirements.masks if mask.test in judged],
        "interferers_hz": [position.center_hz for position in positions],
        "at": [_at(requirements, frequency_hz, judged) for frequency_hz in at_hz],
    }
    if intermodulation:
        listing["intermod"] = {
            "clause": intermodulation.clause,
            "bandwidth_hz": intermodulation.bandwidth_hz,
            "level_dbc": intermodulation.level_dbc,
            "level_dbm": requirements.transmitter.rated_power_dbm + intermodulation.level_dbc,
        }
    for test in ("frame", "power", "obw"):
        if test in judged:
            listing[test] = asdict(getattr(requirements, test))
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
    masks = [mask for mask in limits_at(requirements, frequency_hz) if mask.test in judged]
    limits = [_row(mask) | {"limit_dbm": _limit_dbm(mask, frequency_hz)} for mask in masks]
    return {"frequency_hz": frequency_hz, "limits": limits}


def _limit_dbm(mask: Mask, center_hz: float) -> float:
    return round(float(mask.limit_dbm(center_hz)), 9)  # −6.9, not −6.900000000000001
