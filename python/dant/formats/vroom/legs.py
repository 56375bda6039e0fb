"""The legs of a problem in VROOM's format, and their rates: matrices, roads or straight lines."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.formats import road_profiles
from dant.formats.draft import MatrixPlaces
from dant.formats.vroom.schema import Costs, Location, Matrices, Problem, Vehicle
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.instance import speed_in_force
from dant.model.place_matrix import Matrix, PlaceMatrix
from dant.phrasing import number, quoted
from dant.roads.profiles import CAR, FOOT, Profile

HOUR = 3600
# The profiles that the single `matrix` serves. openrouteservice's clients send it with the second.
_PROFILES_OF_MATRIX = "car", "driving-car"


def pace(vehicle: Vehicle) -> float:
    """The factor on travel times, of which VROOM keeps two decimals."""
    return int(100 / vehicle.speed_factor + 0.5) / 100


def cost_of_a_second(vehicle: Vehicle, *, timed: bool) -> float:
    """The cost of one second in the matrix of durations. In a `timed` problem VROOM charges for the
    travel time at the rounded `pace`. Otherwise it keeps two decimals of the cost of an hour."""
    if timed:
        return vehicle.costs.per_hour / HOUR * pace(vehicle)
    return int(100 / vehicle.speed_factor * vehicle.costs.per_hour + 0.5) / (100 * HOUR)


def matrices_by_profile(problem: Problem) -> dict[str, Matrices]:
    """The problem's `matrices`, and its single `matrix` for the profiles that it serves."""
    if problem.matrix is None:
        return problem.matrices
    return problem.matrices | dict.fromkeys(_PROFILES_OF_MATRIX, Matrices(durations=problem.matrix))


def is_on_the_globe(location: Location | None) -> bool:
    return location is not None and abs(location[0]) <= 360 and abs(location[1]) <= 90


class Place(NamedTuple):
    # The place's path in the JSON, and the key of its matrix index.
    path: str
    key: str
    row: int | None
    location: Location | None


class Legs:
    """Times are in seconds. Straight lines are in km, and matrices of distances in metres.
    Roads give the matrices that the problem lacks."""

    def __init__(self, problem: Problem, speed: float | None, *, on_roads: bool) -> None:
        self._given, self._on_roads = matrices_by_profile(problem), on_roads
        self.timed = problem.is_timed
        self.speed = speed_in_force(speed, "great_circle")
        # The name of each profile of the instance, by VROOM's profile, the kind of vehicle on roads
        # and the costs per second and per metre.
        self._profiles: dict[tuple[str, str, float, float], str] = {}
        # The first vehicle of each doubt.
        self._doubts: dict[str, str] = {}

    @property
    def are_straight(self) -> bool:
        return not (self._given or self._on_roads)

    def doubts(self, *, of_a_file: bool) -> Iterator[str]:
        """The service, whose problems are no files, has no --speed."""
        if self.are_straight:
            speed = f"{number(self.speed)} km/h" + " (--speed)" * of_a_file
            yield f"there are no matrices and no --roads, so legs are straight lines at {speed}"
        if self._given and not any(profile in self._given for profile, *_ in self._profiles):
            yield "the matrices are ignored, as no vehicle has their `profile`; legs are on roads"
        yield from (f"{path}: {doubt}" for doubt, path in self._doubts.items())

    def identity(self, place: Place) -> Any:
        """A key that two stops share if they are at one place."""
        if (self._on_roads or not self._given) and not is_on_the_globe(place.location):
            cause = "--roads is given" if self._on_roads else "there are no matrices"
            needs = "coordinates" if place.location is None else "[longitude, latitude] in degrees"
            raise InputError(f"{place.path}: {cause}, so it needs {needs}")
        if self._given and place.row is None:
            raise InputError(f"{place.path}: there are matrices, so it needs `{place.key}`")
        return place.row if self._given else place.location

    def terms(self, vehicle: Vehicle, path: str) -> dict[str, Any]:
        """The arguments of the vehicle's `VehicleType` that depend on the legs."""
        costs, by_time = vehicle.costs, cost_of_a_second(vehicle, timed=self.timed)
        longest = np.inf if vehicle.max_distance is None else vehicle.max_distance
        terms = {"speed_factor": 1 / pace(vehicle)}
        if self.are_straight:
            rate = by_time * HOUR / self.speed + costs.per_km
            return terms | {"distance_cost": rate, "max_distance": longest / 1000}
        given = self._given.get(vehicle.profile, Matrices())
        kind = road_kind(vehicle) if self._on_roads else CAR
        if kind is None:
            raise InputError(f"{path}.profile: {road_profiles.unknown(vehicle.profile)}")
        if given.durations is None and not self._on_roads:
            raise InputError(
                f"{path}: `matrices` has no `durations` for its profile {quoted(vehicle.profile)}"
            )
        if given.distances is None and not self._on_roads:
            if costs.per_km:
                raise InputError(f"{path}: `per_km` needs a matrix of `distances` for its profile")
            if longest < np.inf:
                longest = np.inf
                self._doubts.setdefault("`max_distance` is ignored without `distances`", path)
        if given.costs is not None and costs.per_hour != Costs().per_hour:
            raise InputError(f"{path}: `per_hour` does not go with a matrix of `costs`")
        if given.costs is not None and costs.per_km:
            self._doubts.setdefault("`per_km` is ignored beside a matrix of `costs`", path)
        by_length = costs.per_km and given.costs is None
        rates = (by_time, costs.per_km / 1000) if by_length else (1.0, 0.0)
        name = self._profiles.setdefault(
            (vehicle.profile, kind, *rates),
            f"{vehicle.profile} {len(self._profiles)}" if self._profiles else "",
        )
        rate = 1.0 if costs.per_km or given.costs is not None else by_time
        return terms | {"distance_cost": rate, "max_distance": longest, "profile": name}

    def positions(self, places: Sequence[Place]) -> dict[str, Any]:
        """The arguments of `Instance` that say where the nodes are."""
        found: dict[str, Any] = {"places": list(map(self.identity, places))}
        if all(is_on_the_globe(place.location) for place in places):
            found["coordinates"] = [(place.location or ())[::-1] for place in places]
            found |= {"metric": "great_circle", "speed": self.speed / 60}
        return found

    def road_profiles(self) -> tuple[dict[str, Profile], set[str]]:
        """The roads' profile for each profile name, and the names for which the problem gives all
        matrices."""
        found, complete = {}, set()
        for (profile, kind, _, _), name in self._profiles.items():
            found[name], given = (
                Profile(kind, by_name=profile == CAR),
                self._given.get(profile, Matrices()),
            )
            if given.durations is not None and given.distances is not None:
                complete.add(name)
        return found, complete

    def require_room(self, places: Sequence[Place]) -> None:
        """Refuses profiles whose matrices together are larger than the limit for a single
        matrix."""
        rows = len(places) if self._on_roads else len({place.row for place in places})
        limits.require_size(int(rows * len(self._profiles) ** 0.5), matrix=True)

    @property
    def priced_profiles(self) -> frozenset[str]:
        """Those of VROOM's profiles that have a matrix of costs."""
        return frozenset(name for name, given in self._given.items() if given.costs is not None)

    def matrices(
        self, places: Sequence[Place], by_road: Mapping[str, dict[str, Floats]]
    ) -> dict[str, Any]:
        """The matrices' arguments for `Instance`. Call `terms` for every vehicle first."""
        if self.are_straight:
            return {}
        rows = np.array([place.row or 0 for place in places])
        used, numbers = np.unique(rows, return_inverse=True)
        row_of_node = numbers.astype(np.uint32)
        # A router gives its legs between nodes. The problem's own matrices stay between places.
        stated = cache(partial(self._stated, places, rows if self._on_roads else used))
        profiles: dict[str, dict[str, Matrix]] = {}
        for (profile, _, by_time, by_metre), name in self._profiles.items():
            found = _beside_roads(stated(profile), by_road.get(name, {}))
            if "costs" not in found:
                found["costs"] = leg_costs(
                    found["times"], found.get("distances"), by_time, by_metre
                )
            profiles[name] = {
                key: matrix if self._on_roads else PlaceMatrix(matrix, row_of_node)
                for key, matrix in found.items()
            }
        first = profiles.pop("")
        for matrices in profiles.values():
            if "distances" in first:
                matrices.setdefault("distances", matrices["costs"])
        return first | {"profiles": profiles}

    def matrix_places(self, places: Sequence[Place]) -> MatrixPlaces | None:
        sizes = [len(given.durations) for given in self._given.values() if given.durations]
        rows = [place.row or 0 for place in places]
        return MatrixPlaces(max(*sizes, max(rows) + 1), rows) if sizes else None

    def have_distances(self) -> bool:
        given = (self._given[profile].distances for profile, *_ in self._profiles)
        return self._on_roads or None not in given

    def _stated(
        self, places: Sequence[Place], used: NDArray[Any], profile: str
    ) -> dict[str, Floats]:
        """The `used` rows and columns of a profile's matrices."""
        found = {}
        for key, name in ("durations", "times"), ("distances", "distances"), ("costs", "costs"):
            if (rows := getattr(self._given.get(profile), key, None)) is None:
                continue
            path = f"matrices.{profile}.{key}"
            for index, row in enumerate(rows):
                if len(row) != len(rows):
                    raise InputError(
                        f"{path}[{index}]: it has {len(row):,} values, not {len(rows):,}"
                    )
            for place in places:
                if (place.row or 0) >= len(rows):
                    raise InputError(
                        f"{place.path}: `{place.key}` {place.row} is not a row of {path}"
                    )
            found[name] = np.array(rows, dtype=np.float64)[np.ix_(used, used)]
            found[name].setflags(write=False)
        return found


def road_kind(vehicle: Vehicle) -> str | None:
    """The vehicle's kind on roads. Without a profile, its type or its description may name one."""
    if vehicle.stated_profile is None:
        return road_profiles.kind_within(CAR, vehicle.type, vehicle.description)
    # openrouteservice's wheelchair keeps to pavements. In a fleet table the word may mean a van.
    return FOOT if vehicle.profile == "wheelchair" else road_profiles.kind_in(vehicle.profile)


def _beside_roads(stated: dict[str, Floats], by_road: dict[str, Floats]) -> dict[str, Floats]:
    """The `stated` matrices, and the router's for the rest. A leg without a road stays closed."""
    if stated and by_road and (closed := np.isinf(by_road["times"])).any():
        stated = {key: np.where(closed, np.inf, matrix) for key, matrix in stated.items()}
    return by_road | stated


def leg_costs(times: Floats, distances: Floats | None, by_time: float, by_metre: float) -> Floats:
    if (by_time, by_metre) == (1, 0):
        return times
    with np.errstate(invalid="ignore"):
        costs = by_time * times + by_metre * (0 if distances is None else distances)
    # A rate of 0 does not open a leg that no road covers.
    costs[np.isnan(costs)] = np.inf
    costs.setflags(write=False)
    return costs
