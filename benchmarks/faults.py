"""The fault campaign: seeded runs on a faulty bench, judged against the simulator's truth.

python -m benchmarks.faults --runs 1000 --jobs 4 [--fast]
python -m benchmarks.faults --first 417 --runs 1 --keep DIR    # one run again, with its files
"""

import argparse
import sys
import tempfile
import threading
import time
import traceback
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from random import Random

import yaml

from benchmarks import fault_draws
from benchmarks.fault_verdicts import BEYOND_CONTROL, BLIND_SPOTS, SAID_OFF, Judge
from rfconform.bench.opening import load_bench
from rfconform.errors import InputError
from rfconform.plan.load import load_plan
from rfconform.run import runner
from rfconform_sim import Simulator

HANG_S = 600.0
TIMINGS = ("pulse", "products_pulse", "bursts", "wander")
FILING_ITEMS = ("frequency", "receiver", "carrier_off")
WRONG = ("false PASS", "false FAIL", "missing check", "hang", "traceback", "RF left on", "hazard")


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    acted: set = field(default_factory=set)  # the kinds of fault that struck
    notes: list = field(default_factory=list)

    def note(self, seed: int, kind: str, detail: str) -> None:
        self.counts[kind] += 1
        if detail:
            self.notes.append(f"seed {seed}: {kind}: {detail}")

    @property
    def wrong(self) -> int:
        return sum(self.counts[kind] for kind in WRONG)


def trial(seed: int, fast: bool = False, keep: Path | None = None) -> Tally:
    """One run. The same seed gives the same transmitter, bench and faults."""
    tally = Tally(Counter(runs=1))

    def work() -> None:
        try:
            with tempfile.TemporaryDirectory() as scratch:
                folder = keep / str(seed) if keep else Path(scratch)
                folder.mkdir(parents=True, exist_ok=True)
                _run(seed, fast, folder, tally)
        except Exception:
            tally.note(seed, "traceback", traceback.format_exc())

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    worker.join(HANG_S)
    if worker.is_alive():
        tally.note(seed, "hang", f"not ended after {HANG_S:g} s")
    return tally


def _run(seed: int, fast: bool, folder: Path, tally: Tally) -> None:
    def saved(name: str, data: object) -> Path:
        (folder / name).write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")
        return folder / name

    rng = Random(seed)
    plan = load_plan(saved("plan.yaml", fault_draws.plan(rng)))
    scenario = fault_draws.scenario(rng, plan.cases[0], "intermod" in plan.tests)
    scenario = fault_draws.with_filing_items(rng, scenario, plan)
    faults = fault_draws.faults(rng, scenario, "intermod" in plan.tests)
    scenario = fault_draws.with_timing(rng, scenario, fast)
    saved("scenario.yaml", scenario | {"faults": faults})
    with Simulator(scenario, seed=seed) as sim:
        bench = sim.bench_file()
        for name in {"analyzer", "generator", "sensor", "switch"} & set(bench):
            bench[name]["timeout"] = f"{fault_draws.TIMEOUT_S} s"
        bench["dut"]["options"]["timeout_s"] = fault_draws.TIMEOUT_S
        if fault_draws.LOW_LOSS in bench["paths"]:
            bench["analyzer"]["max_input"] = fault_draws.LOW_LOSS_MAX_INPUT
        injected = [sim.inject(**fault) for fault in faults]
        options = runner.Options(out=folder / "run", fast=fast)
        try:
            results = runner.run(plan, load_bench(saved("bench.yaml", bench)), options).results
        except InputError as error:  # a level limit that is there from the start
            if not any(fault.hits and fault.on == "generator" for fault in injected):
                raise
            tally.note(seed, "runs refused", error.problem)
            return
    acted = [fault for fault in injected if fault.hits]
    tally.acted |= {fault.name for fault in acted}
    tally.counts.update([f"runs {results.verdict}"] + ["runs struck"] * bool(acted))
    if "A fault in rfconform" in (results.stopped_by or ""):
        tally.note(seed, "traceback", results.stopped_by)
    elif any(check.cause == "unfinished" for check in results.checks):
        tally.note(seed, "stopped", results.stopped_by)
    transmitter = scenario["transmitter"]
    drawn = {"pulse" for spur in transmitter["spurs"] if "pulse" in spur}
    tally.counts.update(f"with {key}" for key in (drawn | set(transmitter)) & set(TIMINGS))
    tally.counts.update(f"with {test}" for test in set(plan.tests) & set(FILING_ITEMS))
    moved_to = {event.detail["route"] for event in sim.events if event.kind == "switched"}
    tally.counts["through low loss"] += fault_draws.LOW_LOSS in moved_to
    wander = transmitter.get("wander", {"depth": "0 dB"})
    stated = wander["depth"], transmitter.get("frequency_error", "0 Hz")
    judge = Judge(sim, plan, results, acted, *(float(each.split()[0]) for each in stated))
    for kind, detail in (
        *judge.rf(transmitter["transmitting"]),
        *judge.checks(),
        *judge.frequency(),
    ):
        tally.note(seed, kind, detail)


def summary(tally: Tally) -> str:
    counts = tally.counts
    verdicts = ", ".join(
        f"{counts[f'runs {v}']} {v}" for v in ("PASS", "FAIL", "INCONCLUSIVE", "ERROR", "refused")
    )
    causes = [(kind, n) for kind, n in counts.most_common() if kind.startswith("cause")]
    lines = [
        f"{counts['runs']} runs: {verdicts}",
        f"{counts['runs struck']} were struck, by {len(tally.acted)} kinds of fault",
        "runs " + ", ".join(f"with {key}: {counts[f'with {key}']}" for key in TIMINGS),
        "runs " + ", ".join(f"with {test}: {counts[f'with {test}']}" for test in FILING_ITEMS),
        f"{counts['through low loss']} selected the low-loss route",
        f"{'checks':8}{'all':>8}{'within 1 dB of the limit':>28}",
        *(f"{v:8}{counts[v]:8}{counts[f'{v} near']:28}" for v in ("PASS", "FAIL", "other")),
        "other, by cause: " + ", ".join(f"{n} {kind[6:]}" for kind, n in causes),
        *(f"{counts[kind]:6} {kind}" for kind in (*WRONG, *BLIND_SPOTS, BEYOND_CONTROL, SAID_OFF)),
    ]
    return "\n".join(lines)


def campaign(seeds, *, fast: bool = False, jobs: int = 1, keep: Path | None = None):
    """Each run's tally, as it ends."""
    one = partial(trial, fast=fast, keep=keep)
    if jobs == 1:
        yield from map(one, seeds)
        return
    with get_context("spawn").Pool(jobs) as pool:
        yield from pool.imap_unordered(one, seeds)


def total(tallies) -> Tally:
    whole = Tally()
    for tally in tallies:
        whole.counts += tally.counts
        whole.acted |= tally.acted
        for note in tally.notes:
            print(note, flush=True)
    return whole


def main(arguments=None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--fast", action="store_true")
    parser.add_argument("--jobs", type=int, default=4, help="much of a run waits for a timeout")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each run's files there")
    asked, began_s = parser.parse_args(arguments), time.monotonic()
    seeds, jobs = range(asked.first, asked.first + asked.runs), min(asked.jobs, asked.runs)
    tally = total(campaign(seeds, fast=asked.fast, jobs=max(jobs, 1), keep=asked.keep))
    print(f"{summary(tally)}\n{time.monotonic() - began_s:.0f} s")
    return 1 if tally.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
