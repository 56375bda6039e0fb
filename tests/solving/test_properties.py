"""Random mixtures of every feature, against a brute force that shares no code with dant."""

import math
from functools import cache
from itertools import pairwise, permutations

import dant
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


@st.composite
def problems(draw, smallest, largest):
    nodes = draw(st.integers(smallest, largest)) + 1
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    options = {"open_routes": draw(st.booleans()), "service_times": draw(st.sampled_from([0, 2.5]))}
    points = random.uniform(0, 40, (nodes, 2))
    for name in "costs", "times":
        if draw(st.booleans()):
            options[name] = random.uniform(1, 40, (nodes, nodes))
            options[name][random.random((nodes, nodes)) < draw(st.sampled_from([0, 0.2]))] = (
                math.inf
            )
    if draw(st.booleans()):
        starts = random.uniform(0, 120, nodes)
        options["time_windows"] = np.column_stack([starts, starts + random.uniform(40, 90, nodes)])
        options["time_windows"][0] = 0, 260
    vehicle = st.builds(
        dant.VehicleType,
        st.sampled_from([6, 9.5, 14, 40]),
        count=st.none() | st.integers(1, 1 + nodes // 3),
        max_duration=st.sampled_from([math.inf, 110, 160]),
        fixed_cost=st.sampled_from([0, 25]),
        distance_cost=st.sampled_from([1, 1.5]),
    )
    demands = [0, *random.uniform(0, 6, nodes - 1)]
    fleet = draw(st.lists(vehicle, min_size=1, max_size=3))
    return dant.Instance(None if "costs" in options else points, demands, fleet, **options)


def route_cost(instance, vehicle, stops):
    """Infinite if the route breaks a rule."""
    points, path = instance.coordinates, [0, *stops] + [0] * (not instance.open_routes)
    legs = list(pairwise(path))
    lengths = [
        math.dist(points[a], points[b]) if instance.costs is None else instance.costs[a, b]
        for a, b in legs
    ]
    times = lengths if instance.times is None else [instance.times[leg] for leg in legs]
    windows = (
        [(0, math.inf)] * len(instance.ids)
        if instance.time_windows is None
        else instance.time_windows
    )
    if (
        math.isinf(sum(lengths) + sum(times))
        or sum(instance.demands[list(stops)]) > vehicle.capacity
    ):
        return math.inf
    # The latest possible departure gives the shortest duration.
    latest = math.inf
    for (a, b), time in reversed(list(zip(legs, times, strict=True))):
        latest = min(latest, windows[b][1]) - time - instance.service_times[a]
    departure = clock = max(0, min(latest, windows[0][1], 1e4))
    for (_, b), time in zip(legs, times, strict=True):
        if clock + time > windows[b][1] + 1e-9:
            return math.inf
        clock = max(clock + time, windows[b][0]) + instance.service_times[b]
    fits = clock - departure <= vehicle.max_duration + 1e-9
    return vehicle.fixed_cost + vehicle.distance_cost * sum(lengths) if fits else math.inf


def optimum(instance):
    @cache
    def best(left, used):
        options = [math.inf if left else 0.0]
        for size in range(1, len(left) + 1):
            for stops in (order for order in permutations(left, size) if min(left) in order):
                for index, vehicle in enumerate(instance.fleet):
                    if (
                        used.count(index) != vehicle.count
                        and (cost := price(index, stops)) < math.inf
                    ):
                        options.append(
                            cost + best(left - set(stops), tuple(sorted((*used, index))))
                        )
        return min(options)

    price = cache(lambda index, stops: route_cost(instance, instance.fleet[index], stops))
    return best(frozenset(range(1, instance.customers + 1)), ())


@settings(max_examples=250)
@given(problems(1, 5))
def test_tiny_instances_are_solved_to_optimality(instance):
    try:
        result = dant.solve(instance, threads=1)
        cost = result.cost if result.feasible else math.inf
    except dant.InfeasibleError:
        cost = math.inf
    assert cost == pytest.approx(optimum(instance))


@pytest.mark.parametrize("seed", range(8))
def test_the_paper_preset_finds_the_optimum_of_tiny_capacitated_instances(seed):
    random = np.random.default_rng(seed)
    demands = [0, *random.integers(1, 6, 6)]
    instance = dant.Instance(random.uniform(0, 40, (7, 2)), demands, [dant.VehicleType(10)])
    result = dant.solve(
        instance, preset="paper", rounds=5, ants=50, neighborhood=15, alpha=1, beta=1
    )
    assert result.cost == pytest.approx(optimum(instance))


@settings(max_examples=120)
@given(problems(10, 70), st.sampled_from(["fast", "paper"]), st.integers(1, 4))
def test_every_plan_keeps_every_rule_on_any_threads(instance, preset, subproblems):
    options = {"rounds": 2, "sub_iterations": 3, "preset": preset, "subproblems": subproblems}
    try:
        result = dant.solve(instance, threads=1, **options)
    except dant.InfeasibleError:
        return
    costs = [
        route_cost(instance, t.vehicle_type, r)
        for t, r in zip(result.trips, result.routes, strict=True)
    ]
    assert sum(costs) == pytest.approx(result.cost)
    served = [stop for route in result.routes for stop in route]
    assert sorted(served + result.unserved) == list(range(1, instance.customers + 1))
    for index, vehicle in enumerate(instance.fleet):
        assert result.vehicle_types.count(index) <= (vehicle.count or math.inf)
    assert dant.solve(instance, threads=3, **options).routes == result.routes


@settings(max_examples=200)
@given(problems(1, 6), st.randoms())
def test_the_checker_agrees_on_random_routes(instance, random):
    stops = random.sample(range(1, instance.customers + 1), instance.customers)
    plan = dant.check(instance, [stops], [0])
    expected = route_cost(instance, instance.fleet[0], stops)
    assert (plan.cost if plan.feasible else math.inf) == pytest.approx(expected)
