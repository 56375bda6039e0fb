"""Random mixtures of every feature, against the brute force in `days`."""

import math
import os
import random

import dant
import pytest
from days import merit, optimum, random_day, route_cost

DAYS = int(os.environ.get("DANT_DAYS", "150"))


def merit_of(plan, fewest_vehicles=False):
    day = plan.instance
    routes = zip(plan.vehicle_types, plan.routes, strict=True)
    cost = sum(route_cost(day, index, route) for index, route in routes)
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


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_tiny_day_gets_its_best_plan(seed):
    day = random_day(seed, 1 + seed % 4)
    assert merit_of(dant.solve(day, threads=1, partial=True)) == optimum(day)


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_tiny_day_gets_its_fewest_vehicles(seed):
    day = random_day(seed, 2 + seed % 3)
    result = dant.solve(day, threads=1, partial=True, fewest_vehicles=True)
    assert merit_of(result, fewest_vehicles=True) == optimum(day, fewest_vehicles=True)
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
        plan = dant.check(day, [stops], [index])
        of_the_plan = "is not served", "no stop of the group", "are of one group"
        broken = [
            violation
            for violation in plan.violations
            if not any(w in violation for w in of_the_plan)
        ]
        assert (math.inf if broken else plan.trips[0].cost) == route_cost(day, index, stops)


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
    assert dant.solve(day, checkpoint="c", **options).routes == dant.solve(day, **options).routes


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
    routes = zip(after.vehicle_types, after.routes, strict=True)
    assert all(math.isfinite(route_cost(day, index, route)) for index, route in routes)
