"""The reports in a run folder."""

from collections.abc import Callable
from pathlib import Path

from rfconform.files import replacing
from rfconform.report.junit import write_junit
from rfconform.report.page import write_page
from rfconform.report.spreadsheet import write_csv
from rfconform.results import Curve, Results


def write_reports(folder: Path, results: Results, curves: Callable[[str], list[Curve]]) -> None:
    """Write junit.xml, report.html and checks.csv. `curves` loads those of one case, by name."""
    with replacing(folder / "junit.xml") as file:
        write_junit(file, results)
    with replacing(folder / "report.html") as file:
        write_page(file, results, curves)
    with replacing(folder / "checks.csv") as file:  # last, for Excel may have it locked
        write_csv(file, results)
