"""A solve in this process, and what it achieved in what time."""

import time
from collections.abc import Iterable
from statistics import mean
from typing import Any, NamedTuple

import dant


class Figures(NamedTuple):
    steps: float
    # Steps a second of the search, which begins at the first plan.
    speed: float
    cost: float
    vans: float
    unserved: float


def timed_solve(instance: dant.Instance, threads: int = 1, **settings: Any) -> Figures:
    """One thread is timed by the process's clock, which other work on the machine disturbs less."""
    clock = time.process_time if threads == 1 else time.perf_counter
    started = clock()

    def note_start(state: dant.Progress) -> None:
        # With `balance` there are two searches, and the result has the steps of the second.
        nonlocal started
        if state.rounds == 0:
            started = clock()

    result = dant.solve(instance, threads=threads, partial=True, progress=note_start, **settings)
    speed = result.steps / (clock() - started) if result.steps else 0
    return Figures(result.steps, speed, result.cost, len(result.routes), len(result.unserved))


def mean_of(runs: Iterable[Figures]) -> Figures:
    return Figures(*map(mean, zip(*runs, strict=True)))
