"""Plans as VROOM writes them, for problems that were read from its format."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import polyline

from dant.errors import InputError
from dant.formats.stated import StatedPlan, StatedRoute, finite
from dant.formats.vroom import Source, Task
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.report.drawing import road_lines

Json = dict[str, Any]
_SUMS = "cost", "setup", "service", "duration", "waiting_time", "priority"


def format_answer(plan: Plan) -> str:
    instance, source = plan.instance, plan.instance.reading._vroom
    if not plan.feasible:
        raise InputError(
            f"VROOM's format holds only plans that keep the rules: {plan.violations[0]}"
        )
    firsts = np.cumsum([0, *map(len, plan.routes)]).tolist()
    routes = [_route(plan, source, index, first) for index, first in enumerate(firsts[:-1])]
    for route, line in zip(routes, road_lines(plan) or (), strict=False):
        route["geometry"] = polyline.encode(list(map(tuple, line.tolist())))
    unassigned = [_named(source.tasks[node - instance.depots]) for node in plan.unserved]
    sums = [*_SUMS, *["distance"] * (source.metres is not None)]
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    summary |= {key: sum(route[key] for route in routes) for key in sums}
    if kinds := len(source.vehicles[0].capacity):
        for key in "amount", "delivery", "pickup":
            summary[key] = [sum(route[key][kind] for route in routes) for kind in range(kinds)]
    return (
        json.dumps({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes})
        + "\n"
    )


def _stated(**fields: Any) -> Json:
    return {key: value for key, value in fields.items() if value is not None}


def _named(task: Task) -> Json:
    stop = task.stop
    return _stated(
        id=stop.id,
        type=task.type,
        description=stop.description,
        location=stop.location,
        location_index=stop.location_index,
    )


def _route(plan: Plan, source: Source, index: int, first: int) -> Json:
    instance, stops = plan.instance, plan.routes[index]
    vehicle, steps = (
        source.vehicles[plan.vehicle_types[index]],
        list(_steps(plan, source, index, first)),
    )
    tasks = [source.tasks[stop - instance.depots] for stop in stops]
    route = _stated(
        vehicle=vehicle.id, description=vehicle.description, distance=steps[-1].get("distance")
    )
    route |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    route |= {"cost": int(plan._report.costs[index] + 0.5), "duration": steps[-1]["duration"]}
    route |= {"priority": sum(task.order.priority for task in tasks)}
    if vehicle.capacity:
        shipped = [
            task.order.amount for task in tasks if task.type == "pickup" and task.order.amount
        ]
        for key, load in ("delivery", steps[0]["load"]), ("pickup", steps[-1]["load"]):
            route[key] = list(map(sum, zip(load, *shipped, strict=True)))
        route["amount"] = route["delivery"]
    return route | {"steps": steps, "violations": []}


def _steps(plan: Plan, source: Source, index: int, first: int) -> Iterator[Json]:
    """The route's stops are the report's from `first` on. Its day includes all of its breaks."""
    report, stops = plan._report, plan.routes[index]
    vehicle, rests = source.vehicles[plan.vehicle_types[index]], report.rests[index]
    clock = min([report.leavings[index], *(start for _, start, _ in rests)])
    driven, covered, load = 0.0, 0.0, report.loads[index]

    def step(
        fields: Json, driving: float, start: float = 0, setup: float = 0, service: int = 0
    ) -> Json:
        nonlocal clock, driven
        arrival = clock + driving - driven
        start = max(start, arrival)
        clock, driven = start + setup + service, driving
        fields |= {"arrival": round(arrival), "waiting_time": round(start) - round(arrival)}
        fields |= {"duration": round(driving), "setup": round(setup), "service": service}
        return fields | _stated(
            load=list(map(round, load)) if vehicle.capacity else None,
            distance=None if source.metres is None else round(covered * source.metres),
            violations=[],
        )

    def terminus(key: str, nearest: int) -> Json:
        """At an open end, that is the first or the last stop's place."""
        own = _stated(
            location=getattr(vehicle, key), location_index=getattr(vehicle, f"{key}_index")
        )
        stop = source.tasks[nearest - plan.instance.depots].stop
        return {"type": key} | (
            own or _stated(location=stop.location, location_index=stop.location_index)
        )

    yield step(terminus("start", stops[0]), 0)
    for at in range(len(stops) + 1):
        for own, (after, start, driving) in zip(vehicle.breaks, rests, strict=True):
            if after == at:
                fields = _stated(type="break", id=own.id, description=own.description)
                leg_end = report.driven[first + at] if at < len(stops) else report.driving[index]
                yield step(fields, min(driving, leg_end), start, service=own.service)
        if at < len(stops):
            task, row = source.tasks[stops[at] - plan.instance.depots], first + at
            covered, load = report.covered[row], report.aboard[row]
            fields = _named(task) | ({"job": task.stop.id} if task.type == "job" else {})
            yield step(
                fields,
                report.driven[row],
                report.starts[row],
                report.setups[row],
                task.stop.service,
            )
    covered = report.distances[index]
    yield step(terminus("end", stops[-1]), report.driving[index])


def read_answer(fields: Json, instance: Instance) -> StatedPlan:
    source: Source = instance.reading._vroom
    numbers = {str(vehicle.id): number for number, vehicle in enumerate(source.vehicles, 1)}
    nodes = {f"{t.type} {t.stop.id}": node for node, t in enumerate(source.tasks, instance.depots)}
    summary = fields.get("summary")
    stated = StatedPlan(cost=finite(summary.get("cost")) if isinstance(summary, dict) else None)
    for at, entry in enumerate(_objects(fields, "routes", "the answer")):
        place = f"routes[{at}]"
        route = StatedRoute(place, numbers.get(str(entry.get("vehicle")), 0))
        stated.routes.append(route)
        for step in _objects(entry, "steps", place):
            if step.get("type") not in ("start", "break", "end"):
                name = f"{step.get('type')} {step.get('id', step.get('job'))}"
                stated.add(route, nodes.get(name), name, place)
                arrival, waiting = finite(step.get("arrival")), finite(step.get("waiting_time"))
                route.note_start(nodes.get(name), arrival and arrival + (waiting or 0))
    return stated


def _objects(owner: Json, key: str, place: str) -> list[Json]:
    found = owner.get(key)
    if not isinstance(found, list) or not all(isinstance(own, dict) for own in found):
        raise InputError(f"{place}: `{key}` must be a list of objects")
    return found
