"""Where one reply ends: a line of text, or a binary block and whatever terminator follows it."""

from rfconform_drivers import scpi
from rfconform_drivers.wire import Wire

_MAX_LINE_BYTES = 8 * 2**20


class Reader:
    """Reads one connection's replies. A ValueError means that the two ends are out of step."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._terminator_due = False

    def line(self, deadline: float) -> str:
        text = self.text(deadline)
        if "\n" in text:
            raise ValueError(f"one reply was due, but several came: {text[:60]!a}")
        return text

    def text(self, deadline: float) -> str:
        """A line, and whatever came with it."""
        data, ended = self._start(deadline)
        searched = 0
        while not ended and data.find(b"\n", searched) < 0:
            searched = len(data)
            if searched > _MAX_LINE_BYTES:
                raise ValueError(f"a reply ran past the limit of {_MAX_LINE_BYTES} bytes of text")
            more, ended = self._wire.read(deadline)
            data += more
        return data.decode("latin-1").strip()

    def block(self, deadline: float, expected_bytes: int) -> bytes:
        """The payload. `expected_bytes` is used only where the header states no length."""
        data, ended = self._start(deadline)
        while (header := scpi.block_header(data)) is None and not ended:
            more, ended = self._wire.read(deadline)
            data += more
        if header is None:
            raise ValueError("a reply ended inside its block header")
        start, length = header
        stop = start + (expected_bytes if length is None else length)
        if stop - start > scpi.MAX_REPLY_BYTES:
            raise ValueError(f"a block is over the limit of {scpi.MAX_REPLY_BYTES} bytes")
        while len(data) < stop and not ended:
            more, ended = self._wire.read(deadline, stop - len(data))
            data += more
        if self._wire.marks_end and not ended and bytes(data[stop:]) in (b"", b"\r"):
            data += self._wire.read(deadline)[0]  # left unread, it would count as a query error
        if len(data) < stop or bytes(data[stop:]) not in (b"", b"\r", b"\n", b"\r\n"):
            raise ValueError(f"a block of {stop - start} bytes was due, {len(data) - start} came")
        # Some instruments send no terminator, so it is not waited for, but skipped if it comes.
        self._terminator_due = not self._wire.marks_end and not data[stop:].endswith(b"\n")
        return bytes(data[start:stop])

    def _start(self, deadline: float) -> tuple[bytearray, bool]:
        data, ended = b"", False
        while not data and not ended:
            data, ended = self._wire.read(deadline)
            if self._terminator_due and (data := data.removeprefix(b"\r")):
                data, self._terminator_due = data.removeprefix(b"\n"), False
        return bytearray(data), ended
