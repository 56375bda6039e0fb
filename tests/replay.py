"""Drives a plan's routes as a driver would, and confirms every time and every cost that it states.

It shares no code with dant or with the brute force. It takes the departure, the breaks and rests
and each start of service from the plan, and works out all else from the instance. It does not ask
whether another timetable would be cheaper.
"""

import math
from collections import Counter
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from dant.model.events import route_events

DRIVE, WAIT, SERVE, BREAK, RELOAD, REST = range(6)
PARTS = "distance", "time", "vehicles", "overtime", "lateness", "preferences", "prizes"
_TOLERANCE = 1e-5


class Stated(NamedTuple):
    """What a plan says of one route."""

    trip: tuple
    breaks: list
    rests: list
    lateness: list
    events: list
    # The index of its vehicle's type in the fleet.
    type_index: int = 0


def stated_routes(plan):
    columns = plan.trips, plan.breaks, plan.rests, plan.lateness, route_events(plan)
    return [Stated(*route) for route in zip(*columns, plan.vehicle_types, strict=True)]


def replay(plan):
    """The instance needs `costs`, and the routes must claim to keep every rule."""
    confirm(plan.instance, stated_routes(plan), plan.cost_parts, plan.cost)


def confirm(day, routes, cost_parts, cost):
    parts = Counter()
    for route in routes:
        of_route = _Driver(day, route).drive_route()
        assert _same(route.trip.cost, sum(of_route.values()))
        parts.update(of_route)
    if day.prizes is not None:
        served = {visit.customer for route in routes for visit in route.trip.visits}
        parts["prizes"] = sum(prize for stop, prize in enumerate(day.prizes) if stop not in served)
    assert cost_parts.keys() == {*PARTS, *("service" for van in day.fleet if van.service_cost)}
    for name in cost_parts:
        assert _same(cost_parts[name], parts[name]), name
    assert _same(cost, sum(parts.values()))


def _same(a, b):
    return abs(a - b) <= _TOLERANCE


def _by(time, limit):
    return time <= limit + _TOLERANCE


def _tidied(events):
    """Without drives and waits that take no time, and with those that adjoin as one."""
    tidy = []
    for activity, done, start, end, *_ in events:
        if activity in (DRIVE, WAIT) and _same(start, end):
            continue
        if activity in (DRIVE, WAIT) and tidy and tidy[-1][:2] == (activity, done):
            start = tidy.pop()[2]
        tidy.append((activity, done, start, end))
    return tidy


class _Driver:
    def __init__(self, day, route):
        self.day, self.route, self.van = day, route, route.trip.vehicle_type
        self.own = day.profiles.get(self.van.profile, {})
        self.may_drive, self.rest_length = self.van.rest or (math.inf, math.inf)
        self.now, self.events, self.stops_done = route.trip.departure, [], 0
        self.driving = self.since_rest = self.serving = 0.0
        self.left_at = {}
        limits = [] if day.max_ride_times is None else day.max_ride_times
        self.rides = [
            (pickup, delivery, limit)
            for (pickup, delivery, _), limit in zip(day.shipments, limits, strict=False)
            if math.isfinite(limit)
        ]

    def drive_route(self):
        """The route's cost by part."""
        day, van, trip = self.day, self.van, self.route.trip
        home = None if day.open_routes else van.start if van.end == "start" else van.end
        pauses = self._pauses_on_the_route()
        assert _by(van.shift[0], self.now) and _by(self._release(0), self.now)
        assert _same(self._lateness(van.start, self.now), 0)
        here, legs, fines, distance = van.start, 0.0, 0.0, 0.0
        for visit, lateness in zip(trip.visits, self.route.lateness, strict=True):
            self._travel(here, visit.customer, pauses)
            assert _same(visit.arrival, self.now)
            assert _same(lateness, self._lateness(visit.customer, visit.start))
            self._stop(here, visit, pauses)
            if day.lateness_costs is not None:
                fines += lateness * day.lateness_costs[visit.customer]
            legs += self._leg("costs", here, visit.customer)
            distance += self._leg("distances", here, visit.customer)
            here = visit.customer
        self._travel(here, home, pauses)
        openings = [opens for opens, closes in self._hours(home) if _by(self.now, closes)]
        assert openings, "the depot has closed"
        self._wait_until(max(self.now, openings[0]))
        assert not pauses
        assert _same(trip.end, self.now) and _by(self.now, van.shift[1])
        assert _same(trip.distance, distance + self._leg("distances", here, home))
        duration = self.now - trip.departure
        assert _by(duration, van.max_duration) and _by(self.driving, van.max_driving)
        self._confirm_events()
        self._confirm_break_loads()
        return {
            "distance": van.distance_cost * (legs + self._leg("costs", here, home)),
            "time": van.duration_cost * duration,
            "service": van.service_cost * self.serving,
            "vehicles": van.fixed_cost,
            "overtime": van.overtime_cost * max(0, duration - van.regular_duration),
            "lateness": fines,
            "preferences": sum(self._preference_cost(visit.customer) for visit in trip.visits),
        }

    def _preference_cost(self, node):
        usual = self.day.preferred_types and self.day.preferred_types[node]
        return (
            self.day.preference_costs[node] if usual and self.route.type_index not in usual else 0
        )

    def _pauses_on_the_route(self):
        """The breaks and rests between the departure and the end, in order."""
        trip, free, pauses = self.route.trip, self.van.shift[0], []
        assert len(self.route.breaks) == len(self.van.breaks)
        for taken, (length, *windows) in zip(self.route.breaks, self.van.breaks, strict=True):
            done, start, end = taken
            assert _by(free, start) and _same(end, start + length) and _by(end, self.van.shift[1])
            assert any(_by(a, start) and _by(start, b) for a, b in windows)
            before = done == 0 and _by(end, trip.departure)
            after = done == len(trip.visits) and _by(trip.end, start)
            if not (before or after):
                pauses.append((start, end, done, BREAK))
            free = end
        for done, start, end in self.route.rests:
            assert _same(end, start + self.rest_length)
            pauses.append((start, end, done, REST))
        return sorted(pauses)

    def _leg(self, name, origin, target):
        """Times and distances that nobody gave are the costs."""
        if origin is None or target is None:
            return 0.0
        matrix = self.own.get(name, getattr(self.day, name))
        if matrix is None:
            return self._leg("costs", origin, target) / (self.day.speed if name == "times" else 1)
        return matrix[origin][target]

    def _whole_leg_now(self, origin, target):
        """How long the leg would take if the present period lasted."""
        usual = self._leg("times", origin, target)
        assert math.isfinite(usual)
        pace = [1.0, *(pace for start, pace in self.day.traffic if start <= self.now)][-1]
        if isinstance(pace, float):
            return usual * pace / self.van.speed_factor
        has_own_times = "times" in self.own or ("costs" in self.own and self.day.times is None)
        is_replaced = not has_own_times and origin is not None and target is not None
        return (pace[origin][target] if is_replaced else usual) / self.van.speed_factor

    def _hours(self, node):
        """A node's windows, joined where they overlap, and less the margin."""
        if node is None or self.day.time_windows is None:
            return [(0, math.inf)]
        stated = self.day.time_windows[node].reshape(-1, 2).tolist()
        opens = sorted({a for a, _ in stated if not any(c < a <= d for c, d in stated)})
        closes = sorted({b for _, b in stated if not any(c <= b < d for c, d in stated)})
        margin = self.day.margin if node >= self.day.depots else 0
        return [(a, max(a, b - margin)) for a, b in zip(opens, closes, strict=True)]

    def _lateness(self, node, start):
        ends = [b for a, b in self._hours(node) if _by(a, start)]
        assert ends, f"{node} is not open yet at {start}"
        return max(0, start - ends[-1])

    def _may_be_late(self, node):
        if self.day.max_lateness is not None:
            return self.day.max_lateness[node]
        is_paid = self.day.lateness_costs is not None and self.day.lateness_costs[node] > 0
        return math.inf if is_paid else 0

    def _release(self, stops_done):
        """Of the trip that starts after so many stops."""
        latest = 0
        for visit in self.route.trip.visits[stops_done:]:
            if visit.customer < self.day.depots or self.day.release_times is None:
                break
            latest = max(latest, self.day.release_times[visit.customer])
        return latest

    def _spend(self, activity, until):
        assert _by(self.now, until)
        self.events.append((activity, self.stops_done, self.now, until))
        if activity == DRIVE:
            self.driving += until - self.now
            self.since_rest += until - self.now
        # A wait of just a rest's length may be a hair too short. If it is needed, it is listed.
        enough = self.rest_length + (_TOLERANCE if activity == WAIT else -_TOLERANCE)
        if activity in (WAIT, BREAK, REST) and until - self.now >= enough:
            self.since_rest = 0.0
        self.now = until

    def _wait_until(self, time):
        self._spend(WAIT, time)

    def _travel(self, origin, target, pauses):
        """Drives whenever nothing forbids it, and takes the pauses of this leg."""
        is_reload = self.stops_done and origin < self.day.depots
        loaded, to_go = self._release(self.stops_done) if is_reload else 0, 1.0
        while pauses and pauses[0][2] == self.stops_done:
            start, end, _, activity = pauses.pop(0)
            self._wait_until(max(self.now, min(start, loaded)))
            to_go = self._drive(origin, target, to_go, start)
            if to_go and not _same(self.now, start):
                assert activity == BREAK, "the driver stands about before a rest"
                assert _by(start, self.now + self.rest_length)
            if to_go and activity == REST and not _by(start, loaded):
                assert _same(self.since_rest, self.may_drive), "a rest on the way is not yet due"
            self._wait_until(start)
            self._spend(activity, end)
        self._wait_until(max(self.now, loaded))
        assert not self._drive(origin, target, to_go, math.inf), "the driver needs a rest"

    def _drive(self, origin, target, to_go, until):
        """Drives a share of a leg while time and driving time last. Returns the share then left."""
        until = min(until, self.now + self.may_drive - self.since_rest)
        while to_go:
            change = min([math.inf, *(at for at, _ in self.day.traffic if at > self.now)])
            whole, halt = self._whole_leg_now(origin, target), min(change, until)
            if self.now + to_go * whole <= halt + _TOLERANCE / 100:
                self._spend(DRIVE, self.now + to_go * whole)
                return 0
            if halt <= self.now:
                break
            to_go -= (halt - self.now) / whole
            self._spend(DRIVE, halt)
        return to_go

    def _stop(self, previous, visit, pauses):
        day, node = self.day, visit.customer
        assert _by(self._lateness(node, visit.start), self._may_be_late(node))
        causes = [self.now, *(opens for opens, _ in self._hours(node))]
        is_pickup = any(node == pickup for pickup, _, _ in self.rides)
        assert is_pickup or any(_same(visit.start, time) for time in causes), "a needless wait"
        self._wait_until(visit.start)
        for pickup, delivery, limit in self.rides:
            assert node != delivery or _by(self.now - self.left_at[pickup], limit)
        if node < day.depots:
            reloaded = self.now + self.van.reload_time
            leaves = max(reloaded, self._release(self.stops_done + 1))
            # A break may begin while the vehicle waits for its goods.
            stay = min([leaves, *(start for start, *_ in pauses[:1])])
            assert _by(reloaded, stay)
            self._spend(RELOAD, stay)
            # A pause that begins at the depot may count towards the stay or towards the next leg.
            for start, end, _, _ in pauses:
                if _by(start, leaves) and not _same(visit.departure, leaves):
                    leaves = max(leaves, end)
        else:
            leaves = self.now + self._time_at("service_times", node)
            moved = previous is None or not day.places or day.places[previous] != day.places[node]
            leaves += self._time_at("setup_times", node) if moved else 0
            self.serving += leaves - self.now
            self._spend(SERVE, leaves)
        assert _same(visit.departure, leaves)
        self.left_at[node] = leaves
        self.stops_done += 1

    def _time_at(self, name, node):
        profile = self.day.service_profiles.get(self.van.service_profile, {})
        times = profile.get(name, getattr(self.day, name))
        return 0 if times is None else times[node]

    def _confirm_break_loads(self):
        for (done, _, _), most in zip(self.route.breaks, self.van.max_break_loads, strict=False):
            assert most is None or np.all(_by(self._on_board(done), np.array(most))), "a full break"

    def _on_board(self, stops_done):
        day, stops = self.day, [visit.customer for visit in self.route.trip.visits]
        behind, ahead = stops[:stops_done], stops[stops_done:]
        load = [day.demands[stop] for stop in takewhile(lambda stop: stop >= day.depots, ahead)]
        if day.collections is not None:
            trip = takewhile(lambda stop: stop >= day.depots, reversed(behind))
            load += [day.collections[stop] for stop in trip]
        load += [np.array(amount) for a, b, amount in day.shipments if a in behind and b in ahead]
        return sum(load)

    def _confirm_events(self):
        stated, driven = _tidied(self.route.events), _tidied(self.events)
        assert [event[:2] for event in stated] == [event[:2] for event in driven]
        for event, truth in zip(stated, driven, strict=True):
            assert _same(event[2], truth[2]) and _same(event[3], truth[3])
