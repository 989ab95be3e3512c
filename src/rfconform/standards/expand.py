"""A standard and a transmitter to requirements."""

from dataclasses import replace

from rfconform.limits.carrier_edges import Layout
from rfconform.limits.intervals import Interval, between
from rfconform.limits.requirements import Channel, Mask, NotCovered, Requirements, Transmitter
from rfconform.procedures.registry import PROCEDURES
from rfconform.results import Note
from rfconform.standards.band import band_of
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import bands, the_notice


def expand(standard: Standard, transmitter: Transmitter, *, rrc: bool = False) -> Requirements:
    """All that the standard demands of this transmitter. Raises NotCovered."""
    ours = _expand(standard, transmitter, rrc)
    if standard is the_notice():
        return ours
    # A file cannot vouch for itself: a rule is the notice's only if the notice demands the same.
    try:
        notice = _expand(the_notice(), transmitter, rrc)
    except NotCovered:
        notice = replace(ours, rules={})

    def with_source(limit: Mask | Channel) -> Mask | Channel:
        in_a_mask = isinstance(limit, Mask) and any(_part_of(limit, m) for m in notice.masks)
        return limit if in_a_mask or limit in notice.channels else replace(limit, source="lab")

    rules = dict(ours.rules)
    for test, rule in ours.rules.items():
        if isinstance(rule, tuple):
            rules[test] = tuple(map(with_source, rule))
        elif hasattr(rule, "source") and rule != notice.rules.get(test):
            rules[test] = replace(rule, source="lab")
    return replace(ours, rules=rules)


def _expand(standard: Standard, transmitter: Transmitter, rrc: bool) -> Requirements:
    band = band_of(standard, transmitter)
    domain = _oob_domain(standard, transmitter, band)
    carriers, rated_dbm = transmitter.carriers, transmitter.rated_power_dbm
    layout = Layout(band, standard.bands[band], carriers, domain, rrc, rated_dbm)
    rules = {
        test: PROCEDURES[test].expand(section, layout)
        for test, (section, _) in standard.sections(transmitter.station).items()
    }
    cited = {note for _, note in layout.note_uses}
    notes = tuple(
        Note(name, note.text, note.text_ja)
        for name, note in standard.notes.items()
        if name in cited and note.holds_in(band)
    )
    return Requirements(transmitter, band, rules, notes, frozenset(layout.note_uses))


def _oob_domain(standard: Standard, transmitter: Transmitter, band: str) -> list[Interval]:
    if transmitter.station == "base":
        (low_hz, high_hz), hz = bands(standard, "base")[band], standard.base.spurious_beyond_band
        return [between(low_hz - hz, high_hz + hz)]
    reach_hz = standard.mobile.spurious_from_center
    return [
        between(-reach_hz[each.bandwidth_hz], reach_hz[each.bandwidth_hz]).beyond(each.center_hz)
        for each in transmitter.carriers
    ]


def _part_of(mask: Mask, whole: Mask) -> bool:
    return (
        whole.start_hz <= mask.start_hz
        and mask.stop_hz <= whole.stop_hz
        and (mask.test, mask.clause, mask.bandwidth_hz, mask.lines, mask.inside)
        == (whole.test, whole.clause, whole.bandwidth_hz, whole.lines, whole.inside)
    )
