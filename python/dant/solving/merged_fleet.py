"""The fleet as the search sees it."""

import math
from collections.abc import Sequence

from dant.model.problem import CoreVehicleType


class MergedFleet:
    """Equal types become one kind, since the search slows with every type that it sees."""

    def __init__(self, fleet: Sequence[CoreVehicleType]) -> None:
        self._fleet = fleet
        members: dict[CoreVehicleType, list[int]] = {}
        for index, vehicle in enumerate(fleet):
            if vehicle.number != 0:
                members.setdefault(vehicle._replace(number=None), []).append(index)
        self._members = list(members.values())
        self.of_type = {
            index: kind for kind, indices in enumerate(self._members) for index in indices
        }
        self.vehicle_types: list[CoreVehicleType] = []
        for values, indices in members.items():
            counts = [fleet[index].number for index in indices]
            total = None if None in counts else sum(count or 0 for count in counts)
            self.vehicle_types.append(values._replace(number=total))

    def types(self, kinds: Sequence[int], taken: Sequence[int] = ()) -> list[int]:
        """A type for each route, given its kind: the first that has a vehicle left. One vehicle of
        each of the `taken` types is already in use."""
        left = [math.inf if vehicle.number is None else vehicle.number for vehicle in self._fleet]
        for index in taken:
            left[index] -= 1
        types = []
        for kind in kinds:
            types.append(next(index for index in self._members[kind] if left[index] > 0))
            left[types[-1]] -= 1
        return types
