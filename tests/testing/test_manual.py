"""The examples in docs/ci.md. Those with workers are as in test_workers.py."""

import re
import shlex
from pathlib import Path

import pytest

from tests.testing.lab import CAMPAIGN

PAGE = (Path(__file__).parents[2] / "docs" / "ci.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("line", "".join(blocks("sh")).splitlines())
def test_commands(lab, line):
    lab.plan(**{**CAMPAIGN, "campaign": {"bands": ["n1"], "bandwidths": ["20 MHz"]}})
    program, *args = shlex.split(line)
    if program == "rfconform":
        assert lab.rfconform(*args) == 0
        assert (lab.path / "results" / "junit.xml").is_file()
    elif "-n" in args:
        assert len(lab.pytest(*args, "--co").collected) == 2
    else:
        session = lab.pytest(*args)
        assert (session.status, set(session.outcomes)) == (0, {"passed"})


def test_the_fixture_example(lab):
    (example,) = blocks("python")
    assert lab.pytest(lab.own_tests(example), "--rf-sim").outcomes == {"passed": 1}
