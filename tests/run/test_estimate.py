import pytest

from rfconform.bench.opening import bench_of
from rfconform.plan.load import load_plan
from rfconform.plan.steps import steps_of
from rfconform.run import estimate
from rfconform_sim import Simulator
from tests.support import simulate


@pytest.mark.parametrize(
    ("name", "fast", "most_s"),
    [("reference", False, 40), ("reference", True, 3), ("mobile-n8", False, 40)],
)
def test_the_modelled_bench_time_is_predicted_and_meets_its_target(name, fast, most_s, tmp_path):
    plan = load_plan(name)
    with Simulator("reference") as sim:
        setup = bench_of(sim)
    steps = steps_of(plan, setup, estimate.typical_analyzer(setup))
    predicted_s = sum(each.time_s for each in estimate.estimates(plan, steps, fast=fast))
    modelled_s = simulate(tmp_path, "reference", plan=name, fast=fast).sim.clock.total_s
    assert modelled_s <= most_s
    assert predicted_s == pytest.approx(modelled_s, rel=0.2)
    assert sum(estimate.times_s(plan, steps, fast=fast)) == pytest.approx(modelled_s, rel=0.2)
