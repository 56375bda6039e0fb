"""What the drivers' sheets, the CSV file and the GeoJSON points say of each stop."""

import math
from collections.abc import Iterator
from typing import Any

from dant.model.arrays import Floats
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.report.delays import lateness, may_be_late
from dant.report.pauses import may_rest, pauses
from dant.tables.headings.matching import key

TIMES = "arrival", "start", "departure", "window start", "window end", "slack"
UNSERVED = "unserved"
LATENESS = "lateness"


def by_kind(instance: Instance, heading: str) -> list[str]:
    """The headings of an amount: one for each kind of load."""
    names = instance.load_names
    return [f"{heading}: {name}" for name in names] if len(names) > 1 else [heading]


def activities(instance: Instance) -> list[str] | None:
    """What happens at each node, unless it is a delivery at every stop."""
    special = any(vehicle.breaks or vehicle.reload_depots for vehicle in instance.fleet)
    if not (special or instance.shipments or may_rest(instance)):
        return None
    found = ["reload"] * instance.depots + ["stop"] * instance.customers
    for pickup, delivery, _ in instance.shipments:
        found[pickup] = f"pickup for {instance.ids[delivery]}"
        found[delivery] = f"delivery from {instance.ids[pickup]}"
    return found


def stop_rows(plan: Plan) -> tuple[list[str], Iterator[tuple[int | None, list[Any]]]]:
    """The header, and the rows with their nodes: none for a break or a rest. Unserved customers
    come last, and empty cells are None. Columns that few plans need come after all others."""
    instance, names = plan.instance, labels(plan.instance.fleet)
    known, further = _of_the_orders(instance)
    after = by_kind(instance, "load after")
    header = ["vehicle", "vehicle type", "stop", "id", *TIMES[:3], *after, *known]
    timed = instance.time_windows is not None
    last = [*further, *["slack"] * timed, *["reason"] * bool(plan.unserved)]
    last += [LATENESS] * may_be_late(instance)
    taken = set(map(key, header + last))
    for name in instance.attributes:
        header.append(f"order's {name}" if key(name) in taken else name)
    columns = [*known.values(), *instance.attributes.values(), *further.values()]
    header += last

    def row(node: int | None, first: list[Any], **cells: Any) -> tuple[int | None, list[Any]]:
        first += [None] * (7 + len(after) - len(first))
        of_the_order = (None if node is None else column[node] for column in columns)
        found = [*first, *of_the_order, *[None] * (len(last) - len(further))]
        for name, value in cells.items():
            if name in last:
                found[len(header) - len(last) + last.index(name)] = value
        return node, found

    def rows() -> Iterator[tuple[int | None, list[Any]]]:
        late = iter(lateness(plan).round(9).tolist())
        routes = plan.trips, plan.vehicle_types, plan.slacks, pauses(plan)
        for trip, index, slacks, paused in zip(*routes, strict=True):
            for at in range(len(trip.visits) + 1):
                for _, start, end, kind in (pause for pause in paused if pause.after == at):
                    yield row(
                        None,
                        [trip.vehicle, names[index], None, None, None, start, end],
                        activity=kind,
                    )
                if at < len(trip.visits):
                    node, *visit, load = trip.visits[at]
                    first = [
                        trip.vehicle,
                        names[index],
                        at + 1,
                        *visit,
                        *(load if len(after) > 1 else [load]),
                    ]
                    slack = _bound(round(slacks[at], 9), -math.inf)
                    yield row(node, first, slack=slack, lateness=next(late))
        for node, reason in plan.reasons.items():
            yield row(node, [UNSERVED, None, None, instance.ids[node]], reason=reason)

    return header, rows()


def _bound(time: float, least: float = 0) -> float | None:
    return time if least < time < math.inf else None


def _of_the_orders(instance: Instance) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """Columns by node: those of every plan, and those of further constraints."""

    def amounts(heading: str, values: Floats) -> dict[str, list[Any]]:
        columns = values.reshape(len(instance.ids), -1).T.tolist()
        return dict(zip(by_kind(instance, heading), columns, strict=True))

    known = amounts("demand", instance.demands)
    further: dict[str, list[Any]] = {}
    if instance.time_windows is not None:
        windows = instance.time_windows.reshape(len(instance.ids), -1, 2)
        for index in range(windows.shape[1]):
            repeated = (
                (windows[:, index] == windows[:, index - 1]).all(axis=1) & (index > 0)
            ).tolist()
            for name, column in zip(TIMES[3:5], windows[:, index].T.tolist(), strict=True):
                times = [
                    None if again else _bound(t) for t, again in zip(column, repeated, strict=True)
                ]
                (further if index else known)[f"{name} {index + 1}" if index else name] = times
    if instance.coordinates is not None:
        axes = ("latitude", "longitude") if instance.metric == "great_circle" else ("x", "y")
        known |= dict(zip(axes, instance.coordinates.T.tolist(), strict=False))
    if instance.collections is not None:
        further |= amounts("collect", instance.collections)
    if by_node := activities(instance):
        further["activity"] = by_node
    return known, further


def is_time(instance: Instance, heading: str) -> bool:
    # Where no stop may be late, a column of that name is the order's own.
    is_lateness = heading == LATENESS and may_be_late(instance)
    return is_lateness or heading.rstrip(" 0123456789") in TIMES
