"""Readings against the simulator's true power. Run: python -m benchmarks.accuracy [RUNS]

Each seeded run has a random transmitter, and one emission within 2.5 dB of a random row's limit.
"""

import random
import shutil
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

from rfconform import Check, load_plan
from rfconform.bench.opening import bench_of
from rfconform.run import runner
from rfconform.standards.load import bands, the_notice
from rfconform_sim import Simulator

# Neither the transmitter's own regrowth nor the analyzer's floor comes near a limit.
QUIET = {
    "extends": "reference",
    "transmitter": {"amplifier": {"third_order": "-48 dBc"}},
    "analyzer": {"noise": "-178 dBm/Hz"},
}
WIDTHS = {  # in measurement bandwidths
    "tone": (0, 0),
    "tone on an edge": (0, 0),
    "narrow noise": (0.1, 1.2),
    "wide noise": (2, 8),
}
CLEAR_OF_THE_ANALYZER_DBC = -56  # its own regrowth is some 20 dB lower


@dataclass
class Found:
    kind: str
    check: Check
    error_db: float  # positive where it reads high
    aclr_errors_db: list[float]


def random_plan(pick, folder):
    station = pick.choice(["base", "mobile"])
    low_hz, high_hz = pick.choice(list(bands(the_notice(), station).values()))
    width_hz = pick.choice([hz for hz in (5e6, 10e6, 15e6, 20e6) if hz <= high_hz - low_hz])
    center_hz = (
        low_hz + width_hz / 2 + 1e5 * pick.randint(0, round((high_hz - low_hz - width_hz) / 1e5))
    )
    keys = {
        "station": station,
        "rated_power": "30 dBm" if station == "base" else "23 dBm",
        "carriers": [{"center": f"{center_hz} Hz", "bandwidth": f"{width_hz} Hz"}],
        "tests": ["aclr", "oob", "spurious"],
    }
    (folder / "plan.yaml").write_text(yaml.safe_dump(keys), encoding="utf-8")
    return load_plan(folder / "plan.yaml")


def planted(seed, folder):
    pick = random.Random(seed)
    plan = random_plan(pick, folder)
    requirements = plan.cases[0].requirements
    mask, kind = pick.choice(requirements.masks), list(WIDTHS)[seed % len(WIDTHS)]
    low_hz, high_hz = mask.span_hz
    half_hz = min(mask.bandwidth_hz, high_hz - low_hz) / 2
    inner_hz = low_hz + half_hz, high_hz - half_hz
    at_hz = round(pick.choice(mask.span_hz) if "edge" in kind else pick.uniform(*inner_hz))
    widths = pick.uniform(*WIDTHS[kind])
    level_dbm = mask.limit_dbm(at_hz) + pick.uniform(-2.5, 2.5) + 10 * np.log10(max(widths, 1))
    spur = {"frequency": f"{at_hz} Hz", "level": f"{level_dbm:.3f} dBm"}
    if widths:
        spur["width"] = f"{widths * 2 * half_hz:.0f} Hz"

    scenario = {**QUIET, "transmitter": {**QUIET["transmitter"], "spurs": [spur]}}
    analyzer = pick.choice(["keysight", "rs-fsw", "anritsu"])
    with Simulator(scenario, seed=seed, analyzer=analyzer) as sim:
        options = runner.Options(out=folder / "run", fast=pick.random() < 0.5)
        checks = {c.name: c for c in runner.run(plan, bench_of(sim), options).results.checks}
    truth = sim.truth()

    centers_hz = np.clip(at_hz + half_hz * np.linspace(-10, 10, 2001), *inner_hz)
    true_dbm = truth.power_dbm(centers_hz - half_hz - 0.01, centers_hz + half_hz + 0.01)
    true_margin_db = float((mask.limit_dbm(centers_hz) - true_dbm).min())
    carrier_dbm = truth.power_dbm(*requirements.transmitter.carriers[0].span_hz)
    true_dbc = {
        c.name: float(truth.power_dbm(*c.span_hz) - carrier_dbm) for c in requirements.channels
    }
    aclr_errors_db = [
        checks[name].value - dbc
        for name, dbc in true_dbc.items()
        if dbc > CLEAR_OF_THE_ANALYZER_DBC
    ]
    return Found(
        kind, checks[mask.name], true_margin_db - checks[mask.name].margin_db, aclr_errors_db
    )


if __name__ == "__main__":
    errors_db = defaultdict(list)
    for seed in range(int(sys.argv[1]) if sys.argv[1:] else 400):
        folder = Path(tempfile.mkdtemp())
        found = planted(seed, folder)
        shutil.rmtree(folder)
        errors_db[found.kind].append(found.error_db)
        errors_db["ACLR"] += found.aclr_errors_db
        worst_db = max(found.error_db, *found.aclr_errors_db, 0.0, key=abs)
        if found.check.verdict not in ("PASS", "FAIL") or abs(worst_db) > 0.3:
            print(f"seed {seed}: {worst_db:+.2f} dB, {found.check.verdict}", flush=True)
    print(f"{'Error in dB':16}{'Count':>7}{'Mean':>7}{'Sigma':>7}{'Least':>7}{'Most':>7}")
    for kind, each in errors_db.items():
        figures = (np.mean(each), np.std(each), min(each), max(each))
        print(f"{kind:16}{len(each):7}{''.join(f'{figure:7.2f}' for figure in figures)}")
