"""Commands that every maker's analyzer spells alike."""

from collections.abc import Callable

from rfconform_sim.instruments.analyzer import Analyzer
from rfconform_sim.scpi.syntax import Argument, ScpiError
from rfconform_sim.scpi.values import FLAG, Choice, Number, stepped

BANDWIDTH = "[:SENSe1]:BANDwidth|BWIDth"
SWEEP = "[:SENSe1]:SWEep"
_MIN_SPAN_HZ = 10.0


def tuning(analyzer: Analyzer) -> None:
    """Start and stop push each other; centre and span give way at the ends of the range."""
    state, top_hz = analyzer.state, analyzer.top_hz
    frequency = Number("HZ", 0, top_hz)

    def start(hz: float) -> None:
        hz = min(hz, top_hz() - _MIN_SPAN_HZ)
        state.update(start=hz, stop=min(max(state["stop"], hz + _MIN_SPAN_HZ), top_hz()))

    def stop(hz: float) -> None:
        hz = max(hz, _MIN_SPAN_HZ)
        state.update(stop=hz, start=min(state["start"], hz - _MIN_SPAN_HZ))

    def center(hz: float) -> None:
        half_hz = min(analyzer.span_hz() / 2, hz, top_hz() - hz)
        state.update(start=hz - half_hz, stop=hz + half_hz)

    def span(hz: float) -> None:
        hz = hz and max(hz, _MIN_SPAN_HZ)  # 0 is zero span
        low_hz = min(max(analyzer.center_hz() - hz / 2, 0), top_hz() - hz)
        state.update(start=low_hz, stop=low_hz + hz)

    node = "[:SENSe1]:FREQuency"
    analyzer.setting(f"{node}:STARt", frequency, 10e6, "start", put=start)
    analyzer.setting(f"{node}:STOP", frequency, top_hz(), "stop", put=stop)
    analyzer.setting(f"{node}:CENTer", frequency, 1e9, "center", put=center, get=analyzer.center_hz)
    analyzer.setting(f"{node}:SPAN", frequency, 1e9, "span", put=span, get=analyzer.span_hz)
    analyzer.action(f"{node}:SPAN:FULL", lambda: span(top_hz()))
    analyzer.setting(f"{node}:OFFSet", Number("HZ", 0, 0), 0)


def coupled(
    analyzer: Analyzer,
    pattern: str,
    kind: Number,
    key: str,
    get: Callable[[], float],
    then: Callable[[float], None] = lambda value: None,
) -> None:
    """A setting that follows others until it is set, and its :AUTO."""
    state = analyzer.state

    def put(value: float) -> None:
        then(value)
        state.update({key: value, f"{key}_auto": False})

    def automatic(on: bool) -> None:
        if on and key == "sweep_time" and not analyzer.span_hz():
            raise ScpiError(-221, "zero span has no automatic sweep time")
        state.update({key: get(), f"{key}_auto": on})

    analyzer.setting(pattern, kind, kind.low, key, put=put, get=get)
    analyzer.setting(f"{pattern}:AUTO", FLAG, True, f"{key}_auto", put=automatic)


def sweeping(analyzer: Analyzer, points: Number, preset_points: int, top_video_hz: float) -> None:
    rbws = stepped("HZ", analyzer.rbws_hz)
    coupled(analyzer, f"{BANDWIDTH}[:RESolution]", rbws, "rbw", analyzer.rbw_hz)
    coupled(analyzer, f"{BANDWIDTH}:VIDeo", Number("HZ", 1, top_video_hz), "vbw", analyzer.video_hz)
    coupled(analyzer, f"{SWEEP}:TIME", Number("S", 1e-3, 1000), "sweep_time", analyzer.sweep_time_s)
    analyzer.setting(f"{SWEEP}:POINts", points, preset_points, "points")


def acquisition(analyzer: Analyzer, widths: tuple[int, ...], ascii_name: str) -> None:
    """Starting and stopping, and the transfer format."""
    state = analyzer.state

    def choose(arguments: list[Argument]) -> None:
        if not 1 <= len(arguments) <= 2:
            raise ScpiError(-108 if arguments else -109)
        real = Choice("ASCii REAL").parse(arguments[0]) == "REAL"
        bits = Number("", 0, 64).parse(arguments[1]) if arguments[1:] else 32
        if real and bits not in widths:
            raise ScpiError(-224)
        state["bits"] = int(bits) if real else 0

    analyzer.preset("bits", 0)
    for pattern in (":FORMat[:DATA]", ":FORMat:TRACe[:DATA]"):
        analyzer.command(
            pattern, choose, lambda _: f"REAL,{state['bits']}" if state["bits"] else ascii_name
        )
    analyzer.setting(":INITiate1:CONTinuous", FLAG, True, "continuous")
    analyzer.action(":INITiate1[:IMMediate]", analyzer.initiate)
    analyzer.action(":ABORt", analyzer.abort)
    analyzer.setting(":UNIT1:POWer", Choice("DBM DBMV DBUV"), "DBM", "unit")
