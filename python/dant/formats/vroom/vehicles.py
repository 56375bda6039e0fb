"""The vehicles of a problem in VROOM's format, each of which is a vehicle type of its own."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from dant.errors import InputError
from dant.formats.vroom.breaks import ALWAYS, break_terms, in_order
from dant.formats.vroom.legs import HOUR, Legs, Place
from dant.formats.vroom.schema import Vehicle
from dant.formats.vroom.tasks import refuse_repeats
from dant.model import limits
from dant.model.fleet import VehicleType


class Fleet:
    """`service_profiles` has the values of `type` for which some task states other times."""

    def __init__(
        self, vehicles: Sequence[Vehicle], legs: Legs, service_profiles: Collection[str]
    ) -> None:
        self._legs, self._service_profiles = legs, service_profiles
        self._depot_at: dict[Any, int] = {}
        self._ids = Counter[int]()
        # The distinct starts and ends.
        self.depots: list[Place] = []
        self.types = [self._type(vehicle, f"vehicles[{at}]") for at, vehicle in enumerate(vehicles)]

    def _depot(self, vehicle: Vehicle, path: str, key: str) -> int | None:
        row, location = getattr(vehicle, f"{key}_index"), getattr(vehicle, key)
        if row is None and location is None:
            return None
        place = Place(f"{path}.{key}", f"{key}_index", row, location)
        depot = self._depot_at.setdefault(self._legs.identity(place), len(self.depots))
        if depot == len(self.depots):
            self.depots.append(place)
        return depot

    def _name(self, id_: int) -> str:
        """VROOM lets vehicles share an id."""
        self._ids[id_] += 1
        return f"vehicle {id_}" + f" ({self._ids[id_]})" * (self._ids[id_] > 1)

    def _type(self, vehicle: Vehicle, path: str) -> VehicleType:
        start, end = self._depot(vehicle, path, "start"), self._depot(vehicle, path, "end")
        if start is None and end is None:
            raise InputError(f"{path}: a vehicle needs a start or an end")
        refuse_repeats(
            (f"{path}.breaks[{at}]", break_.id) for at, break_ in enumerate(vehicle.breaks)
        )
        terms = self._legs.terms(vehicle, path) | _costs(vehicle)
        if vehicle.type in self._service_profiles:
            terms["service_profile"] = vehicle.type
        if vehicle.max_tasks is not None:
            terms["max_stops"] = min(vehicle.max_tasks, limits.CUSTOMERS)
        if vehicle.max_travel_time is not None:
            terms["max_driving"] = vehicle.max_travel_time
        try:
            return VehicleType(
                vehicle.capacity or math.inf,
                count=1,
                name=self._name(vehicle.id),
                start=start,
                end=end,
                shift=vehicle.time_window or ALWAYS,
                skills=list(map(str, vehicle.skills)),
                **break_terms(in_order(vehicle)),
                **terms,
            )
        except InputError as error:
            raise InputError(f"{path}: {error}") from None


def _costs(vehicle: Vehicle) -> dict[str, Any]:
    """VROOM charges `per_task_hour` for the breaks too, all of which every route has."""
    fixed, rate = vehicle.costs.fixed, vehicle.costs.per_task_hour / HOUR
    if not rate:
        return {"fixed_cost": fixed}
    breaks = sum(break_.service for break_ in vehicle.breaks)
    return {"fixed_cost": fixed + rate * breaks, "service_cost": rate}
