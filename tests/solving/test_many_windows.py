"""Routes with many windows and breaks, which have many timetables to choose from."""

import math
import os
import random
import signal
import threading
from contextlib import ExitStack

import dant
import numpy as np
import pytest
from brute_force import route_cost
from dant import Instance, VehicleType
from dant.model.findings import OMISSIONS


def keeps_the_rules(plan):
    return all(finding.rule in OMISSIONS for finding in plan._report.findings)


def week(shops, days, breaks):
    """One paid driver, and shops that open twice a day."""
    draw = np.random.default_rng(1)
    halves = np.arange(2 * days)[:, None] * 720 + (60, 300)
    windows = [halves + draw.uniform(0, 200, (2 * days, 1)) for _ in range(shops)]
    period = 1440 * days / max(breaks, 1)
    rests = [(30, (period * at, period * (at + 0.9))) for at in range(breaks)]
    return Instance(
        draw.uniform(0, 20, (shops + 1, 2)),
        fleet=[VehicleType(count=1, duration_cost=1, breaks=rests)],
        time_windows=[[(0, math.inf)], *windows],
        service_times=5,
    )


@pytest.mark.parametrize("sizes", [(150, 12, 12), (50, 50, 0), (120, 50, 20)])
def test_a_run_that_a_limit_or_a_signal_ends_within_a_step_keeps_the_rules(sizes):
    instance = week(*sizes)
    assert keeps_the_rules(dant.solve(instance, time_limit=0.3))
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(dant.Interrupted) as caught, ExitStack() as stack:
        stack.callback(timer.cancel)
        dant.solve(
            instance,
            rounds=1,
            sub_iterations=10**9,
            progress=lambda state: state.rounds or timer.ident or timer.start(),
        )
    assert keeps_the_rules(caught.value.result)


@pytest.mark.parametrize("seed", range(40))
def test_of_many_windows_the_checker_and_the_search_take_the_cheapest(seed):
    draw = random.Random(seed)

    def windows(count):
        return [(start, start + draw.randint(0, 2)) for start in draw.sample(range(50), count)]

    day = Instance(
        costs=[[draw.randint(1, 4) for _ in range(4)] for _ in range(4)],
        fleet=[VehicleType(count=1, duration_cost=1, breaks=[(2, *windows(3)), (1, (20, 60))])],
        time_windows=[[(0, 90)], *(windows(12) for _ in range(3))],
    )
    plan, costs = dant.check(day, [[1, 2, 3]]), []
    assert (plan.cost if plan.feasible else math.inf) == route_cost(day, 0, [1, 2, 3])
    result = dant.solve(day, partial=True, progress=lambda state: costs.append(state.cost))
    assert costs[-1] == pytest.approx(result.cost)


def test_a_route_with_too_many_timetables_to_follow_keeps_its_breaks():
    stops = 900
    breaks = [(10, (400 * at, 400 * at + 2000)) for at in range(20)]
    line = [(at % 2, 0) for at in range(stops + 1)]
    instance = Instance(line, fleet=[VehicleType(breaks=breaks, duration_cost=1)], service_times=9)
    plan = dant.check(instance, [range(1, stops + 1)])
    assert plan.feasible
    for (_, start, _), (_, (opens, closes)) in zip(plan.breaks[0], breaks, strict=True):
        assert opens <= start <= closes
    assert plan.trips[0].duration <= 10 * stops + 20 * 10
    brief = [VehicleType(breaks=breaks, max_duration=5 * stops)]
    (fault,) = dant.check(Instance(line, fleet=brief, service_times=9), plan.routes).violations
    assert "above its longest duration" in fault
