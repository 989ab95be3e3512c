"""A path's loss, measured with the generator, and written as a dated loss file."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

import numpy as np

from rfconform.api import open_bench
from rfconform.bench.bench_file import FEEDS, MAIN, SENSOR, BenchSetup, DutEntry
from rfconform.bench.manual import Ask
from rfconform.bench.rf_control import Bench
from rfconform.bench.roles import Floats, Generator, InstrumentError, Signal
from rfconform.commission.analyzer_input import NOTICE_HZ, TOP_HZ
from rfconform.commission.calibration_job import SENSOR_DEPTH_DB, Job, Request, job_of
from rfconform.commission.connections import with_keys
from rfconform.commission.frequency_grid import first_grid, refined
from rfconform.commission.receivers import AnalyzerReceiver, Reading, Receiver, SensorReceiver
from rfconform.emissions.window_power import Flags
from rfconform.formats.loss import write_loss
from rfconform.formats.units import format_hz, format_span

BLOCKED_DB = 200.0  # so much that no run measures through it
_LEAST_BLOCKED_DB = 70.0  # behind this, no carrier can trouble the analyzer
_MOST_THRU_DB = 6.0
_MOST_UNCHECKED_DB = 1.0  # with no thru: over what two instruments' level errors usually add to
_OR_ANALYZER = ", or use --receiver analyzer"  # it reads lower levels than a sensor


@dataclass(frozen=True)
class Calibrated:
    job: Job
    frequency_hz: Floats
    loss_db: Floats
    notes: list[str]  # as in the file
    whole: bool  # nothing that the instruments reach was left out or left in doubt
    bench_line: str
    warning: str | None = None  # also in the file

    @property
    def uncovered(self) -> list[str]:
        ends_hz = (NOTICE_HZ[0], self.frequency_hz[0]), (self.frequency_hz[-1], NOTICE_HZ[1])
        return [format_span(low_hz, high_hz) for low_hz, high_hz in ends_hz if low_hz < high_hz]


def calibrate(
    setup: BenchSetup, request: Request, ask: Ask, tell: Callable[[str], None] = lambda _: None
) -> Calibrated:
    """Raises InputError, InstrumentError or Stopped, each with RF off and no file written."""
    job = job_of(setup, request)
    # A person is told about the transmitter and a manual switch in the same breath as the cables.
    keys = {"dut": DutEntry()} if setup.keys.dut.control == "manual" else {}
    with open_bench(with_keys(setup, **keys, **{} if job.sensor else {"sensor": None})) as bench:
        generator = bench.generators[list(setup.generators).index(job.generator)]
        receiver: Receiver = AnalyzerReceiver(bench.analyzer, job.received_dbm)
        if bench.sensor:
            receiver = SensorReceiver(bench.sensor)

        def read(at_hz: float) -> Reading:
            generator.play(Signal(at_hz, job.level_dbm))
            reading = receiver.read(at_hz)
            generator.verify()
            return reading

        grid_hz = first_grid(*_reach_hz(bench, generator, job), request.step_hz, job.stated)
        _connect_path(bench, job, receiver, ask)
        tell(f"Measuring {job.path} at {len(grid_hz)} points or more, with {job.level_dbm:g} dBm.")
        readings, settled = refined(grid_hz, read)
        generator.off()
        heard_hz = [hz for hz, reading in readings.items() if not math.isnan(reading.level_dbm)]
        if len(heard_hz) < 2:
            raise InstrumentError(
                f"The {receiver.name} does not see the generator through {job.path}. Check the "
                f"cables. For a high loss, raise --level{_OR_ANALYZER * job.sensor}."
            )
        sent_dbm = dict.fromkeys(heard_hz, job.level_dbm)
        if request.thru:
            ask(f"Take the path out. Join the {job.generator}'s cable straight to the {job.end}.")
            receiver.refuse_stray_signal()
            tell(f"Measuring the thru at {len(heard_hz)} points.")
            sent_dbm = {at_hz: read(at_hz).level_dbm for at_hz in heard_hz}
        used = [record for record in bench.records if record.role in (job.generator, job.end)]
    notes = [f"Loss of path {job.path}{', SIMULATED' * bench.simulated}, at {job.level_dbm:g} dBm."]
    notes += [f"{it.role}: {it.maker} {it.model}, serial {it.serial}" for it in used]
    notes += [f"Warning: {sentence}" for sentence in bench.warnings]
    return _write(setup, job, readings, sent_dbm, notes, settled)


def _reach_hz(bench: Bench, generator: Generator, job: Job) -> tuple[float, float]:
    analyzer, request = bench.analyzer.abilities, job.request
    low_hz = max(request.start_hz or NOTICE_HZ[0], generator.abilities.min_hz)
    high_hz = min(request.stop_hz or TOP_HZ, generator.abilities.max_hz)
    if not job.sensor:
        low_hz = max(low_hz, analyzer.min_hz, analyzer.ac_coupled_below_hz)
        high_hz = min(high_hz, analyzer.max_hz - 1e6)
    if low_hz >= high_hz:
        raise InstrumentError(
            f"The {job.generator} and the {job.end} reach no frequency of that range together. "
            "Change --start or --stop; rfconform bench check shows their ranges."
        )
    return low_hz, high_hz


def _connect_path(bench: Bench, job: Job, receiver: Receiver, ask: Ask) -> None:
    route, switch = bench.setup.routes.get(job.path), bench.setup.switch
    if job.request.thru:
        setting = (
            f" ({route.switch})" if route and route.switch and switch and switch.manual else ""
        )
        other = "the sensor's path" if job.path == SENSOR else f"the cable of {job.path} alone"
        through = f"the route {job.path}{setting}" if route else other
        cabling = f"Connect the {job.generator} in its place, through {through}, to the {job.end}."
        if job.path in FEEDS:
            cabling = f"Connect the {job.end} in its place, at the end of the path {job.path}."
        if bench.setup.ports and job.path not in bench.setup.ports:
            cabling += "\nLeave the ports' own cables out."
        ask(f"Switch the transmitter OFF, and disconnect it.\n{cabling}")
    receiver.refuse_stray_signal()
    if route and switch and not switch.manual:
        bench.select(route)
        receiver.refuse_stray_signal()
    receiver.zero()


def _write(
    setup: BenchSetup,
    job: Job,
    readings: dict[float, Reading],
    sent_dbm: dict[float, float],
    notes: list[str],
    settled: bool,
) -> Calibrated:
    at_hz = np.array(list(readings))
    loss_db = np.array([sent_dbm.get(hz, math.nan) - it.level_dbm for hz, it in readings.items()])
    if job.request.thru:
        _refuse_false_thru(job, job.level_dbm - np.array(list(sent_dbm.values())), loss_db)
        notes.append("Against a thru: the generator's and the receiver's level errors cancel.")
    else:
        notes.append(
            f"No thru: the result has the level errors of the {job.generator} and the {job.end}, "
            "and includes the loss of any cable that was added."
        )
    if job.sensor:
        # A sensor hears the generator's harmonics too, and a filter may let those through.
        loss_db[loss_db > np.nanmin(loss_db) + SENSOR_DEPTH_DB] = math.nan
    if job.path in setup.routes and job.path != MAIN:
        least_db = job.level_dbm - np.array([each.under_dbm for each in readings.values()])
        loss_db[blocked := least_db >= _LEAST_BLOCKED_DB] = BLOCKED_DB
        notes += [
            f"Not measured, and marked {BLOCKED_DB:g} dB so that no run uses it: "
            f"{_span(at_hz, run)}, where the loss is over {least_db[run].min():.0f} dB."
            for run in _runs(blocked)
        ]
    kept = max(_runs(~np.isnan(loss_db)), key=lambda run: np.ptp(at_hz[run]))
    if kept.stop - kept.start < 2:
        raise InstrumentError("No two neighbouring points could be read. Check the cables.")
    if left_out := kept.stop - kept.start < len(at_hz):
        lost = ", ".join(_span(at_hz, run) for run in _runs(np.isnan(loss_db))[:3])
        notes.append(
            f"The {job.end} could not read {lost}, so the file holds only {_span(at_hz, kept)}. "
            f"Raise --level{_OR_ANALYZER * job.sensor}."
        )
    if not settled:
        notes.append(
            "The loss changes too quickly, and may be wrong between the points. Tighten the "
            "connectors, or measure a narrower range."
        )
    at_hz, loss_db, today = at_hz[kept], loss_db[kept].round(3), date.today()
    expires = today + timedelta(days=job.request.valid_days)
    warning = None if job.request.thru else _far_from_stated(job, at_hz, loss_db)
    comment = "\n".join([*notes, f"Warning: {warning}"] if warning else notes)
    write_loss(job.out, at_hz, loss_db, measured=today, expires=expires, comment=comment)
    whole = settled and not left_out
    return Calibrated(job, at_hz, loss_db, notes, whole, _line(setup, job), warning)


def _far_from_stated(job: Job, at_hz: Floats, loss_db: Floats) -> str | None:
    """With no thru, nothing else shows a level error, or a correction left on in a sensor."""
    stated_db = job.stated.at(at_hz)
    off_db = np.nan_to_num(np.where(loss_db < BLOCKED_DB, abs(loss_db - stated_db), 0.0))
    if off_db[worst := off_db.argmax()] <= _MOST_UNCHECKED_DB:
        return None
    return (
        f"The loss reads {loss_db[worst]:.1f} dB at {format_hz(round(at_hz[worst], -3))}, where "
        f"the bench file states {stated_db[worst]:.1f} dB. With no thru, the difference may be a "
        f"level error of the {job.generator} or the {job.end}. Calibrate with a thru before you "
        "use this file."
    )


def _refuse_false_thru(job: Job, thru_db: Floats, loss_db: Floats) -> None:
    """A path that was left in would give too little loss, and every emission would read low."""
    typical_db = float(np.median(np.nan_to_num(thru_db, nan=math.inf)))
    if abs(typical_db) > _MOST_THRU_DB:
        reads = f"has {typical_db:.1f} dB of loss" if typical_db < math.inf else "passes no signal"
        raise InstrumentError(
            f"The thru {reads}. Take the whole path out, use a short cable, and calibrate again."
        )
    if np.nanmedian(abs(loss_db)) < 0.05 and max(map(abs, job.stated.values_db)) > 0.3:
        raise InstrumentError("The path and the thru read alike. Recable, and calibrate again.")


def _runs(flags: Flags) -> list[slice]:
    groups = (list(run) for flag, run in groupby(range(len(flags)), flags.__getitem__) if flag)
    return [slice(run[0], run[-1] + 1) for run in groups]


def _span(at_hz: Floats, run: slice) -> str:
    low_hz, high_hz = at_hz[run][[0, -1]]
    return format_hz(low_hz) if low_hz == high_hz else format_span(low_hz, high_hz)


def _line(setup: BenchSetup, job: Job) -> str:
    folder = setup.document.file_of(("paths",)).parent.resolve()
    out = job.out.resolve()
    name = (out.relative_to(folder) if out.is_relative_to(folder) else out).as_posix()
    return "loss: '" + name.replace("'", "''") + "'"
