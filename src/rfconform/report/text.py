"""A check's figures as plain text, the same in every report."""

import re

from rfconform.report import words
from rfconform.report.words import INTERFERERS, SOURCES
from rfconform.results import Check, Results, as_decided

SHORT = {
    "PASS": "PASS",
    "FAIL": "FAIL",
    "ERROR": "ERROR",
    "INCONCLUSIVE": "INCONCL.",
    "NOT_APPLICABLE": "N/A",
}

# What a terminal would obey, what XML forbids, and what reverses the text that follows.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# A Japanese Windows console (CP932) lacks these, or gives them the width of two letters.
_ASCII = {"–": "-", "—": "-", "−": "-", "≤": "<=", "≥": ">=", "µ": "u", "±": "+/-"}
_NOT_ASCII = re.compile(f"[{''.join(_ASCII)}]")


def printable(text: str) -> str:
    """The text on one line, with its control characters spelled out."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda found: " " if found[0] in "\t\r\n" else ascii(found[0])[1:-1], text)


def for_console(text: str) -> str:
    return _NOT_ASCII.sub(lambda found: _ASCII[found[0]], printable(text))


def frequency(hz: float | None) -> str:
    if hz is None:
        return ""
    if abs(hz) >= 1e6:
        return f"{round(hz / 1e6, 3):.10g} MHz"
    return f"{round(hz / 1e3, 2):.10g} kHz" if abs(hz) >= 1e3 else f"{hz:.4g} Hz"


def megahertz(hz: float | None) -> str:
    """For a column of figures."""
    return "" if hz is None else f"{hz / 1e6:.3f}"


def number(figure: float | None, unit: str) -> str:
    if figure is None:
        return ""
    if unit == "Hz":
        return megahertz(figure)
    return f"{figure:.2f}" if unit.startswith("dB") else f"{figure:#.6g}"


def quantity(figure: float | None, unit: str) -> str:
    if figure is None:
        return ""
    return f"{number(figure, unit)} {'MHz' if unit == 'Hz' else unit}".rstrip()


def value(check: Check) -> str:
    if check.test == "frequency" and check.value is not None:
        return f"{check.value:+.1f} Hz"
    bound = "≤" if check.upper_bound and check.value is not None else ""
    return bound + quantity(check.value, check.unit)


def limit(check: Check, *, with_unit: bool = False) -> str:
    if check.test == "frequency" and check.limit is not None:
        return f"±{check.limit:.1f}{' Hz' * with_unit}"
    return (quantity if with_unit else number)(check.limit, check.unit)


def margin(check: Check) -> str:
    """In dB, unless it says Hz. Where the value is an upper bound, the margin is a lower one."""
    if check.margin_hz is not None:
        return f"{check.margin_hz:+.1f} Hz"
    if check.margin_db is None:
        return ""
    hair = -0.005 < check.margin_db < 0  # would read as zero, and zero passes
    return "≥" * as_decided(check).upper_bound + format(check.margin_db, "+.1g" if hair else "+.2f")


def ratio(check: Check) -> str:
    """What `as_decided` leaves out."""
    return f"({value(check)} / {limit(check, with_unit=True)})"


def value_as_filed(check: Check) -> str:
    """Antenna power in W and against its rating, and a frequency error in ppm."""
    if check.value is None:
        return ""
    if check.test == "frequency" and check.frequency_hz:
        return f"{1e6 * check.value / check.frequency_hz:+z.3f} ppm"
    if check.test != "power":
        return ""
    share = "" if check.rated_dbm is None else f", {_percent(check.value - check.rated_dbm, 1)} %"
    return _watts(check.value) + share


def limit_as_filed(check: Check) -> str:
    if check.limit is None:
        return ""
    if check.test == "frequency" and check.frequency_hz:
        return f"±{1e6 * check.limit / check.frequency_hz:.3g} ppm"
    if check.tolerance_dbm and check.rated_dbm is not None:
        least, most = (_percent(dbm - check.rated_dbm, 0) for dbm in check.tolerance_dbm)
        return f"{most} / {least} %"
    return _watts(check.limit) if check.test == "power" else ""


def _watts(dbm: float) -> str:
    watts = 10 ** (dbm / 10 - 3)
    return f"{watts:#.3g} W" if watts < 99.95 else f"{watts:.0f} W"


def _percent(change_db: float, decimals: int) -> str:
    return f"{100 * (10 ** (change_db / 10) - 1):+z.{decimals}f}"


def short_title(test: str) -> str:
    from rfconform.procedures.registry import PROCEDURES  # an error message must not wait for numpy

    return PROCEDURES[test].short_title[0]


def label(check: Check) -> str:
    """What was measured: "Spurious 2010–2025 MHz"."""
    test = short_title(check.kind or check.test)
    return f"{test} {check.name}".strip() if test.lower() not in check.name.lower() else check.name


def interferer(check: Check) -> str:
    if check.interferer_hz is None:
        return ""
    kind = INTERFERERS[check.interferer or "modulated"][0].lower()
    return f"{kind} at {frequency(check.interferer_hz)}"


def title(check: Check) -> str:
    """What tells this check from the others of its case."""
    under = interferer(check)
    return f"{check.clause} {label(check)}{', ' + under if under else ''}"


def finding(check: Check) -> str:
    """The figures of a check, and its reason."""
    parts, decided = [], as_decided(check)
    if check.value is not None:
        at = "" if check.frequency_hz is None else f" at {frequency(check.frequency_hz)}"
        filed = f" ({value_as_filed(check)})" if value_as_filed(check) else ""
        parts.append(value(decided) + filed + at)
    if check.limit is not None:
        parts.append(f"limit {limit(decided, with_unit=True)}")
    if check.margin_db is not None:
        parts.append(f"margin {margin(check)} dB")
    if check.decided_by == "absolute":
        parts.append(f"by the absolute limit, not the ratio {ratio(check)}")
    if check.source in SOURCES:
        parts.append(SOURCES[check.source][0])
    return "; ".join(filter(None, [", ".join(parts), check.reason]))


def describe(check: Check) -> str:
    """One line that says all about a check, and that any console can show."""
    case = f"[{check.case}] " if check.case else ""
    return for_console(f"{check.verdict} {case}{title(check)}: {finding(check)}".rstrip(": "))


def guarantee(results: Results) -> list[tuple[str, str]]:
    """What the prescan cannot have missed, in English and Japanese. Nothing without emissions."""
    from rfconform.procedures.registry import PROCEDURES

    judged = (check for check in results.checks if check.verdict in ("PASS", "FAIL"))
    swept = [check for check in judged if PROCEDURES[check.test].is_emission]
    if not swept:
        return []
    if results.signal_period_s is None:
        return [words.ONLY_STEADY]
    said = [words.NOTHING_MISSED] + [words.UNDER_INTERFERER] * any(c.interferer for c in swept)
    period = milliseconds(results.signal_period_s)
    return [(english.format(period), japanese.format(period)) for english, japanese in said]


def milliseconds(time_s: float) -> str:
    return f"{time_s * 1e3:.4g} ms"


def marks(results: Results) -> list[str]:
    """What nobody who sees the verdict may miss."""
    return ["SIMULATED"] * results.simulated + ["UNFINISHED"] * (not results.finished)
