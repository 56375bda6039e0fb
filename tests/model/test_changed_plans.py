"""A caller may change a plan's lists, but not behind the checker's back."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import dant
import numpy as np
import pytest
from dant import Instance, VehicleType

POINTS = [(0, 0), (3, 4), (6, 8), (-5, 0)]
FLEET = [VehicleType(9, count=2), VehicleType(20, count=1, fixed_cost=100)]
DAY = Instance(POINTS, [0, 4, 5, 3], FLEET)


def overload(plan):
    plan.routes[0] += plan.routes.pop()
    plan.vehicle_types.pop()


def written(plan):
    dant.write("p.json", plan)
    return json.loads(Path("p.json").read_text())


CHANGES = {
    "a stop joins a full route": (overload, [[1, 2, 3]], [0]),
    "a stop moves": (lambda p: p.routes[1].append(p.routes[0].pop()), [[1], [3, 2]], [0, 0]),
    "a route is emptied": (lambda p: p.routes[0].clear(), [[3]], [0]),
    "a route becomes an array": (
        lambda p: p.routes.__setitem__(0, np.array([2, 1])),
        [[2, 1], [3]],
        [0, 0],
    ),
    "too few vehicles": (
        lambda p: p.vehicle_types.__setitem__(slice(2), [1, 1]),
        [[1, 2], [3]],
        [1, 1],
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_changed_plan_is_checked_as_it_stands(name):
    change, routes, types = CHANGES[name]
    plan, expected = dant.check(DAY, [[1, 2], [3]], [0, 0]), dant.check(DAY, routes, types)
    before = written(plan), plan.trips, plan.reasons
    change(plan)
    for attribute in "cost", "feasible", "violations", "unserved", "reasons", "trips", "slacks":
        assert getattr(plan, attribute) == getattr(expected, attribute)
    assert written(plan) == written(expected) != before[0]
    assert repr(plan) == repr(expected)
    assert plan.stops_frame().equals(expected.stops_frame())


def test_a_result_that_is_overloaded_is_not_written_as_feasible():
    result = dant.solve(Instance(POINTS, [0, 4, 5, 3], FLEET[:1]))
    result.routes[0] += result.routes.pop()
    assert (written(result)["feasible"], written(result)["stopped_by"]) == (False, "converged")
    dant.write("p.sol", result)
    assert "Feasible no" in Path("p.sol").read_text()
    assert dant.solve(result.instance, initial=result).feasible


def test_a_copy_with_other_routes_or_another_instance_is_checked_too():
    plan = dant.check(DAY, [[1, 2], [3]], [0, 0])
    assert not replace(plan, routes=[[1, 2, 3], []]).feasible
    assert not replace(plan, instance=Instance(POINTS, 5, FLEET)).feasible
    copy = pickle.loads(pickle.dumps(plan))
    overload(copy)
    assert (plan.feasible, copy.feasible) == (True, False)


def test_what_a_plan_hands_out_does_not_reach_its_outputs():
    plan = dant.check(DAY, [[1, 2]], [0])
    dant.write("before.csv", plan)
    plan.trips[0].visits.reverse()
    plan.reasons.clear()
    dant.write("after.csv", plan)
    assert Path("after.csv").read_bytes() == Path("before.csv").read_bytes()


def test_a_stop_that_does_not_exist_is_refused_and_nothing_is_written():
    plan = dant.check(DAY, [[1, 2], [3]], [0, 0])
    plan.routes[1].append(9)
    with pytest.raises(dant.InputError, match="route 2 has the stop 9"):
        dant.write("p.sol", plan)
    assert not Path("p.sol").exists()


def test_a_plan_that_was_made_anew_is_not_moved_into_the_past():
    result = dant.solve(DAY, keep=dant.check(DAY, [[3]], [0]), now=15)
    result.routes[-1].reverse()
    with pytest.raises(dant.InputError, match="made with keep cannot be changed in place"):
        dant.write("p.json", result)
