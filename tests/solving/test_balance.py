"""Even durations."""

import math
import re
from itertools import permutations
from pathlib import Path

import dant
import numpy as np
import pytest
from brute_force import route_costs
from commands import run, run_json
from dant import Instance, VehicleType
from dant.model.generator import generate
from days import random_day
from replay import replay
from samples import save

ORDERS = Path(__file__).parents[2] / "examples/orders.xlsx"


def test_balance_evens_out_durations_at_a_price():
    points = np.random.default_rng(1).uniform(0, 100, (61, 2))
    instance = Instance(points, 1, [VehicleType(18, count=4)], service_times=5)
    cheap, even = (dant.solve(instance, rounds=30, balance=weight) for weight in (0, 2))
    spreads = [np.std([trip.duration for trip in plan.trips]) for plan in (cheap, even)]
    assert spreads[1] < spreads[0] / 4
    assert (cheap.balance_price, even.cost > cheap.cost) == (None, True)
    assert even.balance_price == pytest.approx(even.cost - cheap.cost, abs=0.01 * cheap.cost)


def test_the_summary_shows_the_price_of_balance():
    summary = run("solve", ORDERS, "--capacity", 120, "--rounds", 5, "--balance", 1).stdout
    assert re.search(r"routes take \d\d:\d\d to \d\d:\d\d, at a price of [\d.]+ \(", summary)


def judged(costs, durations, weight, vehicles):
    """`vehicles` is the size of the fleet if idle ones count, and else 0."""
    durations = [*durations, *[0] * (vehicles - len(durations))]
    return sum(costs) * (1 + weight * np.std(durations) / np.mean(durations))


def partitions(stops):
    if not stops:
        yield []
    for groups in partitions(stops[1:]) if stops else ():
        yield [(stops[0],), *groups]
        for at, group in enumerate(groups):
            yield [*groups[:at], (stops[0], *group), *groups[at + 1 :]]


def plans(instance, groups):
    """The costs and durations of every way to order each of the groups."""
    if not groups:
        yield [], []
        return
    orders = [order for order in permutations(groups[0]) if order[0] <= order[-1]]
    legs = [np.diff(instance.coordinates[[0, *order, 0]], axis=0) for order in orders]
    lengths = [np.linalg.norm(steps, axis=1).sum() for steps in legs]
    service = instance.service_times[list(groups[0])].sum()
    for costs, durations in plans(instance, groups[1:]):
        for length in lengths:
            yield [length, *costs], [length + service, *durations]


@pytest.mark.parametrize("seed", range(45))
def test_a_tiny_instance_gets_its_best_balanced_plan(seed):
    draw, idle = np.random.default_rng(seed), seed % 3 == 0
    weight, vehicles = [3, 3, 1, 10][seed % 4], 3 + seed % 2
    instance = Instance(
        draw.uniform(0, 100, (7, 2)),
        [0, *draw.integers(1, 5, 6)],
        [VehicleType(9, count=vehicles if idle or seed % 2 else None)],
        service_times=[0, *draw.choice([0, 10, 40], 6)],
    )
    best = min(
        judged(*plan, weight, vehicles * idle)
        for groups in partitions(tuple(range(1, 7)))
        if len(groups) <= (instance.fleet[0].count or 6)
        and all(instance.demands[list(group)].sum() <= 9 for group in groups)
        for plan in plans(instance, groups)
    )
    result = dant.solve(instance, balance=weight, balance_idle=idle, seed=seed, threads=1)
    found = zip(*((trip.cost, trip.duration) for trip in result.trips), strict=True)
    assert judged(*found, weight, vehicles * idle) == pytest.approx(best)
    assert result.stopped_by == "converged"


def test_the_summary_says_that_idle_vehicles_do_not_count_and_what_helps():
    rows = "".join(f"s{at},{20 + at % 3},{at - 3},45\n" for at in range(6))
    solve = "solve", save("s.csv", f"id,x,y,service\ndepot,0,0,\n{rows}"), "--balance", 50
    summary = " ".join(run(*solve, "--vehicles", 3).stdout.split())
    assert "2 vehicles left idle, and idle vehicles do not count; --balance-idle" in summary
    assert "--vehicles K" in " ".join(run(*solve).stdout.split())
    shared = run_json(*solve, "--vehicles", 3, "--balance-idle")
    assert [len(route["stops"]) for route in shared["routes"]] == [2, 2, 2]


def test_a_large_day_is_shared_among_all_vehicles():
    instance = Instance(
        generate(300, 1).coordinates, 1, [VehicleType(100, count=8)], service_times=20
    )
    durations = [
        t.duration for t in dant.solve(instance, rounds=12, balance=2, balance_idle=True).trips
    ]
    assert len(durations) == 8
    assert np.std(durations) < 0.05 * np.mean(durations)


@pytest.mark.parametrize("seed", range(20))
def test_sharing_a_random_day_keeps_every_rule(seed):
    day = random_day(seed, 8 + 2 * seed, vehicles=4)
    result = dant.solve(day, rounds=4, sub_iterations=8, balance=2, balance_idle=True, partial=True)
    replay(result)
    assert all(map(math.isfinite, route_costs(result)))


@pytest.mark.parametrize(
    ("options", "message"), [({}, "needs a weight"), ({"balance": 1}, "no limit on their number")]
)
def test_idle_vehicles_count_only_with_a_weight_and_a_limited_fleet(options, message):
    with pytest.raises(dant.InputError, match=message):
        dant.solve(generate(9, 1), balance_idle=True, **options)


@pytest.mark.parametrize("calls", [1, 3, 6, 7, 15])
def test_a_resumed_run_goes_on_in_the_search_where_it_stopped(calls):
    """The first search calls back before each of its 4 rounds and after the last."""
    instance, options = generate(60, 1), {"rounds": 12, "sub_iterations": 4, "balance": 2}
    whole, before, after = [], [], []
    unbroken = dant.solve(instance, progress=lambda state: whole.append(state.rounds), **options)

    def stop(state):
        before.append(state.rounds)
        return len(before) == calls

    dant.solve(instance, checkpoint="c", progress=stop, **options)
    resumed = dant.solve(
        instance, checkpoint="c", progress=lambda s: after.append(s.rounds), **options
    )
    assert before + after[1:] == whole
    assert (resumed.routes, resumed.balance_price) == (unbroken.routes, unbroken.balance_price)
