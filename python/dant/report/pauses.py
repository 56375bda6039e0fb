"""A route's breaks and rests as one list, and where its rests fall on a map."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dant.model.arrays import Floats
from dant.model.events import Activity, route_events
from dant.model.instance import Instance, route_ends
from dant.model.plan import Plan

BREAK, REST = "break", "rest"


class Pause(NamedTuple):
    # The number of stops before it.
    after: int
    start: float
    end: float
    # `BREAK` or `REST`.
    kind: str


class RestPlace(NamedTuple):
    # The route's index in the plan.
    route: int
    pause: Pause
    point: list[float]


def may_rest(instance: Instance) -> bool:
    return any(vehicle.rest for vehicle in instance.fleet)


def pauses(plan: Plan) -> list[list[Pause]]:
    """Each route's breaks and rests in the order in which they are taken."""
    return [
        sorted([*(Pause(*b, BREAK) for b in breaks), *(Pause(*r, REST) for r in rests)])
        for breaks, rests in zip(plan.breaks, plan.rests, strict=True)
    ]


def rest_places(plan: Plan, lines: Sequence[Floats], *, on_roads: bool) -> Iterator[RestPlace]:
    """Where each rest falls on its route's line, by the distance driven until then. A line has a
    point for each stop and depot, unless it is `on_roads` or the day was planned anew."""
    report = plan._report
    if not any(report.rests):
        return
    routes = route_events(plan), lines, plan._by_route(report.covered.tolist())
    for route, (events, line, covered) in enumerate(zip(*routes, strict=True)):
        if not report.rests[route]:
            continue
        total = float(report.distances[route])
        if on_roads or plan._past:
            lengths = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
            driven = (lengths * total / (lengths[-1] or 1)).tolist()
        else:
            start, end = route_ends(plan.instance, plan.instance.fleet[plan.vehicle_types[route]])
            driven = [0.0] * (start is not None) + covered + [total] * (end is not None)
        for event in events:
            if event.activity == Activity.REST:
                point = [float(np.interp(event.distance, driven, axis)) for axis in line.T]
                yield RestPlace(route, Pause(event.stops_done, event.start, event.end, REST), point)
