"""The cost of a route and the best plan of a tiny day, by trying everything. It shares no code with
dant, and is exact for days without traffic; `timetables` says what holds for the others."""

import math
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np
from timetables import Timetables


def _value(column, node, default=0):
    return default if column is None else column[node]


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


def _loads(day, stops):
    """What is on board on each leg."""
    changes = {
        stop: sign * np.array(q) for p, d, q in day.shipments for stop, sign in ((p, 1), (d, -1))
    }
    shipped = 0
    for trip in _trips(day, stops):
        for done in range(len(trip) + 1):
            load = shipped + sum(day.demands[stop] for stop in trip[done:])
            yield load + sum(_value(day.collections, s) + changes.get(s, 0) for s in trip[:done])
        shipped = shipped + sum(changes.get(stop, 0) for stop in trip)


def _carries(day, vehicle, stops):
    for trip in _trips(day, stops):
        collects = [np.any(_value(day.collections, stop)) for stop in trip]
        delivers = [np.any(day.demands[stop]) for stop in trip]
        if day.deliveries_first and any(collects[:1] + list(map(min, collects, delivers[1:]))):
            return False
    return not any(np.any(load > np.array(vehicle.capacity)) for load in _loads(day, stops))


def route_cost(day, index, stops, trip=None):
    """Infinite if the route breaks a rule. The departure of `trip` is tried too."""
    vehicle = day.fleet[index]
    end = None if day.open_routes else vehicle.start if vehicle.end == "start" else vehicle.end
    path, profile = [vehicle.start, *stops, end], day.profiles.get(vehicle.profile, {})
    costs = profile.get("costs", day.costs)
    times, lengths = (profile.get(name, getattr(day, name)) for name in ("times", "distances"))
    costs, times, lengths = (
        [0 if None in leg else (costs if matrix is None else matrix)[leg] for leg in pairwise(path)]
        for matrix in (costs, times, lengths)
    )
    if math.isinf(sum(costs) + sum(times)) or sum(lengths) > vehicle.max_distance:
        return math.inf
    if not (_may_drive(day, index, stops) and _carries(day, vehicle, stops)):
        return math.inf
    releases = [
        max((_value(day.release_times, stop) for stop in stops_of_trip), default=0)
        for stops_of_trip in _trips(day, stops)
    ]
    timetables = Timetables(day, vehicle, path, times, releases, list(_loads(day, stops)))
    of_time = timetables.least_cost(trip) + vehicle.service_cost * sum(timetables.services)
    unusual = [s for s in stops if index not in (_value(day.preferred_types, s, None) or [index])]
    of_stops = sum(day.preference_costs[stop] for stop in unusual)
    return vehicle.fixed_cost + vehicle.distance_cost * sum(costs) + of_time + of_stops


def route_costs(plan):
    routes = zip(plan.vehicle_types, plan.routes, plan.trips, strict=True)
    return [route_cost(plan.instance, *route) for route in routes]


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
