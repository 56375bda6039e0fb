"""A plan as GeoJSON: a line for each route, and a point for each depot and stop."""

import json
import math
from itertools import pairwise
from typing import Any

from dant.model.plan import Plan
from dant.report.drawing import credit, degrees, paths, road_lines
from dant.report.stop_rows import stop_rows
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

    features = []
    for line, trip in zip(lines, plan.trips, strict=True):
        # A line needs two points, though a route that is open at both ends may have one.
        line = line if len(line) > 1 else 2 * line
        parts = _cut_at_antimeridian(line) if geographic else [line]
        kind, shape = ("LineString", line) if len(parts) == 1 else ("MultiLineString", parts)
        totals = {
            name: getattr(trip, name)
            for name in ("vehicle", "cost", "distance", "load", "duration")
        }
        features.append(_feature(kind, shape, {"kind": "route", **totals}))
    for depot in range(instance.depots):
        features.append(
            _feature("Point", points[depot], {"kind": "depot", "id": instance.ids[depot]})
        )
    header, rows = stop_rows(plan)
    for node, row in rows:
        if node is None:
            continue
        properties = dict(zip(header, map(_plain, row), strict=True))
        features.append(_feature("Point", points[node], {"kind": "stop", **properties}))
    attribution = {"attribution": credit(instance)} if credit(instance) else {}
    return json.dumps({"type": "FeatureCollection", **attribution, "features": features}) + "\n"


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
