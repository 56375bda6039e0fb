import math

import dant
import numpy as np
import pytest
from dant import Instance
from samples import LINE


def test_great_circles_cross_the_180th_meridian():
    instance = Instance([(0, 179.5), (0, -179.5)], metric="great_circle", speed=60)
    (trip,) = dant.solve(instance).trips
    assert trip.distance == pytest.approx(2 * 111.195, abs=0.01)
    assert trip.duration == pytest.approx(trip.distance)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demands": [0, -1, 1]}, "demands of customer 1: -1 is negative"),
        ({"demands": [0, 1, math.nan]}, "customer 2: nan is not a number"),
        ({"demands": [2, 1, 1]}, "the depot's must be 0"),
        ({"demands": [0, 1]}, "3 nodes"),
        ({"service_times": math.inf}, "above the limit"),
        ({"time_windows": [(0, 9), (5, 4), (0, 9)]}, "ends before it starts"),
        ({"costs": -np.ones((3, 3))}, "negative"),
        ({"speed": 0}, "speed"),
        ({"ids": ["a", "b", "a"]}, "repeated"),
        ({"fleet": []}, "no vehicle"),
    ],
)
def test_meaningless_values_are_refused(options, message):
    with pytest.raises(dant.InputError, match=message):
        Instance(LINE, **options)


@pytest.mark.parametrize("name", ["name", "reading", "_native"])
def test_an_instance_cannot_be_changed(name):
    instance = dant.check(Instance(LINE), [[1, 2]]).instance
    with pytest.raises(AttributeError, match="cannot change"):
        setattr(instance, name, None)
