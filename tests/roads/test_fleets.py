"""Profiles by vehicle type, and costs on roads."""

import dant
import numpy as np
import pytest
from routers import MockRouter, assert_on_the_grid, town
from samples import save


@pytest.fixture
def both(router):
    with MockRouter() as cycleways:
        cycleways.speed = 4
        yield {"car": router.url, "bicycle": cycleways.url}


def minutes_per_km(instance):
    """Of each vehicle type."""
    trips = (
        dant.check(instance, [[1, 2]], [index]).trips[0] for index in range(len(instance.fleet))
    )
    return [round(trip.duration / trip.distance, 2) for trip in trips]


@pytest.mark.parametrize(
    "fleet",
    [
        {"name": ["a", "b", "c"], "profile": ["", "bike", "Driving"]},
        {"Fahrzeug": ["a", "b", "c"], "Verkehrsmittel": ["PKW", "Fahrrad", "Auto"]},
        [dant.VehicleType(), dant.VehicleType(profile="bicycle"), dant.VehicleType(profile="car")],
    ],
)
def test_each_vehicle_type_has_the_roads_of_its_profile(both, fleet):
    instance = dant.read(town(5), fleet=fleet, roads=both, strict=True)
    assert minutes_per_km(instance) == [1.67, 4.17, 1.67]


def test_a_name_alone_gives_a_profile_with_a_warning(both):
    fleet = {"name": ["20 foot box", "E-Bike (van 2)", "motor bike"]}
    with pytest.warns(dant.InputWarning, match="2.' has the profile bicycle, 'motor bike' has the"):
        instance = dant.read(
            town(5), fleet=fleet, roads=[both["car"], f"bicycle={both['bicycle']}"]
        )
    assert minutes_per_km(instance) == [1.67, 4.17, 1.67]


def test_a_router_that_no_vehicle_uses_draws_a_warning(both):
    with pytest.warns(dant.InputWarning, match="no vehicle has the profile bicycle"):
        dant.read(town(5), fleet={"name": ["trike"], "count": [1]}, roads=both)


def test_one_server_does_not_stand_for_two_profiles(router):
    fleet = [dant.VehicleType(), dant.VehicleType(profile="foot")]
    with pytest.raises(dant.InputError, match="add --roads foot=URL"):
        dant.read(town(5), fleet=fleet, roads=router.url)
    router.mode = "walking"
    assert_on_the_grid(dant.read(town(5), fleet=fleet[1:], roads=router.url, strict=True))
    assert "/v1/foot/" in router.requests[0].path


def test_an_unknown_profile_is_refused_with_its_cell(router):
    fleet = save("fleet.csv", "name,profile\na,car\nb,boat\n")
    with pytest.raises(dant.InputError, match=r"fleet.csv, row 3.*'profile'.*'boat' is not one of"):
        dant.read(town(5), fleet=fleet, roads=router.url)
    with pytest.raises(dant.InputError, match="'boat' is not one of the profiles"):
        dant.read(town(5), roads={"boat": router.url})


def test_a_profile_without_roads_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="'profile' is ignored without --roads"):
        dant.read(town(5), fleet={"name": ["a"], "profile": ["bicycle"]})


def test_a_stop_that_only_bicycles_reach_goes_to_one(router, both):
    columns = town(5)
    router.snap = lambda place: None if place == (columns["lon"][3], columns["lat"][3]) else place
    fleet = [dant.VehicleType(), dant.VehicleType(profile="bicycle", max_stops=1, fixed_cost=99)]
    with pytest.warns(dant.InputWarning, match="for the profile car, 's3'"):
        result = dant.solve(dant.read(columns, fleet=fleet, roads=both))
    assert (result.feasible, result.routes[-1], result.vehicle_types[-1]) == (True, [3], 1)


def test_rates_apply_to_road_kilometres_and_hours(router):
    fleet = {"name": ["van"], "cost per km": [2], "cost per hour": [30], "speed factor": [0.5]}
    instance = dant.read(town(5), fleet=fleet, roads=router.url, strict=True)
    legs = [0, 1, 2], [1, 2, 0]
    km, minutes = instance.costs[legs].sum(), 2 * instance.times[legs].sum()
    assert dant.check(instance, [[1, 2]]).cost == pytest.approx(2 * km + 30 * minutes / 60)


def test_a_matrix_of_costs_leaves_times_and_distances_to_the_roads(both):
    fleet = [dant.VehicleType(), dant.VehicleType(profile="bicycle")]
    instance = dant.read(town(5), fleet=fleet, roads=both, costs=np.full((6, 6), 7.0))
    assert [dant.check(instance, [[1, 2]], [index]).cost for index in (0, 1)] == [21, 21]
    assert minutes_per_km(instance) == [1.67, 4.17]


@pytest.mark.filterwarnings("ignore:.*cannot tell a lorry")
def test_a_vehicles_own_matrix_of_times_outranks_the_roads(router):
    np.save("slow.npy", np.full((6, 6), 20.0))
    fleet = save("fleet.csv", "name,time matrix\nlorry,slow.npy\nvan,\n")
    instance = dant.read(town(5), fleet=fleet, roads=router.url)
    lorry, van = (dant.check(instance, [[1, 2]], [index]).trips[0] for index in (0, 1))
    assert (lorry.duration, lorry.distance) == (60, van.distance)
    assert van.duration == pytest.approx(van.distance / 0.6, rel=1e-3)
