"""Plans as VROOM writes them, for problems that were read from its format."""

import json
import time
from collections.abc import Iterator, Sequence
from itertools import chain, count

from dant.errors import InputError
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
from dant.formats.vroom.breaks import in_order
from dant.formats.vroom.legs import HOUR
from dant.formats.vroom.precision import require_exact
from dant.formats.vroom.schema import Stop, Vehicle
from dant.formats.vroom.source import Source
from dant.formats.vroom.steps import Step, route_steps
from dant.formats.vroom.tasks import Task
from dant.formats.vroom.timetable import REST
from dant.model.plan import Plan, Result
from dant.model.record import Ending
from dant.report.drawing import road_lines

# What a sum of floats may lack of its true value, in seconds and in units of cost. VROOM counts in
# hundredths of a second, and in 360,000ths of a unit of cost.
_TIME_ERROR, _COST_ERROR = 5e-4, 1e-6


def format_answer(plan: Plan) -> str:
    return json.dumps(answer_of(plan)) + "\n"


def answer_of(plan: Plan, *, geometry: bool = True) -> Json:
    """The answer in plain JSON types. Without `geometry`, no router is asked."""
    instance, source = plan.instance, plan.instance.reading._vroom
    if not plan.feasible:
        raise InputError(
            f"VROOM's format holds only plans that keep the rules: {plan.violations[0]}"
        )
    routes = [_route(plan, source, index, steps) for index, steps in enumerate(route_steps(plan))]
    started, lines = time.monotonic(), road_lines(plan) if geometry else None
    seconds = {
        "solving": plan.seconds if isinstance(plan, Result) else 0,
        "routing": time.monotonic() - started,
    }
    for route, line in zip(routes, lines or (), strict=False):
        route["geometry"] = geometry_of(line)
    in_fleet_order = [
        routes[at] for at in sorted(range(len(routes)), key=plan._vehicles.__getitem__)
    ]
    unassigned = [source.tasks[node - instance.depots] for node in plan.unserved]
    return whole_answer(source, in_fleet_order, unassigned, seconds)


def _route(plan: Plan, source: Source, index: int, timed_steps: list[Step]) -> Json:
    require_exact(plan, index, timed_steps)
    vehicle = _vehicle(plan, source, index)
    tasks = [source.tasks[stop - plan.instance.depots] for stop in plan.routes[index]]
    names = _names(vehicle, tasks, stays_out=_is_out_of_service(plan, index))
    steps = list(_steps(source, timed_steps, names, tasks))
    route = route_of(vehicle, tasks, steps, _cost(plan, source, index, steps))
    return route | (_carried(tasks, steps) if vehicle.capacity else {})


def _carried(tasks: Sequence[Task], steps: Sequence[Json]) -> Json:
    """The route's amounts by its loads, as the instance's may no longer be those of the problem."""
    shipped = [task.collected for task in tasks if task.type == "pickup" and task.collected]
    ends = {"amount": steps[0], "delivery": steps[0], "pickup": steps[-1]}
    return {
        key: list(map(sum, zip(step["load"], *shipped, strict=True))) for key, step in ends.items()
    }


def _vehicle(plan: Plan, source: Source, index: int) -> Vehicle:
    """A vehicle that has left may be gone from the problem. Its type's name then has its id."""
    if (type_ := plan.vehicle_types[index]) < len(source.vehicles):
        return source.vehicles[type_]
    id_ = plan.instance.fleet[type_].name.removeprefix("vehicle ").partition(" (")[0]
    capacity = [0] * len(source.vehicles[0].capacity)
    return Vehicle(id=int(id_) if id_.isdecimal() else plan._vehicles[index], capacity=capacity)


def _is_out_of_service(plan: Plan, index: int) -> bool:
    return any(
        route.vehicle == plan._vehicles[index] and route.ending == Ending.OUT_OF_SERVICE
        for route in (plan._past.routes if plan._past else ())
    )


def _cost(plan: Plan, source: Source, index: int, steps: Sequence[Json]) -> int:
    """In a timed problem, VROOM charges for the `duration` in whole seconds and rounds the cost of
    the legs. In any other it drops the fraction of that cost."""
    vehicle, report = _vehicle(plan, source, index), plan._report
    at_stops = sum(step["setup"] + step["service"] for step in steps)
    cost = float(report.costs[index]) - vehicle.costs.per_task_hour * at_stops / HOUR
    if source.timed and vehicle.profile not in source.priced_profiles:
        cost += vehicle.costs.per_hour / HOUR * (steps[-1]["duration"] - report.driving[index])
    rounding = 0.5 if source.timed or source.straight else 0
    return int(cost + rounding + _COST_ERROR) + task_cost(vehicle, steps)


def _names(
    vehicle: Vehicle, tasks: Sequence[Task], *, stays_out: bool
) -> dict[str, Iterator[Json]]:
    """For each kind of `Step`, the keys that tell its steps apart. A vehicle that `stays_out` ends
    at its last stop."""
    taken = {break_.id for break_ in vehicle.breaks}
    free_ids = (id_ for id_ in count(1) if id_ not in taken)
    unnamed = ({"type": "break", "id": id_} for id_ in free_ids)
    ending = Vehicle(id=vehicle.id) if stays_out else vehicle
    return {
        "start": iter([terminus(vehicle, "start", tasks[0].stop)]),
        "stop": map(named_step, tasks),
        # The past may have breaks that the vehicle no longer has.
        "break": chain(map(named_break, in_order(vehicle)), unnamed),
        "rest": (step | {"description": REST} for step in unnamed),
        "end": iter([terminus(ending, "end", tasks[-1].stop)]),
    }


def _steps(
    source: Source, steps: list[Step], names: dict[str, Iterator[Json]], tasks: Sequence[Task]
) -> Iterator[Json]:
    """Times lose their fractions, and the driving is what then lies between the steps. On straight
    lines, which VROOM does not have, times are rounded instead."""
    rounding, has_loads = 0.5 if source.straight else _TIME_ERROR, source.vehicles[0].capacity
    stops = (task.stop for task in tasks)
    free, driving = int(steps[0].start + rounding), 0
    for step in steps:
        arrival, start = int(step.arrival + rounding), int(step.start + rounding)
        setup, service = round(step.setup), round(step.service)
        driving += arrival - free
        free = start + setup + service
        fields = next(names[step.kind])
        fields |= {"arrival": arrival, "waiting_time": start - arrival, "duration": driving}
        fields |= {"setup": setup, "service": service}
        if has_loads:
            fields["load"] = list(map(round, step.load.tolist()))
        if source.metres is not None:
            fields["distance"] = round(step.distance * source.metres)
        late = _seconds_late(next(stops), start) if step.kind == "stop" else 0
        fields["violations"] = [{"cause": "delay", "duration": late}] if late > 0 else []
        yield fields


def _seconds_late(stop: Stop, start: int) -> int:
    """From the end of the last window that has begun, whatever the margin."""
    ends = [end for begin, end in stop.time_windows or () if begin <= start]
    return start - max(ends, default=start)
