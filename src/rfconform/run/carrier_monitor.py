"""The carrier monitor. Without the carrier or the interferer, every emission reads low."""

from collections.abc import Mapping, Sequence
from typing import Any

from rfconform.analysis import channel_power
from rfconform.analysis.channel_power import CARRIER_SAMPLES
from rfconform.analysis.spectrum import Spectrum
from rfconform.bench.bench_file import MAIN
from rfconform.emissions.routing import out_of_reach
from rfconform.limits.requirements import Carrier, Case, Span
from rfconform.messages import run as messages
from rfconform.problems import Problem, Unmeasured
from rfconform.procedures.intermod.interferers import Interferer, missing_interferer
from rfconform.procedures.procedure import Procedure
from rfconform.procedures.registry import carrier_problem
from rfconform.run.carrier_schedule import CarrierSchedule
from rfconform.run.wander import PowerRange
from rfconform.sweeps.planner import cost_s
from rfconform.sweeps.receive_path import ReceivePath
from rfconform.sweeps.sweeper import Sweeper, spectrum_covering

_SCATTER_DB = 0.2  # 3σ of a check. A reading further out is repeated with more samples
_STEADY_DB = 0.15  # 4σ between two of those. Less is not counted as wander
_SURELY_MOVED_DB = 0.5  # 7σ of a check: a second one, with the carrier back, must not excuse it
_SAME_POWER_DB = 0.8  # through two routes, with room for the error of a filter's stated loss
_FILTER_DOUBT_DB = 15.0  # how far a filter's stop band may differ from its stated loss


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
        self._schedule = CarrierSchedule(sweeper.path, interferers, fills_channel=fills_channel)
        self._seen = case.carriers if sees_carriers(sweeper.path) else ()
        self._before: list[Spectrum] = []
        self._spectra: list[Spectrum] = []
        self.powers_dbm: dict[Carrier, float] = {}  # at the first check
        self._range = PowerRange({})
        self._seen_at_s = 0.0  # the sweeper's time at the last check

    @property
    def wander_db(self) -> float:
        return self._range.wander_db

    def first_check(self, tests: Sequence[Procedure[Any]] = ()) -> None:
        """Measure the carriers. Too weak a one is left to `confirm`, for the power test's sake."""
        path = self._sweeper.path
        for carrier in self._seen:
            if problem := out_of_reach(path, carrier.span_hz):
                raise Unmeasured(problem)
        if self._seen:
            self._spectra = self._sweeper.acquire(self._schedule.first_check(tests))
            self.powers_dbm = self._read(self._spectra)
            self._range = PowerRange(self.powers_dbm)
        else:
            self._confirm_hidden()
        self._seen_at_s = self._sweeper.swept_s

    def confirm(self) -> None:
        """With the generators off: the carriers are strong enough, and what lies beside them."""
        self._refuse_weak(self.powers_dbm)
        requests = self._schedule.at_interferers(self._schedule.interferers)
        self._before = self._sweeper.acquire(requests)

    def spectrum(self, span_hz: Span, channel_hz: float) -> Spectrum:
        return spectrum_covering(self._spectra, span_hz)

    def agrees_with(self, powers_dbm: Mapping[Carrier, float]) -> bool:
        """Whether it began with every carrier, and with these powers."""
        if not (self._seen and powers_dbm):
            return False
        return PowerRange(powers_dbm).outside_db(self.powers_dbm) <= _SAME_POWER_DB

    def continue_range(self, known: PowerRange) -> None:
        """Count its wander from the case's earlier readings through the main route."""
        self._range = known
        if known.outside_db(self.powers_dbm) > _STEADY_DB:
            known.include(self.powers_dbm)

    def check_if_due(self) -> bool:
        if due := self._schedule.is_due(self._sweeper.swept_s - self._seen_at_s):
            self.check()
        return due

    def check(self, playing: Interferer | None = None) -> None:
        """An interferer is looked for at the attenuation at which its absence was seen."""
        beside = self._schedule.at_interferers([playing] if playing else [])
        requests = self._schedule.check(None if beside else self._sweeper.attenuation_db)
        if self._seen:
            spectra = self._sweeper.acquire(requests + beside)
            self._follow_power(self._read(spectra))
            if playing and beside:
                self._refuse_missing(playing, spectra)
        # The sweep of the interferer came after that of the carrier.
        self._seen_at_s = self._sweeper.swept_s - sum(map(cost_s, beside))

    def _follow_power(self, powers_dbm: dict[Carrier, float]) -> None:
        least_db = _SURELY_MOVED_DB
        if _SCATTER_DB < self._range.outside_db(powers_dbm) <= least_db:
            precise = self._schedule.check(samples=CARRIER_SAMPLES)
            powers_dbm, least_db = self._read(self._sweeper.acquire(precise)), _STEADY_DB
        if self._range.outside_db(powers_dbm) > least_db:
            self._refuse_weak(powers_dbm)
            self._range.include(powers_dbm)

    def _refuse_missing(self, playing: Interferer, spectra: Sequence[Spectrum]) -> None:
        for at_hz in playing.centers_hz:
            span_hz = playing.span_hz(at_hz)
            before, now = (spectrum_covering(each, span_hz) for each in (self._before, spectra))
            if problem := missing_interferer(playing, at_hz, before, now, self._case.carriers):
                raise Unmeasured(problem)

    def _confirm_hidden(self) -> None:
        """A carrier that shows where a filter should hide it has come by another route."""
        path = self._sweeper.path
        if any(out_of_reach(path, carrier.span_hz) for carrier in path.carriers):
            return
        spectra = self._sweeper.acquire(self._schedule.check())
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
            messages.CARRIER_WRONG_ON_ROUTE(
                route=self._sweeper.path.route.name,
                read_dbm=read_dbm,
                planned_dbm=carrier.power_dbm,
            ),
        )

    def _refuse_weak(self, powers_dbm: dict[Carrier, float]) -> None:
        """Behind a filter the loss is not exact, so only a fall since the first check tells."""
        for carrier, read_dbm in powers_dbm.items():
            offset_db = 0.0 if self._main else self.powers_dbm[carrier] - carrier.power_dbm
            if problem := carrier_problem(self._case.requirements, carrier, read_dbm - offset_db):
                raise Unmeasured(problem)
