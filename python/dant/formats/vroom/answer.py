"""Plans as VROOM writes them, for problems that were read from its format."""

import json
import time
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count
from typing import Any

import polyline

from dant.errors import InputError
from dant.formats.stated_plan import StatedPlan, StatedRoute, finite
from dant.formats.vroom.breaks import in_order
from dant.formats.vroom.legs import HOUR
from dant.formats.vroom.problem import Source, Task
from dant.formats.vroom.schema import Stop, Vehicle
from dant.formats.vroom.steps import Step, route_steps
from dant.formats.vroom.timetable import REST, ROUNDING, timetable
from dant.model.instance import Instance
from dant.model.plan import Plan, Result
from dant.model.record import Ending
from dant.report.drawing import road_lines

Json = dict[str, Any]
_SUMS = "cost", "setup", "service", "duration", "waiting_time", "priority"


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
        "loading": source.loading,
        "solving": plan.seconds if isinstance(plan, Result) else 0,
        "routing": time.monotonic() - started,
    }
    for route, line in zip(routes, lines or (), strict=False):
        route["geometry"] = polyline.encode(list(map(tuple, line.tolist())))
    unassigned = [_named(source.tasks[node - instance.depots]) for node in plan.unserved]
    sums = [*_SUMS, *["distance"] * (source.metres is not None)]
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned)}
    summary["violations"] = _all_delays(routes)
    summary |= {key: sum(route[key] for route in routes) for key in sums}
    summary["computing_times"] = {key: round(1000 * spent) for key, spent in seconds.items()}
    if kinds := len(source.vehicles[0].capacity):
        for key in "amount", "delivery", "pickup":
            summary[key] = [sum(route[key][kind] for route in routes) for kind in range(kinds)]
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _whole(source: Source, value: float) -> int:
    """A value as an integer. VROOM drops the fraction. On straight lines, which VROOM does not
    have, the value is rounded instead."""
    return round(value) if source.straight else int(round(value, 3))


def _stated(**fields: Any) -> Json:
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in fields.items()
        if value is not None
    }


def _named(task: Task) -> Json:
    stop = task.stop
    return _stated(
        id=stop.id,
        type=task.type,
        description=stop.description,
        location=stop.location,
        location_index=stop.location_index,
    )


def _vehicle(plan: Plan, source: Source, index: int) -> Vehicle:
    """A vehicle that has left may be gone from the problem. Its type's name then has its id."""
    if (type_ := plan.vehicle_types[index]) < len(source.vehicles):
        return source.vehicles[type_]
    id_ = plan.instance.fleet[type_].name.removeprefix("vehicle ")
    capacity = [0] * len(source.vehicles[0].capacity)
    return Vehicle(id=int(id_) if id_.isdecimal() else plan._vehicles[index], capacity=capacity)


def _route(plan: Plan, source: Source, index: int, timed_steps: list[Step]) -> Json:
    instance, stops = plan.instance, plan.routes[index]
    vehicle = _vehicle(plan, source, index)
    steps = list(_steps(plan, source, index, timed_steps))
    tasks = [source.tasks[stop - instance.depots] for stop in stops]
    route = _stated(
        vehicle=vehicle.id, description=vehicle.description, distance=steps[-1].get("distance")
    )
    route |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    duration = steps[-1]["duration"]
    route |= {"cost": _cost(plan, source, index, duration), "duration": duration}
    route |= {"priority": sum(task.order.priority for task in tasks)}
    if vehicle.capacity:
        shipped = [
            task.order.amount for task in tasks if task.type == "pickup" and task.order.amount
        ]
        for key, load in ("delivery", steps[0]["load"]), ("pickup", steps[-1]["load"]):
            route[key] = list(map(sum, zip(load, *shipped, strict=True)))
        route["amount"] = route["delivery"]
    return route | {"steps": steps, "violations": _all_delays(steps)}


def _delay(seconds: int) -> list[Json]:
    return [{"cause": "delay", "duration": seconds}] if seconds > 0 else []


def _all_delays(parts: Iterable[Json]) -> list[Json]:
    """The violations of a route or of the summary: the sum of those of its steps or routes."""
    return _delay(sum(delay["duration"] for part in parts for delay in part["violations"]))


def _seconds_late(stop: Stop, start: int) -> int:
    """From the end of the last window that has begun, whatever the margin."""
    ends = [end for begin, end in stop.time_windows or () if begin <= start]
    return start - max(ends, default=start)


def _cost(plan: Plan, source: Source, index: int, duration: int) -> int:
    """In a timed problem, VROOM charges for the `duration` in whole seconds and rounds the cost. In
    any other it drops the cost's fraction."""
    vehicle, report = _vehicle(plan, source, index), plan._report
    if not source.timed:
        return _whole(source, report.costs[index])
    rate = 0 if vehicle.profile in source.priced_profiles else vehicle.costs.per_hour / HOUR
    return int(report.costs[index] + rate * (duration - report.driving[index]) + 0.5)


def _steps(plan: Plan, source: Source, index: int, steps: list[Step]) -> Iterator[Json]:
    vehicle = _vehicle(plan, source, index)
    tasks = [source.tasks[stop - plan.instance.depots] for stop in plan.routes[index]]

    routes = plan._past.routes if plan._past else ()
    broken = {route.vehicle for route in routes if route.ending == Ending.OUT_OF_SERVICE}

    def terminus(key: str, nearest: Stop) -> Json:
        """The start or end step. At an open end, or that of a vehicle out of service, it has the
        place of the first or the last stop."""
        place = _stated(
            location=getattr(vehicle, key), location_index=getattr(vehicle, f"{key}_index")
        )
        if not place or (key == "end" and plan._vehicles[index] in broken):
            place = _stated(location=nearest.location, location_index=nearest.location_index)
        return {"type": key} | place

    free_ids = (id_ for id_ in count(1) if all(id_ != break_.id for break_ in vehicle.breaks))
    breaks = (_stated(type="break", id=b.id, description=b.description) for b in in_order(vehicle))
    names = {
        "start": iter([terminus("start", tasks[0].stop)]),
        "stop": (_named(task) | {"job": task.stop.id} for task in tasks),
        # The past may have breaks that the vehicle no longer has.
        "break": chain(breaks, ({"type": "break", "id": id_} for id_ in free_ids)),
        "rest": ({"type": "break", "id": id_, "description": REST} for id_ in free_ids),
        "end": iter([terminus("end", tasks[-1].stop)]),
    }
    stops = (task.stop for task in tasks)
    # Times lose their fractions, and the driving is what then lies between the steps.
    free, driving = _whole(source, steps[0].start), 0
    for step in steps:
        arrival, start = _whole(source, step.arrival), _whole(source, step.start)
        driving += arrival - free
        free = start + round(step.setup) + round(step.service)
        late = _seconds_late(next(stops), start) if step.kind == "stop" else 0
        yield next(names[step.kind]) | _stated(
            arrival=arrival,
            waiting_time=start - arrival,
            duration=driving,
            setup=round(step.setup),
            service=round(step.service),
            load=list(map(round, step.load)) if vehicle.capacity else None,
            distance=None if source.metres is None else round(step.distance * source.metres),
            violations=_delay(late),
        )


def read_answer(fields: Json, instance: Instance) -> StatedPlan:
    source: Source = instance.reading._vroom
    numbers = {str(vehicle.id): number for number, vehicle in enumerate(source.vehicles, 1)}
    nodes = {f"{t.type} {t.stop.id}": node for node, t in enumerate(source.tasks, instance.depots)}
    summary = fields.get("summary")
    stated = StatedPlan(cost=finite(summary.get("cost")) if isinstance(summary, dict) else None)
    stated.rounding = ROUNDING
    for at, entry in enumerate(_objects(fields, "routes", "the answer")):
        place = f"routes[{at}]"
        id_ = str(entry.get("vehicle"))
        # A vehicle that the problem lacks gets a number past those of the fleet.
        route = StatedRoute(place, numbers.get(id_, len(numbers) + 1 + at), f"vehicle {id_}")
        stated.routes.append(route)
        steps, stops = _objects(entry, "steps", place), []
        for step in steps:
            if step.get("type") not in ("start", "break", "end"):
                name = f"{step.get('type')} {step.get('id', step.get('job'))}"
                stated.add(route, nodes.get(name), name, place)
                stops.append(nodes.get(name))
        route.timetable = partial(timetable, steps, stops, instance)
    return stated


def _objects(owner: Json, key: str, place: str) -> list[Json]:
    found = owner.get(key)
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise InputError(f"{place}: `{key}` must be a list of objects")
    return found
