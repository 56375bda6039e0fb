"""The page's totals, and its tables of routes and of stops."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dant.model.arrays import Floats
from dant.model.fleet import capacities, labels
from dant.model.plan import Plan
from dant.phrasing import number
from dant.report.contacts import Contacts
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


def stop_columns(plan: Plan, units: Units, contacts: Contacts) -> list[Column]:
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
    if by_activity := activities(instance):
        columns.append(("activity", [by_activity[node] for node in nodes]))
    columns += [("arrival", moments(report.arrivals)), ("start", moments(report.starts))]
    if instance.time_windows is not None:
        slacks = list(map(units.length, (report.deadlines - report.starts).tolist()))
        columns += [("window", list(map(units.windows, nodes))), ("slack", slacks)]
    columns.append(("demand", by_node(instance.demands)))
    if instance.collections is not None:
        columns.append(("collect", by_node(instance.collections)))
    columns += [("load after", _amounts(report.aboard)), *extras.items()]
    return [Column(f"column{at}", *column) for at, column in enumerate(columns)]


def routes(plan: Plan, colours: list[str], units: Units) -> Iterator[dict[str, Any]]:
    instance, names = plan.instance, labels(plan.instance.fleet)
    aboard = plan._by_route(plan._report.aboard.tolist())
    windows, breaks = plan.departure_windows, plan.breaks
    for at, trip in enumerate(plan.trips):
        peaks = np.max([plan._report.loads[at], *aboard[at]], axis=0).round(9).tolist()
        yield {
            "trip": trip,
            "type": names[plan.vehicle_types[at]],
            "stops": sum(node >= instance.depots for node in plan.routes[at]),
            "colour": colours[at],
            "loads": zip(peaks, capacities(trip.vehicle_type, len(peaks)), strict=True),
            "leeway": units.window(*windows[at]) or "any time",
            "breaks": ", ".join(units.window(*rest[1:]) for rest in breaks[at]),
        }


def _amounts(values: Floats) -> list[str]:
    """Each row's amounts of all kinds of load, as one text."""
    return [" / ".join(map(number, row)) for row in values.round(9).tolist()]
