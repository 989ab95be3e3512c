"""When the carrier is checked, and with which sweeps. A run and its time estimate share this."""

from collections.abc import Sequence
from typing import Any, Literal

from rfconform.analysis.channel_power import CARRIER_SAMPLES
from rfconform.bench.bench_file import MAIN
from rfconform.limits.requirements import Span
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.procedure import Procedure
from rfconform.sweeps.planner import SweepRequest
from rfconform.sweeps.receive_path import ReceivePath

FULL_CHECK_SAMPLES = 4_000
FULL_CHECK_EVERY_S = 5.0  # of sweeping, and at the end of each step
QUICK_CHECK_SAMPLES = 1_000
QUICK_CHECK_EVERY_S = 0.1  # a carrier that is away for longer than this and one sweep is seen


class CarrierSchedule:
    def __init__(self, path: ReceivePath, interferers: Sequence[Interferer]) -> None:
        self._path, self._main = path, path.route.name == MAIN
        self.interferers = interferers if self._main else ()
        self._since_full_s = self._since_any_s = 0.0

    def due(self, swept_s: float) -> Literal["full", "quick"] | None:
        self._since_full_s += swept_s
        self._since_any_s += swept_s
        if self._since_full_s > FULL_CHECK_EVERY_S:
            return "full"
        return "quick" if self._since_any_s > QUICK_CHECK_EVERY_S else None

    def first_check(self, tests: Sequence[Procedure[Any]]) -> list[SweepRequest]:
        spans = [each for test in tests for each in test.carrier_spans(self._path.carriers)]
        return self.carriers(CARRIER_SAMPLES, spans)

    def quick_check(self, now_db: float | None) -> list[SweepRequest]:
        """At the present attenuation, where that will do."""
        self._since_any_s = 0.0
        stays = self._main and now_db is not None and now_db <= self._path.usual_attenuation_db + 10
        return self.carriers(QUICK_CHECK_SAMPLES, attenuation_db=now_db if stays else None)

    def full_check(self, playing: Interferer | None = None) -> list[SweepRequest]:
        self._since_full_s = self._since_any_s = 0.0
        looked_for = [playing] if playing and self.interferers else []
        return self.carriers(FULL_CHECK_SAMPLES) + self.at_interferers(looked_for)

    def at_interferers(self, interferers: Sequence[Interferer]) -> list[SweepRequest]:
        spans_hz = {each.span_hz(at_hz) for each in interferers for at_hz in each.centers_hz}
        return [self._request(span_hz, 300e3, 200e-6, None) for span_hz in sorted(spans_hz)]

    def carriers(
        self,
        samples: float,
        spans: Sequence[tuple[Span, float]] = (),
        attenuation_db: float | None = None,
    ) -> list[SweepRequest]:
        carriers, requests = self._path.carriers, []
        for span_hz, rbw_hz in spans or [(c.span_hz, c.bandwidth_hz / 50) for c in carriers]:
            width_hz = min(
                c.bandwidth_hz for c in carriers if span_hz[0] < c.center_hz < span_hz[1]
            )
            per_hz = samples / width_hz
            requests.append(self._request(span_hz, min(rbw_hz, 300e3), per_hz, attenuation_db))
        return requests

    def _request(
        self, span_hz: Span, rbw_hz: float, per_hz: float, db: float | None
    ) -> SweepRequest:
        db = self._path.usual_attenuation_db if db is None else db
        return SweepRequest(*span_hz, span_hz[1] - span_hz[0], rbw_hz, per_hz, db, 4)
