import json

import dant
import pytest
import pyvrp
import vrplib
from dant.cli.check import check
from dant.cli.options import InstanceOptions


def test_pyvrp_prices_a_mixed_fleet_plan_as_dant_does(instances):
    path = instances / "fleet/X200-HD.vrp"
    result = dant.solve(dant.read(path, rounding="nearest"), rounds=10)
    dant.write("plan.sol", result)
    theirs = pyvrp.read_solution("plan.sol", pyvrp.read(path, round_func="round"))
    assert theirs.is_feasible()
    assert theirs.distance_cost() == result.cost


@pytest.mark.parametrize(
    "folder", ["cmt", "golden", "x", "x-extra", "belgium", "fleet", "windows", "formats"]
)
def test_every_published_cost_is_reproduced(instances, folder):
    rules = {"cmt": "exact", "golden": "exact", "fleet": "exact", "windows": "dimacs"}
    rules |= {"tai75a": "exact", "Li_21": "exact", "C101": "dimacs", "RC208": "dimacs"}
    solutions = list((instances / folder).glob("*.sol"))
    assert solutions
    for solution in solutions:
        path = next(p for p in solution.parent.glob(f"{solution.stem}.*") if p != solution)
        plan = dant.read_plan(
            solution, dant.read(path, rounding=rules.get(folder, rules.get(path.stem)))
        )
        published = vrplib.read_solution(solution)["cost"]
        assert plan.violations == []
        # Golden_4's cost is rounded to one decimal.
        stated = pytest.approx(published, abs=0.05 if path.stem == "Golden_4" else 0.011)
        assert plan.cost / (100 if folder == "fleet" else 1) == stated


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
def test_every_dialect_is_solved(instances):
    for path in (instances / "formats").iterdir():
        if path.suffix != ".sol":
            assert dant.solve(dant.read(path), rounds=6).feasible, path


# Each folder's rule of rounding, PyVRP's name for it, and the factor on its published costs.
FULL_MODEL = {
    "depots": ("exact", "exact", 1000),
    "backhauls": ("nearest", "round", 1),
    "prizes": ("dimacs", "dimacs", 10),
    "sites": ("exact", "exact", 1000),
    "reloads": ("dimacs", "dimacs", 10),
    "groups": ("nearest", "round", 1),
}


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize("folder", FULL_MODEL)
def test_every_published_plan_of_the_full_model_is_reproduced(instances, folder, capsys):
    (rounding, _, factor), paths = FULL_MODEL[folder], list((instances / folder).glob("*.vrp"))
    assert paths
    for path in paths:
        options = InstanceOptions(rounding=rounding)
        assert check(path, path.with_suffix(".sol"), options, as_json=True) == 0
        remark = json.loads(capsys.readouterr().out)["stated_cost_remark"]
        assert remark.endswith(f"is {factor:,} times ours" if factor > 1 else " matches")


@pytest.mark.parametrize("folder", FULL_MODEL)
def test_pyvrp_accepts_a_plan_of_the_full_model_at_the_same_cost(instances, folder):
    (rounding, theirs, factor), path = FULL_MODEL[folder], min((instances / folder).glob("*.vrp"))
    result = dant.solve(dant.read(path, rounding=rounding), rounds=5, sub_iterations=10)
    dant.write("plan.sol", result)
    solution = pyvrp.read_solution("plan.sol", pyvrp.read(path, round_func=theirs))
    assert (result.feasible, solution.is_feasible()) == (True, True)
    cost = solution.distance_cost() + solution.uncollected_prizes()
    assert cost / factor == pytest.approx(result.cost, abs=0.05)
