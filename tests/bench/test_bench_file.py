import pytest

from rfconform import InputError, load_plan
from rfconform.bench.opening import load_bench
from rfconform.store.as_used import files_as_used

BENCH = """\
analyzer:
  resource: "TCPIP::127.0.0.1::5025::SOCKET"
  allow_dc_coupling: true
generator:
  resource: "TCPIP::127.0.0.1::5026::SOCKET"
paths:
  main:       {loss: 40 dB}
  interferer: {loss: 3 dB}
dut: {control: none}
"""


def loaded(folder, text):
    (folder / "bench.yaml").write_text(text, encoding="utf-8")
    return load_bench(folder / "bench.yaml")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("allow_dc_coupling", "allow_dc", 3, "did you mean 'allow_dc_coupling'"),
        ("40 dB", "40", 7, "unit"),
        ("40 dB", "-40 dB", 7, "negative"),
        ("main:  ", "through:", 6, "no path named main"),
        ("5026", "5025", 2, "same resource"),
        ("5025::", "5025\\n::", 2, "not a VISA resource"),
        ("allow_dc_coupling: true", 'setup: ["*CLS\\nOUTP ON"]', 3, "one line"),
        (
            "allow_dc_coupling: true",
            "driver: keysight-xseries",
            3,
            "did you mean 'keysight-x-series'",
        ),
        ("allow_dc_coupling: true", "driver: rs-smw", 3, "drives no analyzer"),
        ("generator:", "second_generator:", 4, "no first generator"),
        ("control: none", "control: command", 9, "no command is given"),
        ("control: none", "plugin: lab:Radio", 9, "control is none"),
        ("dut: {control: none}", "switch: {resource: GPIB::9}", 7, "no switch setting"),
        ("dut: {control: none}", "uncertainty: {analyzer: -1 dB}", 9, "greater than or equal"),
        ("dut: {control: none}", "sensor: {resource: GPIB::9, loss: }", 9, "sensor.loss"),
        ("dut: {control: none}", "ports: {A: {loss: 1}}", 9, "ports.A.loss.*unit"),
        ("dut: {control: none}", "ports: {A: {loss: -1 dB}}", 9, "negative"),
        ("dut: {control: none}", "ports: {Main: {loss: 1 dB}}", 9, "name that no path"),
        ("dut: {control: none}", "ports: {a: {loss: 1 dB}, Ａ: {loss: 2 dB}}", 9, "name|twice"),
        (
            "3 dB}",
            "{1 GHz: 3 dB, 2 GHz: 3 dB}}\nports: {A: {loss: {3 GHz: 1 dB, 4 GHz: 1 dB}}}",
            9,
            "no range in common",
        ),
    ],
)
def test_bad_input_names_file_line_and_remedy(old, new, line, words, tmp_path):
    with pytest.raises(InputError, match=words) as raised:
        loaded(tmp_path, BENCH.replace(old, new))
    assert (raised.value.file.name, raised.value.line) == ("bench.yaml", line)


def test_losses_in_series_are_read_from_beside_the_bench_file(tmp_path):
    (tmp_path / "cable.csv").write_text("MHz,Loss dB\n1,1\n13001,3\n", encoding="utf-8")
    setup = loaded(
        tmp_path, BENCH.replace("main:       {loss: 40 dB}", "Main: {loss: [40 dB, cable.csv]}")
    )
    assert setup.routes["main"].loss.at(6501e6) == pytest.approx(42)
    assert (setup.switch, setup.generator_feeds[0].at(1e9)) == (None, 3)


def test_a_second_route_with_no_switch_needs_a_person(tmp_path):
    setup = loaded(tmp_path, BENCH.replace("paths:", "paths:\n  reject: {loss: 12 dB}"))
    assert (list(setup.routes), setup.switch.manual) == (["main", "reject"], True)


def test_a_ports_cable_is_in_every_path_and_in_the_run_folders_copy(tmp_path):
    (tmp_path / "cable.csv").write_text("MHz,Loss dB\n1,1\n13001,3\n", encoding="utf-8")
    setup = loaded(tmp_path, BENCH + "ports: {ANT1: {loss: 0.5 dB}, 2: {loss: cable.csv}}")
    (tmp_path / "cable.csv").unlink()
    copy = loaded(tmp_path, files_as_used(load_plan("demo"), setup)["bench.yaml"])
    for each in setup, copy:
        for port, cable_db in ("ant1", 0.5), ("2", 2.0):
            seen = each.at_port(port)
            assert seen.routes["main"].loss.at(6501e6) == pytest.approx(40 + cable_db)
            assert seen.generator_feeds[0].at(6501e6) == pytest.approx(3 + cable_db)
