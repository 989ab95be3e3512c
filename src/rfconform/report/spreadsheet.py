"""checks.csv: a row for each check, under the names that results.json gives its fields."""

import csv
import io
import math
import re
from functools import lru_cache
from operator import attrgetter
from typing import BinaryIO

from rfconform.report.text import printable
from rfconform.results import Results

CHECK = (
    *("test", "kind", "clause", "name", "interferer", "interferer_hz", "verdict", "frequency_hz"),
    *("bandwidth_hz", "value", "upper_bound", "limit", "unit", "margin_db", "uncertainty_db"),
    *("start_hz", "stop_hz", "method", "decided_by", "absolute_dbm", "absolute_limit_dbm"),
    *("source", "cause", "reason"),
)
SETTINGS = ("rbw_hz", "detector", "points", "sweep_time_s", "attenuation_db", "route", "loss_db")
FURTHER = ("margin_hz", "uncertainty_hz")  # last, so that no other column moves

_FORMULA = re.compile(r"\s*[-=+@－＝＋＠]")  # Japanese Excel obeys the full-width signs too
_RETYPED = re.compile(r"0\d+|\d{12,}|\d+[eE]\d+|\d+([-/:]\d+)+")  # 007 to 7, 1-2 to a date


def write_csv(file: BinaryIO, results: Results) -> None:
    # Without the byte order mark, Japanese Excel reads the file as CP932.
    stream = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(stream)
    writer.writerow(
        ("simulated", "finished", "device", "serial", "case", *CHECK, *SETTINGS, *FURTHER)
    )
    device = (results.device.get("name"), results.device.get("serial"))
    run = [_cell(field) for field in (results.simulated, results.finished, *device)]
    of_check, of_settings = attrgetter("case", *CHECK), attrgetter(*SETTINGS)
    further = attrgetter(*FURTHER)
    for check in results.checks:
        settings = of_settings(check.settings) if check.settings else (None,) * len(SETTINGS)
        writer.writerow([*run, *map(_cell, of_check(check) + settings + further(check))])
    stream.detach()


@lru_cache(maxsize=4096, typed=True)  # most cells repeat
def _cell(field: str | float | None) -> str:
    if isinstance(field, str):
        text = printable(field)
        return f"'{text}" if _FORMULA.match(text) or _RETYPED.fullmatch(text) else text
    if isinstance(field, bool):
        return str(field).lower()
    return f"{field:.15g}" if field is not None and math.isfinite(field) else ""
