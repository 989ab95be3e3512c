"""Lines and tables for a terminal. Nothing in them is read as markup, and no figure is cut."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from rfconform.report.text import for_console

STYLES = {
    "PASS": "green",
    "FAIL": "bold red",
    "ERROR": "bold magenta",
    "INCONCLUSIVE": "yellow",
    "NOT_APPLICABLE": "dim",
}


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]  # a single cell spans the table
    style: str = ""


def say(console: Console, words: str, style: str = "", indent: int = 0) -> None:
    for line in Text(for_console(words), style).wrap(console, max(20, console.width - 1 - indent)):
        line.rstrip()
        console.print(Text(" " * indent) + line, soft_wrap=True)


def show_table(console: Console, align: str, head: Sequence[str], rows: Sequence[Row]) -> None:
    """`align` has < or > for each column, and * for the one whose words may take a line alone.

    Rich's own tables have no rows that span, and give up figures to make room for words.
    """
    rows = [
        Row([for_console(c) for c in row.cells], row.style) for row in [Row(head, "dim"), *rows]
    ]
    full = [row.cells for row in rows if len(row.cells) > 1]
    widths = [max(map(cell_len, column)) for column in zip(*full, strict=True)]
    loose = align.index("*")
    spare = console.width - 1 - sum(widths)  # a Windows console wraps a full line
    gap = 2 if spare >= 2 * (len(widths) - 1) else 1
    widths[loose] = max(len(head[loose]), widths[loose] + min(0, spare - gap * (len(widths) - 1)))

    def show(cells: Sequence[str], style: str) -> None:
        padded = []
        for cell, width, side in zip(cells, widths, align, strict=False):
            pad = " " * (width - cell_len(cell))
            padded.append(pad + cell if side == ">" else cell + pad)
        console.print(Text((" " * gap).join(padded).rstrip(), style), soft_wrap=True)

    for row in rows:
        cells = list(row.cells)
        if len(cells) == 1:
            say(console, cells[0], row.style)
            continue
        if cell_len(cells[loose]) > widths[loose]:
            show(cells[: loose + 1], row.style)
            cells[: loose + 1] = [""] * (loose + 1)
        show(cells, row.style)
