"""Power against its limit, as SVG. A plot holds figures only, so it serves both languages."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rfconform.procedures.registry import PROCEDURES
from rfconform.report import axes, text
from rfconform.results import CarrierRecord, Check, Curve, worst_first

Span = tuple[float, float]

HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 200, 40, 20, 18, 178
UNIT_AT = 14
DEPTH_DB = 70  # the most that is shown under the lowest limit
DIGIT = 5.8  # a label's width, for each character
MARKERS = {
    "PASS": "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "FAIL": "m-4-4l8 8m0-8l-8 8",
    "INCONCLUSIVE": "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
    "ERROR": "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
}


@dataclass(frozen=True)
class Frame:
    x: axes.Axis
    y: axes.Axis
    width: int
    y_unit: str = "dBm"
    x_unit: str = "MHz"


def plot(
    curves: Sequence[Curve],
    checks: Sequence[Check],
    carriers: Sequence[CarrierRecord],
    width: int,
    pitch: float,
) -> str:
    """One kind of requirement in one pass. Empty if nothing of it was measured."""
    spectra = [curve for curve in curves if curve.view == "spectrum"]
    limited = (_finite(curve) for curve in curves if curve.view == "limit")
    curves = [curve for curve in limited if curve.level_dbm]
    style = PROCEDURES[curves[0].kind].plot if curves else None
    if spectra and PROCEDURES[spectra[0].kind].plot == "bandwidth":
        return _bandwidth_plot(spectra, checks, width, pitch)
    if not curves:
        return ""
    if spectra:
        curves = [_per_band(curve, spectra[0].bandwidth_hz) for curve in curves]
    bands = [_span(carrier.center_hz, carrier.bandwidth_hz) for carrier in carriers]
    holes = sorted({(low, high) for curve in curves for low, high in curve.holes_hz})
    points = [(check, dbm) for check in checks if (dbm := _level(check, curves)) is not None]
    frame = Frame(
        _frequency_axis(curves, checks, bands + holes, width),
        _level_axis([*curves, *spectra], [dbm for _, dbm in points]),
        width,
        _unit(spectra),
    )
    doubts = [check for check in checks if check.verdict in ("INCONCLUSIVE", "ERROR")]
    parts = [
        *_shade(frame, _ranges(doubts), "doubt"),
        *_shade(frame, bands, "carrier"),
        *_shade(frame, holes, "hole"),
        *_grid(frame),
        *(_channels(frame, curves) if style == "channels" else _traces(frame, curves, pitch)),
        *_spectrum(frame, spectra, pitch),
        *_markers(frame, points),
    ]
    return _svg(parts, width)


def time_plot(curve: Curve, width: int) -> str:
    """A zero-span trace."""
    times_ms = [1e3 * curve.step_s * n for n in range(len(curve.level_dbm))]
    x = axes.linear(0, times_ms[-1], LEFT, width - RIGHT, width // 40)
    frame = Frame(x, _level_axis([curve], []), width, x_unit="ms")
    line = _line(frame, times_ms, curve.level_dbm, list(range(len(times_ms))))
    return _svg([*_grid(frame), f'<path class="level" d="{line}"/>'], width)


def _bandwidth_plot(
    spectra: Sequence[Curve], checks: Sequence[Check], width: int, pitch: float
) -> str:
    """The occupied band is shaded. Only its width counts, so the limit is centred on it."""
    ends_hz = [curve.frequency_hz[end] for curve in spectra for end in (0, -1)]
    x = axes.linear(min(ends_hz), max(ends_hz), LEFT, width - RIGHT, width // 50)
    frame = Frame(x, _level_axis(spectra, []), width, _unit(spectra))
    found = [(c, c.occupied_hz) for c in sorted(checks, key=worst_first) if c.occupied_hz]
    if not found:
        return ""
    limits_hz = [hz for check, edges in found for hz in _span(sum(edges) / 2, check.limit or 0)]
    limits = "".join(f"M{x.position(hz):.1f} {TOP}V{BOTTOM}" for hz in limits_hz)
    worst, (low_hz, high_hz) = found[0]
    label = f"{text.value(worst)}, {text.megahertz(low_hz)}–{text.megahertz(high_hz)}"
    parts = [
        *_shade(frame, [edges for _, edges in found], "carrier"),
        *_grid(frame),
        f'<path class="limit" d="{limits}"/>',
        *_spectrum(frame, spectra, pitch),
        _heading(frame, x.position((low_hz + high_hz) / 2), label, worst),
    ]
    return _svg(parts, width)


def _svg(parts: Sequence[str], width: int) -> str:
    return f'<svg viewBox="0 0 {width} {HEIGHT}">{"".join(parts)}</svg>'


def _unit(spectra: Sequence[Curve]) -> str:
    return f"dBm / {text.frequency(spectra[0].bandwidth_hz)}" if spectra else "dBm"


def _per_band(channel: Curve, band_hz: float) -> Curve:
    """A channel's power and limit spread evenly over it, to share the spectrum's scale."""
    share_db = 10 * math.log10(band_hz / channel.bandwidth_hz)
    level_dbm, limit_dbm = channel.level_dbm[0] + share_db, channel.limit_dbm[0] + share_db
    return replace(channel, level_dbm=[level_dbm], limit_dbm=[limit_dbm])


def _finite(curve: Curve) -> Curve:
    if math.isfinite(sum(curve.level_dbm) + sum(curve.limit_dbm)):
        return curve
    every = zip(curve.frequency_hz, curve.level_dbm, curve.limit_dbm, strict=True)
    points = [point for point in every if all(map(math.isfinite, point))]
    at, levels, limits = ([point[n] for point in points] for n in range(3))
    return replace(curve, frequency_hz=at, level_dbm=levels, limit_dbm=limits)


def _span(center_hz: float, bandwidth_hz: float) -> Span:
    return center_hz - bandwidth_hz / 2, center_hz + bandwidth_hz / 2


def _ranges(checks: Sequence[Check]) -> list[Span]:
    return [(c.start_hz, c.stop_hz) for c in checks if c.start_hz and c.stop_hz]


def _level(check: Check, curves: Sequence[Curve]) -> float | None:
    """Where a check's value lies, in dBm. A ratio is placed against its channel's limit."""
    value, limit, at_hz = check.value, check.limit, check.frequency_hz
    if value is None or limit is None or at_hz is None or check.verdict not in MARKERS:
        return None
    if check.unit == "dBc":
        # The nearest, for a channel that the interferer cuts has the curve of what remains.
        width_hz = check.bandwidth_hz or 0
        own = min(
            curves,
            key=lambda c: 2 * abs(c.frequency_hz[0] - at_hz) + abs(c.bandwidth_hz - width_hz),
        )
        value += own.limit_dbm[0] - limit
    return value if math.isfinite(value) else None


def _frequency_axis(
    curves: Sequence[Curve], checks: Sequence[Check], shaded: list[Span], width: int
) -> axes.Axis:
    edges = {hz for span in _ranges(checks) for hz in span}
    if PROCEDURES[curves[0].kind].plot == "ranges":
        ends = [curve.frequency_hz[end] for curve in curves for end in (0, -1)]
        edges |= {min(*edges, *ends), max(*edges, *ends)}
        if len(edges) > 1:
            return axes.stretched(sorted(edges), LEFT, width - RIGHT)
    edges.update(hz for span in shaded for hz in span)
    for curve in curves:
        for end in (0, -1):
            edges.update(_span(curve.frequency_hz[end], curve.bandwidth_hz))
    rim_hz = (max(edges) - min(edges)) / 60
    return axes.linear(min(edges) - rim_hz, max(edges) + rim_hz, LEFT, width - RIGHT, width // 50)


def _level_axis(curves: Sequence[Curve], marked_dbm: list[float]) -> axes.Axis:
    levels = [pick(curve.level_dbm) for curve in curves for pick in (min, max)] + marked_dbm
    limits = [pick(c.limit_dbm) for c in curves if c.limit_dbm for pick in (min, max)]
    low = max(min(levels + limits), min(limits, default=max(levels) - 20) - DEPTH_DB)
    high = max(levels + limits)
    headroom = max(4, (high - low) / 6)  # for the worst point's label
    return axes.linear(
        5 * math.floor((low - 3) / 5), 5 * math.ceil((high + headroom) / 5), BOTTOM, TOP, 8
    )


def _shade(frame: Frame, spans: Sequence[Span], style: str) -> Iterator[str]:
    for span in spans:
        left, right = map(frame.x.position, span)
        if right > left:
            yield f'<path class="{style}" d="M{left:.1f} {TOP}H{right:.1f}V{BOTTOM}H{left:.1f}z"/>'


def _grid(frame: Frame) -> Iterator[str]:
    right = frame.width - RIGHT
    lines, levels, frequencies = [], [], []
    for dbm in frame.y.ticks:
        y = frame.y.position(dbm)
        lines.append(f"M{LEFT} {y:.1f}H{right}")
        levels.append(f'<text x="{LEFT - 5}" y="{y + 3.5:.1f}">{dbm:g}</text>'.replace(">-", ">−"))
    free = -math.inf
    for tick in frame.x.ticks:
        x = frame.x.position(tick)
        label = f"{round(tick / 1e6 if frame.x_unit == 'MHz' else tick, 3):.9g}"
        reach = DIGIT * len(label) / 2
        fits = x - reach >= free
        lines.append(f"M{x:.1f} {TOP}V{BOTTOM + 4 * fits}")
        if fits:
            frequencies.append(f'<text x="{x:.1f}" y="{BOTTOM + 15}">{label}</text>')
            free = x + reach + 4
    yield f'<path class="grid" d="{"".join(lines)}"/>'
    yield f'<path class="frame" d="M{LEFT} {TOP}H{right}V{BOTTOM}H{LEFT}z"/>'
    yield f'<g text-anchor="middle">{"".join(frequencies)}</g>'
    yield f'<g text-anchor="end">{"".join(levels)}'
    yield f'<text x="{right}" y="{TOP - 5}">{frame.x_unit}</text></g>'
    yield f'<text x="{UNIT_AT}" y="9">{frame.y_unit}</text>'


def _channels(frame: Frame, curves: Sequence[Curve]) -> Iterator[str]:
    limits = []
    for curve in sorted(curves, key=lambda curve: -curve.bandwidth_hz):
        left, right = map(frame.x.position, _span(curve.frequency_hz[0], curve.bandwidth_hz))
        top = frame.y.position(curve.level_dbm[0])
        yield f'<path class="channel" d="M{left:.1f} {BOTTOM}V{top:.1f}H{right:.1f}V{BOTTOM}"/>'
        limits.append(f"M{left:.1f} {frame.y.position(curve.limit_dbm[0]):.1f}H{right:.1f}")
    yield f'<path class="limit" d="{"".join(limits)}"/>'


def _traces(frame: Frame, curves: Sequence[Curve], pitch: float) -> Iterator[str]:
    levels, limits = [], []
    for curve in curves:
        kept = axes.peaks(curve.frequency_hz, curve.level_dbm, frame.x, pitch)
        levels.append(_line(frame, curve.frequency_hz, curve.level_dbm, kept))
        ends, along = [0, -1], [0, *kept, -1]
        flat = min(curve.limit_dbm) == max(curve.limit_dbm)
        limits.append(_line(frame, curve.frequency_hz, curve.limit_dbm, ends if flat else along))
    yield f'<path class="limit" d="{"".join(limits)}"/>'
    yield f'<path class="level" d="{"".join(levels)}"/>'


def _spectrum(frame: Frame, spectra: Sequence[Curve], pitch: float) -> Iterator[str]:
    lines = [
        _line(
            frame,
            c.frequency_hz,
            c.level_dbm,
            axes.peaks(c.frequency_hz, c.level_dbm, frame.x, pitch / 2),
        )
        for c in spectra
    ]
    if lines:
        yield f'<path class="spectrum" d="{"".join(lines)}"/>'


def _line(frame: Frame, hz: Sequence[float], dbm: Sequence[float], kept: list[int]) -> str:
    x, y = frame.x.position, frame.y.position
    # "h0" makes a dot of a curve that has one point.
    return "M" + " ".join([f"{x(hz[n]):.1f} {y(dbm[n]):.1f}" for n in kept]) + "h0"


def _markers(frame: Frame, points: list[tuple[Check, float]]) -> Iterator[str]:
    """Each check's worst point, and the figures of the worst of all."""
    points = sorted(points, key=lambda point: worst_first(point[0]))
    for rank, (check, dbm) in reversed(list(enumerate(points))):
        x, y = frame.x.position(check.frequency_hz or 0), frame.y.position(dbm)
        yield f'<path class="mark {check.verdict}" d="M{x:.1f} {y:.1f}{MARKERS[check.verdict]}"/>'
        if rank == 0 and check.margin_db is not None:
            label = f"{text.margin(check)} dB, {text.frequency(check.frequency_hz)}"
            yield f'<path class="leader" d="M{x:.1f} {y - 6:.1f}V{TOP}"/>'
            yield _heading(frame, x, label, check)


def _heading(frame: Frame, x: float, label: str, check: Check) -> str:
    """As near to x as the two units leave room for."""
    reach = DIGIT * len(label) / 2 + 4
    least = max(LEFT, UNIT_AT + DIGIT * len(frame.y_unit))
    at = min(max(x, least + reach), frame.width - RIGHT - 26 - reach)
    words = label.replace("-", "−")
    return f'<text class="worst {check.verdict}" x="{at:.1f}" y="{TOP - 5}">{words}</text>'
