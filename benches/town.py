"""A seeded town with its orders, and drivers enough to deliver them.

Times are seconds after the depot opens, and distances are seconds of driving. The town is always
equally wide, so more stops lie closer together.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from dant.model.arrays import Floats

MINUTE, HOUR = 60, 3600
CLOSING = 10 * HOUR
SLOTS = [(hour * HOUR, (hour + 2) * HOUR) for hour in (1, 3, 5, 7)]
# Its length, and the window in which it starts. The latest start lies between two slots.
LUNCH = 30 * MINUTE, (4 * HOUR, 5 * HOUR)
# Of weight and of volume.
CAPACITY = 400, 300

_SIDE = 40 * MINUTE
_CHILLED_SHARE = 0.08
_DRIVERS_PER_FRIDGE = 3
# Drivers without a route in the known plan, as a share of those with one.
_SPARE_SHARE = 0.1


class Driver(NamedTuple):
    shift: tuple[int, int]
    has_fridge: bool
    # In a plan that keeps every rule of every day in this town. A spare driver's is empty.
    route: list[int]


class Town:
    """Every array has a row for each node, the depot first. With `roads`, legs come from a matrix,
    and else they are straight lines."""

    def __init__(self, stops: int, seed: int, *, roads: bool = False) -> None:
        self._draw = draw = np.random.default_rng(seed)
        self.nodes = stops + 1
        self.points = draw.uniform(0, _SIDE, (self.nodes, 2))
        self.points[0] = _SIDE / 2, _SIDE / 4
        self.loads = np.column_stack([draw.integers(1, most, self.nodes) for most in (10, 7)])
        self.service_times = draw.integers(2 * MINUTE, 4 * MINUTE, self.nodes)
        self.slots = draw.integers(len(SLOTS), size=self.nodes)
        self.chilled = draw.random(self.nodes) < _CHILLED_SHARE
        self.loads[0] = self.service_times[0] = self.chilled[0] = 0
        self.matrix = road_matrix(self.points) if roads else None
        self.drivers = self._hire()

    def in_strips(self, stops: list[int]) -> list[int]:
        """The stops in a fair driving order: up one strip of the town, and down the next."""
        x, y = self.points[stops].T
        strips = x * math.sqrt(len(stops) / 3) // _SIDE
        return [stops[at] for at in np.lexsort((np.where(strips % 2, -y, y), strips))]

    def _hire(self) -> list[Driver]:
        """Adds drivers until all stops are served, so that no size of town has too few."""
        waiting = {(slot, cold): deque[int]() for slot in range(len(SLOTS)) for cold in (0, 1)}
        for (slot, cold), queue in waiting.items():
            chosen = np.flatnonzero((self.slots == slot) & (self.chilled == cold))
            queue.extend(self.in_strips(chosen[chosen > 0].tolist()))
        drivers: list[Driver] = []
        while any(waiting.values()):
            drivers.append(self._driver(len(drivers)))
            self._fill(drivers[-1], waiting)
        spare = math.ceil(_SPARE_SHARE * len(drivers))
        return drivers + [self._driver(len(drivers) + number) for number in range(spare)]

    def _driver(self, number: int) -> Driver:
        late, early = (5 * MINUTE * self._draw.integers(13, size=2)).tolist()
        return Driver((late, CLOSING - early), number % _DRIVERS_PER_FRIDGE == 0, [])

    def _fill(self, driver: Driver, waiting: dict[tuple[int, int], deque[int]]) -> None:
        """Slot by slot, takes the next waiting stops while time and room last."""
        (start, end), (lunch, (_, lunch_at)) = driver.shift, LUNCH
        here, clock, load = 0, float(start), np.zeros(len(CAPACITY))
        for slot, (opens, closes) in enumerate(SLOTS):
            if opens == lunch_at:
                clock = lunch_at + lunch
            for cold in (1, 0) if driver.has_fridge else (0,):
                queue = waiting[slot, cold]
                while queue:
                    stop = queue[0]
                    done = max(clock + self._leg(here, stop), opens) + self.service_times[stop]
                    too_late = done > min(closes, end - self._leg(stop, 0))
                    if too_late or (load + self.loads[stop] > CAPACITY).any():
                        break
                    driver.route.append(queue.popleft())
                    here, clock, load = stop, done, load + self.loads[stop]

    def _leg(self, start: int, end: int) -> float:
        if self.matrix is None:
            return math.dist(self.points[start], self.points[end])
        return float(self.matrix[start, end])


def road_matrix(points: Floats) -> Floats:
    """Straight lines, each up to a fifth longer in either direction."""
    roads, random = np.empty((len(points),) * 2), np.random.default_rng(2)
    for row, point in zip(roads, points, strict=True):
        row[:] = np.hypot(*(points - point).T) * random.uniform(1, 1.2, len(points))
    return roads
