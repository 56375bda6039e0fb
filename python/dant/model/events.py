"""What each vehicle does when, as the checker has timed it."""

from collections.abc import Iterator
from enum import IntEnum
from itertools import accumulate, pairwise
from typing import NamedTuple

from dant.model.plan import Plan
from dant.model.problem import native
from dant.model.report import pack


class Activity(IntEnum):
    """The core's `Activity` has the same numbers."""

    DRIVE = 0
    WAIT = 1
    # A customer's set-up and service.
    SERVE = 2
    BREAK = 3
    # The stay at a depot, until the next trip's goods are on board or a break begins.
    RELOAD = 4
    # A rest after so much driving.
    REST = 5


class Event(NamedTuple):
    # An `Activity`.
    activity: int
    # The number of stops, reloads included, that are done when the event starts.
    stops_done: int
    start: float
    end: float
    # From the route's start to where the event ends.
    distance: float


def route_events(plan: Plan, *, enclose_breaks: bool = False) -> Iterator[list[Event]]:
    """Each route's events from its departure to its end, without gaps. Every stop and every break
    on the route has one event, even if it takes no time.

    With `enclose_breaks`, the breaks before the departure and after the end join the route, as in
    VROOM's answers. The plan must then be feasible and have no reloads.
    """
    plan = plan._sealed()
    routes = pack(plan.routes, plan.vehicle_types)
    sizes, *columns = native(plan.instance).events(routes, plan._report, enclose_breaks)
    for first, last in pairwise(accumulate(sizes.tolist(), initial=0)):
        rows = zip(*(column[first:last].tolist() for column in columns), strict=True)
        yield list(map(Event._make, rows))
