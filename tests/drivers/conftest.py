import pytest

from rfconform_drivers import session
from tests.drivers.peer import Peer


@pytest.fixture
def peer():
    peer = Peer()
    yield peer
    peer.stop()


@pytest.fixture
def impatient(monkeypatch):
    """Give up on an absent instrument sooner."""
    monkeypatch.setattr(session, "CONNECT_S", 0.2)
