"""An instrument's fault makes one step invalid. An instrument that is gone ends the run."""

import contextlib
from collections.abc import Iterator

from rfconform.bench.rf_control import TransmitterError
from rfconform.bench.roles import InstrumentError, LinkError
from rfconform.problems import Problem, Unmeasured
from rfconform.results import Cause


@contextlib.contextmanager
def reported_as(cause: Cause, *survivable: type[InstrumentError]) -> Iterator[None]:
    try:
        yield
    except TransmitterError as error:
        raise Unmeasured(Problem("transmitter", str(error))) from None
    except InstrumentError as error:
        if isinstance(error, LinkError) and not isinstance(error, survivable):
            raise
        raise Unmeasured(Problem(cause, str(error))) from None
