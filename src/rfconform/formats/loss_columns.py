"""Which column of which table holds the loss. Where several could, the user names one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rfconform.errors import InputError
from rfconform.formats.sections import Y_UNIT, Section, sections_of
from rfconform.formats.table import read_table
from rfconform.formats.text import fold, shown
from rfconform.formats.workbook import Sheet, naming

HEADINGS = "head the columns with their units, such as Frequency (MHz), Loss (dB)"
# A data sheet's dB per 100 m is not the loss of the cable at hand.
DB = re.compile(r"(?<![a-z])(db(?![a-zμ]| ?/|[ _]per)|log ?mag|logm|mlog)")
LOSS = re.compile(r"loss|atten|(?<![a-z])(il|att)(?![a-z])|損失|減衰|ロス")
GAIN = re.compile("gain|利得|ゲイン")
IMAGINARY = re.compile(r"(?<![a-z])im(ag(inary)?)?(?![a-z])")
_PARAMETER = re.compile(r"(?<![a-z])s[(\[]?(?:port ?)?([1-4])(?:, ?)?(?:port ?)?([1-4])(?!\d)")
_TRANSMISSION = re.compile("transmission|通過|伝送")
_SOMETHING_ELSE = re.compile(
    "return|(?<![a-z])rl(?![a-z])|reflection|uncert|phase|deg|antenna.?factor"
    "|反射|リターン|不確か|位相|アンテナ係数"
)
_ALSO_A_LOSS = re.compile(r"total|coupling|(?<![a-z])(sum|pad)(?![a-z])|合計|結合")
# These are never in dB, so "IM filter (dB)" and "Delay line (dB)" are still losses.
_OTHER_FORMAT = re.compile(
    rf"swr|delay|smith|(?<![a-z])(ang|angle|arg)(?![a-z])|{IMAGINARY.pattern}"
)
_MOST_LISTED = 12


@dataclass(frozen=True)
class Column:
    sheet: Sheet
    section: Section
    index: int
    label: str  # its folded heading, with what the header says about it
    names: tuple[str, str, str]  # its sheet's, its table's and its own

    @property
    def parameter(self) -> str:
        found = _PARAMETER.search(self.label)
        return f"S{found[1]}{found[2]}" if found else ""

    @property
    def is_transmission(self) -> bool:
        return bool(self.parameter or _TRANSMISSION.search(self.label))

    @property
    def in_db(self) -> bool:
        return bool(DB.search(self.section.cell_unit(self.index) or self.label))

    def answers_to(self, name: str) -> bool:
        others = self.parameter, self.section.heading(self.index), f"column {self.index + 1}"
        return fold(name) in filter(None, map(fold, (*self.names, *others)))


def columns_of(sheets: Sequence[Sheet], path: Path, names: Sequence[str]) -> list[Column]:
    """Those that may be the loss that is meant: at least one, or else an InputError."""
    sheets = [sheet for sheet in sheets if fold(sheet.name) in map(fold, names)] or sheets
    tables = []
    for sheet in sheets:
        with naming(sheet):
            sections = sections_of(read_table(sheet.text, path))
        tables += [(sheet, section, number) for number, section in enumerate(sections, 1)]
    if not tables:
        problem = "the file holds no rows of frequency and loss"
        raise InputError(problem, f"put one frequency and its loss on each row; {HEADINGS}", path)
    tables = [table for table in tables if len(table[1].rows) > 1] or tables
    found = [column for table in tables for column in _columns(*table)]
    if not found:
        sheet, section, _ = tables[0]
        with naming(sheet):
            problem = "no column holds a loss or a transmission, such as S21"
            raise section.table.error(section.rows[0], problem, HEADINGS)
    named = [column for column in found if all(map(column.answers_to, names))]
    if not named:
        problem = f"the file has no loss named {shown('#'.join(names))}"
        raise InputError(problem, choices(found, path), path)
    return [column for column in named if not any(_outranks(other, column) for other in named)]


def choices(columns: Sequence[Column], path: Path, names: Sequence[str] = ()) -> str:
    """The remedy that lists them, each by the names that tell it from the others."""
    telling = [n for n in range(3) if len({column.names[n] for column in columns}) > 1]
    listed = ["#".join([path.name, *names, *(c.names[n] for n in telling)]) for c in columns]
    more = ", and so on" if len(listed) > _MOST_LISTED else ""
    return f"write {' or '.join(listed[:_MOST_LISTED])}{more}"


def _columns(sheet: Sheet, section: Section, number: int) -> Iterator[Column]:
    bracketed = [
        row.cells[0][1:-1] for row in section.titles if re.match(r"\[.+\]\Z", row.cells[0])
    ]
    title = section.own.text("tracename") or "".join(bracketed[-1:])
    columns = []
    for index in section.columns:
        if index in section.frequency_columns or _is_padding(section, index):
            continue
        label = _label(section, index)
        column = Column(sheet, section, index, label, (sheet.name, "", ""))
        reflection = column.parameter and column.parameter[1] == column.parameter[2]
        other_format = _OTHER_FORMAT.search(label) and not column.in_db
        if not (reflection or other_format or _SOMETHING_ELSE.search(label)):
            columns.append(column)
    options = [_own_names(column) for column in columns]
    for column, own in zip(columns, options, strict=True):
        name = next(name for name in own if sum(name in other for other in options) == 1)
        yield replace(column, names=(sheet.name, title or f"table {number}", name))


def _label(section: Section, index: int) -> str:
    """The header speaks only where the heading is silent."""
    label, header = section.heading(index), section.header
    if not any(word.search(label) for word in (_PARAMETER, LOSS, GAIN)):
        measured = fold(header.text("meastype", "measurement", "parameter"))
        label += f" {measured}" if _PARAMETER.fullmatch(measured) else ""
    if not DB.search(label) and not re.search(r"[(\[]", label):
        label += " " + fold(f"{header.text('format')} {header.text(*Y_UNIT, 'unit')}")
    return label


def _own_names(column: Column) -> list[str]:
    heading = "".join(column.section.headings[column.index : column.index + 1])
    bare = re.sub(r" ?[(\[/]?(?<![a-z])db[)\]]?\Z", "", heading, flags=re.I)
    names = column.parameter, bare, heading, f"column {column.index + 1}"
    return [name for name in names if name and "#" not in name]


def _is_padding(section: Section, index: int) -> bool:
    """Some network analyzers write two columns for every format, the second all zeros."""
    repeated = section.heading(index) and section.heading(index) == section.heading(index - 1)
    return bool(repeated) and not any(
        re.match(r"[-+0.,]*[1-9]", r.cell(index)) for r in section.rows
    )


def _outranks(one: Column, other: Column) -> bool:
    """Whether `one` is plainly the better choice. Nothing outranks a loss on another sheet."""
    if one.sheet is not other.sheet:
        return False
    if (one.parameter, other.parameter) == ("S21", "S12"):
        return True
    if one.section is not other.section:
        return False
    if one.parameter and one.parameter == other.parameter:
        return one.in_db and not other.in_db
    if other.in_db and _ALSO_A_LOSS.search(other.label):
        return False  # beside a cable's loss, it may be the one that is meant
    return _rank(one) > _rank(other)


def _rank(column: Column) -> int:
    named = column.is_transmission or LOSS.search(column.label) or GAIN.search(column.label)
    return 2 if named else column.in_db
