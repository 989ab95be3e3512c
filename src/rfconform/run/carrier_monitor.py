"""The carrier monitor. Without the carrier or the interferer, every emission reads low."""

from collections.abc import Mapping, Sequence
from typing import Any

from rfconform.analysis import channel_power
from rfconform.analysis.channel_power import CARRIER_SAMPLES
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.bench_file import MAIN
from rfconform.emissions.routing import out_of_reach
from rfconform.formats.units import format_hz
from rfconform.limits.requirements import Carrier, Case, Span
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.intermod.interferers import Interferer, missing_interferer
from rfconform.procedures.procedure import Procedure
from rfconform.procedures.registry import carrier_problem
from rfconform.run.carrier_schedule import QUICK_CHECK_SAMPLES, CarrierSchedule
from rfconform.sweeps.receive_path import ReceivePath
from rfconform.sweeps.sweeper import Sweeper, spectrum_covering

MAX_DRIFT_DB = 0.25
MAX_JUMP_DB = 0.8  # over 5σ of a quick check, with room for the attenuator's own error
_FILTERED_DRIFT_DB = 1.0  # on a filter's slope or near the floor, a reading is less steady
_FILTER_DOUBT_DB = 15.0  # how far a filter's stop band may differ from its stated loss


class CarrierDrifted(Unmeasured):
    """The carrier is still there, but has moved. A step that starts afresh may succeed."""


def sees_carriers(path: ReceivePath) -> bool:
    """A route whose filter hides the carrier cannot vouch for it."""
    return path.route.name == MAIN or all(
        not out_of_reach(path, carrier.span_hz)
        and carrier.power_dbm - _FILTER_DOUBT_DB - 3
        > path.residual_dbm(carrier.center_hz, carrier.bandwidth_hz, path.usual_attenuation_db)
        for carrier in path.carriers
    )


class CarrierMonitor:
    """From RF on to RF off. Its methods raise Unmeasured."""

    def __init__(
        self,
        case: Case,
        sweeper: Sweeper,
        interferers: Sequence[Interferer],
        *,
        fills_channel: bool,
    ) -> None:
        self._case, self._sweeper, self._fills_channel = case, sweeper, fills_channel
        self._main = sweeper.path.route.name == MAIN
        self._schedule = CarrierSchedule(sweeper.path, interferers)
        self._seen = case.carriers if sees_carriers(sweeper.path) else ()
        self._before: list[Spectrum] = []
        self._spectra: list[Spectrum] = []
        self.powers_dbm: dict[Carrier, float] = {}

    def first_check(self, tests: Sequence[Procedure[Any]] = ()) -> None:
        """Measure the carriers. Too weak a one is left to `confirm`, for the power test's sake."""
        path = self._sweeper.path
        for carrier in self._seen:
            if problem := out_of_reach(path, carrier.span_hz):
                raise Unmeasured(problem)
        if self._seen:
            self._spectra = self._sweeper.acquire(self._schedule.first_check(tests))
            self.powers_dbm = self._read(self._spectra)
        else:
            self._confirm_hidden()

    def confirm(self) -> None:
        """With the generators off: the carriers are strong enough, and what lies beside them."""
        self._refuse_weak(self.powers_dbm)
        self._before = self._sweeper.acquire(
            self._schedule.at_interferers(self._schedule.interferers)
        )

    def spectrum(self, span_hz: Span, channel_hz: float) -> Spectrum:
        return spectrum_covering(self._spectra, span_hz)

    def agrees_with(self, powers_dbm: Mapping[Carrier, float]) -> bool:
        """Whether it began with every carrier, and with these powers."""
        return bool(self._seen and powers_dbm) and not _moved(
            powers_dbm, self.powers_dbm, MAX_JUMP_DB
        )

    def refuse_change_from(self, first_dbm: Mapping[Carrier, float]) -> None:
        """A case is measured at one power. The fall may also be the bench's, which reads low."""
        if problem := _moved(first_dbm, self.powers_dbm, MAX_JUMP_DB):
            raise Unmeasured(problem)

    def check_if_due(self, swept_s: float) -> bool:
        due = self._schedule.due(swept_s)
        if due == "full":
            self.full_check()
        elif due:
            requests = self._schedule.quick_check(self._sweeper.attenuation_db)
            if self._seen:
                self._refuse_jump(self._sweeper.acquire(requests))
        return bool(due)

    def full_check(self, playing: Interferer | None = None) -> None:
        requests = self._schedule.full_check(playing)
        if not self._seen:
            return
        spectra = self._sweeper.acquire(requests)
        self._refuse_jump(spectra)
        try:
            self._refuse_drift(spectra)
        except CarrierDrifted:  # or only scattered
            self._refuse_drift(self._sweeper.acquire(self._schedule.carriers(4 * CARRIER_SAMPLES)))
        if playing and self._schedule.interferers:
            for at_hz in playing.centers_hz:
                span_hz = playing.span_hz(at_hz)
                before, now = (spectrum_covering(s, span_hz) for s in (self._before, spectra))
                if problem := missing_interferer(playing, at_hz, before, now, self._case.carriers):
                    raise Unmeasured(problem)

    def _confirm_hidden(self) -> None:
        """A carrier that shows where a filter should hide it has come by another route."""
        path = self._sweeper.path
        if any(out_of_reach(path, carrier.span_hz) for carrier in path.carriers):
            return
        spectra = self._sweeper.acquire(self._schedule.carriers(QUICK_CHECK_SAMPLES))
        for carrier in path.carriers:
            spectrum = spectrum_covering(spectra, carrier.span_hz)
            attenuation_db = spectrum.settings.attenuation_db or 0.0
            residual_dbm = path.residual_dbm(
                carrier.center_hz, carrier.bandwidth_hz, attenuation_db
            )
            read_dbm = channel_power.power_dbm(spectrum, carrier)
            problem = self._not_through_route(carrier, read_dbm)
            if (
                problem
                and read_dbm > max(float(residual_dbm), carrier.power_dbm) + _FILTER_DOUBT_DB
            ):
                raise Unmeasured(problem)

    def _refuse_jump(self, spectra: Sequence[Spectrum]) -> None:
        """Too far for repeatability: a second check, with the carrier back, must not excuse it."""
        most_db = MAX_JUMP_DB if self._main else MAX_JUMP_DB + _FILTERED_DRIFT_DB
        if problem := _moved(self.powers_dbm, self._read(spectra), most_db):
            raise CarrierDrifted(problem)

    def _read(self, spectra: Sequence[Spectrum]) -> dict[Carrier, float]:
        powers_dbm = {}
        for carrier in self._seen:
            spectrum = spectrum_covering(spectra, carrier.span_hz)
            powers_dbm[carrier] = channel_power.power_dbm(spectrum, carrier)
            if self._main:
                problem = channel_power.missing_carrier(
                    spectrum, carrier, fills_channel=self._fills_channel
                )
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
            f"Through the route {self._sweeper.path.route.name}, the carrier reads "
            f"{read_dbm:.0f} dBm where the plan has {carrier.power_dbm:.0f} dBm. Check that the "
            "transmitter is on, the cabling, and the route's loss at the carrier's frequency.",
        )

    def _refuse_weak(self, powers_dbm: dict[Carrier, float]) -> None:
        for carrier, read_dbm in powers_dbm.items() if self._main else ():
            if problem := carrier_problem(self._case.requirements, carrier, read_dbm):
                raise Unmeasured(problem)

    def _refuse_drift(self, spectra: Sequence[Spectrum]) -> None:
        powers_dbm = self._read(spectra)
        self._refuse_weak(powers_dbm)
        most_db = MAX_DRIFT_DB if self._main else _FILTERED_DRIFT_DB
        if problem := _moved(self.powers_dbm, powers_dbm, most_db):
            raise CarrierDrifted(problem)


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
