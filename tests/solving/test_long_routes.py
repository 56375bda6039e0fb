"""Routes that are searched in cells and in pieces, in every form of input."""

import math

import dant
import numpy as np
import pytest
from dant import Instance, VehicleType
from dant.model.generator import generate
from samples import LONG_FORMS, long_routes


@pytest.mark.parametrize("subproblems", [None, 7])
@pytest.mark.parametrize("form", LONG_FORMS)
def test_long_routes_improve_alike_on_any_threads(form, subproblems):
    instance = long_routes(form)
    options = {"rounds": 12, "sub_iterations": 10, "subproblems": subproblems}
    one, three = (dant.solve(instance, threads=threads, **options) for threads in (1, 3))
    assert one.feasible
    assert one.routes == three.routes
    assert one.cost < 0.98 * dant.solve(instance, rounds=0).cost


def test_one_vehicle_comes_close_to_the_shortest_tour_of_a_grid():
    points = np.random.default_rng(1).permutation([(x, y) for x in range(26) for y in range(26)])
    result = dant.solve(Instance(points, fleet=[VehicleType(count=1)]), rounds=20, sub_iterations=8)
    assert result.cost < 1.005 * 26 * 26


def test_a_round_that_is_over_before_it_is_set_up_still_takes_steps(monkeypatch):
    plan = dant.solving.schedule.Schedule.instruction

    def hurried(self, master, workers):
        return plan(self, master, workers)._replace(seconds=0.0)

    monkeypatch.setattr(dant.solving.schedule.Schedule, "instruction", hurried)
    result = dant.solve(long_routes("matrices"), rounds=3)
    assert result.steps >= 3 * 64


@pytest.mark.parametrize("open_routes", [False, True])
@pytest.mark.parametrize("window", [None, (0, 500)])
def test_each_vehicle_keeps_its_own_shift(window, open_routes):
    points = np.random.default_rng(2).uniform(0, 40, (121, 2))
    shifts = [(100, 250), (100, 250) if window else (300, 520)]
    instance = Instance(
        points,
        fleet=[VehicleType(count=3, shift=shift) for shift in shifts],
        service_times=3,
        time_windows=window and [(0, math.inf), *[window] * 120],
        open_routes=open_routes,
    )
    result = dant.solve(instance, rounds=20, sub_iterations=20)
    assert result.feasible
    assert len(result.routes) > 2


@pytest.mark.parametrize("open_routes", [False, True])
def test_the_first_routes_of_a_large_plan_point_at_the_depot(open_routes):
    made = generate(2000, 1, capacity=500)
    instance = Instance(
        coordinates=made.coordinates,
        demands=made.demands,
        fleet=made.fleet,
        open_routes=open_routes,
    )
    radii = np.hypot(*(instance.coordinates - instance.coordinates[0]).T)

    def radial_share(preset):
        """The share of the legs between customers that leads towards or away from the depot."""
        routes = [list(r) for r in dant.solve(instance, rounds=0, preset=preset).routes]
        radial = sum(np.abs(np.diff(radii[route])).sum() for route in routes)
        legs = (np.diff(instance.coordinates[route], axis=0) for route in routes)
        return radial / sum(np.hypot(*leg.T).sum() for leg in legs)

    assert radial_share("fast") > 1.1 * radial_share("paper")
