"""Where a vehicle is, by the dispatcher's report."""

import math
from collections.abc import Sequence

import numpy as np

from dant.errors import InputError
from dant.model.instance import Instance
from dant.model.problem import native
from dant.model.record import Call, Point, RouteRecord
from dant.model.status import VehicleStatus
from dant.phrasing import quoted
from dant.replanning.legs import Legs

# A leg is much nearer to a position than another if its detour is below this share of the other's.
_MUCH_NEARER = 0.25


def reported_position(legs: Legs, route: RouteRecord, news: VehicleStatus) -> tuple[Call, float]:
    """The place from which a vehicle goes on, and the time that it needs to get there. Matrices
    know only the nodes, so it first drives in a straight line to the nearest of those."""
    instance = legs.instance
    node = next((n for n, id_ in enumerate(instance.ids) if str(id_) == news.at), None)
    if node is not None:
        return legs.place_of(node), 0.0
    point = next((call.point for call in route.calls if call.id == news.at), news.point)
    if point is None or instance.coordinates is None:
        raise InputError(
            f"vehicle {route.vehicle} is reported at {quoted(news.at)}, whose position is not"
            " known; name a stop that is still ordered"
        )
    place = Call(news.at or "", None, point)
    if legs.knows(place):
        return place, 0.0
    times = straight_times(legs, route, point, range(len(instance.ids)))
    nearest = int(np.argmin(times))
    return legs.place_of(nearest), times[nearest]


def straight_times(
    legs: Legs, route: RouteRecord, point: Point, nodes: Sequence[int]
) -> list[float]:
    """How long a route's vehicle takes from a point to some nodes, as the crow flies."""
    instance, pace = legs.instance, legs.problem.fleet[route.known_type].pace
    assert instance.coordinates is not None
    points = np.vstack([point, instance.coordinates[nodes, : len(point)]])
    straight = native(Instance(points, metric=instance.metric, speed=instance.speed))
    return [pace * straight.leg(0, 0, at)[2][0] for at in range(1, len(points))]


def calls_before_position(
    legs: Legs, route: RouteRecord, news: VehicleStatus, least: int, on_time: int
) -> int:
    """How many calls a vehicle has begun, going by its position. That is the number that it would
    have `on_time`, unless it is much nearer to an earlier leg, after at `least` so many calls."""
    start, end = legs.ends(route.known_type)
    places = [start, *route.calls, end]
    here = next(
        (call for call in places if call and call.id == news.at), Call("", None, news.point)
    )

    def apart(a: Call | None, b: Call | None) -> float:
        if a and b and a.point and b.point:
            return math.dist(a.point[:2], b.point[:2])
        return float(a is None or b is None or a.id != b.id)

    def detour(count: int) -> float:
        """That of the position on the leg after so many calls."""
        origin, target = places[count] or places[count + 1], places[count + 1] or places[count]
        return round(apart(origin, here) + apart(here, target) - apart(origin, target), 9)

    if not (here.point or here.id):
        return on_time
    nearest = min(range(on_time, least - 1, -1), key=detour)
    return nearest if detour(nearest) < _MUCH_NEARER * detour(on_time) else on_time
