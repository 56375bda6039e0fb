import math

import dant
import numpy as np
import pytest
from dant import Instance
from samples import LINE


def test_great_circles_cross_the_180th_meridian():
    instance = Instance([(0, 179.5), (0, -179.5)], metric="great_circle", speed=60)
    (trip,) = dant.solve(instance).trips
    assert trip.distance == pytest.approx(2 * 111.195, abs=0.01)
    assert trip.duration == pytest.approx(trip.distance)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demands": [0, -1, 1]}, "demands of customer 1: -1 is negative"),
        ({"demands": [0, 1, math.nan]}, "customer 2: nan is not a number"),
        ({"demands": [2, 1, 1]}, "the depot's must be 0"),
        ({"demands": [0, 1]}, "3 nodes"),
        ({"service_times": math.inf}, "above the limit"),
        ({"time_windows": [(0, 9), (5, 4), (0, 9)]}, "ends before it starts"),
        ({"costs": -np.ones((3, 3))}, "negative"),
        ({"speed": 0}, "speed"),
        ({"ids": ["a", "b", "a"]}, "repeated"),
        ({"fleet": []}, "no vehicle"),
    ],
)
def test_meaningless_values_are_refused(options, message):
    with pytest.raises(dant.InputError, match=message):
        Instance(LINE, **options)


@pytest.mark.parametrize("name", ["name", "reading", "depots"])
def test_an_instance_cannot_be_changed(name):
    instance = dant.check(Instance(LINE), [[1, 2]]).instance
    with pytest.raises(AttributeError, match="cannot change"):
        setattr(instance, name, None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demands": [[0, 0], [1, 2], [3]]}, "demands of customer 2: there must be 2 amounts"),
        (
            {"demands": [[0, 0]] * 3, "fleet": [dant.VehicleType(5)]},
            "1 kind of load, but .* have 2",
        ),
        ({"shipments": [(1, 2)]}, "shipment 1 must be a pickup, a delivery and an amount"),
        ({"shipments": [(1, 3, 1)]}, "shipment 1 has the stop 3"),
        ({"shipments": [(1, 2, 1)], "demands": 1}, "customer 1: a shipment's stop has no load but"),
        ({"groups": [[1, 2], [2]]}, "customer 2: a stop is part of one shipment or group at most"),
        (
            {"fleet": [dant.VehicleType(start=1)]},
            "'type 1' uses depot 1, but the depots are nodes 0 to 0",
        ),
        ({"fleet": [dant.VehicleType(profile="bike")]}, "the profile 'bike', which is unknown"),
        (
            {"allowed_types": [None, [1], None]},
            "allowed_types of customer 1: .* indices into the fleet",
        ),
        ({"priorities": [0, 0.5, 1]}, "customer 1: 0.5 is not a whole number"),
        ({"time_windows": [[(0, 1), (2, 3)], [(0, 9)], [(0, 9)]]}, "a depot has one window"),
        ({"skills": ["a"]}, "skills must have an entry for each of 3 nodes"),
        ({"service_profiles": ["van"]}, "service_profiles must map each name"),
        ({"service_profiles": {"": {}}}, "needs a text as its name"),
        ({"service_profiles": {"van": [0, 1, 1]}}, "'van' must be a dict"),
        ({"service_profiles": {"van": {"service": 1}}}, "'van' has 'service', but takes only"),
        (
            {"service_profiles": {"van": {"setup_times": [0, 1, -1]}}},
            "van's setup_times of customer 2: -1 is negative",
        ),
        ({"fleet": [dant.VehicleType(service_profile="van")]}, "the service profile 'van', which"),
        (
            {"fleet": [dant.VehicleType(breaks=[(1, (0, 9))], max_break_loads=[(1, 1)])]},
            "limits 2 kinds of load during break 1, but the demands have 1",
        ),
    ],
)
def test_a_fault_in_the_full_model_is_named(options, message):
    with pytest.raises(dant.InputError, match=message):
        Instance(LINE, **options)


@pytest.mark.parametrize(
    ("breaks", "message"),
    [
        ([(30, (700, 720))], "break 1 lies outside the shift"),
        ([(30, (590, 595))], "break 1 lies outside the shift"),
        (
            [(30, (200, 210)), (5, (100, 220))],
            "break 2 cannot start in time after the break before",
        ),
        ([30], "break 1 must be a length and a window"),
    ],
)
def test_a_break_must_fit_its_shift(breaks, message):
    with pytest.raises(dant.InputError, match=message):
        dant.VehicleType(shift=(0, 600), breaks=breaks)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"service_cost": -1}, "service_cost must be at least 0"),
        ({"service_profile": None}, "service_profile must be a name"),
        ({"max_break_loads": 5}, "must be a list with an entry for each break"),
        ({"max_break_loads": [5, 5]}, "2 values for 1 break"),
        ({"max_break_loads": [-1]}, "the most load during break 1 must be at least 0"),
        ({"max_break_loads": [[]]}, "the most load during break 1 must be a number"),
    ],
)
def test_a_fault_in_a_vehicles_service_or_break_loads_is_named(options, message):
    with pytest.raises(dant.InputError, match=message):
        dant.VehicleType(breaks=[(1, (0, 9))], **options)


@pytest.mark.parametrize(
    ("given", "stored"),
    [([0, None], ((0.0,), None)), (np.ones((2, 2)), ((1.0, 1.0),) * 2), ([None, math.inf], ())],
)
def test_loads_during_breaks_are_stored_in_one_form(given, stored):
    van = dant.VehicleType(breaks=[(1, (0, 9))] * 2, max_break_loads=given)
    assert van.max_break_loads == stored


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"optional": [False, True, "no"]}, "optional of customer 2: .* not 'no'"),
        ({"optional": np.array([0, np.nan, 1])}, "optional of customer 1: .* not nan"),
        ({"optional": "no"}, "optional must be True or False"),
        ({"optional": [[0, 1]] * 3}, "an entry for each of 3 nodes"),
        ({"open_routes": "false"}, "open_routes must be True or False"),
        ({"deliveries_first": float("nan")}, "deliveries_first must be True or False"),
    ],
)
def test_only_a_truth_value_is_taken_for_one(options, message):
    with pytest.raises(dant.InputError, match=message):
        dant.Instance([(0, 0), (1, 0), (2, 0)], **options)


@pytest.mark.parametrize("given", [[None, 0, 1], np.array([0, 0, 1]) > 0, [np.nan, np.False_, 1.0]])
def test_truth_values_may_be_numbers(given):
    assert dant.Instance([(0, 0), (1, 0), (2, 0)], optional=given).optional.tolist() == [0, 0, 1]


@pytest.mark.parametrize("depot", [0, None])
def test_a_most_lateness_of_none_is_no_limit(depot):
    instance = Instance(LINE, time_windows=[(0, 9)] * 3, max_lateness=[depot, None, 5])
    assert instance.max_lateness.tolist() == [0, math.inf, 5]


def test_a_rest_must_fit_into_the_depots_hours():
    day = {"fleet": [dant.VehicleType(rest=(15, 45))], "time_windows": [(0, 40), (0, 99), (0, 99)]}
    with pytest.raises(
        dant.InputError, match=r"rest of 45 does not fit .* 40 by the depot's hours"
    ):
        Instance(LINE, **day)
    assert Instance(LINE, open_routes=True, **day).fleet[0].rest == (15, 45)


def test_traffic_may_forbid_a_leg_that_no_vehicle_in_it_may_drive():
    costs, others = np.ones((3, 3)), np.ones((3, 3))
    costs[1, 2] = math.inf
    day = {"costs": costs, "traffic": [(0, costs.copy())]}
    for profile in {"times": others}, {"distances": others}, {"costs": others}:
        assert dant.check(Instance(**day, profiles={"b": profile}), [[2, 1]]).feasible
    with pytest.raises(dant.InputError, match="cannot be forbidden for part of a day"):
        Instance(**day, times=others, profiles={"b": {"costs": others}})
