"""The run folder: what is written where, and reading it again.

results.json     the verdict and the checks; says "unfinished" from the start until the end
run.json         digests of all that a resumed run must have in common with this one
plan.yaml, bench.yaml, standard.yaml     as used, each complete in itself
steps/C-S.json   one for each finished step: its checks and curves. C is the case's number
traces/C-S.npz   that step's traces, as the analyzer gave them
scpi.log         every message
"""

import io
import json
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from datetime import datetime
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter

from rfconform.analysis.bursts import Bursts
from rfconform.bench.roles import Sweep, Trace
from rfconform.errors import InputError
from rfconform.files import replacing
from rfconform.procedures.registry import PROCEDURES
from rfconform.results import FORMAT, Check, Curve, Results

RUNS = Path("runs")
T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """A finished step."""

    checks: list[Check]
    curves: list[Curve] = field(default_factory=list)
    powers_dbm: list[float] = field(default_factory=list)  # the carriers', where it measured them
    sweep_time_s: float = 0.0
    warnings: list[str] = field(default_factory=list)
    bursts: Bursts | None = None
    wander_db: float = 0.0
    sensor_dbm: float | None = None


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @classmethod
    def new(cls, out: Path | None, name: str) -> "RunFolder":
        """Never one that holds anything. Raises InputError."""
        try:
            if out is None:
                return cls(_dated(name))
            out.mkdir(parents=True, exist_ok=True)
            if all(path.name.startswith(".") and path.suffix == ".tmp" for path in out.iterdir()):
                return cls(out)
        except (FileExistsError, NotADirectoryError):  # Windows raises the first for a parent too
            wanted = out or RUNS
            file = next((each for each in wanted.parents if each.is_file()), "this")
            problem = f"the run folder cannot be made: {file} is a file"
            raise InputError(problem, "name a new folder with --out", wanted) from None
        except (OSError, ValueError) as error:
            problem = f"the run folder cannot be made: {getattr(error, 'strerror', None) or error}"
            raise InputError(problem, "name another with --out", out or RUNS) from None
        remedy = "name a new folder, or finish the run in this one with --resume"
        raise InputError("this folder is not empty, and a run never overwrites", remedy, out)

    def write(self, name: str, text: str) -> None:
        (self.path / name).parent.mkdir(exist_ok=True)
        with replacing(self.path / name) as file:
            file.write(text.encode("utf-8", "replace"))

    def digests(self) -> dict[str, str]:
        """Empty for a folder in which no run has begun."""
        path = self.path / "run.json"
        return _read(path, dict[str, str]) if path.is_file() else {}

    def save_digests(self, digests: Mapping[str, str]) -> None:
        self.write("run.json", json.dumps(digests, indent=2) + "\n")

    def save_step(self, name: str, entry: Entry, traces: Sequence[Trace] = ()) -> None:
        if traces:
            (self.path / "traces").mkdir(exist_ok=True)
            about = [
                {**vars(each.sweep), "noise_bandwidth_hz": each.noise_bandwidth_hz}
                | {"first_hz": each.frequency_hz[0], "last_hz": each.frequency_hz[-1]}
                for each in traces
            ]
            levels_dbm = np.concatenate([each.level_dbm for each in traces], dtype=np.float32)
            packed = io.BytesIO()  # numpy 1 leaves its archive open if the disk is full
            np.savez(packed, sweeps=json.dumps(about).encode(), level_dbm=levels_dbm)
            with replacing(self.path / "traces" / f"{name}.npz") as file:
                file.write(packed.getbuffer())
        self.write(f"steps/{name}.json", _adapter(Entry).dump_json(entry).decode())

    def step(self, name: str) -> Entry | None:
        path = self.path / "steps" / f"{name}.json"
        return _read(path, Entry) if path.is_file() else None

    def step_names(self) -> dict[int, list[str]]:
        """By the number of their case."""
        names: dict[int, list[str]] = {}
        for path in sorted(self.path.glob("steps/*.json")):
            if found := re.fullmatch(r"(\d+)-\d+", path.stem):
                names.setdefault(int(found[1]), []).append(path.stem)
        return names

    def traces(self, name: str) -> Iterator[Trace]:
        with np.load(self.path / "traces" / f"{name}.npz") as saved:
            level_dbm = saved["level_dbm"].astype(np.float64)
            for about in json.loads(saved["sweeps"].item()):
                sweep = Sweep(**{each.name: about[each.name] for each in fields(Sweep)})
                mine, level_dbm = level_dbm[: sweep.points], level_dbm[sweep.points :]
                at_hz = np.linspace(
                    about["first_hz"], about["last_hz"], sweep.points, dtype=np.float64
                )
                yield Trace(sweep, at_hz, mine, about["noise_bandwidth_hz"])

    def save_results(self, results: Results) -> None:
        """In ASCII, so that any program's default encoding reads it. One line to a check."""
        head = json.dumps(replace(results, checks=[]), default=_plain, indent=2)
        encode = json.JSONEncoder(default=_plain, allow_nan=False).encode
        with replacing(self.path / "results.json") as file:
            file.write(head.rpartition("]")[0].encode())
            for number, check in enumerate(results.checks):
                file.write(f"{',' if number else ''}\n    {encode(check)}".encode())
            file.write(b"\n  ]\n}\n")

    def results(self) -> Results:
        path = self.path / "results.json"
        if not path.is_file():
            raise InputError("this is no run folder", "name one that holds results.json", self.path)
        results = _read(path, Results)
        if unknown := {t for c in results.checks for t in (c.test, c.kind) if t} - {*PROCEDURES}:
            raise InputError(f"there is no test named {min(unknown)!r}", "upgrade rfconform", path)
        return results


class ScpiLog:
    """Never raises, so that a full disk cannot stand in the way of switching RF off."""

    def __init__(self, folder: RunFolder) -> None:
        self._file = (folder.path / "scpi.log").open("ab", buffering=0)
        self._start_s = time.monotonic()
        self.failure: OSError | None = None
        self(f"started {now()}")

    def __call__(self, line: str) -> None:
        try:
            stamped = f"{time.monotonic() - self._start_s:9.3f} {line}\n"
            self._file.write(stamped.encode("utf-8", "replace"))
        except OSError as error:
            self.failure = error

    def close(self) -> None:
        self._file.close()


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def _dated(name: str) -> Path:
    """Only letters and digits of a plan's name get into a path."""
    words = "-".join(re.findall(r"[^\W_]+", name.lower()))
    stem = f"{datetime.now():%Y%m%d-%H%M%S}-{words[:40]}"
    RUNS.mkdir(exist_ok=True)
    for number in count(1):
        path = RUNS / (stem.rstrip("-") + (f"-{number}" if number > 1 else ""))
        try:
            path.mkdir()
        except FileExistsError:
            continue
        break
    return path


def _plain(record: Any) -> dict[str, Any]:
    assert is_dataclass(record)
    return {name: getattr(record, name) for name in record.__dataclass_fields__}


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def _read(path: Path, kind: type[T]) -> T:
    try:
        data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        stated = re.match(rb'\s*\{[^{]*?"format":\s*(\d+)', data)
        if stated and int(stated[1]) > FORMAT:
            problem = f"the file is in format {int(stated[1])}; this rfconform reads {FORMAT}"
            raise InputError(problem, "upgrade rfconform", path)
        loaded: T = _adapter(kind).validate_json(data)
    except (OSError, ValueError) as error:
        detail = getattr(error, "strerror", None) or "it is not as rfconform wrote it"
        raise InputError(
            f"the file cannot be read: {detail}", "restore it from a copy", path
        ) from None
    return loaded
