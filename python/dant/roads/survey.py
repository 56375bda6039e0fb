"""The legs between an instance's nodes on one profile's roads, and which nodes they miss."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant.errors import NodeError
from dant.map_sources.region import Region
from dant.model.arrays import Floats
from dant.roads.cache import Cache
from dant.roads.networks import Network, Source
from dant.roads.places import Places, km_apart, places_at, points_of
from dant.roads.profiles import CAR
from dant.roads.router import NO_WAY, Router, Tenths
from dant.roads.streets import streets_of
from dant.roads.table import (
    MOST_OFF_ROAD_KM,
    Located,
    forget_if_changed,
    legs_between,
    locate,
    mode_of,
)

# A stop that is further from its road may have been put on the wrong one.
NEAR_KM = 0.2
# No leg on OSRM's bicycle or on foot is faster, in m/s.
_FASTEST_BICYCLE = 7


class Survey(NamedTuple):
    # The legs between all nodes, infinite where there is no route.
    metres: Floats
    seconds: Floats
    # Each node's distance to its road, in km.
    off_road: Floats
    # The reason why a node cannot be driven to and back, by node.
    cut_off: dict[int, str]
    # Legs between places far apart for which the router gave negative values.
    absurd: list[tuple[int, int]]
    # Why the answers could not be cached, or "".
    cache_fault: str
    # The mode of travel that the router is seen to have, or "".
    mode: str


def survey(
    network: Network,
    points: Floats,
    starts: Collection[int | None],
    ends: Collection[int | None],
    reloads: Collection[int] = (),
) -> Survey:
    """Finds all legs between `points`. `starts`, `ends` and `reloads` are the vehicles' depots,
    with None for an open end."""
    by_node = places_at(points)
    places, at = np.unique(by_node, return_inverse=True)
    depots = sorted({depot for depot in (*starts, *ends, *reloads) if depot is not None})
    home = int(by_node[depots[0] if depots else 0])
    inside = _inside(network.source, points_of(places))

    def find(wanted: Places, *, final: bool) -> Located:
        found = locate(router, cache, wanted, home, final=final)
        # Beyond the edge of an extract, the nearest road is not the stop's own.
        found.off_road[(found.off_road > NEAR_KM) & ~inside[np.searchsorted(places, wanted)]] = (
            np.inf
        )
        km = found.off_road[np.searchsorted(wanted, by_node[depots])]
        for depot, cause in _far(inside[at[depots]], km).items():
            raise NodeError(cause, "coordinates", depots[depot], cause)
        return found

    with network.opened() as (router, cache):
        forget_if_changed(router, cache, places)
        # The depots go first, so that a wrong map is noticed before customers' places are sent.
        find(np.unique(by_node[depots]), final=False)
        located = find(places, final=True)
        legs = legs_between(router, cache, located)
        mode = _seen_mode(network, router, cache, places, legs, home)
    off_road = located.off_road[at]
    metres, seconds, absurd = _by_node(legs, at, points, off_road)
    open_legs = np.isfinite(seconds)
    cut_off = {
        **dict.fromkeys(_unreachable(open_legs.T, ends), "has no road back to the depot"),
        **dict.fromkeys(
            _unreachable(open_legs, starts), "cannot be reached by road from the depot"
        ),
        **_far(inside[at], off_road),
    }
    return Survey(metres, seconds, off_road, cut_off, absurd, cache.fault, mode)


def _seen_mode(
    network: Network, router: Router, cache: Cache, places: Places, legs: Tenths, home: int
) -> str:
    """A server has one mode of travel, whichever it is asked for. It is asked which, unless the
    speeds of the legs from `home` show the car that was wanted."""
    if isinstance(network.source, Region):
        return network.mode
    lengths, times = legs[:, np.searchsorted(places, home)].astype(np.int64)
    lengths[np.maximum(lengths, times) == NO_WAY] = 0
    if network.mode == CAR and (lengths > _FASTEST_BICYCLE * times)[times > 0].any():
        return CAR
    ends = np.array([home, places[lengths.argmax()]])
    return mode_of(router, cache, ends) if lengths.max() > 0 else ""


def _by_node(
    legs: Tenths, at: NDArray[np.intp], points: Floats, off_road: Floats
) -> tuple[Floats, Floats, list[tuple[int, int]]]:
    """Matrices by node in metres and seconds, and the legs with absurd values. It works row by row
    to avoid a copy. `at` is each node's index in `legs`."""
    metres, seconds = (np.empty((len(points),) * 2) for _ in legs)
    absurd = []
    for node, place in enumerate(at.tolist()):
        lengths, times = (layer[place].take(at) for layer in legs)
        no_way = np.maximum(lengths, times) == NO_WAY
        # OSRM gives negative values for two places on one stretch of road, which are 0 apart.
        if len(negative := np.flatnonzero(np.minimum(lengths, times) < 0)):
            km = km_apart(points[negative], points[[node]]) - off_road[negative] - off_road[node]
            no_way[negative[km > NEAR_KM]] = True
            absurd += [(node, other) for other in negative[km > NEAR_KM].tolist()]
        for row, tenths in (metres[node], lengths), (seconds[node], times):
            np.divide(np.maximum(tenths, 0), 10, out=row)
            row[no_way], row[node] = np.inf, 0
    return metres, seconds, absurd


def off_road_text(km: float) -> str:
    way = f"{1000 * km:.0f} m" if km < 1 else f"{km:,.{int(km < 100)}f} km"
    return f"is {way} from the nearest road"


def _inside(source: Source, points: Floats) -> NDArray[np.bool_]:
    """Whether each point is on the map. A server does not say where its map ends."""
    if isinstance(source, Region):
        return streets_of(source).covers(points)
    return np.ones(len(points), dtype=bool)


def _far(inside: NDArray[np.bool_], off_road: Floats) -> dict[int, str]:
    far = np.flatnonzero(off_road > MOST_OFF_ROAD_KM)
    return {
        node: "lies outside the extract"
        if not is_inside
        else "is near no road that the router knows"
        if km == np.inf
        else off_road_text(km)
        for node, km, is_inside in zip(far.tolist(), off_road[far], inside[far], strict=True)
    }


def _unreachable(open_legs: NDArray[np.bool_], depots: Collection[int | None]) -> list[int]:
    """The nodes that no sequence of legs reaches from these depots."""
    if None in depots:
        return []
    reached = np.isin(np.arange(len(open_legs)), [depot for depot in depots if depot is not None])
    last = reached.copy()
    while last.any() and not reached.all():
        last = open_legs[last].any(axis=0) & ~reached
        reached |= last
    return list(np.flatnonzero(~reached).tolist())
