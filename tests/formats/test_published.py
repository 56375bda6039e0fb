import dant
import pytest
import pyvrp
import vrplib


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
def test_every_dialect_is_solved_or_refused(instances):
    beyond_the_model = {
        "SmallVRPSPD.vrp": "LINEHAUL_SECTION: this section is not supported",
        "lrc206.vrp": "PICKUP_AND_DELIVERY_SECTION: this section is not supported",
        "p01.txt": "no header row",
        "p08.txt": "no header row",
    }
    for path in (instances / "formats").iterdir():
        if path.name in beyond_the_model:
            with pytest.raises(dant.InputError, match=beyond_the_model[path.name]):
                dant.read(path)
        elif path.suffix != ".sol":
            assert dant.solve(dant.read(path), rounds=6).feasible, path
