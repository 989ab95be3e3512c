"""A session whose wire follows a script, and fails on anything else or anything left over.

A script's lines: `>` is a message that the driver must send, `<` the reply, and `=` a message and
then a look at the error queue, which is empty. `?` is a message that ends with that look, and `:`
its answers. An indented line continues the one before. `{name}` stands for bytes given by name.
"""

import re
from contextlib import contextmanager
from unittest import mock

from rfconform.bench.roles import Connection
from rfconform_drivers import session


class Mismatch(BaseException):
    """Not an Exception, which the session would take for a broken link."""


class ScriptedWire:
    marks_end = True

    def __init__(self, script, blocks):
        self.steps = []
        for line in re.sub(r"\n +", "", script).split("\n"):
            if not line:
                continue
            kind, text = line[0], line[2:].encode()
            text = re.sub(rb"\{(\w+)\}", lambda match: blocks[match[1].decode()], text)
            self.steps += {
                ">": [(">", text)],
                "<": [("<", text)],
                "=": [(">", text), (">", b":SYST:ERR?"), ("<", b'0,"No error"')],
                "?": [(">", text + b";:SYST:ERR?")],
                ":": [("<", (text + b';0,"No error"').lstrip(b";"))],
            }[kind]

    def write(self, data, deadline):
        due = self.steps.pop(0) if self.steps else ("", b"nothing")
        if (">", data) != (due[0], due[1] + b"\n"):
            raise Mismatch(f"sent {data[:500]}, but the script has {due[0]} {due[1][:500]}")

    def read(self, deadline, count=0):
        kind, data = self.steps.pop(0)
        if kind != "<":
            raise Mismatch(f"read, but the script has {kind} {data[:500]}")
        return data + b"\n", True

    def close(self, abruptly):
        pass


def block(payload):
    return b"#9%09d" % len(payload) + payload


@contextmanager
def transcript(driver_class, script, blocks=None, **connection):
    wire = ScriptedWire(script, blocks or {})
    with mock.patch.object(session, "Wire", return_value=wire):
        link = session.Session(Connection("scripted", **connection), lambda line: None)
        assert driver_class.matches(link.identity)
        yield driver_class(link)
    assert wire.steps == []
