"""Vehicle types, and the numbering of single vehicles."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import accumulate

from dant.model import limits

Specification = tuple[int | None, float, float, float, float]


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that are alike.

    Parameters
    ----------
    capacity
        The most demand that one vehicle serves.
    count
        How many there are; None for as many as are needed. Vehicles may stay at home.
    max_duration
        The longest that a route may take: driving, service and waiting.
    fixed_cost
        The cost of using a vehicle at all.
    distance_cost
        The factor on the cost of each leg.
    name
        Shown in the outputs.
    """

    capacity: float = math.inf
    _: KW_ONLY
    count: int | None = None
    max_duration: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    name: str = ""

    def __post_init__(self) -> None:
        limits.require_number("capacity", self.capacity, high=math.inf)
        limits.require_number("max_duration", self.max_duration, high=math.inf)
        limits.require_number("fixed_cost", self.fixed_cost)
        limits.require_number("distance_cost", self.distance_cost)
        if self.count is not None:
            limits.require_count("the number of vehicles", self.count, 0, limits.VEHICLES)


def specification(vehicle: VehicleType) -> Specification:
    """A vehicle type as the core takes it."""
    return (
        None if vehicle.count is None else int(vehicle.count),
        float(vehicle.capacity),
        float(vehicle.max_duration),
        float(vehicle.fixed_cost),
        float(vehicle.distance_cost),
    )


def labels(fleet: Sequence[VehicleType]) -> list[str]:
    return [vehicle.name or f"type {index}" for index, vehicle in enumerate(fleet, 1)]


class Numbering:
    """Numbers vehicles from 1, type by type. An unlimited type has one for each customer."""

    def __init__(self, fleet: Sequence[VehicleType], customers: int) -> None:
        counts = (customers if vehicle.count is None else vehicle.count for vehicle in fleet)
        self._before = [0, *accumulate(counts)]

    @property
    def total(self) -> int:
        return self._before[-1]

    def numbers(self, types: Sequence[int]) -> list[int]:
        """The vehicle of each route, given its type."""
        used: Counter[int] = Counter()
        numbers = []
        for index in types:
            used[index] += 1
            numbers.append(self._before[index] + used[index])
        return numbers

    def type_of(self, number: int) -> int | None:
        if len(self._before) == 2:
            return 0
        return bisect_left(self._before, number) - 1 if 1 <= number <= self.total else None
