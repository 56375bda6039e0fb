"""The places, roads and orders of a simulated day, by id, from an instance's public attributes."""

import math

import numpy as np


class World:
    """`day` has every order of the day, and the traffic of the whole day. A place is an id, a
    position, or None for the open end of a route."""

    def __init__(self, day):
        self.day, self.nodes = day, {id_: node for node, id_ in enumerate(day.ids)}
        self.vans = {van.name: van for van in day.fleet}
        self.nothing = np.zeros(len(day.load_names))
        # The periods of traffic, with 0 for one that has a matrix.
        self.factors = [(start, 0 if np.ndim(pace) else pace) for start, pace in day.traffic]
        limits = [math.inf] * len(day.shipments)
        limits = limits if day.max_ride_times is None else day.max_ride_times
        # By delivery: the pickup, the amount and the longest ride.
        self.shipments = {
            day.ids[delivery]: (day.ids[pickup], self.nothing + amount, limit)
            for (pickup, delivery, amount), limit in zip(day.shipments, limits, strict=True)
        }
        self.delivery_of = {pickup: delivery for delivery, (pickup, *_) in self.shipments.items()}

    def of(self, column, id_, default=0):
        values = getattr(self.day, column)
        return default if values is None else values[self.nodes[id_]]

    def time_at(self, van, column, id_):
        """A service or set-up time."""
        own = self.day.service_profiles.get(van.service_profile, {})
        return own[column][self.nodes[id_]] if column in own else self.of(column, id_)

    def is_depot(self, id_):
        return self.nodes.get(id_, math.inf) < self.day.depots

    def ends(self, van):
        end = None if self.day.open_routes else van.start if van.end == "start" else van.end
        return [None if node is None else self.day.ids[node] for node in (van.start, end)]

    def point(self, place):
        return self.of("coordinates", place) if isinstance(place, str) else place

    def share_a_set_up(self, first, second):
        if not (isinstance(first, str) and isinstance(second, str)):
            return False
        if self.day.places:
            return self.of("places", first) == self.of("places", second)
        has_points = self.day.coordinates is not None
        return first == second or (has_points and not math.dist(*map(self.point, (first, second))))

    def hours(self, id_):
        """A place's windows, joined where they overlap, and less the margin."""
        if id_ is None or self.day.time_windows is None:
            return [(0, math.inf)]
        stated = self.of("time_windows", id_).reshape(-1, 2).tolist()
        opens = sorted({a for a, _ in stated if not any(c < a <= d for c, d in stated)})
        closes = sorted({b for _, b in stated if not any(c <= b < d for c, d in stated)})
        margin = 0 if self.is_depot(id_) else self.day.margin
        return [(a, max(a, b - margin)) for a, b in zip(opens, closes, strict=True)]

    def may_be_late(self, id_):
        is_paid = self.of("lateness_costs", id_) > 0
        return self.of("max_lateness", id_, math.inf if is_paid else 0)

    def leg(self, van, name, origin, target):
        """Times and distances that nobody gave are the costs."""
        if origin is None or target is None or origin == target:
            return 0.0
        if self.day.costs is None:
            return math.dist(self.point(origin), self.point(target))
        matrix = self.day.profiles.get(van.profile, {}).get(name, getattr(self.day, name))
        if matrix is None:
            return self.leg(van, "costs", origin, target)
        return matrix[self.nodes[origin], self.nodes[target]]

    def is_cut_off(self, van, place):
        """Whether the leg from there to the end of the route is forbidden."""
        home = self.ends(van)[1]
        return math.isinf(self.leg(van, "costs", place, home) + self.leg(van, "times", place, home))

    def drive(self, van, origin, target, share, start, until=math.inf):
        """Drives a share of a leg from `start`. Returns when it stops, and the share then left."""
        time = start
        while True:
            change = min([until, *(at for at, _ in self.day.traffic if at > time)])
            whole = self._whole_leg(van, origin, target, time)
            if math.isfinite(whole) and time + share * whole <= change + 1e-7:
                return time + share * whole, 0.0
            if change <= time or change == math.inf:
                return max(time, change), share
            time, share = change, share - (change - time) / whole

    def _whole_leg(self, van, origin, target, time):
        """How long the leg would take if the period of this time lasted."""
        if math.isinf(self.leg(van, "costs", origin, target)):
            return math.inf
        usual = self.leg(van, "times", origin, target)
        pace = [1.0, *(pace for start, pace in self.day.traffic if start <= time)][-1]
        if isinstance(pace, float):
            return usual * pace / van.speed_factor
        if van.profile or usual in (0, math.inf):
            return usual / van.speed_factor
        return pace[self.nodes[origin], self.nodes[target]] / van.speed_factor
