"""The legs of a problem in VROOM's format, and their rates: matrices, roads or straight lines."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats import road_profiles
from dant.formats.vroom_schema import Costs, Location, Matrices, Problem, Vehicle
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.instance import speed_in_force
from dant.phrasing import number, quoted
from dant.roads import CAR

_HOUR = 3600


class Place(NamedTuple):
    # Where the file states it, and under which key its index would stand.
    path: str
    key: str
    row: int | None
    location: Location | None


class Legs:
    """Times are in seconds. Straight lines are in km, and matrices of distances in metres.
    Roads give the matrices that the problem lacks."""

    def __init__(self, problem: Problem, speed: float | None, *, on_roads: bool) -> None:
        self._given, self._on_roads = dict(problem.matrices), on_roads
        if problem.matrix is not None:
            if self._given:
                raise InputError("matrix: there are also `matrices`; keep one of the two")
            self._given["car"] = Matrices(durations=problem.matrix)
        self._speed = speed_in_force(speed, "great_circle")
        # What each profile of the instance is made of: one of VROOM's, and rates by time and metre.
        self._profiles: dict[tuple[str, float, float], str] = {}

    @property
    def are_straight(self) -> bool:
        return not (self._given or self._on_roads)

    def doubt(self) -> str:
        speed = number(self._speed)
        return f"there are no matrices, so legs are straight lines at {speed} km/h (--speed)"

    def identity(self, place: Place) -> Any:
        """What two stops share if they are at one place."""
        if place.location is None and (self._on_roads or not self._given):
            cause = "--roads is given" if self._on_roads else "there are no matrices"
            raise InputError(f"{place.path}: {cause}, so it needs coordinates")
        if self._given and place.row is None:
            raise InputError(f"{place.path}: there are matrices, so it needs `{place.key}`")
        return place.row if self._given else place.location

    def terms(self, vehicle: Vehicle, path: str) -> dict[str, Any]:
        """The arguments of its `VehicleType` that depend on the legs."""
        # VROOM keeps two decimals of the factor on travel times.
        pace = int(100 / vehicle.speed_factor + 0.5) / 100
        costs, longest = (
            vehicle.costs,
            np.inf if vehicle.max_distance is None else vehicle.max_distance,
        )
        by_time, terms = costs.per_hour / _HOUR * pace, {"speed_factor": 1 / pace}
        if self.are_straight:
            rate = by_time * _HOUR / self._speed + costs.per_km
            return terms | {"distance_cost": rate, "max_distance": longest / 1000}
        given = self._given.get(vehicle.profile, Matrices())
        if self._on_roads and road_profiles.profile_in(vehicle.profile) is None:
            raise InputError(f"{path}.profile: {road_profiles.unknown(vehicle.profile)}")
        if given.durations is None and not self._on_roads:
            raise InputError(
                f"{path}: `matrices` has no `durations` for its profile {quoted(vehicle.profile)}"
            )
        for key, wanted in ("per_km", costs.per_km), ("max_distance", longest < np.inf):
            if wanted and given.distances is None and not self._on_roads:
                raise InputError(f"{path}: `{key}` needs a matrix of `distances` for its profile")
        if given.costs is not None and (costs.per_hour, costs.per_km) != (Costs().per_hour, 0):
            raise InputError(f"{path}: `per_hour` and `per_km` do not go with a matrix of `costs`")
        rates = (by_time, costs.per_km / 1000) if costs.per_km else (1.0, 0.0)
        name = self._profiles.setdefault(
            (vehicle.profile, *rates),
            f"{vehicle.profile} {len(self._profiles)}" if self._profiles else "",
        )
        rate = 1.0 if costs.per_km or given.costs is not None else by_time
        return terms | {"distance_cost": rate, "max_distance": longest, "profile": name}

    def positions(self, places: Sequence[Place]) -> dict[str, Any]:
        """Arguments of `Instance`."""
        found: dict[str, Any] = {"places": list(map(self.identity, places))}
        if all(place.location for place in places):
            found["coordinates"] = [(place.location or ())[::-1] for place in places]
            found |= {"metric": "great_circle", "speed": self._speed / 60}
        return found

    def road_profiles(self) -> tuple[dict[str, str], set[str]]:
        """That for each name of a profile; and those of them for which all matrices are given."""
        found, lacking = {}, set()
        for (profile, _, _), name in self._profiles.items():
            found[name] = road_profiles.profile_in(profile) or CAR
            given = self._given.get(profile, Matrices())
            if given.durations is None or given.distances is None:
                lacking.add(found[name])
        return found, set(found.values()) - lacking

    def require_room(self, places: Sequence[Place]) -> None:
        """All profiles together take no more room than the largest single matrix."""
        limits.require_size(int(len(places) * len(self._profiles) ** 0.5), matrix=True)

    def matrices(
        self, places: Sequence[Place], by_road: Mapping[str, dict[str, Floats]]
    ) -> dict[str, Any]:
        """Arguments of `Instance`, once every vehicle has had its `terms`."""
        if self.are_straight:
            return {}
        profiles = {
            name: self._matrices(places, by_road.get(name, {}), *recipe)
            for recipe, name in self._profiles.items()
        }
        first = profiles.pop("")
        for own in profiles.values():
            if "distances" in first:
                own.setdefault("distances", own["costs"])
        return first | {"profiles": profiles}

    def have_distances(self) -> bool:
        given = (self._given[profile].distances for profile, _, _ in self._profiles)
        return self._on_roads or None not in given

    def _matrices(
        self,
        places: Sequence[Place],
        by_road: dict[str, Floats],
        profile: str,
        by_time: float,
        by_metre: float,
    ) -> dict[str, Floats]:
        found = dict(by_road)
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
            indices = [place.row or 0 for place in places]
            found[name] = np.array(rows, dtype=np.float64)[np.ix_(indices, indices)]
        with np.errstate(invalid="ignore"):
            costs = by_time * found["times"] + by_metre * found.get("distances", 0)
        # A rate of 0 does not open a leg that no road covers.
        costs[np.isnan(costs)] = np.inf
        return {"costs": costs} | found
