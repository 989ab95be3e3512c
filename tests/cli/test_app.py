from importlib.metadata import version

import pytest

from rfconform.cli import main
from rfconform.plan import load
from tests.test_surface import commands


@pytest.mark.parametrize("name", commands())
def test_every_help_has_an_example_of_its_own_command(name, rfconform):
    status, out, _ = rfconform(*name.split(), "--help")
    assert (status, f"Example: rfconform {name}" in " ".join(out.split())) == (0, True)


def test_version(rfconform):
    assert rfconform("--version")[:2] == (0, f"rfconform {version('rfconform')}\n")


@pytest.mark.parametrize("error", [ZeroDivisionError(), PermissionError()])
def test_a_fault_of_our_own_never_reads_as_pass_or_fail(error, monkeypatch):
    def broken(_):
        raise error

    monkeypatch.setattr(load, "load_plan", broken)
    with pytest.raises(SystemExit, match="3"):
        main(["limits", "demo"])
