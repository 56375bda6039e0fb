"""Seeded days that are awkward but ordinary: ties, zero lengths, extreme scales and fleets, and
many windows and breaks. Each is a mapping of the arguments of `dant.Instance`."""

import math
import random
from typing import Any

import dant
import numpy as np
from dant.model.arrays import Floats

Day = dict[str, Any]

_SHAPES = (
    "shared places",
    "one address",
    "line",
    "lattice",
    "on the depot",
    "one place",
    "scattered",
)
_SCALES = 1, 1, 1, 1, 1e-9, 1e-3, 1e6, 1e12
_SIZES = 1, 2, 5, 12, 40, 100, 200, 200, 550, 900, 900, 2000
_MOST_FOR_A_MATRIX = 900
# The windows of all stops together, so that reading them does not take the whole time limit.
_MOST_WINDOWS = 20_000
# The side of the square in which stops lie, before it is scaled.
_SIDE = 100


def awkward_day(seed: int, most_customers: int = max(_SIZES)) -> Day:
    """Half of the days have only one load and one window."""
    draw = random.Random(seed)
    customers = draw.choice([size for size in _SIZES if size <= most_customers])
    full, scale, shape = draw.random() < 0.5, draw.choice(_SCALES), draw.choice(_SHAPES)
    points = _points(draw, shape, customers + 1)
    offset = draw.choice([0, 0, 0, 1e5])
    day: Day = {"name": shape, "coordinates": (points + offset) * scale}
    if customers <= _MOST_FOR_A_MATRIX and draw.random() < 0.25:
        day["costs"] = _costs(draw, points) * scale
    elif scale >= 1:
        day["rounding"] = draw.choice(["exact", "exact", "nearest", "floor", "dimacs"])

    unit = draw.choice(_SCALES)
    amounts: list[float] = draw.choice([[0], [1], [1, 2, 3, 9], [0, 0, 0.1, 0.7]])
    day["demands"] = [0, *(unit * draw.choice(amounts) for _ in range(customers))]
    vehicles = draw.choice([1, 1, 3, max(1, customers // 10), 1000, None])
    stops = math.ceil(customers / (vehicles or 8))
    # Long enough for a vehicle's share of the stops.
    horizon = scale * _SIDE * (8 + stops)
    day["service_times"] = scale * draw.choice([0, 0, 5])
    if draw.random() < 0.4:
        several = draw.choice([1, 2, 20, 100]) if full else 1
        several = min(several, _MOST_WINDOWS // customers)
        day["time_windows"] = _windows(draw, customers, several, horizon)

    roominess = draw.choice([0.9, 1, 1.2, 5, 1000])
    capacity = unit * max(max(amounts), 0.1, roominess * stops * float(np.mean(amounts)))
    terms = _terms(draw, scale, horizon, full=full)
    kinds = min(vehicles or 1, draw.choice([1, 1, 3, 1000]))
    day["fleet"] = [
        dant.VehicleType(
            capacity * (1 + kind / kinds), count=vehicles and vehicles // kinds, **terms
        )
        for kind in range(kinds)
    ]
    if full:
        _add_features(draw, day, scale, unit)
    return day


def _points(draw: random.Random, shape: str, nodes: int) -> Floats:
    numbers = np.random.default_rng(draw.getrandbits(32))
    points, some = numbers.uniform(0, _SIDE, (nodes, 2)), numbers.random(nodes) < 0.7
    if shape == "shared places":
        points = points[numbers.integers(0, max(2, nodes // draw.choice([2, 5, 20])), nodes)]
    elif shape in ("one address", "on the depot"):
        points[some] = points[-1 if shape == "one address" else 0]
    elif shape == "line":
        points = np.outer(
            points[:, 0].round(draw.choice([0, 9])), draw.choice([(1, 0), (0.6, 0.8)])
        )
    elif shape == "lattice":
        width = math.isqrt(nodes) + 1
        points = np.column_stack(np.divmod(numbers.permutation(nodes), width)) * (_SIDE / width)
    elif shape == "one place":
        points[:] = points[0]
    return points


def _costs(draw: random.Random, points: Floats) -> Floats:
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    chance = np.random.default_rng(draw.getrandbits(32)).random(straight.shape)
    kinds = {
        "zero": 0 * straight,
        "equal": 0 * straight + 7,
        "few values": (straight / 30).round() * 30,
        "some free legs": straight * (chance < 0.8),
        "uneven": straight * (1 + 0.3 * chance),
    }
    return np.asarray(draw.choice(list(kinds.values())))


def _windows(draw: random.Random, customers: int, several: int, horizon: float) -> Floats:
    """One in each of `several` equal periods."""
    numbers, period = np.random.default_rng(draw.getrandbits(32)), horizon / several
    opens = np.arange(several) + draw.choice([0, 0.5]) * numbers.random((customers + 1, several))
    windows = period * np.stack([opens, opens + draw.choice([0, 0.1, 0.45, 0.45])], axis=2)
    windows[0] = 0, 2 * horizon
    return windows


def _terms(draw: random.Random, scale: float, horizon: float, *, full: bool) -> dict[str, Any]:
    choices: dict[str, Any] = {
        "fixed_cost": scale * draw.choice([1e-6, 50, 1e9]),
        "distance_cost": draw.choice([0, 1e-6, 1e6]),
        "max_duration": horizon * draw.choice([0.3, 1]),
    }
    terms = {name: value for name, value in choices.items() if draw.random() < 0.25}
    if full:
        count = draw.choice([0, 0, 1, 3, 10, 20])
        period, width = horizon / max(count, 1), draw.choice([0, 0.3, 3])
        terms["breaks"] = [
            (period / 20, (period * (at + 0.3), period * (at + 0.3 + width))) for at in range(count)
        ]
        terms["duration_cost"] = draw.choice([0, 1])
        terms["reload_depots"] = draw.choice([(), (), (), (0,)])
    return terms


def _add_features(draw: random.Random, day: Day, scale: float, unit: float) -> None:
    customers = len(day["demands"]) - 1
    choices = {
        "setup_times": 3 * scale,
        "prizes": draw.choice([1, 50]) * scale,
        "optional": True,
        "priorities": [0, *(draw.choice([0, 1, 100]) for _ in range(customers))],
    }
    day |= {name: value for name, value in choices.items() if draw.random() < 0.25}
    if draw.random() < 0.25:
        pickups = range(1, draw.choice([customers // 4, customers]), 2)
        day["shipments"] = [(stop, stop + 1, 0.1 * unit) for stop in pickups]
        for stop in pickups:
            day["demands"][stop : stop + 2] = 0, 0
