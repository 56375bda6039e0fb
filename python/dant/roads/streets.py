"""The street network of an extract, to draw under the routes, and the limits on it."""

import json
from array import array
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.map_sources.region import Region
from dant.model.arrays import Floats
from dant.roads.size_limits import SizeLimits, size_limits

# The kinds of way, most important first. A map that would be too heavy leaves out the last.
KINDS = "water", "main", "through", "street", "lane"
_TAGS = {
    "water": "river coastline",
    "main": "motorway trunk primary",
    "through": "secondary tertiary",
    "street": "residential unclassified living_street pedestrian road",
    "lane": "service track cycleway footway path steps",
}
_KIND_OF = {tag: KINDS.index(kind) for kind, tags in _TAGS.items() for tag in tags.split()}
_TOWNS = "city", "town", "village", "suburb"
_MOST_POINTS, _MOST_TOWNS = 300_000, 40
_PER_DEGREE = 10**7


class Backdrop(NamedTuple):
    # By kind, the latitudes and longitudes of all its ways, each followed by a row of NaN.
    ways: dict[str, Floats]
    # Each town's name, latitude and longitude.
    towns: list[tuple[str, float, float]]


class Streets(NamedTuple):
    # The points of all ways, one way after another, in units of 1e-7 degrees.
    points: NDArray[np.int32]
    # A row for each way: its kind, its number of points, and its south, west, north and east.
    ways: NDArray[np.int32]
    towns: list[tuple[str, float, float]]
    limits: SizeLimits

    def covers(self, points: Floats) -> NDArray[np.bool_]:
        """Whether each point is within the bounding box of the streets."""
        bounds = self.ways[self.ways[:, 0] > 0, 2:] / _PER_DEGREE
        low, high = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
        return np.asarray(((low <= points) & (points <= high)).all(axis=1))

    def within(self, low: Floats, high: Floats) -> Backdrop:
        """The streets and towns between a south-western and a north-eastern corner."""
        kinds, sizes, bounds = self.ways[:, 0], self.ways[:, 1], self.ways[:, 2:] / _PER_DEGREE
        near = ((bounds[:, :2] <= high) & (low <= bounds[:, 2:])).all(axis=1)
        ways, room = {}, _MOST_POINTS
        for index, kind in enumerate(KINDS):
            chosen = near & (kinds == index)
            if sizes[chosen].sum() > room and kind != "water":
                break
            points = self.points[np.repeat(chosen, sizes)] / _PER_DEGREE
            if 0 < len(points) <= room:
                ways[kind] = np.insert(points, sizes[chosen].cumsum(), np.nan, axis=0)
                room -= len(points)
        towns = [
            town for town in self.towns if (low <= town[1:]).all() and (town[1:] <= high).all()
        ]
        return Backdrop(ways, towns[:_MOST_TOWNS])


def streets_of(region: Region) -> Streets:
    return region.part("streets", lambda folder: _prepare(region.path, folder), _load)


def _prepare(extract: Path, folder: Path) -> None:
    import osmium

    points, ways, towns = array("i"), array("i"), []
    wanted = osmium.filter.KeyFilter("highway", "waterway", "natural", "place")
    objects = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    try:
        for element in objects.with_filter(wanted):
            tags = element.tags
            is_a_town = tags.get("place") in _TOWNS and "name" in tags
            if is_a_town and isinstance(element, osmium.osm.Node):
                towns.append((_TOWNS.index(tags["place"]), tags["name"], element.lat, element.lon))
            if not isinstance(element, osmium.osm.Way):
                continue
            tag = tags.get("highway") or tags.get("waterway") or tags.get("natural") or ""
            kind = _KIND_OF.get(tag.removesuffix("_link"))
            nodes = (
                [] if kind is None else [(n.y, n.x) for n in element.nodes if n.location.valid()]
            )
            if kind is not None and len(nodes) > 1:
                north, east = zip(*nodes, strict=True)
                points.extend(value for node in nodes for value in node)
                ways.extend([kind, len(nodes), min(north), min(east), max(north), max(east)])
        limits = size_limits(extract)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"this is not a whole OpenStreetMap extract ({error})") from None
    if not any(ways[::6]):
        raise InputError("there are no roads in this extract")
    np.save(folder / "points.npy", np.array(points, dtype=np.int32).reshape(-1, 2))
    np.save(folder / "ways.npy", np.array(ways, dtype=np.int32).reshape(-1, 6))
    (folder / "towns.json").write_text(json.dumps([town[1:] for town in sorted(towns)]))
    (folder / "limits.json").write_text(json.dumps(limits))


def _load(folder: Path) -> Streets:
    points, ways = (np.load(folder / f"{name}.npy", mmap_mode="r") for name in ("points", "ways"))
    towns, limits = (json.loads((folder / f"{n}.json").read_text()) for n in ("towns", "limits"))
    return Streets(points, ways, list(map(tuple, towns)), SizeLimits(*limits))
