"""The ways in which people save one text, and the settings of the property tests."""

import csv
import io
import re

import openpyxl
from hypothesis import HealthCheck, settings

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"]
LINE_ENDS = ["\n", "\r\n", "\r"]


def save(path, text, encoding="utf-8", line_end="\n"):
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    return path


def rows_of(text):
    """As a spreadsheet opens it: what looks like a number becomes one."""
    rows = csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ",")
    number = re.compile(r" *[-+]?\d+([.,]\d+)?(E[-+]\d+)? *", re.IGNORECASE)
    return [[float(c.replace(",", ".")) if number.fullmatch(c) else c for c in row] for row in rows]


def save_workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def damaged(text, rng, pieces):
    """`text` after a few cuts, insertions and repeated lines."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        lines = text.split("\n")
        line = rng.randrange(len(lines))
        text = rng.choice(
            [
                text[:at] + rng.choice(pieces) + text[at:],
                text[:at] + rng.choice(pieces) + text[at + rng.randint(1, 6) :],
                text[:at] + text[at + rng.randint(1, 12) :],
                text[:at],
                "\n".join(lines[:line] + lines[line + 1 :]),
                "\n".join([*lines[:line], rng.choice(lines), *lines[line:]]),
            ]
        )
    return text
