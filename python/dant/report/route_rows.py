"""What the workbook, the frames and the notebook say of each route."""

from typing import Any

from dant.model.fleet import capacities, labels
from dant.model.instance import route_ends
from dant.model.plan import Plan
from dant.report import cost_split, delays
from dant.report.pauses import may_rest
from dant.report.stop_rows import by_kind

MOMENTS = "departure", "end", "earliest departure", "latest departure"
TIMES = *MOMENTS, "duration", "longest duration", "lateness", "overtime"
# What the heading of a part of the cost starts with.
COST_PART = "cost: "


def route_rows(plan: Plan) -> tuple[list[str], list[list[Any]]]:
    instance, names = plan.instance, labels(plan.instance.fleet)
    header = [
        "vehicle",
        "type",
        "stops",
        *by_kind(instance, "load"),
        *by_kind(instance, "capacity"),
    ]
    header += ["departure", "end", "duration", "longest duration", "distance", "cost"]
    header += ["earliest departure", "latest departure", *["from", "to"] * (instance.depots > 1)]
    rows = []
    routes = plan.trips, plan.vehicle_types, plan._report.loads.tolist(), plan.departure_windows
    for trip, index, loads, window in zip(*routes, strict=True):
        vehicle = trip.vehicle_type
        row = [
            trip.vehicle,
            names[index],
            sum(visit.customer >= instance.depots for visit in trip.visits),
            *loads,
            *capacities(vehicle, len(loads)),
        ]
        row += [
            trip.departure,
            trip.end,
            trip.duration,
            vehicle.max_duration,
            trip.distance,
            trip.cost,
        ]
        depots = (None if at is None else instance.ids[at] for at in route_ends(instance, vehicle))
        rows.append([*row, *window, *depots][: len(header)])
    further = further_columns(plan)
    for column in further.values():
        for row, value in zip(rows, column, strict=True):
            row.append(value)
    return [*header, *further], rows


def further_columns(plan: Plan) -> dict[str, list[Any]]:
    """By route, its lateness, overtime, rests and the parts of its cost: each only where the
    instance provides for it."""
    instance, columns = plan.instance, dict[str, list[Any]]()
    if delays.may_be_late(instance):
        late = plan._by_route(delays.lateness(plan).tolist())
        columns["late stops"] = [sum(map(bool, amounts)) for amounts in late]
        columns["lateness"] = list(map(sum, late))
    if delays.may_work_overtime(instance):
        columns["overtime"] = delays.overtime(plan).tolist()
    if may_rest(instance):
        columns["rests"] = list(map(len, plan.rests))
    if priced := cost_split.priced_parts(instance):
        costs = cost_split.by_route(plan)
        columns |= {COST_PART + part: costs[part] for part in priced if part in costs}
    return columns
