"""The page's totals, and its tables of routes and of stops."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dant.model.arrays import Floats
from dant.model.fleet import capacities, labels
from dant.model.plan import Plan
from dant.model.record import State
from dant.phrasing import counted, number
from dant.report import cost_split, delays, progress
from dant.report.changes import marks
from dant.report.contacts import Contacts
from dant.report.doubtful import doubtful
from dant.report.stop_rows import activities
from dant.report.units import Units
from dant.tables.values.cells import text


class Column(NamedTuple):
    # A generated key, such as "column3". A user's heading is only ever a caption.
    key: str
    caption: str
    # A cell for each stop, route after route.
    cells: list[str]


def totals(plan: Plan, units: Units) -> dict[str, str]:
    report = plan._report
    return {
        "distance": units.distance(report.distances.sum()),
        "driving": units.hours(report.driving.sum()),
        "on duty": units.hours((report.ends - report.leavings).sum()),
    }


def cost_parts(plan: Plan) -> list[dict[str, Any]]:
    """The pieces of the bar that splits the cost."""
    return [
        {
            "name": name,
            "amount": cost_split.with_share(cost, plan.cost),
            "percent": 100 * (cost_split.share(cost, plan.cost) or 0),
        }
        for name, cost in cost_split.shown_parts(plan).items()
    ]


def stop_columns(
    plan: Plan, units: Units, contacts: Contacts, *, with_status: bool
) -> list[Column]:
    instance, report = plan.instance, plan._report
    nodes = [node for route in plan.routes for node in route]

    def moments(values: Floats) -> list[str]:
        return list(map(units.moment, values.tolist()))

    def by_node(values: Floats) -> list[str]:
        return _amounts(values.reshape(len(instance.ids), -1)[nodes])

    extras = {
        name: [text(values[n]) for n in nodes] for name, values in instance.attributes.items()
    }
    columns = [("id", [str(instance.ids[node]) for node in nodes])]
    columns += [(name, extras.pop(name)) for name in contacts.names]
    if with_status:
        by_stop = progress.statuses(plan)
        columns.append(("status", [by_stop.get(node, "") for node in nodes]))
    if by_activity := activities(instance):
        columns.append(("activity", [by_activity[node] for node in nodes]))
    if (late := delays.lateness(plan)).any():
        columns.append(("late", [units.excess(time) if time else "" for time in late.tolist()]))
    columns += [("arrival", moments(report.arrivals)), ("start", moments(report.starts))]
    if instance.time_windows is not None:
        slacks = list(map(units.length, (report.deadlines - report.starts).tolist()))
        columns += [("window", list(map(units.windows, nodes))), ("slack", slacks)]
    columns.append(("demand", by_node(instance.demands)))
    if instance.collections is not None:
        columns.append(("collect", by_node(instance.collections)))
    columns += [("load after", _amounts(report.aboard)), *extras.items()]
    if matches := doubtful(instance):
        columns.append(("doubt", [matches[n].doubt if n in matches else "" for n in nodes]))
    return [Column(f"column{at}", *column) for at, column in enumerate(columns)]


def routes(plan: Plan, colours: list[str], units: Units) -> Iterator[dict[str, Any]]:
    instance, names = plan.instance, labels(plan.instance.fleet)
    aboard = plan._by_route(plan._report.aboard.tolist())
    windows, breaks, rests = plan.departure_windows, plan.breaks, plan.rests
    late, overtime = plan._by_route(delays.lateness(plan).tolist()), delays.overtime(plan).tolist()
    costs = cost_split.by_route(plan) if cost_split.priced_parts(instance) else {}
    statuses = _route_statuses(plan)
    for at, trip in enumerate(plan.trips):
        parts = cost_split.captioned(instance, {part: costs[part][at] for part in costs})
        late_stops = sum(map(bool, late[at]))
        peaks = np.max([plan._report.loads[at], *aboard[at]], axis=0).round(9).tolist()
        yield {
            "trip": trip,
            "type": names[plan.vehicle_types[at]],
            "stops": sum(node >= instance.depots for node in plan.routes[at]),
            "status": statuses[at],
            "colour": colours[at],
            "loads": zip(peaks, capacities(trip.vehicle_type, len(peaks)), strict=True),
            "leeway": units.window(*windows[at]) or "any time",
            "breaks": ", ".join(units.window(*rest[1:]) for rest in breaks[at]),
            "rests": ", ".join(units.window(*rest[1:]) for rest in rests[at]),
            "late": late_stops and f"{counted(late_stops, 'stop')}, {units.excess(sum(late[at]))}",
            "overtime": overtime[at] and units.excess(overtime[at]),
            "cost_parts": cost_split.in_words(parts),
        }


def _route_statuses(plan: Plan) -> list[str]:
    """By route, such as "3 done, 2 changed"."""
    states, changed, broken = progress.states(plan), marks(plan), set(progress.out_of_service(plan))
    if not (states or changed or broken):
        return [""] * len(plan.routes)
    found = []
    for vehicle, route in zip(plan._vehicles, plan.routes, strict=True):
        counts = {
            "done": sum(states.get(node) == State.DONE for node in route),
            "changed": sum(node in changed for node in route),
        }
        parts = [f"{count:,} {words}" for words, count in counts.items() if count]
        found.append(", ".join(["out of service"] * (vehicle in broken) + parts))
    return found


def _amounts(values: Floats) -> list[str]:
    """Each row's amounts of all kinds of load, as one text."""
    return [" / ".join(map(number, row)) for row in values.round(9).tolist()]
