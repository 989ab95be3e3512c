"""What the core asks of an instrument, and the values that pass between them.

This is the only module of the core that a driver imports. Levels here are those at the
instrument's own connector: a driver knows nothing of paths or limits.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Samples = NDArray[np.complex64]
Role = Literal["analyzer", "generator", "sensor", "switch"]
Detector = Literal["rms", "peak"]


class InstrumentError(Exception):
    """An instrument did not do as asked. The message gives the cause and the remedy."""


class LinkError(InstrumentError):
    """An instrument does not answer. The message names its resource."""


class Unsupported(InstrumentError):
    """An instrument lacks the range or the option for this. Trying again is of no use."""


class ZeroDue(InstrumentError):
    """A power sensor gives no reading until it has been zeroed."""


@dataclass(frozen=True)
class Identity:
    """The four fields of a reply to `*IDN?`."""

    maker: str
    model: str
    serial: str
    firmware: str

    @property
    def simulated(self) -> bool:
        """For the label on the results; nothing is measured differently."""
        return "SIMULATED" in f"{self.serial} {self.firmware}".upper()


@dataclass(frozen=True)
class Connection:
    """What the bench file says about one instrument."""

    resource: str
    visa_library: str = "@py"
    timeout_s: float = 10.0  # for an ordinary reply; a sweep's own time is added to it
    setup: tuple[str, ...] = ()  # the lab's commands, sent after every reset
    allow_dc_coupling: bool = False
    patterns: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # (package, pattern)


class Link(Protocol):
    """An open session. It is built as `Link(connection, log)`, and asks `*IDN?` at once."""

    connection: Connection
    identity: Identity

    def close(self) -> None: ...


OpenLink = Callable[[Connection, Callable[[str], None]], Link]


class Driver(Protocol):
    """A class under the entry point group `rfconform.drivers`, built as `Driver(link)`.

    It may have `warnings`, a list of sentences on what it cannot vouch for. The user is shown them.
    """

    role: ClassVar[Role]

    @classmethod
    def matches(cls, identity: Identity) -> bool: ...

    def prepare(self) -> None:
        """Bring the instrument to a known state, with no RF on. Building sends nothing."""

    def close(self) -> None:
        """Undo what would trouble the next user, and close the link. Never raises."""


@dataclass(frozen=True)
class AnalyzerAbilities:
    """What an analyzer can be set to. Its typical figures guide planning, never a PASS."""

    max_hz: float
    rbws_hz: Sequence[float]  # ascending, like the next two
    points: Sequence[int]
    attenuations_db: Sequence[float]
    min_hz: float = 9e3
    ac_coupled_below_hz: float = 0.0  # reads low under this, for want of consent to DC coupling
    max_sweep_time_s: float = 1000.0
    has_preamp: bool = False
    noise_dbm_hz: float = -150.0  # RMS detector, no attenuation, preamplifier off
    toi_dbm: float = 17.0
    shi_dbm: float = 45.0
    has_zero_span: bool = False  # it takes a sweep whose start is its stop


@dataclass(frozen=True)
class Sweep:
    """One sweep's settings. The VBW is the driver's choice, and should be the RBW or more."""

    start_hz: float
    stop_hz: float
    rbw_hz: float
    points: int
    detector: Detector
    sweep_time_s: float  # the least: where the analyzer's automatic time is longer, that is used
    reference_level_dbm: float
    attenuation_db: float
    preamp: bool = False


@dataclass(frozen=True, eq=False)
class Trace:
    """One fresh, whole sweep, with its settings as they were read back."""

    sweep: Sweep
    frequency_hz: Floats  # each bin's centre
    level_dbm: Floats
    noise_bandwidth_hz: float
    overloaded: bool = False
    uncalibrated: bool = False


@dataclass(frozen=True, eq=False)
class Capture:
    """I/Q samples, on any scale, at the rate that was read back."""

    samples: Samples
    sample_rate_hz: float
    overloaded: bool = False
    bandwidth_hz: float | None = None  # given where the analyzer has less than was asked for


class Analyzer(Driver, Protocol):
    abilities: AnalyzerAbilities  # known after prepare()

    def sweep(self, sweep: Sweep) -> Trace:
        """Sweep once. A short, stale or invalid trace raises; it is never returned."""

    def capture(
        self, center_hz: float, bandwidth_hz: float, duration_s: float, attenuation_db: float
    ) -> Capture:
        """Record I/Q over this bandwidth, or all that it has, and for at least this time.

        Sweeps still work afterwards. Like a sweep, it raises while the reference is unlocked.
        """


@dataclass(frozen=True, eq=False)
class Waveform:
    """Samples that loop without a seam, with a peak magnitude of at most 1."""

    name: str  # lower-case letters, digits and _; the same name is always the same samples
    samples: Samples
    sample_rate_hz: float


@dataclass(frozen=True)
class Signal:
    frequency_hz: float
    level_dbm: float  # mean power, in all
    waveform: Waveform | None = None  # None is CW


@dataclass(frozen=True)
class GeneratorAbilities:
    min_hz: float
    max_hz: float
    max_level_dbm: float


class Generator(Driver, Protocol):
    uploads: ClassVar[bool]  # False: it plays the stored pattern that the bench file names
    abilities: GeneratorAbilities  # known after prepare()

    def play(self, signal: Signal) -> None:
        """Switch RF off, set the signal, read it back, switch RF on, and verify()."""

    def verify(self) -> None:
        """Raise unless RF is on and the signal of the last play() is really going out."""

    def off(self) -> None:
        """Switch RF off and read that back, over a new connection if need be, or raise.

        Works at any time: before prepare(), and after a call that was interrupted half-way.
        """


class Sensor(Driver, Protocol):
    def zero(self) -> None: ...

    def read_dbm(self, frequency_hz: float) -> float:
        """Low, not an error, with no signal. Raises Unsupported for a frequency out of range."""


class Switch(Protocol):
    def select(self, setting: str) -> None:
        """Move to a route's setting, such as the channel list `(@101,203)`, and confirm it."""


class Dut(Protocol):
    """The transmitter under test. A plug-in is built as `Dut(**options)`."""

    def configure(self, setup: Mapping[str, Any]) -> None:
        """Prepare to transmit, with RF off. `setup` is plain JSON data:

        {"case": "...", "station": "base", "band": "n1", "rated_power_dbm": 30.0,
         "carriers": [{"center_hz": 2.14e9, "bandwidth_hz": 2e7, "power_dbm": 30.0}],
         "port": "ANT1" or None, "condition": "hot" or None, "settings": {"temperature": "50 C"}}
        """

    def on(self) -> None: ...

    def off(self) -> None:
        """Stop transmitting and confirm it, or raise."""
