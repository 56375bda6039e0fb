"""The legs between the places of a record, which need not be nodes of the instance."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dant import _core
from dant.model.instance import Instance, route_ends
from dant.model.problem import Problem, ServiceProfile, native, problem_of
from dant.model.record import Call, Point

# The legs from which a typical speed is taken.
_SAMPLED_LEGS = 20
# A table rounds coordinates by less than this share.
_POINT_ROUNDING = 1e-9


class Leg(NamedTuple):
    """One vehicle's way between two places."""

    cost: float
    length: float
    # How long the whole leg takes before the first of the `changes` of traffic, and after each.
    times: Sequence[float]
    changes: Sequence[float] = ()

    def drive(self, clock: float, share: float, until: float = math.inf) -> tuple[float, float]:
        """Drives a share of the leg from `clock` on, but not past `until`. Returns when the vehicle
        stops, and the share that is then left."""
        while share > 0:
            period = bisect_right(self.changes, clock)
            halt = min([until, *self.changes[period : period + 1]])
            if (arrival := clock + share * self.times[period]) <= halt:
                return arrival, 0.0
            if halt <= clock:
                break
            clock, share = halt, share - (halt - clock) / self.times[period]
        return clock, share

    def departure_for(self, clock: float, share: float = 1.0) -> float:
        """When a vehicle must leave to have driven a share of the leg at `clock`."""
        while True:
            period = bisect_left(self.changes, clock)
            departure = clock - share * self.times[period]
            if period == 0 or departure >= (change := self.changes[period - 1]):
                return departure
            clock, share = change, share - (clock - change) / self.times[period]


class Legs:
    """A place is a `Call`, or None at the open end of a route. One that the instance lacks, or now
    has elsewhere, is known by its point, unless the instance has matrices."""

    def __init__(self, instance: Instance, places: Iterable[Call]) -> None:
        self.instance, self.problem = instance, problem_of(instance)
        self._changes = [period.start for period in self.problem.traffic]
        points = dict.fromkeys(c.point for c in places if self.is_off_sheet(c) and self.knows(c))
        self._node_of_point = {point: at for at, point in enumerate(points, len(instance.ids))}
        self._native = native(instance)
        if points:
            nodes = [*range(len(instance.ids)), *[0] * len(points)]
            moved = {node: point for point, node in self._node_of_point.items() if point}
            self._native = _core.Instance(rearranged(self.problem, nodes, moved))

    def __reduce__(self) -> tuple[Any, ...]:
        return Legs, (self.instance, [Call("", None, point) for point in self._node_of_point])

    @cached_property
    def takes_points(self) -> bool:
        """Whether legs follow from coordinates alone."""
        matrices = [matrix for profile in self.problem.profiles for matrix in profile[:3]]
        matrices += [period.times for period in self.problem.traffic]
        return all(matrix is None for matrix in matrices)

    @cached_property
    def pickups(self) -> dict[int, int]:
        """By the delivery of each shipment, its pickup."""
        return {delivery: pickup for pickup, delivery in self.problem.shipments}

    def is_off_sheet(self, place: Call) -> bool:
        if place.node is None:
            return True
        point = place.point and self.point_of(place.node)
        if not (point and place.point) or point == place.point or len(point) != len(place.point):
            return False
        return not np.allclose(point, place.point, rtol=_POINT_ROUNDING, atol=0)

    def knows(self, place: Call | None) -> bool:
        if place is None or not self.is_off_sheet(place):
            return True
        return self.takes_points and len(place.point or ()) == len(self.point_of(0) or ())

    def point_of(self, node: int) -> Point | None:
        return self._points[node] if self._points else None

    @cached_property
    def _points(self) -> list[Point]:
        coordinates = self.instance.coordinates
        return [] if coordinates is None else list(map(tuple, coordinates.tolist()))

    def place_of(self, node: int) -> Call:
        return Call(str(self.instance.ids[node]), node, self.point_of(node))

    def ends(self, type_: int) -> list[Call | None]:
        """Where the routes of a vehicle type start and end."""
        depots = route_ends(self.instance, self.instance.fleet[type_])
        return [None if depot is None else self.place_of(depot) for depot in depots]

    def between(self, type_: int, origin: Call | None, target: Call | None) -> Leg | None:
        """None if either place is unknown, or the leg is forbidden."""
        if not (self.knows(origin) and self.knows(target)):
            return None
        vehicle = self.problem.fleet[type_]
        cost, length, times = self._native.leg(vehicle.profile, *map(self._node, (origin, target)))
        if not math.isfinite(cost + length + sum(times)):
            return None
        return Leg(cost, length, [vehicle.pace * time for time in times], self._changes)

    def taking(self, time: float) -> Leg:
        """An estimate of a leg of which only the driving time is known."""
        cost, length = (time * rate for rate in self._rates)
        return Leg(cost, length, [time])

    @cached_property
    def _rates(self) -> list[float]:
        """The typical cost and length of a unit of driving time."""
        nodes = np.linspace(0, len(self.instance.ids) - 1, _SAMPLED_LEGS, dtype=int).tolist()
        sample = (self._native.leg(0, 0, node) for node in nodes)
        legs = np.array([(cost, length, times[0]) for cost, length, times in sample])
        *sums, time = legs[np.isfinite(legs).all(axis=1)].sum(axis=0).tolist()
        return [total / time if time else 0.0 for total in sums]

    def _node(self, place: Call | None) -> int:
        if place is None:
            return len(self.instance.ids) + len(self._node_of_point)
        if place.node is None or self.is_off_sheet(place):
            return self._node_of_point[place.point]
        return place.node


def rearranged(problem: Problem, nodes: Sequence[int], points: Mapping[int, Point]) -> Problem:
    """The problem with these nodes, which may repeat, and without shipments and groups. Its arrays
    by node are copies, and its matrices are not. `points` moves some of the new nodes."""
    rows = np.array(nodes, np.uint32)
    columns: dict[str, Any] = {
        field.name: value[rows]
        for field in fields(problem)
        if isinstance(value := getattr(problem, field.name), np.ndarray)
    }
    for node, point in points.items():
        columns["coordinates"][node] = point
    columns.setdefault("matrix_rows", rows)
    several = problem.several_windows
    service_profiles = [
        ServiceProfile(service_times[rows], None if setups is None else setups[rows])
        for service_times, setups in problem.service_profiles
    ]
    return replace(
        problem,
        **columns,
        several_windows=several and [several[node] for node in nodes],
        traffic=[
            period._replace(rows=rows if period.rows is None else period.rows[rows])
            for period in problem.traffic
        ],
        service_profiles=service_profiles,
        shipments=[],
        groups=(),
    )
