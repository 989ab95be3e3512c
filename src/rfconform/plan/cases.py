"""A plan's carriers, or its campaign, as a list of cases with their requirements."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from rfconform.analysis.channel_power import total_dbm
from rfconform.formats.model import suggest
from rfconform.formats.text import fold
from rfconform.formats.units import format_hz
from rfconform.formats.yaml_file import Document, Where
from rfconform.limits.requirements import (
    Carrier,
    Case,
    Declared,
    NotCovered,
    Requirements,
    Transmitter,
)
from rfconform.plan.plan_file import Campaign, CarrierEntry, CaseEntry, PlanKeys
from rfconform.procedures.power import can_be_summed
from rfconform.procedures.registry import PROCEDURES
from rfconform.standards.declared import declared_of
from rfconform.standards.expand import expand
from rfconform.standards.limit_file import Standard
from rfconform.standards.load import band_named, bands

MAX_CASES = 10_000
RASTER_HZ = 100e3


def cases_of(keys: PlanKeys, standard: Standard, document: Document) -> list[Case]:
    """Conditions change the slowest and are the outer loop; then ports, which need a person."""
    campaign = keys.campaign or Campaign()
    entries = list(_entries(keys, campaign, standard, document))
    ports, conditions = list(dict.fromkeys(campaign.ports)), list(campaign.conditions)
    if (count := len(entries) * max(len(ports), 1) * max(len(conditions), 1)) > MAX_CASES:
        problem = f"the campaign has {count:,} cases, more than the limit of {MAX_CASES:,}"
        raise document.error(("campaign",), problem, "split it into several plans")
    absent: list[str | None] = [None]
    declared = {name: _declared(keys, standard, document, name) for name in (None, *conditions)}
    expanded = {
        each: [_requirements(keys, standard, each, document, *entry) for entry in entries]
        for each in dict.fromkeys(declared[name] for name in conditions or absent)
    }

    cases: dict[str, Case] = {}
    for condition, port in product(conditions or absent, ports or absent):
        for (entry, where), requirements in zip(
            entries, expanded[declared[condition]], strict=True
        ):
            if entry.condition and entry.condition not in conditions:
                problem = f"the campaign has no condition {entry.condition!r}"
                remedy = suggest(entry.condition, conditions)
                raise document.error((*where, "condition"), problem, remedy)
            own_port, own_condition = entry.port or port, entry.condition or condition
            if own_condition != condition or (entry.port and ports and port != ports[0]):
                continue
            words = (entry.name or _label(requirements), own_port, own_condition)
            name = " ".join(word for word in words if word) if keys.campaign else ""
            if name in cases:
                raise document.error(where, f"two cases are named {name!r}", "give one a name")
            settings = campaign.conditions.get(own_condition or "", {})
            cases[name] = Case(name, requirements, own_port, own_condition, settings)
    found = list(cases.values())
    return _with_ports_summed(found, document) if campaign.simultaneous else found


def _with_ports_summed(cases: list[Case], document: Document) -> list[Case]:
    """Each case joins those that have its carriers and its condition at the other ports."""
    where = ("campaign", "simultaneous")
    if not can_be_summed(cases[0].requirements):
        problem = "the standard has no limit on power that is summed over the ports"
        raise document.error(where, problem, "remove simultaneous; each port is judged alone")
    ports = list(dict.fromkeys(case.port for case in cases))
    if None in ports or len(ports) < 2:
        problem = "a sum needs two ports or more, and a port for each case"
        raise document.error(where, problem, "list them all, as in ports: [ANT1, ANT2]")
    groups: dict[object, list[Case]] = {}
    earlier: Counter[object] = Counter()  # one port may send the same carriers at several powers
    for case in cases:
        sent = case.condition, *(carrier.span_hz for carrier in case.carriers)
        earlier[sent, case.port] += 1
        groups.setdefault((sent, earlier[sent, case.port]), []).append(case)
    summed = {}
    for group in groups.values():
        if missing := [port for port in ports if port not in {case.port for case in group}]:
            problem = f"the case {group[0].name!r} has no counterpart at the port {missing[0]}"
            remedy = "test the same carriers at every port, so that their power can be added"
            raise document.error(where, problem, remedy)
        rated_dbm = total_dbm([case.requirements.transmitter.rated_power_dbm for case in group])
        names = tuple(case.name for case in group)
        for case in group:
            rules = dict(case.requirements.rules)
            rules["power"] = replace(rules["power"], rated_sum_dbm=rated_dbm)
            requirements = replace(case.requirements, rules=rules)
            summed[case] = replace(case, requirements=requirements, sent_with=names)
    return [summed[case] for case in cases]


def _entries(
    keys: PlanKeys, campaign: Campaign, standard: Standard, document: Document
) -> Iterator[tuple[CaseEntry, Where]]:
    for key in ("bandwidths", "channels"):
        if getattr(campaign, key) and not campaign.bands:
            raise document.error(("campaign", key), f"{key} need bands", "add bands: [n1]")
    if not campaign.bands and not campaign.cases:
        if not keys.carriers:
            remedy = "add carriers: [{center: 2140 MHz, bandwidth: 20 MHz}]"
            raise document.error((), "the plan has no carriers", remedy)
        yield CaseEntry.model_construct(carriers=keys.carriers), ()
    elif keys.carriers and document.file_of(("carriers",)) == document.file_of(("campaign",)):
        problem = "the campaign makes its own carriers, so these would not be tested"
        raise document.error(("carriers",), problem, "move them under campaign.cases")
    yield from _crossed(keys, campaign, standard, document)
    for number, entry in enumerate(campaign.cases):
        yield entry, ("campaign", "cases", number)


def _crossed(
    keys: PlanKeys, campaign: Campaign, standard: Standard, document: Document
) -> Iterator[tuple[CaseEntry, Where]]:
    for number, bandwidth_hz in enumerate(campaign.bandwidths):
        if bandwidth_hz not in standard.bandwidths:
            problem = f"{standard.name} has no bandwidth of {format_hz(bandwidth_hz)}"
            remedy = f"use one of: {', '.join(map(format_hz, standard.bandwidths))}"
            raise document.error(("campaign", "bandwidths", number), problem, remedy)
    seen = set()
    for number, typed in enumerate(campaign.bands):
        where: Where = ("campaign", "bands", number)
        try:
            band = band_named(standard, typed)
            low_hz, high_hz = bands(standard, keys.station)[band]
        except LookupError:
            problem = f"{standard.name} has no band {typed!r} for a {keys.station} station"
            remedy = suggest(typed, bands(standard, keys.station))
            raise document.error(where, problem, remedy) from None
        fitting_hz = [hz for hz in standard.bandwidths_in(band) if hz <= high_hz - low_hz]
        if not (widths_hz := [hz for hz in campaign.bandwidths or fitting_hz if hz in fitting_hz]):
            problem = f"none of the bandwidths fits in {band}"
            raise document.error(where, problem, "remove the band, or add a narrower bandwidth")
        for width_hz, channel in product(widths_hz, campaign.channels or ["mid"]):
            centers_hz = low_hz + width_hz / 2, high_hz - width_hz / 2
            center_hz = _center_hz(channel, *centers_hz, standard.bands[band].raster)
            if (band, center_hz, width_hz) not in seen:  # one as wide as its band has one place
                seen.add((band, center_hz, width_hz))
                carrier = CarrierEntry.model_construct(center=center_hz, bandwidth=width_hz)
                name = f"{band} {width_hz / 1e6:g}MHz {channel}"
                yield CaseEntry.model_construct(name=name, carriers=[carrier], band=band), where


def _center_hz(channel: str, lowest_hz: float, highest_hz: float, raster_hz: float | None) -> float:
    """Without a raster of the band's own, the outer channels touch its ends."""
    step_hz = raster_hz or RASTER_HZ
    middle_hz = math.floor((lowest_hz + highest_hz) / 2 / step_hz) * step_hz
    wanted_hz = {"low": lowest_hz, "mid": middle_hz, "high": highest_hz}[channel]
    if raster_hz:
        wanted_hz = (math.ceil if channel == "low" else math.floor)(wanted_hz / step_hz) * step_hz
    return min(max(wanted_hz, lowest_hz), highest_hz)


def _declared(
    keys: PlanKeys, standard: Standard, document: Document, condition: str | None
) -> Declared:
    """A condition's setting that has the name of a declaration replaces the plan's."""
    settings = keys.campaign.conditions[condition] if keys.campaign and condition else {}
    asked = set(map(fold, standard.declarations))
    own = {key: value for key, value in settings.items() if fold(key) in asked}
    kept = {key: each for key, each in keys.declared.items() if fold(key) not in map(fold, own)}
    try:
        return declared_of(standard, kept | own)
    except NotCovered as error:
        where: Where = ("campaign", "conditions", condition) if condition else ("declared",)
        raise document.error(where, error.problem, error.remedy) from None


def _requirements(
    keys: PlanKeys,
    standard: Standard,
    declared: Declared,
    document: Document,
    entry: CaseEntry,
    where: Where,
) -> Requirements:
    rated_dbm = keys.rated_power if entry.rated_power is None else entry.rated_power
    listed = sorted(enumerate(entry.carriers), key=lambda item: item[1].center_hz)
    share_dbm = _share_dbm(entry, rated_dbm, document, (*where, "carriers"))
    carriers = tuple(
        Carrier(each.center_hz, each.bandwidth, share_dbm if each.power is None else each.power)
        for _, each in listed
    )
    try:
        transmitter = Transmitter(
            keys.station, rated_dbm, carriers, entry.band or keys.band, declared
        )
        requirements = expand(standard, transmitter, rrc=keys.rrc)
    except NotCovered as error:
        if error.key:
            place = (*where, "band") if error.key == "band" and entry.band else (error.key,)
            raise document.error(place, error.problem, error.remedy) from None
        blamed = () if error.carrier is None else (listed[error.carrier][0],)
        raise document.error((*where, "carriers", *blamed), error.problem, error.remedy) from None
    rules = {
        test: PROCEDURES[test].with_plan_keys(rule, getattr(keys, test, None))
        for test, rule in requirements.rules.items()
    }
    return replace(requirements, rules=rules)


def _share_dbm(entry: CaseEntry, rated_dbm: float, document: Document, where: Where) -> float:
    """The power of each carrier that states none."""
    stated = [
        10 ** ((each.power - rated_dbm) / 10) for each in entry.carriers if each.power is not None
    ]
    left, others = 1 - sum(stated), len(entry.carriers) - len(stated)
    if left > 0.001 if others else abs(left) < 0.025:  # 0.1 dB, for figures that were rounded
        return rated_dbm + 10 * math.log10(left / others) if others else rated_dbm
    total_dbm = rated_dbm + 10 * math.log10(max(sum(stated), 1e-30))
    problem = f"the carriers' powers add up to {total_dbm:.2f} dBm of the {rated_dbm:.2f} dBm rated"
    raise document.error(where, problem, "make rated_power the sum of all the carriers")


def _label(requirements: Requirements) -> str:
    carriers = requirements.transmitter.carriers
    each = (f"{c.bandwidth_hz / 1e6:g}MHz@{c.center_hz / 1e6:.10g}" for c in carriers)
    return f"{requirements.band} {' '.join(each)}"
