"""The generated days can be served, and their benchmarks run. How fast is for the benchmarks."""

import sys

import dant
import day_options
import features
import first_plans
import pytest
import whole_days
from dant.model.fields import used_features
from dant.model.problem import problem_of
from delivery_days import plain_day, shipments_on_one_route, ten_days, whole_day, with_kinds_of_van
from harmless import FEATURES
from town import Town


def known_plan(town, day):
    routes = [driver.route for driver in town.drivers]
    return dant.check(dant.Instance(**day), routes)


@pytest.mark.parametrize("slots", [True, False])
@pytest.mark.parametrize(
    ("stops", "roads"), [(1, False), (7, True), (60, False), (500, True), (3000, False)]
)
def test_the_fleet_can_serve_a_day_of_any_size(stops, roads, slots):
    town = Town(stops, seed=stops, roads=roads)
    whole = whole_day(town, slots=slots)
    for day in plain_day(town, slots=slots), whole, with_kinds_of_van(whole, 30):
        plan = known_plan(town, day)
        assert (plan.violations, plan.unserved) == ([], [])


def test_a_seed_decides_the_town():
    assert Town(80, seed=1).drivers == Town(80, seed=1).drivers != Town(80, seed=2).drivers


def test_no_two_kinds_of_van_are_alike():
    fleet = with_kinds_of_van(whole_day(Town(50, seed=1)), 1000)["fleet"]
    for term in "capacity", "distance_cost", "shift":
        assert len({getattr(van, term) for van in fleet}) == 1000


def test_one_vehicle_can_serve_200_shops_in_ten_days():
    town = Town(200, seed=1)
    route = town.in_strips(list(range(1, 201)))
    assert dant.check(dant.Instance(**ten_days(town)), [route]).violations == []


def test_one_vehicle_can_carry_all_shipments():
    instance = dant.Instance(**shipments_on_one_route(Town(40, seed=1)))
    assert dant.check(instance, [range(1, 41)]).violations == []


@pytest.fixture(scope="module", params=[True, False], ids=["slots", "wide windows"])
def solved(request):
    day = plain_day(Town(120, seed=1, roads=True), slots=request.param)
    return day, dant.solve(dant.Instance(**day), rounds=1, threads=1)


@pytest.mark.parametrize("name", FEATURES)
def test_a_harmless_feature_leaves_a_plan_feasible_at_its_cost(name, solved):
    day, plain = solved
    instance = dant.Instance(**FEATURES[name].added_to(day))
    routes = [[stop + instance.depots - 1 for stop in route] for route in plain.routes]
    pickups = {delivery: pickup for pickup, delivery, _ in instance.shipments}
    routes = [[pickups[stop] for stop in route if stop in pickups] + route for route in routes]
    plan = dant.check(instance, routes)
    assert plan.violations == []
    assert plan.cost == pytest.approx(plain.cost)


@pytest.mark.parametrize(
    ("name", "feature"),
    [
        ("traffic factors", "traffic"),
        ("traffic matrices", "traffic"),
        ("paid lateness", "paid lateness"),
        ("overtime", "overtime"),
        ("rest", "rests after driving"),
        ("shipments with ride times", "longest ride times"),
        ("service profile", "service times by vehicle"),
        ("cost of service", "cost of service time"),
        ("load during a break", "limit on the load during a break"),
    ],
)
def test_a_harmless_feature_reaches_the_search(name, feature):
    day = plain_day(Town(30, seed=1, roads=True))
    for entry in name, "all together":
        problem = problem_of(dant.Instance(**FEATURES[entry].added_to(day)))
        assert feature in used_features([problem]) + used_features(problem.fleet)


@pytest.mark.parametrize(
    ("script", "only", "row"),
    [
        (features, "together idle", "| all together |"),
        (whole_days, "slots", "| slots | 12 | 2 |"),
        (whole_days, "ten", "| first plan | 0 |"),
        (first_plans, "shipments", "| **ratio** | 10 |"),
    ],
)
def test_a_short_run_prints_its_table_and_records_nothing(script, only, row, monkeypatch, capsys):
    monkeypatch.setattr(day_options, "publish_table", pytest.fail)
    arguments = f"script --seconds 0.05 --seeds 1 --sizes 12 --only {only}"
    monkeypatch.setattr(sys, "argv", arguments.split())
    script.main()
    assert row in capsys.readouterr().out
