"""A standard and a transmitter to requirements."""

from collections.abc import Iterable
from dataclasses import replace

from rfconform.limits.carrier_edges import Layout
from rfconform.limits.intervals import Interval, between
from rfconform.limits.requirements import (
    Channel,
    Declared,
    Mask,
    NotCovered,
    Requirements,
    Transmitter,
)
from rfconform.limits.rows import Scope
from rfconform.procedures.registry import PROCEDURES
from rfconform.results import Note
from rfconform.standards.band import band_of
from rfconform.standards.declared import require_declarations
from rfconform.standards.limit_file import DEFAULT_STANDARD, Standard
from rfconform.standards.load import bands


def expand(standard: Standard, transmitter: Transmitter, *, rrc: bool = False) -> Requirements:
    """All that the standard demands of this transmitter. Raises NotCovered."""
    ours = _expand(standard, transmitter, rrc)
    if standard is standard.original:
        return ours
    # A file cannot vouch for itself: a rule is the standard's only if that demands the same.
    try:
        theirs = expand_original(standard, ours, rrc=rrc)
    except NotCovered:
        theirs = replace(ours, rules={})

    def with_source(limit: Mask | Channel) -> Mask | Channel:
        in_a_mask = isinstance(limit, Mask) and any(_part_of(limit, m) for m in theirs.all_masks)
        return limit if in_a_mask or limit in theirs.channels else replace(limit, source="lab")

    rules = dict(ours.rules)
    for test, rule in ours.rules.items():
        if isinstance(rule, tuple):
            rules[test] = tuple(map(with_source, rule))
        elif hasattr(rule, "source") and rule != theirs.rules.get(test):
            rules[test] = replace(rule, source="lab")
    return replace(ours, rules=rules)


def expand_original(standard: Standard, ours: Requirements, *, rrc: bool) -> Requirements:
    """What the standard behind a lab's file demands of the same transmitter."""
    return _expand(standard.original, ours.transmitter, rrc, ours.band)


def choices_without_effect(
    standard: Standard, cases: Iterable[Requirements], *, rrc: bool
) -> tuple[tuple[str, str, str], ...]:
    """Each band, with an optional declaration and a choice that changes none of its cases."""
    optional = {(key, c) for key, each in standard.declarations.items() for c in each.any_of}

    def rules(transmitter: Transmitter, declared: Declared) -> object:
        try:
            return _expand(standard, replace(transmitter, declared=declared), rrc).rules
        except NotCovered:
            return None

    matters: dict[tuple[str, str, str], bool] = {}
    for band, transmitter in dict.fromkeys((each.band, each.transmitter) for each in cases):
        for choice in sorted(transmitter.declared & optional):
            # It is tried alone too, since two choices may ask for the same.
            matters[band, *choice] = matters.get((band, *choice)) or any(
                rules(transmitter, others) != rules(transmitter, others | {choice})
                for others in {transmitter.declared - optional, transmitter.declared - {choice}}
            )
    return tuple(each for each, changes in matters.items() if not changes)


def _expand(
    standard: Standard, transmitter: Transmitter, rrc: bool, preferred_band: str | None = None
) -> Requirements:
    band = band_of(standard, transmitter, preferred_band)
    require_declarations(standard, transmitter.declared)
    scope, domain = Scope(band, transmitter.declared), _oob_domain(standard, transmitter, band)
    carriers, rated_dbm = transmitter.carriers, transmitter.rated_power_dbm
    layout = Layout(scope, standard.bands, carriers, domain, rrc, rated_dbm)
    rules = {
        test: PROCEDURES[test].expand(section, layout)
        for test, (section, _) in standard.sections(transmitter.station, scope).items()
    }
    cited = {note for _, note in layout.note_uses}
    notes = tuple(
        Note(name, note.text, note.text_ja)
        for name, note in standard.notes.items()
        if name in cited and note.holds_in(scope)
    )
    found = Requirements(transmitter, band, rules, notes, frozenset(layout.note_uses))
    return found if standard.original.name == DEFAULT_STANDARD else _from_one_source(found)


def _from_one_source(requirements: Requirements) -> Requirements:
    """Only the default standard joins several texts, and says of each test which it is from."""
    rules = {
        test: tuple(replace(each, source="standard") for each in rule)
        if isinstance(rule, tuple)
        else rule
        for test, rule in requirements.rules.items()
    }
    return replace(requirements, rules=rules, source="standard")


def _oob_domain(standard: Standard, transmitter: Transmitter, band: str) -> list[Interval]:
    """A standard with no emission tests need not say how far it reaches."""
    if transmitter.station == "base":
        assert standard.base
        low_hz, high_hz = bands(standard, "base")[band]
        beyond_hz = standard.bands[band].spurious_beyond_band or standard.base.spurious_beyond_band
        return [between(low_hz - (beyond_hz or 0.0), high_hz + (beyond_hz or 0.0))]
    assert standard.mobile
    reaches_hz = standard.mobile.spurious_from_center
    return [
        between(-hz, hz).beyond(each.center_hz)
        for each in transmitter.carriers
        if (hz := reaches_hz.get(each.bandwidth_hz))
    ]


def _part_of(mask: Mask, whole: Mask) -> bool:
    return (
        whole.start_hz <= mask.start_hz
        and mask.stop_hz <= whole.stop_hz
        and (mask.test, mask.clause, mask.bandwidth_hz, mask.lines, mask.inside)
        == (whole.test, whole.clause, whole.bandwidth_hz, whole.lines, whole.inside)
    )
