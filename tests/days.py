"""Random days with every feature of the model. Without traffic, all their times are whole."""

import math
import random
import warnings
from dataclasses import replace
from itertools import product

import dant
import numpy as np

DAY = 90
# Nothing is gained by leaving later than this.
LAST_OPENING = 50
_BREAKS = [(5, (15, 22))], [(4, (12, 14), (30, 33)), (3, (35, 45))]


def random_day(seed, customers, vehicles=None, clock_share=None, crew_share=1 / 3):
    """Given `vehicles`, each type has so many. `clock_share` is the chance of each feature of
    docs/time.md. By default half of the days have none of them. `crew_share` is the chance of
    those of `_crews`."""
    arguments = _without_clock(seed, customers, vehicles)
    # A stream of its own, so that these features change none of the others.
    draw = random.Random(f"clock {seed}")
    share = draw.choice([0, 0, 0, 0.3, 0.5, 0.8])
    arguments |= _clock(arguments, draw, share if clock_share is None else clock_share)
    arguments |= _preferences(arguments, random.Random(f"preferences {seed}"))
    return _instance(arguments | _crews(arguments, seed, crew_share))


def day_ruled_by_time(seed):
    """Four stops, mostly in shipments, and a vehicle that only its timetable can hold back."""
    draw = random.Random(seed)

    def window():
        start = draw.randint(0, LAST_OPENING)
        return start, start + draw.choice([5, 20, 40, 60])

    vehicle = dant.VehicleType(
        duration_cost=draw.choice([0, 1, 1]),
        max_driving=draw.choice([math.inf, math.inf, 35]),
        breaks=draw.choice([[], [], *_BREAKS]),
        reload_depots=[0],
        reload_time=3,
    )
    several = draw.choice([1, 1, 2])
    arguments = {
        "depots": 1,
        "costs": np.reshape([draw.randint(1, 9) for _ in range(25)], (5, 5)),
        "fleet": [vehicle],
        "service_times": [0, *(draw.randint(0, 4) for _ in range(4))],
        "time_windows": [[(0, 2 * DAY)], *([window() for _ in range(several)] for _ in range(4))],
        "release_times": [0, 0, 0, 0, draw.choice([0, 0, 30])],
        "shipments": [(1, 2, 0), (3, 4, 0)][: draw.randint(0, 2)],
    }
    arguments |= _clock(arguments, draw, 0.6)
    return _instance(arguments | _crews(arguments, seed, 1 / 3))


def _instance(arguments):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*travel times of its own")
        return dant.Instance(**arguments)


def _preferences(day, draw):
    """Usual vehicles, on some of the days with a choice of them."""
    depots, customers = day["depots"], range(day["depots"], len(day["costs"]))
    if len(day["fleet"]) < 2 or draw.random() < 0.6:
        return {}
    usual = [draw.choice([None, 0, [1], [0, 1]]) for _ in customers]
    costs = [draw.choice([0, 2, 7, 30]) for _ in customers]
    return {"preferred_types": [None] * depots + usual, "preference_costs": [0] * depots + costs}


def _crews(day, seed, share):
    """Service times by vehicle, a cost of service and limits on the load during breaks."""
    draw = random.Random(f"crews {seed}")
    if draw.random() < 1 - share:
        return {}
    depots, nodes = day["depots"], len(day["costs"])

    def profile():
        keys = draw.sample(["service_times", "setup_times"], draw.randint(1, 2))
        return {k: [0] * depots + [draw.randint(0, 7) for _ in range(depots, nodes)] for k in keys}

    def vehicle(plain):
        breaks = plain.breaks or draw.choice([[], *_BREAKS])
        return replace(
            plain,
            service_profile=draw.choice(["", "crew", "crew", "novice"]),
            service_cost=draw.choice([0, 1, 3]),
            breaks=breaks,
            max_break_loads=break_loads(breaks, np.size(plain.capacity), draw),
        )

    profiles = {"crew": profile(), "novice": profile()}
    return {"service_profiles": profiles, "fleet": list(map(vehicle, day["fleet"]))}


def break_loads(breaks, kinds, draw):
    return [draw.choice([None, 0, [draw.randint(0, 7) for _ in range(kinds)]]) for _ in breaks]


def _clock(day, draw, share):
    """Traffic, lateness, overtime, rests and ride times."""
    depots, nodes = day["depots"], len(day["costs"])

    def some(choices):
        return {name: value for name, value in choices.items() if draw.random() < share}

    def column(*values):
        return [0] * depots + [draw.choice(values) for _ in range(depots, nodes)]

    def factor():
        return draw.choice([0.5, 1, 1.5, 2, 3])

    def matrix():
        return np.reshape([draw.randint(1, 16) for _ in range(nodes**2)], (nodes, nodes))

    def vehicle(plain):
        rest = draw.randint(6, 20), draw.choice([3, 4, 5, 8])
        overtime = {"regular_duration": draw.randint(10, 35), "overtime_cost": draw.randint(1, 3)}
        return replace(plain, **some({"rest": rest}), **(overtime if draw.random() < share else {}))

    paces = draw.choice([[factor], [factor], [matrix], [factor, matrix]])
    starts = sorted(draw.sample(range(LAST_OPENING), draw.randint(1, 4)))
    choices = {
        "traffic": [(start, draw.choice(paces)()) for start in starts],
        "max_ride_times": [draw.choice([None, 6, 10, 15, 25]) for _ in day["shipments"]] or None,
    }
    if "time_windows" in day:
        choices["lateness_costs"] = column(0, 1, 1, 4)
        choices["max_lateness"] = column(0, 3, 10, math.inf)
    return some(choices) | {"fleet": list(map(vehicle, day["fleet"]))}


def _without_clock(seed, customers, vehicles):
    draw = random.Random(seed)
    share = draw.choice([0.15, 0.3, 0.5])

    def sometimes():
        return draw.random() < share

    depots, kinds = 1 + sometimes(), 1 + sometimes()
    nodes = depots + customers
    stops = draw.sample(range(depots, nodes), customers)

    def column(value, of_depots=0):
        return [of_depots] * depots + [value() for _ in range(customers)]

    def amounts(most):
        return [draw.randint(0, most) for _ in range(kinds)]

    def matrix():
        forbidden = draw.choice([0, 0, 0.2])
        legs = [
            math.inf if draw.random() < forbidden else draw.randint(1, 12) for _ in range(nodes**2)
        ]
        return np.reshape(legs, (nodes, nodes))

    def window():
        start = draw.randint(0, LAST_OPENING)
        return start, start + draw.randint(0, 25)

    def vehicle():
        choices = {
            "start": draw.choice([None, *range(depots)]),
            "end": draw.choice([None, *range(depots)]),
            "shift": (draw.randint(0, 10), draw.randint(60, DAY)),
            "max_duration": draw.randint(20, 60),
            "fixed_cost": 9,
            "distance_cost": 2,
            "duration_cost": 1,
            "max_stops": draw.randint(1, 3),
            "max_distance": draw.randint(12, 30),
            "max_driving": draw.randint(12, 30),
            "speed_factor": 0.5,
            "profile": "bike",
            "breaks": draw.choice(_BREAKS),
            "reload_depots": [draw.randrange(depots)],
            "max_reloads": 1,
            "reload_time": 3,
        }
        given = {name: value for name, value in choices.items() if sometimes()}
        capacity = [draw.randint(4, 10) for _ in range(kinds)]
        count = draw.choice([1, 1, 1 + customers // 4, None])
        return dant.VehicleType(
            capacity, count=vehicles or count, skills=draw.choice(["a", "b", ["a", "b"]]), **given
        )

    fleet = [vehicle() for _ in range(draw.randint(1, 2))]
    several = draw.choice([1, 2])
    choices = {
        "times": matrix(),
        "distances": np.nan_to_num(matrix(), posinf=5),
        "collections": column(lambda: amounts(draw.choice([0, 4])), [0] * kinds),
        "deliveries_first": draw.random() < 0.5,
        "service_times": column(lambda: draw.randint(0, 5)),
        "time_windows": column(
            lambda: [window() for _ in range(several)], [(draw.randint(0, 5), DAY)]
        ),
        "skills": column(lambda: draw.choice(["", "", "a", "b"]), ""),
        "allowed_types": column(lambda: draw.choice([None, None, [0]]), None),
        "release_times": column(lambda: draw.choice([0, 0, 15, 30])),
        "setup_times": column(lambda: draw.randint(0, 4)),
        "places": [draw.randrange(3) for _ in range(nodes)],
        "optional": column(lambda: draw.random() < 0.5),
        "prizes": column(lambda: draw.choice([0, 6, 25])),
        "priorities": column(lambda: draw.choice([0, 0, 1, 3])),
        "open_routes": draw.random() < 0.3,
        "margin": 2,
    }
    given = {name: value for name, value in choices.items() if sometimes()}
    demands, shipments, groups = column(lambda: amounts(5), [0] * kinds), [], []
    while len(stops) > 1 and sometimes():
        pair = stops.pop(), stops.pop()
        if draw.random() < 0.4:
            groups.append(pair)
            continue
        shipments.append((*pair, amounts(5)))
        for loads, stop in product([demands, given.get("collections", demands)], pair):
            loads[stop] = [0] * kinds
    profiles = {"bike": {"costs": matrix(), "times": matrix()}}
    given |= {"depots": depots, "shipments": shipments, "groups": groups, "profiles": profiles}
    given["costs"] = matrix()
    if sometimes() and not vehicles:
        given["max_vehicles"] = draw.randint(1, 1 + customers // 3)
    return given | {"demands": demands, "fleet": fleet}
