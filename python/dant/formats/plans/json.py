"""Plans as JSON: what `--json` prints and a .json output holds."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.plans.json_past import fixed_stops, past_fields, read_past, timetable
from dant.formats.stated_plan import StatedPlan, StatedRoute, finite
from dant.model.arrays import Floats
from dant.model.fleet import labels
from dant.model.instance import Instance, route_ends
from dant.model.plan import Plan, Result, amounts
from dant.model.problem import has_cost_matrix
from dant.report import cost_split, delays
from dant.report.drawing import credit
from dant.report.pauses import may_rest
from dant.roads import CREDIT
from dant.tables.values.cells import text as cell_text
from dant.tables.values.ids import IdIndex

VERSION = 1
_OF_A_SOLVE = (
    *("seconds", "rounds", "steps", "ranks", "threads", "seed", "preset", "stopped_by"),
    "balance_price",
)


def rounding_rule(instance: Instance) -> str:
    return "as given" if has_cost_matrix(instance) else instance.rounding


def document(plan: Plan) -> dict[str, Any]:
    instance, plan = plan.instance, plan._sealed()
    fields = {
        "format_version": VERSION,
        "instance": instance.name,
        "cost": plan.cost,
        "feasible": plan.feasible,
        "rounding": rounding_rule(instance),
        "depot": instance.ids[0],
        "unserved": [instance.ids[node] for node in plan.unserved],
        "reasons": {str(instance.ids[node]): reason for node, reason in plan.reasons.items()},
        "violations": plan.violations,
        "warnings": list(instance.reading.warnings),
    }
    if cost_split.priced_parts(instance):
        fields["cost_parts"] = plan.cost_parts
    if attribution := credit(instance):
        fields["attribution"] = attribution
    if len(instance.load_names) > 1:
        fields["load_names"] = list(instance.load_names)
    if isinstance(plan, Result):
        fields |= {name: getattr(plan, name) for name in (*_OF_A_SOLVE, "history")}
        if plan.vehicle_bound is not None:
            fields["vehicle_bound"] = plan.vehicle_bound
    if plan._past:
        fields |= past_fields(instance, plan._past, set(plan._vehicles))
    return fields | {"routes": _routes(plan)}


def _routes(plan: Plan) -> list[dict[str, Any]]:
    instance, report, names = plan.instance, plan._report, labels(plan.instance.fleet)
    ids = instance.ids
    depots = [
        [None if at is None else ids[at] for at in route_ends(instance, vehicle)]
        for vehicle in instance.fleet
    ]
    by_route = {
        "vehicle": plan._vehicles,
        "vehicle_type": [names[index] for index in plan.vehicle_types],
        "start_depot": [depots[index][0] for index in plan.vehicle_types],
        "end_depot": [depots[index][1] for index in plan.vehicle_types],
        "stops": [[ids[stop] for stop in route] for route in plan.routes],
        "cost": report.costs.tolist(),
        "distance": report.distances.tolist(),
        "load": amounts(report.loads),
        "departure": report.leavings.tolist(),
        "earliest_departure": report.earliest.tolist(),
        "latest_departure": _bounded(report.latest),
        "duration": (report.ends - report.leavings).tolist(),
        "arrivals": plan._by_route(_short(report.arrivals).tolist()),
        "starts": plan._by_route(_short(report.starts).tolist()),
        "departures": plan._by_route(_short(report.departures).tolist()),
        "slacks": plan._by_route(_bounded(_short(report.deadlines - report.starts))),
        "loads": plan._by_route(amounts(_short(report.aboard))),
        "breaks": _pauses(plan.breaks),
    }
    if plan._past:
        by_route["fixed"] = list(map(fixed_stops(plan._past).get, plan._vehicles))
    if instance.coordinates is not None and not isinstance(ids, range):
        by_route["positions"] = [instance.coordinates[route].tolist() for route in plan.routes]
    if may_rest(instance) or any(plan.rests):
        by_route["rests"] = _pauses(plan.rests)
    if delays.may_be_late(instance):
        by_route["lateness"] = plan._by_route(_short(delays.lateness(plan)).tolist())
    if delays.may_work_overtime(instance):
        by_route["overtime"] = delays.overtime(plan).tolist()
    if cost_split.priced_parts(instance):
        by_route["cost_parts"] = _rows(cost_split.by_route(plan))
    if instance.attributes:
        columns = instance.attributes.items()
        by_route["attributes"] = [
            {name: [cell_text(values[stop]) for stop in route] for name, values in columns}
            for route in plan.routes
        ]
    return _rows(by_route)


def _rows(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _pauses(by_route: list[list[tuple[int, float, float]]]) -> list[list[dict[str, float]]]:
    keys = "after", "start", "end"
    return [[dict(zip(keys, pause, strict=True)) for pause in route] for route in by_route]


def _short(values: Floats) -> Floats:
    """Rounds times or loads to nine decimals, which are much quicker to write than all digits."""
    return values.round(9) if 1 <= values[np.isfinite(values)].max(initial=0) <= 1e6 else values


def _bounded(values: Floats) -> list[float | None]:
    return [value if value != math.inf else None for value in values.tolist()]


def format_json(plan: Plan) -> str:
    return json.dumps(document(plan)) + "\n"


def _stop_ids(entry: dict[str, Any], instance: Instance) -> list[str]:
    """The ids of a route's stops. An earlier release that did not know the heading of the ids wrote
    them among the attributes."""
    heading, carried = instance.reading._id_heading, entry.get("attributes")
    ids = carried.get(heading) if heading and isinstance(carried, dict) else None
    fits = isinstance(ids, list) and len(ids) == len(entry["stops"])
    return list(map(cell_text, ids if fits and ids else entry["stops"]))


def read_json(fields: Any, instance: Instance) -> StatedPlan:
    if not isinstance(fields, dict) or not isinstance(fields.get("routes"), list):
        raise InputError("a plan is a JSON object with a list of 'routes'")
    if fields.get("format_version", VERSION) != VERSION:
        raise InputError(
            f"the plan has format {fields['format_version']!r}; this dant reads {VERSION}"
        )
    stated, index = StatedPlan(cost=finite(fields.get("cost"))), IdIndex(instance.ids)
    stated.on_roads = fields.get("attribution") == CREDIT
    pasts = read_past(fields, index, stated) if "now" in fields else {}
    for position, entry in enumerate(fields["routes"], 1):
        place = f"route {position}"
        if not isinstance(entry, dict) or not isinstance(entry.get("stops"), list):
            raise InputError(f"{place}: a route is an object with a list of 'stops'")
        vehicle = entry.get("vehicle")
        if not isinstance(vehicle, int | None):
            raise InputError(f"{place}: 'vehicle' must be a whole number")
        route = StatedRoute(place, vehicle, str(entry.get("vehicle_type", "")))
        stated.routes.append(route)
        stops, past = _stop_ids(entry, instance), pasts.pop(vehicle or 0, None)
        fixed = entry.get("fixed") if past else 0
        if not isinstance(fixed, int) or fixed not in range(len(stops) + 1):
            raise InputError(f"{place}: 'fixed' must be the number of its stops that are past")
        if past and not {call.id for call in past.calls}.issuperset(stops[:fixed]):
            raise InputError(f"{place}: its first {fixed} stops are past, and cannot be changed")
        for stop in stops[fixed:]:
            stated.add(route, index.find(stop), stop, place)
        route.timetable = partial(timetable, entry, stops, index, past)
    for vehicle, past in pasts.items():
        stated.routes.append(
            StatedRoute("past", vehicle, past.type_label, timetable=partial(replace, past))
        )
    history = fields.get("history")
    for point in history if isinstance(history, list) else ():
        when, cost = (
            map(finite, point) if isinstance(point, list) and len(point) == 2 else (None, None)
        )
        if when is not None and cost is not None:
            stated.history.append((when, cost))
    return stated
