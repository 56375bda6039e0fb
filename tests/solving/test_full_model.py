"""Random mixtures of every feature, against the brute force and the replay."""

import math
import os
import random

import dant
import pytest
from brute_force import merit, optimum, route_cost, route_costs
from days import day_ruled_by_time, random_day
from replay import replay

DAYS = int(os.environ.get("DANT_DAYS", "150"))


def merit_of(plan, fewest_vehicles=False):
    day = plan.instance
    replay(plan)
    cost = sum(route_costs(plan))
    found = merit(
        day,
        {stop for route in plan.routes for stop in route},
        cost,
        len(plan.routes) if fewest_vehicles else 0,
    )
    assert len(plan.routes) <= (day.max_vehicles or math.inf)
    assert found[-1] == pytest.approx(plan.cost)
    assert plan.feasible == (found[1] == 0)
    return found


def tolerance(day):
    """Of a cost, for the rounding of times."""
    if day.traffic:
        return 1e-4
    of_stops = day.lateness_costs, day.max_lateness, day.max_ride_times
    of_vans = (van.rest or van.overtime_cost for van in day.fleet)
    return 1e-7 if any(of_vans) or any(column is not None for column in of_stops) else 0


def assert_best(plan, fewest_vehicles=False):
    """In traffic a route may beat every whole time of departure."""
    found, best = merit_of(plan, fewest_vehicles), optimum(plan.instance, fewest_vehicles)
    if plan.instance.traffic:
        assert found <= (*best[:-1], best[-1] + tolerance(plan.instance))
    else:
        assert found == best


def assert_checked_rightly(day, index, stops):
    plan = dant.check(day, [stops], [index])
    (trip,) = plan.trips
    of_the_plan = "is not served", "no stop of the group", "are of one group"
    if any(not any(words in violation for words in of_the_plan) for violation in plan.violations):
        assert route_cost(day, index, stops) == math.inf
        return
    replay(plan)
    assert trip.cost == pytest.approx(route_cost(day, index, stops, trip), abs=tolerance(day))


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_tiny_day_gets_its_best_plan(seed):
    day = random_day(seed, 1 + seed % 4)
    assert_best(dant.solve(day, threads=1, partial=True))


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_tiny_day_gets_its_fewest_vehicles(seed):
    day = random_day(seed, 2 + seed % 3)
    result = dant.solve(day, threads=1, partial=True, fewest_vehicles=True)
    assert_best(result, fewest_vehicles=True)
    assert result.vehicle_bound <= len(result.routes)


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_day_is_called_impossible_only_if_it_is(seed):
    day = random_day(seed, 3)
    try:
        assert dant.solve(day, rounds=0).instance is day
    except dant.InfeasibleError:
        assert optimum(day)[1] > 0


@pytest.mark.parametrize("seed", range(DAYS))
def test_the_checker_agrees_on_random_routes(seed):
    day, draw = random_day(seed, 4), random.Random(seed)
    for _ in range(15):
        stops = draw.sample(range(day.depots, len(day.ids)), draw.randint(1, 3))
        index = draw.randrange(len(day.fleet))
        if day.fleet[index].reload_depots and len(stops) > 1:
            stops.insert(1, draw.randrange(day.depots))
        assert_checked_rightly(day, index, stops)


@pytest.mark.parametrize("seed", range(DAYS))
def test_the_checker_agrees_on_routes_that_only_time_can_break(seed):
    """Few random routes keep the other rules, and fewer still hold both ends of a shipment."""
    day, draw = day_ruled_by_time(seed), random.Random(seed)
    for _ in range(6):
        stops = draw.sample(range(1, 5), 4)
        for pickup, delivery, _ in day.shipments:
            first, second = sorted(map(stops.index, (pickup, delivery)))
            stops[first], stops[second] = pickup, delivery
        if draw.random() < 0.2:
            stops.insert(draw.randint(1, 3), 0)
        assert_checked_rightly(day, 0, stops)


@pytest.mark.parametrize("seed", range(DAYS // 2))
def test_every_plan_keeps_every_rule_on_any_threads(seed):
    day = random_day(seed, 12 + seed % 40)
    options = {"rounds": 6, "sub_iterations": 4, "subproblems": 1 + seed % 3, "partial": True}
    options |= {
        "master_iterations": int(seed % 5 == 0),
        "ants": 2,
        "fewest_vehicles": seed % 4 == 1,
        "balance": (seed % 7 == 0 and 1.0) or 0.0,
    }
    result = dant.solve(day, threads=1, **options)
    assert math.isfinite(merit_of(result)[-1])
    assert result.reasons.keys() == set(result.unserved)
    assert dant.solve(day, threads=3, **options).routes == result.routes


@pytest.mark.parametrize("seed", range(DAYS // 5))
def test_a_resumed_run_ends_where_an_unbroken_one_does(seed):
    day, options = random_day(seed, 30), {"rounds": 10, "sub_iterations": 4, "partial": True}
    options["fewest_vehicles"] = seed % 2 == 1
    dant.solve(day, checkpoint="c", progress=lambda state: state.rounds == 1 + seed % 9, **options)
    resumed = dant.solve(day, checkpoint="c", **options)
    assert resumed.routes == dant.solve(day, **options).routes
    replay(resumed)


@pytest.mark.parametrize("seed", range(DAYS // 2))
def test_any_routes_will_do_as_a_start(seed):
    day, draw = random_day(seed, 10), random.Random(seed)
    stops = draw.sample(range(day.depots, len(day.ids)), 9)
    start = dant.check(day, [stops[:4], stops[3:]], [0, len(day.fleet) - 1])
    assert math.isfinite(
        merit_of(dant.solve(day, initial=start, rounds=seed % 5, partial=True))[-1]
    )


@pytest.mark.parametrize("seed", range(DAYS // 2))
def test_what_is_begun_stays_and_the_rest_waits(seed):
    day, now = random_day(seed, 14), 5 + seed % 40
    before = dant.solve(day, rounds=2, sub_iterations=1, partial=True)
    after = dant.solve(day, keep=before, now=now, rounds=8, sub_iterations=20, partial=True)

    def begun(plan):
        visits = ((trip.vehicle, visit) for trip in plan.trips for visit in trip.visits)
        return [(k, v.id, v.start) for k, v in visits if v.start < now and v.customer >= day.depots]

    assert begun(after) == begun(before)
    left = {trip.vehicle: trip.departure for trip in before.trips if trip.departure < now}
    assert {t.vehicle: t.departure for t in after.trips if t.departure < now} == left
    assert all(map(math.isfinite, route_costs(after)))
    replay(before)
    replay(after)
