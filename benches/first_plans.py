"""The time and the memory that a first plan takes on one thread, at a size and at ten times that
size. Each run is a process of its own. It rewrites its table in docs/benchmarks.md."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import mean
from typing import NamedTuple

import dant
from day_options import parse_options, show_table
from delivery_days import Day, shipments_on_one_route, whole_day, with_kinds_of_van
from town import Town

CASES: dict[str, Callable[[Town], Day]] = {
    "whole day": whole_day,
    "1,000 kinds of van": lambda town: with_kinds_of_van(whole_day(town), 1000),
    "shipments on one route": shipments_on_one_route,
}
_GROWTH = 10


class FirstPlan(NamedTuple):
    # Of wall time, for `dant.solve` alone.
    seconds: float
    # In MiB: the process's peak, and how much of that the day and its solve added.
    peak: float
    added: float
    unserved: float


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _measure(name: str, stops: int, seed: int, limit: float | None) -> FirstPlan:
    # The first solve in a process loads modules.
    dant.solve(dant.Instance([(0, 0), (1, 1)]), rounds=0, threads=1)
    before = _peak()
    instance = dant.Instance(**CASES[name](Town(stops, seed=1)))
    started = time.perf_counter()
    result = dant.solve(instance, rounds=0, time_limit=limit, threads=1, seed=seed, partial=True)
    return FirstPlan(time.perf_counter() - started, _peak(), _peak() - before, len(result.unserved))


def _in_a_new_process(name: str, stops: int, seed: int, limit: float | None) -> FirstPlan:
    # A limit on a worker's tasks makes it a fresh interpreter instead of a fork.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        figures = pool.submit(_measure, name, stops, seed, limit).result()
    print(name, stops, seed, *(f"{figure:.2f}" for figure in figures), file=sys.stderr)
    return figures


def _cells(plan: FirstPlan, limit: float | None) -> list[str]:
    seconds = f"{plan.seconds:.2f}" + (
        " (over the limit)" if limit and plan.seconds > limit else ""
    )
    return [seconds, f"{plan.peak:,.0f}", f"{plan.added:,.1f}", f"{plan.unserved:.1f}"]


def main() -> None:
    options = parse_options(__doc__, CASES, sizes=[2000], seconds=None)
    rows = []
    for name, size in product(options.names, options.sizes):
        plans = []
        for stops in size, _GROWTH * size:
            runs = [_in_a_new_process(name, stops, seed, options.seconds) for seed in options.seeds]
            plans.append(FirstPlan(*map(mean, zip(*runs, strict=True))))
            rows.append([name, f"{stops:,}", *_cells(plans[-1], options.seconds)])
        small, large = (plan[:3] for plan in plans)
        ratios = [f"{b / a:.1f}" if a else "" for a, b in zip(small, large, strict=True)]
        rows.append(["**ratio**", str(_GROWTH), *ratios, ""])
    header = ["first plan", "stops", "wall time, s", "peak MiB", "MiB added", "unserved"]
    show_table("first-plans", header, rows)


if __name__ == "__main__":
    main()
