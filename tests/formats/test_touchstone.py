import cmath
import io
import itertools
import math
import pickle
import random
from pathlib import Path

import numpy as np
import pytest

from rfconform.errors import InputError
from rfconform.formats.loss import read_loss
from tests.formats.forms import save

HERE = Path()
# S21 is 0.1 and 0.01, and S12 differs, so that a wrong column shows.
S2P = "! a pad\n# MHz S MA R 50\n1 0 0 0.1 30 0.5 0 0 0\n2140 0 0 0.01 -90 0.5 0 0 0\n"
VERSION_2 = (
    "[Version] 2.0\n# MHz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    "[Number of Frequencies] 2\n[Reference] 50 50\n[Network Data]\n"
    "1 0 0 0.5 0 0.1 30 0 0\n2140 0 0 0.5 0 0.01 -90 0 0\n[End]\n"
)

FREQUENCIES_HZ = [9e3, 2.14e9, 13e9]
UNITS = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
BREAKS = ["usual", "pairs", "anywhere"]
FORMS = [
    *itertools.product(["1.0", "1.1"], ["DB", "MA", "RI"], UNITS, ["21_12"], ["Full"], BREAKS[:2]),
    *itertools.product(
        ["2.0", "2.1"], ["DB", "MA", "RI"], UNITS, ["21_12", "12_21"], ["Full", "Lower", "Upper"],
        BREAKS,
    ),
]  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read(text, name, encoding="utf-8", part=""):
        save(tmp_path / name, text, encoding, "\r\n")
        return read_loss(name + part, tmp_path)

    return read


def network(rng, ports, reciprocal):
    """Each parameter's loss at each frequency. No two are alike, so that a wrong place shows."""
    losses_db = {}
    for to, source in itertools.product(range(1, ports + 1), repeat=2):
        mirrored = reciprocal and losses_db.get((source, to))
        losses_db[to, source] = mirrored or [rng.uniform(-20, 80) for _ in FREQUENCIES_HZ]
    return losses_db


def written(rng, losses_db, version, form, unit, order, matrix, breaks, plain=False):
    """By the Touchstone specification. Unless `plain`, with the liberties that it allows."""
    ports, chance = math.isqrt(len(losses_db)), 0 if plain else 0.5
    options = [unit, "S", form, "R" + " 50" * (ports if version == "1.1" else 1)]
    if not plain:
        options = [word for word in options if word not in ("GHz", "S", "MA") or rng.random() < 0.5]
        rng.shuffle(options)
    lines = ["! made for a test", "# " + " ".join(options)]
    if version >= "2":
        lines[1:] = [f"[Version] {version}", lines[1], f"[Number of Ports] {ports}"]
        lines += [f"[Two-Port Data Order] {order}"] * (ports == 2)
        lines += [f"[Number of Frequencies] {len(FREQUENCIES_HZ)}"]
        lines += ["[Reference]" + rng.choice(" \n").join(["", *["50.0"] * ports])]
        lines += [f"[Matrix Format] {matrix}"] * (matrix != "Full" or rng.random() < 0.5)
        lines += ["[Begin Information]", "[Maker] 7 8", "[End Information]"] * (not plain)
        lines += ["[Network Data]"]
    kept = {"Full": lambda i, j: True, "Lower": lambda i, j: i >= j, "Upper": lambda i, j: i <= j}
    entries = [entry for entry in losses_db if kept[matrix](*entry)]
    if (ports, matrix, order) == (2, "Full", "21_12"):
        entries = [(1, 1), (2, 1), (1, 2), (2, 2)]
    for index, frequency_hz in enumerate(FREQUENCIES_HZ):
        text = repr(frequency_hz / UNITS[unit])
        for place, entry in enumerate(entries):
            gain_db, degrees = -losses_db[entry][index], rng.uniform(-180, 180)
            value = cmath.rect(10 ** (gain_db / 20), math.radians(degrees))
            pair = {"DB": (gain_db, degrees), "MA": (abs(value), degrees)}
            first, second = pair.get(form, (value.real, value.imag))
            gaps = [rng.choice([" ", "\t", "\n"]) if breaks == "anywhere" else " " for _ in "ab"]
            new_row = ports > 2 and place and entry[0] != entries[place - 1][0]
            if new_row or (breaks == "pairs" and place and rng.random() < 0.5):
                gaps[0] = "\n"
            text += f"{gaps[0]}{first:.15E}{gaps[1]}{second!r}"
        lines += [text + " ! 1 2 3\n" * (rng.random() < chance)]
    if ports == 2 and rng.random() < chance:
        lines += ["[Noise Data]"] * (version >= "2") + [f"{1e9 / UNITS[unit]} 0.7 0.6 69 0.4"]
    text = "\n".join(lines + ["[End]"] * (version >= "2")) + "\n"
    return text.upper() if rng.random() < chance else text


def test_a_two_port_reads_the_same_in_every_legal_form(read):
    rng = random.Random(14)
    losses_db = network(rng, 2, reciprocal=True)
    for form in FORMS:
        # Where the matrix is full, S12 differs.
        stated = losses_db | ({(1, 2): [3.0] * 3} if form[4] == "Full" else {})
        loss = read(written(rng, stated, *form), "a.s2p" if form[0] < "2" else "a.ts")
        assert loss.knots_hz == tuple(FREQUENCIES_HZ), form
        assert loss.values_db == pytest.approx(losses_db[2, 1], abs=1e-8), form


@pytest.mark.parametrize("ports", [2, 3, 4])
def test_any_two_ports_can_be_named(read, ports):
    rng = random.Random(ports)
    for form in rng.sample(FORMS, 20) + FORMS[:2]:
        losses_db = network(rng, ports, reciprocal=form[4] != "Full")
        text = written(rng, losses_db, *form)
        for to, source in itertools.permutations(range(1, ports + 1), 2):
            loss = read(text, f"a.s{ports}p", part=f"#S{to}{source}")
            assert loss.values_db == pytest.approx(losses_db[to, source], abs=1e-8), form
    assert loss.description.endswith(f"(a.s{ports}p#S{to}{source})")


@pytest.mark.parametrize("part", ["", "#S11", "#S41", "#Tx", "#S21#S31"])
def test_a_coupler_s_path_is_never_guessed(read, part):
    rng = random.Random(1)
    with pytest.raises(InputError, match=r"(?s)3 ports.*a\.s3p#S31"):
        read(written(rng, network(rng, 3, True), *FORMS[0]), "a.s3p", part=part)


@pytest.mark.parametrize("ports", [2, 3, 4])
def test_scikit_rf_agrees_on_the_forms_that_it_reads(read, ports):
    from skrf.io.touchstone import Touchstone

    rng = random.Random(ports)
    usual = [form for form in FORMS if form[0] != "1.1" and form[5] == "usual"]
    for form in rng.sample([form for form in usual if form[4] == "Full" or form[3] == "12_21"], 30):
        text = written(rng, network(rng, ports, form[4] != "Full"), *form, plain=True)
        stream = io.StringIO(text)
        stream.name = f"a.s{ports}p"
        frequency_hz, s = Touchstone(stream).get_sparameter_arrays()
        loss = read(text, stream.name, part=f"#S{ports}1")
        assert loss.knots_hz == pytest.approx(frequency_hz)
        assert loss.values_db == pytest.approx(-20 * np.log10(abs(s[:, ports - 1, 0]))), form


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (S2P, "pad.S2P"),
        (S2P, "pad.txt"),
        (S2P.replace(".", ","), "pad.s2p"),
        (S2P.replace("MHz S MA R 50", "R 50 mhz") + "1 2 0.5 10 0.4\n", "noise.s2p"),
        ("# GHZ S DB R 50\n.001 0 0 -20 0 -6 0 0 0\n2.14 0 0 -40 0 -6 0 0 0 ! end", "pad.s2p"),
        ("# Hz S RI R 50\n1e6 0 0 .06 .08 .5 0 0 0\n2.14e9 0 0 0 -.01 .5 0 0 0", "pad.s2p"),
        (VERSION_2, "pad.ts"),
        (VERSION_2.replace("R 50", "R 75"), "reference.ts"),
        (S2P + "! Port Impedance 50.02 -1e-3 49.9 0", "pad #1.s2p"),
    ],
)
def test_forms_of_one_two_port(read, text, name):
    assert read(text, name, "utf-16") == read_loss({"1 MHz": "20 dB", "2140 MHz": "40 dB"}, HERE)


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        (S2P[:-8], 4, "the row has"),
        (S2P.replace("0.01", "nan"), 4, "not a row of numbers"),
        (S2P.replace("0.01", "0"), 4, "not measured at 2140 MHz"),
        (S2P.replace("2140", "0.5"), 4, "not in order"),
        (S2P.replace("R 50", "R 75"), 2, "not 50 Ω"),
        (S2P.replace("R 50", "R x"), 2, "not valid Touchstone"),
        (S2P.replace(" S ", " Z "), 2, "S-parameter"),
        (S2P.replace("#", "!"), 3, "option line"),
        (VERSION_2.replace("Ports] 2", "Ports] 4"), None, "has 4 ports"),
        (VERSION_2.replace("50 50", "50\n75"), 7, "75 Ω"),
        (VERSION_2.replace("12_21", "12-21"), 4, "not valid"),
        (VERSION_2.replace("[Net", "[Matrix Format] Half\n[Net"), 7, "not valid"),
        (VERSION_2.replace("[Net", "[Mixed-Mode Order] D2,1 C2,1\n[Net"), 7, "mixed-mode"),
        (VERSION_2.replace("0.1 30", "0.1"), 9, "not in order"),
        (S2P.replace("R 50", "R 50 75"), 2, "75 Ω"),
        (S2P + "! Port Impedance375 0 375 0", 5, "375 Ω"),
        (S2P + "! Port Impedance 50 0 0 0\n!   0 0 375 0", 6, "375 Ω"),
        (S2P + "! Port Impedance 50 -12 50 0", 5, "12 Ω"),
        ("! PortZ Port1:50+j0 Port2:75+j0\n" + S2P, 1, "75 Ω"),
        ("# MHz S MA\n" + "".join(f"{n} 0.5 0\n" for n in range(1, 7)), 2, "the row has"),
        (S2P + "5 0 0 0.1 0\n3000 0 0 0.1 0 0.1 0 0 0", 5, "not in order"),
        (VERSION_2.replace("Frequencies] 2", "Frequencies] 3"), None, "states 3"),
        (VERSION_2[: VERSION_2.index(" 50 50")], None, "no network data"),
    ],
)
def test_touchstone_faults(read, text, line, problem):
    with pytest.raises(InputError, match=problem) as refusal:
        read(text, "pad.s2p")
    assert refusal.value.line == line


def test_only_a_two_port_in_text_is_read(read, tmp_path):
    with pytest.raises(InputError, match="one-port"):
        read(S2P, "pad.s1p")
    with pytest.raises(InputError, match="option line"):
        read(pickle.dumps([1], protocol=0).decode(), "pad.s2p")
    with pytest.raises(InputError, match="no such file"):
        read_loss(Path("absent"), tmp_path)
