"""An NR CP-OFDM carrier: its mean spectrum, and its samples."""

import numpy as np

from rfconform_sim.physics.spectrum import Complexes, Floats

HALF_SUBFRAME_S = 0.5e-3
_CHANNELS_MHZ = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100)
_RESOURCE_BLOCKS = {
    spacing_hz: {mhz * 1e6: n for mhz, n in zip(_CHANNELS_MHZ, blocks, strict=False) if n}
    for spacing_hz, blocks in {
        15e3: (25, 52, 79, 106, 133, 160, 188, 216, 242, 270),
        30e3: (11, 24, 38, 51, 65, 78, 92, 106, 119, 133, 162, 189, 217, 245, 273),
        60e3: (0, 11, 18, 24, 31, 38, 44, 51, 58, 65, 79, 93, 107, 121, 135),
    }.items()
}
_REFERENCE_SYMBOLS = (2, 11)  # of each slot's 14


def subcarriers(bandwidth_hz: float, spacing_hz: float) -> int:
    fitting = max(1, int(0.9 * bandwidth_hz / (12 * spacing_hz)))
    return 12 * _RESOURCE_BLOCKS[spacing_hz].get(bandwidth_hz, fitting)


def channel_filter(offset_hz: Floats, bandwidth_hz: float, spacing_hz: float) -> Floats:
    """Power gain: flat over the subcarriers, and closed at the channel's edges."""
    occupied_hz = subcarriers(bandwidth_hz, spacing_hz) * spacing_hz
    into_guard = (2 * np.abs(offset_hz) - occupied_hz) / (bandwidth_hz - occupied_hz)
    gain: Floats = np.cos(np.pi / 2 * np.clip(into_guard, 0, 1)) ** 4
    return gain


def density(offset_hz: Floats, bandwidth_hz: float, spacing_hz: float) -> Floats:
    """On any scale: the subcarriers and the envelope of their side lobes, filtered."""
    half_hz = subcarriers(bandwidth_hz, spacing_hz) * spacing_hz / 2
    rate = 2 * np.pi * (15 / 14) / spacing_hz  # a symbol and its prefix last 15/14 periods
    lobes: Floats = np.arctan(rate * (half_hz - offset_hz)) + np.arctan(
        rate * (half_hz + offset_hz)
    )
    return lobes * channel_filter(offset_hz, bandwidth_hz, spacing_hz)


def samples(
    bandwidth_hz: float,
    spacing_hz: float,
    duration_s: float,
    rng: np.random.Generator,
    reference_period_s: float | None = None,
) -> tuple[Complexes, float]:
    """Unfiltered QPSK symbols and their sample rate. `duration_s` is a multiple of 0.5 ms.

    With a `reference_period_s`, two symbols of each slot carry reference signals on every other
    subcarrier. They differ from slot to slot and repeat with that period, as DM-RS do.
    """
    used = subcarriers(bandwidth_hz, spacing_hz)
    size = max(128, 1 << int(np.ceil(np.log2(1.05 * bandwidth_hz / spacing_hz))))
    per_half = round(7 * spacing_hz / 15e3)
    halves = round(duration_s / HALF_SUBFRAME_S)
    grid = _qpsk(rng, halves * per_half, used)
    if reference_period_s:
        period = round(reference_period_s / HALF_SUBFRAME_S) * per_half
        rows = np.flatnonzero(np.isin(np.arange(len(grid)) % period % 14, _REFERENCE_SYMBOLS))
        grid[rows, ::2] = _qpsk(rng, period, used // 2)[rows % period]
    bins = np.zeros((len(grid), size), np.complex128)
    bins[:, np.arange(used) - used // 2] = grid
    symbols = np.fft.ifft(bins, axis=1).reshape(halves, per_half * size)

    rate_hz = size * spacing_hz
    prefix = size * 144 // 2048
    longer = round(rate_hz * HALF_SUBFRAME_S) - per_half * (size + prefix)
    order = [
        np.arange(-prefix - longer * (n == 0), size) % size + n * size for n in range(per_half)
    ]
    return symbols[:, np.concatenate(order)].ravel(), rate_hz


def filtered_bins(
    unfiltered: Complexes, rate_hz: float, bandwidth_hz: float, spacing_hz: float
) -> tuple[Floats, Complexes]:
    """The loop's Fourier series after the channel filter, with a power of 1 in all."""
    offset_hz = np.fft.fftfreq(len(unfiltered), 1 / rate_hz).astype(np.float64)
    bins = np.fft.fft(unfiltered) * np.sqrt(channel_filter(offset_hz, bandwidth_hz, spacing_hz))
    return offset_hz, bins / np.sqrt(np.sum(np.abs(bins) ** 2))


def _qpsk(rng: np.random.Generator, rows: int, columns: int) -> Complexes:
    points: Complexes = np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    return points[rng.integers(0, 4, (rows, columns))]
