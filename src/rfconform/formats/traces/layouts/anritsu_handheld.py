"""Anritsu handheld .spa: `NAME=value` in sections, and points as `P_n=level , frequency MHz`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from rfconform.bench.roles import Identity
from rfconform.formats.header import Header
from rfconform.formats.table import Row, Table
from rfconform.formats.traces.points import AGAIN, Block
from rfconform.formats.traces.saved import SavedTrace, gaussian_noise_bandwidth_hz

_SECTION = re.compile(r"# *begin trace ([a-c]) (setup|data)", re.IGNORECASE)
_POINT = re.compile(r"P_\d+ *= *([-+.\w]+)[ ,;\t]+(.*)")


def recognises(table: Table) -> bool:
    return any(
        _SECTION.match(line) or line.startswith("<ANRITSU>")
        for line in (" ".join(row.cells) for row in table.rows[:200])
    )


def read(table: Table) -> Iterator[SavedTrace]:
    lines = [(row.line, table.separator.join(row.cells)) for row in table.rows]
    table = replace(table, decimal_mark=".")
    general: list[Row] = []
    sections: dict[tuple[str, str], list[Row]] = {}
    rows = general
    for number, line in lines:
        if section := _SECTION.match(line):
            rows = sections.setdefault((section[1].lower(), section[2].lower()), [])
        elif line.startswith("#"):
            rows = general
        elif point := _POINT.fullmatch(line):
            rows.append(Row(number, [point[1], point[2]]))
        elif "=" in line:
            rows.append(Row(number, [cell.strip() for cell in line.split("=", 1)]))
    if not any(kind == "data" for _, kind in sections):
        raise table.error(table.rows[-1], "the file holds settings but no trace", AGAIN)
    for (letter, kind), points in sections.items():
        if kind == "data" and points:
            # A trace with no settings of its own was swept with trace A's.
            own = sections.get((letter, "setup")) or sections.get(("a", "setup"), [])
            yield from _trace(Header(table, general + own), points, " abc".index(letter))


def _trace(header: Header, points: list[Row], number: int) -> Iterator[SavedTrace]:
    table = header.table
    # These are codes and signs, and only what zero means is known.
    for name, remedy in (
        ("units", "set the amplitude unit to dBm"),
        ("refleveloffset", "set the reference level offset to 0 dB, and state the loss instead"),
        ("impedance", "set the input to 50 Ω"),
    ):
        if (row := header.row(name)) and header.number(name):
            problem = f"with {'='.join(row.cells)}, what the levels mean is not known"
            raise table.error(row, problem, remedy)
    block = Block(table, points, header.number("uidatapoints"))
    frequency_hz = block.frequency_hz(1, "MHz", header.span_hz("mhz"))
    if (level_dbm := block.level_dbm(0, "dBm")) is not None:
        rbw_hz = header.hz("rbw", unit="mhz")
        yield SavedTrace(
            frequency_hz,
            level_dbm,
            table.file,
            "Anritsu handheld SPA",
            number=number,
            instrument=Identity("Anritsu", *map(header.text, ("model", "sn", "appver"))),
            rbw_hz=rbw_hz,
            vbw_hz=header.hz("vbw", unit="mhz"),
            noise_bandwidth_hz=gaussian_noise_bandwidth_hz(rbw_hz),
            attenuation_db=header.number("inputatten"),
        )
