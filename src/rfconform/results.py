"""What a run found: the contents of `results.json`. Levels are those at the antenna port."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Literal

FORMAT = 1

Verdict = Literal["PASS", "FAIL", "INCONCLUSIVE", "ERROR", "NOT_APPLICABLE"]
TestName = str  # that of a procedure, such as aclr
InterfererKind = Literal["modulated", "two_tone", "dual"]
Method = Literal["wide search", "search", "dwell", "capture", "sensor", "declared"]

# Why a check is neither PASS nor FAIL. Its `reason` has the particulars and the remedy.
Cause = Literal[
    "carrier",  # absent, misplaced, too weak or unsteady
    "range",  # beyond the analyzer's frequencies
    "coupling",  # needs DC coupling, which the bench file does not allow
    "path",  # no route's loss covers the range
    "floor",  # the analyzer's own noise can explain the reading
    "distortion",  # the analyzer's own distortion or compression can
    "overload",
    "instrument",  # no answer, a setting not taken, an uncalibrated or invalid trace
    "interferer",  # the generator did not deliver it
    "transmitter",  # it could not be controlled
    "edge",  # an emission too near the range's edge to tell on which side it is
    "scatter",  # too near the limit for the time measured, or readings that disagree
    "coverage",  # no saved trace covers the range
    "settings",  # a trace's detector, RBW or point spacing cannot support a verdict
    "guard",  # under the limit, but inside the guard margin or the uncertainty
    "signal",  # the signal does not show what the frame or frequency test needs
    "reference",  # the analyzer's frequency reference is not stated, or too poor for the margin
    "ports",  # antenna power is a sum, and another port has no valid reading
    "unfinished",  # the run stopped first
    "excluded",  # NOT_APPLICABLE: under the interferer, or no position applies
]


@dataclass(frozen=True, slots=True)
class Settings:
    """The analyzer's settings, as read back, for the sweep that gave a check its value."""

    start_hz: float
    stop_hz: float
    rbw_hz: float
    points: int
    detector: str
    sweep_time_s: float | None
    attenuation_db: float | None
    route: str
    loss_db: float


@dataclass(frozen=True, slots=True)
class AbsoluteReading:
    """How `absolute_dbm` was measured. A check's fields of these names are those of its ratio."""

    bandwidth_hz: float | None
    upper_bound: bool
    uncertainty_db: float | None
    method: Method | None
    settings: Settings | None


@dataclass(frozen=True, slots=True)
class Check:
    """One ACLR channel, one mask row on one side of the carrier, or one other figure."""

    test: TestName
    clause: str
    verdict: Verdict
    frequency_hz: float | None = None
    bandwidth_hz: float | None = None
    value: float | None = None
    limit: float | None = None
    unit: str = "dBm"  # or dBc, Hz, ms, kHz
    margin_db: float | None = None  # positive when the limit is met; None for frame and frequency
    interferer_hz: float | None = None
    reason: str | None = None
    cause: Cause | None = None
    case: str = ""
    name: str = ""  # with case, test and interferer, the same from run to run: "2010–2025 MHz"
    kind: TestName | None = None  # under an interferer: aclr, oob or spurious
    interferer: InterfererKind | None = None
    start_hz: float | None = None  # the range or channel that was judged
    stop_hz: float | None = None
    upper_bound: bool = False  # the true value is this or lower
    uncertainty_db: float | None = None  # expanded, k = 2
    method: Method | None = None
    decided_by: Literal["ratio", "absolute"] | None = None  # ACLR
    absolute_dbm: float | None = None  # ACLR's alternative, where it was measured
    absolute_limit_dbm: float | None = None
    source: Literal["notice", "regulations", "3gpp", "standard", "lab"] = "notice"
    settings: Settings | None = None
    margin_hz: float | None = None  # of a frequency error, like the next
    uncertainty_hz: float | None = None  # the reference's accuracy, plus twice the scatter
    rated_dbm: float | None = None  # of antenna power, like the next
    tolerance_dbm: tuple[float, float] | None = None  # the least and most; `limit` is the nearer
    occupied_hz: tuple[float, float] | None = None  # the occupied bandwidth's lower and upper edge
    absolute: AbsoluteReading | None = None  # where the absolute limit decided

    @property
    def key(self) -> tuple[str, str, str, str, str | None, float | None]:
        """What makes this the same check in another run."""
        return (self.case, self.test, self.clause, self.name, self.interferer, self.interferer_hz)


@dataclass(frozen=True, slots=True)
class Curve:
    """Power in the measurement bandwidth along one requirement, thinned with its peaks kept."""

    kind: TestName  # aclr, oob or spurious
    bandwidth_hz: float
    frequency_hz: list[float]
    level_dbm: list[float]
    limit_dbm: list[float]  # for an ACLR channel, one point: its ratio as a level
    interferer: InterfererKind | None = None
    interferer_hz: float | None = None
    holes_hz: list[tuple[float, float]] = field(default_factory=list)
    # The other two have no limit. A spectrum is the power in bands of `bandwidth_hz`, side by side.
    # Against time, there is one frequency, and `bandwidth_hz` is the RBW.
    view: Literal["limit", "spectrum", "time"] = "limit"
    step_s: float = 0.0  # from one level to the next


@dataclass(frozen=True)
class CarrierRecord:
    center_hz: float
    bandwidth_hz: float
    power_dbm: float  # rated
    measured_dbm: float | None = None


@dataclass(frozen=True)
class CaseRecord:
    name: str
    station: Literal["base", "mobile"]
    band: str
    rated_power_dbm: float
    carriers: list[CarrierRecord]
    port: str | None = None
    condition: str | None = None
    settings: dict[str, str] = field(default_factory=dict)  # the condition's
    declared: dict[str, str] = field(default_factory=dict)  # by the maker, such as the class
    sent_with: list[str] = field(default_factory=list)  # the cases whose power adds up, itself too
    burst_period_s: float | None = None  # None where the transmitter was always on
    duty: float | None = None  # 1 where it was always on; None where that was not measured
    wander_db: float | None = None  # from the lowest reading of a carrier's power to its highest


@dataclass(frozen=True)
class InstrumentRecord:
    role: str
    maker: str
    model: str
    serial: str
    firmware: str
    resource: str = ""
    driver: str = ""
    calibrated: str | None = None  # ISO dates
    calibration_due: str | None = None


@dataclass(frozen=True)
class PathRecord:
    name: str
    loss: str  # in words: "40 dB", or "40.0 to 43.5 dB over 9 kHz to 13 GHz (cable.s2p)"


@dataclass(frozen=True)
class Note:
    """A repair (E1…) or a reading (R1…) of the standard's text."""

    id: str
    text: str
    text_ja: str = ""


@dataclass(frozen=True)
class StandardRecord:
    name: str
    edition: str
    edition_ja: str = ""
    notes: list[Note] = field(default_factory=list)  # those that bear on this run
    title: str = "the notice"  # what a sentence calls the standard that conformance is claimed to
    title_ja: str = "告示"
    caution: str = ""  # what a report says beside its verdict
    caution_ja: str = ""


@dataclass(frozen=True)
class Message:
    """A reason, warning or departure, apart from its language."""

    code: str
    particulars: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Results:
    format: int = FORMAT
    verdict: Verdict
    simulated: bool
    finished: bool
    name: str
    started: str  # ISO 8601, with the offset from UTC
    ended: str | None = None
    software: str
    origin: Literal["bench", "traces"] = "bench"
    fast: bool = False
    # No emission that recurs within this was missed. None where emissions were assumed steady.
    signal_period_s: float | None = None
    device: dict[str, str] = field(default_factory=dict)  # name, model, serial, firmware
    operator: str | None = None
    laboratory: str | None = None
    report_number: str | None = None
    customer: str | None = None
    environment: dict[str, str] = field(default_factory=dict)  # such as temperature, humidity
    standard: StandardRecord
    decision_rule: Literal["simple", "guarded"] = "simple"
    uncertainty_budget_db: dict[str, float] = field(default_factory=dict)  # each k = 2
    conformance: bool = False  # PASS, on a real bench or its traces, with no departure
    departures: list[str] = field(default_factory=list)  # why it is not the standard's test
    overrides: list[str] = field(default_factory=list)  # every rule of the lab's own
    warnings: list[str] = field(default_factory=list)
    stopped_by: str | None = None  # why an unfinished run ended
    rf_left_on: list[str] = field(default_factory=list)  # sources not confirmed off
    sweep_time_s: float = 0.0
    instruments: list[InstrumentRecord] = field(default_factory=list)
    paths: list[PathRecord] = field(default_factory=list)
    cases: list[CaseRecord] = field(default_factory=list)
    messages: dict[str, Message] = field(default_factory=dict)  # by their English
    checks: list[Check]

    @property
    def exit_status(self) -> int:
        return {"PASS": 0, "FAIL": 1}.get(self.verdict, 3)


SEVERITY: tuple[Verdict, ...] = ("FAIL", "ERROR", "INCONCLUSIVE", "PASS", "NOT_APPLICABLE")


def as_decided(check: Check) -> Check:
    """Where ACLR's absolute limit decided, the check with the figures that its margin is of."""
    if check.decided_by != "absolute" or check.absolute_dbm is None:
        return check
    level_dbm, limit_dbm = check.absolute_dbm, check.absolute_limit_dbm
    check = replace(check, value=level_dbm, limit=limit_dbm, unit="dBm", bandwidth_hz=None)
    if not check.absolute:  # an older run folder
        return check
    return replace(
        check, **{f.name: getattr(check.absolute, f.name) for f in fields(check.absolute)}
    )


def worst_first(check: Check) -> tuple[int, float]:
    """A sort key: failures first, then by margin. That of a declared figure says nothing."""
    margin = check.margin_hz if check.margin_db is None else check.margin_db
    if margin is None or check.method == "declared":
        margin = float("inf")
    return SEVERITY.index(check.verdict), margin


def verdict_of(checks: Iterable[Check]) -> Verdict:
    """The verdict on a group of checks. Nothing checked is not a PASS."""
    found = {check.verdict for check in checks}
    return next((verdict for verdict in SEVERITY if verdict in found), "INCONCLUSIVE")
