"""A plan as GeoJSON: a line for each route, and a point for each depot, stop and rest."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from dant.model.plan import Plan
from dant.report.cost_split import priced_parts
from dant.report.drawing import credit, degrees, paths, road_lines
from dant.report.pauses import rest_places
from dant.report.route_rows import further_columns
from dant.report.stop_rows import set_apart, stop_rows
from dant.tables.values.cells import text

Point = list[float]


def format_geojson(plan: Plan) -> str:
    instance = plan.instance
    assert instance.coordinates is not None
    on_globe = degrees(instance)
    geographic = on_globe is not None
    points: list[Point] = (instance.coordinates[:, :2] if on_globe is None else on_globe).tolist()
    if geographic:
        points = [[lon if abs(lon) <= 180 else (lon + 180) % 360 - 180, lat] for lat, lon in points]

    lines = [[points[node] for node in path] for path in paths(plan)]
    if streets := road_lines(plan):
        lines = [street[:, ::-1].round(6).tolist() for street in streets]

    features, further = [], further_columns(plan)
    for at, (line, trip) in enumerate(zip(lines, plan.trips, strict=True)):
        # A line needs two points, though a route that is open at both ends may have one.
        line = line if len(line) > 1 else 2 * line
        parts = _cut_at_antimeridian(line) if geographic else [line]
        kind, shape = ("LineString", line) if len(parts) == 1 else ("MultiLineString", parts)
        totals = {
            name: getattr(trip, name)
            for name in ("vehicle", "cost", "distance", "load", "duration")
        }
        totals |= {name: column[at] for name, column in further.items()}
        features.append(_feature(kind, shape, {"kind": "route", **totals}))
    for depot in range(instance.depots):
        features.append(
            _feature("Point", points[depot], {"kind": "depot", "id": instance.ids[depot]})
        )
    header, rows = stop_rows(plan)
    header = [set_apart(name, header) if name == "kind" else name for name in header]
    for node, row in rows:
        if node is None:
            continue
        properties = dict(zip(header, map(_plain, row), strict=True))
        features.append(_feature("Point", points[node], {"kind": "stop", **properties}))
    if any(plan.rests):
        features += _rests(plan, lines, geographic=geographic, on_roads=bool(streets))
    members: dict[str, Any] = {"attribution": credit(instance)} if credit(instance) else {}
    if priced_parts(instance):
        members["cost_parts"] = plan.cost_parts
    return json.dumps({"type": "FeatureCollection", **members, "features": features}) + "\n"


def _rests(
    plan: Plan, lines: list[list[Point]], *, geographic: bool, on_roads: bool
) -> Iterator[dict[str, Any]]:
    flat = [np.array(line, np.float64) for line in lines]
    # Longitudes run on past 180 degrees, and shrink to the scale of the latitudes.
    scale = math.cos(math.radians(flat[0][0, 1])) if geographic else 1.0
    for line in flat if geographic else ():
        line[:, 0] = scale * np.unwrap(line[:, 0], period=360)
    for route, pause, (x, y) in rest_places(plan, flat, on_roads=on_roads):
        point = [round((x / scale + 180) % 360 - 180, 6), round(y, 6)] if geographic else [x, y]
        times = {"after": pause.after, "start": pause.start, "end": pause.end}
        yield _feature("Point", point, {"kind": "rest", "vehicle": plan._vehicles[route], **times})


def _plain(value: Any) -> Any:
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, int | None) else text(value)


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(line: list[Point]) -> list[list[Point]]:
    """RFC 7946 asks for this; maps would otherwise draw the leg the long way round."""
    parts = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            width = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / width if width else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts
