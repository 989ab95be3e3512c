"""The watch on the carrier and the interferer: without them, every emission reads low."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rfconform.config.bench import MAIN
from rfconform.config.units import format_hz
from rfconform.limits.cases import Case
from rfconform.limits.requirements import Carrier, Span
from rfconform.measure import carriers
from rfconform.measure.carriers import CARRIER_SAMPLES
from rfconform.measure.front_end import FrontEnd
from rfconform.measure.interferers import LOOK_BEYOND_HZ, Interferer, not_seen
from rfconform.measure.planner import Need
from rfconform.measure.routing import out_of_reach
from rfconform.measure.spectrum import Spectrum
from rfconform.measure.survey import Problem
from rfconform.run.sweeping import Sweeper, Unmeasured

LATER_SAMPLES = 4_000
EVERY_S = 5.0  # of sweeping, and at the end of each step
MAX_DRIFT_DB = 0.25
GLANCE_SAMPLES = 1_000
GLANCE_EVERY_S = 0.1  # a carrier that is away for longer than this and one sweep is seen
MAX_JUMP_DB = 0.8  # over 5σ of a glance, with room for the attenuator's own error
_FILTERED_DRIFT_DB = 1.0  # on a filter's slope or near the floor, a reading is less steady
_FILTER_DOUBT_DB = 15.0  # how far a filter's stop band may differ from its stated loss


class Drifted(Unmeasured):
    """The carrier is still there, but has moved. A step that starts afresh may succeed."""


def sees_carriers(front: FrontEnd) -> bool:
    """A route whose filter hides the carrier cannot vouch for it."""
    return front.route.name == MAIN or all(
        not out_of_reach(front, carrier.span_hz)
        and carrier.power_dbm - _FILTER_DOUBT_DB - 3
        > front.own_dbm(carrier.center_hz, carrier.bandwidth_hz, front.usual_attenuation_db)
        for carrier in front.carriers
    )


def carrier_needs(front: FrontEnd, samples: float, *, obw: bool = False) -> list[Need]:
    spans = [([carrier], carrier.span_hz) for carrier in front.carriers]
    needs = []
    for block, span_hz in carriers.blocks(front.carriers) if obw else spans:
        width_hz = min(carrier.bandwidth_hz for carrier in block)
        rbw_hz = min(300e3, width_hz / (100 if obw else 50))
        needs.append(_need(front, span_hz, rbw_hz, samples / width_hz))
    return needs


def interferer_needs(front: FrontEnd, interferers: Sequence[Interferer]) -> list[Need]:
    spans_hz = {_around(each, at_hz) for each in interferers for at_hz in each.centers_hz}
    return [_need(front, span_hz, 300e3, 200e-6) for span_hz in sorted(spans_hz)]


def _around(interferer: Interferer, center_hz: float) -> Span:
    half_hz = interferer.bandwidth_hz / 2 + LOOK_BEYOND_HZ
    return center_hz - half_hz, center_hz + half_hz


def _need(front: FrontEnd, span_hz: Span, rbw_hz: float, samples_per_hz: float) -> Need:
    width_hz = span_hz[1] - span_hz[0]
    return Need(*span_hz, width_hz, rbw_hz, samples_per_hz, front.usual_attenuation_db, 4)


class Watch:
    """For one spell of transmitting. Its methods raise Unmeasured."""

    def __init__(
        self,
        case: Case,
        sweeper: Sweeper,
        interferers: Sequence[Interferer],
        *,
        fills_channel: bool,
    ) -> None:
        self._case, self._sweeper, self._fills_channel = case, sweeper, fills_channel
        self._main = sweeper.front.route.name == MAIN
        self._interferers = interferers if self._main else ()
        self._seen = case.carriers if sees_carriers(sweeper.front) else ()
        self._swept_s = self._unseen_s = 0.0
        self._before: list[Spectrum] = []
        self.spectra: list[Spectrum] = []
        self.powers_dbm: dict[Carrier, float] = {}

    def begin(self, *, obw: bool = False) -> None:
        """Measure the carriers. Too weak a one is left to `confirm`, for the power test's sake."""
        front = self._sweeper.front
        for carrier in self._seen:
            if problem := out_of_reach(front, carrier.span_hz):
                raise Unmeasured(problem)
        if self._seen:
            self.spectra = self._sweeper.look(carrier_needs(front, CARRIER_SAMPLES, obw=obw))
            self.powers_dbm = self._read(self.spectra)
        else:
            self._confirm_hidden()

    def confirm(self) -> None:
        """With the generators off: the carriers are strong enough, and what lies beside them."""
        self._strong_enough(self.powers_dbm)
        self._before = self._sweeper.look(interferer_needs(self._sweeper.front, self._interferers))

    def agrees_with(self, powers_dbm: Mapping[Carrier, float]) -> bool:
        """Whether it began with every carrier, and with these powers."""
        return bool(self._seen and powers_dbm) and not _moved(
            powers_dbm, self.powers_dbm, MAX_JUMP_DB
        )

    def hold_to(self, first_dbm: Mapping[Carrier, float]) -> None:
        """A case is measured at one power. The fall may also be the bench's, which reads low."""
        if problem := _moved(first_dbm, self.powers_dbm, MAX_JUMP_DB):
            raise Unmeasured(problem)

    def swept(self, time_s: float) -> bool:
        """Returns whether it was time to look."""
        self._swept_s += time_s
        self._unseen_s += time_s
        if self._swept_s > EVERY_S:
            self.again()
        elif self._unseen_s > GLANCE_EVERY_S:
            self._glance()
        return not self._unseen_s

    def again(self, interferer: Interferer | None = None) -> None:
        self._swept_s = self._unseen_s = 0.0
        if not self._seen:
            return
        front = self._sweeper.front
        playing = [interferer] if interferer and self._interferers else []
        needs = carrier_needs(front, LATER_SAMPLES) + interferer_needs(front, playing)
        spectra = self._sweeper.look(needs)
        self._no_jump(spectra)
        try:
            self._steady(spectra)
        except Drifted:  # or only scattered
            self._steady(self._sweeper.look(carrier_needs(front, 4 * CARRIER_SAMPLES)))
        for each in playing:
            for center_hz in each.centers_hz:
                before, now = (
                    holding(s, _around(each, center_hz)) for s in (self._before, spectra)
                )
                if problem := not_seen(each, center_hz, before, now, self._case.carriers):
                    raise Unmeasured(problem)

    def _confirm_hidden(self) -> None:
        """A carrier that shows where a filter should hide it has come by another route."""
        front = self._sweeper.front
        if any(out_of_reach(front, carrier.span_hz) for carrier in front.carriers):
            return
        spectra = self._sweeper.look(carrier_needs(front, GLANCE_SAMPLES))
        for carrier in front.carriers:
            spectrum = holding(spectra, carrier.span_hz)
            attenuation_db = spectrum.settings.attenuation_db or 0.0
            own_dbm = front.own_dbm(carrier.center_hz, carrier.bandwidth_hz, attenuation_db)
            read_dbm = carriers.power_dbm(spectrum, carrier)
            problem = self._not_through_route(carrier, read_dbm)
            if problem and read_dbm > max(float(own_dbm), carrier.power_dbm) + _FILTER_DOUBT_DB:
                raise Unmeasured(problem)

    def _glance(self) -> None:
        self._unseen_s = 0.0
        if self._seen:
            needs = carrier_needs(self._sweeper.front, GLANCE_SAMPLES)
            now_db = self._sweeper.attenuation_db
            if self._main and now_db is not None and now_db <= needs[0].attenuation_db + 10:
                needs = [replace(need, attenuation_db=now_db) for need in needs]  # spares a move
            self._no_jump(self._sweeper.look(needs))

    def _no_jump(self, spectra: Sequence[Spectrum]) -> None:
        """Too far for scatter: a second look, with the carrier back, must not excuse it."""
        most_db = MAX_JUMP_DB if self._main else MAX_JUMP_DB + _FILTERED_DRIFT_DB
        if problem := _moved(self.powers_dbm, self._read(spectra), most_db):
            raise Drifted(problem)

    def _read(self, spectra: Sequence[Spectrum]) -> dict[Carrier, float]:
        powers_dbm = {}
        for carrier in self._seen:
            spectrum = holding(spectra, carrier.span_hz)
            powers_dbm[carrier] = carriers.power_dbm(spectrum, carrier)
            if self._main:
                problem = carriers.not_there(spectrum, carrier, fills_channel=self._fills_channel)
            else:
                problem = self._not_through_route(carrier, powers_dbm[carrier])
            if problem:
                raise Unmeasured(problem)
        return powers_dbm

    def _not_through_route(self, carrier: Carrier, read_dbm: float) -> Problem | None:
        if abs(read_dbm - carrier.power_dbm) <= _FILTER_DOUBT_DB:
            return None
        return Problem(
            "carrier",
            f"Through the route {self._sweeper.front.route.name}, the carrier reads "
            f"{read_dbm:.0f} dBm where the plan has {carrier.power_dbm:.0f} dBm. Check that the "
            "transmitter is on, the cabling, and the route's loss at the carrier's frequency.",
        )

    def _strong_enough(self, powers_dbm: dict[Carrier, float]) -> None:
        for carrier, read_dbm in powers_dbm.items() if self._main else ():
            if problem := carriers.too_weak(read_dbm, carrier, self._case.requirements):
                raise Unmeasured(problem)

    def _steady(self, spectra: Sequence[Spectrum]) -> None:
        powers_dbm = self._read(spectra)
        self._strong_enough(powers_dbm)
        most_db = MAX_DRIFT_DB if self._main else _FILTERED_DRIFT_DB
        if problem := _moved(self.powers_dbm, powers_dbm, most_db):
            raise Drifted(problem)


def _moved(
    before_dbm: Mapping[Carrier, float], now_dbm: Mapping[Carrier, float], most_db: float
) -> Problem | None:
    for carrier, was_dbm in before_dbm.items():
        if abs(moved_db := now_dbm[carrier] - was_dbm) > most_db:
            return Problem(
                "carrier",
                f"The carrier at {format_hz(carrier.center_hz)} moved by {moved_db:+.1f} dB during "
                "the run. Let the transmitter settle, check the cables, and measure again.",
            )
    return None


def holding(spectra: Sequence[Spectrum], span_hz: Span) -> Spectrum:
    for spectrum in spectra:
        if spectrum.low_hz <= span_hz[0] + 1 and spectrum.high_hz >= span_hz[1] - 1:
            return spectrum
    reason = "The analyzer cannot sweep round the carrier in one piece. Use one that can."
    raise Unmeasured(Problem("range", reason))
