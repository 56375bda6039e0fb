"""Problems in VROOM's format, in which every stop is optional and every vehicle its own type."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.vroom.breaks import ALWAYS
from dant.formats.vroom.earlier import earlier_instance
from dant.formats.vroom.legs import Legs
from dant.formats.vroom.loads import load_arguments, require_equal_lengths
from dant.formats.vroom.schema import Problem
from dant.formats.vroom.source import Source
from dant.formats.vroom.tasks import StepIndex, Task, tasks_of
from dant.formats.vroom.vehicles import Fleet
from dant.model import limits
from dant.model.arrays import Floats

# Every task gets room for as many windows as the task with the most, and a time for each type.
# Beyond `_FREE_PER_TASK` for each task, either table may have `_MOST_CELLS` entries.
_FREE_PER_TASK, _MOST_CELLS = 100, 1_000_000


def read_vroom(
    problem: Problem, label: str, speed: float | None, roads: object, doubts: list[str]
) -> Draft:
    """`label` names the problem, and stands before each doubt unless it is empty."""
    started, tasks = time.monotonic(), tasks_of(problem)
    limits.require_size(len(tasks))
    require_equal_lengths(problem)
    legs = Legs(problem, speed, on_roads=roads is not None)
    keys_by_type = _keys_by_type(problem, tasks)
    fleet = Fleet(problem.vehicles, legs, keys_by_type)
    places, first = [*fleet.depots, *(task.place for task in tasks)], len(fleet.depots)
    arguments = {
        "name": Path(label).stem or "problem",
        "optional": True,
        "eager_breaks": True,
        **_columns(tasks, first, keys_by_type),
        **load_arguments(tasks, first, len(problem.vehicles[0].capacity)),
        **legs.positions(places),
    }
    legs.require_room(places)
    prefix = f"{label}: " if label else ""
    doubts.extend(prefix + doubt for doubt in legs.doubts(of_a_file=bool(label)))
    metres = 1000.0 if legs.are_straight else 1.0 if legs.have_distances() else None
    learnt: dict[str, Any] = {
        "in_seconds": True,
        "_drivers": tuple(vehicle.description or "" for vehicle in problem.vehicles),
        "_km": metres and metres / 1000,
        "routes": _steps(problem, tasks, first),
        "_earlier": partial(earlier_instance, problem.vehicles, legs.speed, legs.priced_profiles),
    }
    draft = Draft(
        arguments,
        lambda _, node: places[node].path,
        fleet.types,
        depot_positions=range(first),
        matrix_places=legs.matrix_places(places),
        learnt=learnt,
    )
    arguments |= legs.matrices(
        places, {} if roads is None else _by_road(draft, legs, roads, doubts)
    )
    learnt["_vroom"] = Source(
        problem.vehicles,
        tasks,
        metres,
        legs.timed,
        legs.priced_profiles,
        time.monotonic() - started,
        legs.are_straight,
    )
    return draft


def _columns(
    tasks: Sequence[Task], depots: int, keys_by_type: dict[str, set[str]]
) -> dict[str, Any]:
    """The arguments of `Instance` that name and time the tasks, and say who may serve them."""

    def column(of_depots: Any, values: Iterable[Any]) -> list[Any]:
        return [*[of_depots] * depots, *values]

    shared = Counter(task.stop.id for task in tasks)
    ids = [
        t.stop.id if t.type == "job" or shared[t.stop.id] == 1 else f"{t.type} {t.stop.id}"
        for t in tasks
    ]
    columns: dict[str, Any] = {
        "ids": [*(f"depot {number}" for number in range(1, depots + 1)), *ids],
        "service_times": column(0, (task.stop.service for task in tasks)),
        "setup_times": column(0, (task.stop.setup for task in tasks)),
        "skills": column((), (task.order.skills for task in tasks)),
        "priorities": column(0, (task.order.priority for task in tasks)),
    }
    if any(task.stop.time_windows for task in tasks):
        fullest = max(tasks, key=lambda task: len(task.stop.time_windows or ()))
        _require_room(fullest.path, len(fullest.stop.time_windows or ()), "windows", len(tasks))
        columns["time_windows"] = column([ALWAYS], (t.stop.time_windows or [ALWAYS] for t in tasks))
    if any(task.stop.description for task in tasks):
        descriptions = column("", (task.stop.description or "" for task in tasks))
        columns["attributes"] = {"description": descriptions}
    if keys_by_type:
        _require_room("vehicles", len(keys_by_type), "types with times of their own", len(tasks))
        columns["service_profiles"] = {
            type_: {
                f"{key}_times": column(0, (getattr(task, key)(type_) for task in tasks))
                for key in sorted(keys)
            }
            for type_, keys in keys_by_type.items()
        }
    return columns


def _keys_by_type(problem: Problem, tasks: Sequence[Task]) -> dict[str, set[str]]:
    """For each `type` of a vehicle, whether some task takes another "setup" or "service" with it.
    Types without either are left out."""
    found = {vehicle.type: set[str]() for vehicle in problem.vehicles if vehicle.type}
    for stop in (task.stop for task in tasks) if found else ():
        for key, times in ("setup", stop.setup_per_type), ("service", stop.service_per_type):
            for type_, seconds in times.items():
                if type_ in found and seconds != getattr(stop, key):
                    found[type_].add(key)
    return {type_: keys for type_, keys in found.items() if keys}


def _require_room(path: str, count: int, what: str, tasks: int) -> None:
    if count > (most := max(_FREE_PER_TASK, _MOST_CELLS // tasks)):
        raise InputError(
            f"{path}: there are {count:,} {what}, and with {tasks:,} tasks the limit is {most:,}"
        )


def _by_road(
    draft: Draft, legs: Legs, roads: object, doubts: list[str]
) -> dict[str, dict[str, Floats]]:
    """The matrices for each name of a profile, in whole seconds and metres as VROOM counts."""
    from dant.formats.road_legs import distinct, survey_roads  # Deferred, like its libraries.

    draft.road_profiles, stated = legs.road_profiles()
    surveys = survey_roads(draft, roads, doubts, but=stated)
    for survey in distinct(surveys):
        for matrix in survey.seconds, survey.metres:
            matrix.round(out=matrix).setflags(write=False)
    return {name: {"times": s.seconds, "distances": s.metres} for name, s in surveys.items()}


def _steps(problem: Problem, tasks: Sequence[Task], depots: int) -> tuple[tuple[int, ...], ...]:
    """Each vehicle's stops to start from. As in VROOM, its breaks are placed anew."""
    if not any(vehicle.steps for vehicle in problem.vehicles):
        return ()
    index, routes = StepIndex(tasks, depots), []
    for at, vehicle in enumerate(problem.vehicles):
        route, breaks = [], {("break", break_.id) for break_ in vehicle.breaks}
        for number, step in enumerate(vehicle.steps):
            if step.type not in ("start", "end") and (step.type, step.id) not in breaks:
                route.append(index.node_of(step, f"vehicles[{at}].steps[{number}]"))
        routes.append(tuple(route))
    index.require_each_task_once()
    return tuple(routes) if any(routes) else ()
