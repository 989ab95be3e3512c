"""From a bench file, or a scenario, to identified instruments."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, cast

from rfconform.bench import plugins
from rfconform.bench.bench_file import (
    AnalyzerEntry,
    BenchSetup,
    GeneratorEntry,
    InstrumentEntry,
    read_bench,
)
from rfconform.bench.locks import locked, same_instrument
from rfconform.bench.roles import Connection, Identity, Link, Role
from rfconform.errors import InputError
from rfconform.formats.yaml_file import document_of, load_document
from rfconform.results import InstrumentRecord

Log = Callable[[str], None]


def load_bench(path: Path | str) -> BenchSetup:
    """Read a bench file and its loss files. Touches no instrument. Raises InputError."""
    setup = read_bench(load_document(path))
    seen: dict[str, str] = {}
    for name, entry in instruments_of(setup).items():
        if (other := seen.setdefault(same_instrument(entry.resource), name)) != name:
            problem = f"the {name} has the same resource as the {other}"
            raise setup.document.error((name, "resource"), problem, "give each its own address")
        try:
            if entry.driver:
                plugins.named_driver(entry.driver, _role(name))
        except LookupError as error:
            raise setup.document.error((name, "driver"), *error.args) from None
    return setup


@contextmanager
def simulator(scenario: Path | str | None = None, **options: Any) -> Iterator[Any]:
    """The simulated bench, listening on loopback."""
    with ExitStack() as stack:
        with _as_input_error():
            made = plugins.load("simulators", "default")(scenario or "healthy", **options)
            stack.enter_context(made)
        yield made


def recable_simulator(setup: BenchSetup, through: str | None, to: str, source: str) -> None:
    """One that another process serves. Raises InputError."""
    with _as_input_error():
        served = plugins.load("simulators", "default")
        served.connect_served(setup.keys.dut.model_dump(), through, to, source)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        where = (getattr(error, name, None) for name in ("file", "line"))
        problem, remedy = (
            getattr(error, "problem", str(error)),
            getattr(error, "remedy", "correct it"),
        )
        raise InputError(problem, remedy, *where) from None


def bench_of(simulated: Any) -> BenchSetup:
    """From the bench file that a simulator gives. Nothing further on can tell it from another."""
    return read_bench(document_of(simulated.bench_file(), "bench.yaml"))


def instruments_of(setup: BenchSetup) -> dict[str, InstrumentEntry]:
    """By their keys in the bench file. Generators come first: they may have been left on."""
    keys = setup.keys
    switch = keys.switch if keys.switch and not keys.switch.manual else None
    others = {"analyzer": keys.analyzer, "switch": switch, "sensor": keys.sensor}
    return {**setup.generators, **{name: entry for name, entry in others.items() if entry}}


@contextmanager
def lock_instruments(setup: BenchSetup) -> Iterator[None]:
    """Hold every instrument of the bench against other runs. Raises InputError."""
    with ExitStack() as stack:
        for entry in instruments_of(setup).values():
            stack.enter_context(locked(entry.resource))
        yield


def connect(setup: BenchSetup, name: str, log: Log) -> tuple[Any, Identity, InstrumentRecord]:
    """An instrument's driver, not yet prepared. Raises InstrumentError."""
    entry = instruments_of(setup)[name]
    connection = Connection(
        entry.resource,
        setup.keys.visa_library,
        entry.timeout,
        tuple(entry.setup),
        isinstance(entry, AnalyzerEntry) and entry.allow_dc_coupling,
        entry.patterns if isinstance(entry, GeneratorEntry) else {},
    )
    link: Link = plugins.load("links", "visa")(connection, lambda line: log(f"{name} {line}"))
    try:
        if entry.driver:
            driver_name, driver = plugins.named_driver(entry.driver, _role(name))
        else:
            driver_name, driver = plugins.matching_driver(
                link.identity, _role(name), entry.resource
            )
        dates = (
            day.isoformat() if day else None for day in (entry.calibrated, entry.calibration_due)
        )
        identity = link.identity
        record = InstrumentRecord(
            name,
            identity.maker,
            identity.model,
            identity.serial,
            identity.firmware,
            entry.resource,
            driver_name,
            *dates,
        )
        return driver(link), identity, record
    except BaseException:
        link.close()
        raise


def warnings_of(driver: object) -> list[str]:
    """What a driver cannot vouch for. A lab's own driver need not say."""
    return list(getattr(driver, "warnings", ()))


def _role(name: str) -> Role:
    return cast(Role, name.removeprefix("second_"))
