"""What the workbook, the frames and the notebook say of each route."""

from typing import Any

from dant.model.fleet import capacities, labels
from dant.model.instance import route_ends
from dant.model.plan import Plan
from dant.report.stop_rows import by_kind

TIMES = (
    *("departure", "end", "duration", "longest duration"),
    *("earliest departure", "latest departure"),
)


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
    return header, rows
