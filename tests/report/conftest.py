import io

import pytest
from rich.console import Console

from rfconform.report.files import write_reports


@pytest.fixture
def written(tmp_path):
    """Writes a run's reports, and gives their folder."""

    def write(results, curves=lambda case: []):
        write_reports(tmp_path, results, curves)
        return tmp_path

    return write


@pytest.fixture
def shown():
    """What a function prints on a console of 80 columns."""

    def show(function, subject, terminal=False, **options):
        stream = io.StringIO()
        function(subject, Console(file=stream, width=80, force_terminal=terminal), **options)
        return stream.getvalue()

    return show
