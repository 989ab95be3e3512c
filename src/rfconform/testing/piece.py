"""One test's run folder, as plain data that reaches the controller from any machine."""

import base64
import io
import zipfile
from pathlib import Path
from typing import TypedDict

from rfconform.results import TestName

ATTRIBUTE = "rfconform_piece"  # of a test's report
_REPORTS = {"report.html", "checks.csv", "junit.xml"}  # made again, for the whole plan


class Piece(TypedDict):
    plan: str  # the name of the plan's run folder
    case: str
    test: TestName
    bench: int  # which --rf-bench, from 0
    files: str


def packed(folder: Path) -> str:
    """As text, since other plug-ins write reports out as JSON."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and path.name not in _REPORTS:
                archive.write(path, path.relative_to(folder).as_posix())
    return base64.b64encode(data.getvalue()).decode("ascii")


def unpack(files: str, folder: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(files))) as archive:
        archive.extractall(folder)
