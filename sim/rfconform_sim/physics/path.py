"""Cables, attenuators and filters between two connectors."""

from dataclasses import dataclass

import numpy as np

from rfconform_sim.physics.spectrum import Floats


@dataclass(frozen=True)
class Path:
    """The loss that the bench file states, and a cable that it does not know about."""

    loss_db: tuple[tuple[float, float], ...]  # (Hz, dB); one point is a flat loss
    preamp: bool = False
    slope_db: float = 0.0  # the cable's loss at 1 GHz; it grows as √f
    ripple_db: float = 0.0  # peak
    ripple_period_hz: float = 400e6
    port_cable: "Path | None" = None  # in series

    def loss_at(self, frequency_hz: Floats) -> Floats:
        """The true loss in dB."""
        loss: Floats = np.interp(frequency_hz, *np.array(self.loss_db).T)
        if self.slope_db or self.ripple_db:
            loss = loss + self.slope_db * np.sqrt(np.abs(frequency_hz) / 1e9)
            loss = loss + self.ripple_db * np.sin(2 * np.pi * frequency_hz / self.ripple_period_hz)
        return loss + self.port_cable.loss_at(frequency_hz) if self.port_cable else loss

    def __call__(self, frequency_hz: Floats) -> Floats:
        gain: Floats = np.exp(self.loss_at(frequency_hz) * (-np.log(10) / 10))
        return gain


THRU = Path(((0.0, 0.0),))
OPEN = Path(((0.0, 120.0),))
