import pytest

from rfconform_sim import Simulator

RF_ON = """
import signal
from rfconform.bench.roles import Signal

def test_first(rf_bench):
    rf_bench.dut.on()
    rf_bench.generators[0].play(Signal(2e9, -10))
    {then}

def test_second(rf_bench):
    assert rf_bench.simulated and rf_bench.sensor is None and rf_bench.loss_db(1e9) == 22
"""
INTERRUPT = "signal.raise_signal(signal.SIGINT)"
STUCK = "rf_bench.dut.off = lambda: 1 / 0"


@pytest.mark.parametrize(
    ("then", "status", "outcomes"),
    [("assert False", 1, {"failed": 1}), (INTERRUPT, 2, {})],
)
def test_rf_is_off_however_a_test_ends(lab, sim, then, status, outcomes):
    session = lab.pytest(lab.own_tests(RF_ON.format(then=then)) + "::test_first", lab.bench(sim))
    assert (session.status, session.outcomes) == (status, outcomes)
    assert "rf_on" in str(sim.events)
    assert not sim.rf_on
    assert not sim.transmitter_on
    assert "MAY STILL BE ON" not in session.text


def test_each_test_gets_the_bench_afresh(lab):
    session = lab.pytest(lab.own_tests(RF_ON.format(then="")), "--rf-sim")
    assert session.outcomes == {"passed": 2}


@pytest.mark.parametrize("then", [STUCK, f"{STUCK}; {INTERRUPT}"])
def test_rf_left_on_ends_the_session(lab, then):
    session = lab.pytest(lab.own_tests(RF_ON.format(then=then)), "--rf-sim")
    assert session.status == pytest.ExitCode.INTERRUPTED
    assert not any("test_second" in report.nodeid for report in session.reports)
    assert session.last_line.startswith("!!! RF MAY STILL BE ON")


def test_a_bench_that_cannot_be_opened_is_an_error_with_no_traceback(lab, sim):
    bench = lab.bench(sim, analyzer={"setup": [":NO:SUCH:COMMAND"]})
    session = lab.pytest(lab.own_tests("def test_it(rf_bench): pass"), bench)
    assert session.outcomes == {"failed": 1}
    assert ":NO:SUCH:COMMAND" in session.reports[0].longreprtext
    assert ".py" not in session.reports[0].longreprtext


def test_the_switch_does_not_move_under_a_transmitter_that_nothing_controls(lab):
    with Simulator("switched") as sim:
        session = lab.pytest(lab.own_tests("def test_it(rf_bench): pass"), lab.bench(sim, dut=None))
        assert "the switch would move with RF on" in session.reports[0].longreprtext
        assert sim.clock.messages == 0
