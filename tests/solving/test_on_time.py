"""Runs end, with plans that keep the rules. How promptly they do is for benches/soak.py to say."""

import math
import os

import dant
import numpy as np
import pytest
from brute_force import route_costs
from dant import Instance, VehicleType
from dant.model import reasons
from dant.model.generator import generate
from dant.solving import schedule
from days import random_day
from replay import replay


@pytest.mark.parametrize("seed", range(4))
def test_a_long_route_through_shared_addresses_is_searched_to_the_end(seed):
    draw = np.random.default_rng(seed)
    places = draw.uniform((48, 11), (48.1, 11.1), (150, 2))
    instance = Instance(places[draw.integers(0, 150, 700)], metric="great_circle")
    result = dant.solve(instance, rounds=6, sub_iterations=10, seed=seed)
    assert (result.rounds, result.feasible) == (6, True)
    assert result.cost < dant.solve(instance, rounds=0).cost


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr(schedule, "_FIRST_PLAN_GRACE_SECONDS", 0)


def in_haste(instance, **options):
    with pytest.warns(dant.InputWarning, match="finished in haste"):
        return dant.solve(instance, time_limit=1e-9, partial=True, **options)


@pytest.mark.usefixtures("no_grace")
class TestAFirstPlanThatIsCutShort:
    @pytest.mark.parametrize("preset", ["fast", "paper"])
    def test_it_serves_all_on_routes_that_are_nearly_full(self, preset):
        instance = generate(1000, 1)
        result, usual = in_haste(instance, preset=preset), dant.solve(instance, rounds=0)
        assert (result.feasible, result.stopped_by, result.rounds) == (True, "time_limit", 0)
        assert usual.cost < result.cost < 1.5 * usual.cost

    def test_it_puts_shipments_on_the_one_vehicle(self):
        points = np.random.default_rng(1).uniform(0, 100, (601, 2))
        shipments = [(stop, stop + 1, 1) for stop in range(1, 601, 2)]
        assert in_haste(
            Instance(points, fleet=[VehicleType(3, count=1)], shipments=shipments)
        ).feasible

    def test_it_uses_every_type_and_reloads(self):
        points = np.random.default_rng(1).uniform(0, 100, (301, 2))
        fleet = [VehicleType(4, count=1, skills=[k], reload_depots=[0]) for k in range(30)]
        skills = [None, *([stop % 30] for stop in range(300))]
        assert in_haste(Instance(points, 1, fleet, skills=skills)).feasible

    @pytest.mark.parametrize("seed", range(60))
    def test_it_keeps_every_rule(self, seed):
        day = random_day(seed, 20)
        result = in_haste(day)
        replay(result)
        assert all(map(math.isfinite, route_costs(result)))

    def test_it_leaves_a_start_as_it_is(self):
        instance = generate(200, 1)
        start = dant.solve(instance, rounds=2)
        assert dant.solve(instance, time_limit=1e-9, initial=start).cost == start.cost

    def test_it_completes_a_start_that_lacks_stops(self):
        instance = generate(200, 1)
        assert in_haste(instance, initial=dant.solve(instance, rounds=0).routes[1:]).feasible

    def test_it_is_not_saved_and_does_not_replace_a_checkpoint(self):
        instance = generate(200, 1)
        with pytest.warns(dant.InputWarning, match="c: not saved"):
            in_haste(instance, checkpoint="c")
        assert not os.path.exists("c")
        saved = dant.solve(instance, rounds=2, checkpoint="c")
        assert dant.solve(instance, time_limit=1e-9, checkpoint="c").routes == saved.routes
        assert dant.solve(instance, rounds=3, checkpoint="c").rounds == 3

    def test_a_limit_of_zero_waits_for_the_whole_first_plan(self):
        instance = generate(200, 1)
        assert dant.solve(instance, time_limit=0).routes == dant.solve(instance, rounds=0).routes


def test_a_reason_that_there_was_no_time_to_find_is_not_guessed(monkeypatch):
    instance = Instance([(0, 0), (1, 0), (2, 0), (3, 0)], [0, 1, 1, 9], [VehicleType(5)])
    assert "has room" in dant.check(instance, [[1]]).reasons[2]
    monkeypatch.setattr(reasons, "_SECONDS", 0)
    found = dant.check(instance, [[1]]).reasons
    assert "would have taken too long" in found[2]
    assert "above its capacity" in found[3]


def test_a_fault_that_was_not_tried_on_every_vehicle_says_so(monkeypatch):
    instance = Instance([(0, 0), (1, 0)], 9, [VehicleType(5), VehicleType(6)])
    assert dant.check(instance, []).reasons[1].startswith("even a route of its own carries 9")
    monkeypatch.setattr(reasons, "_SECONDS", 0)
    assert dant.check(instance, []).reasons[1].startswith("on the vehicles that there was time")
