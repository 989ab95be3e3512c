"""A standard and a transmitter to requirements."""

from dataclasses import replace
from math import log10

from rfconform.config.standard import Intermod, Power, Range, Standard
from rfconform.limits import aclr, oob
from rfconform.limits.band import band_of
from rfconform.limits.intervals import between, interval_of
from rfconform.limits.layout import Layout, numbered
from rfconform.limits.load import bands, the_notice
from rfconform.limits.requirements import (
    AntennaPower,
    Channel,
    Frame,
    Intermodulation,
    Mask,
    NotCovered,
    OccupiedBandwidth,
    Position,
    Requirements,
    Transmitter,
)
from rfconform.limits.spurious import spurious_masks
from rfconform.results import Note


def expand(standard: Standard, transmitter: Transmitter, *, rrc: bool = False) -> Requirements:
    """All that the standard demands of this transmitter. Raises NotCovered.

    `rrc` weights the channels whose rows give a roll-off.
    """
    ours = _expand(standard, transmitter, rrc)
    if standard is the_notice():
        return ours
    # A file cannot vouch for itself: a rule is the notice's only if the notice demands the same.
    try:
        notice = _expand(the_notice(), transmitter, rrc)
    except NotCovered:
        notice = replace(ours, channels=(), masks=())
    channels = [
        channel if channel in notice.channels else replace(channel, source="lab")
        for channel in ours.channels
    ]
    masks = [
        mask if any(_part_of(mask, each) for each in notice.masks) else replace(mask, source="lab")
        for mask in ours.masks
    ]
    return replace(ours, channels=tuple(channels), masks=tuple(masks))


def _expand(standard: Standard, transmitter: Transmitter, rrc: bool) -> Requirements:
    layout = Layout(band_of(standard, transmitter), transmitter.carriers)
    is_base = transmitter.station == "base"
    channels, masks = _base(standard, layout) if is_base else _mobile(standard, layout)
    intermodulation = None
    if is_base and standard.base.intermod:
        applying = standard.bands[layout.band].interferers
        intermodulation = _intermodulation(standard.base.intermod, applying, layout)
    if not rrc:
        channels = [replace(each, rolloff=0.0) if each.rolloff else each for each in channels]
    channels.sort(key=lambda channel: (channel.center_hz, channel.bandwidth_hz))
    masks.sort(key=lambda mask: (mask.test, mask.start_hz, mask.stop_hz))
    cited = {note for _, note in layout.note_uses}
    frame = standard.frame
    return Requirements(
        transmitter=transmitter,
        band=layout.band,
        channels=tuple(numbered(channels)),
        masks=tuple(numbered(masks)),
        intermodulation=intermodulation,
        frame=Frame(frame.clause, frame.frame, frame.subframe, frame.slots),
        power=_power(standard.base.power if is_base else standard.mobile.power),
        obw=OccupiedBandwidth(standard.obw.clause, standard.obw.share),
        notes=tuple(
            Note(name, note.text, note.text_ja)
            for name, note in standard.notes.items()
            if name in cited and note.holds_in(layout.band)
        ),
        note_uses=frozenset(layout.note_uses),
    )


def _base(standard: Standard, layout: Layout) -> tuple[list[Channel], list[Mask]]:
    base = standard.base
    low_hz, high_hz = bands(standard, "base")[layout.band]
    oob_domain = between(low_hz - base.spurious_beyond_band, high_hz + base.spurious_beyond_band)
    masks = oob.base_masks(base.oob, oob_domain, layout)
    masks += spurious_masks(base.spurious, [oob_domain], layout)
    return aclr.base_channels(base.aclr, layout), masks


def _mobile(standard: Standard, layout: Layout) -> tuple[list[Channel], list[Mask]]:
    mobile = standard.mobile
    oob_domain = []
    for carrier in layout.carriers:
        reach_hz = mobile.spurious_from_center[carrier.bandwidth_hz]
        oob_domain.append(between(carrier.center_hz - reach_hz, carrier.center_hz + reach_hz))
    masks = oob.mobile_masks(mobile.oob, layout)
    masks += spurious_masks(mobile.spurious, oob_domain, layout)
    return aclr.mobile_channels(mobile.aclr, layout), masks


def _intermodulation(rule: Intermod, applying: Range | None, layout: Layout) -> Intermodulation:
    layout.cite("intermod", rule.notes + (rule.gap_notes if layout.has_gap else ()))
    positions: dict[float, Position] = {}  # both edges of a gap can arrive at the same centre
    for offset_hz in sorted(rule.offsets):
        for edge in layout.edges:
            center_hz = round(edge.at_hz + edge.side * offset_hz, 3)
            fits = offset_hz + rule.width / 2 <= edge.gap_hz
            if fits and (applying is None or interval_of(applying).holds(center_hz)):
                position = Position(center_hz, edge.side * offset_hz, edge.neighbour is not None)
                positions.setdefault(center_hz, position)
    ascending = tuple(positions[center_hz] for center_hz in sorted(positions))
    return Intermodulation(rule.clause, rule.width, rule.level, rule.least_remainder, ascending)


def _power(rule: Power) -> AntennaPower:
    above_db, below_db = 10 * log10(1 + rule.above), -10 * log10(1 - rule.below)
    return AntennaPower(rule.clause, above_db, below_db, rule.max_rated)


def _part_of(mask: Mask, whole: Mask) -> bool:
    return (
        whole.start_hz <= mask.start_hz
        and mask.stop_hz <= whole.stop_hz
        and (mask.test, mask.clause, mask.bandwidth_hz, mask.lines, mask.inside)
        == (whole.test, whole.clause, whole.bandwidth_hz, whole.lines, whole.inside)
    )
