"""The answer to a request in plan mode."""

import time
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from msgspec.structs import replace

from dant.errors import InputError
from dant.formats.instances import read
from dant.formats.vroom.answer_parts import (
    Json,
    geometry_of,
    named_break,
    named_step,
    route_of,
    task_cost,
    terminus,
    whole_answer,
)
from dant.formats.vroom.legs import HOUR
from dant.formats.vroom.schema import Problem, Vehicle
from dant.formats.vroom.source import Source
from dant.model.instance import Instance
from dant.phrasing import number
from dant.service.plan_mode import violations
from dant.service.plan_mode.legs import Leg, legs_of
from dant.service.plan_mode.routes import Call, Route, dictated_routes
from dant.service.plan_mode.timetable import Timed, timetable

# Times are not found by a search that could stop early, so even a limit of 0 allows this long.
_LEAST_SECONDS = 1.0


def planned_answer(problem: Problem, roads: Any, *, geometry: bool, seconds: float) -> Json:
    """The vehicles' `steps` with their times and violations. A request whose times take more than
    `seconds` to choose is refused. Only `roads` give a `geometry`."""
    # The instance supplies the legs. Breaks and steps could make it a problem that is refused.
    bare = [replace(vehicle, steps=[], breaks=[]) for vehicle in problem.vehicles]
    instance = read(replace(problem, vehicles=bare), roads=roads)
    source: Source = instance.reading._vroom
    started, routes = time.monotonic(), dictated_routes(problem, instance)
    seconds, written = max(seconds, _LEAST_SECONDS), []
    for route in routes:
        legs = list(legs_of(route, problem, instance))
        try:
            times = list(timetable(route, legs, instance.places or (), started + seconds))
        except TimeoutError:
            raise InputError(
                f"{route.path}.steps: the limit of {number(seconds)} s ended before their times"
                " were chosen; allow more time, or send fewer steps and windows"
            ) from None
        written.append(_route(route, legs, times, source))
    timed = time.monotonic()
    for fields, line in zip(written, _lines(routes, instance) if geometry else (), strict=False):
        fields["geometry"] = line
    served = {task.path for route in routes for task in route.tasks}
    unassigned = [task for task in source.tasks if task.path not in served]
    spans = {"solving": timed - started, "routing": time.monotonic() - timed}
    return whole_answer(source, written, unassigned, spans)


def _route(
    route: Route, legs: Sequence[Leg | None], times: Sequence[Timed], source: Source
) -> Json:
    vehicle, loads, steps = route.vehicle, list(_loads(route)), []
    broken = violations.of_each_step(route, times, loads)
    for call, timed, load, found in zip(route.calls, times, loads, broken, strict=True):
        step = _name(call, route) | {
            "arrival": timed.arrival,
            "waiting_time": timed.start - timed.arrival,
            "duration": timed.driven,
            "setup": timed.setup,
            "service": timed.service,
        }
        if vehicle.capacity:
            step["load"] = load
        if source.metres is not None:
            step["distance"] = timed.metres
        steps.append(step | {"violations": found})
    if vehicle.profile in source.priced_profiles:
        travel = sum(leg.price for leg in legs if leg)
    else:
        travel = _travel_cost(vehicle, times[-1].driven, times[-1].metres)
    cost = vehicle.costs.fixed + travel + task_cost(vehicle, steps)
    fields = route_of(vehicle, route.tasks, steps, cost)
    fields["violations"] += violations.of_the_whole(route)
    return fields


def _name(call: Call, route: Route) -> Json:
    if call.task:
        return named_step(call.task)
    if call.break_:
        return named_break(call.break_)
    key, tasks = call.step.type, route.tasks
    if tasks:
        return terminus(route.vehicle, key, tasks[0 if key == "start" else -1].stop)
    # Without a task, an open end has the place of the other end.
    other = terminus(route.vehicle, "end" if key == "start" else "start", None)
    return other | {"type": key} if call.node is None else terminus(route.vehicle, key, None)


def _loads(route: Route) -> Iterator[list[int]]:
    """What is on board after each call. A delivery without its pickup can make it negative."""
    load = [0] * len(route.vehicle.capacity)

    def added(amounts: Sequence[int], sign: int = 1) -> list[int]:
        return [held + sign * amount for held, amount in zip_longest(load, amounts, fillvalue=0)]

    for task in route.tasks:
        if task.type == "job":
            load = added(task.delivered)
    for call in route.calls:
        if call.task:
            load = added(call.task.delivered, -1)
            load = added(call.task.collected)
        yield load.copy()


def _travel_cost(vehicle: Vehicle, seconds: int, metres: int) -> int:
    """Rounded, with a half going up. Integers keep it exact at any size."""
    parts = 1000 * vehicle.costs.per_hour * seconds + HOUR * vehicle.costs.per_km * metres
    return (parts + 500 * HOUR) // (1000 * HOUR)


def _lines(routes: Sequence[Route], instance: Instance) -> list[str]:
    """Each route's encoded line along the streets; none without roads."""
    roads, points = instance.reading._roads, instance.coordinates
    if not roads or points is None:
        return []
    paths = [points[[c.node for c in route.calls if c.node is not None]] for route in routes]
    lines = roads.lines(paths, [route.vehicle_type.profile for route in routes])
    return list(map(geometry_of, lines))
