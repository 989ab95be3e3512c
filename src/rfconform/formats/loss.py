"""The loss of a path against frequency: a number, a table, a file, or several in series."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rfconform.errors import InputError, problem_and_remedy
from rfconform.formats.loss_table import read_expiry, read_tables, write_loss
from rfconform.formats.text import plain, shown
from rfconform.formats.touchstone import is_touchstone, read_touchstone
from rfconform.formats.units import MAX_DB, format_hz, parse_db, parse_hz
from rfconform.formats.workbook import read_sheets
from rfconform.messages import formats as messages

__all__ = ["Loss", "in_series", "read_loss", "write_loss"]

_FORMS = "write 40 dB, a table such as {9 kHz: 40.0 dB, 13 GHz: 43.5 dB}, or a file's path"
_FILE_NAME = re.compile(r"[/\\]|\.[A-Za-z][A-Za-z0-9]*\Z")


@dataclass(frozen=True)
class Loss:
    """Positive for an attenuator. Two losses are equal if their values are, whatever the source."""

    knots_hz: tuple[float, ...]  # ascending; empty for a flat loss
    values_db: tuple[float, ...]  # one for each knot, or the flat loss alone
    files: tuple[Path, ...] = field(default=(), compare=False)
    expires: date | None = field(default=None, compare=False)
    sources: tuple[str, ...] = field(default=(), compare=False)  # such as coupler.s3p#S31

    @property
    def low_hz(self) -> float:
        return self.knots_hz[0] if self.knots_hz else 0.0

    @property
    def high_hz(self) -> float:
        return self.knots_hz[-1] if self.knots_hz else math.inf

    @property
    def description(self) -> str:
        if not self.knots_hz:
            return f"{self.values_db[0]:g} dB"
        least, most = (f"{round(pick(self.values_db), 1) + 0.0:.1f}" for pick in (min, max))
        values = least if least == most else f"{least} to {most}"
        text = messages.LOSS_FROM_FILES if self.sources else messages.LOSS
        low, high = format_hz(self.low_hz), format_hz(self.high_hz)
        return text(values=values, low=low, high=high, files=", ".join(self.sources))

    def at(self, frequency_hz: ArrayLike) -> NDArray[np.float64]:
        """In dB, linear between the knots. NaN outside them: a loss is never extrapolated."""
        frequency = np.asarray(frequency_hz, dtype=np.float64)
        if not self.knots_hz:
            return np.full(frequency.shape, self.values_db[0])
        return np.asarray(np.interp(frequency, self.knots_hz, self.values_db, np.nan, np.nan))

    def table(self) -> str | dict[str, str]:
        """Plain data from which `read_loss` gives exactly this loss again."""
        if not self.knots_hz:
            return f"{self.values_db[0]!r} dB"
        pairs = zip(self.knots_hz, self.values_db, strict=True)
        return {f"{knot_hz!r} Hz": f"{value_db!r} dB" for knot_hz, value_db in pairs}


def read_loss(value: object, folder: Path) -> Loss:
    """The loss that a bench file states. A path is relative to `folder`.

    A file's fault is an InputError that names that file; an inline value's is a ValueError.
    """
    if isinstance(value, Mapping):
        return _tabulated([(parse_hz(key), parse_db(item)) for key, item in value.items()])
    if isinstance(value, list | tuple):
        return in_series([read_loss(part, folder) for part in value])
    if isinstance(value, Path):
        return _from_file(folder / value)
    try:
        return _loss((), [parse_db(value)])
    except ValueError:
        if not isinstance(value, str) or re.match(r"[-+]?[.,0-9]+( ?db\S*)?\Z", plain(value), re.I):
            raise
    file, *names = _file_and_names(value, folder)
    if not _FILE_NAME.search(file) and not _exists(folder / file):
        raise ValueError(f"{shown(value)} is neither a loss nor a file. Remedy: {_FORMS}")
    return _from_file(folder / file, names)


def _file_and_names(value: str, folder: Path) -> list[str]:
    """coupler.s3p#S31 names a part of a file. The file's own name may hold a # too."""
    parts = value.split("#")
    for count in range(len(parts), 0, -1):
        if _exists(folder / (file := "#".join(parts[:count]).replace("\\", "/"))):
            return [file, *parts[count:]]
    return [re.sub(r"(\.[A-Za-z]\w*)#.*", r"\1", value.replace("\\", "/"))]


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _from_file(path: Path, names: Sequence[str] = ()) -> Loss:
    sheets = read_sheets(path)
    if is_touchstone(text := "".join(sheet.text for sheet in sheets[:1]), path):
        points, expires = read_touchstone(text, path, names), read_expiry(text, path)
    else:
        points, expires = read_tables(sheets, path, names)
    try:
        loss = _tabulated(points)
    except ValueError as error:
        problem, remedy = problem_and_remedy(error)
        raise InputError(problem, remedy, path) from None
    source = "#".join([path.name, *names])
    return Loss(loss.knots_hz, loss.values_db, (path,), expires, (source,))


def _tabulated(points: Sequence[tuple[float, float]]) -> Loss:
    values_db: dict[float, float] = {}
    for frequency_hz, value_db in points:
        knot_hz = round(frequency_hz, 3) + 0.0  # 2.14 * 1e9 must cover 2140 MHz
        if not 0 <= knot_hz < 1e15:
            raise ValueError(f"{format_hz(knot_hz)} is no frequency. Remedy: correct that point")
        if values_db.setdefault(knot_hz, value_db) != value_db:
            raise ValueError(f"{format_hz(knot_hz)} is given twice. Remedy: remove one of them")
    if len(values_db) < 2:
        raise ValueError(
            "a loss table needs two frequencies or more. "
            "Remedy: give both ends of the range, or one loss for all frequencies, such as 40 dB"
        )
    knots_hz = sorted(values_db)
    return _loss(knots_hz, [values_db[knot_hz] for knot_hz in knots_hz])


def in_series(parts: list[Loss]) -> Loss:
    if not parts:
        raise ValueError(f"the list of losses is empty. Remedy: {_FORMS}")
    low_hz, high_hz = max(part.low_hz for part in parts), min(part.high_hz for part in parts)
    if low_hz >= high_hz:
        raise ValueError(
            "the losses in series have no range in common. "
            "Remedy: give each part's loss over the whole range that the path is used for"
        )
    knots_hz = sorted(
        {knot for part in parts for knot in part.knots_hz if low_hz <= knot <= high_hz}
    )
    total = _loss(knots_hz, np.sum([part.at(knots_hz or [0.0]) for part in parts], axis=0).tolist())
    files = tuple(file for part in parts for file in part.files)
    expires = min((part.expires for part in parts if part.expires), default=None)
    sources = tuple(source for part in parts for source in part.sources)
    return Loss(total.knots_hz, total.values_db, files, expires, sources)


def _loss(knots_hz: Sequence[float], values_db: Sequence[float]) -> Loss:
    if not all(abs(value_db) <= MAX_DB for value_db in values_db):
        raise ValueError(f"the loss is beyond {MAX_DB} dB. Remedy: check the values and their unit")
    return Loss(tuple(knots_hz), tuple(round(value_db, 9) + 0.0 for value_db in values_db))
