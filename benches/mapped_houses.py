"""The houses of an extract with their true addresses, read without dant's code."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from numpy.typing import NDArray

# Positions that are at most this many metres apart mean the same house.
NEAR_METRES = 100
_METRES_PER_DEGREE = 111_195
_NUMBER = re.compile(r"\d+(-\d+| ?[a-z]| ?bis| ?ter)?", re.IGNORECASE)
_NAME_KEYS = "name", "alt_name", "old_name", "loc_name", "addr:street", "addr:place"
# The values of `admin_level`.
_COUNTRY, _TOWN = "2", "8"

Position = tuple[float, float]


class House(NamedTuple):
    street: str
    number: str
    position: Position
    # These are empty where the map does not give them.
    town: str = ""
    postcode: str = ""
    country: str = ""


class Region(NamedTuple):
    houses: list[House]
    # The names of everything on the map.
    names: set[str]


class _Boundary(NamedTuple):
    level: str
    name: str
    rings: list[NDArray[np.float64]]


def metres(a: Position, b: Position) -> float:
    east = (a[1] - b[1]) * math.cos(math.radians(a[0]))
    return _METRES_PER_DEGREE * math.hypot(a[0] - b[0], east)


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.replace("ß", "ss"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def folded(name: str) -> str:
    """What the spellings of one name have in common."""
    text = re.sub(r"str\.?$", "strasse", unaccented(name).lower())
    text = re.sub(r"gass$", "gasse", text).replace("premier", "1er")
    return re.sub(r"\W", "", text)


def read_region(extract: Path) -> Region:
    tagged: list[House] = []
    boundaries: list[_Boundary] = []
    names, places = set[str](), set[str]()
    objects = osmium.FileProcessor(extract).with_areas()
    element: Any
    for element in objects.with_filter(osmium.filter.KeyFilter(*_NAME_KEYS)):
        tags = element.tags
        names.update(tags[key] for key in _NAME_KEYS if key in tags)
        name, level = tags.get("name"), tags.get("admin_level")
        if name and "place" in tags:
            places.add(name)
        if name and element.is_area() and level in (_COUNTRY, _TOWN):
            boundaries.append(_Boundary(level, name, list(_rings(element))))
        if "addr:street" in tags and "addr:housenumber" in tags:
            tagged += _houses_of(element)
    return Region(_distinct(_with_postcodes(_in_towns(tagged, boundaries, places))), names)


def _rings(area: Any) -> Iterator[NDArray[np.float64]]:
    for outer in area.outer_rings():
        for ring in outer, *area.inner_rings(outer):
            yield np.array([(node.lat, node.lon) for node in ring])


def _houses_of(element: Any) -> Iterator[House]:
    tags = element.tags
    if element.is_node():
        north, east = element.lat, element.lon
    elif element.is_area() and "building" in tags and (rings := list(_rings(element))):
        north, east = rings[0][1:].mean(axis=0).tolist()
    else:
        return
    town, postcode = tags.get("addr:city", ""), tags.get("addr:postcode", "").strip()
    for number in re.split(r"\s*[,;]\s*", tags["addr:housenumber"]):
        if _NUMBER.fullmatch(number):
            yield House(tags["addr:street"], number, (north, east), town, postcode)


def _inside(points: NDArray[np.float64], rings: Sequence[NDArray[np.float64]]) -> list[int]:
    """The points from which a ray to the east crosses the rings an odd number of times."""
    a, b = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    inside = []
    for index in np.flatnonzero(((a.min(axis=0) <= points) & (points <= a.max(axis=0))).all(1)):
        north, east = points[index]
        level = (a[:, 0] > north) != (b[:, 0] > north)
        start, step = a[level], (b - a)[level]
        if np.sum(east < start[:, 1] + (north - start[:, 0]) * step[:, 1] / step[:, 0]) % 2:
            inside.append(int(index))
    return inside


def _in_towns(
    houses: Sequence[House], boundaries: Sequence[_Boundary], places: set[str]
) -> list[House]:
    """A town's tag may be misspelt, so the boundary wins unless the tag names a known place."""
    points, placed = np.array([house.position for house in houses]), list(houses)
    for level, name, rings in boundaries:
        for index in _inside(points, rings) if rings else ():
            if level == _COUNTRY:
                placed[index] = placed[index]._replace(country=name)
            elif houses[index].town not in places:
                placed[index] = placed[index]._replace(town=name)
    return placed


def _with_postcodes(houses: Sequence[House]) -> Iterator[House]:
    """A house without a postcode gets the commonest of its town."""
    counts = Counter((h.town, h.postcode) for h in houses if h.town and h.postcode)
    usual = dict(pair for pair, _ in reversed(counts.most_common()))
    return (h._replace(postcode=h.postcode or usual.get(h.town, "")) for h in houses)


def _distinct(houses: Iterator[House]) -> list[House]:
    """A house may be on the map as a building and as the shops in it."""
    kept: dict[tuple[str, str], list[House]] = defaultdict(list)
    for house in houses:
        namesakes = kept[folded(house.street), folded(house.number)]
        if all(metres(house.position, other.position) > NEAR_METRES for other in namesakes):
            namesakes.append(house)
    return [house for namesakes in kept.values() for house in namesakes]
