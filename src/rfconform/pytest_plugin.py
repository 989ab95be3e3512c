"""The pytest plug-in's flags. Every pytest loads this, so the rest waits in `rfconform.testing`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from rfconform.testing import RfBench


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("rfconform", "RF conformance plans").addoption
    add(
        "--rf-sim",
        nargs="?",
        const="healthy",
        metavar="=SCENARIO",
        help="Run plans on the simulated bench. Name a scenario with --rf-sim=SCENARIO.",
    )
    add(
        "--rf-bench",
        action="append",
        default=[],
        metavar="FILE",
        help="Run plans on this bench. With pytest-xdist, give one for each worker.",
    )
    add("--rf-fast", action="store_true", help="Assume that emissions are steady.")
    add("--rf-out", metavar="DIR", help="For the run folders. Default: a new one under runs.")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: Any, args: list[str]
) -> None:
    """In `--rf-sim testplans/`, the path is no scenario."""
    if "--rf-sim" in args:
        args[:] = ["--rf-sim=healthy" if arg == "--rf-sim" else arg for arg in args]
        early_config.known_args_namespace.file_or_dir = parser.parse_known_args(args).file_or_dir


@pytest.hookimpl(optionalhook=True, tryfirst=True)
def pytest_xdist_auto_num_workers(config: pytest.Config) -> int | None:
    return len(config.option.rf_bench) or None


def pytest_configure(config: pytest.Config) -> None:
    sim, benches = config.option.rf_sim, config.option.rf_bench
    if sim == "" or (sim and benches):
        raise pytest.UsageError(
            "it is not clear which bench is meant\n"
            "  Remedy: give either --rf-bench=FILE, or --rf-sim or --rf-sim=SCENARIO"
        )
    if sim or benches:
        from rfconform.testing import session

        config.pluginmanager.register(session)


@pytest.fixture
def rf_bench(request: pytest.FixtureRequest) -> Iterator["RfBench"]:
    """The open bench: analyzer, generators, sensor and dut. RF is off before and after the test."""
    worker = request.config.pluginmanager.get_plugin("rfconform-worker")
    if worker is None:
        pytest.skip("needs --rf-sim or --rf-bench=FILE")
    with worker.rf_bench() as bench:
        yield bench
