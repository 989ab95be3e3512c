"""NR waveforms for the tests that work on I/Q samples. They owe nothing to the simulator."""

import numpy as np
from py3gpp import nrCarrierConfig, nrOFDMModulate, nrPSS, nrSSS

from rfconform.bench.roles import Capture
from rfconform.procedures.frame import CAPTURE_S

BLOCKS = {(5, 15): 25, (5, 30): 11, (10, 15): 52, (10, 30): 24, (10, 60): 11}
BLOCKS |= {(20, 15): 106, (20, 30): 51, (20, 60): 24}


def qpsk(seed, *shape):
    return np.array([1, 1j, -1, -1j])[np.random.default_rng(seed).integers(4, size=shape)]


def data(ms, mhz=5, khz=15, seed=0):
    """A grid of random data: subcarriers by symbols."""
    return qpsk(seed, 12 * BLOCKS[mhz, khz], round(14 * ms * khz / 15))


def with_dmrs(grid, every_slots, symbols=(2,), alone=False):
    """DM-RS on every other subcarrier, which differs from slot to slot until it starts again."""
    for slot in range(grid.shape[1] // 14):
        for symbol in symbols:
            column = grid[:, 14 * slot + symbol]
            column *= not alone
            column[::2] = qpsk([slot % every_slots, symbol], len(column) // 2) * (1 + alone) ** 0.5
    return grid


def with_ssb(grid, every_slots, starts=(2,)):
    """PSS, SSS and the PBCH's DM-RS. The PBCH's data changes with the frame number."""
    for slot in range(0, grid.shape[1] // 14, every_slots):
        for start in starts:
            block = grid[30:270, 14 * slot + start :][:, :4]
            block[:, 0] = 0
            block[56:183, 0], block[56:183, 2] = nrPSS(1), nrSSS(1)
            block[::4, 1::2] = qpsk(start, 60, 2)
    return grid


def by_py3gpp(grid, mhz=5, khz=15):
    """Slot by slot, since py3gpp takes quadratic time."""
    config = nrCarrierConfig(NSizeGrid=BLOCKS[mhz, khz], SubcarrierSpacing=khz)
    slots = np.split(grid, grid.shape[1] // 14, axis=1)
    rate = 1536000 * mhz
    return np.concatenate([nrOFDMModulate(config, slot, SampleRate=rate)[0] for slot in slots])


def by_figures(grid, mhz=5, khz=15, prefixes=None):
    """A prefix is 144/2048 of the FFT; each 0.5 ms, one is longer by 16 samples at 30.72 MS/s."""
    size = round(1536 * mhz / khz)
    normal = size * 144 // 2048
    prefixes = prefixes or [normal + 16 * mhz // 20] + [normal] * (7 * khz // 15 - 1)
    lines = np.zeros((grid.shape[1], size), complex)
    lines[:, np.arange(len(grid)) - len(grid) // 2] = grid.T
    pairs = zip(np.fft.ifft(lines), np.resize(prefixes, len(lines)), strict=True)
    return np.concatenate([part for body, n in pairs for part in (body[-n:], body)])


def captured(loop, mhz=5, *, rate_hz=None, snr_db=10, ppm=20, seed=0, duration_s=CAPTURE_S):
    """A loop at 1.536 samples per hertz, as an analyzer with its own clock and tuning sees it."""
    rng = np.random.default_rng(seed)
    rate_hz = rate_hz or 1.25e6 * mhz
    count = round(len(loop) * rate_hz / (1.536e6 * mhz))
    half = min(count, len(loop)) // 2
    lines = np.fft.fft(loop.astype(np.complex64))
    lines = np.r_[lines[:half], np.zeros(count - 2 * half, np.complex64), lines[-half:]]
    samples = np.fft.ifft(lines)
    samples = np.resize(np.roll(samples, rng.integers(count)), round(duration_s * rate_hz))
    turns = (np.arange(len(samples)) * (3.7e3 / rate_hz) % 1 * 2 * np.pi).astype(np.float32)
    samples *= (np.cos(turns) + 1j * np.sin(turns)) / samples.std()
    noise = rng.standard_normal(2 * len(samples), np.float32).view(np.complex64)
    samples += noise * (rate_hz / (2e6 * mhz) / 10 ** (snr_db / 10)) ** 0.5
    return Capture(samples, 1.536e6 * mhz * count / len(loop) / (1 + ppm * 1e-6))


def windowed(grid, mhz, khz, ramp):
    """As by_figures, but each symbol fades into the next over `ramp` samples of its prefix."""
    size = round(1536 * mhz / khz)
    samples = by_figures(grid, mhz, khz)
    lengths = np.full(grid.shape[1], size + size * 144 // 2048)
    lengths[:: 7 * khz // 15] += 16 * mhz // 20
    at = (np.cumsum(lengths) - lengths)[:, None] + np.arange(ramp)
    rise = np.sin(np.pi / 2 * (np.arange(ramp) + 0.5) / ramp) ** 2
    samples[at] = rise * samples[at] + (1 - rise) * samples[at - size]
    return samples


def one_hopping_block(mhz=5, khz=15, seed=0, same_data=False):
    """NR-FR1-TM2: 64QAM in the lowest, middle and highest resource block in turn, and a PDCCH."""
    rng, blocks = np.random.default_rng(seed), BLOCKS[mhz, khz]
    grid = 0 * data(10, mhz, khz)
    for slot in range(grid.shape[1] // 14):
        if not (same_data and slot):
            qam = (2 * rng.integers(8, size=(12, 12, 2)) - 7) @ [1, 1j] / 42**0.5
            control = qpsk(rng.integers(1 << 30), 36, 2)
        low = 12 * (0, blocks // 2, blocks - 1)[slot % 3]
        symbols = grid[:, 14 * slot :][:, :14]
        symbols[:36, :2], symbols[low : low + 12, 2:] = control, qam
        symbols[low : low + 12 : 2, [2, 11]] = qpsk([seed, slot], 6, 2)
    return grid


def light_load(seed):
    """Reference signals on a comb, with anything from no data to full: a grid, MHz and kHz."""
    rng = np.random.default_rng(seed)
    mhz, khz = [(5, 15), (5, 15), (5, 30), (10, 60)][rng.integers(4)]
    grid = data(rng.choice([10, 20, 40]), mhz, khz, seed)
    slots = grid.shape[1] // 14
    tall = rng.choice([1, 4, BLOCKS[mhz, khz]])
    used = rng.random((BLOCKS[mhz, khz], slots)) < rng.choice([0, 0, 0.01, 0.03, 0.1, 0.3, 1])
    grid *= np.kron(used[np.arange(len(used)) // tall], np.ones((12, 14)))
    comb = rng.choice([2, 2, 3, 4, 6, 6, 12])
    patterns = [(2,), (2, 11), (2, 3), (2, 3, 10, 11), (2, 5, 8, 11), (0, 4, 7, 11), range(14)]
    symbols, stagger = patterns[rng.integers(len(patterns))], rng.choice([0, 1, comb // 2])
    for slot in range(slots):
        for count, symbol in enumerate(symbols):
            cells = grid[count * stagger % comb :: comb, 14 * slot + symbol]
            cells[:] = qpsk([slot % (10 * khz // 15), symbol], len(cells))
    if khz == 15 and rng.random() < 0.3:
        with_ssb(grid, rng.choice([5, 10, 20]))
    return grid, mhz, khz


def in_bursts(grid, on, every):
    """Only the first symbols of each period are sent."""
    return grid * (np.arange(grid.shape[1]) % every < on)
