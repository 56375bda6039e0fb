"""The parts of an answer in VROOM's format that follow from its steps, however they were timed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polyline

from dant.formats.vroom.legs import HOUR
from dant.formats.vroom.schema import Break, Location, Stop, Vehicle
from dant.formats.vroom.source import Source
from dant.formats.vroom.tasks import Task
from dant.model.arrays import Floats

Json = dict[str, Any]
_SUMS = "cost", "setup", "service", "duration", "waiting_time", "priority"


def stated(**fields: Any) -> Json:
    return {key: value for key, value in fields.items() if value is not None}


def named(task: Task) -> Json:
    stop = task.stop
    found = {"id": stop.id, "type": task.type} | _place(stop.location, stop.location_index)
    if stop.description:
        found["description"] = stop.description
    return found


def named_step(task: Task) -> Json:
    """A step also has the task's id under its older key, `job`."""
    return named(task) | {"job": task.stop.id}


def named_break(break_: Break) -> Json:
    return stated(type="break", id=break_.id, description=break_.description or None)


def terminus(vehicle: Vehicle, key: str, nearest: Stop | None) -> Json:
    """The step "start" or "end". An open end has the place of the `nearest` stop."""
    place = _place(getattr(vehicle, key), getattr(vehicle, f"{key}_index"))
    if nearest and not place:
        place = _place(nearest.location, nearest.location_index)
    return {"type": key} | place


def _place(location: Location | None, index: int | None) -> Json:
    place: Json = {} if location is None else {"location": list(location)}
    if index is not None:
        place["location_index"] = index
    return place


def geometry_of(line: Floats) -> str:
    """The encoded polyline through rows of a latitude and a longitude."""
    return str(polyline.encode(list(map(tuple, line.tolist()))))


def summed_violations(parts: Iterable[Json]) -> list[Json]:
    """The violations of a route or of the summary: one for each cause in its steps or routes."""
    found: dict[str, Json] = {}
    for violation in (violation for part in parts for violation in part["violations"]):
        total = found.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            total["duration"] = total.get("duration", 0) + violation["duration"]
    return list(found.values())


def task_cost(vehicle: Vehicle, steps: Iterable[Json]) -> int:
    """The cost of set-up and service. VROOM counts the breaks too, and drops the fraction."""
    seconds: int = sum(step["setup"] + step["service"] for step in steps)
    return vehicle.costs.per_task_hour * seconds // HOUR


def route_of(vehicle: Vehicle, tasks: Sequence[Task], steps: list[Json], cost: int) -> Json:
    route = stated(
        vehicle=vehicle.id,
        description=vehicle.description or None,
        distance=steps[-1].get("distance"),
    )
    route |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    route |= {"cost": cost, "duration": steps[-1]["duration"]}
    route |= {"priority": sum(task.order.priority for task in tasks)}
    if kinds := len(vehicle.capacity):
        route["delivery"] = _total((task.delivered for task in tasks), kinds)
        route["pickup"] = _total((task.collected for task in tasks), kinds)
        route["amount"] = route["delivery"].copy()
    return route | {"steps": steps, "violations": summed_violations(steps)}


def _total(amounts: Iterable[Sequence[int]], kinds: int) -> list[int]:
    return list(map(sum, zip([0] * kinds, *filter(None, amounts), strict=True)))


def whole_answer(
    source: Source, routes: list[Json], unassigned: Sequence[Task], seconds: Mapping[str, float]
) -> Json:
    """`seconds` has the time for "solving" and for "routing"."""
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned)}
    summary["violations"] = summed_violations(routes)
    for key in *_SUMS, *["distance"] * (source.metres is not None):
        summary[key] = sum(route[key] for route in routes)
    spans = {"loading": source.loading, **seconds}
    summary["computing_times"] = {key: round(1000 * spent) for key, spent in spans.items()}
    if kinds := len(source.vehicles[0].capacity):
        for key in "amount", "delivery", "pickup":
            summary[key] = _total((route[key] for route in routes), kinds)
    left_out = list(map(named, unassigned))
    return {"code": 0, "summary": summary, "unassigned": left_out, "routes": routes}
