"""The run folder: never overwritten, and resumed only as the same run."""

import json
import math
import shutil
from pathlib import Path

import pytest

from rfconform.errors import InputError
from rfconform.standards.load import standard_text, the_notice
from rfconform.store.folder import RunFolder
from rfconform.store.journal import read_results
from tests.run.rig import ACLR, FOUR_STEPS, POSITIONS_HZ, At, rig
from tests.support import carrier


def stop():
    raise KeyboardInterrupt


def contents(folder):
    return {p: p.read_bytes() for p in folder.rglob("*") if p.is_file() and p.name != "scpi.log"}


@pytest.fixture(scope="module")
def _stopped(tmp_path_factory):
    with rig(tmp_path_factory.mktemp("stopped"), plan=FOUR_STEPS) as bench:
        bench.run(At(3, stop))
        return bench.out


@pytest.fixture
def stopped(_stopped, tmp_path):
    """A run with three of its four steps done, where a rig will look for it."""
    return Path(shutil.copytree(_stopped, tmp_path / "run"))


def test_a_resumed_run_measures_only_what_is_left(tmp_path, stopped):
    started, progress = read_results(stopped).started, At()
    with rig(tmp_path, plan={**FOUR_STEPS, "operator": "the night shift"}) as bench:
        run = bench.run(progress, resume=True)
    assert [step.interferer.center_hz for step in progress.steps] == POSITIONS_HZ[2:]
    assert (run.results.verdict, run.results.started) == ("PASS", started)
    assert read_results(stopped) == run.results


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"plan": {"rated_power": "31 dBm"}}, "the plan"),
        ({"plan": {"carriers": [carrier(2120.1, 20)]}}, "the plan"),
        ({"plan": {"standard": "laxer.yaml"}}, "the limits"),
        ({"bench": {"paths": {"main": {"loss": "22.1 dB"}}}}, "the losses"),
        ({"bench": {"analyzer": {"allow_dc_coupling": False}}}, "the bench's settings"),
        ({"analyzer": "rs-fsw"}, "the analyzer changed"),
        ({"generator": "rs"}, "the generator changed"),
        ({"scenario": {"analyzer": {"top_frequency": "3.6 GHz"}}}, "the analyzer"),
        ({"scenario": {"faults": [{"fault": "low_top_frequency"}]}}, "the analyzer's reach"),
    ],
)
def test_resume_refuses_a_change_and_alters_nothing(tmp_path, stopped, changes, words):
    laxer = standard_text(the_notice()).replace("-52 dBm", "-50 dBm")
    (tmp_path / "laxer.yaml").write_text(laxer, encoding="utf-8")
    before, changes = contents(stopped), changes | {"plan": FOUR_STEPS | changes.get("plan", {})}
    with rig(tmp_path, **changes) as bench, pytest.raises(InputError, match=words):
        bench.run(resume=True)
    assert contents(stopped) == before
    assert not bench.events("rf_on", "sweep")


def test_a_step_that_the_bench_spoilt_is_measured_again(tmp_path):
    with rig(tmp_path, plan=ACLR) as bench:
        drop = bench.sim.inject("carrier_drop")
        assert bench.run().results.verdict == "INCONCLUSIVE"
        drop.clear()
        assert bench.run(resume=True).results.verdict == "PASS"


def test_a_resumed_run_holds_the_carrier_to_the_power_that_it_began_with(tmp_path, stopped):
    with rig(tmp_path, {"transmitter": {"power_error": "-2 dB"}}, FOUR_STEPS) as bench:
        run = bench.run(resume=True)
    assert run.results.cases[0].wander_db == pytest.approx(2, abs=0.15)
    for check in run.checks(interferer_hz=POSITIONS_HZ[2]):
        if check.margin_db is not None and abs(check.margin_db - 6) > 0.5:
            assert check.cause == (None if check.margin_db > 6 else "carrier")


def test_a_generator_that_is_gone_since_the_run_stopped_may_still_be_on(tmp_path, stopped):
    gone = {"faults": [{"fault": "unreachable", "on": "generator"}]}
    with rig(tmp_path, gone, FOUR_STEPS, {"generator": {"timeout": "0.1 s"}}) as bench:
        run = bench.run(resume=True)
    assert run.results.rf_left_on[0].startswith("generator: ")
    assert {check.verdict for check in run.checks(interferer_hz=None)} == {"PASS"}


def test_a_damaged_step_is_named(tmp_path, stopped):
    (stopped / "steps" / "0001-002.json").write_text("{", encoding="ascii")
    with rig(tmp_path, plan=FOUR_STEPS) as bench, pytest.raises(InputError, match="0001-002"):
        bench.run(resume=True)


def test_a_run_never_overwrites(tmp_path, stopped):
    before = contents(stopped)
    with rig(tmp_path, plan=FOUR_STEPS) as bench, pytest.raises(InputError, match="--resume"):
        bench.run()
    assert contents(stopped) == before
    assert bench.sim.clock.messages == 0


def test_a_folder_does_not_read_as_pass_until_its_run_has_ended(tmp_path):
    seen = []
    with rig(tmp_path, plan=FOUR_STEPS) as bench:

        def acquire():
            seen.append(json.loads((bench.out / "results.json").read_bytes())["verdict"])
            seen.append(read_results(bench.out))

        assert bench.run(At(3, acquire)).results.verdict == "PASS"
    assert (seen[0], seen[1].verdict) == ("INCONCLUSIVE", "INCONCLUSIVE")
    assert {check.interferer_hz for check in seen[1].checks} == {None, *POSITIONS_HZ[:2]}


def test_names_in_a_plan_stay_out_of_paths_and_commands(tmp_path, monkeypatch):
    work = tmp_path / "a" / "b"
    work.mkdir(parents=True)
    monkeypatch.chdir(work)
    name = "../../up;*RST\\..\\C:con"
    cases = [{"name": name, "carriers": [carrier(2140, 20)], "port": "../port"}]
    plan = {**ACLR, "name": name, "carriers": None, "campaign": {"cases": cases}}
    with rig(tmp_path, plan=plan) as bench:
        inputs = set(tmp_path.rglob("*"))
        run = bench.run(out=None)
        assert bench.run(out=None, resume=True).run.folder == run.run.folder
    folder = run.run.folder.resolve()
    assert folder.parent == (work / "runs").resolve() and folder.name.endswith("-up-rst-c-con")
    assert all(
        folder in (p, *p.parents) or p == folder.parent for p in set(tmp_path.rglob("*")) - inputs
    )
    assert "up;" not in (folder / "scpi.log").read_text(encoding="utf-8")


def test_two_runs_in_one_second_get_a_folder_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len({RunFolder.new(None, "試験").path for _ in range(3)}) == 3


def test_resume_with_nothing_to_resume(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with rig(tmp_path) as bench, pytest.raises(InputError, match="no run of this plan"):
        bench.run(out=None, resume=True)


def test_a_run_folder_that_cannot_be_made(tmp_path):
    with rig(tmp_path) as bench, pytest.raises(InputError, match="cannot be made"):
        bench.run(out=bench.plan / "run")


def test_results_of_a_later_format_are_refused(stopped):
    path = stopped / "results.json"
    path.write_bytes(path.read_bytes().replace(b'"format": 1', b'"format": 2', 1))
    with pytest.raises(InputError, match="upgrade"):
        read_results(stopped)


def test_the_traces_are_kept_as_the_analyzer_gave_them(stopped):
    zero_span, carrier_trace, *_ = RunFolder(stopped).traces("0001-001")
    assert set(zero_span.frequency_hz) == {2120e6}
    assert (carrier_trace.frequency_hz[0], carrier_trace.frequency_hz[-1]) == (2110e6, 2130e6)
    # 30 dBm, less 22 dB, spread over 19.08 MHz
    density_dbm = 8 - 10 * math.log10(19.08e6 / carrier_trace.noise_bandwidth_hz)
    assert carrier_trace.level_dbm[50:-50].mean() == pytest.approx(density_dbm, abs=0.3)
