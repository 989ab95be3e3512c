"""The transmitter's samples, as an I/Q analyzer records them."""

from functools import lru_cache
from math import ceil

import numpy as np
from numpy.typing import NDArray

from rfconform_sim.physics import nr
from rfconform_sim.physics.spectrum import ratio
from rfconform_sim.physics.transmitter import Setup, Transmitter, amplify

USABLE = 0.8  # of the sample rate


def record(
    model: Transmitter,
    setup: Setup,
    center_hz: float,
    rate_hz: float,
    count: int,
    rng: np.random.Generator,
    reference_error_ppm: float = 0.0,
) -> NDArray[np.complex64]:
    """Samples in √mW at the antenna port, from a random moment on."""
    periods = 1 if model.content == "test_model" else ceil(count / rate_hz / model.period_s)
    loop = _loop(model, setup.shifted(-center_hz), rate_hz, periods * model.period_s)
    samples = np.resize(np.roll(loop, rng.integers(len(loop))), count)
    if error_hz := model.frequency_error_hz - center_hz * reference_error_ppm / 1e6:
        samples *= np.exp(2j * np.pi * error_hz / rate_hz * np.arange(count))
    return samples


@lru_cache(maxsize=2)
def _loop(
    model: Transmitter, setup: Setup, rate_hz: float, duration_s: float
) -> NDArray[np.complex64]:
    bins = np.zeros(max(1, round(duration_s * rate_hz)), np.complex128)
    reference_s = model.period_s if model.content == "reference_signals" else None
    for number, carrier in enumerate(setup.carriers):
        if abs(carrier.center_hz) > (rate_hz + carrier.bandwidth_hz) / 2:
            continue
        numerology = (carrier.bandwidth_hz, model.spacing_hz)
        rng = np.random.default_rng(number)
        unfiltered, own_rate_hz = nr.samples(*numerology, duration_s, rng, reference_s)
        offset_hz, series = nr.filtered_bins(unfiltered, own_rate_hz, *numerology)
        index = np.rint(offset_hz * duration_s).astype(int) + round(carrier.center_hz * duration_s)
        passed = np.abs(index) <= USABLE * len(bins) / 2
        share = ratio(carrier.power_dbm + model.power_error_db - setup.rated_power_dbm)
        bins[index[passed]] += series[passed] * np.sqrt(share)
    output = amplify(model, np.fft.ifft(bins) * len(bins))
    samples: NDArray[np.complex64] = (output * ratio(setup.rated_power_dbm / 2)).astype(
        np.complex64
    )
    return samples
