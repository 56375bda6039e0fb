"""The legs of a problem in VROOM's format: its matrices and their rates, or straight lines."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats.vroom_schema import Costs, Location, Matrices, Problem, Vehicle
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.instance import speed_in_force
from dant.phrasing import number, quoted

_HOUR = 3600


class Place(NamedTuple):
    # Where the file states it, and under which key its index would stand.
    path: str
    key: str
    row: int | None
    location: Location | None


class Legs:
    """Times are in seconds. Straight lines are in km, and matrices of distances in metres."""

    def __init__(self, problem: Problem, speed: float | None) -> None:
        self._given = dict(problem.matrices)
        if problem.matrix is not None:
            if self._given:
                raise InputError("matrix: there are also `matrices`; keep one of the two")
            self._given["car"] = Matrices(durations=problem.matrix)
        self._speed = speed_in_force(speed, "great_circle")
        # What each profile of the instance is made of: one of VROOM's, and rates by time and metre.
        self._profiles: dict[tuple[str, float, float], str] = {}

    @property
    def are_straight(self) -> bool:
        return not self._given

    def doubt(self) -> str:
        speed = number(self._speed)
        return f"there are no matrices, so legs are straight lines at {speed} km/h (--speed)"

    def identity(self, place: Place) -> Any:
        """What two stops share if they are at one place."""
        if self.are_straight and place.location is None:
            raise InputError(f"{place.path}: there are no matrices, so it needs coordinates")
        if not self.are_straight and place.row is None:
            raise InputError(f"{place.path}: there are matrices, so it needs `{place.key}`")
        return place.location if self.are_straight else place.row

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
        given = self._given.get(vehicle.profile)
        if given is None or given.durations is None:
            raise InputError(
                f"{path}: `matrices` has no `durations` for its profile {quoted(vehicle.profile)}"
            )
        for key, wanted in ("per_km", costs.per_km), ("max_distance", longest < np.inf):
            if wanted and given.distances is None:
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

    def arguments(self, places: Sequence[Place]) -> dict[str, Any]:
        """Those of `Instance`, once every vehicle has had its `terms`."""
        found: dict[str, Any] = {"places": list(map(self.identity, places))}
        if all(place.location for place in places):
            found["coordinates"] = [(place.location or ())[::-1] for place in places]
            found |= {"metric": "great_circle", "speed": self._speed / 60}
        if self.are_straight:
            return found
        # All profiles together take no more room than the largest single matrix.
        limits.require_size(int(len(places) * len(self._profiles) ** 0.5), matrix=True)
        profiles = {
            name: self._matrices(places, *recipe) for recipe, name in self._profiles.items()
        }
        first = profiles.pop("")
        for own in profiles.values():
            if "distances" in first:
                own.setdefault("distances", own["costs"])
        return found | first | {"profiles": profiles}

    def have_distances(self) -> bool:
        return all(self._given[profile].distances is not None for profile, _, _ in self._profiles)

    def _matrices(
        self, places: Sequence[Place], profile: str, by_time: float, by_metre: float
    ) -> dict[str, Floats]:
        found = {}
        for key, name in ("durations", "times"), ("distances", "distances"), ("costs", "costs"):
            if (rows := getattr(self._given[profile], key)) is None:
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
        costs = by_time * found["times"] + by_metre * found.get("distances", 0)
        return {"costs": costs} | found
