"""Usual drivers, and the matching that gives routes to vehicles."""

import json
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
from brute_force import optimum
from dant import _core
from dant.model.problem import problem_of
from replay import replay
from samples import LINE, quick

DRIVERS = [dant.VehicleType(count=1, name="Ann"), dant.VehicleType(count=1, name="Bo")]


def line(costs, preferred=(None, 0, 1)):
    """One route drives 40, and two drive 60."""
    return dant.Instance(LINE, fleet=DRIVERS, preferred_types=preferred, preference_costs=costs)


@pytest.mark.parametrize(
    ("costs", "types", "cost", "paid"),
    [([0, 5, 8], [1], 45, 5), ([0, 8, 5], [0], 45, 5), (21, [0, 1], 60, 0)],
)
def test_a_stop_gets_its_usual_driver_if_that_is_worth_the_detour(costs, types, cost, paid):
    plan = quick(line(costs))
    assert (sorted(plan.vehicle_types), plan.cost) == (types, cost)
    assert plan.cost_parts["preferences"] == paid
    assert sum(trip.cost for trip in plan.trips) == cost


def test_a_stop_may_have_several_usual_drivers_or_none():
    day = line(5, [None, {0, 1}, []])
    assert day.preferred_types == (None, {0, 1}, None)
    assert problem_of(day).preference_costs is None


def test_an_unserved_stop_pays_no_preference_cost():
    fleet = [DRIVERS[0], replace(DRIVERS[1], count=0)]
    given = {"preferred_types": [None, None, 1], "preference_costs": 15, "prizes": [0, 0, 30]}
    plan = quick(dant.Instance(LINE, fleet=fleet, **given))
    assert (plan.routes, plan.cost) == ([[1]], 50)


def test_a_required_stop_is_served_at_any_preference_cost():
    fleet = [dant.VehicleType(2, count=1), dant.VehicleType(0, count=1)]
    given = {"preferred_types": [None, 1, 1], "preference_costs": 1e9}
    plan = quick(dant.Instance(LINE, [0, 1, 1], fleet, **given))
    assert (plan.feasible, plan.cost) == (True, 2e9 + 40)


@pytest.mark.parametrize(
    ("preferred", "costs", "message"),
    [
        ([None, 0, 1], None, "preferred_types need preference_costs"),
        (None, 5, "preference_costs need preferred_types"),
        ([None, 0], 5, "an entry for each of 3 nodes"),
        ([None, 2, 0], 5, "preferred_types of customer 1: .* indices into the fleet"),
        ([None, "Ann", 0], 5, "preferred_types of customer 1: .* indices into the fleet"),
        ([None, 0, 1], -1, "preference_costs"),
    ],
)
def test_faulty_preferences_are_refused(preferred, costs, message):
    with pytest.raises(dant.InputError, match=message):
        line(costs, preferred)


def test_the_paper_has_no_usual_drivers():
    with pytest.raises(dant.InputError, match="no usual drivers"):
        quick(line(5), preset="paper")


def test_the_outputs_show_the_preference_costs():
    plan = quick(line(5))
    for name in "plan.json", "plan.xlsx", "plan.html":
        dant.write(name, plan)
    document = json.loads(Path("plan.json").read_text())
    assert document["cost_parts"]["preferences"] == 5
    assert document["routes"][0]["cost_parts"]["preferences"] == 5
    rows = openpyxl.load_workbook("plan.xlsx")["Costs"].values
    assert ("preferences", 5) in [(row[0], row[2]) for row in rows]
    assert 'data-part="preferences" style' in Path("plan.html").read_text()
    assert list(plan.routes_frame()["cost: preferences"]) == [5]


@pytest.mark.parametrize("seed", range(25))
def test_a_tiny_day_with_usual_drivers_gets_its_best_plan(seed):
    draw = np.random.default_rng(seed)
    day = dant.Instance(
        costs=draw.integers(1, 20, (6, 6)),
        demands=[0, *draw.integers(1, 4, 5)],
        fleet=[dant.VehicleType(int(draw.integers(6, 12)), count=1) for _ in range(3)],
        preferred_types=[None, *draw.integers(0, 3, 5)],
        preference_costs=[0, *draw.choice([0, 3, 10, 100], 5)],
    )
    plan = dant.solve(day, threads=1)
    replay(plan)
    assert plan.cost == optimum(day)[-1]


@pytest.mark.parametrize(("customers", "drivers"), [(120, 12), (900, 3)])
def test_each_district_goes_to_its_usual_driver(customers, drivers):
    """The districts are clusters on a circle around the depot, and each fills a van."""
    draw = np.random.default_rng(1)
    districts = np.arange(customers) % drivers
    angles = 2 * np.pi * draw.permutation(drivers)[districts] / drivers
    points = 100 * np.c_[np.cos(angles), np.sin(angles)] + draw.uniform(-9, 9, (customers, 2))
    day = dant.Instance(
        [(0, 0), *points],
        [0] + [1] * customers,
        [dant.VehicleType(customers // drivers, count=1)] * drivers,
        preferred_types=[None, *districts],
        preference_costs=1,
    )
    assert quick(day).cost_parts["preferences"] == 0


@pytest.mark.parametrize("seed", range(40))
def test_a_matching_has_the_greatest_weight(seed):
    draw = random.Random(seed)
    pairs = [(draw.randrange(5), draw.randrange(5)) for _ in range(draw.randint(1, 12))]
    weights = {pair: draw.randint(1, 9) for pair in pairs}
    found = _core.best_matching(*map(list, zip(*weights, strict=True)), list(weights.values()))
    totals = (sum(weights.get(p, 0) for p in enumerate(order)) for order in permutations(range(5)))
    assert sum(weights[pair] for pair in found) == max(totals)
    assert len(dict(found)) == len({column for _, column in found}) == len(found)


def test_a_matching_adds_up_repeated_edges():
    assert _core.best_matching([7, 7, 7], [1, 2, 1], [2, 3, 2]) == [(7, 1)]
    assert _core.best_matching([], [], []) == []
    with pytest.raises(ValueError, match="each edge needs"):
        _core.best_matching([1], [], [1])


def test_a_very_large_component_is_matched_greedily():
    rows = list(range(20_000))
    found = _core.best_matching(
        rows * 2, rows + [row + 1 for row in rows], [2] * len(rows) + [1] * len(rows)
    )
    assert found == [(row, row) for row in rows]
