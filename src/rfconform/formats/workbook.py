"""What an instrument or a spreadsheet program saved, as one text for each sheet."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from rfconform.errors import InputError
from rfconform.formats.text import MAX_TEXT_BYTES, exported_text, read_bytes, shown

# A sweep of 20,001 points with all four S-parameters unpacks to about 9 MB.
MAX_UNPACKED_BYTES = 16_000_000
MAX_CELLS = 1_000_000

_SMALLER = "copy the table alone to a new workbook, or save it as CSV"


class Sheet(NamedTuple):
    name: str  # "" for a text file
    text: str  # a line's number is its row's


def read_sheets(path: Path) -> list[Sheet]:
    data = read_bytes(path, MAX_TEXT_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "this is an .xls workbook, or one with a password"
        raise InputError(problem, "save it as .xlsx with no password, or as CSV", path)
    if not data.startswith(b"PK\x03\x04"):
        return [Sheet("", exported_text(data, path))]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return list(_sheets(data, path))
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever the damage leads to
        problem = "this is not an Excel workbook, or it is damaged"
        raise InputError(problem, "save it again as .xlsx, or as CSV", path) from None


@contextmanager
def naming(sheet: Sheet) -> Iterator[None]:
    """Errors inside the block name the sheet."""
    try:
        yield
    except InputError as error:
        if not sheet.name:
            raise
        problem = f"in the sheet {shown(sheet.name)}, {error.problem}"
        raise InputError(problem, error.remedy, error.file, error.line) from None


def _sheets(data: bytes, path: Path) -> Iterator[Sheet]:
    # zipfile never unpacks more of a member than its stated size.
    unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        problem = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes"
        raise InputError(problem, _SMALLER, path)
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    cells = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for row in sheet.iter_rows(values_only=True):
            if (cells := cells + max(len(row), 1)) > MAX_CELLS:
                problem = f"the workbook spans more than the limit of {MAX_CELLS:,} cells"
                raise InputError(problem, _SMALLER, path)
            typed = [_typed(value) for value in row]
            if any(typed[1:]):
                writer.writerow(typed)
            else:  # Excel puts a whole line in column A if it expected another separator
                text.write("".join(typed) + "\n")
        yield Sheet(sheet.title, text.getvalue())


def _typed(value: object) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat()
    return "" if value is None else " ".join(str(value).split())
