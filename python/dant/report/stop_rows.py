"""What the drivers' sheets, the CSV file and the GeoJSON points say of each stop."""

from collections.abc import Iterator
from typing import Any

from dant.model.fleet import labels
from dant.model.plan import Plan
from dant.tables.table import column_key

TIMES = "arrival", "start", "departure", "window start", "window end"
UNSERVED = "unserved"


def stop_rows(plan: Plan) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the rows. Unserved customers come last, and empty cells are None."""
    instance, names = plan.instance, labels(plan.instance.fleet)
    known: dict[str, list[Any]] = {"demand": instance.demands.tolist()}
    if instance.time_windows is not None:
        for name, column in zip(TIMES[3:], instance.time_windows.T.tolist(), strict=True):
            known[name] = [time if 0 < time < float("inf") else None for time in column]
    if instance.coordinates is not None:
        axes = ("latitude", "longitude") if instance.metric == "great_circle" else ("x", "y")
        known |= dict(zip(axes, instance.coordinates.T.tolist(), strict=False))
    header = ["vehicle", "vehicle type", "stop", "id", *TIMES[:3], "load after", *known]
    taken = set(map(column_key, header))
    for name in instance.attributes:
        header.append(f"order's {name}" if column_key(name) in taken else name)
    columns = [*known.values(), *instance.attributes.values()]

    def rows() -> Iterator[list[Any]]:
        for trip, index in zip(plan.trips, plan.vehicle_types, strict=True):
            for number, visit in enumerate(trip.visits, 1):
                own = (column[visit.customer] for column in columns)
                yield [trip.vehicle, names[index], number, *visit[1:], *own]
        for node in plan.unserved:
            own = (column[node] for column in columns)
            yield [UNSERVED, None, None, instance.ids[node], None, None, None, None, *own]

    return header, rows()
