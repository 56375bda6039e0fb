"""All legs between some places: from the cache, and from the router for those that it lacks."""

import time
from itertools import islice
from typing import NamedTuple

import numpy as np

from dant.errors import InputError
from dant.model.arrays import Floats
from dant.roads.batches import ask_all
from dant.roads.cache import Cache
from dant.roads.places import Places, km_apart, points_of
from dant.roads.router import NO_WAY, NoWay, Router, Tenths, TooLarge
from dant.roads.tiling import Indices, Rectangle, cover, pieces

# A place that is further from every road cannot be driven to.
MOST_OFF_ROAD_KM = 5.0
_UNKNOWN = np.iinfo(np.int32).min
# A server's map may change. For this long after a check, it is taken to be the same.
_TRUSTED_SECONDS = 600
_SAMPLE, _TILES_TRIED = 5, 50


class Located(NamedTuple):
    """Sorted, distinct places, and how far each is from its road, in km."""

    places: Places
    off_road: Floats


def locate(router: Router, cache: Cache, places: Places, depot: int, *, final: bool) -> Located:
    """Finds each place's distance to its road. OSRM snaps to a small, disconnected group of roads
    only if all places of a request lie there, so each request includes a depot and a far place.
    Only `final` answers are cached."""
    known = cache.off_road()
    off_road = np.array([known.get(place, np.nan) for place in places.tolist()])
    found = np.append(places[~np.isnan(off_road)], depot)
    anchors = np.unique([depot, found[km_apart(points_of(found), points_of(found[-1:])).argmax()]])

    def ask(rows: Indices) -> Floats:
        try:
            return router.table(places[rows], anchors).off_road
        except NoWay:
            if len(rows) == 1:
                return np.array([np.inf])
            return np.concatenate(list(map(ask, np.array_split(rows, 2))))

    def requests() -> list[Indices]:
        return pieces(np.flatnonzero(np.isnan(off_road)), router.side)

    def keep(rows: Indices, km: Floats) -> None:
        off_road[rows] = km
        # Places far from a road are not cached, since the map may be the wrong one.
        if final and (near := km <= MOST_OFF_ROAD_KM).any():
            cache.add_off_road(places[rows[near]], km[near])

    ask_all(router, "finding the stops' roads", requests, ask, keep, len)
    return Located(places, off_road)


def legs_between(router: Router, cache: Cache, located: Located) -> Tenths:
    places, far = located.places, located.off_road > MOST_OFF_ROAD_KM
    legs = _cached(cache, places)
    legs[:, far] = legs[:, :, far] = NO_WAY
    anchors = _anchors(places[~far])

    def ask(rectangle: Rectangle) -> Tenths:
        rows, columns = rectangle
        try:
            return router.table(places[rows], places[columns], anchors).legs
        except NoWay:
            raise InputError(f"{router.label} gives no table of places that it has found") from None

    def keep(rectangle: Rectangle, tile: Tenths) -> None:
        rows, columns = rectangle
        legs[:, rows[:, None], columns] = tile
        cache.add_tile(places[rows], places[columns], tile)

    def requests() -> list[Rectangle]:
        return cover(legs[0] == _UNKNOWN, router.side)

    ask_all(router, "asking for road times", requests, ask, keep, lambda r: len(r[0]) * len(r[1]))
    return legs


def _anchors(places: Places) -> Places:
    """Two of the places that lie far apart. With them in every request, OSRM puts a place on the
    same road in each, and never on a small, disconnected one because the others lie there too."""
    if not len(places):
        return places
    points = points_of(places)
    first = km_apart(points, points[:1]).argmax()
    return places[[first, km_apart(points, points[[first]]).argmax()]]


def mode_of(router: Router, cache: Cache, ends: Places) -> str:
    """The router's mode of travel as the route between two places shows it, or else ""."""
    if (mode := cache.mode()) is None:
        try:
            mode = router.mode(ends)
        except (InputError, NoWay, TooLarge):
            return ""
        cache.add_mode(mode)
    return mode


def _cached(cache: Cache, places: Places) -> Tenths:
    legs = np.full((2, len(places), len(places)), _UNKNOWN, dtype=np.int32)
    for rows, columns, tile in cache.tiles(places):
        legs[:, rows[:, None], columns] = tile
    return legs


def forget_if_changed(router: Router, cache: Cache, places: Places) -> None:
    """Requests a few cached legs again, and clears the cache if the answers differ."""
    if not router.may_change or 0 <= time.time() - cache.confirmed() < _TRUSTED_SECONDS:
        return
    tile = max(
        islice(cache.tiles(places), _TILES_TRIED), key=lambda cached: cached[2].size, default=None
    )
    if tile is not None:
        rows, columns, legs = tile
        down, across = (
            slice(None, None, 1 + len(indices) // _SAMPLE) for indices in (rows, columns)
        )
        anchors = _anchors(places[np.isin(places, list(cache.off_road()))])
        try:
            now = router.table(places[rows[down]], places[columns[across]], anchors).legs
        except NoWay:
            now = None
        except (InputError, TooLarge):
            # The cache may hold all that is needed. If not, the fault shows again.
            return
        if now is None or not np.array_equal(now, legs[:, down, across]):
            cache.clear()
    cache.confirm()
