"""What a calibration will do, settled before any instrument is touched."""

import re
import tempfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal

from rfconform.bench.bench_file import FEEDS, MAIN, BenchSetup
from rfconform.commission.analyzer_input import TOP_HZ
from rfconform.commission.receivers import SENSOR_LEAST_DBM, SENSOR_MOST_DBM
from rfconform.errors import InputError
from rfconform.formats.loss import Loss
from rfconform.formats.model import suggest

SENSOR_DEPTH_DB = 20.0  # how far into a filter's stop band a sensor is believed
_USUAL_DBM = -10.0


@dataclass(frozen=True)
class Request:
    path: str = MAIN
    out: Path | None = None
    overwrite: bool = False
    thru: bool = True  # without it, nobody is asked anything
    receiver: Literal["sensor", "analyzer"] | None = None
    level_dbm: float | None = None
    start_hz: float | None = None
    stop_hz: float | None = None
    step_hz: float = 25e6
    valid_days: int = 180


@dataclass(frozen=True)
class Job:
    request: Request
    path: str
    stated: Loss
    generator: str
    sensor: bool
    level_dbm: float
    received_dbm: float  # the most, through the path or the thru
    out: Path

    @property
    def end(self) -> str:
        return "sensor" if self.sensor else "analyzer"


def job_of(setup: BenchSetup, request: Request) -> Job:
    """Raises InputError."""
    path, error = request.path, setup.document.error
    if path not in setup.losses:
        raise error(("paths",), f"no path is named {path!r}", suggest(path, setup.losses))
    generator = "second_generator" if path == FEEDS[1] else "generator"
    if generator not in setup.generators:
        remedy = "add one, or state the loss from a network analyzer's Touchstone file"
        raise InputError(f"calibration needs a {generator}", remedy, setup.document.path)
    if request.receiver == "sensor" and not setup.keys.sensor:
        remedy = "add one, or use --receiver analyzer"
        raise InputError("the bench has no sensor", remedy, setup.document.path)
    if request.stop_hz is not None and request.stop_hz <= (request.start_hz or 0.0):
        raise InputError("the range is empty", "give a frequency above the start", "--stop")
    if request.step_hz * 2e4 < (request.stop_hz or TOP_HZ) - (request.start_hz or 0.0):
        raise InputError("that is over 20,000 points", "widen it, or narrow the range", "--step")

    stated, most_dbm = setup.losses[path], setup.generators[generator].max_level
    least_db, most_db = min(stated.values_db), max(stated.values_db)
    gain_db = max(-least_db, 0.0)
    level_dbm = request.level_dbm
    if level_dbm is None:
        limits_dbm = _USUAL_DBM - gain_db, setup.keys.analyzer.max_input - gain_db, most_dbm
        level_dbm = round(min(each for each in limits_dbm if each is not None) - 0.004, 2)
    suits_sensor = most_db - least_db < SENSOR_DEPTH_DB - 5 and (
        level_dbm - most_db > SENSOR_LEAST_DBM + 5
    )
    sensor = request.receiver == "sensor" or bool(
        not request.receiver and setup.keys.sensor and suits_sensor
    )
    name = re.sub(r"[^\w-]+", "-", path)
    out = (
        request.out or setup.document.file_of(("paths",)).parent / f"loss-{name}-{date.today()}.csv"
    )
    job = Job(request, path, stated, generator, sensor, level_dbm, level_dbm + gain_db, out)
    _refuse_harm(setup, job)
    if out.suffix.lower() not in (".csv", ".txt"):
        raise InputError("a loss file is a CSV table", "end its name in .csv", out)
    refuse_unwritable(out, "name another with --out, or give --overwrite", request.overwrite)
    return job


def _refuse_harm(setup: BenchSetup, job: Job) -> None:
    most_dbm = setup.generators[job.generator].max_level
    if most_dbm is not None and job.level_dbm > most_dbm:
        problem = f"{job.level_dbm:g} dBm is over the {job.generator}'s max_level"
        raise InputError(problem, f"give {most_dbm:g} dBm or less", "--level")
    most_dbm = setup.keys.analyzer.max_input
    if job.sensor and setup.keys.sensor:
        most_dbm = min(SENSOR_MOST_DBM, setup.keys.sensor.max_input)
    if job.received_dbm > most_dbm:
        problem = f"{job.received_dbm:g} dBm could reach the {job.end}, over its {most_dbm:g} dBm"
        allowed_dbm = job.level_dbm - (job.received_dbm - most_dbm)
        raise InputError(problem, f"give {allowed_dbm:g} dBm or less", "--level")


def refuse_unwritable(out: Path, if_there: str, overwrite: bool = False) -> None:
    """Better now than after the measurement."""
    if out.is_dir():
        raise InputError("this is a folder", "name a file with --out", out)
    if out.exists() and not overwrite:
        raise InputError("this file is there already", if_there, out)
    try:
        tempfile.TemporaryFile(dir=out.parent).close()
    except OSError as error:
        problem = f"no file can be written there: {error.strerror}"
        raise InputError(problem, "name another with --out", out) from None
