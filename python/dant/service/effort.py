"""How long the search for a request runs.

A cooling is one run of the annealing from hot to cold. Its length is counted in steps, so a
search that settles before its deadline gives the same routes on any machine and under any load.
`benches/service_speed.py` judges these constants.
"""

import time
from itertools import count

from dant.model.instance import Instance
from dant.model.plan import Result
from dant.solving.schedule import TINY_CUSTOMERS
from dant.solving.solve import solve

HIGHEST_EXPLORATION = 5
# The search has settled once a cooling lowers the cost by less than this share.
_LEAST_GAIN = 0.002
# The most coolings of a tiny instance, since more seldom gain.
_MOST_TINY_COOLINGS = 3

# The unit of work is one step on an instance with nothing but loads.
# A cooling's work for each stop is _BASE_WORK + (stops / _STOPS_SCALE)².
_BASE_WORK, _STOPS_SCALE = 200, 6.3
# Without windows, breaks or shipments, steps are quick and gains small. Several vehicles then get
# at least this work for each stop, times the number of stops.
_LEAST_PLAIN_WORK = 9
# A single tour without those needs only this share of the work.
_SHARE_FOR_A_TOUR = 0.01
# What windows add to the work of a step, and what breaks add.
_WORK_OF_WINDOWS, _WORK_OF_BREAKS = 2.0, 3.0
# What shipments add if all tasks are such: the first + the second * the stops in a route.
_WORK_OF_SHIPMENTS, _WORK_OF_SHIPMENTS_PER_STOP = 6.0, 0.15
# The work that a thread is assumed to do in a second.
_WORK_IN_A_SECOND = 400_000
# A search is expected to settle only if this many coolings fit into its time.
_COOLINGS_TO_SETTLE = 3

# A round should have this many steps for each stop, to be worth setting up.
_STEPS_IN_A_ROUND = 6
# The limits on the rounds of a cooling, each of which has one temperature.
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 12
# To `solve`, a time limit of 0 means a first plan however long that takes.
_SHORTEST_SECONDS = 0.001


def timed_plan(instance: Instance, deadline: float, threads: int) -> Result:
    """Cools once, until the `time.monotonic()` of the `deadline`."""
    return solve(instance, time_limit=_seconds_to(deadline), threads=threads, partial=True)


def settled_plan(instance: Instance, deadline: float, threads: int, exploration: int) -> Result:
    """Cools the best plan again and again, until that gains next to nothing or the `deadline` has
    come. Each lower level of `exploration` halves the length of a cooling. An instance that is too
    large to settle in time gets the `timed_plan`."""
    stops = instance.customers
    work = _work_of_a_cooling(instance) / 2 ** (HIGHEST_EXPLORATION - exploration)
    if _COOLINGS_TO_SETTLE * work * stops > _WORK_IN_A_SECOND * _seconds_to(deadline):
        return timed_plan(instance, deadline, threads)

    def cooled(start: Result | None, rounds: int, steps: int = 1, seed: int = 1) -> Result:
        return solve(
            instance,
            initial=start,
            rounds=rounds,
            sub_iterations=steps,
            seed=seed,
            time_limit=_seconds_to(deadline),
            threads=threads,
            partial=True,
        )

    route_size = _route_size(cooled(None, rounds=0)) if instance.shipments else 0
    steps_in_all = work / _work_of_a_step(instance, route_size)
    rounds = min(max(round(steps_in_all / _STEPS_IN_A_ROUND), _FEWEST_ROUNDS), _MOST_ROUNDS)
    steps = max(round(steps_in_all / rounds), 1)
    best = cooled(None, rounds, steps)
    for number in range(2, _MOST_TINY_COOLINGS + 1) if stops <= TINY_CUSTOMERS else count(2):
        if best.stopped_by != "rounds":
            break
        before, best = best, cooled(best, rounds, steps, seed=number)
        if _rank(best, best.cost) >= _rank(before, (1 - _LEAST_GAIN) * before.cost):
            break
    return best


def _seconds_to(deadline: float) -> float:
    return max(deadline - time.monotonic(), _SHORTEST_SECONDS)


def _work_of_a_cooling(instance: Instance) -> float:
    """For each stop, at the highest level of exploration."""
    work = _BASE_WORK + (instance.customers / _STOPS_SCALE) ** 2
    if _work_of_a_step(instance, route_size=0) > 1:
        return work
    if len(instance.fleet) == 1:
        return _SHARE_FOR_A_TOUR * work
    return max(work, _LEAST_PLAIN_WORK * instance.customers)


def _route_size(plan: Result) -> float:
    return sum(map(len, plan.routes)) / max(len(plan.routes), 1)


def _work_of_a_step(instance: Instance, route_size: float) -> float:
    share_shipped = 2 * len(instance.shipments) / max(instance.customers, 1)
    return (
        1
        + _WORK_OF_WINDOWS * (instance.time_windows is not None)
        + _WORK_OF_BREAKS * any(vehicle.breaks for vehicle in instance.fleet)
        + share_shipped * (_WORK_OF_SHIPMENTS + _WORK_OF_SHIPMENTS_PER_STOP * route_size)
    )


def _rank(plan: Result, cost: float) -> tuple[float, int, float]:
    """The priority that the plan leaves out, its unserved stops and the `cost`. Lower is better."""
    priorities = plan.instance.priorities
    lost = 0.0 if priorities is None else float(priorities[list(plan.unserved)].sum())
    return lost, len(plan.unserved), cost
