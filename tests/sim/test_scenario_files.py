import pytest
from pytest import approx

from rfconform_sim import ScenarioError, Simulator

TEXT = (
    "# 基地局\r\ntransmitter:\r\n  rated_power:　２ W\r\n"
    "  carriers: [{center: 0.78GHZ, bandwidth: 10 ㎒}]\r\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_files_as_people_save_them(tmp_path, encoding):
    file = tmp_path / "シナリオ.yaml"
    file.write_bytes(
        (TEXT.replace("㎒", "ＭＨｚ") if encoding == "cp932" else TEXT).encode(encoding)
    )
    assert Simulator(file).truth().power_dbm(775e6, 785e6) == approx(33.01, abs=0.01)


def test_extends_merges_keys_and_replaces_lists(tmp_path):
    (tmp_path / "base.yaml").write_text("extends: oob-spur\ntransmitter: {power_error: -1 dB}")
    (tmp_path / "own.yaml").write_text(
        "extends: base.yaml\n"
        "transmitter: {spurs: [], harmonics: {2: null}}\n"
        "generator: {model: none}\n"
        "paths: {amplified: {loss: {9 kHz: 1 dB, 2.5 GHz: 2 dB}, preamp: yes}}\n"
        "faults: [{fault: stuck, on: switch, count: null}, {fault: carrier_weak, drop_db: 3}]"
    )
    with Simulator(str(tmp_path / "own.yaml")) as sim:
        bench, truth = sim.bench_file(), sim.truth()
    assert truth.power_dbm([2130e6, 4280e6], [2150e6, 4281e6]) == approx([29, -75], abs=0.01)
    assert truth.power_dbm(2169e6, 2171e6) < -40
    assert "generator" not in bench
    assert bench["paths"] == {
        "main": {"loss": "22 dB", "switch": "(@101)"},
        "amplified": {
            "loss": {"9 kHz": "1 dB", "2500 MHz": "2 dB"},
            "switch": "(@102)",
            "preamp": True,
        },
    }


BOMB = "a: &a [1,1,1,1,1,1,1,1,1,1]\n" + "".join(
    f"{b}: &{b} [{','.join(['*' + a] * 10)}]\n" for a, b in zip("abcdefg", "bcdefgh", strict=True)
)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("\ntransmiter: {}", 2, "Did you mean transmitter?"),
        ("analyzer:\n  toi: 20", 2, "has no unit"),
        ("analyzer:\n  toi: 20 MHz", 2, "not understood"),
        ("analyzer:\n  toi: 0 W", 2, "out of range"),
        ("analyzer:\n  model: rigol", 2, "keysight, rs-fsw"),
        ("analyzer: keysight", 1, "must hold keys"),
        ("dirty: no\ndirty: yes", 2, "given twice"),
        ("a: [\nb", 2, "not valid YAML"),
        ("\nextends: nothing", 2, "protected-band-spur"),
        ("extends: bad.yaml", 1, "extends itself"),
        ("transmitter:\n  spurs: 3", 2, "must be a list"),
        ("transmitter:\n  spurs:\n  - 3", 3, "must hold keys"),
        ("transmitter:\n  spurs:\n  - {level: 0 dBm}", 3, "frequency or offset"),
        ("transmitter:\n  spurs:\n  - {levl: 0 dBm}", 3, "Did you mean level?"),
        ("transmitter:\n  carriers:\n  - {center: 1 GHz}", 3, "bandwidth is missing"),
        ("transmitter:\n  harmonics: {1: -3 dBc}", 2, "2 to 9"),
        ("transmitter:\n  frame: {spacing: 20 kHz}", 2, "15 kHz, 30 kHz"),
        ("transmitter:\n  frame: {period: 9.2 ms}", 2, "0.5 ms"),
        ("paths:\n  main: {loss: {1 GHz: 3 dB}}", 2, "two points"),
        ("faults:\n- {fault: triped}", 2, "did you mean tripped?"),
        ("faults:\n- {fault: tripped, on: analyzer}", 2, "applies to generator"),
        ("faults:\n- {fault: stuck}", None, "no switch"),
        ("transmitter: {carriers: []}", None, "empty"),
        ("transmitter: {carriers: [{center: 1 GHz, bandwidth: 1 Hz}]}", None, "MHz wide"),
        ("paths: {main: null}", None, "no main path"),
        ("paths: {other: {preamp: true}}", None, "has no loss"),
        ("second_generator: {model: rs}", None, "second_interferer"),
        ("connect: {to: sensor}", None, "no 'sensor'"),
        pytest.param(BOMB, None, "too much", id="aliases"),
        pytest.param("[" * 1000, None, "not valid YAML", id="nesting"),
        pytest.param("#" * 2**21, None, "over 1 MB", id="size"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, text, line, words):
    file = tmp_path / "bad.yaml"
    file.write_text(text)
    with pytest.raises(ScenarioError) as raised:
        Simulator(file)
    error = raised.value
    assert (error.file, error.line) == (file, line)
    assert words in f"{error.problem} {error.remedy}"


def test_other_refusals(tmp_path):
    (tmp_path / "binary").write_bytes(b"\x81\x00\x81\xff")
    with pytest.raises(ScenarioError, match="not text"):
        Simulator(tmp_path / "binary")
    for name in ("helthy", "x" * 5000):
        with pytest.raises(ScenarioError, match=r"no scenario.*healthy"):
            Simulator(name)
    with pytest.raises(ScenarioError, match="socket, hislip, vxi11"):
        Simulator(transport="gpib")
