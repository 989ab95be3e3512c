"""Keysight FieldFox CSV: `!` lines, then frequency and four traces between `BEGIN` and `END`."""

import re
from collections.abc import Iterator

from rfconform.bench.roles import Identity
from rfconform.formats.table import Table
from rfconform.formats.text import fold
from rfconform.formats.traces.header import AGAIN, SPECTRUM, key_of
from rfconform.formats.traces.points import Block
from rfconform.formats.traces.saved import SavedTrace, trace_mode_of


def recognises(table: Table) -> bool:
    return any(key_of(row).startswith("filetype") for row in table.rows[:10])


def read(table: Table) -> Iterator[SavedTrace]:
    keys = [key_of(row) for row in table.rows]
    if "begin" not in keys or "end" not in keys[keys.index("begin") :]:
        problem = "the data does not lie between BEGIN and END: the file was cut short"
        raise table.error(table.rows[-1], problem, AGAIN)
    begin = keys.index("begin")
    header = "\n".join(",".join(row.cells) for row in table.rows[:begin])

    def stated(name: str) -> str:
        found = re.search(rf"^! *{name}[ ,]+(.*)", header, re.MULTILINE | re.IGNORECASE)
        return found[1] if found else ""

    block = Block(table, table.rows[begin + 1 : keys.index("end", begin)])
    names = stated("DATA(?! UNIT)").split(",")
    if not fold(names[0]).startswith("freq"):
        raise table.error(block.rows[0], "this is not a spectrum: it has no frequencies", SPECTRUM)
    frequency_hz = block.frequency_hz(0, stated("FREQ UNIT") or "Hz")
    instrument = Identity(*map(stated, ("NAME", "MODEL", "SERIAL", "FIRMWARE_VERSION")))
    for column, name in enumerate(names[1:], 1):
        if "blank" in fold(name):
            continue
        if (level_dbm := block.level_dbm(column, stated("DATA UNIT"))) is not None:
            yield SavedTrace(
                frequency_hz,
                level_dbm,
                table.file,
                "Keysight FieldFox CSV",
                number=column,
                instrument=instrument,
                trace_mode=trace_mode_of(name.removeprefix("SA ")),
                transducer_on=bool(stated("CORRECTION")),
            )
