"""What the picture and the page have in common: where things go, and in which colours."""

import colorsys
import math
from typing import NamedTuple

import numpy as np

from dant.model.instance import Floats
from dant.model.plan import Plan
from dant.phrasing import counted, number

UNSERVED_COLOUR = "#d11a2a"


class Drawing(NamedTuple):
    # Each node's place: east and north, where the instance has coordinates.
    points: Floats
    # Each route's nodes, with the depot where it is driven to.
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
        points, axes = instance._native.layout(), ("laid out from the cost matrix", "")
    elif instance.metric in ("great_circle", "geo"):
        latitude, longitude = instance.coordinates.T[:2]
        # Longitudes run on past 180 degrees, so that a plan across that meridian stays whole.
        east = longitude[0] + (longitude - longitude[0] + 180) % 360 - 180
        points, axes = np.column_stack([east, latitude]), ("longitude", "latitude")
        aspect = 1 / max(math.cos(math.radians(float(latitude.mean()))), 0.05)
    else:
        points = instance.coordinates[:, :2]
    home = [] if instance.open_routes else [0]
    scale = min(1.0, (300 / max(instance.customers, 1)) ** 0.3)
    return Drawing(
        points,
        [[0, *route, *home] for route in plan.routes],
        [_colour(index) for index in range(len(plan.routes))],
        axes,
        aspect,
        dot=5 * scale,
        line=1.6 * scale,
        faint=min(0.45, max(0.03, 12 / max(len(plan.routes), 1))),
    )


def headline(plan: Plan) -> str:
    served = plan.instance.customers - len(plan.unserved)
    facts = (
        f"cost {number(plan.cost)}, {counted(len(plan.routes), 'route')}, {counted(served, 'stop')}"
    )
    return facts if plan.feasible else f"{facts}, NOT FEASIBLE"


def _colour(index: int) -> str:
    """Steps of the golden angle keep any number of hues apart."""
    hue, lightness = (0.58 + index * 0.618034) % 1, (0.40, 0.52, 0.32)[index % 3]
    return "#" + "".join(
        f"{round(255 * part):02x}" for part in colorsys.hls_to_rgb(hue, lightness, 0.7)
    )
