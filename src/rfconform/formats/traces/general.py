"""Any table of frequencies and levels, whoever wrote it. Its units may be stated anywhere."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rfconform.formats.header import Header, header_of, key_of
from rfconform.formats.sections import (
    SURELY_HZ,
    X_UNIT,
    Y_UNIT,
    Section,
    frequency_unit,
    sections_of,
)
from rfconform.formats.table import Row, Table, is_quantity
from rfconform.formats.text import fold, shown
from rfconform.formats.traces.points import SPECTRUM, Array, Block, fills, level_unit
from rfconform.formats.traces.saved import SavedTrace
from rfconform.formats.traces.settings import MINIMUM, identity_of, refuse_computed, trace_of
from rfconform.formats.units import HZ_EXPONENTS, format_span
from rfconform.messages import formats as messages

_HEADINGS = "head the columns with their units, such as Frequency (MHz), Level (dBm)"
_REFERENCE_LEVEL = ("referencelevel", "reflevel", "reflvl", "ref")
_POINTS = ("points", "numberofpoints", "numpoints", "noofpoints", "sweeppoints", "tracepoints")
_TRACE = re.compile(r"trace|trc|sweep|write|max|min|av[eg]|peak|rms|^sa |トレース")
_LEVEL = re.compile(rf"{_TRACE.pattern}|level|amp|power|pwr|mag|レベル|電力")
_NO_LEVEL = re.compile(
    r"limit|margin|mask|phase|factor|offset|loss|^ref|^att|^corr\w*\b ?\(db\)|規格"
)
_NO_TRACE = re.compile(r"(markers?|limitlines?|peak(?=list|table))(list|table|no|\d*)")
_TIME = re.compile(r"\A(time|時間)|[(\[]m?s[)\]]")


def read(table: Table, units: Sequence[str] = ()) -> Iterator[SavedTrace]:
    """`units` are the user's, for an axis whose unit the file does not state."""
    sections = [section for section in sections_of(table) if not _lists_something_else(section)]
    _require_spectrum(sections[0].header if sections else header_of(table, table.rows[:200]))
    if not sections:
        remedy = "save it as the analyzer's CSV or ASCII export, with a row for each point"
        raise table.error(None, "the file holds no table of frequencies and levels", remedy)
    place = 0
    for section in sections:
        section.header.require_50_ohms()
        columns = _level_columns(section)
        # A header's list of settings has an entry for an empty column too.
        by_column = not section.headings and section.frequency_columns == [0]
        for count, column in enumerate(columns, 1):
            yield from _trace(section, column, column if by_column else count, place + count, units)
        place += len(columns)


def _trace(
    section: Section, column: int, order: int, place: int, units: Sequence[str]
) -> Iterator[SavedTrace]:
    heading = section.heading(column)
    if "blank" in f"{heading} {fold(section.own.text('tracetype', 'tracemode', column=order))}":
        return
    used = max(section.columns) + 2  # a unit may stand beside the last number; notes do not count
    rows = [Row(row.line, [row.cell(n) for n in range(used)]) for row in section.rows]
    block = Block(section.table, rows, section.header.number("values", *_POINTS))
    frequency_hz, in_hz = _frequency_hz(section, block, column, units)
    unit, warnings = _level_unit(section, column, units), []
    if not unit:
        _refuse_unless_plain_dbm(section, column)
        warnings.append(messages.NO_UNIT())
    if (level_dbm := block.level_dbm(column, unit or "dbm")) is None:
        return
    refuse_computed(section, order)
    trace = trace_of(section, frequency_hz, level_dbm, heading, order, place, in_hz)
    span_hz = section.span_hz("hz" if in_hz else _frequency_unit(section, column, units))
    if span_hz and not fills(frequency_hz, span_hz):
        if _was_cut(trace, block, span_hz):
            block.require_span(frequency_hz, span_hz)
        warnings.append(messages.SPAN_DIFFERS(span=format_span(*span_hz)))
    yield replace(trace, warnings=tuple(warnings))


def _lists_something_else(section: Section) -> bool:
    """A table of markers or of a limit line's corners."""
    above = [key_of(row) for row in section.titles[-2:] if len(row.cells) == 1]
    return any(map(_NO_TRACE.fullmatch, [*above, re.sub(r"\W", "", section.heading(0))]))


def _require_spectrum(header: Header) -> None:
    if not fold(header.text(*X_UNIT) or "hz").endswith("hz"):
        problem = f"this is not a spectrum: its x axis is in {shown(header.text(*X_UNIT))}"
        raise header.table.error(header.row(*X_UNIT), problem, SPECTRUM)
    mode = header.text("mode") if identity_of(header).maker == "Rohde & Schwarz" else ""
    if mode and not re.match("analyzer|spectrum|receiver", fold(mode)):
        problem = f"this is not a spectrum: it was saved in the mode {shown(mode)}"
        raise header.table.error(header.row("mode"), problem, SPECTRUM)


def _level_columns(section: Section) -> list[int]:
    first, heading = section.rows[0], section.heading
    if _TIME.search(heading(next(iter(section.frequency_columns), 0))):
        raise section.table.error(first, "this is not a spectrum: its x axis is time", SPECTRUM)
    section.refuse_surplus_numbers()
    rest = [column for column in section.columns if column not in section.frequency_columns]
    columns = [column for column in rest if not _NO_LEVEL.search(heading(column))] or rest
    if len(columns) > 1:
        units = {c: section.cell_unit(c) or level_unit(heading(c)) for c in columns}
        columns = (
            [c for c in columns if units[c] not in ("", "db", "dbc", *HZ_EXPONENTS)]
            or [c for c in columns if _LEVEL.search(heading(c))]
            or _unheaded(section, columns)
        )
    if not columns:
        raise section.table.error(first, "it is not clear which column is the level", _HEADINGS)
    # Auto peak writes each point's largest and smallest level.
    columns = [column for column in columns if not MINIMUM.search(heading(column))] or columns
    unclear = {heading(column) for column in columns if not _TRACE.search(heading(column))}
    if len(columns) > 1 and len(unclear) > 1:  # such as a reading, and the same with the loss added
        problem = f"it is not clear which column is the level: {' or '.join(sorted(unclear))}"
        remedy = "keep one; if each is a trace, head them Trace 1 (dBm), Trace 2 (dBm) and so on"
        raise section.table.error(first, problem, remedy)
    return columns


def _unheaded(section: Section, columns: list[int]) -> list[int]:
    """Several columns with no headings are traces if the header lists as many."""
    listed = section.own.row("tracename", "tracetype")
    if listed and len(listed.cells) > len(columns):
        return columns
    return columns[:1] if len(columns) == 2 and "auto" in fold(section.own.text("detector")) else []


def _frequency_unit(section: Section, column: int, units: Sequence[str]) -> str:
    if not section.frequency_columns:
        return next((unit for unit in units if unit in HZ_EXPONENTS), "")
    stated = section.frequency_unit(section.frequency_column_of(column))
    return stated or next((unit for unit in units if unit in HZ_EXPONENTS), "")


def _frequency_hz(
    section: Section, block: Block, column: int, units: Sequence[str]
) -> tuple[Array, bool]:
    """The x axis, and whether the header's bare numbers are in Hz too."""
    table, first = section.table, section.rows[0]
    unit, known = _frequency_unit(section, column, units), bool(identity_of(section.header).maker)
    if not section.frequency_columns:
        span_hz = section.span_hz(unit or "hz" * known)
        if span_hz is None or block.stated_points is None:
            remedy = "add rows such as Start,2135 MHz and Stop,2145 MHz, and the point count"
            problem = "the table has no column of frequencies, and the header does not give them"
            raise table.error(first, problem, f"{remedy}, as in Points,1001")
        # In zero span the header may hold times, which are far less than a hertz for each point.
        if not len(block.rows) / 100 < span_hz[1] - span_hz[0] < 1e13:
            problem = "this is not a spectrum: it has no span of frequencies"
            raise table.error(first, problem, SPECTRUM)
        return np.linspace(*span_hz, len(block.rows)), known or unit == "hz"
    frequency_hz = block.frequency_hz(section.frequency_column_of(column), unit or "hz")
    if not unit and not known:
        named = {frequency_unit(cell) for cell in _title_words(section)} - {"", "hz"}
        if frequency_hz[-1] < SURELY_HZ or named:
            remedy = f"give it, as in --unit MHz, or {_HEADINGS}"
            raise table.error(first, "the unit of the frequencies is not clear", remedy)
    bare_span = section.header.span_hz() and not section.header.span_hz("")
    return frequency_hz, known or (unit == "hz" and bool(bare_span or section.header.row(*X_UNIT)))


def _level_unit(section: Section, column: int, units: Sequence[str]) -> str:
    header = section.header
    reference = header.row(*_REFERENCE_LEVEL)
    beside_reference = f"({reference.cell(1)}) ({reference.cell(2)})" if reference else ""
    return (
        section.cell_unit(column)
        or level_unit(section.heading(column))
        or header.text(*Y_UNIT)
        or level_unit(header.text("unit", "units"))
        or level_unit(beside_reference)
        or next((unit for unit in units if unit not in HZ_EXPONENTS), "")
    )


def _refuse_unless_plain_dbm(section: Section, column: int) -> None:
    """Two bare columns, as from a tinySA, are dBm. Any sign of another unit stops that."""
    named = {level_unit(cell) for cell in _title_words(section)} - {"", "db", "dbm"}
    left_blank = section.header.row(*Y_UNIT, *_REFERENCE_LEVEL[:2])
    bracketed = re.search(r"[(\[]", section.heading(column))
    if named or left_blank or bracketed or len(section.rows[0].cells) != 2:
        remedy = f"give it, as in --unit dBm, or {_HEADINGS}"
        raise section.table.error(section.rows[0], "the unit of the levels is not clear", remedy)


def _title_words(section: Section) -> list[str]:
    """The cells that may name a column's unit: a setting's own unit does not."""
    settings = {row.line for row in section.own.rows if is_quantity(row.cell(1))}
    return [cell for row in section.titles if row.line not in settings for cell in row.cells]


def _was_cut(trace: SavedTrace, block: Block, span_hz: tuple[float, float]) -> bool:
    """The data stops short of the header's span, and a later change of span cannot explain it."""
    frequency_hz = trace.frequency_hz
    if frequency_hz[-1] > span_hz[1] or not fills(frequency_hz, (span_hz[0], frequency_hz[-1])):
        return False
    if block.stated_points is None:  # an analyzer's own file always fills its span
        return bool(trace.instrument.maker)
    held = trace.trace_mode in ("max hold", "min hold", "view")
    return not held and bool(np.ptp(frequency_hz) < (span_hz[1] - span_hz[0]) / 2)
