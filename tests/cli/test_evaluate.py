"""Which loss goes with which trace. A spur is 2 dB over its limit, behind 31 dB."""

from pathlib import Path

import pytest

from rfconform import read_results
from tests.evaluate.test_trace_files import CARRIER, ideal, save
from tests.support import plan_file

BENCH = """
analyzer: {resource: "TCPIP::127.0.0.1::5025::SOCKET"}
paths: {main: {loss: 21 dB}, Reject: {loss: 30 dB}}
ports: {ANT1: {loss: 1 dB}}
"""


@pytest.fixture
def evaluate(rfconform, tmp_path):
    plan = plan_file(tmp_path, tests=["oob"], campaign={"ports": ["ANT1"]})
    save(tmp_path, ideal(2095, 2162)).rename("a.csv")
    # A filter has taken the carrier away.
    filtered = ideal(2125, 2185, tones=[(2170e6, -11 - 31)], carrier=(*CARRIER[:2], -90))
    save(tmp_path, filtered).rename("filtered.csv")
    save(tmp_path, ideal(2162, 2185, tones=[(2170e6, -11 - 31)])).rename("b.csv")
    Path("bench.yaml").write_text(BENCH)
    return lambda words: rfconform("evaluate", "--out", "o", plan, *words.split())


@pytest.mark.parametrize(
    "words",
    [
        "a.csv --loss 22dB b.csv --loss 31dB",
        "b.csv --loss=31dB --rbw 1kHz --all a.* --loss 22dB",
        "--loss 31dB b.csv --loss 22dB a.csv",
        "--bench bench.yaml a.csv --route main filtered.csv --route reject",
        "a.csv --route main b.csv --loss 31dB --bench bench.yaml",
    ],
)
def test_each_trace_has_its_own_loss(evaluate, words):
    assert evaluate(words)[0] == 1
    results = read_results("o")
    (failed,) = (check for check in results.checks if check.verdict != "PASS")
    assert (failed.value, failed.settings.loss_db) == (pytest.approx(-11, abs=0.1), 31)
    assert results.cases[0].carriers[0].measured_dbm == pytest.approx(30, abs=0.05)
    assert "22 dB, for a.csv" in [path.loss for path in results.paths]


@pytest.mark.parametrize("words", ["a.csv --loss 22dB b.csv", "a.csv b.csv --bench bench.yaml"])
def test_one_loss_is_for_every_trace_wherever_it_stands(evaluate, words):
    assert evaluate(words)[0] == 0
    assert [(path.name, path.loss) for path in read_results("o").paths] == [("main", "22 dB")]


def test_a_trace_does_not_borrow_the_range_of_another_s_loss(evaluate):
    Path("short.csv").write_text("MHz,dB\n2160,22\n2166,22\n")
    assert evaluate("a.csv --loss 22dB b.csv --loss short.csv")[0] == 3
    assert {check.cause for check in read_results("o").checks} == {None, "path"}


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ("a.csv b.csv --loss 22dB --loss 31dB", "which trace has which loss"),
        ("a.csv --loss 22dB b.csv --loss 31dB filtered.csv", "which trace has which loss"),
        ("--loss 22dB a.csv b.csv --loss 31dB", "which trace has which loss"),
        ("a.csv --route main", "--bench FILE"),
        ("a.csv --bench bench.yaml --loss 22dB", "both"),
        ("a.csv --bench bench.yaml --route rejct", "did you mean 'Reject'"),
    ],
)
def test_no_loss_is_dropped_in_silence(evaluate, words, problem):
    status, _, err = evaluate(words)
    assert (status, problem in err, Path("o").exists()) == (2, True, False)
