import pytest

from rfconform_sim import Simulator
from tests.testing.lab import Lab


@pytest.fixture
def lab(tmp_path, tmp_path_factory, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path_factory.mktemp("tmp")))  # a dead worker leaves files
    return Lab(tmp_path, capsys)


@pytest.fixture
def sim():
    with Simulator() as simulator:
        yield simulator
