"""The drivers' contract on a lab's own instruments, and one file that tells how it went."""

import platform
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from rfconform.bench import plugins
from rfconform.bench.bench_file import BenchSetup, DutEntry
from rfconform.bench.manual import Ask
from rfconform.bench.opening import lock_instruments
from rfconform.bench.rf_control import Bench
from rfconform.bench.roles import Analyzer, Generator, LinkError, Unsupported
from rfconform.commission.analyzer_input import refuse_stray_signal
from rfconform.commission.calibration_job import refuse_unwritable
from rfconform.commission.capture_trial import trial_capture
from rfconform.commission.connections import (
    InstrumentStatus,
    in_words,
    instrument_statuses,
    with_keys,
)
from rfconform.commission.loopback import LEVEL_DBM, Loopback
from rfconform.errors import InputError
from rfconform.files import replacing
from rfconform.report.text import printable
from rfconform.run.signals import Signals, Stopped

_PACKAGES = ("rfconform", "pyvisa", "pyvisa-py", "numpy")


@dataclass(frozen=True)
class Finding:
    part: str  # an instrument, or the loopback
    name: str
    passed: bool | None  # None: not tried
    detail: str

    @property
    def mark(self) -> str:
        return {True: "ok", False: "FAILED", None: "skipped"}[self.passed]


@dataclass
class Selftest:
    setup: BenchSetup
    out: Path
    instruments: list[InstrumentStatus]
    on_finding: Callable[[Finding], None]
    findings: list[Finding] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    left_on: list[str] = field(default_factory=list)
    signal: int | None = None
    began_s: float = field(default_factory=time.monotonic)

    @property
    def failed(self) -> int:
        return sum(finding.passed is False for finding in self.findings)

    @property
    def exit_status(self) -> int:
        return 128 + self.signal if self.signal else 3 if self.failed else 0

    @property
    def summary(self) -> str:
        marks = [finding.mark for finding in self.findings]
        counts = (f"{marks.count(mark)} {mark.lower()}" for mark in ("ok", "FAILED", "skipped"))
        simulated = any(instrument.simulated for instrument in self.instruments)
        return f"{', '.join(counts)}.{' The bench is SIMULATED.' * simulated}"

    def log(self, line: str) -> None:
        self.lines.append(f"{time.monotonic() - self.began_s:9.3f} {line}")

    def found(self, part: str, name: str, passed: bool | None, detail: str) -> None:
        self.findings.append(finding := Finding(part, name, passed, detail))
        self.log(f"== {finding.mark}: {part}, {name}")
        self.on_finding(finding)


def selftest(
    setup: BenchSetup,
    ask: Ask,
    *,
    out: Path | None = None,
    loopback: bool = False,
    loss_db: float = 0.0,
    on_finding: Callable[[Finding], None] = lambda _: None,
) -> Selftest:
    """Raises InputError, with nothing touched. Every other ending is in the file."""
    if loopback and not setup.keys.generator:
        remedy = "add one, or leave out --loopback"
        raise InputError("the loopback needs a generator", remedy, setup.document.path)
    out = out or Path(f"rfconform-selftest-{datetime.now():%Y%m%d-%H%M%S}.txt")
    refuse_unwritable(out, "name another with --out")
    setup = with_keys(setup, dut=DutEntry())  # no transmitter is there to control
    test = Selftest(setup, out, instrument_statuses(setup), on_finding)
    with lock_instruments(setup), Signals().caught() as signals:
        bench = Bench(setup, ask)
        try:
            with signals.interruptible():
                quiet = _contracts(test, ask, loopback)
                if loopback and quiet:
                    _loop_back(test, bench, loss_db)
                elif loopback:
                    test.found("loopback", "all", None, "A signal may be at the analyzer's input.")
        except Stopped as error:
            test.found("selftest", "the self-test finishes", False, f"It was stopped by {error}.")
        except Exception as error:
            test.found("selftest", "the self-test finishes", False, in_words(error))
        finally:
            test.left_on += bench.shut_down()
        for source in test.left_on:
            test.found("selftest", "RF is off at the end", False, source)
        test.signal = signals.received
        with replacing(out) as file:
            file.write(_text(test).encode("utf-8", "backslashreplace"))
    return test


def _contracts(test: Selftest, ask: Ask, loopback: bool) -> bool:
    """With no RF. Generators come first, so they are off while the person is at the cables."""
    quiet = False
    for instrument in test.instruments:
        name, stage = instrument.name, "the instrument answers *IDN?"
        if name == "analyzer":
            if test.left_on:  # nobody is sent to the cables, and no attenuator is lowered
                return False
            cabling = "Cable the generator straight to" if loopback else "Terminate"
            ask(f"Switch the transmitter OFF, and disconnect it.\n{cabling} the analyzer's input.")
        try:
            with instrument.driver(test.setup, test.log) as driver:
                test.found(name, stage, True, instrument.identity)
                if name in test.setup.generators:
                    _switch_off(test, name, driver)
                if name == "analyzer":
                    stage = "the driver can set up the instrument"
                    driver.prepare()
                    stage = "no signal at the input"
                    refuse_stray_signal(driver)
                    test.found(name, stage, True, "None was found with 60 or 30 dB of attenuation.")
                    quiet = True
                if name == "switch" and not quiet:  # the lab's set-up commands might move it
                    test.found(name, "the driver checks can run", None, "RF may be on")
                else:
                    stage = "the driver checks can run"
                    _contract(test, name, driver, rf_on=False)
        except Exception as error:
            test.found(name, stage, False, in_words(error))
        for sentence in instrument.warnings:
            test.found(name, "a point that you must check yourself", None, sentence)
    return quiet


def _switch_off(test: Selftest, name: str, generator: Generator) -> None:
    try:
        generator.off()
    except Exception as error:
        test.left_on.append(f"{name}: {in_words(error)}")


def _contract(test: Selftest, part: str, driver: Any, *, rf_on: bool) -> None:
    done = {finding.name for finding in test.findings if finding.part == "generator" and rf_on}
    for each in plugins.load("contracts", "default")(driver, rf_on=rf_on):
        if each.name not in done or not each.passed:
            test.found(part, each.name, each.passed, each.detail)
    if part == "analyzer":
        test.found(part, "an I/Q capture of a run's size arrives", *_capture(driver))


def _capture(analyzer: Analyzer) -> tuple[bool | None, str]:
    try:
        capture = trial_capture(analyzer)
    except Exception as error:
        return None if isinstance(error, Unsupported) else False, in_words(error)
    return True, f"It has {len(capture.samples)} samples at {capture.sample_rate_hz / 1e6:g} MS/s."


def _loop_back(test: Selftest, bench: Bench, loss_db: float) -> None:
    keys, entry = test.setup.keys, test.setup.generators["generator"]
    limits_dbm = LEVEL_DBM, keys.analyzer.max_input, entry.max_level
    level_dbm = min(each for each in limits_dbm if each is not None)
    bench.open({"generator", "analyzer"}, test.log)
    generator = bench.generators[0]
    if level_dbm >= -60:  # the contract's own level
        _contract(test, "loopback", generator, rf_on=True)
    loopback = Loopback(generator, bench.analyzer, level_dbm, loss_db, entry.patterns)
    for name, check in loopback.checks().items():
        try:
            passed, detail = check()
        except LinkError:
            raise
        except Exception as error:
            passed, detail = False, in_words(error)
        test.found("loopback", name, passed, detail)


def _text(test: Selftest) -> str:
    lines = [
        f"rfconform bench selftest, {datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}",
        test.summary,
        "",
        "== Software",
        ", ".join(f"{package} {version(package)}" for package in _PACKAGES),
        f"Python {sys.version.split()[0]} on {platform.platform()}",
        f"VISA library: {test.setup.keys.visa_library}",
        "",
        "== Instruments",
    ]
    lines += [f"{it.name}: {', '.join([it.identity, *it.details])}" for it in test.instruments]
    lines += ["", "== Findings"]
    lines += [f"{it.mark:7} {it.part}, {it.name}: {it.detail}" for it in test.findings]
    lines += ["", "== SCPI log, in seconds from the start", *test.lines]
    return "".join(f"{printable(line)}\n" for line in lines)
