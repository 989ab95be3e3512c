"""What a run shows while it goes, and streams that cannot take it."""

import io
import os
import re
import sys

from rfconform.cli import output, progress
from tests.run.rig import FOUR_STEPS, rig


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_without_a_terminal_each_step_is_a_line_with_its_share_of_the_time(tmp_path, capsys):
    with rig(tmp_path, plan=FOUR_STEPS) as bench, progress.shown_progress() as shown:
        assert shown.ask is None
        bench.run(shown)
    said = capsys.readouterr()
    shares = [int(share) for share in re.findall(r"(\d+)%", said.err)]
    assert (said.out, len(shares), shares[0]) == ("", 4, 0)
    assert shares == sorted(set(shares)) and 60 < shares[-1] < 90
    assert "modulated at 2142.5 MHz" in said.err.splitlines()[-1]


def test_at_a_terminal_the_bar_gives_way_to_a_request(tmp_path, monkeypatch):
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "has_terminal", lambda: True)
    asked = []
    with rig(tmp_path) as bench, progress.shown_progress() as shown:
        monkeypatch.setattr(
            progress,
            "ask_at_terminal",
            lambda words: asked.append((words, shown.bar.live.is_started)),
        )
        bench.run(shown)
        shown.ask("Port \x1b[2J1")
        assert shown.bar.live.is_started
    ((words, under_the_bar),) = asked
    assert words.startswith("Port") and "\x1b" not in words and not under_the_bar
    assert "no interferer" in sys.stderr.getvalue()


def test_a_closed_pipe_raises_nothing_now_or_at_exit(monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w", encoding="cp932") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        monkeypatch.setattr(sys, "stderr", io.StringIO())
        output.protect_streams()
        print("2010–2025 MHz 🙂", flush=True)
        assert os.write(writing, b"gone") == 4
