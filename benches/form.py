"""Restates a benchmark file in another form and solves it. The release runs this script too.

Usage: form.py FILE FORM SECONDS SEED
"""

import json
import sys
from dataclasses import replace

import dant
import numpy as np

FORMS = {
    "plane": "plane coordinates",
    "latitudes": "latitudes and longitudes",
    "matrix": "a cost matrix",
    "shift": "cost and time matrices, with a longest duration",
    "windows": "cost and time matrices, with windows",
}
_EARTH_RADIUS_KM = 6371.0088
_MINUTES_FOR_A_UNIT = 1.3


def restated(plane: dant.Instance, form: str) -> dant.Instance:
    """The same problem. Its limits are far too wide to bind, and no two windows are alike."""
    points, demands, fleet = plane.coordinates, plane.demands, plane.fleet
    if form == "plane" or points is None:
        return plane
    if form == "latitudes":
        # A unit is a kilometre, on a map that is true to distances from its middle.
        east, north = ((points - points.mean(axis=0)) / _EARTH_RADIUS_KM).T
        angle, bearing = np.hypot(east, north), np.arctan2(east, north)
        latitudes = np.arcsin(np.sin(angle) * np.cos(bearing))
        longitudes = np.arctan2(np.sin(angle) * np.sin(bearing), np.cos(angle))
        degrees = np.degrees(np.column_stack([latitudes, longitudes]))
        return dant.Instance(degrees, demands, fleet, metric="great_circle", rounding="nearest")
    costs = np.array([np.floor(np.hypot(*(points - point).T) + 0.5) for point in points])
    if form == "matrix":
        return dant.Instance(None, demands, fleet, costs=costs)
    times, day = _MINUTES_FOR_A_UNIT * costs, 1000 * costs.max()
    if form == "shift":
        fleet = tuple(replace(vehicle, max_duration=day) for vehicle in fleet)
        return dant.Instance(None, demands, fleet, costs=costs, times=times, service_times=2)
    margins = np.random.default_rng(0).random((len(points), 2)) * [0.01, -0.01]
    margins[0] = 0
    windows = day * (margins + np.array([0, 1]))
    return dant.Instance(
        None, demands, fleet, costs=costs, times=times, service_times=2, time_windows=windows
    )


def main(path: str, form: str, seconds: str, seed: str) -> None:
    instance = restated(dant.read(path), form)
    solution = dant.solve(instance, time_limit=float(seconds), seed=int(seed), threads=1)

    print(json.dumps({"routes": solution.routes, "speed": solution.steps / solution.seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
