"""What rfconform loss prints."""

import math
from collections.abc import Sequence
from datetime import date

from rich.console import Console

from rfconform.formats.loss import Loss
from rfconform.formats.units import format_hz, format_span
from rfconform.report.columns import Row, say, show_table

Parts = Sequence[tuple[str, Loss]]  # each as it was typed


def as_json(parts: Parts, total: Loss, at_hz: Sequence[float]) -> dict[str, object]:
    at = [{"frequency_hz": hz, "loss_db": _at(total, hz)} for hz in at_hz]
    listed = [{"source": typed, **_figures(part)} for typed, part in parts]
    return {**_figures(total), "at": at, "parts": listed}


def show(console: Console, parts: Parts, total: Loss, at_hz: Sequence[float]) -> None:
    rows = [Row(_cells(typed, part)) for typed, part in parts]
    rows += [Row(_cells("In series", total), "bold")] * (len(parts) > 1)
    show_table(console, "*<>>>", ("Loss", "Range", "Points", "Least", "Most"), rows)
    for hz in at_hz:
        loss_db = _at(total, hz)
        known = "not known, because it is outside the range" if loss_db is None else _db(loss_db)
        say(console, f"At {format_hz(hz)}: {known}")
    if min(total.values_db) < 0:
        say(console, "A negative loss is a gain.", "yellow")
    for typed, part in parts:
        if part.expires:
            verb = "expired" if part.expires < date.today() else "expires"
            say(console, f"{typed} {verb} on {part.expires}.")


def _figures(loss: Loss) -> dict[str, object]:
    return {
        "points": len(loss.knots_hz),
        "start_hz": loss.low_hz if loss.knots_hz else None,
        "stop_hz": loss.high_hz if loss.knots_hz else None,
        "least_db": min(loss.values_db),
        "most_db": max(loss.values_db),
        "expires": loss.expires and loss.expires.isoformat(),
    }


def _cells(name: str, loss: Loss) -> list[str]:
    span = format_span(loss.low_hz, loss.high_hz) if loss.knots_hz else "all frequencies"
    return [
        name,
        span,
        str(len(loss.knots_hz) or ""),
        *(_db(f(loss.values_db)) for f in (min, max)),
    ]


def _at(loss: Loss, frequency_hz: float) -> float | None:
    loss_db = float(loss.at(frequency_hz))
    return None if math.isnan(loss_db) else round(loss_db, 9)


def _db(loss_db: float) -> str:
    return f"{loss_db:z.2f} dB"
