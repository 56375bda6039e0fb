"""Drivers keep their stops: for nothing among equal vehicles, and else at a price."""

from itertools import permutations
from pathlib import Path

import dant
import numpy as np
import pytest
from commands import run, run_json
from dant import Instance, VehicleType


def town(ids, fleet):
    points = np.random.default_rng(5).uniform(-50, 50, (61, 2))
    return Instance(points[ids], [0] + [1] * (len(ids) - 1), fleet, ids=[f"s{at}" for at in ids])


def stops_by_vehicle(plan):
    return {trip.vehicle: {visit.id for visit in trip.visits} for trip in plan.trips}


def kept(old, new):
    return sum(len(stops & old.get(vehicle, set())) for vehicle, stops in new.items())


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("how", ["initial", "keep"])
def test_equal_vehicles_keep_as_many_stops_as_any_naming_would(named, how):
    vans = (
        [VehicleType(12, count=1, name=name) for name in "abcdef"] if named else [VehicleType(12)]
    )
    order = np.random.default_rng(1).permutation(np.arange(1, 61)).reshape(5, 12)
    first = dant.check(town(list(range(61)), vans), order.tolist())
    options = {"initial": first} if how == "initial" else {"keep": first, "now": 0}
    old = stops_by_vehicle(first)
    new = stops_by_vehicle(dant.solve(town(list(range(60)), vans), rounds=3, **options))
    namings = (dict(zip(names, new.values(), strict=True)) for names in permutations(new))
    assert kept(old, new) == max(kept(old, naming) for naming in namings) < 59


def test_stability_trades_cost_for_stops_that_stay_and_is_no_part_of_the_cost():
    day = town(list(range(61)), [VehicleType(13)])
    first = dant.check(day, np.arange(1, 61).reshape(5, 12).tolist())
    plans = [dant.solve(day, initial=first, stability=c, rounds=5) for c in (0, 10, 1000)]
    staying = [kept(stops_by_vehicle(first), stops_by_vehicle(plan)) for plan in plans]
    assert staying[0] < staying[1] < staying[2] == 60
    assert plans[0].cost < plans[1].cost < plans[2].cost < first.cost
    for plan in plans:
        assert plan.cost == pytest.approx(dant.check(day, plan.routes).cost)
        assert plan.cost == pytest.approx(plan.history[-1][1])


def test_a_vehicle_keeps_its_number_when_the_numbering_shifts():
    vans = [VehicleType(1, fixed_cost=999), VehicleType(30)]
    first = dant.solve(town(list(range(61)), vans), rounds=2)
    later = dant.solve(town(list(range(55)), vans), initial=first, stability=999, rounds=2)
    assert kept(stops_by_vehicle(first), stops_by_vehicle(later)) == 54


def test_the_flags_say_what_they_need():
    Path("s.csv").write_text("id,x,y\ndepot,0,0\na,1,0\n")
    assert "--stability needs" in run("solve", "s.csv", "--stability", 1, status=2).stderr
    assert "--status needs" in run("solve", "s.csv", "--status", "t.csv", status=2).stderr
    run("solve", "s.csv", "-o", "p.json")
    Path("t.csv").write_text("id,status,colour\na,done,7\n")
    keep = "--keep", "p.json", "--now", 5, "--status", "t.csv"
    assert "colour" in run("solve", "s.csv", *keep, "--strict", status=2).stderr
    assert run_json("solve", "s.csv", "--initial", "p.json", "--stability", 1)["cost"] == 2
