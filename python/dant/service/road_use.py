"""Which requests go to the router, and the geometry of those that cannot."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from dant.errors import warn
from dant.formats.vroom.answer_parts import geometry_of
from dant.formats.vroom.legs import is_on_the_globe, matrices_by_profile
from dant.formats.vroom.schema import Location, Matrices, Problem, Vehicle


def needs_roads(problem: Problem) -> bool:
    """Whether the request lacks a matrix or asks for geometry. One that has matrices needs no
    coordinates, and without them no router can help it."""
    if not (given := matrices_by_profile(problem)):
        return True
    lacks_a_matrix = any(
        _lacks_a_matrix(vehicle, given.get(vehicle.profile, Matrices()))
        for vehicle in problem.vehicles
    )
    return (lacks_a_matrix or problem.options.geometry) and _has_coordinates(problem)


def add_straight_lines(problem: Problem, routes: Sequence[dict[str, Any]]) -> None:
    """Gives each route of an answer the geometry that there is without a router."""
    if not _has_coordinates(problem):
        warn("options.g: there is no geometry, since not every place has a longitude and latitude")
        return
    warn("options.g: the server runs without --roads, so the geometry is of straight lines")
    for route in routes:
        points = (step["location"][::-1] for step in route["steps"] if "location" in step)
        route["geometry"] = geometry_of(np.array([point for point, _ in groupby(points)]))


def _lacks_a_matrix(vehicle: Vehicle, given: Matrices) -> bool:
    counts_metres = vehicle.costs.per_km > 0 or vehicle.max_distance is not None
    return given.durations is None or (counts_metres and given.distances is None)


def _has_coordinates(problem: Problem) -> bool:
    return all(map(is_on_the_globe, _locations(problem)))


def _locations(problem: Problem) -> Iterator[Location | None]:
    """For each task, start and end, its coordinates or None."""
    yield from (job.location for job in problem.jobs)
    for shipment in problem.shipments:
        yield from (shipment.pickup.location, shipment.delivery.location)
    for vehicle in problem.vehicles:
        for location, index in (
            (vehicle.start, vehicle.start_index),
            (vehicle.end, vehicle.end_index),
        ):
            if location is not None or index is not None:
                yield location
