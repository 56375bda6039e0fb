"""Where a vehicle is, by the dispatcher's report."""

import numpy as np

from dant.errors import InputError
from dant.model.instance import Instance
from dant.model.record import Call, RouteRecord, State
from dant.model.status import VehicleStatus
from dant.phrasing import quoted
from dant.replanning.legs import Legs


def reported_position(legs: Legs, route: RouteRecord, news: VehicleStatus) -> tuple[Call, float]:
    """The place from which a vehicle goes on, and the time that it needs to get there. Matrices
    know only the nodes, so it first drives in a straight line to the nearest of those."""
    instance = legs.instance
    node = next((n for n, id_ in enumerate(instance.ids) if str(id_) == news.at), None)
    if node is not None:
        return legs.place_of(node)._replace(state=State.PASSED), 0.0
    point = next((call.point for call in route.calls if call.id == news.at), news.point)
    if point is None or instance.coordinates is None:
        raise InputError(
            f"vehicle {route.vehicle} is reported at {quoted(news.at)}, whose position is not"
            " known; name a stop that is still ordered"
        )
    place = Call(news.at or "", None, point, state=State.PASSED)
    if legs.knows(place):
        return place, 0.0
    points = np.vstack([point, instance.coordinates[:, : len(point)]])
    straight = Legs(Instance(points, metric=instance.metric, speed=instance.speed), ())
    ways = (
        straight.between(0, straight.place_of(0), straight.place_of(n))
        for n in range(1, len(points))
    )
    times = [way.times[0] if way else np.inf for way in ways]
    nearest = int(np.argmin(times))
    pace = legs.problem.fleet[route.type or 0].pace
    return legs.place_of(nearest)._replace(state=State.PASSED), pace * times[nearest]
