"""What an extract says of houses, streets and towns, as osmium reads it."""

from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium

from dant.addresses.matching.keys import street_names
from dant.errors import InputError
from dant.model.arrays import Floats

# Places that have a name in addresses. The first three are towns, and the others parts of one.
TOWNS = "city", "town", "village"
_PLACES = *TOWNS, "suburb", "quarter", "neighbourhood", "hamlet"
_NAME_KEYS = (
    *("name", "alt_name", "official_name", "short_name", "old_name"),
    *(f"name:{language}" for language in ("en", "de", "fr", "es", "it", "pt", "nl")),
)
# Values of `highway` on which no house stands.
_NO_STREETS = {"motorway", "motorway_link", "trunk_link", "proposed", "platform", "bus_stop"}
# A street is known by its middle node, and by every so many from there.
_NODE_STEP = 6
COUNTRY_LEVEL = 2


class SpotTags(NamedTuple):
    """What the map says of a house, or of a point on a street, which has no number."""

    street: str
    number: str = ""
    town: str = ""
    postcode: str = ""


class Place(NamedTuple):
    # The usual name first.
    names: list[str]
    kind: str
    postcode: str
    latitude: float
    longitude: float


class Boundary(NamedTuple):
    # The usual name first. The area of a postcode has none.
    names: list[str]
    # OpenStreetMap's admin_level: about 8 for a municipality. It is 0 for a postcode.
    level: int
    postcode: str
    # The outer and inner rings, as latitudes and longitudes.
    rings: list[Floats]


class Mapped:
    def __init__(self, extract: Path) -> None:
        self.spots: list[SpotTags] = []
        self.places: list[Place] = []
        self.boundaries: list[Boundary] = []
        # A street's further names, by its usual one.
        self.other_names: dict[str, set[str]] = {}
        # The names and codes of the countries, also of those whose boundary the extract cuts.
        self.countries: set[str] = set()
        self._points = array("d")
        # A spot that recurs is kept once.
        self._distinct: dict[SpotTags, SpotTags] = {}
        # The spots of houses whose street only a relation may name, by their type and id.
        self._streetless: dict[tuple[str, int], int] = {}
        try:
            self._read(extract)
        except (RuntimeError, ValueError) as error:
            raise InputError(f"this is not a whole OpenStreetMap extract ({error})") from None
        if not any(spot.street for spot in self.spots):
            raise InputError("there are no named streets and no addresses in this extract")

    @property
    def points(self) -> Floats:
        """The latitude and longitude of each spot."""
        return np.frombuffer(self._points).reshape(-1, 2)

    def _read(self, extract: Path) -> None:
        wanted = osmium.filter.KeyFilter("addr:housenumber", "name", "postal_code")
        of_areas = osmium.filter.KeyFilter("addr:housenumber", "boundary")
        element: Any
        for element in osmium.FileProcessor(extract).with_areas(of_areas).with_filter(wanted):
            if element.is_node():
                self._node(element)
            elif element.is_way():
                self._way(element)
            elif element.is_relation():
                self._relation(element)
            elif element.num_rings()[0]:
                self._area(element)

    def _node(self, node: Any) -> None:
        tags = node.tags
        if not node.location.valid():
            return
        if "addr:housenumber" in tags:
            self._house(tags, ("n", node.id), node.lat, node.lon)
        if tags.get("place") in _PLACES and "name" in tags:
            self.places.append(
                Place(_names(tags), tags["place"], _postcode(tags), node.lat, node.lon)
            )

    def _way(self, way: Any) -> None:
        tags = way.tags
        is_street = "name" in tags and (
            tags.get("highway", "proposed") not in _NO_STREETS or tags.get("place") == "square"
        )
        if not (is_street or "addr:housenumber" in tags) or not (points := _points(way.nodes)):
            return
        if "addr:housenumber" in tags:
            self._house(tags, ("w", way.id), *_middle(points))
        if is_street:
            name, *others = _names(tags)
            if others:
                self.other_names.setdefault(name, set()).update(others)
            for point in points[len(points) // 2 % _NODE_STEP :: _NODE_STEP]:
                self._add(SpotTags(name, postcode=_postcode(tags)), *point)

    def _relation(self, relation: Any) -> None:
        tags = relation.tags
        if tags.get("admin_level") == str(COUNTRY_LEVEL) and "name" in tags:
            self.countries.update([*_names(tags), tags.get("ISO3166-1", "")])
        if tags.get("type") in ("associatedStreet", "street") and "name" in tags:
            for member in relation.members:
                if (at := self._streetless.pop((member.type, member.ref), None)) is not None:
                    self.spots[at] = self.spots[at]._replace(street=tags["name"])

    def _area(self, area: Any) -> None:
        tags = area.tags
        if "addr:housenumber" in tags and not area.from_way():
            outline = _points(next(iter(area.outer_rings())))
            self._house(tags, ("r", area.orig_id()), *_middle(outline))
        level = tags.get("admin_level", "")
        if tags.get("boundary") == "administrative" and level.isdecimal() and "name" in tags:
            if int(level) > COUNTRY_LEVEL:
                self.boundaries.append(
                    Boundary(_names(tags), int(level), _postcode(tags), _rings(area))
                )
        elif tags.get("boundary") == "postal_code":
            self.boundaries.append(Boundary([], 0, _postcode(tags), _rings(area)))

    def _house(self, tags: Any, key: tuple[str, int], latitude: float, longitude: float) -> None:
        street = (tags.get("addr:street") or tags.get("addr:place") or "").strip()
        if not street:
            self._streetless[key] = len(self.spots)
        number, town = tags["addr:housenumber"].strip(), tags.get("addr:city", "").strip()
        self._add(SpotTags(street, number, town, _postcode(tags)), latitude, longitude)

    def _add(self, spot: SpotTags, latitude: float, longitude: float) -> None:
        self.spots.append(self._distinct.setdefault(spot, spot))
        self._points.extend((latitude, longitude))


def _names(tags: Any) -> list[str]:
    """An element's names, the usual one first."""
    values = [tags[key].strip() for key in _NAME_KEYS if key in tags]
    parts = (part for value in values for part in street_names(value))
    return list(dict.fromkeys([*values, *parts]))


def _postcode(tags: Any) -> str:
    return str(tags.get("addr:postcode") or tags.get("postal_code") or "").strip()


def _points(nodes: Iterable[Any]) -> list[tuple[float, float]]:
    return [(node.lat, node.lon) for node in nodes if node.location.valid()]


def _middle(points: list[tuple[float, float]]) -> tuple[float, float]:
    """The middle of the points' bounding box."""
    north, east = zip(*points, strict=True)
    return (min(north) + max(north)) / 2, (min(east) + max(east)) / 2


def _rings(area: Any) -> list[Floats]:
    rings = (ring for outer in area.outer_rings() for ring in (outer, *area.inner_rings(outer)))
    return [np.array(_points(ring)) for ring in rings]
