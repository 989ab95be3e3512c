"""An ideal analyzer in closed form: a Gaussian filter, an RMS detector and no scatter."""

import math
from dataclasses import replace

import numpy as np

from rfconform.bench.bench_file import Route
from rfconform.bench.roles import AnalyzerAbilities, Sweep, Trace
from rfconform.emissions.range_measurement import RangeMeasurement
from rfconform.evaluate.step import add_saved
from rfconform.formats.loss import Loss
from rfconform.limits.requirements import Carrier, Line, Mask
from rfconform.limits.scan_ranges import ScanRange
from rfconform.sweeps.receive_path import ReceivePath
from rfconform.sweeps.sweeper import at_antenna_port

ABILITIES = AnalyzerAbilities(
    max_hz=26.5e9,
    rbws_hz=[step * 10.0**decade for decade in range(7) for step in (1, 3)],
    points=range(101, 40002),
    attenuations_db=range(0, 71, 2),
    noise_dbm_hz=-154,
    toi_dbm=20,
)
CARRIER = Carrier(2140e6, 20e6, 30.0)
_cdf = np.vectorize(lambda x: 0.5 * math.erfc(-x / math.sqrt(2)))


def route(loss_db=0.0, name="main", **keys):
    """`loss_db` is a number, or a table by frequency."""
    table = isinstance(loss_db, dict)
    loss = Loss(tuple(loss_db), tuple(loss_db.values())) if table else Loss((), (loss_db,))
    return Route(name, loss, **keys)


def path(loss_db=22.0, abilities=ABILITIES, carriers=(CARRIER,), **keys):
    return ReceivePath(abilities, route(loss_db, **keys), carriers)


def trace(sweep, tones=(), blocks=(), floor_dbm_hz=-170.0):
    """`tones` are (Hz, dBm), and `blocks` (low Hz, high Hz, dBm in all)."""
    at_hz = np.linspace(sweep.start_hz, sweep.stop_hz, sweep.points)
    step_hz, sigma_hz = at_hz[1] - at_hz[0], sweep.rbw_hz / math.sqrt(8 * math.log(2))
    noise_hz = sigma_hz * math.sqrt(2 * math.pi)
    level_mw = np.full(sweep.points, 10 ** (floor_dbm_hz / 10) * noise_hz)
    for hz, dbm in tones:
        share = _cdf((at_hz + step_hz / 2 - hz) / sigma_hz) - _cdf(
            (at_hz - step_hz / 2 - hz) / sigma_hz
        )
        level_mw += 10 ** (dbm / 10) * share * noise_hz / step_hz
    for low_hz, high_hz, dbm in blocks:
        share = _cdf((at_hz - low_hz) / sigma_hz) - _cdf((at_hz - high_hz) / sigma_hz)
        level_mw += 10 ** (dbm / 10) * share * noise_hz / (high_hz - low_hz)
    return Trace(sweep, at_hz, 10 * np.log10(level_mw), noise_hz)


def spectrum(
    low_hz,
    high_hz,
    rbw_hz,
    *,
    per_mhz=8000,
    per_rbw=4,
    attenuation_db=10,
    through=None,
    detector="rms",
    saved=True,
    **signal,
):
    """`per_mhz` is the samples in each MHz. One that is `saved` fails with no attenuator step."""
    points = round(per_rbw * (high_hz - low_hz) / rbw_hz) + 1
    time_s = per_mhz * (high_hz - low_hz) / 1e6 / rbw_hz
    sweep = Sweep(low_hz, high_hz, rbw_hz, points, detector, time_s, 0, attenuation_db)
    return replace(at_antenna_port(trace(sweep, **signal), through or route()), saved=saved)


def row(low_hz=2010e6, high_hz=2025e6, width_hz=1e6, limit_dbm=-52.0, **keys):
    mask = Mask("spurious", "5.1", "row", low_hz, high_hz, width_hz, (Line(limit_dbm),), True)
    return ScanRange(mask, low_hz, high_hz, width_hz, **keys)


def surveyed(scan_range, *spectra):
    measurement = RangeMeasurement(scan_range)
    add_saved(measurement, spectra)
    return measurement
