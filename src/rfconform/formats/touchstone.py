"""The loss between two ports of a Touchstone file, of version 1.0, 1.1, 2.0 or 2.1.

scikit-rf 2.3 is not used here. It leaves half a matrix in the order 21_12 unfilled, loses its
place if a frequency stands alone on a line, and stops at an information block. The tests compare
this reader with it on the other forms.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from rfconform.errors import InputError
from rfconform.formats.text import fold, shown
from rfconform.formats.units import HZ_EXPONENTS, format_hz

_AGAIN = "save the file again from the network analyzer, as S-parameters"
_SUFFIX = re.compile(r"\.(?:s([0-9]{1,3})p|ts)", re.I)
_OPTIONS = re.compile(r"^[ \t]*(#[ \t]*[kmg]?hz[ \t]+s[ \t]+(db|ma|ri)\b|\[version\])", re.I | re.M)
_KEYWORDS = {  # each with the arguments that it may have
    "version": r"2\.[01]|2",
    "number of ports": "[0-9]{1,3}",
    "two-port data order": "12_21|21_12",
    "number of frequencies": "[0-9]{1,9}",
    "number of noise frequencies": "[0-9]+",
    "matrix format": "full|lower|upper",
    "reference": ".*",
    "network data": "",
}
# Field solvers and some analyzers state the ports' true impedances only in comments.
_PORT_OHMS = re.compile(r"port ?(?:impedance|z)((?:port ?\d+|ohms?|[-+.,:=\dejω ])+)")
_OHMS_TOLERANCE = 0.5  # a solver's 50 Ω line is never exact; this is under 0.001 dB of mismatch
_NOISE_VALUES = 5


@dataclass
class _Network:
    path: Path
    unit: str = ""  # until the option line
    form: str = "ma"
    ohms: list[tuple[int, float]] = field(default_factory=list)  # the reference, by line number
    keywords: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, list[float]]] = field(default_factory=list)  # by line number

    @property
    def ports(self) -> int:
        suffix = _SUFFIX.fullmatch(self.path.suffix)
        return int(self.keywords.get("number of ports") or (suffix and suffix[1]) or 2)

    def error(self, problem: str, line: int | None = None, remedy: str = _AGAIN) -> InputError:
        return InputError(problem, remedy, self.path, line)


def is_touchstone(text: str, path: Path) -> bool:
    return bool(_SUFFIX.fullmatch(path.suffix) or _OPTIONS.search(text))


def read_touchstone(text: str, path: Path, names: Sequence[str] = ()) -> list[tuple[float, float]]:
    """Frequency in Hz and loss in dB. `names` may hold a parameter, such as S31."""
    network = _parse(text, path)
    entries = _entries(network)
    to, source = _chosen(network, names)
    place = 1 + 2 * entries.index((to, source) if (to, source) in entries else (source, to))
    points = []
    for line, values in _records(network, 1 + 2 * len(entries)):
        frequency_hz = values[0] * 10.0 ** HZ_EXPONENTS[network.unit]
        first, second = values[place : place + 2]
        size = math.hypot(first, second) if network.form == "ri" else first
        if network.form != "db" and size <= 0:
            problem = f"S{to}{source} was not measured at {format_hz(frequency_hz)}"
            raise network.error(problem, line)
        points.append((frequency_hz, -size if network.form == "db" else -20 * math.log10(size)))
    if (stated := int(network.keywords.get("number of frequencies", len(points)))) != len(points):
        raise network.error(f"the file states {stated} frequencies and has {len(points)}")
    return points


def _parse(text: str, path: Path) -> _Network:
    network, keyword, stated = _Network(path), "", None
    for number, typed in enumerate(text.split("\n"), 1):
        line, _, comment = (part.strip() for part in fold(typed).partition("!"))
        # Such a comment may go on over further lines, which hold only numbers.
        goes_on = stated and not line and comment[:1] in "+-0123456789"
        if stated := _PORT_OHMS.fullmatch(f"port z{comment}" if goes_on else comment):
            ohms = re.findall(r"\d+(?:[.,]\d*)?(?:e[-+]?\d+)?", re.sub(r"port ?\d+", "", stated[1]))
            parts = _numbers(network, " ".join(ohms), number)  # the imaginary ones are near zero
            _require_50_ohms(network, [(number, z) for z in parts if z > _OHMS_TOLERANCE])
        name, _, argument = (part.strip() for part in line[1:].partition("]"))
        name = name.replace("_", " ") if line.startswith("[") else ""
        if keyword == "begin information":
            keyword = "" if name == "end information" else keyword
        elif name in ("noise data", "end"):
            break
        elif name == "begin information":
            keyword = name
        elif line.startswith("["):
            keyword = name
            _read_keyword(network, number, name, argument)
        elif line.startswith("#"):
            if not network.unit:  # the specification says to ignore any later one
                _read_options(network, line, number)
        elif line and keyword == "reference" and len(network.ohms) < network.ports:
            network.ohms += [(number, z) for z in _numbers(network, line, number)]
        elif line and not network.unit:
            remedy = "put a line such as # MHz S DB R 50 above the data"
            raise network.error("the option line with the units is missing", number, remedy)
        elif line:
            network.rows.append((number, _numbers(network, line, number)))
    _require_50_ohms(network, network.ohms)
    if not network.rows:
        raise network.error("the file holds no network data")
    return network


def _read_keyword(network: _Network, line: int, name: str, argument: str) -> None:
    if name == "mixed-mode order":
        raise network.error("the parameters are mixed-mode", line, "save them single-ended")
    if name not in _KEYWORDS or not re.fullmatch(_KEYWORDS[name], argument):
        raise network.error(f"{shown(f'[{name}] {argument}')} is not valid Touchstone", line)
    network.keywords[name] = argument
    if name == "reference":  # it replaces the option line's
        network.ohms = [(line, z) for z in _numbers(network, argument, line)]


def _read_options(network: _Network, line: str, number: int) -> None:
    """Its words may come in any order, and those left out have the standard's defaults."""
    network.unit = "ghz"
    resistances = re.search(r"\br((?: [-+.,\de]+\b\.?)+)", line)  # version 1.1: one a port
    for word in (line.replace(resistances[0], "") if resistances else line)[1:].split():
        if word in HZ_EXPONENTS:
            network.unit = word
        elif word in ("db", "ma", "ri"):
            network.form = word
        elif word != "s":
            problem = f"the option {shown(word)} is not valid Touchstone for an S-parameter file"
            raise network.error(problem, number)
    if resistances and "reference" not in network.keywords:
        network.ohms = [(number, z) for z in _numbers(network, resistances[1], number)]


def _require_50_ohms(network: _Network, ohms: list[tuple[int, float]]) -> None:
    for line, each in ohms:
        if abs(each - 50) > _OHMS_TOLERANCE:
            problem = f"a port's impedance is {each:g} Ω, not 50 Ω"
            raise network.error(problem, line, "renormalise the ports to 50 Ω, and save it again")


def _entries(network: _Network) -> list[tuple[int, int]]:
    """The row and column of each pair of numbers. Half a matrix has one order only."""
    ports, matrix = network.ports, network.keywords.get("matrix format", "full")
    if ports == 2 and matrix == "full" and network.keywords.get("two-port data order") != "12_21":
        return [(1, 1), (2, 1), (1, 2), (2, 2)]
    return [
        (row, column)
        for row in range(1, ports + 1)
        for column in range(1, ports + 1)
        if {"full": True, "lower": column <= row, "upper": column >= row}[matrix]
    ]


def _chosen(network: _Network, names: Sequence[str]) -> tuple[int, int]:
    """The port that the signal goes to, and the one that it comes from."""
    if (ports := network.ports) < 2:
        raise network.error("a one-port has no loss", None, "save a two-port, as .s2p")
    if not names and ports == 2:
        return 2, 1
    named = re.fullmatch(r"s(\d)(\d)|s(\d+)_(\d+)", fold("#".join(names)))
    pair = [int(port) for port in named.groups() if port] if named else []
    if not pair or pair[0] == pair[1] or not all(1 <= port <= ports for port in pair):
        problem = f"{shown('#'.join(names))} is no path" if names else "no path is named"
        example = f"{network.path.name}#S{min(ports, 3)}1"
        remedy = f"name it, as in {example} for the loss from port 1 to port {min(ports, 3)}"
        raise network.error(f"the file has {ports} ports, and {problem}", None, remedy)
    return pair[0], pair[1]


def _records(network: _Network, size: int) -> list[tuple[int, list[float]]]:
    """The numbers of each frequency, with their first line. They may run over several lines."""
    counted = "number of frequencies" in network.keywords  # so a lost number cannot go unseen
    records: list[tuple[int, list[float]]] = []
    for line, values in network.rows:
        begins = not records or len(records[-1][1]) == size
        falls_back = begins and records and values[0] <= records[-1][1][0]
        if network.ports == 2 and not counted and falls_back and len(values) == _NOISE_VALUES:
            if any(len(rest) != _NOISE_VALUES for at, rest in network.rows if at > line):
                raise network.error("the frequencies are not in order", line)
            break  # in version 1, noise data follows without a keyword
        room = size if begins else size - len(records[-1][1])
        if not counted and (len(values) > room or len(values) % 2 != begins):
            problem = f"the row has {len(values)} numbers, and each frequency needs {size}"
            raise network.error(problem, line if begins else records[-1][0])
        for value in values:
            if not records or len(records[-1][1]) == size:
                if records and value < records[-1][1][0]:
                    raise network.error("the frequencies are not in order", line)
                records.append((line, []))
            records[-1][1].append(value)
    line, last = records[-1]
    if len(last) != size:
        problem = f"the row has {len(last)} numbers, and each frequency needs {size}"
        raise network.error(problem, line)
    return records


def _numbers(network: _Network, line: str, number: int) -> list[float]:
    try:
        values = [float(word) for word in line.replace(",", ".").split()]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise network.error(f"{shown(line)} is not a row of numbers", number)
    return values
