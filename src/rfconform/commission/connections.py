"""One instrument at a time, so that one that fails does not hide the others."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from rfconform.bench.bench_file import BenchSetup
from rfconform.bench.opening import Log, connect, instruments_of, warnings_of
from rfconform.bench.roles import InstrumentError
from rfconform.results import InstrumentRecord


@dataclass
class InstrumentStatus:
    name: str  # its key in the bench file
    resource: str
    record: InstrumentRecord | None = None
    simulated: bool = False
    problem: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def identity(self) -> str:
        if not (it := self.record):
            return "not identified"
        return f"{it.maker} {it.model}{' [SIMULATED]' * self.simulated}"

    @property
    def details(self) -> list[str]:
        if not (it := self.record):
            return [self.resource]
        return [f"serial {it.serial}, firmware {it.firmware}", f"{it.resource}, driver {it.driver}"]

    @contextlib.contextmanager
    def driver(self, setup: BenchSetup, log: Log) -> Iterator[Any]:
        """Connected and not yet prepared. Raises InstrumentError."""
        driver, identity, self.record = connect(setup, self.name, log)
        self.simulated = identity.simulated
        try:
            yield driver
        finally:
            with contextlib.suppress(Exception):
                driver.close()
            self.warnings += warnings_of(driver)


def instrument_statuses(setup: BenchSetup) -> list[InstrumentStatus]:
    return [InstrumentStatus(name, entry.resource) for name, entry in instruments_of(setup).items()]


def with_keys(setup: BenchSetup, **keys: Any) -> BenchSetup:
    """The same bench, less what a job must leave alone."""
    return replace(setup, keys=setup.keys.model_copy(update=keys))


def in_words(error: Exception) -> str:
    """A lab's own driver may raise anything."""
    return str(error) if isinstance(error, InstrumentError) else f"Unexpected {error!r}."
