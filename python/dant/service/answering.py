"""From a request's body to VROOM's answer, in a worker process."""

import time
import warnings
from collections.abc import Sequence
from contextlib import closing
from typing import Any

from dant import _core
from dant.errors import InputError, InputWarning, RouterError, warn
from dant.formats.instances import read
from dant.formats.vroom.answer import answer_of
from dant.formats.vroom.schema import Problem, parse
from dant.map_sources import progress
from dant.roads.open_routers import OpenRouters
from dant.roads.sources import Sources
from dant.service.effort import HIGHEST_EXPLORATION, settled_plan, timed_plan
from dant.service.plan_mode.answer import planned_answer
from dant.service.road_use import add_straight_lines, needs_roads
from dant.solving.schedule import DEFAULT_SECONDS

Json = dict[str, Any]

# The share of a request's time that its search keeps, however long the router has taken.
_LEAST_SHARE_OF_SEARCH = 0.5


def prepare_roads(roads: Sequence[str]) -> None:
    """Checks the option `roads` and prepares its extracts, so that the workers need not."""
    if roads:
        with closing(OpenRouters()) as routers:
            Sources(roads, routers).prepare()


class Answerer:
    """`threads` is for requests that name no number, and no search exceeds `most_seconds`."""

    def __init__(self, roads: Sequence[str], threads: int, most_seconds: float) -> None:
        self._threads, self._most_seconds = threads, most_seconds
        self._roads = Sources(roads, OpenRouters()) if roads else None
        if self._roads:
            self._roads.prepare()

    def answer(self, body: bytes) -> Json:
        """VROOM's answer, with the further key `warnings` if there are any. An error has no such
        key, so its text ends with the doubts about ignored keys, which may be its cause."""
        started, doubts = time.monotonic(), list[str]()
        with warnings.catch_warnings(record=True) as caught, progress.silenced(True):
            warnings.simplefilter("always", InputWarning)
            try:
                answer = self._answer(parse(body, doubts), started)
            except InputError as error:
                if isinstance(error, RouterError) or not doubts:
                    raise
                raise InputError(". Warning: ".join([str(error).rstrip("."), *doubts])) from None
        doubts += [str(found.message) for found in caught if found.category is InputWarning]
        return answer | ({"warnings": list(dict.fromkeys(doubts))} if doubts else {})

    def _answer(self, problem: Problem, started: float) -> Json:
        options = problem.options
        # As in VROOM, a vehicle without a profile is a car, even if it is described as a lorry.
        for vehicle in problem.vehicles:
            vehicle.stated_profile = vehicle.profile
        roads = self._roads if needs_roads(problem) else None
        asked = DEFAULT_SECONDS if options.seconds is None else options.seconds
        seconds = min(asked, self._most_seconds)
        if options.plan_mode:
            if not any(vehicle.steps for vehicle in problem.vehicles):
                warn("options.c: no vehicle has `steps`, and plan mode plans no routes of its own")
            answer = planned_answer(problem, roads, geometry=options.geometry, seconds=seconds)
        else:
            answer = self._solved(problem, roads, started, seconds)
        if options.geometry and roads is None:
            add_straight_lines(problem, answer["routes"])
        return answer

    def _solved(self, problem: Problem, roads: Any, taken: float, seconds: float) -> Json:
        options = problem.options
        # Eager breaks would let VROOM start from the answer, but forbid some cheaper routes.
        instance = read(problem, roads=roads).replace(eager_breaks=False)
        threads = min(options.threads or self._threads, _core.available_threads())
        started = time.monotonic()
        deadline = max(taken + seconds, started + _LEAST_SHARE_OF_SEARCH * seconds)
        if options.seconds is not None and options.exploration is None:
            plan = timed_plan(instance, deadline, threads)
        else:
            level = HIGHEST_EXPLORATION if options.exploration is None else options.exploration
            plan = settled_plan(instance, deadline, threads, level)
        solving = round(1000 * (time.monotonic() - started))
        answer = answer_of(plan, geometry=options.geometry)
        answer["summary"]["computing_times"]["solving"] = solving
        return answer
