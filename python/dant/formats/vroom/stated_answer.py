"""Reads an answer in VROOM's format back as a plan."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from dant.errors import InputError
from dant.formats.stated_plan import StatedPlan, StatedRoute, finite
from dant.formats.vroom.legs import HOUR
from dant.formats.vroom.source import Source
from dant.formats.vroom.timetable import ROUNDING, timetable
from dant.model.instance import Instance
from dant.model.report import report_on
from dant.phrasing import quoted

Json = dict[str, Any]


def read_answer(fields: Json, instance: Instance) -> StatedPlan:
    if "error" in fields and "routes" not in fields:
        raise InputError(f"the answer is no plan, but the error {quoted(fields['error'])}")
    source: Source = instance.reading._vroom
    unused = defaultdict[str, list[int]](list)
    for type_, vehicle in enumerate(source.vehicles):
        unused[str(vehicle.id)].append(type_)
    nodes = {f"{t.type} {t.stop.id}": node for node, t in enumerate(source.tasks, instance.depots)}
    summary = fields.get("summary")
    stated = StatedPlan(cost=finite(summary.get("cost")) if isinstance(summary, dict) else None)
    stated.rounding = ROUNDING
    for at, entry in enumerate(_objects(fields, "routes", "the answer")):
        place, id_ = f"routes[{at}]", str(entry.get("vehicle"))
        # A vehicle that the problem lacks gets a number past those of the fleet.
        route = StatedRoute(place, len(source.vehicles) + 1 + at, f"vehicle {id_}")
        stated.routes.append(route)
        steps, stops = _objects(entry, "steps", place), []
        for step in steps:
            if step.get("type") not in ("start", "break", "end"):
                name = f"{step.get('type')} {step.get('id', step.get('job'))}"
                stated.add(route, nodes.get(name), name, place)
                stops.append(nodes.get(name))
        route.timetable = partial(timetable, steps, stops, instance)
        if types := unused.get(id_):
            type_ = _best_match(instance, types, route.stops, entry)
            route.vehicle, route.type_label = type_ + 1, instance.fleet[type_].name
            if len(types) > 1:
                types.remove(type_)
    return stated


def _best_match(instance: Instance, types: Sequence[int], stops: list[int], entry: Json) -> int:
    """Of the vehicles that share an id, the first with which the route is as the answer states."""
    if len(types) == 1 or not stops:
        return types[0]
    cost, ranked = finite(entry.get("cost")), []
    for type_ in types:
        vehicle = instance.reading._vroom.vehicles[type_]
        report = report_on(instance, [stops], [type_])
        # An answer's cost is rounded, and rests on whole seconds.
        tolerance = 2 + vehicle.costs.per_hour / HOUR * (vehicle.speed_factor != 1) * len(stops)
        differences = (
            bool(report.findings),
            (entry.get("description") or "") != (vehicle.description or ""),
            cost is not None and abs(report.costs[0] - cost) >= tolerance,
        )
        if not any(differences):
            return type_
        ranked.append((differences, type_))
    return min(ranked)[1]


def _objects(owner: Json, key: str, place: str) -> list[Json]:
    found = owner.get(key)
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise InputError(f"{place}: `{key}` must be a list of objects")
    return found
