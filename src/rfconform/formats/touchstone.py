"""The loss of a two-port, from its Touchstone file.

scikit-rf does the reading. The text is checked first, so that a fault has a line number, and is
handed over as text: given a path, `skrf.Network` would try to unpickle the file.
"""

import io
import math
import re
import warnings
from pathlib import Path

import numpy as np

from rfconform.errors import InputError
from rfconform.formats.text import plain, shown
from rfconform.formats.units import HZ_EXPONENTS, format_hz

_AGAIN = "save the two-port again from the network analyzer, as .s2p"
_OPTIONS = re.compile(r"^[ \t]*#[ \t]*[kmg]?hz[ \t]+s[ \t]+(db|ma|ri)\b", re.I | re.M)
_NETWORK_VALUES = 9
_NOISE_VALUES = 5


def is_touchstone(text: str, path: Path) -> bool:
    return bool(re.fullmatch(r"\.(s\d+p|ts)", path.suffix.lower()) or _OPTIONS.search(text))


def read_touchstone(text: str, path: Path) -> list[tuple[float, float]]:
    """The points of −|S21|, as frequency in Hz and loss in dB."""
    from skrf.io.touchstone import Touchstone

    if re.fullmatch(r"\.s(?!2p)\d+p", path.suffix.lower()):
        raise InputError("this Touchstone file is not of a two-port", _AGAIN, path)
    stream = io.StringIO(_checked(text, path))
    stream.name = "network.s2p"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            network = Touchstone(stream)
            frequency_hz, s = network.get_sparameter_arrays()
            loss_db = -20 * np.log10(np.abs(s[:, 1, 0]))
    except Exception as error:  # the parser raises whatever the damage leads to
        raise InputError(f"this is not valid Touchstone: {error}", _AGAIN, path) from None
    if not np.allclose(network.z0, 50):
        remedy = "renormalise it to 50 Ω on the network analyzer"
        raise InputError("the reference impedance is not 50 Ω", remedy, path)
    if network.frequency_nb not in (None, len(frequency_hz)):
        problem = f"the file states {network.frequency_nb} frequencies and has {len(frequency_hz)}"
        raise InputError(problem, _AGAIN, path)
    if not np.isfinite(loss_db).all():
        where = format_hz(frequency_hz[~np.isfinite(loss_db)][0])
        raise InputError(f"S21 was not measured at {where}", _AGAIN, path)
    return list(zip(frequency_hz.tolist(), loss_db.tolist(), strict=True))


def _checked(text: str, path: Path) -> str:
    """The file without its comments, and with its option line in the standard order."""
    lines: list[str] = []
    options = version_2 = noise = has_data = False
    previous = -math.inf
    for number, typed in enumerate(text.split("\n"), 1):
        line = plain(typed.partition("!")[0]).lower()
        if line.startswith("#"):
            lines += [] if options else [_option_line(line, path, number)]
            options = True
        elif line.startswith("["):
            version_2 = True
            has_data = has_data and not line.startswith("[reference]")
            if line.startswith("[number of ports]") and line.split("]")[1].strip() != "2":
                raise InputError("this Touchstone file is not of a two-port", _AGAIN, path, number)
            lines.append(line)
        elif line:
            if not options:
                remedy = "put a line such as # MHz S DB R 50 above the data"
                raise InputError("the option line with the units is missing", remedy, path, number)
            values = _numbers(line, path, number)
            # In version 1, noise data starts where the frequency falls back.
            noise = noise or (values[0] <= previous and len(values) == _NOISE_VALUES)
            if not version_2 and len(values) != (_NOISE_VALUES if noise else _NETWORK_VALUES):
                problem = f"the row has {len(values)} numbers, and a two-port's has 9"
                raise InputError(problem, _AGAIN, path, number)
            if not version_2 and not noise and values[0] < previous:
                raise InputError("the frequencies are not in order", _AGAIN, path, number)
            previous, has_data = values[0], has_data or len(values) > 2
            lines += [" ".join(map(repr, values))] if version_2 or not noise else []
    # The parser looks for two numbers after [Reference], and without data would look for ever.
    if not has_data:
        raise InputError("the file holds no network data", _AGAIN, path)
    return "\n".join(lines) + "\n"


def _option_line(line: str, path: Path, number: int) -> str:
    """Its words may come in any order, and those left out have the standard's defaults."""
    unit, form, ohms = "ghz", "ma", "50"
    words = iter(line[1:].split())
    for word in words:
        if word in HZ_EXPONENTS:
            unit = word
        elif word in ("db", "ma", "ri"):
            form = word
        elif word == "r":
            ohms = next(words, "").replace(",", ".")
        elif word != "s":
            problem = f"the option {shown(word)} is not one of an S-parameter file"
            raise InputError(problem, _AGAIN, path, number)
    return f"# {unit} s {form} r {ohms}"


def _numbers(line: str, path: Path, number: int) -> list[float]:
    try:
        values = [float(word) for word in line.replace(",", ".").split()]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InputError(f"{shown(line)} is not a row of numbers", _AGAIN, path, number)
    return values
