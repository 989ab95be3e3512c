"""An analyzer's settings as they take effect: those left on automatic follow the others."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from rfconform_sim.physics.spectrum import Floats
from rfconform_sim.physics.sweep import automatic_time_s
from rfconform_sim.scpi.instrument import Instrument


class CoupledSettings(Instrument):
    rbws_hz: ClassVar[Sequence[float]]
    attenuations_db: ClassVar[Sequence[float]]
    model_top_hz = float("inf")

    def top_hz(self) -> float:
        low = self.fault("low_top_frequency")
        return float(
            min(self.keys["top_frequency"], self.model_top_hz, low["top_hz"] if low else 1e12)
        )

    def span_hz(self) -> float:
        return float(self.state["stop"] - self.state["start"])

    def center_hz(self) -> float:
        return float(self.state["start"] + self.state["stop"]) / 2

    def rbw_hz(self) -> float:
        if not self.state["rbw_auto"]:
            return float(self.state["rbw"])
        return min(self.rbws_hz, key=lambda rbw: abs(rbw - min(self.span_hz() / 100, 3e6)))

    def video_hz(self) -> float:
        return self.rbw_hz() if self.state["vbw_auto"] else float(self.state["vbw"])

    def automatic_time_s(self) -> float:
        start_hz, stop_hz = self.state["start"], self.state["stop"]
        return automatic_time_s(start_hz, stop_hz, self.rbw_hz(), self.video_hz())

    def sweep_time_s(self) -> float:
        automatic = self.state["sweep_time_auto"] and self.span_hz()
        return self.automatic_time_s() if automatic else float(self.state["sweep_time"])

    def attenuation_db(self) -> float:
        if not self.state["attenuation_auto"]:
            return float(self.state["attenuation"])
        wanted_db = max(10, self.state["reference"] + 10)
        return next(
            (db for db in self.attenuations_db if db >= wanted_db), self.attenuations_db[-1]
        )

    def axis(self) -> tuple[Floats, float]:
        """The bins' centres, and their width."""
        points = self.state["points"]
        step_hz = self.span_hz() / max(points - 1, 1)
        return self.state["start"] + step_hz * np.arange(points, dtype=np.float64), step_hz
