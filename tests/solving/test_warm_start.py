import dant
import pytest
from dant import Instance, VehicleType
from dant.model.generator import generate
from samples import both_presets, quick


@both_presets
def test_a_warm_start_is_never_made_worse(preset):
    instance = generate(90, 4)
    good = dant.solve(instance, rounds=40)
    for initial in good, good.routes:
        assert quick(instance, preset=preset, initial=initial, rounds=1).cost <= good.cost


def test_a_broken_start_is_repaired():
    instance = generate(70, 4)
    for rounds in 0, 20:
        assert dant.solve(instance, initial=[[*range(1, 60), 5]], rounds=rounds).feasible


def test_a_warm_start_gets_the_vehicles_that_suit_it():
    points, demands = [(0, 0), (3, 4), (6, 8), (-5, 0)], [0, 4, 5, 6]
    fleet = [VehicleType(6, name="van"), VehicleType(20, name="lorry")]
    instance = Instance(points, demands, fleet)
    start = dant.check(instance, [[1, 3], [2]], [1, 0])
    for vehicles, initial in (fleet, start.routes), (fleet[::-1], start):
        result = dant.solve(Instance(points, demands, vehicles), initial=initial, rounds=0)
        names = {trip.vehicle_type.name: trip.load for trip in result.trips}
        assert names == {"lorry": 10, "van": 5}


def test_a_plan_as_a_dict_is_no_start_until_it_is_read():
    instance = generate(10, 4)
    stored = dant.solve(instance, rounds=1).to_dict()
    with pytest.raises(dant.InputError, match="read_plan reads a file or a dict"):
        dant.solve(instance, initial=stored)
