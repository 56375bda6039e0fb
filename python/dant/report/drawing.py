"""What the picture and the page have in common: where things go, and in which colours."""

import colorsys
import math
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from dant.addresses import POSITIONS_CREDIT
from dant.model.arrays import Floats
from dant.model.instance import Instance, route_ends
from dant.model.plan import Plan
from dant.model.problem import native
from dant.model.record import Ending
from dant.phrasing import counted, number
from dant.report.pauses import RestPlace, rest_places
from dant.roads import CREDIT

UNSERVED_COLOUR, LATE_COLOUR, REST_COLOUR = "#d11a2a", "#d81b7a", "#39434d"
# Of the mark on a stop that is new to its vehicle.
GAINED_COLOUR = "#1c2733"
# Of the mark on a stop whose position is doubtful.
DOUBT_COLOUR = "#b36b00"
# The colour and the line width of each kind of way under the routes, in drawing order.
WAYS = {
    "water": ("#b5d3ea", 2.5),
    "lane": ("#d9dde1", 0.8),
    "street": ("#c0c7ce", 1.5),
    "through": ("#b0b8c1", 2.2),
    "main": ("#a0a9b3", 2.8),
}
TOWN_COLOUR = "#46535f"
# Route colours repeat after this many: nobody tells more apart, and each takes time to draw.
_MOST_COLOURS = 144
# Streets are drawn to a margin of [0] * (extent of the routes) + [1] degrees around the routes.
_SURROUNDINGS = 0.7, 0.02
# Web Mercator's radius of the earth, and the latitude in degrees at which its map ends.
_EARTH_METRES, _MERCATOR_LATITUDE = 6_378_137, 85
# The result of `road_lines` for each plan, so that all outputs share one set of requests.
_LINES: WeakKeyDictionary[Plan, list[Floats]] = WeakKeyDictionary()


class Drawing(NamedTuple):
    """A plan's shapes and styles, in the coordinates of the plot."""

    # Each node's x and y: east and north, where the instance has coordinates.
    points: Floats
    # Each route's whole line, and the part that is drawn in full colour. On straight lines, that
    # part leaves out the legs to and from the depot.
    whole: list[Floats]
    inner: list[Floats]
    # One colour for each route.
    colours: list[str]
    # The labels of the x and y axes.
    axes: tuple[str, str]
    # The length of a unit of y, divided by that of a unit of x.
    aspect: float
    # The diameter of a stop and the width of a route, in points.
    dot: float
    line: float
    # The opacity of the legs to and from the depot, which would otherwise hide all else.
    faint: float
    # From an extract: for each kind of way, one line with NaN between the ways; and each town's
    # name, x and y.
    ways: dict[str, Floats]
    towns: list[tuple[str, float, float]]
    # The lower left and the upper right corner of the first view.
    frame: Floats
    rests: list[RestPlace]


def drawing(plan: Plan, *, mercator: bool = False) -> Drawing:
    """Lays out a plan. With `mercator`, places on the globe are projected as on web maps."""
    instance, on_globe = plan.instance, degrees(plan.instance)
    aspect, axes, ways, towns = 1.0, ("x", "y"), {}, []
    if instance.coordinates is None:
        points, axes = native(instance).layout(), ("laid out from the cost matrix", "")
    elif on_globe is None:
        points = instance.coordinates[:, :2]
    else:
        project = partial(_projected, origin=on_globe[0, 1], mercator=mercator)
        points, axes = project(on_globe), ("longitude", "latitude")
    framed = np.ones(len(points), dtype=bool)
    if on_globe is not None and (lines := road_lines(plan)) is not None:
        roads = instance.reading._roads
        # A stop on another continent must not shrink the town to a dot.
        framed[list(roads.cut_off)] = _near_the_others(on_globe, list(roads.cut_off))
        whole = inner = list(map(project, lines))
        if backdrop := roads.backdrop(*_surroundings([on_globe[framed], *lines])):
            ways = {kind: project(backdrop.ways[kind]) for kind in WAYS if kind in backdrop.ways}
            towns = [(name, *project(np.array([at]))[0].tolist()) for name, *at in backdrop.towns]
        frame = np.concatenate([points[framed], *whole])
    else:
        whole, inner = ([points[path] for path in routes] for routes in (paths(plan), _calls(plan)))
        frame = points
    if on_globe is not None and not mercator:
        aspect = 1 / max(math.cos(math.radians(float(on_globe[framed, 0].mean()))), 0.05)
    scale = min(1.0, (300 / max(instance.customers, 1)) ** 0.3)
    return Drawing(
        points,
        whole,
        inner,
        [_colour(index % _MOST_COLOURS) for index in range(len(plan.routes))],
        axes,
        aspect,
        dot=5 * scale,
        line=1.6 * scale,
        faint=min(0.45, max(0.03, 12 / max(len(plan.routes), 1))),
        ways=ways,
        towns=towns,
        frame=np.array([frame.min(axis=0), frame.max(axis=0)]),
        rests=list(rest_places(plan, whole, on_roads=whole is inner)),
    )


def _projected(places: Floats, origin: float, *, mercator: bool) -> Floats:
    north, longitude = places.T
    # Longitudes run on past 180 degrees, so that a plan across that meridian stays whole.
    east = origin + (longitude - origin + 180) % 360 - 180
    if not mercator:
        return np.column_stack([east, north])
    north = np.arcsinh(np.tan(np.radians(north.clip(-_MERCATOR_LATITUDE, _MERCATOR_LATITUDE))))
    return np.asarray(np.column_stack([np.radians(east), north]) * _EARTH_METRES)


def _surroundings(places: list[Floats]) -> tuple[Floats, Floats]:
    joined = np.concatenate(places)
    low, high = joined.min(axis=0), joined.max(axis=0)
    margin = _SURROUNDINGS[0] * (high - low).max() + _SURROUNDINGS[1]
    return low - margin, high + margin


def _near_the_others(places: Floats, nodes: list[int]) -> NDArray[np.bool_]:
    """Whether each of these nodes lies within the `_surroundings` of all other nodes."""
    low, high = _surroundings([np.delete(places, nodes, axis=0)])
    return np.asarray(((low <= places[nodes]) & (places[nodes] <= high)).all(axis=1))


def road_lines(plan: Plan) -> list[Floats] | None:
    """Each route's latitudes and longitudes along the streets, if the instance lies on roads."""
    instance, plan = plan.instance, plan._sealed()
    if not instance.reading._roads or instance.coordinates is None:
        return None
    if plan not in _LINES:
        stops = [instance.coordinates[path] for path in paths(plan)]
        profiles = [instance.fleet[index].profile for index in plan.vehicle_types]
        _LINES[plan] = instance.reading._roads.lines(stops, profiles)
    return _LINES[plan]


def is_on_roads(instance: Instance) -> bool:
    return bool(instance.reading._roads)


def credit(instance: Instance) -> str:
    reading = instance.reading
    return CREDIT if reading._roads else POSITIONS_CREDIT if reading._addresses else ""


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
    records = plan._past.routes if plan._past else ()
    broken = {record.vehicle for record in records if record.ending == Ending.OUT_OF_SERVICE}
    found = []
    for vehicle, calls, index in zip(plan._vehicles, _calls(plan), plan.vehicle_types, strict=True):
        start, end = ends[index][0], None if vehicle in broken else ends[index][1]
        found.append([node for node in (start, *calls, end) if node is not None])
    return found


def _calls(plan: Plan) -> list[list[int]]:
    """Each route's stops, with those that failed or were passed."""
    if plan._past is None:
        return plan.routes
    calls = {record.vehicle: record.calls for record in plan._past.routes}
    return [[c.node for c in calls[vehicle] if c.node is not None] for vehicle in plan._vehicles]


def served(plan: Plan) -> int:
    return len({stop for route in plan.routes for stop in route if stop >= plan.instance.depots})


def headline(plan: Plan) -> str:
    routes, stops = counted(len(plan.routes), "route"), counted(served(plan), "stop")
    facts = f"cost {number(plan.cost)}, {routes}, {stops}"
    return facts if plan.feasible else f"{facts}, NOT FEASIBLE"


def _colour(index: int) -> str:
    """The colour of a route. Hues advance by the golden angle, which keeps any number of them
    apart."""
    hue, lightness = (0.58 + index * 0.618034) % 1, (0.40, 0.52, 0.32)[index % 3]
    return "#" + "".join(
        f"{round(255 * part):02x}" for part in colorsys.hls_to_rgb(hue, lightness, 0.7)
    )
