"""Writing a file so that a reader finds the old one or the new one, never a part."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

# Windows refuses to replace a file that another program has open. A virus scanner or an indexer
# lets go within moments; Excel does not, and then the caller gets FileInUse.
RETRY_WAITS_S = (0.05, 0.1, 0.2, 0.4, 0.8) if os.name == "nt" else ()


class FileInUse(PermissionError):
    def __init__(self, path: Path) -> None:
        why = "another program, such as Excel, may have it open; close it there"
        super().__init__(errno.EACCES, why, str(path))

    def __str__(self) -> str:
        return f"{self.filename} cannot be replaced: {self.strerror}"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends without an error."""
    # Not tempfile: its files can be read by their owner alone, and a run folder is shared.
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _move(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _move(draft: Path, path: Path) -> None:
    for wait_s in RETRY_WAITS_S:
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    try:
        draft.replace(path)
    except PermissionError:  # it names the draft, which nobody knows
        raise FileInUse(path) from None
