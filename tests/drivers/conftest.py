import re

import pytest

from rfconform_drivers import session
from rfconform_sim.scpi.instrument import Instrument
from rfconform_sim.scpi.syntax import ScpiError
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


@pytest.fixture
def lacking(monkeypatch):
    """Make every instrument refuse the headers, with `?` for a query, that fit a pattern."""
    find = Instrument._find

    def lack(pattern, code=-113):
        def find_or_refuse(self, header, is_query):
            if re.fullmatch(pattern, header + "?" * is_query):
                raise ScpiError(code, header)
            return find(self, header, is_query)

        monkeypatch.setattr(Instrument, "_find", find_or_refuse)

    return lack
