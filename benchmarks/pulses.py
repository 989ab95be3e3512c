"""Pulses, bursts and wander against the simulator's truth. Run: python -m benchmarks.pulses [RUNS]

Each run plants a pulsed tone in every row at once, 2 dB over or under the limit.
"""

import random
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import yaml

from benchmarks.accuracy import QUIET
from benchmarks.fault_truth import margin_db
from rfconform import load_plan
from rfconform.bench.opening import bench_of
from rfconform.run import runner
from rfconform_sim import Simulator

LENGTHS = ("5 ms", "1 ms", "71 us", "18 us")  # the last two are a symbol at 15 and at 60 kHz
DUTIES = (0.2, 0.74, 0.8)
ANALYZERS = ("keysight", "rs-fsw", "anritsu")
STATIONS = {"base": ("30 dBm", "2140 MHz", "20 MHz"), "mobile": ("23 dBm", "1950 MHz", "10 MHz")}


def plan_of(station, tests, folder):
    power, center, bandwidth = STATIONS[station]
    keys = {"station": station, "rated_power": power, "tests": tests}
    keys["carriers"] = [{"center": center, "bandwidth": bandwidth}]
    (folder / "plan.yaml").write_text(yaml.safe_dump(keys), encoding="utf-8")
    return load_plan(folder / "plan.yaml")


def tones(pick, masks, over_db, length=None):
    """One in each row, clear of its ends and of the other rows. Under 30 MHz a pulse is 5 ms."""
    for mask in masks:
        low_hz, high_hz = mask.start_hz + mask.bandwidth_hz, mask.stop_hz - mask.bandwidth_hz
        at_hz = pick.uniform(low_hz, high_hz)
        others = (other.span_hz for other in masks if other is not mask)
        if low_hz < high_hz and not any(low <= at_hz <= high for low, high in others):
            level_dbm = float(mask.limit_dbm(at_hz)) + over_db
            spur = {"frequency": f"{at_hz:.0f} Hz", "level": f"{level_dbm:.3f} dBm"}
            if length:
                spur["pulse"] = {"period": "10 ms", "length": length if at_hz > 30e6 else "5 ms"}
            yield mask, spur


def errors_db(plan, seed, folder, planted, **transmitter):
    """For each planted row and each channel: its check, and by how much that reads high."""
    transmitter = {**QUIET["transmitter"], "spurs": [spur for _, spur in planted], **transmitter}
    with Simulator(
        {**QUIET, "transmitter": transmitter}, seed=seed, analyzer=ANALYZERS[seed % 3]
    ) as sim:
        options = runner.Options(out=folder / f"run-{seed}", reports=False)
        results = runner.run(plan, bench_of(sim), options).results
    shutil.rmtree(options.out)
    checks, truth = {check.name: check for check in results.checks}, sim.truth()
    found = [
        (checks[mask.name], margin_db(truth, mask) - (checks[mask.name].margin_db or np.nan))
        for mask, _ in planted
    ]
    return results, truth, found


def pulsed(seed, folder, length, over_db, station="base"):
    plan = plan_of(station, ["oob", "spurious"], folder)
    planted = list(tones(random.Random(seed), plan.cases[0].requirements.masks, over_db, length))
    return errors_db(plan, seed, folder, planted)[2]


def in_bursts(seed, folder, duty, station="base"):
    """The results, and the errors of power, of ACLR and of tones 1 dB under their limits."""
    plan = plan_of(station, ["aclr", "spurious", "power", "obw"], folder)
    (case,) = plan.cases
    masks = [mask for mask in case.requirements.masks if mask.test == "spurious"]
    planted = list(tones(random.Random(seed), masks, -1))
    bursts = {"period": "10 ms", "length": f"{10 * duty} ms"}
    keys = {"bursts": bursts, "amplifier": {"third_order": "-38 dBc"}}
    results, truth, found = errors_db(plan, seed, folder, planted, **keys)
    values = {check.name: check.value for check in results.checks}
    carrier_dbm = truth.power_dbm(*case.carriers[0].span_hz)
    true_dbc = {
        c.name: truth.power_dbm(*c.span_hz) - carrier_dbm for c in case.requirements.channels
    }
    return results, {
        "power": [values["Antenna power"] - carrier_dbm],
        "ACLR": [values[name] - dbc for name, dbc in true_dbc.items() if dbc > -56],
        "tones": [error_db for _, error_db in found],
    }


def main(runs, folder):
    errors, wrong = defaultdict(list), 0
    for seed in range(1000, 1000 + runs):
        station = list(STATIONS)[seed // 3 % 2]
        for length in LENGTHS:
            for over_db, verdict in (2, "FAIL"), (-2, "PASS"):
                for check, error_db in pulsed(seed, folder, length, over_db, station):
                    errors[f"{length} pulses"].append(error_db)
                    if check.verdict != verdict:
                        wrong += 1
                        print(f"seed {seed}, {length}: {check.name} {check.verdict} {check.reason}")
        for duty in DUTIES:
            for kind, each in in_bursts(seed, folder, duty, station)[1].items():
                errors[f"{kind}, duty {duty:.0%}"] += each
    print(f"{'Error in dB':20}{'Count':>7}{'Least':>7}{'Most':>7}")
    for kind, each in errors.items():
        print(f"{kind:20}{len(each):7}{np.min(each):7.2f}{np.max(each):7.2f}")
    print(f"{wrong} verdicts were not as planted")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 6, Path(scratch))
