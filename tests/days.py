"""Random days with every feature of the model, and a brute force that shares no code with dant.

All values are whole numbers, so trying every whole time of departure finds the best one.
"""

import math
import random
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations, product

import dant
import numpy as np

DAY = 90
# Nothing is gained by leaving later than this.
LAST_OPENING = 50


def random_day(seed, customers, vehicles=None):
    """Given `vehicles`, each type has so many."""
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
            "breaks": draw.choice([[(5, (15, 22))], [(4, (12, 14), (30, 33)), (3, (35, 45))]]),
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
    return dant.Instance(None, demands, fleet, **given)


def _value(column, node, default=0):
    return default if column is None else column[node]


def _windows(day, node):
    if node is None or day.time_windows is None:
        return [(0, math.inf)]
    windows = sorted(map(tuple, day.time_windows[node].reshape(-1, 2)))
    merged = [windows[0]]
    for start, end in windows[1:]:
        overlap = start <= merged[-1][1]
        merged[-1:] = (
            [(merged[-1][0], max(end, merged[-1][1]))] if overlap else [merged[-1], (start, end)]
        )
    return [(a, max(a, b - day.margin * (node >= day.depots))) for a, b in merged]


def _trips(day, stops):
    cuts = [-1, *(at for at, stop in enumerate(stops) if stop < day.depots), len(stops)]
    return [stops[a + 1 : b] for a, b in pairwise(cuts)]


def _may_drive(day, index, stops):
    vehicle, customers = day.fleet[index], [stop for stop in stops if stop >= day.depots]
    reloads = [stop for stop in stops if stop < day.depots]
    for pickup, delivery, _ in day.shipments:
        if [stop for stop in stops if stop in (pickup, delivery)] not in ([], [pickup, delivery]):
            return False
    return (
        set(reloads) <= set(vehicle.reload_depots)
        and len(reloads) <= (math.inf if vehicle.max_reloads is None else vehicle.max_reloads)
        and len(customers) <= (vehicle.max_stops or math.inf)
        and all(_value(day.skills, stop, set()) <= vehicle.skills for stop in customers)
        and all(index in (_value(day.allowed_types, stop, None) or [index]) for stop in customers)
    )


def _carries(day, vehicle, stops):
    changes = {
        stop: sign * np.array(q) for p, d, q in day.shipments for stop, sign in ((p, 1), (d, -1))
    }
    shipped = 0
    for trip in _trips(day, stops):
        collects = [np.any(_value(day.collections, stop)) for stop in trip]
        delivers = [np.any(day.demands[stop]) for stop in trip]
        if day.deliveries_first and any(collects[:1] + list(map(min, collects, delivers[1:]))):
            return False
        for done in range(len(trip) + 1):
            load = shipped + sum(day.demands[stop] for stop in trip[done:])
            load += sum(_value(day.collections, s) + changes.get(s, 0) for s in trip[:done])
            if np.any(load > np.array(vehicle.capacity)):
                return False
        shipped += sum(changes.get(stop, 0) for stop in trip)
    return True


def _start(windows, clock):
    return min((max(clock, a) for a, b in windows if clock <= b), default=math.inf)


def _durations(day, vehicle, path, times, gaps):
    """The route's duration for each whole time of departure, or infinity if it breaks a rule.

    Break k is taken on leg `gaps[k]`, counted from 1; 0 is before the route.
    """
    breaks = [
        [rest for rest, gap in zip(vehicle.breaks, gaps, strict=True) if gap == leg]
        for leg in range(len(path) + 1)
    ]
    releases = [
        max((_value(day.release_times, s) for s in trip), default=0)
        for trip in _trips(day, path[1:-1])
    ]
    open_at = {node: _windows(day, node) for node in path}
    ready = vehicle.shift[0]
    for length, *windows in breaks[0]:
        ready = _start(windows, ready) + length

    def duration(departure):
        if departure < max(ready, releases[0]) or _start(open_at[path[0]], departure) != departure:
            return math.inf
        clock, later_releases = departure, iter(releases[1:])
        for leg, ((before, node), left) in enumerate(zip(pairwise(path), times, strict=True), 1):
            for length, *windows in breaks[leg]:
                start = _start(windows, clock)
                if math.isinf(start):
                    return math.inf
                left, clock = max(0, left - (start - clock)), start + length
            clock = _start(open_at[node], clock + left)
            if node is not None and node >= day.depots:
                stays = before is not None and day.places and day.places[before] == day.places[node]
                clock += day.service_times[node] + (0 if stays else _value(day.setup_times, node))
            elif leg < len(path) - 1:
                clock = max(clock + vehicle.reload_time, next(later_releases))
        end = clock
        for length, *windows in breaks[-1]:
            clock = _start(windows, clock) + length
        return end - departure if clock <= min(vehicle.shift[1], DAY**2) else math.inf

    return map(duration, range(LAST_OPENING + 1))


def route_cost(day, index, stops):
    """Infinite if the route breaks a rule."""
    vehicle = day.fleet[index]
    end = None if day.open_routes else vehicle.start if vehicle.end == "start" else vehicle.end
    path, profile = [vehicle.start, *stops, end], day.profiles.get(vehicle.profile, {})
    costs = profile.get("costs", day.costs)
    times, lengths = (profile.get(name, getattr(day, name)) for name in ("times", "distances"))
    costs, times, lengths = (
        [0 if None in leg else (costs if matrix is None else matrix)[leg] for leg in pairwise(path)]
        for matrix in (costs, times, lengths)
    )
    times = [time / vehicle.speed_factor for time in times]
    within = sum(lengths) <= vehicle.max_distance and sum(times) <= vehicle.max_driving
    if math.isinf(sum(costs) + sum(times)) or not (
        within and _may_drive(day, index, stops) and _carries(day, vehicle, stops)
    ):
        return math.inf
    placings = combinations_with_replacement(range(len(path) + 1), len(vehicle.breaks))
    shortest = math.inf
    for duration in (d for gaps in placings for d in _durations(day, vehicle, path, times, gaps)):
        shortest = min(shortest, duration)
        if shortest <= min(vehicle.max_duration, DAY**2) and not vehicle.duration_cost:
            break
    if shortest > vehicle.max_duration or math.isinf(shortest):
        return math.inf
    return (
        vehicle.fixed_cost + vehicle.distance_cost * sum(costs) + vehicle.duration_cost * shortest
    )


def _tasks(day):
    tied = [shipment[:2] for shipment in day.shipments] + list(day.groups)
    alone = set(range(day.depots, len(day.ids))).difference(*tied)
    return tied + [(stop,) for stop in sorted(alone)]


def merit(day, served, cost, vehicles=0):
    """Lower is better: the priorities and the number of the required stops that are left out, the
    same of the optional ones, the `vehicles` that count, and the cost with forgone prizes."""
    lost = [0, 0, 0, 0]
    for task in _tasks(day):
        optional = all(_value(day.optional, stop) for stop in task)
        priority = max(_value(day.priorities, stop) for stop in task)
        counts = not optional or priority or not sum(_value(day.prizes, stop) for stop in task)
        if counts and served.isdisjoint(task):
            stops = 1 if task in day.groups else len(task)
            lost[2 * optional] += priority * stops
            lost[2 * optional + 1] += stops
    forgone = sum(_value(day.prizes, s) for s in range(len(day.ids)) if s not in served)
    return *lost, vehicles, cost + forgone


def optimum(day, fewest_vehicles=False):
    @cache
    def cheapest(index, stops):
        gaps = [[(), *((depot,) for depot in day.fleet[index].reload_depots)]] * (len(stops) - 1)
        routes = (
            [
                node
                for stop, reload in zip(order, ((), *reloads), strict=True)
                for node in (*reload, stop)
            ]
            for order, reloads in product(permutations(stops), product(*gaps))
        )
        return min(route_cost(day, index, route) for route in routes)

    @cache
    def cover(left, used, most):
        options = [math.inf if left else 0]
        for others in _subsets(left[1:]) if left and len(used) < most else ():
            rest = tuple(stop for stop in left[1:] if stop not in others)
            for index, vehicle in enumerate(day.fleet):
                if used.count(index) != vehicle.count:
                    options.append(
                        cheapest(index, (left[0], *others))
                        + cover(rest, tuple(sorted((*used, index))), most)
                    )
        return min(options)

    choices = _subsets(tuple(range(day.depots, len(day.ids))))
    allowed = (
        choice for choice in choices if all(len(set(choice) & set(g)) < 2 for g in day.groups)
    )
    largest = day.max_vehicles or day.customers
    sizes = range(largest + 1) if fewest_vehicles else [largest]
    return min(
        merit(day, set(choice), cover(choice, (), size), size if fewest_vehicles else 0)
        for choice, size in product(allowed, sizes)
        if cover(choice, (), size) < math.inf
    )


def _subsets(items):
    return [
        tuple(i for i, keep in zip(items, mask, strict=True) if keep)
        for mask in product([0, 1], repeat=len(items))
    ]
