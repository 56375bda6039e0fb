"""In which town each spot of the map lies. Most houses do not say, so boundaries and the nearest
places tell."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from matplotlib.path import Path as Outline
from numpy.typing import NDArray

from dant.addresses.matching import keys
from dant.addresses.matching.index import Area, Zone
from dant.addresses.matching.indexing import Towns
from dant.addresses.offline.mapped import TOWNS, Boundary, Mapped
from dant.model.address_match import Candidate
from dant.model.arrays import Floats
from dant.roads.places import km_apart

Indices = NDArray[np.intp]

# The levels of boundaries that stand for a municipality, the likeliest first.
_MUNICIPAL_LEVELS = 8, 7, 6
# A boundary of a lower level is that of a region.
_LOWEST_TOWN_LEVEL = 7
# How far from a town's node, and from that of a part of a town, a spot may bear its name.
_TOWN_KM, _PART_KM = 15.0, 1.5
# Where there are no boundaries, places this near to a town may lend their names to its streets.
_NEIGHBOUR_KM = 4.0
# The nearest place is sought for one square of this side at a time, and for so many points of it.
_SQUARE_DEGREES, _POINTS_AT_ONCE = 0.05, 2000
_NONE = -1


class Zoning:
    """Groups the spots into zones, which are alike in their towns and postcodes."""

    def __init__(self, mapped: Mapped) -> None:
        self._boundaries, self._places = mapped.boundaries, mapped.places
        self._stated_towns = {spot.town for spot in mapped.spots}
        self._place_points = np.array([place[-2:] for place in self._places]).reshape(-1, 2)
        self._around_place = _containing(self._boundaries, self._place_points)
        self._zones: list[Zone] = []
        self._areas: list[Area] = []
        self._area_ids: dict[tuple[int, int], int] = {}

        points = mapped.points
        is_town = np.array([place.kind in TOWNS for place in self._places], dtype=bool)
        facts = zip(
            _containing(self._boundaries, points),
            _nearest(points, self._place_points, is_town, _TOWN_KM).tolist(),
            _nearest(points, self._place_points, ~is_town, _PART_KM).tolist(),
            (spot.town for spot in mapped.spots),
            (spot.postcode for spot in mapped.spots),
            strict=True,
        )
        zone_of = cache(self._add_zone)
        # The zone of each spot.
        self.of_spots = [zone_of(*fact) for fact in facts]

    def _add_zone(
        self, around: tuple[int, ...], town: int, part: int, stated_town: str, stated_postcode: str
    ) -> int:
        """`around` are the boundaries that contain the zone, and `town` and `part` the nearest
        places. The others are its tags."""
        municipality = self._municipality(around)
        area = self._area(municipality, town)
        inside = [stated_town, *(name for at in around for name in self._boundaries[at].names)]
        near: list[str] = []
        for at in {town, part} - {_NONE}:
            place = self._places[at]
            is_in_area = self._municipality(self._around_place[at]) == municipality
            (inside if is_in_area and not self._has_boundary(at) else near).extend(place.names)
            if is_in_area and (key := keys.postcode_key(place.postcode)):
                self._areas[area].postcodes.add(key)
        postcodes = [stated_postcode, *(self._boundaries[at].postcode for at in around)]
        if postcode := next(filter(None, map(keys.postcode_key, postcodes)), ""):
            self._areas[area].postcodes.add(postcode)
        label = stated_town or self._areas[area].name
        self._zones.append(
            Zone(label, area, keys.town_keys(*inside), keys.town_keys(*near), postcode)
        )
        return len(self._zones) - 1

    def _area(self, municipality: int, town: int) -> int:
        """A municipality's area; or where none is mapped, that of the nearest town."""
        key = (municipality, _NONE) if municipality != _NONE else (_NONE, town)
        if key not in self._area_ids:
            name, members = "", []
            if municipality != _NONE:
                name = self._boundaries[municipality].names[0]
                members = [
                    at for at, around in enumerate(self._around_place) if municipality in around
                ]
            elif town != _NONE:
                lies_beyond = self._municipality(self._around_place[town]) != _NONE
                name = "near " * lies_beyond + self._places[town].names[0]
                apart = km_apart(self._place_points, self._place_points[[town]])
                members = [
                    at
                    for at in np.flatnonzero(apart < _NEIGHBOUR_KM).tolist()
                    if not self._has_boundary(at)
                ]
            places = keys.town_keys(*(name for at in members for name in self._places[at].names))
            self._area_ids[key] = len(self._areas)
            self._areas.append(Area(name, places, set()))
        return self._area_ids[key]

    def _municipality(self, around: Sequence[int]) -> int:
        by_level = {self._boundaries[at].level: at for at in around}
        return next((by_level[level] for level in _MUNICIPAL_LEVELS if level in by_level), _NONE)

    def _has_boundary(self, place: int) -> bool:
        name = self._places[place].names[0]
        return any(name in self._boundaries[at].names for at in self._around_place[place])

    def towns(self, countries: Iterable[str]) -> Towns:
        centres = [(one.names, Candidate(one.names[0], *one[-2:])) for one in self._places]
        large: list[str] = []
        small = [*self._stated_towns, *(name for place in self._places for name in place.names)]
        for boundary in self._boundaries:
            (large if boundary.level < _LOWEST_TOWN_LEVEL else small).extend(boundary.names)
        # A city such as Berlin is a state too.
        regions = keys.town_keys(*large) - keys.town_keys(*small)
        return Towns(self._zones, self._areas, centres, regions, countries)


def _containing(boundaries: Sequence[Boundary], points: Floats) -> list[tuple[int, ...]]:
    """For each point, the boundaries that contain it."""
    order = np.argsort(points[:, 0])
    latitudes = points[order, 0]
    # Points within the same boundaries share a group.
    groups: list[tuple[int, ...]] = [()]
    group_of = np.zeros(len(points), dtype=np.intp)
    for at, boundary in enumerate(boundaries):
        corners = np.concatenate(boundary.rings)
        low, high = corners.min(axis=0), corners.max(axis=0)
        rows = order[slice(*np.searchsorted(latitudes, [low[0], high[0]]))]
        rows = rows[(low[1] <= points[rows, 1]) & (points[rows, 1] <= high[1])]
        is_inside = np.zeros(len(rows), dtype=bool)
        for ring in boundary.rings:
            is_inside ^= Outline(ring).contains_points(points[rows])
        former, ranks = np.unique(group_of[rows[is_inside]], return_inverse=True)
        group_of[rows[is_inside]] = len(groups) + ranks
        groups += [(*groups[group], at) for group in former.tolist()]
    return [groups[group] for group in group_of.tolist()]


def _nearest(points: Floats, places: Floats, wanted: NDArray[np.bool_], km: float) -> Indices:
    """For each point, the nearest of the `wanted` places within so many km."""
    found = np.full(len(points), _NONE)
    squares = np.floor(points / _SQUARE_DEGREES) @ (1e5, 1)
    order = np.argsort(squares)
    for square in np.split(order, np.flatnonzero(np.diff(squares[order])) + 1):
        origin = points[square[:1]]
        reach = km + km_apart(points[square], origin).max()
        near = np.flatnonzero(wanted & (km_apart(places, origin) <= reach))
        for start in range(0, len(square) if len(near) else 0, _POINTS_AT_ONCE):
            rows = square[start : start + _POINTS_AT_ONCE]
            apart = np.column_stack([km_apart(points[rows], places[[at]]) for at in near])
            found[rows] = np.where(apart.min(axis=1) <= km, near[apart.argmin(axis=1)], _NONE)
    return found
