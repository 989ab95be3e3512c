"""Standard output and error that outlive a narrow code page or a closed pipe."""

import contextlib
import io
import json
import os
import sys
from typing import TYPE_CHECKING, Any, TextIO, cast

if TYPE_CHECKING:
    from rich.console import Console


class _Forgiving:
    """A run goes on when its reader has gone: the results are in the run folder."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            # Otherwise Python tries again as it exits, and changes the exit status.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)

    def flush(self) -> None:
        self.write("")


def protect_streams() -> None:
    for name in ("stdout", "stderr"):
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            setattr(sys, name, cast(TextIO, _Forgiving(stream)))


def console(*, stderr: bool = False) -> "Console":
    """Plain when piped or in CI, and then wide enough that no line is folded early."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    plain = not stream.isatty() or bool(os.environ.get("CI"))
    return Console(
        stderr=stderr,
        force_terminal=False if plain else None,
        width=100 if plain else None,
        highlight=False,
        markup=False,
        emoji=False,
    )


def complain(message: str) -> None:
    from rfconform.report.text import for_console

    print("\n".join(map(for_console, message.split("\n"))), file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2))
