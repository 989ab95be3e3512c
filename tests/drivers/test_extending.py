"""The manual's own files make a driver that is found by its entry point and passes."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from rfconform_sim import Simulator
from tests.drivers.simulated import SILENT

PAGE = Path(__file__).parents[2] / "docs" / "extending.md"


def test_the_driver_in_the_manual(tmp_path):
    page = PAGE.read_text(encoding="utf-8")
    files = dict(re.findall(r"^`([\w.]+)`\n\n```\w+\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert len(files["lab_drivers.py"].splitlines()) < 100

    # What `pip install .` leaves, without its download of a build backend.
    project = tomllib.loads(files["pyproject.toml"])["project"]
    installed = tmp_path / "lab_drivers-1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text(f"Name: {project['name']}\nVersion: 1.0\n", "utf-8")
    ((group, points),) = project["entry-points"].items()
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in points.items())]
    (installed / "entry_points.txt").write_text("\n".join(lines), "utf-8")

    script, name = re.search(r"^python (\S+) (\S+) TCPIP", page, re.MULTILINE).groups()
    with Simulator(SILENT, analyzer="rs-fsv") as sim:
        done = subprocess.run(
            [sys.executable, script, name, sim.bench_file()["analyzer"]["resource"]],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert sim.errors == {}
    assert done.returncode == 0, done.stdout + done.stderr
    assert "ok   power averaging" in done.stdout
    assert "> :TRAC? TRACE1" in (tmp_path / "scpi.log").read_text(encoding="utf-8")
