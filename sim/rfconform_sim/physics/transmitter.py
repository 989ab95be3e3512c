"""The transmitter: NR carriers, a nonlinear amplifier, a band filter, and what leaks past it.

With x at a power of 1 for rated power, the amplifier gives

    y = x + c3 (|x|² − 2) x + c5 (|x|⁴ − 6|x|² + 6) x.

OFDM is close to Gaussian, and for Gaussian x these terms are uncorrelated. So y has the
autocorrelation R + 2 c3² R|R|² + 12 c5² R|R|⁴, where R is that of x.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import permutations

import numpy as np

from rfconform_sim.physics import nr
from rfconform_sim.physics.interferer import Interferer
from rfconform_sim.physics.spectrum import CELL_HZ, Complexes, Floats, Grid, Patch, Spectrum, ratio
from rfconform_sim.physics.timing import Parts, Pulse, Timing, Wander, summed

# Passbands of the filters, in MHz: base stations, mobiles, and TDD in n78.
_PASSBANDS_MHZ = (
    *((773, 803), (860, 890), (945, 960), (1475.9, 1510.9), (1805, 1880), (2110, 2170)),
    *((718, 748), (815, 845), (900, 915), (1427.9, 1462.9), (1710, 1785), (1920, 1980)),
    (3300, 3800),
)
_REACH_HZ = 200e6  # an interferer further off never gets through the filter


@dataclass(frozen=True)
class Carrier:
    center_hz: float
    bandwidth_hz: float
    power_dbm: float


@dataclass(frozen=True)
class Setup:
    """What the transmitter is told to send."""

    rated_power_dbm: float
    carriers: tuple[Carrier, ...]

    def __post_init__(self) -> None:
        if not self.carriers or not all(1e6 <= c.bandwidth_hz <= 100e6 for c in self.carriers):
            raise ValueError("the transmitter needs carriers from 1 to 100 MHz wide")
        if not self.high_hz - self.low_hz <= 2 * _REACH_HZ:
            raise ValueError("the carriers must lie within 400 MHz")

    @property
    def low_hz(self) -> float:
        return min(c.center_hz - c.bandwidth_hz / 2 for c in self.carriers)

    @property
    def high_hz(self) -> float:
        return max(c.center_hz + c.bandwidth_hz / 2 for c in self.carriers)

    @property
    def center_hz(self) -> float:
        return (self.low_hz + self.high_hz) / 2

    def shifted(self, by_hz: float) -> "Setup":
        moved = tuple(replace(c, center_hz=c.center_hz + by_hz) for c in self.carriers)
        return replace(self, carriers=moved)


@dataclass(frozen=True)
class Spur:
    """At `frequency_hz`, or at `offset_hz` above the top edge (negative: below the bottom one)."""

    level_dbm: float
    frequency_hz: float | None = None
    offset_hz: float = 0.0
    width_hz: float = 0.0  # 0 is a tone
    pulse: Pulse | None = None  # `level_dbm` is its mean, not its level while it lasts
    between_bursts: bool = False  # it goes on while the transmitter pauses


@dataclass(frozen=True)
class Transmitter:
    """How the hardware departs from the ideal. Ratios are to rated power."""

    power_error_db: float
    third_order_dbc: float  # all the power in that order's products
    fifth_order_dbc: float
    filter_corner_hz: float  # from the passband's edge to the 3 dB point
    amplifier_noise_dbc_hz: float  # ahead of the filter
    noise_dbc_hz: float  # at the port, everywhere
    isolation_db: float
    output_intercept_db: float  # the output stage's third-order intercept, over rated power
    return_loss_db: float
    harmonics_dbc: tuple[tuple[int, float], ...]
    spurs: tuple[Spur, ...]
    spacing_hz: float
    content: str  # test_model | reference_signals | random
    period_s: float
    bursts: Pulse | None = None
    wander: Wander | None = None
    products_pulse: Pulse | None = None  # of what an interferer raises
    frequency_error_hz: float = 0.0
    idle_spurs: tuple[Spur, ...] = ()  # all that it emits while it is off, with the next
    idle_noise_dbm_hz: float | None = None  # ahead of the filter


@dataclass(frozen=True)
class BandFilter:
    low_hz: float
    high_hz: float
    corner_hz: float

    @classmethod
    def of(cls, model: Transmitter, setup: Setup) -> "BandFilter":
        low_hz, high_hz = setup.low_hz, setup.high_hz
        for low, high in _PASSBANDS_MHZ:
            if low <= setup.center_hz / 1e6 <= high:
                low_hz, high_hz = min(low_hz, low * 1e6), max(high_hz, high * 1e6)
        return cls(low_hz, high_hz, model.filter_corner_hz)

    def __call__(self, frequency_hz: Floats) -> Floats:
        outside_hz = np.maximum(self.low_hz - frequency_hz, frequency_hz - self.high_hz)
        skirt: Floats = np.square(np.square(np.square(np.maximum(outside_hz, 0) / self.corner_hz)))
        return 1 / (1 + skirt) + 1e-9


def emission(
    model: Transmitter, setup: Setup, interferers: tuple[Interferer, ...] = ()
) -> Spectrum:
    """What leaves the antenna port, as the mean while the transmitter is on."""
    return summed(parts_of(model, setup, interferers))


def parts_of(model: Transmitter, setup: Setup, interferers: tuple[Interferer, ...]) -> Parts:
    """The same, part by part, given the interferers that arrive. The carriers come first."""
    setup = setup.shifted(model.frequency_error_hz)
    timing = Timing(model.bursts, wander=model.wander)
    parts = [(timing, _alone(model, setup))]
    for spur in model.spurs:
        bursts = None if spur.between_bursts else model.bursts
        parts.append((Timing(bursts, spur.pulse, model.wander), _spur(spur, setup)))
    if near := tuple(i for i in interferers if abs(i.frequency_hz - setup.center_hz) < _REACH_HZ):
        parts.append((replace(timing, pulse=model.products_pulse), _products(model, setup, near)))
    return tuple(parts)


def idle_parts(model: Transmitter, setup: Setup) -> Parts:
    """What leaves the port while it is off: its receiver's spurs, and its amplifier's noise."""
    parts = [(Timing(pulse=spur.pulse), _spur(spur, setup)) for spur in model.idle_spurs]
    if model.idle_noise_dbm_hz is not None:
        noise = _filtered_noise(BandFilter.of(model, setup), ratio(model.idle_noise_dbm_hz))
        parts.append((Timing(), Spectrum((noise,))))
    return tuple(parts)


def amplify(model: Transmitter, x: Complexes) -> Complexes:
    """The amplifier, on samples with a power of 1 for rated power."""
    power = np.abs(x) ** 2
    mean = power.mean()
    third = np.sqrt(ratio(model.third_order_dbc) / 2) * (power - 2 * mean)
    fifth = np.sqrt(ratio(model.fifth_order_dbc) / 12) * (power**2 - 6 * mean * (power - mean))
    y: Complexes = x * (1 - third + fifth)
    return y


@lru_cache(maxsize=8)
def _drive(model: Transmitter, setup: Setup) -> tuple[Floats, Floats]:
    """The carriers: offsets from their middle, and power as a share of rated power."""
    half = int((setup.high_hz - setup.low_hz) / 2 / CELL_HZ) + 1
    offset_hz = CELL_HZ * np.arange(-half, half + 1, dtype=np.float64)
    power = np.zeros_like(offset_hz)
    for carrier in setup.carriers:
        from_center_hz = offset_hz + setup.center_hz - carrier.center_hz
        shape = nr.density(from_center_hz, carrier.bandwidth_hz, model.spacing_hz)
        share = ratio(carrier.power_dbm + model.power_error_db - setup.rated_power_dbm)
        power += shape * share / shape.sum()
    return offset_hz, power


@lru_cache(maxsize=8)
def _alone(model: Transmitter, setup: Setup) -> Spectrum:
    rated_mw = ratio(setup.rated_power_dbm)
    band = BandFilter.of(model, setup)
    orders = [5, *(order for order, _ in model.harmonics_dbc)]
    grid = Grid(max(orders) * (setup.high_hz - setup.low_hz))
    r = grid.correlation(*_drive(model, setup))
    square = np.abs(r) ** 2
    output = r * (
        1 + square * (ratio(model.third_order_dbc) + ratio(model.fifth_order_dbc) * square)
    )
    patches = [grid.patch(output * rated_mw, setup.center_hz).through(band)]
    patches += [
        grid.patch(r**order * rated_mw * ratio(dbc), order * setup.center_hz)
        for order, dbc in model.harmonics_dbc
    ]
    patches.append(_filtered_noise(band, rated_mw * ratio(model.amplifier_noise_dbc_hz)))
    return Spectrum(tuple(patches), (), rated_mw * ratio(model.noise_dbc_hz))


@lru_cache(maxsize=64)
def _spur(spur: Spur, setup: Setup) -> Spectrum:
    edge_hz = setup.low_hz if spur.offset_hz < 0 else setup.high_hz
    at_hz = edge_hz + spur.offset_hz if spur.frequency_hz is None else spur.frequency_hz
    if spur.width_hz:
        return Spectrum((_flat(at_hz - spur.width_hz / 2, spur.width_hz, ratio(spur.level_dbm)),))
    return Spectrum(tones=((at_hz, ratio(spur.level_dbm)),))


def _filtered_noise(band: BandFilter, noise_mw_hz: float) -> Patch:
    margin_hz = 10 * band.corner_hz
    width_hz = band.high_hz - band.low_hz + 2 * margin_hz
    return _flat(band.low_hz - margin_hz, width_hz, noise_mw_hz * width_hz).through(band)


def _flat(start_hz: float, width_hz: float, power_mw: float) -> Patch:
    return Patch.of(start_hz, width_hz / 512, np.full(512, power_mw / 512))


@lru_cache(maxsize=32)
def _products(model: Transmitter, setup: Setup, interferers: tuple[Interferer, ...]) -> Spectrum:
    """The terms of (x + u)|x + u|² that hold an interferer u: no linearizer removes those."""
    band = BandFilter.of(model, setup)
    inward = ratio(-model.isolation_db - setup.rated_power_dbm)
    lines = [interferer.spectrum().lines() for interferer in interferers]
    strong_hz = np.concatenate([hz[mw > 1e-5 * mw.max()] for hz, mw in lines])
    low_hz, high_hz = min(setup.low_hz, strong_hz.min()), max(setup.high_hz, strong_hz.max())
    middle_hz = setup.center_hz + CELL_HZ * round(
        (low_hz + high_hz - 2 * setup.center_hz) / 2 / CELL_HZ
    )
    grid = Grid(3 * (high_hz - low_hz))

    def correlation(spectrum: Spectrum, at_hz: float) -> Complexes:
        offset_hz, power = spectrum.lines()
        return grid.correlation(offset_hz + at_hz, power)

    offset_hz, power = _drive(model, setup)
    x = grid.correlation(offset_hz + setup.center_hz - middle_hz, power)
    total = np.zeros(grid.size, np.complex128)
    terms = []
    for interferer, (hz, mw) in zip(interferers, lines, strict=True):
        u = grid.correlation(hz - middle_hz, mw * band(hz) * inward)
        level, at_hz, baseband = u[0].real, interferer.frequency_hz - middle_hz, interferer.baseband
        square = correlation(baseband.square, 2 * at_hz) * level**2
        envelope = correlation(baseband.envelope, 0) * level**2
        total += 4 * x * x.conj() * u + 2 * x * x * u.conj()
        total += 4 * envelope * x + square * x.conj() + correlation(baseband.cube, at_hz) * level**3
        terms.append((u, square, envelope))
    for (u, square, envelope), (v, _, _) in permutations(terms, 2):
        total += 4 * u * v.conj() * x + 2 * u * v * x.conj() + square * v.conj() + 4 * envelope * v
    gain = ratio(setup.rated_power_dbm - 2 * model.output_intercept_db)
    return Spectrum((grid.patch(total * gain, middle_hz).through(band),))
