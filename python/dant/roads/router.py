"""The interface of a router, and the validation of its answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Sequence
from typing import Annotated, Any, NamedTuple, TypeVar

import msgspec
import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.model.arrays import Floats
from dant.roads.places import Places, km_apart, points_of

T = TypeVar("T")
R = TypeVar("R")

# Two matrices of one shape: distances in 0.1 m and durations in 0.1 s, OSRM's precision.
Tenths = NDArray[np.int32]
NO_WAY = np.iinfo(np.int32).max
# The longest plausible leg, in metres or seconds.
_LONGEST_LEG = 2e8
# A table of zeros is refused if its places are further apart than this.
_NEAR_KM = 1

_Position = tuple[
    Annotated[float, msgspec.Meta(ge=-180, le=180)], Annotated[float, msgspec.Meta(ge=-90, le=90)]
]


class _Waypoint(msgspec.Struct):
    location: _Position


class _Waypoints(msgspec.Struct):
    sources: list[_Waypoint]
    destinations: list[_Waypoint]


class _Line(msgspec.Struct):
    coordinates: Annotated[list[_Position], msgspec.Meta(min_length=1)]


class _Route(msgspec.Struct):
    geometry: _Line


class _Routes(msgspec.Struct):
    routes: Annotated[list[_Route], msgspec.Meta(min_length=1)]


class Tile(NamedTuple):
    legs: Tenths
    # The distance in km from each source to the road to which the router snapped it.
    off_road: Floats


class TooLarge(Exception):
    """The request is beyond a limit of the server's."""


class NoWay(Exception):
    """Some place of the request is near no road, or no road joins two of them."""


class Router(ABC):
    """The roads of one profile. A subclass gives OSRM's answers, as JSON has them."""

    # The router's name in messages. It holds no key.
    label: str
    # The key of its cache, which differs from that of every other router.
    identity: str
    # The most sources, and the most destinations, with which to try a request.
    side: int
    # Whether the same request may get another answer one day.
    may_change: bool

    @abstractmethod
    def _table(self, points: Floats, sources: list[int], destinations: list[int]) -> Any: ...

    @abstractmethod
    def _route(self, points: Floats) -> Any: ...

    def prepare(self) -> None:  # noqa: B027
        """Called before the first request."""

    def close(self) -> None:  # noqa: B027
        """Called after the last request."""

    def each(self, ask: Callable[[T], R], requests: Sequence[T]) -> Generator[tuple[T, R]]:
        """The requests with their answers, in any order."""
        return ((request, ask(request)) for request in requests)

    def mode(self, places: Places) -> str:
        """The mode of travel on the route through these places, or "" if the router does not
        say."""
        return ""

    def table(self, sources: Places, destinations: Places, anchors: Places | None = None) -> Tile:
        """`anchors` are sent too, though no leg from or to them is asked for."""
        sent = [sources, destinations, *([] if anchors is None else [anchors])]
        places, at = np.unique(np.concatenate(sent), return_inverse=True)
        # OSRM wants two places at least.
        points = points_of(np.resize(places, max(len(places), 2)))
        shape = len(sources), len(destinations)
        rows, columns, _ = np.split(at, np.cumsum(shape))
        answer = self._table(points, rows.tolist(), columns.tolist())
        legs = np.stack([self._tenths(answer, key, shape) for key in ("distances", "durations")])
        found = self._parsed(answer, _Waypoints)
        starts, ends = (
            np.array([waypoint.location[::-1] for waypoint in side])
            for side in (found.sources, found.destinations)
        )
        if (len(starts), len(ends)) != shape:
            raise self._bad_answer("its table is of other places than it was asked for")
        for layer in legs:
            if not layer.any() and km_apart(starts, ends[:1]).max() > _NEAR_KM:
                raise self._bad_answer("its table holds only zeros")
        return Tile(legs, km_apart(starts, points_of(sources)))

    def line(self, places: Places) -> Floats:
        """The latitudes and longitudes of the route through these places."""
        route = self._parsed(self._route(points_of(places)), _Routes).routes[0]
        return np.array(route.geometry.coordinates)[:, ::-1]

    def shrink(self) -> None:
        """Halves the size of requests, after `TooLarge`."""
        if self.side == 1:
            raise InputError(f"{self.label} refuses even two places as too many") from None
        self.side //= 2

    def _tenths(self, answer: Any, key: str, shape: tuple[int, int]) -> Tenths:
        try:
            values = np.array(answer[key], dtype=np.float64)
        except (LookupError, TypeError, ValueError, OverflowError):
            raise self._bad_answer(f"it has no rows of numbers under '{key}'") from None
        if values.shape != shape:
            raise self._bad_answer(f"its '{key}' are not {shape[0]} rows of {shape[1]}")
        if (np.abs(values) > _LONGEST_LEG).any():
            raise self._bad_answer(f"some of its '{key}' are longer than any journey")
        return np.where(np.isnan(values), NO_WAY, np.rint(10 * values)).astype(np.int32)

    def _parsed(self, answer: Any, kind: type[T]) -> T:
        try:
            return msgspec.convert(answer, kind)
        except msgspec.ValidationError as error:
            raise self._bad_answer(str(error)) from None

    def _bad_answer(self, cause: str) -> InputError:
        return InputError(f"{self.label} does not answer as OSRM does: {cause}")
