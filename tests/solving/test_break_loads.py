"""Limits on what is on board during a break."""

import warnings
from dataclasses import replace

import dant
import pytest
from dant import Instance, VehicleType

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

VAN = VehicleType(9, count=1, breaks=[(5, (15, 60))], max_break_loads=[0])


def day_of(van=VAN, **more):
    """Three deliveries on a line."""
    points, ids = [(0, 0), (10, 0), (20, 0), (30, 0)], ["depot", "a", "b", "c"]
    given = {"demands": [0, 1, 2, 3], "time_windows": [(0, 999), (0, 10), (0, 99), (0, 99)]}
    return Instance(points, fleet=[van], ids=ids, **given | more)


def stops_before_breaks(plan):
    return [done for done, _, _ in plan.breaks[0]]


def anew(day, keep, now, *status):
    plan = dant.solve(day, keep=keep, now=now, status=list(status) or None, rounds=3, partial=True)
    dant.write("plan.json", plan)
    with warnings.catch_warnings(action="ignore"):
        stored = dant.read_plan("plan.json", day)
    assert (stored.violations, stored.breaks) == (plan.violations, plan.breaks)
    return plan


@pytest.mark.parametrize(("most", "after"), [(0, 3), (3, 2), (5, 1)])
def test_a_break_waits_until_enough_is_delivered(most, after):
    van = replace(VAN, breaks=[(5, (10, 10 * after))], max_break_loads=[most])
    plan = dant.check(day_of(van), [[1, 2, 3]])
    assert (plan.violations, stops_before_breaks(plan)) == ([], [after])


def test_a_break_with_too_much_on_board_is_named_with_its_kind_of_load():
    van = VehicleType((9, 9), breaks=[(5, (0, 9)), (5, (15, 60))], max_break_loads=[None, (9, 1)])
    loads = [(0, 0), *[(1, 2)] * 3]
    day = day_of(van, demands=loads, collections=loads, time_windows=None, load_names=["kg", "l"])
    assert dant.check(day, [[1]]).violations[0] == (
        "route 1 carries 2 (l) during break 2, above its limit of 1"
    )


def test_a_passenger_is_set_down_before_the_break():
    windows = [(0, 999), (0, 10), (20, 20), (0, 999)]
    day = day_of(demands=None, shipments=[(1, 3, 1)], time_windows=windows)
    assert stops_before_breaks(dant.solve(day)) == [3]


def test_a_stop_whose_goods_would_be_on_board_says_so():
    day = day_of(demands=None, collections=[0, 1, 0, 0])
    reason = "even a route of its own carries 1 during break 1, above its limit of 0"
    assert dant.solve(day, partial=True).reasons == {1: reason}


def test_a_break_that_is_over_when_the_day_begins_takes_its_limit_along():
    van = VehicleType(9, start=None, breaks=[(5, (0, 9)), (5, (90, 99))], max_break_loads=[1, 2])
    stops = {"id": ["depot", "a"], "x": [0, 1], "y": [0, 0], "demand": [0, 1]}
    assert dant.read(stops, fleet=[van], start=30).fleet[0].max_break_loads == ((2,),)


@pytest.mark.parametrize("now", [5, 10, 15, 25, 32])
def test_a_vehicle_under_way_still_unloads_before_its_break(now):
    day = day_of(time_windows=[(0, 999), (0, 10), (0, 99), (40, 99)])
    plan = anew(day, dant.solve(day), now)
    assert (plan.feasible, stops_before_breaks(plan)) == (True, [3])


def test_the_limit_of_a_break_that_is_taken_does_not_pass_to_the_next():
    van = replace(VAN, breaks=[(1, (11, 11)), (5, (15, 60))], max_break_loads=[None, 0])
    day = day_of(van, time_windows=[(0, 999), (0, 10), (0, 99), (40, 99)])
    assert stops_before_breaks(anew(day, dant.solve(day), 14)) == [1, 3]


def test_a_new_collection_waits_until_after_the_break():
    day = day_of(demands=[0, 1, 0, 3], optional=[0, 0, 1, 0], time_windows=[(0, 999)] * 4)
    plan = anew(day.replace(collections=[0, 0, 4, 0]), dant.check(day, [[1, 3]]), 5)
    assert (plan.routes, stops_before_breaks(plan)) == ([[1, 3, 2]], [2])


@pytest.mark.parametrize(
    ("now", "news"),
    [
        (12, {"id": "a", "state": "failed"}),
        (10, {"vehicle": 1, "status": "at", "id": "a", "time": 55}),
    ],
)
def test_a_vehicle_that_cannot_unload_in_time_goes_on_with_a_warning(now, news):
    day = day_of()
    with pytest.warns(dant.InputWarning, match="vehicle 1 cannot unload in time"):
        plan = anew(day, dant.check(day, [[1, 2, 3]]), now, news)
    assert plan.feasible
    assert {2, 3} <= set(plan.routes[0])


def test_the_check_of_a_plan_with_a_past_warns_of_a_limit_that_gives_way():
    day = day_of()
    plan = anew(day, dant.check(day, [[1, 2, 3]]), 10).to_dict()
    assert dant.read_plan(plan, day).feasible
    hurried = day_of(replace(VAN, breaks=[(5, (15, 25))]))
    with pytest.warns(dant.InputWarning, match="vehicle 1 cannot unload in time"):
        assert dant.read_plan(plan, hurried).feasible
