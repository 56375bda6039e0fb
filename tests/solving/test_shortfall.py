"""Days on which not every stop can or need be served."""

import math
import random
from itertools import pairwise

import dant
import numpy as np
import pytest
from commands import run, run_json
from dant import Instance, VehicleType
from samples import LINE, save

ROW = [*LINE, (30, 0)]
ONE_VAN = [VehicleType(10, count=1)]


def test_an_overbooked_day_is_refused_unless_a_partial_plan_will_do():
    instance = Instance(ROW, [0, 4, 4, 4], ONE_VAN)
    with pytest.raises(dant.InfeasibleError, match="total demand of 12"):
        dant.solve(instance)
    result = dant.solve(instance, partial=True)
    assert (result.feasible, result.cost) == (False, 40)
    assert result.reasons == {3: "fits only by leaving out another stop"}


def test_the_command_writes_the_partial_plan_and_says_why():
    save("s.csv", "id,x,y,demand\ndepot,0,0,0\na,1,0,6\nb,2,0,7\nc,3,0,40\n")
    options = "--capacity", 10, "--vehicles", 1
    done = run("solve", "s.csv", *options, "-o", "plan.sol", status=1)
    assert "c: even a route of its own carries 40, above its capacity of 10" in done.stdout
    assert "no feasible plan exists" in done.stderr
    assert run_json("check", "s.csv", "plan.sol", *options, status=1)["reasons"].keys() == {
        "b",
        "c",
    }


@pytest.mark.parametrize(
    ("options", "served"),
    [
        ({}, {2, 3}),
        ({"priorities": [0, 1, 0, 0]}, {1}),
        ({"priorities": [0, 3, 2, 2]}, {2, 3}),
        ({"priorities": [0, 0, 9, 9], "optional": [0, 0, 1, 1]}, {1}),
        ({"prizes": [0, 90, 50, 50]}, {1}),
        ({"prizes": [0, 1, 1, 1]}, set()),
    ],
)
def test_required_stops_come_first_then_priorities_then_numbers_then_cost(options, served):
    result = dant.solve(Instance(ROW, [0, 9, 5, 5], ONE_VAN, **options), partial=True)
    assert {stop for route in result.routes for stop in route} == served


@pytest.mark.parametrize(
    ("options", "vehicle", "reason"),
    [
        ({"skills": ["", "", "fridge"]}, {}, "no vehicle has the skill fridge"),
        ({"allowed_types": [None, None, []]}, {}, "no vehicle is allowed to serve it"),
        ({"time_windows": [(0, 99), (0, 99), (0, 19)]}, {}, "reaches customer 2 at 20, after"),
        ({}, {"shift": (0, 30)}, "ends at 40, after its shift ends at 30"),
        ({}, {"max_distance": 25}, "is 40 long, above its longest distance of 25"),
        ({"prizes": [0, 0, 7]}, {}, "would cost more than its prize of 7"),
    ],
)
def test_a_reason_says_what_would_have_to_change(options, vehicle, reason):
    result = dant.solve(Instance(LINE, fleet=[VehicleType(**vehicle)], **options), partial=True)
    assert result.routes == [[1]]
    assert reason in result.reasons[2]


def test_a_stop_that_was_forgotten_is_not_said_to_be_crowded_out():
    assert "has room for it" in dant.check(Instance(LINE), [[1]]).reasons[2]


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        ([7, 7, 7], "3 orders each fill over half .* only 2 trips"),
        ([5, 5, 5, 5, 5], "total 25, but those hold 20"),
    ],
)
def test_large_orders_need_the_large_vehicles(demands, message):
    fleet = [VehicleType(10, count=2), VehicleType(4)]
    with pytest.raises(dant.InfeasibleError, match=message):
        dant.solve(Instance([(0, 0)] * (1 + len(demands)), [0, *demands], fleet))


def test_a_plan_is_found_where_few_legs_are_permitted():
    draw, nodes = random.Random(1), 61
    costs = np.array(
        [
            [draw.randint(10, 300) if draw.random() < 0.07 else math.inf for _ in range(nodes)]
            for _ in range(nodes)
        ]
    )
    stops = draw.sample(range(1, nodes), nodes - 1)
    for first in range(0, len(stops), 12):
        for leg in pairwise([0, *stops[first : first + 12], 0]):
            costs[leg] = 100
    assert dant.solve(Instance(None, 1, [VehicleType(13)], costs=costs), rounds=30).feasible


def test_a_fleet_without_a_spare_vehicle_gets_all_its_shipments_served(instances):
    instance = dant.read(instances / "shipments/LRC1_4_5.txt", vehicles=33)
    assert not dant.solve(instance, rounds=0).feasible
    assert dant.solve(instance, rounds=30, sub_iterations=10).feasible


@pytest.mark.parametrize(("fixed_cost", "served"), [(500, 40), (2000, 0)])
def test_a_vehicle_is_used_if_all_its_prizes_together_pay_for_it(fixed_cost, served):
    points = np.random.default_rng(1).uniform(0, 10, (41, 2))
    result = dant.solve(
        Instance(points, fleet=[VehicleType(fixed_cost=fixed_cost)], prizes=20), rounds=10
    )
    assert sum(map(len, result.routes)) == served
