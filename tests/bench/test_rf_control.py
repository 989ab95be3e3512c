"""The order in which RF goes on and off, with switches, people and two generators."""

import socket
import threading

import pytest

from rfconform.api import open_bench
from rfconform.bench import manual
from rfconform.bench.opening import load_bench
from rfconform.bench.roles import InstrumentError
from rfconform_sim import RemoteTransmitter
from tests.run.rig import ACLR, FOUR_STEPS, HIDING, HIGH_POWER, PASSED, At, failing, outcomes, rig
from tests.support import carrier

HAZARDS = (
    "switched_with_rf_on",
    "retuned_with_rf_on",
    "level_changed_with_rf_on",
    "input_over_maximum",
)
MANUAL_DUT = {"dut": {"control": "manual", "plugin": None, "options": None}}
THREE_CASES = {
    "carriers": None,
    "campaign": {"cases": [{"carriers": [carrier(mhz, 20)]} for mhz in (2120, 2140, 2160)]},
}


class Person:
    """Does as asked on the simulated bench. Its switch stands in for the cables."""

    def __init__(self, sim):
        self.requests, self._sim, self._file = [], sim, sim.bench_file()
        self._transmitter = RemoteTransmitter(**self._file["dut"]["options"])

    def __call__(self, request):
        self.requests.append(request)
        if "RF ON" in request:
            self._transmitter.on()
        elif "RF OFF" in request:
            self._transmitter.off()
        elif "connect the analyzer" in request:
            self._recable(request.partition("route ")[2].partition(":")[0])

    def _recable(self, route):
        _, host, port, _ = self._file["switch"]["resource"].split("::")
        with socket.create_connection((host, int(port)), 10) as link:
            link.sendall(f"ROUT:CLOS {self._file['paths'][route]['switch']};*OPC?\n".encode())
            assert link.recv(10).strip() == b"1"

    @property
    def recablings(self):
        return [r.partition("route ")[2].partition(":")[0] for r in self.requests if "route" in r]


def test_rf_is_off_while_a_switch_moves_or_a_generator_is_retuned(tmp_path):
    with rig(tmp_path, HIDING, FOUR_STEPS | {"rated_power": "46 dBm"}) as bench:
        run = bench.run()
    assert run.results.verdict == "PASS"
    # Each of the four passes through the filter has its own witness, and is saved at once.
    assert [e.detail["route"] for e in bench.events("switched")] == ["reject", "main"] * 4
    assert not bench.events(*HAZARDS) and not bench.sim.errors


def test_the_generator_is_off_between_steps(tmp_path):
    seen = []
    with rig(tmp_path, plan=FOUR_STEPS) as bench:

        def look():
            seen.append(bench.sim.rf_on)

        bench.run(At(1, look, sweeps=1).then(2, look))
    assert seen == [True, False]


def test_two_generators_are_both_switched_off(tmp_path):
    def stop():
        assert len([e for e in bench.events("rf_on") if "generator" in e.instrument]) == 2
        raise KeyboardInterrupt

    plan = {**FOUR_STEPS, "intermod": {"interferers": ["two_tone"]}}
    with rig(tmp_path, "two-generators", plan) as bench:
        run = bench.run(At(1, stop, sweeps=1))
    assert "Ctrl-C" in run.results.stopped_by and not bench.sim.rf_on


def test_a_transmitter_that_a_script_switched_on_is_switched_off(tmp_path):
    with rig(tmp_path) as bench, open_bench(load_bench(bench.bench)) as opened:
        opened.dut.on()
        assert bench.sim.transmitter_on
    assert not bench.sim.transmitter_on


def test_the_preamplifier_is_off_before_the_main_route_is_back(tmp_path):
    scenario = {**HIDING, "paths": {"reject": {**HIDING["paths"]["reject"], "preamp": True}}}
    with rig(tmp_path, scenario, HIGH_POWER) as bench:
        bench.run()
    events = bench.events("sweep", "switched")
    back = max(n for n, event in enumerate(events) if event.kind == "switched")
    assert [event.detail["preamp"] for event in events[back - 2 : back]] == [True, False]


def test_the_attenuator_is_set_before_the_power_comes(tmp_path):
    with rig(tmp_path, plan=ACLR) as bench:
        bench.run()
    first, second = bench.events("sweep", "rf_on")[:2]
    assert (first.kind, second.kind) == ("sweep", "rf_on")
    assert first.detail["attenuation_db"] >= 14  # 8 dBm arrive


def test_a_switch_that_sticks_voids_its_route_and_leaves_rf_off(tmp_path):
    with rig(
        tmp_path, failing({"fault": "stuck", "count": None}, extends="high-power"), HIGH_POWER
    ) as bench:
        run = bench.run()
    assert outcomes(run.checks(start_hz=2010e6)) == {("ERROR", "instrument")}
    assert outcomes(run.checks(start_hz=30e6)) == PASSED
    assert len(bench.events("rf_on")) == 1


def test_a_switch_does_not_move_while_the_transmitter_will_not_go_off(tmp_path):
    with rig(tmp_path, "high-power", HIGH_POWER) as bench:
        run = bench.run(At(1, lambda: bench.sim.inject("ignores_off", on="transmitter")))
    assert outcomes(run.checks(start_hz=2010e6)) == {("ERROR", "transmitter")}
    assert not bench.events("switched")


def test_a_generator_that_is_not_needed_may_be_absent(tmp_path):
    absent = failing({"fault": "unreachable", "on": "generator"})
    with rig(tmp_path, absent, ACLR, {"generator": {"timeout": "0.1 s"}}) as bench:
        results = bench.run().results
    assert results.verdict == "PASS"
    assert "may be on" in results.warnings[0]


def test_a_generator_that_is_not_needed_must_not_be_left_on(tmp_path):
    with rig(tmp_path, failing({"fault": "ignores_off", "count": None}), FOUR_STEPS) as bench:
        bench.run()
        bench.plan.write_text(bench.plan.read_text("utf-8").replace("- intermod", ""), "utf-8")
        results = bench.run(out=tmp_path / "next").results
    assert results.verdict == "ERROR"
    assert results.rf_left_on[0].startswith("generator")


@pytest.mark.parametrize(
    ("scenario", "recablings"),
    [("high-power", ["main", "reject"]), (HIDING, ["main", "reject", "main"])],
)
def test_a_person_recables_once_for_a_whole_campaign(tmp_path, scenario, recablings):
    with rig(tmp_path, scenario, HIGH_POWER | THREE_CASES, {"switch": None}) as bench:
        operator = Person(bench.sim)
        assert bench.run(ask=operator).results.verdict == "PASS"
    assert operator.recablings == recablings
    assert not bench.events(*HAZARDS)


def test_a_person_who_confirms_without_recabling(tmp_path):
    tone = {"spurs": [{"frequency": "2020 MHz", "level": "-45 dBm"}]}  # it would read 28 dB lower
    with rig(tmp_path, {**HIDING, "transmitter": tone}, HIGH_POWER, {"switch": None}) as bench:
        check = bench.run(ask=lambda request: None).check(start_hz=2010e6)
    assert (check.verdict, check.cause) == ("INCONCLUSIVE", "carrier")
    assert "the cabling" in check.reason


def test_a_person_sets_the_transmitter(tmp_path):
    campaign = {"ports": ["ANT2"], "conditions": {"hot": {"temperature": "50 C"}}}
    plan = {**HIGH_POWER, "campaign": campaign}
    with rig(tmp_path, "high-power", plan, {"switch": None, **MANUAL_DUT}) as bench:
        operator = Person(bench.sim)
        assert bench.run(ask=operator).results.verdict == "PASS"
    kinds = [
        "RF OFF",
        "route main",
        "set the",
        "RF ON",
        "RF OFF",
        "route reject",
        "RF ON",
        "RF OFF",
    ]
    assert len(operator.requests) == len(kinds)
    assert all(kind in request for kind, request in zip(kinds, operator.requests, strict=True))
    for words in ("2140 MHz, 20 MHz wide, 46.0 dBm", "port: ANT2", "temperature: 50 C"):
        assert words in operator.requests[2]
    assert not bench.events(*HAZARDS) and not bench.sim.transmitter_on


def test_a_person_who_recables_an_uncontrolled_transmitter_is_told_to_switch_it_on(tmp_path):
    with rig(tmp_path, "high-power", HIGH_POWER, {"switch": None, "dut": None}) as bench:
        operator = Person(bench.sim)
        assert bench.run(ask=operator).results.verdict == "PASS"
    assert all(request.endswith("switch the transmitter on.") for request in operator.requests)


def test_only_the_last_request_gives_up_on_a_person(tmp_path, monkeypatch):
    monkeypatch.setattr(manual, "PATIENCE_S", 0.05)
    gone_home, asked = threading.Event(), []
    with rig(tmp_path, plan=ACLR, bench=MANUAL_DUT) as bench:
        operator = Person(bench.sim)

        def slowly(request):
            asked.append(request)
            gone_home.wait(60 if len(asked) == 4 else 0.1)
            if gone_home.is_set():
                raise InstrumentError("nobody")
            operator(request)

        results = bench.run(ask=slowly).results
        gone_home.set()
    assert outcomes(results.checks) == PASSED
    assert results.verdict == "ERROR"
    assert results.rf_left_on == ["transmitter: Nobody confirmed that it is off. Switch it off."]
