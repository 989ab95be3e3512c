"""The frame test: subcarrier spacing, slot length and frame period, from an I/Q capture."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pydantic import Field

from rfconform.analysis.baseband import select_carrier
from rfconform.analysis.cyclic_prefix import Prefixes, find_prefixes
from rfconform.analysis.ofdm_timing import (
    EXTRA_S,
    RHYTHM_S,
    Frames,
    long_prefixes_s,
    repeats_only,
    strongest_repeat,
)
from rfconform.bench.roles import Capture
from rfconform.formats.model import Model
from rfconform.formats.units import Seconds, format_hz
from rfconform.limits.carrier_edges import Layout
from rfconform.limits.requirements import Requirements
from rfconform.limits.rows import Clause
from rfconform.messages import procedures as messages
from rfconform.messages.analysis import NO_SYMBOLS
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.procedure import CarrierReadings, Difference, Procedure, changed
from rfconform.results import Check

# Three frames: once could be a coincidence of two SSBs, so what repeats must do so twice.
CAPTURE_S = 0.0305

# The notice gives no tolerance. These allow for the analyzer's clock and the method's scatter.
_SPACING_TOLERANCE = 0.005
_TIME_TOLERANCE = 100e-6
_EXTRA_TOLERANCE_S = 0.2e-6

# NR's numerology.
_SLOT_SYMBOLS = 14
_BASE_SPACING_HZ = 15e3  # has one slot to a subframe

_FULL_LOAD = 0.7  # under this, what recurs with the frame may fall where nothing is sent
_EXACT_LOOP = 0.98  # DM-RS, which changes from slot to slot, is more than 2 % of a signal
_TRANSMIT = messages.SEND_A_TEST_MODEL()


class FrameLengths(Model):
    """The radio frame."""

    clause: Clause
    frame: Seconds = Field(gt=0, description="The frame's length.")
    subframe: Seconds = Field(gt=0, description="A subframe's length.")
    slots: tuple[Seconds, ...] = Field(min_length=1, description="The slot lengths allowed.")


@dataclass(frozen=True)
class Frame:
    clause: str
    frame_s: float
    subframe_s: float
    slots_s: tuple[float, ...]


class FrameTest(Procedure[Frame]):
    name = "frame"
    title = "Frame length", "フレーム長"
    short_title = "Frame", "フレーム長"
    names_ja = {
        "(?i)^subcarrier spacing": "サブキャリア間隔",
        "(?i)^slot length": "スロット長",
        "(?i)^frame period": "フレーム周期",
    }
    sections = {"any": FrameLengths}
    capture_s = CAPTURE_S

    def expand(self, section: FrameLengths, layout: Layout) -> Frame:
        return Frame(section.clause, section.frame, section.subframe, section.slots)

    def differences(self, ours: Frame, theirs: Frame) -> Iterator[Difference]:
        def lengths(rule: Frame) -> str:
            return messages.FRAME_OF_SUBFRAMES(
                frame=_ms(rule.frame_s), subframe=_ms(rule.subframe_s)
            )

        clause, slots_s = theirs.clause, ({*ours.slots_s}, {*theirs.slots_s})
        yield from changed(messages.THE_FRAME(clause=clause), (ours, theirs), lengths, operator.ne)
        yield from changed(
            messages.THE_SLOT(clause=clause),
            slots_s,
            lambda s: _ms(*sorted(s)),
            lambda a, b: not a <= b,
        )

    def limit_rows(self, requirements: Requirements) -> Iterator[tuple[str, str, str, str]]:
        rule = self.rule(requirements)
        yield rule.clause, "Frame period", "", _ms(rule.frame_s)
        yield rule.clause, "Slot length", "", _ms(*rule.slots_s)

    def checks(self, requirements: Requirements, readings: CarrierReadings) -> Iterator[Check]:
        rule, carriers = self.rule(requirements), requirements.transmitter.carriers
        for carrier in carriers:
            checks, capture = _blank_checks(rule), readings.captures.get(carrier)
            if isinstance(capture, Problem):
                checks = [capture.applied_to(check) for check in checks]
            elif capture:
                checks = frame_checks(capture, carrier.bandwidth_hz, rule)
            at = f" at {format_hz(carrier.center_hz)}" if len(carriers) > 1 else ""
            for check in checks:
                check = replace(check, name=check.name + at, frequency_hz=carrier.center_hz)
                yield replace(check, bandwidth_hz=carrier.bandwidth_hz)


PROCEDURE = FrameTest()


def _ms(*times_s: float) -> str:
    return " or ".join(f"{time_s * 1e3:g} ms" for time_s in times_s)


def _blank_checks(rule: Frame) -> list[Check]:
    return [
        Check("frame", rule.clause, "INCONCLUSIVE", name=name, unit=unit, method="capture")
        for name, unit in (
            ("Subcarrier spacing", "kHz"),
            ("Slot length", "ms"),
            ("Frame period", "ms"),
        )
    ]


def frame_checks(capture: Capture, bandwidth_hz: float, rule: Frame) -> list[Check]:
    """Judge the carrier at the capture's centre."""
    spacing, slot, period = blanks = _blank_checks(rule)
    try:
        carrier = select_carrier(capture, bandwidth_hz, 2.3 * rule.frame_s, 3.05 * rule.frame_s)
        prefixes = find_prefixes(carrier)
        if prefixes is None:
            raise Unmeasured(Problem("signal", f"{NO_SYMBOLS()} {_TRANSMIT}"))
    except Unmeasured as why:
        return [replace(check, cause=why.problem.cause, reason=str(why)) for check in blanks]

    spacings_hz = [_BASE_SPACING_HZ * rule.subframe_s / slot_s for slot_s in rule.slots_s]
    spacing = _compare(spacing, 1 / prefixes.useful_s, spacings_hz, _SPACING_TOLERANCE)
    slot = _judge_slot(slot, prefixes, rule)
    slot_s = _SLOT_SYMBOLS * prefixes.symbol_s if slot.verdict == "PASS" else None
    frames = Frames(**vars(carrier), reach_s=2.02 * rule.frame_s)
    return [spacing, slot, _judge_period(period, frames, slot_s, rule.frame_s)]


def _judge_slot(check: Check, prefixes: Prefixes, rule: Frame) -> Check:
    symbol_s, slot_s = prefixes.symbol_s, _SLOT_SYMBOLS * prefixes.symbol_s
    if _near(1 / prefixes.useful_s, 60e3, 0.01) and _near(symbol_s, 0.25e-3 / 12, 0.002):
        return _not_shown(check, messages.EXTENDED_PREFIX())
    judged = _compare(check, slot_s, list(rule.slots_s), _TIME_TOLERANCE)
    # Within a burst, one long prefix more or less changes the mean symbol. The next burst settles
    # that only up to a whole number of symbols in the pause.
    doubt = 4 * EXTRA_S / prefixes.longest_run_s(pause_s=RHYTHM_S / 2)
    seen_s = prefixes.middles_s[-1] - prefixes.middles_s[0]
    if judged.verdict == "PASS":
        too_short = seen_s < EXTRA_S / _TIME_TOLERANCE
    else:
        too_short = any(_near(slot_s, allowed_s, doubt) for allowed_s in rule.slots_s)
    if too_short:
        return _not_shown(check, messages.RHYTHM_TOO_BRIEF())
    if judged.verdict != "PASS":
        return judged
    extras_s, sigma_s = long_prefixes_s(prefixes)
    shown = 4 * sigma_s < EXTRA_S and all(
        abs(extra_s - EXTRA_S) <= _EXTRA_TOLERANCE_S for extra_s in extras_s
    )
    if not shown:
        return _not_shown(check, messages.NO_LONG_PREFIX())
    return judged


def _judge_period(check: Check, carrier: Frames, slot_s: float | None, frame_s: float) -> Check:
    def likeness_at(lag_s: float) -> float:
        slack_s = max(lag_s, frame_s) * _TIME_TOLERANCE
        return strongest_repeat(carrier, lag_s - slack_s, lag_s + slack_s).likeness

    period_s = None if slot_s is None else _frame_period(carrier, slot_s, frame_s)
    loop = strongest_repeat(carrier)
    ratio = max(loop.lag_s / frame_s, frame_s / loop.lag_s)
    fits_frame = _near(ratio, round(ratio), _TIME_TOLERANCE)
    lag_ms = loop.lag_s * 1e3

    at_frame, doubt = likeness_at(frame_s), 5 * carrier.chance
    if not fits_frame and loop.likeness > at_frame + doubt:
        # An echo, such as the next SSB of a burst, does not come a second time as a period does.
        periodic = loop.likeness > 0.5 or likeness_at(2 * loop.lag_s) > 0.7 * loop.likeness
        # If only the data loops, the signal is more alike at the frame than one loop away from it.
        away_s = frame_s + loop.lag_s
        away_s = away_s if away_s < carrier.reach_s else loop.lag_s - frame_s
        framed = period_s is not None or at_frame > likeness_at(away_s) + doubt
        # A scheduler may send the same data in a pattern of its own, such as every 8 ms.
        same_slots = at_frame > loop.likeness / 3
        scheduled = (same_slots or carrier.load < _FULL_LOAD) and loop.likeness < _EXACT_LOOP
        if periodic and not framed and not scheduled:
            return _compare(check, loop.lag_s, [frame_s], _TIME_TOLERANCE)
        if periodic:
            return _not_shown(check, messages.REPEATS_IN_PART(lag_ms=lag_ms))
    if period_s is not None:
        return _compare(check, period_s, [frame_s], _TIME_TOLERANCE)
    if slot_s is None:
        return _not_shown(check, messages.SLOTS_NOT_CONFIRMED())
    frame = f"{frame_s * 1e3:g} ms"
    if fits_frame and loop.likeness > 6 * carrier.chance:
        if round(ratio) == 1:
            return _not_shown(check, messages.TOO_LITTLE_REPEATS(frame=frame))
        return _not_shown(check, messages.REPEATS_WITHOUT_FRAME(lag_ms=lag_ms, frame=frame))
    return _not_shown(check, messages.NOTHING_REPEATS(frame=frame))


def _frame_period(carrier: Frames, slot_s: float, frame_s: float) -> float | None:
    """The period, if part of the signal repeats with the frame and at no shorter period."""
    period_s = slot_s * round(frame_s / slot_s)
    peak = strongest_repeat(carrier, period_s - 0.3e-6, period_s + 0.3e-6)
    if peak.likeness > 6 * carrier.chance:
        period_s = peak.lag_s
    # A shorter period keeps the prefixes' rhythm, so it divides a half or a fifth of 10 ms.
    shares = [1 / prime for prime in (2, 3, 5, 7) if round(frame_s / RHYTHM_S) % prime == 0]
    sooner_s = [period_s * (frames + share) for share in shares for frames in (0, 1)]
    return period_s if repeats_only(carrier, [period_s, 2 * period_s], sooner_s) else None


def _compare(check: Check, value: float, allowed: list[float], tolerance: float) -> Check:
    """PASS within the tolerance, FAIL beyond twice that. The figures are in Hz or s."""
    nearest = min(allowed, key=lambda figure: abs(value / figure - 1))
    scale = {"kHz": 1e-3, "ms": 1e3}[check.unit]
    check = replace(check, value=value * scale, limit=round(nearest * scale, 9))
    if _near(value, nearest, tolerance):
        return replace(check, verdict="PASS")
    if not _near(value, nearest, 2 * tolerance):
        return replace(check, verdict="FAIL")
    reason = messages.TIMING_NEAR_TOLERANCE(ppm=(value / nearest - 1) * 1000000.0)
    return replace(check, cause="scatter", reason=reason)


def _near(value: float, figure: float, tolerance: float) -> bool:
    return abs(value / figure - 1) <= tolerance


def _not_shown(check: Check, why: str) -> Check:
    return replace(check, cause="signal", reason=f"{why} {_TRANSMIT}")
