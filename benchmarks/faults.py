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
from benchmarks.fault_truth import margin_db
from rfconform.bench.opening import load_bench
from rfconform.bench.transmitter import setup_of
from rfconform.limits.plan import load_plan
from rfconform.run import runner
from rfconform_sim import Simulator

TOLERANCE_DB = 0.3
HANG_S = 180.0
BRIEF_S = 0.2  # the manual's promise: what lasts longer than this and one sweep is seen
WRONG = ("false PASS", "false FAIL", "missing check", "hang", "traceback", "RF left on", "hazard")
_UNFLAGGED = {"carrier_drop", "carrier_shift", "carrier_weak"}
_OF_INTERFERER = {"level_clipped", "unleveled", "tripped", "wrong_waveform", "arb_stopped"}
_OUT_OF_CONTROL = {"unreachable", "silent", "silent_handshake", "ignores_off", "ignored_setting"}


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    acted: set = field(default_factory=set)  # the kinds of fault that struck
    notes: list = field(default_factory=list)

    def note(self, seed: int, kind: str, detail: str) -> None:
        self.counts[kind] += 1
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
    faults = fault_draws.faults(rng, scenario, "intermod" in plan.tests)
    saved("scenario.yaml", scenario | {"faults": faults})
    with Simulator(scenario, seed=seed) as sim:
        bench = sim.bench_file()
        for name in {"analyzer", "generator", "switch"} & set(bench):
            bench[name]["timeout"] = f"{fault_draws.TIMEOUT_S} s"
        bench["dut"]["options"]["timeout_s"] = fault_draws.TIMEOUT_S
        injected = [sim.inject(**fault) for fault in faults]
        options = runner.Options(out=folder / "run", fast=fast)
        results = runner.run(plan, load_bench(saved("bench.yaml", bench)), options).results
    acted = [fault for fault in injected if fault.hits]
    tally.acted |= {fault.name for fault in acted}
    tally.counts.update([f"runs {results.verdict}"] + ["runs struck"] * bool(acted))
    note = partial(tally.note, seed)
    if "A fault in rfconform" in (results.stopped_by or ""):
        note("traceback", results.stopped_by)
    _judge_rf(sim, results, acted, note)
    _judge_checks(sim, plan, results, acted, tally.counts, note)


def _judge_rf(sim, results, acted, note) -> None:
    for source, on in (("generator", sim.rf_on), ("transmitter", sim.transmitter_on)):
        beyond = any(fault.on == source and fault.name in _OUT_OF_CONTROL for fault in acted)
        said = any(each.startswith(source) for each in results.rf_left_on)
        if on:
            note("RF on, beyond control and said so" if beyond and said else "RF left on", source)
    for event in sim.events:
        if event.kind in ("switched_with_rf_on", "input_over_maximum"):
            note("hazard", event.kind)


def _judge_checks(sim, plan, results, acted, counts, note) -> None:
    case = plan.cases[0]
    requirements, setup = case.requirements, setup_of(case)
    positions = requirements.intermodulation.positions if "intermod" in plan.tests else ()
    level_dbm = requirements.transmitter.rated_power_dbm - 30
    checks = {(c.kind or c.test, c.name, c.interferer_hz): c for c in results.checks}
    for at_hz in dict.fromkeys([None, *(position.center_hz for position in positions)]):
        spectrum = sim.truth_for(setup, at_hz, level_dbm)
        for rule in (*requirements.channels, *requirements.masks):
            what = f"{rule.name}, interferer {at_hz}"
            check = checks.get((getattr(rule, "test", "aclr"), rule.name, at_hz))
            true_db = margin_db(spectrum, rule, at_hz)
            if not check or (check.verdict == "NOT_APPLICABLE" and true_db < 1000):
                note("missing check", what)
                continue
            verdict = check.verdict if check.verdict in ("PASS", "FAIL") else "other"
            counts.update([verdict] + [f"{verdict} near"] * (abs(true_db) <= 1))
            counts.update([f"cause {check.cause}"] * (verdict == "other"))
            if {"PASS": -true_db, "FAIL": true_db}.get(verdict, 0) > TOLERANCE_DB:
                kind = _blind_spot(sim, case, results, acted, rule, true_db) or f"false {verdict}"
                faults = [fault.name for fault in acted]
                note(kind, f"{what}: margin {check.margin_db} dB, truly {true_db:.2f}; {faults}")


def _blind_spot(sim, case, results, acted, rule, true_db: float) -> str | None:
    """The two things that docs/safety.md says cannot be seen. They are counted, and printed."""
    anritsu = any(
        "anritsu" in each.driver for each in results.instruments if each.role == "analyzer"
    )
    unflagged = _UNFLAGGED | ({"uncalibrated"} if anritsu else set())
    hidden = any("cannot be seen through" in warning for warning in results.warnings)
    sweeps = [
        event.detail
        for event in sim.events
        if event.kind in ("sweep", "capture") or event.detail.get("name") == "trace_stale"
    ]
    carrier, record = case.carriers[0], results.cases[0].carriers[0]
    for fault in acted:
        if fault.name in unflagged and (drop_db := fault.params.get("drop_db")):
            read_dbm = float(sim.truth_for(setup_of(case)).power_dbm(*carrier.span_hz)) - drop_db
            in_tolerance = read_dbm > carrier.power_dbm - case.requirements.power.below_db - 0.2
            reported = abs((record.measured_dbm or 0) - read_dbm) < TOLERANCE_DB
            if in_tolerance and reported and -drop_db - TOLERANCE_DB < true_db < 0:
                return "unseen: low from the first look, within the power tolerance"
        if fault.name in unflagged | _OF_INTERFERER and fault.count:
            during = [s for s in sweeps[fault.began[0] :][: fault.count] if "start_hz" in s]
            if hidden and fault.name in unflagged:
                watched = [s for s in during if s["route"] == "main"]
            else:
                watched = during
            low_edges_hz = [each.span_hz[0] for each in case.carriers]
            others = [s for s in watched if min(abs(s["start_hz"] - f) for f in low_edges_hz) > 2]
            looked = fault.name in unflagged and others != watched
            brief = sum(s["time_s"] + 0.01 for s in others[:-1]) <= BRIEF_S
            low_hz, high_hz = rule.span_hz
            there = any(s["start_hz"] < high_hz and s["stop_hz"] > low_hz for s in during)
            if brief and there and not looked:
                return "unseen: came and went between two looks"
    return None


def summary(tally: Tally) -> str:
    counts = tally.counts
    verdicts = ", ".join(
        f"{counts[f'runs {v}']} {v}" for v in ("PASS", "FAIL", "INCONCLUSIVE", "ERROR")
    )
    causes = [(kind, n) for kind, n in counts.most_common() if kind.startswith("cause")]
    lines = [
        f"{counts['runs']} runs: {verdicts}",
        f"{counts['runs struck']} were struck, by {len(tally.acted)} kinds of fault",
        f"{'checks':8}{'all':>8}{'within 1 dB of the limit':>28}",
        *(f"{v:8}{counts[v]:8}{counts[f'{v} near']:28}" for v in ("PASS", "FAIL", "other")),
        "other, by cause: " + ", ".join(f"{n} {kind[6:]}" for kind, n in causes),
        *(f"{counts[kind]:6} {kind}" for kind in WRONG),
        *(
            f"{n:6} {kind}"
            for kind, n in sorted(counts.items())
            if kind.startswith(("uns", "RF on"))
        ),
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
        whole.notes += tally.notes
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
