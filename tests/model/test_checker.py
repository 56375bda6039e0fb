import math

import dant
import numpy as np
from dant import Instance, VehicleType
from samples import LINE


def test_a_route_leaves_as_late_as_it_usefully_can():
    windows = [(0, 500), (50, 60), (100, 200)]
    instance = Instance(LINE, [0, 2, 3], service_times=5, time_windows=windows)
    (trip,) = dant.check(instance, [[1, 2]]).trips
    assert (trip.departure, trip.duration, trip.load) == (50, 75, 5)
    assert [visit[2:] for visit in trip.visits] == [(60, 60, 65, 3), (75, 100, 105, 0)]


def test_the_checker_lists_every_violation():
    costs = np.array([[0, 1, 1, 1], [1, 0, math.inf, 1], [9, 1, 0, 1], [1, 1, 1, 0]])
    instance = Instance(
        costs=costs,
        demands=[0, 4, 4, 1],
        fleet=[VehicleType(5, count=1, max_duration=8)],
        time_windows=[(0, 99), (0, 0.5), (0, 99), (0, 99)],
        ids=["home", "a", "b", "c"],
    )
    assert dant.check(instance, [[1, 2], [2]]).violations == [
        "route 1 drives the forbidden leg from customer a to customer b",
        "route 1 carries 8, above its capacity of 5",
        "route 1 reaches customer a at 1, after its window ends at 0.5",
        "route 1 takes 10, above its longest duration of 8",
        "route 2 takes 10, above its longest duration of 8",
        "2 vehicles are used, but there are only 1",
        "customer b is served 2 times",
        "customer c is not served",
    ]
