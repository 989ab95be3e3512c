import subprocess
import sys

import pytest

from rfconform.report import text
from tests.report.runs import by_the_absolute_limit, check, undecided


def test_a_failure_is_described_in_one_line():
    failed = check(
        case="low",
        test="intermod",
        kind="spurious",
        interferer="two_tone",
        interferer_hz=2152.5e6,
        verdict="FAIL",
        value=-50.5,
        margin_db=-1.5,
    )
    assert text.describe(failed) == (
        "FAIL [low] 5.1 Spurious 2010-2025 MHz, two-tone interferer at 2152.5 MHz: "
        "-50.50 dBm at 2017.5 MHz, limit -52.00 dBm, margin -1.50 dB"
    )


@pytest.mark.parametrize(
    ("made", "words"),
    [
        (check(upper_bound=True), "<=-57.25 dBm at 2017.5 MHz, limit -52.00 dBm, margin >=+5.25"),
        (check(margin_db=-0.0004), "margin -0.0004 dB"),
        (check(margin_db=0.0), "margin +0.00 dB"),
        (check(frequency_hz=9500.0), "at 9.5 kHz"),
        (check(unit="Hz", value=18.9e6, limit=20e6), "18.900 MHz at 2017.5 MHz, limit 20.000 MHz"),
        (check(unit="ms", value=10.0002, frequency_hz=None), ": 10.0002 ms, limit"),
        (check(source="regulations"), "from the regulations, not the notice"),
        (check(source="lab"), "the lab's own limit"),
        (
            by_the_absolute_limit(),
            "-18.25 dBm at 2017.5 MHz, limit -13.00 dBm, margin +5.25 dB, "
            "by the absolute limit, not the ratio (-41.50 dBc / -44.20 dBc)",
        ),
        (undecided(check(), reason="Noisy.\nAdd a filter."), "-52.00 dBm; Noisy. Add a filter."),
        (check(case="\x1b[2J\u202e"), r"[\x1b[2J\u202e]"),
    ],
)
def test_the_description_holds(made, words):
    assert words in text.describe(made)


def test_describing_and_comparing_import_nothing_heavy():
    code = "import sys, rfconform.report.compare; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rfconform.report.text" in loaded
    assert not {"rich", "jinja2", "numpy"} & set(loaded)
