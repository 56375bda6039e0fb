"""What the picture and the page have in common: where things go, and in which colours."""

import colorsys
import math
from typing import NamedTuple

import numpy as np

from dant.model.arrays import Floats
from dant.model.instance import Instance, route_ends
from dant.model.plan import Plan
from dant.model.problem import native
from dant.phrasing import counted, number

UNSERVED_COLOUR = "#d11a2a"


class Drawing(NamedTuple):
    # Each node's place: east and north, where the instance has coordinates.
    points: Floats
    paths: list[list[int]]
    colours: list[str]
    axes: tuple[str, str]
    # How much longer a unit of y is than a unit of x.
    aspect: float
    # The diameter of a stop and the width of a route, in points.
    dot: float
    line: float
    # The opacity of the legs to and from the depot, which would otherwise hide all else.
    faint: float


def drawing(plan: Plan) -> Drawing:
    instance = plan.instance
    aspect, axes = 1.0, ("x", "y")
    if instance.coordinates is None:
        points, axes = native(instance).layout(), ("laid out from the cost matrix", "")
    elif (on_globe := degrees(instance)) is not None:
        latitude, longitude = on_globe.T
        # Longitudes run on past 180 degrees, so that a plan across that meridian stays whole.
        east = longitude[0] + (longitude - longitude[0] + 180) % 360 - 180
        points, axes = np.column_stack([east, latitude]), ("longitude", "latitude")
        aspect = 1 / max(math.cos(math.radians(float(latitude.mean()))), 0.05)
    else:
        points = instance.coordinates[:, :2]
    scale = min(1.0, (300 / max(instance.customers, 1)) ** 0.3)
    return Drawing(
        points,
        paths(plan),
        [_colour(index) for index in range(len(plan.routes))],
        axes,
        aspect,
        dot=5 * scale,
        line=1.6 * scale,
        faint=min(0.45, max(0.03, 12 / max(len(plan.routes), 1))),
    )


def degrees(instance: Instance) -> Floats | None:
    """Each node's latitude and longitude, if the instance lies on the globe."""
    if instance.coordinates is None or instance.metric not in ("great_circle", "geo"):
        return None
    points = instance.coordinates[:, :2]
    if instance.metric == "geo":
        # TSPLIB writes minutes after the point.
        return np.asarray(np.trunc(points) + (points - np.trunc(points)) / 0.6).round(9)
    return points


def paths(plan: Plan) -> list[list[int]]:
    """Each route's nodes, with the depots where it starts and ends."""
    ends = [route_ends(plan.instance, vehicle) for vehicle in plan.instance.fleet]
    return [
        [node for node in (ends[index][0], *route, ends[index][1]) if node is not None]
        for route, index in zip(plan.routes, plan.vehicle_types, strict=True)
    ]


def served(plan: Plan) -> int:
    return len({stop for route in plan.routes for stop in route if stop >= plan.instance.depots})


def headline(plan: Plan) -> str:
    routes, stops = counted(len(plan.routes), "route"), counted(served(plan), "stop")
    facts = f"cost {number(plan.cost)}, {routes}, {stops}"
    return facts if plan.feasible else f"{facts}, NOT FEASIBLE"


def _colour(index: int) -> str:
    """Steps of the golden angle keep any number of hues apart."""
    hue, lightness = (0.58 + index * 0.618034) % 1, (0.40, 0.52, 0.32)[index % 3]
    return "#" + "".join(
        f"{round(255 * part):02x}" for part in colorsys.hls_to_rgb(hue, lightness, 0.7)
    )
