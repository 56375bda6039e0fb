"""Plans as JSON: what `--json` prints and a .json output holds."""

import json
from itertools import islice
from typing import Any

from dant.errors import InputError
from dant.formats.stated import StatedPlan, StatedRoute
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan, Result
from dant.tables.cells import text as cell_text
from dant.tables.ids import IdIndex
from dant.tables.text import parse_json

VERSION = 1
_OF_A_SOLVE = "seconds", "rounds", "steps", "ranks", "threads", "seed", "preset", "stopped_by"


def rounding_rule(instance: Instance) -> str:
    return instance.rounding if instance.costs is None else "as given"


def document(plan: Plan) -> dict[str, Any]:
    instance, names = plan.instance, labels(plan.instance.fleet)
    # Nine decimals of a time or a load are plenty, and much quicker to write than all.
    tiny = 0 < plan._visits.max(initial=0) < 1
    visits = plan._visits if tiny or plan._visits.max(initial=0) > 1e6 else plan._visits.round(9)
    columns = [iter(column) for column in visits.T.tolist()]
    routes = []
    for route, vehicle, index, (cost, distance, load, departure, end) in zip(
        plan.routes, plan._vehicles, plan.vehicle_types, plan._totals.tolist(), strict=True
    ):
        arrivals, starts, departures, loads = (list(islice(c, len(route))) for c in columns)
        entry = {
            "vehicle": vehicle,
            "vehicle_type": names[index],
            "stops": [instance.ids[stop] for stop in route],
            "cost": cost,
            "distance": distance,
            "load": load,
            "departure": departure,
            "duration": end - departure,
            "arrivals": arrivals,
            "starts": starts,
            "departures": departures,
            "loads": loads,
        }
        if instance.attributes:
            entry["attributes"] = {
                name: [cell_text(values[stop]) for stop in route]
                for name, values in instance.attributes.items()
            }
        routes.append(entry)
    fields = {
        "format_version": VERSION,
        "instance": instance.name,
        "cost": plan.cost,
        "feasible": plan.feasible,
        "rounding": rounding_rule(instance),
        "depot": instance.ids[0],
        "unserved": [instance.ids[node] for node in plan.unserved],
        "violations": plan.violations,
    }
    if isinstance(plan, Result):
        fields |= {name: getattr(plan, name) for name in (*_OF_A_SOLVE, "history")}
    return fields | {"routes": routes}


def format_json(plan: Plan) -> str:
    return json.dumps(document(plan)) + "\n"


def read_json(text: str, instance: Instance) -> StatedPlan:
    fields = parse_json(text)
    if not isinstance(fields, dict) or not isinstance(fields.get("routes"), list):
        raise InputError("a plan is a JSON object with a list of 'routes'")
    if fields.get("format_version", VERSION) != VERSION:
        raise InputError(
            f"the plan has format {fields['format_version']!r}; this dant reads {VERSION}"
        )
    stated, index = StatedPlan(cost=_amount(fields.get("cost"))), IdIndex(instance.ids)
    for position, entry in enumerate(fields["routes"], 1):
        place = f"route {position}"
        if not isinstance(entry, dict) or not isinstance(entry.get("stops"), list):
            raise InputError(f"{place}: a route is an object with a list of 'stops'")
        vehicle = entry.get("vehicle")
        if not isinstance(vehicle, int | None):
            raise InputError(f"{place}: 'vehicle' must be a whole number")
        route = StatedRoute(place, vehicle, str(entry.get("vehicle_type", "")))
        stated.routes.append(route)
        for stop in map(cell_text, entry["stops"]):
            stated.add(route, index.find(stop), stop, place)
    history = fields.get("history")
    for point in history if isinstance(history, list) else ():
        when, cost = (
            map(_amount, point) if isinstance(point, list) and len(point) == 2 else (None, None)
        )
        if when is not None and cost is not None:
            stated.history.append((when, cost))
    return stated


def _amount(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else None
