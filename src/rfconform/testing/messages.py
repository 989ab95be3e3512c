"""The runner's messages name the flags of `rfconform run`. Here they get pytest's."""

import re

from rfconform.errors import InputError
from rfconform.messages import testing as messages
from rfconform.report.text import describe, for_console
from rfconform.results import Results, worst_first

MOST_LINES = 40
_FLAGS = {"--only": "-k", "--out": "--rf-out", "run from a terminal": "use -s and no -n"}


def reworded(text: str) -> str:
    return re.sub(r" Finish (the run|it) with --resume\.", messages.AGAIN(why=""), text)


def refusal(error: InputError) -> str:
    remedy = error.remedy
    for flag, ours in _FLAGS.items():
        remedy = remedy.replace(flag, ours)
    text = str(InputError(error.problem, remedy, error.file, error.line))
    return "\n".join(map(for_console, text.splitlines()))


def failure(results: Results) -> str:
    """Why these results are no PASS, worst first."""
    checks = [check for check in results.checks if check.verdict not in ("PASS", "NOT_APPLICABLE")]
    lines = [f"RF MAY STILL BE ON: {source}" for source in results.rf_left_on]
    listed = [check for check in checks if check.cause != "unfinished"]  # stopped_by says it once
    lines += [describe(check) for check in sorted(listed, key=worst_first)[:MOST_LINES]]
    if len(listed) > MOST_LINES:
        lines.append(f"... and {len(listed) - MOST_LINES} more, in the report.")
    if results.stopped_by:
        lines.append(results.stopped_by)
    simulated = " (SIMULATED)" * results.simulated
    lines.append(f"{results.verdict}{simulated}: {len(checks)} of {len(results.checks)} checks.")
    return "\n".join(for_console(reworded(line)) for line in lines)
