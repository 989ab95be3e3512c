"""The frequency error of a modulated NR carrier, from its samples.

From a prefix to the end of its symbol, the phase turns once for each subcarrier of error. That
gives the error but for whole subcarriers, which are counted at the edges of the spectrum.
"""

from dataclasses import dataclass, replace

import numpy as np

from rfconform.analysis.baseband import Baseband, Samples
from rfconform.analysis.cyclic_prefix import NR_SPACINGS_HZ, Comparison, Prefixes, find_prefixes
from rfconform.analysis.ofdm_timing import EXTRA_S
from rfconform.bench.roles import Floats
from rfconform.messages import analysis as messages
from rfconform.problems import Problem, Unmeasured

# By subcarrier spacing in kHz, then by channel bandwidth in MHz: TS 38.104, Table 5.3.2-1.
_RESOURCE_BLOCKS = {
    15: {3: 15, 5: 25, 7: 35, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 35: 188, 40: 216}
    | {45: 242, 50: 270},
    30: {5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 35: 92, 40: 106, 45: 119, 50: 133}
    | {60: 162, 70: 189, 80: 217, 90: 245, 100: 273},
    60: {10: 11, 15: 18, 20: 24, 25: 31, 30: 38, 35: 44, 40: 51, 45: 58, 50: 65}
    | {60: 79, 70: 93, 80: 107, 90: 121, 100: 135},
}
_SPACING_TOLERANCE = 0.005
_INTERVAL_S = 1e-3  # 3GPP's limits hold over this time
_UNSTEADY_SIGMAS = 5  # none of 30 intervals is this far from the mean by chance
_LEAST_EDGE = 4  # the power of the outermost subcarriers, over that of the first ones not in use
_FAINT = 100  # this far under the strongest subcarrier is leakage
_EDGE_AT = 0.45  # of a narrower capture's width, from its centre: room to see what lies beyond
_TRANSMIT = messages.USE_BOTH_EDGES()


@dataclass(frozen=True)
class FrequencyError:
    error_hz: float
    sigma_hz: float


def frequency_error(carrier: Baseband, bandwidth_hz: float) -> FrequencyError:
    """The mean, or that of the worst millisecond if the frequency moves. Raises Unmeasured."""
    return _error(carrier, bandwidth_hz, bandwidth_hz, sides=(-1, 1))[0]


def edge_offset_hz(bandwidth_hz: float, captured_hz: float) -> float:
    """From a carrier's centre to that of a narrower capture which shows one of its edges."""
    offset_hz = bandwidth_hz / 2 - _EDGE_AT * captured_hz
    return round(offset_hz / max(NR_SPACINGS_HZ)) * max(NR_SPACINGS_HZ)  # whole subcarriers


def error_at_edges(
    lower: Baseband, upper: Baseband, bandwidth_hz: float, captured_hz: float
) -> FrequencyError:
    """The same from two captures, `edge_offset_hz` below and above the carrier's centre."""
    (one, spacing_hz), (other, _) = (
        _error(part, bandwidth_hz, captured_hz, sides=(side,))
        for part, side in ((lower, -1), (upper, 1))
    )
    if abs(one.error_hz - other.error_hz) > spacing_hz / 2:
        raise _not_shown(messages.EDGES_DO_NOT_FIT())
    return max(one, other, key=lambda each: abs(each.error_hz))


def _error(
    part: Baseband, bandwidth_hz: float, captured_hz: float, sides: tuple[int, ...]
) -> tuple[FrequencyError, float]:
    """With the subcarrier spacing. `sides` are the edges that this part of the carrier shows."""
    prefixes = find_prefixes(part)
    if prefixes is None:
        raise _not_shown(messages.NO_SYMBOLS())
    spacing_hz = min(NR_SPACINGS_HZ, key=lambda hz: abs(hz * prefixes.useful_s - 1))
    blocks = _RESOURCE_BLOCKS[round(spacing_hz / 1e3)].get(round(bandwidth_hz / 1e6))
    if not blocks or abs(spacing_hz * prefixes.useful_s - 1) > _SPACING_TOLERANCE:
        raise _not_shown(messages.NO_SUCH_SPACING(spacing_khz=0.001 / prefixes.useful_s))

    products = _products(_without_ringing(part, captured_hz), prefixes, spacing_hz)
    mean, *moved = _within_a_subcarrier(products, prefixes.middles_s, spacing_hz)
    power = _subcarrier_powers(part, prefixes, spacing_hz, mean.error_hz)
    captured_at_hz = sum(sides) * edge_offset_hz(bandwidth_hz, captured_hz)
    whole_hz = captured_at_hz + spacing_hz * _middle_subcarrier(power, blocks, sides)
    worst = max((mean, *moved), key=lambda each: abs(whole_hz + each.error_hz))
    return FrequencyError(whole_hz + worst.error_hz, worst.sigma_hz), spacing_hz


def _without_ringing(carrier: Baseband, bandwidth_hz: float) -> Baseband:
    """A channel filter rings at the channel's edges, which carries each symbol into the next.

    This filter has its zeros there, and is itself only five samples long at 1.25 to the hertz.
    """
    per_hz = 2 * np.pi / (1.25 * bandwidth_hz)
    offsets_hz = np.fft.fftfreq(len(carrier.spectrum), 1 / carrier.rate_hz)
    gain = (np.cos(per_hz * offsets_hz) - np.cos(per_hz * 0.49 * bandwidth_hz)) ** 2
    spectrum = carrier.spectrum * gain.astype(np.float32)
    samples = np.fft.ifft(spectrum)[: len(carrier.samples)]
    return replace(carrier, samples=samples, spectrum=spectrum)


def _products(carrier: Baseband, prefixes: Prefixes, spacing_hz: float) -> Samples:
    """For each symbol, the cleanest part of its prefix against the same part of its end."""
    # The long prefixes move each symbol off the even grid by up to half their extra length.
    tried_s = np.add.outer(np.linspace(-0.6, 0.6, 9) * EXTRA_S, prefixes.middles_s)
    product, power = Comparison.at(carrier, 1 / spacing_hz).during(tried_s, 0.4 * prefixes.length_s)
    unlike = power - np.abs(product)  # whatever the phase
    best = unlike.argmin(axis=0), np.arange(len(prefixes.middles_s))
    # A symbol that the edge of a burst has cut counts for little.
    usual = max(3 * np.median(unlike[best]), 1e-6 * power.mean())
    return np.asarray(product[best] / np.maximum(unlike[best] / usual, 1))


def _within_a_subcarrier(
    product: Samples, times_s: Floats, spacing_hz: float
) -> list[FrequencyError]:
    """The mean, then each interval that differs from it by more than its noise explains."""
    mean = np.angle(product.sum())
    product = product * np.exp(-1j * mean)

    _, interval = np.unique(times_s // _INTERVAL_S, return_inverse=True)
    totals = np.bincount(interval, product.real) + 1j * np.bincount(interval, product.imag)
    turns, sizes = np.angle(totals), np.abs(totals)
    noise = np.bincount(interval, (product * np.exp(-1j * turns[interval])).imag ** 2)
    # A few symbols may agree by chance, so no interval counts as less noisy than all together.
    pooled = noise.sum() / sizes.sum() * len(product) / (len(product) - len(totals))
    sigmas = np.sqrt(np.maximum(noise, pooled * sizes)) / sizes
    # A test model repeats three times in the capture, and its share of the scatter with it.
    sigma = np.sqrt(3 * np.sum(product.imag**2)) / product.real.sum()

    moved = (np.abs(turns) > _UNSTEADY_SIGMAS * sigmas) & (sizes > sizes.max() / 10)
    per_radian_hz = spacing_hz / (2 * np.pi)
    return [
        FrequencyError(float(angle * per_radian_hz), float(scatter * per_radian_hz))
        for angle, scatter in [(mean, sigma), *zip(mean + turns[moved], sigmas[moved], strict=True)]
    ]


def _subcarrier_powers(
    carrier: Baseband, prefixes: Prefixes, spacing_hz: float, part_hz: float
) -> Floats:
    """Ascending, with the capture's centre in the middle."""
    size = int(carrier.rate_hz / spacing_hz)
    # At this rate a useful symbol is a whole number of samples, and a subcarrier is one bin.
    count = round(len(carrier.spectrum) * size * spacing_hz / carrier.rate_hz)
    samples = np.fft.ifft(np.r_[carrier.spectrum[: count // 2], carrier.spectrum[-count // 2 :]])
    starts = np.rint(prefixes.middles_s * size * spacing_hz).astype(int)
    symbols = samples[np.add.outer(starts, np.arange(size))]
    symbols *= np.exp(-2j * np.pi * part_hz / spacing_hz * np.arange(size) / size)
    return np.asarray(np.fft.fftshift(np.mean(np.abs(np.fft.fft(symbols)) ** 2, axis=0)))


def _middle_subcarrier(power: Floats, blocks: int, sides: tuple[int, ...]) -> int:
    """Counted from the capture's centre. One edge alone could be that of any resource block."""
    size, used = len(power), 12 * blocks
    first, end = (2 if -1 in sides else 7 - used), (size - used - 1 if 1 in sides else size - 6)
    lowest = np.arange(first, end)[:, None]
    steps = [
        power[edge - side * np.arange(6)].min(axis=1)
        / power[edge + side * np.array([1, 2])].max(axis=1)
        for side, edge in ((-1, lowest), (1, lowest + used - 1))
        if side in sides
    ]
    fits = np.min(steps, axis=0) > _LEAST_EDGE
    if len(sides) == 1:  # the capture's own end is a step too, but from far under the carrier
        fits &= power[lowest[:, 0] + (used - 1) * (1 in sides)] > power.max() / _FAINT
    fitting = lowest[fits]
    if len(fitting) != 1:
        raise _not_shown(messages.EDGES_NOT_SHOWN(blocks=blocks))
    # The carrier's frequency is that of the first subcarrier above the middle.
    return int(fitting.item()) + used // 2 - size // 2


def _not_shown(why: str) -> Unmeasured:
    return Unmeasured(Problem("signal", f"{why} {_TRANSMIT}"))
