"""When the carrier is checked, and with which sweeps. A run and its time estimate share this."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rfconform.analysis.channel_power import CARRIER_SAMPLES
from rfconform.bench.bench_file import MAIN
from rfconform.emissions.constants import EXACT_RBW_HZ, FINAL_POINTS_PER_RBW, FINAL_RBWS_PER_PERIOD
from rfconform.limits.requirements import Span
from rfconform.procedures.intermod.interferers import Interferer
from rfconform.procedures.procedure import Procedure
from rfconform.sweeps.planner import SweepRequest
from rfconform.sweeps.receive_path import ReceivePath

CHECK_SAMPLES = 4_000  # σ = 0.07 dB
CHECK_EVERY_S = 0.15  # a carrier that is away for longer than this and one sweep is seen
_SHAPE_RBW_SHARE, _WIDEST_RBW_HZ = 1 / 50, 400e3  # they show where the carrier is
_CHECK_RBW_SHARE = 1 / 20  # quicker, and all but 0.03 dB of a full carrier stays in its channel
_AT_INTERFERER = 400e3, 200e-6  # the RBW and the dwell: 160 samples in each strip that is compared


class CarrierSchedule:
    def __init__(
        self, path: ReceivePath, interferers: Sequence[Interferer], *, fills_channel: bool
    ) -> None:
        self._path, self._main, self._fills_channel = path, path.route.name == MAIN, fills_channel
        self.interferers = interferers if self._main else ()

    def is_due(self, unwatched_s: float) -> bool:
        return unwatched_s > CHECK_EVERY_S

    def first_check(self, tests: Sequence[Procedure[Any]]) -> list[SweepRequest]:
        carriers = self._path.carriers
        spans = [each for test in tests for each in test.carrier_spans(carriers)]
        spans = spans or [(c.span_hz, c.bandwidth_hz * _SHAPE_RBW_SHARE) for c in carriers]
        return [
            self._of_carrier(hz, min(rbw, _WIDEST_RBW_HZ), CARRIER_SAMPLES) for hz, rbw in spans
        ]

    def check(
        self, now_db: float | None = None, samples: float = CHECK_SAMPLES
    ) -> list[SweepRequest]:
        """At the present attenuation, where that will do."""
        requests = []
        for carrier in self._path.carriers:
            rbw_hz = min(carrier.bandwidth_hz * _CHECK_RBW_SHARE, EXACT_RBW_HZ)
            if not self._fills_channel:  # its power may all lie at one edge
                rbw_hz = min(carrier.bandwidth_hz * _SHAPE_RBW_SHARE, _WIDEST_RBW_HZ)
            requests.append(self._of_carrier(carrier.span_hz, rbw_hz, samples))
        if self._main and now_db is not None and now_db <= self._path.usual_attenuation_db + 10:
            return [replace(request, attenuation_db=now_db) for request in requests]
        return requests

    def at_interferers(self, interferers: Sequence[Interferer]) -> list[SweepRequest]:
        looked_for = interferers if self.interferers else ()
        spans_hz = {each.span_hz(at_hz) for each in looked_for for at_hz in each.centers_hz}
        return [self._request(hz, *_AT_INTERFERER) for hz in sorted(spans_hz)]

    def _of_carrier(self, span_hz: Span, rbw_hz: float, samples: float) -> SweepRequest:
        inside = (c for c in self._path.carriers if span_hz[0] < c.center_hz < span_hz[1])
        dwell_s = samples / min(c.bandwidth_hz for c in inside) / self._path.bursts.duty
        return self._request(span_hz, rbw_hz, dwell_s)

    def _request(self, span_hz: Span, rbw_hz: float, dwell_s: float) -> SweepRequest:
        period_s, attenuation_db = self._path.bursts.period_s, self._path.usual_attenuation_db
        fringe_hz, points = (rbw_hz, FINAL_POINTS_PER_RBW) if period_s else (0.0, 4)
        low_hz, high_hz = span_hz[0] - fringe_hz, span_hz[1] + fringe_hz
        dwell_s = max(dwell_s, period_s / FINAL_RBWS_PER_PERIOD)
        settings = rbw_hz, dwell_s, attenuation_db, points, period_s
        return SweepRequest(low_hz, high_hz, high_hz - low_hz, *settings)
