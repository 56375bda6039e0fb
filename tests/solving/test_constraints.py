import math

import dant
import numpy as np
import pytest
from dant import Instance, VehicleType
from samples import LINE


def test_an_open_route_ends_at_its_last_customer():
    result = dant.solve(Instance(LINE, open_routes=True, time_windows=[(0, 5), (0, 99), (0, 99)]))
    assert (result.routes, result.cost) == ([[1, 2]], 20)


def test_the_cheaper_vehicle_is_chosen():
    fleet = [VehicleType(9, fixed_cost=100), VehicleType(1, fixed_cost=1, distance_cost=0.5)]
    result = dant.solve(Instance(LINE, [0, 1, 1], fleet))
    assert (result.vehicle_types, result.cost) == ([1, 1], 32)


def test_equal_vehicles_keep_their_names():
    fleet = [VehicleType(1, count=1, name=name) for name in ("Ada", "Bo")]
    trips = dant.solve(Instance(LINE, [0, 1, 1], fleet)).trips
    assert [(trip.vehicle, trip.vehicle_type.name) for trip in trips] == [(1, "Ada"), (2, "Bo")]


def test_a_customer_that_only_a_detour_reaches_is_served():
    costs = np.full((4, 4), math.inf)
    costs[[0, 1, 2, 3], [1, 2, 3, 0]] = 1
    assert dant.solve(Instance(costs=costs)).routes == [[1, 2, 3]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"fleet": [VehicleType(4)]},
            "customer b has a demand of 5, but the largest capacity is 4",
        ),
        ({"fleet": [VehicleType(6, count=1)]}, "total demand of 8 .* capacity of 6"),
        ({"fleet": [VehicleType(max_duration=39)]}, "customer b is out of reach: .* 40, .* 39"),
        ({"time_windows": [(0, 99), (0, 99), (0, 19)]}, "b cannot be reached before 20, .* 19"),
        ({"time_windows": [(0, 50), (45, 99), (0, 99)]}, "customer a .* back at 55, .* at 50"),
        ({"costs": [[0, 1, math.inf], [1, 0, math.inf], [1, 1, 0]]}, "b is out of reach: no"),
    ],
)
def test_what_is_impossible_is_said_with_ids_and_numbers(options, message):
    with pytest.raises(dant.InfeasibleError, match=message):
        dant.solve(Instance(LINE, [0, 3, 5], ids=["home", "a", "b"], **options))


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_without_a_full_plan_the_best_partial_one_comes_back(preset):
    instance = Instance([*LINE, (30, 0)], [0, 6, 6, 6], [VehicleType(10, count=2)])
    result = dant.solve(instance, preset=preset)
    assert (result.feasible, len(result.routes), len(result.unserved)) == (False, 2, 1)
    assert len(result.violations) == 1


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_fleet_that_is_nearly_full_is_repaired(instances, preset):
    instance = dant.read(instances / "cmt/CMT5.vrp", rounding="exact", vehicles=16)
    assert not dant.solve(instance, rounds=0).feasible
    result = dant.solve(instance, preset=preset, rounds=20 if preset == "fast" else 1)
    assert (result.feasible, len(result.routes)) == (True, 16)
