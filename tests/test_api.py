import pytest

import rfconform
from tests.support import plan_file


def test_a_script_loads_a_plan_runs_it_and_reads_the_results(tmp_path):
    plan = rfconform.load_plan(plan_file(tmp_path, name="Cell")).only([])
    assert (isinstance(plan, rfconform.Plan), plan.name, plan.tests[0]) == (True, "Cell", "aclr")
    run = rfconform.run_plan(plan, sim="harmonic", out=tmp_path / "o")
    assert (isinstance(run, rfconform.Run), run.exit_status, run.folder) == (
        True,
        1,
        tmp_path / "o",
    )
    assert rfconform.read_results(str(run.folder)) == run.results


def test_bad_input_says_where_and_what_to_do(tmp_path):
    path = plan_file(tmp_path, station="bass")
    with pytest.raises(rfconform.InputError) as raised:
        rfconform.run_plan(path, sim="healthy")
    error = raised.value
    assert (error.file, error.line, "bass" in error.problem, "base" in error.remedy) == (
        path,
        1,
        True,
        True,
    )


def test_other_names_are_not_offered():
    with pytest.raises(AttributeError):
        rfconform.Bench  # noqa: B018
