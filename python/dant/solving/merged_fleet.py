"""The fleet as the search sees it."""

import math
from collections.abc import Sequence

from dant.model.fleet import Specification, VehicleType, specification


class MergedFleet:
    """Equal types become one kind, since the search slows with every type that it sees."""

    def __init__(self, fleet: Sequence[VehicleType]) -> None:
        self._fleet = fleet
        members: dict[tuple[float, float, float, float], list[int]] = {}
        for index, vehicle in enumerate(fleet):
            if vehicle.count != 0:
                members.setdefault(specification(vehicle)[1:], []).append(index)
        self._members = list(members.values())
        self.of_type = {index: kind for kind, own in enumerate(self._members) for index in own}
        self.specifications: list[Specification] = []
        for values, own in members.items():
            counts = [fleet[index].count for index in own]
            total = None if None in counts else sum(int(count or 0) for count in counts)
            self.specifications.append((total, *values))

    def types(self, kinds: Sequence[int]) -> list[int]:
        """A type for each route, given its kind: the first that has a vehicle left."""
        left = [math.inf if vehicle.count is None else vehicle.count for vehicle in self._fleet]
        types = []
        for kind in kinds:
            types.append(next(index for index in self._members[kind] if left[index] > 0))
            left[types[-1]] -= 1
        return types
