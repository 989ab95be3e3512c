from contextlib import ExitStack

import pytest

from rfconform_sim import Simulator
from tests.sim.wire import Lab


@pytest.fixture
def lab():
    """Starts a simulator, and stops it and its clients after the test."""
    with ExitStack() as stack:
        yield lambda *args, **kwargs: Lab(stack.enter_context(Simulator(*args, **kwargs)), stack)
